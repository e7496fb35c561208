//! The real points of a curve: the local height at infinity and the real period, by the arithmetic-geometric mean.
//!
//! The local height lambda is fixed by lambda(2P) = 4*lambda(P) - log psi_2(P)^2 and lambda(P) - log|x| -> 0 at O.
//! On y^2 = x*(x + a^2)*(x + b^2) with a > b > 0, write z = x + a^2. Each point with x >= 0 is the image, under a
//! 2-isogeny, of a point of the curve with a' = (a + b)/2 and b' = sqrt(a*b), and lambda = 2*lambda' - log z'.
//!
//! The tail: z(2P) = z^4*rho^2/psi_2^2 with rho = 1 - a^2*(a^2 - b^2)/z^2, which lies in [b^2/a^2, 1]. Summing over the
//! doublings gives |lambda - log z| <= (4/3)*log(a/b) <= 2*(a - b)/b, and a - b vanishes quadratically.

use crate::algebra::{Ball, Integer, Rational, Ring};
use crate::curves::weierstrass::Weierstrass;

/// The curve over R, or its quotient by the real point of order 2 when that is the only one.
pub(crate) struct RealLocus {
    /// The largest x of a real point of order 2.
    root: Ball,
    a: Ball,
    b: Ball,
    connected: bool,
}

impl RealLocus {
    /// The roots come from Viete's and Cardano's formulas, arranged so that no difference cancels.
    pub fn new(curve: &Weierstrass<Integer>, precision: u32) -> RealLocus {
        let ball = |n: &Integer| Ball::from_integer(n, precision);
        let (c4, c6) = (curve.c4(), curve.c6());
        let gap = c4.pow(3) - c6.square();
        let (connected, s) = (gap.is_negative(), ball(&gap.abs()).sqrt());
        let (root, a2, b2) = if connected {
            let t = (ball(&c6.abs()) + &s).cbrt();
            let conjugate = ball(&c4).over(&t);
            let norm = t.square() + ball(&c4) + conjugate.square();
            // Around the root the cubic is x*(x^2 + u*x + v), with v = norm/48; a^2 = 4*sqrt(v), b^2 = u + 2*sqrt(v).
            let (size, a2) = ((t + conjugate).over_int(12), norm.over_int(3).sqrt());
            let sum = &size * 3 + a2.shifted(-1);
            if c6.is_negative() { (-size, a2, s.over(&norm).square().over_int(12).over(&sum)) } else { (size, a2, sum) }
        } else {
            let (sine, cosine) = s.atan2(&-ball(&c6)).over_int(3).sin_cos();
            let radius = ball(&c4).over_int(12).sqrt();
            let a2 = (cosine * ball(&3.into()).sqrt() + &sine).shifted(-1) * &radius;
            let b2 = sine * radius;
            ((&a2 + &b2).over_int(3), a2, b2)
        };
        RealLocus { root: root - ball(&curve.b2()).over_int(12), a: a2.sqrt(), b: b2.sqrt(), connected }
    }

    /// The x of the real points of order 2, descending.
    pub fn roots(&self) -> Vec<Ball> {
        let others = [&self.b, &self.a].map(|gap| &self.root - gap.square());
        std::iter::once(self.root.clone()).chain(others.into_iter().filter(|_| !self.connected)).collect()
    }

    /// lambda at a point of infinite order on the component of O.
    pub fn local_height(&self, x: &Rational) -> Ball {
        let x = Ball::from_rational(x, self.a.precision()) - &self.root;
        if !self.connected {
            return self.height_of_image(x);
        }
        let image = (&x - self.a.square().shifted(-2)).square().over(&x);
        (self.height_of_image(image) + x.log()).shifted(-1)
    }

    fn height_of_image(&self, mut x: Ball) -> Ball {
        let (mut a, mut b) = (self.a.clone(), self.b.clone());
        let mut z = &x + a.square();
        let mut steps = Vec::new();
        while (&a - &b).is_positive() {
            let product = &a * &b;
            x = ((z * (&x + b.square())).sqrt() + x - &product).shifted(-1);
            (a, b) = ((a + b).shifted(-1), product.sqrt());
            z = &x + a.square();
            steps.push(z.clone());
        }
        let error = (a - &b).over(&b).shifted(steps.len() as i64 + 1);
        steps.iter().rev().fold(z, |exponential, z| exponential.square().over(z)).log().widened(&error)
    }

    /// The integral of dx/psi_2 around the component of O.
    pub fn period(&self) -> Ball {
        Ball::pi(self.a.precision()).over(&self.a.agm(&self.b)).shifted(self.connected.into())
    }

    /// The x of the point on the component of O whose elliptic logarithm is `turns` times the period.
    /// The mean is cut short without an error bound: this is an approximation, to guess a point from.
    pub fn abscissa(&self, turns: &Ball) -> Ball {
        let (mut a, mut b, mut means) = (self.a.clone(), self.b.clone(), Vec::new());
        while (&a - &b).is_positive() {
            (a, b) = ((&a + &b).shifted(-1), (a * b).sqrt());
            means.push((a.square(), b.square()));
        }
        // With one component, the point is found from its image, which lies twice as far round a loop half as long.
        let (sine, cosine) = (Ball::pi(a.precision()) * turns).shifted(self.connected.into()).sin_cos();
        let limit = (a * &cosine).over(&sine).square();
        let x = means.iter().rev().fold(limit, |x, (a2, b2)| (&x + b2).over(&(&x + a2)) * x);
        if !self.connected {
            return x + &self.root;
        }
        let middle = x.shifted(-1) + self.a.square().shifted(-2);
        let spread = ((&x + self.a.square()) * x).sqrt().shifted(-1);
        (if cosine.is_positive() { middle + spread } else { middle - spread }) + &self.root
    }
}
