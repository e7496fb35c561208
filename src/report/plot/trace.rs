//! The real locus of an equation in floating point: a window that shows its features, and its arcs by marching squares.

use std::collections::BTreeMap;

use num_traits::ToPrimitive;

use crate::algebra::{Ground, Integer, Poly, Rational, Ring, Term, Variable};
use crate::curves::plane::Bivariate;

/// The cells along each side of the window.
const GRID: usize = 300;
/// Above this degree, locating the turning points exactly is slow.
const TURNING_MAX_DEGREE: i64 = 8;

pub(super) type Spot = [f64; 2];

/// The least and the greatest value of each coordinate.
#[derive(Clone, Copy)]
pub(super) struct Window(pub [[f64; 2]; 2]);

/// Entry `j` holds the coefficients of y^j, ascending in x.
pub(super) struct RealEquation(Vec<Vec<f64>>);

pub(super) fn real(value: &Rational) -> f64 {
    num_rational::BigRational::from(value).to_f64().unwrap_or(f64::NAN)
}

fn horner(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, coefficient| sum * x + coefficient)
}

/// The roots where the sign changes, ascending. There is at most one between neighbouring roots of the derivative.
fn real_roots(coefficients: &[f64]) -> Vec<f64> {
    let Some(degree @ 1..) = coefficients.iter().rposition(|&coefficient| coefficient != 0.0) else {
        return Vec::new();
    };
    let size = |i: usize| (coefficients[i] / coefficients[degree]).abs().powf(1.0 / (degree - i) as f64);
    let bound = 1.0 + 2.0 * (0..degree).map(size).fold(0.0, f64::max);
    let derivative: Vec<f64> = (1..=degree).map(|i| coefficients[i] * i as f64).collect();
    let stops = [vec![-bound], real_roots(&derivative), vec![bound]].concat();
    let is_positive = |x| horner(coefficients, x) > 0.0;
    let bisect = |ends: &[f64]| {
        let halve = |(low, high): (f64, f64), _| {
            let middle = low.midpoint(high);
            if is_positive(middle) == is_positive(low) { (middle, high) } else { (low, middle) }
        };
        (0..80).fold((ends[0], ends[1]), halve).0
    };
    stops
        .windows(2)
        .filter(|ends| is_positive(ends[0]) != is_positive(ends[1]))
        .map(bisect)
        .filter(|root| root.is_finite())
        .collect()
}

/// The real x at which the curve has a vertical tangent or asymptote, or a singular point.
fn turning_points(equation: &Bivariate<Rational>) -> Vec<f64> {
    if equation.total_degree() > TURNING_MAX_DEGREE || equation.degrees()[1] == 0 {
        return Vec::new();
    }
    let common = equation.terms().fold(Integer::one(), |common, (_, c)| common.lcm(c.denominator()));
    let term = |([i, j], c): ([i64; 2], &Rational)| Term {
        coefficient: c.numerator() * common.div_exact(c.denominator()),
        exponents: vec![i as u64, j as u64],
    };
    let (poly, x, y) = (
        Poly::from_terms(Ground::integers(), &equation.terms().map(term).collect::<Vec<_>>()),
        Variable(0),
        Variable(1),
    );
    let resultant = poly.subresultant(&poly.derivative(y), y);
    let roots = |factor: &Poly| {
        let monic = |c: &Poly| Rational::new(c.to_constant()?, factor.initial(x).to_constant()?);
        real_roots(&factor.coefficients(x).iter().filter_map(monic).map(|c| real(&c)).collect::<Vec<_>>())
    };
    if resultant.is_zero() {
        Vec::new()
    } else {
        resultant.factor_squarefree().factors.iter().flat_map(|factor| roots(&factor.base)).collect()
    }
}

/// The range of the values and a margin, which is `spread` when they coincide.
fn padded(values: &[f64], margin: f64, spread: f64) -> [f64; 2] {
    let [low, high] = [f64::min, f64::max].map(|extreme| values.iter().copied().reduce(extreme).unwrap_or(0.0));
    let margin = if high - low > 1e-6 * high.abs().max(1e-6) { (high - low) * margin } else { spread.max(high.abs()) };
    [low - margin, high + margin]
}

impl RealEquation {
    pub fn new(equation: &Bivariate<Rational>) -> RealEquation {
        RealEquation(equation.rows().iter().map(|row| row.coefficients().iter().map(real).collect()).collect())
    }

    pub fn is_finite(&self) -> bool {
        self.0.iter().flatten().all(|coefficient| coefficient.is_finite())
    }

