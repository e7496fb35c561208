//! Built-ins on the rational points of a curve over Q: heights, L-values, ranks and congruent numbers.

use std::fmt::Display;

use super::Builtin;
use super::reduction::curve_over_q;
use crate::algebra::{Effort, Integer, Rational, Ring};
use crate::arithmetic::congruent::{Congruence, Triangle};
use crate::arithmetic::height::{Dependence, naive_height};
use crate::arithmetic::lseries::ORDER_MAX;
use crate::arithmetic::mordell_weil::MordellWeil;
use crate::arithmetic::rank::{self, Form, Goal, Method, Place, Rank};
use crate::curves::weierstrass::Point;
use crate::eval::call::Call;
use crate::eval::value::Operand;
use crate::eval::{Eval, Stop, Value};

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::new("lift", 2..=2, lift),
    Builtin::new("naive_height", 2..=2, |call| {
        curve_over_q(&call[0])?;
        call[1].real_value(naive_height(&point(call, &call[1])?))
    }),
    Builtin::new("height", 2..=2, |call| call[1].real_value(group(call)?.height(&point(call, &call[1])?))),
    Builtin::new("pairing", 3..=3, |call| {
        call[1].real_value(group(call)?.pairing(&point(call, &call[1])?, &point(call, &call[2])?))
    }),
    Builtin::new("regulator", 2..=2, |call| {
        call[1].real_value(group(call)?.regulator(&points(call)?).map_err(undecided)?)
    }),
    Builtin::new("independent", 2..=2, independent),
    Builtin::new("an", 2..=2, coefficient),
    Builtin::new("root_number", 1..=1, root_number),
    Builtin::new("lvalue", 1..=2, lvalue),
    Builtin::new("rank", 1..=2, exact_rank),
    Builtin::new("rank_bounds", 1..=2, |call| {
        let rank = bounds(call)?;
        Ok(Value::list([rank.lower(), rank.upper().value].map(|bound| number(call, bound))))
    }),
    Builtin::new("rank_bound_by", 2..=2, bound_by),
    Builtin::new("independent_points", 1..=1, |call| {
        let found = rank::find(&group(call)?, &[], Goal::POINTS).points;
        Ok(Value::list(found.iter().map(|point| point_value(call, point))))
    }),
    Builtin::new("locally_soluble", 2..=2, locally_soluble),
    Builtin::new("congruent", 1..=1, congruent),
    Builtin::new("triangle", 1..=1, triangle),
];

/// The most points in one list.
const MAX_POINTS: usize = 200;

fn undecided(reason: impl Display) -> Stop {
    Stop::Undecided(reason.to_string())
}

fn number(call: &Call, value: impl Into<Rational>) -> Value {
    Value::counted(call.session(), value)
}

fn trust(call: &Call, theorems: &[&str]) {
    theorems.iter().for_each(|&name| call.session().use_theorem(name));
}

/// Of the first argument.
fn group(call: &Call) -> Eval<MordellWeil> {
    Ok(MordellWeil::new(&curve_over_q(&call[0])?, Effort::Bounded))
}

/// A rational point of the first argument.
fn point(call: &Call, operand: &Operand) -> Eval<Point<Rational>> {
    let Point::Affine { x, y } = operand.point_on(&call[0].weierstrass()?)? else { return Ok(Point::Infinity) };
    Ok(Point::Affine { x: operand.with(x.into()).rational()?, y: operand.with(y.into()).rational()? })
}

/// The list in the second argument, if there is one.
fn points(call: &Call) -> Eval<Vec<Point<Rational>>> {
    let Some(list) = call.arguments.get(1) else { return Ok(Vec::new()) };
    match &list.value {
        Value::List(items) if items.len() > MAX_POINTS => {
            Err(undecided(format!("a list has more than {MAX_POINTS} points, which is the limit")))
        }
        Value::List(_) => list.items()?.map(|item| point(call, &item)).collect(),
        _ => Err(list.expected("a list of points, such as `[P, Q]`")),
    }
}

fn point_value(call: &Call, point: &Point<Rational>) -> Value {
    match point {
        Point::Infinity => Value::point(call.session(), Point::Infinity),
        Point::Affine { x, y } => Value::Tuple([x, y].map(|coordinate| number(call, coordinate.clone())).into()),
    }
}

fn lift(call: &Call) -> Eval<Value> {
    let point = rank::lift(&curve_over_q(&call[0])?, call[1].rational()?);
    Ok(point_value(call, &point.ok_or_else(|| call[1].undefined("no rational point of the curve has this x"))?))
}

fn independent(call: &Call) -> Eval<Value> {
    match group(call)?.independence(&points(call)?) {
        Err(unknown @ Dependence::Unknown) => Err(undecided(unknown)),
        found => {
            Ok(call.verdict(found.is_ok(), || found.err().map(|relation| relation.to_string()).unwrap_or_default()))
        }
    }
}

