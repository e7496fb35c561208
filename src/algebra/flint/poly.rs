//! Sparse multivariate polynomials over Z (`fmpz_mpoly`) and GF(p) (`fmpz_mod_mpoly`), as one type.
//!
//! A polynomial over Q is an integer polynomial with a denominator kept by the caller.

mod factor;

use std::borrow::{Borrow, Cow};
use std::cmp::Ordering;
use std::mem::zeroed;

use flint3_sys as sys;

use super::poly_context::{Context, RawContext};
use crate::algebra::{Ground, Integer, Ring, Variable, ring_operators};
pub(crate) use factor::{Factor, Factored};

/// Up to this degree, a pass for each coefficient is quicker than the tables that FLINT sets up to sort the terms.
const MAX_SCANNED_DEGREE: u64 = 3;

pub(crate) struct Poly {
    context: &'static Context,
    raw: Raw,
}

/// The member in use is the one that matches the context.
#[repr(C)]
union Raw {
    integers: std::mem::ManuallyDrop<sys::fmpz_mpoly_struct>,
    modular: std::mem::ManuallyDrop<sys::fmpz_mod_mpoly_struct>,
}

// SAFETY: a polynomial owns its arrays, and FLINT lets any thread free an integer.
unsafe impl Send for Poly {}
// SAFETY: FLINT does not write through the `const` pointers that shared references give it.
unsafe impl Sync for Poly {}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Term {
    pub coefficient: Integer,
    /// Entry `i` is the exponent of `Variable(i)`; missing entries are zero.
    pub exponents: Vec<u64>,
}

/// Calls the FLINT function for Z or its twin for GF(p), with the context as the last argument.
///
/// Every use passes polynomials of that very context (see `Poly::aligned`), which is what makes it sound.
macro_rules! flint {
    ($context:expr, $integers:ident | $modular:ident ($($argument:expr),*)) => {
        match &$context.raw {
            RawContext::Integers(context) => sys::$integers($($argument,)* context),
            RawContext::Modular(context) => sys::$modular($($argument,)* context),
        }
    };
}

/// `Some(result)` of a FLINT function of two polynomials, unless it reports failure by returning 0.
macro_rules! binary {
    ($left:expr, $right:expr, $integers:ident | $modular:ident $(, $variable:expr)?) => {{
        let (left, right) = Poly::aligned($left, $right);
        let mut out = Poly::empty(left.context);
        // SAFETY: the three polynomials are initialised in one context, which has the variable if one is given.
        let status = unsafe {
            flint!(left.context, $integers | $modular(out.as_mut(), left.as_ptr(), right.as_ptr() $(, left.index($variable))?))
        };
        (out, status)
    }};
}

impl Poly {
    fn empty(context: &'static Context) -> Poly {
        // SAFETY: zero bytes are valid for both members, and FLINT then initialises the one in use.
        unsafe {
            let mut poly = Poly { context, raw: zeroed() };
            flint!(context, fmpz_mpoly_init | fmpz_mod_mpoly_init(poly.as_mut()));
            poly
        }
    }

    fn as_ptr<T>(&self) -> *const T {
        (&raw const self.raw).cast()
    }

    fn as_mut<T>(&mut self) -> *mut T {
        (&raw mut self.raw).cast()
    }

    fn index(&self, variable: Variable) -> i64 {
        self.context.index(variable).expect("the polynomial was widened to hold the variable")
    }

