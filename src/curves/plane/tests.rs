use std::collections::BTreeSet;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::algebra::function_field::Tower;
use crate::algebra::{Field, Ground, Variable};
use crate::curves::isomorphism::isomorphism;
use crate::curves::weierstrass::Point;

const PARAMETERS: usize = 9;

fn frame(p: i64) -> Frame {
    Frame {
        tower: Tower::free(Ground::of_characteristic(&p.into())),
        x: Variable(PARAMETERS),
        y: Variable(PARAMETERS + 1),
    }
}

/// The curve `equation(x, y, k) = 0` in characteristic `p`.
fn curve(p: i64, equation: impl Fn(&Element, &Element, &Element) -> Element) -> PlaneCurve {
    let frame = frame(p);
    let [x, y] = frame.coordinates();
    PlaneCurve::new(&frame, &equation(&x, &y, &frame.tower.variable(Variable(0)))).unwrap()
}

fn same_point(p: &PlanePoint, q: &PlanePoint) -> bool {
    (0..3).all(|i| (&p[i] * &q[(i + 1) % 3]).equals(&(&q[i] * &p[(i + 1) % 3])))
}

/// A sparse cubic, quartic or (2,2) curve, and a point that it was made to pass through.
fn random_curve(frame: &Frame, rng: &mut impl Rng) -> Option<(PlaneCurve, PlanePoint)> {
    let fits: [fn(i64, i64) -> bool; 3] = [|i, j| i + j <= 3, |i, j| i + 2 * j <= 4, |i, j| i <= 2 && j <= 2];
    let (fits, density) = (fits[rng.random_range(0..3)], rng.random_range(0.4..0.9));
    let support = (0..5).flat_map(|i| (0..4).map(move |j| [i, j])).filter(|&[i, j]| fits(i, j));
    let terms = support.map(|e| (e, frame.int(if rng.random_bool(density) { rng.random_range(-4..5) } else { 0 })));
    let equation = Bivariate::new(frame.int(0), terms);
    let mut point = [0, 1, 2].map(|_| frame.int(rng.random_range(-2..3)));
    let degree = equation.total_degree();
    let pivot = [2, 0, 1].into_iter().find(|&i| !point[i].is_zero())?;
    let scale = point[pivot].inverse()?;
    point = point.map(|c| c * &scale);
    let value = equation.terms().fold(frame.int(0), |sum, ([i, j], c)| {
        sum + point[0].pow(i as u64) * point[1].pow(j as u64) * point[2].pow((degree - i - j) as u64) * c
    });
    let equation = equation - Bivariate::new(frame.int(0), [([[degree, 0], [0, degree], [0, 0]][pivot], value)]);
    let curve = PlaneCurve::new(frame, &frame.function(&equation)).ok()?;
    curve.contains(&point).then_some((curve, point))
}

fn check_model(curve: &PlaneCurve, model: &Model) {
    assert!(isomorphism(&curve.frame, &model.curve, &curve.jacobian().unwrap()).unwrap().is_some(), "{curve:?}");
    let small: Vec<Element> = (-1..2).map(|n| curve.frame.int(n)).collect();
    for branch in [curve.boundary_branches().unwrap(), curve.smooth_points_at(&small)].concat() {
        let image = model.image(&branch).unwrap();
        assert!(model.curve.contains(&image), "{curve:?}");
        assert!(same_point(&model.back(&image).unwrap(), &curve.position(&branch).unwrap().in_plane()), "{curve:?}");
    }
}

#[test]
fn random_curves_through_a_point_take_every_branch() {
    let mut rng = ChaCha8Rng::seed_from_u64(6);
    for (p, draws) in [(0, 300), (2, 500), (3, 200), (5, 200)] {
        let (frame, mut methods, mut rational) = (frame(p), BTreeSet::new(), 0);
        for (curve, point) in (0..draws).filter_map(|_| random_curve(&frame, &mut rng)) {
            let genus = curve.genus();
            match curve.model(Some(&point)) {
                Ok(model) => {
                    assert!(matches!(model.to(&point), Ok(Point::Infinity)), "{curve:?}");
                    assert!(same_point(&model.back(&Point::Infinity).unwrap(), &point), "{curve:?}");
                    check_model(&curve, &model);
                    methods.insert(model.method);
                    assert!(curve.model(None).is_ok(), "{curve:?}");
                }
                Err(Obstacle::NotGenusOne(0)) if curve.branch_at(&point).is_ok() => {
                    let found = curve.rationality(None);
                    let Ok(Rationality::Parametrised(lines)) = found else {
                        panic!("{found:?} for {:?} mod {p}", curve.poly())
                    };
                    let parameter = lines.parameter(&point).unwrap();
                    assert!(parameter.is_none_or(|t| same_point(&lines.point(&t), &point)), "{:?}", curve.poly());
                    rational += 1;
                }
                Err(Obstacle::NotGenusOne(found)) => assert_eq!(genus, Ok(found)),
                Err(Obstacle::Reducible | Obstacle::SingularPoint) => {}
                Err(other) => panic!("{other} for {:?} mod {p}", curve.poly()),
            }
        }
        assert!(methods.len() == 6 && rational > 0, "{methods:?} modulo {p}");
    }
}

