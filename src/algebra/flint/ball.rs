//! Real balls (`arb`): a midpoint and a radius. The result of an operation contains every value that the operation
//! takes on the operands, so a sign or a digit read from a ball is proved.
//!
//! An operation outside its domain, such as a division by a ball that contains zero, gives the whole real line.

use std::cmp::Ordering;
use std::fmt;
use std::mem::MaybeUninit;

use flint3_sys as sys;

use crate::algebra::{Integer, Rational, Ring, ring_operators};

/// A ball whose endpoints have a binary exponent beyond this is not turned into fractions.
const EXPONENT_MAX: i64 = 1 << 20;

/// A real ball. Results are rounded to the larger precision of their operands.
pub(crate) struct Ball {
    raw: sys::arb_struct,
    precision: i64,
}

// SAFETY: a ball owns its limbs, and FLINT lets any thread free them.
unsafe impl Send for Ball {}
// SAFETY: nothing is changed through a shared reference.
unsafe impl Sync for Ball {}

/// Defines methods whose FLINT function writes a ball computed from balls, at a precision.
macro_rules! operations {
    ($($(#[$doc:meta])* $name:ident($($arg:ident),*) = $function:ident;)*) => {$(
        $(#[$doc])*
        pub fn $name(&self, $($arg: &Ball),*) -> Ball {
            let precision = self.precision$(.max($arg.precision))*;
            // SAFETY: all operands are initialised, and Arb accepts every ball.
            Ball::written(precision, |out| unsafe { sys::$function(out, &self.raw, $(&$arg.raw,)* precision) })
        }
    )*};
}

impl Ball {
    /// The ball that `write` stores in a fresh `arb`, which starts as zero.
    fn written(precision: i64, write: impl FnOnce(*mut sys::arb_struct)) -> Ball {
        assert!(precision >= 2, "a precision below two bits");
        // SAFETY: `arb_init` sets every field that Arb reads, and the rest are zeroed.
        let raw = unsafe {
            let mut raw = MaybeUninit::zeroed();
            sys::arb_init(raw.as_mut_ptr());
            raw.assume_init()
        };
        let mut result = Ball { raw, precision };
        write(&mut result.raw);
        result
    }

    pub fn from_integer(n: &Integer, precision: u32) -> Ball {
        // SAFETY: the operands are initialised.
        Ball::written(precision.into(), |out| unsafe { sys::arb_set_round_fmpz(out, n.as_ptr(), precision.into()) })
    }

    pub fn from_rational(q: &Rational, precision: u32) -> Ball {
        // SAFETY: the operands are initialised.
        Ball::written(precision.into(), |out| unsafe { sys::arb_set_fmpq(out, q.as_ptr(), precision.into()) })
    }

    /// Exactly the given floating-point number.
    pub fn from_f64(x: f64, precision: u32) -> Ball {
        // SAFETY: the target is initialised; Arb accepts infinities and NaN.
        Ball::written(precision.into(), |out| unsafe { sys::arb_set_d(out, x) })
    }

    pub fn pi(precision: u32) -> Ball {
        // SAFETY: the target is initialised.
        Ball::written(precision.into(), |out| unsafe { sys::arb_const_pi(out, precision.into()) })
    }

    pub fn precision(&self) -> u32 {
        self.precision as u32
    }

    operations! {
        over(divisor) = arb_div;
        sqrt() = arb_sqrt;
        log() = arb_log;
        exp() = arb_exp;
        /// The arithmetic-geometric mean.
        agm(other) = arb_agm;
        /// The argument of the complex number `real + i*self`.
        atan2(real) = arb_atan2;
    }

    /// The cube root of a positive number.
    pub fn cbrt(&self) -> Ball {
        // SAFETY: the operands are initialised.
        Ball::written(self.precision, |out| unsafe { sys::arb_root_ui(out, &self.raw, 3, self.precision) })
    }

    pub fn abs(&self) -> Ball {
        // SAFETY: the operands are initialised.
        Ball::written(self.precision, |out| unsafe { sys::arb_abs(out, &self.raw) })
    }

    pub fn over_int(&self, divisor: i64) -> Ball {
        // SAFETY: the operands are initialised; a zero divisor gives the whole line.
        Ball::written(self.precision, |out| unsafe { sys::arb_div_si(out, &self.raw, divisor, self.precision) })
    }

    /// `self * 2^exponent`.
    pub fn shifted(&self, exponent: i64) -> Ball {
        // SAFETY: the operands are initialised.
        Ball::written(self.precision, |out| unsafe { sys::arb_mul_2exp_si(out, &self.raw, exponent) })
    }

    /// The sine and the cosine.
    pub fn sin_cos(&self) -> (Ball, Ball) {
        let mut cosine = self.int(0);
        // SAFETY: the operands are initialised and distinct.
        let sine = Ball::written(self.precision, |out| unsafe {
            sys::arb_sin_cos(out, &mut cosine.raw, &self.raw, self.precision);
        });
        (sine, cosine)
    }

    /// The same midpoint, with the radius enlarged by the largest absolute value in `error`.
    pub fn widened(mut self, error: &Ball) -> Ball {
        // SAFETY: the operands are initialised and distinct.
        unsafe { sys::arb_add_error(&mut self.raw, &error.raw) };
        self
    }

    /// The sign that every number in the ball has.
    pub fn sign(&self) -> Option<Ordering> {
        // SAFETY: reads an initialised ball.
        let (positive, negative) = unsafe { (sys::arb_is_positive(&self.raw), sys::arb_is_negative(&self.raw)) };
        match (positive != 0, negative != 0) {
            (true, _) => Some(Ordering::Greater),
            (_, true) => Some(Ordering::Less),
            _ => self.is_zero().then_some(Ordering::Equal),
        }
    }

    pub fn is_positive(&self) -> bool {
        self.sign() == Some(Ordering::Greater)
    }

    /// The midpoint alone. It may guide a search, and proves nothing.
    pub fn midpoint(&self) -> Ball {
        // SAFETY: the operands are initialised.
        Ball::written(self.precision, |out| unsafe { sys::arb_get_mid_arb(out, &self.raw) })
    }

    /// The midpoint, roughly. It may guide a search, and proves nothing.
    pub fn estimate(&self) -> f64 {
        // SAFETY: reads an initialised midpoint.
        unsafe { sys::arf_get_d(&self.raw.mid, sys::arf_rnd_t_ARF_RND_NEAR) }
    }

    /// Fractions below and above the ball; `None` when it is infinite or astronomically large.
    pub fn endpoints(&self) -> Option<[Rational; 2]> {
        if !(self.int(1).shifted(EXPONENT_MAX) - self.abs()).is_positive() {
            return None;
        }
        // Widening by a trifle keeps a far smaller number from becoming a fraction of unbounded length.
        let padded = self.clone().widened(&self.int(1).shifted(-EXPONENT_MAX));
        Some([sys::arb_get_lbound_arf, sys::arb_get_ubound_arf].map(|bound| {
            let (mut end, mut fraction) = (self.int(0), Rational::from(0));
            // SAFETY: the operands are initialised, and the bound is finite with an exponent of moderate size.
            unsafe {
                bound(&mut end.raw.mid, &padded.raw, self.precision);
                sys::arf_get_fmpq(fraction.as_mut_ptr(), &end.raw.mid);
            }
            fraction
        }))
    }

    /// The value at `self` of the polynomial with these ascending coefficients, by baby steps and giant steps.
    pub fn polynomial(&self, coefficients: &[i32]) -> Ball {
        let width = coefficients.len().isqrt().max(1);
        let mut powers = vec![self.int(1)];
        for i in 0..width {
            powers.push(&powers[i] * self);
        }
        let adjacent = Ball::side_by_side(&powers);
        let mut wide = Vec::with_capacity(width);
        coefficients.chunks(width).rev().fold(self.int(0), |sum, block| {
            wide.clear();
            wide.extend(block.iter().map(|&coefficient| i64::from(coefficient)));
            let (carried, length) = (sum * &powers[width], wide.len() as i64);
            // SAFETY: both vectors hold at least `length` entries, and `powers` outlives the call.
            Ball::written(self.precision, |out| unsafe {
                sys::arb_dot_si(out, &carried.raw, 0, adjacent.as_ptr(), 1, wide.as_ptr(), 1, length, self.precision);
            })
        })
    }

    /// The sum of the products of corresponding entries, as far as the shorter list goes.
    pub fn dot(left: &[Ball], right: &[Ball], precision: u32) -> Ball {
        let length = left.len().min(right.len());
        let (left, right) = (Ball::side_by_side(&left[..length]), Ball::side_by_side(&right[..length]));
        let (precision, start) = (i64::from(precision), std::ptr::null());
        // SAFETY: both vectors hold `length` entries, and the balls that they borrow from outlive the call.
        Ball::written(precision, |out| unsafe {
            sys::arb_dot(out, start, 0, left.as_ptr(), 1, right.as_ptr(), 1, length as i64, precision);
        })
    }

    /// A vector as Arb wants it. The copies only borrow the limbs of `balls`, and are never cleared.
    fn side_by_side(balls: &[Ball]) -> Vec<sys::arb_struct> {
        // SAFETY: each source is a valid, initialised struct.
        balls.iter().map(|ball| unsafe { std::ptr::read(&ball.raw) }).collect()
    }

    /// The first `length` Taylor coefficients of 1/Gamma(1 + t).
    pub fn reciprocal_gamma_series(length: usize, precision: u32) -> Vec<Ball> {
        let (mut argument, mut series) = (MaybeUninit::uninit(), MaybeUninit::uninit());
        let (argument, series, precision) = (argument.as_mut_ptr(), series.as_mut_ptr(), i64::from(precision));
        // SAFETY: both polynomials are initialised before use and cleared after; any index may be read.
        unsafe {
            sys::arb_poly_init(argument);
            sys::arb_poly_init(series);
            sys::arb_poly_set_coeff_si(argument, 0, 1);
            sys::arb_poly_set_coeff_si(argument, 1, 1);
            sys::arb_poly_rgamma_series(series, argument, length as i64, precision);
            let coefficient = |i| Ball::written(precision, |out| sys::arb_poly_get_coeff_arb(out, series, i));
            let coefficients = (0..length as i64).map(coefficient).collect();
            sys::arb_poly_clear(argument);
            sys::arb_poly_clear(series);
            coefficients
        }
    }

    operations! {
        sum(other) = arb_add;
        difference(other) = arb_sub;
        product(other) = arb_mul;
    }
}

/// `is_zero` and `equals` are true only of exact balls: they never take a small number for zero.
impl Ring for Ball {
    fn integer(&self, n: &Integer) -> Ball {
        Ball::from_integer(n, self.precision())
    }

    fn characteristic(&self) -> Integer {
        Integer::zero()
    }

    fn is_zero(&self) -> bool {
        // SAFETY: reads an initialised ball.
        unsafe { sys::arb_is_zero(&self.raw) != 0 }
    }

    fn plus(&self, other: &Ball) -> Ball {
        self.sum(other)
    }

    fn minus(&self, other: &Ball) -> Ball {
        self.difference(other)
    }

    fn times(&self, other: &Ball) -> Ball {
        self.product(other)
    }

    fn negated(&self) -> Ball {
        // SAFETY: the operands are initialised.
        Ball::written(self.precision, |out| unsafe { sys::arb_neg(out, &self.raw) })
    }
}

ring_operators!(Ball);

impl Clone for Ball {
    fn clone(&self) -> Ball {
        // SAFETY: the operands are initialised.
        Ball::written(self.precision, |out| unsafe { sys::arb_set(out, &self.raw) })
    }
}

impl Drop for Ball {
    fn drop(&mut self) {
        // SAFETY: the ball is initialised and is not used again.
        unsafe { sys::arb_clear(&mut self.raw) }
    }
}

impl fmt::Debug for Ball {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // SAFETY: reads an initialised radius.
        write!(f, "{:e} +- {:e}", self.estimate(), unsafe { sys::mag_get_d(&self.raw.rad) })
    }
}
