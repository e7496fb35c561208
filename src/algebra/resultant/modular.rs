//! The multi-modular resultant: evaluate at N roots of unity modulo many primes, take one resultant at each,
//! interpolate, and lift by the Chinese remainder theorem up to a proved bound.
//!
//! Eight primes share the lanes of a vector. The groups of eight, and the points within a group, go to all cores.

use rayon::prelude::*;

use super::euclid::{self, Fraction};
use super::lanes::{Backend, Fields, LANES, Vector, portable::Portable};
use super::packing::{PackedTerm, Packing};
use super::{bounds, fourier};
use crate::algebra::{Ground, Integer, Poly, Remainders, Ring, Term, Variable};

/// Each point takes about 300 bytes for each group of primes in progress.
const MAX_POINTS: usize = 1 << 22;
/// The polynomials are held densely in x.
const MAX_DEGREE: u64 = 1 << 20;
/// Points, or coefficients to lift, in one task.
const BATCH: usize = 64;

/// A resultant that is ready to be computed.
pub(super) struct Plan {
    ground: Ground,
    pub packing: Packing,
    /// The degrees in x, the first no less than the second.
    pub degrees: [usize; 2],
    /// Every coefficient of the resultant over Z is below 2 to this power.
    pub bits: u64,
    pub points: usize,
    /// The distinct powers of z in f and g, negated and reduced modulo the number of points.
    frequencies: Vec<usize>,
    /// For each power of x in f and then in g, its terms.
    coefficients: Vec<Vec<Summand>>,
}

struct Summand {
    integer: Integer,
    /// An index into `frequencies`.
    frequency: usize,
}

impl Plan {
    /// For `deg f >= deg g >= 1`, when x does not divide both. `None` if the method would need too many points.
    pub fn new(f: &Poly, g: &Poly, x: Variable) -> Option<Plan> {
        let degrees = [f.degree(x) as usize, g.degree(x) as usize];
        let packing = (f.degree(x) <= MAX_DEGREE).then(|| Packing::new(f, g, x, MAX_POINTS))??;
        let points = fourier::smooth_length(packing.size);
        let frequency = |term: &PackedTerm| (-term.z_power).rem_euclid(points as i128) as usize;
        let mut frequencies: Vec<usize> = packing.f.iter().chain(&packing.g).map(frequency).collect();
        frequencies.sort_unstable();
        frequencies.dedup();

        let mut coefficients: Vec<Vec<Summand>> = (0..degrees[0] + degrees[1] + 2).map(|_| Vec::new()).collect();
        for (terms, offset) in [(&packing.f, 0), (&packing.g, degrees[0] + 1)] {
            for term in terms {
                let frequency = frequencies.partition_point(|&other| other < frequency(term));
                coefficients[offset + term.x_power].push(Summand { integer: term.coefficient.clone(), frequency });
            }
        }
        let norm = |terms: &Vec<Summand>| terms.iter().fold(Integer::zero(), |sum, term| sum + term.integer.abs());
        let norms: Vec<Integer> = coefficients.iter().map(norm).collect();
        let bits = bounds::coefficient_bits(&norms[..=degrees[0]], &norms[degrees[0] + 1..]);
        Some(Plan { ground: f.ground(), packing, degrees, bits, points, frequencies, coefficients })
    }

    /// The resultant, on the best instruction set that this processor has.
    pub fn run(&self) -> Poly {
        #[cfg(target_arch = "x86_64")]
        {
            use super::lanes::{avx2::Avx2, ifma::Ifma};
            let on_ifma = Ifma::detect().and_then(|backend| self.run_on(backend));
            if let Some(resultant) = on_ifma.or_else(|| self.run_on(Avx2::detect()?)) {
                return resultant;
            }
        }
        self.run_on(Portable).expect("there are enough primes of 62 bits")
    }

