//! Birational maps between plane curves: their simplest formulas, and the proof that they are inverse to each other.

use super::{Branch, Limit, Obstacle, PlaneCurve, complexity};
use crate::algebra::function_field::{Element, Fraction, System, Tower, Unsolved};
use crate::algebra::{Field, Ring, Variable};

/// A formula shorter than this is left as it is. One that is longer has no short form worth the time of looking.
const WORTH_SIMPLIFYING: std::ops::Range<u64> = 22..4000;

/// Two functions of the frame's coordinates.
#[derive(Clone, Debug)]
pub(crate) struct RationalMap(pub [Element; 2]);

/// Maps that were proved inverse to each other. Both curves are irreducible, and use the same frame.
#[derive(Clone, Debug)]
pub(crate) struct Birational {
    source: PlaneCurve,
    target: PlaneCurve,
    to: RationalMap,
    back: RationalMap,
}

impl PlaneCurve {
    /// The function field of each component on which `variable` is algebraic over the other coordinate.
    pub fn function_fields(&self, variable: Variable) -> Result<Vec<Tower>, Unsolved> {
        let system = System { unknowns: vec![variable], equations: vec![self.poly()], nonzero: Vec::new() };
        Ok(self.frame.tower.extend(&system)?.components.into_iter().map(|component| component.tower).collect())
    }

    /// A generic point of each component.
    fn generic_points(&self) -> Result<Vec<[Element; 2]>, Unsolved> {
        let unknowns = [self.frame.x, self.frame.y];
        let system = System { unknowns: unknowns.into(), equations: vec![self.poly()], nonzero: Vec::new() };
        let components = self.frame.tower.extend(&system)?.components;
        Ok(components.iter().map(|component| unknowns.map(|variable| component.tower.variable(variable))).collect())
    }

    /// The shortest formulas found for the same functions on this irreducible curve: as they are, or with a numerator
    /// or denominator in one coordinate alone.
    pub fn simplified(&self, map: RationalMap) -> Result<RationalMap, Unsolved> {
        let (frame, mut fields) = (&self.frame, Vec::new());
        let lowest = map.0.map(|function| frame.tower.quotient(&function.fraction()).unwrap_or(function));
        if lowest.iter().any(|function| WORTH_SIMPLIFYING.contains(&complexity(function))) {
            for (variable, degree) in [frame.x, frame.y].into_iter().zip(self.equation.degrees()) {
                fields.extend(if degree <= 3 { self.function_fields(variable)? } else { Vec::new() });
            }
        }
        Ok(RationalMap(lowest.map(|function| {
            let worthwhile = WORTH_SIMPLIFYING.contains(&complexity(&function));
            let others = fields.iter().filter(|_| worthwhile).flat_map(|field| normal_forms(&function, field));
            let others: Vec<Element> = others.filter_map(|fraction| frame.tower.quotient(&fraction)).collect();
            [function].into_iter().chain(others).min_by_key(complexity).expect("the first formula is there")
        })))
    }
}

/// The fractions equal to `function` in `field` with no algebraic variable below, and with none above.
fn normal_forms(function: &Element, field: &Tower) -> Vec<Fraction> {
    let Some(value) = function.evaluate(&field.integer(&0.into()), |variable| Some(field.variable(variable))) else {
        return Vec::new();
    };
    let upside_down = value.inverse().map(|inverse| inverse.canonical());
    let turned = upside_down
        .map(|Fraction { numerator, denominator }| Fraction { numerator: denominator, denominator: numerator });
    [value.canonical()].into_iter().chain(turned).collect()
}

impl RationalMap {
    /// The image of a point by the formula alone, unless it divides by zero.
    pub fn apply(&self, curve: &PlaneCurve, point: &[Element; 2]) -> Option<[Element; 2]> {
        Some([curve.frame.substitute(&self.0[0], point)?, curve.frame.substitute(&self.0[1], point)?])
    }

    /// Whether this map sends the generic point of each component of `from` to `onto`, and `back` returns it.
    fn is_undone_by(&self, back: &RationalMap, from: &PlaneCurve, onto: &PlaneCurve) -> Result<bool, Unsolved> {
        let returns = |point: &[Element; 2]| {
            let image = self.apply(from, point).filter(|[x, y]| onto.equation.evaluate(x, y).is_zero());
            image
                .and_then(|image| back.apply(onto, &image))
                .is_some_and(|[x, y]| x.equals(&point[0]) && y.equals(&point[1]))
        };
        let points = from.generic_points()?;
        Ok(points.len() == 1 && points.iter().all(returns))
    }
}

impl Birational {
    /// Checks both round trips in the function fields of the curves.
    pub fn prove(
        source: PlaneCurve,
        target: PlaneCurve,
        to: RationalMap,
        back: RationalMap,
    ) -> Result<Birational, Obstacle> {
        if to.is_undone_by(&back, &source, &target)? && back.is_undone_by(&to, &target, &source)? {
            Ok(Birational { source, target, to, back })
        } else {
            Err(Obstacle::Unproved)
        }
    }

    pub fn source(&self) -> &PlaneCurve {
        &self.source
    }

    pub fn target(&self) -> &PlaneCurve {
        &self.target
    }

    pub fn to(&self) -> &RationalMap {
        &self.to
    }

    pub fn back(&self) -> &RationalMap {
        &self.back
    }

    pub(super) fn image(&self, branch: &Branch) -> Result<Limit, Obstacle> {
        self.source.limit(branch, &self.to.0).ok_or(Obstacle::Unproved)
    }

    pub(super) fn preimage(&self, branch: &Branch) -> Result<Limit, Obstacle> {
        self.target.limit(branch, &self.back.0).ok_or(Obstacle::Unproved)
    }
}
