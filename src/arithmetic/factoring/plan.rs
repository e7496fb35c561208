//! The sequence of attempts. It depends on the options and the seed alone, so any number of threads finds the same.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::attempt::{Attempt, Bounds, Group};

/// Values of B1, each with about the number of curves that finds a factor of 10, 15, 20, ... digits.
const LEVELS: [(u64, u64); 11] = [
    (300, 8),
    (2_000, 30),
    (11_000, 100),
    (50_000, 300),
    (250_000, 600),
    (1_000_000, 1_200),
    (3_000_000, 3_000),
    (11_000_000, 6_000),
    (43_000_000, 10_000),
    (110_000_000, 25_000),
    (260_000_000, ENDLESS),
];

/// More curves than any run will reach.
const ENDLESS: u64 = 1 << 62;

/// A step of p - 1 is far cheaper than one on a curve, and there is only one such group to try.
const P_MINUS_ONE_SCALE: u64 = 10;

/// Left to itself, p - 1 gives up at this B1.
const P_MINUS_ONE_LAST_B1: u64 = 10_000_000;

/// Smaller parameters give singular curves.
pub(crate) const LEAST_SIGMA: u64 = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Ecm,
    PMinusOne,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Plan {
    /// `None` for trial division and both methods.
    pub method: Option<Method>,
    /// `None` for bounds that grow.
    pub bounds: Option<Bounds>,
    /// The most curves to try.
    pub curves: Option<u64>,
    /// The parameter of the first curve, from which the others count up, in place of random ones.
    pub sigma: Option<u64>,
    pub seed: u64,
}

/// A place in the plan.
pub(super) struct Position {
    pub attempt: Option<Attempt>,
    pub curves_before: u64,
}

impl Bounds {
    /// With a B2 for which the second stage takes a good part of the time of the first.
    pub fn from_b1(b1: u64) -> Bounds {
        Bounds { b1, b2: b1 * b1.isqrt().max(50) }
    }
}

impl Plan {
    /// Each level is one run of p - 1 and then some curves.
    pub(super) fn at(&self, index: u64) -> Position {
        let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
        rng.set_stream(index);
        let random = rng.random_range(LEAST_SIGMA..1 << 32);
        let growing = LEVELS.map(|(b1, curves)| (Bounds::from_b1(b1 * P_MINUS_ONE_SCALE), Bounds::from_b1(b1), curves));
        let levels = self.bounds.map_or(growing.to_vec(), |bounds| vec![(bounds, bounds, ENDLESS)]);
        let is_alone = self.method == Some(Method::PMinusOne);
        let most_curves = self.curves.unwrap_or(ENDLESS);

        let (mut rest, mut curves_before) = (index, 0);
        for (unit_bounds, bounds, curves) in levels {
            if self.method != Some(Method::Ecm) {
                if rest == 0 {
                    let attempt = Attempt { group: Group::Units { base: random }, bounds: unit_bounds };
                    return Position { attempt: Some(attempt), curves_before };
                }
                rest -= 1;
            }
            let curves = if is_alone { 0 } else { curves.min(most_curves - curves_before) };
            if rest < curves {
                curves_before += rest;
                let sigma = self.sigma.map_or(random, |first| first.saturating_add(curves_before));
                return Position { attempt: Some(Attempt { group: Group::Curve { sigma }, bounds }), curves_before };
            }
            (rest, curves_before) = (rest - curves, curves_before + curves);
            if curves_before == most_curves || (is_alone && unit_bounds.b1 >= P_MINUS_ONE_LAST_B1) {
                break;
            }
        }
        Position { attempt: None, curves_before }
    }
}
