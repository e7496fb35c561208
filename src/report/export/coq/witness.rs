//! A witness or an example in Coq: the program is run at the point, in Q or in a finite field.

use std::collections::HashSet;
use std::fmt::Write;

use num_traits::Zero;

use super::variable_name;
use crate::kernel::poly::{ROOT, Ring};
use crate::kernel::syntax::{Claim, Fact, Id, Line, Node, Point, Program, Rule};
use crate::kernel::values::Values;
use crate::kernel::{Checked, Fault, require};

pub(super) fn lemma(program: &Program, claim: &Claim, evidence: &[Line]) -> Checked<String> {
    let [.., Line { rule: Rule::At(point), .. }, Line { rule: Rule::Fails(goal), .. }] = evidence else {
        return Err(Fault::Misplaced);
    };
    let failure = claim.counterexample(*goal)?;
    require(claim.everywhere || failure.last().is_some_and(|fact| !fact.equal), Fault::GoalNotReached)?;
    at_point(program, claim, point, &failure)
}

/// The theorem that the hypotheses and these facts hold at the point.
pub(super) fn at_point(program: &Program, claim: &Claim, point: &Point, facts: &[Fact]) -> Checked<String> {
    require(claim.characteristic.is_zero() || claim.characteristic == point.modulus, Fault::BadPoint)?;
    require(point.values.iter().map(|value| value.0).eq(0..claim.variables.len()), Fault::BadPoint)?;
    let mut run = Run { program, claim, done: HashSet::new(), checks: Vec::new(), out: String::new() };
    if point.modulus.is_zero() {
        run.out += include_str!("rational.v");
    } else {
        let mut low = vec!["0".to_owned()];
        if let Some(root) = point.root {
            let mut values = Values::new(Ring::new(&point.modulus));
            let value = values.evaluate(program, root)?.0;
            let coefficients = values.numerator(&value)?.coefficients(ROOT);
            low = coefficients.iter().map(|c| c.as_constant().cloned().unwrap_or_default().to_string()).collect();
            low.pop();
        }
        let low: String = low.iter().map(|coefficient| format!("{coefficient} :: ")).collect();
        let _ = writeln!(run.out, "Definition p : Z := {}.\nDefinition low : list Z := ({low}nil)%Z.", point.modulus);
        run.out += include_str!("finite.v");
        run.checks.push("is_nontrivial".into());
    }
    run.out += "Definition opp := mul (int (-1)).\nDefinition is_unit a := is_zero (add (mul a (inv a)) (int (-1))).\n";
    for &(variable, value) in &point.values {
        run.evaluate(value);
        let _ = writeln!(run.out, "Definition {} := t{value}.", variable_name(claim, variable));
    }
    for fact in claim.assumed().chain(facts) {
        run.evaluate(fact.difference);
        run.checks.push(format!("{} t{}", if fact.equal { "is_zero" } else { "is_unit" }, fact.difference));
    }
    let checks: String = run.checks.iter().map(|check| format!("  {check} ::\n")).collect();
    let _ = writeln!(run.out, "Theorem at_point : forallb (fun check => check) (\n{checks}  nil) = true.");
    Ok(run.out + "Proof. vm_compute. reflexivity. Qed.\nPrint Assumptions at_point.\n")
}

struct Run<'a> {
    program: &'a Program,
    claim: &'a Claim,
    done: HashSet<Id>,
    checks: Vec<String>,
    out: String,
}

impl Run<'_> {
    fn evaluate(&mut self, root: Id) {
        for id in self.program.needed(root, |id| self.done.contains(&id)) {
            let node = &self.program.0[id];
            self.checks.extend(node.divisors().map(|divisor| format!("is_unit t{divisor}")));
            let operand = |&(id, weight): &(Id, i64)| match (node, weight) {
                (_, 1) => format!("t{id}"),
                (Node::Sum(_), _) => format!("(opp t{id})"),
                (_, 0..) => format!("(pow t{id} {weight})"),
                _ => format!("(pow (inv t{id}) {})", weight.unsigned_abs()),
            };
            let fold =
                |function| node.operands().iter().map(operand).reduce(|all, next| format!("({function} {all} {next})"));
            let value = match node {
                Node::Integer(value) => format!("int {value}"),
                Node::Variable(ROOT) => "z".into(),
                Node::Variable(variable) => variable_name(self.claim, *variable),
                Node::Sum(_) => fold("add").unwrap_or_default(),
                Node::Product(_) => fold("mul").unwrap_or_default(),
            };
            let _ = writeln!(self.out, "Definition t{id} := {value}.");
            self.done.insert(id);
        }
    }
}
