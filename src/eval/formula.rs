//! A function on the points of a curve, as `complete` and `exceptions` see it: of P, of P and Q, or of P, Q and P - Q.

use super::builtins::plane_curve_over;
use super::cases::{Carrier, Exceptions, Group, Homogeneous, Points};
use super::curve::{Curve, PointName};
use super::value::{Function, Operand};
use super::{Eval, Evaluator, Scalar, Stop, Truth, Value};
use crate::algebra::function_field::{Element, Tower};
use crate::algebra::{Field, Ring};
use crate::curves::weierstrass::{Point, Weierstrass};
use crate::syntax::Diagnostic;
use crate::syntax::ast::Pattern;

#[derive(Clone)]
pub(super) struct Formula {
    pub curve: Operand,
    pub function: Operand,
    arguments: usize,
}

/// Whether a value, which has been computed without dividing by zero, is free of points with only zero coordinates.
pub(super) fn defined(result: &Operand) -> Eval<Truth> {
    let session = &result.session;
    match &result.value {
        Value::Projective(coordinates) if coordinates.iter().rev().all(Ring::is_zero) => {
            Ok(session.failure(result.span, "the result has only zeros as coordinates, which is no point").into())
        }
        Value::Tuple(_) | Value::List(_) => session.all(result.items()?.map(|item| defined(&item))),
        Value::Number(_) => result.scalar().map(|_| Truth::Holds),
        Value::Function(_) | Value::Truth(_) => Err(result.expected("a point or a number")),
        _ => Ok(Truth::Holds),
    }
}

impl Formula {
    pub fn new(curve: &Operand, function: &Operand) -> Eval<Formula> {
        let arguments = match &function.value {
            Value::Function(Function::Written(definition, _)) => definition.parameters.len(),
            Value::Function(Function::Native(count, _)) => *count,
            _ => return Err(function.expected("a function written with `let`")),
        };
        let plane = curve.curve()?;
        match arguments {
            3 if !plane.is_weierstrass_up_to_scale() => {
                let error = Diagnostic::error(curve.span, "P - Q is known only on a Weierstrass or Montgomery curve");
                Err(error.help("pass a function of P and Q that computes the difference itself").into())
            }
            1..=3 => Ok(Formula { curve: curve.clone(), function: function.clone(), arguments }),
            _ => Err(function.error("expected a function of P, of P and Q, or of P, Q and P - Q")),
        }
    }

    /// Whether it is defined in one case of a statement that `outer` evaluates.
    pub fn is_defined_in(&self, carrier: &Carrier, outer: &Evaluator) -> Eval<Truth> {
        let (curve, function) = (carrier.operand(&self.curve)?, carrier.operand(&self.function)?);
        Formula { curve, function, ..*self }.is_defined(&carrier.evaluator(outer), &[])
    }

    /// Whether it is defined at the points chosen so far and any others.
    fn is_defined(&self, evaluator: &Evaluator, chosen: &[Operand]) -> Eval<Truth> {
        let session = &evaluator.session;
        if let Some(name) = ["P", "Q"][..self.arguments.min(2)].get(chosen.len()) {
            let points = if matches!(*self.curve.curve()?, Curve::Written(_)) { Points::Affine } else { Points::All };
            let proceed = |point: Operand| {
                session.name_input(point.homogeneous(3)?);
                self.is_defined(evaluator, &[chosen, &[point]].concat())
            };
            return evaluator.for_any_point(&self.curve, &PointName::new(name), points, &proceed);
        }
        let mut points = chosen.to_vec();
        if self.arguments == 3 {
            let difference = self.difference(&chosen[0], &chosen[1])?;
            session.choose("P - Q".into(), difference.clone());
            points.push(self.curve.with(difference));
        }
        let arguments = points.iter().enumerate().map(|(i, point)| self.argument(i, point)).collect::<Eval<_>>()?;
        let result = self.function.with(evaluator.call(&self.function, arguments, self.function.span)?);
        session.name_result(|| result.homogeneous(3).ok());
        defined(&result)
    }

    /// A parameter (X : Z) takes the abscissa of its point.
    fn argument(&self, position: usize, point: &Operand) -> Eval<Operand> {
        let Value::Function(Function::Written(definition, _)) = &self.function.value else { return Ok(point.clone()) };
        if !matches!(&definition.parameters[position], Pattern::Projective(names, _) if names.len() == 2) {
            return Ok(point.clone());
        }
        let int = |n| point.session.int(n);
        let line = point.affine()?.map_or_else(|| [int(1), int(0)], |[x, _]| [x, int(1)]);
        Ok(point.with(Value::Projective(line.into())))
    }

    fn difference(&self, p: &Operand, q: &Operand) -> Eval<Value> {
        let degenerate =
            || Stop::Undecided("a leading coefficient of the curve may vanish; assume that it does not".into());
        let (curve, scale) = self.curve.curve()?.scaled_weierstrass().ok_or_else(degenerate)?;
        let image = |point: &Operand| -> Eval<_> {
            Ok(point.affine()?.map_or(Point::Infinity, |[x, y]| Point::Affine { x: x * &scale, y: y * &scale }))
        };
        let (difference, inverse) =
            (curve.add(&image(p)?, &curve.negate(&image(q)?)), scale.inverse().ok_or_else(degenerate)?);
        Ok(Value::point(&p.session, difference.map(|coordinate| coordinate * &inverse)))
    }

    pub fn exceptions(&self, evaluator: &Evaluator) -> Eval<Exceptions> {
        let (session, sources) = (&evaluator.session, &evaluator.module.sources);
        let group = self.group(&session.base_of_inputs())?.filter(|group| !group.curve.discriminant().is_zero());
        let list = session.exceptions(group, &|carrier| self.is_defined_in(carrier, evaluator))?;
        let (name, inputs) = (sources.excerpt(self.function.span), ["P", "Q", "P - Q"][..self.arguments].join(", "));
        Ok(Exceptions { formula: format!("{name}({inputs}) on {}", sources.excerpt(self.curve.span)), list })
    }

    /// A Weierstrass model over `base`, if the curve has genus 1 and a point can be found on it.
    fn group(&self, base: &Tower) -> Eval<Option<Group>> {
        if let Some((curve, scale)) = self.curve.curve()?.scaled_weierstrass() {
            let exact = |scalar: &Scalar| base.quotient(&scalar.exact().fraction());
            return Ok(curve.try_map(exact).zip(exact(&scale)).map(|(curve, scale)| scaled_group(curve, scale)));
        }
        Ok(plane_curve_over(&self.curve, base).ok().and_then(|curve| curve.model(None).ok()).map(Group::of_model))
    }
}

/// The model whose coordinates are those of the curve times `scale`.
fn scaled_group(curve: Weierstrass<Element>, scale: Element) -> Group {
    let factor = scale.clone();
    let to = move |point: &Homogeneous| {
        let affine = |factor: Element| Point::Affine { x: &point[0] * &factor, y: &point[1] * &factor };
        Some(factor.over(&point[2]).map_or(Point::Infinity, affine))
    };
    let back = move |point: &Point<Element>| {
        Some(match point {
            Point::Infinity => [0, 1, 0].map(|n| scale.int(n)).into(),
            Point::Affine { x, y } => vec![x.clone(), y.clone(), scale.clone()],
        })
    };
    Group { curve, to: Box::new(to), back: Box::new(back), neutral: Some(Point::Infinity) }
}
