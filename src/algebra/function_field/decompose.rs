//! Splitting a system of equations into irreducible components, by the characteristic sets of Ritt and Wu.
//!
//! If C is a characteristic set of a system S, then the zeros of S are those of C where no initial vanishes, together
//! with the zeros of S and one initial. Factoring C from the bottom up turns the first part into towers. By Krull's
//! theorem a component of r equations has codimension at most r, so longer chains lie inside other components.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::{Relation, Tower, Unsolved};
use crate::algebra::{Poly, Ring, Term, Variable};

const MAX_BRANCHES: usize = 5000;

/// Equations and inequations in variables that the base field has not used.
#[derive(Clone, Debug, Default)]
pub(crate) struct System {
    pub unknowns: Vec<Variable>,
    pub equations: Vec<Poly>,
    pub nonzero: Vec<Poly>,
}

#[derive(Clone, Debug)]
pub(crate) struct Component {
    /// The function field.
    pub tower: Tower,
    /// It solves the system, but could not be shown to lie outside every other component.
    pub maybe_embedded: bool,
    /// The leading coefficients that solving the system divided by. A single equation needs none.
    pub initials: Vec<Poly>,
}

#[derive(Clone, Debug)]
pub(crate) struct Decomposition {
    /// Empty when the system has no solution.
    pub components: Vec<Component>,
    /// Nonzero elements of the base field. Where one of them or an initial vanishes, there may be further solutions.
    pub units: Vec<Poly>,
}

/// A branch of the search: the common zeros of both lists.
#[derive(Clone)]
struct Branch {
    /// Irreducible over the prime field, reduced by the base chain, and not free of the unknowns.
    settled: BTreeSet<Poly>,
    pending: Vec<Poly>,
    /// Whether the branch is one where an initial vanishes.
    degenerate: bool,
}

struct Solver<'a> {
    base: &'a Tower,
    system: &'a System,
    /// The unknowns, lowest first.
    order: Vec<Variable>,
    branches: Vec<Branch>,
    /// The units met on ordinary branches, and on degenerate ones.
    units: [BTreeSet<Poly>; 2],
    omissions: Option<&'a mut Omissions>,
}

/// What a cover of a locus by its parts leaves out.
#[derive(Default)]
pub(crate) struct Omissions {
    /// The cover persists wherever none of these vanishes. They are nonzero in the base field.
    pub units: BTreeSet<Poly>,
    /// Whether to leave out the parts on which a coordinate lies outside the prime field, and whether there was one.
    pub prime_field: bool,
    pub any_irrational: bool,
}

impl Tower {
    /// The irreducible components over this field of the solutions of `system`, each once.
    pub fn extend(&self, system: &System) -> Result<Decomposition, Unsolved> {
        let mut solutions = self.solve(system, elimination_order(system), system.equations.len(), None)?;
        // Where some coefficient of a single equation is nonzero, its solutions are flat over the base. Each is then
        // a limit of generic ones, even if an initial vanishes there.
        if let [equation] = &system.equations[..]
            && let Some(coefficient) = self.simplest_coefficient(equation, &system.unknowns)
        {
            solutions.components.iter_mut().for_each(|component| component.initials.clear());
            solutions.units = vec![coefficient];
        }
        Ok(solutions)
    }

    /// Of the coefficients in the unknowns that are nonzero in this field, the one that vanishes least often.
    fn simplest_coefficient(&self, equation: &Poly, unknowns: &[Variable]) -> Option<Poly> {
        let mut coefficients: BTreeMap<Vec<u64>, Vec<Term>> = BTreeMap::new();
        for mut term in equation.terms() {
            let mut take = |unknown: &Variable| term.exponents.get_mut(unknown.0).map_or(0, std::mem::take);
            coefficients.entry(unknowns.iter().map(&mut take).collect()).or_default().push(term);
        }
        let coefficients = coefficients.values().map(|terms| Poly::from_terms(self.ground(), terms));
        coefficients
            .filter(|coefficient| !self.element(coefficient).is_zero())
            .min_by_key(|coefficient| (coefficient.total_degree(), coefficient.term_count(), coefficient.content()))
    }

