//! Rational numbers (`fmpq`), always in lowest terms with a positive denominator.

use std::cmp::Ordering;
use std::fmt;

use flint3_sys as sys;
use num_rational::BigRational;

use crate::algebra::{Field, Integer, Ring, ring_operators};

/// A rational number. The layout is that of `fmpq`.
#[derive(Clone, PartialEq, Eq, Hash)]
#[repr(C)]
pub(crate) struct Rational {
    numerator: Integer,
    denominator: Integer,
}

type Operation = unsafe extern "C" fn(*mut sys::fmpq, *const sys::fmpq, *const sys::fmpq);

impl Rational {
    /// `None` when the denominator is zero.
    pub fn new(numerator: Integer, denominator: Integer) -> Option<Rational> {
        if denominator.is_zero() {
            return None;
        }
        let mut result = Rational { numerator, denominator };
        // SAFETY: both parts are initialised and the denominator is not zero.
        unsafe { sys::fmpq_canonicalise(result.as_mut_ptr()) };
        Some(result)
    }

    pub(super) fn as_ptr(&self) -> *const sys::fmpq {
        (self as *const Rational).cast()
    }

    pub(super) fn as_mut_ptr(&mut self) -> *mut sys::fmpq {
        (self as *mut Rational).cast()
    }

    pub fn numerator(&self) -> &Integer {
        &self.numerator
    }

    pub fn denominator(&self) -> &Integer {
        &self.denominator
    }

    pub fn to_integer(&self) -> Option<&Integer> {
        self.denominator.is_one().then_some(&self.numerator)
    }

    /// -1, 0 or 1.
    pub fn sign(&self) -> i32 {
        self.numerator.sign()
    }

    pub fn abs(&self) -> Rational {
        Rational { numerator: self.numerator.abs(), denominator: self.denominator.clone() }
    }

    /// The length in binary of the larger of numerator and denominator.
    pub fn bits(&self) -> u64 {
        self.numerator.bits().max(self.denominator.bits())
    }

    /// The nonnegative square root, when `self` is a square.
    pub fn sqrt(&self) -> Option<Rational> {
        Some(Rational { numerator: self.numerator.sqrt()?, denominator: self.denominator.sqrt()? })
    }

    pub fn floor(&self) -> Integer {
        self.numerator.div_floor(&self.denominator)
    }

    /// The nearest integer; a half is rounded up.
    pub fn round(&self) -> Integer {
        (&self.numerator * 2 + &self.denominator).div_floor(&(&self.denominator * 2))
    }

    /// A fraction with the least denominator from `low` to `high`, both included.
    pub fn simplest_between(low: &Rational, high: &Rational) -> Rational {
        let mut result = Rational::from(0);
        // SAFETY: the operands are initialised and canonical.
        unsafe { sys::fmpq_simplest_between(result.as_mut_ptr(), low.as_ptr(), high.as_ptr()) };
        result
    }

    /// The image in the field of `sibling`, unless the denominator vanishes there.
    pub fn image<F: Field>(&self, sibling: &F) -> Option<F> {
        let numerator = sibling.integer(&self.numerator);
        if self.denominator.is_one() { Some(numerator) } else { numerator.over(&sibling.integer(&self.denominator)) }
    }

    #[inline]
    fn apply(
        &self,
        operation: Operation,
        on_integers: fn(&Integer, &Integer) -> Integer,
        other: &Rational,
    ) -> Rational {
        if self.denominator.is_one() && other.denominator.is_one() {
            return Rational::from(on_integers(&self.numerator, &other.numerator));
        }
        let mut result = Rational::from(0);
        // SAFETY: the operands are initialised and canonical; sum, difference and product are defined for all.
        unsafe { operation(result.as_mut_ptr(), self.as_ptr(), other.as_ptr()) };
        result
    }
}

impl Ring for Rational {
    fn integer(&self, n: &Integer) -> Rational {
        Rational::from(n.clone())
    }

    fn characteristic(&self) -> Integer {
        Integer::zero()
    }

    fn is_zero(&self) -> bool {
        self.numerator.is_zero()
    }

    fn equals(&self, other: &Rational) -> bool {
        self == other
    }

    fn plus(&self, other: &Rational) -> Rational {
        self.apply(sys::fmpq_add, Integer::plus, other)
    }

    fn minus(&self, other: &Rational) -> Rational {
        self.apply(sys::fmpq_sub, Integer::minus, other)
    }

    fn times(&self, other: &Rational) -> Rational {
        self.apply(sys::fmpq_mul, Integer::times, other)
    }

    fn negated(&self) -> Rational {
        Rational { numerator: -&self.numerator, denominator: self.denominator.clone() }
    }

    fn pow(&self, exponent: u64) -> Rational {
        Rational { numerator: self.numerator.pow(exponent), denominator: self.denominator.pow(exponent) }
    }
}

impl Field for Rational {
    fn inverse(&self) -> Option<Rational> {
        let sign = i64::from(self.sign());
        (sign != 0).then(|| Rational { numerator: &self.denominator * sign, denominator: self.numerator.abs() })
    }
}

ring_operators!(Rational);

impl<N: Into<Integer>> From<N> for Rational {
    fn from(n: N) -> Rational {
        Rational { numerator: n.into(), denominator: Integer::one() }
    }
}

impl From<&BigRational> for Rational {
    fn from(q: &BigRational) -> Rational {
        Rational::new(q.numer().into(), q.denom().into()).expect("a BigRational has a nonzero denominator")
    }
}

impl From<&Rational> for BigRational {
    fn from(q: &Rational) -> BigRational {
        BigRational::new_raw(q.numerator().into(), q.denominator().into())
    }
}

impl Ord for Rational {
    fn cmp(&self, other: &Rational) -> Ordering {
        // SAFETY: reads initialised, canonical fractions.
        unsafe { sys::fmpq_cmp(self.as_ptr(), other.as_ptr()) }.cmp(&0)
    }
}

impl PartialOrd for Rational {
    fn partial_cmp(&self, other: &Rational) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_integer() {
            Some(n) => fmt::Display::fmt(n, f),
            None => write!(f, "{}/{}", self.numerator, self.denominator),
        }
    }
}

impl fmt::Debug for Rational {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
