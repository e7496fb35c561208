//! The discriminants of the division polynomials of y^2 = x^3 + a*x + b, as disc(f_m) = constant * Delta^k.
//!
//! Here Delta = -16*(4*a^3 + 27*b^2). With weights 1, 2, 3 on x, a, b, f_m is homogeneous of weight d, its degree, so
//! its discriminant has weight d*(d - 1) = 6k. The two exact methods find the constant from f_m, and only afterwards
//! is it compared with the closed form (H. Schmidt, J. Number Theory 149, 2015).

mod constant;
mod cost;
mod expand;
mod face;
mod initial_form;
pub(crate) mod polygon;
mod sample;

pub(crate) use constant::{Constant, Power, Product};
pub(crate) use sample::{Mismatch, Trials};

use crate::algebra::Integer;
use crate::curves::division;
use crate::prover::certificate::{Uncertified, certify_row};

/// f_1 and f_2 are constants.
pub(crate) const FIRST_ROW: u64 = 3;
/// Up to here k stays below 2^53, so that every reader of JSON gets it exactly.
pub(crate) const LAST_ROW: u64 = 20_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Method {
    /// Prove the row from the Newton polygon of f_m; much the fastest
    Proof,
    /// Prove the row by computing the discriminant in full
    Expand,
    /// Test the closed form on random curves over random prime fields
    Sample,
}

impl Method {
    pub const ALL: [Method; 3] = [Method::Proof, Method::Expand, Method::Sample];

    pub fn name(self) -> &'static str {
        match self {
            Method::Proof => "proof",
            Method::Expand => "expand",
            Method::Sample => "sample",
        }
    }

    /// What the method takes on trust, beyond the definition of f_m by the doubling recurrence.
    pub fn theorems(self) -> &'static [&'static str] {
        match self {
            Method::Proof => &["the multiplication formula x(nP) = phi_n/psi_n^2"],
            Method::Expand | Method::Sample => &[],
        }
    }
}

pub(crate) struct Row {
    pub m: u64,
    pub method: Method,
    pub outcome: Outcome,
}

pub(crate) enum Outcome {
    Proved(Constant),
    /// The closed form survived the trials.
    Tested(Constant, Trials),
    /// The closed form failed a trial.
    Refuted(Mismatch),
    Undecided(Obstacle),
}

/// Why an exact method proves nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Obstacle {
    #[error("the leading terms of f_m cancel at the slope {rise}/{run}")]
    Cancellation { rise: u64, run: u64 },
    #[error("the sides that were found do not make up the whole Newton polygon")]
    IncompletePolygon,
    #[error("the Newton polygon gives Delta^{found} as a factor, and the weights ask for Delta^{needed}")]
    WrongOrder { found: u64, needed: u64 },
    #[error("a face of the Newton polygon has a repeated root")]
    RepeatedRoot,
    #[error("the discriminant is not a nonzero constant times a power of Delta")]
    NotAPowerOfDelta,
}

impl Row {
    /// For m from [`FIRST_ROW`] to [`LAST_ROW`]. Only [`Method::Sample`] uses the seed.
    pub fn compute(m: u64, method: Method, seed: u64) -> Row {
        assert!((FIRST_ROW..=LAST_ROW).contains(&m), "a row outside the table");
        let exact = |constant: Result<Constant, Obstacle>| constant.map_or_else(Outcome::Undecided, Outcome::Proved);
        let outcome = match method {
            Method::Proof => exact(polygon::Polygon::of(m).and_then(|polygon| polygon.constant(exponent(m)))),
            Method::Expand => exact(expand::constant(m)),
            Method::Sample => {
                let claim = closed_form(m);
                sample::test(m, &claim, seed).map_or_else(Outcome::Refuted, |trials| Outcome::Tested(claim, trials))
            }
        };
        Row { m, method, outcome }
    }

    pub fn degree(&self) -> u64 {
        division::degree(self.m)
    }

    pub fn exponent(&self) -> u64 {
        exponent(self.m)
    }

    pub fn constant(&self) -> Option<&Constant> {
        match &self.outcome {
            Outcome::Proved(constant) | Outcome::Tested(constant, _) => Some(constant),
            Outcome::Refuted(_) | Outcome::Undecided(_) => None,
        }
    }

    pub fn verdict(&self) -> &'static str {
        match self.outcome {
            Outcome::Proved(_) => "proved",
            Outcome::Tested(..) => "tested",
            Outcome::Refuted(_) => "refuted",
            Outcome::Undecided(_) => "undecided",
        }
    }

    /// The kernel finds the row again from a polygon of its own, whichever method proved it.
    pub fn certificate(&self) -> Result<String, Uncertified> {
        let Outcome::Proved(constant) = &self.outcome else {
            return Err(Uncertified::new(format!("it is {}, and not proved", self.verdict())));
        };
        let Product { negative, powers } = constant.in_powers_of(self.m);
        let powers: Vec<String> = powers.iter().map(|power| format!("{}^{}", power.base, power.exponent)).collect();
        certify_row(self.m, &format!("{}{}", if negative { "-" } else { "" }, powers.join(" * ")), self.exponent())
    }

    /// `None` when the row is undecided.
    pub fn agrees_with_closed_form(&self) -> Option<bool> {
        (!matches!(self.outcome, Outcome::Undecided(_))).then(|| self.constant() == Some(&closed_form(self.m)))
    }
}

/// k = d*(d - 1)/6.
pub(crate) fn exponent(m: u64) -> u64 {
    let d = division::degree(m);
    d * (d - 1) / 6
}

/// (-1)^((m - 1)/2) * m^(d - 1) for odd m, and (-1)^(m/2 - 1) * 2^4 * m^(d - 4) for even m.
fn closed_form(m: u64) -> Constant {
    let (d, mut constant) = (division::degree(m) as i64, Constant::default());
    constant.negate_if((m - 1) / 2 % 2 == 1);
    constant.multiply(&Integer::from(m), if m % 2 == 1 { d - 1 } else { d - 4 });
    constant.multiply(&Integer::from(2), if m % 2 == 1 { 0 } else { 4 });
    constant
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_three_methods_agree_where_they_overlap() {
        for m in 3..=8 {
            let [proof, expand, sample] = Method::ALL.map(|method| Row::compute(m, method, 1));
            assert_eq!([proof.verdict(), expand.verdict(), sample.verdict()], ["proved", "proved", "tested"]);
            assert!(proof.constant() == expand.constant() && proof.constant() == sample.constant(), "m = {m}");
        }
    }

    #[test]
    fn proved_rows_agree_with_the_closed_form() {
        for m in (3..=70).chain([127, 128, 210]) {
            assert_eq!(Row::compute(m, Method::Proof, 0).agrees_with_closed_form(), Some(true), "m = {m}");
        }
    }

    #[test]
    fn sampling_refutes_the_printed_sign() {
        for m in [4, 8, 12, 40] {
            let mut printed = closed_form(m);
            printed.negate_if(true);
            assert!(sample::test(m, &printed, 0).is_err() && sample::test(m, &closed_form(m), 0).is_ok());
        }
    }
}
