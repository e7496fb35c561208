//! The method `proof`: one Newton polygon, and nothing of f_m but the terms that lie on it.
//!
//! Let g(X, t) be f_m on y^2 + X*y = X^3 + t, where Delta = -t*(1 + 432*t). A side of the polygon of g that falls by s
//! a step from X^i to X^e stands for e - i roots of valuation s in t. Two roots differ by at least the smaller of
//! their valuations, so ord_t disc(g) >= N = the sum of s*(e*(e - 1) - i*(i - 1)) over the sides. If N = k, then
//! Delta^k divides disc(f_m), and the weights leave only a constant c. The coefficient of t^N is
//!
//! c*(-1)^k = (product of the discriminants of the faces) * (product of the coefficients at the inner vertices)^2.
//!
//! Each face is an initial form of g, and comes from O(log m) operations on initial forms. The slopes r/m that are
//! tried need no trust: the faces are checked to join up into the whole polygon. See docs/table.md.

use rayon::prelude::*;

use super::initial_form::{InitialForm, Lowest, Slope};
use super::{Constant, Obstacle, face};
use crate::algebra::{Integer, Ring, ZPoly};
use crate::curves::division::{self, ladder};
use crate::curves::weierstrass::Weierstrass;

/// The point of the term X^x_power * t^t_power.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Vertex {
    pub x_power: i64,
    pub t_power: i64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Side {
    pub start: Vertex,
    pub end: Vertex,
    /// The face polynomial is `face` at X^stride. It has positive degree and no root 0.
    pub face: ZPoly,
    pub stride: i64,
}

/// The lower convex hull of the terms of g, up to X^d.
///
/// It may begin at X^1, as it does when 4 divides m. One root then has a greater valuation than all the others, and
/// its side is not needed: it adds nothing to N, and its face is linear, with the discriminant 1.
pub(crate) struct Polygon {
    pub sides: Vec<Side>,
}

impl Polygon {
    pub fn of(m: u64) -> Result<Polygon, Obstacle> {
        let touching: Vec<Side> = (0..=m / 2).into_par_iter().map(|r| touching(m, r)).collect::<Result<_, _>>()?;
        Polygon::joined(touching.into_iter().rev().filter(|side| side.start != side.end).collect(), division::degree(m))
    }

    /// Checks that the sides lead from X^0 or X^1 to a constant leading coefficient at X^degree.
    fn joined(sides: Vec<Side>, degree: u64) -> Result<Polygon, Obstacle> {
        let complete = sides.first().is_some_and(|side| side.start.x_power <= 1)
            && sides.windows(2).all(|pair| pair[0].end == pair[1].start)
            && sides.last().is_some_and(|side| side.end == Vertex { x_power: degree as i64, t_power: 0 });
        if complete { Ok(Polygon { sides }) } else { Err(Obstacle::IncompletePolygon) }
    }

    /// N, the lower bound on the order in t of the discriminant.
    fn order(&self) -> u64 {
        let share = |Side { start, end, .. }: &Side| (start.t_power - end.t_power) * (start.x_power + end.x_power - 1);
        self.sides.iter().map(share).sum::<i64>() as u64
    }

    /// The c of disc(f_m) = c*Delta^k, given the k that the weights ask for.
    pub fn constant(&self, k: u64) -> Result<Constant, Obstacle> {
        if self.order() != k {
            return Err(Obstacle::WrongOrder { found: self.order(), needed: k });
        }
        let faces: Option<Vec<Constant>> =
            self.sides.par_iter().map(|side| face::discriminant(&side.face, side.stride)).collect();
        let mut constant = Constant::default();
        faces.ok_or(Obstacle::RepeatedRoot)?.iter().for_each(|discriminant| constant.absorb(discriminant, 1));
        let inner = self.sides.iter().filter(|side| side.start.x_power > 0);
        inner.for_each(|side| constant.multiply(&side.face.coefficients()[0], 2));
        constant.negate_if(k % 2 == 1);
        Ok(constant)
    }
}

/// Where a line of slope -r/m touches the polygon: a side, or a vertex as a side of no length.
fn touching(m: u64, r: u64) -> Result<Side, Obstacle> {
    let common = num_integer::gcd(r, m);
    let (rise, run) = (r / common, m / common);
    let slope = Slope { rise: rise as i64, run: run as i64 };
    let [x, t] = [(1, 0), (0, 1)].map(|(i, j)| InitialForm::monomial(slope, &Integer::one(), i, j));
    let form = ladder::division_value(&nodal_family(t), &x, m).and_then(|form| form.lowest);
    let Lowest { x_power, t_power, coefficients: face } =
        form.filter(|lowest| !lowest.coefficients.is_zero()).ok_or(Obstacle::Cancellation { rise, run })?;
    let steps = face.degree() as i64;
    let end = Vertex { x_power: x_power + steps * slope.run, t_power: t_power - steps * slope.rise };
    Ok(Side { start: Vertex { x_power, t_power }, end, face, stride: slope.run })
}

/// y^2 + X*y = X^3 + t, which has a node at the origin for t = 0.
fn nodal_family<R: Ring>(t: R) -> Weierstrass<R> {
    Weierstrass::new([t.int(1), t.int(0), t.int(0), t.int(0), t])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::{Ground, Poly, Term, Variable};
    use crate::curves::division::DivisionValues;
    use crate::studies::table::exponent;

    #[test]
    fn the_sides_are_those_of_the_polynomial_in_full() {
        let [t, x] = [0, 1].map(|i| Poly::variable(Ground::integers(), Variable(i)));
        let mut doubling = DivisionValues::new(&nodal_family(t), &x);
        for m in 3..=18 {
            let terms: Vec<Term> = doubling.f(m).terms().collect();
            for Side { start, end, face, stride } in Polygon::of(m).unwrap().sides {
                let (fall, length) = (start.t_power - end.t_power, end.x_power - start.x_power);
                let offset = |term: &Term| term.exponents[1] as i64 - start.x_power;
                let height = |term: &Term| (term.exponents[0] as i64 - start.t_power) * length + offset(term) * fall;
                assert!(terms.iter().all(|term| height(term) >= 0), "m = {m}");
                let on_side = terms.iter().filter(|term| height(term) == 0);
                let sum =
                    on_side.fold(ZPoly::zero(), |sum, t| sum + ZPoly::constant(&t.coefficient).shifted(offset(t)));
                assert_eq!(sum, face.evaluate(&ZPoly::x().shifted(stride - 1)), "m = {m}");
            }
        }
    }

    #[test]
    fn a_missing_side_or_a_wrong_order_proves_nothing() {
        let polygon = Polygon::of(10).unwrap();
        for missing in 0..polygon.sides.len() {
            let mut sides = polygon.sides.clone();
            sides.remove(missing);
            assert_eq!(Polygon::joined(sides, division::degree(10)).err(), Some(Obstacle::IncompletePolygon));
        }
        assert_eq!(polygon.constant(exponent(10) + 1), Err(Obstacle::WrongOrder { found: 376, needed: 377 }));
    }
}
