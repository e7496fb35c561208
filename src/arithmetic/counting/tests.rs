use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::algebra::FiniteField;

const SMALL_FIELDS: [(i32, usize); 12] =
    [(2, 1), (3, 1), (2, 2), (5, 1), (7, 2), (2, 7), (2, 8), (3, 5), (5, 3), (11, 2), (101, 1), (433, 1)];

/// Smooth curves; about half of the coefficients are 0 or 1, so that special j-invariants occur.
fn random_curves(p: impl Into<Integer>, degree: usize, number: usize) -> Vec<Weierstrass<Fq>> {
    let field = FiniteField::new(&p.into(), degree);
    let mut rng = ChaCha8Rng::seed_from_u64(7);
    let mut coefficient = move || match rand::Rng::random_range(&mut rng, 0..5) {
        0 | 1 => field.zero(),
        2 => field.zero().int(1),
        _ => field.random(&mut rng),
    };
    let curves = std::iter::repeat_with(|| Weierstrass::new(std::array::from_fn(|_| coefficient())));
    curves.filter(|curve| !curve.discriminant().is_zero()).take(number).collect()
}

fn curve_over(p: &Integer, coefficients: [i64; 5]) -> Weierstrass<Fq> {
    let field = FiniteField::new(p, 1);
    Weierstrass::new(coefficients.map(|a| field.integer(&a.into())))
}

fn direct_trace(curve: &Weierstrass<Fq>) -> Integer {
    field_order(curve) + 1 - Integer::from(points(curve).len())
}

fn has_count(curve: &Weierstrass<Fq>, claimed: &Integer) -> Result<bool, FieldTooLarge> {
    Ok(miscount(curve, claimed)?.is_none())
}

fn two_to(exponent: u64) -> Integer {
    Integer::from(2).pow(exponent)
}

#[test]
fn the_list_of_points_is_that_of_all_solutions() {
    for (p, degree) in [(2i32, 1), (2, 3), (3, 2), (13, 1)] {
        for curve in random_curves(p, degree, 10) {
            let elements: Vec<Fq> =
                (0..p.pow(degree as u32)).map(|i: i32| curve.a1.field().element(&i.into())).collect();
            let pairs =
                elements.iter().flat_map(|x| elements.iter().map(|y| Point::Affine { x: x.clone(), y: y.clone() }));
            assert_eq!(points(&curve)[1..], pairs.filter(|point| curve.contains(point)).collect::<Vec<_>>());
        }
    }
}

#[test]
fn every_method_agrees_with_the_list_of_points() {
    for (p, degree) in SMALL_FIELDS {
        for curve in random_curves(p, degree, 25) {
            let (q, expected) = (field_order(&curve), direct_trace(&curve));
            assert_eq!(trace(&curve).unwrap(), expected, "{curve:?} over GF({q})");
            if q > 49 {
                assert_eq!(Traces::hasse(&q).search(&curve), expected, "{curve:?} over GF({q})");
            }
            for l in [2, 3, 5, 7].into_iter().filter(|&l| l != p).map(Integer::from) {
                assert!(l.divides(&(schoof::trace_modulo(&curve, &l) - &expected)), "{curve:?} over GF({q}), l = {l}");
            }
            for error in -2..=2 {
                assert_eq!(has_count(&curve, &(&q + 1 - &expected + error)).unwrap(), error == 0);
            }
        }
    }
}

#[test]
fn the_larger_invariant_is_the_largest_order_of_a_point() {
    for (p, degree) in [(2, 1), (3, 1), (2, 2), (2, 4), (3, 2), (5, 2), (7, 2), (17, 1), (37, 1), (73, 1)] {
        for curve in random_curves(p, degree, 25) {
            let naive_order = |point| (1..).find(|&n: &i32| curve.multiple(&n.into(), point).is_infinity()).unwrap();
            let (all, count) = (points(&curve), count(&curve).unwrap());
            let largest = all.iter().max_by_key(|point| point_order(&curve, point, &count)).unwrap();
            let exponent = Integer::from(naive_order(largest));
            let expected: Vec<_> = [count.div_exact(&exponent), exponent].into_iter().filter(|n| *n > 1).collect();
            assert_eq!(group_structure(&curve, &count), expected, "{curve:?}");
        }
    }
}

