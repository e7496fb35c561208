//! Plane curves as values: their equations, which points lie on them, and their generic points.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use super::cases::Points;
use super::interpreter::Locals;
use super::session::{Choice, EnclosingCurve};
use super::value::Operand;
use super::{Eval, Evaluator, Failure, Purpose, Role, Scalar, Stop, Truth, Unknown, Value};
use crate::algebra::function_field::Element;
use crate::algebra::{Field, Ring, Variable};
use crate::curves::weierstrass::Weierstrass;
use crate::syntax::ast::CurveDef;
use crate::syntax::{Diagnostic, Span};

const MAX_DEGREE: u64 = 1000;

pub(crate) enum Curve {
    Weierstrass(Weierstrass<Scalar>),
    Written(WrittenCurve),
}

pub(crate) struct WrittenCurve {
    pub definition: Arc<CurveDef>,
    /// The nonzero terms of the affine equation, cleared of denominators.
    terms: Vec<Monomial>,
    /// The degree of the projective equation. It exceeds that of the terms when Z = 0 is a component.
    degree: u64,
    weierstrass: Option<Weierstrass<Scalar>>,
}

/// `coefficient * x^x_degree * y^y_degree`.
#[derive(Clone, Debug)]
pub(crate) struct Monomial {
    pub x_degree: u64,
    pub y_degree: u64,
    pub coefficient: Scalar,
}

/// How a generic point appears in reports.
pub(crate) struct PointName {
    pub pattern: String,
    pub coordinates: [String; 2],
}

impl PointName {
    /// The point `P` with the coordinates `x_P` and `y_P`.
    pub fn new(name: &str) -> PointName {
        PointName { pattern: name.into(), coordinates: [format!("x_{name}"), format!("y_{name}")] }
    }
}

impl Monomial {
    fn degree(&self) -> u64 {
        self.x_degree + self.y_degree
    }
}

impl Curve {
    /// The same equation, with an image for each coefficient.
    pub fn try_map(&self, image: &dyn Fn(&Scalar) -> Eval<Scalar>) -> Eval<Curve> {
        let long = |curve: &Weierstrass<Scalar>| -> Eval<_> {
            let [a1, a2, a3, a4, a6] = curve.coefficients().map(image);
            Ok(Weierstrass::new([a1?, a2?, a3?, a4?, a6?]))
        };
        let term = |term: &Monomial| Ok(Monomial { coefficient: image(&term.coefficient)?, ..*term });
        Ok(match self {
            Curve::Weierstrass(curve) => Curve::Weierstrass(long(curve)?),
            Curve::Written(curve) => Curve::Written(WrittenCurve {
                definition: curve.definition.clone(),
                terms: curve.terms.iter().map(term).collect::<Eval<_>>()?,
                degree: curve.degree,
                weierstrass: curve.weierstrass.as_ref().map(long).transpose()?,
            }),
        })
    }

    /// Whether it was given by a homogeneous equation in (X : Y : Z).
    pub fn is_projective(&self) -> bool {
        matches!(self, Curve::Written(curve) if curve.definition.coordinates.len() == 3)
    }

    /// The terms of the affine equation, left side minus right side. Those of a Weierstrass curve may be zero.
    pub fn terms(&self) -> Vec<Monomial> {
        match self {
            Curve::Written(curve) => curve.terms.clone(),
            Curve::Weierstrass(Weierstrass { a1, a2, a3, a4, a6 }) => {
                let terms = [
                    (0, 2, a1.int(1)),
                    (1, 1, a1.clone()),
                    (0, 1, a3.clone()),
                    (3, 0, a1.int(-1)),
                    (2, 0, -a2),
                    (1, 0, -a4),
                    (0, 0, -a6),
                ];
                terms.map(|(x_degree, y_degree, coefficient)| Monomial { x_degree, y_degree, coefficient }).into()
            }
        }
    }

