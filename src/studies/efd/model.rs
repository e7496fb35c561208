//! A model's curve and reference group law, and the proof of its file.

use std::rc::Rc;

use super::expression::{Equation, Scope, differences};
use super::files::{Assignment, Model};
use crate::algebra::{Field, Ring};
use crate::curves::weierstrass::Weierstrass;
use crate::eval::{Carrier, Eval, Failure, Role, Scalar, Session, Stop, Truth, Unknown, Value};

/// Affine coordinates, in the order of the model.
pub(super) type Point = Vec<Scalar>;

/// A model with values for its parameters.
pub(super) struct Curve<'a> {
    pub session: &'a Rc<Session>,
    pub model: &'a Model,
    pub parameters: Scope,
    /// The Weierstrass model, with a0 absorbed by (u, v) -> (u/a0, v/a0).
    pub weierstrass: Weierstrass<Scalar>,
    a0: Scalar,
}

pub(super) fn unknowns(names: impl IntoIterator<Item = String>, role: Role) -> Vec<Unknown> {
    names.into_iter().map(|name| Unknown { name, role }).collect()
}

/// Each name with the suffix appended, bound to its value.
pub(super) fn named<'a>(
    names: &'a [String],
    suffix: &'a str,
    values: &'a [Scalar],
) -> impl Iterator<Item = (String, Scalar)> + 'a {
    names.iter().map(move |name| format!("{name}{suffix}")).zip(values.iter().cloned())
}

pub(super) fn tuple(values: &[Scalar]) -> Value {
    Value::Tuple(values.iter().cloned().map(Value::Scalar).collect())
}

/// A claim about no case at all is not proved.
pub(super) fn nonempty(truth: Option<Truth>, what: &str) -> Eval<Truth> {
    truth.ok_or_else(|| Stop::Undecided(format!("{what}, so there is nothing to prove")))
}

/// Whether `body` holds for every smooth curve of the model whose parameters obey the assumptions.
pub(super) fn for_curves(
    session: &Rc<Session>,
    model: &Model,
    names: &[String],
    assumptions: &[&Equation],
    body: &dyn Fn(&Curve) -> Eval<Truth>,
) -> Eval<Truth> {
    let scope = |values: &[Scalar]| named(names, "", values).collect::<Scope>();
    let equations = |values: &[Scalar]| differences(assumptions.iter().copied(), session, &scope(values));
    let truth = session.generic(&unknowns(names.iter().cloned(), Role::Parameter), &equations, &|values| {
        Curve::smooth(session, model, scope(values))?.map(|curve| body(&curve)).transpose()
    });
    nonempty(truth?, "no smooth curve obeys the assumptions")
}

