//! The built-ins on polynomials once more, as straight-line programs, for the run that writes a certificate.
//!
//! `subst` and `diff` rewrite the program of their argument. The others write the argument out by its coefficients,
//! log that the two forms are equal, and go on from there. Where that is not possible the result is `None`.

use std::collections::HashMap;

use crate::algebra::{Field, Integer, Poly, Ring, UPoly, Variable};
use crate::curves::division;
use crate::eval::call::Call;
use crate::eval::cases::TableRow;
use crate::eval::value::{Operand, weierstrass};
use crate::eval::{Operation, Purpose, Scalar, Value};
use crate::kernel::row::MAX_ROW;

/// Euclid's algorithm takes about this many operations squared, on ever larger coefficients.
const MAX_RESULTANT_DEGREE: usize = 12;
const MAX_WRITTEN_TERMS: usize = 20_000;

pub(in crate::eval) fn is_traceable(name: &str, arguments: usize) -> bool {
    matches!((name, arguments), ("subst" | "diff" | "coeff" | "degree" | "resultant" | "divides", _) | ("disc", 2))
}

/// The same `value` as the built-in gave.
pub(in crate::eval) fn trace(name: &str, call: &Call, value: &Value) -> Option<Value> {
    match name {
        "subst" => substitute(&call[0], call[1].variable().ok()?, &call[2].scalar().ok()?),
        "diff" => derivative(&call[0].scalar().ok()?, call[1].variable().ok()?).map(Value::from),
        "coeff" | "degree" => written_out(call, &call[0], &call[1]).map(|_| value.clone()),
        "resultant" => {
            resultant(written_out(call, &call[0], &call[2])?, written_out(call, &call[1], &call[2])?).map(Value::from)
        }
        "disc" => {
            from_row(call, value).or_else(|| discriminant(written_out(call, &call[0], &call[1])?)).map(Value::from)
        }
        "divides" => multiple(call, value).then(|| value.clone()),
        _ => None,
    }
}

/// A value that was computed elsewhere, as a program in the variables.
fn spelled_out(known: &Scalar) -> Option<Scalar> {
    let fraction = known.exact().fraction();
    let program = |poly: &Poly| poly.evaluate(known, |variable| Scalar::variable(known.session(), variable));
    program(&fraction.numerator).over(&program(&fraction.denominator))
}

/// What `rule` makes of the last node of a program. It is given each node that depends on x, with its results for the
/// operands; those of the others are `None`.
fn rewrite(
    root: &Scalar,
    x: Variable,
    rule: &impl Fn(&Scalar, &[Option<&Scalar>]) -> Option<Scalar>,
) -> Option<Option<Scalar>> {
    let mut results: HashMap<usize, Scalar> = HashMap::new();
    for node in Scalar::program([root], Scalar::is_numeric) {
        let operands: Vec<Option<&Scalar>> = node.operands().iter().map(|operand| results.get(&operand.id())).collect();
        let result = match node.operation() {
            Operation::Known if node.exact().variables().contains(&x) => rewrite(&spelled_out(node)?, x, rule)?,
            Operation::Variable(variable) if *variable == x => Some(rule(node, &[])?),
            _ if operands.iter().any(Option::is_some) => Some(rule(node, &operands)?),
            _ => None,
        };
        results.extend(result.map(|result| (node.id(), result)));
    }
    Some(results.remove(&root.id()))
}

fn substitute(target: &Operand, x: Variable, value: &Scalar) -> Option<Value> {
    let rule = |node: &Scalar, new: &[Option<&Scalar>]| {
        let operands: Vec<&Scalar> = new.iter().zip(node.operands()).map(|(new, old)| new.unwrap_or(old)).collect();
        if operands.is_empty() { Some(value.clone()) } else { node.operation().apply(&operands) }
    };
    let plainly = |scalar: &Scalar| Some(rewrite(scalar, x, &rule)?.unwrap_or_else(|| scalar.clone()));
    // A program may divide by zero at a value where the function in lowest terms does not.
    let scalar = |scalar: Scalar| {
        plainly(&scalar).or_else(|| {
            let reduced = spelled_out(&scalar)?;
            (&scalar - &reduced).vanishes(Purpose::Branch).then(|| plainly(&reduced))?
        })
    };
    let scalars = || target.value.scalars().into_iter().map(scalar).collect::<Option<Vec<Scalar>>>();
    let parts = |items: &[Value]| {
        items.iter().map(|item| substitute(&target.with(item.clone()), x, value)).collect::<Option<_>>()
    };
    Some(match &target.value {
        Value::Tuple(items) => Value::Tuple(parts(items)?),
        Value::List(items) => Value::List(parts(items)?),
        Value::Projective(_) => Value::Projective(scalars()?.into()),
        Value::Curve(_) => weierstrass(scalars()?)?.into(),
        Value::Number(_) => target.value.clone(),
        _ => scalar(target.scalar().ok()?)?.into(),
    })
}

