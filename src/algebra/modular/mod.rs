//! A polynomial in Z[z] from its values: at the N-th roots of unity, modulo enough primes to pass a proved bound.
//!
//! Eight primes share the lanes of a vector, and the groups of eight go to all cores.

pub(super) mod fourier;
pub(super) mod lanes;
#[cfg(target_arch = "x86_64")]
mod matrix_lift;

use rayon::prelude::*;

use super::{Integer, Remainders};
use lanes::{Backend, Fields, LANES, Vector, portable::Portable};

/// Coefficients to lift in one task.
const BATCH: usize = 64;

/// A polynomial that is known by its values.
pub(super) trait Sampled: Sync {
    /// N, which comes from [`fourier::smooth_length`].
    fn points(&self) -> usize;

    /// Every coefficient modulo z^N - 1 is below 2 to this power.
    fn bits(&self) -> u64;

    /// The values at 1, 1/w, 1/w^2 and so on, given the powers of w.
    fn values<B: Backend>(&self, fields: &Fields<B>, roots: &[Vector]) -> Vec<Vector>;
}

/// The N coefficients modulo z^N - 1, found on the best instruction set that this processor has.
pub(super) fn coefficients(poly: &impl Sampled) -> Vec<Integer> {
    #[cfg(target_arch = "x86_64")]
    {
        let on_ifma = lanes::ifma::Ifma::detect().and_then(|backend| coefficients_on(backend, poly));
        if let Some(coefficients) = on_ifma.or_else(|| coefficients_on(lanes::avx2::Avx2::detect()?, poly)) {
            return coefficients;
        }
    }
    coefficients_on(Portable, poly).expect("there are enough primes of 62 bits")
}

/// The coefficients as each instruction set of this processor finds them.
#[cfg(test)]
pub(super) fn coefficients_on_each(poly: &impl Sampled) -> Vec<Vec<Integer>> {
    let mut results = vec![coefficients_on(Portable, poly)];
    #[cfg(target_arch = "x86_64")]
    {
        results.extend(lanes::avx2::Avx2::detect().map(|backend| coefficients_on(backend, poly)));
        results.extend(lanes::ifma::Ifma::detect().map(|backend| coefficients_on(backend, poly)));
    }
    results.into_iter().map(|result| result.expect("enough primes")).collect()
}

/// `None` if there are too few primes of the size that the instruction set takes.
fn coefficients_on<B: Backend>(backend: B, poly: &impl Sampled) -> Option<Vec<Integer>> {
    let (points, primes) = (poly.points(), enough_primes(poly, Fields::<B>::PRIME_LIMIT)?);
    let image = |group: &[u64]| {
        let fields = Fields::new(backend, Vector::from_fn(|lane| group[lane]));
        let roots = fourier::roots_of_unity(&fields, points);
        fourier::transform(&fields, poly.values(&fields, &roots), &roots)
    };
    let images: Vec<Vec<Vector>> = primes.par_chunks(LANES).map(image).collect();
    Some(lift(&primes, &images, points))
}

/// Whole groups of primes below `limit`, whose product exceeds twice the bound.
fn enough_primes(poly: &impl Sampled, limit: u64) -> Option<Vec<u64>> {
    /// A prime's logarithm is counted in these fractions of a bit, rounded down.
    const PARTS: u64 = 8;
    let (mut primes, mut parts) = (Vec::new(), 0);
    for prime in fourier::primes_with_roots(poly.points(), limit) {
        let dropped = prime.ilog2() - 7;
        parts += u64::from((prime >> dropped).pow(PARTS as u32).ilog2()) + u64::from(dropped) * PARTS;
        primes.push(prime);
        if parts / PARTS > poly.bits() && primes.len().is_multiple_of(LANES) {
            return Some(primes);
        }
    }
    None
}

fn lift(primes: &[u64], images: &[Vec<Vector>], points: usize) -> Vec<Integer> {
    #[cfg(target_arch = "x86_64")]
    if let Some(lifted) = matrix_lift::lift(primes, images, points) {
        return lifted;
    }
    let remainders = Remainders::new(primes);
    let batch = |start: usize| {
        let residues = |index: usize| images.iter().flat_map(|image| image[index].0).collect();
        remainders.lift((start..points.min(start + BATCH)).map(residues))
    };
    (0..points).into_par_iter().step_by(BATCH).flat_map_iter(batch).collect()
}
