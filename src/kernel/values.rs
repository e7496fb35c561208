//! The values of nodes, as products of powers of polynomials.
//!
//! A product only adds exponents. A sum takes out what its terms have in common and expands the rest, which keeps
//! every expansion small. A value is right wherever the divisors that led to it are nonzero, and there every
//! polynomial with a negative exponent is nonzero too.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Pow, Zero};

use super::poly::{Link, Poly, Ring};
use super::syntax::{Id, Node, Program};
use super::{Checked, Fault, require};

/// The place of a polynomial in [`Values`].
pub(crate) type Atom = usize;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Value {
    /// Modulo a prime, a residue.
    pub constant: BigRational,
    /// No exponent is zero, and the value 0 has none.
    pub powers: BTreeMap<Atom, i64>,
}

impl Value {
    pub fn is_zero(&self) -> bool {
        self.constant.is_zero()
    }

    /// What stands above the fraction bar.
    pub fn top(&self) -> Value {
        let powers = self.factors().map(|atom| (atom, self.powers[&atom])).collect();
        Value { constant: self.constant.numer().clone().into(), powers }
    }

    /// The polynomials above the fraction bar.
    pub fn factors(&self) -> impl DoubleEndedIterator<Item = Atom> {
        self.powers.iter().filter(|(_, exponent)| **exponent > 0).map(|(atom, _)| *atom)
    }
}

pub(crate) struct Values {
    pub ring: Ring,
    pub known: HashMap<Id, Value>,
    /// Primitive or monic, not constant, and all different.
    pub atoms: Vec<Rc<Poly>>,
    places: HashMap<Rc<Poly>, Atom>,
}

impl Values {
    pub fn new(characteristic: &BigInt) -> Values {
        Values { ring: Ring::new(characteristic), known: HashMap::new(), atoms: Vec::new(), places: HashMap::new() }
    }

    pub fn integer(&self, value: impl Into<BigInt>) -> Value {
        let residue = self.ring.constant(value).as_constant().cloned().unwrap_or_default();
        Value { constant: residue.into(), powers: BTreeMap::new() }
    }

    pub fn polynomial(&mut self, poly: Poly) -> Checked<Value> {
        if poly.is_zero() {
            return Ok(Value::default());
        }
        let (content, primitive) = self.ring.primitive(poly)?;
        let mut value = self.integer(content);
        if primitive.as_constant().is_none() {
            let atom = self.places.entry(Rc::new(primitive)).or_insert_with_key(|new| {
                self.atoms.push(Rc::clone(new));
                self.atoms.len() - 1
            });
            value.powers.insert(*atom, 1);
        }
        Ok(value)
    }

    pub fn product(&self, factors: &[(&Value, i64)]) -> Checked<Value> {
        let (mut product, modulus) = (self.integer(1), &self.ring.modulus);
        for &(factor, exponent) in factors {
            require(exponent >= 0 || !factor.is_zero(), Fault::ZeroDivisor)?;
            for (&atom, power) in &factor.powers {
                let total = product.powers.entry(atom).or_default();
                let sum = i128::from(*total) + i128::from(*power) * i128::from(exponent);
                *total = i32::try_from(sum).map_err(|_| Fault::TooLarge)?.into();
            }
            if factor.constant.is_one() {
                continue;
            }
            if modulus.is_zero() {
                let size = |c: &BigRational| c.numer().bits().max(c.denom().bits());
                let bits = (size(&factor.constant) - 1).saturating_mul(exponent.unsigned_abs());
                // Lowest terms take a gcd, which costs as much as many products.
                let total = bits.saturating_add(size(&product.constant));
                self.ring.spend(16, total, total)?;
                product.constant *= Pow::pow(&factor.constant, exponent);
            } else {
                let power = factor.constant.numer().modpow(&exponent.unsigned_abs().into(), modulus);
                let power = if exponent < 0 { power.modinv(modulus).ok_or(Fault::ZeroDivisor)? } else { power };
                product.constant = (product.constant.numer() * power % modulus).into();
            }
        }
        product.powers.retain(|_, exponent| *exponent != 0 && !product.constant.is_zero());
        Ok(product)
    }

