//! Checking claim files and evaluating expressions.

use std::fmt;
use std::path::Path;

use crate::eval::DEFAULT_DIGITS;
use crate::eval::LoadError;
use crate::prover::{self, Evaluation, Options, Program};
use crate::report::verdicts::{Entry, Finding, Heading, Tally, text};
use crate::stack;
use crate::text::read_file;

/// Decides every statement of a claim file, with seed 0.
///
/// The work is done in this process, so the command's limits of time and memory do not apply.
///
/// ```no_run
/// let report = ellproof::verify_file("verify/ladder.ell")?;
/// assert!(report.passed(), "{report}");
/// # Ok::<(), ellproof::ClaimError>(())
/// ```
pub fn verify_file(path: impl AsRef<Path>) -> Result<Report, ClaimError> {
    Verifier::default().file(path)
}

/// As [`verify_file`], for text. A `use` in it is relative to the current folder.
///
/// ```
/// let report = ellproof::verify_text(r#"
/// curve Circle(x, y): x^2 + y^2 = 1
/// claim "doubling the angle": for (x, y) in Circle: (x^2 - y^2, 2*x*y) in Circle
/// "#)?;
/// assert!(report.passed(), "{report}");
/// # Ok::<(), ellproof::ClaimError>(())
/// ```
pub fn verify_text(source: &str) -> Result<Report, ClaimError> {
    Verifier::default().text(source)
}

/// The value of an expression over Q, as `ellproof eval` prints it. Unknown names are indeterminates.
///
/// ```
/// assert_eq!(ellproof::evaluate("j(weierstrass(a, 0))")?, "1728");
/// # Ok::<(), ellproof::ClaimError>(())
/// ```
pub fn evaluate(expression: &str) -> Result<String, ClaimError> {
    on_large_stack(|| {
        match prover::evaluate(expression, &Options::default(), DEFAULT_DIGITS).map_err(|error| wrong(&error))? {
            Evaluation::Value { text, .. } => Ok(text),
            Evaluation::Undecided { reason } => Err(ClaimError::Undecided(reason)),
        }
    })
}

/// Checks claims with options other than the defaults.
#[derive(Clone, Debug, Default)]
pub struct Verifier {
    options: Options,
}

impl Verifier {
    /// Sets the seed of witnesses and trials.
    #[must_use]
    pub fn seed(mut self, seed: u64) -> Verifier {
        self.options.seed = seed;
        self
    }

    /// See [`verify_file`].
    pub fn file(&self, path: impl AsRef<Path>) -> Result<Report, ClaimError> {
        let text = read_file(path.as_ref()).map_err(|error| ClaimError::Input(error.to_string()))?;
        self.check(path.as_ref(), &text)
    }

    /// See [`verify_text`].
    pub fn text(&self, source: &str) -> Result<Report, ClaimError> {
        self.check(Path::new("<text>"), &source.replace("\r\n", "\n"))
    }

    fn check(&self, path: &Path, source: &str) -> Result<Report, ClaimError> {
        on_large_stack(|| {
            let mut read = |path: &Path| read_file(path).map_err(|error| error.to_string());
            let program = Program::load(path, source, &mut read).map_err(|error| wrong(&error))?;
            let (mut statements, mut tally, mut printed) = (Vec::new(), Tally::default(), String::new());
            for (index, claim) in program.statements().enumerate() {
                let outcome = program
                    .decide(index, &self.options)
                    .map_err(|diagnostic| ClaimError::Input(program.sources().render(&diagnostic, false)))?;
                let line = program.sources().line(claim.span);
                let heading = Heading { file: path.display().to_string(), line, name: claim.title.clone() };
                let finding = Finding::new(heading, claim.kind, outcome);
                statements.push(Statement::of(&finding));
                printed += &text::finding(&finding, true, str::to_owned);
                tally.add(&Entry::from(finding));
            }
            if statements.is_empty() {
                return Err(ClaimError::Input(format!("nothing to check: {} has no statement", path.display())));
            }
            Ok(Report { statements, printed: format!("{}\n{printed}\n{}", path.display(), text::summary(&tally)) })
        })
    }
}

fn on_large_stack<T: Send>(work: impl FnOnce() -> Result<T, ClaimError> + Send) -> Result<T, ClaimError> {
    stack::run(work).unwrap_or_else(|error| Err(ClaimError::Undecided(format!("cannot start a thread: {error}"))))
}

fn wrong(error: &LoadError) -> ClaimError {
    ClaimError::Input(error.sources.render(&error.diagnostic, false))
}

/// Why there is no report, or no value.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ClaimError {
    /// The input is wrong or cannot be read. The message points at the place.
    #[error("{0}")]
    Input(String),
    /// A limit was reached, for this reason.
    #[error("undecided: {0}")]
    Undecided(String),
}

/// A failed `unwrap` prints this, and a message that points at a line needs its line breaks.
impl fmt::Debug for ClaimError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The verdicts on a file. It prints as `ellproof verify` would print them.
#[derive(Clone, Debug)]
pub struct Report {
    statements: Vec<Statement>,
    printed: String,
}

impl Report {
    /// Whether every statement got the verdict that it asks for. An undecided one never does.
    pub fn passed(&self) -> bool {
        self.statements.iter().all(|statement| statement.passed)
    }

    /// In file order. There is at least one.
    pub fn statements(&self) -> &[Statement] {
        &self.statements
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.printed)
    }
}

/// A `claim`, `refute` or `test`, with its verdict.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statement {
    pub name: String,
    pub line: usize,
    pub verdict: Verdict,
    /// Whether that is the verdict that the statement asks for.
    pub passed: bool,
    /// The theorems that the verdict takes on trust.
    pub theorems: Vec<String>,
}

/// Values and polynomials in a verdict are written in the claim language.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// True wherever the listed quantities do not vanish, outside the listed characteristics.
    #[non_exhaustive]
    Proved { nonzero: Vec<String>, excluded_characteristics: Vec<String> },
    /// False over `field` when each name has its value. A comparison shows its left and its right side.
    #[non_exhaustive]
    Refuted { reason: String, field: String, values: Vec<(String, String)>, sides: Option<[String; 2]> },
    /// A false statement would survive with a chance of at most 2^`error_log2`; `None` if every step was exact.
    #[non_exhaustive]
    Tested { seed: u64, trials: u64, error_log2: Option<i64> },
    #[non_exhaustive]
    Undecided { reason: String },
}

impl Statement {
    fn of(Finding { heading, kind, outcome, .. }: &Finding) -> Statement {
        let verdict = match outcome.verdict.clone() {
            prover::Verdict::Proved(prover::Proof { nonzero, excluded_characteristics, .. }) => {
                Verdict::Proved { nonzero, excluded_characteristics }
            }
            prover::Verdict::Refuted(prover::Witness { reason, field, values, sides, .. }) => Verdict::Refuted {
                reason,
                field,
                values: values.into_iter().map(|given| (given.name, given.value)).collect(),
                sides: sides.map(|sides| [sides.left, sides.right]),
            },
            prover::Verdict::Tested(prover::Trials { seed, trials, error_log2 }) => {
                Verdict::Tested { seed, trials, error_log2 }
            }
            prover::Verdict::Undecided { reason } => Verdict::Undecided { reason },
        };
        let (name, line, passed) = (heading.name.clone(), heading.line, outcome.verdict.passes(*kind));
        Statement { name, line, verdict, passed, theorems: outcome.theorems.clone() }
    }
}
