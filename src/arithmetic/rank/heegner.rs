//! Heegner points: a point of infinite order on a curve of analytic rank 1, however large it is.
//!
//! Write E as the twist by D of a curve E0 with the least conductor N. For a discriminant D*D'*c^2 < 0 that is a square
//! modulo 4N, sum the modular parametrisation of E0 over the roots of the forms (N*a, B, C), one for each class, with
//! the signs (D/a). The real or the imaginary part of the sum is the elliptic logarithm of a point of E(Q). The twist
//! makes this cheap where it matters most: every congruent number curve has N = 32 or 64.
//!
//! The point is a multiple of a generator, whose height the Birch and Swinnerton-Dyer formula predicts. All of this is
//! a search in floating point: what it returns is an exact point, checked on the curve.

use std::collections::HashSet;
use std::f64::consts::{LN_2, PI};

use num_integer::gcd;

use super::search::lift;
use crate::algebra::{Ball, Effort, Integer, Rational, Ring};
use crate::arithmetic::height::{Heights, RealLocus};
use crate::arithmetic::lseries::LSeries;
use crate::arithmetic::minimal::IntegralModel;
use crate::arithmetic::reduction::{BadPrimes, Reduction};
use crate::curves::weierstrass::{Point, Weierstrass};

const LEVEL_MAX: i64 = 400_000;
const DISCRIMINANT_MAX: i64 = 30_000_000;
/// The bound on |D'|*c^2.
const COFACTOR_MAX: i64 = 2000;
/// The longest series; its coefficients are kept as balls.
const TERMS_MAX: f64 = 1.5e6;
/// The most sums that are tried, at low precision, and at full precision.
const ATTEMPTS_MAX: [usize; 2] = [40, 4];
/// The largest index of the Heegner point that is tried.
const INDEX_MAX: u64 = 3000;
/// Enough to see that a sum is not a torsion point.
const GLANCE_BITS: u32 = 40;

/// What is known of a curve with L(1) = 0 and L'(1) != 0.
pub(super) struct RankOne<'a> {
    pub minimal: &'a Weierstrass<Integer>,
    pub bad: &'a BadPrimes,
    pub derivative: f64,
    pub torsion: u64,
}

/// The root of the form (a, b, c) of a known discriminant, and its weight in the sum.
struct Node {
    a: i64,
    b: i64,
    sign: i64,
}

struct Sum<'a> {
    series: &'a LSeries,
    twist: i64,
    discriminant: i64,
    nodes: Vec<Node>,
}

