//! `ellproof curve`.

mod batch;
mod pipeline;

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser};

use super::options::{DigitsOption, EffortOption, JobsOption};
use super::shard::ShardOption;
use super::{Error, Status, output};
use crate::arithmetic::torsion::Method;
use crate::report::curve::{Record, csv_header};
use crate::report::plot;
use crate::studies::curve::{Entry, FIELDS, Field, Settings, Shown, Study, goal, input};
use crate::text::atomic::write_file;

const EXAMPLES: &str = "\
Examples:
  ellproof curve \"[0,-1,1,-10,-20]\"
  ellproof curve \"y^2 = x^3 - 43*x + 166\" --only torsion,torsion_points --method nagell-lutz
  ellproof curve \"[-25,0]\" --only rank,height --point -4,6 --digits 50 --explain
  ellproof curve --batch curves.csv --only conductor,torsion --format csv";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// [a1,a2,a3,a4,a6], [a,b] for y^2 = x^3 + a*x + b, or an equation in x and y
    #[arg(required_unless_present = "batch", conflicts_with_all = ["batch", "shard"], allow_hyphen_values = true)]
    curve: Option<String>,
    /// The rest of a curve that was typed without quotes
    #[arg(hide = true, allow_negative_numbers = true)]
    more: Vec<String>,
    /// Report on each line of a file, or of standard input for `-`
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "-")]
    batch: Option<PathBuf>,
    /// The fields to report, between commas
    #[arg(long, value_name = "FIELDS", value_delimiter = ',', value_parser = field_names())]
    only: Vec<String>,
    /// How to find the torsion
    #[arg(long, value_enum, default_value = "l-adic")]
    method: MethodName,
    /// A point of the curve, for its height and for the rank; X alone will do. Repeat it for more
    #[arg(long, alias = "points", value_name = "X,Y", allow_hyphen_values = true, conflicts_with = "batch")]
    point: Vec<String>,
    /// Show the descent: each quartic, with its point or the prime where it has none
    #[arg(long)]
    explain: bool,
    /// Draw the real locus with the chord and tangent at the points, and the Newton polygon
    #[arg(long, value_name = "FILE.svg", conflicts_with = "batch")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    digits: DigitsOption,
    #[command(flatten)]
    effort: EffortOption,
    /// How to print the results; `json` is one object a line
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    jobs: JobsOption,
    #[command(flatten)]
    shard: ShardOption,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    Csv,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MethodName {
    /// Lift points from one prime, behind a bound from point counts: the fastest, and it never factors
    #[value(aliases = ["ladic", "burhanuddin-huang"])]
    LAdic,
    /// Find the rational roots of division polynomials, behind the same bound
    #[value(aliases = ["divpol", "division-polynomials"])]
    Division,
    /// Try each y whose square divides the discriminant, which must be factored
    #[value(alias = "lutz-nagell")]
    NagellLutz,
}

fn field_names() -> PossibleValuesParser {
    let fields = FIELDS.iter().map(|field| PossibleValue::new(field.name).help(field.meaning));
    let others = [("ainvs", "The coefficients, which are always reported"), ("all", "Every field")];
    PossibleValuesParser::new(fields.chain(others.map(|(name, help)| PossibleValue::new(name).help(help))))
}

/// What to find out about each curve, and how to print it.
struct Request {
    fields: Vec<&'static Field>,
    settings: Settings,
    format: Format,
}

impl Request {
    fn new(arguments: &Arguments) -> Request {
        let least = if arguments.batch.is_some() { Shown::Always } else { Shown::ForOneCurve };
        let mut fields: Vec<&Field> = FIELDS.iter().filter(|f| arguments.only.is_empty() && f.shown >= least).collect();
        let mut names: Vec<&str> = arguments.only.iter().map(String::as_str).collect();
        // A reader who asks for the rank is told what it rests on.
        let is_for_reader = arguments.batch.is_none() && arguments.format == Format::Text;
        let has_rank = names.iter().any(|name| ["rank", "rank_bounds"].contains(name));
        names.extend((has_rank && (is_for_reader || arguments.explain)).then_some("rank_reasons"));
        names.extend(arguments.explain.then_some("descent"));
        for name in names {
            for field in FIELDS.iter().filter(|field| name == "all" || name == field.name) {
                if !fields.iter().any(|chosen| chosen.name == field.name) {
                    fields.push(field);
                }
            }
        }
        let method = match arguments.method {
            MethodName::LAdic => Method::LAdic,
            MethodName::Division => Method::DivisionPolynomials,
            MethodName::NagellLutz => Method::NagellLutz,
        };
        let goal = goal(&fields, !arguments.point.is_empty());
        let settings = Settings { method, effort: arguments.effort.effort(), digits: arguments.digits.digits, goal };
        Request { fields, settings, format: arguments.format }
    }

    fn entries(&self, study: &Study) -> Vec<Entry> {
        self.fields.iter().map(|field| study.entry(field)).collect()
    }
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Error> {
    let request = Request::new(arguments);
    if let Some(path) = &arguments.batch {
        return batch::run(path, request, &arguments.jobs, &arguments.shard);
    }
    let words: Vec<&str> = arguments.curve.iter().chain(&arguments.more).map(String::as_str).collect();
    let row = input::read(&words.join(" "));
    let given = row.curve.map_err(Error::new)?;
    let points = arguments.point.iter().map(|text| given.read_points(text)).collect::<Result<Vec<_>, _>>();
    let study = Study::new(given, &request.settings).with_points(points.map_err(Error::new)?.concat());
    // A CSV file keeps its columns whatever the curve.
    let shows_all = !arguments.only.is_empty() || request.format == Format::Csv;
    let fields = request.fields.iter().filter(|field| shows_all || study.is_worth_showing(field));
    let entries: Vec<Entry> = fields.map(|field| study.entry(field)).collect();
    let record = Record { label: row.label.as_deref(), study: &study, entries: &entries };
    let draw = |path: &PathBuf| Ok::<_, Error>(write_file(path, &plot::of_curve(&study).map_err(Error::new)?)?);
    let plotted = arguments.plot.as_ref().map(draw).transpose();
    match request.format {
        Format::Text => output::text(&record.text())?,
        Format::Json => output::json(&record)?,
        Format::Csv => output::text(&(csv_header(&request.fields) + &record.csv_row()))?,
    }
    plotted?;
    Ok(status(&record))
}

fn status(record: &Record) -> Status {
    if record.is_decided() { Status::Passed } else { Status::Undecided }
}
