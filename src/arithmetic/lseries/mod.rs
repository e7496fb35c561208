//! The L-function of a curve over Q: its coefficients, and its derivatives at 1 with proved error bounds.
//!
//! Let d = 2*pi/sqrt(N) and F(u) = e^u * sum of a_n*exp(-n*d*e^u). By modularity F(-u) = w*F(u), and
//! Lambda(1 + t) = d^(-1-t)*Gamma(1 + t)*L(1 + t) is the integral of F(u)*e^(t*u) over the line. So the k-th Taylor
//! coefficient of Lambda is the integral of F(u)*u^k/k!, and the trapezoid rule with step h gives all of them at once.
//!
//! Three errors are added to the ball. All use |a_n| <= 2n (Hasse) and |u|^k/k! <= e^|u|.
//! - The rule: along each line of the strip |Im u| < 7/5 the integrand has an integral of at most M = 11000/d^3, so
//!   the rule is off by at most 2M/(exp(14*pi/(5h)) - 1) (Trefethen and Weideman, SIAM Review 56, Theorem 5.1).
//! - The terms left out at a node, from n on: at most 2q^n*(n*(1 - q) + 1)/(1 - q)^2, where q = exp(-d*e^u).
//! - The nodes left out, beyond z = d*e^u >= 8: at most 4*(z + 1)*exp(-z)/d^2 on each side.

mod root_number;

use std::f64::consts::{LN_2, TAU};
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

pub(crate) use root_number::root_number;

use super::small_prime::Traces;
use crate::algebra::{Ball, Integer, Real, Ring};
use crate::curves::weierstrass::Weierstrass;

/// The most coefficients that are ever computed; they take about ten seconds.
pub(crate) const TERMS_MAX: usize = 20_000_000;
/// The highest derivative.
pub(crate) const ORDER_MAX: usize = 100;
/// Terms times bits squared: a few seconds of ball arithmetic.
const WORK_MAX: f64 = 4e11;
/// Fewer bits would not give a digit.
const PRECISION_MIN: u32 = 12;

/// The series would need more than [`TERMS_MAX`] terms.
#[derive(Clone, Debug)]
pub(crate) struct ConductorTooLarge(pub Integer);

impl fmt::Display for ConductorTooLarge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the conductor has {} digits, and the series would be too long", self.0.to_string().len())
    }
}

pub(crate) struct LSeries {
    traces: Traces,
    conductor: Integer,
    root_number: i32,
    /// a_0 = 0, a_1, a_2, ..., as far as they have been needed.
    known: Mutex<Arc<Vec<i32>>>,
}

impl LSeries {
    pub fn new(minimal: &Weierstrass<Integer>, conductor: Integer, root_number: i32) -> LSeries {
        LSeries { traces: Traces::new(minimal), conductor, root_number, known: Mutex::new(Arc::new(vec![0, 1])) }
    }

    pub fn conductor(&self) -> &Integer {
        &self.conductor
    }

    pub fn root_number(&self) -> i32 {
        self.root_number
    }

    /// At least `length` coefficients, from a_0 = 0. Those of composite index come from Hecke's relation.
    pub fn coefficients(&self, length: usize) -> Arc<Vec<i32>> {
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        if known.len() < length {
            let mut divisor = vec![0u16; length];
            let mut weights = vec![0; length.isqrt() + 1];
            for p in 2..=length.isqrt() {
                if divisor[p] == 0 {
                    divisor.iter_mut().skip(p * p).step_by(p).for_each(|entry| *entry = p as u16);
                    weights[p] = if self.conductor.residue(p as u64) == 0 { 0 } else { p as i32 };
                }
            }
            let a = Arc::make_mut(&mut known);
            a.reserve_exact(length - a.len());
            for (n, &p) in divisor.iter().enumerate().skip(a.len()) {
                a.push(match usize::from(p) {
                    0 => self.traces.at(n as u32) as i32,
                    p if (n / p).is_multiple_of(p) => a[p] * a[n / p] - weights[p] * a[n / p / p],
                    p => a[p] * a[n / p],
                });
            }
        }
        Arc::clone(&known)
    }

    /// d, roughly.
    fn decay(&self) -> f64 {
        TAU / Ball::from_integer(&self.conductor, 53).sqrt().estimate()
    }

    /// The x for which terms below exp(-x) may be dropped, for an error near 2^-precision.
    fn cutoff(&self, precision: u32) -> f64 {
        f64::from(precision) * LN_2 + 5.0 + (1.0 + 1.0 / self.decay()).ln()
    }

    /// The length of the series at a precision.
    pub fn terms(&self, precision: u32) -> f64 {
        self.cutoff(precision) / self.decay()
    }

    /// L^(order)(1). It is exactly 0 only when the root number says so.
    pub fn derivative(self: &Arc<LSeries>, order: usize) -> Result<Real, ConductorTooLarge> {
        if order == 0 && self.root_number < 0 {
            return Ok(Real::zero());
        }
        let affordable = |&bits: &u32| {
            self.terms(bits) <= TERMS_MAX as f64 && self.terms(bits) * f64::from(bits).powi(2) <= WORK_MAX
        };
        let precisions = std::iter::successors(Some(PRECISION_MIN), |bits| Some(bits + bits / 8));
        let reach =
            precisions.take_while(affordable).last().ok_or_else(|| ConductorTooLarge(self.conductor.clone()))?;
        let series = Arc::clone(self);
        Ok(Real::new(reach, move |precision| series.derivative_ball(order, precision)))
    }

