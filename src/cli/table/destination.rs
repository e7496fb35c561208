//! Where the rows go: standard output, or a file that a later run can continue.
//!
//! A row counts once its line ending is in the file. `--resume` cuts the file back to the last such row.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};

use crate::cli::{Error, Status, output};
use crate::report::table::stored::Reader;
use crate::report::table::{Format, Layout};
use crate::text::describe_io_error;

/// How every JSON row begins.
const JSON_OPENING: &str = "{\"m\":";

pub(super) struct Destination {
    file: Option<(File, PathBuf)>,
    /// The rows that an earlier run left, by m.
    pub kept: BTreeMap<u64, Status>,
}

impl Destination {
    /// A destination that is ready for the next row.
    pub fn open(path: Option<&Path>, resume: bool, layout: &Layout) -> Result<Destination, Error> {
        let mut destination = Destination { file: None, kept: BTreeMap::new() };
        if let Some(path) = path {
            let file = create(path, resume).map_err(|error| cannot_write(path, &error))?;
            // A device or a pipe is only written to.
            if file.metadata().is_ok_and(|metadata| metadata.is_file()) {
                if let Err(TryLockError::WouldBlock) = file.try_lock() {
                    return Err(Error::new(format!("another run is writing {}", path.display())));
                }
                let cannot_resume = |cause| Error::new(format!("cannot resume {}: {cause}", path.display()));
                let length = if resume { destination.recover(&file, layout).map_err(cannot_resume)? } else { 0 };
                file.set_len(length).map_err(|error| cannot_write(path, &error))?;
            }
            destination.file = Some((file, path.into()));
        }
        if destination.kept.is_empty() {
            destination.write(&layout.heading())?;
        }
        Ok(destination)
    }

    pub fn write(&mut self, text: &str) -> Result<(), Error> {
        match &mut self.file {
            Some((file, path)) => file.write_all(text.as_bytes()).map_err(|error| cannot_write(path, &error)),
            None => output::text(text),
        }
    }

    /// Notes the whole rows of the file, and returns where the last of them ends. Nothing but a table of this layout
    /// is accepted, so that no other file is cut.
    fn recover(&mut self, file: &File, layout: &Layout) -> Result<u64, String> {
        let foreign = |line: usize| format!("line {line} is not part of a table in this --format by this --method");
        let (heading, mut reader, mut source) = (layout.heading(), Reader::default(), BufReader::new(file));
        let mut heading = heading.lines();
        let (mut position, mut end) = (0, 0);
        for number in 1.. {
            let mut bytes = Vec::new();
            position += source.read_until(b'\n', &mut bytes).map_err(|error| describe_io_error(&error))? as u64;
            let (line, is_whole) = (String::from_utf8_lossy(&bytes), bytes.ends_with(b"\n"));
            let line = line.trim_start_matches('\u{feff}');
            let fits = match heading.next().map(squeezed) {
                Some(expected) if is_whole => expected == squeezed(line) && reader.read(line).is_ok(),
                Some(expected) => expected.starts_with(&squeezed(line)),
                None if !is_whole => number > 1 || opens_json(line),
                None if line.trim().is_empty() || layout.ending().lines().any(|ending| ending == line.trim()) => true,
                None if (layout.format == Format::Json) != line.starts_with('{') => false,
                None => match reader.read(line).map_err(|fault| format!("line {number}: {fault}"))? {
                    Some(row) if row.method.as_deref().is_none_or(|method| method == layout.method.name()) => {
                        end = position;
                        self.kept.insert(row.m, super::status(row.agrees));
                        true
                    }
                    _ => false,
                },
            };
            if !fits {
                return Err(foreign(number));
            }
            if !is_whole {
                break;
            }
        }
        Ok(end)
    }
}

fn create(path: &Path, readable: bool) -> io::Result<File> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    File::options().read(readable).append(true).create(true).open(path)
}

fn cannot_write(path: &Path, error: &io::Error) -> Error {
    Error::new(format!("cannot write {}: {}", path.display(), describe_io_error(error)))
}

/// Without the padding, which depends on the range, and the zero bytes that a crash of the system can leave.
fn squeezed(line: &str) -> String {
    line.replace(|c: char| c.is_whitespace() || c == '\0', "")
}

fn opens_json(fragment: &str) -> bool {
    fragment.starts_with(JSON_OPENING) || JSON_OPENING.starts_with(&squeezed(fragment))
}
