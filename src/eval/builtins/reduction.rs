//! Built-ins on the reduction of a curve over Q: the minimal model, the conductor and Tate's algorithm.

use super::Builtin;
use super::integers::is_prime;
use crate::algebra::{Effort, Rational};
use crate::arithmetic::minimal::{IntegralModel, Unfactored};
use crate::arithmetic::reduction::{BadPrimes, LocalData, Singularity};
use crate::curves::weierstrass::Weierstrass;
use crate::eval::call::Call;
use crate::eval::value::Operand;
use crate::eval::{Eval, Scalar, Stop, Value};

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::new("minimal", 1..=1, |call| {
        let model = IntegralModel::minimal(&curve_over_q(&call[0])?, Effort::Bounded)?;
        Ok(model.curve.map(|a| Scalar::constant(call.session(), a)).into())
    }),
    Builtin::new("conductor", 1..=1, |call| {
        call.session().use_theorem("Ogg's formula for the exponent of the conductor");
        Ok(Value::counted(call.session(), bad_primes(&call[0])?.conductor()?))
    }),
    Builtin::new("bad_primes", 1..=1, |call| {
        let bad = bad_primes(&call[0])?;
        Ok(Value::list(bad.all()?.iter().map(|data| Value::counted(call.session(), data.prime.clone()))))
    }),
    Builtin::new("reduction", 2..=2, |call| Ok(Value::Text(local_data(call)?.reduction.to_string().into()))),
    Builtin::new("tamagawa", 1..=2, |call| match call.arguments.len() {
        1 => Ok(Value::counted(call.session(), bad_primes(&call[0])?.tamagawa()?)),
        _ => Ok(Value::counted(call.session(), local_data(call)?.tamagawa)),
    }),
];

impl From<Unfactored> for Stop {
    fn from(unfactored: Unfactored) -> Stop {
        Stop::Undecided(unfactored.to_string())
    }
}

/// A smooth curve with rational coefficients, in a file over Q.
pub(super) fn curve_over_q(operand: &Operand) -> Eval<Weierstrass<Rational>> {
    let ground = operand.session.ground();
    if !ground.is_integers() {
        return Err(operand.error(format!("expected a curve over Q, but the field is {ground}")));
    }
    let curve = operand.numeric_curve()?;
    Singularity::of(&curve).map_or(Ok(curve), |singularity| Err(operand.undefined(singularity.to_string())))
}

fn bad_primes(curve: &Operand) -> Eval<BadPrimes> {
    Ok(BadPrimes::new(&IntegralModel::reduced(&curve_over_q(curve)?), Effort::Bounded))
}

/// From a curve and a prime.
pub(super) fn local_data(call: &Call) -> Eval<LocalData> {
    let (curve, prime) = (curve_over_q(&call[0])?, call[1].integer()?);
    if !is_prime(&prime)? {
        return Err(call[1].error("expected a prime number"));
    }
    Ok(LocalData::new(&IntegralModel::reduced(&curve).curve, &prime))
}
