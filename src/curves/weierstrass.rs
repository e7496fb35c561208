//! Weierstrass curves y^2 + a1*x*y + a3*y = x^3 + a2*x^2 + a4*x + a6: invariants, group law, changes of variables.
//!
//! Everything here holds in every characteristic. Silverman, The Arithmetic of Elliptic Curves, III.1 and III.2.

use crate::algebra::{Field, Integer, Ring};

/// A Weierstrass equation, possibly singular.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Weierstrass<R> {
    pub a1: R,
    pub a2: R,
    pub a3: R,
    pub a4: R,
    pub a6: R,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Point<R> {
    Infinity,
    Affine { x: R, y: R },
}

/// The substitution x = u^2*X + r, y = u^3*Y + u^2*s*X + t, from an old curve in (x, y) to a new one in (X, Y).
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Change<F> {
    /// Not zero.
    pub u: F,
    pub r: F,
    pub s: F,
    pub t: F,
}

impl<R> Weierstrass<R> {
    pub fn new([a1, a2, a3, a4, a6]: [R; 5]) -> Weierstrass<R> {
        Weierstrass { a1, a2, a3, a4, a6 }
    }

    /// a1, a2, a3, a4, a6.
    pub fn coefficients(&self) -> [&R; 5] {
        [&self.a1, &self.a2, &self.a3, &self.a4, &self.a6]
    }

    pub fn map<S>(&self, image: impl FnMut(&R) -> S) -> Weierstrass<S> {
        Weierstrass::new(self.coefficients().map(image))
    }

    pub fn try_map<S>(&self, mut image: impl FnMut(&R) -> Option<S>) -> Option<Weierstrass<S>> {
        Some(Weierstrass::new([
            image(&self.a1)?,
            image(&self.a2)?,
            image(&self.a3)?,
            image(&self.a4)?,
            image(&self.a6)?,
        ]))
    }
}

impl<R> Point<R> {
    pub fn is_infinity(&self) -> bool {
        matches!(self, Point::Infinity)
    }

    pub fn map<S>(&self, mut image: impl FnMut(&R) -> S) -> Point<S> {
        match self {
            Point::Infinity => Point::Infinity,
            Point::Affine { x, y } => Point::Affine { x: image(x), y: image(y) },
        }
    }
}

impl<R: Ring> Weierstrass<R> {
    /// y^2 = x^3 + a*x + b.
    pub fn short(a: R, b: R) -> Weierstrass<R> {
        Weierstrass::new([a.int(0), a.int(0), a.int(0), a, b])
    }

    pub fn b2(&self) -> R {
        self.a1.square() + self.a2.clone() * 4
    }

    pub fn b4(&self) -> R {
        self.a1.times(&self.a3) + self.a4.clone() * 2
    }

    pub fn b6(&self) -> R {
        self.a3.square() + self.a6.clone() * 4
    }

    pub fn b8(&self) -> R {
        self.b2() * &self.a6 + self.a3.square() * &self.a2 - (self.a1.times(&self.a3) + &self.a4) * &self.a4
    }

    pub fn c4(&self) -> R {
        self.b2().square() - self.b4() * 24
    }

    pub fn c6(&self) -> R {
        let b2 = self.b2();
        (self.b4() * 36 - b2.square()) * b2 - self.b6() * 216
    }

    pub fn discriminant(&self) -> R {
        let (b2, b4, b6) = (self.b2(), self.b4(), self.b6());
        (b4.times(&b6) * 9 - self.b8() * &b2) * b2 - b4.pow(3) * 8 - b6.square() * 27
    }

    /// The left side minus the right side at (x, y).
    pub fn equation(&self, x: &R, y: &R) -> R {
        (self.a1.times(x) + y + &self.a3) * y - ((x.plus(&self.a2) * x + &self.a4) * x + &self.a6)
    }

    /// 2*y + a1*x + a3, the derivative of the equation in y.
    pub fn psi2(&self, x: &R, y: &R) -> R {
        y.clone() * 2 + self.a1.times(x) + &self.a3
    }

    /// 3*x^2 + 2*a2*x + a4 - a1*y, minus the derivative of the equation in x.
    pub fn tangent_rise(&self, x: &R, y: &R) -> R {
        (x.clone() * 3 + self.a2.clone() * 2) * x + &self.a4 - self.a1.times(y)
    }

