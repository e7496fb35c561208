//! The kernel: all that must be trusted to accept a certificate.
//!
//! It imports nothing from the rest of the crate, and only [`check`] makes a [`Theorem`]. docs/certificates.md gives
//! the format. In reading order:
//!
//! - [`syntax`], [`expression`], [`reader`]: from text to statements and their evidence.
//! - [`poly`], [`values`]: polynomials, and the value of a formula as a product of their powers.
//! - [`sample`], [`place`]: why a polynomial is not identically zero; formulas at one point.
//! - [`proof`], [`row`]: the rules for a claim, and for a row of the table.
#![forbid(unsafe_code)]

pub(crate) mod expression;
mod fault;
pub(crate) mod place;
pub(crate) mod poly;
mod proof;
pub(crate) mod reader;
pub(crate) mod row;
pub(crate) mod sample;
pub(crate) mod syntax;
#[cfg(test)]
mod tests;
pub(crate) mod values;

use num_bigint::BigInt;

pub(crate) use fault::{Checked, Fault, Rejection, require};
use syntax::{Certificate, Content, Method, Rule, Statement};

/// A certificate that the kernel has accepted.
pub(crate) struct Theorem(Certificate);

pub(crate) fn check(text: &str) -> Result<Theorem, Rejection> {
    let (certificate, integers) = (reader::read(text)?, poly::Ring::new(&BigInt::ZERO));
    for &Statement { line, ref program, ref content, .. } in &certificate.statements {
        match content {
            Content::Row(row) => row::check(&integers, program, row).map_err(|fault| Rejection { line, fault })?,
            Content::Claim { claim, method, evidence } => {
                proof::check(integers.modulo(&claim.characteristic), program, claim, *method, evidence, line)?;
            }
        }
    }
    Ok(Theorem(certificate))
}

impl Theorem {
    pub fn certificate(&self) -> &Certificate {
        &self.0
    }

    /// For each statement, what is established of it in words, followed by its lines.
    pub fn words(&self) -> Vec<String> {
        let words = |s: &Statement| format!("{}\n  {}", summary(&s.content), s.text.join("\n  "));
        self.0.statements.iter().map(words).collect()
    }
}

fn summary(content: &Content) -> String {
    let Content::Claim { claim, method, evidence } = content else {
        return "True in Z[a, b]: on y^2 = x^3 + a*x + b, with Delta = -16*(4*a^3 + 27*b^2),\n\
                the division polynomial of this row has this discriminant."
            .into();
    };
    let p = &claim.characteristic;
    let failure = match evidence.last().map(|line| &line.rule) {
        Some(Rule::Fails(goal)) => {
            format!("no divisor is zero, each `when` line holds and `show` line {} does not.", goal + 1)
        }
        _ => String::new(),
    };
    match method {
        Method::Proof => format!(
            "True in characteristic {p}: the assumptions have solutions, and at {}\n\
             no divisor is zero and each `when` and `show` line {}holds.",
            if claim.everywhere { "every one, in every field," } else { "each generic one" },
            if claim.branches.len() > 1 { "of some branch " } else { "" }
        ),
        Method::Disproof => {
            format!("False in characteristic {p}: at some generic solution of the assumptions\n{failure}")
        }
        Method::Witness => format!(
            "False in characteristic {p}: the point below is a specialisation of a {}solution, and at that point\n{failure}",
            if claim.everywhere { "" } else { "generic " }
        ),
    }
}
