//! Shanks's baby steps and giant steps, on an arithmetic progression of possible traces.

use super::points::Samples;
use crate::algebra::{Fq, Integer};
use crate::curves::weierstrass::{Point, Weierstrass};

/// The integers `first`, `first + step`, ... up to `bound`, among which the trace is known to be.
pub(super) struct Traces {
    first: Integer,
    step: Integer,
    bound: Integer,
}

impl Traces {
    /// All t with t^2 <= 4q.
    pub fn hasse(q: &Integer) -> Traces {
        let bound = (q * 4).root_floor(2);
        Traces { first: -&bound, step: Integer::one(), bound }
    }

    pub fn len(&self) -> Integer {
        (&self.bound - &self.first).div_floor(&self.step) + 1
    }

    pub fn step(&self) -> &Integer {
        &self.step
    }

    /// Those that are congruent to `residue`, as the trace is known to be.
    pub fn congruent_to(self, residue: &Integer, modulus: &Integer) -> Traces {
        let (common, gap) = (self.step.gcd(modulus), residue - &self.first);
        assert!(common.divides(&gap), "congruences for one trace agree");
        let period = modulus.div_exact(&common);
        let inverse = self.step.div_exact(&common).inverse_mod(&period).expect("the common factor is gone");
        let index = (gap.div_exact(&common) * inverse).modulo(&period);
        self.every(&period, &index)
    }

    /// Those whose position is `index` modulo `period`.
    fn every(self, period: &Integer, index: &Integer) -> Traces {
        Traces { first: self.first + &self.step * index, step: self.step * period, bound: self.bound }
    }

    /// The trace of a curve over a field of more than 49 elements, in about sqrt(2 * len) additions.
    pub fn search(mut self, curve: &Weierstrass<Fq>) -> Integer {
        let mut samples = Samples::new(curve);
        // Even a lone candidate meets a point, as a check of the congruences that led to it.
        loop {
            let len = self.len().to_u64().expect("a search of feasible length");
            let sample = samples.draw();
            let (count, next_count) = (sample.count_for(&self.first), sample.count_for(&(&self.first + &self.step)));
            let (target, base) = (sample.times(&count), sample.times(&(&count - next_count)));
            match logarithms(sample.curve, &base, &target, len)[..] {
                [] => unreachable!("the true trace survives every point"),
                [only] => return self.first + self.step * Integer::from(only),
                [least, next, ..] => self = self.every(&(next - least).into(), &least.into()),
            }
        }
    }
}

/// The same for P and -P, and seldom for other pairs.
fn fingerprint(point: &Point<Fq>) -> u64 {
    const LARGEST_WORD_PRIME: u64 = u64::MAX - 58;
    match point {
        Point::Infinity => u64::MAX,
        Point::Affine { x, .. } => x.index().residue(LARGEST_WORD_PRIME),
    }
}

/// The least k in `0..len` with k*base = target, ascending: all of them, or at least two.
fn logarithms(curve: &Weierstrass<Fq>, base: &Point<Fq>, target: &Point<Fq>, len: u64) -> Vec<u64> {
    let mut babies = vec![(fingerprint(&Point::Infinity), 0)];
    let mut baby = Point::Infinity;
    for j in 1..=(len / 2).isqrt() + 1 {
        baby = curve.add(&baby, base);
        babies.push((fingerprint(&baby), j));
        if baby.is_infinity() {
            break;
        }
    }
    let radius = babies.len() as u64 - 1;
    // Once the babies have gone round the group, two solutions or none lie within the first giant step.
    let len = if baby.is_infinity() { len.min(2 * radius) } else { len };
    babies.sort_unstable();

    // Each giant, target - centre*base, is compared with j*base for all |j| <= radius.
    let stride = curve.negate(&curve.add(&curve.add(&baby, &baby), base));
    let mut giant = curve.add(target, &curve.negate(&baby));
    let mut found = Vec::new();
    for centre in (radius..len + radius).step_by(2 * radius as usize + 1) {
        let key = fingerprint(&giant);
        let matches = babies[babies.partition_point(|baby| baby.0 < key)..].iter().take_while(|baby| baby.0 == key);
        for &(_, j) in matches {
            let baby = curve.multiple(&j.into(), base);
            found.extend((giant == baby).then_some(centre + j));
            found.extend((j > 0 && giant == curve.negate(&baby)).then_some(centre - j));
        }
        if found.len() >= 2 {
            break;
        }
        giant = curve.add(&giant, &stride);
    }
    found.retain(|&k| k < len);
    found.sort_unstable();
    found
}
