//! Montgomery arithmetic modulo eight primes at once, one in each vector lane.
//!
//! With R = 2^RADIX_BITS, a residue a is stored as a*R mod p, always reduced. Each prime is below R/4, so a sum T of
//! up to three products is below p*R, and one reduction serves them all: for q = T/p mod R, the number (T - q*p)/R is
//! an integer in (-p, p) that is congruent to T/R.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
pub(in crate::algebra) mod avx2;
#[cfg(target_arch = "x86_64")]
pub(in crate::algebra) mod ifma;
pub(in crate::algebra) mod portable;

use crate::algebra::{Integer, word_power};

pub(in crate::algebra) const LANES: usize = 8;

/// Bit `i` stands for lane `i`.
pub(in crate::algebra) type LaneSet = u8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(64))]
pub(in crate::algebra) struct Vector(pub [u64; LANES]);

impl Vector {
    #[inline(always)]
    pub fn from_fn(lane: impl FnMut(usize) -> u64) -> Vector {
        Vector(std::array::from_fn(lane))
    }

    /// One lane, copied into all.
    pub fn spread(self, lane: usize) -> Vector {
        Vector([self.0[lane]; LANES])
    }
}

/// An instruction set. A value of the type is the evidence that this processor has it.
pub(in crate::algebra) trait Backend: Copy + Send + Sync {
    const RADIX_BITS: u32;

    /// The sum of `N <= 3` products, over R, modulo `primes`. `inverses` holds 1/p mod R.
    fn dot<const N: usize>(self, left: [Vector; N], right: [Vector; N], primes: Vector, inverses: Vector) -> Vector;

    /// `a - b` modulo `primes`, for reduced operands.
    fn sub(self, a: Vector, b: Vector, primes: Vector) -> Vector;

    fn zero_lanes(self, a: Vector) -> LaneSet;

    /// Runs `work`, compiled for this instruction set as far as it is inlined.
    fn run<T>(self, work: impl FnOnce() -> T) -> T;
}

/// An instruction set that also multiplies a matrix of residues by a matrix of digits.
#[cfg(target_arch = "x86_64")]
pub(in crate::algebra) trait MatrixBackend: Backend {
    const DIGIT_BITS: usize;

    /// For each of eight lists of weights, the sum of `weight * row` over the rows, as a low part and a high part that
    /// is worth 2^DIGIT_BITS. `weights[i][list]` goes with the rows `8*i..8*i + 8`, of which there are at most 4,096,
    /// so that no sum overflows.
    fn weighted_sums(self, weights: &[[Vector; LANES]], rows: &[[Vector; LANES]]) -> [[Vector; 2]; LANES];
}

/// The product of eight prime fields.
#[derive(Clone, Copy)]
pub(in crate::algebra) struct Fields<B> {
    pub backend: B,
    pub primes: Vector,
    inverses: Vector,
    pub one: Vector,
    radix_squared: Vector,
}

impl<B: Backend> Fields<B> {
    /// The primes lie below this.
    pub const PRIME_LIMIT: u64 = 1 << (B::RADIX_BITS - 2);

    pub fn new(backend: B, primes: Vector) -> Fields<B> {
        assert!(primes.0.iter().all(|&p| p % 2 == 1 && p < Self::PRIME_LIMIT), "odd primes below R/4");
        // p is its own inverse modulo 8, and each of Newton's steps doubles the number of bits that are right.
        let inverse = |p: u64| (0..5).fold(p, |x, _| x.wrapping_mul(2u64.wrapping_sub(p.wrapping_mul(x))));
        let radix_power = |n: u64| Vector(primes.0.map(|p| word_power(2, n * u64::from(B::RADIX_BITS), p)));
        Fields {
            backend,
            primes,
            inverses: Vector(primes.0.map(inverse)),
            one: radix_power(1),
            radix_squared: radix_power(2),
        }
    }

    /// Eight copies of one of the fields.
    pub fn spread(&self, lane: usize) -> Fields<B> {
        let [primes, inverses, one, radix_squared] =
            [self.primes, self.inverses, self.one, self.radix_squared].map(|vector| vector.spread(lane));
        Fields { backend: self.backend, primes, inverses, one, radix_squared }
    }

    /// The stored form of reduced residues.
    #[inline(always)]
    pub fn encode(&self, residues: Vector) -> Vector {
        self.mul(residues, self.radix_squared)
    }

    pub fn integer(&self, n: &Integer) -> Vector {
        self.encode(Vector(self.primes.0.map(|p| n.residue(p))))
    }

    /// The inverse of a vector with no zero lane.
    pub fn invert(&self, a: Vector) -> Vector {
        let plain = Vector::from_fn(|i| word_power(a.0[i], self.primes.0[i] - 2, self.primes.0[i]));
        self.encode(self.encode(plain))
    }

    #[inline(always)]
    pub fn dot<const N: usize>(&self, left: [Vector; N], right: [Vector; N]) -> Vector {
        const { assert!(N <= 3) };
        self.backend.dot(left, right, self.primes, self.inverses)
    }

    /// The sum of `count` products, three to a reduction.
    #[inline(always)]
    pub fn sum_of_products(&self, count: usize, factors: impl Fn(usize) -> [Vector; 2]) -> Vector {
        let mut sum = match count % 3 {
            0 => Vector::default(),
            1 => self.mul(factors(0)[0], factors(0)[1]),
            _ => self.dot([factors(0)[0], factors(1)[0]], [factors(0)[1], factors(1)[1]]),
        };
        let mut i = count % 3;
        while i < count {
            let ([a, x], [b, y], [c, z]) = (factors(i), factors(i + 1), factors(i + 2));
            sum = self.add(sum, self.dot([a, b, c], [x, y, z]));
            i += 3;
        }
        sum
    }

    #[inline(always)]
    pub fn mul(&self, a: Vector, b: Vector) -> Vector {
        self.dot([a], [b])
    }

    #[inline(always)]
    pub fn sub(&self, a: Vector, b: Vector) -> Vector {
        self.backend.sub(a, b, self.primes)
    }

    #[inline(always)]
    pub fn neg(&self, a: Vector) -> Vector {
        self.sub(Vector::default(), a)
    }

    #[inline(always)]
    pub fn add(&self, a: Vector, b: Vector) -> Vector {
        self.sub(a, self.neg(b))
    }
}
