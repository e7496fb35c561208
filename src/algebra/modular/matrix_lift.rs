//! The Chinese remainder theorem for many numbers at once, as a product of matrices in vector lanes.
//!
//! With M the product of the primes and C_i = M/p_i, a number is the sum of the (r_i/C_i mod p_i) * C_i, modulo M.
//! The digits of the C_i are the same matrix for every number. The cost is quadratic in the number of primes, and
//! still a fraction of that of FLINT's product tree while they are few.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use super::lanes::{Fields, LANES, MatrixBackend, Vector, avx2::Avx2, ifma::Ifma};
use crate::algebra::Integer;

const PRIME_COUNTS: RangeInclusive<usize> = 32..=2048;

/// The numbers nearest to zero with these residues; `None` where the method is not available or would not pay.
pub(super) fn lift(primes: &[u64], images: &[Vec<Vector>], count: usize) -> Option<Vec<Integer>> {
    let on_ifma = Ifma::detect().and_then(|backend| lift_on(backend, primes, images, count));
    on_ifma.or_else(|| lift_on(Avx2::detect()?, primes, images, count))
}

fn lift_on<B: MatrixBackend>(backend: B, primes: &[u64], images: &[Vec<Vector>], count: usize) -> Option<Vec<Integer>> {
    if !PRIME_COUNTS.contains(&primes.len())
        || count < primes.len()
        || primes.iter().any(|&p| p >= Fields::<B>::PRIME_LIMIT)
    {
        return None;
    }
    let modulus = primes.iter().fold(Integer::one(), |product, &p| product * Integer::from(p));
    let vectors = (modulus.bits() as usize).div_ceil(B::DIGIT_BITS * LANES);

    // `matrix[v][group][lane]` holds the digits 8v..8v + 8 of the cofactor of that group's prime in that lane.
    let mut matrix = vec![vec![[Vector::default(); LANES]; images.len()]; vectors];
    let mut groups = Vec::new();
    for (group, primes) in primes.as_chunks::<LANES>().0.iter().enumerate() {
        let cofactors = primes.map(|p| modulus.div_exact(&p.into()));
        for (lane, limbs) in cofactors.iter().map(Integer::limbs).enumerate() {
            for (v, column) in matrix.iter_mut().enumerate() {
                column[group][lane] = Vector::from_fn(|i| digit::<B>(&limbs, v * LANES + i));
            }
        }
        let fields = Fields::new(backend, Vector(*primes));
        groups.push((fields, fields.invert(fields.encode(Vector::from_fn(|i| cofactors[i].residue(primes[i]))))));
    }

    let eight = |start: usize| {
        let mut weights = vec![[Vector::default(); LANES]; images.len()];
        backend.run(
            #[inline(always)]
            || {
                for ((weights, image), (fields, inverse)) in weights.iter_mut().zip(images).zip(&groups) {
                    for (weight, &residues) in weights.iter_mut().zip(&image[start..]) {
                        *weight = fields.mul(residues, *inverse);
                    }
                }
            },
        );
        let sums: Vec<_> = matrix.iter().map(|column| backend.weighted_sums(&weights, column)).collect();
        let modulus = &modulus;
        (0..LANES.min(count - start))
            .map(move |i| assembled::<B>(sums.iter().map(|sums| &sums[i])).symmetric_modulo(modulus))
    };
    Some((0..count).into_par_iter().step_by(LANES).flat_map_iter(eight).collect())
}

fn digit<B: MatrixBackend>(limbs: &[u64], index: usize) -> u64 {
    let (word, shift) = (index * B::DIGIT_BITS / 64, index * B::DIGIT_BITS % 64);
    let limb = |i: usize| u128::from(limbs.get(i).copied().unwrap_or(0));
    ((limb(word) | limb(word + 1) << 64) >> shift) as u64 & ((1 << B::DIGIT_BITS) - 1)
}

/// The sum of (low_j + high_j * D) * D^j, for D = 2^DIGIT_BITS.
fn assembled<'a, B: MatrixBackend>(sums: impl ExactSizeIterator<Item = &'a [Vector; 2]>) -> Integer {
    // A vector of zeros at the end lets the last carry out.
    let end = [Vector::default(); 2];
    let mut limbs = Vec::with_capacity((sums.len() + 1) * LANES);
    let (mut carry, mut pending, mut pending_bits) = (0u128, 0u128, 0);
    for [low, high] in sums.copied().chain([end]) {
        for (low, high) in low.0.into_iter().zip(high.0) {
            carry += u128::from(low);
            pending |= (carry & ((1 << B::DIGIT_BITS) - 1)) << pending_bits;
            carry = (carry >> B::DIGIT_BITS) + u128::from(high);
            pending_bits += B::DIGIT_BITS;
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
        Ifma::detect().into_iter().for_each(round_trips);
        Avx2::detect().into_iter().for_each(round_trips);
    }

    fn round_trips<B: MatrixBackend>(backend: B) {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(2);
        for count in [32, 104, 208] {
            let primes: Vec<u64> = primes_with_roots(1, Fields::<B>::PRIME_LIMIT).take(count).collect();
            let half =
                primes.iter().fold(Integer::one(), |product, &p| product * Integer::from(p)).div_floor(&2.into());
            let mut numbers = vec![Integer::zero(), Integer::from(-1), half.clone(), -&half];
            numbers.extend((0..count + 1).map(|_| Integer::random_below(&(&half * 2), &mut rng) - &half));
            let image = |group: &[u64]| numbers.iter().map(|n| Vector::from_fn(|i| n.residue(group[i]))).collect();
            let images: Vec<Vec<Vector>> = primes.chunks(LANES).map(image).collect();
            assert_eq!(lift_on(backend, &primes, &images, numbers.len()), Some(numbers));
        }
    }
}
