//! Writing certificates. Nothing here has to be trusted: each one goes through the kernel before it is handed out.
//!
//! The statement is run once more, and [`statements`] turns its logged zero tests into the kernel's statements.
//! [`cases`] splits the hypotheses, [`steps`] settles each case, and [`print`] makes the text.

mod cases;
mod print;
mod statements;
mod steps;
#[cfg(test)]
mod tests;
mod witness;
mod workbench;

use std::cell::RefCell;
use std::fmt::Write;
use std::rc::Rc;

use serde::{Deserialize, Serialize};

pub(crate) use workbench::{Link, Workbench};

use crate::algebra::Ground;
use crate::curves::division::linear;
use crate::eval::{Eval, Failure, Session, Settings, Stop, Truth};
use crate::kernel::reader::HEADER;
use crate::kernel::syntax::Method;
use crate::kernel::{self, Fault};
use crate::text::escape;
use statements::{Collector, Draft};

/// Why there is no certificate.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Uncertified(String);

impl Uncertified {
    pub fn new(reason: impl Into<String>) -> Uncertified {
        Uncertified(reason.into())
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
        Err(Stop::Undecided(_) | Stop::Input(_)) => return Err(Uncertified::new("it is not decided")),
    };
    check_grounds(&session, failure.as_deref())?;
    let bodies = match failure {
        None => {
            collector.take().drafts()?.into_iter().map(|draft| prove(draft, Method::Proof)).collect::<Result<_, _>>()?
        }
        Some(failure) => {
            preamble.comments.extend([String::new(), format!("It is refuted: {}.", failure.reason)]);
            if !failure.case.squares.is_empty() {
                preamble.comments.push("The kernel does not check the `square` and `nonsquare` assumptions.".into());
            }
            vec![witness::refute(&failure, seed)?]
        }
    };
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

fn prove(Draft { program, claim, .. }: Draft, method: Method) -> Result<String, Uncertified> {
    let mut bench = Workbench::new(program, &claim.characteristic);
    let rules = cases::evidence(&mut bench, &claim, method)?;
    Ok(print::statement(&bench.program, &claim, method, &rules))
}

fn assemble(preamble: &Preamble, bodies: Vec<String>) -> Result<String, Uncertified> {
    if bodies.is_empty() {
        return Err(Uncertified::new("it compares no numbers or formulas"));
    }
    let mut text = format!("{HEADER}\ntitle {}\n", escape::terminal(&preamble.title));
    for line in preamble.comments.iter().flat_map(|comment| comment.split('\n')) {
        let _ = writeln!(text, "{}", format!("# {}", escape::terminal(&line.trim_end().replace('\t', " "))).trim_end());
    }
    for (i, body) in bodies.iter().enumerate() {
        let _ = write!(text, "\nstatement {} of {}\n{body}", i + 1, bodies.len());
    }
    text += "end\n";
    kernel::check(&text).map_err(|rejection| rejection.fault)?;
    Ok(text)
}

/// The certificate for disc(f_m) = constant * Delta^exponent, where the constant is an expression in integers.
pub(crate) fn certify_row(m: u64, constant: &str, exponent: u64) -> Result<String, Uncertified> {
    let Some(m) = usize::try_from(m).ok().filter(|&m| m <= kernel::row::MAX_ROW) else {
        return Err(Uncertified(format!("the kernel rebuilds f_m only up to m = {}", kernel::row::MAX_ROW)));
    };
    let mut body = format!("  row {m}: disc == ({constant}) * Delta^{exponent}\n");
    for side in kernel::row::polygon(m)? {
        let face: Vec<String> = side.face.iter().map(ToString::to_string).collect();
        let _ = writeln!(body, "  side {} height {} face {}", side.start, side.height, face.join(", "));
    }
    let comment = "The evidence is the Newton polygon of f_m(1 + X) at a = -3, b = 2 + t.";
    assemble(&Preamble { title: format!("the discriminant of f_{m}"), comments: vec![comment.into()] }, vec![body])
}
