//! The safe wrapper around FLINT. Each type owns one initialised FLINT object and clears it on drop.
//!
//! FLINT aborts the process on a violated precondition, so the wrapper asserts them first.
#![allow(unsafe_code)]

pub(crate) mod ball;
pub(crate) mod bounded_factor;
pub(crate) mod finite_field;
pub(crate) mod integer;
pub(crate) mod integer_poly;
pub(crate) mod lattice;
pub(crate) mod modular_poly;
pub(crate) mod montgomery;
pub(crate) mod poly;
pub(crate) mod poly_context;
#[cfg(test)]
mod poly_tests;
pub(crate) mod primes;
pub(crate) mod rational;
pub(crate) mod word;
