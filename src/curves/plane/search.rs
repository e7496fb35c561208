//! Looking for a point over K on a curve in standard form.
//!
//! First come the points that give the simplest maps: corners and points at infinity. Then lines parallel to the axes
//! are cut with the curve, at small constants, at the parameters, and over Q at every fraction that a sieve lets through.

use super::branch::Chart;
use super::form::{Form, Standard};
use super::{Bivariate, Branch, PlaneCurve, PlanePoint};
use crate::algebra::function_field::Element;
use crate::algebra::{Field, Integer, Poly, Ring, Variable};
use crate::curves::weierstrass::Point;

/// Over Q, every point with a coordinate of at most this height is found.
pub(crate) const SEARCH_HEIGHT: i64 = 300;
/// Over GF(p), this many values of each coordinate are tried. Each has a chance of about one half.
const RESIDUES: i64 = 64;
/// The height of the fractions that are tried when no sieve applies.
const UNSIEVED_HEIGHT: i64 = 4;
const SIEVE_PRIMES: [i64; 22] = [7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89, 97];

impl Standard {
    /// A point that takes no search to see.
    pub fn evident_point(&self) -> Option<Branch> {
        let (curve, zero) = (&self.route.curve, self.route.frame().int(0));
        let corner = |chart: Chart| {
            (!chart.equation(&curve.equation).has([0, 0]))
                .then(|| Branch { chart, centre: [zero.clone(), zero.clone()] })
        };
        let at_infinity = |chart| curve.points_above(chart, &zero).into_iter().next();
        let small = || [0, 1, -1].into_iter().find_map(|n| curve.point_with_coordinate(&zero.int(n)));
        match self.form {
            Form::Biquadratic => {
                // A corner next to a missing edge coefficient saves a step.
                let is_flat =
                    |corner: &Branch| [[1, 0], [0, 1]].iter().any(|&e| !corner.chart.equation(&curve.equation).has(e));
                let corners = self.form.atlas().iter().rev().filter_map(|&chart| corner(chart));
                let top = Chart([[0, 1], [-1, 0]]);
                corners
                    .min_by_key(|corner| !is_flat(corner))
                    .or_else(small)
                    .or_else(|| at_infinity(Chart::INVERT_X))
                    .or_else(|| at_infinity(top))
            }
            Form::Quartic => at_infinity(Chart::RECIPROCAL_QUARTIC).or_else(small),
            Form::Cubic => corner(Chart::NEAR_Y_AXIS).or_else(|| at_infinity(Chart::NEAR_X_AXIS)).or_else(small),
            Form::Conic | Form::Graph => {
                small().or_else(|| corner(Chart::NEAR_Y_AXIS)).or_else(|| at_infinity(Chart::NEAR_X_AXIS))
            }
        }
    }

    pub fn find_point(&self) -> Option<Branch> {
        let curve = &self.route.curve;
        self.evident_point()
            .or_else(|| curve.point_at_parameters())
            .or_else(|| curve.point_at_constants())
            .or_else(|| curve.ramification_point())
    }
}

/// The fractions in lowest terms by ascending height, as numerator and denominator.
fn fractions(height: i64) -> impl Iterator<Item = (i64, i64)> {
    let of_height = |h: i64| {
        (1..h).filter(move |&n| num_integer::gcd(n, h) == 1).flat_map(move |n| [(h, n), (-h, n), (n, h), (-n, h)])
    };
    (2..=height).flat_map(of_height)
}

impl PlaneCurve {
    /// A smooth point over K of an irreducible curve, affine if the search meets one.
    pub fn searched_point(&self) -> Option<PlanePoint> {
        let in_plane = |branch: &Branch| Some(self.position(branch)?.in_plane());
        let from_model = || {
            let model = self.model(None).ok()?;
            model.back(&Point::Infinity).ok()
        };
        let smooth = |point: &PlanePoint| self.branch_at(point).is_ok();
        let small = self.smooth_points_at(&[0, 1, -1].map(|n| self.frame.int(n)));
        let evident = small.into_iter().chain(self.boundary_branches().unwrap_or_default());
        evident
            .filter_map(|branch| in_plane(&branch))
            .find(smooth)
            .or_else(|| from_model().filter(smooth))
            .or_else(|| in_plane(&self.point_at_constants()?).filter(smooth))
    }

    /// The points of a chart over K with the given first coordinate.
    fn points_above(&self, chart: Chart, u: &Element) -> Vec<Branch> {
        let line = chart.equation(&self.equation).at_x(u);
        // A factorisation that is out of reach only costs the search a candidate.
        let roots = if line.is_zero() { Vec::new() } else { self.frame.roots(&line).unwrap_or_default() };
        roots.into_iter().map(|v| Branch { chart, centre: [u.clone(), v] }).collect()
    }

