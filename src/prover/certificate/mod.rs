//! Writing certificates. Nothing here has to be trusted: each one goes through the kernel before it is handed out.
//!
//! The statement is run once more, and [`statements`] turns its logged zero tests into the kernel's statements.
//! [`cases`] splits the hypotheses, [`steps`] or [`everywhere`] settles each case, and [`print`] makes the text.

mod cases;
mod everywhere;
pub(crate) mod example;
mod nodes;
mod print;
mod statements;
mod steps;
mod witness;
mod workbench;

use std::cell::RefCell;
use std::fmt::Write;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

pub(crate) use workbench::{Link, Workbench};

use crate::algebra::function_field::Unsolved;
use crate::algebra::{Ground, Integer, Ring};
use crate::curves::division::linear;
use crate::eval::{Eval, Failure, Session, Settings, Stop, Truth};
use crate::kernel::reader::HEADER;
use crate::kernel::syntax::{Claim, Fact, Node};
use crate::kernel::{self, Fault};
use crate::text::escape;
use cases::Aim;
use statements::{Collector, Draft};

const NOTICE: &str = "#\n# The title and the comments are not checked. What counts is each statement below.\n";

/// Why there is no certificate.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Uncertified(String);

impl Uncertified {
    pub fn new(reason: impl Into<String>) -> Uncertified {
        Uncertified(reason.into())
    }

    pub fn undecided() -> Uncertified {
        Uncertified::new("exact arithmetic does not decide it")
    }
}

impl From<Fault> for Uncertified {
    fn from(fault: Fault) -> Uncertified {
        Uncertified(match fault {
            Fault::TooLarge => "its polynomials are past the kernel's limits".into(),
            fault => format!("no evidence was found that the kernel accepts ({fault})"),
        })
    }
}

impl From<Unsolved> for Uncertified {
    fn from(unsolved: Unsolved) -> Uncertified {
        Uncertified(unsolved.to_string())
    }
}

/// The hypotheses of a claim, and then the guards and goals of each branch.
pub(crate) fn facts(claim: &Claim) -> impl Iterator<Item = &Fact> {
    claim.assumed().chain(claim.branches.iter().flat_map(|branch| branch.guards.iter().chain(&branch.goals)))
}

/// What a certificate tells its reader without the kernel's word for it.
pub(crate) struct Preamble {
    pub title: String,
    /// Where the statement comes from, as its author wrote it.
    pub comments: Vec<String>,
}

/// The certificate for the verdict on `statement`, which is run with exact arithmetic in a session of its own.
pub(crate) fn certify(
    ground: Ground,
    seed: u64,
    mut preamble: Preamble,
    statement: impl FnOnce(Rc<Session>) -> Eval<Truth>,
) -> Result<String, Uncertified> {
    let collector = Rc::new(RefCell::new(Collector::default()));
    let observed = collector.clone();
    let observer = move |case: &_, first_fact| observed.borrow_mut().add(case, first_fact);
    let session = Session::new(ground, Settings { observer: Some(Box::new(observer)), ..Settings::exact(seed) });
    session.tracing.set(true);
    let result = statement(session.clone());
    let failure = match session.check_limits().and(result) {
        Ok(Truth::Holds) => None,
        Ok(Truth::Fails(failure)) | Err(Stop::Undefined(failure)) => Some(failure),
        Err(Stop::Undecided(_) | Stop::Input(_)) => return Err(Uncertified::undecided()),
    };
    check_grounds(&session, failure.as_deref())?;
    let minutes = session.minutes.take();
    let mut bodies: Vec<String> = match failure {
        None => {
            let mut collector = collector.take();
            minutes.transcripts.iter().try_for_each(|transcript| collector.add_cases(transcript))?;
            collector.drafts()?.iter().map(prove_over_its_field).collect::<Result<_, _>>()?
        }
        Some(failure) => {
            preamble.comments.extend([String::new(), format!("It is refuted: {}.", failure.reason)]);
            if !failure.case.squares.is_empty() && !minutes.failed_in_case {
                preamble.comments.push("It is an identity, so `square` and `nonsquare` are left out.".into());
            }
            vec![witness::refute(&failure, minutes.failed_in_case, seed)?]
        }
    };
    for (&m, row) in &minutes.rows {
        bodies.push(row_statement(m, &row.constant.to_string(), row.exponent)?);
        preamble.comments.push(format!("The discriminant of f_{m} is taken from its row, which is proved below."));
    }
    assemble(&preamble, bodies)
}

