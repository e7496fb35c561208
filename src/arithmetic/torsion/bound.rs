//! A multiple of the order of the torsion group, from point counts alone.
//!
//! At an odd prime p of good reduction the torsion group embeds in E(GF(p)). Silverman, The Arithmetic of Elliptic
//! Curves, VII.3.

use num_integer::Integer as _;

use crate::algebra::Rational;
use crate::arithmetic::small_prime::{SmallCurve, inverse_mod, primes_from};

pub(super) struct Count {
    /// The reduction of y^2 = x^3 - 27*c4*x - 54*c6.
    pub curve: SmallCurve,
    pub points: u64,
}

pub(super) struct Bound {
    /// The greatest common divisor of the counts.
    pub multiple: u64,
    /// At least two, unless `multiple` is 1.
    pub counts: Vec<Count>,
}

impl Bound {
    /// For the smooth curve with these invariants.
    pub fn new(c4: &Rational, c6: &Rational) -> Bound {
        // The larger the curve, the dearer it is to look for a point that is not there.
        let patience = (4 + c4.bits().max(c6.bits()) / 64).min(24);
        let reduction = |p| Some(SmallCurve::from_invariants(residue(c4, p)?, residue(c6, p)?, p));
        Bound::from_reductions(primes_from(5).filter_map(reduction), patience)
    }

    /// Counts the smooth ones among `reductions`, until `patience` of them in a row have changed nothing.
    pub fn from_reductions(reductions: impl Iterator<Item = SmallCurve>, patience: u64) -> Bound {
        let (mut bound, mut idle) = (Bound { multiple: 0, counts: Vec::with_capacity(8) }, 0);
        for curve in reductions.filter(SmallCurve::is_smooth) {
            let points = (curve.p as i64 + 1 - curve.trace()) as u64;
            let multiple = bound.multiple.gcd(&points);
            idle = if multiple == bound.multiple { idle + 1 } else { 0 };
            bound.multiple = multiple;
            bound.counts.push(Count { curve, points });
            if multiple == 1 || idle == patience {
                break;
            }
        }
        bound
    }
}

fn residue(x: &Rational, p: u64) -> Option<u64> {
    match x.to_integer() {
        Some(n) => Some(n.residue(p)),
        None => {
            let denominator = Some(x.denominator().residue(p)).filter(|&d| d != 0)?;
            Some(x.numerator().residue(p) * inverse_mod(denominator, p) % p)
        }
    }
}

/// The part of a positive number that is a power of `prime`.
#[derive(Clone, Copy)]
pub(super) struct PrimaryPart {
    pub prime: u64,
    pub power: u64,
}

impl PrimaryPart {
    pub fn of(n: u64, prime: u64) -> PrimaryPart {
        let mut power = 1;
        while n.is_multiple_of(power * prime) {
            power *= prime;
        }
        PrimaryPart { prime, power }
    }

    /// All the parts above 1.
    pub fn all(n: u64) -> impl Iterator<Item = PrimaryPart> {
        let primes = primes_from(2).take_while(move |&prime| prime <= n);
        primes.map(move |prime| PrimaryPart::of(n, prime)).filter(|part| part.power > 1)
    }

    /// Whether a group of this size already holds the whole part.
    pub fn is_filled_by(self, size: u64) -> bool {
        size.is_multiple_of(self.power)
    }
}
