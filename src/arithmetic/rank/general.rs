//! The 2-descent on a curve without a rational point of order 2, by listing quartics (Birch and Swinnerton-Dyer).
//!
//! Each member of the 2-Selmer group is a curve w^2 = g(u, v) with points in every completion, where g has invariants
//! I = c4 and J = 2*c6 and is a square modulo 4 (Cremona, Fisher and Stoll, Minimisation and reduction of 2-, 3- and
//! 4-coverings, Theorem 1.1). Write a for its first coefficient and H for that of its Hessian.
//!
//! Where to look. Let phi be the largest real root of phi^3 - 3*I*phi + J, and C = phi/2. Over R, g becomes
//! A*(x^4 +- y^4) + C*x^2*y^2 with 12*A^2 = |I - C^2|, and its Hessian is 4*phi*g + 4*(I - phi^2)*x^2*y^2. By Hermite's
//! bound some primitive vector has x^2 + y^2 <= 2/sqrt(3). Make it the first basis vector, and put s = x^2*y^2: then
//!     0 <= s <= 1/3,   |a - C*s| <= 4*|A|/3,   H/4 = a*phi + (I - phi^2)*s.
//! On that region the syzygy -27*R^2 = H^3 - 48*I*a^2*H + 64*J*a^3 is sieved for squares, and a, H and R determine g.

use super::covering::{Covering, find_point};
use super::form::Form;
use super::local::Place;
use super::sieve::{Sieve, Square};
use crate::algebra::{Integer, Rational, Ring, ZPoly};
use crate::arithmetic::height::RealLocus;
use crate::curves::weierstrass::Weierstrass;

/// The region is worked out in floating point, and widened by a unit all round. Up to this size of phi^2 and I, that is
/// a hundred times the rounding error.
const INVARIANT_MAX: f64 = 1e10;

/// One nontrivial member of the Selmer group.
pub(crate) struct Class {
    covering: Covering,
    /// [u, v, w], once found.
    pub point: Option<[Integer; 3]>,
}

impl Class {
    pub fn quartic(&self) -> &Form {
        &self.covering.quartic
    }
}

pub(crate) struct GeneralDescent {
    pub classes: Vec<Class>,
}

/// The values of a and H/4 that a reduced quartic can have.
pub(super) struct Region {
    phi: f64,
    /// I - phi^2.
    slope: f64,
    /// 4*|A|/3, and the margin.
    reach: f64,
}

impl Region {
    /// `None` when the invariants are far too large.
    pub fn new(curve: &Weierstrass<Integer>) -> Option<Region> {
        let i = curve.c4().to_i64()? as f64;
        let least = RealLocus::new(curve, 256).roots().pop()?;
        let phi = -(&least * 12 + least.integer(&curve.b2())).estimate();
        let reach = ((i - phi * phi / 4.0).abs() / 12.0).sqrt() * 4.0 / 3.0 + 1.0;
        (i.abs() + phi * phi < INVARIANT_MAX).then_some(Region { phi, slope: i - phi * phi, reach })
    }

    /// The number of pairs, with each row counted as at least a thousand.
    pub fn area(&self) -> f64 {
        self.rows().map(|(_, range)| (range.end - range.start + 1000) as f64).sum()
    }

    fn rows(&self) -> impl Iterator<Item = (i64, std::ops::Range<i64>)> {
        let (c, third) = (self.phi / 2.0, 1.0 / 3.0);
        let leading = (c.min(0.0) * third - self.reach) as i64..=(c.max(0.0) * third + self.reach) as i64;
        leading.filter(|&a| a != 0).map(move |a| {
            let ends = [-self.reach, self.reach].map(|offset| {
                let s = if c.abs() < 1.0 { offset } else { (a as f64 + offset) / c };
                a as f64 * self.phi + self.slope * s.clamp(0.0, third)
            });
            (a, ends[0].min(ends[1]).floor() as i64 - 1..ends[0].max(ends[1]).ceil() as i64 + 2)
        })
    }
}

impl GeneralDescent {
    /// `primes` holds 2 and every prime of bad reduction.
    pub(super) fn new(curve: &Weierstrass<Integer>, region: &Region, primes: &[Integer]) -> Option<GeneralDescent> {
        let (i, j) = (curve.c4(), curve.c6() * 2);
        let mut classes: Vec<Class> = Vec::new();
        for sign in [1, -1] {
            // With u = H/4 and v = |a|, this is (9*R/8)^2.
            let syzygy = Form::new([&j * (-3 * sign), &i * 9, 0.into(), (-3).into()]);
            let mut sieve = Sieve::new(&syzygy, region.area(), false);
            for (a, range) in region.rows().filter(|(a, _)| a.signum() == sign) {
                for g in sieve.scan(a.unsigned_abs(), range).iter().filter_map(|square| quartic(a, square, &i)) {
                    let is_new = !has_root(&g) && !classes.iter().any(|class| are_equivalent(class.quartic(), &g));
                    if is_new && Place::all(primes).all(|place| place.has_point(&g)) {
                        let numerator = g.hessian().plus(&g.scaled(&(curve.b2() * 4)));
                        let mut covering = Covering { numerator, denominator: g.scaled(&(-48).into()), quartic: g };
                        covering.reduce();
                        classes.push(Class { covering, point: None });
                    }
                }
            }
        }
        // The classes are the members of a group, so any other count would mean that the list is not to be trusted.
        (classes.len() + 1).is_power_of_two().then_some(GeneralDescent { classes })
    }

    pub fn bound(&self) -> usize {
        (self.classes.len() + 1).ilog2() as usize
    }

    /// The x of new points of the curve, from about `pairs` pairs in all.
    pub(super) fn search(&mut self, pairs: f64) -> Vec<Rational> {
        let share = pairs / self.classes.len() as f64 + 100.0;
        let open = self.classes.iter_mut().filter(|class| class.point.is_none());
        let images = open.filter_map(|class| {
            let found = find_point(class.quartic(), share)?;
            let image = class.covering.image(&found);
            class.point = Some([found.u, found.v, found.w]);
            image
        });
        images.collect()
    }
}

/// An integral quartic with the seminvariants a, H = 8*a*c - 3*b^2 and R = b^3 + 8*a^2*d - 4*a*b*c, if there is one.
/// Translations change b by multiples of 4*a, and b is even in a square modulo 4.
fn quartic(a: i64, square: &Square, i: &Integer) -> Option<Form> {
    let exact = |n: Integer, divisor: i64| Integer::from(divisor).divides(&n).then(|| n.div_exact(&divisor.into()));
    let (h, r) = (square.u.to_i64()? * 4, exact(&square.w * 8, 9)?);
    (-a.abs()..a.abs()).map(|half| 2 * half).filter(|b| (h + 3 * b * b) % (8 * a) == 0).find_map(|b| {
        let c = Integer::from((h + 3 * b * b) / (8 * a));
        let d = exact(&r + (&c * (4 * a) - b * b) * b, 8 * a * a)?;
        let e = exact(i + &d * (3 * b) - c.square(), 12 * a)?;
        Some(Form::new([e, d, c, b.into(), a.into()]))
    })
}

fn has_root(g: &Form) -> bool {
    g.0[4].is_zero() || !ZPoly::new(&g.0).rational_roots().is_empty()
}

/// Two quartics with the same invariants give the same class exactly when Hessian/quartic takes a common value on them
/// (Cremona and Fisher, On the equivalence of binary quartics).
fn are_equivalent(g: &Form, other: &Form) -> bool {
    has_root(&g.hessian().scaled(&other.0[4]).plus(&g.scaled(&-&other.hessian().0[4])))
}
