//! The sieved search on the curve itself. On a model over Z every point has x = u/e^2, and 4*u^3 + b2*u^2*e^2 + ...
//! is a square. Real points lie to the right of the largest root and between the other two, so the search starts there.

use super::form::{Form, Move};
use super::sieve::Sieve;
use crate::algebra::{Integer, Rational, Ring};
use crate::arithmetic::height::RealLocus;
use crate::curves::weierstrass::{Point, Weierstrass};

/// The upper of the points with this x, if they are rational.
pub(crate) fn lift(curve: &Weierstrass<Rational>, x: Rational) -> Option<Point<Rational>> {
    let linear = &curve.a1 * &x + &curve.a3;
    let root = (linear.square() - curve.equation(&x, &Rational::from(0)) * 4).sqrt()?;
    Some(Point::Affine { x, y: (root - linear) * Rational::new(1.into(), 2.into())? })
}

/// The x of the points among about `pairs` candidates.
pub(super) fn abscissas(curve: &Weierstrass<Integer>, pairs: f64) -> Vec<Rational> {
    let cubic = Form::new([curve.b6(), curve.b4() * 2, curve.b2(), 4.into()]);
    let bits = curve.coefficients().iter().map(|a| a.bits()).max().unwrap_or(0);
    let roots = RealLocus::new(curve, 64 + bits as u32).roots();
    let scale = roots.iter().map(|root| root.estimate().abs()).fold(1.0, f64::max);
    // Denominators go up until the numerators only just cover the size of the roots.
    let denominators = (pairs / scale).cbrt().max(pairs.powf(0.15)).ceil();
    let width = (pairs / denominators).ceil();

    let mut found = Vec::new();
    let egg = roots.get(2).map(|left| (left, (&roots[1] - left).estimate() + 2.0));
    for (left, length) in std::iter::once((&roots[0], f64::INFINITY)).chain(egg) {
        let Some([origin, _]) = left.endpoints() else { continue };
        let origin = origin.floor();
        let shifted = cubic.moved(&Move::Translate(origin.clone()));
        let mut sieve = Sieve::new(&shifted, pairs, true);
        for v in (1..=denominators as u64).map(|e| e * e) {
            let squares = sieve.scan(v, 0..width.min(length * v as f64) as i64);
            found.extend(
                squares.into_iter().filter_map(|square| Rational::new(square.u + &origin * &square.v, square.v)),
            );
        }
    }
    found
}