/// Refuses a verdict that rests on more than its straight-line program.
fn check_grounds(session: &Session, failure: Option<&Failure>) -> Result<(), Uncertified> {
    let record = session.record();
    if record.drew && failure.is_none() {
        return Err(Uncertified::new("it draws random input"));
    }
    // That theorem only speeds up a value which the program computes by the doubling recurrence.
    let theorems = record.theorems.iter().filter(|theorem| *theorem != linear::THEOREM);
    let grounds: Vec<&str> = record.untraced.iter().chain(theorems).map(String::as_str).collect();
    if !grounds.is_empty() {
        return Err(Uncertified(format!("it rests on {}", grounds.join("; "))));
    }
    match failure {
        Some(failure) if !failure.pointwise => Err(Uncertified::new("no values of the variables show its failure")),
        _ => Ok(()),
    }
}

fn prove(Draft { program, claim, .. }: &Draft, aim: Aim) -> Result<String, Uncertified> {
    let mut bench = Workbench::new(program.clone(), &claim.characteristic);
    let rules = cases::evidence(&mut bench, claim, aim)?;
    Ok(print::statement(&bench.program, claim, aim.method(), &rules))
}

/// A claim that is false over the algebraic closure may hold wherever some integer is no square, as in the prime field.
fn prove_over_its_field(draft: &Draft) -> Result<String, Uncertified> {
    const TRIED_OVER_Q: usize = 8;
    let plain = prove(draft, Aim::Proof);
    if plain.is_ok() || !draft.prime_field || !draft.claim.everywhere {
        return plain;
    }
    let p = Integer::from(&draft.claim.characteristic);
    let literals =
        draft.program.0.iter().filter_map(|node| if let Node::Integer(n) = node { Some(n.into()) } else { None });
    let candidates = literals.chain((1..100).map(Integer::from)).flat_map(|n: Integer| [n.clone(), -n]);
    let is_nonsquare =
        |n: &Integer| if p.is_zero() { n.is_negative() || n.sqrt().is_none() } else { n.kronecker(&p) < 0 };
    let attempt = |n: Integer| {
        let mut draft = draft.clone();
        draft.claim.nonsquares.push(draft.program.push(Node::Integer((&n).into())));
        prove(&draft, Aim::Proof).ok()
    };
    let tried = if p.is_zero() { TRIED_OVER_Q } else { usize::from(p != 2) };
    candidates.filter(is_nonsquare).take(tried).find_map(attempt).map_or(plain, Ok)
}

fn assemble(preamble: &Preamble, bodies: Vec<String>) -> Result<String, Uncertified> {
    if bodies.is_empty() {
        return Err(Uncertified::new("it compares no numbers or formulas"));
    }
    let mut text = format!("{HEADER}\ntitle {}\n", escape::terminal(&preamble.title));
    for line in preamble.comments.iter().flat_map(|comment| comment.split('\n')) {
        let _ = writeln!(text, "{}", format!("# {}", escape::terminal(&line.trim_end().replace('\t', " "))).trim_end());
    }
    text += NOTICE;
    for (i, body) in bodies.iter().enumerate() {
        let _ = write!(text, "\nstatement {} of {}\n{body}", i + 1, bodies.len());
    }
    text += "end\n";
    kernel::check(&text).map_err(|rejection| rejection.fault)?;
    Ok(text)
}

/// The certificate for disc(f_m) = constant * Delta^exponent, where the constant is an expression in integers.
pub(crate) fn certify_row(m: u64, constant: &str, exponent: u64) -> Result<String, Uncertified> {
    let comment = "The evidence is the Newton polygon of f_m(1 + X) at a = -3, b = 2 + t.";
    let preamble = Preamble { title: format!("the discriminant of f_{m}"), comments: vec![comment.into()] };
    assemble(&preamble, vec![row_statement(m, constant, exponent)?])
}

fn row_statement(m: u64, constant: &str, exponent: u64) -> Result<String, Uncertified> {
    let Some(m) = usize::try_from(m).ok().filter(|&m| m <= kernel::row::MAX_ROW) else {
        return Err(Uncertified(format!("the kernel rebuilds f_m only up to m = {}", kernel::row::MAX_ROW)));
    };
    let mut body = format!("  row {m}: disc == ({constant}) * Delta^{exponent}\n");
    for side in kernel::row::polygon(&kernel::poly::Ring::new(&0.into()), m)? {
        let face: Vec<String> = side.face.iter().map(ToString::to_string).collect();
        let _ = writeln!(body, "  side {} height {} face {}", side.start, side.height, face.join(", "));
    }
    Ok(body)
}
