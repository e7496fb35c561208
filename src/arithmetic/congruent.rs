//! Congruent numbers: the areas of right triangles with rational sides.
//!
//! A positive n is one exactly when y^2 = x^3 - n^2*x has a point with y != 0, and such a point has infinite order.
//! It gives the sides |(x^2 - n^2)/y|, |2*n*x/y| and |(x^2 + n^2)/y|.

use super::mordell_weil::MordellWeil;
use super::rank::{self, Goal, Rank};
use crate::algebra::{Effort, Field, Rational, Ring};
use crate::curves::weierstrass::{Point, Weierstrass};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Triangle {
    /// The shorter first.
    pub legs: [Rational; 2],
    pub hypotenuse: Rational,
}

/// What is known about one number.
pub(crate) struct Congruence {
    pub n: Rational,
    pub rank: Rank,
}

impl Congruence {
    /// For n > 0. Without `goal.points`, a theorem may answer in place of a triangle.
    pub fn new(n: &Rational, effort: Effort, goal: Goal) -> Congruence {
        let group = MordellWeil::new(&Weierstrass::short(-n.square(), Rational::from(0)), effort);
        Congruence { n: n.clone(), rank: rank::find(&group, &[], Goal { positivity: true, ..goal }) }
    }

    /// `None` when it is undecided.
    pub fn is_congruent(&self) -> Option<bool> {
        (self.rank.lower() > 0 || self.rank.upper().value == 0).then(|| self.rank.lower() > 0)
    }

    pub fn triangle(&self) -> Option<Triangle> {
        let Point::Affine { x, y } = self.rank.points.first()? else { return None };
        let side = |numerator: Rational| numerator.over(y).map(|side| side.abs());
        let mut legs = [side(x.square() - self.n.square())?, side(x * &self.n * 2)?];
        legs.sort();
        Some(Triangle { legs, hypotenuse: side(x.square() + self.n.square())? })
    }

    /// What the answer takes on trust: nothing when there is a triangle.
    pub fn theorems(&self) -> Vec<&'static str> {
        match self.is_congruent() {
            Some(true) if self.rank.lacks_a_point() => rank::Method::Analytic.theorems().to_vec(),
            Some(false) => self.rank.theorems(),
            _ => Vec::new(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Tunnell's count, for a squarefree n. A congruent n makes it vanish; the converse is a conjecture.
    fn tunnell(n: i64) -> i64 {
        let (m, a) = if n % 2 == 1 { (n, 2) } else { (n / 2, 4) };
        let triples = (-9..=9i64).flat_map(|x| (-9..=9i64).flat_map(move |y| (-3..=3i64).map(move |z| (x, y, z))));
        triples.filter(|(x, y, z)| x * x + a * y * y + 8 * z * z == m).map(|(_, _, z)| 1 - 2 * (z & 1)).sum()
    }

    #[test]
    fn small_numbers_agree_with_tunnell_and_get_true_triangles() {
        for n in (1..=80).filter(|n| (2..9).all(|p| n % (p * p) != 0)) {
            let found = Congruence::new(&n.into(), Effort::Bounded, Goal::POINTS);
            assert_eq!(found.is_congruent(), Some(tunnell(n) == 0), "{n}");
            assert_eq!(found.triangle().is_some(), tunnell(n) == 0, "{n}");
            if let Some(Triangle { legs: [a, b], hypotenuse }) = found.triangle() {
                assert_eq!((&a * &b, a.square() + b.square()), ((2 * n).into(), hypotenuse.square()));
            }
        }
    }
}
