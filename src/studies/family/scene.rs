//! One member of a family over Q, chosen for a picture.

use super::Study;
use crate::algebra::function_field::Element;
use crate::algebra::{Rational, Ring, Variable};
use crate::arithmetic::torsion;
use crate::curves::plane::{Bivariate, PlaneCurve};
use crate::curves::weierstrass::{Point, Weierstrass};

pub(crate) struct Scene {
    /// The values given to the parameters, as `k = 4`.
    pub values: Vec<String>,
    pub equation: Bivariate<Rational>,
    /// The evident points that are affine on the curve.
    pub on_curve: Vec<(String, [Rational; 2])>,
    pub model: Option<Weierstrass<Rational>>,
    /// The points with a letter of their own, on the model.
    pub on_model: Vec<(String, [Rational; 2])>,
}

impl Study {
    /// A member at small values where nothing degenerates, if one is found; `None` over a finite field.
    pub fn scene(&self) -> Option<Scene> {
        const TRIES: i64 = 24;
        if !self.family.curve.frame.characteristic().is_zero() {
            return None;
        }
        let starts = || (0..TRIES).flat_map(|n| [n, -1 - n]);
        let at =
            |start: i64| move |variable: Variable| Rational::from(start + (variable.0 * (variable.0 + 1) / 2) as i64);
        let scenes = || starts().filter_map(|start| Some((start, self.scene_at(&at(start))?)));
        let typical = scenes().find(|(start, scene)| self.is_typical(scene, &at(*start)));
        typical.or_else(|| scenes().next()).map(|(_, scene)| scene)
    }

    fn scene_at(&self, value: &dyn Fn(Variable) -> Rational) -> Option<Scene> {
        let (curve, zero) = (&self.family.curve, Rational::from(0));
        let at = |element: &Element| element.evaluate(&zero, |variable| Some(value(variable)));
        let pair = |name: &String, [x, y]: [Option<Element>; 2]| Some((name.clone(), [at(&x?)?, at(&y?)?]));
        let terms: Vec<_> =
            curve.equation.terms().map(|(exponent, c)| Some((exponent, at(c)?))).collect::<Option<_>>()?;
        let origin = self.model.as_ref().and_then(|model| model.preimage(&Point::Infinity).ok());
        let letters = self.points.iter().filter(|point| point.combination.is_empty());
        let positions = self
            .points
            .iter()
            .map(|point| (point.name.clone(), &point.position))
            .chain(origin.iter().map(|at| ("O".into(), at)));
        Some(Scene {
            values: self
                .family
                .parameters()
                .into_iter()
                .map(|k| format!("{} = {}", self.family.notation.name(k), value(k)))
                .collect(),
            equation: Some(Bivariate::new(zero.clone(), terms)).filter(|equation| equation.total_degree() > 0)?,
            on_curve: positions
                .filter_map(|(name, at)| pair(&name, at.0.each_ref().map(|leading| leading.value())))
                .collect(),
            model: self
                .model
                .as_ref()
                .and_then(|model| model.curve.try_map(at))
                .filter(|model| !model.discriminant().is_zero()),
            on_model: letters.filter_map(|point| pair(&point.name, point.image.clone().map(Some))).collect(),
        })
    }

    /// Whether a member keeps the terms, the genus, the model, and the infinite order of the points.
    fn is_typical(&self, scene: &Scene, value: &dyn Fn(Variable) -> Rational) -> bool {
        let (curve, frame) = (&self.family.curve, &self.family.curve.frame);
        let constant =
            |element: &Element| element.evaluate(&frame.int(0), |variable| frame.tower.rational(&value(variable)));
        let terms = curve.equation.terms().filter_map(|(exponent, c)| Some((exponent, constant(c)?)));
        let member = PlaneCurve { frame: frame.clone(), equation: Bivariate::new(frame.int(0), terms) };
        let is_torsion = |(name, [x, y]): &(String, [Rational; 2])| {
            let was_free = self.findings.points.iter().any(|point| point.name == *name && point.order == Some(0));
            was_free
                && scene
                    .model
                    .as_ref()
                    .is_some_and(|model| torsion::order(model, &Point::Affine { x: x.clone(), y: y.clone() }).is_some())
        };
        scene.equation.support().eq(curve.equation.support())
            && member.genus().ok() == self.findings.genus
            && scene.model.is_some() == self.model.is_some()
            && !scene.on_model.iter().any(is_torsion)
    }
}