impl<'a> Curve<'a> {
    fn smooth(session: &'a Rc<Session>, model: &'a Model, parameters: Scope) -> Eval<Option<Curve<'a>>> {
        let coefficients = match values(&model.weierstrass, session, &parameters) {
            Err(Stop::Undefined(_)) => return Ok(None),
            coefficients => coefficients?,
        };
        let [a0, a1, a2, a3, a4, a6] =
            <[Scalar; 6]>::try_from(coefficients).expect("a parsed model has six coefficients");
        let Some(w) = a0.inverse() else { return Ok(None) };
        let weierstrass = Weierstrass::new([a1, a2 * &w, a3 * &w, a4 * w.square(), a6 * w.pow(3)]);
        Ok(session.assume_nonzero(&weierstrass.discriminant()).then_some(Curve {
            session,
            model,
            parameters,
            weierstrass,
            a0,
        }))
    }

    /// The parameters, and the coordinates of each point under its suffix.
    pub fn scope(&self, points: &[(&str, &Point)]) -> Scope {
        let mut scope = self.parameters.clone();
        scope.extend(points.iter().flat_map(|(suffix, point)| named(&self.model.coordinates, suffix, point)));
        scope
    }

    pub fn add(&self, p: &Point, q: &Point) -> Eval<Point> {
        values(&self.model.addition, self.session, &self.scope(&[("1", p), ("2", q)]))
    }

    pub fn double(&self, p: &Point) -> Eval<Point> {
        values(&self.model.doubling, self.session, &self.scope(&[("1", p)]))
    }

    /// `None` when it lies at infinity.
    pub fn neutral(&self) -> Eval<Option<Point>> {
        Ok(Some(values(&self.model.neutral, self.session, &self.parameters)?).filter(|point| !point.is_empty()))
    }

    pub fn negate(&self, p: &Point) -> Eval<Point> {
        values(&self.model.negation, self.session, &self.scope(&[("1", p)]))
    }

    /// Whether `body` holds for independent generic points with these numbers.
    pub fn for_points(&self, numbers: &[u8], body: &dyn Fn(&[Point]) -> Eval<Truth>) -> Eval<Truth> {
        let Some((number, earlier)) = numbers.split_last() else { return body(&[]) };
        let unknowns = unknowns(self.model.coordinates.iter().map(|name| format!("{name}{number}")), Role::Coordinate);
        let equations =
            |point: &[Scalar]| differences(&self.model.equations, self.session, &self.scope(&[("", &point.to_vec())]));
        self.for_points(earlier, &|points| {
            let truth = self.session.generic(&unknowns, &equations, &|point| {
                self.session.choose(format!("P{number}"), tuple(point));
                body(&[points, &[point.to_vec()]].concat()).map(Some)
            });
            nonempty(truth?, "the curve has no points")
        })
    }

    /// Whether all the equations hold.
    pub fn satisfies(&self, equations: &[Equation], scope: &Scope, reason: &str) -> Eval<Truth> {
        let sides = equations.iter().map(|equation| equation.sides(self.session, scope)).collect::<Eval<Vec<_>>>()?;
        let truth = self.session.equal_pairs(&sides, reason);
        Ok(truth.map_or(Truth::Holds, |(i, failure)| Failure { span: Some(equations[i].span()), ..failure }.into()))
    }

    fn contains(&self, point: &Point) -> Eval<Truth> {
        self.satisfies(&self.model.equations, &self.scope(&[("", point)]), "the result is not on the curve")
    }

    fn same(&self, p: &[Scalar], q: &[Scalar]) -> Eval<Truth> {
        let pairs: Vec<[Scalar; 2]> = p.iter().zip(q).map(|(a, b)| [a.clone(), b.clone()]).collect();
        let truth = self.session.equal_pairs(&pairs, "the two points differ");
        Ok(truth.map_or(Truth::Holds, |(_, failure)| Failure { sides: Some([tuple(p), tuple(q)]), ..failure }.into()))
    }

    pub fn forward(&self, p: &Point) -> Eval<Point> {
        values(&self.model.to_weierstrass, self.session, &self.scope(&[("", p)]))
    }

    fn back(&self, image: &[Scalar]) -> Eval<Point> {
        let mut scope = self.parameters.clone();
        scope.extend(self.model.to_weierstrass.iter().map(|line| line.name.clone()).zip(image.iter().cloned()));
        values(&self.model.from_weierstrass, self.session, &scope)
    }

    /// The same curve in a special case.
    pub fn carried<'b>(&'b self, carrier: &'b Carrier) -> Eval<Curve<'b>> {
        let parameter = |(name, value): (&String, &Scalar)| Ok((name.clone(), carrier.scalar(value)?));
        let [a1, a2, a3, a4, a6] = self.weierstrass.coefficients().map(|a| carrier.scalar(a));
        Ok(Curve {
            session: &carrier.session,
            model: self.model,
            parameters: self.parameters.iter().map(parameter).collect::<Eval<_>>()?,
            weierstrass: Weierstrass::new([a1?, a2?, a3?, a4?, a6?]),
            a0: carrier.scalar(&self.a0)?,
        })
    }

    /// From the file's Weierstrass form to the one without a0.
    pub fn onto_weierstrass(&self, image: &[Scalar]) -> [Scalar; 2] {
        [0, 1].map(|i| image[i].over(&self.a0).expect("a0 is not zero"))
    }

    /// Left side minus right side of the Weierstrass equation, up to a power of a0.
    fn weierstrass_equation(&self, image: &[Scalar]) -> Scalar {
        let [u, v] = self.onto_weierstrass(image);
        self.weierstrass.equation(&u, &v)
    }

    fn for_weierstrass_point(&self, body: &dyn Fn(&[Scalar]) -> Eval<Truth>) -> Eval<Truth> {
        let unknowns = unknowns(self.model.to_weierstrass.iter().map(|line| line.name.clone()), Role::Coordinate);
        let truth = self.session.generic(&unknowns, &|image| Ok(vec![self.weierstrass_equation(image)]), &|image| {
            self.session.choose("the Weierstrass point".into(), tuple(image));
            body(image).map(Some)
        });
        nonempty(truth?, "the curve has no points")
    }

    /// The addition may be undefined at special pairs, so each law is put in a form whose summands are generic.
    fn laws(&self) -> Eval<Truth> {
        let session = self.session;
        let one = |body: &dyn Fn(&Point) -> Eval<Truth>| self.for_points(&[1], &|p| body(&p[0]));
        let two = |body: &dyn Fn(&Point, &Point) -> Eval<Truth>| self.for_points(&[1, 2], &|p| body(&p[0], &p[1]));
        let associative = |p: &[Point]| {
            self.same(&self.add(&self.add(&p[0], &p[1])?, &p[2])?, &self.add(&p[0], &self.add(&p[1], &p[2])?)?)
        };
        let mut results = vec![
            ("closure", two(&|p, q| self.contains(&self.add(p, q)?))),
            ("commutativity", two(&|p, q| self.same(&self.add(p, q)?, &self.add(q, p)?))),
            ("associativity", self.for_points(&[1, 2, 3], &associative)),
            (
                "negation",
                two(&|p, q| {
                    session.all([
                        self.contains(&self.negate(q)?),
                        self.same(&self.add(&self.add(p, q)?, &self.negate(q)?)?, p),
                    ])
                }),
            ),
            (
                "doubling",
                two(&|p, q| self.same(&self.add(&self.add(p, q)?, &self.add(p, &self.negate(q)?)?)?, &self.double(p)?)),
            ),
        ];
        if let Some(neutral) = self.neutral()? {
            results.push((
                "neutral element",
                one(&|p| session.all([self.contains(&neutral), self.same(&self.add(p, &neutral)?, p)])),
            ));
        }
        let lands = |p: &Point| {
            let image = self.forward(p)?;
            session.choose("its image".into(), tuple(&image));
            let failure = session.equal_pairs(
                &[[self.weierstrass_equation(&image), session.int(0)]],
                "the image does not satisfy the equation",
            );
            Ok(failure.map_or(Truth::Holds, |(_, failure)| failure.into()))
        };
        results.extend([
            ("toweierstrass lands on the Weierstrass curve", one(&lands)),
            (
                "fromweierstrass lands on the curve",
                self.for_weierstrass_point(&|image| self.contains(&self.back(image)?)),
            ),
            ("fromweierstrass undoes toweierstrass", one(&|p| self.same(&self.back(&self.forward(p)?)?, p))),
            (
                "toweierstrass undoes fromweierstrass",
                self.for_weierstrass_point(&|image| self.same(&self.forward(&self.back(image)?)?, image)),
            ),
        ]);
        session.checklist(results)
    }
}

fn values(lines: &[Assignment], session: &Rc<Session>, scope: &Scope) -> Eval<Vec<Scalar>> {
    lines.iter().map(|line| line.value.value(session, scope)).collect()
}

/// The group law and the maps to and from Weierstrass form.
pub(super) fn prove(session: &Rc<Session>, model: &Model) -> Eval<Truth> {
    for_curves(session, model, &model.parameters, &[], &|curve| curve.laws())
}
