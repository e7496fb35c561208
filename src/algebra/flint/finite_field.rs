//! Finite fields GF(p^k) of any size (`fq_default`), with roots and factor degrees of polynomials over them.

use std::fmt;
use std::mem::zeroed;
use std::rc::Rc;

use flint3_sys as sys;
use rand::Rng;

use super::integer_poly::ZPoly;
use crate::algebra::{Field, Ground, Integer, Names, Poly, Ring, Term, UPoly, ring_operators};

/// GF(p^k), as GF(p)[g] modulo the Conway polynomial where FLINT knows it. Clones share the field.
#[derive(Clone)]
pub(crate) struct FiniteField(Rc<Context>);

struct Context {
    raw: sys::fq_default_ctx_struct,
    characteristic: Integer,
    degree: usize,
}

/// An element of a [`FiniteField`].
pub(crate) struct Fq {
    field: FiniteField,
    raw: sys::fq_default_struct,
}

type Operation = unsafe extern "C" fn(
    *mut sys::fq_default_struct,
    *const sys::fq_default_struct,
    *const sys::fq_default_struct,
    *const sys::fq_default_ctx_struct,
);

/// For a prime of several words FLINT takes a random modulus, which nobody wants to read in a witness. This
/// looks for g^k + c or g^k + g + c with a small c instead, and returns whether it has initialised the blank.
fn init_with_small_modulus(blank: &mut sys::fq_default_ctx_struct, characteristic: &Integer, degree: usize) -> bool {
    if characteristic.to_u64().is_some() || !(2..=8).contains(&degree) {
        return false;
    }
    let (g, top) = (ZPoly::x(), ZPoly::x().shifted(degree as i64 - 1));
    let mut candidates = (1..200).flat_map(|c| [&top + c, &top - c, &top + &g + c]);
    // SAFETY: the ring and the polynomial are initialised before use and cleared once. The field copies both.
    unsafe {
        let (mut ring, mut modulus) = (zeroed(), zeroed());
        sys::fmpz_mod_ctx_init(&mut ring, characteristic.as_ptr());
        sys::fmpz_mod_poly_init(&mut modulus, &ring);
        let found = candidates.any(|candidate| {
            sys::fmpz_mod_poly_set_fmpz_poly(&mut modulus, candidate.as_ptr(), &ring);
            sys::fmpz_mod_poly_is_irreducible(&modulus, &ring) != 0
        });
        if found {
            sys::fq_default_ctx_init_modulus(blank, &modulus, &mut ring, c"g".as_ptr());
        }
        sys::fmpz_mod_poly_clear(&mut modulus, &ring);
        sys::fmpz_mod_ctx_clear(&mut ring);
        found
    }
}

impl FiniteField {
    /// The caller has checked that `characteristic` is prime.
    pub fn new(characteristic: &Integer, degree: usize) -> FiniteField {
        assert!(*characteristic > 1 && degree > 0, "a finite field has prime power order");
        // SAFETY: zero bytes are a valid blank, which FLINT initialises at its final address.
        unsafe {
            let mut context = Rc::new(Context { raw: zeroed(), characteristic: characteristic.clone(), degree });
            let raw = &mut Rc::get_mut(&mut context).expect("a new context is not shared").raw;
            if !init_with_small_modulus(raw, characteristic, degree) {
                sys::fq_default_ctx_init(raw, characteristic.as_ptr(), degree as i64, c"g".as_ptr());
            }
            FiniteField(context)
        }
    }

    pub(super) fn as_ptr(&self) -> *const sys::fq_default_ctx_struct {
        &self.0.raw
    }

    pub fn characteristic(&self) -> &Integer {
        &self.0.characteristic
    }

    pub fn degree(&self) -> usize {
        self.0.degree
    }

    pub fn order(&self) -> Integer {
        self.characteristic().pow(self.degree() as u64)
    }

    pub fn zero(&self) -> Fq {
        // SAFETY: zero bytes are a valid blank, which FLINT initialises to the element 0.
        unsafe {
            let mut raw = zeroed();
            sys::fq_default_init(&mut raw, self.as_ptr());
            Fq { field: self.clone(), raw }
        }
    }

    /// The element that `write` stores in a fresh one.
    pub(super) fn written<R>(
        &self,
        write: impl FnOnce(*mut sys::fq_default_struct, *const sys::fq_default_ctx_struct) -> R,
    ) -> Fq {
        let mut out = self.zero();
        write(&mut out.raw, self.as_ptr());
        out
    }

    pub fn integer(&self, n: &Integer) -> Fq {
        let residue = n.modulo(self.characteristic());
        // SAFETY: the target is an initialised element of this field.
        self.written(|out, field| unsafe { sys::fq_default_set_fmpz(out, residue.as_ptr(), field) })
    }

