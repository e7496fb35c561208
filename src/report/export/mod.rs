//! Scripts that replay a certificate in PARI/GP, Singular or Coq.
//!
//! A script is made from the certificate as it is read, right or wrong, so that the other system is the judge.
//! Nothing that a user named becomes an identifier as it stands, and free text passes through [`comment`].

mod algebra_system;
mod coq;
mod replay;

use crate::kernel::syntax::{Certificate, Rule};
use crate::kernel::{self, Rejection};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Target {
    /// PARI/GP: run with `gp -q FILE`
    Gp,
    /// Singular: run with `Singular -q FILE`
    Singular,
    /// Coq: run with `coqc FILE.v`
    Coq,
}

pub(crate) struct Script {
    pub text: String,
    /// What the kernel has against the certificate. The script then ends in failure, should its own checks pass.
    pub rejection: Option<Rejection>,
}

#[derive(Debug, thiserror::Error)]
pub(crate) enum ExportError {
    #[error("{0}")]
    Unreadable(Rejection),
    #[error("a row of the table rests on a Newton polygon, which only `--to gp` and `--to singular` replay")]
    RowInCoq,
}

pub(crate) fn export(text: &str, target: Target) -> Result<Script, ExportError> {
    let certificate = kernel::reader::read(text).map_err(ExportError::Unreadable)?;
    let rejection = kernel::check(text).err();
    let text = match target {
        Target::Gp => algebra_system::script(&certificate, algebra_system::System::Gp, rejection.as_ref()),
        Target::Singular => algebra_system::script(&certificate, algebra_system::System::Singular, rejection.as_ref()),
        Target::Coq => coq::script(&certificate, rejection.as_ref())?,
    };
    Ok(Script { text, rejection })
}

/// Text that can end no comment and no string in any of the three systems.
fn comment(text: &str) -> String {
    const LONGEST: usize = 400;
    let is_safe = |c: char| c.is_ascii_alphanumeric() || " _+-*/^=!<>(),:.".contains(c);
    let mut safe: String = text.chars().take(LONGEST).map(|c| if is_safe(c) { c } else { '_' }).collect();
    if text.chars().nth(LONGEST).is_some() {
        safe += " ...";
    }
    safe.replace("(*", "( *").replace("*)", "* )").replace("/*", "/ *").replace("*/", "* /")
}

fn ends_case(rule: &Rule) -> bool {
    matches!(rule, Rule::Absurd(_) | Rule::Square { .. } | Rule::Special | Rule::Holds(_) | Rule::Fails(_))
}

/// The last line of a run that succeeds.
fn success(certificate: &Certificate) -> String {
    let verdict = if certificate.refutes() { "refuted" } else { "proved" };
    format!("OK: {verdict}: {}", comment(&certificate.title))
}

#[cfg(test)]
mod tests {
    use super::comment;

    #[test]
    fn free_text_cannot_end_a_comment_or_a_string() {
        assert_eq!(comment("(*)\"; quit; \\ /*/ {é}"), "( * )__ quit_ _ / * / ___");
    }
}
