//! Primes of 50 bits, on the 52-bit multiply-add of AVX-512 IFMA.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::{Backend, LANES, LaneSet, MatrixBackend, Vector};

#[derive(Clone, Copy)]
pub(crate) struct Ifma(());

impl Ifma {
    pub fn detect() -> Option<Ifma> {
        (is_x86_feature_detected!("avx512f") && is_x86_feature_detected!("avx512ifma")).then_some(Ifma(()))
    }

    /// `a - b` modulo `primes`, when it lies in (-p, p).
    #[inline(always)]
    fn difference(self, a: __m512i, b: __m512i, primes: __m512i) -> Vector {
        // SAFETY: `self` shows that the instructions exist, and the two types are the same 64 plain bytes.
        unsafe {
            let wrapped = _mm512_sub_epi64(a, b);
            transmute::<__m512i, Vector>(_mm512_min_epu64(wrapped, _mm512_add_epi64(wrapped, primes)))
        }
    }
}

#[inline(always)]
fn register(vector: Vector) -> __m512i {
    // SAFETY: the two types are the same 64 plain bytes.
    unsafe { transmute(vector) }
}

impl Backend for Ifma {
    const RADIX_BITS: u32 = 52;

    #[inline(always)]
    fn dot<const N: usize>(self, left: [Vector; N], right: [Vector; N], primes: Vector, inverses: Vector) -> Vector {
        // SAFETY: `self` shows that the instructions exist.
        unsafe {
            let zero = _mm512_setzero_si512();
            let (mut low, mut high) = (zero, zero);
            for i in 0..N {
                low = _mm512_madd52lo_epu64(low, register(left[i]), register(right[i]));
                high = _mm512_madd52hi_epu64(high, register(left[i]), register(right[i]));
            }
            let quotient = _mm512_madd52lo_epu64(zero, low, register(inverses));
            let multiple = _mm512_madd52hi_epu64(zero, quotient, register(primes));
            self.difference(_mm512_add_epi64(high, _mm512_srli_epi64::<52>(low)), multiple, register(primes))
        }
    }

    #[inline(always)]
    fn sub(self, a: Vector, b: Vector, primes: Vector) -> Vector {
        self.difference(register(a), register(b), register(primes))
    }

    #[inline(always)]
    fn zero_lanes(self, a: Vector) -> LaneSet {
        // SAFETY: `self` shows that the instruction exists.
        unsafe { _mm512_testn_epi64_mask(register(a), register(a)) }
    }

    fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx512f,avx512ifma")]
        fn enabled<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: `self` shows that the instructions exist.
        unsafe { enabled(work) }
    }
}

impl MatrixBackend for Ifma {
    const DIGIT_BITS: usize = 52;

    fn weighted_sums(self, weights: &[[Vector; LANES]], rows: &[[Vector; LANES]]) -> [[Vector; 2]; LANES] {
        assert!(rows.len() * LANES <= 1 << (64 - Self::RADIX_BITS), "too many rows");
        self.run(
            #[inline(always)]
            // SAFETY: `self` shows that the instructions exist, and the two types are the same plain bytes.
            || unsafe {
                let mut sums = [[_mm512_setzero_si512(); 2]; LANES];
                for (weights, rows) in weights.iter().zip(rows) {
                    for (lane, &row) in rows.iter().enumerate() {
                        for ([low, high], weight) in sums.iter_mut().zip(weights) {
                            let weight = _mm512_set1_epi64(weight.0[lane] as i64);
                            *low = _mm512_madd52lo_epu64(*low, weight, register(row));
                            *high = _mm512_madd52hi_epu64(*high, weight, register(row));
                        }
                    }
                }
                transmute::<[[__m512i; 2]; LANES], [[Vector; 2]; LANES]>(sums)
            },
        )
    }
}
