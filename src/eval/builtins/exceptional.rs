//! Where a formula has no value: `defined`, `complete` and `exceptions`.

use super::Builtin;
use crate::eval::call::Call;
use crate::eval::cases::Presence;
use crate::eval::formula::{Formula, defined};
use crate::eval::{Eval, Stop, Truth, Value};

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::traced("defined", 1..=1, |call| defined(&call[0]).map(Value::Truth)),
    Builtin::traced("complete", 2..=2, complete),
    Builtin::new("exceptions", 2..=2, exceptions),
];

fn complete(call: &Call) -> Eval<Value> {
    let formula = Formula::new(&call[0], &call[1])?;
    if call.evaluator.explains(&formula) {
        return Ok(Truth::Holds.into());
    }
    if call.session().is_pointwise() {
        return Err(Stop::Undecided("`complete` cannot stand inside `for all`".into()));
    }
    // An undefined value is what the predicate asks about, so it is false there, and `not` may turn it round.
    match call.session().holds_everywhere(&|carrier| formula.is_defined_in(carrier, call.evaluator)) {
        Err(Stop::Undefined(failure)) => Ok(Truth::Fails(failure).into()),
        truth => truth.map(Value::Truth),
    }
}

fn exceptions(call: &Call) -> Eval<Value> {
    let formula = Formula::new(&call[0], &call[1])?;
    if call.session().is_case() {
        return Err(Stop::Undecided("`exceptions` cannot stand in a statement that is split into cases".into()));
    }
    let found = formula.exceptions(call.evaluator)?;
    call.session().record().exceptions.push(found.clone());
    if let Some(open) = found.list.iter().find(|exception| exception.presence == Presence::Unsettled) {
        let reason = "but no such input over the base field was found, and none was ruled out";
        return Err(Stop::Undecided(format!("the formula fails where {}, {reason}", open.description)));
    }
    if !found.list.is_empty() && call.session().has_points() && !call.session().trail.borrow().has_parameters {
        let reason = "inside a `for`, it is not known which exceptions lie over the base field";
        return Err(Stop::Undecided(reason.into()));
    }
    let occurring = found.list.iter().filter(|exception| exception.presence == Presence::Occurs);
    Ok(Value::Set(occurring.map(|exception| Value::Text(exception.description.as_str().into())).collect()))
}
