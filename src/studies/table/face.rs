//! The discriminant of a face of the Newton polygon, in factored form.

use super::Constant;
use crate::algebra::{Integer, Ring, ZPoly};

/// disc P(X^stride), for P of positive degree n with P(0) != 0. `None` when that is zero.
///
/// It is (-1)^(n*s*(s - 1)/2) * s^(n*s) * (P(0)*lc(P))^(s - 1) * disc(P)^s for the stride s.
pub(super) fn discriminant(poly: &ZPoly, stride: i64) -> Option<Constant> {
    let (n, first, last) = (poly.degree() as i64, &poly.coefficients()[0], leading(poly));
    // Reversal keeps the discriminant. The long faces are Chebyshev polynomials when read from their smaller end,
    // and Euclid's algorithm on orthogonal polynomials meets only small quotients.
    let reversed = (first.abs() < last.abs()).then(|| poly.reversed());
    let mut result = Constant::default();
    result.absorb(&by_euclid(reversed.as_ref().unwrap_or(poly))?, stride);
    result.negate_if(n * (stride * (stride - 1) / 2) % 2 == 1);
    result.multiply(&Integer::from(stride), n * stride);
    result.multiply(&(first * last), stride - 1);
    Some(result)
}

fn leading(poly: &ZPoly) -> &Integer {
    &poly.coefficients()[poly.degree()]
}

/// (-1)^(n*(n - 1)/2) * Res(P, P')/lc(P), by the primitive remainder sequence.
fn by_euclid(poly: &ZPoly) -> Option<Constant> {
    let mut result = Constant::default();
    result.negate_if(poly.degree() % 4 >= 2);
    result.multiply(leading(poly), -1);
    let (mut upper, mut lower) = (poly.clone(), poly.derivative());
    loop {
        let (a, b) = (upper.degree() as i64, lower.degree() as i64);
        result.multiply(&lower.remove_content(), a);
        if b == 0 {
            result.multiply(leading(&lower), a);
            return Some(result);
        }
        // If lc(B)^power * A = Q*B + R, then Res(A, B) = (-1)^(ab) * lc(B)^(a - deg R - power*b) * Res(B, R).
        let (remainder, power) = upper.pseudo_remainder(&lower);
        if remainder.is_zero() {
            return None;
        }
        result.negate_if(a * b % 2 == 1);
        result.multiply(leading(&lower), a - remainder.degree() as i64 - power as i64 * b);
        (upper, lower) = (lower, remainder);
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::algebra::Rational;

    #[test]
    fn random_faces_have_the_discriminant_that_flint_finds() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(5);
        for _ in 0..500 {
            let coefficients: Vec<Integer> =
                (0..rng.random_range(2..8)).map(|_| rng.random_range(-2..4).into()).collect();
            let (poly, stride) = (ZPoly::new(&coefficients), rng.random_range(1..5));
            if poly.degree() > 0 && !coefficients[0].is_zero() {
                let expected = poly.evaluate(&ZPoly::x().shifted(stride - 1)).discriminant();
                let found = discriminant(&poly, stride).map_or(Rational::from(0), |constant| constant.value());
                assert_eq!(found, expected.into(), "{poly:?} with the stride {stride}");
            }
        }
    }
}
