//! Why a certificate is rejected.

use std::fmt;

pub(crate) type Checked<T> = Result<T, Fault>;

pub(crate) fn require(condition: bool, fault: Fault) -> Checked<()> {
    if condition { Ok(()) } else { Err(fault) }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rejection {
    pub line: usize,
    pub fault: Fault,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    Syntax(String),
    Version,
    Truncated,
    TooLarge,
    NotPrime,
    NoGoal,
    Misplaced,
    MissingCase,
    Vacuous,
    NotARelation,
    Remainder,
    ZeroDivisor,
    MayVanish,
    NotTriangular,
    WrongInitial,
    NotSpecial,
    ChainTooShort,
    BadPoint,
    NoSolution,
    OffChain,
    WrongPolygon,
    GoalNotReached,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Fault::Syntax(message) => message,
            Fault::Version => "this version of the format is unknown; a newer ellproof may read it",
            Fault::Truncated => "the file stops before its `end` line",
            Fault::TooLarge => "this is past the kernel's limits",
            Fault::NotPrime => "the modulus is not a prime",
            Fault::NoGoal => "there is no such goal",
            Fault::Misplaced => "a line of the evidence is missing or out of place",
            Fault::MissingCase => "a case is left open",
            Fault::Vacuous => "nothing shows that the assumptions have a solution of the kind claimed",
            Fault::NotARelation => "this uses something that is neither assumed nor derived here",
            Fault::Remainder => "the two sides differ",
            Fault::ZeroDivisor => "a divisor or a link of the chain is zero",
            Fault::MayVanish => "a divisor, an initial or a side condition is not shown to be nonzero",
            Fault::NotTriangular => "the chain is not triangular",
            Fault::WrongInitial => "this is not the initial of the relation",
            Fault::NotSpecial => "this case may hold a whole component, so it needs a proof",
            Fault::ChainTooShort => "an equation does not vanish on the chain",
            Fault::BadPoint => "the point must give each free variable, in order, one value in a suitable field",
            Fault::NoSolution => "the point does not obey the assumptions",
            Fault::OffChain => "the point is off the chain, or at a zero of an initial, or at a multiple root",
            Fault::WrongPolygon => "this is not the Newton polygon of the division polynomial",
            Fault::GoalNotReached => "the evidence does not establish the statement",
        })
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.fault)
    }
}