    /// The curve in (X, Y) where x = X + r and y = Y + s*X + t.
    pub fn translated(&self, r: &R, s: &R, t: &R) -> Weierstrass<R> {
        let psi2 = self.psi2(r, t);
        Weierstrass {
            a1: s.clone() * 2 + &self.a1,
            a2: r.clone() * 3 + &self.a2 - s.plus(&self.a1) * s,
            a4: self.tangent_rise(r, t) - psi2.times(s),
            a3: psi2,
            a6: -self.equation(r, t),
        }
    }

    pub fn contains(&self, point: &Point<R>) -> bool {
        match point {
            Point::Infinity => true,
            Point::Affine { x, y } => self.equation(x, y).is_zero(),
        }
    }

    pub fn negate(&self, point: &Point<R>) -> Point<R> {
        match point {
            Point::Infinity => Point::Infinity,
            Point::Affine { x, y } => Point::Affine { x: x.clone(), y: -(self.a1.times(x) + y + &self.a3) },
        }
    }
}

impl<F: Field> Weierstrass<F> {
    /// `None` for a singular curve.
    pub fn j(&self) -> Option<F> {
        self.c4().pow(3).over(&self.discriminant())
    }

    /// The sum of two smooth points of the curve.
    pub fn add(&self, p: &Point<F>, q: &Point<F>) -> Point<F> {
        let (Point::Affine { x: x1, y: y1 }, Point::Affine { x: x2, y: y2 }) = (p, q) else {
            return if p.is_infinity() { q.clone() } else { p.clone() };
        };
        // With equal x the points are equal or opposite, and y1 + y2 + a1*x + a3 is psi_2 or zero.
        let tangent = || self.tangent_rise(x1, y1).over(&(self.a1.times(x1) + y1 + y2 + &self.a3));
        let Some(slope) = y2.minus(y1).over(&x2.minus(x1)).or_else(tangent) else { return Point::Infinity };
        let x = slope.plus(&self.a1) * &slope - &self.a2 - x1 - x2;
        let y = slope * x1.minus(&x) - y1 - self.a1.times(&x) - &self.a3;
        Point::Affine { x, y }
    }

    /// `n` times a smooth point of the curve.
    pub fn multiple(&self, n: &Integer, point: &Point<F>) -> Point<F> {
        let base = if n.is_negative() { self.negate(point) } else { point.clone() };
        let n = n.abs();
        (0..n.bits()).rev().fold(Point::Infinity, |sum, i| {
            let double = self.add(&sum, &sum);
            if n.bit(i) { self.add(&double, &base) } else { double }
        })
    }
}

impl<F: Field> Change<F> {
    /// x = u^2*X, y = u^3*Y.
    pub fn scaling(u: F) -> Change<F> {
        Change { r: u.int(0), s: u.int(0), t: u.int(0), u }
    }

    fn inverse_u(&self) -> F {
        self.u.inverse().expect("u is not zero")
    }

    /// The new curve.
    pub fn curve(&self, old: &Weierstrass<F>) -> Weierstrass<F> {
        let (Weierstrass { a1, a2, a3, a4, a6 }, v) = (old.translated(&self.r, &self.s, &self.t), self.inverse_u());
        Weierstrass::new([a1 * &v, a2 * v.square(), a3 * v.pow(3), a4 * v.pow(4), a6 * v.pow(6)])
    }

    /// The change with scale `u` from `old` to `new`, when c4 and c6 of `old` are u^4 and u^6 times those of `new`.
    /// `None` in characteristics 2 and 3.
    pub fn with_scale(u: F, old: &Weierstrass<F>, new: &Weierstrass<F>) -> Option<Change<F>> {
        let s = (u.times(&new.a1) - &old.a1).over(&u.int(2))?;
        let r = (u.square() * &new.a2 - &old.a2 + s.plus(&old.a1) * &s).over(&u.int(3))?;
        let t = (u.pow(3) * &new.a3 - &old.a3 - r.times(&old.a1)).over(&u.int(2))?;
        Some(Change { u, r, s, t })
    }

    /// A point of the old curve, on the new one.
    pub fn forward(&self, point: &Point<F>) -> Point<F> {
        let Point::Affine { x, y } = point else { return Point::Infinity };
        let (v, shifted) = (self.inverse_u(), x.minus(&self.r));
        Point::Affine { y: (y.minus(&self.t) - shifted.times(&self.s)) * v.pow(3), x: shifted * v.square() }
    }

    /// A point of the new curve, on the old one.
    pub fn back(&self, point: &Point<F>) -> Point<F> {
        let Point::Affine { x, y } = point else { return Point::Infinity };
        let scaled = self.u.square() * x;
        Point::Affine { y: self.u.pow(3) * y + scaled.times(&self.s) + &self.t, x: scaled + &self.r }
    }
}
