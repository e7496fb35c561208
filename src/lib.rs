//! Proves, or refutes with a witness, formulas about elliptic curves.
#![deny(unsafe_code)]

mod algebra;
mod api;
mod arithmetic;
mod cli;
mod curves;
mod eval;
mod kernel;
mod prover;
mod report;
mod stack;
mod studies;
mod syntax;
mod text;

pub use api::*;
