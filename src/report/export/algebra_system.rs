//! Scripts for PARI/GP and Singular. Each prelude is a small checker in that system's language, with the same
//! functions; what follows it is the statement, node by node, and one call for each line of the evidence.

use std::collections::HashMap;
use std::fmt::Write;

use num_bigint::BigInt;

use super::{comment, replay, success};
use crate::kernel::poly::ROOT;
use crate::kernel::syntax::{Certificate, Content, Id, Node, Program, Row, Statement};
use crate::kernel::{self, Rejection};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum System {
    Gp,
    Singular,
}

/// Singular's prime fields end here; above it has the ring of integers modulo p.
const SINGULAR_FIELD_BITS: u64 = 29;

pub(super) fn script(certificate: &Certificate, system: System, rejection: Option<&Rejection>) -> String {
    let mut script = Script { system, out: String::new(), checks: 0, line: 0, rings: 0 };
    script.comment(&format!("Replays the ellproof certificate: {}", certificate.title));
    script.out += if system == System::Gp { include_str!("prelude.gp") } else { include_str!("prelude.sing") };
    for Statement { line, text, program, content } in &certificate.statements {
        script.out += "\n";
        script.line = *line;
        text.iter().for_each(|line| script.comment(line));
        match content {
            Content::Row(row) => script.row(program, row),
            Content::Claim { claim, method, evidence } => replay::claim(&mut script, program, claim, *method, evidence),
        }
    }
    if let Some(rejection) = rejection {
        script.comment(&format!("The kernel rejects this certificate: {rejection}"));
        script.emit("print(\"FAILED: the kernel rejects this certificate\")");
        script.emit(if system == System::Gp { "quit(1)" } else { "quit" });
    }
    // Both systems may go on after an error, so success is tied to the count of checks.
    let (checks, good, bad) = (script.checks, success(certificate), "FAILED: some check did not run");
    script.emit(&match system {
        System::Gp => format!("\nprint(if(passed == {checks}, \"{good}\", \"{bad}\"));\nquit(passed != {checks})"),
        System::Singular => {
            format!("\nif (passed == {checks}) {{ print(\"{good}\"); }} else {{ print(\"{bad}\"); }}\nquit")
        }
    });
    script.out
}

pub(super) struct Script {
    pub system: System,
    out: String,
    checks: usize,
    /// The line of the certificate that is being replayed.
    pub line: usize,
    rings: usize,
}

impl Script {
    pub fn emit(&mut self, command: &str) {
        let _ = writeln!(self.out, "{command};");
    }

    pub fn comment(&mut self, text: &str) {
        let _ = writeln!(self.out, "{} {}", if self.system == System::Gp { "\\\\" } else { "//" }, comment(text));
    }

    pub fn check(&mut self, condition: &str) {
        self.checks += 1;
        self.emit(&format!("Check({condition}, {})", self.line));
    }

    pub fn list<T: ToString>(&self, items: impl IntoIterator<Item = T>) -> String {
        let items = items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ");
        if self.system == System::Gp { format!("[{items}]") } else { format!("list({items})") }
    }

    /// Enters a new ring of Singular's, and returns its number.
    pub fn ring(&mut self, coefficients: &str, variables: &str) -> usize {
        self.rings += 1;
        self.emit(&format!("ring ring{} = {coefficients}, ({variables}), dp", self.rings));
        self.rings
    }

    /// A node as an ordinary expression, with `operand` for its parts.
    pub fn expression(&self, node: &Node, operand: &mut dyn FnMut(Id) -> String) -> String {
        match node {
            Node::Integer(value) if self.system == System::Gp => value.to_string(),
            Node::Integer(value) => format!("number({value})"),
            Node::Variable(variable) => variable_name(*variable),
            Node::Sum(terms) => {
                let terms =
                    terms.iter().map(|&(id, sign)| format!("{}{}", if sign < 0 { "-" } else { "" }, operand(id)));
                let terms: Vec<String> = terms.collect();
                if self.system == System::Gp {
                    format!("vecsum({})", self.list(terms))
                } else {
                    format!("({})", terms.join(" + "))
                }
            }
            Node::Product(factors) => {
                let factor = |&(id, exponent): &(Id, i64)| match exponent {
                    1 => operand(id),
                    0.. => format!("{}^{exponent}", operand(id)),
                    _ => format!("(1/{})^{}", operand(id), exponent.unsigned_abs()),
                };
                format!("({})", factors.iter().map(factor).collect::<Vec<_>>().join("*"))
            }
        }
    }

    /// A small expression in full, such as a coordinate. One that is past all reason becomes an error in the script.
    pub fn written_out(&self, program: &Program, root: Id) -> String {
        const LONGEST: usize = 10_000_000;
        let mut texts = HashMap::<Id, String>::new();
        let mut total = 0;
        for id in program.needed(root, |_| false) {
            total += program.0[id].operands().iter().map(|operand| texts[&operand.0].len()).sum::<usize>();
            if total > LONGEST {
                return "(1/0)".into();
            }
            texts.insert(id, self.expression(&program.0[id], &mut |operand| texts[&operand].clone()));
        }
        texts[&root].clone()
    }

    fn row(&mut self, program: &Program, row: &Row) {
        if self.system == System::Singular {
            self.ring("0", "x, t");
        }
        let side = |side: &kernel::syntax::Side| {
            self.list([side.start.to_string(), side.height.to_string(), self.list(&side.face)])
        };
        let (constant, sides) = (self.written_out(program, row.constant), self.list(row.sides.iter().map(side)));
        self.check(&format!("Row({}, {constant}, {}, {sides})", row.m, row.exponent));
    }
}

pub(super) fn variable_name(variable: usize) -> String {
    if variable == ROOT { "z".into() } else { format!("v{}", variable + 1) }
}

pub(super) fn singular_coefficients(p: &BigInt) -> String {
    if p.bits() <= SINGULAR_FIELD_BITS { p.to_string() } else { format!("(integer, {p})") }
}
