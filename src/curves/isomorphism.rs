//! Isomorphisms of Weierstrass curves over the base field, which tell a curve from its twists.
//!
//! Each is a change of variables (u, r, s, t). The invariants leave finitely many u; then r, s and t are in turn common
//! roots of the equations that they must satisfy. Nothing is divided by 2 or 3. Silverman, AEC, III.1, table 3.1.

use super::plane::Frame;
use super::weierstrass::{Change, Weierstrass};
use crate::algebra::function_field::{Element, Unsolved};
use crate::algebra::{Field, Ring, UPoly};

/// A change of variables that takes the smooth curve `old` to the smooth curve `new`.
pub(crate) fn isomorphism(
    frame: &Frame,
    old: &Weierstrass<Element>,
    new: &Weierstrass<Element>,
) -> Result<Option<Change<Element>>, Unsolved> {
    let Weierstrass { a1, a2, a3, a4, a6 } = old;
    let [b2, b4, b6] = [old.b2(), old.b4(), old.b6()];
    // A linear equation, if there is one, needs no factoring; the end result is checked anyway.
    let solve = |equations: &[&dyn Fn() -> Vec<Element>]| {
        let mut common = UPoly::constant(frame.int(0));
        for equation in equations {
            common = common.gcd(&UPoly::new(equation()));
            if common.degree() <= 1 && !common.is_zero() {
                break;
            }
        }
        frame.roots(&common)
    };
    let int = |n| frame.int(n);
    for u in scales(frame, old, new)? {
        let goal = Weierstrass::new(
            [(&new.a1, 1), (&new.a2, 2), (&new.a3, 3), (&new.a4, 4), (&new.a6, 6)].map(|(a, weight)| u.pow(weight) * a),
        );
        for r in solve(&[
            &|| vec![&b2 - goal.b2(), int(12)],
            &|| vec![&b4 - goal.b4(), b2.clone(), int(6)],
            &|| vec![&b6 - goal.b6(), &b4 * 2, b2.clone(), int(4)],
            &|| vec![old.b8() - goal.b8(), &b6 * 3, &b4 * 3, b2.clone(), int(3)],
        ])? {
            for s in solve(&[&|| vec![a1 - &goal.a1, int(2)], &|| vec![a2 + &r * 3 - &goal.a2, -a1, int(-1)]])? {
                let slope = a3 + &r * a1;
                for t in solve(&[&|| vec![&slope - &goal.a3, int(2)], &|| {
                    vec![((&r + a2) * &r + a4) * &r + a6 - &goal.a6, -&slope, int(-1)]
                }])? {
                    let change = Change { u: u.clone(), r: r.clone(), s: s.clone(), t };
                    if change.curve(old).coefficients().iter().zip(new.coefficients()).all(|(a, b)| a.equals(b)) {
                        return Ok(Some(change));
                    }
                }
            }
        }
    }
    Ok(None)
}

/// The u that the invariants allow: u^4, u^6 and u^12 are the ratios of c4, c6 and the discriminants.
fn scales(frame: &Frame, old: &Weierstrass<Element>, new: &Weierstrass<Element>) -> Result<Vec<Element>, Unsolved> {
    let ratio = |old: Element, new: Element| {
        old.over(&new).and_then(|ratio| frame.tower.quotient(&ratio.fraction())).filter(|r| !r.is_zero())
    };
    let (degree, value) = match (ratio(old.c4(), new.c4()), ratio(old.c6(), new.c6())) {
        (Some(fourth), Some(sixth)) => (2, ratio(sixth, fourth)),
        (Some(fourth), None) => (4, Some(fourth)),
        (None, Some(sixth)) => (6, Some(sixth)),
        (None, None) => (12, ratio(old.discriminant(), new.discriminant())),
    };
    let Some(value) = value else { return Ok(Vec::new()) };
    frame.roots(&(UPoly::x(&value).pow(degree) - UPoly::constant(value)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::Ground;
    use crate::algebra::function_field::Tower;

    fn frame(p: i64) -> Frame {
        Frame::around(&Tower::free(Ground::of_characteristic(&p.into())), [])
    }

    #[test]
    fn twists_over_the_rationals_are_told_apart() {
        let frame = frame(0);
        let same = |[a, b]: [i64; 2], [c, d]: [i64; 2]| {
            let curve = |a, b| Weierstrass::short(frame.int(a), frame.int(b));
            isomorphism(&frame, &curve(a, b), &curve(c, d)).unwrap().is_some()
        };
        assert!(same([1, 0], [16, 0]) && !same([1, 0], [4, 0]) && !same([1, 0], [-4, 0]));
        assert!(same([0, 1], [0, 64]) && !same([0, 1], [0, 8]) && !same([0, 1], [0, 4]) && !same([0, 1], [0, -27]));
        assert!(same([1, 1], [16, 64]) && !same([1, 1], [4, 8]) && !same([1, 1], [1, -1]) && !same([1, 1], [1, 0]));
    }

    /// There are 2p + 6, 2p + 2, 2p + 4 or 2p classes for p = 1, 5, 7, 11 modulo 12; 5 for p = 2, and 8 for p = 3.
    #[test]
    fn small_fields_have_the_known_number_of_classes() {
        for (p, expected) in [(2i64, 5), (3, 8), (5, 12), (7, 18)] {
            let (frame, mut classes) = (frame(p), Vec::new());
            for code in 0..p.pow(if p < 5 { 5 } else { 2 }) {
                let curve = Weierstrass::new([4, 3, 2, 1, 0].map(|i| frame.int(code / p.pow(i))));
                if !curve.discriminant().is_zero()
                    && classes.iter().all(|known| isomorphism(&frame, &curve, known).unwrap().is_none())
                {
                    classes.push(curve);
                }
            }
            assert_eq!(classes.len(), expected, "p = {p}");
        }
    }
}