    fn at_x(&self, x: f64) -> Vec<f64> {
        self.0.iter().map(|row| horner(row, x)).collect()
    }

    /// The arcs inside the window.
    pub fn arcs(&self, window: Window) -> Vec<Vec<Spot>> {
        // The grid is moved off round numbers, where curves like to have their singular points.
        let along = |axis: usize, i: usize| {
            let [low, high] = window.0[axis];
            low + (high - low) * (i as f64 - 0.618) / (GRID - 1) as f64
        };
        let column = |i| {
            let line = self.at_x(along(0, i));
            (0..=GRID).map(|j| horner(&line, along(1, j))).collect()
        };
        let values: Vec<Vec<f64>> = (0..=GRID).map(column).collect();
        let crossing = |[(i, j), (k, l)]: Side| {
            let share = values[i][j] / (values[i][j] - values[k][l]);
            [along(0, i) + share * (along(0, k) - along(0, i)), along(1, j) + share * (along(1, l) - along(1, j))]
        };
        let mut links: BTreeMap<Side, Vec<Side>> = BTreeMap::new();
        for (i, j) in (0..GRID).flat_map(|i| (0..GRID).map(move |j| (i, j))) {
            let sides = [
                [(i, j), (i + 1, j)],
                [(i + 1, j), (i + 1, j + 1)],
                [(i, j + 1), (i + 1, j + 1)],
                [(i, j), (i, j + 1)],
            ];
            let crossed: Vec<Side> =
                sides.into_iter().filter(|&[(i, j), (k, l)]| (values[i][j] > 0.0) != (values[k][l] > 0.0)).collect();
            for ends in crossed.chunks_exact(2) {
                links.entry(ends[0]).or_default().push(ends[1]);
                links.entry(ends[1]).or_default().push(ends[0]);
            }
        }
        let is_finite = |spot: &Spot| spot.iter().all(|coordinate| coordinate.is_finite());
        chains(links).into_iter().map(|chain| chain.into_iter().map(crossing).filter(is_finite).collect()).collect()
    }
}

/// A side of a cell, by its two grid points.
type Side = [(usize, usize); 2];

/// The paths and cycles of a graph in which no vertex has more than two neighbours.
fn chains(mut links: BTreeMap<Side, Vec<Side>>) -> Vec<Vec<Side>> {
    let mut starts: Vec<Side> = links.keys().copied().collect();
    starts.sort_by_key(|side| links[side].len());
    let mut step = |from: &Side| {
        let to = links.get_mut(from)?.pop()?;
        links.get_mut(&to)?.retain(|back| back != from);
        Some(to)
    };
    starts
        .into_iter()
        .map(|start| std::iter::successors(Some(start), &mut step).collect::<Vec<_>>())
        .filter(|chain| chain.len() > 1)
        .collect()
}

impl Window {
    /// One that holds the given points, the turning points, and most of the curve above them.
    pub fn around(equation: &Bivariate<Rational>, points: &[Spot]) -> Window {
        const SAMPLES: usize = 40;
        let features = |axis: usize, equation: &Bivariate<Rational>| {
            [turning_points(equation), points.iter().map(|point| point[axis]).collect()].concat()
        };
        let [low, high] = padded(&features(0, equation), 0.4, 2.5);
        let real = RealEquation::new(equation);
        let mut heights: Vec<f64> = (0..SAMPLES)
            .flat_map(|i| real_roots(&real.at_x(low + (high - low) * (i as f64 + 0.5) / SAMPLES as f64)))
            .collect();
        heights.sort_by(f64::total_cmp);
        let middle = &heights[heights.len() / 8..heights.len() - heights.len() / 8];
        Window([[low, high], padded(&[&features(1, &equation.swapped()), middle].concat(), 0.2, 2.5)])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_circle_is_one_closed_arc_inside_its_window() {
        let circle = Bivariate::new(
            Rational::from(0),
            [([2, 0], 1), ([0, 2], 1), ([0, 0], -25)].map(|(e, c)| (e, Rational::from(c))),
        );
        let arcs = RealEquation::new(&circle).arcs(Window::around(&circle, &[]));
        let [arc] = &arcs[..] else { panic!("{} arcs", arcs.len()) };
        assert_eq!(arc.first(), arc.last());
        assert!(arc.len() > 100 && arc.iter().all(|[x, y]| (x.hypot(*y) - 5.0).abs() < 1e-2));
    }
}
