//! Factoring by p - 1 and the elliptic curve method.

use std::time::{Duration, Instant};

use num_bigint::BigInt;

use crate::algebra::{Integer, Ring};
use crate::arithmetic::factoring::{MAX_BITS, Nature, Plan, Search};

/// One of the pairwise coprime parts of an integer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct IntegerFactor {
    pub value: BigInt,
    pub exponent: u64,
    pub is_proved_prime: bool,
}

/// The factors of `|n|` that are found within the time limit, ascending, using rayon's current thread pool.
///
/// `None` for zero and for a number of more than 100,000 bits. A test of primality that is still running at the
/// limit is left to end on a thread of its own.
///
/// ```
/// let factors = ellproof::factor_integer(&8051.into(), std::time::Duration::from_secs(1)).unwrap();
/// assert_eq!(factors[1].value, 97.into());
/// ```
pub fn factor_integer(n: &BigInt, time_limit: Duration) -> Option<Vec<IntegerFactor>> {
    let n = Some(Integer::from(n)).filter(|n| !n.is_zero() && n.bits() <= MAX_BITS)?;
    let search = Search { plan: &Plan::default(), deadline: Instant::now().checked_add(time_limit), observer: &|_| {} };
    let factors = search.factor(&n).parts.into_iter().map(|part| IntegerFactor {
        value: BigInt::from(&part.value),
        exponent: part.exponent,
        is_proved_prime: part.nature == Nature::Prime,
    });
    Some(factors.collect())
}
