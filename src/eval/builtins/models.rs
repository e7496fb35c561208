//! Built-ins on plane curves: genus, singular points, Weierstrass models, Jacobians and parametrisations.

use std::rc::Rc;

use super::Builtin;
use super::base_field::{
    require_in_base_field, require_no_assumed_roots, require_no_new_constants, with_assumed_roots,
};
use crate::algebra::function_field::{Element, Tower};
use crate::algebra::{Integer, Ring, Variable};
use crate::curves::isomorphism::isomorphism;
use crate::curves::legendre::Obstruction;
use crate::curves::plane::{
    Bivariate, Frame, Model, Obstacle, Parametrisation, PlaneCurve, PlanePoint, Rationality, Shape,
};
use crate::curves::weierstrass::{Change, Point, Weierstrass};
use crate::eval::call::Call;
use crate::eval::value::{Function, Operand};
use crate::eval::{Eval, Scalar, Session, Stop, Value};

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::new("genus", 1..=1, genus),
    Builtin::new("reducible", 1..=1, |call| {
        let curve = plane_curve(&call[0])?;
        let shape = curve.shape().map_err(|obstacle| stop(&call[0], obstacle))?;
        note_generic(call, coefficients(&curve));
        Ok(call.verdict(!matches!(shape, Shape::Irreducible { .. }), || {
            "the curve is irreducible over the algebraic closure".into()
        }))
    }),
    Builtin::new("singular_points", 1..=1, singular_points),
    Builtin::new("singularity", 2..=2, singularity),
    Builtin::new("model", 1..=2, model),
    Builtin::new("jacobian", 1..=1, |call| {
        let jacobian = plane_curve(&call[0])?.jacobian().map_err(|obstacle| stop(&call[0], obstacle))?;
        Ok(smooth_curve(call, &jacobian))
    }),
    Builtin::new("isomorphic", 2..=2, isomorphic),
    Builtin::new("parametrisation", 1..=2, parametrisation),
    Builtin::new("has_point", 1..=1, |call| {
        let places = some_point(call)?.err().unwrap_or_default();
        Ok(call.verdict(places.is_empty(), || lacks_points(&places)))
    }),
    Builtin::new("obstructions", 1..=1, obstructions),
    Builtin::new("rational_point", 1..=1, |call| {
        let point = some_point(call)?.map_err(|places| call[0].undefined(lacks_points(&places)))?;
        Ok(point_value(call, point))
    }),
];

fn stop(blamed: &Operand, obstacle: Obstacle) -> Stop {
    if obstacle.is_limit() { Stop::Undecided(obstacle.to_string()) } else { blamed.undefined(obstacle.to_string()) }
}

/// The field of the present case, with two variables that it does not use.
pub(super) fn frame(session: &Session) -> Frame {
    let first = session.case().unknowns.len();
    Frame { tower: session.tower(), x: Variable(first), y: Variable(first + 1) }
}

/// The zeros of a formula in two parameters.
pub(super) fn zeros_of(formula: &Operand, [x, y]: [Option<Variable>; 2]) -> Eval<Result<PlaneCurve, Obstacle>> {
    let frame = frame(&formula.session);
    let renamed = |v| {
        if Some(v) == x {
            frame.x
        } else if Some(v) == y {
            frame.y
        } else {
            v
        }
    };
    let function = formula.element()?.evaluate(&frame.int(0), |variable| Some(frame.tower.variable(renamed(variable))));
    Ok(PlaneCurve::new(&frame, &function.expect("renaming keeps a denominator nonzero")))
}

/// A curve, or a formula in the parameters x and y that is to vanish.
pub(super) fn plane_curve(operand: &Operand) -> Eval<PlaneCurve> {
    let (session, frame) = (&operand.session, frame(&operand.session));
    if operand.value.is_scalar() {
        let named = |name| session.case().unknowns.iter().position(|unknown| unknown.name == name).map(Variable);
        let coordinates = ["x", "y"].map(|name| named(name).filter(|&variable| frame.tower.is_independent(variable)));
        return zeros_of(operand, coordinates)?.map_err(|obstacle| match obstacle {
            Obstacle::Constant => operand.expected("a curve, or a formula in x and y"),
            _ => stop(operand, obstacle),
        });
    }
    plane_curve_over(operand, &frame.tower)
}

