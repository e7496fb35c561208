//! Verdicts: a proof with its conditions, a refutation with a witness, or seeded trials with an error bound.

pub(crate) mod certificate;
mod conditions;
mod exceptions;
mod outcome;
mod plain;
mod program;
mod run;
mod tally;
#[cfg(test)]
mod tests;
mod witness;

pub(crate) use exceptions::{ExceptionList, Explanation};
pub(crate) use outcome::{Assignment, Outcome, Proof, Sides, Trials, Verdict, Witness};
pub(crate) use program::{Evaluation, Options, Program, evaluate};
pub(crate) use run::Run;
