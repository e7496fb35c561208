//! Points of elliptic curves over finite fields, in every characteristic. #E(GF(q)) = q + 1 - t, where t is the trace
//! of Frobenius, and t^2 <= 4q (Hasse).
//!
//! Every method discards only those values of t that it has proved wrong, until one is left. Random points affect the
//! running time, never the answer. A point of E rules out each t for which q + 1 - t does not kill it, and a point of
//! the quadratic twist does the same with q + 1 + t. For q > 49 such points leave one t (Cremona and Sutherland,
//! On a theorem of Mestre and Schoof, 2010), so the search ends.

mod baby_giant;
mod points;
mod schoof;
mod structure;
#[cfg(test)]
mod tests;
mod twists;

use crate::algebra::{Fq, Integer, Ring};
use crate::curves::weierstrass::{Point, Weierstrass};

use baby_giant::Traces;
use points::Samples;
pub(crate) use points::points;
pub(crate) use structure::{group_structure, point_order};
pub(crate) use twists::uses_complex_multiplication;

/// Fields up to this size are searched directly. It must be at least 49.
pub(crate) const DIRECT_MAX_ORDER: i64 = 100;

/// Schoof's algorithm would take hours on a larger field.
const SCHOOF_MAX_BITS: u64 = 640;

/// Proving a larger characteristic prime would take minutes.
pub(crate) const PRIME_MAX_BITS: u64 = 2048;

/// A claimed count is searched for prime factors of up to about this many bits, besides its largest.
const COFACTOR_PRIME_BITS: u32 = 40;

#[derive(Debug, thiserror::Error)]
#[error("counting points over a field of {bits} bits is past the limit of {SCHOOF_MAX_BITS} bits")]
pub(crate) struct FieldTooLarge {
    bits: u64,
}

/// What shows that a curve does not have a claimed number n of points.
#[derive(Debug)]
pub(crate) enum Miscount {
    OutsideHasse,
    /// A point that n does not kill.
    Survivor(Point<Fq>),
    /// A point of this quadratic twist that 2*q + 2 - n does not kill.
    TwistSurvivor(Box<Weierstrass<Fq>>, Point<Fq>),
    TrueCount(Integer),
}

fn field_order(curve: &Weierstrass<Fq>) -> Integer {
    curve.a1.field().order()
}

/// The number of points of a smooth curve, with O.
pub(crate) fn count(curve: &Weierstrass<Fq>) -> Result<Integer, FieldTooLarge> {
    Ok(field_order(curve) + 1 - trace(curve)?)
}

/// The trace of Frobenius of a smooth curve.
pub(crate) fn trace(curve: &Weierstrass<Fq>) -> Result<Integer, FieldTooLarge> {
    assert!(!curve.discriminant().is_zero(), "a point count on a singular curve");
    trace_among(curve, Traces::hasse(&field_order(curve)))
}

/// The trace over GF(q^degree) of a curve with this trace over GF(q): the power sum of the roots of x^2 - t*x + q.
pub(crate) fn extension_trace(trace: &Integer, q: &Integer, degree: u64) -> Integer {
    // The power sums for n and n + 1, and q^n, as n runs through the leading digits of the degree.
    let (mut low, mut high, mut norm) = (Integer::from(2), trace.clone(), Integer::one());
    for bit in (0..u64::BITS - degree.leading_zeros()).rev() {
        let middle = &low * &high - &norm * trace;
        (low, high, norm) = match degree >> bit & 1 {
            0 => (low.square() - &norm * 2, middle, norm.square()),
            _ => (middle, high.square() - &norm * q * 2, norm.square() * q),
        };
    }
    low
}

/// `None` when a smooth curve has exactly `claimed` points. This is immediate for nearly every false claim, and
/// when the count of the curve or of its twist has a known divisor above 4*sqrt(q), with only one multiple in reach.
pub(crate) fn miscount(curve: &Weierstrass<Fq>, claimed: &Integer) -> Result<Option<Miscount>, FieldTooLarge> {
    let q = field_order(curve);
    let claimed_trace = &q + 1 - claimed;
    if claimed_trace.square() > &q * 4 {
        return Ok(Some(Miscount::OutsideHasse));
    }
    let (mut traces, mut samples) = (Traces::hasse(&q), Samples::new(curve));
    for prime_bits in [16, 16, COFACTOR_PRIME_BITS, COFACTOR_PRIME_BITS] {
        let sample = samples.draw();
        let multiple = sample.count_for(&claimed_trace);
        if !sample.is_killed_by(&multiple) {
            return Ok(Some(match sample.is_twist {
                true => Miscount::TwistSurvivor(Box::new(sample.curve.clone()), sample.point),
                false => Miscount::Survivor(sample.point),
            }));
        }
        if traces.len().bits() > 32 {
            // The order of the point divides the true count, and so does its part at the primes that we know.
            let known = multiple.factor_partly(prime_bits).primes;
            let divisor = structure::order_at(sample.curve, &sample.point, &multiple, &known);
            traces = traces.congruent_to(&claimed_trace, &divisor);
        }
    }
    let count = q + 1 - trace_among(curve, traces)?;
    Ok((count != *claimed).then_some(Miscount::TrueCount(count)))
}

/// The trace, which is known to be one of `traces`.
fn trace_among(curve: &Weierstrass<Fq>, mut traces: Traces) -> Result<Integer, FieldTooLarge> {
    let q = field_order(curve);
    if q <= DIRECT_MAX_ORDER {
        return Ok(q + 1 - Integer::from(points(curve).len()));
    }
    if traces.len() > 1
        && let Some(candidates) = twists::possible_traces(curve)?
    {
        return Ok(eliminate(curve, candidates));
    }
    let mut l = Integer::from(2);
    // A prime l costs about as much as bits * l^2 / 2 steps of the search, and removes most of those that remain.
    while (traces.len() * 2).root_floor(2) > (l.square() * (q.bits() as i64 / 2)).max(Integer::from(2000)) {
        if q.bits() > SCHOOF_MAX_BITS {
            return Err(FieldTooLarge { bits: q.bits() });
        }
        if !l.divides(&q) && !l.divides(traces.step()) {
            traces = traces.congruent_to(&schoof::trace_modulo(curve, &l), &l);
        }
        l = l.next_prime();
    }
    Ok(traces.search(curve))
}

/// The trace, which is known to be in this list of distinct values within Hasse's bound.
fn eliminate(curve: &Weierstrass<Fq>, mut candidates: Vec<Integer>) -> Integer {
    let mut samples = Samples::new(curve);
    // Even a lone candidate meets a point, as a check of the theory that proposed it.
    loop {
        let sample = samples.draw();
        candidates.retain(|trace| sample.is_killed_by(&sample.count_for(trace)));
        if candidates.len() <= 1 {
            return candidates.pop().expect("the true trace survives every point");
        }
    }
}
