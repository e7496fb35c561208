//! `ellproof congruent`.

use serde::Serialize;

use super::options::{EffortOption, Format, FormatOption};
use super::{Error, Status, output};
use crate::algebra::{Rational, Ring};
use crate::arithmetic::congruent::{Congruence, Triangle};
use crate::arithmetic::rank::Goal;
use crate::curves::weierstrass::Weierstrass;
use crate::report::curve::equation;
use crate::studies::curve::{Datum, explain, input};

const EXAMPLES: &str = "\
Examples:
  ellproof congruent 157
  ellproof congruent 17 --explain
  ellproof congruent 1..100 --format json

Exit status: 0 every number is settled, one way or the other; 2 the input is wrong; 3 some number is undecided.";

const MAX_BITS: u64 = 4000;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The area: a positive integer or fraction, or a range A..B
    #[arg(allow_hyphen_values = true)]
    n: String,
    /// Show the descent on y^2 = x^3 - N^2*x
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    effort: EffortOption,
    #[command(flatten)]
    format: FormatOption,
}

#[derive(Serialize)]
struct Record {
    n: Datum,
    /// `null` when it is undecided.
    congruent: Option<bool>,
    /// The legs and the hypotenuse.
    triangle: Option<Datum>,
    rank_bounds: [usize; 2],
    rank_reasons: Datum,
    theorems: Vec<&'static str>,
    conjectures: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    descent: Option<Datum>,
}

fn read_area(text: &str) -> Result<Rational, Error> {
    let n = input::read_number(text.trim()).map_err(Error::new)?;
    if n.sign() <= 0 {
        return Err(Error::new(format!("an area is positive, and {n} is not")));
    }
    if n.bits() > MAX_BITS {
        return Err(Error::new(format!("the number has {} bits, and the limit is {MAX_BITS}", n.bits())));
    }
    Ok(n)
}

/// The first and the last number.
fn read_range(text: &str) -> Result<[Rational; 2], Error> {
    let Some((first, last)) = text.split_once("..") else { return read_area(text).map(|n| [n.clone(), n]) };
    let ends = [read_area(first)?, read_area(last)?];
    if ends[0] > ends[1] || ends.iter().any(|end| end.to_integer().is_none()) {
        return Err(Error::new("a range goes from an integer to one that is at least as large"));
    }
    Ok(ends)
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Error> {
    let [mut n, last] = read_range(&arguments.n)?;
    let (goal, mut status) = (Goal { descent: arguments.explain, ..Goal::POINTS }, Status::Passed);
    while n <= last {
        let found = Congruence::new(&n, arguments.effort.effort(), goal);
        match arguments.format.format {
            Format::Text => output::text(&text(&found, arguments.explain))?,
            Format::Json => output::json(&record(&found, arguments.explain))?,
        }
        if found.is_congruent().is_none() {
            status = Status::Undecided;
        }
        n += Rational::from(1);
    }
    Ok(status)
}

fn record(found: &Congruence, explain: bool) -> Record {
    let sides =
        |Triangle { legs: [a, b], hypotenuse }| Datum::list([a, b, hypotenuse], |side| Datum::Text(side.to_string()));
    Record {
        n: Datum::Number(found.n.clone()),
        congruent: found.is_congruent(),
        triangle: found.triangle().map(sides),
        rank_bounds: [found.rank.lower(), found.rank.upper().value],
        rank_reasons: Datum::list(&explain::reasons(&found.rank), explain::Reason::datum),
        theorems: found.theorems(),
        conjectures: explain::conjectures(&found.rank),
        descent: explain.then(|| explain::descents(&found.rank)),
    }
}

fn text(found: &Congruence, explain: bool) -> String {
    let (n, rank) = (&found.n, &found.rank);
    let curve = equation(&Weierstrass::short(-n.square(), Rational::from(0)));
    let [lower, upper] = explain::reasons(rank).map(|reason| format!("the rank of {curve} is {}", reason.line()));
    let (heading, mut details) = match (found.triangle(), found.is_congruent()) {
        (Some(Triangle { legs: [a, b], hypotenuse }), _) => (
            format!("{n} is congruent: it is the area of the right triangle with sides"),
            vec![format!("a = {a}"), format!("b = {b}"), format!("c = {hypotenuse}")],
        ),
        (_, Some(true)) => {
            (format!("{n} is congruent, but its triangles are too large to find with this --effort"), vec![lower])
        }
        (_, Some(false)) => (format!("{n} is not congruent"), vec![upper]),
        (_, None) => (format!("{n} is undecided"), [vec![lower, upper], explain::conjectures(rank)].concat()),
    };
    if explain {
        details.extend(explain::descent_lines(rank));
    }
    details.iter().fold(heading + "\n", |text, line| text + "  " + line + "\n")
}