    /// This polynomial in a context with at least `width` variables.
    fn widened(&self, width: usize) -> Cow<'_, Poly> {
        if width <= self.context.width {
            return Cow::Borrowed(self);
        }
        let mut wide = Poly::empty(self.ground().context(width));
        self.terms().for_each(|term| wide.push(&term));
        Cow::Owned(wide)
    }

    fn aligned<'a>(left: &'a Poly, right: &'a Poly) -> (Cow<'a, Poly>, Cow<'a, Poly>) {
        assert!(left.ground() == right.ground(), "polynomials over different rings");
        (left.widened(right.context.width), right.widened(left.context.width))
    }

    /// Appends a term, leaving it to the caller to keep the order.
    fn push(&mut self, term: &Term) {
        let mut exponents = vec![0; self.context.width];
        exponents.iter_mut().rev().zip(&term.exponents).for_each(|(slot, &exponent)| *slot = exponent);
        let context = self.context;
        // SAFETY: the polynomial is initialised, and there is one exponent for each variable of its context.
        unsafe {
            flint!(
                context,
                fmpz_mpoly_push_term_fmpz_ui
                    | fmpz_mod_mpoly_push_term_fmpz_ui(self.as_mut(), term.coefficient.as_ptr(), exponents.as_ptr())
            )
        }
    }

    pub fn zero(ground: Ground) -> Poly {
        Poly::empty(ground.context(0))
    }

    pub fn constant(ground: Ground, value: &Integer) -> Poly {
        Poly::zero(ground).integer(value)
    }

    pub fn variable(ground: Ground, variable: Variable) -> Poly {
        let mut out = Poly::empty(ground.context(variable.0 + 1));
        let (context, index) = (out.context, out.index(variable));
        // SAFETY: the polynomial is initialised and its context has the variable.
        unsafe { flint!(context, fmpz_mpoly_gen | fmpz_mod_mpoly_gen(out.as_mut(), index)) };
        out
    }

    /// The sum of the terms, which may come in any order and repeat.
    pub fn from_terms(ground: Ground, terms: &[Term]) -> Poly {
        Poly::summed(ground, terms.iter().map(|term| term.exponents.len()).max().unwrap_or(0), terms.iter())
    }

    /// As [`Poly::from_terms`], for a stream of terms with at most `width` exponents each.
    pub fn summed(ground: Ground, width: usize, terms: impl Iterator<Item = impl Borrow<Term>>) -> Poly {
        let context = ground.context(width);
        let mut out = Poly::empty(context);
        for term in terms {
            assert!(term.borrow().exponents.len() <= width, "a term with too many variables");
            out.push(term.borrow());
        }
        // SAFETY: the polynomial is initialised; these two calls restore its canonical form.
        unsafe {
            flint!(context, fmpz_mpoly_sort_terms | fmpz_mod_mpoly_sort_terms(out.as_mut()));
            flint!(context, fmpz_mpoly_combine_like_terms | fmpz_mod_mpoly_combine_like_terms(out.as_mut()));
        }
        out
    }

    /// The sum of `coefficients[i] * variable^i`.
    pub fn from_coefficients(ground: Ground, coefficients: &[Poly], variable: Variable) -> Poly {
        /// Halving keeps the number of times that a term is copied logarithmic.
        fn join(coefficients: &[Poly], x: &Poly) -> Poly {
            match coefficients {
                [] => x.int(0),
                [only] => only.clone(),
                _ => {
                    let (low, high) = coefficients.split_at(coefficients.len() / 2);
                    join(low, x) + join(high, x) * x.pow(low.len() as u64)
                }
            }
        }
        join(coefficients, &Poly::variable(ground, variable))
    }

    pub fn ground(&self) -> Ground {
        self.context.ground
    }

    /// The coefficients of the terms, leading term first. Over GF(p) they lie in `0..p`.
    pub fn integer_coefficients(&self) -> &[Integer] {
        // SAFETY: the member that is read matches the context. It holds `length` initialised integers.
        unsafe {
            let (start, length) = match self.context.raw {
                RawContext::Integers(_) => (self.raw.integers.coeffs, self.raw.integers.length),
                RawContext::Modular(_) => (self.raw.modular.coeffs, self.raw.modular.length),
            };
            if length == 0 { &[] } else { std::slice::from_raw_parts(start.cast(), length as usize) }
        }
    }

    pub fn term_count(&self) -> usize {
        self.integer_coefficients().len()
    }

    /// The terms, leading term first.
    pub fn terms(&self) -> impl DoubleEndedIterator<Item = Term> + ExactSizeIterator + '_ {
        let term = |(coefficient, exponents): (&Integer, _)| Term { coefficient: coefficient.clone(), exponents };
        self.integer_coefficients().iter().zip(self.exponents()).map(term)
    }

    /// The exponents of the terms, leading term first.
    pub fn exponents(&self) -> impl DoubleEndedIterator<Item = Vec<u64>> + ExactSizeIterator + '_ {
        (0..self.term_count()).map(|i| {
            let mut exponents = vec![0; self.context.width];
            // SAFETY: term `i` exists, and the buffer has a word for each variable.
            unsafe {
                flint!(
                    self.context,
                    fmpz_mpoly_get_term_exp_ui
                        | fmpz_mod_mpoly_get_term_exp_ui(exponents.as_mut_ptr(), self.as_ptr(), i as i64)
                )
            };
            exponents.reverse();
            exponents
        })
    }

    /// The value, if no variable occurs.
    pub fn to_constant(&self) -> Option<Integer> {
        // SAFETY: reads an initialised polynomial.
        let constant = unsafe { flint!(self.context, fmpz_mpoly_is_fmpz | fmpz_mod_mpoly_is_fmpz(self.as_ptr())) } != 0;
        constant.then(|| self.integer_coefficients().first().cloned().unwrap_or_default())
    }

    pub fn is_constant(&self) -> bool {
        self.to_constant().is_some()
    }

    /// Entry `i` is the degree in `Variable(i)`; missing entries are zero, as are all for the zero polynomial.
    pub fn degrees(&self) -> Vec<u64> {
        let mut degrees = vec![0; self.context.width];
        // SAFETY: the buffer has a word for each variable.
        unsafe {
            flint!(self.context, fmpz_mpoly_degrees_si | fmpz_mod_mpoly_degrees_si(degrees.as_mut_ptr(), self.as_ptr()))
        };
        degrees.iter().rev().map(|&degree| degree.max(0) as u64).collect()
    }

    /// The degree in one variable; 0 for the zero polynomial.
    pub fn degree(&self, variable: Variable) -> u64 {
        let Some(index) = self.context.index(variable) else { return 0 };
        // SAFETY: the context has the variable.
        unsafe { flint!(self.context, fmpz_mpoly_degree_si | fmpz_mod_mpoly_degree_si(self.as_ptr(), index)) }.max(0)
            as u64
    }

    /// The total degree; 0 for the zero polynomial.
    pub fn total_degree(&self) -> u64 {
        // SAFETY: reads an initialised polynomial.
        unsafe { flint!(self.context, fmpz_mpoly_total_degree_si | fmpz_mod_mpoly_total_degree_si(self.as_ptr())) }
            .max(0) as u64
    }

    /// The variables that occur, ascending.
    pub fn variables(&self) -> Vec<Variable> {
        self.degrees().iter().enumerate().filter(|(_, degree)| **degree > 0).map(|(i, _)| Variable(i)).collect()
    }

    /// The coefficient of `variable^exponent`, a polynomial in the other variables.
    pub fn coefficient(&self, variable: Variable, exponent: u64) -> Poly {
        let wide = self.widened(variable.0 + 1);
        let mut out = Poly::empty(wide.context);
        // SAFETY: one variable of the context and one exponent are passed.
        unsafe {
            flint!(
                wide.context,
                fmpz_mpoly_get_coeff_vars_ui
                    | fmpz_mod_mpoly_get_coeff_vars_ui(
                        out.as_mut(),
                        wide.as_ptr(),
                        &wide.index(variable),
                        &exponent,
                        1
                    )
            )
        };
        out
    }

    /// The coefficient of the highest power of `variable`.
    pub fn initial(&self, variable: Variable) -> Poly {
        self.coefficient(variable, self.degree(variable))
    }

    /// The coefficients of `variable^0`, `variable^1` and so on, up to the degree.
    pub fn coefficients(&self, variable: Variable) -> Vec<Poly> {
        let Some(index) = self.context.index(variable) else { return vec![self.clone()] };
        let degree = self.degree(variable);
        if degree <= MAX_SCANNED_DEGREE {
            return (0..=degree).map(|exponent| self.coefficient(variable, exponent)).collect();
        }
        let mut dense = vec![self.int(0); degree as usize + 1];
        macro_rules! scatter {
            ($context:ident, $sparse:ty, $init:ident, $split:ident, $clear:ident) => {{
                let mut sparse: $sparse = zeroed();
                sys::$init(&mut sparse, $context);
                sys::$split(&mut sparse, self.as_ptr(), index, $context);
                for i in 0..sparse.length as usize {
                    let exponent = Integer::view(&*sparse.exps.add(i)).to_u64().expect("a word-size exponent");
                    std::ptr::swap(dense[exponent as usize].as_mut(), sparse.coeffs.add(i));
                }
                sys::$clear(&mut sparse, $context);
            }};
        }
        // SAFETY: the sparse form is initialised before use and cleared after. It has `length` entries in the
        // context of `self`, and each is swapped with an initialised zero of that context.
        unsafe {
            match &self.context.raw {
                RawContext::Integers(context) => {
                    scatter!(
                        context,
                        sys::fmpz_mpoly_univar_struct,
                        fmpz_mpoly_univar_init,
                        fmpz_mpoly_to_univar,
                        fmpz_mpoly_univar_clear
                    )
                }
                RawContext::Modular(context) => {
                    scatter!(
                        context,
                        sys::fmpz_mod_mpoly_univar_struct,
                        fmpz_mod_mpoly_univar_init,
                        fmpz_mod_mpoly_to_univar,
                        fmpz_mod_mpoly_univar_clear
                    )
                }
            }
        }
        dense
    }

    pub fn scaled(&self, factor: &Integer) -> Poly {
        let mut out = Poly::empty(self.context);
        // SAFETY: the operands are initialised in one context.
        unsafe {
            flint!(
                self.context,
                fmpz_mpoly_scalar_mul_fmpz
                    | fmpz_mod_mpoly_scalar_mul_fmpz(out.as_mut(), self.as_ptr(), factor.as_ptr())
            )
        };
        out
    }

    /// The constant that [`Poly::primitive`] divides out; 0 for the zero polynomial.
    pub fn content(&self) -> Integer {
        let coefficients = self.integer_coefficients();
        let Some(leading) = coefficients.first() else { return Integer::zero() };
        if !self.ground().is_integers() {
            return leading.clone();
        }
        // SAFETY: a slice of integers is a FLINT vector of that length.
        let gcd = Integer::written(|out| unsafe {
            sys::_fmpz_vec_content(out, coefficients.as_ptr().cast(), coefficients.len() as i64)
        });
        if leading.is_negative() { -gcd } else { gcd }
    }

    /// The associate with coprime coefficients and a positive leading one (over Z), or the monic one (over GF(p)).
    pub fn primitive(&self) -> Poly {
        let mut primitive = self.clone();
        primitive.remove_content();
        primitive
    }

    /// Makes the polynomial primitive in place, and returns the content that it had.
    pub fn remove_content(&mut self) -> Integer {
        let (content, context, this) = (self.content(), self.context, self.as_mut::<Raw>());
        if !content.is_zero() && !content.is_one() {
            // SAFETY: the polynomial is initialised and not zero, its content divides it, and FLINT allows aliasing.
            unsafe {
                match &context.raw {
                    RawContext::Integers(context) => {
                        sys::fmpz_mpoly_scalar_divexact_fmpz(this.cast(), this.cast(), content.as_ptr(), context)
                    }
                    RawContext::Modular(context) => sys::fmpz_mod_mpoly_make_monic(this.cast(), this.cast(), context),
                }
            }
        }
        content
    }

    /// The greatest monomial with coefficient 1 that divides every term of a nonzero polynomial.
    pub fn monomial_content(&self) -> Poly {
        let mut out = Poly::empty(self.context);
        // SAFETY: the operands are initialised in one context.
        unsafe {
            flint!(self.context, fmpz_mpoly_term_content | fmpz_mod_mpoly_term_content(out.as_mut(), self.as_ptr()))
        };
        out.primitive()
    }

    pub fn derivative(&self, variable: Variable) -> Poly {
        let mut out = Poly::empty(self.context);
        if let Some(index) = self.context.index(variable) {
            // SAFETY: the operands are initialised in one context, which has the variable.
            unsafe {
                flint!(
                    self.context,
                    fmpz_mpoly_derivative | fmpz_mod_mpoly_derivative(out.as_mut(), self.as_ptr(), index)
                )
            };
        }
        out
    }

    /// The exact quotient, if there is one over the coefficient ring.
    pub fn divide(&self, divisor: &Poly) -> Option<Poly> {
        if divisor.is_zero() {
            return None;
        }
        let (quotient, exact) = binary!(self, divisor, fmpz_mpoly_divides | fmpz_mod_mpoly_divides);
        (exact != 0).then_some(quotient)
    }

    /// The greatest common divisor, with a positive leading coefficient or monic.
    pub fn gcd(&self, other: &Poly) -> Poly {
        let (gcd, status) = binary!(self, other, fmpz_mpoly_gcd | fmpz_mod_mpoly_gcd);
        assert!(status != 0, "FLINT could not compute a gcd");
        gcd
    }

    /// The resultant by FLINT's subresultant sequence.
    pub fn subresultant(&self, other: &Poly, variable: Variable) -> Poly {
        let wide = self.widened(variable.0 + 1);
        let (resultant, status) = binary!(&wide, other, fmpz_mpoly_resultant | fmpz_mod_mpoly_resultant, variable);
        assert!(status != 0, "FLINT could not compute a resultant");
        resultant
    }

    /// The value in the ring of `sibling` when each variable has the given value.
    pub fn evaluate<R: Ring>(&self, sibling: &R, value: impl Fn(Variable) -> R) -> R {
        /// Horner's rule on terms in descending order that agree in the variables above those in `values`.
        fn horner<R: Ring>(terms: &[Term], values: &[(Variable, R)], sibling: &R) -> R {
            let Some(((Variable(top), x), lower)) = values.split_last() else {
                return sibling.integer(&terms[0].coefficient);
            };
            let raised = |sum: R, exponent: u64| match exponent {
                0 => sum,
                1 => sum * x,
                _ => sum * x.pow(exponent),
            };
            let mut groups = terms
                .chunk_by(|a, b| a.exponents[*top] == b.exponents[*top])
                .map(|group| (group[0].exponents[*top], horner(group, lower, sibling)));
            let first = groups.next().expect("a group is not empty");
            let (last, sum) =
                groups.fold(first, |(above, sum), (exponent, part)| (exponent, raised(sum, above - exponent) + part));
            raised(sum, last)
        }
        if self.is_zero() {
            return sibling.int(0);
        }
        let values: Vec<(Variable, R)> =
            self.variables().into_iter().map(|variable| (variable, value(variable))).collect();
        horner(&self.terms().collect::<Vec<_>>(), &values, sibling)
    }

    /// The polynomial with `value` in place of `variable`.
    pub fn substitute(&self, variable: Variable, value: &Poly) -> Poly {
        self.coefficients(variable).iter().rev().fold(self.int(0), |sum, coefficient| sum * value + coefficient)
    }
}

