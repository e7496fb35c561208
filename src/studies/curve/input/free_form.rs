//! A line whose columns have no names: a label perhaps, then a curve, then perhaps other columns.

use super::cells::{self, Separator, shown_text, unquoted};
use super::{Excerpt, Fault, Given, Row, expression, number};

/// A pair of brackets with no like pair inside.
struct Group<'a> {
    /// The text of the line before the opening bracket.
    before: &'a str,
    entries: Vec<&'a str>,
}

pub(super) fn read(line: &str) -> Row {
    let line = without_comment(line).trim();
    let mut groups = groups_in(line, '[', ']');
    if groups.is_empty() {
        groups = groups_in(line, '{', '}');
        groups.extend(groups_in(line, '(', ')'));
    }
    let row = |group: &Group, curve| Row { label: label_before(group.before), curve };

    let mut long = groups.iter().filter(|group| group.entries.len() == 5);
    if let Some(group) = long.next() {
        let mut row = row(group, Given::from_coefficients(&group.entries));
        if row.label.is_none() && long.next().is_some() {
            row.curve = Err(Fault::SeveralCurves);
        }
        return row;
    }
    if let Some(row) = equation(line) {
        return row;
    }
    let Some(first) = groups.first() else {
        let is_open = line.matches('[').count() > line.matches(']').count();
        return if is_open { Row { label: None, curve: Err(Fault::OpenBracket) } } else { bare(line) };
    };
    // A pair may just as well be a torsion group or a point, in a later column.
    let pairs = groups.iter().filter(|group| group.entries.len() == 2).count();
    if first.entries.len() == 2 && pairs == 1 && !has_adjacent_numbers(first.before) {
        return row(first, Given::from_coefficients(&first.entries));
    }
    match bare(line) {
        Row { curve: Err(_), .. } if first.entries.len() == 2 => row(first, Err(Fault::SeveralCurves)),
        Row { curve: Err(_), .. } => row(first, Given::from_coefficients(&first.entries)),
        found => found,
    }
}

/// The row, if one of its cells reads like an equation in x and y.
fn equation(line: &str) -> Option<Row> {
    let is_equation = |text: &str| {
        let has_link = text.starts_with('=');
        text.contains(['x', 'X']) && text.contains(['y', 'Y']) && text.contains(['=', '^', '*', '²', '³']) && !has_link
    };
    if !line.contains(['y', 'Y']) {
        return None;
    }
    let cells = cells::split(line, |letter| matches!(letter, '\t' | ',' | ';' | ':' | '|'));
    // A label may name an equation, so the last one counts.
    let at = cells.iter().rposition(|cell| is_equation(unquoted(cell)))?;
    let mut text = unquoted(cells[at]).trim_matches('$');
    text = text.strip_prefix("\\(").and_then(|inner| inner.strip_suffix("\\)")).unwrap_or(text);
    let mut label = (at > 0).then(|| cremona_label(&cells[..at]).unwrap_or_else(|| shown_text(cells[0])));
    if let Some((word, rest)) = text.split_once(char::is_whitespace)
        && at == 0
        && word.chars().all(|letter| letter.is_alphanumeric() || "._".contains(letter))
        && word.contains(|letter: char| letter.is_ascii_alphabetic() && !"xXyY".contains(letter))
        && rest.trim_start().starts_with(['y', 'Y'])
    {
        (label, text) = (Some(word.to_owned()), rest);
    }
    Some(Row { label: label.filter(|label| !label.is_empty()), curve: expression::equation(text) })
}

/// Whether a line holds what could be meant as coefficients, so that it is no title.
pub(super) fn looks_like_data(line: &str) -> bool {
    let is_list = |group: &Group| group.entries.len() > 1 && group.entries.iter().any(|entry| is_numeric(entry));
    let opens_list = line.split('[').skip(1).any(|rest| rest.starts_with(|c: char| c == '-' || c.is_ascii_digit()));
    let words = line.split_whitespace().filter(|word| word.len() > 1 && word.chars().all(char::is_alphabetic));
    let is_prose = words.count() > 2;
    let opens_equation = line.starts_with(['y', 'Y']) && line[1..].starts_with(['^', '²', '*']) && !is_prose;
    opens_equation
        || (has_adjacent_numbers(line) && !is_prose)
        || groups_in(line, '[', ']').iter().any(is_list)
        || (opens_list && !line.contains(']'))
}

