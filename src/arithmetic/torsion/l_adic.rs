//! Torsion by l-adic lifting (Burhanuddin and Huang, corrected): nothing is factored, and the cost is nearly linear.
//!
//! On y^2 = x^3 + A*x + B over Z, a point of order m has an integer x that is a root of f_m. Modulo a good prime l that
//! does not divide m the roots of f_m are simple, so Newton's method lifts each to any precision. *Every* root that
//! could be rational is lifted, and what comes out is checked in exact arithmetic.
//!
//! The precision: with H = max(|A|^(1/2), |B|^(1/3)), a real point of order m has |x| <= 2*m^2*H. For beyond 2*H the
//! cubic lies between 5/8 and 11/8 of x^3, so the real period exceeds 1.2/sqrt(H), while the elliptic logarithm of the
//! point, at least an m-th of a period, is below 1.3/sqrt(x).

use std::rc::Rc;

use super::bound::{Bound, PrimaryPart};
use super::subgroup::Subgroup;
use crate::algebra::{Integer, Rational, Ring, ring_operators};
use crate::arithmetic::small_prime::{SmallCurve, SmallPoint};
use crate::curves::division::DivisionValues;
use crate::curves::weierstrass::{Point, Weierstrass};

/// Fills the trivial group of a short model over Z. The counts of `bound` are of this same model.
pub(super) fn fill(group: &mut Subgroup<Rational>, bound: &Bound) {
    let short = group.curve().map(|a| a.numerator().clone());
    for part in PrimaryPart::all(bound.multiple) {
        let usable = bound.counts.iter().filter(|count| count.curve.p != part.prime);
        let fewest_roots = usable.min_by_key(|count| PrimaryPart::of(count.points, part.prime).power);
        let reduced = fewest_roots.expect("a bound above 1 has two counts").curve;
        for candidate in candidates(&reduced, part) {
            if part.is_filled_by(group.size()) {
                break;
            }
            let is_known = |x| group.points().iter().any(|point| reduced_x(point, reduced.p) == x);
            // The points of lower order are all known by now, and a rational point has rational multiples.
            if is_known(Some(candidate.x)) || !is_known(candidate.multiple_x) {
                continue;
            }
            let x = lift(&short, &candidate, reduced.p);
            if let Some(y) = ((x.square() + &short.a4) * &x + &short.a6).sqrt() {
                group.adjoin(Point::Affine { x: x.into(), y: y.into() }, |k, _| k == part.prime);
            }
        }
    }
}

/// A pair of opposite points modulo l, whose order is a power of a prime q.
struct Candidate {
    order: u64,
    x: u64,
    /// Of q times the point; `None` for O.
    multiple_x: Option<u64>,
}

/// Those of order dividing `part`, by ascending order.
fn candidates(curve: &SmallCurve, part: PrimaryPart) -> Vec<Candidate> {
    let mut square_roots = vec![None; curve.p as usize];
    for y in 0..=curve.p / 2 {
        square_roots[(y * y % curve.p) as usize] = Some(y);
    }
    let candidate = |x| {
        let y = square_roots[curve.cubic(x) as usize].filter(|&y| y == 0 || part.power != 2)?;
        let mut multiple = curve.multiple(part.prime, &SmallPoint::Affine { x, y });
        let multiple_x = if let SmallPoint::Affine { x, .. } = multiple { Some(x) } else { None };
        let mut order = part.prime;
        while !multiple.is_infinity() && order < part.power {
            (multiple, order) = (curve.multiple(part.prime, &multiple), order * part.prime);
        }
        multiple.is_infinity().then_some(Candidate { order, x, multiple_x })
    };
    let mut found: Vec<Candidate> = (0..curve.p).filter_map(candidate).collect();
    found.sort_by_key(|candidate| candidate.order);
    found
}

fn reduced_x(point: &Point<Rational>, l: u64) -> Option<u64> {
    if let Point::Affine { x, .. } = point { Some(x.numerator().residue(l)) } else { None }
}

/// The only integer that can be the x of a rational point above the candidate.
fn lift(short: &Weierstrass<Integer>, candidate: &Candidate, l: u64) -> Integer {
    let height_bits = short.a4.bits().div_ceil(2).max(short.a6.bits().div_ceil(3));
    let bits = height_bits + u64::from((4 * candidate.order.pow(2)).ilog2()) + 2;
    let digits = (bits as f64 / (l as f64).log2()) as u64 + 1;
    let (root, modulus) = newton(short, candidate, &l.into(), digits);
    root.symmetric_modulo(&modulus)
}

/// The root modulo l^digits, and that modulus.
fn newton(short: &Weierstrass<Integer>, candidate: &Candidate, l: &Integer, digits: u64) -> (Integer, Integer) {
    if digits == 1 {
        return (candidate.x.into(), l.clone());
    }
    let (x, half) = newton(short, candidate, l, digits.div_ceil(2));
    let modulus = half.square();
    let (value, slope) = if candidate.order == 2 {
        let square = x.square();
        ((&square + &short.a4) * &x + &short.a6, square * 3 + &short.a4)
    } else {
        let modulus = Rc::new(modulus.clone());
        let residue = |n: &Integer| Residue::new(n.clone(), &modulus);
        let curve = short.map(residue);
        let f = |x: &Integer| DivisionValues::new(&curve, &residue(x)).f(candidate.order).value;
        // f(x + h) = f(x) + h*f'(x) modulo h^2.
        let value = f(&x);
        let slope = (f(&(&x + &half)) - &value).div_exact(&half);
        (value, slope)
    };
    let step = (value.div_exact(&half) * slope.inverse_mod(&half).expect("a simple root")).modulo(&half);
    (x - step * half, if digits % 2 == 1 { modulus.div_exact(l) } else { modulus })
}

/// A class of integers, by a member that is reduced after each product.
#[derive(Clone, Debug)]
struct Residue {
    value: Integer,
    modulus: Rc<Integer>,
}

impl Residue {
    fn new(value: Integer, modulus: &Rc<Integer>) -> Residue {
        Residue { value: value.remainder(modulus), modulus: modulus.clone() }
    }
}

impl Ring for Residue {
    fn integer(&self, n: &Integer) -> Self {
        Residue { value: n.clone(), modulus: self.modulus.clone() }
    }

    fn characteristic(&self) -> Integer {
        Integer::clone(&self.modulus)
    }

    fn is_zero(&self) -> bool {
        self.modulus.divides(&self.value)
    }

    fn plus(&self, other: &Self) -> Self {
        Residue { value: &self.value + &other.value, modulus: self.modulus.clone() }
    }

    fn minus(&self, other: &Self) -> Self {
        Residue { value: &self.value - &other.value, modulus: self.modulus.clone() }
    }

    fn times(&self, other: &Self) -> Self {
        Residue::new(&self.value * &other.value, &self.modulus)
    }

    fn negated(&self) -> Self {
        Residue { value: -&self.value, modulus: self.modulus.clone() }
    }
}

ring_operators!(Residue);
