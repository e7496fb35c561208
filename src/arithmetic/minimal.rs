//! Integral and minimal models over Q, from c4 and c6 alone (Laska, Kraus, Connell).
//!
//! A change of variables with scale u divides c4, c6 and Delta by u^4, u^6 and u^12. The minimal model has the largest u
//! that leaves the invariants of an integral model. Only primes of gcd(c4, c6) and of the denominators matter, and a
//! block of primes that always occur together is scaled away whole, so a huge u is undone without being factored.

use crate::algebra::{Effort, Integer, Rational, Ring, TRIAL_BITS};
use crate::curves::weierstrass::{Change, Weierstrass};

/// A model over Z with a1, a3 in {0, 1} and a2 in {-1, 0, 1}.
#[derive(Clone, Debug)]
pub(crate) struct IntegralModel {
    pub curve: Weierstrass<Integer>,
    /// From the given model to this one, with u > 0.
    pub change: Change<Rational>,
}

/// The answer depends on the prime factors of this number, which were not found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Unfactored(pub Integer);

impl std::fmt::Display for Unfactored {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "it needs the prime factors of a number of {} digits", self.0.to_string().len())
    }
}

impl IntegralModel {
    /// A model of a smooth curve that is minimal at every small prime, and nearly always at all. It is quick at any size.
    pub fn reduced(curve: &Weierstrass<Rational>) -> IntegralModel {
        let mut invariants = Invariants::of(curve);
        invariants.minimise(Effort::Trial);
        invariants.model(curve)
    }

    /// The minimal model of a smooth curve.
    pub fn minimal(curve: &Weierstrass<Rational>, effort: Effort) -> Result<IntegralModel, Unfactored> {
        let mut invariants = Invariants::of(curve);
        let doubtful = invariants.minimise(effort);
        if doubtful.is_one() { Ok(invariants.model(curve)) } else { Err(Unfactored(doubtful)) }
    }

    /// The same equation, over Q.
    pub fn rational_curve(&self) -> Weierstrass<Rational> {
        self.curve.map(|a| Rational::from(a.clone()))
    }
}

/// The invariants of the given model after a change with scale `u`.
struct Invariants {
    c4: Rational,
    c6: Rational,
    discriminant: Rational,
    u: Rational,
}

impl Invariants {
    fn of(curve: &Weierstrass<Rational>) -> Invariants {
        let (c4, c6) = (curve.c4(), curve.c6());
        let discriminant = (c4.pow(3) - c6.square()) * fraction(1.into(), 1728.into());
        assert!(!discriminant.is_zero(), "a singular curve has no minimal model");
        Invariants { c4, c6, discriminant, u: Rational::from(1) }
    }

    /// Makes the invariants those of an integral model, and returns the product of the blocks where it may not be minimal.
    fn minimise(&mut self, effort: Effort) -> Integer {
        // Only a prime of this number can fail to be minimal.
        let denominators = self.c4.denominator().lcm(self.c6.denominator());
        let suspects = (self.c4.numerator().gcd(self.c6.numerator()) * denominators * 6).factor_within(Effort::Trial);
        for factor in &suspects.primes {
            self.scale_down(&factor.prime);
        }
        let mut doubtful = Integer::one();
        for block in self.blocks(&suspects.cofactor) {
            if self.scale_down_block(&block) {
                continue;
            }
            let found = block.factor_within(effort);
            for factor in &found.primes {
                self.scale_down(&factor.prime);
            }
            let (rest, _) = found.cofactor.perfect_power();
            if !rest.is_one() && !self.scale_down_block(&rest) {
                doubtful *= rest;
            }
        }
        self.meet_kraus_conditions();
        doubtful
    }

    /// Splits the primes of `n` into blocks, so that each invariant is a power of a block times a number coprime to it.
    fn blocks(&self, n: &Integer) -> Vec<Integer> {
        let parts = [&self.c4, &self.c6, &self.discriminant].map(|x| [x.numerator(), x.denominator()]);
        blocks(n, parts.as_flattened())
    }

    /// Scales by the highest power of `factor` that leaves the invariants integral there. Returns what is left of
    /// min(3*v(c4), 2*v(c6), v(Delta)), which is below 12.
    fn scale_down(&mut self, factor: &Integer) -> u64 {
        let weighted = [(&self.c4, 3), (&self.c6, 2), (&self.discriminant, 1)];
        let valuations = weighted.into_iter().filter_map(|(x, weight)| Some(weight * valuation(x, factor)?));
        let least = valuations.min().expect("the discriminant is not zero");
        self.scale(factor, least.div_euclid(12));
        least.rem_euclid(12) as u64
    }

    /// Scales at a block of large primes, and says whether the model is now certainly minimal at all of them.
    fn scale_down_block(&mut self, block: &Integer) -> bool {
        // A prime where it is not must divide the block at least 12/left times.
        let left = self.scale_down(block);
        left == 0 || block.bits() <= TRIAL_BITS * 12u64.div_ceil(left)
    }

    fn scale(&mut self, factor: &Integer, exponent: i64) {
        if exponent == 0 {
            return;
        }
        let (up, down) = (factor.pow(exponent.max(0) as u64), factor.pow((-exponent).max(0) as u64));
        let inverse = fraction(down.clone(), up.clone());
        self.c4 *= inverse.pow(4);
        self.c6 *= inverse.pow(6);
        self.discriminant *= inverse.pow(12);
        self.u *= fraction(up, down);
    }

