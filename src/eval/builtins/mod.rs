//! The built-in functions, with a file for each group.

mod base_field;
mod cost;
mod counting;
mod division;
mod exceptional;
mod families;
mod group_laws;
mod integers;
mod lists;
mod models;
mod mordell_weil;
mod polynomials;
mod reals;
mod reduction;
mod squares;
mod torsion;
mod traced;
mod weierstrass;

use std::ops::RangeInclusive;

pub(super) use models::plane_curve_over;

use super::call::Call;
use super::{Eval, Value};

#[rustfmt::skip]
const GROUPS: &[&[Builtin]] = &[
    division::BUILTINS,
    cost::BUILTINS,
    counting::BUILTINS,
    exceptional::BUILTINS,
    families::BUILTINS,
    group_laws::BUILTINS,
    integers::BUILTINS,
    lists::BUILTINS,
    mordell_weil::BUILTINS,
    models::BUILTINS,
    polynomials::BUILTINS,
    reals::BUILTINS,
    reduction::BUILTINS,
    squares::BUILTINS,
    torsion::BUILTINS,
    weierstrass::BUILTINS,
];

pub(crate) struct Builtin {
    pub name: &'static str,
    /// A built-in without arguments is a constant, and is written without brackets.
    pub arity: RangeInclusive<usize>,
    /// Whether its result follows from the logged straight-line program alone, so that it can be certified.
    pub traced: bool,
    pub run: fn(&Call) -> Eval<Value>,
}

impl Builtin {
    const fn new(name: &'static str, arity: RangeInclusive<usize>, run: fn(&Call) -> Eval<Value>) -> Builtin {
        Builtin { name, arity, traced: false, run }
    }

    const fn traced(name: &'static str, arity: RangeInclusive<usize>, run: fn(&Call) -> Eval<Value>) -> Builtin {
        Builtin { name, arity, traced: true, run }
    }

    /// Runs it, and records whether the straight-line program shows how the result came about.
    pub(super) fn call(&self, call: &Call) -> Eval<Value> {
        let (session, traceable) = (call.session(), traced::is_traceable(self.name, call.arguments.len()));
        call.evaluator.count_builtin(self.name, &call.arguments)?;
        if traceable
            && session.tracing.get()
            && let Ok(value) = session.scoped(|| (self.run)(call))
            && let Some(value) = traced::trace(self.name, call, &value)
        {
            return Ok(value);
        }
        let constant = || call.arguments.iter().all(|argument| argument.value.is_constant());
        if traceable || !self.traced {
            if session.is_pointwise() && self.name != "length" && !constant() {
                session.hide_tests(&format!("`{}`", self.name));
            }
            session.record().untraced.insert(format!("the built-in `{}`", self.name));
        }
        let value = (self.run)(call)?;
        // A degree, a type or a verdict is no rational function of the arguments: it jumps at special ones.
        let jumps = self.name == "roots" || matches!(value, Value::Number(_) | Value::Text(_) | Value::Truth(_));
        if jumps && !self.traced && !["length", "fold", "subst"].contains(&self.name) && !constant() {
            session.record().generic_branches += 1;
        }
        Ok(value)
    }

    pub fn is_constant(&self) -> bool {
        *self.arity.end() == 0
    }
}

fn all() -> impl Iterator<Item = &'static Builtin> {
    GROUPS.iter().copied().flatten()
}

pub(super) fn find(name: &str) -> Option<usize> {
    all().position(|builtin| builtin.name == name)
}

pub(super) fn get(index: usize) -> &'static Builtin {
    all().nth(index).expect("an index from `find`")
}

pub(super) fn names<'a>() -> impl Iterator<Item = &'a str> {
    all().map(|builtin| builtin.name)
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_builtin_has_its_own_name_and_is_in_the_manual() {
        let manual = include_str!("../../../docs/builtins.md");
        for (index, name) in super::names().enumerate() {
            assert_eq!(super::find(name), Some(index), "{name} is defined twice");
            assert!(
                manual.contains(&format!("`{name}(")) || manual.contains(&format!("`{name}`")),
                "{name} is not documented"
            );
        }
    }
}
