//! Factoring that gives up: FLINT's trial division, ECM and quadratic sieve, each used only where it is quick.
//!
//! The effort depends on the size of the number alone, never on a clock, so every machine gives the same answer.

use flint3_sys as sys;

use crate::algebra::{Factorization, Integer, PrimePower, Ring};

/// How hard to try to factor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Effort {
    /// Trial division, and all of a number that fits a word.
    Trial,
    /// A few seconds at most.
    Bounded,
    /// However long it takes.
    Unlimited,
}

/// What [`Integer::factor_within`] leaves has no prime factor of this many bits or fewer.
pub(crate) const TRIAL_BITS: u64 = 15;
/// The number of primes below 2^TRIAL_BITS.
const TRIAL_PRIMES: i64 = 3512;
/// The quadratic sieve takes a few seconds at this size.
const SIEVE_MAX_BITS: u64 = 200;
/// So does a proof of primality at this size.
const PROOF_MAX_BITS: u64 = 1400;

/// The size of the factors that ECM can afford to look for in a number of `bits` bits.
fn ecm_reach(bits: u64) -> Option<i64> {
    match bits {
        0..=400 => Some(54),
        401..=1200 => Some(46),
        1201..=4000 => Some(36),
        4001..=10_000 => Some(24),
        _ => None,
    }
}

impl Integer {
    /// The least `root` with `|self| = root^exponent`, and that exponent.
    pub fn perfect_power(&self) -> (Integer, u64) {
        let (mut root, mut exponent) = (self.abs(), 1);
        while root > 1 {
            let mut smaller = Integer::zero();
            // SAFETY: the operands are initialised and distinct.
            let step = unsafe { sys::fmpz_is_perfect_power(smaller.as_mut_ptr(), root.as_ptr()) };
            if step < 2 {
                break;
            }
            (root, exponent) = (smaller, exponent * step as u64);
        }
        (root, exponent)
    }

    /// The proved prime factors of a nonzero integer that `effort` finds, and the rest, which is coprime to them.
    pub fn factor_within(&self, effort: Effort) -> Factorization {
        if self.bits() <= 64 || effort == Effort::Unlimited {
            return Factorization { primes: self.factor(), cofactor: Integer::one() };
        }
        // SAFETY: the list is initialised, the operand is not zero, and FLINT knows this many primes.
        let found = self.factor_with(|list| unsafe {
            sys::fmpz_factor_trial(list, self.as_ptr(), TRIAL_PRIMES);
        });
        let (mut primes, rest): (Vec<_>, Vec<_>) = found.into_iter().partition(|f| f.prime.bits() <= TRIAL_BITS);
        let mut cofactor = rest.into_iter().fold(Integer::one(), |product, f| product * f.prime.pow(f.exponent));
        for prime in cofactor.large_primes(effort, true) {
            let exponent = cofactor.remove(&prime);
            if exponent > 0 {
                primes.push(PrimePower { prime, exponent });
            }
        }
        primes.sort_by(|a, b| a.prime.cmp(&b.prime));
        Factorization { primes, cofactor }
    }

    /// Some of the prime factors of a positive integer that trial division has left.
    fn large_primes(&self, effort: Effort, try_ecm: bool) -> Vec<Integer> {
        let (root, _) = self.perfect_power();
        let bits = root.bits();
        if bits <= 64 || (effort != Effort::Trial && bits <= SIEVE_MAX_BITS) {
            return root.factor().into_iter().map(|f| f.prime).collect();
        }
        if effort == Effort::Trial {
            return Vec::new();
        }
        if bits <= PROOF_MAX_BITS && root.is_prime() {
            return vec![root];
        }
        let Some(reach) = ecm_reach(bits).filter(|_| try_ecm) else { return Vec::new() };
        // SAFETY: the list is initialised, the operand is not zero, and `reach` is positive.
        let parts = root.factor_with(|list| unsafe {
            sys::fmpz_factor_smooth(list, root.as_ptr(), reach, 0);
        });
        parts.iter().flat_map(|part| part.prime.large_primes(effort, false)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn prime_above(bits: u64) -> Integer {
        Integer::one().shifted_left(bits).next_prime()
    }

    #[test]
    fn a_hard_part_is_left_and_the_easy_primes_are_found() {
        let hard = prime_above(600) * prime_above(610);
        let n = -(&hard * prime_above(20).pow(3) * 96);
        let found = n.factor_within(Effort::Bounded);
        let primes: Vec<_> = found.primes.iter().map(|f| (f.prime.clone(), f.exponent)).collect();
        assert_eq!(primes, [(2.into(), 5), (3.into(), 1), (prime_above(20), 3)]);
        assert_eq!(found.cofactor, hard);
    }

    #[test]
    fn a_high_power_of_a_large_prime_is_recognised() {
        let found = prime_above(250).pow(84).factor_within(Effort::Bounded);
        assert_eq!(found.primes, [PrimePower { prime: prime_above(250), exponent: 84 }]);
        assert!(found.cofactor.is_one());
    }
}
