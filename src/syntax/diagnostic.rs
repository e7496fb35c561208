//! Source files, places in them, and errors that point at those places.

use codespan_reporting::diagnostic as report;
use codespan_reporting::files::{Files, SimpleFiles};
use codespan_reporting::term::{self, termcolor};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct FileId(usize);

/// A range of bytes in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Span {
    pub file: FileId,
    pub start: usize,
    pub end: usize,
}

impl Span {
    /// From the start of `self` to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }
}

/// A fault in the user's input.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Diagnostic {
    pub message: String,
    pub span: Span,
    pub related: Vec<Related>,
    pub help: Option<String>,
}

/// A further place that a fault involves.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Related {
    pub span: Span,
    pub message: String,
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { message: message.into(), span, related: Vec::new(), help: None }
    }

    pub fn label(mut self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.related.push(Related { span, message: message.into() });
        self
    }

    pub fn help(self, help: impl Into<String>) -> Diagnostic {
        Diagnostic { help: Some(help.into()), ..self }
    }
}

/// The files that a program was read from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    files: SimpleFiles<String, String>,
}

/// A line longer than this is not quoted whole in a message.
const MAX_QUOTED_LINE: usize = 400;
const EXCERPT_CHARS: usize = 60;

impl Sources {
    pub fn add(&mut self, name: impl Into<String>, text: impl Into<String>) -> FileId {
        FileId(self.files.add(name.into(), text.into()))
    }

    pub fn name(&self, file: FileId) -> &str {
        self.files.get(file.0).map_or("", |file| file.name())
    }

    pub fn text(&self, file: FileId) -> &str {
        self.files.get(file.0).map_or("", |file| file.source())
    }

    pub fn slice(&self, span: Span) -> &str {
        self.text(span.file).get(span.start..span.end).unwrap_or_default()
    }

    /// The text of a span on one line, shortened if it is long.
    pub fn excerpt(&self, span: Span) -> String {
        let words: Vec<&str> = self.slice(span).split_whitespace().take(EXCERPT_CHARS).collect();
        let line = words.join(" ");
        match line.char_indices().nth(EXCERPT_CHARS) {
            Some((cut, _)) => format!("{}...", &line[..cut]),
            None => line,
        }
    }

    /// Counted from 1.
    pub fn line(&self, span: Span) -> usize {
        self.files.line_index(span.file.0, span.start).map_or(1, |index| index + 1)
    }

    /// Counted from 1, in characters.
    pub fn column(&self, span: Span) -> usize {
        self.files.location(span.file.0, span.start).map_or(1, |location| location.column_number)
    }

    /// The message, with the lines that it points at.
    pub fn render(&self, diagnostic: &Diagnostic, colour: bool) -> String {
        let quotable = |span: Span| {
            let lines = [span.start, span.end].map(|at| self.files.line_index(span.file.0, at));
            lines.into_iter().all(|line| {
                line.and_then(|line| self.files.line_range(span.file.0, line))
                    .is_ok_and(|range| range.len() <= MAX_QUOTED_LINE)
            })
        };
        let Diagnostic { message, span, related, help } = diagnostic;
        let mut labels = Vec::new();
        let mut notes = Vec::new();
        if quotable(*span) {
            labels.push(report::Label::primary(span.file.0, span.start..span.end));
        } else {
            notes.push(format!(
                "{}:{}:{}, at `{}`",
                self.name(span.file),
                self.line(*span),
                self.column(*span),
                self.excerpt(*span)
            ));
        }
        for Related { span, message } in related.iter().filter(|related| quotable(related.span)) {
            labels.push(report::Label::secondary(span.file.0, span.start..span.end).with_message(message));
        }
        notes.extend(help.iter().map(|help| format!("help: {help}")));
        let report = report::Diagnostic::error().with_message(message).with_labels(labels).with_notes(notes);
        let mut buffer = if colour { termcolor::Buffer::ansi() } else { termcolor::Buffer::no_color() };
        let config = term::Config { chars: term::Chars::ascii(), ..term::Config::default() };
        match term::emit_to_write_style(&mut buffer, &config, &self.files, &report) {
            Ok(()) => format!("{}\n", String::from_utf8_lossy(buffer.as_slice()).trim_end()),
            Err(_) => format!("error: {message}\n"),
        }
    }
}

/// The candidate that `name` is most likely a slip for.
pub(crate) fn closest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_COMPARED: usize = 64;
    if name.len() > LONGEST_COMPARED {
        return None;
    }
    let allowed = (name.chars().count() + 1) / 3;
    let distance = |candidate: &str| strsim::damerau_levenshtein(&name.to_lowercase(), &candidate.to_lowercase());
    let near = candidates.into_iter().filter(|candidate| candidate.len() <= LONGEST_COMPARED);
    near.map(|candidate| (distance(candidate), candidate))
        .filter(|&(distance, _)| distance <= allowed)
        .min()
        .map(|(_, candidate)| candidate)
}
