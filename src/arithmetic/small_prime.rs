//! Curves modulo a prime that fits half a word, in machine arithmetic: the group law and the trace of Frobenius.
//!
//! Torsion bounds and L-series need a_p = p + 1 - #E(GF(p)) for very many small p.

use crate::algebra::Integer;
use crate::algebra::flint::word::is_word_prime;
use crate::curves::weierstrass::Weierstrass;

/// Above this, baby steps and giant steps beat a sum of Legendre symbols. It must exceed 229, for Mestre's theorem.
const CHARACTER_SUM_MAX: u64 = 700;

/// The traces of Frobenius of one model over Z.
pub(crate) struct Traces {
    curve: Weierstrass<Integer>,
    c4: Integer,
    c6: Integer,
}

impl Traces {
    pub fn new(curve: &Weierstrass<Integer>) -> Traces {
        Traces { c4: curve.c4(), c6: curve.c6(), curve: curve.clone() }
    }

    /// p + 1 minus the number of points modulo the prime `p`, a singular one included. If the model is minimal at p,
    /// this is the coefficient a_p of the L-series, for bad p too.
    pub fn at(&self, p: u32) -> i64 {
        let p = u64::from(p);
        if p > 3 {
            return SmallCurve::from_invariants(self.c4.residue(p), self.c6.residue(p), p).trace();
        }
        let [a1, a2, a3, a4, a6] = self.curve.coefficients().map(|a| a.residue(p));
        let on_curve = |x, y| (y + a1 * x + a3) * y % p == (((x + a2) * x + a4) * x + a6) % p;
        p as i64 - (0..p * p).filter(|i| on_curve(i / p, i % p)).count() as i64
    }
}

/// y^2 = x^3 + a*x + b modulo a prime 5 <= p < 2^32.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SmallCurve {
    pub a: u64,
    pub b: u64,
    pub p: u64,
}

pub(crate) type SmallPoint = crate::curves::weierstrass::Point<u64>;

impl SmallCurve {
    /// The model with a = -27*c4 and b = -54*c6.
    pub fn from_invariants(c4: u64, c6: u64, p: u64) -> SmallCurve {
        SmallCurve { a: 27 * (p - c4) % p, b: 54 * (p - c6) % p, p }
    }

    pub fn is_smooth(&self) -> bool {
        !(4 * self.mul(self.mul(self.a, self.a), self.a) + 27 * self.mul(self.b, self.b)).is_multiple_of(self.p)
    }

    /// x^3 + a*x + b.
    pub fn cubic(&self, x: u64) -> u64 {
        ((x * x + self.a) % self.p * x + self.b) % self.p
    }

    /// p + 1 minus the number of points.
    pub fn trace(&self) -> i64 {
        if self.p <= CHARACTER_SUM_MAX {
            return self.trace_by_character_sum();
        }
        if !self.is_smooth() {
            // 0 for a cusp; a node is split when -c6, which is b/54, is a square.
            return self.legendre(self.mul(6, self.b));
        }
        // With d = f(x), the point (d*x, d^2) lies on the twist by d. By Mestre's theorem some x settles the trace.
        let trace = (0..self.p).find_map(|x| {
            let d = Some(self.cubic(x)).filter(|&d| d != 0)?;
            let d2 = self.mul(d, d);
            let twist = SmallCurve { a: self.mul(self.a, d2), b: self.mul(self.mul(self.b, d2), d), p: self.p };
            Some(self.legendre(d) * twist.only_trace_that_kills(&SmallPoint::Affine { x: self.mul(d, x), y: d2 })?)
        });
        trace.expect("Mestre's theorem")
    }

    /// Minus the sum of the Legendre symbols of the cubic, whose values come by finite differences.
    fn trace_by_character_sum(&self) -> i64 {
        let mut symbols = [-1i8; CHARACTER_SUM_MAX as usize];
        let mut square = 0;
        for root in 0..self.p / 2 {
            square = self.sum(square, 2 * root + 1);
            symbols[square as usize] = 1;
        }
        symbols[0] = 0;
        let six = 6 % self.p;
        let (mut value, mut first, mut second, mut trace) = (self.b, self.sum(self.a, 1), six, 0);
        for _ in 0..self.p {
            trace -= i64::from(symbols[value as usize]);
            (value, first, second) = (self.sum(value, first), self.sum(first, second), self.sum(second, six));
        }
        trace
    }

