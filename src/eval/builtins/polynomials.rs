//! Built-ins on polynomials in a parameter, with coefficients in the field of the other parameters.

use super::Builtin;
use super::base_field::{needs_named_root, require_no_new_constants, with_assumed_roots};
use crate::algebra::function_field::{Element, Fraction, Tower};
use crate::algebra::resultant::{discriminant, resultant};
use crate::algebra::{Field, Poly, Ring, Variable};
use crate::eval::call::Call;
use crate::eval::value::Operand;
use crate::eval::{Eval, Operation, Stop, Value, show_element};

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::new("degree", 2..=2, degree),
    Builtin::new("coeff", 3..=3, coeff),
    Builtin::new("diff", 2..=2, diff),
    Builtin::new("subst", 3..=3, |call| substitute(call, &call[0], call[1].variable()?, &call[2].element()?)),
    Builtin::new("resultant", 3..=3, resultant_of),
    Builtin::traced("disc", 1..=2, disc),
    Builtin::traced("factor", 1..=1, |call| Ok(Value::Factored(call[0].scalar()?))),
    Builtin::new("roots", 2..=2, roots),
    Builtin::new("divides", 2..=2, divides),
    Builtin::new("numerator", 1..=1, |call| part(call, |fraction| fraction.numerator)),
    Builtin::new("denominator", 1..=1, |call| part(call, |fraction| fraction.denominator)),
];

/// `numerator / denominator`, where the numerator is reduced and the denominator is free of the variable.
pub(super) struct Polynomial {
    pub numerator: Poly,
    pub denominator: Element,
}

impl Operand {
    /// The exact value, in the field of the present case.
    pub fn element(&self) -> Eval<Element> {
        let value = self.scalar()?.exact() * self.session.tower().integer(&1.into());
        self.session.check_limits()?;
        Ok(value)
    }

    /// A parameter on which nothing else depends.
    pub fn variable(&self) -> Eval<Variable> {
        match self.scalar().ok().as_ref().map(|scalar| scalar.operation()) {
            Some(&Operation::Variable(variable)) if self.session.tower().is_independent(variable) => Ok(variable),
            Some(Operation::Variable(_)) => {
                Err(self
                    .error("this is bound by an assumption or a curve, so it cannot be the variable of a polynomial"))
            }
            _ => Err(self.error("expected the name of a parameter, as the variable of the polynomial")),
        }
    }

    pub(super) fn polynomial(&self, x: Variable) -> Eval<Polynomial> {
        let Fraction { numerator, denominator } = self.element()?.canonical();
        if denominator.degree(x) > 0 {
            return Err(self.error(format!("this is not a polynomial in {}", self.session.case().names().name(x))));
        }
        Ok(Polynomial { numerator, denominator: self.session.tower().element(&denominator) })
    }
}

impl Polynomial {
    /// The degree of a nonzero polynomial. It holds where the leading coefficient is nonzero, which is logged.
    fn degree(&self, call: &Call, x: Variable) -> Option<u64> {
        let leading = call.known(self.denominator.tower().element(&self.numerator.initial(x)));
        (!leading.is_zero()).then(|| self.numerator.degree(x))
    }
}

fn scaled(call: &Call, poly: &Poly, divisor: &Element) -> Value {
    call.known(divisor.tower().element(poly).over(divisor).expect("a denominator is not zero")).into()
}

fn degree(call: &Call) -> Eval<Value> {
    let x = call[1].variable()?;
    let degree =
        call[0].polynomial(x)?.degree(call, x).ok_or_else(|| call[0].undefined("the zero polynomial has no degree"))?;
    Ok(Value::counted(call.session(), degree))
}

fn coeff(call: &Call) -> Eval<Value> {
    let x = call[1].variable()?;
    let f = call[0].polynomial(x)?;
    let exponent = call[2].integer()?.to_u64().filter(|&exponent| exponent <= f.numerator.degree(x));
    Ok(scaled(
        call,
        &exponent.map_or(f.numerator.int(0), |exponent| f.numerator.coefficient(x, exponent)),
        &f.denominator,
    ))
}

fn diff(call: &Call) -> Eval<Value> {
    let x = call[1].variable()?;
    let Fraction { numerator, denominator } = call[0].element()?.fraction();
    let above = numerator.derivative(x) * &denominator - numerator * denominator.derivative(x);
    Ok(scaled(call, &above, &call.session().tower().element(&denominator).square()))
}

/// Substitutes in a formula, or in each part of a point, a list or a Weierstrass curve.
fn substitute(call: &Call, target: &Operand, x: Variable, value: &Element) -> Eval<Value> {
    let inner = |part: Value| substitute(call, &target.with(part), x, value);
    let scalars = || {
        target
            .value
            .scalars()
            .into_iter()
            .map(|part| target.with(inner(part.into())?).scalar())
            .collect::<Eval<Vec<_>>>()
    };
    Ok(match &target.value {
        Value::Tuple(items) => Value::Tuple(items.iter().cloned().map(inner).collect::<Eval<_>>()?),
        Value::List(items) => Value::List(items.iter().cloned().map(inner).collect::<Eval<_>>()?),
        Value::Projective(_) => Value::Projective(scalars()?.into()),
        Value::Curve(_) => crate::eval::value::weierstrass(scalars()?)
            .ok_or_else(|| target.error("this curve is not in Weierstrass form"))?
            .into(),
        Value::Number(_) => target.value.clone(),
        _ => {
            let Fraction { numerator, denominator } = target.element()?.canonical();
            let [above, below] =
                [numerator, denominator].map(|poly| call.known(evaluate(value.tower(), &poly, x, value)));
            above.over(&below).ok_or_else(|| call.undefined("the denominator vanishes at this value"))?.into()
        }
    })
}

