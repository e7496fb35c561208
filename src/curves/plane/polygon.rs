//! The Newton polygon of an equation, its face polynomials, and temperedness.
//!
//! The roots of a face polynomial are the points of the curve where a coordinate is 0 or infinite. An equation is
//! tempered when all of these are roots of unity. Rodriguez Villegas, Modular Mahler measures I.

use num_integer::Integer as _;

use super::branch::Chart;
use super::{Bivariate, Branch, Exponent, Frame, PlaneCurve};
use crate::algebra::function_field::{Element, Unsolved};
use crate::algebra::{Ring, UPoly, ZPoly};

/// A convex lattice polygon; possibly a segment or a point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Polygon {
    /// Clockwise, from the lowest of the leftmost.
    pub vertices: Vec<Exponent>,
}

#[derive(Clone, Debug)]
pub(crate) struct Face {
    pub from: Exponent,
    pub to: Exponent,
    /// The coefficients at the lattice points of the edge, starting at `from`.
    pub polynomial: UPoly<Element>,
}

/// Positive when `c` lies to the left of the line from `a` to `b`.
fn turn(a: Exponent, b: Exponent, c: Exponent) -> i64 {
    (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])
}

/// The number of lattice steps from `from` to `to`, and one step.
fn steps(from: Exponent, to: Exponent) -> (i64, Exponent) {
    let [di, dj] = [to[0] - from[0], to[1] - from[1]];
    let length = di.gcd(&dj);
    (length, [di / length, dj / length])
}

impl Polygon {
    /// By Andrew's monotone chain.
    pub fn of<R: Ring>(poly: &Bivariate<R>) -> Polygon {
        let points: Vec<Exponent> = poly.support().collect();
        if points.len() <= 1 {
            return Polygon { vertices: points };
        }
        let half = |points: &mut dyn Iterator<Item = &Exponent>| {
            let mut chain: Vec<Exponent> = Vec::new();
            for &point in points {
                while matches!(chain[..], [.., a, b] if turn(a, b, point) >= 0) {
                    chain.pop();
                }
                chain.push(point);
            }
            chain.pop();
            chain
        };
        Polygon { vertices: [half(&mut points.iter()), half(&mut points.iter().rev())].concat() }
    }

    fn edges(&self) -> impl Iterator<Item = (Exponent, Exponent)> + '_ {
        let next = self.vertices.iter().cycle().skip(1);
        self.vertices.iter().copied().zip(next.copied()).filter(|(from, to)| from != to)
    }

    /// By Pick's theorem. It bounds the genus, and equals it for general coefficients.
    pub fn interior_count(&self) -> i64 {
        let twice_area: i64 = self.edges().map(|(from, to)| turn([0, 0], to, from)).sum();
        let boundary: i64 = self.edges().map(|(from, to)| steps(from, to).0).sum();
        if twice_area == 0 { 0 } else { (twice_area - boundary + 2) / 2 }
    }

    /// Inside or on the boundary of a polygon that has an area.
    pub fn holds(&self, point: Exponent) -> bool {
        self.vertices.len() > 2 && self.edges().all(|(from, to)| turn(from, to, point) <= 0)
    }

    /// The range of the linear form `a*i + b*j`.
    pub(super) fn width(&self, [a, b]: Exponent) -> i64 {
        let values = || self.vertices.iter().map(|[i, j]| a * i + b * j);
        values().max().unwrap_or(0) - values().min().unwrap_or(0)
    }
}

impl Face {
    /// A chart in which the edge is v = 0 and u is the variable of the face polynomial. Each `twist` gives one.
    pub(super) fn chart(&self, twist: i64) -> Chart {
        let (_, [di, dj]) = steps(self.from, self.to);
        let bezout = di.extended_gcd(&dj);
        let (a, c) = (bezout.x * bezout.gcd + twist * dj, bezout.y * bezout.gcd - twist * di);
        Chart([[a, dj], [c, -di]])
    }
}

impl PlaneCurve {
    pub fn faces(&self) -> Vec<Face> {
        let face = |(from, to): (Exponent, Exponent)| {
            let (length, [di, dj]) = steps(from, to);
            let coefficients = (0..=length).map(|n| self.equation.coefficient([from[0] + n * di, from[1] + n * dj]));
            Face { from, to, polynomial: UPoly::new(coefficients.collect()) }
        };
        Polygon::of(&self.equation).edges().map(face).collect()
    }

    /// The branches over K of an irreducible curve at which the faces meet it smoothly.
    pub fn boundary_branches(&self) -> Result<Vec<Branch>, Unsolved> {
        let mut branches = Vec::new();
        for face in self.faces() {
            let on_face = |root| Branch { chart: face.chart(0), centre: [root, self.frame.int(0)] };
            branches.extend(self.frame.roots(&face.polynomial)?.into_iter().map(on_face));
        }
        branches.retain(|branch| branch.is_smooth_on(&self.equation));
        Ok(branches)
    }
}

impl Frame {
    /// For a polynomial with a nonzero constant term. Its conjugates are multiplied in, to get one over the prime
    /// field and the free parameters; each factor of that must be free of them, and cyclotomic in characteristic 0.
    pub fn has_only_roots_of_unity(&self, poly: &UPoly<Element>) -> bool {
        let t = self.x;
        let norm = self.tower.chain().iter().rev().fold(self.tower.cleared(poly, t), |norm, relation| {
            if norm.degree(relation.variable()) == 0 {
                return norm;
            }
            self.tower.remainder(&norm.subresultant(relation.poly(), relation.variable()))
        });
        norm.factor().factors.iter().map(|factor| &factor.base).filter(|factor| factor.degree(t) > 0).all(|factor| {
            let coefficients: Option<Vec<_>> = factor.coefficients(t).iter().map(|c| c.to_constant()).collect();
            coefficients.is_some_and(|c| !self.characteristic().is_zero() || ZPoly::new(&c).is_cyclotomic())
        })
    }
}