    /// The element whose coordinates on 1, g, g^2, ... are the digits of `index` in base p.
    pub fn element(&self, index: &Integer) -> Fq {
        if self.degree() == 1 {
            return self.integer(index);
        }
        let p = self.characteristic();
        let quotients = std::iter::successors(Some(index.abs()), |rest| Some(rest.div_floor(p)));
        let digits: Vec<Integer> = quotients.take_while(|rest| !rest.is_zero()).map(|rest| rest.modulo(p)).collect();
        let poly = ZPoly::new(&digits);
        // SAFETY: the polynomial is initialised, and so is the target, an element of this field.
        self.written(|out, field| unsafe { sys::fq_default_set_fmpz_poly(out, poly.as_ptr(), field) })
    }

    /// The class of g.
    pub fn generator(&self) -> Fq {
        // SAFETY: the target is an initialised element of this field.
        self.written(|out, field| unsafe { sys::fq_default_gen(out, field) })
    }

    pub fn random(&self, rng: &mut impl Rng) -> Fq {
        self.element(&Integer::random_below(&self.order(), rng))
    }

    /// The minimal polynomial of g, in `Variable(0)`.
    pub fn modulus(&self) -> Poly {
        let mut coordinates = (-self.generator().pow(self.degree() as u64)).coordinates();
        coordinates.push(Integer::one());
        self.polynomial(coordinates)
    }

    fn polynomial(&self, coefficients: Vec<Integer>) -> Poly {
        let terms: Vec<Term> = coefficients
            .into_iter()
            .zip(0..)
            .map(|(coefficient, i)| Term { coefficient, exponents: vec![i] })
            .collect();
        Poly::from_terms(Ground::of_characteristic(self.characteristic()), &terms)
    }
}

impl Drop for Context {
    fn drop(&mut self) {
        // SAFETY: every element holds the context, so none is left.
        unsafe { sys::fq_default_ctx_clear(&mut self.raw) }
    }
}

impl fmt::Display for FiniteField {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.degree() {
            1 => write!(f, "GF({})", self.characteristic()),
            degree => {
                write!(f, "GF({}^{degree}) with {} = 0", self.characteristic(), Names::new(["g"]).poly(&self.modulus()))
            }
        }
    }
}

impl Fq {
    pub fn field(&self) -> &FiniteField {
        &self.field
    }

    /// The element, checked to belong to `field`.
    pub(super) fn as_ptr_in(&self, field: &FiniteField) -> *const sys::fq_default_struct {
        assert!(Rc::ptr_eq(&self.field.0, &field.0), "elements of different finite fields");
        &self.raw
    }

    /// The coordinates on 1, g, g^2, ..., each in `0..p`.
    pub fn coordinates(&self) -> Vec<Integer> {
        let mut copy = self.clone();
        // SAFETY: reads a coordinate of an initialised element; FLINT's signature asks for a mutable one.
        let coordinate = |i| {
            Integer::written(|out| unsafe {
                sys::fq_default_get_coeff_fmpz(out, &mut copy.raw, i, self.field.as_ptr())
            })
        };
        (0..self.field.degree() as i64).map(coordinate).collect()
    }

    /// The inverse of [`FiniteField::element`]: in a prime field, the residue.
    pub fn index(&self) -> Integer {
        self.coordinates().iter().rev().fold(Integer::zero(), |sum, digit| sum * self.field.characteristic() + digit)
    }

    pub fn is_square(&self) -> bool {
        // SAFETY: reads an initialised element.
        unsafe { sys::fq_default_is_square(&self.raw, self.field.as_ptr()) != 0 }
    }

    /// One of the square roots, if there are any.
    pub fn sqrt(&self) -> Option<Fq> {
        let mut root = self.field.zero();
        // SAFETY: both elements are initialised in one field.
        (unsafe { sys::fq_default_sqrt(&mut root.raw, &self.raw, self.field.as_ptr()) } != 0).then_some(root)
    }

    fn apply(&self, operation: Operation, other: &Fq) -> Fq {
        // SAFETY: all three elements are initialised in one field.
        self.field.written(|out, field| unsafe { operation(out, &self.raw, other.as_ptr_in(&self.field), field) })
    }
}

