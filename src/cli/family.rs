//! `ellproof family`: from an equation with parameters to its model, fibres and points.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::workers::{Batch, Limits, MemoryOption, Pool, Timeout};
use super::{Error, Status, output};
use crate::report::document::Markup;
use crate::report::family;
use crate::studies::family::{Family, InputError, Request, Study};
use crate::text::{atomic::write_file, escape};

const EXAMPLES: &str = "\
Examples:
  ellproof family 'x*y^2 + (x^2 + k*x + 1)*y + x^2 + x'
  ellproof family 'x^2 + y^2 = 1 + d*x^2*y^2' --point 0,1 --emit edwards.ell
  ellproof family 'y^2 = x^4 + k*x + 1' --set k=3 --plot quartic.svg
  ellproof family 'a*x*(y^2 + y + 1) = b*y*(x^2 + x + 1)' --field 'GF(2)' --format latex
  ellproof family '3*x^2 + 5*y^2 = 7'";

#[derive(Clone, Copy, clap::ValueEnum, Serialize, Deserialize)]
enum Format {
    Text,
    Json,
    Markdown,
    Latex,
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// `L = R`, or an expression that is to vanish, in x and y; all other names are parameters
    #[arg(allow_hyphen_values = true)]
    equation: String,
    /// The point to send to O, affine or as X:Y:Z [default: look for one]
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true)]
    point: Option<String>,
    /// A further point to study and to draw; may be repeated
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true)]
    mark: Vec<String>,
    /// Give a parameter a value, or a formula in other parameters; may be repeated
    #[arg(long, value_name = "NAME=VALUE", value_delimiter = ',')]
    set: Vec<String>,
    /// The prime field, Q or GF(p) [default: Q]
    #[arg(long)]
    field: Option<String>,
    /// The names of the coordinates, when they are not x and y
    #[arg(long, value_name = "U,V", value_parser = parse_coordinates)]
    coordinates: Option<[String; 2]>,
    /// How to print the report; `json` is one object on one line
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    /// Write the findings as claims that `ellproof verify` passes
    #[arg(long, value_name = "FILE.ell")]
    emit: Option<PathBuf>,
    /// Draw the real locus, the model with its chord and tangent, and the Newton polygon
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// The time that it may take, or `none`
    #[arg(long, value_name = "SECONDS", default_value = "300")]
    timeout: Timeout,
    #[command(flatten)]
    memory: MemoryOption,
}

fn parse_coordinates(text: &str) -> Result<[String; 2], String> {
    let names: Vec<String> = text.split(',').map(|name| name.trim().into()).collect();
    names.try_into().map_err(|_| "expected two names with a comma between them".into())
}

/// The study, which runs in a worker so that it can be stopped at a limit.
#[derive(Serialize, Deserialize)]
pub(super) struct Job {
    request: Request,
    format: Format,
    wants_picture: bool,
    colour: bool,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Answer {
    Studied { report: String, claims: String, picture: Option<Result<String, String>>, is_decided: bool },
    Diagnostic(String),
    Refused(String),
}

impl Batch for Job {
    const KIND: &'static str = "family";
    type Answer = Answer;

    fn prepare(self) -> impl FnMut(usize) -> Answer {
        move |_| match Family::read(&self.request) {
            Ok(family) => self.answer(&Study::new(family)),
            Err(InputError::Placed(error)) => Answer::Diagnostic(error.sources.render(&error.diagnostic, self.colour)),
            Err(InputError::Plain(message)) => Answer::Refused(escape::terminal(&message)),
        }
    }
}

impl Job {
    fn answer(&self, study: &Study) -> Answer {
        let findings = &study.findings;
        let report = match self.format {
            Format::Json => format!("{}\n", serde_json::json!(findings)),
            Format::Text => family::written(findings, Markup::Text),
            Format::Markdown => family::written(findings, Markup::Markdown),
            Format::Latex => family::written(findings, Markup::Latex),
        };
        let picture = self.wants_picture.then(|| family::picture(study).map_err(|error| error.to_string()));
        Answer::Studied { report, claims: family::claims(findings), picture, is_decided: findings.undecided.is_empty() }
    }
}

pub(super) fn run(arguments: Arguments) -> Result<Status, Error> {
    let Arguments {
        equation,
        point: origin,
        mark: marked,
        set: settings,
        field,
        coordinates,
        format,
        emit,
        plot,
        timeout,
        memory,
    } = arguments;
    let request = Request { equation, field, coordinates, settings, origin, marked };
    let job = Job { request, format, wants_picture: plot.is_some(), colour: output::messages_in_colour() };
    match (Pool { cores: 1, limits: Limits { timeout, memory: memory.memory } }).run_one(job)? {
        Ok(Answer::Studied { report, claims, picture, is_decided }) => {
            // The files come first, so that a reader who closes the pipe early does not lose them.
            let emitted = emit.map(|path| write_file(&path, &claims)).transpose();
            let plotted = plot
                .zip(picture)
                .map(|(path, picture)| Ok::<_, Error>(write_file(&path, &picture.map_err(Error::new)?)?));
            output::text(&report)?;
            emitted?;
            plotted.transpose()?;
            Ok(if is_decided { Status::Passed } else { Status::Undecided })
        }
        Ok(Answer::Diagnostic(rendered)) => Err(Error::Rendered(rendered)),
        Ok(Answer::Refused(message)) => Err(Error::new(message)),
        Err(stop) => {
            output::message(format_args!("undecided: {stop}"));
            Ok(Status::Undecided)
        }
    }
}