/// The discriminant of the Jacobian decides smoothness; blowing up is an independent way to the genus.
#[test]
fn blowing_up_agrees_with_the_discriminant() {
    let mut rng = ChaCha8Rng::seed_from_u64(7);
    for p in [0, 2, 3] {
        let frame = frame(p);
        for (curve, _) in (0..150).filter_map(|_| random_curve(&frame, &mut rng)) {
            let Ok(genus) = curve.genus() else { continue };
            let lost: u64 =
                curve.singular_points().unwrap().iter().map(|point| point.kind.delta * point.conjugates).sum();
            let degree = curve.equation.total_degree();
            assert_eq!(((degree - 1) * (degree - 2) / 2) as u64, genus + lost, "{:?}", curve.poly());
        }
    }
}

#[test]
fn genera_of_classical_curves() {
    let genus = |p, equation: fn(&Element, &Element, &Element) -> Element| curve(p, equation).genus();
    assert_eq!(genus(0, |x, y, _| x.pow(13) + y.pow(13) - 1), Ok(66));
    assert_eq!(genus(0, |x, y, _| x.pow(3) * y + y.pow(3) + x), Ok(3));
    assert_eq!(genus(7, |x, y, _| x.pow(3) * y + y.pow(3) + x), Ok(0));
    assert_eq!(genus(0, |x, y, k| y.square() - x.pow(7) - k), Ok(3));
    assert_eq!(genus(0, |x, y, _| (x.square() + y.square()).square() - x.square() + y.square()), Ok(0));
    assert_eq!(genus(0, |x, y, _| (x.square() + y.square()).pow(3) - (x * y).square() * 4), Ok(0));
    assert_eq!(genus(0, |x, y, _| x.pow(4) + y.pow(4) + 1), Ok(3));
    assert_eq!(genus(2, |x, y, _| y.square() + y + x.pow(5)), Ok(2));
    assert_eq!(genus(0, |x, y, _| x.square() + y.square()), Err(Obstacle::Reducible));
    assert_eq!(genus(0, |x, y, _| (y.square() - x.pow(3) - 1).square() + (x * y).square()), Err(Obstacle::Reducible));
    assert_eq!(genus(0, |x, y, _| (y.square() - x.pow(3) - 1) * x), Err(Obstacle::Reducible));
}

#[test]
fn disguised_curves_reach_a_standard_form() {
    let disguises: [fn(&Element, &Element, &Element) -> Element; 4] = [
        |x, y, k| y.square() - (x - 1).square() * (x.pow(3) + k),
        |x, y, k| x.pow(3) + y.pow(3) * x.pow(6) + k * x.pow(3) * y + 1,
        |x, y, k| y.pow(3) - x.square() * (x - 1).square() * (x - k).square(),
        |x, y, k| ((x + y - 1) * (x - y)).square() + (x + y - 1).square() * k + (x - y).square() - 1,
    ];
    for equation in disguises {
        let curve = curve(0, equation);
        check_model(&curve, &curve.model(None).unwrap());
    }
}

#[test]
fn every_rational_quartic_over_the_field_of_two_elements_is_parametrised() {
    for code in 0..256 {
        let bit = |i: u32| code >> i & 1;
        let quartic = curve(2, |x, y, _| {
            let part = |bits: std::ops::Range<u32>| bits.fold(x.int(0), |sum, i| sum * x + bit(i));
            y.square() + part(0..3) * y + part(3..8)
        });
        if quartic.genus() == Ok(0) {
            assert!(matches!(quartic.rationality(None), Ok(Rationality::Parametrised(_))), "{:?}", quartic.poly());
        }
    }
}

#[test]
fn the_general_curve_through_a_corner() {
    let frame = frame(0);
    for missing in [[2, 2], [0, 0]] {
        let support = (0..9).map(|n| [n / 3, n % 3]).filter(|&exponent| exponent != missing);
        let equation = Bivariate::new(frame.int(0), support.zip((0..).map(|i| frame.tower.variable(Variable(i)))));
        let model = PlaneCurve { frame: frame.clone(), equation }.model(None).unwrap();
        assert!(model.curve.discriminant().equals(&model.jacobian.discriminant()));
    }
}
