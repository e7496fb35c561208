//! Real numbers as values. An operation first proves that it is defined, and a comparison is decided only by a ball
//! that excludes 0. A result that is known exactly, such as the height of a torsion point, is an ordinary number.

use std::cmp::Ordering;

use super::value::Operand;
use super::{Eval, Stop, Value};
use crate::algebra::{Decimal, Integer, Rational, Real};
use crate::syntax::ast::Operator;

/// How many significant digits are shown unless the user asks for others.
pub(crate) const DEFAULT_DIGITS: u32 = 30;
const MAX_DEPTH: usize = 5000;

impl Value {
    pub fn is_real(&self) -> bool {
        matches!(self, Value::Real(_))
    }
}

impl Operand {
    /// A real number, which may be a fraction.
    pub fn real(&self) -> Eval<Real> {
        match &self.value {
            Value::Real(real) => Ok(real.clone()),
            _ => self.rational().map(Real::Exact),
        }
    }

    /// A result that was computed from this operand.
    pub fn real_value(&self, real: Real) -> Eval<Value> {
        match real {
            Real::Exact(exact) => Ok(Value::counted(&self.session, exact)),
            _ if real.depth() > MAX_DEPTH => Err(Stop::Undecided(format!(
                "a real number is more than {MAX_DEPTH} operations deep, which is the limit"
            ))),
            _ => Ok(Value::Real(real)),
        }
    }

    /// The proved sign. `role` says what the number is, in case there is none.
    pub fn real_sign(&self, role: &str) -> Eval<Ordering> {
        sign(&self.real()?, role)
    }

    fn reciprocal(&self, role: &str) -> Eval<Real> {
        match self.real_sign(role)? {
            Ordering::Equal => Err(self.undefined("this divisor is zero")),
            _ => Ok(self.real()?.inverse()),
        }
    }
}

pub(super) fn sign(real: &Real, role: &str) -> Eval<Ordering> {
    real.sign().map_err(|known| Stop::Undecided(format!("{role} is {known}")))
}

pub(super) fn arithmetic(left: &Operand, operator: Operator, right: &Operand) -> Eval<Value> {
    let (a, b) = (left.real()?, right.real()?);
    left.real_value(match operator {
        Operator::Add => a.plus(&b),
        Operator::Subtract => a.minus(&b),
        Operator::Multiply => a.times(&b),
        Operator::Divide => a.times(&right.reciprocal("a divisor")?),
    })
}

pub(super) fn power(base: &Operand, exponent: &Integer) -> Eval<Value> {
    let size = exponent.abs().to_u64();
    let size = size.ok_or_else(|| Stop::Undecided("the exponent of a real number has more than 64 bits".into()))?;
    let factor = if exponent.is_negative() { base.reciprocal("the base of a negative power")? } else { base.real()? };
    base.real_value(if size == 0 { Real::Exact(Rational::from(1)) } else { factor.pow(size) })
}

/// It is `Equal` only for two fractions.
pub(super) fn compare(left: &Operand, right: &Operand) -> Eval<Ordering> {
    left.real()?.minus(&right.real()?).sign().map_err(|known| match known {
        Decimal::Below { exponent } => Stop::Undecided(format!(
            "the two sides differ by less than 10^{exponent}, and equality of real numbers is never proved \
             numerically; `within(a, b, 10^-30)` claims that they are close"
        )),
        _ => Stop::Undecided(format!("the difference of the two sides is {known}")),
    })
}

/// The correctly rounded digits.
pub(super) fn printed(real: &Real, digits: u32) -> Eval<String> {
    let decimal = real.decimal(digits);
    decimal.digits().ok_or_else(|| Stop::Undecided(format!("no digit can be printed: the value is {decimal}")))
}
