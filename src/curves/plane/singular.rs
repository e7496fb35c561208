//! The singular points of a plane curve over the algebraic closure, resolved by blowing up.
//!
//! The delta invariant of a point is the sum of m*(m - 1)/2 over the multiplicities m of all points infinitely near
//! it. It is what the point takes from the genus. Fulton, Algebraic Curves, chapters 7 and 8.

use std::fmt;

use super::form::Standard;
use super::route::Route;
use super::{Bivariate, Frame, PlaneCurve, PlanePoint};
use crate::algebra::function_field::{Element, Unsolved};
use crate::algebra::{Field, Poly, Ring, UPoly};

/// One of a set of conjugate singular points, in the field that it generates.
#[derive(Clone, Debug)]
pub(crate) struct SingularPoint {
    pub point: PlanePoint,
    pub conjugates: u64,
    pub kind: Singularity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Singularity {
    pub multiplicity: u64,
    pub delta: u64,
    pub branches: u64,
}

impl fmt::Display for Singularity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.multiplicity, self.delta, self.branches) {
            (1, ..) => f.write_str("smooth"),
            (2, 1, 2) => f.write_str("node"),
            (2, 1, 1) => f.write_str("cusp"),
            (2, 2, 2) => f.write_str("tacnode"),
            (m, delta, r) if r == m && 2 * delta == m * (m - 1) => write!(f, "ordinary point of multiplicity {m}"),
            (m, delta, 1) => write!(f, "cusp of multiplicity {m} and delta {delta}"),
            (m, delta, r) => write!(f, "point of multiplicity {m} and delta {delta} with {r} branches"),
        }
    }
}

/// The singularity at the origin of a curve through it without repeated components.
fn resolve(frame: &Frame, local: &Bivariate<Element>) -> Result<Singularity, Unsolved> {
    let m = local.multiplicity();
    let mut found = Singularity { multiplicity: m as u64, delta: (m * (m - 1) / 2) as u64, branches: 0 };
    if m == 1 {
        return Ok(Singularity { branches: 1, ..found });
    }
    let mut include = |near: Singularity, count: u64| {
        found.delta += near.delta * count;
        found.branches += near.branches * count;
    };
    // The tangents y = t*x, and then x = 0. The field must be that of the whole equation, not of the cone alone.
    let zero = local.terms().fold(frame.int(0), |zero, (_, c)| zero * c);
    let (cone, blown_up) = (local.homogeneous_part(m).map(|c| c + &zero), local.map_exponents(|[i, j]| [i + j - m, j]));
    if cone.gcd(&cone.derivative()).degree() == 0 {
        include(Singularity { multiplicity: 1, delta: 0, branches: 1 }, cone.degree() as u64);
    } else {
        for slope in frame.roots_in_extensions(&cone)? {
            include(resolve(frame, &blown_up.centred_at(&zero, &slope.value))?, slope.conjugates);
        }
    }
    if !local.has([0, m]) {
        include(resolve(frame, &local.map_exponents(|[i, j]| [i, i + j - m]))?, 1);
    }
    Ok(found)
}

/// A polynomial whose roots are the y of the singular points at `x`.
fn singular_above(equation: &Bivariate<Element>, x: &Element) -> UPoly<Element> {
    let common = [0, 1].iter().fold(equation.at_x(x), |common, &axis| common.gcd(&equation.derivative(axis).at_x(x)));
    common.map(|c| c + x.int(0))
}

impl PlaneCurve {
    /// For a curve without repeated components: one point of each set of conjugates, and the size of the set.
    pub(super) fn affine_singular_points(&self) -> Result<Vec<([Element; 2], u64)>, Unsolved> {
        let (frame, poly) = (&self.frame, self.poly());
        if poly.degree(frame.y) == 0 || Standard::recognised(&Route::start(self)).is_some() {
            return Ok(Vec::new());
        }
        let derivatives = [frame.y, frame.x].map(|v| frame.tower.remainder(&poly.derivative(v)));
        let eliminate = |other: &Poly| {
            if other.degree(frame.y) == 0 {
                other.clone()
            } else {
                frame.tower.remainder(&poly.subresultant(other, frame.y))
            }
        };
        let [first, second] = derivatives.each_ref().map(eliminate);
        let abscissas = match frame.is_purely_transcendental() {
            true => frame.tower.univariate(&first.gcd(&second), frame.x),
            false => frame.tower.univariate(&first, frame.x).gcd(&frame.tower.univariate(&second, frame.x)),
        };
        if abscissas.is_zero() {
            return Err(Unsolved::Inseparable);
        }
        let mut points = Vec::new();
        for x in frame.roots_in_extensions(&abscissas)? {
            for y in frame.roots_in_extensions(&singular_above(&self.equation, &x.value))? {
                points.push(([x.value.clone(), y.value], x.conjugates * y.conjugates));
            }
        }
        Ok(points)
    }

    /// The singular points in the projective plane of a curve without repeated components.
    pub fn singular_points(&self) -> Result<Vec<SingularPoint>, Unsolved> {
        let (zero, one) = (self.frame.int(0), self.frame.int(1));
        let affine = self.affine_singular_points()?.into_iter();
        let mut points: Vec<(PlanePoint, u64)> = affine.map(|([x, y], count)| ([x, y, one.clone()], count)).collect();
        let degree = self.equation.total_degree();
        let near_x_axis = self.equation.map_exponents(|[i, j]| [degree - i - j, j]);
        for slope in self.frame.roots_in_extensions(&singular_above(&near_x_axis, &zero))? {
            points.push(([one.clone(), slope.value, zero.clone()], slope.conjugates));
        }
        if self.equation.degrees()[1] + 2 <= degree {
            points.push(([zero.clone(), one, zero], 1));
        }
        let classify = |(point, conjugates)| Ok(SingularPoint { kind: self.singularity(&point)?, point, conjugates });
        points.into_iter().map(classify).collect()
    }

    /// The kind of a point of a curve without repeated components.
    pub fn singularity(&self, [x, y, z]: &PlanePoint) -> Result<Singularity, Unsolved> {
        let (degree, zero) = (self.equation.total_degree(), self.frame.int(0));
        let local = match (z.inverse(), y.over(x)) {
            (Some(scale), _) => self.equation.centred_at(&(x * &scale), &(y * &scale)),
            (None, Some(slope)) => self.equation.map_exponents(|[i, j]| [degree - i - j, j]).centred_at(&zero, &slope),
            (None, None) => self.equation.map_exponents(|[i, j]| [degree - i - j, i]),
        };
        resolve(&self.frame, &local)
    }
}
