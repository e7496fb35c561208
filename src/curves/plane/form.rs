//! The standard forms of curves of genus 0 and 1, and the way to one from another equation of the same curve.
//!
//! A monomial change fits any Newton polygon with at most one interior point into that of a standard form. A larger
//! polygon shrinks when a singular point is moved onto its boundary, or a square is taken out of a double cover.

use super::branch::Chart;
use super::frame::exact_quotient;
use super::route::Route;
use super::{Bivariate, Branch, Exponent, Obstacle, PlaneCurve, Polygon, Shape, jacobian};
use crate::algebra::function_field::{Element, Unsolved};
use crate::algebra::{Field, Ring, UPoly};
use crate::curves::weierstrass::Weierstrass;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// A(x)*y + B(x), with A and B coprime.
    Graph,
    Conic,
    /// Of degree 2 in x and in y.
    Biquadratic,
    /// c*y^2 + h(x)*y + f(x), with h of degree at most 2 and f at most 4.
    Quartic,
    Cubic,
}

/// A smooth curve in a standard form, and how it was reached.
#[derive(Clone, Debug)]
pub(super) struct Standard {
    pub form: Form,
    pub route: Route,
}

impl Form {
    fn fits(self, equation: &Bivariate<Element>) -> bool {
        match self {
            Form::Graph => equation.degrees()[1] == 1,
            Form::Conic => equation.total_degree() == 2,
            Form::Biquadratic => equation.degrees() == [2, 2],
            Form::Quartic => equation.has([0, 2]) && equation.support().all(|[i, j]| i + 2 * j <= 4),
            Form::Cubic => equation.total_degree() == 3,
        }
    }

    /// The charts that cover the surface in which the curve is smooth and complete.
    pub fn atlas(self) -> &'static [Chart] {
        match self {
            Form::Conic | Form::Cubic => &[Chart::AFFINE, Chart::NEAR_X_AXIS, Chart::NEAR_Y_AXIS],
            Form::Graph | Form::Biquadratic => &[Chart::AFFINE, Chart::INVERT_X, Chart::INVERT_Y, Chart::INVERT_BOTH],
            Form::Quartic => &[Chart::AFFINE, Chart::RECIPROCAL_QUARTIC],
        }
    }

    fn jacobian(self, equation: &Bivariate<Element>) -> Option<Weierstrass<Element>> {
        match self {
            Form::Graph | Form::Conic => None,
            Form::Biquadratic | Form::Quartic => Some(jacobian::of_double_cover(equation)),
            Form::Cubic => Some(jacobian::of_cubic(equation)),
        }
    }

    fn is_smooth(self, equation: &Bivariate<Element>) -> bool {
        match self.jacobian(equation) {
            Some(jacobian) => !jacobian.discriminant().is_zero(),
            None if self == Form::Graph => equation.row(1).gcd(&equation.row(0)).degree() == 0,
            None => {
                let [a, b, c, d, e, f] = CONIC_MONOMIALS.map(|exponent| equation.coefficient(exponent));
                !((&a * &c * 4 - b.square()) * f + (b * &e - c * &d) * d - a * e.square()).is_zero()
            }
        }
    }
}

pub(super) const CONIC_MONOMIALS: [Exponent; 6] = [[2, 0], [1, 1], [0, 2], [1, 0], [0, 1], [0, 0]];

impl Standard {
    /// The standard form that the equation has as it stands, or with x and y exchanged.
    pub fn recognised(route: &Route) -> Option<Standard> {
        let mut swapped = route.clone();
        swapped.swap();
        let forms = [Form::Graph, Form::Conic, Form::Biquadratic, Form::Quartic, Form::Cubic];
        // An equation that is singular in one form that it fits is so in all of genus 1, and reducible in the others.
        let mut attempts = forms.into_iter().flat_map(|form| [(form, route), (form, &swapped)]);
        let (form, route) = attempts.find(|(form, route)| form.fits(route.equation()))?;
        form.is_smooth(route.equation()).then(|| Standard { form, route: route.clone() })
    }

    /// For a curve that is irreducible over the algebraic closure.
    pub fn reached(curve: &PlaneCurve) -> Result<Option<Standard>, Unsolved> {
        let mut route = Route::start(curve);
        loop {
            let charts = narrow_charts(route.equation());
            let in_chart = |chart: &Chart| {
                let mut moved = route.clone();
                moved.enter(*chart);
                moved
            };
            if let Some(standard) = charts.iter().find_map(|chart| Standard::recognised(&in_chart(chart))) {
                return Ok(Some(standard));
            }
            let narrowest =
                charts.iter().map(in_chart).min_by_key(|moved| moved.equation().degrees()[1]).unwrap_or(route.clone());
            if narrowest.equation().degrees()[1] == 2 && *curve.frame.characteristic() != 2 {
                return Ok(Standard::recognised(&without_squares(narrowest)?));
            }
            let interior = |route: &Route| Polygon::of(route.equation()).interior_count();
            let mut candidates = centred_on_degeneracies(&route)?;
            candidates.extend(centred_on_degeneracies(&narrowest)?);
            match candidates.into_iter().min_by_key(interior) {
                Some(smaller) if interior(&smaller) < interior(&route) => route = smaller,
                _ => return Ok(None),
            }
        }
    }