    /// The components up to a codimension, with the unknowns eliminated from the last one down. Every unit is reported.
    pub(super) fn extend_in_order(
        &self,
        system: &System,
        codimension: usize,
        omissions: &mut Omissions,
    ) -> Result<Vec<Component>, Unsolved> {
        let found = self.solve(system, system.unknowns.clone(), codimension, Some(omissions))?;
        omissions.units.extend(found.units);
        Ok(found.components)
    }

    fn solve(
        &self,
        system: &System,
        order: Vec<Variable>,
        codimension: usize,
        omissions: Option<&mut Omissions>,
    ) -> Result<Decomposition, Unsolved> {
        let all_units = omissions.is_some();
        let start = Branch { settled: BTreeSet::new(), pending: system.equations.clone(), degenerate: false };
        let mut solver =
            Solver { base: self, system, order, branches: vec![start], units: Default::default(), omissions };
        let mut seen = BTreeSet::new();
        let mut candidates = Vec::new();
        let mut any_degenerate = false;
        while let Some(branch) = solver.branches.pop() {
            let Some(branch) = solver.settle(branch) else { continue };
            if !seen.insert(branch.settled.clone()) {
                continue;
            }
            if seen.len() > MAX_BRANCHES {
                return Err(Unsolved::TooManyCases);
            }
            if let Some(chain) = solver.advance(&branch).filter(|chain| chain.len() <= codimension) {
                let found = solver.towers(&chain)?;
                any_degenerate |= branch.degenerate && !found.is_empty();
                candidates.extend(found.into_iter().map(|tower| {
                    let own = tower.chain()[self.chain().len()..].iter().map(AsRef::as_ref);
                    let initials = chain.iter().chain(own).map(|relation| relation.initial().clone()).collect();
                    Component { tower, maybe_embedded: false, initials }
                }));
            }
        }
        let [mut units, degenerate] = solver.units;
        if any_degenerate || all_units {
            units.extend(degenerate);
        }
        Ok(Decomposition { components: maximal(candidates, self.chain().len()), units: units.into_iter().collect() })
    }
}

/// Gives each equation a variable of its own, as far as possible, in which it is separable, of low degree and monic.
pub(crate) fn elimination_order(system: &System) -> Vec<Variable> {
    let mut equations: Vec<&Poly> = system.equations.iter().collect();
    let mut rest = system.unknowns.clone();
    let mut chosen = Vec::new();
    loop {
        let candidates = equations.iter().enumerate().flat_map(|(i, equation)| {
            equation
                .variables()
                .into_iter()
                .filter(|variable| rest.contains(variable))
                .map(move |variable| (i, variable))
        });
        let best = candidates.min_by_key(|&(i, variable)| {
            let (equation, initial) = (equations[i], equations[i].initial(variable));
            let shared = equations.iter().filter(|other| other.degree(variable) > 0).count() > 1;
            let unit = initial
                .to_constant()
                .is_some_and(|constant| constant.abs().is_one() || !initial.ground().is_integers());
            let position = system.unknowns.iter().position(|&unknown| unknown == variable);
            (
                equation.derivative(variable).is_zero(),
                shared,
                equation.degree(variable),
                initial.total_degree(),
                !unit,
                Reverse(position),
            )
        });
        let Some((i, variable)) = best else { break };
        equations.remove(i);
        rest.retain(|&other| other != variable);
        chosen.push(variable);
    }
    rest.extend(chosen.into_iter().rev());
    rest
}

