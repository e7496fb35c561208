//! Components and geometric genus of any plane curve.

use num_integer::gcd;

use super::form::Standard;
use super::frame::exact_quotient;
use super::route::Route;
use super::{Bivariate, Obstacle, PlaneCurve};
use crate::algebra::function_field::{Element, Tower, Unsolved};
use crate::algebra::{Ring, Variable};

/// How many vertical lines are tried for smooth points of low degree.
const SAMPLE_LINES: i64 = 8;

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    /// Over the algebraic closure of K.
    Irreducible { genus: u64 },
    /// Reducible over K, or a multiple of a curve.
    Reducible(Vec<Component>),
    /// Irreducible over K, and a union of conjugate curves over an extension.
    Conjugates,
}

#[derive(Clone, Debug)]
pub(crate) struct Component {
    pub curve: PlaneCurve,
    pub multiplicity: u64,
}

impl PlaneCurve {
    pub fn shape(&self) -> Result<Shape, Obstacle> {
        if let Some(standard) = Standard::recognised(&Route::start(self)) {
            return Ok(Shape::Irreducible { genus: standard.genus() });
        }
        let components = self.components()?;
        if !matches!(components[..], [Component { multiplicity: 1, .. }]) {
            return Ok(Shape::Reducible(components));
        }
        if !self.stays_irreducible()? {
            return Ok(Shape::Conjugates);
        }
        let degree = self.equation.total_degree() as u64;
        let lost: u64 = self.singular_points()?.iter().map(|point| point.kind.delta * point.conjugates).sum();
        let genus = ((degree - 1) * (degree - 2) / 2).checked_sub(lost).ok_or(Unsolved::Inseparable)?;
        Ok(Shape::Irreducible { genus })
    }

    /// The geometric genus of a curve that is irreducible over the algebraic closure.
    pub fn genus(&self) -> Result<u64, Obstacle> {
        match self.shape()? {
            Shape::Irreducible { genus } => Ok(genus),
            _ => Err(Obstacle::Reducible),
        }
    }

    /// The irreducible components over K.
    pub fn components(&self) -> Result<Vec<Component>, Unsolved> {
        let (frame, poly) = (&self.frame, self.poly());
        let content =
            |equation: &Bivariate<Element>| equation.rows().iter().fold(equation.row(0), |common, row| common.gcd(row));
        let mut components = Vec::new();
        let mut include = |equation: Bivariate<Element>, variable: Variable| {
            let curve = self.with(equation);
            let [mut rest, factor] = [&poly, &curve.poly()].map(|poly| frame.tower.univariate(poly, variable));
            let mut multiplicity = 0;
            while let Some(quotient) = exact_quotient(&rest, &factor) {
                (rest, multiplicity) = (quotient, multiplicity + 1);
            }
            components.push(Component { curve, multiplicity });
        };
        if frame.is_purely_transcendental() {
            let factors = poly.factor().factors.into_iter().filter(|factor| !frame.is_constant(&factor.base));
            return Ok(factors
                .map(|f| Component { curve: self.with(frame.bivariate(&f.base)), multiplicity: f.exponent })
                .collect());
        }
        for vertical in frame.factors(&content(&self.equation))? {
            include(Bivariate::from_rows(&[vertical]), frame.x);
        }
        for factor in frame.tower.factor(&poly, frame.y)?.iter().map(|factor| frame.bivariate(factor)) {
            let common = content(&factor);
            let rows: Vec<_> = factor.rows().iter().filter_map(|row| exact_quotient(row, &common)).collect();
            include(Bivariate::from_rows(&rows), frame.y);
        }
        Ok(components)
    }

    /// Whether a curve that is irreducible over K is so over the algebraic closure. The component through a smooth
    /// point is defined over the field of that point, so the number of components divides its degree.
    fn stays_irreducible(&self) -> Result<bool, Unsolved> {
        if self.equation.derivative(1).is_zero() {
            let swapped = self.with(self.equation.swapped());
            return if swapped.equation.derivative(1).is_zero() {
                Err(Unsolved::Inseparable)
            } else {
                swapped.stays_irreducible()
            };
        }
        let frame = &self.frame;
        let [across, up] = self.equation.degrees();
        let mut bound = gcd(gcd(across, up), self.equation.total_degree()) as u64;
        let mut smallest: Option<(u64, Tower)> = None;
        // A transcendental x gives a smooth point even when the prime field is too small for one.
        let transcendental = frame.tower.variable(Variable(frame.y.0 + 1));
        for (attempt, x) in (0..).zip((0..SAMPLE_LINES).map(|x| frame.int(x)).chain([transcendental])) {
            if bound == 1 || (attempt == SAMPLE_LINES && smallest.is_some()) {
                break;
            }
            let line = self.equation.at_x(&x);
            if line.is_zero() || line.gcd(&line.derivative()).degree() > 0 {
                continue;
            }
            for y in frame.roots_in_extensions(&line)? {
                bound = gcd(bound, y.conjugates);
                if smallest.as_ref().is_none_or(|(degree, _)| y.conjugates < *degree) {
                    smallest = Some((y.conjugates, y.value.tower().clone()));
                }
            }
        }
        if bound == 1 {
            return Ok(true);
        }
        let (_, tower) = smallest.ok_or(Unsolved::Inseparable)?;
        let factors = tower.factor(&self.poly(), frame.y)?;
        Ok(factors.len() == 1)
    }
}
