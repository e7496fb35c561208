//! `ellproof factor`.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::options::{Format, FormatOption, JobsOption, SeedOption};
use super::output::{self, Tone};
use super::progress::Progress;
use super::{Error, Status};
use crate::algebra::{Factorization, Ground, Integer, Ring};
use crate::arithmetic::factoring::{
    Attempt, Bounds, Event, Explanation, Factoring, Group, LEAST_SIGMA, MAX_BITS, Method, Nature, Plan, Search, Split,
    Stage,
};
use crate::eval::{Module, Settings, Stop};
use crate::syntax::{Diagnostic, Sources};

const EXAMPLES: &str = "\
Examples:
  ellproof factor 2^67-1
  ellproof factor 2^128+1 --method ecm --explain
  ellproof factor 2^1277-1 --b1 1e6 --curves 100 --timeout 3600

Exit status: 0 every factor is proved prime, 2 the input is wrong, 3 some part is left.";

const MAX_B1: u64 = 100_000_000_000;
const MAX_B2: u64 = 100_000_000_000_000_000;

/// A factor found later than this is reported at once, so that an interrupted run does not lose it.
const REPORT_AFTER: Duration = Duration::from_secs(2);

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum MethodName {
    /// Lenstra's elliptic curve method
    Ecm,
    /// Pollard's p - 1
    #[value(name = "p-1")]
    PMinusOne,
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// A nonzero integer, or a constant expression such as 2^67-1
    #[arg(allow_negative_numbers = true)]
    n: String,
    /// Use this method alone [default: trial division, then both]
    #[arg(long, value_enum)]
    method: Option<MethodName>,
    /// Show the curve or base, the bounds and the smooth group order behind each factor
    #[arg(long)]
    explain: bool,
    /// Stop after this long, and report what is left
    #[arg(long, value_name = "SECONDS", default_value = "300", value_parser = parse_seconds)]
    timeout: Duration,
    /// The bound of the first stage, such as 50000 or 11e6 [default: growing]
    #[arg(long, value_name = "N", value_parser = |text: &str| parse_count(text, 2, MAX_B1))]
    b1: Option<u64>,
    /// The bound of the second stage; 0 for none [default: about B1^1.5]
    #[arg(long, value_name = "N", requires = "b1", value_parser = |text: &str| parse_count(text, 0, MAX_B2))]
    b2: Option<u64>,
    /// Try at most this many curves
    #[arg(long, value_name = "N", value_parser = |text: &str| parse_count(text, 1, MAX_B2))]
    curves: Option<u64>,
    /// Use Suyama's curves with parameters N, N + 1, ... in place of random ones
    #[arg(long, value_name = "N", value_parser = |text: &str| parse_count(text, LEAST_SIGMA, u64::MAX))]
    sigma: Option<u64>,
    #[command(flatten)]
    seed: SeedOption,
    #[command(flatten)]
    jobs: JobsOption,
    #[command(flatten)]
    format: FormatOption,
}

fn parse_seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.filter(|seconds| !seconds.is_zero()).ok_or_else(|| "expected a positive number of seconds".into())
}

/// Reads 50000, 5e4 or 2.5e5.
fn parse_count(text: &str, least: u64, most: u64) -> Result<u64, String> {
    let is_whole = |x: &f64| x.fract() == 0.0 && (0.0..u64::MAX as f64).contains(x);
    let count = text.parse().ok().or_else(|| text.parse().ok().filter(is_whole).map(|x| x as u64));
    count
        .filter(|count| (least..=most).contains(count))
        .ok_or(format!("expected a whole number from {least} to {most}"))
}

impl Arguments {
    fn plan(&self) -> Result<Plan, Error> {
        if self.method == Some(MethodName::PMinusOne) && (self.curves.is_some() || self.sigma.is_some()) {
            return Err(Error::new("`--curves` and `--sigma` choose curves, and `--method p-1` uses none"));
        }
        Ok(Plan {
            method: self.method.map(|name| if name == MethodName::Ecm { Method::Ecm } else { Method::PMinusOne }),
            bounds: self.b1.map(|b1| self.b2.map_or(Bounds::from_b1(b1), |b2| Bounds { b1, b2 })),
            curves: self.curves,
            sigma: self.sigma,
            seed: self.seed.seed,
        })
    }
}