    fn derivative_ball(&self, order: usize, precision: u32) -> Ball {
        let working = precision + 12 + self.conductor.bits() as u32 / 2;
        let d = Ball::pi(working).shifted(1).over(&Ball::from_integer(&self.conductor, working).sqrt());
        let completed = self.completed(order, &d, precision);
        let gamma = if order == 0 { vec![d.int(1)] } else { Ball::reciprocal_gamma_series(order + 1, working) };
        let log = d.log();
        let mut power = vec![d];
        for k in 0..order {
            power.push((&power[k] * &log).over_int(k as i64 + 1));
        }
        let convolution = |a: &[Ball], b: &[Ball], n: usize| (0..=n).fold(log.int(0), |sum, k| sum + &a[k] * &b[n - k]);
        let factor: Vec<Ball> = (0..=order).map(|n| convolution(&power, &gamma, n)).collect();
        (1..=order as i64).fold(convolution(&completed, &factor, order), |product, k| product * k)
    }

    /// The Taylor coefficients of Lambda(1 + t), up to t^order. Floating point only chooses the step and the lengths.
    fn completed(&self, order: usize, d: &Ball, precision: u32) -> Vec<Ball> {
        let cutoff = self.cutoff(precision);
        let step = 1.4 * TAU / (cutoff + 6.0 + (1.0 + 1.0 / self.decay()).ln());
        let step = Ball::from_f64(step, d.precision());
        let coefficients = self.coefficients(self.terms(precision) as usize + 3);

        let parity = usize::from(self.root_number < 0);
        let mut sums = vec![d.int(0); order + 1];
        let (ratio, mut y) = (step.exp(), d.int(1));
        for node in 0.. {
            let (u, z) = (&step * node, d * &y);
            let length = ((cutoff / z.estimate()) as usize + 2).min(coefficients.len());
            let q = (-&z).exp();
            let gap = -&q + 1;
            let rest = (q.pow(length as u64) * (&gap * length as i64 + 1) * 2).over(&gap.square());
            // Every node but the middle one stands for its mirror image too.
            let mut term = (q.polynomial(&coefficients[..length]).widened(&rest) * &y).shifted(node.min(1));
            for (k, sum) in sums.iter_mut().enumerate() {
                if k > 0 {
                    term = (term * &u).over_int(k as i64);
                }
                if k % 2 == parity {
                    *sum += &term;
                }
            }
            if z.estimate() > cutoff.max(9.0) {
                break;
            }
            y *= &ratio;
        }

        let z = d * y;
        let far = ((&z + 1) * (-z).exp() * 8).over(&d.square());
        let rule = d.int(22_000).over(&(d.pow(3) * ((Ball::pi(d.precision()) * 14).over(&(&step * 5)).exp() - 1)));
        let error = far + rule;
        let finish = |(k, sum): (usize, Ball)| if k % 2 == parity { (sum * &step).widened(&error) } else { sum };
        sums.into_iter().enumerate().map(finish).collect()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::algebra::{Effort, Rational};
    use crate::arithmetic::minimal::IntegralModel;
    use crate::arithmetic::reduction::BadPrimes;
    use crate::arithmetic::testing::{any_curve, curve, seeded};

    fn series(curve: &Weierstrass<Rational>) -> Arc<LSeries> {
        let model = IntegralModel::minimal(curve, Effort::Bounded).unwrap();
        let bad = BadPrimes::new(&model, Effort::Bounded);
        Arc::new(LSeries::new(&model.curve, bad.conductor().unwrap(), root_number(&model.curve, &bad.known)))
    }

    #[test]
    fn coefficients_of_x0_11() {
        let series = series(&curve([0, -1, 1, -10, -20]));
        assert_eq!(series.coefficients(5)[..5], [0, 1, -2, -1, 2]);
        let a = series.coefficients(122);
        assert_eq!((&a[5..13], a[121]), (&[1, 2, -2, 0, -2, -2, 1, -2][..], 1));
    }

    #[test]
    fn values_agree_with_pari() {
        for (coefficients, order, expected) in [
            ([0, -1, 1, -10, -20], 0, "0.253841860855910684337758923351"),
            ([0, -1, 1, -10, -20], 3, "-0.220241265722611893004430064768"),
            ([0, 0, 1, -1, 0], 0, "0"),
            ([0, 0, 1, -1, 0], 1, "0.305999773834052301820483683322"),
            ([0, 1, 1, -2, 0], 2, "1.51863300057685354046038521579"),
            ([0, 0, 1, -7, 6], 3, "10.3910994007158041387518505104"),
        ] {
            assert_eq!(series(&curve(coefficients)).derivative(order).unwrap().decimal(30).to_string(), expected);
        }
    }

    #[test]
    fn a_vanishing_value_is_not_given_a_sign() {
        assert_eq!(series(&curve([0, 1, 1, -2, 0])).derivative(0).unwrap().ball(300).sign(), None);
    }

    #[test]
    fn coarse_balls_contain_the_value() {
        let series = series(&curve([0, 0, 1, -7, 6]));
        for order in 1..6 {
            let fine = series.derivative_ball(order, 200);
            assert!((2..60).step_by(5).all(|bits| (series.derivative_ball(order, bits) - &fine).sign().is_none()));
        }
    }

    proptest! {
        #![proptest_config(seeded(400))]
        #[test]
        fn the_root_number_is_the_sign_of_the_functional_equation(curve in any_curve()) {
            let series = series(&curve);
            prop_assume!(series.conductor < 20_000_000);
            let (d, a) = (series.decay(), series.coefficients(series.terms(40) as usize));
            let f = |y: f64| y * a.iter().rev().fold(0.0, |sum, &a| sum * (-d * y).exp() + f64::from(a));
            let (left, right) = (f(1.0 / 1.1), f64::from(series.root_number) * f(1.1));
            prop_assert!((left - right).abs() < 1e-4 * right.abs());
        }
    }
}
