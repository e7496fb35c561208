//! Comparisons and membership. Two values are equal when a list of scalars vanishes.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use super::real;
use super::value::Operand;
use super::{Eval, Evaluator, Failure, Scalar, Stop, Truth, Value};
use crate::algebra::Ring;
use crate::syntax::ast::Comparison;
use crate::syntax::{Diagnostic, Span};

const DIFFERENT: &str = "the two sides differ";

/// What it takes for two values to be equal.
pub(super) enum Equality {
    /// That all of these vanish.
    When(Vec<Scalar>),
    /// They never are, for this reason.
    Never(&'static str),
}

impl Equality {
    pub(super) fn plainly(equal: bool) -> Equality {
        if equal { Equality::When(Vec::new()) } else { Equality::Never(DIFFERENT) }
    }

    pub(super) fn of(left: &Operand, right: &Operand) -> Eval<Equality> {
        Ok(match (&left.value, &right.value) {
            (Value::Number(a), Value::Number(b))
                if (a.counted || b.counted) && !left.session.ground().is_integers() =>
            {
                left.session.record().untraced.insert("a comparison of integers in positive characteristic".into());
                Equality::plainly(a.exact()? == b.exact()?)
            }
            (Value::Real(_), _) | (_, Value::Real(_)) => Equality::plainly(real::compare(left, right)?.is_eq()),
            (a, b) if a.is_scalar() && b.is_scalar() => Equality::When(vec![left.scalar()? - right.scalar()?]),
            (Value::Text(a), Value::Text(b)) => Equality::plainly(a == b),
            (Value::Set(_), _) | (_, Value::Set(_)) => Equality::plainly(phrases(left)? == phrases(right)?),
            (Value::Partial(partial), _) => partial.equality(right)?,
            (_, Value::Partial(partial)) => partial.equality(left)?,
            (Value::Projective(point), _) | (_, Value::Projective(point)) => {
                Equality::of_points(&left.homogeneous(point.len())?, &right.homogeneous(point.len())?)
            }
            (Value::Curve(_), _) | (_, Value::Curve(_)) => {
                let (a, b) = (left.weierstrass()?, right.weierstrass()?);
                Equality::When(a.coefficients().into_iter().zip(b.coefficients()).map(|(a, b)| a - b).collect())
            }
            (Value::Tuple(a), Value::Tuple(b)) if a.len() != b.len() => return Err(incomparable(left, right)),
            (
                Value::Tuple(_) | Value::List(_) | Value::Range(_),
                Value::Tuple(_) | Value::List(_) | Value::Range(_),
            ) => {
                let (a, b): (Vec<Operand>, Vec<Operand>) = (left.items()?.collect(), right.items()?.collect());
                let mut equality = Equality::plainly(a.len() == b.len());
                for (a, b) in a.iter().zip(&b) {
                    match (&mut equality, Equality::of(a, b)?) {
                        (Equality::When(all), Equality::When(more)) => all.extend(more),
                        (Equality::When(_), never) => equality = never,
                        (Equality::Never(_), _) => {}
                    }
                }
                equality
            }
            _ => return Err(incomparable(left, right)),
        })
    }

    /// With one coordinate of each point nonzero, the cross products with that coordinate decide.
    fn of_points(a: &[Scalar], b: &[Scalar]) -> Equality {
        let pivot = |point: &[Scalar]| (0..point.len()).rev().find(|&i| !point[i].is_zero());
        match (pivot(a), pivot(b)) {
            (Some(i), Some(j)) if i == j => Equality::When((0..i).map(|k| &a[k] * &b[i] - &b[k] * &a[i]).collect()),
            (Some(_), Some(_)) => Equality::Never(DIFFERENT),
            _ => Equality::Never("one side has only zeros as coordinates, which is no point"),
        }
    }

