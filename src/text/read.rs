//! Reading text within limits: a whole file, or a line at a time. The path `-` is standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::decode::{Decoder, NotText, OPENING_BYTES};
use super::describe_io_error;

/// The largest file that is read whole, and the longest line of one that is streamed.
const MAX_BYTES: usize = 64 << 20;
const PIECE_BYTES: usize = 1 << 16;

#[derive(Debug, thiserror::Error)]
#[error("cannot read {}: {cause}", path.display())]
pub(crate) struct ReadError {
    path: PathBuf,
    cause: Cause,
}

impl ReadError {
    pub(super) fn io(path: &Path, error: io::Error) -> ReadError {
        ReadError { path: path.into(), cause: error.into() }
    }
}

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error("{}", describe_io_error(.0))]
    Io(#[from] io::Error),
    #[error(transparent)]
    NotText(#[from] NotText),
    #[error("it is larger than the limit of {} MiB", MAX_BYTES >> 20)]
    LargeFile,
    #[error("it has a line longer than the limit of {} MiB", MAX_BYTES >> 20)]
    LongLine,
}

/// The text of a file in any usual encoding, with `\n` between its lines.
pub(crate) fn read_file(path: &Path) -> Result<String, ReadError> {
    let mut lines = Lines::open(path)?;
    if std::fs::metadata(path).is_ok_and(|metadata| metadata.len() > MAX_BYTES as u64) {
        return Err(lines.error(Cause::LargeFile));
    }
    lines.read_to_end().map_err(|cause| lines.error(cause))?;
    Ok(lines.text)
}

/// The lines of a file of any size, decoded as by [`read_file`] and without their endings. Stops after an error.
pub(crate) struct Lines {
    path: PathBuf,
    source: Box<dyn Read + Send>,
    decoder: Option<Decoder>,
    undecoded: Vec<u8>,
    text: String,
    /// Where in `text` the next line begins.
    start: usize,
    at_end: bool,
}

impl Lines {
    pub(crate) fn open(path: &Path) -> Result<Lines, ReadError> {
        if path == Path::new("-") {
            return Ok(Lines::new(Path::new("standard input"), Box::new(io::stdin())));
        }
        let file = File::open(path).map_err(|error| ReadError::io(path, error))?;
        Ok(Lines::new(path, Box::new(file)))
    }

    /// `path` names the source in messages.
    pub(crate) fn new(path: &Path, source: Box<dyn Read + Send>) -> Lines {
        let (undecoded, text) = (Vec::new(), String::new());
        Lines { path: path.into(), source, decoder: None, undecoded, text, start: 0, at_end: false }
    }

    /// Whether the next line can be had without waiting for the source.
    pub(crate) fn has_line_ready(&self) -> bool {
        self.text[self.start..].contains('\n')
    }

    fn error(&self, cause: Cause) -> ReadError {
        ReadError { path: self.path.clone(), cause }
    }

    /// Decodes what the source has ready, and says how many bytes that was.
    fn read_piece(&mut self) -> Result<usize, Cause> {
        let mut piece = [0; PIECE_BYTES];
        let length = match self.source.read(&mut piece) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => return Ok(0),
            result => result?,
        };
        self.at_end = length == 0;
        self.undecoded.extend_from_slice(&piece[..length]);
        // A whole line without a zero byte is enough to go on, and a pipe may send no more until it is answered.
        let is_narrow_line = || self.undecoded.contains(&b'\n') && !self.undecoded.contains(&0);
        let decoder = match &mut self.decoder {
            Some(decoder) => decoder,
            None if self.undecoded.len() < OPENING_BYTES && !self.at_end && !is_narrow_line() => return Ok(length),
            None => self.decoder.insert(Decoder::new(&self.undecoded)?),
        };
        let used = decoder.decode(&self.undecoded, self.at_end, &mut self.text)?;
        self.undecoded.drain(..used);
        Ok(length)
    }

    fn read_to_end(&mut self) -> Result<(), Cause> {
        let mut size = 0;
        while !self.at_end {
            size += self.read_piece()?;
            if size > MAX_BYTES {
                return Err(Cause::LargeFile);
            }
        }
        Ok(())
    }

    fn read_line(&mut self) -> Result<Option<String>, Cause> {
        let mut searched = 0;
        loop {
            let rest = &self.text[self.start..];
            if let Some(offset) = rest[searched..].find('\n') {
                self.start += searched + offset + 1;
                return Ok(Some(rest[..searched + offset].to_owned()));
            }
            if self.at_end {
                self.start = self.text.len();
                return Ok((!rest.is_empty()).then(|| rest.to_owned()));
            }
            searched = rest.len();
            if searched > MAX_BYTES {
                return Err(Cause::LongLine);
            }
            self.text.drain(..std::mem::take(&mut self.start));
            self.read_piece()?;
        }
    }
}

impl Iterator for Lines {
    type Item = Result<String, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read_line()
            .map_err(|cause| {
                (self.at_end, self.start) = (true, self.text.len());
                self.error(cause)
            })
            .transpose()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Yields one byte at a time, so that every character straddles two reads.
    struct Trickle(std::vec::IntoIter<u8>);

    impl Read for Trickle {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            Ok(self.0.next().map(|byte| buffer[0] = byte).into_iter().count())
        }
    }

    fn lines(bytes: Vec<u8>) -> Result<Vec<String>, String> {
        let read = |source| Lines::new(Path::new("f"), source).collect::<Result<_, _>>().map_err(|e| e.to_string());
        let whole = read(Box::new(io::Cursor::new(bytes.clone())));
        assert_eq!(whole, read(Box::new(Trickle(bytes.into_iter()))));
        whole
    }

    #[test]
    fn every_encoding_and_line_ending_gives_the_same_lines() {
        let expected = ["# Néron and others", "", "x² − 𝔽", "last"];
        for (mark, ending) in [("", "\n"), ("\u{feff}", "\r\n"), ("", "\r")] {
            let text = format!("{mark}{}", expected.join(ending));
            assert_eq!(lines(text.clone().into_bytes()).unwrap(), expected);
            assert_eq!(lines(text.encode_utf16().flat_map(u16::to_le_bytes).collect()).unwrap(), expected);
            assert_eq!(lines(text.encode_utf16().flat_map(u16::to_be_bytes).collect()).unwrap(), expected);
        }
        let utf32 = "\u{feff}a\n𝔽\n".chars().flat_map(|letter| u32::from(letter).to_le_bytes());
        assert_eq!(lines(utf32.collect()).unwrap(), ["a", "𝔽"]);
    }

    #[test]
    fn stray_bytes_are_read_as_windows_1252() {
        assert_eq!(lines(b"N\xe9ron \x93x\xb2\x94 \xc3\xa9\ncaf\xe9".to_vec()).unwrap(), ["Néron “x²” é", "café"]);
    }

    #[test]
    fn what_is_not_text_is_named() {
        assert!(lines(b"\x1f\x8b\x08\0\0".to_vec()).unwrap_err().contains("gzip"));
        assert!(lines(b"one\ntwo\0".to_vec()).unwrap_err().contains("line 2 holds a zero byte"));
        assert!(lines(b"\xff\xfea\0b".to_vec()).unwrap_err().contains("cut short"));
    }
}
