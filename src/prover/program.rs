//! Deciding the statements of a file: by one exact run, or by seeded trials.

use std::path::Path;
use std::sync::OnceLock;

use super::certificate::{Preamble, Uncertified, certify};
use super::tally::Tally;
use super::{Explanation, Outcome, Run, Trials, Verdict};
use crate::algebra::Ground;
use crate::eval::{Evaluator, LoadError, Mode, Module, Reader, Settings, Statement, Stop, Truth};
use crate::syntax::ast::{Claim, ClaimKind};
use crate::syntax::{Diagnostic, Sources};

/// Trials of an identity, each at a new random point.
const IDENTITY_TRIALS: u64 = 8;
/// Trials of a statement that draws its own random input, and the share of bad draws that the error bound speaks of.
const DRAWING_TRIALS: u64 = 200;
const BAD_DRAWS: f64 = 0.05;
/// The field of a trial grows until one trial errs with a chance of at most 2 to this power.
const TRIAL_ERROR_LOG2: f64 = -20.0;
const FIRST_TRIAL_BITS: u64 = 60;
/// A larger characteristic is not proved prime, since that would take minutes.
const MAX_PROVED_PRIME_BITS: u64 = 1024;

#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Options {
    pub seed: u64,
}

pub(crate) struct Program {
    module: Module,
    characteristic_is_prime: OnceLock<bool>,
}

impl Program {
    /// Loads the file at `path`, whose text is given. `read` gives the files that it uses.
    pub fn load(path: &Path, text: &str, read: &mut Reader) -> Result<Program, Box<LoadError>> {
        Ok(Program { module: Module::load(path, text, read)?, characteristic_is_prime: OnceLock::new() })
    }

    pub fn sources(&self) -> &Sources {
        &self.module.sources
    }

    pub fn statements(&self) -> impl ExactSizeIterator<Item = &Claim> {
        self.module.statements.iter().map(|statement| &statement.claim)
    }

    /// The verdict on a statement, or the fault in the file that evaluating it revealed.
    pub fn decide(&self, index: usize, options: &Options) -> Result<Outcome, Diagnostic> {
        let statement = &self.module.statements[index];
        if statement.claim.kind == ClaimKind::Test {
            return self.test(statement, options.seed);
        }
        let first = self.run(statement, Mode::Exact, options.seed, 0);
        if first.holds() && first.record.drew {
            let failed = (1..DRAWING_TRIALS)
                .map(|number| self.run(statement, Mode::Exact, options.seed, number))
                .find(|run| !run.holds());
            let reason = format!("it held for {DRAWING_TRIALS} random draws, which is no proof; write `test` for that");
            return failed.map_or_else(|| Ok(Outcome::undecided(reason)), |run| run.outcome(self.sources()));
        }
        if first.record.exhausted.is_some() {
            // What is too large to expand may still be refuted in a larger field, by a run that trusts no zero.
            let (_, trial) = self.first_trial(statement, options.seed);
            if trial.record.risk == 0.0 && matches!(trial.result, Ok(Truth::Fails(_))) {
                return trial.outcome(self.sources());
            }
        }
        let mut outcome = first.outcome(self.sources())?;
        let p = self.module.ground.characteristic();
        if matches!(outcome.verdict, Verdict::Proved(_)) && !self.module.ground.is_integers() {
            if p.bits() > MAX_PROVED_PRIME_BITS {
                outcome.theorems.push("the characteristic is prime (it passed the Baillie-PSW test)".into());
            } else if !self.characteristic_is_prime.get_or_init(|| p.is_prime()) {
                return Ok(Outcome::undecided("the characteristic passes the Baillie-PSW test, but is not prime"));
            }
        }
        Ok(outcome)
    }

    /// The text of a certificate for the verdict on a statement.
    pub fn certify(&self, index: usize, options: &Options) -> Result<String, Uncertified> {
        let (module, statement) = (&self.module, &self.module.statements[index]);
        if statement.claim.kind == ClaimKind::Test {
            return Err(Uncertified::new("a `test` is no proof"));
        }
        let span = statement.claim.span;
        let file = Path::new(module.sources.name(span.file)).file_name().unwrap_or_default().to_string_lossy();
        let origin = format!("From {file}, line {}:", module.sources.line(span));
        let source = module.source_of(statement).into_iter().map(|lines| format!("  {}", lines.replace('\n', "\n  ")));
        let preamble =
            Preamble { title: statement.claim.title.clone(), comments: [origin].into_iter().chain(source).collect() };
        certify(module.ground, options.seed, preamble, |session| Evaluator::new(module, session).decide(statement))
    }

