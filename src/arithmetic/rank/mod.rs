//! Proved bounds on the rank of E(Q).
//!
//! From below: points that the height pairing proves independent. From above: descents, and a count of the bad primes.
//! Both at once: by Gross, Zagier and Kolyvagin, the rank is 0 if L(1) != 0, and 1 if L(1) = 0 and L'(1) != 0.
//!
//! The methods are tried from cheap to dear until the bounds meet. The effort is counted in operations, never by a
//! clock, so every machine gives the same answer. Conjectures may end a search early, but they never enter a bound.

mod bad_primes;
mod covering;
mod form;
mod full;
mod general;
mod heegner;
mod isogeny;
mod local;
mod search;
mod second;
mod selmer;
mod sieve;
mod strategy;

use std::fmt;

pub(crate) use form::Form;
pub(crate) use full::FullDescent;
pub(crate) use general::GeneralDescent;
pub(crate) use isogeny::{Finding, IsogenyDescent, Quartic, Side};
pub(crate) use local::Place;
pub(crate) use search::lift;
pub(crate) use strategy::{Goal, bound_by, find};

use crate::algebra::{Rational, Real};
use crate::curves::weierstrass::Point;

pub(crate) const MODULARITY: &str = "the modularity theorem";
pub(crate) const ROOT_NUMBERS: &str = "the formulas for local root numbers";
pub(crate) const KOLYVAGIN: &str = "the theorems of Gross-Zagier and Kolyvagin";

/// A way to bound the rank from above.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    /// m + 2*a - 1, with a rational point of order 2.
    BadPrimes,
    /// From the bad primes and Minkowski's bound, without one.
    BrumerKramer,
    Isogeny,
    SecondDescent,
    FullDescent,
    GeneralDescent,
    Analytic,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Method::BadPrimes => "the count of bad primes",
            Method::BrumerKramer => "the count of bad primes and Minkowski's bound",
            Method::Isogeny => "descent by 2-isogeny",
            Method::SecondDescent => "a second descent after the 2-isogeny",
            Method::FullDescent => "full 2-descent",
            Method::GeneralDescent => "general 2-descent",
            Method::Analytic => "a nonzero L-value",
        })
    }
}

impl Method {
    pub const ALL: [Method; 7] = [
        Method::BadPrimes,
        Method::BrumerKramer,
        Method::Isogeny,
        Method::SecondDescent,
        Method::FullDescent,
        Method::GeneralDescent,
        Method::Analytic,
    ];

    /// What claims and JSON call it.
    pub fn name(self) -> &'static str {
        match self {
            Method::BadPrimes => "bad primes",
            Method::BrumerKramer => "Brumer-Kramer",
            Method::Isogeny => "2-isogeny",
            Method::SecondDescent => "second descent",
            Method::FullDescent => "full 2-descent",
            Method::GeneralDescent => "general 2-descent",
            Method::Analytic => "L-value",
        }
    }

    /// What it takes on trust.
    pub fn theorems(self) -> &'static [&'static str] {
        match self {
            Method::BadPrimes => &["the bound m + 2a - 1 on the rank"],
            Method::BrumerKramer => &["the bound of Brumer and Kramer on the rank"],
            Method::Isogeny | Method::SecondDescent => &["the exact sequences of descent by 2-isogeny"],
            Method::FullDescent => &["the exact sequence of 2-descent"],
            Method::GeneralDescent => {
                &["the exact sequence of 2-descent", "the minimisation theorem of Cremona, Fisher and Stoll"]
            }
            Method::Analytic => &[MODULARITY, ROOT_NUMBERS, KOLYVAGIN],
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bound {
    pub value: usize,
    pub method: Method,
}

/// A derivative of L at 1 that is proved not to vanish. The lower ones of its parity looked like 0.
#[derive(Clone, Debug)]
pub(crate) struct Nonvanishing {
    pub order: usize,
    pub value: Real,
}

/// The descents that were made.
#[derive(Default)]
pub(crate) struct Descents {
    /// One for each rational point of order 2.
    pub isogenies: Vec<IsogenyDescent>,
    pub full: Option<FullDescent>,
    pub general: Option<GeneralDescent>,
}

pub(crate) struct Rank {
    /// Proved independent modulo torsion, on the given model. They need not generate.
    pub points: Vec<Point<Rational>>,
    /// In the order in which they were found; never empty.
    pub bounds: Vec<Bound>,
    pub root_number: Option<i32>,
    pub nonvanishing: Option<Nonvanishing>,
    pub descents: Descents,
}

impl Rank {
    /// The first of the best upper bounds.
    pub fn upper(&self) -> Bound {
        *self.bounds.iter().min_by_key(|bound| bound.value).expect("the bad primes always give a bound")
    }

    pub fn lower(&self) -> usize {
        let analytic = self.bounds.iter().find(|bound| bound.method == Method::Analytic);
        analytic.map_or(self.points.len(), |bound| bound.value)
    }

    pub fn exact(&self) -> Option<usize> {
        Some(self.lower()).filter(|&lower| lower == self.upper().value)
    }

    /// Whether the lower bound rests on L'(1), for want of a point.
    pub fn lacks_a_point(&self) -> bool {
        self.lower() > self.points.len()
    }

    /// What the two bounds take on trust.
    pub fn theorems(&self) -> Vec<&'static str> {
        let upper = self.upper().method;
        let lower = Some(Method::Analytic).filter(|&method| self.lacks_a_point() && method != upper);
        lower.into_iter().chain([upper]).flat_map(Method::theorems).copied().collect()
    }

    /// The least and the greatest rank that the conjectures of parity and of Birch and Swinnerton-Dyer allow as well.
    pub fn conjectured(&self) -> Option<[usize; 2]> {
        let most = self.nonvanishing.as_ref().map_or(usize::MAX, |found| found.order).min(self.upper().value);
        let has_parity = |rank: &usize| self.root_number.is_none_or(|sign| rank.is_multiple_of(2) == (sign > 0));
        let mut allowed = (self.lower()..=most).filter(has_parity);
        Some([allowed.clone().next()?, allowed.next_back()?])
    }
}

#[cfg(test)]
mod tests;
