//! From the bytes that editors and spreadsheets save to Unicode text whose lines end in `\n`.
//!
//! A byte-order mark names UTF-8, UTF-16 or UTF-32. Without one, zeros in every other byte mean UTF-16, and anything
//! else is UTF-8, in which a byte that does not fit is read as Windows-1252 (which extends Latin-1).

/// Why some bytes are not text.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum NotText {
    #[error("it is {0}, not plain text")]
    Foreign(&'static str),
    #[error("it is not text: line {0} holds a zero byte")]
    ZeroByte(usize),
    #[error("it begins as UTF-16 or UTF-32 text, but is damaged or cut short at line {0}")]
    Damaged(usize),
}

/// How many bytes [`Decoder::new`] wants to see, when the input has that many.
pub(super) const OPENING_BYTES: usize = 16;

/// The files that people most often hand over in place of text, by their first bytes.
const FOREIGN_FORMATS: &[(&[u8], &str)] = &[
    (b"\x1f\x8b", "compressed with gzip"),
    (b"\xfd7zXZ\0", "compressed with xz"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd"),
    (b"PK\x03\x04", "a zip archive or an Office document"),
    (b"\xd0\xcf\x11\xe0", "an Office document"),
    (b"%PDF-", "a PDF document"),
    (b"{\\rtf", "a rich text document"),
];

/// Windows-1252 at 0x80..0xA0; elsewhere it agrees with Unicode.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}', '\u{90}', '‘', '’',
    '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

#[derive(Clone, Copy)]
enum Encoding {
    Utf8,
    /// UTF-16 or UTF-32, by the number of bytes in a unit.
    Wide {
        unit: usize,
        big_endian: bool,
    },
}

impl Encoding {
    fn detect(opening: &[u8]) -> Encoding {
        let zeros_at = |offset: usize| {
            let pairs = || opening[..opening.len().min(OPENING_BYTES)].chunks_exact(2);
            2 * pairs().filter(|pair| pair[offset] == 0 && pair[1 - offset] != 0).count() > pairs().len()
        };
        match opening {
            [0xff, 0xfe, 0, 0, ..] => Encoding::Wide { unit: 4, big_endian: false },
            [0, 0, 0xfe, 0xff, ..] => Encoding::Wide { unit: 4, big_endian: true },
            [0xff, 0xfe, ..] => Encoding::Wide { unit: 2, big_endian: false },
            [0xfe, 0xff, ..] => Encoding::Wide { unit: 2, big_endian: true },
            _ if zeros_at(1) => Encoding::Wide { unit: 2, big_endian: false },
            _ if zeros_at(0) => Encoding::Wide { unit: 2, big_endian: true },
            _ => Encoding::Utf8,
        }
    }
}

/// Decodes one input, a piece at a time.
pub(super) struct Decoder {
    encoding: Encoding,
    previous: char,
    line: usize,
}

impl Decoder {
    pub(super) fn new(opening: &[u8]) -> Result<Decoder, NotText> {
        match FOREIGN_FORMATS.iter().find(|(magic, _)| opening.starts_with(magic)) {
            Some((_, name)) => Err(NotText::Foreign(name)),
            None => Ok(Decoder { encoding: Encoding::detect(opening), previous: '\n', line: 1 }),
        }
    }

    /// Appends the text of `bytes` and says how many it used: before the end, it leaves an unfinished character.
    pub(super) fn decode(&mut self, bytes: &[u8], at_end: bool, text: &mut String) -> Result<usize, NotText> {
        match self.encoding {
            Encoding::Utf8 => self.decode_utf8(bytes, at_end, text),
            Encoding::Wide { unit, big_endian } => {
                let used = self.decode_wide(bytes, unit, big_endian, text)?;
                if at_end && used < bytes.len() { Err(NotText::Damaged(self.line)) } else { Ok(used) }
            }
        }
    }

    fn decode_utf8(&mut self, bytes: &[u8], at_end: bool, text: &mut String) -> Result<usize, NotText> {
        let mut used = 0;
        for chunk in bytes.utf8_chunks() {
            chunk.valid().chars().try_for_each(|letter| self.push(letter, text))?;
            used += chunk.valid().len();
            if !at_end && used + chunk.invalid().len() == bytes.len() {
                break;
            }
            for &byte in chunk.invalid() {
                let letter = WINDOWS_1252.get(usize::from(byte.wrapping_sub(0x80))).copied();
                self.push(letter.unwrap_or(char::from(byte)), text)?;
            }
            used += chunk.invalid().len();
        }
        Ok(used)
    }

    fn decode_wide(
        &mut self,
        bytes: &[u8],
        unit: usize,
        big_endian: bool,
        text: &mut String,
    ) -> Result<usize, NotText> {
        let append = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
        let mut units = bytes
            .chunks_exact(unit)
            .map(|bytes| if big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) });
        let mut used = 0;
        while let Some(mut code) = units.next() {
            if unit == 2 && (0xd800..0xdc00).contains(&code) {
                match units.next() {
                    Some(low @ 0xdc00..0xe000) => code = 0x10000 + ((code - 0xd800) << 10) + (low - 0xdc00),
                    Some(_) => return Err(NotText::Damaged(self.line)),
                    None => break,
                }
                used += unit;
            }
            self.push(char::from_u32(code).ok_or(NotText::Damaged(self.line))?, text)?;
            used += unit;
        }
        Ok(used)
    }

    fn push(&mut self, letter: char, text: &mut String) -> Result<(), NotText> {
        match (std::mem::replace(&mut self.previous, letter), letter) {
            (_, '\0') => return Err(NotText::ZeroByte(self.line)),
            // Files joined by `cat` have a byte-order mark at the start of later lines too.
            ('\r', '\n') | ('\n' | '\r' | '\u{feff}', '\u{feff}') => {}
            (_, '\r' | '\n') => {
                self.line += 1;
                text.push('\n');
            }
            _ => text.push(letter),
        }
        Ok(())
    }
}