impl UPoly<Fq> {
    /// The distinct roots of a nonzero polynomial, by ascending [`Fq::index`].
    pub fn roots(&self) -> Vec<Fq> {
        let mut roots: Vec<Fq> = match (self.monic().coefficients(), self.leading().int(-2).inverse()) {
            ([constant, _], _) => vec![-constant],
            ([constant, linear, _], Some(minus_half)) => {
                let middle = linear * minus_half;
                (middle.square() - constant)
                    .sqrt()
                    .map_or_else(Vec::new, |offset| vec![&middle + &offset, middle - offset])
            }
            // SAFETY: `factors_by` passes an initialised list and a nonzero polynomial.
            _ => self
                .factors_by(|list, poly, field| unsafe { sys::fq_default_poly_roots(list, poly, 0, field) })
                .iter()
                .map(|factor| -factor.monic().coefficient(0))
                .collect(),
        };
        roots.sort_by_cached_key(Fq::index);
        roots.dedup();
        roots
    }

    /// The distinct monic irreducible factors of a nonzero polynomial.
    pub fn irreducible_factors(&self) -> Vec<UPoly<Fq>> {
        let mut leading = self.leading().clone();
        // SAFETY: as in `roots`, and `leading` is an initialised element of the same field.
        self.factors_by(|list, poly, field| unsafe { sys::fq_default_poly_factor(list, &mut leading.raw, poly, field) })
    }

    fn factors_by(
        &self,
        fill: impl FnOnce(
            *mut sys::fq_default_poly_factor_struct,
            *const sys::fq_default_poly_struct,
            *const sys::fq_default_ctx_struct,
        ),
    ) -> Vec<UPoly<Fq>> {
        assert!(!self.is_zero(), "the factors of the zero polynomial");
        if self.degree() == 0 {
            return Vec::new();
        }
        let field = self.leading().field();
        let context = field.as_ptr();
        // SAFETY: the polynomial and the list are initialised in `field` before use and cleared after, and only
        // existing factors and coefficients are read.
        unsafe {
            let (mut poly, mut list) = (zeroed(), zeroed());
            sys::fq_default_poly_init(&mut poly, context);
            sys::fq_default_poly_factor_init(&mut list, context);
            for (coefficient, i) in self.coefficients().iter().zip(0..) {
                sys::fq_default_poly_set_coeff(&mut poly, i, coefficient.as_ptr_in(field), context);
            }
            fill(&mut list, &poly, context);
            let factors = (0..sys::fq_default_poly_factor_length(&mut list, context))
                .map(|i| {
                    sys::fq_default_poly_factor_get_poly(&mut poly, &list, i, context);
                    let coefficient =
                        |j| field.written(|out, _| sys::fq_default_poly_get_coeff(out, &poly, j, context));
                    UPoly::new((0..sys::fq_default_poly_length(&poly, context)).map(coefficient).collect())
                })
                .collect();
            sys::fq_default_poly_factor_clear(&mut list, context);
            sys::fq_default_poly_clear(&mut poly, context);
            factors
        }
    }
}

impl Ring for Fq {
    fn integer(&self, n: &Integer) -> Fq {
        self.field.integer(n)
    }

    fn characteristic(&self) -> Integer {
        self.field.characteristic().clone()
    }

    fn is_zero(&self) -> bool {
        // SAFETY: reads an initialised element.
        unsafe { sys::fq_default_is_zero(&self.raw, self.field.as_ptr()) != 0 }
    }

    fn plus(&self, other: &Fq) -> Fq {
        self.apply(sys::fq_default_add, other)
    }

    fn minus(&self, other: &Fq) -> Fq {
        self.apply(sys::fq_default_sub, other)
    }

    fn times(&self, other: &Fq) -> Fq {
        self.apply(sys::fq_default_mul, other)
    }

    fn negated(&self) -> Fq {
        self.field.zero().minus(self)
    }
}

impl Field for Fq {
    fn inverse(&self) -> Option<Fq> {
        // SAFETY: the operand is initialised and not zero.
        (!self.is_zero())
            .then(|| self.field.written(|out, field| unsafe { sys::fq_default_inv(out, &self.raw, field) }))
    }
}

ring_operators!(Fq);

impl Clone for Fq {
    fn clone(&self) -> Fq {
        // SAFETY: both elements are initialised in one field.
        self.field.written(|out, field| unsafe { sys::fq_default_set(out, &self.raw, field) })
    }
}

impl Drop for Fq {
    fn drop(&mut self) {
        // SAFETY: the element is initialised and is not used again.
        unsafe { sys::fq_default_clear(&mut self.raw, self.field.as_ptr()) }
    }
}

impl PartialEq for Fq {
    fn eq(&self, other: &Fq) -> bool {
        self.equals(other)
    }
}

impl Eq for Fq {}

/// A residue in `0..p`, or a polynomial in g.
impl fmt::Display for Fq {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.field.degree() {
            1 => write!(f, "{}", self.index()),
            _ => f.write_str(&Names::new(["g"]).poly(&self.field.polynomial(self.coordinates()))),
        }
    }
}

impl fmt::Debug for Fq {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
