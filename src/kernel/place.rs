//! Formulas at one point, over Q or a finite field. With a root, a value is a quotient of two polynomials in it.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, Zero};

use super::poly::{Link, Monomial, Poly, Ring};
use super::sample::Sample;
use super::syntax::{Fact, Id, Node, Point, Program};
use super::values::{Value, Values};
use super::{Checked, Fault, require};

pub(crate) struct Place<'a> {
    program: &'a Program,
    pub values: Values,
    /// `None` over Q.
    sample: Option<Sample>,
    coordinates: Vec<Value>,
}

impl<'a> Place<'a> {
    /// The point must give a value to each of the first `count` variables.
    pub fn new(ring: &Ring, program: &'a Program, point: &Point, count: usize) -> Checked<Place<'a>> {
        require(point.values.iter().map(|value| value.0).eq(0..count), Fault::BadPoint)?;
        let is_rational = point.modulus.is_zero() && ring.modulus.is_zero();
        let sample = if is_rational { None } else { Some(Sample::new(ring, program, point, 0..count)?) };
        let values = Values::new(ring.modulo(&point.modulus));
        let mut place = Place { program, values, sample, coordinates: Vec::new() };
        for &(variable, id) in &point.values {
            let value = match &place.sample {
                Some(sample) => place.values.polynomial(sample.values[variable].1.clone())?,
                None => place.evaluate(id)?,
            };
            place.coordinates.push(value);
        }
        Ok(place)
    }

    pub fn obeys(&mut self, fact: &Fact) -> Checked<bool> {
        if fact.equal { Ok(self.evaluate(fact.difference)?.is_zero()) } else { self.is_nonzero(fact.difference) }
    }

    pub fn is_nonzero(&mut self, node: Id) -> Checked<bool> {
        self.evaluate(node).and_then(|value| self.is_unit(&value))
    }

    /// In Q by a square root, and in a prime field by Euler's criterion.
    pub fn is_nonsquare(&mut self, node: Id) -> Checked<bool> {
        let (constant, p) = (self.evaluate(node)?.constant, &self.values.ring.modulus);
        let n = constant.numer() * constant.denom();
        self.values.ring.spend(1 + p.bits() as usize, n.bits(), n.bits())?;
        Ok(match &self.sample {
            None => n.is_negative() || n.sqrt().pow(2) != n,
            Some(sample) => sample.chain.is_empty() && p.is_odd() && n.modpow(&(p / 2), p) == p - 1,
        })
    }

    /// Whether the link is zero here and its initial is not. With `simply`, the root must be a simple one.
    pub fn lies_on(&mut self, Link { poly, main }: &Link, simply: bool) -> Checked<bool> {
        let (value, initial) = (self.image(poly)?, self.image(&poly.initial(*main))?);
        let slope = self.image(&self.values.ring.derivative(poly, *main))?;
        Ok(value.is_zero() && self.is_unit(&initial)? && (!simply || self.is_unit(&slope)?))
    }

    fn is_unit(&self, value: &Value) -> Checked<bool> {
        self.sample.as_ref().map_or(Ok(!value.is_zero()), |sample| sample.has_no_zero(&self.values.numerator(value)?))
    }

    fn image(&mut self, poly: &Poly) -> Checked<Value> {
        let term = |(monomial, coefficient): &(Monomial, BigInt)| {
            let coefficient = self.values.integer(coefficient.clone());
            let powers = self.coordinates.iter().enumerate().map(|(i, x)| (x, monomial.exponent(i) as i64));
            self.values.product(&powers.chain([(&coefficient, 1)]).collect::<Vec<_>>())
        };
        let terms = poly.terms().iter().map(term).collect::<Checked<Vec<Value>>>()?;
        self.values.sum(&terms).and_then(|sum| self.reduced(sum))
    }

    fn evaluate(&mut self, root: Id) -> Checked<Value> {
        for id in self.program.needed(root, |id| self.values.known.contains_key(&id)) {
            for divisor in self.program.0[id].divisors() {
                require(self.is_unit(&self.values.known[&divisor])?, Fault::ZeroDivisor)?;
            }
            let value = match &self.program.0[id] {
                Node::Variable(variable) => self.coordinates.get(*variable).ok_or(Fault::BadPoint)?.clone(),
                node => self.values.compute(node)?,
            };
            let value = self.reduced(value)?;
            self.values.known.insert(id, value);
        }
        Ok(self.values.known[&root].clone())
    }

    /// Numerator and denominator modulo the root's polynomial, which is monic.
    fn reduced(&mut self, value: Value) -> Checked<Value> {
        let Some(Sample { chain: root, .. }) = &self.sample else { return Ok(value) };
        let ring = &self.values.ring;
        let mut parts = [ring.constant(value.constant.to_integer()), ring.constant(1)];
        for (&atom, &exponent) in &value.powers {
            let power = ring.power(&self.values.atoms[atom], exponent.unsigned_abs(), root)?;
            let part = &mut parts[usize::from(exponent < 0)];
            *part = ring.reduce(ring.times(part, &power)?, root)?;
        }
        let [top, bottom] = parts.map(|part| self.values.polynomial(part));
        self.values.product(&[(&top?, 1), (&bottom?, -1)])
    }
}