/// A curve whose coefficients lie in a subfield of the present case's.
pub(in crate::eval) fn plane_curve_over(operand: &Operand, base: &Tower) -> Eval<PlaneCurve> {
    let (curve, frame) = (operand.curve()?, Frame { tower: base.clone(), ..frame(&operand.session) });
    if curve.contains_line_at_infinity() {
        return Err(Stop::Undecided(
            "the curve has the line Z = 0 as a component, so it has no affine equation".into(),
        ));
    }
    let terms = curve.terms().into_iter().map(|term| {
        let coefficient = operand.with(term.coefficient.into()).element()?;
        let coefficient = coefficient.evaluate(&frame.int(0), |variable| Some(base.variable(variable)));
        Ok(([term.x_degree as i64, term.y_degree as i64], coefficient.expect("a subfield keeps a denominator nonzero")))
    });
    let equation = Bivariate::new(frame.int(0), terms.collect::<Eval<Vec<_>>>()?);
    PlaneCurve::of(frame, equation).map_err(|obstacle| stop(operand, obstacle))
}

pub(super) fn exact_curve(operand: &Operand) -> Eval<Weierstrass<Element>> {
    let (curve, one) = (operand.weierstrass()?, operand.session.tower().integer(&Integer::one()));
    let exact = curve.map(|a| a.exact() * &one);
    operand.session.check_limits()?;
    Ok(exact)
}

fn exact_point(operand: &Operand) -> Eval<PlanePoint> {
    let coordinates = operand.homogeneous(3)?;
    let exact = |i: usize| operand.with(coordinates[i].clone().into()).element();
    Ok([exact(0)?, exact(1)?, exact(2)?])
}

/// A point of a Weierstrass curve, or undefined.
pub(super) fn exact_point_on(operand: &Operand, curve: &Weierstrass<Element>) -> Eval<Point<Element>> {
    let point = operand.point_on(&curve.map(|a| Scalar::known(&operand.session, a.clone())))?;
    let exact = point.map(|coordinate| coordinate.exact() * operand.session.tower().integer(&Integer::one()));
    operand.session.check_limits()?;
    Ok(exact)
}

fn point_value(call: &Call, point: PlanePoint) -> Value {
    let is_affine = !point[2].is_zero();
    let [x, y, z] = point.map(|coordinate| call.known(coordinate));
    if is_affine { Value::pair(x, y) } else { Value::Projective([x, y, z].into()) }
}

/// Makes it a condition of the proof, and of any witness, that a nonzero element does not vanish.
pub(super) fn require_nonzero(call: &Call, element: Element) {
    call.known(element).is_zero();
}

/// Tells the reader, if the values hold parameters, that the answer need not survive specialising them or reducing
/// modulo a prime. Returns whether they do.
pub(super) fn note_generic<'a>(call: &Call, values: impl IntoIterator<Item = &'a Element>) -> bool {
    let (session, tower) = (call.session(), call.session().tower());
    let has_parameters = values.into_iter().flat_map(Element::variables).any(|v| !tower.is_algebraic_constant(v));
    if has_parameters {
        session.note("this is about the generic curve; special parameters or another characteristic may differ");
    }
    has_parameters
}

pub(super) fn coefficients(curve: &PlaneCurve) -> impl Iterator<Item = &Element> {
    curve.equation.terms().map(|(_, coefficient)| coefficient)
}

fn smooth_curve(call: &Call, curve: &Weierstrass<Element>) -> Value {
    require_nonzero(call, curve.discriminant());
    curve.map(|a| call.known(a.clone())).into()
}

/// A function of one argument that takes its way by cases.
fn native(run: impl Fn(&Call) -> Eval<Value> + 'static) -> Value {
    let run = move |call: &Call| {
        call.session().record().generic_branches += 1;
        run(call)
    };
    Value::Function(Function::Native(1, Rc::new(run)))
}