fn derivative(f: &Scalar, x: Variable) -> Option<Scalar> {
    let rule = |node: &Scalar, slopes: &[Option<&Scalar>]| {
        let (u, slope) = (node.operands(), |i: usize| slopes[i].cloned().unwrap_or_else(|| f.int(0)));
        Some(match node.operation() {
            Operation::Add => slope(0) + slope(1),
            Operation::Subtract => slope(0) - slope(1),
            Operation::Negate => -slope(0),
            Operation::Multiply => slope(0) * &u[1] + &u[0] * slope(1),
            Operation::Divide => (slope(0) - node * slope(1)).over(&u[1])?,
            Operation::Power(n) if n.is_zero() => f.int(0),
            Operation::Power(n) => f.integer(n) * u[0].pow_by_squaring(&(n - 1)) * slope(0),
            Operation::Variable(_) | Operation::Constant(_) | Operation::Known => f.int(1),
        })
    };
    Some(rewrite(f, x, &rule)?.unwrap_or_else(|| f.int(0)))
}

/// The coefficients of a polynomial, after the logged tests that they are right and that the last is nonzero.
fn written_out(call: &Call, f: &Operand, x: &Operand) -> Option<UPoly<Scalar>> {
    let (variable, tower, x) = (x.variable().ok()?, call.session().tower(), x.scalar().ok()?);
    let polynomial = f.polynomial(variable).ok().filter(|f| f.numerator.term_count() <= MAX_WRITTEN_TERMS)?;
    let coefficient = |poly: &Poly| Some(call.known(tower.element(poly).over(&polynomial.denominator)?));
    let coefficients =
        polynomial.numerator.coefficients(variable).iter().map(coefficient).collect::<Option<Vec<_>>>()?;
    let terms =
        coefficients.iter().enumerate().rev().map(|(i, c)| if i == 0 { c.clone() } else { c * x.pow(i as u64) });
    let sum = terms.reduce(|sum, term| sum + term)?;
    (f.scalar().ok()? - sum).vanishes(Purpose::Branch).then(|| UPoly::new(coefficients))
}

/// With r the remainder of f by g: Res(f, g) = (-1)^(deg f * deg g) * lead(g)^(deg f - deg r) * Res(g, r).
fn resultant(mut f: UPoly<Scalar>, mut g: UPoly<Scalar>) -> Option<Scalar> {
    let mut product = f.leading().int(1);
    if f.degree().max(g.degree()) > MAX_RESULTANT_DEGREE {
        return None;
    }
    while !f.is_zero() && !g.is_zero() {
        if g.degree() == 0 {
            return Some(product * g.leading().pow(f.degree() as u64));
        }
        let (_, rest) = f.div_rem(&g)?;
        product *= g.leading().pow((f.degree() - rest.degree()) as u64);
        if f.degree() * g.degree() % 2 == 1 {
            product = -product;
        }
        (f, g) = (g, rest);
    }
    Some(product.int(0))
}

/// In positive characteristic the derivative may have a lower degree than n - 1, which the leading coefficient makes up.
fn discriminant(f: UPoly<Scalar>) -> Option<Scalar> {
    let (n, slope, leading) = (f.degree(), f.derivative(), f.leading().clone());
    let missing = Integer::from(n.checked_sub(slope.degree() + 1)?);
    let value = (resultant(f, slope)? * leading.pow_by_squaring(&missing)).over(&leading)?;
    Some(if n * (n - 1) / 2 % 2 == 1 { -value } else { value })
}

/// The discriminant of f_m on a short curve as c * Delta^k. The certificate then also holds that row of the table.
fn from_row(call: &Call, value: &Value) -> Option<Scalar> {
    let (session, f, x) = (call.session(), call[0].scalar().ok()?, call[1].variable().ok()?);
    let built = session.minutes.borrow().division_polynomials.iter().find(|built| built.value.id() == f.id())?.clone();
    let [a1, a2, a3, a, b] = built.curve.coefficients().map(Scalar::exact);
    let applies = (3..=MAX_ROW as u64).contains(&built.m)
        && session.ground().is_integers()
        && !session.is_case()
        && matches!(built.x.operation(), Operation::Variable(variable) if *variable == x)
        && [a1, a2, a3].into_iter().all(Ring::is_zero)
        && [a, b].iter().all(|coefficient| !coefficient.variables().contains(&x));
    let degree = applies.then(|| division::degree(built.m))?;
    let exponent = degree * (degree - 1) / 6;
    let (a, b) = (&built.curve.a4, &built.curve.a6);
    let power = (f.int(-16) * (f.int(4) * a.pow(3) + f.int(27) * b.square())).pow(exponent);
    let constant =
        call[0].with(value.clone()).element().ok()?.over(power.exact())?.to_rational()?.to_integer()?.clone();
    let product = f.integer(&constant) * power;
    session.minutes.borrow_mut().rows.insert(built.m, TableRow { constant, exponent });
    Some(product)
}

/// For a `divides(f, g)` that holds, logs that g is f times a polynomial that is written out.
fn multiple(call: &Call, value: &Value) -> bool {
    let logged = || {
        let (f, g) = (call[0].scalar().ok()?, call[1].scalar().ok()?);
        let quotient = g.exact().over(f.exact())?.canonical();
        let is_integer_test = f.is_numeric() && !call.session().ground().is_integers();
        let quotient = call
            .session()
            .tower()
            .quotient(&quotient)
            .filter(|_| quotient.numerator.term_count() <= MAX_WRITTEN_TERMS)?;
        Some(!is_integer_test && (g - f * call.known(quotient)).vanishes(Purpose::Goal))
    };
    matches!(value, Value::Truth(truth) if truth.holds()) && logged() == Some(true)
}
