//! The Weierstrass model of a curve of genus 1 with a point, with maps that send the point to O.
//!
//! Each standard form is moved until the point is its only one at infinity. No step divides by an integer, so all of it
//! holds in every characteristic. Cassels, Lectures on Elliptic Curves, chapter 8; Harrache and Touafek for (2,2) curves.

use std::collections::BTreeSet;

use super::branch::{Chart, power};
use super::form::Form;
use super::route::Route;
use super::{Birational, Branch, Frame, Limit, Obstacle, PlaneCurve, PlanePoint, RationalMap, complexity};

use crate::algebra::function_field::Element;
use crate::algebra::{Effort, Field, Integer, Poly, Ring, UPoly};
use crate::curves::isomorphism::isomorphism;
use crate::curves::weierstrass::{Change, Point, Weierstrass};

/// Of a1, a2, a3, a4 and a6.
pub(crate) const WEIGHTS: [i64; 5] = [1, 2, 3, 4, 6];

#[derive(Clone, Debug)]
pub(crate) struct Model {
    pub curve: Weierstrass<Element>,
    pub maps: Birational,
    pub method: Method,
    /// The Jacobian of the standard form, whose discriminant vanishes exactly where that form is singular.
    pub jacobian: Weierstrass<Element>,
}

/// The branch of the algorithm that a curve and its point took.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Method {
    /// The point is a root of the quartic, or at infinity on a cubic y^2 = f(x).
    QuarticAtRoot,
    Cassels,
    CubicAtFlex,
    CubicByTangent,
    /// Case I of Harrache and Touafek: the tangent is parallel to an axis.
    BiquadraticFlat,
    /// Case II.
    BiquadraticSlanted,
}

fn divided(numerator: Element, denominator: &Element) -> Result<Element, Obstacle> {
    numerator.over(denominator).ok_or(Obstacle::Unproved)
}

/// The steps from each form. All end with h*y^2 + (e*x + f)*y + a cubic in x.
impl Route {
    /// From a (2,2) curve through the origin.
    fn reduce_biquadratic(&mut self) -> Method {
        self.enter(Chart::INVERT_BOTH);
        let slanted = self.equation().has([2, 1]) && self.equation().has([1, 2]);
        if slanted {
            // The new x is (a12*x + a02)*(a21*y + a20).
            let (line, slope, offset) = (UPoly::new(vec![self.a(2, 0), self.a(2, 1)]), self.a(1, 2), self.a(0, 2));
            self.swap();
            self.change_y(line.scaled(&slope), line.scaled(&offset), line.int(1));
            self.swap();
        } else if self.equation().has([2, 1]) {
            self.swap();
        }
        self.reduce_flat();
        if slanted { Method::BiquadraticSlanted } else { Method::BiquadraticFlat }
    }

    /// From a (2,2) curve without x^2*y^2 and x^2*y.
    fn reduce_flat(&mut self) {
        self.scale_y(self.equation().row(2));
    }

    /// From a quartic with a point (0, y0).
    fn reduce_quartic(&mut self, y0: &Element) -> Result<Method, Obstacle> {
        self.enter(Chart::RECIPROCAL_QUARTIC);
        // The point is now the branch y ~ y0*x^2. Subtract the polynomial part of the other branch.
        self.shear(divided(self.a(2, 1), &self.a(0, 2))? + y0, 2);
        if !self.equation().has([2, 1]) {
            return Ok(Method::QuarticAtRoot);
        }
        for degree in [1, 0] {
            self.shear(divided(self.a(degree + 2, 0), &self.a(2, 1))?, degree as u64);
        }
        self.swap();
        self.reduce_flat();
        Ok(Method::Cassels)
    }

    /// From a cubic through the origin.
    fn reduce_cubic(&mut self) -> Result<Method, Obstacle> {
        if !self.equation().has([0, 1]) {
            self.swap();
        }
        self.shear(divided(self.a(1, 0), &self.a(0, 1))?, 1);
        // The tangent is y = 0; send it to infinity.
        self.enter(Chart([[1, -1], [0, -1]]));
        if !self.equation().has([2, 1]) {
            return Ok(Method::CubicAtFlex);
        }
        self.shear(divided(self.a(3, 0), &self.a(2, 1))?, 1);
        self.swap();
        self.reduce_flat();
        Ok(Method::CubicByTangent)
    }

