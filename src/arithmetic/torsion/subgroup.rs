//! A finite group of points, grown one point at a time.
//!
//! Adjoining P to H, where k is least with k*P in H, lists the cosets H, P + H, ..., (k - 1)*P + H in turn. The place
//! of a point in the list is then a number in mixed radix, and points are added by adding places with a carry. So each
//! point costs one exact addition, and orders and structure cost none.

use crate::algebra::Field;
use crate::curves::weierstrass::{Point, Weierstrass};

#[derive(Clone, Debug)]
pub(crate) struct Subgroup<F> {
    curve: Weierstrass<F>,
    /// O comes first.
    points: Vec<Point<F>>,
    steps: Vec<Step>,
}

/// One growth by a point P.
#[derive(Clone, Copy, Debug)]
struct Step {
    size_before: usize,
    index: usize,
    /// The place of index*P.
    carry: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TorsionPoint<F> {
    pub point: Point<F>,
    pub order: u64,
}

impl<F: Field> Subgroup<F> {
    pub fn trivial(curve: Weierstrass<F>) -> Subgroup<F> {
        Subgroup { curve, points: vec![Point::Infinity], steps: Vec::new() }
    }

    pub fn curve(&self) -> &Weierstrass<F> {
        &self.curve
    }

    pub fn points(&self) -> &[Point<F>] {
        &self.points
    }

    pub fn size(&self) -> u64 {
        self.points.len() as u64
    }

    /// Adjoins a point of the curve, unless `hopeless(k, k*point)` holds before a multiple falls in the group.
    pub fn adjoin(&mut self, point: Point<F>, hopeless: impl Fn(u64, &Point<F>) -> bool) {
        let (mut multiples, mut multiple) = (Vec::new(), point.clone());
        let carry = loop {
            if let Some(place) = self.points.iter().position(|known| same(known, &multiple)) {
                break place;
            }
            if hopeless(multiples.len() as u64 + 1, &multiple) {
                return;
            }
            let next = self.curve.add(&multiple, &point);
            multiples.push(std::mem::replace(&mut multiple, next));
        };
        if multiples.is_empty() {
            return;
        }
        let size_before = self.points.len();
        self.steps.push(Step { size_before, index: multiples.len() + 1, carry });
        for multiple in multiples {
            for place in 0..size_before {
                self.points.push(self.curve.add(&multiple, &self.points[place]));
            }
        }
    }

    /// The order of each point, in the order of [`Subgroup::points`].
    pub fn orders(&self) -> Vec<u64> {
        (0..self.points.len()).map(|place| self.span(place).count() as u64 + 1).collect()
    }

    /// The points at these places in the list.
    pub fn at(&self, places: &[usize]) -> Vec<TorsionPoint<F>> {
        let orders = self.orders();
        places.iter().map(|&place| TorsionPoint { point: self.points[place].clone(), order: orders[place] }).collect()
    }

    /// `[]`, `[n]`, or `[m, n]` with m dividing n: a finite group of points has at most two generators.
    pub fn structure(&self) -> Vec<u64> {
        let exponent = self.orders().into_iter().max().unwrap_or(1);
        [self.size() / exponent, exponent].into_iter().filter(|&n| n > 1).collect()
    }

    /// Independent generators with the orders of [`Subgroup::structure`], each as early in `places` as it can be.
    pub fn generators(&self, places: &[usize]) -> Vec<usize> {
        let orders = self.orders();
        let (mut generators, mut spanned) = (Vec::new(), Vec::new());
        for order in self.structure().into_iter().rev() {
            let fits = |&place: &usize| orders[place] == order && !self.span(place).any(|p| spanned.contains(&p));
            let generator = places.iter().copied().find(fits).expect("a cyclic group of maximal order is a summand");
            spanned.extend(self.span(generator));
            generators.insert(0, generator);
        }
        generators
    }

    /// The places of the nonzero multiples of a point.
    fn span(&self, place: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(place), move |&sum| Some(add_places(&self.steps, sum, place)))
            .take_while(|&sum| sum != 0)
    }
}

fn add_places(steps: &[Step], first: usize, second: usize) -> usize {
    let Some((step, earlier)) = steps.split_last().filter(|_| first != 0 && second != 0) else { return first + second };
    let size = step.size_before;
    let (high, low) = (first / size + second / size, add_places(earlier, first % size, second % size));
    match high.checked_sub(step.index) {
        Some(high) => high * size + add_places(earlier, low, step.carry),
        None => high * size + low,
    }
}

fn same<F: Field>(first: &Point<F>, second: &Point<F>) -> bool {
    match (first, second) {
        (Point::Affine { x: x1, y: y1 }, Point::Affine { x: x2, y: y2 }) => x1.equals(x2) && y1.equals(y2),
        _ => first.is_infinity() && second.is_infinity(),
    }
}
