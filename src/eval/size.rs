//! Upper bounds on how large a formula would be if it were expanded, computed without expanding it.

use crate::algebra::Poly;

/// Bounds on an integer polynomial: its total degree, and log2 of the sum of its coefficients' absolute values.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Bound {
    pub degree: f64,
    pub bits: f64,
}

/// Bounds on the numerator and denominator of a fraction in which nothing was cancelled.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Size {
    pub numerator: Bound,
    pub denominator: Bound,
}

impl Bound {
    pub fn of(poly: &Poly) -> Bound {
        let largest = poly.integer_coefficients().iter().map(|coefficient| coefficient.bits()).max().unwrap_or(0);
        Bound { degree: poly.total_degree() as f64, bits: largest as f64 + (poly.term_count().max(1) as f64).log2() }
    }

    fn plus(self, other: Bound) -> Bound {
        Bound { degree: self.degree.max(other.degree), bits: self.bits.max(other.bits) + 1.0 }
    }

    fn times(self, other: Bound) -> Bound {
        Bound { degree: self.degree + other.degree, bits: self.bits + other.bits }
    }

    fn power(self, exponent: f64) -> Bound {
        let scaled = |value: f64| if value == 0.0 { 0.0 } else { value * exponent };
        Bound { degree: scaled(self.degree), bits: scaled(self.bits) }
    }
}

impl Size {
    pub fn polynomial(bound: Bound) -> Size {
        Size { numerator: bound, denominator: Bound::default() }
    }

    pub fn degree(self) -> f64 {
        self.numerator.degree.max(self.denominator.degree)
    }

    pub fn plus(self, other: Size) -> Size {
        Size {
            numerator: self.numerator.times(other.denominator).plus(other.numerator.times(self.denominator)),
            denominator: self.denominator.times(other.denominator),
        }
    }

    pub fn times(self, other: Size) -> Size {
        Size {
            numerator: self.numerator.times(other.numerator),
            denominator: self.denominator.times(other.denominator),
        }
    }

    pub fn inverse(self) -> Size {
        Size { numerator: self.denominator, denominator: self.numerator }
    }

    pub fn power(self, exponent: f64) -> Size {
        let size = Size {
            numerator: self.numerator.power(exponent.abs()),
            denominator: self.denominator.power(exponent.abs()),
        };
        if exponent < 0.0 { size.inverse() } else { size }
    }
}
