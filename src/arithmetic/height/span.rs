//! Independent points. Points are independent modulo torsion exactly when their Gram matrix is positive definite,
//! which balls can prove. Dependence is proved the other way: balls suggest a relation, and the group law checks it.

use std::fmt;

use super::Heights;
use crate::algebra::{Ball, Integer, Rational, Real, Ring};
use crate::curves::weierstrass::Point;

/// The precisions at which a new point is examined.
const PRECISIONS: [u32; 4] = [96, 256, 1024, 4096];
/// A relation is checked only if its terms have heights below this, which means coordinates of a million digits.
const RELATION_HEIGHT_MAX: f64 = 2e6;

/// Why a point was not added.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Dependence {
    /// This combination of the earlier points and the new one is a torsion point.
    Relation(Vec<Integer>),
    /// Neither independence nor a relation could be proved.
    Unknown,
}

impl fmt::Display for Dependence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Dependence::Relation(relation) = self else {
            return f.write_str("the points seem dependent, but the relation is too large to check");
        };
        f.write_str("the points are dependent: ")?;
        let terms = relation.iter().zip(1..).filter(|(n, _)| !n.is_zero());
        let flip = terms.clone().next().is_some_and(|(n, _)| n.is_negative());
        for (place, (n, index)) in terms.enumerate() {
            let sign = if place == 0 {
                ""
            } else if n.is_negative() == flip {
                " + "
            } else {
                " - "
            };
            let factor = if n.abs().is_one() { String::new() } else { format!("{}*", n.abs()) };
            write!(f, "{sign}{factor}P{index}")?;
        }
        f.write_str(" has finite order")
    }
}

/// Points that are proved independent modulo torsion.
#[derive(Clone)]
pub(crate) struct Span {
    heights: Heights,
    points: Vec<Point<Rational>>,
    /// Row i holds the pairings of point i with points 0 to i.
    gram: Vec<Vec<Real>>,
}

/// Gram and Schmidt's process: row i holds the components of point i along the earlier orthogonal vectors, and ends
/// with the squared length of what is left.
fn orthogonalise<'a>(gram: impl Iterator<Item = &'a [Ball]>) -> Vec<Vec<Ball>> {
    let mut rows: Vec<Vec<Ball>> = Vec::new();
    for pairings in gram {
        let mut row = pairings.to_vec();
        let last = rows.len();
        for (j, earlier) in rows.iter().enumerate() {
            let along = (0..j).fold(row[j].clone(), |rest, k| rest - &row[k] * &earlier[k] * &rows[k][k]);
            row[j] = along.over(&earlier[j]);
            row[last] = &row[last] - along * &row[j];
        }
        rows.push(row);
    }
    rows
}

impl Span {
    pub fn new(heights: Heights) -> Span {
        Span { heights, points: Vec::new(), gram: Vec::new() }
    }

    /// The span of all the points, or the first dependence among them.
    pub fn of(heights: Heights, points: &[Point<Rational>]) -> Result<Span, Dependence> {
        let mut span = Span::new(heights);
        points.iter().try_for_each(|point| span.insert(point))?;
        Ok(span)
    }

    pub fn points(&self) -> &[Point<Rational>] {
        &self.points
    }

    /// Adds the point if it is independent of the others.
    pub fn insert(&mut self, point: &Point<Rational>) -> Result<(), Dependence> {
        let row = self.pairings(point);
        for precision in PRECISIONS {
            let rows = self.orthogonalised(&row, precision);
            if self.accept(point, &row, &rows) {
                return Ok(());
            }
            if let Some(relation) = self.relation(point, &row, &rows) {
                return Err(Dependence::Relation(relation));
            }
        }
        Err(Dependence::Unknown)
    }

    /// Adds the point if a first look proves it independent. A search loses nothing that it had by a refusal.
    pub fn offer(&mut self, point: &Point<Rational>) -> bool {
        let row = self.pairings(point);
        self.accept(point, &row, &self.orthogonalised(&row, PRECISIONS[0] + 8 * self.points.len() as u32))
    }

