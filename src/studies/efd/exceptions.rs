//! The affine inputs at which a formula divides by zero, or gives registers that stand for no affine point.

use std::rc::Rc;

use super::Operation;
use super::expression::differences;
use super::formula::{Claim, numbered};
use super::model::{Curve, Point, tuple, unknowns};
use crate::algebra::function_field::Element;
use crate::algebra::{Ring, Variable};
use crate::curves::plane::{Frame, PlaneCurve};
use crate::curves::weierstrass::Point as Image;
use crate::eval::{Eval, Exceptions, Group, Homogeneous, Role, Scalar, Session, Stop, Truth};

fn homogeneous(point: &Point) -> Vec<Scalar> {
    point.iter().cloned().chain([point[0].int(1)]).collect()
}

impl Claim<'_> {
    /// Puts them into the record.
    pub fn find_exceptions(&self, session: &Rc<Session>) -> Eval<Truth> {
        let (generic, formula): (&[u8], _) = match self.operation {
            Operation::Addition => (&[1, 2], "the formula at P = P1 and Q = P2"),
            Operation::Doubling | Operation::Tripling | Operation::Scaling => (&[1], "the formula at P = P1"),
            Operation::Diffadd | Operation::Ladder => (&[3, 2], "the formula at P = P3 and Q = P2"),
        };
        session.trail.borrow_mut().has_parameters = true;
        self.for_curves(session, &|curve| {
            let list = session.exceptions(group(curve)?, &|carrier| {
                let curve = curve.carried(carrier)?;
                curve.for_points(generic, &|points| self.is_defined(&curve, points))
            })?;
            session.record().exceptions.push(Exceptions { formula: formula.into(), list });
            Ok(Truth::Holds)
        })
    }

    fn is_defined(&self, curve: &Curve, points: &[Point]) -> Eval<Truth> {
        let (session, p, q) = (curve.session, &points[0], &points[points.len() - 1]);
        points.iter().for_each(|point| session.name_input(homogeneous(point)));
        session.name_result(|| {
            Some(homogeneous(&if points.len() == 2 { curve.add(p, q) } else { curve.double(p) }.ok()?))
        });
        let (inputs, outputs): (_, &[&str]) = match self.operation {
            Operation::Addition => (vec![numbered("1", p.clone()), numbered("2", q.clone())], &["3"]),
            Operation::Doubling | Operation::Tripling | Operation::Scaling => (vec![numbered("1", p.clone())], &["3"]),
            Operation::Diffadd | Operation::Ladder => {
                let difference = affine_difference(curve, p, q).ok_or_else(|| session.vacuous())?;
                let inputs = vec![numbered("1", difference), numbered("2", q.clone()), numbered("3", p.clone())];
                (inputs, if self.operation == Operation::Ladder { &["5", "4"] } else { &["5"] })
            }
        };
        self.run(curve, &inputs, &|registers| {
            session.all(outputs.iter().map(|number| {
                let values = self.output(registers, number)?;
                session.choose(format!("the computed ({})", self.names(number).join(", ")), tuple(&values));
                // Whether the equations divide by zero depends on the registers alone, so any point will do.
                match differences(&self.system.equations, session, &self.representing(curve, p, &values)) {
                    Err(Stop::Undefined(_)) => {
                        let is_zero = values.iter().all(|value| value.exact().is_zero());
                        let problem = if is_zero { "has only zeros as coordinates" } else { "is not an affine point" };
                        Ok(session.failure(None, format!("P{number} {problem}")).into())
                    }
                    other => other.map(|_| Truth::Holds),
                }
            }))
        })
    }
}

/// P - Q, where the model's formulas give it.
fn affine_difference(curve: &Curve, p: &Point, q: &Point) -> Option<Point> {
    let opposite = curve.negate(q).ok()?;
    let doubled = || p.iter().zip(&opposite).all(|(a, b)| a.equals(b)).then(|| curve.double(p).ok()).flatten();
    curve.add(p, &opposite).ok().or_else(doubled)
}

/// A plane curve gets a model whose maps work at every point. A curve in space has only the formulas of its file.
fn group(curve: &Curve) -> Eval<Option<Group>> {
    let (session, first) = (curve.session, curve.session.case().unknowns.len());
    let exact = |scalars: Vec<Scalar>| scalars.iter().map(|scalar| scalar.exact().clone()).collect::<Vec<Element>>();
    let (equations, map) = session.scoped(|| -> Eval<_> {
        let coordinates = unknowns(curve.model.coordinates.iter().cloned(), Role::Coordinate);
        let point = coordinates.into_iter().map(|unknown| session.fresh(unknown)).collect::<Eval<Point>>()?;
        let equations = differences(&curve.model.equations, session, &curve.scope(&[("", &point)]))?;
        Ok((exact(equations), exact(curve.onto_weierstrass(&curve.forward(&point)?).into())))
    })?;
    let frame = Frame { tower: session.tower(), x: Variable(first), y: Variable(first + 1) };
    if let ([equation], 2) = (&equations[..], curve.model.coordinates.len()) {
        let group = PlaneCurve::new(&frame, equation).and_then(|curve| curve.model(None)).ok().map(Group::of_model);
        let neutral = curve.neutral()?.map(|point| exact(homogeneous(&point)));
        return Ok(group.map(|group| Group { neutral: neutral.and_then(|point| (group.to)(&point)), ..group }));
    }
    let to = move |point: &Homogeneous| {
        let value = |variable: Variable| {
            variable
                .0
                .checked_sub(first)
                .map_or_else(|| Some(frame.tower.variable(variable)), |i| point.get(i).cloned())
        };
        Some(Image::Affine { x: map[0].evaluate(&frame.int(0), value)?, y: map[1].evaluate(&frame.int(0), value)? })
    };
    let curve = curve.weierstrass.map(|a| a.exact().clone());
    Ok(Some(Group { curve, to: Box::new(to), back: Box::new(|_| None), neutral: None }))
}
