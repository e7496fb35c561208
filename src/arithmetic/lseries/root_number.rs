//! The root number: minus the product of the local root numbers at the bad primes.
//!
//! The local factors are Rohrlich's for p >= 5, Kobayashi's at 3, and Halberstadt's at 2, in the form that Rizzo gave
//! them for any model. The tests hold the product against the functional equation.

use crate::algebra::{Integer, Ring, UPoly};
use crate::arithmetic::reduction::{LocalData, Reduction};
use crate::arithmetic::tate::Kodaira;
use crate::curves::weierstrass::Weierstrass;

/// 1 or -1, from a model that is minimal at 3 and its reduction at every bad prime.
pub(crate) fn root_number(curve: &Weierstrass<Integer>, bad: &[LocalData]) -> i32 {
    -bad.iter().map(|local| local_root_number(curve, local)).product::<i32>()
}

fn local_root_number(curve: &Weierstrass<Integer>, local: &LocalData) -> i32 {
    let symbol = |n: i64| Integer::from(n).kronecker(&local.prime);
    match (local.reduction, local.kodaira) {
        (Reduction::Good | Reduction::Nonsplit, _) => 1,
        (Reduction::Split, _) => -1,
        _ if local.prime == 2 => sign(is_even_at_two(curve)),
        (_, Kodaira::IStar(_)) => symbol(-1),
        (_, Kodaira::III | Kodaira::IIIStar) => symbol(-2),
        _ if local.prime == 3 => wild_at_three(curve, local.kodaira),
        (_, Kodaira::IV | Kodaira::IVStar) => symbol(-3),
        _ => symbol(-1),
    }
}

fn sign(positive: bool) -> i32 {
    if positive { 1 } else { -1 }
}

/// Types II, IV, IV* and II* have a model y^2 = x^3 + a*x^2 + b*x + c where v(c) is 1, 2, 4 and 5. With v = v(Delta),
/// the root number is (Delta, c)_3 * (v(c)/3)^v * (-1)^(v*(v - 1)/2), negated unless Delta is a 3-adic square.
fn wild_at_three(curve: &Weierstrass<Integer>, kodaira: Kodaira) -> i32 {
    let three = Integer::from(3);
    let order = match kodaira {
        Kodaira::II => 1,
        Kodaira::IV => 2,
        Kodaira::IVStar => 4,
        _ => 5,
    };
    // The constant term is the value of the cubic at the centre of its three roots, which is known modulo 9.
    let cubic = UPoly::new(vec![curve.b6() * 16, curve.b4() * 8, curve.b2(), Integer::one()]);
    let constant = (0..27).map(|x| cubic.evaluate(&x.into())).find(|c| c.valuation(&three) == Some(order));
    let mut constant = constant.expect("Tate's algorithm passes through such a model");
    constant.remove(&three);
    let mut discriminant = curve.discriminant();
    let v = discriminant.remove(&three);
    let power = |base: i32, exponent: u64| if exponent % 2 == 1 { base } else { 1 };
    let unit = discriminant.kronecker(&three);
    let hilbert = power(-1, v * order) * power(unit, order) * power(constant.kronecker(&three), v);
    sign(v.is_multiple_of(2) && unit == 1) * hilbert * power(sign(order % 3 == 1), v) * power(-1, v / 2)
}

/// Whether the root number at 2 is 1, from the valuations (a, b, c) of c4, c6 and Delta, less as many times (4, 6, 12)
/// as they allow, and the odd parts x and y of c4 and c6. The reduction is additive.
fn is_even_at_two(curve: &Weierstrass<Integer>) -> bool {
    /// Stands for the valuation of 0.
    const INFINITE: u64 = u32::MAX as u64;
    let split = |mut n: Integer| if n.is_zero() { (INFINITE, 0) } else { (n.remove(&2.into()), n.residue(64)) };
    let [(a, x), (b, y), (c, odd_discriminant)] = [curve.c4(), curve.c6(), curve.discriminant()].map(split);
    let excess = (a / 4).min(b / 6).min(c / 12);
    match (a - 4 * excess, b - 6 * excess, c - 12 * excess) {
        (0, 0, 0) => y % 4 == 3,
        (0, 0, _) => y % 8 == 3,
        (2, 3, 1) => (x + 4 * y) % 16 == 3 || x % 16 == 11,
        (2, 3, 2) => odd_discriminant % 4 == y % 4,
        (2, 3, 3) => odd_discriminant % 4 == 3,
        (2, 3, _) => y % 4 == 3,
        (2, 4, _) => x % 4 == 3 || matches!((x + 4 * y) % 16, 9 | 13),
        (2, 5, _) => matches!((x + 8 * y) % 16, 5 | 9),
        (2, _, _) => matches!(x % 16, 5 | 9),
        (3, 3, _) => matches!((x % 4, y % 8), (1, 1 | 7) | (3, 1 | 3)),
        (3, 4, _) => matches!((x % 8, y % 8), (1, 5 | 7) | (3, 3 | 5) | (5, 1 | 3) | (7, 1 | 7)),
        (3, 5, _) => matches!((x + 2 * y) % 8, 1 | 3),
        (3, _, _) => matches!(x % 8, 5 | 7),
        (_, 3 | 4, _) => y % 4 == 1,
        (4, 5, _) => x % 4 == 1 && (y % 4 == 1 || x * y % 8 == 3),
        (4, 6, 7) => y % 8 == 5 || y % 8 == 5 * x % 8,
        (4, 6, 8) => (x + 2 * y) % 16 == 3 || (x + 2 * y) % 32 == 23,
        (4, 6, 9) => (x + 2 * y) % 32 == 11 || y % 8 == 7,
        (4, 6, 10) => y % 4 == 1 || matches!((x + 62 * y) % 64, 3 | 19),
        (4, 6, _) => y % 8 != 7,
        (4, 7, _) => x % 4 == 1 || matches!((x + 12 * y) % 16, 7 | 11),
        (4, 8, _) => matches!((x + 8 * y) % 16, 7 | 11),
        (4, _, _) => matches!(x % 16, 7 | 11),
        (5, 5, _) => y % 8 != 1,
        (5, 6, _) => x % 4 == 3,
        (5, 7, _) => (2 * x + y) % 8 == 7 || y % 8 == 3,
        (5, 8, _) => matches!((x + 2 * y) % 8, 1 | 7),
        (5, _, _) => matches!(x % 8, 1 | 3),
        (6, 7, _) => y % 4 == 3 || (2 * x + y) % 8 == 3,
        (6, 8, _) => x * y % 4 == 3,
        (_, 6 | 8, _) => y % 4 == 1,
        (_, 5 | 7, _) => false,
        other => unreachable!("c4^3 - c6^2 = 1728*Delta rules out the valuations {other:?}"),
    }
}
