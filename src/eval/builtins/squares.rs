//! `square` and `nonsquare` as predicates.
//!
//! They speak of every field that obeys the assumptions. An element is a square in all of them if it is a product of
//! assumed squares, up to a square of the function field, and in none if it is such a product times an assumed nonsquare.
//! A constant that is neither is judged in the field that the assumptions generate.

use super::Builtin;
use super::base_field::{needs_implied_root, require_no_new_constants};
use crate::algebra::Ring;
use crate::eval::assumptions::root_equation;
use crate::eval::call::Call;
use crate::eval::session::Squareness;
use crate::eval::{Eval, Scalar, Stop, Value};

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::new("square", 1..=1, |call| predicate(call, true)),
    Builtin::new("nonsquare", 1..=1, |call| predicate(call, false)),
];

fn predicate(call: &Call, wanted: bool) -> Eval<Value> {
    let (session, value) = (call.session(), call[0].scalar()?);
    require_no_new_constants(session)?;
    let reason = if wanted { "this is not a square" } else { "this is a square" };
    let known = squareness(call, &value)?;
    if known == Some(wanted) || (known.is_some() && value.is_numeric()) {
        return Ok(call.verdict(known == Some(wanted), || reason.into()));
    }
    if known.is_none() && session.negations.get() > 0 {
        let reason = "under `not`, `or` or `if`, the assumptions have to settle whether a value is a square";
        return Err(Stop::Undecided(reason.into()));
    }
    let mut failure = session.failure(call.span, reason);
    failure.case.squares.push(Squareness { scalar: value, is_square: !wanted });
    Ok(Value::Truth(failure.into()))
}

/// `None` when it depends on the values of the variables.
fn squareness(call: &Call, value: &Scalar) -> Eval<Option<bool>> {
    let (evaluator, session) = (call.evaluator, call.session());
    // The zero test makes the divisor a condition of the proof.
    let has_root = |value: &Scalar| -> Eval<bool> {
        Ok(evaluator.as_product_of_squares(value)?.is_some_and(|divisor| !divisor.is_zero()))
    };
    if value.is_zero() || has_root(value)? {
        if session.has_prime_base_field() && !is_square_in_prime_field(value) {
            return Err(needs_implied_root("this square"));
        }
        return Ok(Some(true));
    }
    let given = session.case().squares.clone();
    for nonsquare in given.iter().filter(|given| !given.is_square) {
        if has_root(&(value * &nonsquare.scalar))? {
            return Ok(Some(false));
        }
    }
    let tower = session.tower();
    let is_constant = value.exact().to_rational().is_some()
        || value.exact().variables().into_iter().all(|variable| tower.is_algebraic_constant(variable));
    Ok(is_constant.then_some(false))
}

fn is_square_in_prime_field(constant: &Scalar) -> bool {
    let (equation, root) = root_equation(constant);
    !equation.constant_roots(root).is_empty()
}
