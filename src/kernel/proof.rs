//! Proofs by cases.
//!
//! A solution is *generic* when each block of variables is a generic point of a component of that block's
//! hypotheses, over the field that the earlier blocks generate. Fix one. Every rule keeps true what is known of it:
//!
//! - A block with k equations loses at most k dimensions (Krull), so more than k links in it are impossible.
//! - If the hypotheses vanish on the chain, the solution is generic on the chain too, since it is a specialisation
//!   of no other solution. Then the free variables are independent, and a [`Sample`] tells what is nonzero.

use std::collections::{HashMap, HashSet};

use num_traits::Zero;

use super::expression::MAX_NESTING;
use super::poly::Link;
use super::sample::Sample;
use super::syntax::{Claim, Cofactor, Fact, Id, Line, Method, Point, Program, Rule};
use super::values::{Atom, Value, Values};
use super::{Checked, Fault, Rejection, require};

/// What is known in the present case.
#[derive(Default)]
struct Case {
    /// The nodes that are zero, each with the last block that it rests on; `usize::MAX` if it rests on a `case`.
    relations: HashMap<Id, usize>,
    nonzero: HashSet<Id>,
    chain: Vec<Link>,
    /// Whether some link says more than the hypotheses up to its own block do.
    narrowed: bool,
    sample: Option<Sample>,
    /// The polynomials that have no zero above the sample.
    regular: HashSet<Atom>,
}

struct Checker<'a> {
    program: &'a Program,
    claim: &'a Claim,
    method: Method,
    values: Values,
    case: Case,
    /// The nodes that the hypotheses need to be nonzero.
    assumed_nonzero: Vec<Id>,
    inhabited: bool,
    line: usize,
}

pub(super) fn check(
    program: &Program,
    claim: &Claim,
    method: Method,
    evidence: &[Line],
    line: usize,
) -> Result<(), Rejection> {
    let (values, case) = (Values::new(&claim.characteristic), Case::default());
    let mut checker =
        Checker { program, claim, method, values, case, assumed_nonzero: Vec::new(), inhabited: false, line };
    checker.run(evidence).map_err(|fault| Rejection { line: checker.line, fault })
}

