//! The JSON record of a verdict. `merge` reads it back, so that a sharded run can be shown in any format.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::{Entry, Fault, Finding, Heading, InputError, Standing};
use crate::eval::Check;
use crate::prover::{ExceptionList, Outcome, Proof, Trials, Verdict, Witness};
use crate::syntax::ast::ClaimKind;

#[derive(Serialize, Deserialize)]
pub(crate) struct Record {
    #[serde(flatten)]
    heading: Heading,
    #[serde(skip_serializing_if = "Option::is_none")]
    kind: Option<ClaimKind>,
    ok: bool,
    #[serde(flatten)]
    grounds: Grounds,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    checks: Vec<Check>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    theorems: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    notes: Vec<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    exceptions: Vec<ExceptionList>,
    #[serde(flatten, skip_deserializing)]
    extra: Map<String, Value>,
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "verdict", rename_all = "lowercase")]
enum Grounds {
    Proved {
        conditions: Proof,
    },
    Refuted {
        witness: Witness,
    },
    Tested(Trials),
    Undecided {
        reason: String,
    },
    /// Only a shard prints this, so that `merge` can tell wrong input from a lost record.
    Error {
        error: InputError,
    },
}

impl Record {
    fn bare(heading: Heading, grounds: Grounds) -> Record {
        let (checks, theorems, notes, exceptions) = Default::default();
        Record { heading, kind: None, ok: false, grounds, checks, theorems, notes, exceptions, extra: Map::new() }
    }
}

impl From<Entry> for Record {
    fn from(entry: Entry) -> Record {
        let finding = match entry {
            Entry::Finding(finding) => *finding,
            Entry::Fault(Fault { heading, error }) => return Record::bare(heading, Grounds::Error { error }),
        };
        let ok = finding.standing() == Standing::Passed;
        let Finding { heading, kind, outcome: Outcome { verdict, checks, theorems, notes, exceptions }, extra } =
            finding;
        let grounds = match verdict {
            Verdict::Proved(conditions) => Grounds::Proved { conditions },
            Verdict::Refuted(witness) => Grounds::Refuted { witness },
            Verdict::Tested(trials) => Grounds::Tested(trials),
            Verdict::Undecided { reason } => Grounds::Undecided { reason },
        };
        Record { heading, kind: Some(kind), ok, grounds, checks, theorems, notes, exceptions, extra }
    }
}

impl From<Record> for Entry {
    fn from(Record { heading, kind, grounds, checks, theorems, notes, exceptions, .. }: Record) -> Entry {
        let verdict = match grounds {
            Grounds::Proved { conditions } => Verdict::Proved(conditions),
            Grounds::Refuted { witness } => Verdict::Refuted(witness),
            Grounds::Tested(trials) => Verdict::Tested(trials),
            Grounds::Undecided { reason } => Verdict::Undecided { reason },
            Grounds::Error { error } => return Entry::Fault(Fault { heading, error }),
        };
        Finding::new(
            heading,
            kind.unwrap_or(ClaimKind::Claim),
            Outcome { verdict, checks, theorems, notes, exceptions },
        )
        .into()
    }
}