#[test]
fn complex_multiplication_agrees_with_the_search() {
    for p in std::iter::successors(Some(Integer::from(101)), |p| Some(p.next_prime())).take(30) {
        let invariants = twists::CM_INVARIANTS.iter().map(|(_, j)| j);
        let field = FiniteField::new(&p, 1);
        let generic = invariants.map(|&j| field.integer(&j.into())).filter(|j| !j.is_zero() && !(j - 1728).is_zero());
        let twists = (1..8).flat_map(|d| [curve_over(&p, [0, 0, 0, d, 0]), curve_over(&p, [0, 0, 0, 0, d])]);
        for curve in generic.map(|j| twists::curve_with_invariant(&j)).chain(twists) {
            let candidates = twists::possible_traces(&curve).unwrap().unwrap();
            assert_eq!(eliminate(&curve, candidates), Traces::hasse(&p).search(&curve), "{curve:?} over GF({p})");
        }
    }
}

#[test]
fn traces_over_extensions_agree_with_the_list_of_points() {
    for (p, degree) in [(2, 1), (2, 6), (2, 7), (3, 5), (7, 3)] {
        let (base, field) = (curve_over(&p.into(), [0, -1, 1, -10, -20]), FiniteField::new(&p.into(), degree));
        let lifted = base.map(|a| field.integer(&a.index()));
        assert!(!base.discriminant().is_zero());
        assert_eq!(extension_trace(&direct_trace(&base), &p.into(), degree as u64), direct_trace(&lifted));
    }
}

#[test]
fn schoof_agrees_with_the_search_on_larger_fields() {
    for (p, degree) in [(two_to(48).next_prime(), 1), (two_to(23).next_prime(), 2), (2.into(), 45), (3.into(), 28)] {
        for curve in random_curves(p, degree, 2) {
            assert_eq!(trace(&curve).unwrap(), Traces::hasse(&field_order(&curve)).search(&curve));
        }
    }
}

/// The expected value is from PARI's `ellap`.
#[test]
fn a_field_of_two_words() {
    let trace = trace(&curve_over(&(two_to(89) - 1), [1, 2, 3, 4, 5])).unwrap();
    assert_eq!(trace.to_string(), "9436370400635");
}

#[test]
fn secp256k1_has_its_published_order() {
    let curve = curve_over(&(two_to(256) - two_to(32) - 977), [0, 0, 0, 0, 7]);
    let order = Integer::from_digits("FFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFEBAAEDCE6AF48A03BBFD25E8CD0364141", 16).unwrap();
    assert_eq!(count(&curve).unwrap(), order);
    assert_eq!(group_structure(&curve, &order), [order]);
}

#[test]
fn the_published_order_of_curve25519_is_confirmed_and_its_neighbours_are_not() {
    let curve = curve_over(&(two_to(255) - 19), [0, 486662, 0, 1, 0]);
    let order = (two_to(252) + "27742317777372353535851937790883648493".parse::<Integer>().unwrap()) * 8;
    assert!(has_count(&curve, &order).unwrap());
    for wrong in [&order + 8, &order * 2, order.div_exact(&8.into()), Integer::zero(), -&order] {
        assert!(!has_count(&curve, &wrong).unwrap());
    }
}

/// The group is (Z/n)^2, so other multiples of n in Hasse's interval kill every point too.
#[test]
fn a_multiple_of_the_exponent_is_not_taken_for_the_count() {
    let n = (1..).map(|i| two_to(40) + 4 * i).find(|n| (n.square() + 1).is_prime()).unwrap();
    let p = n.square() + 1;
    let curve = curve_over(&p, [0, 0, 0, -1, 0]);
    assert_eq!(group_structure(&curve, &count(&curve).unwrap()), [n.clone(), n.clone()]);
    assert!(has_count(&curve, &n.square()).unwrap());
    assert!(!has_count(&curve, &(n.square() + n)).unwrap());
}

#[test]
fn a_huge_field_is_refused() {
    assert!(count(&curve_over(&(two_to(1279) - 1), [1, 2, 3, 4, 5])).is_err());
}
