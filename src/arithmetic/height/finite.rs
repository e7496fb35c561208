//! What the primes of bad reduction take off the canonical height, found without factoring.
//!
//! Doubling sends (X : Z) to a pair of quartic forms, whose common divisor g divides the discriminant. The correction
//! is the sum of log(g_n)/4^(n + 1) over the points 2^n*P. At a prime p it is log p times a fraction with denominator
//! at most v_p(Delta), on any integral model, so a few terms determine it. Mueller and Stoll, Computing canonical
//! heights on elliptic curves in quasi-linear time.

use crate::algebra::{Integer, Rational, Ring};
use crate::arithmetic::minimal::coprime_base;
use crate::curves::weierstrass::Weierstrass;

/// The real number `weight * log(base)`.
pub(super) struct Logarithm {
    pub weight: Rational,
    pub base: Integer,
}

/// The duplication formula for x, on a model over Z.
pub(super) struct Doubling {
    b: [Integer; 4],
    discriminant: Integer,
}

impl Doubling {
    pub fn new(curve: &Weierstrass<Integer>) -> Doubling {
        Doubling { b: [curve.b2(), curve.b4(), curve.b6(), curve.b8()], discriminant: curve.discriminant() }
    }

    /// The numerator and denominator of x(2P) when x(P) = x/z. The second is z^4*psi_2(P)^2.
    pub fn forms(&self, x: &Integer, z: &Integer) -> [Integer; 2] {
        let ([b2, b4, b6, b8], xx, xz, zz) = (&self.b, x.square(), x * z, z.square());
        let numerator = xx.square() - (b4 * &xx + b6 * &xz * 2 + b8 * &zz) * &zz;
        [numerator, (xx * 4 + b2 * &xz) * &xz + (b4 * xz * 2 + b6 * &zz) * zz]
    }

    /// The correction at a point of infinite order, from the two `forms` at its x.
    pub fn correction(&self, forms: &[Integer; 2]) -> Vec<Logarithm> {
        let singular = self.discriminant.gcd(&forms[0]).gcd(&forms[1]);
        if singular.is_one() {
            return Vec::new();
        }
        let (part, bound) = self.part_of_discriminant(&singular);
        // With this many terms the tail, at most bound/(3*4^terms), cannot span two fractions of denominator bound^2.
        let terms = (bound.pow(5).bits()).div_ceil(2);
        let (mut modulus, mut pair, mut divisors) = (part.pow(terms), forms.clone(), Vec::new());
        while (divisors.len() as u64) < terms {
            let [x, z] = pair.map(|form| form.modulo(&modulus));
            let divisor = part.gcd(&x).gcd(&z);
            if divisor.is_one() {
                break;
            }
            pair = self.forms(&x.div_exact(&divisor), &z.div_exact(&divisor));
            modulus = modulus.div_exact(&part);
            divisors.push(divisor);
        }
        let scale = Integer::one().shifted_left(2 * terms);
        let fraction = |numerator| Rational::new(numerator, scale.clone()).expect("the scale is positive");
        let mut distinct = divisors.clone();
        distinct.sort();
        distinct.dedup();
        let logarithms = coprime_base(distinct).into_iter().map(|base| {
            let exponents = divisors.iter().map(|divisor| Integer::from(divisor.clone().remove(&base)));
            let sum = exponents.zip((0..terms).rev()).fold(Integer::zero(), |sum, (e, n)| sum + e.shifted_left(2 * n));
            Logarithm { weight: Rational::simplest_between(&fraction(sum.clone()), &fraction(sum + &bound)), base }
        });
        logarithms.collect()
    }

    /// The part of the discriminant made of the primes of `singular`, and a bound on their exponents in it.
    fn part_of_discriminant(&self, singular: &Integer) -> (Integer, Integer) {
        let size = self.discriminant.abs();
        let part = size.gcd(&singular.pow_mod(&size.bits().into(), &size));
        let mut rest = part.clone();
        let small = [2, 3, 5, 7].map(|p| rest.remove(&p.into())).into_iter().fold(2, u64::max);
        (part, small.max(rest.bits() / 3).into())
    }
}
