//! The kernel: all that must be trusted to accept a certificate.
//!
//! It has its own reader and polynomials, and imports nothing from the rest of the crate. Only [`check`] makes a
//! [`Theorem`]. docs/certificates.md gives the format and the argument for each rule.
#![forbid(unsafe_code)]

pub(crate) mod expression;
mod fault;
pub(crate) mod poly;
mod proof;
pub(crate) mod reader;
pub(crate) mod row;
pub(crate) mod sample;
pub(crate) mod syntax;
#[cfg(test)]
mod tests;
pub(crate) mod values;
mod witness;

use num_bigint::BigInt;
use num_traits::{One, Zero};

pub(crate) use fault::{Checked, Fault, Rejection, require};
use syntax::{Certificate, Claim, Content, Fact, Method, Statement};

const MAX_PRIME_BITS: u64 = 8192;

/// A certificate that the kernel has accepted.
pub(crate) struct Theorem(Certificate);

pub(crate) fn check(text: &str) -> Result<Theorem, Rejection> {
    let certificate = reader::read(text)?;
    for Statement { line, program, content, .. } in &certificate.statements {
        let placed = |fault| Rejection { line: *line, fault };
        match content {
            Content::Row(row) => row::check(program, row).map_err(placed)?,
            Content::Claim { claim, method: Method::Witness, evidence } => {
                witness::check(program, claim, evidence).map_err(placed)?;
            }
            Content::Claim { claim, method, evidence } => proof::check(program, claim, *method, evidence, *line)?,
        }
    }
    Ok(Theorem(certificate))
}

impl Theorem {
    pub fn title(&self) -> &str {
        &self.0.title
    }

    /// Whether some statement is shown to be false.
    pub fn refutes(&self) -> bool {
        let is_false = |content: &Content| matches!(content, Content::Claim { method, .. } if *method != Method::Proof);
        self.0.statements.iter().any(|statement| is_false(&statement.content))
    }

    /// For each statement, what is established of it in words, followed by its lines.
    pub fn words(&self) -> Vec<String> {
        let words =
            |statement: &Statement| format!("{}\n  {}", summary(&statement.content), statement.text.join("\n  "));
        self.0.statements.iter().map(words).collect()
    }
}

fn summary(content: &Content) -> String {
    let (claim, method, evidence) = match content {
        Content::Claim { claim, method, evidence } => (claim, method, evidence),
        Content::Row(row) => {
            return format!(
                "True: for y^2 = x^3 + a*x + b and Delta = -16*(4*a^3 + 27*b^2), the division polynomial f_{} has this\n\
                 discriminant in Z[a, b].",
                row.m
            );
        }
    };
    let field = format!("in characteristic {}", claim.characteristic);
    let failing = match evidence.last().map(|line| &line.rule) {
        Some(syntax::Rule::Fails(goal)) => format!("`show` line {}", goal + 1),
        _ => String::new(),
    };
    match method {
        Method::Proof => format!(
            "True {field}: the assumptions have solutions, and at the generic one of every component\n\
             no divisor is zero and each `when` and `show` line {}holds.",
            if claim.branches.len() > 1 { "of some branch " } else { "" }
        ),
        Method::Disproof => format!(
            "False {field}: at the generic solution of some component of the assumptions,\n\
             each `when` line holds and {failing} does not."
        ),
        Method::Witness => format!(
            "False {field}: at the point below{}, no divisor is zero,\n\
             each `assume` and `when` line holds and {failing} does not.",
            match &evidence[0].rule {
                syntax::Rule::At(point) if point.modulus != claim.characteristic => ", and at a lift of it",
                _ => "",
            }
        ),
    }
}

/// What makes a claim with one branch false: its guards, and last the opposite of one goal.
pub(crate) fn counterexample(claim: &Claim, goal: usize) -> Checked<Vec<Fact>> {
    let [branch] = &claim.branches[..] else { return Err(Fault::Misplaced) };
    let goal = branch.goals.get(goal).ok_or(Fault::NoGoal)?;
    Ok(branch.guards.iter().copied().chain([Fact { equal: !goal.equal, ..*goal }]).collect())
}

/// The Miller-Rabin test to the first 13 prime bases, which is exact below 3*10^24.
fn is_probable_prime(n: &BigInt) -> bool {
    let below: BigInt = n - 1;
    let Some(twos) = below.trailing_zeros().filter(|_| !n.is_zero() && n.bits() <= MAX_PRIME_BITS) else {
        return false;
    };
    [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41].map(BigInt::from).iter().all(|base| {
        let first = base.modpow(&(&below >> twos), n);
        let mut squares = std::iter::successors(Some(first.clone()), |x| Some(x * x % n)).take(twos as usize);
        base == n || first.is_one() || squares.any(|x| x == below)
    })
}
