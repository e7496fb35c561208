//! The evidence on one chain: a step wherever reducing or factoring a sum pays, and a sample for what must be nonzero.

use std::collections::{BTreeSet, HashSet};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Uncertified;
use super::workbench::{Division, Link, Workbench};
use crate::algebra::{FiniteField, Integer, Poly, Ring};
use crate::kernel::sample::Sample;
use crate::kernel::syntax::{Claim, Cofactor, Fact, Id, Method, Node, Point, Rule};
use crate::kernel::values::{Atom, Value};
use crate::kernel::{self, Checked, Fault};

/// Up to this many terms, a polynomial is factored and written down whenever that changes anything.
const SMALL_TERMS: usize = 300;
/// Cofactors with more terms than this are left to the kernel, which finds them by division.
const MAX_COFACTOR_TERMS: usize = 300;
const MAX_STEP_TERMS: usize = 20_000;
const SAMPLE_PRIME: u32 = 32_003;
const SAMPLES_TRIED: u64 = 24;

pub(super) struct Leaf<'a> {
    bench: &'a mut Workbench,
    claim: &'a Claim,
    chain: &'a [Link],
    steps: Vec<Rule>,
    /// What the sample must show to be nonzero.
    regular: BTreeSet<Atom>,
}

impl Leaf<'_> {
    /// The lines from the sample to the end of the case.
    pub fn settle(
        bench: &mut Workbench,
        claim: &Claim,
        method: Method,
        chain: &[Link],
        nonzero: &HashSet<Atom>,
    ) -> Result<Vec<Rule>, Uncertified> {
        let known = bench.values.known.clone();
        let mut leaf = Leaf { bench, claim, chain, steps: Vec::new(), regular: nonzero.iter().copied().collect() };
        let rules = leaf.conclusion(method).and_then(|last| {
            Ok([vec![Rule::Sample(leaf.sample()?)], std::mem::take(&mut leaf.steps), vec![last]].concat())
        });
        bench.values.known = known;
        rules
    }

    fn conclusion(&mut self, method: Method) -> Result<Rule, Uncertified> {
        if method == Method::Disproof {
            let holds = self.all_hold(&self.claim.counterexample(0)?)?;
            return if holds { Ok(Rule::Fails(0)) } else { Err(Fault::GoalNotReached.into()) };
        }
        for (i, branch) in self.claim.branches.iter().enumerate() {
            if self.all_hold(&branch.guards)? && self.all_hold(&branch.goals)? {
                return Ok(Rule::Holds(i));
            }
        }
        Err(Uncertified::new("a case that the kernel's rules cannot set aside is not covered by the proof"))
    }

    fn all_hold(&mut self, facts: &[Fact]) -> Checked<bool> {
        for fact in facts {
            match self.holds(fact) {
                Ok(true) => {}
                Ok(false) | Err(Fault::ZeroDivisor) => return Ok(false),
                Err(fault) => return Err(fault),
            }
        }
        Ok(true)
    }

    fn holds(&mut self, fact: &Fact) -> Checked<bool> {
        let (left, right) = (self.evaluate(fact.left, true)?, self.evaluate(fact.right, true)?);
        if !fact.equal {
            let difference = self.evaluate(fact.difference, true)?;
            return self.is_nonzero(&difference);
        }
        // Replacing one side by the other lets whatever is computed from them share their factors.
        let size = |value: &Value| value.powers.keys().map(|&atom| self.bench.atom_size(atom)).sum::<usize>();
        let (large, small) = if size(&left) > size(&right) { (fact.left, fact.right) } else { (fact.right, fact.left) };
        let is_fixed = self.bench.values.known.contains_key(&fact.difference) || !self.is_replaceable(large);
        let (node, value) = if is_fixed { (fact.difference, self.bench.integer_node(0)) } else { (large, small) };
        self.bench.evaluate(node)?;
        let new = self.bench.evaluate(value)?;
        let terms = self.bench.values.terms(&[(node, 1), (value, -1)])?;
        let difference = self.bench.values.sum(&terms)?;
        if difference.is_zero() {
            return Ok(true);
        }
        let Some((atom, division)) = self.vanishing_factor(&difference)? else { return Ok(false) };
        let rest = self.bench.over(&difference, &self.bench.atom_value(atom))?;
        if self.is_replaceable(node) {
            let by = self.cofactors(&division, &rest)?;
            self.steps.push(Rule::Step { node, value, by });
            self.bench.values.known.insert(node, new);
        }
        Ok(true)
    }

    /// The later steps need the variables and the relations as they are.
    fn is_replaceable(&self, node: Id) -> bool {
        !self.bench.program.0[node].operands().is_empty() && self.chain.iter().all(|link| link.relation != node)
    }

    fn vanishing_factor(&mut self, value: &Value) -> Checked<Option<(Atom, Division)>> {
        for atom in value.factors().rev().filter(|atom| !self.regular.contains(atom)) {
            let division = self.bench.divide(&self.bench.atom_poly(atom), self.chain)?;
            if division.remainder.is_zero() {
                return Ok(Some((atom, division)));
            }
        }
        Ok(None)
    }

    fn is_nonzero(&mut self, value: &Value) -> Checked<bool> {
        let is_nonzero = !value.is_zero() && self.vanishing_factor(value)?.is_none();
        if is_nonzero {
            self.regular.extend(value.factors());
        }
        Ok(is_nonzero)
    }

    /// With `is_final`, little more is computed from the root, so a large step for it would not pay.
    fn evaluate(&mut self, root: Id, is_final: bool) -> Checked<Value> {
        for id in self.bench.program.needed(root, |id| self.bench.values.known.contains_key(&id)) {
            let node = self.bench.program.0[id].clone();
            for divisor in node.divisors() {
                kernel::require(self.is_nonzero(&self.bench.values.known[&divisor].clone())?, Fault::ZeroDivisor)?;
            }
            let mut value = self.bench.values.compute(&node)?;
            if let Node::Sum(operands) = &node {
                let common = self.bench.values.common_factor(&self.bench.values.terms(operands)?)?;
                let limit = if is_final && id == root { SMALL_TERMS } else { MAX_STEP_TERMS };
                value = self.simplified(id, value, &common, limit)?;
            }
            self.bench.values.known.insert(id, value);
        }
        Ok(self.bench.values.known[&root].clone())
    }

    /// The value of a sum, after a step if one pays.
    fn simplified(&mut self, node: Id, value: Value, common: &Value, limit: usize) -> Checked<Value> {
        let expanded = self.bench.over(&value, common)?;
        let Some(atom) = expanded.factors().next().filter(|_| expanded.powers.values().eq([&1])) else {
            return Ok(value);
        };
        let old_size = self.bench.atom_size(atom);
        if old_size > 8 * limit {
            return Ok(value);
        }
        let division = self.bench.divide(&self.bench.atom_poly(atom), self.chain)?;
        let rest = self.bench.over(&value, &self.bench.atom_value(atom))?;
        let outside = self.bench.times(&rest, &division.scale)?;
        let inside = self.split(division.remainder.clone(), &outside)?;
        let new = self.bench.times(&outside, &inside)?;
        let new_size: usize = inside.factors().map(|atom| self.bench.atom_size(atom)).sum();
        let cancels = inside.factors().any(|atom| rest.powers.get(&atom).is_some_and(|&exponent| exponent < 0));
        let pays = cancels || if new_size <= SMALL_TERMS { new_size <= 2 * old_size } else { 2 * new_size <= old_size };
        if new == value || !pays || self.bench.unwritten_terms(&new) > if cancels { 8 * limit } else { limit } {
            return Ok(value);
        }
        // The kernel divides by these afresh, and each is a factor of a divisor or of an initial.
        self.regular.extend(new.powers.iter().filter(|(_, exponent)| **exponent < 0).map(|(atom, _)| *atom));
        let by = self.cofactors(&division, &rest)?;
        self.steps.push(Rule::Step { node, value: self.bench.node(&new), by });
        Ok(new)
    }

    /// The polynomial in factors: all of them if it is small, and else those that cancel against `outside`.
    fn split(&mut self, mut poly: Poly, outside: &Value) -> Checked<Value> {
        if poly.is_zero() {
            return Ok(Value::default());
        }
        let monomial = poly.monomial_content();
        poly = poly.divide(&monomial).expect("the content divides a polynomial");
        let mut product = self.bench.factored(&monomial)?;
        for (&atom, _) in outside.powers.iter().filter(|(_, exponent)| **exponent < 0) {
            let divisor = self.bench.atom_poly(atom);
            while let Some(quotient) = poly.divide(&divisor) {
                (poly, product) = (quotient, self.bench.times(&product, &self.bench.atom_value(atom))?);
            }
        }
        let is_small = poly.term_count() <= SMALL_TERMS && poly.total_degree() <= SMALL_TERMS as u64;
        let rest = if is_small { self.bench.factored(&poly)? } else { self.bench.value(&poly)? };
        self.bench.times(&product, &rest)
    }

    fn cofactors(&mut self, division: &Division, factor: &Value) -> Checked<Option<Vec<Cofactor>>> {
        if division.quotients.is_empty() {
            return Ok(Some(Vec::new()));
        }
        let terms: usize = division.quotients.iter().map(|quotient| quotient.poly.term_count()).sum();
        if terms + self.bench.unwritten_terms(factor) > MAX_COFACTOR_TERMS {
            return Ok(None);
        }
        self.regular.extend(factor.powers.iter().filter(|(_, exponent)| **exponent < 0).map(|(atom, _)| *atom));
        self.bench.cofactors(&division.quotients, factor).map(Some)
    }

    fn sample(&mut self) -> Result<Point, Uncertified> {
        let links = self.bench.links(self.chain)?;
        let is_free = |variable: &usize| links.iter().all(|link| link.main != *variable);
        let free: Vec<usize> = (0..self.claim.variables.len()).filter(is_free).collect();
        for attempt in 0..SAMPLES_TRIED {
            let point = self.random_point(&free, attempt);
            let mut sample = Sample::new(&self.bench.values.ring, &self.bench.program, &point, free.iter().copied())?;
            let is_regular =
                |sample: &Sample, atom: Atom| sample.has_no_zero(&self.bench.values.atoms[atom]) == Ok(true);
            if links.iter().all(|link| sample.extend(link).is_ok())
                && self.regular.iter().all(|&a| is_regular(&sample, a))
            {
                return Ok(point);
            }
        }
        Err(Uncertified::new("no sample was found that shows its divisors to be nonzero"))
    }

    /// Later attempts take larger fields.
    fn random_point(&mut self, free: &[usize], attempt: u64) -> Point {
        let mut rng = ChaCha8Rng::seed_from_u64(attempt);
        let prime = match self.bench.ground.is_integers() {
            true => Integer::from(u64::from(SAMPLE_PRIME) << attempt).next_prime(),
            false => self.bench.ground.characteristic().clone(),
        };
        let degree = if free.is_empty() || self.bench.ground.is_integers() {
            1
        } else {
            (6 + attempt).div_ceil(prime.bits() - 1)
        };
        let field = FiniteField::new(&prime, degree as usize);
        let bound = field.order().to_u64().unwrap_or(u64::MAX).min(1000 << attempt);
        let value = |&variable: &usize| (variable, field.element(&rng.random_range(0..bound).into()));
        self.bench.finite_point(&field, free.iter().map(value))
    }
}