impl Ring for Poly {
    fn integer(&self, n: &Integer) -> Poly {
        let mut out = Poly::empty(self.context);
        // SAFETY: the operands are initialised; FLINT reduces the constant over GF(p).
        unsafe { flint!(self.context, fmpz_mpoly_set_fmpz | fmpz_mod_mpoly_set_fmpz(out.as_mut(), n.as_ptr())) };
        out
    }

    fn characteristic(&self) -> Integer {
        self.ground().characteristic().clone()
    }

    fn is_zero(&self) -> bool {
        self.term_count() == 0
    }

    fn plus(&self, other: &Poly) -> Poly {
        binary!(self, other, fmpz_mpoly_add | fmpz_mod_mpoly_add).0
    }

    fn minus(&self, other: &Poly) -> Poly {
        binary!(self, other, fmpz_mpoly_sub | fmpz_mod_mpoly_sub).0
    }

    fn times(&self, other: &Poly) -> Poly {
        // FLINT would send a constant through its heap multiplication.
        if let Some(constant) =
            self.to_constant().filter(|_| self.context.width <= other.context.width && self.ground() == other.ground())
        {
            return other.scaled(&constant);
        }
        binary!(self, other, fmpz_mpoly_mul | fmpz_mod_mpoly_mul).0
    }

