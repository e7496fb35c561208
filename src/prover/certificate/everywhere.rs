//! The end of a case in a claim about every solution.
//!
//! The chain is irreducible, so some branch holds at its generic point, or else a nonsquare has a root there. What that
//! needs to be nonzero is set aside, each time as a case of lower dimension.

use std::collections::HashMap;

use super::cases::{Case, Closed, Splitter};
use super::{Uncertified, example};
use crate::algebra::{Poly, Ring, Variable};
use crate::kernel::syntax::{Branch, Id, Rule};
use crate::kernel::values::{Atom, Value};
use crate::kernel::{Checked, Fault};

/// The line that ends a case, and the nodes that it needs to be nonzero, each after its own divisors.
struct Conclusion {
    rule: Rule,
    nonzero: Vec<Id>,
}

impl Splitter<'_> {
    pub(super) fn conclude_everywhere(&mut self, mut case: Case) -> Result<Closed, Uncertified> {
        let Some(Conclusion { rule, nonzero }) = self.conclusion(&case)? else {
            return Err(Uncertified::new("it rests on a special case having no point over the base field"));
        };
        let mut last = self.chain_rules(&case);
        if !self.has_example && matches!(rule, Rule::Holds(_)) {
            let point = example::find(self.bench, self.claim, &case.chain, &case.tower(self.bench.ground), &[]);
            self.has_example = point.is_some();
            last.extend(point.map(Rule::At));
        }
        last.push(rule);
        let mut rules = Vec::new();
        for node in nonzero {
            if !self.bench.evaluate(node)?.factors().all(|atom| case.nonzero.contains(&atom)) {
                rules.extend(self.set_aside(&mut case, node, None)?);
            }
        }
        Ok(Closed { rules: last, inhabited: true }.after(rules))
    }

    fn conclusion(&mut self, case: &Case) -> Result<Option<Conclusion>, Uncertified> {
        let mut vanishing = HashMap::new();
        for (i, branch) in self.claim.branches.iter().enumerate() {
            match self.needs(branch, case, &mut vanishing) {
                Ok(nonzero) => return Ok(Some(Conclusion { rule: Rule::Holds(i), nonzero })),
                Err(Fault::GoalNotReached) => {}
                Err(fault) => return Err(fault.into()),
            }
        }
        for &node in &self.claim.nonsquares {
            if let Some(conclusion) = self.square_root(node, case)? {
                return Ok(Some(conclusion));
            }
        }
        Ok(None)
    }

    /// What a branch that holds at the generic point of the chain needs to be nonzero.
    fn needs(&mut self, branch: &Branch, case: &Case, vanishing: &mut HashMap<Atom, bool>) -> Checked<Vec<Id>> {
        let (tower, mut nonzero) = (case.tower(self.bench.ground), Vec::new());
        for fact in branch.guards.iter().chain(&branch.goals) {
            let nodes = self.bench.program.needed(fact.difference, |_| false);
            let divisors = nodes.into_iter().flat_map(|id| self.bench.program.0[id].divisors());
            let tests: Vec<(Id, bool)> =
                divisors.map(|id| (id, false)).chain([(fact.difference, fact.equal)]).collect();
            for (node, equal) in tests {
                let value = self.bench.evaluate(node)?;
                let vanishes = |atom: Atom| {
                    !case.nonzero.contains(&atom)
                        && *vanishing.entry(atom).or_insert_with(|| tower.vanishes(&self.bench.atom_poly(atom)))
                };
                if (value.is_zero() || value.factors().any(vanishes)) != equal {
                    return Err(Fault::GoalNotReached);
                }
                nonzero.extend((!equal).then_some(node));
            }
        }
        Ok(nonzero)
    }

    fn square_root(&mut self, node: Id, case: &Case) -> Result<Option<Conclusion>, Uncertified> {
        let (value, t) = (self.bench.evaluate(node)?, Variable(self.claim.variables.len()));
        let square = self.bench.flint(&self.bench.values.numerator(&value)?);
        let equation = Poly::variable(self.bench.ground, t).square() - square;
        let factors = case.tower(self.bench.ground).factor(&equation, t)?;
        let Some(linear) = factors.iter().find(|factor| factor.degree(t) == 1) else { return Ok(None) };
        let (top, bottom) = (self.bench.value(&linear.coefficient(t, 0))?, self.bench.factored(&linear.initial(t))?);
        let root: Value = self.bench.over(&top, &bottom)?;
        let nonzero = bottom.factors().map(|atom| self.bench.atom_node(atom)).collect();
        Ok(Some(Conclusion { rule: Rule::Square { node, root: self.bench.node(&root) }, nonzero }))
    }
}
