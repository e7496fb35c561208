//! Primes of 62 bits, on any processor.

use super::{Backend, LANES, LaneSet, Vector};

#[derive(Clone, Copy)]
pub(crate) struct Portable;

/// `a - b` modulo `p`, for `a, b < p`.
#[inline(always)]
fn difference(a: u64, b: u64, p: u64) -> u64 {
    let wrapped = a.wrapping_sub(b);
    wrapped.min(wrapped.wrapping_add(p))
}

#[inline(always)]
fn product(a: u64, b: u64) -> u128 {
    u128::from(a).wrapping_mul(b.into())
}

impl Backend for Portable {
    const RADIX_BITS: u32 = 64;

    #[inline(always)]
    fn dot<const N: usize>(self, left: [Vector; N], right: [Vector; N], primes: Vector, inverses: Vector) -> Vector {
        let mut out = Vector::default();
        for lane in 0..LANES {
            let sum = (0..N).fold(0u128, |sum, i| sum.wrapping_add(product(left[i].0[lane], right[i].0[lane])));
            let multiple = product((sum as u64).wrapping_mul(inverses.0[lane]), primes.0[lane]);
            out.0[lane] = difference((sum >> 64) as u64, (multiple >> 64) as u64, primes.0[lane]);
        }
        out
    }

    #[inline(always)]
    fn sub(self, a: Vector, b: Vector, primes: Vector) -> Vector {
        Vector::from_fn(|lane| difference(a.0[lane], b.0[lane], primes.0[lane]))
    }

    #[inline(always)]
    fn zero_lanes(self, a: Vector) -> LaneSet {
        (0..LANES).fold(0, |set, lane| set | LaneSet::from(a.0[lane] == 0) << lane)
    }

    fn run<T>(self, work: impl FnOnce() -> T) -> T {
        work()
    }
}
