//! Built-ins on families: Newton polygons, singular fibres, and the parameters at which a point is torsion.

use super::Builtin;
use super::models::{
    coefficients, exact_curve, exact_point_on, frame, note_generic, plane_curve, require_nonzero, zeros_of,
};
use super::reduction::local_data;
use crate::algebra::function_field::Fraction;
use crate::arithmetic::surface::{self, BasePlace, FibreError, TorsionError};
use crate::curves::plane::{Obstacle, PlaneCurve};
use crate::eval::call::Call;
use crate::eval::{Eval, Stop, Value};

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::new("tempered", 1..=3, tempered),
    Builtin::new("faces", 3..=3, |call| {
        let t = call[1].element()?;
        let faces = laurent(call)?.map_or_else(Vec::new, |curve| curve.faces());
        Ok(Value::list(faces.iter().map(|face| call.known(face.polynomial.evaluate(&t)).into())))
    }),
    Builtin::new("kodaira", 2..=2, kodaira),
    Builtin::new("torsion_parameters", 3..=3, torsion_parameters),
];

/// From a curve, or from a Laurent polynomial and its two variables. A single term has no edges, and gives `None`.
fn laurent(call: &Call) -> Eval<Option<PlaneCurve>> {
    let [f, x, y] = match &call.arguments[..] {
        [curve] => return plane_curve(curve).map(Some),
        [f, x, y] => [f, x, y],
        _ => return Err(call.error("expected a curve, or a polynomial and its two variables")),
    };
    let (variables, element) = ([x.variable()?, y.variable()?], f.element()?);
    if variables[0] == variables[1] {
        return Err(y.error("the two variables must differ"));
    }
    let Fraction { numerator, denominator } = element.canonical();
    let is_monomial = |variable| denominator.monomial_content().degree(variable) == denominator.degree(variable);
    if !variables.into_iter().all(is_monomial) {
        return Err(f.error("this is not a Laurent polynomial in the two variables"));
    }
    match zeros_of(f, variables.map(Some))? {
        _ if numerator.term_count() == 0 => Err(f.undefined("the zero polynomial has no Newton polygon")),
        Err(Obstacle::Constant) => Ok(None),
        found => found.map(Some).map_err(|obstacle| Stop::Undecided(obstacle.to_string())),
    }
}

fn tempered(call: &Call) -> Eval<Value> {
    let Some(curve) = laurent(call)? else { return Ok(call.verdict(true, String::new)) };
    let faces = curve.faces();
    // The polygon is this one only while the coefficients at its vertices are not zero.
    for face in &faces {
        require_nonzero(call, face.polynomial.coefficient(0));
    }
    let wild = faces.iter().find(|face| !curve.frame.has_only_roots_of_unity(&face.polynomial));
    if wild.is_some() {
        note_generic(call, coefficients(&curve));
    }
    let edge = wild.map(|face| format!("({}, {}) to ({}, {})", face.from[0], face.from[1], face.to[0], face.to[1]));
    Ok(call.verdict(wild.is_none(), || {
        format!("the face from {} has a root that is not a root of unity", edge.unwrap_or_default())
    }))
}

/// At a prime number, or at a place of the parameters.
fn kodaira(call: &Call) -> Eval<Value> {
    if call[1].element()?.to_rational().is_some() {
        return Ok(Value::Text(local_data(call)?.kodaira.to_string().into()));
    }
    let curve = exact_curve(&call[0])?;
    let Fraction { numerator, denominator } = call[1].element()?.fraction();
    let place = match denominator.variables()[..] {
        [] => BasePlace::Finite(numerator),
        [k] if numerator.is_constant() && denominator.term_count() == 1 && denominator.degree(k) == 1 => {
            BasePlace::Infinity(k)
        }
        _ => {
            return Err(call[1]
                .error("expected a prime number, an irreducible polynomial in a parameter, or `1/k` for infinity"));
        }
    };
    if call.session().ground().is_integers() {
        call.session().note("Kodaira types are those in characteristic 0, for generic values of any other parameters");
    }
    match surface::fibre_at(&frame(call.session()), &curve, &place) {
        Ok(fibre) => Ok(Value::Text(fibre.kodaira.to_string().into())),
        Err(error @ FibreError::Singular) => Err(call[0].undefined(error.to_string())),
        Err(error @ FibreError::NotPrime) => Err(call[1].error(error.to_string())),
        Err(error) => Err(Stop::Undecided(error.to_string())),
    }
}

fn torsion_parameters(call: &Call) -> Eval<Value> {
    let (session, curve, k) = (call.session(), exact_curve(&call[0])?, call[2].variable()?);
    let point = exact_point_on(&call[1], &curve)?;
    let values = surface::torsion_parameters(&frame(session), &curve, &point, k).map_err(|error| match error {
        TorsionError::NotOneParameter => call.error(error.to_string()),
        TorsionError::TooLarge => Stop::Undecided(error.to_string()),
        TorsionError::Singular | TorsionError::AlwaysTorsion(_) => call.undefined(error.to_string()),
    })?;
    session.use_theorem(surface::MAZUR);
    Ok(Value::list(
        values
            .into_iter()
            .map(|at| Value::list([at.value, at.order.into()].map(|number| Value::counted(session, number)))),
    ))
}
