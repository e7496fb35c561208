//! Arithmetic modulo an odd n without division or allocation (Montgomery), on FLINT's products of limb arrays.
//!
//! A residue x is held as x*R modulo n, where R is a power of 2^64 above 16n. The spare bits save every comparison: a
//! product is below 2n, a sum or difference of products is below 4n, and such numbers may be multiplied again.

use crate::algebra::Integer;

unsafe extern "C" {
    // Documented by FLINT, but missing from the generated bindings.
    fn flint_mpn_mul_n(product: *mut u64, a: *const u64, b: *const u64, limbs: i64);
    fn flint_mpn_sqr(square: *mut u64, a: *const u64, limbs: i64) -> u64;
    fn flint_mpn_mullow_n(low: *mut u64, a: *const u64, b: *const u64, limbs: i64) -> u64;
    fn flint_mpn_mulhigh_n(high: *mut u64, a: *const u64, b: *const u64, limbs: i64) -> u64;
}

/// The limbs of a number below 4n, least significant first.
#[derive(Clone)]
pub(crate) struct Residue(Box<[u64]>);

/// The ring Z/n, with room for intermediate results.
pub(crate) struct Montgomery {
    modulus: Integer,
    n: Box<[u64]>,
    twice_n: Box<[u64]>,
    /// 1/n modulo R.
    inverse: Box<[u64]>,
    /// Three buffers of twice the length of n.
    product: Box<[u64]>,
    quotient: Box<[u64]>,
    high: Box<[u64]>,
}

fn padded(value: &Integer, limbs: usize) -> Box<[u64]> {
    let mut digits = value.limbs();
    digits.resize(limbs, 0);
    digits.into()
}

/// Sets `out` to a + b - c - borrow, which is known to fit.
#[inline]
fn add_and_subtract(out: &mut [u64], a: &[u64], b: &[u64], c: &[u64], borrow: bool) {
    let mut carry = -i128::from(borrow);
    for (((out, &a), &b), &c) in out.iter_mut().zip(a).zip(b).zip(c) {
        let sum = i128::from(a).wrapping_add(b.into()).wrapping_sub(c.into()).wrapping_add(carry);
        (*out, carry) = (sum as u64, sum >> 64);
    }
}

impl Residue {
    /// The number that is stored: the residue times a fixed unit.
    pub fn scaled(&self) -> Integer {
        Integer::from_limbs(&self.0)
    }
}

impl Montgomery {
    pub fn new(modulus: &Integer) -> Montgomery {
        assert!(*modulus > 1 && !modulus.is_even(), "Montgomery's method needs an odd modulus");
        let limbs = (modulus.bits() + 4).div_ceil(64) as usize;
        let inverse = modulus.inverse_mod(&Integer::one().shifted_left(64 * limbs as u64)).expect("n is odd");
        let buffer = || vec![0; 2 * limbs].into();
        Montgomery {
            modulus: modulus.clone(),
            n: padded(modulus, limbs),
            twice_n: padded(&(modulus * 2), limbs),
            inverse: padded(&inverse, limbs),
            product: buffer(),
            quotient: buffer(),
            high: buffer(),
        }
    }

    pub fn modulus(&self) -> &Integer {
        &self.modulus
    }

    pub fn residue(&self, value: &Integer) -> Residue {
        Residue(padded(&value.shifted_left(64 * self.n.len() as u64).modulo(&self.modulus), self.n.len()))
    }

    /// The residue in `0..n`.
    pub fn integer(&mut self, residue: &Residue) -> Integer {
        self.product(residue, &Residue(padded(&Integer::one(), self.n.len()))).scaled().modulo(&self.modulus)
    }

    /// The operands are products or fresh residues, and the result may only be multiplied.
    #[inline]
    pub fn add(&self, out: &mut Residue, a: &Residue, b: &Residue) {
        let mut carry = 0;
        for ((out, &a), &b) in out.0.iter_mut().zip(&a.0).zip(&b.0) {
            let sum = u128::from(a).wrapping_add(b.into()).wrapping_add(carry);
            (*out, carry) = (sum as u64, sum >> 64);
        }
    }

    /// As for [`Montgomery::add`].
    #[inline]
    pub fn subtract(&self, out: &mut Residue, a: &Residue, b: &Residue) {
        add_and_subtract(&mut out.0, &a.0, &self.twice_n, &b.0, false);
    }

    pub fn product(&mut self, a: &Residue, b: &Residue) -> Residue {
        let mut out = a.clone();
        self.multiply(&mut out, a, b);
        out
    }

    #[inline]
    pub fn multiply(&mut self, out: &mut Residue, a: &Residue, b: &Residue) {
        assert!(a.0.len() == self.n.len() && b.0.len() == self.n.len(), "a residue of another ring");
        // SAFETY: the operands have the given length, and the buffer has twice that.
        unsafe { flint_mpn_mul_n(self.product.as_mut_ptr(), a.0.as_ptr(), b.0.as_ptr(), self.n.len() as i64) };
        self.reduce(out);
    }

    #[inline]
    pub fn square(&mut self, out: &mut Residue, a: &Residue) {
        assert!(a.0.len() == self.n.len(), "a residue of another ring");
        // SAFETY: the operand has the given length, and the buffer has twice that.
        unsafe { flint_mpn_sqr(self.product.as_mut_ptr(), a.0.as_ptr(), self.n.len() as i64) };
        self.reduce(out);
    }

    /// Sets `out` to (product - q*n)/R + n, where q*n has the same low half as the product.
    #[inline]
    fn reduce(&mut self, out: &mut Residue) {
        let limbs = self.n.len();
        // SAFETY: every array has at least the given length, and each target differs from its operands.
        let next_limb = unsafe {
            flint_mpn_mullow_n(self.quotient.as_mut_ptr(), self.product.as_ptr(), self.inverse.as_ptr(), limbs as i64);
            flint_mpn_mulhigh_n(self.high.as_mut_ptr(), self.quotient.as_ptr(), self.n.as_ptr(), limbs as i64)
        };
        // FLINT's high half may fall short by a few units of the next limb, whose true value we know.
        let lost_carry = next_limb > self.product[limbs - 1];
        add_and_subtract(&mut out.0, &self.product[limbs..], &self.n, &self.high, lost_carry);
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;
    use crate::algebra::Ring;

    #[test]
    fn agrees_with_integers_at_every_size() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for bits in (1..40).flat_map(|limbs| [64 * limbs - 4, 64 * limbs - 3, 64 * limbs]).chain([3, 9000, 70_000]) {
            let top = Integer::one().shifted_left(bits);
            for n in [&top - 1, Integer::random_below(&top, &mut rng).div_floor(&4.into()) * 2 + 3] {
                let mut ring = Montgomery::new(&n);
                // Small stored numbers have products with zero limbs, where a carry is most easily lost.
                let unit = ring.residue(&1.into()).scaled().inverse_mod(&n).unwrap();
                let values = [0.into(), 1.into(), &n - 1, unit.clone(), unit * 3, Integer::random_below(&n, &mut rng)];
                for (a, b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
                    let (x, y) = (ring.residue(a), ring.residue(b));
                    let [xy, mut yy, mut sum, mut difference] = [(); 4].map(|()| ring.product(&x, &y));
                    ring.square(&mut yy, &y);
                    ring.add(&mut sum, &xy, &yy);
                    ring.subtract(&mut difference, &xy, &yy);
                    let result = ring.product(&sum, &difference);
                    assert!(result.scaled() < &n * 2);
                    assert_eq!(ring.integer(&result), ((a * b).square() - b.pow(4)).modulo(&n));
                }
            }
        }
    }
}
