//! Upper bounds that only count the primes of bad reduction. They are crude, but every curve has one.

use crate::algebra::{Integer, Ring, TRIAL_BITS};
use crate::arithmetic::reduction::{BadPrimes, LocalData, Reduction};

/// At most this many bad primes were not found.
fn hidden(bad: &BadPrimes) -> usize {
    bad.unfactored.as_ref().map_or(0, |rest| (rest.0.bits() / TRIAL_BITS) as usize)
}

/// With a rational point of order 2: m + 2*a - 1, for m multiplicative and a additive primes.
pub(super) fn with_two_torsion(bad: &BadPrimes) -> usize {
    let weight = |local: &LocalData| if local.reduction == Reduction::Additive { 2 } else { 1 };
    bad.known.iter().map(weight).sum::<usize>() + 2 * hidden(bad) - 1
}

/// Without one, by Brumer and Kramer, The rank of elliptic curves, Proposition 7.1: the 2-rank of the class group of
/// the cubic field, plus its unit rank, 1 for each multiplicative prime where v(Delta) is even, and at most 2 for each
/// additive prime. The class number is at most the number of ideals below Minkowski's bound.
pub(super) fn without_two_torsion(bad: &BadPrimes, discriminant: &Integer) -> usize {
    let (mut field_discriminant, mut count) = (Integer::from(8), if discriminant.is_negative() { 1 } else { 2 });
    for local in &bad.known {
        let (weight, ramification) = match (local.reduction, local.discriminant_valuation % 2) {
            (Reduction::Additive, _) => (2, if local.prime == 3 { 5 } else { 2 }),
            (_, 0) => (1, 0),
            _ => (0, 1),
        };
        count += weight;
        field_discriminant *= local.prime.pow(if local.prime == 2 { 0 } else { ramification });
    }
    if let Some(rest) = &bad.unfactored {
        field_discriminant *= rest.0.square();
    }
    // Minkowski's bound M is below 0.3*sqrt|d|, and a cubic field has at most M*(1 + log M)^2 ideals up to M.
    let minkowski = ((field_discriminant.root_floor(2) + 1) * 3).div_floor(&10.into()) + 1;
    let ideals = &minkowski * Integer::from(2 + minkowski.bits() * 7 / 10).square();
    count + 2 * hidden(bad) + ideals.bits() as usize - 1
}
