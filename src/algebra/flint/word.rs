//! Arithmetic modulo word-size primes: primality, polynomials (`nmod_poly`) and the Chinese remainder theorem.

use std::fmt;
use std::mem::zeroed;

use flint3_sys as sys;

use crate::algebra::{Integer, Ring, ring_operators};

/// Whether `n` is prime. FLINT's test is exact on every word.
pub(crate) fn is_word_prime(n: u64) -> bool {
    // SAFETY: every word is allowed.
    unsafe { sys::n_is_prime(n) != 0 }
}

/// `base^exponent` modulo `modulus`.
pub(crate) fn word_power(base: u64, exponent: u64, modulus: u64) -> u64 {
    assert!(modulus > 1, "a power modulo 0 or 1");
    // SAFETY: the modulus is not zero, the base is reduced, and the inverse is the one FLINT expects.
    unsafe { sys::n_powmod2_ui_preinv(base % modulus, exponent, modulus, sys::n_preinvert_limb(modulus)) }
}

/// A dense polynomial in one variable over GF(p), for a word-size prime p.
pub(crate) struct WordPoly(sys::nmod_poly_struct);

impl WordPoly {
    fn zero(prime: u64) -> WordPoly {
        // SAFETY: FLINT initialises the whole structure; the callers pass a prime.
        unsafe {
            let mut raw = zeroed();
            sys::nmod_poly_init(&mut raw, prime);
            WordPoly(raw)
        }
    }

    pub fn x(prime: u64) -> WordPoly {
        assert!(is_word_prime(prime), "a prime modulus");
        let mut out = WordPoly::zero(prime);
        // SAFETY: the polynomial is initialised.
        unsafe { sys::nmod_poly_set_coeff_ui(&mut out.0, 1, 1) };
        out
    }

    fn prime(&self) -> u64 {
        self.0.mod_.n
    }

    /// 0 for the zero polynomial.
    pub fn degree(&self) -> u64 {
        (self.0.length.max(1) - 1) as u64
    }

    /// By the half-gcd algorithm, in time nearly linear in the degree.
    pub fn discriminant(&self) -> u64 {
        // SAFETY: the polynomial is initialised and its modulus is prime.
        unsafe { sys::nmod_poly_discriminant(&self.0) }
    }

    fn apply(&self, operation: Operation, other: &WordPoly) -> WordPoly {
        assert_eq!(self.prime(), other.prime(), "polynomials over different fields");
        let mut out = WordPoly::zero(self.prime());
        // SAFETY: the three polynomials are initialised with one modulus.
        unsafe { operation(&mut out.0, &self.0, &other.0) };
        out
    }
}

type Operation =
    unsafe extern "C" fn(*mut sys::nmod_poly_struct, *const sys::nmod_poly_struct, *const sys::nmod_poly_struct);

impl Ring for WordPoly {
    fn integer(&self, n: &Integer) -> WordPoly {
        let mut out = WordPoly::zero(self.prime());
        // SAFETY: the polynomial is initialised.
        unsafe { sys::nmod_poly_set_coeff_ui(&mut out.0, 0, n.residue(self.prime())) };
        out
    }

    fn characteristic(&self) -> Integer {
        self.prime().into()
    }

    fn is_zero(&self) -> bool {
        self.0.length == 0
    }

    fn plus(&self, other: &WordPoly) -> WordPoly {
        self.apply(sys::nmod_poly_add, other)
    }

    fn minus(&self, other: &WordPoly) -> WordPoly {
        self.apply(sys::nmod_poly_sub, other)
    }

    fn times(&self, other: &WordPoly) -> WordPoly {
        self.apply(sys::nmod_poly_mul, other)
    }

    fn negated(&self) -> WordPoly {
        WordPoly::zero(self.prime()).minus(self)
    }
}

ring_operators!(WordPoly);

impl Clone for WordPoly {
    fn clone(&self) -> WordPoly {
        self.plus(&WordPoly::zero(self.prime()))
    }
}

impl Drop for WordPoly {
    fn drop(&mut self) {
        // SAFETY: the polynomial is initialised and is not used again.
        unsafe { sys::nmod_poly_clear(&mut self.0) }
    }
}

impl fmt::Debug for WordPoly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a polynomial of degree {} over GF({})", self.degree(), self.prime())
    }
}

/// What the Chinese remainder theorem needs for one list of primes.
pub(crate) struct Remainders(sys::fmpz_comb_struct);

// SAFETY: the tables are never written after their initialisation.
unsafe impl Sync for Remainders {}

impl Remainders {
    /// For distinct primes, at least one.
    pub fn new(primes: &[u64]) -> Remainders {
        assert!(!primes.is_empty(), "no modulus");
        // SAFETY: FLINT initialises the whole structure from `primes.len()` words, and keeps no pointer to them.
        unsafe {
            let mut raw = zeroed();
            sys::fmpz_comb_init(&mut raw, primes.as_ptr(), primes.len() as i64);
            Remainders(raw)
        }
    }

    /// For each list of reduced residues, the integer nearest to zero that has them.
    pub fn lift(&self, lists: impl Iterator<Item = Vec<u64>>) -> Vec<Integer> {
        // SAFETY: the scratch space is initialised for these tables before use and cleared after, and each list has
        // a residue for each prime.
        unsafe {
            let mut scratch = zeroed();
            sys::fmpz_comb_temp_init(&mut scratch, &self.0);
            let lift = |residues: Vec<u64>| {
                assert_eq!(residues.len() as i64, self.0.num_primes, "a residue for each prime");
                if residues.iter().all(|&residue| residue == 0) {
                    return Integer::zero();
                }
                Integer::written(|out| sys::fmpz_multi_CRT_ui(out, residues.as_ptr(), &self.0, &mut scratch, 1))
            };
            let lifted = lists.map(lift).collect();
            sys::fmpz_comb_temp_clear(&mut scratch);
            lifted
        }
    }
}

impl Drop for Remainders {
    fn drop(&mut self) {
        // SAFETY: the tables are initialised and are not used again.
        unsafe { sys::fmpz_comb_clear(&mut self.0) }
    }
}
