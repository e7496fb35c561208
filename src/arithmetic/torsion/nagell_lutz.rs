//! Torsion by the theorem of Nagell and Lutz, which needs the factors of the discriminant and no point count.
//!
//! On y^2 = f(x) = x^3 + a*x^2 + b*x + c over Z a torsion point is integral, and y = 0 or y^2 divides disc(f). Finitely
//! many points are so, hence the multiples of any one of them either reach O or leave the set.

use super::Obstacle;
use super::subgroup::Subgroup;
use crate::algebra::{Effort, Integer, PrimePower, Rational, Ring, ZPoly};
use crate::arithmetic::minimal::Unfactored;
use crate::arithmetic::small_prime::primes_from;
use crate::curves::weierstrass::{Point, Weierstrass};

/// The most values of y that are tried.
pub(super) const MAX_CANDIDATES: u64 = 20_000_000;
/// Each prime of the sieve stops about a third of the values of y.
const SIEVE_PRIMES: usize = 16;

/// Fills the trivial group of a model over Z with a1 = a3 = 0.
pub(super) fn fill(group: &mut Subgroup<Rational>, effort: Effort) -> Result<(), Obstacle> {
    let curve = group.curve().map(|a| a.numerator().clone());
    let discriminant = curve.discriminant().div_exact(&16.into());
    let factors = discriminant.factor_within(effort);
    if !factors.cofactor.is_one() {
        return Err(Obstacle::Unfactored(Unfactored(factors.cofactor)));
    }
    if factors.primes.iter().fold(1u64, |count, factor| count.saturating_mul(factor.exponent / 2 + 1)) > MAX_CANDIDATES
    {
        return Err(Obstacle::TooManyCandidates);
    }
    let may_be_torsion = |point: &Point<Rational>| match point {
        Point::Infinity => true,
        Point::Affine { y, .. } => y.to_integer().is_some_and(|y| y.is_zero() || y.square().divides(&discriminant)),
    };
    let sieve = Sieve::new(&curve);
    let mut try_ordinate = |y: &Integer| {
        if sieve.admits(y) {
            let cubic = ZPoly::new(&[&curve.a6 - y.square(), curve.a4.clone(), curve.a2.clone(), Integer::one()]);
            for x in cubic.rational_roots() {
                group.adjoin(Point::Affine { x, y: y.clone().into() }, |_, multiple| !may_be_torsion(multiple));
            }
        }
    };
    try_ordinate(&Integer::zero());
    each_root_of_a_square_divisor(&factors.primes, Integer::one(), &mut try_ordinate);
    Ok(())
}

fn each_root_of_a_square_divisor(factors: &[PrimePower], mut root: Integer, visit: &mut dyn FnMut(&Integer)) {
    let Some((factor, others)) = factors.split_first() else { return visit(&root) };
    for _ in 0..factor.exponent / 2 {
        each_root_of_a_square_divisor(others, root.clone(), visit);
        root *= &factor.prime;
    }
    each_root_of_a_square_divisor(others, root, visit);
}

/// For some small primes, which residues are values of the cubic.
struct Sieve(Vec<Vec<bool>>);

impl Sieve {
    fn new(curve: &Weierstrass<Integer>) -> Sieve {
        let values = |p: u64| {
            let [a, b, c] = [&curve.a2, &curve.a4, &curve.a6].map(|a| a.residue(p));
            let mut is_value = vec![false; p as usize];
            (0..p).for_each(|x| is_value[((((x + a) * x + b) * x + c) % p) as usize] = true);
            is_value
        };
        Sieve(primes_from(5).take(SIEVE_PRIMES).map(values).collect())
    }

    fn admits(&self, y: &Integer) -> bool {
        self.0.iter().all(|is_value| is_value[y.residue(is_value.len() as u64).pow(2) as usize % is_value.len()])
    }
}