impl Checker<'_> {
    fn run(&mut self, evidence: &[Line]) -> Checked<()> {
        for hypothesis in &self.claim.hypotheses {
            let node = hypothesis.fact.difference;
            self.assumed_nonzero.extend(self.values.evaluate(self.program, node)?.1);
            if hypothesis.fact.equal {
                self.case.relations.entry(node).or_insert(hypothesis.block);
            } else {
                self.assumed_nonzero.push(node);
            }
        }
        self.case.nonzero.extend(&self.assumed_nonzero);
        let mut lines = evidence.iter();
        self.close_case(&mut lines, 0)?;
        require(lines.next().is_none(), Fault::Misplaced)?;
        require(self.inhabited, Fault::Vacuous)
    }

    /// Follows the lines up to the one that ends the present case.
    fn close_case(&mut self, lines: &mut std::slice::Iter<Line>, depth: usize) -> Checked<()> {
        require(depth <= MAX_NESTING, Fault::TooLarge)?;
        loop {
            let line = lines.next().ok_or(Fault::MissingCase)?;
            self.line = line.number;
            match (&line.rule, self.case.sample.is_some(), self.method) {
                (&Rule::Case(node), false, Method::Proof) => {
                    self.value(node)?;
                    let (relations, nonzero) = (self.case.relations.clone(), self.case.nonzero.clone());
                    let outer = std::mem::replace(&mut self.case, Case { relations, nonzero, ..Case::default() });
                    let known = self.values.known.clone();
                    self.case.relations.entry(node).or_insert(usize::MAX);
                    self.close_case(lines, depth + 1)?;
                    (self.case, self.values.known) = (outer, known);
                    self.case.nonzero.insert(node);
                }
                (&Rule::Suppose(node), false, Method::Disproof) => {
                    self.value(node)?;
                    self.case.nonzero.insert(node);
                }
                (Rule::Derive { node, power: power @ 1.., by }, false, _) => {
                    let base = self.value(*node)?;
                    let block = self.combination(vec![self.values.product(&[(&base, *power)])?], by)?;
                    self.case.relations.entry(*node).or_insert(block);
                }
                (Rule::Absurd(by), false, _) => return self.combination(vec![self.values.integer(1)], by).map(drop),
                (&Rule::Chain { relation, main, initial }, false, _) => self.link(relation, main, initial)?,
                (Rule::Special, false, _) => {
                    let mains: Vec<usize> = self.case.chain.iter().map(|link| link.main).collect();
                    return require(self.claim.is_special(&mains), Fault::NotSpecial);
                }
                (Rule::Sample(point), false, _) => self.sample(point)?,
                (Rule::Step { node, value, by }, true, _) => self.step(*node, *value, by.as_deref())?,
                (&Rule::Holds(branch), true, Method::Proof) => {
                    let branch = self.claim.branches.get(branch).ok_or(Fault::NoGoal)?;
                    return branch.guards.iter().chain(&branch.goals).try_for_each(|fact| self.establish(fact));
                }
                (&Rule::Fails(goal), true, Method::Disproof) => {
                    return super::counterexample(self.claim, goal)?.iter().try_for_each(|fact| self.establish(fact));
                }
                _ => return Err(Fault::Misplaced),
            }
        }
    }

    /// The value of a node, once each division in it is justified.
    fn value(&mut self, node: Id) -> Checked<Value> {
        let (value, divisors) = self.values.evaluate(self.program, node)?;
        for divisor in divisors {
            require(self.is_nonzero(divisor)?, Fault::MayVanish)?;
        }
        Ok(value)
    }

    /// For a node with a known value: by the sample, or without one as a product of what is known to be nonzero.
    fn is_nonzero(&mut self, node: Id) -> Checked<bool> {
        let value = &self.values.known[&node];
        let Some(sample) = &self.case.sample else {
            let is_known = |atom| self.case.nonzero.iter().any(|id| self.values.known[id].powers.contains_key(&atom));
            return Ok(!value.is_zero() && value.factors().all(is_known));
        };
        for atom in value.factors() {
            if !self.case.regular.contains(&atom) && !sample.has_no_zero(&self.values.atoms[atom])? {
                return Ok(false);
            }
            self.case.regular.insert(atom);
        }
        Ok(!value.is_zero())
    }

    /// Checks that the terms add up to the combination of relations. Returns the last block that it rests on.
    fn combination(&mut self, mut terms: Vec<Value>, by: &[Cofactor]) -> Checked<usize> {
        let mut block = 0;
        for cofactor in by {
            block = block.max(*self.case.relations.get(&cofactor.relation).ok_or(Fault::NotARelation)?);
            let (relation, multiplier) = (self.value(cofactor.relation)?, self.value(cofactor.multiplier)?);
            terms.push(self.values.product(&[(&relation, 1), (&multiplier, 1), (&self.values.integer(-1), 1)])?);
        }
        require(self.values.sum(&terms)?.is_zero(), Fault::Remainder).map(|()| block)
    }

    fn link(&mut self, relation: Id, main: usize, initial: Id) -> Checked<()> {
        let rests_on = *self.case.relations.get(&relation).ok_or(Fault::NotARelation)?;
        let (relation, initial_value) = (self.value(relation)?, self.value(initial)?);
        require(self.is_nonzero(initial)?, Fault::MayVanish)?;
        self.values.extend(&mut self.case.chain, &relation, main, &initial_value)?;
        let (variables, poly) = (&self.claim.variables, &self.case.chain[self.case.chain.len() - 1].poly);
        self.case.narrowed |= rests_on > variables[main].block;
        let mut later = (0..variables.len()).filter(|&other| variables[other].block > variables[main].block);
        require(later.all(|other| poly.degree(other) == 0), Fault::NotTriangular)
    }

    fn sample(&mut self, point: &Point) -> Checked<()> {
        require(self.claim.characteristic.is_zero() || self.claim.characteristic == point.modulus, Fault::BadPoint)?;
        for hypothesis in self.claim.hypotheses.iter().filter(|hypothesis| hypothesis.fact.equal) {
            let value = self.value(hypothesis.fact.difference)?;
            require(self.values.vanishes(&value, &self.case.chain)?, Fault::ChainTooShort)?;
        }
        let is_free = |variable: &usize| self.case.chain.iter().all(|link| link.main != *variable);
        let mut sample = Sample::new(self.program, point, (0..self.claim.variables.len()).filter(is_free))?;
        self.case.chain.iter().try_for_each(|link| sample.extend(link))?;
        self.case.sample = Some(sample);
        for node in self.assumed_nonzero.clone() {
            require(self.is_nonzero(node)?, Fault::MayVanish)?;
        }
        // On an open set the hypotheses and this chain now say the same, so its generic points are generic solutions.
        let mut is_open = !self.case.narrowed;
        for node in self.case.nonzero.clone() {
            is_open = is_open && self.is_nonzero(node)?;
        }
        self.inhabited |= is_open;
        Ok(())
    }

    fn step(&mut self, node: Id, value: Id, by: Option<&[Cofactor]>) -> Checked<()> {
        require(!self.program.0[node].operands().is_empty(), Fault::Misplaced)?;
        let (_, new) = (self.value(node)?, self.value(value)?);
        let terms = self.values.terms(&[(node, 1), (value, -1)])?;
        if let Some(by) = by {
            self.combination(terms, by)?;
        } else {
            let difference = self.values.sum(&terms)?;
            require(self.values.vanishes(&difference, &self.case.chain)?, Fault::Remainder)?;
        }
        self.values.known.insert(node, new);
        Ok(())
    }

    fn establish(&mut self, fact: &Fact) -> Checked<()> {
        let value = self.value(fact.difference)?;
        let holds =
            if fact.equal { self.values.vanishes(&value, &self.case.chain) } else { self.is_nonzero(fact.difference) };
        require(holds?, Fault::GoalNotReached)
    }
}