    /// The t in Hasse's interval with (p + 1 - t)*point = O, if there is just one.
    fn only_trace_that_kills(&self, point: &SmallPoint) -> Option<i64> {
        let hasse = (4 * self.p).isqrt();
        let reach = hasse.isqrt() + 1;
        let (mut babies, mut baby) = (Vec::with_capacity(reach as usize), point.clone());
        for j in 1..=reach {
            let SmallPoint::Affine { x, y: y @ 1.. } = baby else { return None };
            babies.push((x, y, j));
            baby = self.add(&baby, point);
        }
        babies.sort_unstable();
        if babies.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return None;
        }
        // The order exceeds 2*reach, so each window centre - reach ..= centre + reach has at most one multiple of it.
        let width = 2 * reach + 1;
        let stride = self.multiple(width, point);
        let first = (self.p + 1 - hasse + reach) / width;
        let (mut centre, mut giant, mut found) = (first * width, self.multiple(first, &stride), None);
        while centre - reach <= self.p + 1 + hasse {
            let killer = match giant {
                SmallPoint::Infinity => Some(centre),
                SmallPoint::Affine { x, y } => (babies.binary_search_by_key(&x, |baby| baby.0).ok())
                    .map(|i| if babies[i].1 == y { centre - babies[i].2 } else { centre + babies[i].2 }),
            };
            let trace = killer.map(|n| (self.p + 1) as i64 - n as i64).filter(|t| t.unsigned_abs() <= hasse);
            if trace.is_some_and(|trace| found.replace(trace).is_some()) {
                return None;
            }
            (centre, giant) = (centre + width, self.add(&giant, &stride));
        }
        found
    }

    pub fn add(&self, first: &SmallPoint, second: &SmallPoint) -> SmallPoint {
        let (&SmallPoint::Affine { x: x1, y: y1 }, &SmallPoint::Affine { x: x2, y: y2 }) = (first, second) else {
            return if first.is_infinity() { second.clone() } else { first.clone() };
        };
        let (rise, run) = match (x1 == x2, self.sum(y1, y2)) {
            (true, 0) => return SmallPoint::Infinity,
            (true, run) => ((3 * self.mul(x1, x1) + self.a) % self.p, run),
            (false, _) => (self.difference(y2, y1), self.difference(x2, x1)),
        };
        let slope = self.mul(rise, inverse_mod(run, self.p));
        let x = self.difference(self.mul(slope, slope), self.sum(x1, x2));
        SmallPoint::Affine { x, y: self.difference(self.mul(slope, self.difference(x1, x)), y1) }
    }

    pub fn multiple(&self, n: u64, point: &SmallPoint) -> SmallPoint {
        (0..u64::BITS - n.leading_zeros()).rev().fold(SmallPoint::Infinity, |sum, i| {
            let double = self.add(&sum, &sum);
            if n >> i & 1 == 1 { self.add(&double, point) } else { double }
        })
    }

    /// By quadratic reciprocity.
    fn legendre(&self, x: u64) -> i64 {
        let (mut top, mut bottom, mut symbol) = (x as u32, self.p as u32, 1);
        while top != 0 {
            let twos = top.trailing_zeros();
            top >>= twos;
            if (twos % 2 == 1 && matches!(bottom % 8, 3 | 5)) != (top % 4 == 3 && bottom % 4 == 3) {
                symbol = -symbol;
            }
            (top, bottom) = (bottom % top, top);
        }
        if bottom == 1 { symbol } else { 0 }
    }

    fn mul(&self, x: u64, y: u64) -> u64 {
        x * y % self.p
    }

    fn sum(&self, x: u64, y: u64) -> u64 {
        let sum = x.wrapping_add(y);
        sum.min(sum.wrapping_sub(self.p))
    }

    fn difference(&self, x: u64, y: u64) -> u64 {
        self.sum(x, self.p.wrapping_sub(y))
    }
}

/// The primes from `start` on, for a caller that wants only a few.
pub(crate) fn primes_from(start: u64) -> impl Iterator<Item = u64> {
    (start..).filter(|&n| is_word_prime(n))
}

/// The inverse of a unit `x < p` modulo `p < 2^32`.
pub(crate) fn inverse_mod(x: u64, p: u64) -> u64 {
    let (mut r0, mut r1, mut s0, mut s1) = (p as u32, x as u32, 0i64, 1i64);
    while r1 > 1 {
        (r0, r1, s0, s1) = (r1, r0 % r1, s1, s0.wrapping_sub(i64::from(r0 / r1).wrapping_mul(s1)));
    }
    (if s1 < 0 { s1 + p as i64 } else { s1 }) as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    fn traces(coefficients: [i64; 5]) -> Traces {
        Traces::new(&Weierstrass::new(coefficients.map(Integer::from)))
    }

    #[test]
    fn traces_of_x0_11_agree_with_pari() {
        let found = [2, 3, 5, 7, 11, 13, 1009, 1_000_003, 4_294_967_291].map(|p| traces([0, -1, 1, -10, -20]).at(p));
        assert_eq!(found, [-2, -1, 1, -2, 1, 4, -10, 284, 74142]);
    }

    #[test]
    fn both_methods_agree_with_a_sum_of_kronecker_symbols() {
        for p in [5, 7, 691, 701, 757, 1201] {
            let symbol = |x: u64| i64::from(Integer::from(x).kronecker(&p.into()));
            let symbols: Vec<i64> = (0..p).map(symbol).collect();
            // The list has curves with j = 0 and 1728, a cusp and several nodes.
            for (a, b) in (0..12).flat_map(|a| (0..20).map(move |b| ((12 * p - a) % p, b % p))) {
                let curve = SmallCurve { a, b, p };
                let expected: i64 = (0..p).map(|x| -symbols[curve.cubic(x) as usize]).sum();
                assert_eq!(curve.trace(), expected, "{curve:?}");
            }
        }
    }
}
