//! The primes in order, from FLINT's segmented sieve.

use flint3_sys as sys;

/// An endless iterator, in constant memory.
pub(crate) struct Primes(sys::n_primes_struct);

impl Primes {
    pub fn new() -> Primes {
        // SAFETY: zero bytes are a valid blank, and the initialised iterator holds no pointer to itself.
        unsafe {
            let mut raw = std::mem::zeroed();
            sys::n_primes_init(&mut raw);
            Primes(raw)
        }
    }
}

impl Iterator for Primes {
    type Item = u64;

    fn next(&mut self) -> Option<u64> {
        // SAFETY: the iterator is initialised.
        Some(unsafe { sys::n_primes_next(&mut self.0) })
    }
}

impl Drop for Primes {
    fn drop(&mut self) {
        // SAFETY: the iterator is initialised and is not used again.
        unsafe { sys::n_primes_clear(&mut self.0) }
    }
}