    /// The greatest value that leaves every term a polynomial with integer coefficients.
    pub fn common_factor(&self, terms: &[Value]) -> Value {
        let terms: Vec<&Value> = terms.iter().filter(|term| !term.is_zero()).collect();
        let denominator = terms.iter().fold(BigInt::one(), |lcm, term| lcm.lcm(term.constant.denom()));
        let mut powers: BTreeMap<Atom, i64> = terms.iter().flat_map(|term| term.powers.clone()).collect();
        powers.retain(|atom, least| {
            *least = terms.iter().map(|term| term.powers.get(atom).copied().unwrap_or(0)).min().unwrap_or(0);
            *least != 0
        });
        Value { constant: BigRational::new(BigInt::one(), denominator), powers }
    }

    pub fn sum(&mut self, terms: &[Value]) -> Checked<Value> {
        if let [only] = terms.iter().filter(|term| !term.is_zero()).collect::<Vec<_>>()[..] {
            return Ok(only.clone());
        }
        let common = self.common_factor(terms);
        let expand = |term| self.numerator(&self.product(&[(term, 1), (&common, -1)])?);
        let parts = terms.iter().map(expand).collect::<Checked<Vec<Poly>>>()?;
        let rest = self.polynomial(self.ring.sum(parts))?;
        self.product(&[(&common, 1), (&rest, 1)])
    }

    /// What stands above the fraction bar, expanded.
    pub fn numerator(&self, value: &Value) -> Checked<Poly> {
        let mut factors: Vec<Atom> = value.factors().collect();
        factors.sort_by_key(|&atom| self.atoms[atom].terms().len());
        factors.iter().try_fold(self.ring.constant(value.constant.numer().clone()), |product, atom| {
            self.ring.times(&product, &self.ring.power(&self.atoms[*atom], value.powers[atom] as u64)?)
        })
    }

    /// The signed terms of a sum whose operands are known.
    pub fn terms(&self, operands: &[(Id, i64)]) -> Checked<Vec<Value>> {
        operands.iter().map(|(id, sign)| self.product(&[(&self.known[id], 1), (&self.integer(*sign), 1)])).collect()
    }

    /// The value of a node whose operands are known.
    pub fn compute(&mut self, node: &Node) -> Checked<Value> {
        match node {
            Node::Integer(value) => Ok(self.integer(value.clone())),
            Node::Variable(variable) => self.polynomial(Poly::variable(*variable)),
            Node::Sum(terms) => self.sum(&self.terms(terms)?),
            Node::Product(factors) => {
                self.product(&factors.iter().map(|(id, exponent)| (&self.known[id], *exponent)).collect::<Vec<_>>())
            }
        }
    }

    /// The value of `root`, and the divisors met for the first time, which the caller must show to be nonzero.
    pub fn evaluate(&mut self, program: &Program, root: Id) -> Checked<(Value, Vec<Id>)> {
        let mut divisors = Vec::new();
        for id in program.needed(root, |id| self.known.contains_key(&id)) {
            divisors.extend(program.0[id].divisors());
            let value = self.compute(&program.0[id])?;
            self.known.insert(id, value);
        }
        Ok((self.known[&root].clone(), divisors))
    }

    /// Whether the value is seen to be zero wherever the chain is zero and its initials are not.
    pub fn vanishes(&self, value: &Value, chain: &[Link]) -> Checked<bool> {
        for atom in value.factors().rev() {
            if self.ring.reduce(Poly::clone(&self.atoms[atom]), chain)?.is_zero() {
                return Ok(true);
            }
        }
        Ok(value.is_zero())
    }

    /// Adds the numerator of `relation` to a triangular chain. Its initial must be a constant times that of `initial`.
    pub fn extend(&self, chain: &mut Vec<Link>, relation: &Value, main: usize, initial: &Value) -> Checked<()> {
        let primitive = |poly| self.ring.primitive(poly).map(|(_, primitive)| primitive);
        let mut poly = primitive(self.numerator(relation)?)?;
        require(poly.degree(main) > 0 && chain.iter().all(|link| link.poly.degree(main) == 0), Fault::NotTriangular)?;
        let (scale, actual) = self.ring.primitive(poly.initial(main))?;
        require(actual == primitive(self.numerator(initial)?)?, Fault::WrongInitial)?;
        if scale == self.ring.modulus.clone() - 1 {
            // Division is quickest by a monic polynomial.
            poly = self.ring.minus(Poly::default(), poly);
        }
        chain.push(Link { poly, main });
        Ok(())
    }
}
