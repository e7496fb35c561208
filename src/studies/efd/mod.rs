//! The Explicit-Formulas Database of Bernstein and Lange, read as it is and put to the prover.

mod certificate;
mod cost;
mod exceptions;
mod expression;
mod files;
mod formula;
mod locate;
mod model;

use std::path::Path;

use serde::{Deserialize, Serialize};

pub(crate) use self::certificate::certify;
use self::files::{Formula, Model, System};
use self::formula::Claim;
pub(crate) use self::locate::Entry;
use self::locate::Placement;
use crate::algebra::Ground;
use crate::eval::{Mode, Stop, Tally};
use crate::prover::{Explanation, Outcome, Run};
use crate::syntax::{Diagnostic, FileId, Sources};
use crate::text::read_file;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
pub(crate) enum Operation {
    /// P3 = P1 + P2
    Addition,
    /// P3 = 2 P1
    Doubling,
    /// P3 = 3 P1
    Tripling,
    /// P3 = P1, with Z3 = 1
    Scaling,
    /// P5 = P2 + P3, given P1 = P3 - P2
    Diffadd,
    /// P4 = 2 P2 and P5 = P2 + P3, given P1 = P3 - P2
    Ladder,
}

impl Operation {
    fn named(name: &str) -> Option<Operation> {
        clap::ValueEnum::from_str(name, false).ok()
    }

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// The operation that a formula's registers suggest. Those of a doubling, a tripling and a scaling look alike.
    fn suggested(formula: &Formula, system: &System) -> Operation {
        let of_point = |name: &str, number: &str| {
            name.strip_suffix(number).is_some_and(|stem| system.variables.iter().any(|variable| variable == stem))
        };
        let assigns = |number: &str| formula.steps.iter().any(|step| of_point(&step.name, number));
        let reads_input = |(i, step): (usize, &files::Assignment)| {
            step.value
                .mentions(&|name| of_point(name, "2") && formula.steps[..i].iter().all(|earlier| earlier.name != name))
        };
        match (assigns("5"), assigns("4")) {
            (true, true) => Operation::Ladder,
            (true, false) => Operation::Diffadd,
            _ if formula.steps.iter().enumerate().any(reads_input) => Operation::Addition,
            _ => Operation::Doubling,
        }
    }
}

/// What was found about one file.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Finding {
    pub outcome: Outcome,
    pub operation: Option<Operation>,
    /// On additions: whether the formula was proved to double as well.
    pub unified: Option<bool>,
    pub cost: Option<Tally>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Options {
    pub seed: u64,
}

struct Checker<'a> {
    entry: &'a Entry,
    options: &'a Options,
    sources: Sources,
}

/// Why a file could not be put to the prover.
enum Unchecked {
    Unreadable(String),
    Malformed(Diagnostic),
}

impl From<Diagnostic> for Unchecked {
    fn from(diagnostic: Diagnostic) -> Unchecked {
        Unchecked::Malformed(diagnostic)
    }
}

/// The exceptional inputs of a formula. A model, or a file that is no program, has none to report.
pub(crate) fn explain(entry: &Entry, options: &Options) -> Explanation {
    Checker { entry, options, sources: Sources::default() }.explain().unwrap_or_default()
}

/// A file that cannot be read, or is no program, is undecided with the line at fault.
pub(crate) fn check(entry: &Entry, options: &Options) -> Finding {
    let mut checker = Checker { entry, options, sources: Sources::default() };
    checker.check().unwrap_or_else(|unchecked| {
        let sources = &checker.sources;
        let reason = match unchecked {
            Unchecked::Unreadable(reason) => reason,
            Unchecked::Malformed(Diagnostic { span, message, .. }) => {
                let (file, line) = (sources.name(span.file), sources.line(span));
                let place = if Path::new(file) == entry.path { String::new() } else { format!(" of {file}") };
                let text: String = sources
                    .text(span.file)
                    .lines()
                    .nth(line - 1)
                    .unwrap_or_default()
                    .trim()
                    .chars()
                    .take(120)
                    .collect();
                format!("line {line}{place}: {message}: `{text}`")
            }
        };
        Finding::undecided(entry, reason)
    })
}

impl Finding {
    pub fn undecided(entry: &Entry, reason: String) -> Finding {
        let operation = entry.formula.as_ref().and_then(|placement| placement.operation);
        Finding {
            outcome: Outcome::undecided(reason),
            operation,
            unified: (operation == Some(Operation::Addition)).then_some(false),
            cost: None,
        }
    }
}

impl Checker<'_> {
    fn read<T>(&mut self, path: &Path, parse: fn(&Sources, FileId) -> Result<T, Diagnostic>) -> Result<T, Unchecked> {
        let text = read_file(path).map_err(|error| Unchecked::Unreadable(error.to_string()))?;
        let file = self.sources.add(path.display().to_string(), text);
        Ok(parse(&self.sources, file)?)
    }

    fn ground(&self) -> Ground {
        Ground::of_characteristic(&if self.entry.binary { 2 } else { 0 }.into())
    }

    /// The entry's formula, with its system and what it is to compute.
    fn formula(&mut self, placement: &Placement) -> Result<(System, Formula, Operation), Unchecked> {
        let system = self.read(&placement.system, System::parse)?;
        let mut formula = self.read(&self.entry.path, Formula::parse)?;
        if let Some(source) = &placement.source {
            formula = Formula { steps: formula.steps, ..self.read(source, Formula::parse)? };
        }
        let operation = placement.operation.unwrap_or_else(|| Operation::suggested(&formula, &system));
        Ok((system, formula, operation))
    }

    fn explain(&mut self) -> Option<Explanation> {
        let entry = self.entry;
        let (system, formula, operation) = self.formula(entry.formula.as_ref()?).ok()?;
        let model = self.read(&entry.model, Model::parse).ok()?;
        let claim = Claim { model: &model, system: &system, formula: &formula, operation };
        let run = Run::of(self.ground(), Mode::Exact, self.options.seed, 0, |session| claim.find_exceptions(&session));
        Some(run.explanation(&self.sources))
    }

    fn check(&mut self) -> Result<Finding, Unchecked> {
        let (entry, seed, ground) = (self.entry, self.options.seed, self.ground());
        let model = self.read(&entry.model, Model::parse)?;
        let Some(placement) = &entry.formula else {
            let outcome = Run::of(ground, Mode::Exact, seed, 0, |session| model::prove(&session, &model))
                .outcome(&self.sources)?;
            return Ok(Finding { outcome, operation: None, unified: None, cost: None });
        };
        let (system, formula, operation) = self.formula(placement)?;
        let claim = Claim { model: &model, system: &system, formula: &formula, operation };
        let mut outcome =
            Run::of(ground, Mode::Exact, seed, 0, |session| claim.prove(&session)).outcome(&self.sources)?;
        let unified = (operation == Operation::Addition).then(|| {
            let run = Run::of(ground, Mode::Exact, seed, 1, |session| claim.is_unified(&session));
            if let Err(Stop::Undecided(reason)) = &run.result {
                outcome.notes.push(format!("whether it is unified is undecided: {reason}"));
            }
            run.holds()
        });
        Ok(Finding {
            outcome,
            operation: Some(operation),
            unified,
            cost: Some(Tally::of(&formula, &claim.parameters())),
        })
    }
}
