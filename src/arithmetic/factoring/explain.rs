//! Why an attempt worked: the order of its group modulo the prime that it found.

use super::attempt::{Group, Split, SuyamaCurve};
use crate::algebra::{Effort, Factorization, FiniteField, Integer, Ring};
use crate::arithmetic::counting;
use crate::curves::weierstrass::{Point, Weierstrass};

pub(crate) struct Explanation {
    /// The curve reduced modulo the prime; `None` for p - 1.
    pub curve: Option<SuyamaCurve>,
    pub group_order: Integer,
    pub group_factors: Factorization,
    /// The order of the base or of the starting point, when the group order is wholly factored.
    pub element_order: Option<Integer>,
}

impl Split {
    /// For a prime factor of the divisor. `None` if the attempt has no group modulo it, or one too large to count.
    pub fn explain(&self, prime: &Integer) -> Option<Explanation> {
        match self.attempt.group {
            Group::Units { base } => {
                let base = Some(Integer::from(base)).filter(|base| !prime.divides(base))?;
                Some(Explanation::new(None, prime - 1, |k| base.pow_mod(k, prime).is_one()))
            }
            Group::Curve { sigma } => {
                let suyama = SuyamaCurve::new(sigma, prime).ok()?;
                let field = FiniteField::new(prime, 1);
                let [a, b, x] = [&suyama.a, &suyama.b, &suyama.x].map(|value| field.integer(value));
                // (x, y) -> (b*x, b^2*y) leads to this Weierstrass form.
                let curve = Weierstrass::new([field.zero(), a * &b, field.zero(), b.square(), field.zero()]);
                let point = Point::Affine { x: x * &b, y: b.square() };
                let count = counting::count(&curve).ok()?;
                Some(Explanation::new(Some(suyama), count, |k| curve.multiple(k, &point).is_infinity()))
            }
        }
    }
}

impl Explanation {
    fn new(curve: Option<SuyamaCurve>, group_order: Integer, kills: impl Fn(&Integer) -> bool) -> Explanation {
        let group_factors = group_order.factor_within(Effort::Bounded);
        let mut order = group_order.clone();
        for factor in &group_factors.primes {
            while factor.prime.divides(&order) && kills(&order.div_exact(&factor.prime)) {
                order = order.div_exact(&factor.prime);
            }
        }
        Explanation {
            curve,
            group_order,
            element_order: group_factors.cofactor.is_one().then_some(order),
            group_factors,
        }
    }
}
