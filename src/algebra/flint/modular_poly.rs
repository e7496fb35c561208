//! Long polynomials in one variable over GF(q) or Z/n (`gr_poly`), with fast products and remainders.

use std::fmt;
use std::mem::zeroed;
use std::os::raw::c_int;
use std::rc::Rc;

use flint3_sys as sys;

use crate::algebra::{FiniteField, Fq, Integer, Ring, ring_operators};

unsafe extern "C" {
    // Documented by FLINT, but missing from the generated bindings.
    fn gr_ctx_init_mpn_mod(context: *mut sys::gr_ctx_struct, n: *const sys::fmpz) -> c_int;
}

/// The ring of coefficients of a [`ModularPoly`]. Clones share the ring.
#[derive(Clone)]
pub(crate) struct Coefficients(Rc<Context>);

enum Context {
    Residues { raw: sys::gr_ctx_struct, modulus: Integer },
    Extension(FiniteField),
}

pub(crate) struct ModularPoly {
    ring: Coefficients,
    raw: sys::gr_poly_struct,
}

/// A monic polynomial of positive degree, prepared for taking many remainders.
#[derive(Debug)]
pub(crate) struct PolyModulus {
    poly: ModularPoly,
    /// The inverse of the reversed polynomial, as a power series of the same length.
    inverse: ModularPoly,
}

type Raw = *mut sys::gr_poly_struct;
type RawContext = *mut sys::gr_ctx_struct;

impl Coefficients {
    /// Z/n.
    pub fn residues(modulus: &Integer) -> Coefficients {
        assert!(*modulus > 1, "a modulus exceeds 1");
        // SAFETY: zero bytes are a valid blank. Exactly one initialiser succeeds: that of `mpn_mod` leaves the blank
        // alone when the modulus is out of its range. A context holds no pointer to itself, so it may move.
        let raw = unsafe {
            let mut raw = zeroed();
            if let Some(word) = modulus.to_u64() {
                sys::gr_ctx_init_nmod(&mut raw, word);
            } else if gr_ctx_init_mpn_mod(&mut raw, modulus.as_ptr()) != 0 {
                sys::gr_ctx_init_fmpz_mod(&mut raw, modulus.as_ptr());
            }
            raw
        };
        Coefficients(Rc::new(Context::Residues { raw, modulus: modulus.clone() }))
    }

    pub fn of_field(field: &FiniteField) -> Coefficients {
        match field.degree() {
            1 => Coefficients::residues(field.characteristic()),
            _ => Coefficients(Rc::new(Context::Extension(field.clone()))),
        }
    }

    /// FLINT's signatures ask for a mutable context, which they only read.
    fn as_ptr(&self) -> RawContext {
        match &*self.0 {
            Context::Residues { raw, .. } => std::ptr::from_ref(raw).cast_mut(),
            Context::Extension(field) => field.as_ptr().cast_mut(),
        }
    }

    /// The polynomial that `write` stores in a fresh one; it returns FLINT's status.
    fn written(&self, write: impl FnOnce(Raw, RawContext) -> c_int) -> ModularPoly {
        // SAFETY: zero bytes are a valid blank, which FLINT initialises to the polynomial 0.
        let mut out = ModularPoly { ring: self.clone(), raw: unsafe { zeroed() } };
        // SAFETY: as above.
        unsafe { sys::gr_poly_init(&mut out.raw, self.as_ptr()) };
        assert_eq!(write(&mut out.raw, self.as_ptr()), 0, "a polynomial operation outside its domain");
        out
    }

    /// The polynomial with these ascending coefficients.
    pub fn poly(&self, coefficients: &[&Integer]) -> ModularPoly {
        self.written(|out, ring| {
            // SAFETY: the target is initialised over this ring, and grows as needed.
            let set =
                |(i, c): (usize, &&Integer)| unsafe { sys::gr_poly_set_coeff_fmpz(out, i as i64, c.as_ptr(), ring) };
            coefficients.iter().enumerate().rev().map(set).fold(0, |all, status| all | status)
        })
    }

    pub fn x(&self) -> ModularPoly {
        self.poly(&[&Integer::zero(), &Integer::one()])
    }

    /// An element of the field that this ring was made from.
    pub fn constant(&self, value: &Fq) -> ModularPoly {
        match &*self.0 {
            Context::Residues { .. } => self.poly(&[&value.index()]),
            // SAFETY: an `fq_default` is an element of its field's generic ring.
            Context::Extension(field) => {
                self.written(|out, ring| unsafe { sys::gr_poly_set_scalar(out, value.as_ptr_in(field).cast(), ring) })
            }
        }
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        if let Context::Residues { raw, .. } = self {
            // SAFETY: every polynomial holds the context, so none is left.
            unsafe { sys::gr_ctx_clear(raw) }
        }
    }
}

impl ModularPoly {
    /// The polynomial, checked to lie over `ring`.
    fn as_ptr_in(&self, ring: &Coefficients) -> *const sys::gr_poly_struct {
        assert!(Rc::ptr_eq(&self.ring.0, &ring.0), "polynomials over different rings");
        &self.raw
    }

    /// 0 for the zero polynomial.
    pub fn degree(&self) -> usize {
        (self.raw.length as usize).saturating_sub(1)
    }

    /// The constant term of a polynomial over Z/n, in `0..n`.
    pub fn constant_term(&self) -> Integer {
        assert!(matches!(*self.ring.0, Context::Residues { .. }), "a residue in an extension field");
        if self.is_zero() {
            return Integer::zero();
        }
        // SAFETY: there is a first coefficient, and every residue lifts.
        Integer::written(|out| unsafe { sys::gr_get_fmpz(out, self.raw.coeffs, self.ring.as_ptr()) })
    }

