//! The evidence for a refutation: the prover's witness where an equation fails, and a disproof where a quantity is
//! identically zero, which no single point shows.

use num_bigint::BigInt;

use super::cases::{self, Aim};
use super::statements::{Collector, Draft, FIRST_ROOT};
use super::{Link, Uncertified, Workbench, example, print, prove};
use crate::algebra::{Fq, Poly, Rational, Term, Variable};
use crate::eval::Failure;
use crate::kernel::syntax::{Claim, Method, Point, Rule};
use crate::kernel::values::Value;
use crate::kernel::{Fault, require};
use crate::prover::plain::Plain;
use crate::prover::witness::{self, Found};

/// The first is the witness of the verdict. It may lie on two components, or at a zero of an initial.
const WITNESSES_TRIED: u64 = 6;

/// With `everywhere`, the failure is at a special point of a statement about all points, and the assumptions on squares
/// are part of that statement.
pub(super) fn refute(failure: &Failure, everywhere: bool, seed: u64) -> Result<String, Uncertified> {
    let draft = Collector::counterclaim(&failure.case, everywhere)?;
    let Draft { program, claim, origins, .. } = &draft;
    for attempt in (0..WITNESSES_TRIED).filter(|_| claim.everywhere || claim.branches[0].goals[0].equal) {
        let Some(found) = witness::find(failure, seed.wrapping_add(attempt)) else { break };
        let mut bench = Workbench::new(program.clone(), &claim.characteristic);
        let Some(point) = kernel_point(&mut bench, &found, failure, origins) else { continue };
        let rules = match claim.everywhere {
            true => on_own_chain(&mut bench, claim, failure, origins, point),
            false => cases::evidence(&mut bench, claim, Aim::Witness(&point)),
        };
        if let Ok(rules) = rules {
            return Ok(print::statement(&bench.program, claim, Method::Witness, &rules));
        }
    }
    if claim.everywhere {
        return Err(Uncertified::new("no witness was found that the kernel can check against the assumptions"));
    }
    prove(&draft, Aim::Disproof)
}

fn kernel_point(
    bench: &mut Workbench,
    found: &witness::Point,
    failure: &Failure,
    origins: &[Variable],
) -> Option<Point> {
    Some(match found {
        witness::Point::Rational(found) => {
            let values = coordinates(found, failure, origins, Rational::sqrt)?;
            let values = values.iter().map(|value| bench.node(&Value { constant: value.into(), ..Value::default() }));
            Point { modulus: BigInt::ZERO, root: None, values: values.enumerate().collect() }
        }
        witness::Point::Finite(found) => {
            let values = coordinates(found, failure, origins, Fq::sqrt)?;
            bench.finite_point(found.zero.field(), values.into_iter().enumerate())
        }
    })
}

/// The value of each variable of the claim, which for an assumed square is a root.
fn coordinates<F: Plain>(
    found: &Found<F>,
    failure: &Failure,
    origins: &[Variable],
    sqrt: fn(&F) -> Option<F>,
) -> Option<Vec<F>> {
    let value = |origin: &Variable| match origin.0.checked_sub(FIRST_ROOT) {
        Some(square) => sqrt(found.value(&failure.case.squares[square].scalar)?),
        None => Some(found.variables[origin.0].clone()),
    };
    origins.iter().map(value).collect()
}

/// Any solution will do, so a chain is needed only to lift the point. That of the failing case serves, with the
/// equations of the roots.
fn on_own_chain(
    bench: &mut Workbench,
    claim: &Claim,
    failure: &Failure,
    origins: &[Variable],
    point: Point,
) -> Result<Vec<Rule>, Uncertified> {
    let mut links = Vec::new();
    for relation in failure.case.tower.chain() {
        let Some(main) = origins.iter().position(|&origin| origin == relation.variable()) else { continue };
        let renumbered = |term: Term| Term {
            exponents: origins.iter().map(|origin| term.exponents.get(origin.0).copied().unwrap_or(0)).collect(),
            ..term
        };
        let terms: Vec<Term> = relation.poly().terms().map(renumbered).collect();
        links.push((Poly::from_terms(bench.ground, &terms), Variable(main)));
    }
    for fact in claim.assumed().filter(|fact| fact.equal) {
        let value = bench.evaluate(fact.difference)?;
        let poly = bench.flint(&bench.values.numerator(&value)?);
        let root = poly.variables().into_iter().find(|variable| origins[variable.0].0 >= FIRST_ROOT);
        links.extend(root.map(|root| (poly, root)));
    }
    let (mut chain, mut rules) = (Vec::new(), Vec::new());
    for (poly, main) in links.into_iter().filter(|_| point.modulus != claim.characteristic) {
        let (value, initial) = (bench.value(&poly)?, bench.value(&poly.initial(main))?);
        let relation = bench.node(&value);
        rules.push(Rule::Chain { relation, main: main.0, initial: bench.node(&initial) });
        chain.push(Link { relation, poly, main, initial });
    }
    require(example::is_solution(bench, claim, &chain, &[], &point)?, Fault::NoSolution)?;
    Ok([rules, vec![Rule::At(point), Rule::Fails(0)]].concat())
}
