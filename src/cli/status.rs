//! How a command ends: with a status, or with an error that stopped it.

use std::fmt::Display;
use std::io;
use std::process::ExitCode;

use serde::{Deserialize, Serialize};

use super::output::{self, Tone};
use crate::text::{ReadError, atomic::WriteError, describe_io_error};

/// In order of gravity, so that the status of a run is the `max` over its parts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Status {
    #[default]
    Passed,
    Undecided,
    Failed,
    /// The input or the call is wrong.
    Invalid,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> ExitCode {
        ExitCode::from(match status {
            Status::Passed => 0,
            Status::Failed => 1,
            Status::Invalid => 2,
            Status::Undecided => 3,
        })
    }
}

/// What stops a command.
#[derive(Debug)]
pub(super) enum Error {
    /// A sentence to print after `error: `.
    Message(String),
    /// A diagnostic that is already laid out, with its heading.
    Rendered(String),
    /// Standard output took no more.
    Output(io::Error),
}

/// What a shell reports for a process ended by SIGPIPE. A run that was cut short must not look as if it passed.
const CLOSED_PIPE: u8 = 141;

impl Error {
    pub(super) fn new(message: impl Display) -> Error {
        Error::Message(message.to_string())
    }

    /// Prints the error on standard error, and gives the exit status that goes with it.
    pub(super) fn report(self) -> ExitCode {
        let heading = output::paint_message(Tone::Bad, "error");
        match self {
            Error::Output(cause) if cause.kind() == io::ErrorKind::BrokenPipe => return CLOSED_PIPE.into(),
            Error::Output(cause) => {
                output::message(format_args!("{heading}: cannot write the output: {}", describe_io_error(&cause)));
            }
            Error::Message(message) => output::message(format_args!("{heading}: {message}")),
            Error::Rendered(diagnostic) => output::message(diagnostic.trim_end()),
        }
        Status::Invalid.into()
    }
}

impl From<ReadError> for Error {
    fn from(error: ReadError) -> Error {
        Error::new(error)
    }
}

impl From<WriteError> for Error {
    fn from(error: WriteError) -> Error {
        Error::new(error)
    }
}
