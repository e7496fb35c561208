//! f_m by Montgomery's ladder on x(kP) = phi_k/psi_k^2, with numerator and denominator each kept exactly.
//!
//! For points P, Q with abscissas u, v, and for a > b:
//!
//! - x(P + Q) * x(P - Q) = (u^2*v^2 - b4*u*v - b6*(u + v) - b8)/(u - v)^2;
//! - x(2P) = (u^4 - b4*u^2 - 2*b6*u - b8)/(4*u^3 + b2*u^2 + 2*b4*u + b6);
//! - psi_(a+b) * psi_(a-b) = psi_a^2 * psi_b^2 * (x(bP) - x(aP)).
//!
//! This costs more products than the doubling recurrence. Its merit shows near a node: there the two halves of the
//! doubling recurrence begin with the same terms, while no sum below loses its leading term.

use super::MultipleX;
use crate::algebra::Ring;
use crate::curves::weierstrass::Weierstrass;

/// A ring in which known multiples can be divided.
pub(crate) trait ExactDivision: Ring {
    /// `self / divisor` for a multiple `self`; `None` if it cannot be found.
    fn divided_by(&self, divisor: &Self) -> Option<Self>;
}

/// f_m(x) for m >= 3, in O(log m) operations. It divides only by x and by psi_2^2.
pub(crate) fn division_value<R: ExactDivision>(curve: &Weierstrass<R>, x: &R, m: u64) -> Option<R> {
    let point = MultipleX { numerator: x.clone(), denominator: x.int(1) };
    let ladder = Ladder { b2: curve.b2(), b4: curve.b4(), b6: curve.b6(), b8: curve.b8(), point };
    if m % 2 == 1 {
        let [low, high] = ladder.neighbours(m / 2)?;
        return Some(cross(&low, &high));
    }
    let ([low, _], [_, high]) = (ladder.neighbours(m / 2 - 1)?, ladder.neighbours(m / 2)?);
    cross(&low, &high).divided_by(&ladder.double(&ladder.point).denominator)
}

/// psi_(a+b) * psi_(a-b), from x(bP) and x(aP).
fn cross<R: Ring>(low: &MultipleX<R>, high: &MultipleX<R>) -> R {
    low.numerator.times(&high.denominator) - high.numerator.times(&low.denominator)
}

struct Ladder<R> {
    b2: R,
    b4: R,
    b6: R,
    b8: R,
    point: MultipleX<R>,
}

impl<R: ExactDivision> Ladder<R> {
    /// x(kP) and x((k + 1)P), for k >= 1.
    fn neighbours(&self, k: u64) -> Option<[MultipleX<R>; 2]> {
        (0..k.ilog2()).rev().try_fold([self.point.clone(), self.double(&self.point)], |[low, high], bit| {
            let sum = self.add(&low, &high)?;
            Some(if k >> bit & 1 == 1 { [sum, self.double(&high)] } else { [self.double(&low), sum] })
        })
    }

    fn double(&self, MultipleX { numerator: x, denominator: z }: &MultipleX<R>) -> MultipleX<R> {
        let (xx, xz, zz) = (x.square(), x.times(z), z.square());
        let upper = self.b4.times(&xx) + self.b6.times(&xz) * 2 + self.b8.times(&zz);
        let lower = self.b2.times(&xx) + self.b4.times(&xz) * 2 + self.b6.times(&zz);
        MultipleX { numerator: xx.square() - upper * &zz, denominator: xx * xz * 4 + lower * zz }
    }

    /// The sum of two multiples that differ by P.
    fn add(&self, low: &MultipleX<R>, high: &MultipleX<R>) -> Option<MultipleX<R>> {
        let (xx, zz) = (low.numerator.times(&high.numerator), low.denominator.times(&high.denominator));
        let (xz, zx) = (low.numerator.times(&high.denominator), high.numerator.times(&low.denominator));
        let product = xx.square() - (self.b4.times(&xx) + xz.plus(&zx) * &self.b6 + self.b8.times(&zz)) * zz;
        Some(MultipleX { numerator: product.divided_by(&self.point.numerator)?, denominator: (xz - zx).square() })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::{Ground, Integer, Poly, Variable};
    use crate::curves::division::DivisionValues;

    impl ExactDivision for Poly {
        fn divided_by(&self, divisor: &Poly) -> Option<Poly> {
            self.divide(divisor)
        }
    }

    #[test]
    fn the_ladder_agrees_with_the_doubling_recurrence() {
        let variable = |i| Poly::variable(Ground::integers(), Variable(i));
        let x = variable(5);
        let numeric = Weierstrass::new([1, -2, 3, 5, -7].map(|n| x.integer(&Integer::from(n))));
        for (curve, last) in [(Weierstrass::new([0, 1, 2, 3, 4].map(variable)), 4), (numeric, 24)] {
            let mut doubling = DivisionValues::new(&curve, &x);
            (3..=last).for_each(|m| assert_eq!(division_value(&curve, &x, m), Some(doubling.f(m)), "m = {m}"));
        }
    }
}
