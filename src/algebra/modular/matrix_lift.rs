//! The Chinese remainder theorem for many numbers at once, as a product of matrices on AVX-512 IFMA.
//!
//! With M the product of the primes and C_i = M/p_i, a number is the sum of the (r_i/C_i mod p_i) * C_i, modulo M.
//! The digits of the C_i are the same matrix for every number. The cost is quadratic in the number of primes, and
//! still a fraction of that of FLINT's product tree while they are few.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use super::lanes::{Backend, Fields, LANES, Vector, ifma::Ifma};
use crate::algebra::Integer;

const PRIME_COUNTS: RangeInclusive<usize> = 32..=2048;
const DIGIT_BITS: usize = Ifma::RADIX_BITS as usize;
const DIGIT_MASK: u64 = (1 << DIGIT_BITS) - 1;

/// The numbers nearest to zero with these residues; `None` where the method is not available or would not pay.
pub(super) fn lift(primes: &[u64], images: &[Vec<Vector>], count: usize) -> Option<Vec<Integer>> {
    let suits = PRIME_COUNTS.contains(&primes.len()) && count >= primes.len();
    let ifma = Ifma::detect().filter(|_| suits && primes.iter().all(|&p| p < Fields::<Ifma>::PRIME_LIMIT))?;
    let modulus = primes.iter().fold(Integer::one(), |product, &p| product * Integer::from(p));
    let vectors = (modulus.bits() as usize).div_ceil(DIGIT_BITS * LANES);

    // `matrix[v][group][lane]` holds the digits 8v..8v + 8 of the cofactor of that group's prime in that lane.
    let mut matrix = vec![vec![[Vector::default(); LANES]; images.len()]; vectors];
    let mut groups = Vec::new();
    for (group, primes) in primes.as_chunks::<LANES>().0.iter().enumerate() {
        let cofactors = primes.map(|p| modulus.div_exact(&p.into()));
        for (lane, limbs) in cofactors.iter().map(Integer::limbs).enumerate() {
            for (v, column) in matrix.iter_mut().enumerate() {
                column[group][lane] = Vector::from_fn(|i| digit(&limbs, v * LANES + i));
            }
        }
        let fields = Fields::new(ifma, Vector(*primes));
        groups.push((fields, fields.invert(fields.encode(Vector::from_fn(|i| cofactors[i].residue(primes[i]))))));
    }

    let eight = |start: usize| {
        let mut weights = vec![[Vector::default(); LANES]; images.len()];
        ifma.run(
            #[inline(always)]
            || {
                for ((weights, image), (fields, inverse)) in weights.iter_mut().zip(images).zip(&groups) {
                    for (weight, &residues) in weights.iter_mut().zip(&image[start..]) {
                        *weight = fields.mul(residues, *inverse);
                    }
                }
            },
        );
        let sums: Vec<_> = matrix.iter().map(|column| ifma.weighted_sums(&weights, column)).collect();
        let modulus = &modulus;
        (0..LANES.min(count - start))
            .map(move |i| assembled(sums.iter().map(|sums| &sums[i])).symmetric_modulo(modulus))
    };
    Some((0..count).into_par_iter().step_by(LANES).flat_map_iter(eight).collect())
}

fn digit(limbs: &[u64], index: usize) -> u64 {
    let (word, shift) = (index * DIGIT_BITS / 64, index * DIGIT_BITS % 64);
    let limb = |i: usize| u128::from(limbs.get(i).copied().unwrap_or(0));
    ((limb(word) | limb(word + 1) << 64) >> shift) as u64 & DIGIT_MASK
}

/// The sum of (low_j + high_j * 2^52) * 2^(52j).
fn assembled<'a>(sums: impl ExactSizeIterator<Item = &'a [Vector; 2]>) -> Integer {
    // A vector of zeros at the end lets the last carry out.
    let end = [Vector::default(); 2];
    let mut limbs = Vec::with_capacity((sums.len() + 1) * LANES);
    let (mut carry, mut pending, mut pending_bits) = (0u128, 0u128, 0);
    for [low, high] in sums.copied().chain([end]) {
        for (low, high) in low.0.into_iter().zip(high.0) {
            carry += u128::from(low);
            pending |= (carry & u128::from(DIGIT_MASK)) << pending_bits;
            carry = (carry >> DIGIT_BITS) + u128::from(high);
            pending_bits += DIGIT_BITS;
            if pending_bits >= 64 {
                limbs.push(pending as u64);
                (pending, pending_bits) = (pending >> 64, pending_bits - 64);
            }
        }
    }
    Integer::from_limbs(&limbs)
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::algebra::modular::fourier::primes_with_roots;

    #[test]
    fn numbers_of_every_size_come_back_from_their_residues() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(2);
        for count in [32, 104, 208] {
            let primes: Vec<u64> = primes_with_roots(1, Fields::<Ifma>::PRIME_LIMIT).take(count).collect();
            let half =
                primes.iter().fold(Integer::one(), |product, &p| product * Integer::from(p)).div_floor(&2.into());
            let mut numbers = vec![Integer::zero(), Integer::from(-1), half.clone(), -&half];
            numbers.extend((0..count + 1).map(|_| Integer::random_below(&(&half * 2), &mut rng) - &half));
            let image = |group: &[u64]| numbers.iter().map(|n| Vector::from_fn(|i| n.residue(group[i]))).collect();
            let images: Vec<Vec<Vector>> = primes.chunks(LANES).map(image).collect();
            assert_eq!(lift(&primes, &images, numbers.len()), Ifma::detect().map(|_| numbers));
        }
    }
}
