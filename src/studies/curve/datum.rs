//! The value of a field, and its two written forms: that of the claim language, and JSON.

use std::fmt;

use serde::{Serialize, Serializer};

use crate::algebra::{Decimal, Integer, Rational};
use crate::curves::weierstrass::{Point, Weierstrass};

/// Longer integers are written as JSON strings, because many readers would round them without a word.
const JSON_NUMBER_MAX_BITS: u64 = 53;

#[derive(Clone, Debug)]
pub(crate) enum Datum {
    Number(Rational),
    /// A string in JSON, so that no digit is lost.
    Real(Decimal),
    Text(String),
    Point(Point<Rational>),
    List(Vec<Datum>),
    /// An object in JSON, and a list of the values elsewhere.
    Record(Vec<(&'static str, Datum)>),
}

impl Datum {
    pub fn number(n: impl Into<Integer>) -> Datum {
        Datum::Number(Rational::from(n))
    }

    pub fn list<T>(items: impl IntoIterator<Item = T>, datum: impl FnMut(T) -> Datum) -> Datum {
        Datum::List(items.into_iter().map(datum).collect())
    }

    /// `[a1, a2, a3, a4, a6]`.
    pub fn curve(curve: &Weierstrass<Rational>) -> Datum {
        Datum::list(curve.coefficients(), |a| Datum::Number(a.clone()))
    }
}

impl fmt::Display for Datum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Datum::Number(number) => number.fmt(f),
            Datum::Real(Decimal::Below { exponent }) => write!(f, "0 +/- 10^{exponent}"),
            Datum::Real(decimal) => decimal.fmt(f),
            Datum::Text(text) => f.write_str(text),
            Datum::Point(Point::Infinity) => f.write_str("O"),
            Datum::Point(Point::Affine { x, y }) => write!(f, "({x}, {y})"),
            Datum::List(items) => write_list(f, items.iter()),
            Datum::Record(parts) => write_list(f, parts.iter().map(|(_, part)| part)),
        }
    }
}

fn write_list<'a>(f: &mut fmt::Formatter<'_>, items: impl Iterator<Item = &'a Datum>) -> fmt::Result {
    f.write_str("[")?;
    for (i, item) in items.enumerate() {
        f.write_str(if i == 0 { "" } else { ", " })?;
        match item {
            Datum::Text(text) => write!(f, "{text:?}")?,
            _ => fmt::Display::fmt(item, f)?,
        }
    }
    f.write_str("]")
}

impl Serialize for Datum {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Datum::Number(number) => Exact(number).serialize(serializer),
            Datum::Real(_) => serializer.collect_str(self),
            Datum::Text(text) => serializer.serialize_str(text),
            Datum::Point(Point::Infinity) => serializer.serialize_str("O"),
            Datum::Point(Point::Affine { x, y }) => [Exact(x), Exact(y)].serialize(serializer),
            Datum::List(items) => items.serialize(serializer),
            Datum::Record(parts) => serializer.collect_map(parts.iter().map(|(name, part)| (name, part))),
        }
    }
}

struct Exact<'a>(&'a Rational);

impl Serialize for Exact<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.0.to_integer().filter(|n| n.bits() <= JSON_NUMBER_MAX_BITS).and_then(Integer::to_i64) {
            Some(n) => serializer.serialize_i64(n),
            None => serializer.collect_str(self.0),
        }
    }
}