    /// `None` if there are too few primes of the size that the instruction set takes.
    pub fn run_on<B: Backend>(&self, backend: B) -> Option<Poly> {
        // Each prime exceeds half the limit, and their product must exceed twice the bound.
        let limit = Fields::<B>::PRIME_LIMIT;
        let count = ((self.bits + 1).div_ceil(u64::from(limit.ilog2() - 1)) as usize).next_multiple_of(LANES);
        let primes: Vec<u64> = fourier::primes_with_roots(self.points, limit).take(count).collect();
        if primes.len() < count {
            return None;
        }
        let image = |group: &[u64]| self.image(&Fields::new(backend, Vector::from_fn(|lane| group[lane])));
        let images: Vec<Vec<Vector>> = primes.par_chunks(LANES).map(image).collect();
        Some(self.lift(&primes, &images))
    }

    /// The coefficients of the resultant modulo eight primes, by the power of z modulo the number of points.
    fn image<B: Backend>(&self, fields: &Fields<B>) -> Vec<Vector> {
        let roots = fourier::roots_of_unity(fields, self.points);
        let reduce = |term: &Summand| fields.encode(Vector(fields.primes.0.map(|p| term.integer.residue(p))));
        let residues: Vec<Vec<Vector>> = self.coefficients.iter().map(|c| c.iter().map(reduce).collect()).collect();

        let mut fractions = vec![Fraction::default(); self.points];
        fractions.par_chunks_mut(BATCH).enumerate().for_each(|(batch, fractions)| {
            let (mut monomials, mut scratch) = (Vec::new(), Vec::new());
            let mut values = vec![Vector::default(); residues.len()];
            for (fraction, point) in fractions.iter_mut().zip(batch * BATCH..) {
                monomials.clear();
                monomials.extend(self.frequencies.iter().map(|frequency| roots[frequency * point % self.points]));
                self.evaluate(fields, &residues, &monomials, &mut values);
                let (f, g) = values.split_at(self.degrees[0] + 1);
                *fraction = euclid::resultant(fields, f, g, &mut scratch);
            }
        });
        fourier::transform(fields, euclid::divided(fields, &fractions), &roots)
    }

    /// Writes the coefficients of f and g at one point, given the values there of the powers of z.
    fn evaluate<B: Backend>(&self, k: &Fields<B>, residues: &[Vec<Vector>], powers: &[Vector], out: &mut [Vector]) {
        k.backend.run(
            #[inline(always)]
            || {
                for ((value, terms), residues) in out.iter_mut().zip(&self.coefficients).zip(residues) {
                    let ((triples, rest), (factors, last)) = (terms.as_chunks::<3>(), residues.as_chunks::<3>());
                    let mut sum = Vector::default();
                    for ([a, b, c], &factors) in triples.iter().zip(factors) {
                        let powers = [powers[a.frequency], powers[b.frequency], powers[c.frequency]];
                        sum = k.add(sum, k.dot(factors, powers));
                    }
                    for (term, &factor) in rest.iter().zip(last) {
                        sum = k.add(sum, k.mul(factor, powers[term.frequency]));
                    }
                    *value = sum;
                }
            },
        );
    }

    fn lift(&self, primes: &[u64], images: &[Vec<Vector>]) -> Poly {
        let first = self.packing.first_power.rem_euclid(self.points as i128) as usize;
        let at = |index: usize| images.iter().map(move |image| image[(first + index) % self.points]);
        let occupied: Vec<usize> = (0..self.points).filter(|&i| at(i).any(|v| v != Vector::default())).collect();
        assert!(occupied.last().is_none_or(|&last| last < self.packing.size), "a term outside the proved degrees");
        let remainders = Remainders::new(primes);
        let terms = |batch: &[usize]| {
            let integers = remainders.lift(batch.iter().map(|&index| at(index).flat_map(|v| v.0).collect()));
            let term = |(coefficient, &index)| Term { coefficient, exponents: self.packing.unpack(index) };
            integers.into_iter().zip(batch).map(term).collect::<Vec<Term>>()
        };
        Poly::from_terms(self.ground, &occupied.par_chunks(BATCH).flat_map_iter(terms).collect::<Vec<Term>>())
    }
}
