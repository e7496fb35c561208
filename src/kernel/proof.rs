//! The rules for a claim. Fix a solution of the hypotheses: each rule keeps true what is known of it.
//!
//! A solution is *generic* when each block of variables is a generic point of a component of that block's
//! hypotheses, over the field that the earlier blocks generate. Three facts serve claims about such solutions.
//!
//! 1. A block with k equations loses at most k dimensions (Krull), so more than k links in it are impossible.
//! 2. If the hypotheses vanish on the chain, a generic solution on the chain is generic there too, being a
//!    specialisation of no other solution. So its free variables are independent, and a [`Sample`] applies.
//! 3. If also each link follows from the hypotheses up to its own block, on an open set, then the two systems agree
//!    there. So a generic point of the chain in that set is a generic solution, and the claim is not vacuous.
//!
//! Off its initials a chain is flat over Z. So each of its points there, modulo p too, is a specialisation of a generic
//! point of the chain. If the roots are simple it lifts to Z_p (Hensel), where a nonsquare modulo p stays one.

use std::collections::{HashMap, HashSet};
use std::mem::take;

use num_traits::Zero;

use super::expression::MAX_NESTING;
use super::place::Place;
use super::poly::{Link, Ring};
use super::sample::Sample;
use super::syntax::{Claim, Cofactor, Fact, Id, Line, Method, Point, Program, Rule};
use super::values::{Atom, Value, Values};
use super::{Checked, Fault, Rejection, require};

/// What is known in the present case.
#[derive(Clone, Default)]
struct Case {
    /// The nodes that are zero, each with the last block that it rests on; `usize::MAX` if it rests on a `case`.
    relations: HashMap<Id, usize>,
    /// The nodes that are taken to be nonzero.
    open: Vec<Id>,
    nonzero: HashSet<Atom>,
    chain: Vec<Link>,
    /// Whether some link says more than the hypotheses up to its own block do.
    narrowed: bool,
}

/// After a sample or a point, the chain is fixed and the case can only be concluded.
enum Stage<'a> {
    Splitting,
    Sampled(Sample),
    At(Box<Place<'a>>),
}

struct Checker<'a> {
    program: &'a Program,
    claim: &'a Claim,
    method: Method,
    values: Values,
    case: Case,
    stage: Stage<'a>,
    /// How many of the first nodes in `case.open` come from the hypotheses.
    assumed: usize,
    inhabited: bool,
    line: usize,
}

pub(super) fn check(
    ring: Ring,
    program: &Program,
    claim: &Claim,
    method: Method,
    evidence: &[Line],
    line: usize,
) -> Result<(), Rejection> {
    let (values, case, stage) = (Values::new(ring), Case::default(), Stage::Splitting);
    let mut checker = Checker { program, claim, method, values, case, stage, assumed: 0, inhabited: false, line };
    checker.run(&mut evidence.iter()).map_err(|fault| Rejection { line: checker.line, fault })
}

