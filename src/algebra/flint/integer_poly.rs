//! Dense polynomials in one variable over Z (`fmpz_poly`).

use std::fmt;
use std::mem::zeroed;

use flint3_sys as sys;

use crate::algebra::{Field, Integer, Rational, Ring, ring_operators};

pub(crate) struct ZPoly(sys::fmpz_poly_struct);

// SAFETY: a polynomial owns its array, and FLINT lets any thread free an integer.
unsafe impl Send for ZPoly {}
// SAFETY: FLINT does not write through the `const` pointers that shared references give it.
unsafe impl Sync for ZPoly {}

/// A primitive irreducible polynomial with a positive leading coefficient, and its multiplicity.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct ZFactor {
    pub base: ZPoly,
    pub exponent: u64,
}

impl ZPoly {
    pub fn zero() -> ZPoly {
        // SAFETY: zero bytes are what `fmpz_poly_init` writes: no array and no coefficients.
        ZPoly(unsafe { zeroed() })
    }

    /// From the coefficients in ascending order.
    pub fn new(coefficients: &[Integer]) -> ZPoly {
        let mut out = ZPoly::zero();
        for (i, coefficient) in coefficients.iter().enumerate().rev() {
            // SAFETY: the operands are initialised; FLINT grows the array.
            unsafe { sys::fmpz_poly_set_coeff_fmpz(&mut out.0, i as i64, coefficient.as_ptr()) }
        }
        out
    }

    pub fn constant(value: &Integer) -> ZPoly {
        ZPoly::new(std::slice::from_ref(value))
    }

    pub fn x() -> ZPoly {
        ZPoly::new(&[Integer::zero(), Integer::one()])
    }

    pub(super) fn as_ptr(&self) -> *const sys::fmpz_poly_struct {
        &self.0
    }

    /// The polynomial that `write` stores in a fresh `fmpz_poly`.
    pub(super) fn written(write: impl FnOnce(*mut sys::fmpz_poly_struct)) -> ZPoly {
        let mut out = ZPoly::zero();
        write(&mut out.0);
        out
    }

    /// Ascending, up to the degree; empty for the zero polynomial.
    pub fn coefficients(&self) -> &[Integer] {
        if self.0.length == 0 {
            return &[];
        }
        // SAFETY: the array holds `length` initialised integers.
        unsafe { std::slice::from_raw_parts(self.0.coeffs.cast(), self.0.length as usize) }
    }

    /// 0 for the zero polynomial.
    pub fn degree(&self) -> usize {
        self.coefficients().len().saturating_sub(1)
    }

    pub fn derivative(&self) -> ZPoly {
        // SAFETY: the operands are initialised.
        ZPoly::written(|out| unsafe { sys::fmpz_poly_derivative(out, self.as_ptr()) })
    }

    /// The product with x^`exponent`; a negative exponent drops the terms that it would push below x^0.
    pub fn shifted(&self, exponent: i64) -> ZPoly {
        let shift = if exponent < 0 { sys::fmpz_poly_shift_right } else { sys::fmpz_poly_shift_left };
        // SAFETY: the operands are initialised and the distance is not negative.
        ZPoly::written(|out| unsafe { shift(out, self.as_ptr(), exponent.abs()) })
    }

    /// The same coefficients in the opposite order.
    pub fn reversed(&self) -> ZPoly {
        // SAFETY: the operands are initialised.
        ZPoly::written(|out| unsafe { sys::fmpz_poly_reverse(out, self.as_ptr(), self.0.length) })
    }

    /// The exact quotient, if there is one in Z[x].
    pub fn divide(&self, divisor: &ZPoly) -> Option<ZPoly> {
        let mut quotient = ZPoly::zero();
        // SAFETY: the operands are initialised and the divisor is not zero.
        let exact = !divisor.is_zero() && unsafe { sys::fmpz_poly_divides(&mut quotient.0, &self.0, &divisor.0) } != 0;
        exact.then_some(quotient)
    }

    /// The remainder of `lc(divisor)^power * self`, and the `power` that keeps it in Z[x].
    pub fn pseudo_remainder(&self, divisor: &ZPoly) -> (ZPoly, u64) {
        assert!(!divisor.is_zero(), "a remainder by zero");
        let mut power = 0;
        // SAFETY: the operands are initialised and the divisor is not zero.
        (ZPoly::written(|out| unsafe { sys::fmpz_poly_pseudo_rem(out, &mut power, &self.0, &divisor.0) }), power)
    }

    /// Divides a nonzero polynomial by the gcd of its coefficients, and returns that gcd.
    pub fn remove_content(&mut self) -> Integer {
        assert!(!self.is_zero(), "the primitive part of zero");
        let this = &raw mut self.0;
        // SAFETY: the operands are initialised, the content is a nonzero divisor, and FLINT allows aliasing.
        unsafe {
            let content = Integer::written(|out| sys::fmpz_poly_content(out, this));
            sys::fmpz_poly_scalar_divexact_fmpz(this, this, content.as_ptr());
            content
        }
    }

    /// The value in any ring, by Horner's rule.
    #[cfg(test)]
    pub fn evaluate<R: Ring>(&self, x: &R) -> R {
        self.coefficients().iter().rev().fold(x.int(0), |sum, coefficient| sum * x + x.integer(coefficient))
    }

