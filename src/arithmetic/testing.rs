//! Curves and changes of variables for tests.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::algebra::{Rational, Ring};
use crate::curves::weierstrass::{Change, Weierstrass};

pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

pub(crate) fn curve(coefficients: [i64; 5]) -> Weierstrass<Rational> {
    Weierstrass::new(coefficients.map(Rational::from))
}

/// Smooth curves over Z, with many zeros and many factors 2 and 3 among the coefficients.
pub(crate) fn any_curve() -> impl Strategy<Value = Weierstrass<Rational>> {
    let coefficient = (-4i64..=4, 0u32..4, 0u32..3).prop_map(|(n, twos, threes)| n * 2i64.pow(twos) * 3i64.pow(threes));
    proptest::array::uniform5(coefficient).prop_map(curve).prop_filter("smooth", |e| !e.discriminant().is_zero())
}

pub(crate) fn any_fraction() -> impl Strategy<Value = Rational> {
    (-60i64..=60, 1i64..=60).prop_map(|(n, d)| Rational::new(n.into(), d.into()).expect("d is positive"))
}

pub(crate) fn any_change() -> impl Strategy<Value = Change<Rational>> {
    proptest::array::uniform4(any_fraction())
        .prop_map(|[u, r, s, t]| Change { u, r, s, t })
        .prop_filter("invertible", |change| !change.u.is_zero())
}