    /// The determinant of the Gram matrix; 1 for no points.
    pub fn regulator(&self) -> Real {
        let size = self.points.len();
        if size == 0 {
            return Real::Exact(1.into());
        }
        Real::apply(self.gram.concat(), move |entries| {
            let rows = orthogonalise((0..size).map(|i| &entries[i * (i + 1) / 2..][..=i]));
            (0..size).fold(entries[0].int(1), |product, i| product * &rows[i][i])
        })
    }

    fn pairings(&self, point: &Point<Rational>) -> Vec<Real> {
        let height = self.heights.height(point);
        let with = |i: usize| self.heights.polarised(point, &height, &self.points[i], &self.gram[i][i]);
        (0..self.points.len()).map(with).chain([height.clone()]).collect()
    }

    fn orthogonalised(&self, row: &[Real], precision: u32) -> Vec<Vec<Ball>> {
        let rows = self.gram.iter().map(Vec::as_slice).chain([row]);
        let balls: Vec<Vec<Ball>> = rows.map(|row| row.iter().map(|x| x.ball(precision)).collect()).collect();
        orthogonalise(balls.iter().map(Vec::as_slice))
    }

    fn accept(&mut self, point: &Point<Rational>, row: &[Real], rows: &[Vec<Ball>]) -> bool {
        let last = self.points.len();
        let independent = rows[last][last].is_positive();
        if independent {
            self.points.push(point.clone());
            self.gram.push(row.to_vec());
        }
        independent
    }

    /// Reads the coordinates of the point's projection as fractions, and checks the relation that they suggest.
    fn relation(&self, point: &Point<Rational>, row: &[Real], rows: &[Vec<Ball>]) -> Option<Vec<Integer>> {
        let last = self.points.len();
        let mut coordinates = rows[last][..last].to_vec();
        for j in (0..last).rev() {
            coordinates[j] = (j + 1..last).fold(coordinates[j].clone(), |rest, k| rest - &coordinates[k] * &rows[k][j]);
        }
        let simplest = |ball: &Ball| ball.endpoints().map(|[low, high]| Rational::simplest_between(&low, &high));
        let mut fractions = coordinates.iter().map(simplest).collect::<Option<Vec<_>>>()?;
        fractions.push(Rational::from(-1));
        let common = fractions.iter().fold(Integer::one(), |common, q| common.lcm(q.denominator()));
        let relation: Vec<Integer> =
            fractions.iter().map(|q| q.numerator() * common.div_exact(q.denominator())).collect();

        let heights = (0..last).map(|i| &self.gram[i][i]).chain([&row[last]]);
        let size = |(n, height): (&Integer, &Real)| (Ball::from_integer(n, 64).square() * height.ball(64)).estimate();
        if !(0.0..RELATION_HEIGHT_MAX).contains(&relation.iter().zip(heights).map(size).sum()) {
            return None;
        }
        let curve = self.heights.curve();
        let terms = relation.iter().zip(self.points.iter().chain([point]));
        let sum = terms.fold(Point::Infinity, |sum, (n, point)| curve.add(&sum, &curve.multiple(n, point)));
        self.heights.is_torsion(&sum).then_some(relation)
    }
}

#[cfg(test)]
mod tests {
    use super::super::tests::{heights, point};
    use super::*;

    #[test]
    fn the_regulator_of_5077a_agrees_with_pari() {
        let regulator = heights([0, 0, 1, -7, 6]).regulator(&[point(-2, 3), point(-1, 3), point(0, 2)]).unwrap();
        assert_eq!(regulator.decimal(30).to_string(), "0.417143558758383969817119544618");
    }

    #[test]
    fn a_relation_is_found_and_checked() {
        let heights = heights([0, 1, 1, -2, 0]);
        let (curve, p, q) = (heights.curve().clone(), point(0, 0), point(1, 0));
        let combination = |m: i64, n: i64| curve.add(&curve.multiple(&m.into(), &p), &curve.multiple(&n.into(), &q));
        let found = Span::of(heights.clone(), &[combination(2, 0), combination(1, 3), combination(1, 1)]);
        assert_eq!(found.err(), Some(Dependence::Relation([1, 1, -3].map(Integer::from).to_vec())));
        assert_eq!(Span::of(heights, &[Point::Infinity]).err(), Some(Dependence::Relation(vec![(-1).into()])));
    }
}