impl RankOne<'_> {
    /// `budget` limits the work, counted in terms of the series times machine words.
    pub fn point(&self, mut budget: f64) -> Option<Point<Rational>> {
        let (twist, series) = self.least_twist()?;
        let level = series.conductor().to_i64().filter(|&level| level <= LEVEL_MAX)?;
        let tamagawa = self.bad.tamagawa().ok()?.to_u64()?;
        let rough = RealLocus::new(self.minimal, 128);
        let volume = rough.period().estimate() * if rough.roots().len() == 3 { 2.0 } else { 1.0 };
        let height = self.derivative * (self.torsion * self.torsion) as f64 / (volume * tamagawa as f64);
        let bits = 2.0 * height / LN_2 + self.minimal.discriminant().bits() as f64 / 2.0 + 64.0;
        let bits = (bits < 50_000.0).then_some(bits as u32)?;

        let mut attempts = 0;
        for (discriminant, b) in discriminants(twist, level).take(ATTEMPTS_MAX[0]) {
            // Listing the classes takes about as long as this much work on the series.
            budget += discriminant as f64;
            if budget < 0.0 {
                return None;
            }
            let sum = Sum { series: &series, twist, discriminant, nodes: nodes(discriminant, level, b, twist) };
            if sum.nodes.iter().any(|node| sum.terms(node, bits) > TERMS_MAX) || sum.work(bits) > budget {
                // Another discriminant may have better forms, but seldom by much.
                budget -= sum.work(bits) / 16.0;
                continue;
            }
            budget -= sum.work(GLANCE_BITS);
            let multiple = (sum.logarithm(GLANCE_BITS).over(&rough.period()) * 5040).estimate();
            if (multiple - multiple.round()).abs() < 1e-4 {
                continue;
            }
            let point = self.recognise(&sum.logarithm(bits), bits, tamagawa);
            (attempts, budget) = (attempts + 1, budget - sum.work(bits));
            if point.is_some() || attempts == ATTEMPTS_MAX[1] {
                return point;
            }
        }
        None
    }

    /// The discriminant D and the L-series of E0.
    fn least_twist(&self) -> Option<(i64, LSeries)> {
        let twisted = |d: i64| {
            let d = Integer::from(d);
            let short = Weierstrass::short(self.minimal.c4() * d.square() * -27, self.minimal.c6() * d.pow(3) * -54);
            let model = IntegralModel::minimal(&short.map(|a| a.clone().into()), Effort::Trial).ok()?;
            Some((BadPrimes::new(&model, Effort::Trial).conductor().ok()?, model.curve))
        };
        let mut twist: i64 = 1;
        for local in self.bad.known.iter().filter(|local| local.reduction == Reduction::Additive) {
            let p = local.prime.to_i64().filter(|&p| p <= DISCRIMINANT_MAX / twist.abs())?;
            let factors = if p == 2 { vec![1, -4, 8, -8] } else { vec![1, if p % 4 == 1 { p } else { -p }] };
            let conductors =
                factors.into_iter().filter_map(|factor| Some((twisted(twist * factor)?.0, twist * factor)));
            twist = conductors.min_by(|a, b| a.0.cmp(&b.0))?.1;
        }
        let (conductor, curve) = twisted(twist)?;
        // Only the coefficients are read, so the root number does not matter.
        Some((twist, LSeries::new(&curve, conductor, 1)))
    }

    /// Divides the point by each likely index in every way, and reads the x of the quotient as a fraction.
    fn recognise(&self, logarithm: &Ball, bits: u32, tamagawa: u64) -> Option<Point<Rational>> {
        let (locus, heights) = (RealLocus::new(self.minimal, bits + 64), Heights::new(self.minimal));
        let roots = locus.roots();
        // The factor allows for a period lattice that is a little finer than that of the modular form.
        let turns = logarithm.over(&locus.period()) * 4;
        let multiple = Integer::from(tamagawa) * (self.torsion as i64 * 256 * 45);
        let indices = (1..=INDEX_MAX).filter(|&index| multiple.residue(index) == 0).map(|index| index as i64);
        indices.flat_map(|index| (0..index).map(move |k| (index, k))).find_map(|(index, k)| {
            let x = locus.abscissa(&(&turns + k).over_int(index));
            // Adding a real point of order 2 leads to the other component.
            let other = roots.get(2).map(|e| ((e - &roots[0]) * (e - &roots[1])).over(&(&x - e)) + e);
            std::iter::once(x).chain(other).find_map(|x| {
                let error = (x.square() + 1).shifted(32 - i64::from(bits));
                let [low, high] = x.midpoint().widened(&error).endpoints()?;
                let x = Rational::simplest_between(&low, &high);
                x.denominator().sqrt()?;
                lift(heights.curve(), x).filter(|point| !heights.is_torsion(point))
            })
        })
    }
}

impl Sum<'_> {
    fn terms(&self, node: &Node, bits: u32) -> f64 {
        f64::from(bits) * LN_2 * node.a as f64 / (PI * (-self.discriminant as f64).sqrt()) + 2.0
    }

    fn work(&self, bits: u32) -> f64 {
        self.nodes.iter().map(|node| self.terms(node, bits)).sum::<f64>() * (f64::from(bits) / 64.0 + 1.0).powf(1.5)
    }

    /// The elliptic logarithm on E.
    fn logarithm(&self, bits: u32) -> Ball {
        let precision = bits + 24;
        let ball = |n: i64| Ball::from_integer(&n.into(), precision);
        let length = self.nodes.iter().map(|node| self.terms(node, bits) as usize).max().unwrap_or(0);
        let a = self.series.coefficients(length);
        let coefficients: Vec<Ball> = (0..length).map(|n| ball(a[n].into()).over_int(n.max(1) as i64)).collect();
        let (pi, root) = (Ball::pi(precision), ball(-self.discriminant).sqrt());
        let total = self.nodes.iter().fold(ball(0), |total, node| {
            let (size, (sine, cosine)) =
                ((-&pi * &root).over_int(node.a).exp(), (&pi * -node.b).over_int(node.a).sin_cos());
            let q = [cosine * &size, sine * size];
            let value = complex_polynomial(&coefficients[..self.terms(node, bits) as usize], &q);
            total + &value[usize::from(self.twist < 0)] * node.sign
        });
        total.shifted(1).over(&ball(self.twist.abs()).sqrt())
    }
}

