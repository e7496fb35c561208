//! The public face of the library: a file a topic, re-exported from the crate root.
//!
//! Signatures use standard, `num-bigint` and `num-rational` types only, and results are `#[non_exhaustive]`.

mod certificates;
mod counting;
mod curve;
mod division;
mod factoring;

pub use certificates::{Established, Rejected, recheck};
pub use counting::{CountError, count_points};
pub use curve::{CurveError, conductor, torsion};
pub use division::{DivisionDiscriminant, division_discriminant, division_polynomial};
pub use factoring::{IntegerFactor, factor_integer};

mod claims;

pub use claims::{ClaimError, Report, Statement, Verdict, Verifier, evaluate, verify_file, verify_text};

/// Runs the `ellproof` command on the arguments of this process. Only the binary should call it.
#[doc(hidden)]
pub fn run_command_line() -> std::process::ExitCode {
    crate::cli::main()
}
