//! What the prover says about a statement, as plain data.

use serde::{Deserialize, Serialize};

use super::ExceptionList;
use crate::eval::Check;
use crate::syntax::ast::ClaimKind;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Outcome {
    pub verdict: Verdict,
    /// The parts of a compound predicate such as `group_law`.
    pub checks: Vec<Check>,
    /// The theorems that the verdict takes on trust.
    pub theorems: Vec<String>,
    pub notes: Vec<String>,
    pub exceptions: Vec<ExceptionList>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Verdict {
    Proved(Proof),
    Refuted(Witness),
    Tested(Trials),
    Undecided { reason: String },
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Proof {
    /// What must not vanish: irreducible polynomials, or the source text of a divisor too long to print.
    pub nonzero: Vec<String>,
    /// Primes, or a description of them. Empty over GF(p), and for statements about numbers alone.
    pub excluded_characteristics: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Witness {
    /// `Q`, `GF(7)` or `GF(2^3) with g^3 + g + 1 = 0`.
    pub field: String,
    pub reason: String,
    /// The text that failed or is undefined, with its line.
    pub at: Option<String>,
    /// Parameters first, then what each `for` chose, then the scales of projective points other than 1.
    pub values: Vec<Assignment>,
    pub sides: Option<Sides>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Assignment {
    pub name: String,
    pub value: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Sides {
    pub left: String,
    pub right: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Trials {
    pub seed: u64,
    pub trials: u64,
    /// A false statement survives with a chance of at most 2 to this power; `None` when every step was exact.
    pub error_log2: Option<i64>,
}

impl Outcome {
    pub fn undecided(reason: impl Into<String>) -> Outcome {
        Outcome {
            verdict: Verdict::Undecided { reason: reason.into() },
            checks: Vec::new(),
            theorems: Vec::new(),
            notes: Vec::new(),
            exceptions: Vec::new(),
        }
    }
}

impl Verdict {
    /// Whether it is the verdict that this kind of statement asks for.
    pub fn passes(&self, kind: ClaimKind) -> bool {
        matches!(
            (kind, self),
            (ClaimKind::Claim, Verdict::Proved(_))
                | (ClaimKind::Refute, Verdict::Refuted(_))
                | (ClaimKind::Test, Verdict::Tested(_))
        )
    }

    pub fn name(&self) -> &'static str {
        match self {
            Verdict::Proved(_) => "proved",
            Verdict::Refuted(_) => "refuted",
            Verdict::Tested(_) => "tested",
            Verdict::Undecided { .. } => "undecided",
        }
    }
}
