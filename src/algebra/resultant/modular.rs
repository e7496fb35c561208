//! The multi-modular resultant: with the parameters packed into one variable z, its value at each point modulo each
//! prime is one resultant of polynomials in x.

use rayon::prelude::*;

use super::bounds;
use super::euclid::{self, Fraction};
use super::packing::{PackedTerm, Packing};
use crate::algebra::modular::lanes::{Backend, Fields, Vector};
use crate::algebra::modular::{self, Sampled, fourier};
use crate::algebra::{Ground, Integer, Poly, Ring, Term, Variable};

/// Each point takes about 300 bytes for each group of primes in progress.
const MAX_POINTS: usize = 1 << 22;
/// The polynomials are held densely in x.
const MAX_DEGREE: u64 = 1 << 20;
/// Points in one task.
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

    pub fn run(&self) -> Poly {
        self.unpacked(modular::coefficients(self))
    }

    /// The resultant, from its coefficients by the power of z modulo the number of points.
    pub fn unpacked(&self, mut coefficients: Vec<Integer>) -> Poly {
        coefficients.rotate_left(self.packing.first_power.rem_euclid(self.points as i128) as usize);
        assert!(coefficients[self.packing.size..].iter().all(Ring::is_zero), "a term outside the proved degrees");
        let occupied = coefficients.into_iter().enumerate().filter(|(_, coefficient)| !coefficient.is_zero());
        let terms = occupied.map(|(index, coefficient)| Term { coefficient, exponents: self.packing.unpack(index) });
        Poly::from_terms(self.ground, &terms.collect::<Vec<Term>>())
    }

    /// Writes the coefficients of f and g at one point, given the values there of the powers of z.
    fn evaluate<B: Backend>(&self, k: &Fields<B>, residues: &[Vec<Vector>], powers: &[Vector], out: &mut [Vector]) {
        k.backend.run(
            #[inline(always)]
            || {
                for ((value, terms), residues) in out.iter_mut().zip(&self.coefficients).zip(residues) {
                    *value = k.sum_of_products(terms.len(), |i| [residues[i], powers[terms[i].frequency]]);
                }
            },
        );
    }
}

impl Sampled for Plan {
    fn points(&self) -> usize {
        self.points
    }

    fn bits(&self) -> u64 {
        self.bits
    }

    fn values<B: Backend>(&self, fields: &Fields<B>, roots: &[Vector]) -> Vec<Vector> {
        let reduce = |term: &Summand| fields.integer(&term.integer);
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
        euclid::divided(fields, &fractions)
    }
}
