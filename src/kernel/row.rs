//! A row of the table, disc(f_m) = c * Delta^k, from one Newton polygon.
//!
//! Put g(X, t) = f_m(1 + X) at a = -3, b = 2 + t, where Delta = -1728*t to first order. The slopes of the polygon of
//! g are the valuations of its roots, which bounds ord_t disc(g) from below. If the bound is k = d*(d - 1)/6, then
//! Delta^k divides disc(f_m), the weights leave only a constant, and the faces of the polygon give it.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::poly::{Poly, Ring};
use super::syntax::{Program, Row, Side};
use super::values::Values;
use super::{Checked, Fault, require};

/// The time grows like m^9.
pub(crate) const MAX_ROW: usize = 30;
const X: usize = 0;
const T: usize = 1;

pub(super) fn check(ring: &Ring, program: &Program, row: &Row) -> Checked<()> {
    require(row.m >= 3, Fault::NoGoal)?;
    require(row.m <= MAX_ROW, Fault::TooLarge)?;
    require(row.sides == polygon(ring, row.m)?, Fault::WrongPolygon)?;
    let (mut bound, mut product, mut degree) = (0, BigInt::one(), 0);
    for (i, side) in row.sides.iter().enumerate() {
        // With e = start + length, a slope s counts s*(e*(e - 1) - start*(start - 1)) = fall*(e + start - 1).
        degree = side.start + side.face.len() - 1;
        bound += (side.height - row.sides.get(i + 1).map_or(0, |next| next.height)) * (degree + side.start - 1);
        product *= discriminant(&side.face)? * if i > 0 { side.face[0].pow(2) } else { BigInt::one() };
    }
    require(6 * bound == degree * (degree - 1) && row.exponent == bound, Fault::GoalNotReached)?;
    let constant = Values::new(ring.modulo(&BigInt::ZERO)).evaluate(program, row.constant)?.0.constant;
    let delta_part = BigInt::from(-1728).pow(bound as u32);
    require(constant.is_integer() && constant.numer() * delta_part == product, Fault::GoalNotReached)
}

/// The sides of the lower convex hull of the points (j, ord_t of the coefficient of X^j in g).
pub(crate) fn polygon(ring: &Ring, m: usize) -> Checked<Vec<Side>> {
    let g = division_polynomial(ring, m, &mut vec![None; m + 5])?.coefficients(X);
    let lowest: Vec<_> = g.iter().map(|part| part.terms().first().map(|(t, value)| (t.exponent(T), value))).collect();
    let degree = g.len() - 1;
    require(lowest[0].is_some() && g[degree].as_constant().is_some(), Fault::WrongPolygon)?;
    let points: Vec<(usize, usize)> = (0..=degree).filter_map(|j| Some((j, lowest[j]?.0))).collect();
    let (mut sides, (mut start, mut height)) = (Vec::new(), points[0]);
    while start < degree {
        let slope = |&(j, order): &(usize, usize)| BigRational::new(BigInt::from(order) - height, (j - start).into());
        let ahead = || points.iter().filter(|point| point.0 > start);
        let end = *ahead().rev().min_by_key(|point| slope(point)).ok_or(Fault::WrongPolygon)?;
        let on_side = |j: usize| lowest[j].filter(|&(order, _)| j == start || slope(&(j, order)) == slope(&end));
        let face = (start..=end.0).map(|j| on_side(j).map_or(BigInt::ZERO, |(_, value)| value.clone())).collect();
        sides.push(Side { start, height, face });
        (start, height) = end;
    }
    Ok(sides)
}

/// g for the index m, by the doubling recurrence, which defines the division polynomials.
fn division_polynomial(ring: &Ring, m: usize, known: &mut [Option<Poly>]) -> Checked<Poly> {
    if let Some(poly) = &known[m] {
        return Ok(poly.clone());
    }
    let (x, b) = (ring.sum([Poly::variable(X), ring.constant(1)]), ring.sum([Poly::variable(T), ring.constant(2)]));
    // The sum of c * x^i * b^j over the triples (c, i, j), with a = -3 taken into c.
    let form = |terms: &[(i64, u64, u64)]| -> Checked<Poly> {
        let term = |&(c, i, j)| {
            ring.times(&ring.times(&ring.constant(c), &ring.power(&x, i, &[])?)?, &ring.power(&b, j, &[])?)
        };
        Ok(ring.sum(terms.iter().map(term).collect::<Checked<Vec<Poly>>>()?))
    };
    let mut product = |first: Poly, indices: &[usize]| {
        indices.iter().try_fold(first, |product, &i| ring.times(&product, &division_polynomial(ring, i, known)?))
    };
    let (n, one) = (m / 2, || ring.constant(1));
    let poly = match m {
        1 | 2 => one(),
        3 => form(&[(3, 4, 0), (-18, 2, 0), (12, 1, 1), (-9, 0, 0)])?,
        4 => form(&[(2, 6, 0), (-30, 4, 0), (40, 3, 1), (-90, 2, 0), (24, 1, 1), (-16, 0, 2), (54, 0, 0)])?,
        _ if m % 2 == 1 => {
            let psi2_fourth = ring.power(&form(&[(4, 3, 0), (-12, 1, 0), (4, 0, 1)])?, 2, &[])?;
            let (left, right) = if n % 2 == 0 { (psi2_fourth, one()) } else { (one(), psi2_fourth) };
            ring.minus(product(left, &[n, n, n, n + 2])?, product(right, &[n - 1, n + 1, n + 1, n + 1])?)
        }
        _ => {
            let bracket = ring.minus(product(one(), &[n - 1, n - 1, n + 2])?, product(one(), &[n - 2, n + 1, n + 1])?);
            product(bracket, &[n])?
        }
    };
    Ok(known[m].insert(poly).clone())
}

/// The discriminant of a polynomial of positive degree, from Sylvester's matrix by Bareiss's elimination.
fn discriminant(face: &[BigInt]) -> Checked<BigInt> {
    let content = face.iter().fold(BigInt::ZERO, |gcd, value| num_integer::Integer::gcd(&gcd, value));
    let f: Vec<BigInt> = face.iter().rev().map(|value| value / &content).collect();
    let (n, size) = (f.len() - 1, 2 * f.len() - 3);
    let derivative: Vec<BigInt> = (0..n).map(|i| &f[i] * (n - i)).collect();
    let shifted = |row: &[BigInt], by: usize| -> Vec<BigInt> {
        (0..size).map(|j| j.checked_sub(by).and_then(|j| row.get(j)).cloned().unwrap_or_default()).collect()
    };
    let mut rows: Vec<_> =
        (0..n - 1).map(|by| shifted(&f, by)).chain((0..n).map(|by| shifted(&derivative, by))).collect();
    let (mut pivot, mut swaps) = (BigInt::one(), n * (n - 1) / 2);
    for k in 0..size {
        let found = (k..size).find(|&i| !rows[i][k].is_zero()).ok_or(Fault::GoalNotReached)?;
        swaps += usize::from(found != k);
        rows.swap(k, found);
        for i in k + 1..size {
            for j in k + 1..size {
                rows[i][j] = (&rows[i][j] * &rows[k][k] - &rows[i][k] * &rows[k][j]) / &pivot;
            }
        }
        pivot = rows[k][k].clone();
    }
    Ok(pivot / &f[0] * content.pow(2 * n as u32 - 2) * if swaps % 2 == 0 { 1 } else { -1 })
}
