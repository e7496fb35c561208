//! Equations, and coefficients such as `-157^2`: the arithmetic of the claim language, in x and y.
//!
//! Nothing else of the language is run, so that no line of a list can take long.

use super::{Excerpt, Fault, Given, number};
use crate::algebra::{Field, Rational, Ring, UPoly};
use crate::curves::weierstrass::Weierstrass;
use crate::syntax::ast::{Comparison, Expr, ExprKind, Operator};
use crate::syntax::{Sources, parse_expression};

/// In each of x and y, on the way to a Weierstrass equation.
const MAX_DEGREE: usize = 12;
const MAX_BITS: u64 = number::MAX_DIGITS as u64 * 10 / 3;

/// A polynomial in y whose coefficients are polynomials in x.
type Plane = UPoly<UPoly<Rational>>;

/// A number, or an expression without variables.
pub(super) fn coefficient(text: &str) -> Result<Rational, Fault> {
    let not_a_number = match number::read(text) {
        Err(fault @ Fault::NotANumber(_)) => fault,
        result => return result,
    };
    // Without an operator it may be a number in groups of digits, a date or a word.
    if !text.contains(['^', '*', '(', '/', '²', '³', '×', '·', 'x']) {
        return Err(not_a_number);
    }
    match parse(text).and_then(|expression| evaluate(text, &expression)) {
        Ok(value) => to_constant(&value).ok_or(not_a_number),
        Err(fault @ (Fault::TooLong | Fault::ZeroDenominator(_))) => Err(fault),
        Err(_) => Err(not_a_number),
    }
}

/// `L = R`, or `F` for `F = 0`. The coefficients of y^2 and x^3 may be any nonzero numbers.
pub(super) fn equation(text: &str) -> Result<Given, Fault> {
    let expression = parse(text)?;
    let polynomial = match &expression.kind {
        ExprKind::Compare(left, Comparison::Equal, right) => evaluate(text, left)? - evaluate(text, right)?,
        _ => evaluate(text, &expression)?,
    };
    let term = |i, j| polynomial.coefficient(j).coefficient(i);
    let is_weighted = |(j, row): (usize, &UPoly<Rational>)| row.is_zero() || 2 * row.degree() + 3 * j <= 6;
    let is_weierstrass = polynomial.coefficients().iter().enumerate().all(is_weighted) && !term(3, 0).is_zero();
    let inverse = term(0, 2).inverse().filter(|_| is_weierstrass).ok_or(Fault::NotWeierstrass)?;
    // y^2 + ... = k*x^3 + ... is monic in k*x and k*y.
    let k = -term(3, 0) * &inverse;
    let scaled = |i, j| term(i, j) * &inverse * k.pow(2 - (i + j) as u64);
    let curve = Weierstrass::new([scaled(1, 1), -scaled(2, 0), scaled(0, 1), -scaled(1, 0), -scaled(0, 0)]);
    Given::new(curve, k)
}

fn parse(text: &str) -> Result<Expr, Fault> {
    let mut sources = Sources::default();
    let file = sources.add("the curve", text);
    parse_expression(&sources, file).map_err(|diagnostic| Fault::Syntax {
        place: Excerpt::of(text.get(diagnostic.span.start..).filter(|rest| !rest.is_empty()).unwrap_or(text)),
        message: diagnostic.help.iter().fold(diagnostic.message, |message, help| format!("{message}; {help}")),
    })
}

fn evaluate(text: &str, expression: &Expr) -> Result<Plane, Fault> {
    let excerpt = |part: &Expr| Excerpt::of(text.get(part.span.start..part.span.end).unwrap_or(text));
    let one = Rational::from(1);
    let (x, y) = (UPoly::constant(UPoly::x(&one)), UPoly::x(&UPoly::constant(one.clone())));
    let constant = |value: Rational| UPoly::constant(UPoly::constant(value));
    let inverse = |value: &Plane| {
        let divisor = to_constant(value).ok_or(Fault::NotWeierstrass)?;
        Ok(constant(divisor.inverse().ok_or_else(|| Fault::ZeroDenominator(excerpt(expression)))?))
    };
    match &expression.kind {
        ExprKind::Number(value) => within_limits(constant(value.clone()), 1),
        ExprKind::Name(name, _) => match &**name {
            "x" | "X" => Ok(x),
            "y" | "Y" => Ok(y),
            "xy" | "XY" => Ok(x * y),
            _ => Err(Fault::UnknownName(excerpt(expression))),
        },
        ExprKind::Negate(operand) => Ok(-evaluate(text, operand)?),
        ExprKind::Chain(first, rest) => rest.iter().try_fold(evaluate(text, first)?, |left, (operator, right)| {
            let right = evaluate(text, right)?;
            let value = match operator {
                Operator::Add => left + right,
                Operator::Subtract => left - right,
                Operator::Multiply => left * right,
                Operator::Divide => left * inverse(&right)?,
            };
            within_limits(value, 1)
        }),
        ExprKind::Power(base, exponent) => {
            let power = to_constant(&evaluate(text, exponent)?).filter(|power| power.to_integer().is_some());
            let power = power.ok_or_else(|| Fault::NotArithmetic(excerpt(expression)))?;
            let base = if power.sign() < 0 { inverse(&evaluate(text, base)?)? } else { evaluate(text, base)? };
            let power = power.numerator().abs().to_u64().ok_or(Fault::TooLong)?;
            within_limits(within_limits(base, power)?.pow(power), 1)
        }
        _ => Err(Fault::NotArithmetic(excerpt(expression))),
    }
}

/// `value`, unless its power would be too large.
fn within_limits(value: Plane, power: u64) -> Result<Plane, Fault> {
    let rows = value.coefficients();
    let degree = rows.iter().map(UPoly::degree).fold(value.degree(), usize::max) as u64;
    let bits = rows.iter().flat_map(UPoly::coefficients).map(Rational::bits).max().unwrap_or(0);
    if degree.saturating_mul(power) > MAX_DEGREE as u64 {
        Err(Fault::NotWeierstrass)
    } else if bits.saturating_sub(1).saturating_mul(power) > MAX_BITS {
        Err(Fault::TooLong)
    } else {
        Ok(value)
    }
}

fn to_constant(value: &Plane) -> Option<Rational> {
    (value.degree() == 0 && value.leading().degree() == 0).then(|| value.leading().leading().clone())
}
