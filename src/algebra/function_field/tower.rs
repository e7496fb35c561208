//! Triangular chains, and reduction modulo them by pseudo-division.
//!
//! Each relation is irreducible over the field that the earlier ones define. So a polynomial is zero in the field
//! exactly when its pseudo-remainder is the zero polynomial.

use std::rc::Rc;

use crate::algebra::{Ground, Poly, Ring, Variable};

/// The equation that makes one variable algebraic over the variables below it.
#[derive(Debug)]
pub(crate) struct Relation {
    variable: Variable,
    poly: Poly,
    /// The coefficients of `poly` in `variable`, ascending.
    coefficients: Vec<Poly>,
}

/// A field: Q or GF(p), with every variable adjoined. Those that no relation defines are transcendental.
#[derive(Clone, Debug)]
pub(crate) struct Tower {
    ground: Ground,
    chain: Rc<[Rc<Relation>]>,
}

/// `remainder = poly * product of initial_i^powers[i]` modulo the chain.
pub(super) struct Reduction {
    pub remainder: Poly,
    pub powers: Vec<u64>,
}

impl Relation {
    pub(super) fn new(poly: &Poly, variable: Variable) -> Relation {
        let primitive = poly.primitive();
        let leading = primitive.initial(variable).integer_coefficients()[0].clone();
        let poly = match poly.ground().is_integers() {
            true => primitive * i64::from(leading.sign()),
            false => primitive.divide(&poly.integer(&leading)).expect("a nonzero constant is a unit of GF(p)"),
        };
        Relation { variable, coefficients: poly.coefficients(variable), poly }
    }

    pub fn variable(&self) -> Variable {
        self.variable
    }

    pub fn poly(&self) -> &Poly {
        &self.poly
    }

    /// The coefficients in the relation's own variable, ascending.
    pub fn coefficients(&self) -> &[Poly] {
        &self.coefficients
    }

    pub fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// The leading coefficient, which is not zero in the field.
    pub fn initial(&self) -> &Poly {
        &self.coefficients[self.degree()]
    }

    pub fn is_monic(&self) -> bool {
        self.initial().to_constant().is_some_and(|constant| constant.is_one())
    }

    /// Replaces `poly` by its pseudo-remainder, and returns the power of the initial that this took.
    pub(super) fn reduce(&self, poly: &mut Poly) -> u64 {
        let degree = self.degree();
        if poly.degree(self.variable) < degree as u64 {
            return 0;
        }
        let mut rest = poly.coefficients(self.variable);
        let mut power = 0;
        while rest.len() > degree {
            let top = rest.pop().expect("more coefficients than the degree");
            if top.is_zero() {
                continue;
            }
            let quotient = if self.is_monic() {
                top
            } else if let Some(quotient) = top.divide(self.initial()) {
                quotient
            } else {
                rest.iter_mut().for_each(|coefficient| *coefficient *= self.initial());
                power += 1;
                top
            };
            let shift = rest.len() - degree;
            for (target, coefficient) in rest[shift..].iter_mut().zip(&self.coefficients) {
                *target -= &quotient * coefficient;
            }
        }
        *poly = Poly::from_coefficients(poly.ground(), &rest, self.variable);
        power
    }
}

impl Tower {
    /// The field of rational functions in all variables.
    pub fn free(ground: Ground) -> Tower {
        Tower { ground, chain: Rc::new([]) }
    }

    /// The caller knows `relation` to be reduced and irreducible over this field, in a variable not used so far.
    pub(super) fn with(&self, relation: Relation) -> Tower {
        Tower { ground: self.ground, chain: self.chain.iter().cloned().chain([Rc::new(relation)]).collect() }
    }

    /// The field that the first `length` relations define.
    pub(super) fn prefix(&self, length: usize) -> Tower {
        Tower { ground: self.ground, chain: self.chain[..length].into() }
    }

    pub fn ground(&self) -> Ground {
        self.ground
    }

    /// The relations, lowest first.
    pub fn chain(&self) -> &[Rc<Relation>] {
        &self.chain
    }

    /// The relation that defines `variable`, unless it is transcendental.
    pub fn relation(&self, variable: Variable) -> Option<&Relation> {
        self.chain.iter().map(Rc::as_ref).find(|relation| relation.variable == variable)
    }

    /// Whether no relation mentions `variable`, so that one may differentiate by it or substitute for it.
    pub fn is_independent(&self, variable: Variable) -> bool {
        self.chain.iter().all(|relation| relation.poly.degree(variable) == 0)
    }

    /// Whether `variable` is algebraic over the prime field by its own relation and those that it mentions.
    pub fn is_algebraic_constant(&self, variable: Variable) -> bool {
        let mut constants = Vec::new();
        for relation in self.chain.iter() {
            if relation.poly.variables().iter().all(|v| *v == relation.variable || constants.contains(v)) {
                constants.push(relation.variable);
            }
        }
        constants.contains(&variable)
    }

    /// The larger of two fields, one of which extends the other.
    pub fn join<'a>(&'a self, other: &'a Tower) -> &'a Tower {
        let (small, large) = if self.chain.len() <= other.chain.len() { (self, other) } else { (other, self) };
        let nested = small.chain.last().is_none_or(|top| Rc::ptr_eq(top, &large.chain[small.chain.len() - 1]));
        assert!(nested && self.ground == other.ground, "elements of unrelated fields");
        large
    }

    pub(super) fn reduce(&self, mut poly: Poly) -> Reduction {
        let mut powers: Vec<u64> = self.chain.iter().rev().map(|relation| relation.reduce(&mut poly)).collect();
        powers.reverse();
        Reduction { remainder: poly, powers }
    }

    /// The same element, reduced by those relations that need no denominator.
    pub(super) fn reduce_monic(&self, mut poly: Poly) -> Poly {
        for relation in self.chain.iter().rev().filter(|relation| relation.is_monic()) {
            relation.reduce(&mut poly);
        }
        poly
    }

    /// The pseudo-remainder: `poly` times a nonzero element of the field, in reduced form.
    pub fn remainder(&self, poly: &Poly) -> Poly {
        self.reduce(poly.clone()).remainder
    }

    pub fn vanishes(&self, poly: &Poly) -> bool {
        self.remainder(poly).is_zero()
    }
}
