//! Heights of rational points: naive and canonical, the pairing, regulators and independence.
//!
//! The naive height is h(P) = log max(|p|, q) for x(P) = p/q. The canonical height is the limit of h(2^n*P)/4^n, the
//! normalisation of PARI and of the Birch and Swinnerton-Dyer formula. It is a quadratic form that vanishes exactly on
//! torsion, and <P, Q> = (height(P + Q) - height(P) - height(Q))/2 is its bilinear form.

mod finite;
mod real_locus;
mod span;

use std::sync::Arc;

use finite::Doubling;
pub(crate) use real_locus::RealLocus;
pub(crate) use span::{Dependence, Span};

use crate::algebra::{Ball, Integer, PRECISION_MAX, Rational, Real, Ring};
use crate::curves::weierstrass::{Point, Weierstrass};

/// Bits added to the working precision, for what the mean and the logarithms lose.
const GUARD_BITS: u32 = 16;

pub(crate) fn naive_height(point: &Point<Rational>) -> Real {
    let Point::Affine { x, .. } = point else { return Real::zero() };
    Real::Exact(x.numerator().abs().max(x.denominator().clone()).into()).log()
}

/// The canonical height on one smooth model over Z, which need not be minimal. Points are on that model.
#[derive(Clone)]
pub(crate) struct Heights {
    integral: Arc<Weierstrass<Integer>>,
    curve: Weierstrass<Rational>,
    doubling: Arc<Doubling>,
}

impl Heights {
    pub fn new(integral: &Weierstrass<Integer>) -> Heights {
        Heights {
            curve: integral.map(|a| Rational::from(a.clone())),
            doubling: Arc::new(Doubling::new(integral)),
            integral: Arc::new(integral.clone()),
        }
    }

    pub fn curve(&self) -> &Weierstrass<Rational> {
        &self.curve
    }

    /// Doubles until an x returns, or has a denominator that Nagell and Lutz forbid; by Siegel's theorem one must.
    pub fn is_torsion(&self, point: &Point<Rational>) -> bool {
        let Point::Affine { x, .. } = point else { return true };
        let (mut x, mut seen) = (x.clone(), Vec::new());
        while *x.denominator() <= 4 {
            let [numerator, denominator] = self.doubling.forms(x.numerator(), x.denominator());
            let Some(next) = Rational::new(numerator, denominator).filter(|next| !seen.contains(next)) else {
                return true;
            };
            seen.push(std::mem::replace(&mut x, next));
        }
        false
    }

    /// Exactly 0 at a torsion point.
    pub fn height(&self, point: &Point<Rational>) -> Real {
        let Point::Affine { x, .. } = point else { return Real::zero() };
        if self.is_torsion(point) {
            return Real::zero();
        }
        // The height is lambda(P) + log(denominator of x) - correction, and 2P lies on the real component of O.
        let forms = self.doubling.forms(x.numerator(), x.denominator());
        let correction = self.doubling.correction(&forms);
        let [numerator, denominator] = forms;
        let double = Rational::new(numerator, denominator.clone()).expect("the point does not have order 2");
        let integral = Arc::clone(&self.integral);
        Real::new(PRECISION_MAX, move |precision| {
            let precision = precision + GUARD_BITS;
            let log = |n| Ball::from_integer(n, precision).log();
            let sum = (height_at_infinity(&integral, &double, precision) + log(&denominator)).shifted(-2);
            correction
                .iter()
                .fold(sum, |sum, term| sum - log(&term.base) * Ball::from_rational(&term.weight, precision))
        })
    }

    pub fn pairing(&self, p: &Point<Rational>, q: &Point<Rational>) -> Real {
        if self.is_torsion(p) || self.is_torsion(q) {
            return Real::zero();
        }
        self.polarised(p, &self.height(p), q, &self.height(q))
    }

    fn polarised(&self, p: &Point<Rational>, at_p: &Real, q: &Point<Rational>, at_q: &Real) -> Real {
        let at_sum = self.height(&self.curve.add(p, q));
        Real::apply(vec![at_sum, at_p.clone(), at_q.clone()], |h| (&h[0] - &h[1] - &h[2]).shifted(-1))
    }

