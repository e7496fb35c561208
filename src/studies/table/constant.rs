//! The constant of a row, kept in factored form: in full it has about m^2*log(m)/2 digits.

use std::collections::BTreeMap;

use crate::algebra::{Integer, PrimePower, Rational, Ring, word_power};

/// A nonzero rational number by its sign and the exponents of its primes, none of them zero. The default is 1.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Constant {
    negative: bool,
    exponents: BTreeMap<Integer, i64>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Power {
    /// Not negative.
    pub base: Integer,
    pub exponent: i64,
}

/// A number as someone writes it, such as -2^4 * 12^66.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Product {
    pub negative: bool,
    pub powers: Vec<Power>,
}

impl Constant {
    pub(super) fn negate_if(&mut self, condition: bool) {
        self.negative ^= condition;
    }

    /// Multiplies by `base^exponent`. The base is not zero, and is factored.
    pub(super) fn multiply(&mut self, base: &Integer, exponent: i64) {
        self.negate_if(base.is_negative() && exponent % 2 != 0);
        if exponent != 0 && base.bits() > 1 {
            base.factor().iter().for_each(|factor| self.raise(&factor.prime, factor.exponent as i64 * exponent));
        }
    }

    /// Multiplies by `other^exponent`.
    pub(super) fn absorb(&mut self, other: &Constant, exponent: i64) {
        self.negate_if(other.negative && exponent % 2 != 0);
        other.exponents.iter().for_each(|(prime, own)| self.raise(prime, own * exponent));
    }

    fn raise(&mut self, prime: &Integer, by: i64) {
        let exponent = self.exponents.entry(prime.clone()).or_default();
        *exponent += by;
        if *exponent == 0 {
            self.exponents.remove(prime);
        }
    }

    pub fn value(&self) -> Rational {
        let part = |sign: i64| {
            let powers = self.exponents.iter().filter(|(_, exponent)| exponent.signum() == sign);
            powers.fold(Integer::one(), |product, (prime, exponent)| product * prime.pow(exponent.unsigned_abs()))
        };
        Rational::new(if self.negative { -part(1) } else { part(1) }, part(-1)).expect("powers of primes are not zero")
    }

    /// The image in GF(p), for a prime p that is none of the constant's.
    pub(super) fn residue(&self, p: u64) -> u64 {
        let power = |(prime, exponent): (&Integer, &i64)| {
            Integer::from(word_power(prime.residue(p), exponent.rem_euclid(p as i64 - 1) as u64, p))
        };
        self.exponents
            .iter()
            .map(power)
            .fold(Integer::from(if self.negative { -1 } else { 1 }), |a, b| a * b)
            .residue(p)
    }

    /// An upper bound on the bits of numerator and denominator together.
    pub(super) fn bits(&self) -> u64 {
        self.exponents.iter().map(|(prime, exponent)| prime.bits() * exponent.unsigned_abs()).sum()
    }

    /// Laid out as in the published table: 2^4 if m is even, the highest power of m, and whatever is left.
    pub fn in_powers_of(&self, m: u64) -> Product {
        let (mut rest, mut powers) = (self.clone(), Vec::new());
        let mut take = |base: u64, at_most: i64| {
            let base = Integer::from(base);
            let fits = |factor: &PrimePower| rest.exponents.get(&factor.prime).unwrap_or(&0) / factor.exponent as i64;
            let exponent = base.factor().iter().map(fits).fold(at_most, i64::min);
            if exponent > 0 {
                rest.multiply(&base, -exponent);
                powers.push(Power { base, exponent });
            }
        };
        take(2, if m.is_multiple_of(2) { 4 } else { 0 });
        take(m, i64::MAX);
        powers.extend(rest.exponents.into_iter().map(|(base, exponent)| Power { base, exponent }));
        Product { negative: self.negative, powers }
    }

    /// Whether the product has this value. Nothing is multiplied out or factored, so its size is no danger.
    pub fn equals(&self, product: &Product) -> bool {
        let mut missing: Vec<i128> = self.exponents.values().map(|&exponent| exponent.into()).collect();
        for Power { base, exponent } in product.powers.iter().filter(|power| power.exponent != 0) {
            let mut base = base.clone();
            if base.is_zero() {
                return false;
            }
            for (missing, prime) in missing.iter_mut().zip(self.exponents.keys()) {
                *missing -= i128::from(base.remove(prime)) * i128::from(*exponent);
            }
            if !base.is_one() {
                return false;
            }
        }
        self.negative == product.negative && missing.iter().all(|&exponent| exponent == 0)
    }
}