fn genus(call: &Call) -> Eval<Value> {
    let curve = plane_curve(&call[0])?;
    let genus = curve.genus().map_err(|obstacle| stop(&call[0], obstacle))?;
    if note_generic(call, coefficients(&curve))
        && genus == 1
        && let Ok(jacobian) = curve.jacobian()
    {
        require_nonzero(call, jacobian.discriminant());
    }
    Ok(Value::counted(call.session(), genus))
}

fn reduced_curve(operand: &Operand) -> Eval<PlaneCurve> {
    let curve = plane_curve(operand)?;
    if curve.components()?.iter().any(|component| component.multiplicity > 1) {
        return Err(operand.undefined("the curve has a repeated component, all of whose points are singular"));
    }
    Ok(curve)
}

fn singular_points(call: &Call) -> Eval<Value> {
    let curve = reduced_curve(&call[0])?;
    let points = curve.singular_points()?;
    note_generic(call, coefficients(&curve));
    if !points.iter().flat_map(|singular| &singular.point).all(|coordinate| curve.frame.holds(coordinate)) {
        return Err(Stop::Undecided(
            "a singular point lies in an extension of the field; adjoin its coordinates with `assume`".into(),
        ));
    }
    let mut points: Vec<PlanePoint> = points.into_iter().map(|singular| singular.point).collect();
    points.sort_by_cached_key(|[x, y, z]| (z.is_zero(), x.to_rational(), y.to_rational()));
    Ok(Value::list(points.into_iter().map(|point| point_value(call, point))))
}

fn singularity(call: &Call) -> Eval<Value> {
    let (curve, point) = (reduced_curve(&call[0])?, exact_point(&call[1])?);
    if !curve.contains(&point) {
        return Err(stop(&call[1], Obstacle::OffCurve));
    }
    note_generic(call, coefficients(&curve).chain(&point));
    Ok(Value::Text(curve.singularity(&point)?.to_string().into()))
}

fn model_of(curve: &Operand, origin: Option<&Operand>) -> Eval<Model> {
    let point = origin.map(exact_point).transpose()?;
    plane_curve(curve)?.model(point.as_ref()).map_err(|obstacle| match (origin, &obstacle) {
        (Some(origin), Obstacle::OffCurve | Obstacle::SingularPoint) => stop(origin, obstacle),
        _ => stop(curve, obstacle),
    })
}

fn model(call: &Call) -> Eval<Value> {
    let model = Rc::new(model_of(&call[0], call.arguments.get(1))?);
    require_nonzero(call, model.jacobian.discriminant());
    let (curve, forward) = (smooth_curve(call, &model.curve), model.clone());
    let to = native(move |call| {
        let image = forward.to(&exact_point(&call[0])?).map_err(|obstacle| stop(&call[0], obstacle))?;
        Ok(Value::point(call.session(), image.map(|coordinate| call.known(coordinate.clone()))))
    });
    let back = native(move |call| {
        let point =
            model.back(&exact_point_on(&call[0], &model.curve)?).map_err(|obstacle| stop(&call[0], obstacle))?;
        Ok(point_value(call, point))
    });
    Ok(Value::Tuple([curve, to, back].into()))
}

fn isomorphic(call: &Call) -> Eval<Value> {
    let elliptic = |operand: &Operand| {
        let is_weierstrass = !operand.value.is_scalar() && operand.curve()?.weierstrass().is_some();
        let curve = if is_weierstrass { exact_curve(operand)? } else { model_of(operand, None)?.curve };
        if call.known(curve.discriminant()).is_zero() {
            Err(operand.undefined("this curve is singular"))
        } else {
            Ok(curve)
        }
    };
    require_no_new_constants(call.session())?;
    let (first, second, frame) = (elliptic(&call[0])?, elliptic(&call[1])?, with_assumed_roots(call.session())?);
    let change = isomorphism(&frame, &first, &second)?;
    let same_j = || first.j().zip(second.j()).is_some_and(|(first, second)| first.equals(&second));
    if let Some(Change { u, r, s, t }) = change.clone() {
        require_in_base_field(call.session(), "the isomorphism", &[u, r, s, t])?;
    } else {
        note_generic(call, first.coefficients().into_iter().chain(second.coefficients()));
    }
    Ok(call.verdict(change.is_some(), || match same_j() {
        true => "the curves have the same j-invariant, but are twists of each other over the base field".into(),
        false => "the curves have different j-invariants".into(),
    }))
}

