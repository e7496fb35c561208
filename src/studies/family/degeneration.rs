//! The values of the parameters at which the curve or its maps degenerate, and the singular fibres there.

use std::collections::BTreeSet;

use super::Study;
use super::findings::{Condition, Fibre};
use crate::algebra::function_field::{Element, System};
use crate::algebra::{Poly, Ring};
use crate::arithmetic::surface::{BasePlace, fibre_at};
use crate::arithmetic::tate::Kodaira;
use crate::curves::plane::{Birational, Frame, Model, Obstacle, PlaneCurve, RationalMap};
use crate::curves::weierstrass::Weierstrass;

fn irreducible_factors(poly: &Poly) -> impl Iterator<Item = Poly> + use<> {
    poly.factor().factors.into_iter().map(|factor| factor.base)
}

/// The irreducible polynomials at which one of the nonzero elements has a zero or a pole.
pub(super) fn primes<'a>(elements: impl IntoIterator<Item = &'a Element>) -> BTreeSet<Poly> {
    let parts =
        elements.into_iter().map(Element::fraction).flat_map(|fraction| [fraction.numerator, fraction.denominator]);
    parts.flat_map(|part| irreducible_factors(&part)).collect()
}

/// Where the equation is singular or has a pole.
fn bad_primes(curve: &Weierstrass<Element>) -> BTreeSet<Poly> {
    let poles = curve.coefficients().into_iter().flat_map(|a| irreducible_factors(&a.fraction().denominator));
    poles.chain(primes([&curve.discriminant()])).collect()
}

/// The primes at which the curve is smooth and yet the specialised maps are no isomorphism. An isomorphism of smooth
/// curves of genus 1 specialises, so one of the formulas must have a factor that vanishes on the whole fibre.
pub(super) fn of_maps(model: &Model) -> Result<BTreeSet<Poly>, Obstacle> {
    let maps = &model.maps;
    let mut suspects = bad_primes(&model.curve);
    for (curve, map) in [(maps.source(), maps.to()), (maps.target(), maps.back())] {
        let frame = &curve.frame;
        for field in curve.function_fields(frame.y)? {
            for (factor, _) in map.0.iter().flat_map(Element::factors) {
                let rows = field.remainder(&factor).coefficients(frame.y);
                let content = rows
                    .iter()
                    .flat_map(|row| row.coefficients(frame.x))
                    .fold(factor.int(0), |content, c| content.gcd(&c));
                suspects.extend(irreducible_factors(&content));
            }
        }
    }
    let singular = primes([&model.jacobian.discriminant()]);
    Ok(suspects.difference(&singular).filter(|prime| specialised(model, prime).is_none()).cloned().collect())
}

/// The maps at the generic zero of a prime, if the model is smooth there and they are still inverse to each other.
fn specialised(model: &Model, prime: &Poly) -> Option<Birational> {
    let (maps, frame) = (&model.maps, &model.maps.source().frame);
    let system = System { unknowns: prime.variables(), equations: vec![prime.clone()], nonzero: Vec::new() };
    let tower = frame.tower.extend(&system).ok()?.components.pop()?.tower;
    let frame = Frame { tower, ..frame.clone() };
    let at = |element: &Element| frame.tower.quotient(&element.fraction());
    let map = |RationalMap([x, y]): &RationalMap| Some(RationalMap([at(x)?, at(y)?]));
    let target = model.curve.try_map(at).filter(|curve| !curve.discriminant().is_zero())?;
    let source = PlaneCurve::new(&frame, &frame.tower.element(&maps.source().poly())).ok()?;
    Birational::prove(source, PlaneCurve::weierstrass(&frame, &target), map(maps.to())?, map(maps.back())?).ok()
}

impl Study {
    /// By degree, and the rational values ascending.
    fn in_order<'a>(&self, primes: &'a BTreeSet<Poly>) -> Vec<&'a Poly> {
        let mut ordered: Vec<&Poly> = primes.iter().collect();
        ordered.sort_by_cached_key(|prime| {
            let root = self.only_parameter().filter(|&k| prime.degree(k) == 1).map(|k| prime.constant_roots(k));
            (prime.total_degree(), root)
        });
        ordered
    }

    pub(super) fn conditions(&self, primes: &BTreeSet<Poly>) -> Vec<Condition> {
        self.in_order(primes)
            .into_iter()
            .map(|prime| self.family.notation.condition(&self.family.curve.frame, prime))
            .collect()
    }

    pub(super) fn fibres(&mut self, curve: &Weierstrass<Element>) {
        let (frame, notation, parameter) = (&self.family.curve.frame, &self.family.notation, self.only_parameter());
        let primes = bad_primes(curve);
        let finite = self.in_order(&primes).into_iter().map(|prime| {
            (BasePlace::Finite(prime.clone()), notation.condition(frame, prime), parameter.map(|k| prime.degree(k)))
        });
        let infinite = parameter.map(|k| {
            let name = notation.name(k);
            (
                BasePlace::Infinity(k),
                Condition { place: format!("1/{name}"), equation: format!("{name} = oo") },
                Some(1),
            )
        });
        let is_wild = *frame.characteristic() == 2 || *frame.characteristic() == 3;
        let mut total = parameter.map(|_| 0);
        for (place, at, degree) in finite.chain(infinite).collect::<Vec<_>>() {
            match fibre_at(frame, curve, &place) {
                Ok(fibre) if fibre.kodaira == Kodaira::I(0) => {}
                Ok(fibre) => {
                    let share = if is_wild { fibre.discriminant_valuation } else { fibre.euler_number() };
                    total = total.zip(degree).map(|(total, degree)| total + degree * share);
                    let (kodaira, discriminant_valuation) = (fibre.kodaira.to_string(), fibre.discriminant_valuation);
                    self.findings.fibres.push(Fibre { at, degree, kodaira, discriminant_valuation });
                }
                Err(error) => {
                    total = None;
                    self.findings.undecided.push(format!("the fibre at {}: {error}", at.equation));
                }
            }
        }
        if total.is_some_and(|total| total % 12 != 0) {
            self.findings
                .undecided
                .push("the Euler numbers of the fibres do not add up to a multiple of 12, so a type is wrong".into());
        }
        self.findings.euler_number = total;
    }
}