    pub fn genus(&self) -> u64 {
        u64::from(!matches!(self.form, Form::Graph | Form::Conic))
    }

    /// `None` for genus 0.
    pub fn jacobian(&self) -> Option<Weierstrass<Element>> {
        self.form.jacobian(self.route.equation())
    }

    /// The point of the standard form that a branch of the first curve goes to.
    pub fn locate(&self, first: &PlaneCurve, branch: &Branch) -> Result<Branch, Obstacle> {
        let limit = first.limit(branch, &self.route.forward().0).ok_or(Obstacle::Unproved)?;
        self.form.atlas().iter().find_map(|&chart| limit.in_chart(chart)).ok_or(Obstacle::Unproved)
    }
}

impl PlaneCurve {
    /// A standard form of a curve that should have the given genus, 0 or 1.
    pub(super) fn standard(&self, genus: u64) -> Result<Standard, Obstacle> {
        let wrong_genus = if genus == 0 { Obstacle::NotGenusZero } else { Obstacle::NotGenusOne };
        let standard = match Standard::recognised(&Route::start(self)) {
            Some(standard) => standard,
            None => match self.shape()? {
                Shape::Irreducible { genus: found } if found == genus => {
                    Standard::reached(self)?.ok_or(Obstacle::NoForm)?
                }
                Shape::Irreducible { genus: found } => return Err(wrong_genus(found)),
                _ => return Err(Obstacle::Reducible),
            },
        };
        if standard.genus() == genus { Ok(standard) } else { Err(wrong_genus(standard.genus())) }
    }

    /// The Jacobian of a curve of genus 1.
    pub fn jacobian(&self) -> Result<Weierstrass<Element>, Obstacle> {
        self.standard(1)?.jacobian().ok_or(Obstacle::NotGenusOne(0))
    }
}

/// The monomial changes after which both degrees are small, with the smallest first.
fn narrow_charts(equation: &Bivariate<Element>) -> Vec<Chart> {
    /// Enough for every polygon with one interior point.
    const DIRECTIONS: usize = 6;
    let (polygon, reach) = (Polygon::of(equation), equation.total_degree());
    let mut directions: Vec<Exponent> = (0..=reach).flat_map(|a| (-reach..=reach).map(move |b| [a, b])).collect();
    directions.retain(|&[a, b]| [a, b] > [0, 0] && num_integer::gcd(a, b) == 1);
    directions.sort_by_key(|&[a, b]| (polygon.width([a, b]), a + b.abs(), -a));
    let signed: Vec<Exponent> = directions.iter().take(DIRECTIONS).flat_map(|&[a, b]| [[a, b], [-a, -b]]).collect();
    let mut charts: Vec<Chart> =
        signed.iter().flat_map(|&[a, c]| signed.iter().map(move |&[b, d]| Chart([[a, b], [c, d]]))).collect();
    charts.retain(|Chart([[a, b], [c, d]])| (a * d - b * c).abs() == 1);
    charts.sort_by_cached_key(|&chart| {
        let [across, up] = chart.equation(equation).degrees();
        (across + up, up, chart.0.as_flattened().iter().filter(|&&entry| entry < 0).count())
    });
    charts
}

/// From M*y^2 + N*y + R to y^2 = the squarefree part of N^2 - 4*M*R, in a characteristic other than 2.
fn without_squares(mut route: Route) -> Result<Route, Unsolved> {
    let [constant, linear, leading] = [0, 1, 2].map(|j| route.equation().row(j));
    let mut rest = linear.square() - &leading * constant * 4;
    let mut root = rest.int(1);
    for factor in route.frame().factors(&rest)? {
        while let Some(quotient) = exact_quotient(&rest, &factor.square()) {
            (rest, root) = (quotient, root * &factor);
        }
    }
    route.change_y(leading * 2, linear, root.int(1));
    route.change_y(root.int(1), UPoly::constant(route.frame().int(0)), root);
    Ok(route)
}

/// The route continued to each point over K that makes the genus less than the polygon says: the singular points
/// and the multiple roots of the faces.
fn centred_on_degeneracies(route: &Route) -> Result<Vec<Route>, Unsolved> {
    let (curve, zero) = (&route.curve, route.frame().int(0));
    let rational =
        curve.affine_singular_points()?.into_iter().filter(|(point, _)| point.iter().all(|c| curve.frame.holds(c)));
    let mut centres: Vec<Branch> = rational.map(|(centre, _)| Branch { chart: Chart::AFFINE, centre }).collect();
    for face in curve.faces() {
        for root in curve.frame.roots(&face.polynomial.gcd(&face.polynomial.derivative()))? {
            // Moving the root to 0 gives one polygon when the face is read forwards, and another when backwards.
            let inverse = root.inverse().expect("a face has a constant term");
            for chart @ Chart([[a, b], [c, d]]) in [0, 1, -1, 2, -2].map(|twist| face.chart(twist)) {
                centres.push(Branch { chart, centre: [root.clone(), zero.clone()] });
                centres.push(Branch { chart: Chart([[-a, b], [-c, d]]), centre: [inverse.clone(), zero.clone()] });
            }
        }
    }
    let centred = |branch: Branch| {
        let mut moved = route.clone();
        moved.enter(branch.chart);
        moved.centre(&branch.centre);
        moved
    };
    Ok(centres.into_iter().map(centred).collect())
}
