//! Numbers that the user wrote or that were counted, as opposed to elements of the field.
//!
//! In GF(7) the literal 8 is the field element 1 in a formula, and the integer 8 in an exponent. So a [`Number`] has
//! both values, either of which may be missing: `1/7` has no image, and `3^(2^200)` is too large to have an exact value.

use std::rc::Rc;

use super::{Eval, Purpose, Scalar, Session, Stop};
use crate::algebra::{Field, Integer, Rational, Ring};
use crate::syntax::Span;
use crate::syntax::ast::Operator;

/// The length of the largest number over Q: about 20 million digits.
pub(crate) const MAX_BITS: u64 = 1 << 26;
/// Over GF(p) a number this long can only be meant as a field element.
const MAX_BITS_MODULAR: u64 = 1 << 22;

#[derive(Clone)]
pub(crate) struct Number {
    exact: Option<Rational>,
    image: Option<Scalar>,
    /// Whether it comes from a degree, an order, a count or a range, and so is compared in Z whatever the field.
    pub counted: bool,
}

pub(crate) fn too_large() -> Stop {
    Stop::Undecided(format!("a number has more than {MAX_BITS} bits, which is the limit"))
}

impl Number {
    pub fn literal(session: &Rc<Session>, value: &Rational) -> Number {
        Number { exact: Some(value.clone()), image: Scalar::rational(session, value), counted: false }
    }

    pub fn counted(session: &Rc<Session>, value: &Rational) -> Number {
        Number { counted: true, ..Number::literal(session, value) }
    }

    pub fn as_counted(&self) -> Number {
        Number { counted: true, ..self.clone() }
    }

    pub fn exact(&self) -> Eval<&Rational> {
        self.exact.as_ref().ok_or_else(|| {
            Stop::Undecided(format!("an integer has more than {MAX_BITS_MODULAR} bits, the limit over GF(p)"))
        })
    }

    /// `None` when it was divided by a multiple of the characteristic.
    pub fn image(&self) -> Option<&Scalar> {
        self.image.as_ref()
    }

    /// The same number in another session.
    pub fn with_image(&self, image: Option<Scalar>) -> Number {
        Number { image, ..self.clone() }
    }

    pub fn negated(&self) -> Number {
        Number {
            exact: self.exact.as_ref().map(Ring::negated),
            image: self.image.as_ref().map(Ring::negated),
            counted: self.counted,
        }
    }

    /// Whether a result of this length is kept exactly. Over Q, where the image is as long, one that is not stops the run.
    fn fits(session: &Session, bits: u64) -> Eval<bool> {
        match session.ground().is_integers() {
            true if bits > MAX_BITS => Err(too_large()),
            true => Ok(true),
            false => Ok(bits <= MAX_BITS_MODULAR),
        }
    }

    pub fn apply(&self, session: &Session, operator: Operator, other: &Number, span: Span) -> Eval<Number> {
        let exact = match (&self.exact, &other.exact) {
            (_, Some(divisor)) if operator == Operator::Divide && divisor.is_zero() => {
                // The logged test is what a certificate shows of this failure.
                other.image().inspect(|image| session.log(image, true, Purpose::Divisor(span)));
                return Err(session.undefined(span, "this divisor is zero"));
            }
            (Some(a), Some(b)) if Number::fits(session, a.bits() + b.bits())? => operate(operator, a, b, Field::over),
            _ => None,
        };
        let image = self.image().zip(other.image()).and_then(|(a, b)| operate(operator, a, b, Scalar::over_constant));
        Ok(Number { exact, image, counted: self.counted || other.counted })
    }

    pub fn power(&self, session: &Rc<Session>, exponent: &Integer, span: Span) -> Eval<Number> {
        let exact = match &self.exact {
            Some(base) if Number::fits(session, power_bits(base, exponent))? => Some(base.pow_by_squaring(exponent)),
            _ => None,
        };
        let power =
            Number { exact, image: self.image().map(|base| base.pow_by_squaring(exponent)), counted: self.counted };
        if exponent.is_negative() {
            Number::literal(session, &1.into()).apply(session, Operator::Divide, &power, span)
        } else {
            Ok(power)
        }
    }
}

/// About the length of `base^exponent`.
pub(super) fn power_bits(base: &Rational, exponent: &Integer) -> u64 {
    if base.bits() <= 1 { 1 } else { exponent.abs().to_u64().unwrap_or(u64::MAX).saturating_mul(base.bits()) }
}

pub(super) fn operate<R: Ring>(operator: Operator, a: &R, b: &R, divide: impl Fn(&R, &R) -> Option<R>) -> Option<R> {
    match operator {
        Operator::Add => Some(a.plus(b)),
        Operator::Subtract => Some(a.minus(b)),
        Operator::Multiply => Some(a.times(b)),
        Operator::Divide => divide(a, b),
    }
}