/// Horner's rule on the numerator of the value, so that nothing is cancelled until the end.
fn evaluate(tower: &Tower, poly: &Poly, x: Variable, value: &Element) -> Element {
    let Fraction { numerator, denominator } = value.fraction();
    let (mut sum, mut scale) = (poly.int(0), poly.int(1));
    for coefficient in poly.coefficients(x).iter().rev() {
        sum = sum * &numerator + coefficient * &scale;
        scale *= &denominator;
    }
    tower.element(&sum).over(&tower.element(&denominator).pow(poly.degree(x))).expect("a denominator is not zero")
}

fn resultant_of(call: &Call) -> Eval<Value> {
    let x = call[2].variable()?;
    let (f, g) = (call[0].polynomial(x)?, call[1].polynomial(x)?);
    let (Some(m), Some(n)) = (f.degree(call, x), g.degree(call, x)) else { return Ok(call.session().int(0).into()) };
    Ok(scaled(call, &resultant(&f.numerator, &g.numerator, x), &(f.denominator.pow(n) * g.denominator.pow(m))))
}

fn disc(call: &Call) -> Eval<Value> {
    let [f, x] = &call.arguments[..] else { return Ok(call[0].weierstrass()?.discriminant().into()) };
    let x = x.variable()?;
    let polynomial = f.polynomial(x)?;
    match polynomial.degree(call, x) {
        Some(degree @ 1..) => {
            Ok(scaled(call, &discriminant(&polynomial.numerator, x), &polynomial.denominator.pow(2 * degree - 2)))
        }
        _ => Err(f.undefined("a constant has no discriminant")),
    }
}

fn roots(call: &Call) -> Eval<Value> {
    let (x, tower) = (call[1].variable()?, call.session().tower());
    let f = call[0].polynomial(x)?;
    if f.degree(call, x).is_none() {
        return Err(call[0].undefined("everything is a root of the zero polynomial"));
    }
    require_no_new_constants(call.session())?;
    let f = f.numerator;
    let linear_factors = |tower: &Tower| -> Eval<Vec<Poly>> {
        Ok(tower.factor(&f, x)?.into_iter().filter(|factor| factor.degree(x) == 1).collect())
    };
    // With r^2 = 2, the polynomial x^2 - 2 has roots in the base field, although it does not mention r.
    let roots: Vec<Element> = if f.variables() != [x] || tower.chain().iter().any(|relation| relation.degree() > 1) {
        let root = |factor: &Poly| -tower.univariate(factor, x).monic().coefficient(0);
        let mut roots: Vec<Element> = linear_factors(&tower)?.iter().map(root).collect();
        roots.sort_by_cached_key(|root| {
            (root.to_rational().is_none(), root.to_rational(), show_element(root, &call.session().case().names()))
        });
        roots
    } else {
        f.constant_roots(x).iter().filter_map(|root| tower.rational(root)).collect()
    };
    let larger = with_assumed_roots(call.session())?.tower;
    if larger.chain().len() > tower.chain().len() && linear_factors(&larger)?.len() > roots.len() {
        return Err(needs_named_root("a root of the polynomial"));
    }
    Ok(Value::list(roots.into_iter().map(|root| call.known(root).into())))
}

/// A constant divides in the integers, coefficient by coefficient. Any other polynomial divides over the field.
fn divides(call: &Call) -> Eval<Value> {
    let verdict = |holds: bool| Ok(call.verdict(holds, || "the division leaves a remainder".into()));
    if let (Value::Number(_), Value::Number(_)) = (&call[0].value, &call[1].value) {
        return verdict(call[0].integer()?.divides(&call[1].integer()?));
    }
    let tower = call.session().tower();
    let (f, g) = (call[0].element()?, call[1].element()?);
    let bound = |value: &Element| {
        value.variables().iter().any(|&v| !tower.is_independent(v) && !tower.is_algebraic_constant(v))
    };
    for (operand, value) in [(&call[0], &f), (&call[1], &g)] {
        if !bound(value) && !value.canonical().denominator.is_constant() {
            return Err(operand.error("this is not a polynomial"));
        }
    }
    let Some(quotient) = g.over(&f) else { return verdict(g.is_zero()) };
    let integral = tower.ground().is_integers() && f.to_rational().is_some();
    let holds =
        quotient.canonical().denominator.to_constant().is_some_and(|denominator| denominator.is_one() || !integral);
    let algebraic = quotient.variables().iter().any(|&v| !tower.is_independent(v));
    if !holds && (bound(&f) || bound(&g) || integral && algebraic) {
        return Err(Stop::Undecided(
            "divisibility modulo the assumptions is decided only when the plain quotient is a polynomial".into(),
        ));
    }
    verdict(holds)
}

fn part(call: &Call, pick: fn(Fraction) -> Poly) -> Eval<Value> {
    let value = call[0].element()?;
    Ok(call.known(value.tower().element(&pick(value.canonical()))).into())
}