fn read_number(text: &str, seed: u64) -> Result<Integer, Error> {
    let rendered =
        |sources: &Sources, fault: &Diagnostic| Error::Rendered(sources.render(fault, output::messages_in_colour()));
    let module = Module::expression("<number>", text, Ground::integers());
    let module = module.map_err(|error| rendered(&error.sources, &error.diagnostic))?;
    let value = module.evaluator(Settings::exact(seed)).read(&module.statements[0], |operand| operand.integer());
    let n = value.map_err(|stop| match stop {
        Stop::Input(fault) => rendered(&module.sources, &fault),
        Stop::Undefined(failure) => Error::new(format!("the number is undefined: {}", failure.reason)),
        Stop::Undecided(reason) => Error::new(reason),
    })?;
    if n.is_zero() {
        return Err(Error::new("0 has no factorisation"));
    }
    if n.bits() > MAX_BITS {
        return Err(Error::new(format!("the number has {} bits, and the limit is {MAX_BITS}", n.bits())));
    }
    Ok(n)
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Error> {
    let (plan, n) = (arguments.plan()?, read_number(&arguments.n, arguments.seed.seed)?);
    arguments.jobs.start_threads()?;
    let (start, progress) = (Instant::now(), Progress::new("trial division", None));
    let observer = |event: Event| match event {
        Event::Started(n, attempt) => {
            progress.relabel(format!("{} digits, B1 = {}, attempt", digits(n), attempt.bounds.b1));
            progress.advance(1);
        }
        Event::Testing(n) => progress.relabel(format!("testing {} digits for primality, after attempt", digits(n))),
        Event::Found(split) if start.elapsed() > REPORT_AFTER => output::message(format!("found {}", split.divisor)),
        Event::Found(_) => {}
    };
    let result = Search { plan: &plan, deadline: start.checked_add(arguments.timeout), observer: &observer }.factor(&n);
    progress.relabel("counting points, after attempt".into());
    match arguments.format.format {
        Format::Json => output::json(&record(&n, &result, arguments))?,
        Format::Text => {
            output::text(&summary(&n, &result))?;
            for split in result.splits.iter().filter(|_| arguments.explain) {
                output::text(&explanation(split, &result))?;
            }
            if arguments.explain && result.splits.is_empty() {
                output::line("\nNo factor was found by p - 1 or by a curve.")?;
            }
        }
    }
    Ok(if result.is_complete() { Status::Passed } else { Status::Undecided })
}

fn digits(n: &Integer) -> usize {
    n.abs().to_string().len()
}

fn power(base: &Integer, exponent: u64) -> String {
    if exponent == 1 { base.to_string() } else { format!("{base}^{exponent}") }
}

fn product(factors: impl Iterator<Item = String>) -> String {
    factors.reduce(|product, factor| product + " * " + &factor).unwrap_or_else(|| "1".into())
}

/// The powers of the primes, and last what was not factored.
fn powers(factors: &Factorization) -> impl Iterator<Item = (&Integer, u64)> {
    let rest = Some((&factors.cofactor, 1)).filter(|(rest, _)| !rest.is_one());
    factors.primes.iter().map(|factor| (&factor.prime, factor.exponent)).chain(rest)
}

/// The primes that a split caught, each with its group.
fn groups<'a>(split: &Split, result: &'a Factoring) -> Vec<(&'a Integer, Explanation)> {
    let caught = result.parts.iter().filter(|part| part.nature == Nature::Prime && part.value.divides(&split.divisor));
    let with_group = caught.filter(|_| split.stage != Stage::Setup);
    with_group.filter_map(|part| Some((&part.value, split.explain(&part.value)?))).collect()
}

