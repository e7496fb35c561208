//! The kernel's values with FLINT's division and factoring beside them, and the way back from values to nodes.

use std::collections::HashMap;

use num_bigint::BigInt;
use num_traits::{One, Signed};

use crate::algebra::{FiniteField, Fq, Ground, Integer, Poly, Ring, Term, Variable};
use crate::kernel::poly::{Monomial, ROOT};
use crate::kernel::syntax::{Cofactor, Id, Node, Point, Program};
use crate::kernel::values::{Atom, Value, Values};
use crate::kernel::{self, Checked, Fault};

/// A member of a triangular chain.
#[derive(Clone)]
pub(crate) struct Link {
    pub relation: Id,
    pub poly: Poly,
    pub main: Variable,
    /// The leading coefficient of `poly`.
    pub initial: Value,
}

/// `remainder * scale + sum of multiplier * relation` is the polynomial that was divided.
pub(crate) struct Division {
    pub remainder: Poly,
    pub scale: Value,
    pub quotients: Vec<Quotient>,
}

/// The multiplier of `relation` is `poly * scale`.
pub(crate) struct Quotient {
    pub relation: Id,
    pub poly: Poly,
    pub scale: Value,
}

pub(crate) struct Workbench {
    pub program: Program,
    pub values: Values,
    pub ground: Ground,
    atom_nodes: HashMap<Atom, Id>,
    variable_nodes: HashMap<usize, Id>,
}

impl Workbench {
    pub fn new(program: Program, characteristic: &BigInt) -> Workbench {
        let variable = |(id, node): (Id, &Node)| if let Node::Variable(v) = node { Some((*v, id)) } else { None };
        Workbench {
            variable_nodes: program.0.iter().enumerate().filter_map(variable).collect(),
            program,
            values: Values::new(kernel::poly::Ring::new(characteristic)),
            ground: Ground::of_characteristic(&characteristic.into()),
            atom_nodes: HashMap::new(),
        }
    }

    pub fn evaluate(&mut self, node: Id) -> Checked<Value> {
        Ok(self.values.evaluate(&self.program, node)?.0)
    }

    pub fn times(&self, left: &Value, right: &Value) -> Checked<Value> {
        self.values.product(&[(left, 1), (right, 1)])
    }

    pub fn over(&self, left: &Value, right: &Value) -> Checked<Value> {
        self.values.product(&[(left, 1), (right, -1)])
    }

    pub fn atom_value(&self, atom: Atom) -> Value {
        Value { powers: [(atom, 1)].into(), ..self.values.integer(1) }
    }

    pub fn atom_poly(&self, atom: Atom) -> Poly {
        self.flint(&self.values.atoms[atom])
    }

    pub fn atom_size(&self, atom: Atom) -> usize {
        self.values.atoms[atom].terms().len()
    }

    pub fn flint(&self, poly: &kernel::poly::Poly) -> Poly {
        let width = self.variable_nodes.keys().filter(|&&variable| variable != ROOT).max().map_or(0, |last| last + 1);
        let term = |(monomial, coefficient): &(Monomial, BigInt)| Term {
            coefficient: coefficient.into(),
            exponents: (0..width).map(|variable| monomial.exponent(variable) as u64).collect(),
        };
        Poly::from_terms(self.ground, &poly.terms().iter().map(term).collect::<Vec<Term>>())
    }

    /// The polynomial as a constant times at most one atom.
    pub fn value(&mut self, poly: &Poly) -> Checked<Value> {
        let convert = |term: Term| {
            let mut occurring = term.exponents.iter().enumerate().filter(|(_, exponent)| **exponent > 0);
            let monomial = occurring.try_fold(Monomial::default(), |monomial, (variable, &exponent)| {
                i16::try_from(exponent).map(|exponent| monomial.with(variable, exponent as u16))
            });
            Ok((monomial.map_err(|_| Fault::TooLarge)?, BigInt::from(&term.coefficient)))
        };
        let poly = self.values.ring.collect(poly.terms().map(convert).collect::<Checked<_>>()?);
        self.values.polynomial(poly)
    }

    /// The polynomial as a product of irreducible atoms.
    pub fn factored(&mut self, poly: &Poly) -> Checked<Value> {
        let factored = poly.factor();
        factored.factors.iter().try_fold(self.values.integer(&factored.constant), |product, factor| {
            let base = self.value(&factor.base)?;
            self.values.product(&[(&product, 1), (&base, factor.exponent as i64)])
        })
    }

    /// Pseudo-division by each link, from the last to the first.
    pub fn divide(&mut self, poly: &Poly, chain: &[Link]) -> Checked<Division> {
        let mut division = Division { remainder: poly.clone(), scale: self.values.integer(1), quotients: Vec::new() };
        for link in chain.iter().rev() {
            let (degree, initial) = (link.poly.degree(link.main), link.poly.initial(link.main));
            let (rest, mut quotient) = (&mut division.remainder, poly.int(0));
            while let Some(shift) = rest.degree(link.main).checked_sub(degree) {
                let top = rest.initial(link.main);
                let top = match top.divide(&initial) {
                    Some(exact) => exact,
                    None => {
                        *rest *= &initial;
                        quotient *= &initial;
                        division.scale = self.over(&division.scale, &link.initial)?;
                        top
                    }
                };
                let term = top * Poly::variable(self.ground, link.main).pow(shift);
                *rest -= &term * &link.poly;
                quotient += term;
            }
            if !quotient.is_zero() {
                let (poly, relation) = (self.value(&link.poly)?, self.evaluate(link.relation)?);
                let scale = self.times(&division.scale, &self.over(&poly, &relation)?)?;
                division.quotients.push(Quotient { relation: link.relation, poly: quotient, scale });
            }
        }
        Ok(division)
    }