    /// Scales x and y so that y^2 and x^3 have coefficient 1; `sign` chooses between the two natural scalings of y.
    fn into_weierstrass(mut self, sign: i64) -> Result<(Weierstrass<Element>, Route), Obstacle> {
        let scale = divided(-self.a(3, 0), &self.a(0, 2))?;
        if scale.is_zero() {
            return Err(Obstacle::Unproved);
        }
        self.scale_y(UPoly::constant(&scale * sign));
        self.swap();
        self.scale_y(UPoly::constant(scale));
        self.swap();
        let unit = divided(self.frame().int(1), &self.a(0, 2))?;
        let coefficients = [self.a(1, 1), -self.a(2, 0), self.a(0, 1), -self.a(1, 0), -self.a(0, 0)];
        Ok((Weierstrass::new(coefficients.map(|c| c * &unit)), self))
    }
}

impl PlaneCurve {
    /// The model in which `origin` is O. Without one, a point is looked for.
    pub fn model(&self, origin: Option<&PlanePoint>) -> Result<Model, Obstacle> {
        let standard = self.standard(1)?;
        let given = origin.map(|point| self.branch_at(point)).transpose()?;
        let start = match &given {
            Some(branch) => standard.locate(self, branch)?,
            None => standard.find_point().ok_or(Obstacle::NoPoint)?,
        };
        let mut route = standard.route.clone();
        route.enter(start.chart);
        let [x0, y0] = &start.centre;
        route.centre(&[x0.clone(), if standard.form == Form::Quartic { y0.int(0) } else { y0.clone() }]);
        let method = match standard.form {
            Form::Quartic => route.reduce_quartic(y0)?,
            Form::Cubic => route.reduce_cubic()?,
            _ => route.reduce_biquadratic(),
        };
        let sign = if matches!(method, Method::QuarticAtRoot | Method::CubicAtFlex) { 1 } else { -1 };
        let (mut curve, route) = route.into_weierstrass(sign)?;
        let jacobian = standard.jacobian().ok_or(Obstacle::Unproved)?;

        let (frame, mut to, mut back) = (&self.frame, route.forward(), route.back());
        let is_identity =
            standard.route.is_empty() && to.0.iter().zip(frame.coordinates()).all(|(new, old)| new.equals(&old));
        if !is_identity {
            let change = tidying_change(frame, &curve, &jacobian)?;
            curve = change.curve(&curve);
            to = RationalMap(affine(change.forward(&as_point(to.0))));
            let old = affine(change.back(&as_point(frame.coordinates())));
            back = back.apply(self, &old).map(RationalMap).ok_or(Obstacle::Unproved)?;
        }
        let target = PlaneCurve::weierstrass(frame, &curve);
        let (to, back) = (self.simplified(to)?, target.simplified(back)?);
        let model = Model { curve, maps: Birational::prove(self.clone(), target, to, back)?, method, jacobian };
        match given.map(|branch| model.image(&branch)).transpose()? {
            Some(Point::Affine { .. }) => Err(Obstacle::Unproved),
            _ => Ok(model),
        }
    }
}

fn as_point([x, y]: [Element; 2]) -> Point<Element> {
    Point::Affine { x, y }
}

fn affine(point: Point<Element>) -> [Element; 2] {
    let Point::Affine { x, y } = point else { unreachable!("a change of variables keeps a point affine") };
    [x, y]
}