fn summary(n: &Integer, result: &Factoring) -> String {
    let sign = n.is_negative().then(|| "-1".to_owned());
    let factors = result.parts.iter().map(|part| power(&part.value, part.exponent));
    let mut text = format!("{n} = {}\n", product(sign.into_iter().chain(factors)));
    let limit = if result.timed_out { "at the time limit" } else { "within the bounds" };
    for part in &result.parts {
        let (tone, nature, remark) = match part.nature {
            Nature::Prime => (Tone::Good, "proved prime", String::new()),
            Nature::ProbablePrime if result.timed_out => (Tone::Unsure, "probable prime", format!("no proof {limit}")),
            Nature::ProbablePrime => (Tone::Unsure, "probable prime", "too large to prove".into()),
            Nature::Composite { curves: 0 } => (Tone::Unsure, "composite", format!("not split {limit}")),
            Nature::Composite { curves: 1 } => (Tone::Unsure, "composite", format!("not split {limit}, after 1 curve")),
            Nature::Composite { curves } => {
                (Tone::Unsure, "composite", format!("not split {limit}, after {curves} curves"))
            }
            Nature::Untested => (Tone::Unsure, "untested", format!("still under test {limit}")),
        };
        let remark = if remark.is_empty() { remark } else { format!(" ({} digits; {remark})", digits(&part.value)) };
        text += &format!("  {} {}{remark}\n", output::paint(tone, &format!("{nature:<14}")), part.value);
    }
    text
}

fn explanation(split: &Split, result: &Factoring) -> String {
    let Attempt { group, bounds: Bounds { b1, b2 } } = split.attempt;
    let (method, element) = match group {
        Group::Units { base } => (format!("p - 1 with base {base}"), "base"),
        Group::Curve { sigma } => (format!("ECM on Suyama's curve with sigma = {sigma}"), "point"),
    };
    let stage = match split.stage {
        Stage::Setup => "before stage 1, as a number with no inverse".into(),
        stage => format!("in stage {}", stage as u8),
    };
    let mut text = format!("\n{} was found {stage} by {method}\n  bounds       B1 = {b1}, B2 = {b2}\n", split.divisor);
    for (p, found) in groups(split, result) {
        text += &match &found.curve {
            Some(curve) => format!(
                "  curve        {}*y^2 = x^3 + {}*x^2 + x modulo {p}\n  point        ({}, 1)\n",
                curve.b, curve.a, curve.x
            ),
            None => format!("  group        the units modulo {p}\n"),
        };
        let factors = product(powers(&found.group_factors).map(|(base, exponent)| power(base, exponent)));
        text += &format!("  group order  {} = {factors}\n", found.group_order);
        if let Some(order) = &found.element_order {
            text += &format!("  {:<12} {order}\n", format!("{element} order"));
        }
    }
    text
}

fn record(n: &Integer, result: &Factoring, arguments: &Arguments) -> Value {
    let factors = result.parts.iter().map(|part| {
        let mut factor = json!({ "factor": part.value.to_string(), "exponent": part.exponent });
        factor["status"] = json!(match part.nature {
            Nature::Prime => "prime",
            Nature::ProbablePrime => "probable_prime",
            Nature::Composite { .. } => "composite",
            Nature::Untested => "untested",
        });
        if let Nature::Composite { curves } = part.nature {
            factor["curves"] = json!(curves);
        }
        factor
    });
    let mut record = json!({
        "n": n.to_string(),
        "sign": n.sign(),
        "factors": Vec::from_iter(factors),
        "complete": result.is_complete(),
        "timed_out": result.timed_out,
        "seed": arguments.seed.seed,
    });
    if arguments.explain {
        record["splits"] = result.splits.iter().map(|split| split_record(split, result)).collect();
    }
    record
}

fn split_record(split: &Split, result: &Factoring) -> Value {
    let groups = groups(split, result).into_iter().map(|(p, found)| {
        let factor = |(base, exponent): (&Integer, u64)| json!({ "factor": base.to_string(), "exponent": exponent });
        json!({
            "prime": p.to_string(),
            "curve": found.curve.map(|c| json!({ "a": c.a.to_string(), "b": c.b.to_string(), "x": c.x.to_string() })),
            "order": found.group_order.to_string(),
            "order_factors": Vec::from_iter(powers(&found.group_factors).map(factor)),
            "element_order": found.element_order.map(|order| order.to_string()),
        })
    });
    let (method, name, parameter) = match split.attempt.group {
        Group::Units { base } => ("p-1", "base", base),
        Group::Curve { sigma } => ("ecm", "sigma", sigma),
    };
    json!({
        "n": split.n.to_string(),
        "divisor": split.divisor.to_string(),
        "method": method,
        name: parameter.to_string(),
        "b1": split.attempt.bounds.b1,
        "b2": split.attempt.bounds.b2,
        "stage": split.stage as u8,
        "groups": Vec::from_iter(groups),
    })
}
