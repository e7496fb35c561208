//! Quartic curves w^2 = g(u, v) that map to an elliptic curve. A point of the quartic is much smaller than its image,
//! so a search there reaches further, provided that the quartic has small invariants and small coefficients.

use super::form::{Form, Move};
use super::local::without_squares;
use super::sieve::{Sieve, Square};
use crate::algebra::{Integer, Rational, Ring};

#[derive(Clone, Debug)]
pub(super) struct Covering {
    pub quartic: Form,
    /// The image of a point has x = numerator(u, v)/denominator(u, v).
    pub numerator: Form,
    pub denominator: Form,
}

/// The square of Bombieri's norm, times 12. Rotations preserve it, so it is least for a well-rounded basis.
fn size(g: &Form) -> Integer {
    g.0.iter().zip([12, 3, 2, 3, 12]).fold(Integer::zero(), |sum, (c, weight)| sum + c.square() * weight)
}

impl Covering {
    fn moved(&self, change: &Move) -> Covering {
        let [quartic, numerator, denominator] =
            [&self.quartic, &self.numerator, &self.denominator].map(|f| f.moved(change));
        Covering { quartic, numerator, denominator }
    }

    /// Takes factors p^4 and p^6 out of the invariants for as long as that is possible.
    pub fn minimise_at(&mut self, p: &Integer) {
        self.quartic = without_squares(self.quartic.clone(), p);
        while let Some(smaller) = self.smaller_at(p) {
            *self = smaller;
        }
    }

    /// A model that is not minimal has a triple root modulo p, and closing in on it twice brings out a factor p^4.
    fn smaller_at(&self, p: &Integer) -> Option<Covering> {
        let [i, j] = self.quartic.invariants();
        if !p.pow(4).divides(&i) || !p.pow(6).divides(&j) {
            return None;
        }
        let (mut model, mut gain) = (self.clone(), 0);
        for _ in 0..3 {
            let primitive = model.quartic.divided(&model.quartic.content().gcd(p));
            let to_zero = primitive.roots_modulo(p).into_iter().map(Move::Translate).chain([Move::Swap]);
            let change = { to_zero }.find(|change| primitive.moved(change).0[..3].iter().all(|c| p.divides(c)))?;
            model = model.moved(&change).moved(&Move::Stretch(p.clone()));
            gain += model.quartic.content().remove(p) as i64 / 2 - 1;
            model.quartic = without_squares(model.quartic, p);
            if gain > 0 {
                return Some(model);
            }
        }
        None
    }

    /// Makes the coefficients small by translating each variable in turn, as in Euclid's algorithm.
    pub fn reduce(&mut self) {
        let mut idle = 0;
        while idle < 2 {
            let k = best_translation(&self.quartic);
            idle = if k.is_zero() { idle + 1 } else { 0 };
            *self = self.moved(&Move::Translate(k)).moved(&Move::Swap);
        }
    }

    /// The x of the image of a point; `None` for O.
    pub fn image(&self, point: &Square) -> Option<Rational> {
        Rational::new(self.numerator.value(&point.u, &point.v), self.denominator.value(&point.u, &point.v))
    }
}

/// A k that makes g(u + k*v, v) smaller, if there is one near the mean of the roots or near 0.
fn best_translation(g: &Form) -> Integer {
    let size_at = |k: &Integer| size(&g.moved(&Move::Translate(k.clone())));
    let mean = Rational::new(-&g.0[3], &g.0[4] * 4).map_or_else(Integer::zero, |mean| mean.round());
    let mut best = [Integer::zero(), mean].into_iter().min_by_key(size_at).expect("there are two candidates");
    let (mut least, mut step) = (size_at(&best), Integer::one());
    while !step.is_zero() {
        match [&best + &step, &best - &step].into_iter().map(|k| (size_at(&k), k)).min() {
            Some((size, k)) if size < least => (least, best, step) = (size, k, step * 2),
            _ => step = step.div_floor(&2.into()),
        }
    }
    best
}

/// A point of w^2 = g(u, v) among about `pairs` pairs, taken from the box on which g is smallest.
pub(super) fn find_point(g: &Form, pairs: f64) -> Option<Square> {
    let largest_term = |skew: &i64| {
        let terms = g.0.iter().zip(-2..).filter(|(c, _)| !c.is_zero());
        (terms.map(|(c, weight)| c.bits() as i64 + skew * weight).max(), skew.abs())
    };
    let reach = pairs.log2() as i64;
    let skew = (-reach..=reach).min_by_key(largest_term).unwrap_or(0);
    if skew < 0 {
        return find_in_box(&g.moved(&Move::Swap), pairs, -skew).map(|Square { u, v, w }| Square { u: v, v: u, w });
    }
    find_in_box(g, pairs, skew)
}

/// The box is 2^skew times as long in u as in v.
fn find_in_box(g: &Form, pairs: f64, skew: i64) -> Option<Square> {
    if let Some(w) = g.0[4].sqrt() {
        return Some(Square { u: Integer::one(), v: Integer::zero(), w });
    }
    let is_even = g.0[1].is_zero() && g.0[3].is_zero();
    let area = if is_even { pairs } else { pairs / 2.0 };
    let rows = (area / (skew as f64).exp2()).sqrt().ceil();
    let width = (area / rows) as i64 + 1;
    let mut sieve = Sieve::new(g, pairs, true);
    let row = |v| sieve.scan(v, if is_even { 0 } else { -width }..width).into_iter().min_by_key(|point| point.u.abs());
    (1..=rows as u64).find_map(row)
}

#[cfg(test)]
mod tests {
    use super::super::form::form;
    use super::*;

    #[test]
    fn a_disguised_quartic_is_made_small_again_and_keeps_its_map() {
        let g = form([-7, 3, 5, -2, 3]);
        let mut covering = Covering { numerator: g.hessian(), denominator: g.clone(), quartic: g.clone() };
        let image = |covering: &Covering| covering.image(&find_point(&covering.quartic, 1e4).unwrap());
        let original = image(&covering);
        for (k, p) in [(12_345, 1009), (-678, 5), (91, 5)] {
            covering = covering.moved(&Move::Translate(k.into())).moved(&Move::Stretch(p.into())).moved(&Move::Swap);
        }
        covering.minimise_at(&5.into());
        covering.minimise_at(&1009.into());
        covering.reduce();
        assert_eq!(covering.quartic.invariants(), g.invariants());
        assert!(size(&covering.quartic) <= size(&g));
        assert_eq!(image(&covering), original);
    }
}
