//! Results go to standard output and messages to standard error, through here: `println!` would panic on a closed
//! pipe or a full disk, and would write across a progress bar.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::LazyLock;

use clap::builder::styling::{AnsiColor, Style};
use serde::Serialize;

use super::{Error, progress};

/// Writes `text` as it is, and at once, so that an interrupted run keeps what it had found.
pub(super) fn text(text: &str) -> Result<(), Error> {
    progress::hidden_while(|| {
        let mut stdout = io::stdout().lock();
        stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()).map_err(Error::Output)
    })
}

pub(super) fn line(line: impl Display) -> Result<(), Error> {
    text(&format!("{line}\n"))
}

/// Writes one JSON object on a line.
pub(super) fn json(record: &impl Serialize) -> Result<(), Error> {
    line(serde_json::to_string(record).map_err(Error::new)?)
}

/// Writes a line on standard error. If that fails there is nowhere left to say so.
pub(super) fn message(message: impl Display) {
    let _ = progress::hidden_while(|| io::stderr().write_all(format!("{message}\n").as_bytes()));
}

#[derive(Clone, Copy)]
pub(super) enum Tone {
    Good,
    Bad,
    Unsure,
    Heading,
}

static RESULTS_IN_COLOUR: LazyLock<bool> = LazyLock::new(|| wants_colour(&io::stdout()));

/// Colour is for terminals, unless `NO_COLOR` is set.
fn wants_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

pub(super) fn messages_in_colour() -> bool {
    wants_colour(&io::stderr())
}

/// `text` for standard output, coloured if that is wanted there.
pub(super) fn paint(tone: Tone, text: &str) -> String {
    painted(tone, text, *RESULTS_IN_COLOUR)
}

/// `text` for standard error, coloured if that is wanted there.
pub(super) fn paint_message(tone: Tone, text: &str) -> String {
    painted(tone, text, messages_in_colour())
}

fn painted(tone: Tone, text: &str, in_colour: bool) -> String {
    let style = match tone {
        _ if !in_colour => Style::new(),
        Tone::Good => AnsiColor::Green.on_default(),
        Tone::Bad => AnsiColor::Red.on_default().bold(),
        Tone::Unsure => AnsiColor::Yellow.on_default(),
        Tone::Heading => Style::new().bold(),
    };
    format!("{style}{text}{style:#}")
}
