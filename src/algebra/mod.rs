//! Exact algebra: numbers, fields and polynomials. Nothing here knows about curves or claims.

mod circuit;
pub(crate) mod flint;
pub(crate) mod function_field;
mod modular;
mod print;
mod real;
pub(crate) mod resultant;
mod ring;
mod univariate;

pub(crate) use circuit::Circuit;
pub(crate) use flint::ball::Ball;
pub(crate) use flint::bounded_factor::{Effort, TRIAL_BITS};
pub(crate) use flint::finite_field::{FiniteField, Fq};
pub(crate) use flint::integer::{Factorization, Integer, PrimePower};
pub(crate) use flint::integer_poly::ZPoly;
pub(crate) use flint::modular_poly::{Coefficients, ModularPoly, PolyModulus};
pub(crate) use flint::montgomery::{Montgomery, Residue};
pub(crate) use flint::poly::{Factor, Factored, Poly, Term};
pub(crate) use flint::poly_context::{Ground, Variable};
pub(crate) use flint::primes::Primes;
pub(crate) use flint::rational::Rational;
pub(crate) use flint::word::{Remainders, WordPoly, is_word_prime, word_power};
pub(crate) use print::Names;
pub(crate) use real::{DIGITS_MAX, Decimal, PRECISION_MAX, Real};
pub(crate) use ring::{Field, Ring, ring_operators};
pub(crate) use univariate::UPoly;
