//! The points of evaluation, which are the N-th roots of unity modulo primes p = 1 mod N, and interpolation from them.

use super::lanes::{Backend, Fields, Vector};
use crate::algebra::{is_word_prime, word_power};

const RADICES: [usize; 5] = [2, 3, 5, 7, 11];

/// The prime factors of `n` among the radices, with repeats.
fn radices(mut n: usize) -> Vec<usize> {
    let mut found = Vec::new();
    for radix in RADICES {
        while n.is_multiple_of(radix) {
            found.push(radix);
            n /= radix;
        }
    }
    found
}

/// The least N >= `least` >= 1 that [`transform`] can handle.
pub(in crate::algebra) fn smooth_length(least: usize) -> usize {
    (least..).find(|&n| radices(n).iter().product::<usize>() == n).expect("a power of 2 is smooth")
}

/// Multiplications for each point in [`transform`].
pub(in crate::algebra) fn transform_cost(length: usize) -> usize {
    radices(length).iter().sum()
}

/// The primes p = 1 mod `length` between `limit / 2` and `limit`, descending.
pub(in crate::algebra) fn primes_with_roots(length: usize, limit: u64) -> impl Iterator<Item = u64> {
    let step = length as u64 * if length.is_multiple_of(2) { 1 } else { 2 };
    (limit / 2 / step + 1..limit / step).rev().map(move |i| i * step + 1).filter(|&p| is_word_prime(p))
}

/// The powers 1, w, ..., w^(N - 1) of a root of unity of order N = `length`.
pub(in crate::algebra) fn roots_of_unity<B: Backend>(fields: &Fields<B>, length: usize) -> Vec<Vector> {
    let mut divisors = radices(length);
    divisors.dedup();
    let root = |p: u64| {
        let is_primitive = |&w: &u64| divisors.iter().all(|&q| word_power(w, (length / q) as u64, p) != 1);
        (2..p).map(|g| word_power(g, (p - 1) / length as u64, p)).find(is_primitive).expect("GF(p)* is cyclic")
    };
    let root = fields.encode(Vector(fields.primes.0.map(root)));
    let mut powers = vec![fields.one; length];
    fields.backend.run(
        #[inline(always)]
        || {
            for i in 1..length {
                powers[i] = fields.mul(powers[i - 1], root);
            }
        },
    );
    powers
}

/// Entry `k` is the sum of `values[i] * w^(ik) / N`, as a plain residue. Stockham's mixed-radix transform.
pub(in crate::algebra) fn transform<B: Backend>(
    fields: &Fields<B>,
    mut values: Vec<Vector>,
    roots: &[Vector],
) -> Vec<Vector> {
    let length = values.len();
    let mut next = vec![Vector::default(); length];
    // p = 1 mod N makes 1/N = -(p - 1)/N. A product with a plain residue is plain.
    let normaliser = Vector(fields.primes.0.map(|p| p - (p - 1) / length as u64));
    fields.backend.run(
        #[inline(always)]
        || {
            let (k, mut stride) = (*fields, 1);
            let mut twiddles = [k.one; RADICES[RADICES.len() - 1]];
            for radix in radices(length) {
                let part = length / radix;
                for (block, output) in next.chunks_exact_mut(stride).enumerate() {
                    let (start, turn) = (block / radix * stride, block % radix);
                    for (j, twiddle) in twiddles[..radix].iter_mut().enumerate() {
                        *twiddle = roots[turn * (start + j * part) % length];
                    }
                    for (sum, i) in output.iter_mut().zip(start..) {
                        *sum = k.sum_of_products(radix, |j| [values[i + j * part], twiddles[j]]);
                    }
                }
                std::mem::swap(&mut values, &mut next);
                stride *= radix;
            }
            for value in &mut values {
                *value = k.mul(*value, normaliser);
            }
        },
    );
    values
}
