//! The values of nodes, as products of powers of polynomials.
//!
//! A product only adds exponents. A sum takes out what its terms have in common and expands the rest, which keeps
//! every expansion small. A value is right wherever the divisors that led to it are nonzero, and there every
//! polynomial with a negative exponent is nonzero too.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Pow, Signed, Zero};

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
    pub fn new(ring: Ring) -> Values {
        Values { ring, known: HashMap::new(), atoms: Vec::new(), places: HashMap::new() }
    }

    pub fn integer(&self, value: impl Into<BigInt>) -> Value {
        let residue = self.ring.constant(value).as_constant().cloned().unwrap_or_default();
        Value { constant: residue.into(), powers: BTreeMap::new() }
    }

    pub fn polynomial(&mut self, poly: Poly) -> Checked<Value> {
        if poly.is_zero() {
            return Ok(Value::default());
        }
        self.ring.allot(4 * poly.terms().len())?;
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
        let (mut powers, mut parts) = (BTreeMap::<Atom, i64>::new(), [BigInt::one(), BigInt::one()]);
        for &(factor, exponent) in factors {
            require(exponent >= 0 || !factor.is_zero(), Fault::ZeroDivisor)?;
            self.ring.allot(factor.powers.len())?;
            for (&atom, power) in &factor.powers {
                let total = powers.entry(atom).or_default();
                let sum = i128::from(*total) + i128::from(*power) * i128::from(exponent);
                *total = i32::try_from(sum).map_err(|_| Fault::TooLarge)?.into();
            }
            for (side, base) in [factor.constant.numer(), factor.constant.denom()].into_iter().enumerate() {
                self.scale(&mut parts[side ^ usize::from(exponent < 0)], base, exponent.unsigned_abs())?;
            }
        }
        let ([top, bottom], modulus) = (parts, &self.ring.modulus);
        let constant: BigRational = if bottom.is_one() {
            top.into()
        } else if modulus.is_zero() {
            let gcd = self.ring.gcd(&top, &bottom)? * bottom.signum();
            BigRational::new_raw(top / &gcd, bottom / gcd)
        } else {
            (top * self.ring.inverse(&bottom)? % modulus).into()
        };
        powers.retain(|_, exponent| *exponent != 0 && !constant.is_zero());
        Ok(Value { constant, powers })
    }

    /// Multiplies an integer or a residue by a power.
    fn scale(&self, product: &mut BigInt, base: &BigInt, exponent: u64) -> Checked<()> {
        let modulus = &self.ring.modulus;
        if base.is_one() {
            return Ok(());
        }
        if modulus.is_zero() {
            let bits = if base.bits() > 1 { base.bits().saturating_mul(exponent) } else { 0 };
            self.ring.spend(1, bits, bits.max(product.bits()))?;
            *product *= Pow::pow(base, exponent);
        } else {
            self.ring.spend(if exponent == 1 { 2 } else { 128 }, modulus.bits(), modulus.bits())?;
            *product *= if exponent == 1 { base.clone() } else { base.modpow(&exponent.into(), modulus) };
            *product %= modulus;
        }
        Ok(())
    }

    /// The greatest value that leaves every term a polynomial with integer coefficients.
    pub fn common_factor(&self, terms: &[Value]) -> Checked<Value> {
        let terms: Vec<&Value> = terms.iter().filter(|term| !term.is_zero()).collect();
        let lcm = |lcm: BigInt, next: &BigInt| Ok(next / self.ring.gcd(next, &lcm)? * lcm);
        let denominator = terms.iter().map(|term| term.constant.denom()).try_fold(BigInt::one(), lcm)?;
        let mut powers: BTreeMap<Atom, i64> = terms.iter().flat_map(|term| term.powers.clone()).collect();
        self.ring.spend(powers.len() * terms.len(), 0, 0)?;
        powers.retain(|atom, least| {
            *least = terms.iter().map(|term| term.powers.get(atom).copied().unwrap_or(0)).min().unwrap_or(0);
            *least != 0
        });
        Ok(Value { constant: BigRational::new_raw(BigInt::one(), denominator), powers })
    }

    pub fn sum(&mut self, terms: &[Value]) -> Checked<Value> {
        if let [only] = terms.iter().filter(|term| !term.is_zero()).collect::<Vec<_>>()[..] {
            return Ok(only.clone());
        }
        let common = self.common_factor(terms)?;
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
            self.ring.times(&product, &self.ring.power(&self.atoms[*atom], value.powers[atom] as u64, &[])?)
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

    /// The numerator of `relation` as the next link of a chain. Its initial must be a constant times that of `initial`.
    pub fn link(&self, chain: &[Link], relation: &Value, main: usize, initial: &Value) -> Checked<Link> {
        let primitive = |poly| self.ring.primitive(poly).map(|(_, primitive)| primitive);
        let poly = primitive(self.numerator(relation)?)?;
        require(poly.degree(main) > 0 && chain.iter().all(|link| link.poly.degree(main) == 0), Fault::NotTriangular)?;
        let (scale, actual) = self.ring.primitive(poly.initial(main))?;
        require(actual == primitive(self.numerator(initial)?)?, Fault::WrongInitial)?;
        // Division is quickest by a monic polynomial.
        let is_negated = scale == &self.ring.modulus - 1;
        Ok(Link { poly: if is_negated { self.ring.minus(Poly::default(), poly) } else { poly }, main })
    }
}
