//! A point over a finite field that shows the hypotheses of a claim to have a solution on a chain.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::{Link, Workbench};
use crate::algebra::function_field::{self, Tower};
use crate::algebra::{FiniteField, Integer, Variable};
use crate::kernel::Checked;
use crate::kernel::place::Place;
use crate::kernel::syntax::{Claim, Id, Point};

const ATTEMPTS: u64 = 96;
const FIRST_PRIME: u64 = 100;
const MAX_DEGREE: u64 = 24;

/// A point of the chain, whose field is `tower`, at which the hypotheses hold and these nodes are nonzero.
pub(crate) fn find(
    bench: &mut Workbench,
    claim: &Claim,
    chain: &[Link],
    tower: &Tower,
    nonzero: &[Id],
) -> Option<Point> {
    let (mut rng, mut prime) = (ChaCha8Rng::seed_from_u64(0), Integer::from(FIRST_PRIME));
    (0..ATTEMPTS).find_map(|attempt| {
        prime = if bench.ground.is_integers() {
            (&prime + (attempt * attempt) as i64).next_prime()
        } else {
            bench.ground.characteristic().clone()
        };
        let stays_prime = bench.ground.is_integers() || !claim.nonsquares.is_empty();
        let most = (MAX_DEGREE * 8 / prime.bits()).clamp(4, MAX_DEGREE);
        let field = FiniteField::new(&prime, if stays_prime { 1 } else { 1 + (attempt / 2 % most) as usize });
        let mut place = function_field::Place::empty(field.clone()).extended(tower, &mut rng)?;
        let values = (0..claim.variables.len()).map(|i| (i, place.draw(Variable(i), &mut rng)));
        let point = bench.finite_point(&field, values);
        (is_solution(bench, claim, chain, nonzero, &point) == Ok(true)).then_some(point)
    })
}

/// What the kernel will ask of the point.
pub(super) fn is_solution(
    bench: &mut Workbench,
    claim: &Claim,
    chain: &[Link],
    nonzero: &[Id],
    point: &Point,
) -> Checked<bool> {
    let links = bench.links(chain)?;
    let mut place = Place::new(&bench.values.ring, &bench.program, point, claim.variables.len())?;
    let mut holds = true;
    for fact in claim.assumed() {
        holds &= place.obeys(fact)?;
    }
    for &node in &claim.nonsquares {
        holds &= place.is_nonsquare(node)?;
    }
    for link in &links {
        holds &= place.lies_on(link, !claim.nonsquares.is_empty())?;
    }
    nonzero.iter().try_fold(holds, |holds, &node| Ok(holds && place.is_nonzero(node)?))
}
