//! Claim files as workers see them. They go there twice: to be listed, and then to be decided from the very text that
//! was listed. Even listing needs a worker's limits, because `field GF(...)` holds an expression to evaluate.

use std::ffi::OsString;
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::cli::workers::Batch;
use crate::prover::certificate::Uncertified;
use crate::prover::{Explanation, Options, Outcome, Program};
use crate::report::verdicts::InputError;
use crate::syntax::ast::{Claim, ClaimKind, ExprKind};
use crate::text::read_file;

/// A file as it was when it was read: its text, or why it has none.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(super) struct Snapshot {
    /// serde refuses a `PathBuf` that is not UTF-8.
    pub path: OsString,
    pub text: Result<String, String>,
}

impl Snapshot {
    pub fn take(path: &Path) -> Snapshot {
        Snapshot { path: path.into(), text: read_file(path).map_err(|error| error.to_string()) }
    }

    pub fn name(&self) -> String {
        self.path.to_string_lossy().into_owned()
    }
}

/// A file whose statements are to be listed.
#[derive(Clone, Serialize, Deserialize)]
pub(in crate::cli) struct Unlisted {
    pub(super) file: Snapshot,
    pub(super) colour: bool,
}

#[derive(Serialize, Deserialize)]
pub(in crate::cli) struct Listing {
    /// Every file that a `use` led to.
    pub(super) used: Vec<Snapshot>,
    pub(super) statements: Result<Vec<Listed>, InputError>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Listed {
    pub name: String,
    pub line: usize,
    pub kind: ClaimKind,
    pub cost: u64,
}

impl Unlisted {
    /// Loads the file. It takes what it uses from `used`, and reads and adds what is not there.
    fn load(&self, used: &mut Vec<Snapshot>) -> Result<Program, InputError> {
        let text = self.file.text.as_ref().map_err(|cause| InputError::of_file(&self.file.name(), cause.clone()))?;
        let mut read = |path: &Path| {
            if let Some(known) = used.iter().find(|known| known.path == path.as_os_str()) {
                return known.text.clone();
            }
            // A worker has no standard input to read, so here `-` is the name of a file.
            used.push(Snapshot::take(if path == Path::new("-") { Path::new("./-") } else { path }));
            used[used.len() - 1].text.clone()
        };
        Program::load(Path::new(&self.file.path), text, &mut read)
            .map_err(|error| InputError::new(&error.sources, &error.diagnostic, self.colour))
    }
}

impl Batch for Unlisted {
    const KIND: &'static str = "list";
    type Answer = Listing;

    fn prepare(self) -> impl FnMut(usize) -> Listing {
        move |_| {
            let mut used = Vec::new();
            let statements = self.load(&mut used).map(|program| {
                let list = |claim: &Claim| Listed {
                    name: claim.title.clone(),
                    line: program.sources().line(claim.span),
                    kind: claim.kind,
                    cost: estimated_cost(claim),
                };
                program.statements().map(list).collect()
            });
            Listing { used, statements }
        }
    }
}

/// A file whose statements are to be decided.
#[derive(Clone, Serialize, Deserialize)]
pub(in crate::cli) struct ClaimFile {
    pub(super) source: Unlisted,
    pub(super) used: Vec<Snapshot>,
    pub(super) options: Options,
}

impl Batch for ClaimFile {
    const KIND: &'static str = "decide";
    type Answer = Result<Outcome, InputError>;

    fn prepare(mut self) -> impl FnMut(usize) -> Self::Answer {
        let program = self.source.load(&mut self.used);
        move |index| {
            let program = program.as_ref().map_err(InputError::clone)?;
            let describe = |diagnostic| InputError::new(program.sources(), &diagnostic, self.source.colour);
            program.decide(index, &self.options).map_err(describe)
        }
    }
}

/// A file whose statements are to be certified.
#[derive(Serialize, Deserialize)]
pub(in crate::cli) struct ToCertify(pub(super) ClaimFile);

impl Batch for ToCertify {
    const KIND: &'static str = "certify";
    type Answer = Result<String, Uncertified>;

    fn prepare(self) -> impl FnMut(usize) -> Self::Answer {
        let ClaimFile { source, mut used, options } = self.0;
        let program = source.load(&mut used).map_err(|error| Uncertified::new(error.message));
        move |index| program.as_ref().map_err(Uncertified::clone)?.certify(index, &options)
    }
}

/// A file whose statements are to have their formulas' exceptions listed.
#[derive(Serialize, Deserialize)]
pub(in crate::cli) struct ToExplain(pub(super) ClaimFile);

impl Batch for ToExplain {
    const KIND: &'static str = "explain";
    type Answer = Explanation;

    fn prepare(self) -> impl FnMut(usize) -> Explanation {
        let ClaimFile { source, mut used, options } = self.0;
        let program = source.load(&mut used).ok();
        move |index| program.as_ref().map(|program| program.explain(index, &options)).unwrap_or_default()
    }
}

/// Each generic point adds two variables to every polynomial, which makes the work several times greater.
const COST_OF_A_POINT: u64 = 8;

/// A rough measure for balancing shards: the length of the statement, times what its leading `for`s multiply it by.
fn estimated_cost(claim: &Claim) -> u64 {
    let mut cost = (claim.span.end - claim.span.start) as u64;
    let mut statement = &claim.statement;
    while let ExprKind::For(quantified) = &statement.kind {
        let cases = match &quantified.domain.kind {
            ExprKind::List(items) => items.len() as u64,
            ExprKind::Range(first, last) => match (&first.kind, &last.kind) {
                (ExprKind::Number(first), ExprKind::Number(last)) => {
                    (last - first).numerator().to_u64().map_or(1, |length| length.saturating_add(1))
                }
                _ => COST_OF_A_POINT,
            },
            _ => COST_OF_A_POINT,
        };
        cost = quantified.patterns.iter().fold(cost, |cost, _| cost.saturating_mul(cases));
        statement = &quantified.body;
    }
    cost
}
