//! Proof by cases: a statement is run at a generic point, and again wherever one of its zero tests comes out otherwise.
//!
//! A run on an irreducible variety tests some scalars and finds s1, ..., sn nonzero. What it finds to vanish does so on
//! the whole variety, so the run speaks for every point at which no s_i vanishes. Any other point has a first s_i that
//! does, and lies on a component of that hypersurface, which is a case of its own. The dimension falls, so the tree of
//! cases is finite. The equations of curves enter in the same way: a run that needs one ends, and its only child obeys it.
//!
//! Every case has a [`Session`](super::Session) of its own, into which a [`Carrier`] brings the values from outside.

mod carry;
mod describe;
mod exceptions;
mod explore;
mod quantifiers;
mod trail;
mod transcript;
mod verdict;

pub(crate) use carry::Carrier;
pub(crate) use describe::{Group, Homogeneous};
pub(crate) use exceptions::{Exception, Exceptions, Presence};
pub(crate) use quantifiers::Points;
pub(crate) use trail::{Reach, Trail};
pub(crate) use transcript::{CaseRun, DivisionPolynomial, Ending, Extent, Minutes, TableRow, Transcript};
