//! Where a formula has no value: `defined`, `complete` and `exceptions`.

use super::Builtin;
use crate::algebra::Ring;
use crate::eval::call::Call;
use crate::eval::cases::{Carrier, Points};
use crate::eval::curve::PointName;
use crate::eval::value::{Function, Operand};
use crate::eval::{Eval, Evaluator, Stop, Truth, Value};

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::traced("defined", 1..=1, |call| defined(&call[0]).map(Value::Truth)),
    Builtin::traced("complete", 2..=2, complete),
];

/// Whether a value, which has been computed without dividing by zero, is free of points with only zero coordinates.
fn defined(result: &Operand) -> Eval<Truth> {
    let session = &result.session;
    match &result.value {
        Value::Projective(coordinates) if coordinates.iter().rev().all(Ring::is_zero) => {
            Ok(session.failure(result.span, "the result has only zeros as coordinates, which is no point").into())
        }
        Value::Tuple(_) | Value::List(_) => session.all(result.items()?.map(|item| defined(&item))),
        Value::Number(_) => result.scalar().map(|_| Truth::Holds),
        Value::Function(_) | Value::Truth(_) => Err(result.expected("a point or a number")),
        _ => Ok(Truth::Holds),
    }
}

/// A formula on the points of a curve, inside one case.
struct Formula<'a> {
    evaluator: Evaluator<'a>,
    curve: Operand,
    function: Operand,
    points: Points,
}

impl<'a> Formula<'a> {
    fn carried(call: &Call<'a>, carrier: &Carrier, points: Points) -> Eval<Formula<'a>> {
        let (curve, function) = (carrier.operand(&call[0])?, carrier.operand(&call[1])?);
        Ok(Formula { evaluator: carrier.evaluator(call.evaluator), curve, function, points })
    }

    /// Whether it is defined at the points chosen so far and any others.
    fn is_defined(&self, chosen: &[Operand]) -> Eval<Truth> {
        let count = point_count(&self.function)?;
        if let Some(name) = ["P", "Q"][..count.min(2)].get(chosen.len()) {
            let proceed = |point| self.is_defined(&[chosen, &[point]].concat());
            return self.evaluator.for_any_point(&self.curve, &PointName::new(name), self.points, &proceed);
        }
        defined(&self.function.with(self.evaluator.call(&self.function, chosen.to_vec(), self.function.span)?))
    }
}

fn point_count(function: &Operand) -> Eval<usize> {
    let count = match &function.value {
        Value::Function(Function::Written(definition, _)) => definition.parameters.len(),
        Value::Function(Function::Native(count, _)) => *count,
        _ => return Err(function.expected("a function written with `let`")),
    };
    match count {
        1..=3 => Ok(count),
        _ => Err(function.error("expected a function of P, of P and Q, or of P, Q and P - Q")),
    }
}

fn complete(call: &Call) -> Eval<Value> {
    point_count(&call[1])?;
    if call.session().is_pointwise() {
        return Err(Stop::Undecided("`complete` cannot stand inside `for all`".into()));
    }
    let points =
        if matches!(*call[0].curve()?, crate::eval::curve::Curve::Written(_)) { Points::Affine } else { Points::All };
    // An undefined value is what the predicate asks about, so it is false there, and `not` may turn it round.
    match call.session().holds_everywhere(&|carrier| Formula::carried(call, carrier, points)?.is_defined(&[])) {
        Err(Stop::Undefined(failure)) => Ok(Truth::Fails(failure).into()),
        truth => truth.map(Value::Truth),
    }
}
