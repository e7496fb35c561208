//! Local questions: classes modulo squares in R and Q_p, and whether w^2 = g(u, v) has a point there.

use std::fmt;

use super::form::{Form, Move};
use crate::algebra::{Integer, Ring};

/// From here on, a polynomial of degree 4 over GF(p) that is not a constant times a square takes a nonzero square
/// value: by Weil's bound it does so at least (p - 3*sqrt(p) - 4)/2 times.
const WEIL_MIN: i64 = 19;

/// A completion of Q.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Real,
    Prime(Integer),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Place::Real => f.write_str("R"),
            Place::Prime(p) => write!(f, "Q_{p}"),
        }
    }
}

impl Place {
    /// R, and then the given primes.
    pub(super) fn all(primes: &[Integer]) -> impl Iterator<Item = Place> {
        std::iter::once(Place::Real).chain(primes.iter().cloned().map(Place::Prime))
    }

    /// The class of a nonzero integer modulo squares, as a vector of at most three bits.
    pub(super) fn class(&self, n: &Integer) -> u8 {
        let Place::Prime(p) = self else { return n.is_negative().into() };
        let mut unit = n.clone();
        let odd = (unit.remove(p) % 2) as u8;
        odd | if *p == 2 { unit.residue(8) as u8 & 6 } else { 2 * u8::from(unit.kronecker(p) < 0) }
    }

    /// One integer from each class modulo squares.
    pub(super) fn representatives(&self) -> Vec<Integer> {
        let Place::Prime(p) = self else { return vec![1.into(), (-1).into()] };
        let nonresidue = || (2i64..).map(Integer::from).find(|n| n.kronecker(p) < 0).expect("p is odd");
        let units = if *p == 2 { [1, 3, 5, 7].map(Integer::from).to_vec() } else { vec![1.into(), nonresidue()] };
        units.into_iter().flat_map(|unit| [&unit * p, unit]).collect()
    }

    /// Whether w^2 = g(u, v) has a point here, for a quartic without a repeated factor.
    pub fn has_point(&self, g: &Form) -> bool {
        let Place::Prime(p) = self else { return has_real_point(g) };
        // The projective line is the disc u/v in Z_p, together with v/u in p*Z_p.
        let mut discs = vec![g.moved(&Move::Swap).moved(&Move::Stretch(p.clone())), g.clone()];
        while let Some(g) = discs.pop() {
            let centres = if *p < WEIL_MIN { self.examine_small(&g, p) } else { examine_large(&g, p) };
            let Some(centres) = centres else { return true };
            let inner = |centre| without_squares(g.moved(&Move::Translate(centre)).moved(&Move::Stretch(p.clone())), p);
            discs.extend(centres.into_iter().map(inner));
        }
        false
    }

    /// `None` when g(u, 1) is a square somewhere on Z_p; otherwise the residues where it still might be.
    fn examine_small(&self, g: &Form, p: &Integer) -> Option<Vec<Integer>> {
        let order = g.0[0].valuation(p).filter(|_| self.class(&g.0[0]) != 0)?;
        let orders: Vec<u64> = g.0[1..].iter().map(|c| c.valuation(p).unwrap_or(u64::MAX)).collect();
        // When the linear term rules the Newton polygon, g has a root in Z_p.
        if orders[0] <= order && orders[1..].iter().all(|&higher| higher > orders[0]) {
            return None;
        }
        let is_constant_class = orders.iter().all(|&higher| higher >= order + if *p == 2 { 3 } else { 1 });
        Some((0i64..).map(Integer::from).take_while(|u| !is_constant_class && u < p).collect())
    }
}

/// As [`Place::examine_small`], in time polynomial in log p.
fn examine_large(g: &Form, p: &Integer) -> Option<Vec<Integer>> {
    let g = without_squares(g.clone(), p);
    let is_unit = !p.divides(&g.content());
    let g = if is_unit { g } else { g.divided(p) };
    let reduced = g.modulo(p);
    if is_unit {
        let radical =
            reduced.irreducible_factors().into_iter().fold(reduced.int(1), |product, factor| product * factor);
        let is_square = [2, 4].iter().any(|&exponent| radical.pow(exponent).equals(&reduced.monic()));
        if !is_square || reduced.leading().is_square() {
            return None;
        }
    }
    // A simple root lifts to a root. Away from the roots, g is now a nonresidue or p times a unit.
    let (roots, derivative) = (reduced.roots(), reduced.derivative());
    roots.iter().map(|root| derivative.evaluate(root).is_zero().then(|| root.index())).collect()
}

/// The form divided by the highest even power of p that divides it.
pub(super) fn without_squares(g: Form, p: &Integer) -> Form {
    g.divided(&p.pow(g.content().remove(p) / 2 * 2))
}

fn has_real_point(g: &Form) -> bool {
    let (a, [i, j]) = (&g.0[4], g.invariants());
    // With a < 0 a real root is needed. There are two when the discriminant is negative, and else four or none.
    let h = &g.hessian().0[4];
    !a.is_negative() || i.pow(3) * 4 < j.square() || (h.is_negative() && h.square() > a.square() * i * 16)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::form::form;
    use super::*;
    use crate::arithmetic::testing::seeded;

    #[test]
    fn the_curve_of_lind_and_reichardt_has_points_everywhere() {
        let primes = [2, 3, 5, 17, 19, 101].map(Integer::from);
        assert!(Place::all(&primes).all(|place| place.has_point(&form([-34, 0, 0, 0, 2]))));
        assert!(!Place::Prime(17.into()).has_point(&form([-51, 0, 0, 0, 3])));
    }

    #[test]
    fn a_prime_of_three_hundred_bits_is_quick() {
        let p = Integer::one().shifted_left(300).next_prime();
        let place = Place::Prime(p.clone());
        for n in (2..12).map(Integer::from) {
            let g = Form::new([&n * p.square(), 0.into(), 0.into(), 0.into(), n.clone()]);
            let expected = n.kronecker(&p) == 1;
            assert_eq!(place.has_point(&g), expected);
        }
    }

    proptest! {
        #![proptest_config(seeded(500))]
        #[test]
        fn solubility_agrees_with_a_search(
            units in proptest::array::uniform5(-9i64..=9),
            orders in proptest::array::uniform5(0u32..3),
            p in proptest::sample::select(vec![2i64, 3, 5, 19, 23]),
        ) {
            let g = form::<5>(std::array::from_fn(|i| units[i] * p.pow(orders[i])));
            prop_assume!(g.is_separable());
            let takes_square = |place: &Place, u: i64, v: i64| {
                let value = g.value(&u.into(), &v.into());
                value.is_zero() || place.class(&value) == 0
            };
            let place = Place::Prime(p.into());
            let reach = if p < 19 { 1000 } else { p * p };
            let found = (0..reach).any(|t| takes_square(&place, t, 1) || takes_square(&place, 1, t * p));
            prop_assert_eq!(place.has_point(&g), found);
            if p == 2 {
                let found = (-400..400).any(|t| takes_square(&Place::Real, t, 100) || takes_square(&Place::Real, 100, t));
                prop_assert_eq!(Place::Real.has_point(&g), found);
            }
        }
    }
}