    /// The degree of the projective equation.
    pub fn degree(&self) -> u64 {
        match self {
            Curve::Written(curve) => curve.degree,
            Curve::Weierstrass(_) => 3,
        }
    }

    /// Whether the line Z = 0 is a component.
    pub fn contains_line_at_infinity(&self) -> bool {
        matches!(self, Curve::Written(curve) if curve.terms.iter().all(|term| term.degree() < curve.degree))
    }

    /// The coefficients, if the equation is a nonzero multiple of a Weierstrass equation.
    pub fn weierstrass(&self) -> Option<Weierstrass<Scalar>> {
        match self {
            Curve::Weierstrass(curve) => Some(curve.clone()),
            Curve::Written(curve) => curve.weierstrass.clone(),
        }
    }

    /// Whether it has the terms of a Weierstrass equation, with any coefficients of y^2 and x^3.
    pub fn is_weierstrass_up_to_scale(&self) -> bool {
        let terms = self.terms();
        let weights = || terms.iter().map(|term| 2 * term.x_degree + 3 * term.y_degree);
        self.degree() == 3
            && weights().all(|weight| weight <= 6)
            && weights().filter(|&weight| weight == 6).count() == 2
    }

    /// For such a curve, the Weierstrass curve of the points (k*x, k*y), and k.
    pub fn scaled_weierstrass(&self) -> Option<(Weierstrass<Scalar>, Scalar)> {
        let terms = self.is_weierstrass_up_to_scale().then(|| self.terms())?;
        let find = |i, j| terms.iter().find(|term| (term.x_degree, term.y_degree) == (i, j));
        let inverse = find(0, 2)?.coefficient.inverse()?;
        let a = |i, j| find(i, j).map_or_else(|| inverse.int(0), |term| &term.coefficient * &inverse);
        let k = Some(-a(3, 0)).filter(|k| !k.is_zero())?;
        Some((Weierstrass::new([a(1, 1), -a(2, 0), a(0, 1) * &k, -a(1, 0) * &k, -a(0, 0) * k.square()]), k))
    }
}

fn weierstrass_form(terms: &[Monomial], degree: u64) -> Option<Weierstrass<Scalar>> {
    let find = |i, j| terms.iter().find(|term| (term.x_degree, term.y_degree) == (i, j)).map(|term| &term.coefficient);
    let (leading, cubic) = (find(0, 2)?, find(3, 0)?);
    let weighted = terms.iter().all(|term| 2 * term.x_degree + 3 * term.y_degree <= 6);
    if !weighted || degree != 3 || !(leading.exact() + cubic.exact()).is_zero() {
        return None;
    }
    let ratio = |i, j, to: &Scalar| find(i, j).map_or_else(|| Some(to.int(0)), |coefficient| coefficient.over(to));
    Some(Weierstrass::new([
        ratio(1, 1, leading)?,
        ratio(2, 0, cubic)?,
        ratio(0, 1, leading)?,
        ratio(1, 0, cubic)?,
        ratio(0, 0, cubic)?,
    ]))
}

