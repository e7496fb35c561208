//! Division polynomials. f_m is psi_m for odd m and psi_m/psi_2 for even m, a polynomial in x alone.
//!
//! When 2P != O, f_m vanishes at x(P) exactly when mP = O. The doubling recurrence never divides, so it holds over
//! every commutative ring. Silverman, The Arithmetic of Elliptic Curves, Exercise 3.7.

pub(crate) mod ladder;
pub(crate) mod linear;

use std::collections::BTreeMap;

use super::weierstrass::Weierstrass;
use crate::algebra::{Circuit, Integer, Ring, ZPoly};

/// The degree of f_m for m >= 1, unless the characteristic divides its leading coefficient.
pub(crate) fn degree(m: u64) -> u64 {
    (m * m - if m % 2 == 1 { 1 } else { 4 }) / 2
}

/// The values f_m(x) of one curve at one ring element x, which may itself be a polynomial or a residue class.
///
/// Values are kept, so f_m costs O(log m) products, and fewer after its neighbours.
pub(crate) struct DivisionValues<R> {
    x: R,
    curve: Weierstrass<R>,
    psi2_squared: R,
    psi2_fourth: R,
    values: BTreeMap<Integer, R>,
    squares: BTreeMap<Integer, R>,
}

/// x(mP) as a fraction, whose denominator psi_m^2 vanishes exactly when mP = O.
#[derive(Clone)]
pub(crate) struct MultipleX<R> {
    pub numerator: R,
    pub denominator: R,
}

impl<R: Ring> DivisionValues<R> {
    pub fn new(curve: &Weierstrass<R>, x: &R) -> DivisionValues<R> {
        let psi2_squared = horner(x, [x.int(4), curve.b2(), curve.b4() * 2, curve.b6()]);
        DivisionValues {
            x: x.clone(),
            curve: curve.clone(),
            psi2_fourth: psi2_squared.square(),
            psi2_squared,
            values: BTreeMap::new(),
            squares: BTreeMap::new(),
        }
    }

    /// 4*x^3 + b2*x^2 + 2*b4*x + b6, which is psi_2^2 on the curve.
    pub fn psi2_squared(&self) -> &R {
        &self.psi2_squared
    }

    /// f_m(x), with f_0 = 0 and f_(-m) = -f_m.
    pub fn f(&mut self, m: impl Into<Integer>) -> R {
        let m = m.into();
        let index = m.abs();
        self.prepare(&index);
        if m.is_negative() { self.values[&index].negated() } else { self.values[&index].clone() }
    }

    /// psi_m at the point (x, y).
    pub fn psi(&mut self, m: impl Into<Integer>, y: &R) -> R {
        let m = m.into();
        if m.is_even() { self.f(m) * self.curve.psi2(&self.x, y) } else { self.f(m) }
    }

    /// x(mP) = x - psi_(m-1)*psi_(m+1)/psi_m^2.
    pub fn multiple_x(&mut self, m: impl Into<Integer>) -> MultipleX<R> {
        let m = m.into();
        let (mut neighbours, mut denominator) = (self.f(&m - 1) * self.f(&m + 1), self.f(m.clone()).square());
        let even = if m.is_even() { &mut denominator } else { &mut neighbours };
        *even = even.times(&self.psi2_squared);
        MultipleX { numerator: self.x.times(&denominator) - neighbours, denominator }
    }

    /// Stores f_m and all that it depends on.
    fn prepare(&mut self, m: &Integer) {
        let mut pending = vec![m.clone()];
        while let Some(m) = pending.pop() {
            if self.values.contains_key(&m) {
                continue;
            }
            let missing: Vec<Integer> = dependencies(&m).into_iter().filter(|k| !self.values.contains_key(k)).collect();
            if missing.is_empty() {
                let value = if m <= 4 { self.initial(&m) } else { self.doubled(&m) };
                self.values.insert(m, value);
            } else {
                pending.push(m);
                pending.extend(missing);
            }
        }
    }

