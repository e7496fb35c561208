//! Curves of genus 0: a parametrisation by lines through a point, or the reason that there is no point.

use super::branch::Chart;
use super::form::{CONIC_MONOMIALS, Form, Standard};
use super::{Birational, Bivariate, Branch, Obstacle, PlaneCurve, PlanePoint, RationalMap};
use crate::algebra::function_field::Element;
use crate::algebra::{Field, Integer, Ring};
use crate::curves::legendre::{Obstruction, Solubility, TernaryForm};

/// A birational map to the line y = 0, whose x is the parameter.
#[derive(Clone, Debug)]
pub(crate) struct Parametrisation(Birational);

#[derive(Clone, Debug)]
pub(crate) enum Rationality {
    Parametrised(Box<Parametrisation>),
    /// The curve is birational to a conic with no point over these completions of Q; there are no others if `complete`.
    Obstructed {
        places: Vec<Obstruction>,
        complete: bool,
    },
    /// Legendre's test needs the factors of this number.
    Unfactored(Integer),
    /// Over a field other than Q, the search found no point.
    NoPointFound,
}

impl Standard {
    /// The matrix of twice the equation, for a conic over Q.
    fn ternary_form(&self) -> Option<TernaryForm> {
        let (curve, frame) = (&self.route.curve, self.route.frame());
        if !frame.characteristic().is_zero() {
            return None;
        }
        let pivot = curve.equation.terms().next()?.1.inverse()?;
        let integral = frame.bivariate(&(frame.function(&curve.equation) * pivot).canonical().numerator);
        let [a, b, c, d, e, f] =
            CONIC_MONOMIALS.map(|e| integral.coefficient(e).to_rational().map(|c| c.numerator().clone()));
        let [a, b, c, d, e, f] = [a?, b?, c?, d?, e?, f?];
        Some(TernaryForm([[a * 2, b.clone(), d.clone()], [b, c * 2, e.clone()], [d, e, f * 2]]))
    }

    /// A point of a conic, or what is known instead.
    fn conic_point(&self) -> Result<Branch, Rationality> {
        let (curve, frame) = (&self.route.curve, self.route.frame());
        if let Some(point) = self.evident_point() {
            return Ok(point);
        }
        match self.ternary_form().map(|form| form.solve()) {
            Some(Solubility::Point(point)) => {
                curve.branch_at(&point.map(|c| frame.tower.integer(&c))).or(Err(Rationality::NoPointFound))
            }
            Some(Solubility::Obstructed { places, complete }) if frame.is_purely_transcendental() => {
                Err(Rationality::Obstructed { places, complete })
            }
            Some(Solubility::Unfactored(number)) => self.find_point().ok_or(Rationality::Unfactored(number)),
            _ => self.find_point().ok_or(Rationality::NoPointFound),
        }
    }
}

impl PlaneCurve {
    /// A parametrisation of a curve of genus 0. For a conic it is by the lines through `centre`, if that is given.
    pub fn rationality(&self, centre: Option<&PlanePoint>) -> Result<Rationality, Obstacle> {
        let standard = self.standard(0)?;
        let given = centre.map(|point| self.branch_at(point)).transpose()?;
        let mut route = standard.route.clone();
        if standard.form == Form::Conic {
            let start = match given {
                Some(branch) => standard.locate(self, &branch)?,
                None => match standard.conic_point() {
                    Ok(point) => point,
                    Err(answer) => return Ok(answer),
                },
            };
            route.enter(start.chart);
            route.centre(&start.centre);
            // The new x is the slope y/x.
            route.enter(Chart([[0, 1], [1, 1]]));
        }
        let (frame, [t, _]) = (&self.frame, self.frame.coordinates());
        let height = -route
            .equation()
            .row(0)
            .evaluate(&t)
            .over(&route.equation().row(1).evaluate(&t))
            .ok_or(Obstacle::Unproved)?;
        let back = RationalMap(route.back().apply(self, &[t, height]).ok_or(Obstacle::Unproved)?);
        let [parameter, _] = route.forward().0;
        let line = self.with(Bivariate::new(frame.int(0), [([0, 1], frame.int(1))]));
        let maps = Birational::prove(self.clone(), line, RationalMap([parameter, frame.int(0)]), back)?;
        Ok(Rationality::Parametrised(Box::new(Parametrisation(maps))))
    }
}

impl Parametrisation {
    /// x and y as functions of the frame's x.
    pub fn formulas(&self) -> &[Element; 2] {
        &self.0.back().0
    }

    /// The parameter as a function on the curve.
    pub fn inverse(&self) -> &Element {
        &self.0.to().0[0]
    }

    /// The point at a value of the parameter, which may be a pole of the formulas.
    pub fn point(&self, t: &Element) -> PlanePoint {
        let (line, zero) = (self.0.target(), t.int(0));
        let at = Branch::affine(t, &zero);
        if let Some([x, y]) = self.0.back().apply(line, &at.centre) {
            return [x, y, t.int(1)];
        }
        // A coordinate that is identically zero has no leading term, and the other one has the pole.
        let unit_if_nonzero = |function: &Element| t.int(i64::from(!function.is_zero()));
        let on_an_axis = || [unit_if_nonzero(&self.formulas()[0]), unit_if_nonzero(&self.formulas()[1]), zero.clone()];
        self.0.preimage(&at).map_or_else(|_| on_an_axis(), |limit| limit.in_plane())
    }

    /// The parameter of a smooth point; `None` for the one point where it is infinite.
    pub fn parameter(&self, point: &PlanePoint) -> Result<Option<Element>, Obstacle> {
        let curve = self.0.source();
        Ok(curve.value(&curve.branch_at(point)?, self.inverse()))
    }

    /// A smooth point of the curve, affine if one is found.
    pub fn some_point(&self) -> Option<PlanePoint> {
        /// More values than a curve within the degree limit is likely to have singular points over K.
        const TRIES: i64 = 64;
        let curve = self.0.source();
        // At an infinite parameter a conic returns to the centre of its lines, or to a point of like size.
        let (zero, one) = (curve.frame.int(0), curve.frame.int(1));
        let line = curve.with(Bivariate::new(zero.clone(), [([0, 1], one.clone()), ([0, 0], -&one)]));
        let last = line
            .limit(&Branch { chart: Chart::INVERT_X, centre: [zero, one] }, self.formulas())
            .map(|limit| limit.in_plane());
        let points = || {
            last.clone()
                .into_iter()
                .chain((0..TRIES).map(|t| self.point(&curve.frame.int(t))))
                .filter(|p| curve.branch_at(p).is_ok())
        };
        points().find(|[_, _, z]| !z.is_zero()).or_else(|| points().next())
    }
}