    /// The exceptional inputs of the formulas in a statement. Trials are enough to find out which those are.
    pub fn explain(&self, index: usize, options: &Options) -> Explanation {
        let explain = |session| Evaluator::new(&self.module, session).explain(&self.module.statements[index]);
        Run::of(self.module.ground, Mode::Trial { bits: FIRST_TRIAL_BITS }, options.seed, 0, explain)
            .explanation(self.sources())
    }

    fn run(&self, statement: &Statement, mode: Mode, seed: u64, number: u64) -> Run {
        Run::of(self.module.ground, mode, seed, number, |session| {
            Evaluator::new(&self.module, session).decide(statement)
        })
    }

    /// A trial in a field large enough for the statement's degree, if there is one, and the size of that field in bits.
    fn first_trial(&self, statement: &Statement, seed: u64) -> (u64, Run) {
        let run = self.run(statement, Mode::Trial { bits: FIRST_TRIAL_BITS }, seed, 0);
        let risk_log2 = run.record.risk.log2();
        if !run.holds() || risk_log2 <= TRIAL_ERROR_LOG2 || risk_log2 == f64::INFINITY {
            return (FIRST_TRIAL_BITS, run);
        }
        let bits = FIRST_TRIAL_BITS + (risk_log2 - 2.0 * TRIAL_ERROR_LOG2) as u64;
        (bits, self.run(statement, Mode::Trial { bits }, seed, 0))
    }

    fn test(&self, statement: &Statement, seed: u64) -> Result<Outcome, Diagnostic> {
        let (bits, mut run) = self.first_trial(statement, seed);
        if run.holds() && !run.record.risk.is_finite() {
            return Ok(Outcome::undecided(
                "the degree may pass 2^1000, so random trials bound nothing; give the parameters values",
            ));
        }
        let (drew, mut risk) = (run.record.drew, run.record.risk);
        let trials = match (drew, risk > 0.0) {
            (true, _) => DRAWING_TRIALS,
            (false, true) => IDENTITY_TRIALS,
            (false, false) => 1,
        };
        let mut theorems = run.record.theorems.clone();
        let mut tally = Tally::default();
        tally.add(&run.record.tallied);
        for number in 1..trials {
            if !run.holds() {
                break;
            }
            run = self.run(statement, Mode::Trial { bits }, seed, number);
            risk = risk.max(run.record.risk);
            tally.add(&run.record.tallied);
            theorems.extend(run.record.theorems.iter().cloned());
        }
        if !run.holds() {
            return run.outcome(self.sources());
        }
        run.record.theorems = theorems;
        run.record.notes.extend(tally.note());
        if drew {
            run.record.notes.push(format!(
                "the error bound is for a statement that fails on at least {:.0}% of the draws",
                100.0 * BAD_DRAWS
            ));
            risk += 1.0 - BAD_DRAWS;
        }
        let error_log2 = (risk > 0.0).then(|| (risk.min(1.0).log2() * trials as f64).ceil() as i64);
        Ok(run.with_verdict(Verdict::Tested(Trials { seed, trials, error_log2 }), self.sources()))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub(crate) enum Evaluation {
    /// The value as PARI/GP and the claim language both read it, and the theorems that it takes on trust.
    Value {
        text: String,
        theorems: Vec<String>,
    },
    Undecided {
        reason: String,
    },
}

/// Evaluates an expression over Q, with its unknown names as indeterminates. An undefined one is an error.
pub(crate) fn evaluate(text: &str, options: &Options, digits: u32) -> Result<Evaluation, Box<LoadError>> {
    let module = Module::expression("<expression>", text, Ground::integers())?;
    let (evaluator, statement) = (module.evaluator(Settings::exact(options.seed)), &module.statements[0]);
    let diagnostic = match evaluator.read(statement, |operand| operand.printed(digits)) {
        Ok(text) => {
            return Ok(Evaluation::Value {
                text,
                theorems: evaluator.session.record().theorems.iter().cloned().collect(),
            });
        }
        Err(Stop::Undecided(reason)) => return Ok(Evaluation::Undecided { reason }),
        Err(Stop::Input(diagnostic)) => *diagnostic,
        Err(Stop::Undefined(failure)) => Diagnostic::error(
            failure.span.unwrap_or(statement.claim.span),
            format!("the value is undefined: {}", failure.reason),
        ),
    };
    Err(Box::new(LoadError { sources: module.sources.clone(), diagnostic }))
}
