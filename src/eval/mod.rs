//! The meaning of the claim language: values, generic points, assumptions and built-in functions.
//!
//! A [`Module`] is a file with its names resolved. An [`Evaluator`] runs one of its statements inside a [`Session`],
//! once on each irreducible component of the assumptions. Field elements are [`Scalar`]s, which remember the
//! straight-line program that made them; the prover reads its conditions, witnesses and certificates from those.

mod assumptions;
mod builtins;
mod call;
mod cases;
mod claimed_count;
mod compare;
mod coordinates;
mod cost;
mod curve;
mod explain;
mod formula;
mod generic;
mod interpreter;
mod library;
mod module;
mod number;
mod real;
mod resolve;
mod same_steps;
mod scalar;
mod session;
mod show;
mod size;
mod truth;
mod value;

pub(crate) use cases::{
    Carrier, CaseRun, Ending, Exception, Exceptions, Extent, Group, Homogeneous, Presence, Transcript,
};
pub(crate) use cost::Tally;
pub(crate) use interpreter::Evaluator;
pub(crate) use module::{LoadError, Module, Reader, Statement};
pub(crate) use real::DEFAULT_DIGITS;
pub(crate) use scalar::{Operation, Scalar};
pub(crate) use session::{Case, Check, Fact, Mode, Purpose, Record, Role, Session, Settings, Unknown};
pub(crate) use show::{show, show_element};
pub(crate) use truth::{Eval, Failure, Stop, Truth};
pub(crate) use value::Value;