impl Checker<'_> {
    fn run(&mut self, lines: &mut std::slice::Iter<Line>) -> Checked<()> {
        self.values.ring.require_field()?;
        for hypothesis in &self.claim.hypotheses {
            let Fact { difference, equal, .. } = hypothesis.fact;
            let divisors = self.values.evaluate(self.program, difference)?.1;
            divisors.into_iter().chain((!equal).then_some(difference)).try_for_each(|node| self.suppose(node))?;
            if equal {
                self.case.relations.entry(difference).or_insert(hypothesis.block);
            }
        }
        self.assumed = self.case.open.len();
        self.close_case(lines, 0)?;
        require(lines.next().is_none(), Fault::Misplaced)?;
        require(self.inhabited, Fault::Vacuous)
    }

    /// Follows the lines up to the one that ends the present case.
    fn close_case(&mut self, lines: &mut std::slice::Iter<Line>, depth: usize) -> Checked<()> {
        use {Method::*, Stage::*};
        require(depth <= MAX_NESTING, Fault::TooLarge)?;
        let generic = !self.claim.everywhere;
        loop {
            let line = lines.next().ok_or(Fault::MissingCase)?;
            self.line = line.number;
            match (&line.rule, &self.stage, self.method) {
                (&Rule::Case(node), Splitting, Proof) => {
                    self.value(node)?;
                    let size: usize = self.values.known.values().map(|value| 1 + value.powers.len()).sum();
                    self.values.ring.allot(size + self.case.open.len())?;
                    let (chain, narrowed) = (take(&mut self.case.chain), take(&mut self.case.narrowed));
                    let outer = (Case { chain, narrowed, ..self.case.clone() }, self.values.known.clone(), Splitting);
                    self.case.relations.entry(node).or_insert(usize::MAX);
                    self.close_case(lines, depth + 1)?;
                    (self.case, self.values.known, self.stage) = outer;
                    self.suppose(node)?;
                }
                (&Rule::Suppose(node), Splitting, Disproof | Witness) => self.suppose(node)?,
                (Rule::Derive { node, power: power @ 1.., by }, Splitting, _) => {
                    let block = self.product(1, &[(*node, *power)]).and_then(|power| self.combine(vec![power], by))?;
                    self.case.relations.entry(*node).or_insert(block);
                }
                (&Rule::Chain { relation, main, initial }, Splitting, _) => self.link(relation, main, initial)?,
                (Rule::Sample(point), Splitting, Proof | Disproof) if generic => self.sample(point)?,
                (Rule::At(point), Splitting, Proof | Witness) => self.at(point)?,
                (Rule::Step { node, value, by }, Sampled(_), _) => self.step(*node, *value, by.as_deref())?,
                (Rule::Absurd(by), Splitting, Proof) => {
                    return self.combine(vec![self.values.integer(1)], by).map(drop);
                }
                (&Rule::Square { node, root }, Splitting, Proof) => return self.square(node, root),
                (Rule::Special, Splitting, Proof) => {
                    let mains: Vec<usize> = self.case.chain.iter().map(|link| link.main).collect();
                    return require(self.claim.is_special(&mains), Fault::NotSpecial);
                }
                (&Rule::Holds(branch), _, Proof) => {
                    let branch = self.claim.branches.get(branch).ok_or(Fault::NoGoal)?;
                    return branch.guards.iter().chain(&branch.goals).try_for_each(|fact| self.establish(fact));
                }
                (&Rule::Fails(goal), Sampled(_), Disproof) => {
                    return self.claim.counterexample(goal)?.iter().try_for_each(|fact| self.establish(fact));
                }
                (&Rule::Fails(goal), At(_), Witness) => return self.witness(&self.claim.counterexample(goal)?),
                _ => return Err(Fault::Misplaced),
            }
        }
    }

    /// The value of a node, once each division in it is justified.
    fn value(&mut self, node: Id) -> Checked<Value> {
        let (value, divisors) = self.values.evaluate(self.program, node)?;
        require(self.are_nonzero(&divisors)?, Fault::MayVanish).map(|()| value)
    }

    fn suppose(&mut self, node: Id) -> Checked<()> {
        let value = self.value(node)?;
        self.case.nonzero.extend(value.factors());
        self.case.open.push(node);
        Ok(())
    }

    /// Whether each factor of these evaluated nodes is known to be nonzero, or has no zero above the sample.
    fn are_nonzero(&mut self, nodes: &[Id]) -> Checked<bool> {
        for value in nodes.iter().map(|node| &self.values.known[node]) {
            self.values.ring.allot(value.powers.len())?;
            for atom in value.factors() {
                match &self.stage {
                    _ if self.case.nonzero.contains(&atom) => {}
                    Stage::Sampled(sample) if sample.has_no_zero(&self.values.atoms[atom])? => {}
                    _ => return Ok(false),
                }
                self.case.nonzero.insert(atom);
            }
        }
        Ok(nodes.iter().all(|node| !self.values.known[node].is_zero()))
    }

    /// Checks that the terms add up to a combination of relations. Returns the last block that it rests on.
    fn combine(&mut self, mut terms: Vec<Value>, by: &[Cofactor]) -> Checked<usize> {
        let mut block = 0;
        for &Cofactor { relation, multiplier } in by {
            block = block.max(*self.case.relations.get(&relation).ok_or(Fault::NotARelation)?);
            terms.push(self.product(-1, &[(relation, 1), (multiplier, 1)])?);
        }
        require(self.values.sum(&terms)?.is_zero(), Fault::Remainder).map(|()| block)
    }

    fn product(&mut self, sign: i64, powers: &[(Id, i64)]) -> Checked<Value> {
        powers.iter().try_fold(self.values.integer(sign), |product, &(node, exponent)| {
            let base = self.value(node)?;
            self.values.product(&[(&product, 1), (&base, exponent)])
        })
    }

    /// A proof needs a relation whose initial is nonzero. A refutation may try any link: its sample or point decides.
    fn link(&mut self, relation: Id, main: usize, initial: Id) -> Checked<()> {
        let rests_on = self.case.relations.get(&relation).copied();
        let values = (self.value(relation)?, self.value(initial)?);
        if self.method == Method::Proof {
            require(rests_on.is_some(), Fault::NotARelation)?;
            require(self.are_nonzero(&[initial])?, Fault::MayVanish)?;
        }
        let (link, variables) =
            (self.values.link(&self.case.chain, &values.0, main, &values.1)?, &self.claim.variables);
        let mut later = (0..variables.len()).filter(|&other| variables[other].block > variables[main].block);
        require(self.claim.everywhere || later.all(|other| link.poly.degree(other) == 0), Fault::NotTriangular)?;
        self.case.narrowed |= rests_on.is_none_or(|block| block > variables[main].block);
        self.case.chain.push(link);
        Ok(())
    }

    /// Checks that the equations among these facts hold on the chain, wherever they are defined.
    fn require_on_chain<'f>(&mut self, facts: impl IntoIterator<Item = &'f Fact>) -> Checked<()> {
        facts.into_iter().filter(|fact| fact.equal).try_for_each(|fact| {
            let value = self.values.evaluate(self.program, fact.difference)?.0;
            require(self.values.vanishes(&value, &self.case.chain)?, Fault::ChainTooShort)
        })
    }

    fn sample(&mut self, point: &Point) -> Checked<()> {
        self.require_on_chain(self.claim.assumed())?;
        let is_free = |variable: &usize| self.case.chain.iter().all(|link| link.main != *variable);
        let free = (0..self.claim.variables.len()).filter(is_free);
        let mut sample = Sample::new(&self.values.ring, self.program, point, free)?;
        self.case.chain.iter().try_for_each(|link| sample.extend(link))?;
        // What was nonzero at our solution now has to be so on every component of the chain.
        (self.stage, self.case.nonzero) = (Stage::Sampled(sample), HashSet::new());
        let open = self.case.open.clone();
        require(self.are_nonzero(&open[..self.assumed])?, Fault::MayVanish)?;
        self.inhabited |= !self.case.narrowed && self.are_nonzero(&open)?;
        Ok(())
    }

    /// A point that is a solution, or a specialisation of one.
    fn at(&mut self, point: &Point) -> Checked<()> {
        let claim = self.claim;
        let mut place = Place::new(&self.values.ring, self.program, point, claim.variables.len())?;
        claim.assumed().try_for_each(|fact| require(place.obeys(fact)?, Fault::NoSolution))?;
        claim.nonsquares.iter().try_for_each(|&node| require(place.is_nonsquare(node)?, Fault::NoSolution))?;
        if !claim.everywhere || point.modulus != claim.characteristic {
            self.require_on_chain(claim.assumed())?;
            let simply = !claim.nonsquares.is_empty();
            self.case.chain.iter().try_for_each(|link| require(place.lies_on(link, simply)?, Fault::OffChain))?;
        }
        if !claim.everywhere {
            require(!self.case.narrowed, Fault::Vacuous)?;
            self.case.open.iter().try_for_each(|&node| require(place.is_nonzero(node)?, Fault::MayVanish))?;
        }
        (self.stage, self.inhabited) = (Stage::At(Box::new(place)), true);
        Ok(())
    }

    /// What is nonzero at the point is nonzero at the solution above it. What is zero there need not be.
    fn witness(&mut self, facts: &[Fact]) -> Checked<()> {
        let Stage::At(place) = &mut self.stage else { return Err(Fault::Misplaced) };
        require(self.claim.everywhere || facts.last().is_some_and(|failure| !failure.equal), Fault::GoalNotReached)?;
        facts.iter().try_for_each(|fact| require(place.obeys(fact)?, Fault::GoalNotReached))?;
        let is_lifted = self.claim.characteristic.is_zero() && !place.values.ring.modulus.is_zero();
        self.require_on_chain(facts.iter().filter(|_| is_lifted))
    }

    fn square(&mut self, node: Id, root: Id) -> Checked<()> {
        require(self.claim.nonsquares.contains(&node), Fault::NotARelation)?;
        let terms = [self.product(1, &[(node, 1)])?, self.product(-1, &[(root, 2)])?];
        self.require_zero(&terms)
    }

    fn step(&mut self, node: Id, value: Id, by: Option<&[Cofactor]>) -> Checked<()> {
        require(!self.program.0[node].operands().is_empty(), Fault::Misplaced)?;
        let terms = vec![self.product(1, &[(node, 1)])?, self.product(-1, &[(value, 1)])?];
        match by {
            Some(by) => self.combine(terms, by).map(drop)?,
            None => self.require_zero(&terms)?,
        }
        self.values.known.insert(node, self.values.known[&value].clone());
        Ok(())
    }

    fn require_zero(&mut self, terms: &[Value]) -> Checked<()> {
        let sum = self.values.sum(terms)?;
        require(self.values.vanishes(&sum, &self.case.chain)?, Fault::Remainder)
    }

    fn establish(&mut self, &Fact { difference, equal, .. }: &Fact) -> Checked<()> {
        let value = self.value(difference)?;
        let holds =
            if equal { self.values.vanishes(&value, &self.case.chain) } else { self.are_nonzero(&[difference]) };
        require(holds?, Fault::GoalNotReached)
    }
}