impl Evaluator<'_> {
    pub(super) fn declare_curve(&self, definition: &Arc<CurveDef>) -> Eval<Value> {
        let session = &self.session;
        let span = definition.left.span.to(definition.right.span);
        let first = session.case().unknowns.len();
        let count = definition.coordinates.len();
        let fraction = session.scoped(|| -> Eval<_> {
            let unknowns = definition
                .coordinates
                .iter()
                .map(|name| Unknown { name: name.text.to_string(), role: Role::Coordinate });
            let [left, right] =
                self.sides(definition, &unknowns.map(|unknown| session.fresh(unknown)).collect::<Eval<Vec<_>>>()?)?;
            Ok((left - right).exact().fraction())
        })?;
        session.check_limits()?;
        let tower = session.tower();
        let coordinates: Vec<Variable> = (first..first + count).map(Variable).collect();
        let fault = |problem: &str| {
            Err(Diagnostic::error(span, format!("the equation of `{}` {problem}", definition.name.text)).into())
        };
        if fraction.numerator.variables().last() > coordinates.last() {
            return fault("depends on the arbitrary scale of a projective point");
        }
        if coordinates.iter().any(|&variable| fraction.numerator.degree(variable) > MAX_DEGREE) {
            return Err(Stop::Undecided(format!("a curve has a degree above {MAX_DEGREE}, which is the limit")));
        }
        let constant_denominator = coordinates.iter().all(|&variable| fraction.denominator.degree(variable) == 0);
        let scale = tower.element(&fraction.denominator).inverse().filter(|_| constant_denominator);

        let mut parts = BTreeMap::from([(Vec::new(), fraction.numerator)]);
        for &variable in &coordinates {
            let split = parts.iter().flat_map(|(exponents, poly)| {
                poly.coefficients(variable)
                    .into_iter()
                    .zip(0u64..)
                    .map(|(coefficient, exponent)| ([&exponents[..], &[exponent]].concat(), coefficient))
            });
            parts = split.filter(|(_, coefficient)| !coefficient.is_zero()).collect();
        }
        let parts: Vec<(Vec<u64>, Element)> = parts
            .into_iter()
            .map(|(exponents, poly)| (exponents, tower.element(&poly)))
            .filter(|(_, c)| !c.is_zero())
            .collect();
        let degrees = || parts.iter().map(|(exponents, _)| exponents.iter().sum::<u64>());
        let degree = match degrees().max() {
            None => return fault("holds everywhere, so it is no curve"),
            Some(0) => return fault("has no solutions, so the curve has no points"),
            Some(degree) if count == 3 && (degrees().min() != Some(degree) || !constant_denominator) => {
                return fault("is not a homogeneous polynomial");
            }
            Some(degree) => degree,
        };
        let terms = parts.into_iter().map(|(exponents, coefficient)| {
            let coefficient =
                Scalar::known(session, scale.iter().fold(coefficient, |coefficient, scale| coefficient * scale));
            Monomial { x_degree: exponents[0], y_degree: exponents[1], coefficient }
        });
        let terms: Vec<Monomial> = terms.collect();
        let weierstrass = weierstrass_form(&terms, degree);
        Ok(Value::Curve(Rc::new(Curve::Written(WrittenCurve {
            definition: definition.clone(),
            terms,
            degree,
            weierstrass,
        }))))
    }

    /// Both sides of an equation as it was written.
    fn sides(&self, definition: &CurveDef, coordinates: &[Scalar]) -> Eval<[Scalar; 2]> {
        let locals = definition
            .coordinates
            .iter()
            .zip(coordinates)
            .fold(Locals::default(), |locals, (name, value)| locals.with(name, value.clone().into()));
        Ok([self.operand(&definition.left, &locals)?.scalar()?, self.operand(&definition.right, &locals)?.scalar()?])
    }

    /// Both sides of the equation at an affine point.
    pub fn affine_sides(&self, curve: &Curve, x: &Scalar, y: &Scalar) -> Eval<[Scalar; 2]> {
        match curve {
            Curve::Written(curve) => self.sides(&curve.definition, &[x.clone(), y.clone(), x.int(1)]),
            Curve::Weierstrass(Weierstrass { a1, a2, a3, a4, a6 }) => {
                Ok([(a1 * x + y + a3) * y, ((x + a2) * x + a4) * x + a6])
            }
        }
    }

    /// Whether a point lies on the projective closure of a curve.
    pub fn on_curve(&self, point: &Operand, curve: &Curve, span: Span) -> Eval<Truth> {
        let session = &self.session;
        let coordinates = point.homogeneous(3)?;
        let [left, right] = match (curve, point.affine()?) {
            (_, Some([x, y])) => self.affine_sides(curve, &x, &y)?,
            _ if coordinates[..2].iter().all(Ring::is_zero) => {
                return Ok(session.failure(span, "(0 : 0 : 0) is no point, and lies on no curve").into());
            }
            (Curve::Written(written), None) if curve.is_projective() => {
                self.sides(&written.definition, &coordinates)?
            }
            (_, None) => {
                let top = curve.terms().into_iter().filter(|term| term.degree() == curve.degree());
                let value = |term: Monomial| {
                    term.coefficient * coordinates[0].pow(term.x_degree) * coordinates[1].pow(term.y_degree)
                };
                [top.fold(session.int(0), |sum, term| sum + value(term)), session.int(0)]
            }
        };
        if (&left - &right).vanishes(Purpose::Goal) {
            return Ok(Truth::Holds);
        }
        let mut failure = session.failure(span, "the point does not satisfy the equation of the curve");
        failure.case.choices.push(Choice { pattern: "the point".into(), value: point.value.clone() });
        Ok(Failure { sides: Some([left.into(), right.into()]), ..failure }.into())
    }

    /// Whether `body` holds at a new generic point on every component of a curve.
    pub fn for_generic_point(
        &self,
        curve: &Operand,
        name: &PointName,
        body: &dyn Fn(Operand) -> Eval<Truth>,
    ) -> Eval<Truth> {
        let (session, plane) = (&self.session, curve.curve()?);
        if session.is_pointwise() {
            return self.for_any_point(curve, name, Points::All, body);
        }
        if session.is_case() && plane.contains_line_at_infinity() {
            return Err(Stop::Undecided("a curve that contains the line at infinity is not split into cases".into()));
        }
        let unknowns = name.coordinates.clone().map(|name| Unknown { name, role: Role::Coordinate });
        let enclosing = EnclosingCurve { curve: curve.clone(), base: session.tower() };
        let at = |point: Value| {
            session.case_mut().enclosing_curves.push(enclosing.clone());
            session.choose(name.pattern.clone(), point.clone());
            self.sight_point(&point, curve);
            body(curve.with(point)).map(Some)
        };
        let affine = || {
            let equation = |point: &[Scalar]| {
                self.affine_sides(&plane, &point[0], &point[1]).map(|[left, right]| vec![left - right])
            };
            let truth = session.generic(&unknowns, &equation, &|point| {
                if let Some(curve) = plane.weierstrass() {
                    let discriminant = curve.discriminant();
                    session
                        .case_mut()
                        .preferably_nonzero
                        .extend(discriminant.is_plainly_nonzero().then_some(discriminant));
                }
                at(Value::pair(point[0].clone(), point[1].clone()))
            })?;
            match truth {
                None if !plane.contains_line_at_infinity() => {
                    Err(curve.error("this curve has no points at which its equation is defined"))
                }
                truth => Ok(truth.unwrap_or(Truth::Holds)),
            }
        };
        let at_infinity = || {
            let point = |x: &[Scalar]| {
                let point = Value::Projective([x[0].clone(), session.int(1), session.int(0)].into());
                // No equation is assumed here, so a certificate has to show that the point is on the curve.
                if session.tracing.get() {
                    self.on_curve(&curve.with(point.clone()), &plane, curve.span)?;
                }
                at(point)
            };
            Ok(session.generic(&unknowns[..1], &|_| Ok(Vec::new()), &point)?.unwrap_or(Truth::Holds))
        };
        session.all(
            std::iter::once_with(affine)
                .chain(plane.contains_line_at_infinity().then_some(at_infinity).into_iter().map(|part| part())),
        )
    }

    /// Whether `body` holds at independent generic points, one for each name.
    pub fn for_generic_points(
        &self,
        curve: &Operand,
        names: &[PointName],
        body: &dyn Fn(&[Operand]) -> Eval<Truth>,
    ) -> Eval<Truth> {
        let Some((last, earlier)) = names.split_last() else { return body(&[]) };
        self.for_generic_points(curve, earlier, &|points| {
            self.for_generic_point(curve, last, &|point| body(&[points, &[point]].concat()))
        })
    }
}
