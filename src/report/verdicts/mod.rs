//! Verdicts on statements, wherever the statements came from: as text, JSON, JUnit XML and GitHub annotations.

pub(crate) mod github;
pub(crate) mod json;
pub(crate) mod junit;
pub(crate) mod text;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use crate::prover::{Outcome, Verdict};
use crate::syntax::ast::ClaimKind;
use crate::syntax::{Diagnostic, Sources};

/// What became of one statement, or of a file whose statements could not be read.
pub(crate) enum Entry {
    Finding(Box<Finding>),
    Fault(Fault),
}

/// Where a statement stands and what it is called.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Heading {
    pub file: String,
    pub line: usize,
    pub name: String,
}

pub(crate) struct Finding {
    pub heading: Heading,
    pub kind: ClaimKind,
    pub outcome: Outcome,
    /// Further fields for JSON. What the other formats should show belongs in the outcome's notes.
    pub extra: Map<String, Value>,
}

impl Finding {
    pub fn new(heading: Heading, kind: ClaimKind, outcome: Outcome) -> Finding {
        Finding { heading, kind, outcome, extra: Map::new() }
    }

    pub fn standing(&self) -> Standing {
        match &self.outcome.verdict {
            Verdict::Undecided { .. } => Standing::Undecided,
            verdict if verdict.passes(self.kind) => Standing::Passed,
            _ => Standing::Failed,
        }
    }

    /// Why it does not pass, in a few words.
    fn complaint(&self) -> String {
        let statement = match self.kind {
            ClaimKind::Claim => "the claim",
            ClaimKind::Refute => "the statement to refute",
            ClaimKind::Test => "the tested statement",
        };
        format!("{statement} is {}", self.outcome.verdict.name())
    }
}

impl From<Finding> for Entry {
    fn from(finding: Finding) -> Entry {
        Entry::Finding(Box::new(finding))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Standing {
    Passed,
    Failed,
    Undecided,
}

/// Wrong input.
pub(crate) struct Fault {
    /// The statement or the file that was being checked, which may use the one that is wrong.
    pub heading: Heading,
    pub error: InputError,
}

/// A diagnostic that no longer needs its sources.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct InputError {
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub message: String,
    /// With the lines that it points at.
    pub rendered: String,
}

impl InputError {
    pub fn new(sources: &Sources, diagnostic: &Diagnostic, colour: bool) -> InputError {
        let help = diagnostic.help.iter().map(|help| format!("\nhelp: {help}")).collect::<String>();
        InputError {
            file: sources.name(diagnostic.span.file).to_owned(),
            line: sources.line(diagnostic.span),
            column: sources.column(diagnostic.span),
            message: format!("{}{help}", diagnostic.message),
            rendered: sources.render(diagnostic, colour),
        }
    }

    /// An error that has no place within its file.
    pub fn of_file(file: &str, message: String) -> InputError {
        InputError { file: file.to_owned(), line: 1, column: 1, rendered: format!("error: {message}\n"), message }
    }
}

/// Counts over a run.
#[derive(Default)]
pub(crate) struct Tally {
    pub proved: usize,
    pub refuted: usize,
    pub tested: usize,
    pub undecided: usize,
    /// Decided, but not as the statement asks.
    pub failed: usize,
    pub errors: usize,
}

impl Tally {
    pub fn add(&mut self, entry: &Entry) {
        let Entry::Finding(finding) = entry else {
            self.errors += 1;
            return;
        };
        *match finding.outcome.verdict {
            Verdict::Proved(_) => &mut self.proved,
            Verdict::Refuted(_) => &mut self.refuted,
            Verdict::Tested(_) => &mut self.tested,
            Verdict::Undecided { .. } => &mut self.undecided,
        } += 1;
        self.failed += usize::from(finding.standing() == Standing::Failed);
    }

    pub fn verdicts(&self) -> usize {
        self.proved + self.refuted + self.tested + self.undecided
    }
}
