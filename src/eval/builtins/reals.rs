//! Built-ins on real numbers.

use std::cmp::Ordering;

use super::Builtin;
use crate::algebra::Real;
use crate::eval::call::Call;
use crate::eval::real::sign;
use crate::eval::value::Operand;
use crate::eval::{Eval, Value};

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::new("pi", 0..=0, |_| Ok(Value::Real(Real::pi()))),
    Builtin::new("abs", 1..=1, |call| call[0].real_value(call[0].real()?.abs())),
    Builtin::new("exp", 1..=1, |call| call[0].real_value(argument(&call[0])?.exp())),
    Builtin::new("log", 1..=1, log),
    Builtin::new("sqrt", 1..=1, sqrt),
    Builtin::new("within", 3..=3, within),
];

/// In a file over GF(p), `sqrt(2)` would be read as an element of that field, which it is not.
fn argument(operand: &Operand) -> Eval<Real> {
    if !operand.session.ground().is_integers() {
        return Err(
            operand.error(format!("this function is on real numbers, but the field is {}", operand.session.ground()))
        );
    }
    operand.real()
}

fn log(call: &Call) -> Eval<Value> {
    let x = argument(&call[0])?;
    match sign(&x, "the argument of `log`")? {
        Ordering::Greater => call[0].real_value(x.log()),
        _ => Err(call[0].undefined("only a positive number has a real logarithm")),
    }
}

fn sqrt(call: &Call) -> Eval<Value> {
    let x = argument(&call[0])?;
    match sign(&x, "the argument of `sqrt`")? {
        Ordering::Less => Err(call[0].undefined("a negative number has no real square root")),
        _ => call[0].real_value(x.sqrt()),
    }
}

fn within(call: &Call) -> Eval<Value> {
    const SHOWN_DIGITS: u32 = 3;
    let distance = call[0].real()?.minus(&call[1].real()?).abs();
    let holds = sign(&distance.minus(&call[2].real()?), "the distance less the tolerance")?.is_le();
    Ok(call.verdict(holds, || format!("the distance between the two numbers is {}", distance.decimal(SHOWN_DIGITS))))
}
