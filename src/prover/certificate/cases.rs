//! From the hypotheses to triangular chains, by Wu's method with every cofactor kept.
//!
//! The lowest relation is reduced by the chain and factored. Each factor but one opens a case, and so does each factor
//! of the initial of that one, which then joins the chain. Most of these cases have too many equations to hold a
//! component, and end at once. A link that factors over the field of those below it is split in the same way.

use std::collections::HashSet;

use super::steps::Leaf;
use super::workbench::{Division, Link, Workbench};
use super::{Uncertified, example};
use crate::algebra::function_field::{System, Tower, elimination_order};
use crate::algebra::{Ground, Poly, Ring, Variable};
use crate::kernel::syntax::{Claim, Cofactor, Id, Method, Point, Rule};
use crate::kernel::values::{Atom, Value};
use crate::kernel::{Checked, Fault};

const MAX_RELATIONS_TRIED: usize = 20_000;

/// What the evidence is to show. A refutation is of the first goal.
#[derive(Clone, Copy)]
pub(super) enum Aim<'a> {
    Proof,
    Disproof,
    Witness(&'a Point),
}

impl Aim<'_> {
    pub fn method(self) -> Method {
        match self {
            Aim::Proof => Method::Proof,
            Aim::Disproof => Method::Disproof,
            Aim::Witness(_) => Method::Witness,
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Case {
    pending: Vec<Id>,
    /// In ascending order of main variable.
    pub chain: Vec<Link>,
    /// The field of each start of the chain.
    towers: Vec<Tower>,
    pub nonzero: HashSet<Atom>,
    /// What was set aside.
    supposed: Vec<Id>,
    is_outermost: bool,
}

impl Case {
    pub fn tower(&self, ground: Ground) -> Tower {
        self.towers.last().cloned().unwrap_or_else(|| Tower::free(ground))
    }
}

/// The lines that close a case.
pub(super) struct Closed {
    pub rules: Vec<Rule>,
    /// Whether the last of them settles the claim on a component.
    pub inhabited: bool,
}

impl Closed {
    pub fn after(self, mut rules: Vec<Rule>) -> Closed {
        rules.extend(self.rules);
        Closed { rules, ..self }
    }
}

pub(super) struct Splitter<'a> {
    pub bench: &'a mut Workbench,
    pub claim: &'a Claim,
    pub has_example: bool,
    aim: Aim<'a>,
    /// The variables, lowest first.
    order: Vec<Variable>,
    tried: usize,
}

pub(super) fn evidence(bench: &mut Workbench, claim: &Claim, aim: Aim) -> Result<Vec<Rule>, Uncertified> {
    let mut case = Case { is_outermost: true, ..Case::default() };
    let mut systems = vec![System::default(); claim.variables.last().map_or(0, |variable| variable.block) + 1];
    for (i, variable) in claim.variables.iter().enumerate() {
        systems[variable.block].unknowns.push(Variable(i));
    }
    for hypothesis in &claim.hypotheses {
        let (value, mut nonzero) = bench.values.evaluate(&bench.program, hypothesis.fact.difference)?;
        if hypothesis.fact.equal {
            case.pending.push(hypothesis.fact.difference);
            systems[hypothesis.block].equations.push(bench.flint(&bench.values.numerator(&value)?));
        } else {
            nonzero.push(hypothesis.fact.difference);
        }
        case.nonzero.extend(nonzero.iter().flat_map(|id| bench.values.known[id].factors()));
    }
    let mut orders: Vec<Vec<Variable>> = systems.iter().map(elimination_order).collect();
    let mut close = |order| Splitter { bench, claim, has_example: false, aim, order, tried: 0 }.close(case.clone());
    let mut closed = close(orders.concat());
    // A refutation does not look where an initial is zero, and other main variables have other initials.
    if closed.is_err() && aim.method() != Method::Proof {
        orders.iter_mut().for_each(|order| order.reverse());
        closed = close(orders.concat()).or(closed);
    }
    let mut rules = closed?.rules;
    // A refutation needs to suppose only what its derivations divide by.
    if !rules.iter().any(|rule| matches!(rule, Rule::Derive { .. })) {
        rules.retain(|rule| !matches!(rule, Rule::Suppose(_)));
    }
    Ok(rules)
}

impl Splitter<'_> {
    /// The place in the order of the highest variable that occurs, and the degree in it.
    fn rank(&self, atom: Atom) -> (usize, usize) {
        let degrees = self.order.iter().map(|variable| self.bench.values.atoms[atom].degree(variable.0));
        degrees.enumerate().rfind(|&(_, degree)| degree > 0).unwrap_or_default()
    }

    fn close(&mut self, mut case: Case) -> Result<Closed, Uncertified> {
        self.tried += 1;
        if self.tried > MAX_RELATIONS_TRIED {
            return Err(Uncertified::new("its assumptions split into too many cases"));
        }
        let rank_of = |id: &Id| self.bench.values.known[id].factors().map(|atom| self.rank(atom)).max();
        let Some(lowest) = (0..case.pending.len()).min_by_key(|&i| rank_of(&case.pending[i])) else {
            return self.conclude(case);
        };
        let relation = case.pending.remove(lowest);
        let value = self.bench.evaluate(relation)?;
        let poly = self.bench.flint(&self.bench.values.numerator(&value)?);
        let division = self.bench.divide(&poly, &case.chain)?;
        if division.remainder.is_zero() {
            return self.close(case);
        }
        let remainder = self.bench.factored(&division.remainder)?;
        self.split(&case, relation, &division, &remainder)
    }

    fn conclude(&mut self, case: Case) -> Result<Closed, Uncertified> {
        let rules = match self.aim {
            Aim::Proof if self.claim.everywhere => return self.conclude_everywhere(case),
            Aim::Witness(point)
                if example::is_solution(self.bench, self.claim, &case.chain, &case.supposed, point)? =>
            {
                vec![Rule::At(point.clone()), Rule::Fails(0)]
            }
            Aim::Witness(_) => return Err(Fault::OffChain.into()),
            aim => Leaf::settle(self.bench, self.claim, aim.method(), &case.chain, &case.nonzero)?,
        };
        Ok(Closed { rules, inhabited: true }.after(self.chain_rules(&case)))
    }

    /// Goes on with each factor of the `remainder` of a relation's numerator.
    fn split(
        &mut self,
        case: &Case,
        relation: Id,
        division: &Division,
        remainder: &Value,
    ) -> Result<Closed, Uncertified> {
        let value = self.bench.evaluate(relation)?;
        let mut factors: Vec<Atom> = remainder.factors().filter(|atom| !case.nonzero.contains(atom)).collect();
        factors.sort_by_key(|&atom| self.rank(atom));
        // The cofactors that make `target` of the relation and the chain.
        let combination = |bench: &mut Workbench, target: &Value| -> Checked<Vec<Cofactor>> {
            let factor = bench.over(target, &bench.times(remainder, &division.scale)?)?;
            let multiplier = bench.node(&bench.times(&factor, &bench.over(&value.top(), &value)?)?);
            let opposite = bench.times(&factor, &bench.values.integer(-1))?;
            Ok([vec![Cofactor { relation, multiplier }], bench.cofactors(&division.quotients, &opposite)?].concat())
        };
        if factors.is_empty() {
            let one = self.bench.values.integer(1);
            return Ok(Closed { rules: vec![Rule::Absurd(combination(self.bench, &one)?)], inhabited: false });
        }
        // The outermost case must end on a component, so each factor gets its turn at being the one that stays in it.
        let mut outcome = Err(Fault::Vacuous.into());
        for &kept in factors.iter().rev() {
            let (mut case, mut rules) = (case.clone(), Vec::new());
            for &other in factors.iter().filter(|&&other| other != kept) {
                let node = self.bench.atom_node(other);
                rules.extend(self.set_aside(&mut case, node, None)?);
            }
            let node = if value.powers == [(kept, 1)].into() {
                relation
            } else {
                let (node, power) = (self.bench.atom_node(kept), remainder.powers[&kept]);
                let target = self.bench.values.product(&[(&self.bench.atom_value(kept), power)])?;
                rules.push(Rule::Derive { node, power, by: combination(self.bench, &target)? });
                node
            };
            let may_retry = case.is_outermost && !self.claim.everywhere;
            outcome = self.adjoin(case, node, kept).map(|closed| closed.after(rules));
            let wants_retry = outcome.as_ref().map_or(self.aim.method() != Method::Proof, |closed| !closed.inhabited);
            if !(may_retry && wants_retry) {
                break;
            }
        }
        outcome
    }

    /// Deals with the case where a node is zero, and goes on with the one where it is not.
    pub fn set_aside(&mut self, case: &mut Case, node: Id, also: Option<Id>) -> Result<Vec<Rule>, Uncertified> {
        let mut inner = Case { is_outermost: false, ..case.clone() };
        inner.pending.extend([Some(node), also].into_iter().flatten());
        case.nonzero.extend(self.bench.evaluate(node)?.factors());
        case.supposed.push(node);
        Ok(match self.aim {
            Aim::Proof => self.close(inner)?.after(vec![Rule::Case(node)]).rules,
            _ => vec![Rule::Suppose(node)],
        })
    }

    /// Puts an irreducible, reduced relation into the chain, and takes out the links that are not below it.
    fn adjoin(&mut self, mut case: Case, relation: Id, atom: Atom) -> Result<Closed, Uncertified> {
        self.bench.evaluate(relation)?;
        let (place, poly) = (self.rank(atom).0, self.bench.atom_poly(atom));
        let main = self.order[place];
        let initial = self.bench.factored(&poly.initial(main))?;
        let mut factors: Vec<Atom> = initial.factors().filter(|atom| !case.nonzero.contains(atom)).collect();
        factors.sort_by_key(|&atom| self.rank(atom));
        let mut rules = Vec::new();
        for factor in factors {
            let node = self.bench.atom_node(factor);
            rules.extend(self.set_aside(&mut case, node, Some(relation))?);
        }
        let below = case.chain.iter().take_while(|link| self.order[..place].contains(&link.main)).count();
        case.pending.extend(case.chain.drain(below..).map(|link| link.relation));
        case.towers.truncate(below);
        case.chain.push(Link { relation, poly, main, initial });
        let mains: Vec<usize> = case.chain.iter().map(|link| link.main.0).collect();
        let closed = if self.claim.is_special(&mains) {
            Closed { rules: vec![Rule::Special], inhabited: false }.after(self.chain_rules(&case))
        } else if let Some(by) = self.contradiction(&case)? {
            Closed { rules: vec![Rule::Absurd(by)], inhabited: false }
        } else {
            self.extend_tower(case)?
        };
        Ok(closed.after(rules))
    }

    /// Goes on with the last link if it is irreducible over the field of the others, and else with its factors there.
    fn extend_tower(&mut self, mut case: Case) -> Result<Closed, Uncertified> {
        let Link { relation, poly, main, .. } = case.chain[case.chain.len() - 1].clone();
        let system = System { unknowns: vec![main], equations: vec![poly.clone()], nonzero: Vec::new() };
        let components = case.tower(self.bench.ground).extend(&system)?.components;
        let factors: Vec<&Poly> = components.iter().filter_map(|c| Some(c.tower.relation(main)?.poly())).collect();
        if matches!(factors[..], [only] if only.degree(main) == poly.degree(main)) {
            case.towers.push(components[0].tower.clone());
            return self.close(case);
        }
        let mut product = self.bench.values.integer(1);
        for factor in factors {
            product = self.bench.factored(factor).and_then(|factor| self.bench.times(&product, &factor))?;
        }
        let expanded = self.bench.flint(&self.bench.values.numerator(&product)?);
        for power in 1..=poly.degree(main) {
            let division = self.bench.divide(&expanded.pow(power), &case.chain)?;
            if division.remainder.is_zero() {
                let (node, one) = (self.bench.node(&product), self.bench.values.integer(1));
                let by = self.bench.cofactors(&division.quotients, &one)?;
                case.chain.pop();
                case.pending.push(relation);
                let undivided = Division { remainder: expanded, scale: one, quotients: Vec::new() };
                let closed = self.split(&case, node, &undivided, &product)?;
                return Ok(closed.after(vec![Rule::Derive { node, power: power as i64, by }]));
            }
        }
        Err(Fault::Remainder.into())
    }

    /// The cofactors that make 1, if something known to be nonzero vanishes on the chain.
    fn contradiction(&mut self, case: &Case) -> Checked<Option<Vec<Cofactor>>> {
        let mut atoms: Vec<Atom> = case.nonzero.iter().copied().collect();
        atoms.sort_unstable();
        for atom in atoms {
            let poly = self.bench.atom_poly(atom);
            let division = self.bench.divide(&poly, &case.chain)?;
            if division.remainder.is_zero() {
                let inverse = self.bench.values.product(&[(&self.bench.atom_value(atom), -1)])?;
                return self.bench.cofactors(&division.quotients, &inverse).map(Some);
            }
        }
        Ok(None)
    }

    pub fn chain_rules(&mut self, case: &Case) -> Vec<Rule> {
        let rule = |link: &Link| {
            let initial =
                self.bench.node(&Value { powers: link.initial.powers.clone(), ..self.bench.values.integer(1) });
            Rule::Chain { relation: link.relation, main: link.main.0, initial }
        };
        case.chain.iter().map(rule).collect()
    }
}
