//! Function fields of irreducible varieties over Q and GF(p), with an exact zero test.
//!
//! A [`Tower`] is a field k(t1, t2, ...)(a1, ..., ar), given by a triangular chain of irreducible polynomials.
//! [`Tower::extend`] splits any system of equations into such towers, one for each irreducible component, so that
//! zero divisors never arise. An [`Element`] is a member of the field, and a [`Place`] maps it to a finite field.

mod decompose;
mod element;
mod factor;
mod locus;
mod place;
mod points;
#[cfg(test)]
mod tests;
mod tower;

pub(crate) use decompose::{Component, Decomposition, Omissions, System, elimination_order};
pub(crate) use element::{Element, Fraction};
pub(crate) use locus::Locus;
pub(crate) use place::Place;
pub(crate) use points::Search;
pub(crate) use tower::{Relation, Tower};

/// Why a system of equations could not be split into components.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Unsolved {
    #[error("the equations define an inseparable extension, over which polynomials cannot be factored")]
    Inseparable,
    #[error("the equations split into too many cases")]
    TooManyCases,
}