    /// The affine points over K of which x or y is `value`.
    fn points_with_coordinate<'a>(&'a self, value: &'a Element) -> impl Iterator<Item = Branch> + 'a {
        [Chart::AFFINE, Chart::SWAP].into_iter().flat_map(|chart| self.points_above(chart, value)).map(
            |Branch { chart, centre: [u, v] }| {
                if chart == Chart::SWAP { Branch::affine(&v, &u) } else { Branch::affine(&u, &v) }
            },
        )
    }

    fn point_with_coordinate(&self, value: &Element) -> Option<Branch> {
        self.points_with_coordinate(value).next()
    }

    /// The smooth affine points over K with a coordinate among `values`; some may come twice.
    pub fn smooth_points_at(&self, values: &[Element]) -> Vec<Branch> {
        let points = values.iter().flat_map(|value| self.points_with_coordinate(value));
        points.filter(|point| point.is_smooth_on(&self.equation)).collect()
    }

    fn point_at_parameters(&self) -> Option<Branch> {
        let algebraic = self.frame.tower.chain().iter().map(|relation| relation.variable());
        let mut variables: Vec<Variable> =
            self.equation.terms().flat_map(|(_, c)| c.variables()).chain(algebraic).collect();
        variables.sort();
        variables.dedup();
        let parameters: Vec<Element> =
            variables.into_iter().map(|variable| self.frame.tower.variable(variable)).collect();
        let shapes: [fn(&Element) -> Option<Element>; 6] = [
            |k| Some(k.clone()),
            |k| Some(k + 1),
            |k| Some(k - 1),
            Element::inverse,
            |k| Some(k * 2),
            |k| Some(k.square()),
        ];
        let values = shapes.iter().flat_map(|shape| parameters.iter().filter_map(shape));
        values.flat_map(|value| [value.clone(), -value]).find_map(|value| self.point_with_coordinate(&value))
    }

    fn point_at_constants(&self) -> Option<Branch> {
        let frame = &self.frame;
        let attempt = |(a, b): (i64, i64)| self.point_with_coordinate(&frame.int(a).over(&frame.int(b))?);
        if !frame.characteristic().is_zero() {
            return (2..RESIDUES).take_while(|&n| *frame.characteristic() > n).map(|n| (n, 1)).find_map(attempt);
        }
        if !frame.is_purely_transcendental() {
            return fractions(UNSIEVED_HEIGHT).find_map(attempt);
        }
        let poly = self.poly();
        let sieves =
            [[frame.x, frame.y], [frame.y, frame.x]].map(|axes| SIEVE_PRIMES.map(|p| Sieve::new(&poly, axes, p)));
        let passes = |&(a, b): &(i64, i64)| sieves.iter().any(|sieves| sieves.iter().all(|sieve| sieve.allows(a, b)));
        fractions(SEARCH_HEIGHT).filter(passes).find_map(attempt)
    }

    /// A point, of any height, at which a double cover of the x-line or the y-line ramifies.
    fn ramification_point(&self) -> Option<Branch> {
        let covers =
            [self.equation.clone(), self.equation.swapped()].into_iter().filter(|equation| equation.degrees()[1] == 2);
        let discriminant =
            |equation: Bivariate<Element>| equation.row(1).square() - equation.row(2) * equation.row(0) * 4;
        let mut values =
            covers.map(discriminant).filter(|d| !d.is_zero()).flat_map(|d| self.frame.roots(&d).unwrap_or_default());
        values.find_map(|value| self.point_with_coordinate(&value))
    }
}

/// The values of one coordinate above which the curve has a point modulo p, once the parameters have some values.
struct Sieve {
    p: i64,
    /// Entry `a*p + b` is for the value a/b.
    allowed: Vec<bool>,
}

impl Sieve {
    fn new(poly: &Poly, [first, second]: [Variable; 2], p: i64) -> Sieve {
        let residue =
            |c: &Poly| c.evaluate(&Integer::zero(), |v| Integer::from(v.0 as i64 * 7 + p / 2)).residue(p as u64) as i64;
        let rows: Vec<Vec<i64>> =
            poly.coefficients(second).iter().map(|row| row.coefficients(first).iter().map(residue).collect()).collect();
        let horner = |coefficients: &[i64], x: i64| coefficients.iter().rev().fold(0, |sum, c| (sum * x + c) % p);
        let mut allowed = vec![true; (p * p) as usize];
        for x in 0..p {
            let line: Vec<i64> = rows.iter().map(|row| horner(row, x)).collect();
            if line[line.len() - 1] != 0 && (0..p).all(|y| horner(&line, y) != 0) {
                (1..p).for_each(|b| allowed[(x * b % p * p + b) as usize] = false);
            }
        }
        Sieve { p, allowed }
    }

    fn allows(&self, a: i64, b: i64) -> bool {
        self.allowed[(a.rem_euclid(self.p) * self.p + b % self.p) as usize]
    }
}
