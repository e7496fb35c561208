//! The method `sample`: a claimed row, tested on random curves over random prime fields of 62 bits.
//!
//! If the claim is false, D = disc(f_m) - c*Delta^k is a nonzero polynomial of degree at most 3k in a and b. A trial
//! misses it only if the prime divides all of D, or else (a, b) is a zero of it, which has a chance of at most 3k/p.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::{Constant, exponent};
use crate::algebra::{Integer, Ring, WordPoly, is_word_prime, word_power};
use crate::curves::division::{self, DivisionValues};
use crate::curves::weierstrass::Weierstrass;

/// The primes lie between 2^61 and 2^62, where there are more than 2^55 of them.
const PRIME_BITS: i32 = 61;
const PRIME_COUNT_BITS: i32 = 55;
/// Trials go on until a false claim would survive them with a chance below 2^-this.
const CONFIDENCE_BITS: u32 = 64;

pub(crate) struct Trials {
    pub seed: u64,
    pub count: u32,
    /// A false claim passes with a chance of at most 2^-this.
    pub confidence_bits: u32,
}

/// A curve over GF(p) on which the two sides differ.
#[derive(Debug, thiserror::Error)]
#[error("over GF({p}) with a = {a}, b = {b}, the discriminant is {discriminant} and the closed form is {claimed}")]
pub(crate) struct Mismatch {
    p: u64,
    a: u64,
    b: u64,
    discriminant: u64,
    claimed: u64,
}

/// Tests disc(f_m) = constant * Delta^k.
pub(super) fn test(m: u64, constant: &Constant, seed: u64) -> Result<Trials, Mismatch> {
    let bits = bits_in_a_trial(m, constant.bits());
    let count = CONFIDENCE_BITS.div_ceil(bits);
    let trial = |index: u32| {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(m << 32 | u64::from(index));
        mismatch(m, constant, &mut rng)
    };
    (0..count)
        .into_par_iter()
        .find_map_first(trial)
        .map_or(Ok(Trials { seed, count, confidence_bits: count * bits }), Err)
}

/// One trial misses a false claim with a chance of at most 2^-this.
fn bits_in_a_trial(m: u64, constant_bits: u64) -> u32 {
    let (d, k) = (division::degree(m) as f64, exponent(m) as f64);
    // By induction on the doubling recurrence, the absolute values of the coefficients of f_m add up to at most
    // 4^(m^2). Those of Delta add up to less than 2^9.
    let coefficient_bits = 2.0 * d * (2.0 * (m * m) as f64 + d.log2()) + 9.0 * k + constant_bits as f64 + 1.0;
    let bad_prime = coefficient_bits / f64::from(PRIME_BITS) / 2f64.powi(PRIME_COUNT_BITS);
    let bits = -(bad_prime + 3.0 * k / 2f64.powi(PRIME_BITS)).log2() as u32;
    assert!(bits > 0, "the table ends before primes of 62 bits are too few");
    bits
}

fn mismatch(m: u64, constant: &Constant, rng: &mut impl Rng) -> Option<Mismatch> {
    let mut candidates = std::iter::repeat_with(|| rng.random_range(1 << PRIME_BITS..2 << PRIME_BITS));
    let p: u64 = candidates.find(|&n| is_word_prime(n)).expect("the candidates never end");
    let (a, b) = (rng.random_range(0..p), rng.random_range(0..p));
    let (curve, x) = (Weierstrass::short(Integer::from(a), Integer::from(b)), WordPoly::x(p));
    let f = DivisionValues::new(&curve.map(|coefficient| x.integer(coefficient)), &x).f(m);
    assert_eq!(f.degree(), division::degree(m), "p does not divide the leading coefficient");
    let delta_power = word_power(curve.discriminant().residue(p), exponent(m), p);
    let claimed = (Integer::from(constant.residue(p)) * Integer::from(delta_power)).residue(p);
    let discriminant = f.discriminant();
    (discriminant != claimed).then_some(Mismatch { p, a, b, discriminant, claimed })
}
