//! The wrapper against naive polynomials on num-bigint.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer as _;
use num_traits::Zero;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::algebra::{Ground, Integer, Poly, Ring, Term, Variable};

/// Far enough apart that the operands lie in different FLINT contexts.
const VARIABLES: [usize; 3] = [0, 5, 20];

type Naive = BTreeMap<[u64; 3], BigInt>;

fn big() -> impl Strategy<Value = BigInt> {
    (any::<i64>(), 0..200u32, 0..64u32).prop_map(|(n, up, down)| (BigInt::from(n >> down) << (up * (up % 2))) + n % 3)
}

fn naive() -> impl Strategy<Value = Naive> {
    (prop::collection::btree_map(prop::array::uniform3(0..4u64), big(), 0..5), 1..=3usize).prop_map(|(terms, used)| {
        terms
            .into_iter()
            .map(|(exponents, c)| (std::array::from_fn(|i| if i < used { exponents[i] } else { 0 }), c))
            .collect()
    })
}

fn modulus() -> impl Strategy<Value = BigInt> {
    prop::sample::select(vec![BigInt::zero(), 2.into(), 3.into(), (BigInt::from(1) << 255) - 19])
}

fn collected(terms: impl IntoIterator<Item = ([u64; 3], BigInt)>, p: &BigInt) -> Naive {
    let mut sum = Naive::new();
    terms.into_iter().for_each(|(exponents, c)| *sum.entry(exponents).or_default() += c);
    sum.into_iter()
        .map(|(exponents, c)| (exponents, if p.is_zero() { c } else { c.mod_floor(p) }))
        .filter(|(_, c)| !c.is_zero())
        .collect()
}

fn wrapped(poly: &Naive, p: &BigInt) -> Poly {
    let term = |(powers, c): (&[u64; 3], &BigInt)| {
        let mut exponents = Vec::new();
        for (&variable, &power) in VARIABLES.iter().zip(powers).filter(|(_, power)| **power > 0) {
            exponents.resize(variable, 0);
            exponents.push(power);
        }
        Term { coefficient: c.into(), exponents }
    };
    Poly::from_terms(Ground::of_characteristic(&p.into()), &poly.iter().map(term).collect::<Vec<_>>())
}

fn unwrapped(poly: &Poly) -> Naive {
    poly.terms()
        .map(|term| (VARIABLES.map(|i| term.exponents.get(i).copied().unwrap_or(0)), (&term.coefficient).into()))
        .collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(3), ..ProptestConfig::default() })]

    #[test]
    fn integers_agree(a in big(), b in big()) {
        let (x, y) = (Integer::from(&a), Integer::from(&b));
        prop_assert_eq!((&x * &y - &x).to_string(), (&a * &b - &a).to_string());
        prop_assert_eq!(BigInt::from(&x.gcd(&y)), a.gcd(&b));
        prop_assert_eq!(x.cmp(&y), a.cmp(&b));
        if !b.is_zero() {
            prop_assert_eq!(BigInt::from(&x.div_floor(&y)), a.div_floor(&b));
        }
    }

    #[test]
    fn ring_operations_agree(f in naive(), g in naive(), p in modulus()) {
        let (a, b) = (wrapped(&f, &p), wrapped(&g, &p));
        let difference = f.clone().into_iter().chain(g.iter().map(|(exponents, c)| (*exponents, -c)));
        prop_assert_eq!(unwrapped(&(&a - &b)), collected(difference, &p));
        let product = f.iter().flat_map(|(i, c)| g.iter().map(move |(j, d)| (std::array::from_fn(|k| i[k] + j[k]), c * d)));
        prop_assert_eq!(unwrapped(&(&a * &b)), collected(product, &p));
        let derivative = f.iter().filter(|(e, _)| e[1] > 0).map(|(e, c)| ([e[0], e[1] - 1, e[2]], c * e[1]));
        let y = Variable(VARIABLES[1]);
        prop_assert_eq!(unwrapped(&a.derivative(y)), collected(derivative, &p));
        prop_assert_eq!(&Poly::from_coefficients(a.ground(), &a.coefficients(y), y), &a);
        let at_three = f.iter().map(|(e, c)| ([e[0], 0, e[2]], c * BigInt::from(3).pow(e[1] as u32)));
        prop_assert_eq!(unwrapped(&a.substitute(y, &a.int(3))), collected(at_three, &p));
    }

    #[test]
    fn factors_and_gcds_multiply_back(f in naive(), g in naive(), p in modulus()) {
        let (a, b) = (wrapped(&f, &p), wrapped(&g, &p));
        let product = &a * &b;
        let factored = product.factor();
        prop_assert_eq!(&factored.factors.iter().fold(a.integer(&factored.constant), |all, factor| all * factor.base.pow(factor.exponent)), &product);
        if !product.is_zero() {
            prop_assert_eq!(product.divide(&b), Some(a.clone()));
            prop_assert_eq!(product.gcd(&(&product + &a)).primitive(), a.primitive());
        }
    }
}
