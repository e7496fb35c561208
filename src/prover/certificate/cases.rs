//! From the hypotheses to triangular chains, by Wu's method with every cofactor kept.
//!
//! The lowest relation is reduced by the chain and factored. Each factor but one opens a case, and so does each factor
//! of the initial of that one, which then joins the chain. Most of these cases have too many equations to hold a
//! component, and end at once.

use std::collections::HashSet;

use super::Uncertified;
use super::steps::Leaf;
use super::workbench::{Link, Workbench};
use crate::algebra::function_field::{System, elimination_order};
use crate::algebra::{Poly, Ring, Variable};
use crate::kernel::syntax::{Claim, Cofactor, Id, Method, Rule};
use crate::kernel::values::{Atom, Value};
use crate::kernel::{Checked, Fault};

const MAX_RELATIONS_TRIED: usize = 20_000;

#[derive(Clone, Default)]
struct Case {
    pending: Vec<Id>,
    /// In ascending order of main variable.
    chain: Vec<Link>,
    nonzero: HashSet<Atom>,
    is_outermost: bool,
}

/// The lines that close a case.
struct Closed {
    rules: Vec<Rule>,
    /// Whether the last of them settles the claim on a component.
    inhabited: bool,
}

impl Closed {
    fn after(self, mut rules: Vec<Rule>) -> Closed {
        rules.extend(self.rules);
        Closed { rules, ..self }
    }
}

struct Splitter<'a> {
    bench: &'a mut Workbench,
    claim: &'a Claim,
    method: Method,
    /// The variables, lowest first.
    order: Vec<Variable>,
    tried: usize,
}

/// The evidence for a proof, or for a disproof of the first goal.
pub(super) fn evidence(bench: &mut Workbench, claim: &Claim, method: Method) -> Result<Vec<Rule>, Uncertified> {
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
        case.nonzero.extend(nonzero.iter().flat_map(|id| bench.values.known[id].powers.keys()));
    }
    let order = systems.iter().flat_map(elimination_order).collect();
    Ok(Splitter { bench, claim, method, order, tried: 0 }.close(case)?.rules)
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
            let rules = Leaf::settle(self.bench, self.claim, self.method, &case.chain, &case.nonzero)?;
            return Ok(Closed { rules, inhabited: true }.after(self.chain_rules(&case)));
        };
        let relation = case.pending.remove(lowest);
        let value = self.bench.evaluate(relation)?;
        let poly = self.bench.flint(&self.bench.values.numerator(&value)?);
        let division = self.bench.divide(&poly, &case.chain)?;
        if division.remainder.is_zero() {
            return self.close(case);
        }
        let remainder = self.bench.factored(&division.remainder)?;
        let mut factors: Vec<Atom> = remainder.factors().filter(|atom| !case.nonzero.contains(atom)).collect();
        factors.sort_by_key(|&atom| self.rank(atom));
        // The cofactors that make `target` of the relation and the chain.
        let combination = |bench: &mut Workbench, target: &Value| -> Checked<Vec<Cofactor>> {
            let factor = bench.over(target, &bench.times(&remainder, &division.scale)?)?;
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
                rules.extend(self.set_aside(&mut case, other, None)?);
            }
            let node = if value.powers == [(kept, 1)].into() {
                relation
            } else {
                let (node, power) = (self.bench.atom_node(kept), remainder.powers[&kept]);
                let target = self.bench.values.product(&[(&self.bench.atom_value(kept), power)])?;
                rules.push(Rule::Derive { node, power, by: combination(self.bench, &target)? });
                node
            };
            let may_retry = case.is_outermost;
            outcome = self.adjoin(case, node, kept).map(|closed| closed.after(rules));
            let wants_retry = outcome.as_ref().map_or(self.method == Method::Disproof, |closed| !closed.inhabited);
            if !(may_retry && wants_retry) {
                break;
            }
        }
        outcome
    }

    /// Deals with the case where an atom is zero, and goes on with the one where it is not.
    fn set_aside(&mut self, case: &mut Case, atom: Atom, also: Option<Id>) -> Result<Vec<Rule>, Uncertified> {
        let node = self.bench.atom_node(atom);
        self.bench.evaluate(node)?;
        let mut inner = Case { is_outermost: false, ..case.clone() };
        inner.pending.extend([Some(node), also].into_iter().flatten());
        case.nonzero.insert(atom);
        Ok(match self.method {
            Method::Disproof => vec![Rule::Suppose(node)],
            _ => self.close(inner)?.after(vec![Rule::Case(node)]).rules,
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
            rules.extend(self.set_aside(&mut case, factor, Some(relation))?);
        }
        let below = case.chain.iter().take_while(|link| self.order[..place].contains(&link.main)).count();
        case.pending.extend(case.chain.drain(below..).map(|link| link.relation));
        case.chain.push(Link { relation, poly, main, initial });
        let mains: Vec<usize> = case.chain.iter().map(|link| link.main.0).collect();
        let closed = if self.claim.is_special(&mains) {
            Closed { rules: vec![Rule::Special], inhabited: false }.after(self.chain_rules(&case))
        } else if let Some(by) = self.contradiction(&case)? {
            Closed { rules: vec![Rule::Absurd(by)], inhabited: false }
        } else {
            self.close(case)?
        };
        Ok(closed.after(rules))
    }

    /// The cofactors that make 1, if something known to be nonzero vanishes on the chain.
    fn contradiction(&mut self, case: &Case) -> Checked<Option<Vec<Cofactor>>> {
        let mut atoms: Vec<Atom> = case.nonzero.iter().copied().collect();
        atoms.sort_unstable();
        for atom in atoms {
            let poly: Poly = self.bench.atom_poly(atom);
            let division = self.bench.divide(&poly, &case.chain)?;
            if division.remainder.is_zero() {
                let inverse = self.bench.values.product(&[(&self.bench.atom_value(atom), -1)])?;
                return self.bench.cofactors(&division.quotients, &inverse).map(Some);
            }
        }
        Ok(None)
    }

    fn chain_rules(&mut self, case: &Case) -> Vec<Rule> {
        let rule = |link: &Link| {
            let initial =
                self.bench.node(&Value { powers: link.initial.powers.clone(), ..self.bench.values.integer(1) });
            Rule::Chain { relation: link.relation, main: link.main.0, initial }
        };
        case.chain.iter().map(rule).collect()
    }
}
