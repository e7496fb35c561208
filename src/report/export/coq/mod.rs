//! Scripts for Coq: a theorem over any integral domain for each case of a proof, and a computation for a witness.

mod polynomials;
mod theorem;
mod witness;

use std::fmt::Write;

use super::{ExportError, comment, ends_case, success};
use crate::kernel::syntax::{Certificate, Claim, Content, Line, Method, Rule};
use crate::kernel::{Checked, Fault, Rejection, require};

pub(super) fn script(certificate: &Certificate, rejection: Option<&Rejection>) -> Result<String, ExportError> {
    let mut out = format!("(* Replays the ellproof certificate: {} *)\n", comment(&certificate.title));
    out += "Require Import QArith ZArith List Ring InitialRing Ring_theory Ring_polynom.\nClose Scope Q_scope.\n";
    for (i, statement) in certificate.statements.iter().enumerate() {
        let Content::Claim { claim, method, evidence } = &statement.content else { return Err(ExportError::RowInCoq) };
        let lines: Vec<String> = statement.text.iter().map(|line| comment(line)).collect();
        let _ = writeln!(out, "\n(* {} *)\nModule Statement{}.", lines.join("\n   "), i + 1);
        let body = match method {
            Method::Witness => witness::lemma(&statement.program, claim, evidence),
            _ => theorems(statement, claim, evidence),
        };
        out += &body.unwrap_or_else(|fault| failure(&format!("line {}: {fault}", statement.line)));
        let _ = writeln!(out, "End Statement{}.", i + 1);
    }
    if let Some(rejection) = rejection {
        out += &failure(&format!("the kernel rejects this certificate: {rejection}"));
    }
    let _ = writeln!(out, "\nGoal True. idtac \"{}\". exact I. Qed.", success(certificate));
    Ok(out)
}

fn failure(reason: &str) -> String {
    format!("Goal True. fail \"FAILED: {}\". Qed.\n", comment(reason))
}

/// A line of evidence on the way to the end of a case.
enum Premise<'a> {
    Line(&'a Rule),
    /// The node of a case that has ended.
    Nonzero(usize),
}

fn theorems(statement: &crate::kernel::syntax::Statement, claim: &Claim, evidence: &[Line]) -> Checked<String> {
    let mut out = format!("Definition characteristic : Z := {}.\nSection Domain.\n", claim.characteristic);
    out += include_str!("domain.v");
    let (mut path, mut open, mut count) = (Vec::new(), Vec::new(), 0);
    let (mut examples, mut has_ended) = (String::new(), false);
    for Line { rule, .. } in evidence {
        require(!has_ended, Fault::Misplaced)?;
        if let Rule::Case(node) = rule {
            open.push((path.len(), *node));
        }
        path.push(Premise::Line(rule));
        if !ends_case(rule) {
            continue;
        }
        if !matches!(rule, Rule::Special) {
            count += 1;
            let case = theorem::section(&statement.program, claim, &path, count)?;
            out += &case.text;
            examples.extend(case.example.map(|text| format!("Module Example{count}.\n{text}End Example{count}.\n")));
        }
        has_ended = open.is_empty();
        if let Some((start, node)) = open.pop() {
            path.truncate(start);
            path.push(Premise::Nonzero(node));
        }
    }
    require(has_ended, Fault::MissingCase)?;
    require(!examples.is_empty(), Fault::Vacuous)?;
    out += "End Domain.\n(* A point at which the hypotheses of a case hold, which shows that they can. *)\n";
    out += &examples;
    (1..=count).for_each(|case| out += &format!("Print Assumptions case_{case}.\n"));
    Ok(out)
}

/// An identifier that nothing else in the script or in Coq has, and that still shows the user's name.
fn variable_name(claim: &Claim, variable: usize) -> String {
    format!("v_{}", claim.variables[variable].name)
}