/// By baby steps and giant steps. Radii would only grow with each rotation, so they are dropped.
fn complex_polynomial(coefficients: &[Ball], q: &[Ball; 2]) -> [Ball; 2] {
    let times = |[a, b]: &[Ball; 2], [c, d]: &[Ball; 2]| [(a * c - b * d).midpoint(), (a * d + b * c).midpoint()];
    let width = coefficients.len().isqrt().max(1);
    let (mut power, mut real, mut imaginary) = ([q[0].int(1), q[0].int(0)], Vec::new(), Vec::new());
    for _ in 0..width {
        let next = times(&power, q);
        let [x, y] = std::mem::replace(&mut power, next);
        real.push(x);
        imaginary.push(y);
    }
    coefficients.chunks(width).rev().fold([q[0].int(0), q[0].int(0)], |sum, block| {
        let [x, y] = times(&sum, &power);
        [x + Ball::dot(block, &real, q[0].precision()), y + Ball::dot(block, &imaginary, q[0].precision())]
    })
}

/// Discriminants D*D'*c^2 < 0 by size, each with the first few B whose square it is modulo 4N.
fn discriminants(twist: i64, level: i64) -> impl Iterator<Item = (i64, i64)> {
    let cofactors = (1..COFACTOR_MAX).map(move |size| -twist.signum() * size).filter(|d| d.rem_euclid(4) < 2);
    cofactors.map(move |d| twist * d).take_while(|d| -d <= DISCRIMINANT_MAX).flat_map(move |d| {
        let is_primitive_form =
            move |&b: &i64| (b * b - d) % (4 * level) == 0 && gcd(gcd(level, b), (b * b - d) / (4 * level)) == 1;
        (d.rem_euclid(2)..=level).step_by(2).filter(is_primitive_form).take(2).map(move |b| (d, b))
    })
}

/// The images of (N, B, C) under one ideal of small norm from each class.
fn nodes(discriminant: i64, level: i64, b: i64, twist: i64) -> Vec<Node> {
    let (count, mut seen, mut nodes) = (class_number(discriminant), HashSet::new(), Vec::new());
    for norm in (1..).filter(|&norm| gcd(norm, level * discriminant) == 1) {
        if nodes.len() == count {
            break;
        }
        let symbol = |d: i64, n: &Integer| Integer::from(d).kronecker(n);
        if Integer::from(norm).factor().iter().any(|power| symbol(discriminant, &power.prime) < 0) {
            continue;
        }
        // The last coefficient for B + 2*N*k is (C + B*k + N*k^2)/norm. The numerator is stepped by its differences.
        let c = (b * b - discriminant) / (4 * level);
        let (mut value, mut difference, second) = (c % norm, (b + level) % norm, 2 * level % norm);
        let add = |x: i64, y: i64| if x + y >= norm { x + y - norm } else { x + y };
        for k in 0..norm {
            if value == 0 {
                let form = [level * norm, b + 2 * level * k, (c + (b + level * k) * k) / norm];
                if seen.insert(reduced(form)) {
                    nodes.push(Node { a: form[0], b: form[1], sign: symbol(twist, &norm.into()).into() });
                }
            }
            (value, difference) = (add(value, difference), add(difference, second));
        }
    }
    nodes
}

/// The reduced form in the class of a positive definite one.
fn reduced([mut a, mut b, mut c]: [i64; 3]) -> [i64; 3] {
    loop {
        let k = (a - b).div_euclid(2 * a);
        (b, c) = (b + 2 * a * k, c + (b + a * k) * k);
        if a < c || (a == c && b >= 0) {
            return [a, b, c];
        }
        (a, b, c) = (c, -b, a);
    }
}

/// Counts the primitive reduced forms with b >= 0; most have a mirror image.
fn class_number(discriminant: i64) -> usize {
    let forms = (discriminant.rem_euclid(2)..=(-discriminant / 3).isqrt()).step_by(2).flat_map(|b| {
        let product = (b * b - discriminant) / 4;
        (b.max(1)..=product.isqrt()).filter(move |a| product % a == 0).map(move |a| [a, b, product / a])
    });
    let primitive = forms.filter(|&[a, b, c]| gcd(gcd(a, b), c) == 1);
    primitive.map(|[a, b, c]| if b == 0 || b == a || a == c { 1 } else { 2 }).sum()
}
