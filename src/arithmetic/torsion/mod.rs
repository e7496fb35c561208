//! The torsion subgroup over Q, by three methods, and over number fields; the order of a point.
//!
//! No method assumes Mazur's theorem: two are bounded by point counts, and one by the theorem of Nagell and Lutz. So a
//! test of Mazur's list against them could fail.

mod bound;
mod division;
mod generic_order;
mod l_adic;
mod nagell_lutz;
mod number_field;
mod subgroup;

use std::cmp::Reverse;

use bound::Bound;
pub(crate) use generic_order::{Order, PRIME_TO_P, generic_order};
pub(crate) use number_field::{FieldTorsion, NoField, NumberField};
use subgroup::Subgroup;
pub(crate) use subgroup::TorsionPoint;

use super::minimal::{IntegralModel, Unfactored};
use crate::algebra::{Effort, Field, Integer, Rational, UPoly, ZPoly};
use crate::curves::weierstrass::{Change, Point, Weierstrass};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    LAdic,
    DivisionPolynomials,
    NagellLutz,
}

/// Why the method of Nagell and Lutz gave up. The others never do.
#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Obstacle {
    #[error("{0}")]
    Unfactored(Unfactored),
    #[error("the discriminant has more than {} square divisors to try", nagell_lutz::MAX_CANDIDATES)]
    TooManyCandidates,
}

/// The torsion subgroup of a curve over Q.
#[derive(Clone, Debug)]
pub(crate) struct Torsion(Option<Found>);

/// A group on a convenient model.
#[derive(Clone, Debug)]
struct Found {
    given: Weierstrass<Rational>,
    /// The scale, positive, of the change from the given model to that of the group.
    u: Rational,
    group: Subgroup<Rational>,
}

impl Torsion {
    /// Of a smooth curve, by the fastest method.
    pub fn new(curve: &Weierstrass<Rational>) -> Torsion {
        Torsion::behind_bound(curve, l_adic::fill)
    }

    /// Of a smooth curve. Every method gives the same points and generators.
    pub fn by(method: Method, curve: &Weierstrass<Rational>, effort: Effort) -> Result<Torsion, Obstacle> {
        match method {
            Method::LAdic => Ok(Torsion::new(curve)),
            Method::DivisionPolynomials => {
                Ok(Torsion::behind_bound(curve, |group, bound| division::fill(group, bound.multiple, &rational_roots)))
            }
            Method::NagellLutz => {
                let model = IntegralModel::reduced(curve);
                let (e, zero) = (model.rational_curve(), Rational::from(0));
                let group = Subgroup::trivial(Weierstrass::new([zero.clone(), e.b2(), zero, e.b4() * 8, e.b6() * 16]));
                let mut found = Found { given: curve.clone(), u: model.change.u * reciprocal(2), group };
                nagell_lutz::fill(&mut found.group, effort)?;
                Ok(Torsion(Some(found)))
            }
        }
    }

    fn behind_bound(curve: &Weierstrass<Rational>, fill: fn(&mut Subgroup<Rational>, &Bound)) -> Torsion {
        let (c4, c6) = (curve.c4(), curve.c6());
        let mut bound = Bound::new(&c4, &c6);
        if bound.multiple == 1 {
            return Torsion(None);
        }
        let mut found = Found::on_short_model(curve, c4, c6);
        if found.u != reciprocal(6) {
            let short = found.group.curve();
            bound = Bound::new(&(&short.a4 * reciprocal(-27)), &(&short.a6 * reciprocal(-54)));
        }
        fill(&mut found.group, &bound);
        Torsion(Some(found))
    }

    pub fn order(&self) -> u64 {
        self.0.as_ref().map_or(1, |found| found.group.size())
    }

    /// False when point counts alone showed the group to be trivial.
    pub fn needed_search(&self) -> bool {
        self.0.is_some()
    }

