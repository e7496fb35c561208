//! One coefficient: an integer, a fraction or a decimal, all exact.

use super::{Excerpt, Fault};
use crate::algebra::{Integer, Rational, Ring};

pub(super) const MAX_DIGITS: usize = 1_000_000;

/// The hyphen, and what typesetters and word processors put in its place.
const MINUS_SIGNS: [char; 6] = ['-', '\u{2212}', '\u{2013}', '\u{2012}', '\u{2010}', '\u{2011}'];

/// The parts of a plain number, each of digits alone.
enum Plain<'a> {
    Whole(&'a str),
    Fraction(&'a str, &'a str),
    Decimal(&'a str, &'a str),
}

pub(super) fn read(text: &str) -> Result<Rational, Fault> {
    if let Ok(small) = text.parse::<i64>() {
        return Ok(small.into());
    }
    let integer = |digits: &str| match digits.len() {
        0 => Ok(Integer::zero()),
        1..=MAX_DIGITS => Ok(digits.parse().expect("digits")),
        _ => Err(Fault::TooLong),
    };
    let (numerator, denominator) = match plain(text) {
        Some(Plain::Whole(digits)) => (integer(digits)?, Integer::one()),
        Some(Plain::Fraction(above, below)) => (integer(above)?, integer(below)?),
        Some(Plain::Decimal(whole, part)) => {
            (integer(&format!("{whole}{part}"))?, Integer::from(10).pow(part.len() as u64))
        }
        None if text.is_empty() => return Err(Fault::EmptyCell),
        None => return Err(Fault::NotANumber(Excerpt::of(text))),
    };
    let numerator = if text.starts_with(MINUS_SIGNS) { -numerator } else { numerator };
    Rational::new(numerator, denominator).ok_or_else(|| Fault::ZeroDenominator(Excerpt::of(text)))
}

pub(super) fn is_plain(text: &str) -> bool {
    plain(text).is_some()
}

/// As `1.23457E+11`, or `1,23457E+11` from a spreadsheet that writes a decimal comma.
pub(super) fn is_scientific(text: &str) -> bool {
    let Some(at) = text.bytes().position(|byte| byte == b'e' || byte == b'E') else { return false };
    let mantissa = unsigned(&text[..at]);
    let (whole, part) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    is_digits(whole) && (part.is_empty() || is_digits(part)) && is_digits(unsigned(&text[at + 1..]))
}

/// As `(20)`, which is -20 in accounts.
pub(super) fn is_parenthesised(text: &str) -> bool {
    let inside = text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    inside.is_some_and(|inside| inside == unsigned(inside) && !inside.contains('/') && is_plain(inside))
}

/// As `7.812`, which is 7812 in much of the world.
pub(super) fn may_be_grouped(text: &str) -> bool {
    let is_first_group = |whole: &str| (1..=3).contains(&whole.len()) && !whole.starts_with('0');
    matches!(plain(text), Some(Plain::Decimal(whole, part)) if is_first_group(whole) && part.len() == 3)
}

fn plain(text: &str) -> Option<Plain<'_>> {
    let text = unsigned(text);
    if is_digits(text) {
        return Some(Plain::Whole(text));
    }
    if let Some((above, below)) = text.split_once('/') {
        return (is_digits(above) && is_digits(below)).then_some(Plain::Fraction(above, below));
    }
    let (whole, part) = text.split_once('.')?;
    ((whole.is_empty() || is_digits(whole)) && is_digits(part)).then_some(Plain::Decimal(whole, part))
}

fn unsigned(text: &str) -> &str {
    text.strip_prefix(MINUS_SIGNS).or_else(|| text.strip_prefix('+')).unwrap_or(text)
}

pub(super) fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}
