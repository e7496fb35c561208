//! Points of the smooth completion of a curve, and the values of functions there.
//!
//! A [`Branch`] is a smooth point in a monomial [`Chart`], which covers affine points, points at infinity and the
//! branches through a singular point at infinity alike. A power series along it resolves every 0/0.

use super::{Bivariate, Exponent, Obstacle, PlaneCurve, PlanePoint};
use crate::algebra::function_field::Element;
use crate::algebra::{Field, Ring};
use crate::curves::weierstrass::Point;

/// `[[a, b], [c, d]]` gives coordinates (u, v) with x = u^a * v^b and y = u^c * v^d. Its determinant is 1 or -1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Chart(pub [Exponent; 2]);

#[derive(Clone, Debug)]
pub(crate) struct Branch {
    pub(super) chart: Chart,
    pub(super) centre: [Element; 2],
}

/// The first term `coefficient * t^order` of a function along a branch.
#[derive(Clone, Debug)]
pub(crate) struct Leading {
    order: i64,
    coefficient: Element,
}

/// The first terms of two functions, which say where a map sends a branch.
#[derive(Clone, Debug)]
pub(crate) struct Limit(pub [Leading; 2]);

impl Chart {
    pub const AFFINE: Chart = Chart([[1, 0], [0, 1]]);
    pub const SWAP: Chart = Chart([[0, 1], [1, 0]]);
    pub const INVERT_X: Chart = Chart([[-1, 0], [0, 1]]);
    pub const INVERT_Y: Chart = Chart([[1, 0], [0, -1]]);
    pub const INVERT_BOTH: Chart = Chart([[-1, 0], [0, -1]]);
    /// (1 : v : u).
    pub const NEAR_X_AXIS: Chart = Chart([[-1, 0], [-1, 1]]);
    /// (v : 1 : u).
    pub const NEAR_Y_AXIS: Chart = Chart([[-1, 1], [-1, 0]]);
    /// The other half of y^2 = f(x) for a quartic f.
    pub const RECIPROCAL_QUARTIC: Chart = Chart([[-1, 0], [-2, 1]]);

    pub fn inverse(self) -> Chart {
        let Chart([[a, b], [c, d]]) = self;
        let sign = a * d - b * c;
        Chart([[d * sign, -b * sign], [-c * sign, a * sign]])
    }

    /// The exponents in u and v of a monomial in x and y.
    pub fn exponent(self, [i, j]: Exponent) -> Exponent {
        let Chart([[a, b], [c, d]]) = self;
        [a * i + c * j, b * i + d * j]
    }

    /// x and y from u and v, which are not zero.
    pub fn point(self, [u, v]: &[Element; 2]) -> [Element; 2] {
        self.0.map(|[a, b]| power(u, a) * power(v, b))
    }

    /// `poly` as a polynomial that neither u nor v divides, and the monomial that multiplies it.
    fn split(self, poly: &Bivariate<Element>) -> (Bivariate<Element>, Exponent) {
        let least = [0, 1].map(|axis| poly.support().map(|exponent| self.exponent(exponent)[axis]).min().unwrap_or(0));
        let lowered = |exponent| {
            let [i, j] = self.exponent(exponent);
            [i - least[0], j - least[1]]
        };
        (poly.map_exponents(lowered), least)
    }

    /// The equation in this chart of an irreducible curve. An axis is only kept by the affine chart and the swap.
    pub fn equation(self, poly: &Bivariate<Element>) -> Bivariate<Element> {
        match self {
            Chart::AFFINE => poly.clone(),
            Chart::SWAP => poly.swapped(),
            _ => self.split(poly).0,
        }
    }
}

/// A power of an element that is not zero.
pub(super) fn power(base: &Element, exponent: i64) -> Element {
    let base = if exponent < 0 { base.inverse().expect("the base is not zero") } else { base.clone() };
    base.pow(exponent.unsigned_abs())
}

impl Leading {
    fn times_power(self, base: &Leading, exponent: i64) -> Leading {
        Leading {
            order: self.order + base.order * exponent,
            coefficient: self.coefficient * power(&base.coefficient, exponent),
        }
    }

