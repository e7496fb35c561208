//! The evidence for a refutation: the prover's witness where an equation fails, and a disproof where a quantity is
//! identically zero, which no single point shows.

use num_bigint::BigInt;

use super::statements::{Collector, Draft};
use super::steps::constant_coefficients;
use super::{Uncertified, Workbench, print, prove};
use crate::algebra::{Poly, Rational, Term, Variable};
use crate::eval::Failure;
use crate::kernel::Checked;
use crate::kernel::syntax::{Claim, Id, Method, Point, Rule};
use crate::kernel::values::Value;
use crate::prover::witness;

pub(super) fn refute(failure: &Failure, seed: u64) -> Result<String, Uncertified> {
    let draft = Collector::counterclaim(&failure.case)?;
    if !draft.claim.branches[0].goals[0].equal {
        return prove(draft, Method::Disproof);
    }
    let found = witness::find(failure, seed).ok_or_else(|| Uncertified::new("no witness was found"))?;
    let Draft { program, claim, origins } = draft;
    let mut bench = Workbench::new(program, &claim.characteristic);
    let point = match &found {
        witness::Point::Rational(found) => {
            let value = |rational: &Rational| Value { constant: rational.into(), ..Value::default() };
            let values = origins.iter().map(|origin| bench.node(&value(&found.variables[origin.0])));
            Point { modulus: BigInt::ZERO, root: None, values: values.enumerate().collect() }
        }
        witness::Point::Finite(found) => {
            let field = found.zero.field();
            let root = (field.degree() > 1).then(|| bench.root_node(&constant_coefficients(&field.modulus())));
            let values = origins.iter().map(|origin| bench.root_node(&found.variables[origin.0].coordinates()));
            Point { modulus: field.characteristic().into(), root, values: values.enumerate().collect() }
        }
    };
    let lifts = point.modulus != claim.characteristic;
    let mut rules = vec![Rule::At(point)];
    for relation in failure.case.tower.chain().iter().filter(|_| lifts) {
        let renumbered = |term: Term| Term {
            exponents: origins.iter().map(|origin| term.exponents.get(origin.0).copied().unwrap_or(0)).collect(),
            ..term
        };
        let poly = Poly::from_terms(bench.ground, &relation.poly().terms().map(renumbered).collect::<Vec<Term>>());
        let main = origins.iter().position(|&origin| origin == relation.variable()).expect("a scale has no relation");
        let initial = bench.value(&poly.initial(Variable(main)))?;
        rules.push(Rule::Chain {
            relation: relation_node(&mut bench, &claim, &poly)?,
            main,
            initial: bench.node(&initial),
        });
    }
    rules.push(Rule::Fails(0));
    Ok(print::statement(&bench.program, &claim, Method::Witness, &rules))
}

/// The hypothesis that is this polynomial, or else a new node for it.
fn relation_node(bench: &mut Workbench, claim: &Claim, poly: &Poly) -> Checked<Id> {
    let value = bench.value(poly)?;
    for hypothesis in claim.hypotheses.iter().filter(|hypothesis| hypothesis.fact.equal) {
        if bench.evaluate(hypothesis.fact.difference)?.powers == value.powers {
            return Ok(hypothesis.fact.difference);
        }
    }
    Ok(bench.node(&value))
}
