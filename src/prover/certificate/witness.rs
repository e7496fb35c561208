//! The evidence for a refutation: the prover's witness where an equation fails, and a disproof where a quantity is
//! identically zero, which no single point shows.

use num_bigint::BigInt;

use super::cases::{self, Aim};
use super::statements::{Collector, Draft};
use super::{Uncertified, Workbench, print, prove};
use crate::algebra::{self, Poly, Rational, Term, Variable};
use crate::eval::Failure;
use crate::kernel::syntax::{Claim, Method, Point, Rule};
use crate::kernel::values::Value;
use crate::prover::witness;

/// The first is the witness of the verdict. It may lie on two components, or at a zero of an initial.
const WITNESSES_TRIED: u64 = 6;

/// With `everywhere`, the failure is at a special point of a statement about all points.
pub(super) fn refute(failure: &Failure, everywhere: bool, seed: u64) -> Result<String, Uncertified> {
    let draft = || Collector::counterclaim(&failure.case, everywhere);
    for attempt in 0..WITNESSES_TRIED {
        let Draft { program, claim, origins, .. } = draft()?;
        if !claim.everywhere && !claim.branches[0].goals[0].equal {
            break;
        }
        let Some(found) = witness::find(failure, seed.wrapping_add(attempt)) else { break };
        let mut bench = Workbench::new(program, &claim.characteristic);
        let point = kernel_point(&mut bench, &found, &origins);
        let rules = match claim.everywhere {
            true => on_own_chain(&mut bench, &claim, failure, &origins, point),
            false => cases::evidence(&mut bench, &claim, Aim::Witness(&point)),
        };
        if let Ok(rules) = rules {
            return Ok(print::statement(&bench.program, &claim, Method::Witness, &rules));
        }
    }
    prove(&draft()?, Aim::Disproof)
}

fn kernel_point(bench: &mut Workbench, found: &witness::Point, origins: &[algebra::Variable]) -> Point {
    match found {
        witness::Point::Rational(found) => {
            let value = |rational: &Rational| Value { constant: rational.into(), ..Value::default() };
            let values = origins.iter().map(|origin| bench.node(&value(&found.variables[origin.0])));
            Point { modulus: BigInt::ZERO, root: None, values: values.enumerate().collect() }
        }
        witness::Point::Finite(found) => {
            let values = origins.iter().map(|origin| found.variables[origin.0].clone());
            bench.finite_point(found.zero.field(), values.enumerate())
        }
    }
}

/// Any solution will do, so a chain is needed only to lift the point, and that of the failing case serves.
fn on_own_chain(
    bench: &mut Workbench,
    claim: &Claim,
    failure: &Failure,
    origins: &[algebra::Variable],
    point: Point,
) -> Result<Vec<Rule>, Uncertified> {
    let mut rules = Vec::new();
    for relation in failure.case.tower.chain().iter().filter(|_| point.modulus != claim.characteristic) {
        let Some(main) = origins.iter().position(|&origin| origin == relation.variable()) else { continue };
        let renumbered = |term: Term| Term {
            exponents: origins.iter().map(|origin| term.exponents.get(origin.0).copied().unwrap_or(0)).collect(),
            ..term
        };
        let poly = Poly::from_terms(bench.ground, &relation.poly().terms().map(renumbered).collect::<Vec<Term>>());
        let (value, initial) = (bench.value(&poly)?, bench.value(&poly.initial(Variable(main)))?);
        rules.push(Rule::Chain { relation: bench.node(&value), main, initial: bench.node(&initial) });
    }
    Ok([rules, vec![Rule::At(point), Rule::Fails(0)]].concat())
}