    /// 1 for a linear polynomial and 0 for a constant.
    #[cfg(test)]
    pub fn discriminant(&self) -> Integer {
        // SAFETY: the operands are initialised.
        Integer::written(|out| unsafe { sys::fmpz_poly_discriminant(out, self.as_ptr()) })
    }

    /// Whether it is the minimal polynomial of a root of unity.
    pub fn is_cyclotomic(&self) -> bool {
        // SAFETY: reads an initialised polynomial.
        unsafe { sys::fmpz_poly_is_cyclotomic(self.as_ptr()) != 0 }
    }

    /// The irreducible factors of positive degree, in ascending order of degree.
    pub fn factors(&self) -> Vec<ZFactor> {
        assert!(!self.is_zero(), "the factors of zero");
        // SAFETY: the list is initialised before use and cleared after. It has `num` entries, and each is swapped
        // with an initialised zero.
        let mut factors: Vec<ZFactor> = unsafe {
            let mut list = zeroed();
            sys::fmpz_poly_factor_init(&mut list);
            sys::fmpz_poly_factor(&mut list, self.as_ptr());
            let entry = |i| ZFactor {
                base: ZPoly::written(|out| std::ptr::swap(out, list.p.add(i))),
                exponent: *list.exp.add(i) as u64,
            };
            let factors = (0..list.num as usize).map(entry).collect();
            sys::fmpz_poly_factor_clear(&mut list);
            factors
        };
        factors.sort_by(|a, b| (a.base.degree(), a.base.coefficients()).cmp(&(b.base.degree(), b.base.coefficients())));
        factors
    }

    /// The distinct rational roots of a nonzero polynomial, ascending.
    pub fn rational_roots(&self) -> Vec<Rational> {
        let root = |factor: &ZFactor| match factor.base.coefficients() {
            [constant, slope] => Rational::from(-constant).over(&slope.clone().into()),
            _ => None,
        };
        let mut roots: Vec<Rational> = self.factors().iter().filter_map(root).collect();
        roots.sort();
        roots
    }
}

impl Ring for ZPoly {
    fn integer(&self, n: &Integer) -> ZPoly {
        ZPoly::constant(n)
    }

    fn characteristic(&self) -> Integer {
        Integer::zero()
    }

    fn is_zero(&self) -> bool {
        self.0.length == 0
    }

    fn plus(&self, other: &ZPoly) -> ZPoly {
        // SAFETY: the operands are initialised.
        ZPoly::written(|out| unsafe { sys::fmpz_poly_add(out, self.as_ptr(), other.as_ptr()) })
    }

    fn minus(&self, other: &ZPoly) -> ZPoly {
        // SAFETY: the operands are initialised.
        ZPoly::written(|out| unsafe { sys::fmpz_poly_sub(out, self.as_ptr(), other.as_ptr()) })
    }

    fn times(&self, other: &ZPoly) -> ZPoly {
        // SAFETY: the operands are initialised. FLINT squares when the two are the same object.
        ZPoly::written(|out| unsafe { sys::fmpz_poly_mul(out, self.as_ptr(), other.as_ptr()) })
    }

    fn negated(&self) -> ZPoly {
        // SAFETY: the operands are initialised.
        ZPoly::written(|out| unsafe { sys::fmpz_poly_neg(out, self.as_ptr()) })
    }
}

ring_operators!(ZPoly);

/// From the coefficients in ascending order, without copying them.
impl From<Vec<Integer>> for ZPoly {
    fn from(mut coefficients: Vec<Integer>) -> ZPoly {
        let length = coefficients.iter().rposition(|c| !c.is_zero()).map_or(0, |last| last + 1);
        // SAFETY: FLINT makes room for `length` zeros, each is swapped with an integer, and the last is not zero.
        ZPoly::written(|out| unsafe {
            sys::fmpz_poly_fit_length(out, length as i64);
            (0..length).for_each(|i| std::ptr::swap((*out).coeffs.add(i), coefficients[i].as_mut_ptr()));
            (*out).length = length as i64;
        })
    }
}

impl Clone for ZPoly {
    fn clone(&self) -> ZPoly {
        // SAFETY: the operands are initialised.
        ZPoly::written(|out| unsafe { sys::fmpz_poly_set(out, self.as_ptr()) })
    }
}

impl Drop for ZPoly {
    fn drop(&mut self) {
        // SAFETY: the polynomial is initialised and is not used again.
        unsafe { sys::fmpz_poly_clear(&mut self.0) }
    }
}

impl PartialEq for ZPoly {
    fn eq(&self, other: &ZPoly) -> bool {
        self.coefficients() == other.coefficients()
    }
}

impl Eq for ZPoly {}

impl fmt::Debug for ZPoly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.coefficients().fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn factors_roots_and_discriminant_of_a_known_product() {
        let x = ZPoly::x();
        let (linear, quadratic) = (&x * 2 - 3, x.square() + 1);
        let product = linear.square() * &quadratic * (&x + 5) * -6;
        let factor = |base, exponent| ZFactor { base, exponent };
        assert_eq!(product.factors(), [factor(linear, 2), factor(&x + 5, 1), factor(quadratic.clone(), 1)]);
        assert_eq!(product.rational_roots(), [Rational::from(-5), Rational::new(3.into(), 2.into()).unwrap()]);
        assert_eq!(quadratic.discriminant(), -4);
        assert_eq!(quadratic.derivative().evaluate(&Integer::from(7)), 14);
    }
}
