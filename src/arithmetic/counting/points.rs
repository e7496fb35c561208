//! Finding points: all of them, or random ones on a curve and on its quadratic twist.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::field_order;
use crate::algebra::{Field, Fq, Integer, Ring, UPoly};
use crate::curves::weierstrass::{Change, Point, Weierstrass};

/// The y with (x, y) on the curve.
fn ordinates(curve: &Weierstrass<Fq>, x: &Fq) -> Vec<Fq> {
    let zero = x.int(0);
    let (constant, linear) = (curve.equation(x, &zero), curve.psi2(x, &zero));
    let Some(half) = x.int(2).inverse() else { return UPoly::new(vec![constant, linear, x.int(1)]).roots() };
    let Some(root) = (linear.square() - constant * 4).sqrt() else { return Vec::new() };
    let mut ordinates = vec![(&root - &linear) * &half, -(root + linear) * half];
    ordinates.sort_by_key(Fq::index);
    ordinates.dedup();
    ordinates
}

/// All points of a curve, smooth or not, over a small field: O, then by ascending x and y.
pub(crate) fn points(curve: &Weierstrass<Fq>) -> Vec<Point<Fq>> {
    let size = field_order(curve).to_u64().expect("a small field");
    let affine = (0..size)
        .map(|index| curve.a1.field().element(&index.into()))
        .flat_map(|x| ordinates(curve, &x).into_iter().map(move |y| Point::Affine { x: x.clone(), y }));
    std::iter::once(Point::Infinity).chain(affine).collect()
}

/// A random point, which is O with about its fair chance, so that this ends on a curve with no other.
pub(super) fn random_point(curve: &Weierstrass<Fq>, rng: &mut ChaCha8Rng) -> Point<Fq> {
    let q = field_order(curve);
    loop {
        let index = Integer::random_below(&(&q + 1), rng);
        if index == q {
            return Point::Infinity;
        }
        let x = curve.a1.field().element(&index);
        let mut ordinates = ordinates(curve, &x);
        if !ordinates.is_empty() {
            let y = ordinates.swap_remove(rand::Rng::random_range(rng, 0..ordinates.len()));
            return Point::Affine { x, y };
        }
    }
}

/// An isomorphic curve with a1 = a3 = 0; `None` in characteristic 2.
pub(super) fn completed_square(curve: &Weierstrass<Fq>) -> Option<Weierstrass<Fq>> {
    let factor = curve.a1.int(-2).inverse()?;
    let (s, t) = (&curve.a1 * &factor, &curve.a3 * &factor);
    Some(Change { u: factor.int(1), r: factor.int(0), s, t }.curve(curve))
}

/// The curve with the opposite trace: above each x it has two points where this one has none, and the reverse.
fn quadratic_twist(curve: &Weierstrass<Fq>, rng: &mut ChaCha8Rng) -> Weierstrass<Fq> {
    let mut elements = std::iter::repeat_with(|| curve.a1.field().random(rng));
    if let Some(Weierstrass { a1, a2, a3, a4, a6 }) = completed_square(curve) {
        let d = elements.find(|d| !d.is_square()).expect("half of the units are not squares");
        return Weierstrass { a1, a2: a2 * &d, a3, a4: a4 * d.square(), a6: a6 * d.pow(3) };
    }
    // Add d*(a1*x + a3)^2 to the right side, where y^2 + y = d has no solution.
    let is_unsolvable = |d: &Fq| UPoly::new(vec![d.clone(), d.int(1), d.int(1)]).roots().is_empty();
    let d = elements.find(is_unsolvable).expect("half of the elements have trace 1");
    Weierstrass { a2: curve.a1.square() * &d + &curve.a2, a6: curve.a3.square() * d + &curve.a6, ..curve.clone() }
}

/// Random points, from a curve and its twist in turn.
pub(super) struct Samples<'a> {
    curve: &'a Weierstrass<Fq>,
    twist: Option<Weierstrass<Fq>>,
    twist_is_next: bool,
    rng: ChaCha8Rng,
}

pub(super) struct Sample<'a> {
    pub curve: &'a Weierstrass<Fq>,
    pub point: Point<Fq>,
    pub is_twist: bool,
}

impl<'a> Samples<'a> {
    pub fn new(curve: &'a Weierstrass<Fq>) -> Samples<'a> {
        Samples { curve, twist: None, twist_is_next: false, rng: ChaCha8Rng::seed_from_u64(0) }
    }

    pub fn draw(&mut self) -> Sample<'_> {
        let is_twist = self.twist_is_next;
        self.twist_is_next = !is_twist;
        let curve = match is_twist {
            true => self.twist.get_or_insert_with(|| quadratic_twist(self.curve, &mut self.rng)),
            false => self.curve,
        };
        Sample { curve, point: random_point(curve, &mut self.rng), is_twist }
    }
}

impl Sample<'_> {
    /// The number of points on the curve of this sample, if the original curve has this trace.
    pub fn count_for(&self, trace: &Integer) -> Integer {
        field_order(self.curve) + 1 + if self.is_twist { trace.clone() } else { -trace }
    }

    pub fn times(&self, n: &Integer) -> Point<Fq> {
        self.curve.multiple(n, &self.point)
    }

    pub fn is_killed_by(&self, n: &Integer) -> bool {
        self.times(n).is_infinity()
    }
}
