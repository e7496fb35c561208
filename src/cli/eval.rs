//! `ellproof eval`.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::options::{DigitsOption, Format, FormatOption, JobsOption, SeedOption};
use super::workers::{Batch, Limits, MemoryOption, Pool, Timeout};
use super::{Error, Status, output};
use crate::prover::{self, Evaluation, Options};
use crate::text::read_file;

const EXAMPLES: &str = "\
Examples:
  ellproof eval 'factor(x^6 - 1)'
  ellproof eval 'divpol(weierstrass(a, b), 3, x)'
  ellproof eval 'multiple(weierstrass(0, -2), 2, (3, 5))'
  ellproof eval 'height([-25, 0], (-4, 6))' --digits 50";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// An expression over Q, or `-` to read it from standard input; unknown names are indeterminates
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    expression: String,
    #[command(flatten)]
    format: FormatOption,
    #[command(flatten)]
    digits: DigitsOption,
    /// The time that it may take, or `none`
    #[arg(long, value_name = "SECONDS", default_value = "900")]
    timeout: Timeout,
    #[command(flatten)]
    memory: MemoryOption,
    #[command(flatten)]
    jobs: JobsOption,
    #[command(flatten)]
    seed: SeedOption,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Expression {
    text: String,
    options: Options,
    digits: u32,
    colour: bool,
}

impl Batch for Expression {
    const KIND: &'static str = "evaluate";
    /// The error is a rendered diagnostic.
    type Answer = Result<Evaluation, String>;

    fn prepare(self) -> impl FnMut(usize) -> Self::Answer {
        move |_| {
            prover::evaluate(&self.text, &self.options, self.digits)
                .map_err(|error| error.sources.render(&error.diagnostic, self.colour))
        }
    }
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Error> {
    let text = match arguments.expression.as_str() {
        "-" => read_file(Path::new("-"))?,
        // An expression may open with a minus sign, so a misspelt option arrives here.
        text if text.strip_prefix("--").is_some_and(|name| name.starts_with(char::is_alphabetic)) => {
            return Err(Error::new(format!("there is no option `{text}`; `ellproof eval --help` lists them")));
        }
        text => text.to_owned(),
    };
    let options = Options { seed: arguments.seed.seed };
    let limits = Limits { timeout: arguments.timeout, memory: arguments.memory.memory };
    let answer = Pool { cores: arguments.jobs.count(), limits }
        .run_one(Expression { text, options, digits: arguments.digits.digits, colour: output::messages_in_colour() })?
        .unwrap_or_else(|stop| Ok(Evaluation::Undecided { reason: stop.to_string() }));

    match (answer.map_err(Error::Rendered)?, arguments.format.format) {
        (Evaluation::Value { text, theorems }, Format::Text) => {
            output::text(&(text + "\n"))?;
            theorems.iter().for_each(|theorem| output::message(format_args!("relies on: {theorem}")));
        }
        (Evaluation::Value { text, theorems }, Format::Json) => {
            output::json(&json!({ "value": text, "theorems": theorems }))?
        }
        (Evaluation::Undecided { reason }, format) => {
            output::message(format_args!("undecided: {reason}"));
            if format == Format::Json {
                output::json(&json!({ "value": null, "reason": reason }))?;
            }
            return Ok(Status::Undecided);
        }
    }
    Ok(Status::Passed)
}