fn coefficient(call: &Call) -> Eval<Value> {
    let (group, n) = (group(call)?, call[1].integer()?);
    if n.sign() <= 0 {
        return Err(call[1].error("the index of a coefficient is a positive integer"));
    }
    let n = n.to_u64().and_then(|n| u32::try_from(n).ok());
    let n = n.ok_or_else(|| undecided("the index of `an` is below 2^32; at a larger prime, use `count`"))?;
    Ok(number(call, group.coefficient(n).map_err(undecided)?))
}

fn root_number(call: &Call) -> Eval<Value> {
    let sign = group(call)?.root_number().map_err(undecided)?;
    trust(call, &[rank::ROOT_NUMBERS]);
    Ok(number(call, sign))
}

fn lvalue(call: &Call) -> Eval<Value> {
    let (group, order) = (group(call)?, call.arguments.get(1).map_or(Ok(Integer::zero()), Operand::integer)?);
    if order.is_negative() {
        return Err(call[1].error("the order of a derivative is not negative"));
    }
    let order = order.to_u64().map(|order| order as usize).filter(|&order| order <= ORDER_MAX);
    let order = order.ok_or_else(|| undecided(format!("the order of a derivative is at most {ORDER_MAX}")))?;
    let found = group.lvalue(order).map_err(undecided)?;
    trust(call, found.theorems);
    call[0].real_value(found.value)
}

fn bounds(call: &Call) -> Eval<Rank> {
    let rank = rank::find(&group(call)?, &points(call)?, Goal::default());
    trust(call, &rank.theorems());
    Ok(rank)
}

fn open(rank: &Rank) -> Stop {
    undecided(format!("the rank is only known to lie between {} and {}", rank.lower(), rank.upper().value))
}

fn exact_rank(call: &Call) -> Eval<Value> {
    let rank = bounds(call)?;
    Ok(number(call, rank.exact().ok_or_else(|| open(&rank))?))
}

fn bound_by(call: &Call) -> Eval<Value> {
    let (group, name) = (group(call)?, call[1].text()?);
    let Some(method) = Method::ALL.into_iter().find(|method| method.name() == &*name) else {
        let names = Method::ALL.map(|method| format!("{:?}", method.name()));
        return Err(call[1].error(format!("the methods are {}", names.join(", "))));
    };
    let bound = rank::bound_by(&group, method);
    let bound = bound.ok_or_else(|| undecided(format!("the method {name:?} gives no bound for this curve")))?;
    trust(call, method.theorems());
    Ok(number(call, bound.value))
}

fn locally_soluble(call: &Call) -> Eval<Value> {
    /// A longer number takes too long to prove prime.
    const MAX_PRIME_BITS: u64 = 1024;
    let mut coefficients = call[0].items()?.take(6).map(|item| item.integer()).collect::<Eval<Vec<Integer>>>()?;
    coefficients.reverse();
    let quartic = Form(coefficients);
    if quartic.0.len() != 5 {
        return Err(call[0].error("expected the five coefficients of a quartic, from x^4 down"));
    }
    if !quartic.is_separable() {
        return Err(call[0].undefined("this quartic has a repeated root"));
    }
    let place = match call[1].integer()? {
        p if p.is_zero() => Place::Real,
        p if p.bits() > MAX_PRIME_BITS => {
            return Err(undecided(format!("a prime has more than {MAX_PRIME_BITS} bits")));
        }
        p if p.is_prime() => Place::Prime(p),
        _ => return Err(call[1].error("expected a prime, or 0 for the real numbers")),
    };
    Ok(call.verdict(place.has_point(&quartic), || format!("the quartic has no point over {place}")))
}

fn congruence(call: &Call, goal: Goal) -> Eval<Congruence> {
    let n = call[0].rational()?;
    if n.sign() <= 0 {
        return Err(call[0].undefined("an area is positive"));
    }
    let found = Congruence::new(&n, Effort::Bounded, goal);
    trust(call, &found.theorems());
    Ok(found)
}

fn no_triangle(found: &Congruence) -> String {
    format!("y^2 = x^3 - n^2*x has rank 0, by {}", found.rank.upper().method)
}

fn congruent(call: &Call) -> Eval<Value> {
    let found = congruence(call, Goal::default())?;
    Ok(call.verdict(found.is_congruent().ok_or_else(|| open(&found.rank))?, || no_triangle(&found)))
}

fn triangle(call: &Call) -> Eval<Value> {
    let found = congruence(call, Goal::POINTS)?;
    match (found.triangle(), found.is_congruent()) {
        (Some(Triangle { legs: [a, b], hypotenuse }), _) => {
            Ok(Value::list([a, b, hypotenuse].map(|side| number(call, side))))
        }
        (_, Some(false)) => Err(call.undefined(format!("there is no triangle: {}", no_triangle(&found)))),
        (_, Some(true)) => Err(undecided("there is a triangle, but it is too large to find")),
        (_, None) => Err(open(&found.rank)),
    }
}
