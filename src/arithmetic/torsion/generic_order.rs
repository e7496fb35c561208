//! The order of a point over a number field, or over a field with parameters in any characteristic.
//!
//! Under a map to GF(q) with good reduction, a point of order n gets an order m with n/m a power of the characteristic.
//! So the orders at a few random places leave one candidate for n, which is checked exactly, or they contradict each
//! other, which proves the order infinite.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::algebra::function_field::{Element, Place, Tower};
use crate::algebra::{Fq, Integer, Ring};
use crate::arithmetic::counting::{count, point_order};
use crate::curves::weierstrass::{Point, Weierstrass};

/// What an infinite order takes on trust.
pub(crate) const PRIME_TO_P: &str = "torsion prime to p injects into a good reduction of characteristic p";
const PLACES: usize = 4;
const DRAWS: usize = 40;
const PLACE_BITS: u64 = 20;
/// Such an order is found without a count, which is slow in a large characteristic.
const SMALL_ORDER: i64 = 16;
/// A larger candidate is too dear to check.
const MAX_CANDIDATE: i64 = 1000;
/// The power of the characteristic in an order does not survive reduction, and is looked for up to here.
const MAX_HIDDEN_FACTOR: i64 = 16;

pub(crate) enum Order {
    Finite(Integer),
    Infinite,
    Unknown,
}

/// The order of a point of a smooth curve over the field of `tower`.
pub(crate) fn generic_order(tower: &Tower, curve: &Weierstrass<Element>, point: &Point<Element>) -> Order {
    let Point::Affine { x, y } = point else { return Order::Finite(Integer::one()) };
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let reductions = (0..DRAWS).filter_map(|_| {
        let mut place = Place::random(tower, PLACE_BITS, &mut rng)?;
        let mut image = |value: &Element| {
            value.variables().into_iter().for_each(|variable| drop(place.draw(variable, &mut rng)));
            value.evaluate(&place.field().zero(), |variable| place.get(variable).cloned())
        };
        let curve: Weierstrass<Fq> = curve.try_map(&mut image).filter(|curve| !curve.discriminant().is_zero())?;
        let point = Point::Affine { x: image(x)?, y: image(y)? };
        let small = (1..=SMALL_ORDER).map(Integer::from).find(|n| curve.multiple(n, &point).is_infinity());
        let order = small.or_else(|| Some(point_order(&curve, &point, &count(&curve).ok()?)))?;
        Some((order, curve.a1.characteristic()))
    });
    let reductions: Vec<(Integer, Integer)> = reductions.take(PLACES).collect();
    if reductions.is_empty() {
        return Order::Unknown;
    }
    let mut candidate = reductions.iter().fold(Integer::one(), |multiple, (order, _)| multiple.lcm(order));
    let is_power = |mut n: Integer, prime: &Integer| {
        n.remove(prime);
        n.is_one()
    };
    if !reductions.iter().all(|(order, prime)| is_power(candidate.div_exact(order), prime)) {
        return Order::Infinite;
    }
    let characteristic = x.characteristic();
    // The candidate divides the order, so the first of its multiples that kills the point is the order.
    let limit = (&candidate * MAX_HIDDEN_FACTOR).min(MAX_CANDIDATE.into());
    while candidate <= limit {
        if curve.multiple(&candidate, point).is_infinity() {
            return Order::Finite(candidate);
        }
        if characteristic.is_zero() {
            let is_settled = reductions.iter().any(|(_, prime)| *prime != reductions[0].1);
            return if is_settled { Order::Infinite } else { Order::Unknown };
        }
        candidate *= &characteristic;
    }
    Order::Unknown
}