fn has_adjacent_numbers(text: &str) -> bool {
    let words = text.split(|letter| Separator::of(letter).is_some() || "(){}\"".contains(letter));
    let numeric: Vec<bool> = words.filter(|word| !word.is_empty()).map(is_numeric).collect();
    numeric.windows(2).any(|pair| pair[0] && pair[1])
}

/// A label such as `26e1` is not.
fn is_numeric(word: &str) -> bool {
    number::is_plain(word) || (number::is_scientific(word) && word.contains(['+', 'E']))
}

/// A comment starts at a `#` that stands alone, outside quotes.
pub(super) fn without_comment(line: &str) -> &str {
    if !line.contains('#') {
        return line;
    }
    let stands_alone = |at: usize| {
        !line[at + 1..].starts_with(|letter: char| letter.is_ascii_digit()) && line[..at].ends_with(char::is_whitespace)
    };
    let start = cells::outside_quotes_and_brackets(line).find(|&(at, letter)| letter == '#' && stands_alone(at));
    start.map_or(line, |(at, _)| &line[..at])
}

fn groups_in(line: &str, open: char, close: char) -> Vec<Group<'_>> {
    let (mut groups, mut start) = (Vec::new(), None);
    for (at, byte) in line.bytes().enumerate() {
        if char::from(byte) == open {
            start = Some(at);
        } else if char::from(byte) == close
            && let Some(start) = start.take()
        {
            groups.push(Group { before: &line[..start], entries: entries(&line[start + 1..at]) });
        }
    }
    groups
}

/// The entries of a list, without its brackets.
pub(super) fn entries(list: &str) -> Vec<&str> {
    match [';', ','].into_iter().find(|&separator| list.contains(separator)) {
        Some(separator) => list.split(separator).map(|entry| unquoted(entry.trim())).collect(),
        None => list.split_whitespace().map(unquoted).collect(),
    }
}

/// The label in what stands before the coefficients.
fn label_before(text: &str) -> Option<String> {
    let is_filler = |letter: char| Separator::of(letter).is_some() || ":=[".contains(letter);
    // The quote that opens the cell of a list, or the `ellinit(` that opens a call, is no part of a label.
    let text = if text.matches('"').count() % 2 == 1 { text.strip_suffix('"').unwrap_or(text) } else { text };
    let text = text.strip_suffix('(').map_or(text, |call| call.trim_end_matches(char::is_alphabetic));
    let text = text.trim_end_matches(is_filler).trim_start_matches(|letter| letter != '=' && is_filler(letter));
    if text.is_empty() {
        return None;
    }
    if text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'.') {
        return Some(text.to_owned());
    }
    let words: Vec<&str> = text.split(is_filler).filter(|word| !word.is_empty()).map(unquoted).collect();
    let first_cell = || shown_text(cells::split(text, |letter| matches!(letter, '\t' | ',' | ';' | '|'))[0]);
    Some(cremona_label(&words).unwrap_or_else(first_cell)).filter(|label| !label.is_empty())
}

/// `11a1`, from the conductor, class and number that Cremona's tables set apart.
pub(super) fn cremona_label(words: &[&str]) -> Option<String> {
    let [conductor, class, index] = words else { return None };
    let is_class = !class.is_empty() && class.bytes().all(|byte| byte.is_ascii_alphabetic());
    (number::is_digits(conductor) && is_class && number::is_digits(index)).then(|| words.concat())
}

/// A word of a line without brackets.
struct Word<'a> {
    start: usize,
    text: &'a str,
    /// The strongest separator between this word and the one before.
    separator: Separator,
    /// Whether an empty cell lies between them.
    after_gap: bool,
}