impl Solver<'_> {
    /// The position in the order of the highest unknown that occurs.
    fn class(&self, poly: &Poly) -> Option<usize> {
        let degrees = poly.degrees();
        self.order.iter().rposition(|variable| degrees.get(variable.0).is_some_and(|&degree| degree > 0))
    }

    /// Whether the zeros of an irreducible polynomial are left out for having no point over the prime field.
    fn omits(&mut self, factor: &Poly) -> bool {
        let Some(omissions) = self.omissions.as_mut().filter(|omissions| omissions.prime_field) else { return false };
        let is_irrational = factor.variables().len() == 1 && factor.total_degree() > 1;
        omissions.any_irrational |= is_irrational;
        is_irrational
    }

    /// Factors the pending polynomials, following one factor of each and queueing the others. `None` if no zeros are left.
    fn settle(&mut self, mut branch: Branch) -> Option<Branch> {
        while let Some(poly) = branch.pending.pop() {
            let poly = self.base.remainder(&poly);
            if poly.is_zero() {
                continue;
            }
            if self.class(&poly).is_none() {
                self.units[usize::from(branch.degenerate)].insert(poly);
                return None;
            }
            let factored = poly.factor();
            let (mut factors, units): (Vec<Poly>, Vec<Poly>) =
                factored.factors.into_iter().map(|factor| factor.base).partition(|factor| self.class(factor).is_some());
            if factors.iter().any(|factor| branch.settled.contains(factor)) {
                continue;
            }
            self.units[usize::from(branch.degenerate)]
                .extend(units.into_iter().chain([poly.integer(&factored.constant)]));
            factors.retain(|factor| self.system.nonzero.iter().all(|nonzero| nonzero.divide(factor).is_none()));
            factors.retain(|factor| !self.omits(factor));
            let followed = factors.pop()?;
            for factor in factors {
                let mut other = branch.clone();
                other.settled.insert(factor);
                self.branches.push(other);
            }
            branch.settled.insert(followed);
        }
        Some(branch)
    }

    /// One round of Wu's method. Returns the characteristic set if the branch has reached one.
    fn advance(&mut self, branch: &Branch) -> Option<Vec<Relation>> {
        let mut ranked: Vec<(usize, &Poly)> =
            branch.settled.iter().filter_map(|poly| Some((self.class(poly)?, poly))).collect();
        ranked.sort_by_key(|&(class, poly)| (class, poly.degree(self.order[class])));
        let mut chain: Vec<Relation> = Vec::new();
        let mut others = Vec::new();
        for (class, poly) in ranked {
            let reduced = chain.iter().all(|relation| poly.degree(relation.variable()) < relation.degree() as u64);
            if reduced { chain.push(Relation::new(poly, self.order[class])) } else { others.push(poly) }
        }
        let remainder = others.into_iter().find_map(|poly| {
            let mut rest = poly.clone();
            for relation in chain.iter().rev() {
                relation.reduce(&mut rest);
            }
            Some(self.base.remainder(&rest)).filter(|rest| !rest.is_zero())
        });
        if let Some(remainder) = remainder {
            self.branches.push(Branch { pending: vec![remainder], ..branch.clone() });
            return None;
        }
        for initial in chain.iter().map(Relation::initial) {
            if self.class(initial).is_some() {
                self.branches.push(Branch {
                    settled: branch.settled.clone(),
                    pending: vec![initial.clone()],
                    degenerate: true,
                });
            }
        }
        Some(chain)
    }

    /// The components of a characteristic set on which no initial and no inequation vanishes.
    fn towers(&mut self, chain: &[Relation]) -> Result<Vec<Tower>, Unsolved> {
        let mut towers = vec![self.base.clone()];
        for relation in chain {
            let mut next = Vec::new();
            for tower in towers.iter().filter(|tower| !tower.vanishes(relation.initial())) {
                let mut factors = tower.factor(relation.poly(), relation.variable())?;
                factors.retain(|factor| !self.omits(factor));
                next.extend(factors.iter().map(|factor| tower.with(Relation::new(factor, relation.variable()))));
            }
            if next.len() > MAX_BRANCHES {
                return Err(Unsolved::TooManyCases);
            }
            towers = next;
        }
        towers.retain(|tower| !self.system.nonzero.iter().any(|nonzero| tower.vanishes(nonzero)));
        Ok(towers)
    }
}

/// Drops each variety that lies inside another. The first `shared` relations are those of the base field.
fn maximal(mut candidates: Vec<Component>, shared: usize) -> Vec<Component> {
    candidates.sort_by_key(|candidate| candidate.tower.chain().len());
    let mut kept: Vec<Component> = Vec::new();
    'candidates: for mut candidate in candidates {
        let tower = &candidate.tower;
        for larger in kept.iter().map(|component| &component.tower) {
            let relations = &larger.chain()[shared..];
            if relations.iter().all(|relation| tower.vanishes(relation.poly())) {
                if !relations.iter().any(|relation| tower.vanishes(relation.initial())) {
                    continue 'candidates;
                }
                candidate.maybe_embedded |= larger.chain().len() < tower.chain().len();
            }
        }
        kept.push(candidate);
    }
    kept
}
