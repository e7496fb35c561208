//! Curves whose trace is known up to a twist: those with complex multiplication by an order of class number one, and
//! those over GF(p^k) whose j-invariant lies in GF(p).
//!
//! Curves with one j-invariant have Frobenius maps that differ by an automorphism. By Deuring's theorem the reduction
//! of a curve with complex multiplication is supersingular unless p splits in the order, and then Frobenius is an
//! element of the order of norm p. Cox, Primes of the form x^2 + ny^2, sections 12 to 14.

use super::{DIRECT_MAX_ORDER, FieldTooLarge, extension_trace, field_order, trace};
use crate::algebra::{Field, FiniteField, Fq, Integer, Ring};
use crate::curves::weierstrass::Weierstrass;

/// The orders of class number one: each discriminant with its j-invariant.
pub(super) const CM_INVARIANTS: [(i64, i64); 13] = [
    (-3, 0),
    (-4, 1728),
    (-7, -3375),
    (-8, 8000),
    (-11, -32768),
    (-12, 54000),
    (-16, 287496),
    (-19, -884736),
    (-27, -12288000),
    (-28, 16581375),
    (-43, -884736000),
    (-67, -147197952000),
    (-163, -262537412640768000),
];

/// A few distinct integers, one of which is the trace; `None` if the j-invariant does not tell.
pub(super) fn possible_traces(curve: &Weierstrass<Fq>) -> Result<Option<Vec<Integer>>, FieldTooLarge> {
    let (field, q) = (curve.a1.field(), field_order(curve));
    let (p, j) = (field.characteristic(), curve.j().expect("the curve is smooth").index());
    if j >= *p {
        return Ok(None);
    }
    let prime_field = if field.degree() == 1 { field.clone() } else { FiniteField::new(p, 1) };
    let j = prime_field.integer(&j);
    let (is_0, is_1728) = (j.is_zero(), (&j - 1728).is_zero());
    let base_trace = match cm_trace(&j) {
        Some(trace) => trace,
        // Only in characteristics 2 and 3, where this is the supersingular invariant.
        None if is_0 || is_1728 => Integer::zero(),
        None if field.degree() == 1 => return Ok(None),
        None => trace(&curve_with_invariant(&j))?,
    };
    let mut traces = Vec::new();
    if p.divides(&base_trace) {
        traces.extend((0..=4).filter_map(|k| (&q * k).sqrt()));
    } else {
        let t = extension_trace(&base_trace, p, field.degree() as u64);
        // Frobenius is (t + v*sqrt(-d))/2, and its multiples by i or a cube root of unity are possible too.
        let v = |d: i64| (&q * 4 - t.square()).div_exact(&d.into()).sqrt().expect("Frobenius has norm q");
        if is_0 {
            traces.extend([3, -3].map(|k| (&t + v(3) * k).div_exact(&2.into())));
        } else if is_1728 {
            traces.push(v(4) * 2);
        }
        traces.push(t);
    }
    traces.extend(traces.clone().iter().map(Integer::negated));
    traces.sort();
    traces.dedup();
    Ok(Some(traces))
}

/// Whether the count of this smooth curve rests on Deuring's theorem.
pub(crate) fn uses_complex_multiplication(curve: &Weierstrass<Fq>) -> bool {
    field_order(curve) > DIRECT_MAX_ORDER && curve.j().is_some_and(|j| cm_discriminant(&j).is_some())
}

fn cm_discriminant(j: &Fq) -> Option<i64> {
    let known = CM_INVARIANTS.iter().find(|(_, value)| (j - *value).is_zero());
    known.filter(|_| j.characteristic() > 3).map(|(discriminant, _)| *discriminant)
}

/// For j other than 0 and 1728.
pub(super) fn curve_with_invariant(j: &Fq) -> Weierstrass<Fq> {
    let a6 = -(j - 1728).inverse().expect("j is not 1728");
    Weierstrass::new([j.int(1), j.int(0), j.int(0), &a6 * 36, a6])
}

/// For j in GF(p), p > 3, with known complex multiplication: the trace of some curve with this invariant.
fn cm_trace(j: &Fq) -> Option<Integer> {
    let (p, discriminant) = (j.characteristic(), cm_discriminant(j)?);
    let Some(root) = j.int(discriminant).sqrt().filter(|root| !root.is_zero()) else { return Some(Integer::zero()) };
    // Cornacchia's algorithm solves t^2 + |D|*v^2 = 4p.
    let root = root.index();
    let mut t = if root.is_even() == (discriminant % 2 == 0) { root } else { &p - root };
    let (mut previous, bound) = (&p * 2, (&p * 4).root_floor(2));
    while t > bound {
        (t, previous) = (previous.modulo(&t), t);
    }
    let v_squared = (&p * 4 - t.square()).div_floor(&(-discriminant).into());
    assert!(v_squared.sqrt().is_some() && t.square() - v_squared * discriminant == p * 4, "a split prime is a norm");
    Some(t)
}