    /// The combination of relations in a division, times `factor`.
    pub fn cofactors(&mut self, quotients: &[Quotient], factor: &Value) -> Checked<Vec<Cofactor>> {
        let cofactor = |quotient: &Quotient| {
            let poly = self.value(&quotient.poly)?;
            let multiplier = self.values.product(&[(&poly, 1), (&quotient.scale, 1), (factor, 1)])?;
            Ok(Cofactor { relation: quotient.relation, multiplier: self.node(&multiplier) })
        };
        quotients.iter().map(cofactor).collect()
    }

    /// How many terms it would add to the certificate to write this value down.
    pub fn unwritten_terms(&self, value: &Value) -> usize {
        value.powers.keys().filter(|atom| !self.atom_nodes.contains_key(atom)).map(|&atom| self.atom_size(atom)).sum()
    }

    pub fn integer_node(&mut self, value: impl Into<BigInt>) -> Id {
        self.program.push(Node::Integer(value.into()))
    }

    /// A node with this value.
    pub fn node(&mut self, value: &Value) -> Id {
        let constant = self.least_residue(value.constant.numer());
        let mut factors: Vec<(Id, i64)> = value.powers.iter().map(|(&atom, &e)| (self.atom_node(atom), e)).collect();
        factors.sort_by_key(|&(_, exponent)| exponent < 0);
        if !value.constant.denom().is_one() {
            factors.push((self.integer_node(value.constant.denom().clone()), -1));
        }
        let magnitude = self.monomial_node(constant.abs(), factors);
        if constant.is_negative() { self.program.push(Node::Sum(vec![(magnitude, -1)])) } else { magnitude }
    }

    pub fn atom_node(&mut self, atom: Atom) -> Id {
        if let Some(&id) = self.atom_nodes.get(&atom) {
            return id;
        }
        let poly = std::rc::Rc::clone(&self.values.atoms[atom]);
        let term = |(monomial, coefficient): &(Monomial, BigInt)| {
            let powers = (0..ROOT).map(|variable| (variable, monomial.exponent(variable) as i64));
            (self.least_residue(coefficient), powers.filter(|(_, exponent)| *exponent > 0).collect())
        };
        let mut terms: Vec<_> = poly.terms().iter().rev().map(term).collect();
        // The kernel would take a variable out of all the terms, and then not know the polynomial again.
        let is_common = |variable| poly.terms().iter().all(|(monomial, _)| monomial.exponent(variable) > 0);
        if (0..ROOT).any(|variable| is_common(variable) && *poly != kernel::poly::Poly::variable(variable)) {
            terms.extend([1, -1].map(|unit| (BigInt::from(unit), Vec::new())));
        }
        let id = self.polynomial_node(terms);
        self.atom_nodes.insert(atom, id);
        id
    }

    /// A polynomial in the root of a point, from its coefficients in ascending order.
    fn root_node(&mut self, coefficients: &[Integer]) -> Id {
        let term = |(i, c): (usize, &Integer)| (c.into(), if i == 0 { vec![] } else { vec![(ROOT, i as i64)] });
        self.polynomial_node(coefficients.iter().enumerate().rev().filter(|(_, c)| !c.is_zero()).map(term).collect())
    }

    /// A point with these coordinates, which lie in `field`.
    pub fn finite_point(&mut self, field: &FiniteField, coordinates: impl IntoIterator<Item = (usize, Fq)>) -> Point {
        let root = (field.degree() > 1).then(|| {
            let coefficients = field.modulus().coefficients(Variable(0));
            self.root_node(&coefficients.iter().map(|c| c.to_constant().unwrap_or_default()).collect::<Vec<_>>())
        });
        let values = coordinates.into_iter().map(|(variable, value)| (variable, self.root_node(&value.coordinates())));
        Point { modulus: field.characteristic().into(), root, values: values.collect() }
    }

    /// The kernel's form of a chain.
    pub fn links(&mut self, chain: &[Link]) -> Checked<Vec<kernel::poly::Link>> {
        let mut links = Vec::new();
        for link in chain {
            let relation = self.value(&link.poly)?;
            links.push(self.values.link(&links, &relation, link.main.0, &link.initial)?);
        }
        Ok(links)
    }

    fn polynomial_node(&mut self, terms: Vec<(BigInt, Vec<(usize, i64)>)>) -> Id {
        let mut operands = Vec::new();
        for (coefficient, powers) in terms {
            let factors = powers.into_iter().map(|(variable, e)| (self.variable_node(variable), e)).collect();
            operands
                .push((self.monomial_node(coefficient.abs(), factors), if coefficient.is_negative() { -1 } else { 1 }));
        }
        match operands[..] {
            [] => self.integer_node(0),
            [(only, 1)] => only,
            _ => self.program.push(Node::Sum(operands)),
        }
    }

    fn monomial_node(&mut self, coefficient: BigInt, mut factors: Vec<(Id, i64)>) -> Id {
        if !coefficient.is_one() || factors.is_empty() {
            factors.insert(0, (self.integer_node(coefficient), 1));
        }
        if let [(only, 1)] = factors[..] { only } else { self.program.push(Node::Product(factors)) }
    }

    fn variable_node(&mut self, variable: usize) -> Id {
        *self.variable_nodes.entry(variable).or_insert_with(|| self.program.push(Node::Variable(variable)))
    }

    /// Modulo a prime, the residue nearest to zero.
    pub fn least_residue(&self, value: &BigInt) -> BigInt {
        let modulus = &self.values.ring.modulus;
        if modulus.is_positive() && value * 2 > *modulus { value - modulus } else { value.clone() }
    }
}