    /// The orders of the cyclic factors: `[]`, `[n]`, or `[m, n]` with m dividing n.
    pub fn structure(&self) -> Vec<u64> {
        self.0.as_ref().map_or_else(Vec::new, |found| found.group.structure())
    }

    /// Every point, on the given model: O first, then by order, by x and by descending y.
    pub fn points(&self) -> Vec<TorsionPoint<Rational>> {
        match &self.0 {
            Some(found) => found.on_given_model(&found.sorted_places()),
            None => vec![TorsionPoint { point: Point::Infinity, order: 1 }],
        }
    }

    /// Independent generators on the given model, whose orders are the structure.
    pub fn generators(&self) -> Vec<TorsionPoint<Rational>> {
        let generators = |found: &Found| found.on_given_model(&found.group.generators(&found.sorted_places()));
        self.0.as_ref().map_or_else(Vec::new, generators)
    }
}

/// The order of a point of a smooth curve; `None` when it is infinite.
pub(crate) fn order(curve: &Weierstrass<Rational>, point: &Point<Rational>) -> Option<u64> {
    let (c4, c6) = (curve.c4(), curve.c6());
    let bound = Bound::new(&c4, &c6).multiple;
    let mut found = Found::on_short_model(curve, c4, c6);
    let is_integral = |point: &Point<Rational>| !matches!(point, Point::Affine { x, .. } if x.to_integer().is_none());
    found.group.adjoin(found.change().forward(point), |k, multiple| k == bound || !is_integral(multiple));
    Some(found.group.size()).filter(|&size| size > 1 || point.is_infinity())
}

impl Found {
    /// The trivial group on a model y^2 = x^3 + A*x + B over Z.
    fn on_short_model(curve: &Weierstrass<Rational>, mut c4: Rational, mut c6: Rational) -> Found {
        let mut u = reciprocal(6);
        if c4.to_integer().is_none() || c6.to_integer().is_none() {
            let model = IntegralModel::reduced(curve);
            (c4, c6, u) = (model.curve.c4().into(), model.curve.c6().into(), u * model.change.u);
        }
        Found { given: curve.clone(), u, group: Subgroup::trivial(Weierstrass::short(c4 * -27, c6 * -54)) }
    }

    fn change(&self) -> Change<Rational> {
        Change::with_scale(self.u.clone(), &self.given, self.group.curve()).expect("2 and 3 are invertible in Q")
    }

    /// A change with u > 0 keeps this order, so it does not depend on the model.
    fn sorted_places(&self) -> Vec<usize> {
        let (points, orders) = (self.group.points(), self.group.orders());
        let mut places: Vec<usize> = (0..points.len()).collect();
        places.sort_by_key(|&place| match &points[place] {
            Point::Infinity => None,
            Point::Affine { x, y } => Some((orders[place], x, Reverse(y))),
        });
        places
    }

    fn on_given_model(&self, places: &[usize]) -> Vec<TorsionPoint<Rational>> {
        let change = self.change();
        let back = |torsion: TorsionPoint<Rational>| TorsionPoint { point: change.back(&torsion.point), ..torsion };
        self.group.at(places).into_iter().map(back).collect()
    }
}

fn reciprocal(n: i64) -> Rational {
    Rational::from(n).inverse().expect("n is not zero")
}

