//! The resultant of two polynomials in each lane, by Euclid's algorithm without a division.
//!
//! Degrees here are formal: Res_(a,b)(A, B) is the determinant of the Sylvester matrix of that shape, whether or not
//! the leading coefficients vanish. It commutes with reduction and evaluation, so no prime or point is ever discarded.
//! Three rules compute it, where lc is the formal leading coefficient:
//!
//! - Res_(a,b)(A, B) = (-1)^(ab) * Res_(b,a)(B, A);
//! - Res_(a,b)(A, B) = lc(A) * Res_(a,b-1)(A, B) when lc(B) = 0;
//! - Res_(b,a)(B, A) = Res_(b,a-1)(B, A') / lc(B)^(b-1) for A' = lc(B)*A - lc(A)*x^(a-b)*B, when lc(B) != 0.
//!
//! The lanes move in step. One whose degree drops while another's does not is unlucky, and is done again alone.

use crate::algebra::modular::lanes::{Backend, Fields, LaneSet, Vector};

/// A value whose division is put off, so that many can share one inversion. No lane of the denominator is zero.
#[derive(Clone, Copy, Default)]
pub(super) struct Fraction {
    pub numerator: Vector,
    pub denominator: Vector,
}

/// Res(f, g), from ascending coefficients with `f.len() >= g.len() >= 2`. `scratch` is reused between calls.
pub(super) fn resultant<B: Backend>(
    fields: &Fields<B>,
    f: &[Vector],
    g: &[Vector],
    scratch: &mut Vec<Vector>,
) -> Fraction {
    scratch.clear();
    scratch.extend_from_slice(f);
    scratch.extend_from_slice(g);
    let (mut result, mut unlucky) = in_step(fields, scratch, f.len());
    while unlucky != 0 {
        let lane = unlucky.trailing_zeros() as usize;
        unlucky &= unlucky - 1;
        scratch.clear();
        scratch.extend(f.iter().chain(g).map(|coefficient| coefficient.spread(lane)));
        let (alone, _) = in_step(&fields.spread(lane), scratch, f.len());
        result.numerator.0[lane] = alone.numerator.0[0];
        result.denominator.0[lane] = alone.denominator.0[0];
    }
    result
}

/// The resultant of the two polynomials that meet at `split`, and the unlucky lanes, where it is wrong.
fn in_step<B: Backend>(fields: &Fields<B>, coefficients: &mut [Vector], split: usize) -> (Fraction, LaneSet) {
    fields.backend.run(
        #[inline(always)]
        || {
            let k = *fields;
            let (mut upper, mut lower) = coefficients.split_at_mut(split);
            let (mut numerator, mut denominator, mut negative) = (k.one, k.one, false);
            // The product of the lc(B) so far. Dividing by it whenever b falls gives each its exponent b - 1.
            let mut scales = k.one;
            let mut unlucky: LaneSet = 0;
            while lower.len() > 1 {
                let (a, b) = (upper.len() - 1, lower.len() - 1);
                let vanishing = k.backend.zero_lanes(lower[b]) | unlucky;
                if vanishing == LaneSet::MAX {
                    numerator = k.mul(numerator, upper[a]);
                    lower = &mut lower[..b];
                } else {
                    unlucky = vanishing;
                    negative ^= a & b & 1 == 1;
                    let scale =
                        if a == b + 1 { reduce_twice(&k, upper, lower) } else { reduce_stepwise(&k, upper, lower) };
                    scales = k.mul(scales, scale);
                    (upper, lower) = (lower, &mut upper[..b]);
                }
                if b > 1 {
                    denominator = k.mul(denominator, scales);
                }
            }
            for _ in 1..upper.len() {
                numerator = k.mul(numerator, lower[0]);
            }
            (Fraction { numerator: if negative { k.neg(numerator) } else { numerator }, denominator }, unlucky)
        },
    )
}

/// The usual step, a = b + 1: replaces A by lc(B)^2*A - (q1*x + q0)*B in one pass, and returns lc(B)^2.
#[inline(always)]
fn reduce_twice<B: Backend>(k: &Fields<B>, upper: &mut [Vector], lower: &[Vector]) -> Vector {
    let b = lower.len() - 1;
    let (top, minus_lead) = (upper[b + 1], k.neg(lower[b]));
    let scale = k.mul(lower[b], lower[b]);
    let (q1, q0) = (k.mul(top, minus_lead), k.dot([top, minus_lead], [lower[b - 1], upper[b]]));
    // Descending, so that the next step's multipliers can start while this pass ends.
    for (target, pair) in upper[1..b].iter_mut().zip(lower[..b].windows(2)).rev() {
        *target = k.dot([scale, q1, q0], [*target, pair[0], pair[1]]);
    }
    upper[0] = k.dot([scale, q0], [upper[0], lower[0]]);
    scale
}

/// Replaces A by its pseudo-remainder, and returns lc(B)^(a - b + 1). A coefficient is scaled when B first reaches it.
#[inline(always)]
fn reduce_stepwise<B: Backend>(k: &Fields<B>, upper: &mut [Vector], lower: &[Vector]) -> Vector {
    let b = lower.len() - 1;
    let mut scale = k.one;
    for shift in (0..upper.len() - b).rev() {
        upper[shift] = k.mul(upper[shift], scale);
        let multipliers = [lower[b], k.neg(upper[shift + b])];
        for (target, &source) in upper[shift..shift + b].iter_mut().zip(lower) {
            *target = k.dot(multipliers, [*target, source]);
        }
        scale = k.mul(scale, lower[b]);
    }
    scale
}

/// The values of the fractions, with one inversion for all (Montgomery's trick).
pub(super) fn divided<B: Backend>(fields: &Fields<B>, fractions: &[Fraction]) -> Vec<Vector> {
    fields.backend.run(
        #[inline(always)]
        || {
            let (mut values, mut product) = (Vec::with_capacity(fractions.len()), fields.one);
            for fraction in fractions {
                values.push(fields.mul(product, fraction.numerator));
                product = fields.mul(product, fraction.denominator);
            }
            let mut inverse = fields.invert(product);
            for (value, fraction) in values.iter_mut().zip(fractions).rev() {
                *value = fields.mul(*value, inverse);
                inverse = fields.mul(inverse, fraction.denominator);
            }
            values
        },
    )
}
