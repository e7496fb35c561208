//! `group_law` and `birational`: lists of identities at generic points, reported one by one.

use super::Builtin;
use crate::eval::call::Call;
use crate::eval::curve::PointName;
use crate::eval::value::Operand;
use crate::eval::{Eval, Truth, Value};
use crate::syntax::ast::Comparison;

pub(super) const BUILTINS: &[Builtin] =
    &[Builtin::traced("group_law", 4..=4, group_law), Builtin::traced("birational", 4..=4, birational)];

/// An identity in generic points of one curve.
struct Law<'a> {
    name: &'static str,
    curve: &'a Operand,
    points: usize,
    statement: &'a dyn Fn(&[Operand]) -> Eval<Truth>,
}

fn equal(call: &Call, left: &Operand, right: &Operand) -> Eval<Truth> {
    call.evaluator.compare(left, Comparison::Equal, right, call.span)
}

fn on(call: &Call, point: &Operand, curve: &Operand) -> Eval<Truth> {
    call.evaluator.on_curve(point, &*curve.curve()?, call.span)
}

fn group_law(call: &Call) -> Eval<Value> {
    let (curve, zero, session) = (&call[0], &call[3], call.session());
    let add = |p: &Operand, q: &Operand| call.apply(&call[1], &[p, q]);
    let closure = |p: &[Operand]| on(call, &add(&p[0], &p[1])?, curve);
    let neutral = |p: &[Operand]| {
        session.all([
            on(call, zero, curve),
            equal(call, &add(&p[0], zero)?, &p[0]),
            equal(call, &add(zero, &p[0])?, &p[0]),
        ])
    };
    let inverse = |p: &[Operand]| {
        let negative = call.apply(&call[2], &[&p[0]])?;
        session.all([on(call, &negative, curve), equal(call, &add(&p[0], &negative)?, zero)])
    };
    let commutativity = |p: &[Operand]| equal(call, &add(&p[0], &p[1])?, &add(&p[1], &p[0])?);
    let associativity =
        |p: &[Operand]| equal(call, &add(&add(&p[0], &p[1])?, &p[2])?, &add(&p[0], &add(&p[1], &p[2])?)?);
    session.note("the group axioms are checked for generic points; a formula may still be undefined at special ones");
    check_all(
        call,
        &[
            Law { name: "closure", curve, points: 2, statement: &closure },
            Law { name: "neutral element", curve, points: 1, statement: &neutral },
            Law { name: "inverse", curve, points: 1, statement: &inverse },
            Law { name: "commutativity", curve, points: 2, statement: &commutativity },
            Law { name: "associativity", curve, points: 3, statement: &associativity },
        ],
    )
}

fn birational(call: &Call) -> Eval<Value> {
    let (c, d, f, g) = (&call[0], &call[1], &call[2], &call[3]);
    let lands = |map, p: &Operand, target| on(call, &call.apply(map, &[p])?, target);
    let returns = |there, back, p: &Operand| equal(call, &call.apply(back, &[&call.apply(there, &[p])?])?, p);
    check_all(
        call,
        &[
            Law {
                name: "the first map lands on the second curve",
                curve: c,
                points: 1,
                statement: &|p| lands(f, &p[0], d),
            },
            Law {
                name: "the second map lands on the first curve",
                curve: d,
                points: 1,
                statement: &|p| lands(g, &p[0], c),
            },
            Law { name: "the second map undoes the first", curve: c, points: 1, statement: &|p| returns(f, g, &p[0]) },
            Law { name: "the first map undoes the second", curve: d, points: 1, statement: &|p| returns(g, f, &p[0]) },
        ],
    )
}

/// Checks every law, so that the report can say which hold. The first that fails gives the witness.
fn check_all(call: &Call, laws: &[Law]) -> Eval<Value> {
    call.session().hide_tests("a check at generic points");
    call.session().check_limits()?;
    let names = ["P", "Q", "R"].map(PointName::new);
    // The cases of one law have nothing to do with those of another.
    let laws = if call.session().is_case() { &laws[call.session().pick(laws.len())..][..1] } else { laws };
    let check =
        |law: &Law| (law.name, call.evaluator.for_generic_points(law.curve, &names[..law.points], law.statement));
    call.session().checklist(laws.iter().map(check)).map(Value::Truth)
}
