//! Keeping a user's text as text inside another format.

/// A label for a CSV cell, which a spreadsheet would otherwise run as a formula. Quoting is left to the CSV
/// writer. Not for cells that hold numbers.
pub(crate) fn spreadsheet(text: &str) -> String {
    let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']) || text.starts_with(['\t', '\r']);
    if is_formula { format!("'{text}") } else { text.to_owned() }
}

/// For the content or an attribute of an XML element. What XML cannot hold becomes U+FFFD.
pub(crate) fn xml(text: &str) -> String {
    replacing(text, |letter| match letter {
        '&' => Some("&amp;"),
        '<' => Some("&lt;"),
        '>' => Some("&gt;"),
        '"' => Some("&quot;"),
        '\'' => Some("&apos;"),
        '\n' => Some("&#10;"),
        '\t' => Some("&#9;"),
        '\0'..' ' | '\u{fffe}' | '\u{ffff}' => Some("\u{fffd}"),
        _ => None,
    })
}

/// For LaTeX in text mode.
pub(crate) fn latex(text: &str) -> String {
    replacing(text, |letter| match letter {
        '\\' => Some(r"\textbackslash{}"),
        '^' => Some(r"\textasciicircum{}"),
        '~' => Some(r"\textasciitilde{}"),
        '<' => Some(r"\textless{}"),
        '>' => Some(r"\textgreater{}"),
        '|' => Some(r"\textbar{}"),
        '{' => Some(r"\{"),
        '}' => Some(r"\}"),
        '$' => Some(r"\$"),
        '&' => Some(r"\&"),
        '#' => Some(r"\#"),
        '%' => Some(r"\%"),
        '_' => Some(r"\_"),
        _ => letter.is_control().then_some(" "),
    })
}

/// For a line or a table cell of Markdown.
pub(crate) fn markdown(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for letter in text.chars() {
        if r"\`*_[]<>|&~$#".contains(letter) {
            escaped.push('\\');
        }
        escaped.push(if letter.is_control() { ' ' } else { letter });
    }
    escaped
}

/// For one line on a terminal, where a control character could redraw the verdict beside it.
pub(crate) fn terminal(text: &str) -> String {
    replacing(text, |letter| match letter {
        '\t' | '\n' => Some(" "),
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => Some("\u{fffd}"),
        _ => letter.is_control().then_some("\u{fffd}"),
    })
}

fn replacing(text: &str, replacement: fn(char) -> Option<&'static str>) -> String {
    let mut escaped = String::with_capacity(text.len());
    for letter in text.chars() {
        match replacement(letter) {
            Some(safe) => escaped.push_str(safe),
            None => escaped.push(letter),
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text() {
        assert_eq!(spreadsheet("=1+1"), "'=1+1");
        assert_eq!(spreadsheet("11a1"), "11a1");
        assert_eq!(xml("a<b & \"c\"\u{1}"), "a&lt;b &amp; &quot;c&quot;\u{fffd}");
        assert_eq!(latex(r"\input{x_1}%"), r"\textbackslash{}input\{x\_1\}\%");
        assert_eq!(markdown("a*b|c\n"), r"a\*b\|c ");
        assert_eq!(terminal("\u{1b}[2Kok"), "\u{fffd}[2Kok");
    }
}