    /// Why the values differ, or `None` when they are equal.
    pub(super) fn difference(&self) -> Option<&'static str> {
        match self {
            Equality::Never(reason) => Some(reason),
            Equality::When(differences) => Scalar::first_nonzero(differences).map(|_| DIFFERENT),
        }
    }
}

/// A string, where spaces do not count.
fn phrase(text: &Operand) -> Eval<String> {
    Ok(text.text()?.replace(' ', ""))
}

fn phrases(list: &Operand) -> Eval<BTreeSet<String>> {
    list.items()?.map(|item| phrase(&item)).collect()
}

/// Whether a comparison with this value takes place in Z, at least in part.
fn has_counted_number(value: &Value) -> bool {
    match value {
        Value::Number(number) => number.counted,
        Value::Range(_) => true,
        _ => value.entries().is_some_and(|entries| entries.iter().any(has_counted_number)),
    }
}

/// The same value, whose numbers a witness shows as written and not modulo the characteristic.
fn unreduced(value: &Value) -> Value {
    match value {
        Value::Number(number) => Value::Number(number.as_counted()),
        Value::Tuple(items) => Value::Tuple(items.iter().map(unreduced).collect()),
        Value::List(items) => Value::list(items.iter().map(unreduced)),
        _ => value.clone(),
    }
}

fn incomparable(left: &Operand, right: &Operand) -> Stop {
    let message = format!("cannot compare {} with {}", left.value.kind(), right.value.kind());
    Diagnostic::error(left.span.to(right.span), message).into()
}

impl Evaluator<'_> {
    pub(super) fn compare(&self, left: &Operand, comparison: Comparison, right: &Operand, span: Span) -> Eval<Truth> {
        let ordered = |accept: fn(Ordering) -> bool| -> Eval<Truth> {
            self.session.record().untraced.insert("an inequality".into());
            if accept(real::compare(left, right)?) {
                return Ok(Truth::Holds);
            }
            let [left, right] = [left, right].map(|side| side.with(unreduced(&side.value)));
            Ok(self.mismatch(&left, &right, span, "the inequality is false"))
        };
        let fault = match comparison {
            Comparison::Equal => Equality::of(left, right)?.difference(),
            Comparison::NotEqual => {
                Equality::of(left, right)?.difference().is_none().then_some("the two sides are identical")
            }
            Comparison::Less => return ordered(Ordering::is_lt),
            Comparison::AtMost => return ordered(Ordering::is_le),
            Comparison::Greater => return ordered(Ordering::is_gt),
            Comparison::AtLeast => return ordered(Ordering::is_ge),
        };
        Ok(fault.map_or(Truth::Holds, |reason| self.mismatch(left, right, span, reason)))
    }

    fn mismatch(&self, left: &Operand, right: &Operand, span: Span, reason: &str) -> Truth {
        let mut sides = [left.value.clone(), right.value.clone()];
        if sides.iter().any(has_counted_number) {
            sides = sides.each_ref().map(unreduced);
        }
        Failure { sides: Some(sides), ..self.session.failure(span, reason) }.into()
    }

    pub(super) fn member(&self, item: &Operand, collection: &Operand, span: Span) -> Eval<Truth> {
        let found = match &collection.value {
            Value::Curve(curve) => return self.on_curve(item, curve, span),
            Value::Range(range) => {
                self.session.record().untraced.insert("an inequality".into());
                item.rational()?.to_integer().is_some_and(|n| range.first <= *n && *n <= range.last)
            }
            Value::Set(_) => phrases(collection)?.contains(&phrase(item)?),
            Value::List(_) => {
                let equalities =
                    collection.items()?.map(|candidate| Equality::of(item, &candidate)).collect::<Eval<Vec<_>>>()?;
                equalities.iter().any(|equality| equality.difference().is_none())
            }
            _ => return Err(collection.expected("a curve, a list or a range")),
        };
        Ok(if found { Truth::Holds } else { self.mismatch(item, collection, span, "the value is not among these") })
    }
}