    /// Integers c4, c6 and Delta come from a model over Z exactly when two conditions hold, one at 2 and one at 3.
    fn meet_kraus_conditions(&mut self) {
        let (c4, c6) = (self.c4.numerator().residue(16), self.c6.numerator().residue(32 * 27));
        if c6 % 4 != 3 && !(c4 == 0 && matches!(c6 % 32, 0 | 8)) {
            self.scale(&2.into(), -1);
        }
        if matches!(c6 % 27, 9 | 18) {
            self.scale(&3.into(), -1);
        }
    }

    fn model(self, given: &Weierstrass<Rational>) -> IntegralModel {
        let (c4, c6) = (self.c4.numerator(), self.c6.numerator());
        let b2 = (-c6).symmetric_modulo(&12.into());
        let b4 = (b2.square() - c4).div_exact(&24.into());
        let b6 = ((&b4 * 36 - b2.square()) * &b2 - c6).div_exact(&216.into());
        let (a1, a3) = (Integer::from(b2.residue(2)), Integer::from(b6.residue(2)));
        let a2 = (b2 - &a1).div_exact(&4.into());
        let a4 = (b4 - &a1 * &a3).div_exact(&2.into());
        let a6 = (b6 - &a3).div_exact(&4.into());
        let curve = Weierstrass { a1, a2, a3, a4, a6 };
        let change = Change::with_scale(self.u, given, &curve.map(|a| Rational::from(a.clone())));
        IntegralModel { curve, change: change.expect("2 and 3 are invertible in Q") }
    }
}

fn fraction(numerator: Integer, denominator: Integer) -> Rational {
    Rational::new(numerator, denominator).expect("the denominator is not zero")
}

/// `None` for zero.
fn valuation(x: &Rational, factor: &Integer) -> Option<i64> {
    Some(x.numerator().valuation(factor)? as i64 - x.denominator().valuation(factor)? as i64)
}

/// Pairwise coprime numbers, none a perfect power, with the primes of `n`. Each nonzero entry of `others` is a power of
/// any one block times a number coprime to that block.
pub(super) fn blocks(n: &Integer, others: &[&Integer]) -> Vec<Integer> {
    let (mut pending, mut done) = (vec![n.abs()], Vec::new());
    while let Some(block) = pending.pop() {
        if block.is_one() {
            continue;
        }
        let (block, _) = block.perfect_power();
        let shared = others.iter().filter(|other| !other.is_zero()).find_map(|&other| {
            let mut other = other.clone();
            other.remove(&block);
            Some(other.gcd(&block)).filter(|shared| !shared.is_one())
        });
        match shared {
            Some(shared) => pending.extend(coprime_base(vec![block.div_exact(&shared), shared])),
            None => done.push(block),
        }
    }
    done
}

/// Pairwise coprime numbers of whose powers each of `pending` is a product.
pub(super) fn coprime_base(mut pending: Vec<Integer>) -> Vec<Integer> {
    let mut base: Vec<Integer> = Vec::new();
    while let Some(mut n) = pending.pop() {
        let shared = base.iter().map(|b| b.gcd(&n)).enumerate().find(|(_, shared)| !shared.is_one());
        if let Some((i, shared)) = shared {
            let mut other = base.swap_remove(i);
            other.remove(&shared);
            n.remove(&shared);
            pending.extend([other, n, shared]);
        } else if !n.is_one() {
            base.push(n);
        }
    }
    base
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::arithmetic::testing::{any_change, any_curve, curve, seeded};

    fn prime_above(bits: u64) -> Integer {
        Integer::one().shifted_left(bits).next_prime()
    }

    #[test]
    fn known_minimal_models() {
        for (given, minimal) in [
            ([0, 0, 0, -432, 8208], [0, -1, 1, 0, 0]),
            ([0, -4, 0, -160, -1264], [0, -1, 1, -10, -20]),
            ([0, 0, 0, 0, 15625], [0, 0, 0, 0, 1]),
            ([0, 0, 0, 0, -432], [0, 0, 1, 0, -7]),
            ([0, 0, 0, 16, 0], [0, 0, 0, 1, 0]),
        ] {
            let model = IntegralModel::minimal(&curve(given), Effort::Bounded).unwrap();
            assert_eq!(model.rational_curve(), curve(minimal));
        }
    }

    #[test]
    fn a_huge_scale_is_undone_without_factoring_it() {
        let hard = |bits| prime_above(bits) * prime_above(bits + 9);
        let zero = Rational::from(0);
        let change = Change { u: fraction(hard(300), hard(310)), r: 7.into(), s: zero.clone(), t: zero };
        let given = change.curve(&curve([1, 0, 1, 4, -6]));
        assert_eq!(IntegralModel::minimal(&given, Effort::Trial).unwrap().rational_curve(), curve([1, 0, 1, 4, -6]));
    }

    #[test]
    fn a_hidden_fourth_power_is_never_passed_as_minimal() {
        let (p, q) = (prime_above(40), prime_above(41));
        let given = Weierstrass::short(Rational::from(p.pow(4) * &q), Rational::from(0));
        assert_eq!(IntegralModel::minimal(&given, Effort::Trial).unwrap_err(), Unfactored(p.pow(4) * &q));
        assert_eq!(IntegralModel::minimal(&given, Effort::Bounded).unwrap().curve.a4, q);
    }

    proptest! {
        #![proptest_config(seeded(200))]
        #[test]
        fn isomorphic_curves_share_their_minimal_model(given in any_curve(), change in any_change()) {
            let moved = change.curve(&given);
            let model = IntegralModel::minimal(&moved, Effort::Bounded).unwrap();
            prop_assert_eq!(model.change.curve(&moved), model.rational_curve());
            prop_assert!(model.curve.discriminant().divides(given.discriminant().numerator()));
            prop_assert_eq!(model.curve, IntegralModel::minimal(&given, Effort::Bounded).unwrap().curve);
        }
    }
}
