//! Irreducible varieties with some hypersurfaces removed, and their intersections with further hypersurfaces.
//!
//! A polynomial that does not vanish on an irreducible variety cuts it in components of one dimension less (Krull).
//! Each cut enlarges the ideal of the equations, so every sequence of cuts ends.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::{Element, Fraction, Omissions, System, Tower, Unsolved};
use crate::algebra::{Field, Poly, Ring, Variable};

#[derive(Clone, Debug)]
pub(crate) struct Locus {
    /// The field over which the unknowns are solved for.
    base: Tower,
    /// The function field.
    pub tower: Tower,
    pub unknowns: Vec<Variable>,
    /// With the chain, they define the variety and perhaps other components.
    equations: BTreeSet<Poly>,
    /// What is removed.
    pub nonzero: BTreeSet<Poly>,
}

impl Tower {
    /// An element of a larger field, if it lies in this one, whose variables are those below `first`.
    ///
    /// If N/D = c, the remainder of N - s*D is (c - s) times a polynomial, so any one of its coefficients shows c.
    pub fn recognise(&self, value: &Element, first: Variable) -> Option<Element> {
        let (tower, Fraction { numerator, denominator }) = (self.join(value.tower()), value.fraction());
        let used = tower.chain().iter().flat_map(|relation| relation.poly().variables()).chain(value.variables());
        let s = Variable(used.fold(first, Variable::max).0 + 1);
        let mut rest = tower.remainder(&(numerator - denominator * Poly::variable(self.ground(), s)));
        for variable in (first.0..s.0).map(Variable) {
            rest = rest.initial(variable);
        }
        let candidate = self.element(&-rest.coefficient(s, 0)).over(&self.element(&rest.coefficient(s, 1)))?;
        value.equals(&candidate).then_some(candidate)
    }
}

impl Locus {
    /// The whole space of no unknowns over a field.
    pub fn over(base: Tower) -> Locus {
        Locus { tower: base.clone(), base, unknowns: Vec::new(), equations: BTreeSet::new(), nonzero: BTreeSet::new() }
    }

    /// A component of some equations over the prime field.
    pub fn component(tower: Tower, unknowns: Vec<Variable>, equations: BTreeSet<Poly>) -> Locus {
        Locus { base: Tower::free(tower.ground()), tower, unknowns, equations, nonzero: BTreeSet::new() }
    }

    /// The relations of the chain that are not those of the base field.
    pub fn relations(&self) -> impl ExactSizeIterator<Item = &Poly> {
        self.tower.chain()[self.base.chain().len()..].iter().map(|relation| relation.poly())
    }

    pub(super) fn equations(&self) -> BTreeSet<Poly> {
        self.equations.iter().chain(self.relations()).cloned().collect()
    }

    /// The unknowns that are transcendental, and those that the chain defines, in its order.
    pub(super) fn free_and_bound(&self) -> [Vec<Variable>; 2] {
        let free = self.unknowns.iter().copied().filter(|&variable| self.tower.relation(variable).is_none());
        let bound = self.tower.chain()[self.base.chain().len()..].iter().map(|relation| relation.variable());
        [free.collect(), bound.collect()]
    }

    /// Varieties that cover the part of this one where `poly` vanishes. Each solves all the equations.
    pub fn cut(&self, poly: &Poly, omissions: &mut Omissions) -> Result<Vec<Locus>, Unsolved> {
        let remainder = self.tower.remainder(poly);
        if self.tower.vanishes(&remainder) {
            return Ok(vec![self.clone()]);
        }
        let mut equations = self.equations();
        equations.insert(poly.clone());
        let system = System {
            unknowns: self.order_for(&remainder),
            equations: equations.iter().cloned().collect(),
            nonzero: self.nonzero.iter().cloned().collect(),
        };
        let found = self.base.extend_in_order(&system, self.relations().len() + 1, omissions)?;
        let part = |tower| Locus { tower, equations: equations.clone(), ..self.clone() };
        Ok(found.into_iter().map(|component| part(component.tower)).collect())
    }

    /// The unknowns, lowest first. The chain keeps its order, and the free variable that is easiest to solve for
    /// comes as late as it can.
    fn order_for(&self, poly: &Poly) -> Vec<Variable> {
        let [mut free, bound] = self.free_and_bound();
        let easiest = free.iter().copied().filter(|&variable| poly.degree(variable) > 0).min_by_key(|&variable| {
            let inseparable = poly.derivative(variable).term_count() == 0;
            (inseparable, poly.degree(variable), poly.initial(variable).total_degree(), Reverse(variable))
        });
        free.retain(|&variable| Some(variable) != easiest);
        match easiest {
            Some(variable) if self.tower.is_independent(variable) => [free, bound, vec![variable]].concat(),
            _ => [free, easiest.into_iter().collect(), bound].concat(),
        }
    }
}