    fn negated(&self) -> Poly {
        self.scaled(&Integer::from(-1))
    }

    fn pow(&self, exponent: u64) -> Poly {
        let mut out = Poly::empty(self.context);
        // SAFETY: the operands are initialised in one context.
        let status = unsafe {
            flint!(self.context, fmpz_mpoly_pow_ui | fmpz_mod_mpoly_pow_ui(out.as_mut(), self.as_ptr(), exponent))
        };
        assert!(status != 0, "FLINT could not compute a power");
        out
    }
}

ring_operators!(Poly);

impl Clone for Poly {
    fn clone(&self) -> Poly {
        let mut out = Poly::empty(self.context);
        // SAFETY: the operands are initialised in one context.
        unsafe { flint!(self.context, fmpz_mpoly_set | fmpz_mod_mpoly_set(out.as_mut(), self.as_ptr())) };
        out
    }
}

impl Drop for Poly {
    fn drop(&mut self) {
        let context = self.context;
        // SAFETY: the polynomial is initialised and is not used again.
        unsafe { flint!(context, fmpz_mpoly_clear | fmpz_mod_mpoly_clear(self.as_mut())) }
    }
}

/// A total order with no mathematical meaning: shorter polynomials first.
impl Ord for Poly {
    fn cmp(&self, other: &Poly) -> Ordering {
        self.term_count().cmp(&other.term_count()).then_with(|| {
            let (left, right) = Poly::aligned(self, other);
            // SAFETY: reads two polynomials of one context.
            unsafe { flint!(left.context, fmpz_mpoly_cmp | fmpz_mod_mpoly_cmp(left.as_ptr(), right.as_ptr())) }.cmp(&0)
        })
    }
}

impl PartialOrd for Poly {
    fn partial_cmp(&self, other: &Poly) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Poly {
    fn eq(&self, other: &Poly) -> bool {
        self.integer_coefficients() == other.integer_coefficients() && self.cmp(other).is_eq()
    }
}

impl Eq for Poly {}