    /// The value of the function; `None` at a pole.
    pub fn value(&self) -> Option<Element> {
        (self.order >= 0).then(|| if self.order == 0 { self.coefficient.clone() } else { self.coefficient.int(0) })
    }
}

impl Limit {
    /// The limit as a point of the chart, if it lies there.
    pub(super) fn in_chart(&self, chart: Chart) -> Option<Branch> {
        let [x, y] = &self.0;
        let one = Leading { order: 0, coefficient: x.coefficient.int(1) };
        let [u, v] = chart.inverse().0.map(|[a, b]| one.clone().times_power(x, a).times_power(y, b).value());
        Some(Branch { chart, centre: [u?, v?] })
    }

    /// The limit in the projective plane, with 1 for its last nonzero coordinate.
    pub fn in_plane(&self) -> PlanePoint {
        let [x, y] = self.0.clone();
        let z = Leading { order: 0, coefficient: x.coefficient.int(1) };
        let scale = [&z, &y, &x].into_iter().min_by_key(|leading| leading.order).expect("three coordinates").clone();
        [x, y, z].map(|leading| leading.times_power(&scale, -1).value().expect("the scale has the least order"))
    }

    /// When both functions have a zero or a pole: the exponents of the monomial in them that has neither, and its value.
    pub fn direction(&self) -> Option<(Exponent, Element)> {
        let [x, y] = &self.0;
        let step = num_integer::gcd(x.order, y.order) * x.order.signum();
        let [i, j] = (x.order != 0 && y.order != 0).then(|| [-y.order / step, x.order / step])?;
        Some(([i, j], power(&x.coefficient, i) * power(&y.coefficient, j)))
    }

    /// The limit as a point of a Weierstrass curve.
    pub fn on_weierstrass(&self) -> Point<Element> {
        match [self.0[0].value(), self.0[1].value()] {
            [Some(x), Some(y)] => Point::Affine { x, y },
            _ => Point::Infinity,
        }
    }
}

impl Branch {
    pub(super) fn affine(x: &Element, y: &Element) -> Branch {
        Branch { chart: Chart::AFFINE, centre: [x.clone(), y.clone()] }
    }

    pub(super) fn on_weierstrass(point: &Point<Element>, zero: &Element) -> Branch {
        match point {
            Point::Affine { x, y } => Branch::affine(x, y),
            Point::Infinity => Branch { chart: Chart::NEAR_Y_AXIS, centre: [zero.clone(), zero.clone()] },
        }
    }

    pub(super) fn is_smooth_on(&self, equation: &Bivariate<Element>) -> bool {
        let (local, [u, v]) = (self.chart.equation(equation), &self.centre);
        (0..2).any(|axis| !local.derivative(axis).evaluate(u, v).is_zero())
    }
}

impl PlaneCurve {
    /// The branch through a smooth point of an irreducible curve.
    pub fn branch_at(&self, point: &PlanePoint) -> Result<Branch, Obstacle> {
        if !self.contains(point) {
            return Err(Obstacle::OffCurve);
        }
        let ([x, y, z], zero) = (point, self.frame.int(0));
        let branch = match (z.inverse(), y.over(x)) {
            (Some(scale), _) => Branch::affine(&(x * &scale), &(y * &scale)),
            (None, Some(slope)) => Branch { chart: Chart::NEAR_X_AXIS, centre: [zero, slope] },
            (None, None) => Branch { chart: Chart::NEAR_Y_AXIS, centre: [zero.clone(), zero] },
        };
        if branch.is_smooth_on(&self.equation) { Ok(branch) } else { Err(Obstacle::SingularPoint) }
    }

    /// The first terms along a branch of two functions of the coordinates; `None` if one is 0 or infinite on the curve.
    pub fn limit(&self, branch: &Branch, functions: &[Element; 2]) -> Option<Limit> {
        let mut expansion = Expansion::new(self, branch)?;
        Some(Limit([expansion.function(&functions[0])?, expansion.function(&functions[1])?]))
    }

