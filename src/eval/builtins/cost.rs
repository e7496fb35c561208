//! `cost`.

use super::Builtin;
use crate::eval::call::Call;
use crate::eval::{Eval, Tally, Value};

pub(super) const BUILTINS: &[Builtin] = &[Builtin::new("cost", 1..=2, cost)];

fn cost(call: &Call) -> Eval<Value> {
    let costs = call.evaluator.costs(&call[0])?;
    let worst = costs.iter().fold(Tally::default(), Tally::covering);
    let bound = if costs.len() > 1 { format!("at most {worst}, over {} ways", costs.len()) } else { worst.to_string() };
    call.session().note(format!("`{}` costs {bound}", call.evaluator.module.sources.excerpt(call[0].span)));
    let Some(kind) = call.arguments.get(1) else { return Ok(Value::Text(worst.to_string().into())) };
    let count: fn(&Tally) -> u64 = match &*kind.text()? {
        "M" => |tally| tally.multiplications,
        "S" => |tally| tally.squarings,
        "I" => |tally| tally.inversions,
        "const" => |tally| tally.by_parameter.values().chain(tally.by_integer.values()).sum(),
        "add" => |tally| tally.additions,
        _ => return Err(kind.error(r#"the kinds of operation are "M", "S", "I", "const" and "add""#)),
    };
    let most = costs.iter().map(count).max().unwrap_or(0);
    Ok(Value::counted(call.session(), crate::algebra::Integer::from(most)))
}