    /// The terms of the product with exponents in `exponents`, shifted down to start at the constant term.
    pub fn middle_product(&self, other: &ModularPoly, exponents: std::ops::Range<usize>) -> ModularPoly {
        let (other, low, high) = (other.as_ptr_in(&self.ring), exponents.start as i64, exponents.end as i64);
        // SAFETY: the operands are initialised over one ring, and every range is allowed.
        self.ring.written(|out, ring| unsafe { sys::gr_poly_mulmid(out, &self.raw, other, low, high, ring) })
    }

    /// The first `length` coefficients in reverse order.
    fn reversed(&self, length: usize) -> ModularPoly {
        // SAFETY: the operand is initialised; FLINT pads or truncates it.
        self.ring.written(|out, ring| unsafe { sys::gr_poly_reverse(out, &self.raw, length as i64, ring) })
    }
}

impl PolyModulus {
    /// The leading coefficient is a unit, and is divided out.
    pub fn new(poly: &ModularPoly) -> PolyModulus {
        assert!(poly.degree() > 0, "a constant modulus");
        // SAFETY: the operand is initialised; a leading coefficient that is no unit gives a status.
        let poly = poly.ring.written(|out, ring| unsafe { sys::gr_poly_make_monic(out, &poly.raw, ring) });
        let reversed = poly.reversed(poly.degree() + 1);
        // SAFETY: the series is initialised and starts with 1.
        let inverse = poly
            .ring
            .written(|out, ring| unsafe { sys::gr_poly_inv_series(out, &reversed.raw, poly.raw.length, ring) });
        PolyModulus { poly, inverse }
    }

    /// The remainder of a polynomial of less than twice the degree.
    pub fn reduce(&self, poly: ModularPoly) -> ModularPoly {
        if poly.degree() < self.poly.degree() {
            return poly;
        }
        let dividend = poly.as_ptr_in(&self.poly.ring);
        let mut quotient = poly.int(0);
        // SAFETY: the operands are initialised over one ring; a dividend that is too long gives a status.
        poly.ring.written(|out, ring| unsafe {
            sys::gr_poly_divrem_newton_n_preinv(
                &mut quotient.raw,
                out,
                dividend,
                &self.poly.raw,
                &self.inverse.raw,
                ring,
            )
        })
    }

    /// The remainder of outer(inner), for reduced operands, by the method of Brent and Kung.
    pub fn compose(&self, outer: &ModularPoly, inner: &ModularPoly) -> ModularPoly {
        assert!(outer.degree().max(inner.degree()) < self.poly.degree(), "a composition of unreduced polynomials");
        let (outer, inner) = (outer.as_ptr_in(&self.poly.ring), inner.as_ptr_in(&self.poly.ring));
        // SAFETY: the operands are initialised over one ring, and reduced.
        self.poly.ring.written(|out, ring| unsafe {
            sys::gr_poly_compose_mod_preinv(out, outer, inner, &self.poly.raw, &self.inverse.raw, ring)
        })
    }

    /// The quotient of x^d * `poly` by the modulus, of degree d: the first d "digits" of the fraction poly/modulus.
    pub fn fraction(&self, poly: &ModularPoly) -> ModularPoly {
        let degree = self.poly.degree();
        assert!(poly.degree() < degree, "an improper fraction");
        poly.reversed(degree).middle_product(&self.inverse, 0..degree).reversed(degree)
    }
}

impl Ring for ModularPoly {
    fn integer(&self, n: &Integer) -> ModularPoly {
        self.ring.poly(&[n])
    }

    fn characteristic(&self) -> Integer {
        match &*self.ring.0 {
            Context::Residues { modulus, .. } => modulus.clone(),
            Context::Extension(field) => field.characteristic().clone(),
        }
    }

    fn is_zero(&self) -> bool {
        self.raw.length == 0
    }

    fn plus(&self, other: &ModularPoly) -> ModularPoly {
        // SAFETY: the operands are initialised over one ring.
        self.ring.written(|out, ring| unsafe { sys::gr_poly_add(out, &self.raw, other.as_ptr_in(&self.ring), ring) })
    }

    fn minus(&self, other: &ModularPoly) -> ModularPoly {
        // SAFETY: the operands are initialised over one ring.
        self.ring.written(|out, ring| unsafe { sys::gr_poly_sub(out, &self.raw, other.as_ptr_in(&self.ring), ring) })
    }

    fn times(&self, other: &ModularPoly) -> ModularPoly {
        // SAFETY: the operands are initialised over one ring.
        self.ring.written(|out, ring| unsafe { sys::gr_poly_mul(out, &self.raw, other.as_ptr_in(&self.ring), ring) })
    }

    fn negated(&self) -> ModularPoly {
        // SAFETY: the operand is initialised.
        self.ring.written(|out, ring| unsafe { sys::gr_poly_neg(out, &self.raw, ring) })
    }
}

ring_operators!(ModularPoly);

impl Clone for ModularPoly {
    fn clone(&self) -> ModularPoly {
        // SAFETY: the operand is initialised.
        self.ring.written(|out, ring| unsafe { sys::gr_poly_set(out, &self.raw, ring) })
    }
}

impl Drop for ModularPoly {
    fn drop(&mut self) {
        // SAFETY: the polynomial is initialised and is not used again.
        unsafe { sys::gr_poly_clear(&mut self.raw, self.ring.as_ptr()) }
    }
}

impl fmt::Debug for ModularPoly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a polynomial of degree {} modulo {}", self.degree(), self.characteristic())
    }
}
