//! Text on its way in and out: the one place that decodes files, writes them whole, and escapes for other formats.

pub(crate) mod atomic;
mod decode;
pub(crate) mod escape;
mod find;
mod read;

pub(crate) use find::{find_files, find_files_where};
pub(crate) use read::{Lines, ReadError, read_file};

/// "1 claim", "2 claims".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// What went wrong, without the "(os error 2)" that means nothing to a reader.
pub(crate) fn describe_io_error(error: &std::io::Error) -> String {
    let text = error.to_string();
    let cause = text.split(" (os error").next().unwrap_or_default();
    let mut letters = cause.chars();
    letters.next().map_or_else(String::new, |first| first.to_lowercase().chain(letters).collect())
}
