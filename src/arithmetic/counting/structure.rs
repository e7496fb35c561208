//! Orders of points, and the structure Z/m x Z/n of the group, where m divides n and q - 1.
//!
//! Two points whose orders have least common multiple n generate a group Z/m x Z/n, where m is the order of their Weil
//! pairing e_n. When m*n is the whole count, that proves the structure. Miller, The Weil pairing, and its efficient
//! calculation, 2004, section 5.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::{field_order, points::random_point};
use crate::algebra::{Field, Fq, Integer, PrimePower, Ring};
use crate::curves::weierstrass::{Point, Weierstrass};

/// The order of a point that `count` kills.
pub(crate) fn point_order(curve: &Weierstrass<Fq>, point: &Point<Fq>, count: &Integer) -> Integer {
    assert!(curve.multiple(count, point).is_infinity(), "the order of a group kills its elements");
    order_at(curve, point, count, &count.factor())
}

/// The part at some primes of the order of a point, given a multiple of that order and its exact powers of the primes.
pub(super) fn order_at(
    curve: &Weierstrass<Fq>,
    point: &Point<Fq>,
    multiple: &Integer,
    primes: &[PrimePower],
) -> Integer {
    let mut order = Integer::one();
    for PrimePower { prime, exponent } in primes {
        let mut part = curve.multiple(&multiple.div_exact(&prime.pow(*exponent)), point);
        while !part.is_infinity() {
            part = curve.multiple(prime, &part);
            order *= prime;
        }
    }
    order
}

/// The invariants of the group of a curve with `count` points: `[]`, `[n]`, or `[m, n]` with m dividing n.
pub(crate) fn group_structure(curve: &Weierstrass<Fq>, count: &Integer) -> Vec<Integer> {
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let mut smaller = Integer::one();
    for PrimePower { prime, .. } in count.gcd(&(field_order(curve) - 1)).factor() {
        let mut cofactor = count.clone();
        let exponent = cofactor.remove(&prime);
        let (size, primes) = (prime.pow(exponent), [PrimePower { prime: prime.clone(), exponent }]);
        loop {
            let [p, q] = [(); 2].map(|()| curve.multiple(&cofactor, &random_point(curve, &mut rng)));
            let n = order_at(curve, &p, &size, &primes).lcm(&order_at(curve, &q, &size, &primes));
            let (mut root, mut m) = (weil_pairing(curve, &n, &p, &q).unwrap_or(curve.a1.int(1)), Integer::one());
            while root != root.int(1) {
                root = root.pow_by_squaring(&prime);
                m *= &prime;
                assert!(m <= n, "the pairing is a root of unity");
            }
            if &m * n == size {
                smaller *= m;
                break;
            }
        }
    }
    let larger = count.div_exact(&smaller);
    [smaller, larger].into_iter().filter(|n| !n.is_one()).collect()
}

/// e_n(P, Q) for points that n kills. `None` happens only when one is a multiple of the other, and the pairing is 1.
fn weil_pairing(curve: &Weierstrass<Fq>, n: &Integer, p: &Point<Fq>, q: &Point<Fq>) -> Option<Fq> {
    let ratio = miller_function(curve, n, p, q)?.over(&miller_function(curve, n, q, p)?)?;
    Some(if n.is_even() { ratio } else { -ratio })
}

/// The value at `at` of the function with divisor n*(P) - n*(O) and leading coefficient 1 at O.
fn miller_function(curve: &Weierstrass<Fq>, n: &Integer, p: &Point<Fq>, at: &Point<Fq>) -> Option<Fq> {
    let (Point::Affine { x, y }, false) = (at, p.is_infinity()) else { return None };
    // Adds a point to the running sum, and returns the line through both over the vertical at the result.
    let step = |sum: &mut Point<Fq>, other: &Point<Fq>| {
        let result = curve.add(sum, other);
        let factor = match (&*sum, other, &result) {
            (Point::Infinity, ..) | (_, Point::Infinity, _) => x.int(1),
            (Point::Affine { x: x1, .. }, _, Point::Infinity) => x - x1,
            (Point::Affine { x: x1, y: y1 }, Point::Affine { x: x2, y: y2 }, Point::Affine { x: x3, .. }) => {
                let slope =
                    (y2 - y1).over(&(x2 - x1)).or_else(|| curve.tangent_rise(x1, y1).over(&curve.psi2(x1, y1)))?;
                (y - y1 - slope * (x - x1)).over(&(x - x3))?
            }
        };
        *sum = result;
        (!factor.is_zero()).then_some(factor)
    };
    let (mut sum, mut value) = (p.clone(), x.int(1));
    for bit in (0..n.bits() - 1).rev() {
        let half = sum.clone();
        value = value.square() * step(&mut sum, &half)?;
        if n.bit(bit) {
            value *= step(&mut sum, p)?;
        }
    }
    Some(value)
}
