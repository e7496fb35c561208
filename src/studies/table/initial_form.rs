//! Polynomials in Z[X, t] of which only the lowest terms are known.
//!
//! For a slope rise/run in lowest terms, give X the weight `rise` and t the weight `run`. A value here stands for
//! some polynomial `F + (terms of weight above w)`, where F is homogeneous of weight w. Sums, products and exact
//! quotients of such polynomials are again known to this extent. If lowest terms cancel, F becomes zero: the value
//! then says less, but nothing false. When F is not zero it is the initial form, the part of the polynomial that lies
//! on the line of that slope which touches its Newton polygon.

use std::cmp::Ordering;

use crate::algebra::{Integer, Ring, ZPoly, ring_operators};
use crate::curves::division::ladder::ExactDivision;

/// The valuation rise/run of X, in lowest terms, when that of t is 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slope {
    pub rise: i64,
    pub run: i64,
}

/// Along the line, the power of X grows by `run` while that of t falls by `rise`.
#[derive(Clone, Debug)]
pub(super) struct Lowest {
    /// The powers of X and t in the first term.
    pub x_power: i64,
    pub t_power: i64,
    /// The coefficients of the terms from there on. Either the first is not zero, or all are.
    pub coefficients: ZPoly,
}

#[derive(Clone, Debug)]
pub(super) struct InitialForm {
    slope: Slope,
    /// `None` for the polynomial that is known to be zero altogether.
    pub lowest: Option<Lowest>,
}

impl InitialForm {
    /// `coefficient * X^x_power * t^t_power`.
    pub fn monomial(slope: Slope, coefficient: &Integer, x_power: i64, t_power: i64) -> InitialForm {
        let lowest = Lowest { x_power, t_power, coefficients: ZPoly::constant(coefficient) };
        InitialForm { slope, lowest: (!coefficient.is_zero()).then_some(lowest) }
    }

    fn with(&self, lowest: Option<Lowest>) -> InitialForm {
        InitialForm { slope: self.slope, lowest }
    }

    fn sum(&self, a: &Lowest, b: &Lowest) -> Lowest {
        let Slope { rise, run } = self.slope;
        match (rise * a.x_power + run * a.t_power).cmp(&(rise * b.x_power + run * b.t_power)) {
            Ordering::Less => a.clone(),
            Ordering::Greater => b.clone(),
            Ordering::Equal if a.x_power > b.x_power => self.sum(b, a),
            Ordering::Equal => {
                let sum = b.coefficients.shifted((b.x_power - a.x_power) / run) + &a.coefficients;
                let steps = sum.coefficients().iter().position(|c| !c.is_zero()).unwrap_or(0) as i64;
                let (x_power, t_power) = (a.x_power + steps * run, a.t_power - steps * rise);
                Lowest { x_power, t_power, coefficients: sum.shifted(-steps) }
            }
        }
    }
}

impl Ring for InitialForm {
    fn integer(&self, n: &Integer) -> InitialForm {
        InitialForm::monomial(self.slope, n, 0, 0)
    }

    fn characteristic(&self) -> Integer {
        Integer::zero()
    }

    /// Whether the polynomial is known to be zero.
    fn is_zero(&self) -> bool {
        self.lowest.is_none()
    }

    fn plus(&self, other: &InitialForm) -> InitialForm {
        self.with(match (&self.lowest, &other.lowest) {
            (Some(a), Some(b)) => Some(self.sum(a, b)),
            (only, None) | (None, only) => only.clone(),
        })
    }

    fn minus(&self, other: &InitialForm) -> InitialForm {
        self.plus(&other.negated())
    }

    fn times(&self, other: &InitialForm) -> InitialForm {
        self.with(self.lowest.as_ref().zip(other.lowest.as_ref()).map(|(a, b)| Lowest {
            x_power: a.x_power + b.x_power,
            t_power: a.t_power + b.t_power,
            coefficients: &a.coefficients * &b.coefficients,
        }))
    }

    fn negated(&self) -> InitialForm {
        self.with(self.lowest.as_ref().map(|a| Lowest { coefficients: -&a.coefficients, ..*a }))
    }
}

ring_operators!(InitialForm);

impl ExactDivision for InitialForm {
    fn divided_by(&self, divisor: &InitialForm) -> Option<InitialForm> {
        let (a, b) = self.lowest.as_ref().zip(divisor.lowest.as_ref())?;
        let coefficients = a.coefficients.divide(&b.coefficients)?;
        Some(self.with(Some(Lowest { x_power: a.x_power - b.x_power, t_power: a.t_power - b.t_power, coefficients })))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_left_after_a_cancellation_is_never_taken_for_an_initial_form() {
        let monomial = |i, j| InitialForm::monomial(Slope { rise: 1, run: 2 }, &Integer::one(), i, j);
        let (x, t) = (monomial(1, 0), monomial(0, 1));
        let known = |form: InitialForm| form.lowest.map(|lowest| lowest.coefficients.coefficients().to_vec());
        assert_eq!(known(x.square() - &t * 4 + x.pow(3)), Some(vec![Integer::from(-4), Integer::one()]));
        // This is t + X^3, but t was dropped before X cancelled.
        assert_eq!(known(&x + &t - &x + x.pow(3)), Some(Vec::new()));
    }
}
