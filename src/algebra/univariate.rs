//! Dense polynomials in one variable over any [`Ring`], by the schoolbook methods.
//!
//! They serve coefficient rings that FLINT does not have, such as function fields, where degrees are small.

use super::{Field, Integer, Ring, ring_operators};

#[derive(Clone, Debug)]
pub(crate) struct UPoly<R: Ring> {
    /// Ascending, never empty, and ending in a nonzero entry unless the polynomial is zero.
    coefficients: Vec<R>,
}

impl<R: Ring> UPoly<R> {
    /// From the coefficients in ascending order; at least one, since they carry the ring.
    pub fn new(mut coefficients: Vec<R>) -> UPoly<R> {
        assert!(!coefficients.is_empty(), "a polynomial needs a coefficient");
        while coefficients.len() > 1 && coefficients[coefficients.len() - 1].is_zero() {
            coefficients.pop();
        }
        UPoly { coefficients }
    }

    pub fn constant(value: R) -> UPoly<R> {
        UPoly { coefficients: vec![value] }
    }

    /// The variable, over the ring of `sibling`.
    pub fn x(sibling: &R) -> UPoly<R> {
        UPoly { coefficients: vec![sibling.int(0), sibling.int(1)] }
    }

    /// Ascending, up to the degree.
    pub fn coefficients(&self) -> &[R] {
        &self.coefficients
    }

    pub fn coefficient(&self, exponent: usize) -> R {
        self.coefficients.get(exponent).cloned().unwrap_or_else(|| self.leading().int(0))
    }

    /// 0 for the zero polynomial.
    pub fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    pub fn leading(&self) -> &R {
        &self.coefficients[self.degree()]
    }

    pub fn map<S: Ring>(&self, image: impl FnMut(&R) -> S) -> UPoly<S> {
        UPoly::new(self.coefficients.iter().map(image).collect())
    }

    pub fn scaled(&self, factor: &R) -> UPoly<R> {
        self.map(|coefficient| coefficient.times(factor))
    }

    pub fn evaluate(&self, x: &R) -> R {
        self.coefficients.iter().rev().skip(1).fold(self.leading().clone(), |sum, coefficient| sum * x + coefficient)
    }

    pub fn derivative(&self) -> UPoly<R> {
        UPoly::new((1..=self.degree().max(1)).map(|i| self.coefficient(i) * i as i64).collect())
    }

    fn zip(&self, other: &UPoly<R>, combine: impl Fn(&R, &R) -> R) -> UPoly<R> {
        UPoly::new(
            (0..=self.degree().max(other.degree()))
                .map(|i| combine(&self.coefficient(i), &other.coefficient(i)))
                .collect(),
        )
    }
}

impl<F: Field> UPoly<F> {
    /// The monic associate; zero stays zero.
    pub fn monic(&self) -> UPoly<F> {
        self.leading().inverse().map_or_else(|| self.clone(), |inverse| self.scaled(&inverse))
    }

    /// Quotient and remainder; `None` when the divisor is zero.
    pub fn div_rem(&self, divisor: &UPoly<F>) -> Option<(UPoly<F>, UPoly<F>)> {
        let inverse = divisor.leading().inverse()?;
        let degree = divisor.degree();
        let mut rest = self.coefficients.clone();
        let mut quotient = vec![inverse.int(0); rest.len().saturating_sub(degree).max(1)];
        for shift in (0..rest.len().saturating_sub(degree)).rev() {
            quotient[shift] = std::mem::replace(&mut rest[shift + degree], inverse.int(0)) * &inverse;
            for (i, coefficient) in divisor.coefficients[..degree].iter().enumerate() {
                rest[shift + i] = rest[shift + i].minus(&quotient[shift].times(coefficient));
            }
        }
        Some((UPoly::new(quotient), UPoly::new(rest)))
    }

    /// The monic greatest common divisor.
    pub fn gcd(&self, other: &UPoly<F>) -> UPoly<F> {
        let (mut a, mut b) = (self.clone(), other.clone());
        while let Some((_, remainder)) = a.div_rem(&b) {
            (a, b) = (b, remainder.monic());
        }
        a.monic()
    }
}

impl<R: Ring> Ring for UPoly<R> {
    fn integer(&self, n: &Integer) -> UPoly<R> {
        UPoly::constant(self.leading().integer(n))
    }

    fn characteristic(&self) -> Integer {
        self.leading().characteristic()
    }

    fn is_zero(&self) -> bool {
        self.degree() == 0 && self.leading().is_zero()
    }

    fn plus(&self, other: &UPoly<R>) -> UPoly<R> {
        self.zip(other, R::plus)
    }

    fn minus(&self, other: &UPoly<R>) -> UPoly<R> {
        self.zip(other, R::minus)
    }

    fn times(&self, other: &UPoly<R>) -> UPoly<R> {
        let mut product = vec![self.leading().int(0); self.degree() + other.degree() + 1];
        for (i, a) in self.coefficients.iter().enumerate() {
            for (j, b) in other.coefficients.iter().enumerate() {
                product[i + j] = a.times(b) + &product[i + j];
            }
        }
        UPoly::new(product)
    }

    fn negated(&self) -> UPoly<R> {
        self.map(R::negated)
    }
}

ring_operators!(UPoly<R>, R: Ring);
