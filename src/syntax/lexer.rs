//! Tokens. Text pasted from a PDF, Sage or LaTeX becomes the same tokens as its plain spelling.

use std::sync::Arc;

use super::{Diagnostic, FileId, Span};
use crate::algebra::{Integer, Rational, Ring};

const MAX_DIGITS: usize = 1_000_000;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Number(Rational),
    /// A name or a keyword.
    Word(Arc<str>),
    Text(Arc<str>),
    /// Punctuation, in its plain spelling.
    Symbol(&'static str),
    /// A power written with raised digits.
    Superscript(Integer),
    /// The number of a step in a printed algorithm, as in `12. t0 = t1*t2`.
    Label,
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
    pub starts_line: bool,
    /// The bytes before it on its line.
    pub column: usize,
}

/// Longer spellings come before their prefixes.
#[rustfmt::skip]
const SYMBOLS: &[(&str, &str)] = &[
    ("(", "("), (")", ")"), ("**", "^"), ("*", "*"), ("+", "+"), ("-", "-"), ("^", "^"), (",", ","), ("/", "/"),
    ("==", "=="), ("!=", "!="), ("<=", "<="), (">=", ">="), ("..", ".."), (":=", "="), ("=", "="), ("<", "<"), (">", ">"),
    ("[", "["), ("]", "]"), ("{", "{"), ("}", "}"), (":", ":"), (";", ";"),
    ("−", "-"), ("–", "-"), ("‐", "-"), ("‑", "-"), ("‒", "-"), ("·", "*"), ("⋅", "*"), ("∙", "*"), ("×", "*"), ("∗", "*"),
    ("÷", "/"), ("∕", "/"), ("⁄", "/"), ("ˆ", "^"), ("≠", "!="), ("≤", "<="), ("⩽", "<="), ("≥", ">="), ("⩾", ">="),
    ("∶", ":"), ("←", "="),
];

#[rustfmt::skip]
const LATEX_SYMBOLS: &[(&str, &str)] = &[
    ("cdot", "*"), ("times", "*"), ("ne", "!="), ("neq", "!="), ("le", "<="), ("leq", "<="), ("ge", ">="), ("geq", ">="),
    ("gets", "="), ("leftarrow", "="), ("frac", "\\frac"), ("dfrac", "\\frac"), ("tfrac", "\\frac"),
];

/// From U+03B1 on, and with a capital from U+0391 on. The final sigma makes that name appear twice.
#[rustfmt::skip]
const GREEK: [&str; 25] = [
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa", "lambda", "mu", "nu", "xi",
    "omicron", "pi", "rho", "sigma", "sigma", "tau", "upsilon", "phi", "chi", "psi", "omega",
];

fn greek_name(letter: char) -> Option<String> {
    let letter = match letter {
        'µ' => 'μ',
        'ϕ' => 'φ',
        'ϵ' => 'ε',
        'ϑ' => 'θ',
        '∆' => 'Δ',
        other => other,
    };
    let from = |first: char| (letter as usize).checked_sub(first as usize).and_then(|i| GREEK.get(i));
    from('α').map(|name| name.to_string()).or_else(|| from('Α').map(|name| name[..1].to_uppercase() + &name[1..]))
}

/// The plain spelling of one character of a name. PDFs set variables in the italic letters from U+1D434 on.
fn name_part(c: char) -> Option<String> {
    let offset = |first: char, base: u8| char::from(base + (c as u32 - first as u32) as u8).to_string();
    match c {
        'a'..='z' | 'A'..='Z' | '0'..='9' | '_' => Some(c.to_string()),
        '₀'..='₉' => Some(offset('₀', b'0')),
        '𝐴'..='𝑍' => Some(offset('𝐴', b'A')),
        '𝑎'..='𝑧' => Some(offset('𝑎', b'a')),
        'ℎ' => Some("h".into()),
        'ˆ' => None,
        _ => greek_name(c).or_else(|| c.is_alphabetic().then(|| c.to_string())),
    }
}

fn superscript_digit(c: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().zip('0'..='9').find(|&(raised, _)| raised == c).map(|(_, digit)| digit)
}

struct Lexer<'a> {
    file: FileId,
    text: &'a str,
    at: usize,
}