/// An answer of Legendre's test, or the reason that it has none.
fn decided(rationality: Rationality) -> Eval<Rationality> {
    match rationality {
        Rationality::Unfactored(number) => {
            Err(Stop::Undecided(format!("Legendre's test needs the factors of {number}")))
        }
        Rationality::NoPointFound => {
            Err(Stop::Undecided("no point was found, and Legendre's test is for conics over Q".into()))
        }
        decided => Ok(decided),
    }
}

fn lacks_points(places: &[Obstruction]) -> String {
    let names: Vec<String> = places.iter().map(ToString::to_string).collect();
    format!("the curve has no smooth point over {}", names.join(", "))
}

/// A smooth point over the base field, or completions of Q over which there is none. In positive genus this is only
/// a search, and what it misses is undecided.
fn some_point(call: &Call) -> Eval<Result<PlanePoint, Vec<Obstruction>>> {
    require_no_new_constants(call.session())?;
    let curve = plane_curve(&call[0])?;
    note_generic(call, coefficients(&curve));
    let found = match curve.rationality(None) {
        Ok(rationality) => match decided(rationality)? {
            Rationality::Parametrised(lines) => lines.some_point(),
            Rationality::Obstructed { places, .. } => {
                return require_no_assumed_roots(call.session(), "a point").map(|()| Err(places));
            }
            _ => None,
        },
        Err(Obstacle::NotGenusZero(_)) => curve.searched_point(),
        Err(obstacle) => return Err(Stop::Undecided(obstacle.to_string())),
    };
    let point = found.ok_or_else(|| Stop::Undecided("no smooth point was found, though there may be one".into()))?;
    require_in_base_field(call.session(), "the point", &point)?;
    Ok(Ok(point))
}

fn obstructions(call: &Call) -> Eval<Value> {
    let rationality = plane_curve(&call[0])?.rationality(None).map_err(|obstacle| match obstacle.is_limit() {
        true => Stop::Undecided(obstacle.to_string()),
        false => call[0].error(format!("Legendre's test is for curves of genus 0, but {obstacle}")),
    })?;
    let places = match decided(rationality)? {
        Rationality::Obstructed { complete: false, .. } => {
            return Err(Stop::Undecided("the determinant of the conic could not be factored".into()));
        }
        Rationality::Obstructed { places, .. } => places,
        _ => Vec::new(),
    };
    let number = |place| if let Obstruction::Prime(p) = place { p } else { Integer::from(-1) };
    Ok(Value::list(places.into_iter().map(|place| Value::counted(call.session(), number(place)))))
}

fn parametrised(call: &Call) -> Eval<Box<Parametrisation>> {
    let centre = call.arguments.get(1).map(exact_point).transpose()?;
    if centre.is_none() {
        require_no_new_constants(call.session())?;
    }
    match decided(plane_curve(&call[0])?.rationality(centre.as_ref()).map_err(|obstacle| stop(&call[0], obstacle))?)? {
        Rationality::Parametrised(lines) => {
            if let Some(point) = call.session().has_prime_base_field().then(|| lines.some_point()).flatten() {
                require_in_base_field(call.session(), "the parametrisation", &point)?;
            }
            Ok(lines)
        }
        _ => {
            require_no_assumed_roots(call.session(), "a point")?;
            Err(call[0].undefined("the curve has no smooth rational point"))
        }
    }
}

fn parametrisation(call: &Call) -> Eval<Value> {
    let lines: Rc<Parametrisation> = parametrised(call)?.into();
    let forward = lines.clone();
    let point = native(move |call| Ok(point_value(call, forward.point(&call[0].element()?))));
    let parameter = native(move |call| {
        let value = lines.parameter(&exact_point(&call[0])?).map_err(|obstacle| stop(&call[0], obstacle))?;
        Ok(call.known(value.ok_or_else(|| call[0].undefined("the parameter is infinite at this point"))?).into())
    });
    Ok(Value::Tuple([point, parameter].into()))
}