fn words(line: &str) -> Vec<Word<'_>> {
    let (mut words, mut start, mut separator, mut after_gap) = (Vec::new(), 0, Separator::Space, false);
    let separators = cells::outside_quotes_and_brackets(line).filter_map(|(at, c)| Some((at, c, Separator::of(c)?)));
    for (at, letter, next) in separators.chain([(line.len(), ' ', Separator::Space)]) {
        if at > start {
            words.push(Word { start, text: unquoted(&line[start..at]), separator, after_gap });
            (separator, after_gap) = (Separator::Space, false);
        }
        if next != Separator::Space && (next != Separator::Tab || separator == Separator::Space || separator == next) {
            after_gap |= separator == next;
            separator = next;
        }
        start = at + letter.len_utf8();
    }
    words
}

fn bare(line: &str) -> Row {
    let words = words(line);
    // A quoted cell may hold the whole list.
    if let Some(word) =
        words.iter().find(|word| entries(word.text).len() == 5 && entries(word.text).iter().all(|e| is_numeric(e)))
    {
        return Row { label: label_before(&line[..word.start]), curve: Given::from_coefficients(&entries(word.text)) };
    }
    let (front, rest) = words.split_at(label_length(&words));
    let label = label_before(&line[..rest.first().map_or(line.len(), |word| word.start)]).filter(|_| !front.is_empty());
    let separator = rest.get(1).map_or(Separator::Space, |word| word.separator);
    Row { label, curve: coefficients(rest).and_then(|texts| Given::from_cells(&texts, separator)) }
}

/// How many words stand before the coefficients.
fn label_length(words: &[Word]) -> usize {
    let is_coefficient = |word: &Word| number::is_plain(word.text) || number::is_scientific(word.text);
    let fits_after = |length: usize| {
        words.len() > length && matches!(words.len() - length, 2 | 5) && words[length..].iter().all(is_coefficient)
    };
    let texts: Vec<&str> = words.iter().take(3).map(|word| word.text).collect();
    if words.len() >= 8 && cremona_label(&texts).is_some() {
        return 3;
    }
    // A first cell such as `curve 7` or `26e1`, which a spreadsheet turns into `2.60E+02`.
    let first_cell = words.iter().skip(1).position(|word| word.separator != Separator::Space).map_or(1, |at| at + 1);
    let is_five = words.len() == first_cell + 5;
    let is_name =
        |word: &Word| !is_numeric(word.text) && (first_cell == 1 || !word.text.contains(|c: char| c.is_ascii_digit()));
    if fits_after(first_cell) && (is_name(&words[0]) || (is_five && !number::is_plain(words[0].text))) {
        return first_cell;
    }
    words.iter().take_while(|word| !is_coefficient(word)).count()
}

/// Two numbers that end the line, or five that only other kinds of column follow.
fn coefficients<'a>(words: &[Word<'a>]) -> Result<Vec<&'a str>, Fault> {
    let count = words.iter().take_while(|word| number::is_plain(word.text)).count();
    let (numbers, others) = words.split_at(count);
    if let Some(rounded) = words.iter().take(10).find(|word| count != 5 && number::is_scientific(word.text)) {
        return Err(Fault::Rounded(Excerpt::of(rounded.text)));
    }
    let Some((_, later)) = numbers.split_first() else { return Err(Fault::NoCurve) };
    if later.iter().any(|word| word.separator != later[0].separator) {
        return Err(Fault::MixedSeparators);
    }
    if later.iter().any(|word| word.after_gap && (count != 5 || word.separator != Separator::Tab)) {
        return Err(Fault::EmptyCell);
    }
    match (count, others.first()) {
        (5, Some(next)) if number::is_scientific(next.text) => Err(Fault::Rounded(Excerpt::of(next.text))),
        (..5, Some(next)) => Err(Fault::NotANumber(Excerpt::of(next.text))),
        // One more word may be a mistyped coefficient after a label that is a number.
        (5, Some(next)) if next.text.starts_with(|c: char| c == '-' || c.is_ascii_digit()) => {
            Err(Fault::UnnamedColumns(6))
        }
        (3 | 6.., _) => Err(Fault::UnnamedColumns(count)),
        _ => Ok(numbers.iter().map(|word| word.text).collect()),
    }
}