/// The change to a model without denominators or needless factors: a scaling of `curve`, or of the Jacobian when that
/// has a smaller discriminant or far shorter coefficients. Either way it is smooth wherever the Jacobian is.
fn tidying_change(
    frame: &Frame,
    curve: &Weierstrass<Element>,
    jacobian: &Weierstrass<Element>,
) -> Result<Change<Element>, Obstacle> {
    let [own, other] = [curve, jacobian]
        .map(|curve| Change::scaling(common_scale(frame, curve.coefficients().into_iter().zip(WEIGHTS))));
    let (scaled, rival) = (own.curve(curve), other.curve(jacobian));
    let Some(change) = isomorphism(frame, curve, &rival)? else { return Err(Obstacle::Unproved) };
    let excess = divided(change.u.clone(), &own.u)?.fraction();
    let size = |poly: &Poly| (poly.total_degree(), poly.content().abs());
    let length = |curve: &Weierstrass<Element>| curve.coefficients().map(complexity).iter().sum::<u64>();
    let is_better = !excess.numerator.is_constant()
        || size(&excess.numerator) > size(&excess.denominator)
        || 2 * length(&rival) < length(&scaled);
    Ok(if is_better { change } else { own })
}

/// The greatest u found for which every `a / u^weight` is a polynomial with integer coefficients.
pub(crate) fn common_scale<'a>(frame: &Frame, weighted: impl Iterator<Item = (&'a Element, i64)>) -> Element {
    let present: Vec<(&Element, i64)> = weighted.filter(|(a, _)| !a.is_zero()).collect();
    let factored: Vec<Vec<(Poly, i64)>> = present.iter().map(|(a, _)| a.factors()).collect();
    let exponent = |valuation: &dyn Fn(usize) -> i64| {
        present.iter().enumerate().map(|(i, (_, weight))| valuation(i).div_euclid(*weight)).min().unwrap_or(0)
    };
    let mut scale = frame.int(1);
    for base in factored.iter().flatten().map(|(base, _)| base).collect::<BTreeSet<_>>() {
        let valuation =
            |i: usize| factored[i].iter().find(|(other, _)| other == base).map_or(0, |(_, exponent)| *exponent);
        scale *= power(&frame.tower.element(base), exponent(&valuation));
    }
    if !frame.characteristic().is_zero() {
        return scale;
    }
    let above = present.iter().fold(Integer::zero(), |gcd, (a, _)| gcd.gcd(a.unit().numerator()));
    let below = present.iter().fold(Integer::one(), |lcm, (a, _)| lcm.lcm(a.unit().denominator()));
    let (above, below) = (above.factor_within(Effort::Trial), below.factor_within(Effort::Trial));
    let primes: BTreeSet<&Integer> = above.primes.iter().chain(&below.primes).map(|factor| &factor.prime).collect();
    for prime in primes {
        let order = |n: &Integer| n.valuation(prime).unwrap_or(0) as i64;
        let valuation = |i: usize| order(present[i].0.unit().numerator()) - order(present[i].0.unit().denominator());
        scale *= power(&frame.tower.integer(prime), exponent(&valuation));
    }
    scale * power(&frame.tower.integer(&below.cofactor), -1)
}

impl Model {
    /// The point of the model at a branch of the curve.
    pub fn image(&self, branch: &Branch) -> Result<Point<Element>, Obstacle> {
        let by_formula =
            (branch.chart == Chart::AFFINE).then(|| self.maps.to().apply(self.maps.source(), &branch.centre));
        by_formula.flatten().map_or_else(|| Ok(self.maps.image(branch)?.on_weierstrass()), |image| Ok(as_point(image)))
    }

    /// The point of the model at a smooth point of the curve.
    pub fn to(&self, point: &PlanePoint) -> Result<Point<Element>, Obstacle> {
        self.image(&self.maps.source().branch_at(point)?)
    }

    /// The branch of the curve at a point of the model.
    pub fn preimage(&self, point: &Point<Element>) -> Result<Limit, Obstacle> {
        self.maps.preimage(&Branch::on_weierstrass(point, &self.maps.source().frame.int(0)))
    }

    /// The point of the plane, possibly singular on the curve, at a point of the model.
    pub fn back(&self, point: &Point<Element>) -> Result<PlanePoint, Obstacle> {
        if !self.curve.contains(point) {
            return Err(Obstacle::OffCurve);
        }
        if let Point::Affine { x, y } = point
            && let Some([x, y]) = self.maps.back().apply(self.maps.target(), &[x.clone(), y.clone()])
        {
            let one = x.int(1);
            return Ok([x, y, one]);
        }
        Ok(self.preimage(point)?.in_plane())
    }
}
