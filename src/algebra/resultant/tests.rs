//! Every instruction set against FLINT's subresultants, and both against Sylvester's determinant.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::modular::Plan;
use super::*;
use crate::algebra::modular::lanes::{self, Backend, Fields, portable::Portable};
use crate::algebra::modular::{coefficients_on_each, fourier};
use crate::algebra::{Ground, Integer, Term};

const X: Variable = Variable(1);

fn variables(ground: Ground) -> [Poly; 4] {
    [1, 0, 2, 5].map(|index| Poly::variable(ground, Variable(index)))
}

/// By Bareiss's elimination.
fn sylvester(f: &Poly, g: &Poly) -> Poly {
    let size = (f.degree(X) + g.degree(X)) as usize;
    let rows = |poly: &Poly, count: u64| -> Vec<Vec<Poly>> {
        let row = |shift| {
            let padded = vec![f.int(0); shift].into_iter().chain(poly.coefficients(X).into_iter().rev());
            padded.chain(std::iter::repeat(f.int(0))).take(size).collect()
        };
        (0..count as usize).map(row).collect()
    };
    let mut matrix = [rows(f, g.degree(X)), rows(g, f.degree(X))].concat();
    let (mut previous, mut sign) = (f.int(1), 1);
    for k in 0..size {
        let Some(pivot) = (k..size).find(|&i| !matrix[i][k].is_zero()) else { return f.int(0) };
        matrix.swap(k, pivot);
        sign *= if pivot == k { 1 } else { -1 };
        for (i, j) in (k + 1..size).flat_map(|i| (k + 1..size).map(move |j| (i, j))) {
            let minor = &matrix[i][j] * &matrix[k][k] - &matrix[i][k] * &matrix[k][j];
            matrix[i][j] = minor.divide(&previous).unwrap();
        }
        previous = matrix[k][k].clone();
    }
    previous * sign
}

#[track_caller]
fn assert_all_agree(f: &Poly, g: &Poly) {
    let (f, g) = if f.degree(X) < g.degree(X) { (g, f) } else { (f, g) };
    let expected = f.subresultant(g, X);
    let plan = Plan::new(f, g, X).expect("a small box");
    for coefficients in coefficients_on_each(&plan) {
        assert_eq!(plan.unpacked(coefficients), expected, "{f:?}, {g:?}");
    }
    assert!(!f.ground().is_integers() || expected.integer_coefficients().iter().all(|c| c.bits() <= plan.bits));
}

/// Few terms and small coefficients make degrees drop, at some points or at all.
fn random_poly(ground: Ground, rng: &mut ChaCha8Rng) -> Poly {
    let size = Integer::from(3).shifted_left([0, 0, 10, 150][rng.random_range(0..4)]);
    let (degree, parameters, stride) = (rng.random_range(0..6), rng.random_range(0..3), rng.random_range(1..3));
    let terms: Vec<Term> = (0..rng.random_range(1..7))
        .map(|_| {
            let mut exponents = vec![0, rng.random_range(0..=degree), 0];
            [0, 2][..parameters].iter().for_each(|&i| exponents[i] = stride * rng.random_range(0..3));
            Term { coefficient: Integer::random_below(&(&size * 2), rng) - &size, exponents }
        })
        .collect();
    Poly::from_terms(ground, &terms)
}

#[test]
fn random_resultants_equal_the_sylvester_determinant() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for characteristic in [0, 0, 0, 2, 3, 1_000_003].repeat(50) {
        let ground = Ground::of_characteristic(&characteristic.into());
        let (f, g) = (random_poly(ground, &mut rng), random_poly(ground, &mut rng));
        if f.is_zero() || g.is_zero() {
            assert!(resultant(&f, &g, X).is_zero());
            continue;
        }
        assert_eq!(resultant(&f, &g, X), sylvester(&f, &g), "{f:?}, {g:?}");
        if f.degree(X).min(g.degree(X)) > 0 && !(f.coefficient(X, 0).is_zero() && g.coefficient(X, 0).is_zero()) {
            assert_all_agree(&f, &g);
        }
    }
}

#[test]
fn unlucky_primes_and_points_change_nothing() {
    fn first_primes<B: Backend>(points: usize) -> Integer {
        let primes = fourier::primes_with_roots(points, Fields::<B>::PRIME_LIMIT).step_by(2).take(2);
        primes.fold(Integer::one(), |product, p| product * Integer::from(p))
    }
    let [x, a, ..] = variables(Ground::integers());
    // The leading coefficients vanish at z = 1 and z = -1, and so does a remainder's.
    let shapes = |n: &Poly| {
        let lead = a.square() - 1;
        [
            (n * x.pow(4) + &a * &x + 1, x.pow(3) + x.square() - 7),
            (x.pow(4) + &a * &x + 1, n * x.pow(3) + n * x.square() + &x - 7),
            (&lead * x.pow(3) + &x * n + &a, (n + &lead) * x.square() + &x + 2),
            (x.pow(5) + (n * &a + 1) * x.pow(3) + &x * 3 + &a, x.pow(4) + x.square() + &x + 5),
        ]
    };
    for (i, (f, g)) in shapes(&x.int(11)).iter().enumerate() {
        let points = Plan::new(f, g, X).unwrap().points;
        let mut unlucky = vec![first_primes::<Portable>(points)];
        #[cfg(target_arch = "x86_64")]
        unlucky.extend([first_primes::<lanes::avx2::Avx2>(points), first_primes::<lanes::ifma::Ifma>(points)]);
        for n in unlucky {
            let (f, g) = &shapes(&x.integer(&n))[i];
            assert_all_agree(f, g);
        }
    }
}

#[test]
fn homogeneity_and_common_factors_are_handled() {
    let [x, a, b, c] = variables(Ground::integers());
    let quartic = x.pow(4) + &a * x.square() + &b * &x + &c;
    assert_eq!(Plan::new(&quartic, &quartic.derivative(X), X).unwrap().packing.dimension(), 2);
    assert_all_agree(&quartic, &quartic.derivative(X));
    assert_all_agree(&(&quartic * (&x - &a)), &((&x - &a) * (x.square() + &b)));
    assert_all_agree(&(x.pow(40) + &a * x.pow(7) + &b), &(x.square() * &c - 3));
}

#[test]
fn discriminants_follow_the_formula_over_the_integers_in_every_characteristic() {
    for characteristic in [0, 2, 3] {
        let [x, a, b, c] = variables(Ground::of_characteristic(&characteristic.into()));
        assert_eq!(discriminant(&(&a * x.square() + &b * &x + &c), X), b.square() - &a * &c * 4);
        let cubic = &a * x.pow(3) + &b * &x + &c;
        assert_eq!(discriminant(&cubic, X), &a * b.pow(3) * -4 - a.square() * c.square() * 27);
        assert_eq!(discriminant(&(&a * &x + &b), X), x.int(1));
    }
}