    /// Where a branch of an irreducible curve other than an axis lies.
    pub fn position(&self, branch: &Branch) -> Option<Limit> {
        self.limit(branch, &self.frame.coordinates())
    }

    /// The value of a function of the coordinates along a branch; `None` at a pole.
    pub(super) fn value(&self, branch: &Branch, function: &Element) -> Option<Element> {
        Expansion::new(self, branch)?.function(function)?.value()
    }
}

/// Power series for the coordinates of a chart along a branch, lengthened as needed.
struct Expansion<'a> {
    curve: &'a PlaneCurve,
    chart: Chart,
    equation: Bivariate<Element>,
    series: [Vec<Element>; 2],
    /// The coordinate that is a series in the other.
    dependent: usize,
    /// Minus the inverse of the derivative of the equation in that coordinate.
    step: Element,
}

impl Expansion<'_> {
    /// `None` at a singular point.
    fn new<'a>(curve: &'a PlaneCurve, branch: &Branch) -> Option<Expansion<'a>> {
        let (equation, [u, v]) = (branch.chart.equation(&curve.equation), &branch.centre);
        let (dependent, step) =
            [1, 0].into_iter().find_map(|axis| Some((axis, -equation.derivative(axis).evaluate(u, v).inverse()?)))?;
        Some(Expansion {
            curve,
            chart: branch.chart,
            equation,
            series: [vec![u.clone()], vec![v.clone()]],
            dependent,
            step,
        })
    }

    fn lengthen(&mut self) {
        let order = self.series[0].len();
        self.series[1 - self.dependent].push(self.step.int(i64::from(order == 1)));
        self.series[self.dependent].push(self.step.int(0));
        self.series[self.dependent][order] = self.coefficient(&self.equation, order) * &self.step;
    }

    /// The coefficient of t^order in a polynomial of the chart's coordinates.
    fn coefficient(&self, poly: &Bivariate<Element>, order: usize) -> Element {
        let zero = vec![self.step.int(0); order + 1];
        let times = |a: &[Element], b: &[Element]| -> Vec<Element> {
            (0..=order).map(|n| (0..=n).fold(self.step.int(0), |sum, i| sum + &a[i] * &b[n - i])).collect()
        };
        let mut total = zero.clone();
        for row in poly.rows().iter().rev() {
            let along = row.coefficients().iter().rev().fold(zero.clone(), |sum, coefficient| {
                let mut sum = times(&sum, &self.series[0]);
                sum[0] += coefficient;
                sum
            });
            total = times(&total, &self.series[1]).into_iter().zip(along).map(|(a, b)| a + b).collect();
        }
        total.swap_remove(order)
    }

    /// `None` for a polynomial that vanishes to more than Bezout's bound, and so on the whole curve.
    fn polynomial(&mut self, poly: &Bivariate<Element>) -> Option<Leading> {
        (0..=poly.total_degree() * self.equation.total_degree()).find_map(|order| {
            if self.series[0].len() <= order as usize {
                self.lengthen();
            }
            let coefficient = self.coefficient(poly, order as usize);
            (!coefficient.is_zero()).then_some(Leading { order, coefficient })
        })
    }

    fn function(&mut self, function: &Element) -> Option<Leading> {
        let frame = &self.curve.frame;
        let unit = frame.tower.rational(function.unit()).filter(|unit| !unit.is_zero())?;
        let (mut product, mut monomial) = (Leading { order: 0, coefficient: unit }, [0, 0]);
        for (base, exponent) in function.factors() {
            let (local, [i, j]) = self.chart.split(&frame.bivariate(&base));
            product = product.times_power(&self.polynomial(&local)?, exponent);
            monomial = [monomial[0] + i * exponent, monomial[1] + j * exponent];
        }
        for (exponent, coordinate) in monomial.into_iter().zip([[1, 0], [0, 1]]).filter(|(exponent, _)| *exponent != 0)
        {
            let coordinate = Bivariate::new(frame.int(0), [(coordinate, frame.int(1))]);
            product = product.times_power(&self.polynomial(&coordinate)?, exponent);
        }
        Some(product)
    }
}