    fn initial(&self, m: &Integer) -> R {
        let (x, curve) = (&self.x, &self.curve);
        if *m <= 2 {
            return x.int(m.sign().into());
        }
        let (b2, b4, b6, b8) = (curve.b2(), curve.b4(), curve.b6(), curve.b8());
        if *m == 3 {
            return horner(x, [x.int(3), b2, b4 * 3, b6 * 3, b8]);
        }
        let (linear, constant) = (b2.times(&b8) - b4.times(&b6), b4.times(&b8) - b6.square());
        horner(x, [x.int(2), b2, b4 * 5, b6 * 10, b8 * 10, linear, constant])
    }

    /// f_m for m >= 5, from the stored values around k = floor(m/2).
    fn doubled(&mut self, m: &Integer) -> R {
        let k = m.div_floor(&2.into());
        let lower = if m.is_even() { &k - 1 } else { k.clone() };
        for index in [&lower, &(&k + 1)] {
            self.squares.entry(index.clone()).or_insert_with(|| self.values[index].square());
        }
        let (lower_square, upper_square) = (&self.squares[&lower], &self.squares[&(&k + 1)]);
        let f = |offset: i64| &self.values[&(&k + offset)];
        if m.is_even() {
            (f(2).times(lower_square) - f(-2).times(upper_square)) * f(0)
        } else if k.is_even() {
            f(2).times(&self.psi2_fourth) * f(0) * lower_square - f(-1).times(f(1)) * upper_square
        } else {
            f(2).times(f(0)) * lower_square - f(-1).times(&self.psi2_fourth) * f(1) * upper_square
        }
    }
}

/// The indices whose values the recurrence needs for f_m.
fn dependencies(m: &Integer) -> Vec<Integer> {
    if *m <= 4 {
        return Vec::new();
    }
    let k = m.div_floor(&2.into());
    (if m.is_even() { -2 } else { -1 }..=2).map(|offset| &k + offset).collect()
}

/// The polynomial with these descending coefficients, at x.
fn horner<R: Ring, const N: usize>(x: &R, coefficients: [R; N]) -> R {
    coefficients.into_iter().fold(x.int(0), |sum, coefficient| sum * x + coefficient)
}

/// f_m of an integral curve in Z[x]. For one large m this is several times faster than the recurrence on polynomials.
pub(crate) fn expanded(curve: &Weierstrass<Integer>, m: u64) -> ZPoly {
    let x = Circuit::x();
    DivisionValues::new(&curve.map(|coefficient| x.integer(coefficient)), &x).f(m).expand()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::{Field, FiniteField, Fq};
    use crate::curves::weierstrass::Point;
    use rand::SeedableRng;

    #[test]
    fn f5_of_the_curve_of_conductor_11_has_its_published_factors() {
        let curve = Weierstrass::new([0, -1, 1, -10, -20].map(Integer::from));
        let factors: [&[i32]; 5] = [&[-5, 1], &[-16, 1], &[-29, 5, 5], &[101, 41, 11, 1, 1], &[155, 200, 120, 15, 1]];
        let poly = |c: &[i32]| ZPoly::new(&c.iter().map(|&c| c.into()).collect::<Vec<_>>());
        let product = factors.iter().fold(poly(&[1]), |product, c| product * poly(c));
        assert_eq!(expanded(&curve, 5), product);
    }

    #[test]
    fn multiples_agree_with_the_group_law_in_every_characteristic() {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        for (p, degree) in [(2, 5), (3, 3), (5, 2), (7, 1), (101, 1)].repeat(4) {
            let field = FiniteField::new(&p.into(), degree);
            let [a1, a2, a3, a4, x, y]: [Fq; 6] = std::array::from_fn(|_| field.random(&mut rng));
            let mut curve = Weierstrass::new([a1, a2, a3, a4, field.zero()]);
            curve.a6 = curve.equation(&x, &y);
            if curve.discriminant().is_zero() {
                continue;
            }
            let mut values = DivisionValues::new(&curve, &x);
            let point = Point::Affine { x, y: y.clone() };
            for m in (-3..30).map(Integer::from).chain([Integer::from(10).pow(30)]) {
                let MultipleX { numerator, denominator } = values.multiple_x(m.clone());
                assert!(values.psi(m.clone(), &y).square().equals(&denominator));
                match curve.multiple(&m, &point) {
                    Point::Infinity => assert!(denominator.is_zero()),
                    Point::Affine { x, .. } => assert!(numerator.over(&denominator).unwrap().equals(&x)),
                }
            }
        }
    }
}
