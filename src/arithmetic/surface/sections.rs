//! The order of a point of a family: generically, and at every rational value of the parameter.
//!
//! By Mazur's theorem a rational point of finite order has order at most 10, or 12. So the values at which a point
//! becomes torsion are among the rational roots of the division polynomials of those orders, and its poles.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::algebra::function_field::{Element, Place};
use crate::algebra::{Field, FiniteField, Fq, Integer, Poly, Rational, Ring, Variable, ZPoly};
use crate::arithmetic::counting;
use crate::arithmetic::torsion::{self, Order};
use crate::curves::division::DivisionValues;
use crate::curves::plane::{Frame, WEIGHTS, common_scale};
use crate::curves::weierstrass::{Change, Point, Weierstrass};

pub(crate) const MAZUR: &str = "Mazur's theorem on torsion over Q";
/// Every order that Mazur's theorem allows divides one of these.
const MAXIMAL_ORDERS: [i64; 5] = [7, 8, 9, 10, 12];
const MAZUR_BOUND: u64 = 12;
/// How far orders are looked for where Mazur's theorem does not apply: with a parameter, and without.
const SEARCHED_ORDERS: [u64; 2] = [24, 1000];
/// The greatest degree in the parameter of x, of a2, and of other quantities in proportion to their weight.
pub(crate) const MAX_SECTION_DEGREE: u64 = 120;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum GenericOrder {
    Finite(u64),
    /// By the named theorem. Over Q that is Mazur's, since torsion injects into every smooth rational fibre.
    Infinite(&'static str),
    /// No order up to this one.
    Above(u64),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TorsionParameter {
    pub value: Rational,
    pub order: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum TorsionError {
    #[error("the curve and the point must be defined over Q(k) for the one parameter k")]
    NotOneParameter,
    #[error("the curve is singular for all values of the parameter")]
    Singular,
    #[error("the point has order {0} for all values of the parameter")]
    AlwaysTorsion(u64),
    #[error("the curve or the point has degree above {MAX_SECTION_DEGREE} in the parameter")]
    TooLarge,
}

/// A smooth fibre over a large finite field. What is not O there is not O in the family.
pub(crate) struct Specialisation {
    place: Place,
    rng: ChaCha8Rng,
    pub curve: Weierstrass<Fq>,
}

impl Specialisation {
    /// `None` if the search for one gives up.
    pub fn of(frame: &Frame, curve: &Weierstrass<Element>) -> Option<Specialisation> {
        const TRIES: u64 = 8;
        (0..TRIES).find_map(|seed| {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let place = Place::quick(&frame.tower, &mut rng)?;
            let mut fibre =
                Specialisation { curve: Weierstrass::short(place.field().zero(), place.field().zero()), place, rng };
            fibre.curve = curve.try_map(|a| fibre.value(a))?;
            (!fibre.curve.discriminant().is_zero()).then_some(fibre)
        })
    }

    /// `None` at a pole.
    pub fn value(&mut self, element: &Element) -> Option<Fq> {
        for variable in element.variables() {
            self.place.draw(variable, &mut self.rng);
        }
        element.evaluate(&self.place.field().zero(), |variable| self.place.get(variable).cloned())
    }

    /// `None` where the formulas of the point have a pole.
    pub fn point(&mut self, point: &Point<Element>) -> Option<Point<Fq>> {
        let Point::Affine { x, y } = point else { return Some(Point::Infinity) };
        Some(Point::Affine { x: self.value(x)?, y: self.value(y)? })
    }
}

/// The order of a point of a smooth curve. Only an order that a fibre suggests is computed with the parameters.
pub(crate) fn generic_order(frame: &Frame, curve: &Weierstrass<Element>, point: &Point<Element>) -> GenericOrder {
    let over_rationals = frame.characteristic().is_zero() && frame.is_purely_transcendental();
    let is_constant = curve.coefficients().iter().all(|a| a.variables().is_empty());
    let bound = if over_rationals { MAZUR_BOUND } else { SEARCHED_ORDERS[usize::from(is_constant)] };
    let mut suggested = vec![true; bound as usize];
    if let Some(mut fibre) = Specialisation::of(frame, curve)
        && let Some(image) = fibre.point(point)
    {
        let multiples = std::iter::successors(Some(image.clone()), |multiple| Some(fibre.curve.add(multiple, &image)));
        suggested = multiples.take(bound as usize).map(|multiple| multiple.is_infinity()).collect();
    }
    match (1..=bound).find(|&n| suggested[n as usize - 1] && curve.multiple(&n.into(), point).is_infinity()) {
        Some(order) => GenericOrder::Finite(order),
        None if over_rationals => GenericOrder::Infinite(MAZUR),
        None => order_by_counting(frame, curve, point).unwrap_or(GenericOrder::Above(bound)),
    }
}

/// From the numbers of points over finite fields, where those are quick to count.
fn order_by_counting(frame: &Frame, curve: &Weierstrass<Element>, point: &Point<Element>) -> Option<GenericOrder> {
    let p = Some(frame.characteristic()).filter(|p| !p.is_zero() && p.bits() < u64::BITS.into())?;
    let field = FiniteField::new(p, 1);
    let constant = |element: &Element| element.evaluate(&field.zero(), |_| None);
    if let (Some(curve), Point::Affine { x, y }) = (curve.try_map(constant), point)
        && let (Some(x), Some(y)) = (constant(x), constant(y))
    {
        let order = counting::point_order(&curve, &Point::Affine { x, y }, &counting::count(&curve).ok()?);
        return order.to_u64().map(GenericOrder::Finite);
    }
    match torsion::generic_order(&frame.tower, curve, point) {
        Order::Finite(order) => order.to_u64().map(GenericOrder::Finite),
        Order::Infinite => Some(GenericOrder::Infinite(torsion::PRIME_TO_P)),
        Order::Unknown => None,
    }
}

fn in_parameter(poly: &Poly, k: Variable) -> Option<ZPoly> {
    Some(ZPoly::new(&poly.coefficients(k).iter().map(Poly::to_constant).collect::<Option<Vec<Integer>>>()?))
}

/// Every rational k at which the equation is defined and smooth and the point has finite order, ascending.
pub(crate) fn torsion_parameters(
    frame: &Frame,
    curve: &Weierstrass<Element>,
    point: &Point<Element>,
    k: Variable,
) -> Result<Vec<TorsionParameter>, TorsionError> {
    let Point::Affine { x, y } = point else { return Err(TorsionError::AlwaysTorsion(1)) };
    let lowest = |element: &Element| {
        let fraction = element.canonical();
        in_parameter(&fraction.numerator, k).and(in_parameter(&fraction.denominator, k))?;
        frame.tower.quotient(&fraction).filter(|_| frame.characteristic().is_zero() && frame.tower.is_independent(k))
    };
    let (Some(curve), Some(x), Some(y)) = (curve.try_map(lowest), lowest(x), lowest(y)) else {
        return Err(TorsionError::NotOneParameter);
    };
    if curve.discriminant().is_zero() {
        return Err(TorsionError::Singular);
    }
    let scale = common_scale(frame, curve.coefficients().into_iter().zip(WEIGHTS).chain([(&x, 2), (&y, 3)]));
    let integral = |element: &Element, weight: u64| {
        let scaled = element.over(&scale.pow(weight)).and_then(|scaled| in_parameter(&scaled.fraction().numerator, k));
        scaled.filter(|poly| poly.degree() as u64 * 2 <= MAX_SECTION_DEGREE * weight)
    };
    let model = Change::scaling(scale.clone()).curve(&curve).try_map(|a| in_parameter(&a.fraction().numerator, k));
    let is_small =
        curve.coefficients().into_iter().zip(WEIGHTS).all(|(a, weight)| integral(a, weight as u64).is_some());
    let (Some(model), Some(abscissa), true) = (model, integral(&x, 2), is_small) else {
        return Err(TorsionError::TooLarge);
    };

    let mut division = DivisionValues::new(&model, &abscissa);
    let scale = scale.fraction();
    let mut conditions: Vec<ZPoly> =
        [&scale.numerator, &scale.denominator].iter().filter_map(|poly| in_parameter(poly, k)).collect();
    conditions.push(division.psi2_squared().clone());
    conditions.extend(MAXIMAL_ORDERS.map(|order| division.f(order)));
    if conditions.iter().any(Ring::is_zero) {
        let order = (2..=MAZUR_BOUND).find(|&n| curve.multiple(&n.into(), point).is_infinity());
        return Err(TorsionError::AlwaysTorsion(order.expect("a division polynomial vanishes")));
    }
    let mut values: Vec<Rational> = conditions.iter().flat_map(ZPoly::rational_roots).collect();
    values.sort();
    values.dedup();
    let at = |value: Rational| {
        let specialise = |element: &Element| element.evaluate(&value, |_| Some(value.clone()));
        let fibre = curve.try_map(specialise).filter(|fibre| !fibre.discriminant().is_zero())?;
        let point = specialise(&x).zip(specialise(&y)).map_or(Point::Infinity, |(x, y)| Point::Affine { x, y });
        Some(TorsionParameter { order: torsion::order(&fibre, &point)?, value })
    };
    Ok(values.into_iter().filter_map(at).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Ground;
    use crate::algebra::function_field::Tower;

    #[test]
    fn torsion_parameters_agree_with_trying_each_small_fraction() {
        let tower = Tower::free(Ground::integers());
        let k = tower.variable(Variable(0));
        let frame = Frame::around(&tower, [&k]);
        let curve = Weierstrass::new([-&k, k.int(-2), k.int(1), k.int(1), k.int(0)]);
        for n in [1, 2, 5, 12] {
            let point = curve.multiple(&n.into(), &Point::Affine { x: k.int(1), y: k.int(0) });
            assert_eq!(generic_order(&frame, &curve, &point), GenericOrder::Infinite(MAZUR));
            let mut tried: Vec<TorsionParameter> = (-12..=24)
                .filter_map(|sixths| {
                    let value = Rational::new(sixths.into(), 6.into())?;
                    let fibre = Weierstrass::new([-&value, (-2).into(), 1.into(), 1.into(), 0.into()]);
                    let point = fibre.multiple(&n.into(), &Point::Affine { x: 1.into(), y: 0.into() });
                    fibre.j()?;
                    Some(TorsionParameter { order: torsion::order(&fibre, &point)?, value })
                })
                .collect();
            tried.dedup();
            assert_eq!(torsion_parameters(&frame, &curve, &point, Variable(0)), Ok(tried));
        }
        let flex = Point::Affine { x: k.int(0), y: k.int(0) };
        let hessian = Weierstrass::new([k.clone(), k.int(0), k.int(1), k.int(0), k.int(0)]);
        assert_eq!(generic_order(&frame, &hessian, &flex), GenericOrder::Finite(3));
        assert_eq!(torsion_parameters(&frame, &hessian, &flex, Variable(0)), Err(TorsionError::AlwaysTorsion(3)));
    }
}
