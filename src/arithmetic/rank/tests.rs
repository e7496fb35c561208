use proptest::prelude::*;

use super::*;
use crate::algebra::{Effort, Ring};
use crate::arithmetic::mordell_weil::MordellWeil;
use crate::arithmetic::testing::{any_change, curve, seeded};

fn group(coefficients: [i64; 5]) -> MordellWeil {
    MordellWeil::new(&curve(coefficients), Effort::Bounded)
}

fn bound(coefficients: [i64; 5], method: Method) -> Option<usize> {
    bound_by(&group(coefficients), method).map(|bound| bound.value)
}

#[test]
fn each_method_gives_its_own_bound() {
    for (coefficients, method, expected) in [
        ([0, 0, 0, -1, 0], Method::BadPrimes, Some(1)),
        ([0, 0, 0, -1, 0], Method::Isogeny, Some(0)),
        ([0, 0, 0, -34 * 34, 0], Method::FullDescent, Some(2)),
        // On these the Tate-Shafarevich group keeps the bound above the rank, which is 0.
        ([0, 0, 0, 17, 0], Method::Isogeny, Some(2)),
        ([0, 0, 0, -17 * 17, 0], Method::FullDescent, Some(2)),
        ([0, -1, 1, -929, -10595], Method::GeneralDescent, Some(2)),
        ([0, 0, 0, 17, 0], Method::SecondDescent, Some(0)),
        ([0, -1, 1, -929, -10595], Method::Analytic, Some(0)),
        ([0, 0, 1, -7, 6], Method::GeneralDescent, Some(3)),
        ([0, 0, 1, -7, 6], Method::Analytic, None),
        ([0, 0, 1, -7, 6], Method::Isogeny, None),
    ] {
        assert_eq!(bound(coefficients, method), expected, "{coefficients:?} by {method:?}");
    }
}

#[test]
fn the_first_curves_of_each_rank_are_settled() {
    let curves = [
        [0, -1, 1, -10, -20],
        [0, 0, 1, -1, 0],
        [0, 1, 1, -2, 0],
        [0, 0, 1, -7, 6],
        [1, -1, 0, -79, 289],
        [0, 0, 1, -79, 342],
    ];
    for (expected, coefficients) in curves.into_iter().enumerate() {
        let rank = find(&group(coefficients), &[], Goal::POINTS);
        assert_eq!((rank.exact(), rank.points.len()), (Some(expected), expected));
    }
}

#[test]
fn a_heegner_point_is_found_where_searching_is_hopeless() {
    let group = group([0, 0, 0, -1063 * 1063, 0]);
    let rank = find(&group, &[], Goal::POINTS);
    assert_eq!(group.height(&rank.points[0]).decimal(8).to_string(), "239.63992");
}

proptest! {
    #![proptest_config(seeded(60))]
    #[test]
    fn no_descent_excludes_the_analytic_rank(a in -40i64..40, b in -40i64..40, split in any::<bool>()) {
        let coefficients = if split { [0, a + b, 0, a * b, 0] } else { [0, a, 0, b, 0] };
        prop_assume!(!curve(coefficients).discriminant().is_zero());
        let rank = find(&group(coefficients), &[], Goal::default());
        let least = bound(coefficients, Method::Analytic).unwrap_or(rank.points.len());
        prop_assert_eq!(rank.exact(), Some(least));
        for method in [Method::BadPrimes, Method::Isogeny, Method::SecondDescent, Method::FullDescent] {
            prop_assert!(bound(coefficients, method).is_none_or(|bound| bound >= least));
        }
    }

    #[test]
    fn the_selmer_rank_has_the_parity_of_the_root_number(a4 in -20i64..20, a6 in -20i64..20, a in 0i64..4) {
        let coefficients = [a % 2, 0, a / 2, a4, a6];
        prop_assume!(!curve(coefficients).discriminant().is_zero() && bound(coefficients, Method::BadPrimes).is_none());
        let selmer = bound(coefficients, Method::GeneralDescent).unwrap();
        prop_assert_eq!(selmer.is_multiple_of(2), group(coefficients).root_number() == Ok(1));
        prop_assert!(selmer <= bound(coefficients, Method::BrumerKramer).unwrap());
    }

    #[test]
    fn points_come_back_on_the_given_model(change in any_change()) {
        let moved = change.curve(&curve([0, 0, 0, -34 * 34, 0]));
        let rank = find(&MordellWeil::new(&moved, Effort::Bounded), &[], Goal::POINTS);
        prop_assert!(rank.exact() == Some(2) && rank.points.iter().all(|point| moved.contains(point)));
    }
}