/// The tokens of a text, ending in [`Kind::End`].
pub(super) fn tokenize(file: FileId, text: &str) -> Result<Vec<Token>, Diagnostic> {
    let mut lexer = Lexer { file, text, at: 0 };
    let mut tokens: Vec<Token> = Vec::new();
    let (mut line_start, mut starts_line) = (0, true);
    while let Some(c) = lexer.peek() {
        let start = lexer.at;
        if c == '\n' {
            lexer.at += 1;
            (line_start, starts_line) = (lexer.at, true);
        } else if c == '#' {
            lexer.take_while(|c| c != '\n');
        } else if c.is_whitespace() || matches!(c, '\u{200b}' | '\u{2060}' | '\u{feff}' | '\u{ad}') {
            lexer.at += c.len_utf8();
        } else if let Some(kind) = lexer.token(c)? {
            tokens.push(Token { kind, span: lexer.span_from(start), starts_line, column: start - line_start });
            starts_line = false;
        }
    }
    let end = tokens.last().map_or(0, |token| token.span.end);
    tokens.push(Token { kind: Kind::End, span: Span { file, start: end, end }, starts_line: true, column: 0 });
    Ok(tokens)
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    fn take_while(&mut self, keep: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !keep(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn span_from(&self, start: usize) -> Span {
        Span { file: self.file, start, end: self.at }
    }

    /// `None` for LaTeX that only arranges the page.
    fn token(&mut self, first: char) -> Result<Option<Kind>, Diagnostic> {
        let start = self.at;
        if let Some((spelling, symbol)) = SYMBOLS.iter().find(|(spelling, _)| self.rest().starts_with(spelling)) {
            self.at += spelling.len();
            return Ok(Some(Kind::Symbol(symbol)));
        }
        Ok(Some(match first {
            '0'..='9' if self.label() => Kind::Label,
            '0'..='9' => Kind::Number(self.number()?),
            '"' | '“' | '”' | '„' => self.string(first)?,
            '\\' => return self.latex(),
            '∈' => {
                self.eat("∈");
                Kind::Word("in".into())
            }
            _ if first == '⁻' || superscript_digit(first).is_some() => {
                let sign = if self.eat("⁻") { "-" } else { "" };
                let digits: String =
                    self.take_while(|c| superscript_digit(c).is_some()).chars().filter_map(superscript_digit).collect();
                let exponent = Integer::from_digits(&format!("{sign}{digits}"), 10);
                Kind::Superscript(
                    exponent.ok_or_else(|| {
                        Diagnostic::error(self.span_from(start), "a raised minus needs raised digits")
                    })?,
                )
            }
            _ if !first.is_numeric() && name_part(first).is_some() => self.word(String::new()),
            _ => {
                self.at += first.len_utf8();
                let shown = if first.is_control() { String::new() } else { format!(" `{first}`") };
                let error = Diagnostic::error(
                    self.span_from(start),
                    format!("unexpected character{shown} (U+{:04X})", first as u32),
                );
                return Err(match first {
                    '\'' | '‘' | '’' | '′' => {
                        error.help("titles take double quotes, and names take no primes: write `x1` for x'")
                    }
                    '&' => error.help("write `and`"),
                    '|' => error.help("write `or`, or `divides(f, g)`"),
                    '!' => error.help("write `!=` or `not`"),
                    '%' => error.help("a comment starts with `#`, and a remainder is `mod(a, n)`"),
                    '.' => error.help("a decimal has digits on both sides of the point, and a range is `3..12`"),
                    _ => error,
                });
            }
        }))
    }

    /// Takes digits and a full stop, if a name and `=` follow them.
    fn label(&mut self) -> bool {
        let Some(step) = self.rest().trim_start_matches(|c: char| c.is_ascii_digit()).strip_prefix('.') else {
            return false;
        };
        let name = step.trim_start_matches(' ');
        let sign = name.trim_start_matches(|c| name_part(c).is_some()).trim_start_matches(' ');
        let found = name.starts_with(char::is_alphabetic)
            && ["=", "←", ":=", "+=", "-=", "*=", "/=", "\\gets", "\\leftarrow"].iter().any(|s| sign.starts_with(s));
        if found {
            self.at = self.text.len() - step.len();
        }
        found
    }

    fn word(&mut self, mut name: String) -> Kind {
        name.extend(self.take_while(|c| name_part(c).is_some()).chars().filter_map(name_part));
        // LaTeX's x_{12} is x_12.
        let braced = self
            .rest()
            .strip_prefix('{')
            .map(|rest| rest.split(|c: char| !c.is_ascii_alphanumeric()).next().unwrap_or_default());
        if let Some(index) =
            braced.filter(|index| name.ends_with('_') && self.rest()[1 + index.len()..].starts_with('}'))
        {
            name += index;
            self.at += index.len() + 2;
        }
        Kind::Word(name.into())
    }

    fn number(&mut self) -> Result<Rational, Diagnostic> {
        let start = self.at;
        let radix = if self.eat("0x") || self.eat("0X") { 16 } else { 10 };
        let whole = self.take_while(|c| c.is_digit(radix));
        let is_digit = |c: char| c.is_ascii_digit();
        let has_fraction = radix == 10 && self.rest().strip_prefix('.').is_some_and(|rest| rest.starts_with(is_digit));
        let fraction = if has_fraction && self.eat(".") { self.take_while(is_digit) } else { "" };
        let span = self.span_from(start);
        if whole.len() + fraction.len() > MAX_DIGITS {
            return Err(Diagnostic::error(span, format!("this number has more than {MAX_DIGITS} digits")));
        }
        if radix == 16 && (whole.is_empty() || self.peek().is_some_and(char::is_alphanumeric)) {
            self.take_while(char::is_alphanumeric);
            return Err(Diagnostic::error(self.span_from(start), "after `0x` come the digits 0-9 and a-f"));
        }
        let exponent = self.rest().strip_prefix(['e', 'E']).map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
        if let Some(exponent) = exponent.filter(|rest| rest.starts_with(is_digit)) {
            let mantissa = &self.text[start..self.at];
            self.at = self.text.len() - exponent.trim_start_matches(is_digit).len();
            let tail = &self.text[span.end..self.at];
            return Err(Diagnostic::error(self.span_from(start), "this can be read in two ways")
                .help(format!("write `{mantissa}*10^({})` or `{mantissa}*{tail}`", &tail[1..])));
        }
        let numerator = Integer::from_digits(&format!("{whole}{fraction}"), radix).expect("only digits were taken");
        Ok(Rational::new(numerator, Integer::from(10).pow(fraction.len() as u64)).expect("a power of ten"))
    }

    fn string(&mut self, opening: char) -> Result<Kind, Diagnostic> {
        let start = self.at;
        self.at += opening.len_utf8();
        let mut text = String::new();
        // A title that opens with a straight quote may hold curly ones, if a straight one closes it.
        let straight = opening == '"' && self.rest().split(['\n']).next().is_some_and(|line| line.contains('"'));
        while let Some(c) = self.peek().filter(|&c| c != '\n') {
            self.at += c.len_utf8();
            match c {
                '"' => return Ok(Kind::Text(text.into())),
                '“' | '”' if !straight => return Ok(Kind::Text(text.into())),
                '\\' if self.eat("\"") => text.push('"'),
                '\\' if self.eat("\\") => text.push('\\'),
                _ => text.push(c),
            }
        }
        Err(Diagnostic::error(self.span_from(start), "this string is not closed on its line"))
    }

    fn latex(&mut self) -> Result<Option<Kind>, Diagnostic> {
        let start = self.at;
        self.at += 1;
        if [",", ";", "!", " "].iter().any(|space| self.eat(space)) {
            return Ok(None);
        }
        let command = self.take_while(|c| c.is_ascii_alphabetic());
        if let Some((_, symbol)) = LATEX_SYMBOLS.iter().find(|(name, _)| *name == command) {
            return Ok(Some(Kind::Symbol(symbol)));
        }
        let letter = command.strip_prefix("var").unwrap_or(command);
        match command {
            "left" | "right" | "bigl" | "bigr" | "quad" | "qquad" => Ok(None),
            "in" => Ok(Some(Kind::Word("in".into()))),
            _ if GREEK.contains(&letter.to_lowercase().as_str()) => Ok(Some(self.word(letter.into()))),
            _ => Err(Diagnostic::error(
                self.span_from(start),
                format!("`\\{command}` is not part of the claim language"),
            )
            .help("to continue a statement, indent its next line")),
        }
    }
}