    /// The determinant of the pairing on the points: exactly 0 when a relation among them is found.
    pub fn regulator(&self, points: &[Point<Rational>]) -> Result<Real, Dependence> {
        match Span::of(self.clone(), points) {
            Ok(span) => Ok(span.regulator()),
            Err(Dependence::Relation(_)) => Ok(Real::zero()),
            Err(unknown) => Err(unknown),
        }
    }
}

/// The local height of a point on the real component of O, to at least half the precision. Close to a point of order 2
/// it loses as many bits as the two x have in common, which the sizes of x and of the curve limit.
fn height_at_infinity(curve: &Weierstrass<Integer>, x: &Rational, precision: u32) -> Ball {
    let most = u64::from(precision) + 8 * (x.bits() + curve.coefficients().iter().map(|a| a.bits()).sum::<u64>());
    let mut working = precision;
    loop {
        let height = RealLocus::new(curve, working).local_height(x);
        let tolerance = height.int(1).shifted(-i64::from(precision / 2));
        if u64::from(working) > most || (tolerance - (&height - height.midpoint()).abs()).is_positive() {
            return height;
        }
        working *= 2;
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::arithmetic::testing::{any_curve, seeded};

    pub(super) fn heights(coefficients: [i64; 5]) -> Heights {
        Heights::new(&Weierstrass::new(coefficients.map(Integer::from)))
    }

    pub(super) fn point(x: i64, y: i64) -> Point<Rational> {
        Point::Affine { x: x.into(), y: y.into() }
    }

    #[test]
    fn heights_agree_with_pari() {
        for (curve, (x, y), expected) in [
            ([0, 0, 1, -1, 0], (0, 0), "0.0511114082399688402358860997569"),
            ([0, 0, 0, -25, 0], (-4, 6), "1.89948217253179559010720550959"),
            ([0, 0, 0, -25 * 1296, 0], (-4 * 36, 6 * 216), "1.89948217253179559010720550959"),
            ([0, 1, 1, 0, 0], (0, 0), "0.0628165070874876492657087914670"),
            ([0, 0, 0, 0, 1], (2, 3), "0"),
        ] {
            assert_eq!(heights(curve).height(&point(x, y)).decimal(30).to_string(), expected);
        }
    }

    #[test]
    fn long_coefficients_that_cancel_cost_no_digit() {
        let b = -Integer::from(10).pow(2000);
        let heights = Heights::new(&Weierstrass::new([b.clone(), b.clone(), b, 0.into(), 0.into()]));
        let (p, curve) = (point(0, 0), heights.curve());
        let ratio = heights.height(&curve.multiple(&3.into(), &p)).times(&heights.height(&p).inverse());
        assert_eq!(ratio.decimal(20).to_string(), "9.0000000000000000000");
    }

    proptest! {
        #![proptest_config(seeded(150))]
        #[test]
        fn the_height_is_quadratic_and_is_the_limit_of_naive_heights(curve in any_curve(), scale in 1i64..7) {
            let scaled = |a: &Rational, weight| a.numerator() * Integer::from(scale).pow(weight);
            let Weierstrass { a1, a2, a3, a4, .. } = &curve;
            let curve = Weierstrass::new([scaled(a1, 1), scaled(a2, 2), scaled(a3, 3), scaled(a4, 4), 0.into()]);
            prop_assume!(!curve.discriminant().is_zero());
            let (heights, p) = (Heights::new(&curve), point(0, 0));
            let times = |n: i64| heights.curve.multiple(&n.into(), &p);
            let height = heights.height(&p).ball(200);
            for n in [2, 3, 5] {
                let error = heights.height(&times(n)).ball(200) - &height * (n * n);
                prop_assert!((height.int(1).shifted(-150) - error.abs()).is_positive());
            }
            prop_assert!((naive_height(&times(32)).ball(64).estimate() / 1024.0 - height.estimate()).abs() < 0.03);
        }
    }
}
