//! Primes of 30 bits, on the 32 by 32 bit multiply of AVX2. A vector takes two registers.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::{Backend, LANES, LaneSet, MatrixBackend, Vector};

#[derive(Clone, Copy)]
pub(crate) struct Avx2(());

impl Avx2 {
    pub fn detect() -> Option<Avx2> {
        is_x86_feature_detected!("avx2").then_some(Avx2(()))
    }

    /// Adds p to the lanes whose low 32 bits hold a number in (-p, 0). The high 32 bits are zero, and stay so.
    #[inline(always)]
    fn reduced(self, signed: __m256i, primes: __m256i) -> __m256i {
        // SAFETY: `self` shows that the instructions exist.
        unsafe { _mm256_min_epu32(signed, _mm256_add_epi32(signed, primes)) }
    }
}

#[inline(always)]
fn halves(vector: Vector) -> [__m256i; 2] {
    // SAFETY: the two types are the same 64 plain bytes.
    unsafe { transmute(vector) }
}

#[inline(always)]
fn whole(halves: [__m256i; 2]) -> Vector {
    // SAFETY: the two types are the same 64 plain bytes.
    unsafe { transmute(halves) }
}

impl Backend for Avx2 {
    const RADIX_BITS: u32 = 32;

    #[inline(always)]
    fn dot<const N: usize>(self, left: [Vector; N], right: [Vector; N], primes: Vector, inverses: Vector) -> Vector {
        let mut out = halves(Vector::default());
        for (half, sum) in out.iter_mut().enumerate() {
            let primes = halves(primes)[half];
            // SAFETY: `self` shows that the instructions exist.
            unsafe {
                for i in 0..N {
                    *sum = _mm256_add_epi64(*sum, _mm256_mul_epu32(halves(left[i])[half], halves(right[i])[half]));
                }
                let multiple = _mm256_mul_epu32(_mm256_mul_epu32(*sum, halves(inverses)[half]), primes);
                *sum = self.reduced(_mm256_srli_epi64::<32>(_mm256_sub_epi64(*sum, multiple)), primes);
            }
        }
        whole(out)
    }

    #[inline(always)]
    fn sub(self, a: Vector, b: Vector, primes: Vector) -> Vector {
        let ([a0, a1], [b0, b1], [p0, p1]) = (halves(a), halves(b), halves(primes));
        // SAFETY: `self` shows that the instruction exists.
        unsafe { whole([self.reduced(_mm256_sub_epi32(a0, b0), p0), self.reduced(_mm256_sub_epi32(a1, b1), p1)]) }
    }

    #[inline(always)]
    fn zero_lanes(self, a: Vector) -> LaneSet {
        let [low, high] = halves(a);
        // SAFETY: `self` shows that the instructions exist.
        unsafe {
            let low = _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpeq_epi64(low, _mm256_setzero_si256())));
            let high = _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpeq_epi64(high, _mm256_setzero_si256())));
            (low | high << 4) as LaneSet
        }
    }

    fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2")]
        fn enabled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: `self` shows that the instructions exist.
        unsafe { enabled(work) }
    }
}

impl MatrixBackend for Avx2 {
    const DIGIT_BITS: usize = 28;

    fn weighted_sums(self, weights: &[[Vector; LANES]], rows: &[[Vector; LANES]]) -> [[Vector; 2]; LANES] {
        /// A word holds 64 products of a residue and a digit.
        const GROUPS: usize = 64 / LANES;
        /// Their sums take half of the registers.
        const LISTS: usize = 4;
        self.run(
            #[inline(always)]
            // SAFETY: `self` shows that the instructions exist, and the two types are the same plain bytes.
            || unsafe {
                let (zero, mask) = (_mm256_setzero_si256(), _mm256_set1_epi64x((1 << Self::DIGIT_BITS) - 1));
                let mut totals = [[[zero; 2]; 2]; LANES];
                for (weights, rows) in weights.chunks(GROUPS).zip(rows.chunks(GROUPS)) {
                    for first in (0..LANES).step_by(LISTS) {
                        let mut sums = [[zero; 2]; LISTS];
                        for (weights, rows) in weights.iter().zip(rows) {
                            for (lane, &row) in rows.iter().enumerate() {
                                for (sums, weight) in sums.iter_mut().zip(&weights[first..first + LISTS]) {
                                    // The product reads only the low halves, and this broadcast is a plain load.
                                    let weight = _mm256_set1_epi32(weight.0[lane] as i32);
                                    for (sum, digits) in sums.iter_mut().zip(halves(row)) {
                                        *sum = _mm256_add_epi64(*sum, _mm256_mul_epu32(weight, digits));
                                    }
                                }
                            }
                        }
                        for ([low, high], sums) in totals[first..].iter_mut().zip(sums) {
                            for (half, sum) in sums.into_iter().enumerate() {
                                low[half] = _mm256_add_epi64(low[half], _mm256_and_si256(sum, mask));
                                high[half] = _mm256_add_epi64(high[half], _mm256_srli_epi64::<28>(sum));
                            }
                        }
                    }
                }
                transmute::<[[[__m256i; 2]; 2]; LANES], [[Vector; 2]; LANES]>(totals)
            },
        )
    }
}
