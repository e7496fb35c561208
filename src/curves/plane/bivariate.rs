//! Sparse polynomials in x and y over any ring.

use std::collections::BTreeMap;

use crate::algebra::{Integer, Ring, UPoly, ring_operators};
use crate::curves::weierstrass::Weierstrass;

/// `[i, j]` stands for x^i * y^j.
pub(crate) type Exponent = [i64; 2];

#[derive(Clone, Debug)]
pub(crate) struct Bivariate<R: Ring> {
    zero: R,
    /// No coefficient is zero, and no exponent is negative.
    terms: BTreeMap<Exponent, R>,
}

impl<R: Ring> Bivariate<R> {
    /// The sum of the terms, over the ring of `zero`.
    pub fn new(zero: R, terms: impl IntoIterator<Item = (Exponent, R)>) -> Bivariate<R> {
        let mut sums: BTreeMap<Exponent, R> = BTreeMap::new();
        for (exponent, coefficient) in terms {
            let sum = sums.remove(&exponent).map_or_else(|| coefficient.clone(), |sum| sum + &coefficient);
            sums.extend((!sum.is_zero()).then_some((exponent, sum)));
        }
        Bivariate { zero, terms: sums }
    }

    /// The left side of the equation minus its right side.
    pub fn weierstrass(curve: &Weierstrass<R>) -> Bivariate<R> {
        let (Weierstrass { a1, a2, a3, a4, a6 }, one) = (curve.clone(), curve.a1.int(1));
        let exponents = [[0, 2], [1, 1], [0, 1], [3, 0], [2, 0], [1, 0], [0, 0]];
        Bivariate::new(one.int(0), exponents.into_iter().zip([one.clone(), a1, a3, -one, -a2, -a4, -a6]))
    }

    /// The sum of `rows[j](x) * y^j`; there is at least one row.
    pub fn from_rows(rows: &[UPoly<R>]) -> Bivariate<R> {
        let terms =
            (0..).zip(rows).flat_map(|(j, row)| (0..).zip(row.coefficients()).map(move |(i, c)| ([i, j], c.clone())));
        Bivariate::new(rows[0].leading().int(0), terms)
    }

    /// The coefficient of y^j, a polynomial in x.
    pub fn row(&self, j: i64) -> UPoly<R> {
        UPoly::new((0..=self.degrees()[0]).map(|i| self.coefficient([i, j])).collect())
    }

    pub fn rows(&self) -> Vec<UPoly<R>> {
        (0..=self.degrees()[1]).map(|j| self.row(j)).collect()
    }

    pub fn terms(&self) -> impl Iterator<Item = (Exponent, &R)> {
        self.terms.iter().map(|(exponent, coefficient)| (*exponent, coefficient))
    }

    pub fn support(&self) -> impl Iterator<Item = Exponent> + '_ {
        self.terms.keys().copied()
    }

    pub fn has(&self, exponent: Exponent) -> bool {
        self.terms.contains_key(&exponent)
    }

    pub fn coefficient(&self, exponent: Exponent) -> R {
        self.terms.get(&exponent).unwrap_or(&self.zero).clone()
    }

    /// In x and in y.
    pub fn degrees(&self) -> Exponent {
        [0, 1].map(|axis| self.support().map(|exponent| exponent[axis]).max().unwrap_or(0))
    }

    pub fn total_degree(&self) -> i64 {
        self.support().map(|[i, j]| i + j).max().unwrap_or(0)
    }

    /// The order of vanishing at the origin.
    pub fn multiplicity(&self) -> i64 {
        self.support().map(|[i, j]| i + j).min().unwrap_or(0)
    }

    /// The part of total degree `degree`, at (1, t).
    pub fn homogeneous_part(&self, degree: i64) -> UPoly<R> {
        UPoly::new((0..=degree).map(|j| self.coefficient([degree - j, j])).collect())
    }

    pub fn map_exponents(&self, image: impl Fn(Exponent) -> Exponent) -> Bivariate<R> {
        Bivariate::new(self.zero.clone(), self.terms().map(|(exponent, c)| (image(exponent), c.clone())))
    }

    pub fn swapped(&self) -> Bivariate<R> {
        self.map_exponents(|[i, j]| [j, i])
    }

    /// In x for `axis` 0, in y for 1.
    pub fn derivative(&self, axis: usize) -> Bivariate<R> {
        let lowered = self.terms().filter(|(exponent, _)| exponent[axis] > 0).map(|(mut exponent, c)| {
            exponent[axis] -= 1;
            (exponent, c.clone() * (exponent[axis] + 1))
        });
        Bivariate::new(self.zero.clone(), lowered)
    }

    /// The polynomial in y at the given x.
    pub fn at_x(&self, x: &R) -> UPoly<R> {
        UPoly::new(self.rows().iter().map(|row| row.evaluate(x)).collect())
    }

    pub fn evaluate(&self, x: &R, y: &R) -> R {
        self.at_x(x).evaluate(y)
    }

    /// f(x + x0, y + y0).
    pub fn centred_at(&self, x0: &R, y0: &R) -> Bivariate<R> {
        self.shifted(x0).swapped().shifted(y0).swapped()
    }

    fn shifted(&self, x0: &R) -> Bivariate<R> {
        if x0.is_zero() {
            return self.clone();
        }
        let x = UPoly::new(vec![x0.clone(), x0.int(1)]);
        let shift = |row: &UPoly<R>| row.map(|c| UPoly::constant(c.clone())).evaluate(&x);
        Bivariate::from_rows(&self.rows().iter().map(shift).collect::<Vec<_>>())
    }
}

impl<R: Ring> Ring for Bivariate<R> {
    fn integer(&self, n: &Integer) -> Bivariate<R> {
        Bivariate::new(self.zero.clone(), [([0, 0], self.zero.integer(n))])
    }

    fn characteristic(&self) -> Integer {
        self.zero.characteristic()
    }

    fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    fn plus(&self, other: &Bivariate<R>) -> Bivariate<R> {
        Bivariate::new(self.zero.clone(), self.terms().chain(other.terms()).map(|(exponent, c)| (exponent, c.clone())))
    }

    fn minus(&self, other: &Bivariate<R>) -> Bivariate<R> {
        self.plus(&other.negated())
    }

    fn times(&self, other: &Bivariate<R>) -> Bivariate<R> {
        let products =
            self.terms().flat_map(|([i, j], a)| other.terms().map(move |([k, l], b)| ([i + k, j + l], a.times(b))));
        Bivariate::new(self.zero.clone(), products)
    }

    fn negated(&self) -> Bivariate<R> {
        Bivariate::new(self.zero.clone(), self.terms().map(|(exponent, c)| (exponent, c.negated())))
    }
}

ring_operators!(Bivariate<R>, R: Ring);
