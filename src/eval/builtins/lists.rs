//! Lists, and random input for `test`.

use super::Builtin;
use crate::algebra::Integer;
use crate::eval::call::Call;
use crate::eval::{Eval, Value, show, show_element};

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::new("length", 1..=1, |call| Ok(Value::counted(call.session(), call[0].items()?.count()))),
    Builtin::traced("map", 2..=2, |call| {
        Ok(Value::List(call[1].items()?.map(|item| Ok(call.apply(&call[0], &[&item])?.value)).collect::<Eval<_>>()?))
    }),
    Builtin::traced("fold", 3..=3, |call| {
        Ok(call[2].items()?.try_fold(call[1].clone(), |state, item| call.apply(&call[0], &[&state, &item]))?.value)
    }),
    Builtin::new("random", 1..=1, random),
    Builtin::new("tally", 1..=1, tally),
];

fn random(call: &Call) -> Eval<Value> {
    let below = |count: Integer| match count > 0 {
        true => Ok(Integer::random_below(&count, &mut *call.session().draws())),
        false => Err(call[0].error("there is nothing to draw from")),
    };
    if let Value::Range(range) = &call[0].value {
        return Ok(Value::counted(call.session(), below(&range.last - &range.first + 1)? + &range.first));
    }
    let entries = call[0].value.entries().ok_or_else(|| call[0].expected("a list or a range"))?;
    Ok(entries[below(entries.len().into())?.residue(u64::MAX) as usize].clone())
}

/// Counts a value for the report of a `test`, so that the reader sees what the draws covered.
fn tally(call: &Call) -> Eval<Value> {
    let names = call.session().case().names();
    let text = show(&call[0].value, &|scalar| show_element(scalar.exact(), &names));
    call.session().record().tallied.push(text);
    Ok(call[0].value.clone())
}