fn rational_roots(polynomial: &UPoly<Rational>) -> Vec<Rational> {
    let coefficients = polynomial.coefficients();
    let common = coefficients.iter().fold(Integer::one(), |common, c| common.lcm(c.denominator()));
    let cleared: Vec<Integer> =
        coefficients.iter().map(|c| common.div_exact(c.denominator()) * c.numerator()).collect();
    ZPoly::new(&cleared).rational_roots()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::algebra::Ring;
    use crate::arithmetic::testing::{any_change, any_curve, curve, seeded};

    const METHODS: [Method; 3] = [Method::LAdic, Method::DivisionPolynomials, Method::NagellLutz];

    /// The coefficients A and B of a short model for each group, and curves whose point counts overstate the torsion.
    const GROUPS: &[(i64, i64, &[u64])] = &[
        (0, 3, &[]),
        (1, 0, &[2]),
        (0, 4, &[3]),
        (4, 0, &[4]),
        (-432, 8208, &[5]),
        (0, 1, &[6]),
        (-43, 166, &[7]),
        (-44091, 3304854, &[8]),
        (-219, 1654, &[9]),
        (-58347, 3954150, &[10]),
        (-1947, 108214, &[12]),
        (-1, 0, &[2, 2]),
        (-351, 1890, &[2, 4]),
        (-24003, 1296702, &[2, 6]),
        (-1386747, 368636886, &[2, 8]),
        (-10135152, -12419196912, &[]),
        (0, -108, &[]),
    ];

    /// Checks a group against the exact group law, and every method against it.
    fn checked_structure(given: &Weierstrass<Rational>) -> Vec<u64> {
        let torsion = Torsion::new(given);
        let times = |n: u64, point: &Point<Rational>| given.multiple(&n.into(), point);
        for TorsionPoint { point, order: claimed } in torsion.points() {
            assert!(given.contains(&point));
            assert_eq!((1..=claimed).find(|&n| times(n, &point).is_infinity()), Some(claimed));
            assert_eq!(order(given, &point), Some(claimed));
        }
        let mut span = vec![Point::Infinity];
        for generator in torsion.generators() {
            let multiples = (0..generator.order).map(|n| times(n, &generator.point));
            span = multiples.flat_map(|p| span.iter().map(move |q| given.add(&p, q))).collect();
        }
        assert_eq!(span.len(), torsion.points().len());
        assert!(torsion.points().iter().all(|p| span.contains(&p.point)));
        for method in METHODS {
            let other = Torsion::by(method, given, Effort::Bounded).unwrap();
            assert_eq!((other.points(), other.generators()), (torsion.points(), torsion.generators()), "{method:?}");
        }
        torsion.structure()
    }

    #[test]
    fn all_fifteen_groups_by_every_method() {
        for &(a, b, structure) in GROUPS {
            assert_eq!(checked_structure(&curve([0, 0, 0, a, b])), structure);
        }
        // One point of order 2 is (-1/4, 1/8), which is not integral.
        assert_eq!(checked_structure(&curve([1, 4, 0, 1, 0])), [2, 4]);
    }

    #[test]
    fn integral_points_of_infinite_order() {
        for (coefficients, x, y) in [([0, 0, 0, -1, 1], 1, 1), ([0, 0, 0, -25, 0], -4, 6), ([0, 0, 1, -1, 0], 0, 0)] {
            assert_eq!(order(&curve(coefficients), &Point::Affine { x: x.into(), y: y.into() }), None);
        }
    }

    #[test]
    fn thousand_digit_coefficients_need_no_factoring() {
        let t = Rational::new(Integer::from(7).pow(200) + 2, Integer::from(3).pow(300) + 2).unwrap();
        let (b, c, zero) = (t.pow(3) - t.square(), t.square() - &t, t.int(0));
        let given = Weierstrass::new([-c + 1, -&b, -b, zero.clone(), zero]);
        assert_eq!(Torsion::new(&given).structure(), [7]);
        assert_eq!(Torsion::by(Method::DivisionPolynomials, &given, Effort::Trial).unwrap().structure(), [7]);
        assert!(matches!(Torsion::by(Method::NagellLutz, &given, Effort::Trial), Err(Obstacle::Unfactored(_))));
    }

    proptest! {
        #![proptest_config(seeded(100))]
        #[test]
        fn the_methods_agree_on_random_curves(given in any_curve()) {
            checked_structure(&given);
        }

        #[test]
        fn the_group_does_not_depend_on_the_model(row in 0..GROUPS.len(), change in any_change()) {
            let (a, b, structure) = GROUPS[row];
            prop_assert_eq!(checked_structure(&change.curve(&curve([0, 0, 0, a, b]))), structure);
        }
    }
}
