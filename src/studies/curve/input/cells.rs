//! Cutting a line into cells. Unlike in CSV proper, a list in brackets is one cell even without quotes.

/// What stands between the cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Separator {
    Tab,
    Semicolon,
    Comma,
    Bar,
    /// Any run of white space.
    Space,
}

impl Separator {
    /// The strongest first: a cell between tabs may hold commas.
    pub const ALL: [Separator; 5] =
        [Separator::Tab, Separator::Semicolon, Separator::Comma, Separator::Bar, Separator::Space];

    pub fn of(letter: char) -> Option<Separator> {
        match letter {
            '\t' => Some(Separator::Tab),
            ';' => Some(Separator::Semicolon),
            ',' => Some(Separator::Comma),
            '|' => Some(Separator::Bar),
            _ => letter.is_whitespace().then_some(Separator::Space),
        }
    }

    /// The trimmed cells of a line, without the empty ones at its end.
    pub fn split(self, line: &str) -> Vec<&str> {
        let mut cells = split(line, |letter| {
            if self == Separator::Space { letter.is_whitespace() } else { Separator::of(letter) == Some(self) }
        });
        if self == Separator::Space {
            cells.retain(|cell| !cell.is_empty());
        }
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        cells
    }
}

/// The trimmed parts between those separators that stand outside quotes and brackets.
pub(super) fn split(line: &str, is_separator: impl Fn(char) -> bool) -> Vec<&str> {
    let (mut cells, mut start) = (Vec::new(), 0);
    for (at, letter) in outside_quotes_and_brackets(line).filter(|&(_, letter)| is_separator(letter)) {
        cells.push(line[start..at].trim());
        start = at + letter.len_utf8();
    }
    cells.push(line[start..].trim());
    cells
}

pub(super) fn outside_quotes_and_brackets(line: &str) -> impl Iterator<Item = (usize, char)> {
    let (mut quoted, mut depth) = (false, 0usize);
    line.char_indices().filter(move |&(_, letter)| {
        match letter {
            '"' | '“' | '”' => quoted = !quoted,
            '[' | '{' | '(' if !quoted => depth += 1,
            ']' | '}' | ')' if !quoted => depth = depth.saturating_sub(1),
            _ => return !quoted && depth == 0,
        }
        false
    })
}

/// A cell without the quotes around it.
pub(super) fn unquoted(cell: &str) -> &str {
    let inside = |open: &str, close: char| cell.strip_prefix(open)?.strip_suffix(close);
    let inside =
        inside("\"", '"').or_else(|| inside("“", '”')).or_else(|| inside("'", '\'')).or_else(|| inside("=\"", '"'));
    inside.map_or(cell, str::trim)
}

/// The text that a spreadsheet shows in a cell. The LMFDB writes its labels and headings as links.
pub(super) fn shown_text(cell: &str) -> String {
    let text = unquoted(cell).replace("\"\"", "\"");
    let caption = text.strip_prefix("=HYPERLINK(").and_then(|link| link.strip_suffix("\")")?.rsplit('"').next());
    let constant = || text.strip_prefix("=\"")?.strip_suffix('"');
    caption.or_else(constant).map_or_else(|| text.clone(), str::to_owned)
}
