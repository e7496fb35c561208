//! The search for a small point at which a failure shows.
//!
//! Candidates solve the chain of the failing component: small integers first, then little finite fields. For a
//! statement over Q a point modulo p is as good, because an identity over Q holds wherever the initials are units. A
//! candidate is accepted only when plain evaluation confirms every hypothesis, guard and inequality of the failure.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::plain::{Listing, Plain};
use super::{Assignment, Sides, Witness};
use crate::algebra::function_field::Relation;
use crate::algebra::{FiniteField, Fq, Integer, Rational, Ring, UPoly, Variable};
use crate::eval::{Failure, Role, Scalar, Value, show};
use crate::syntax::Sources;

/// Candidates for each bound on the integers, and for each finite field.
const CANDIDATES: usize = 24;
/// Draws for the transcendental variables of one relation, within one candidate.
const DRAWS: usize = 8;
const HEIGHTS: [i64; 7] = [1, 2, 3, 4, 6, 12, 100];
/// Coordinates over Q may be this long, and the values computed from them this long.
const SMALL_BITS: u64 = 24;
const VALUE_BITS: u64 = 1 << 12;
/// Over Q, the search stops after this many evaluated nodes.
const RATIONAL_BUDGET: usize = 400_000;
const MAX_SHOWN_CHARS: usize = 400;

/// A confirmed witness: a value for each variable of the failing case.
pub(crate) enum Point {
    Rational(Found<Rational>),
    Finite(Found<Fq>),
}

pub(crate) struct Found<F> {
    pub zero: F,
    pub variables: Vec<F>,
    listing: Listing,
    values: Vec<F>,
}

struct Search<'a> {
    failure: &'a Failure,
    listing: Listing,
    rng: ChaCha8Rng,
}

/// Values for the variables, and for every node of the listing.
struct Candidate<F> {
    variables: Vec<F>,
    values: Vec<F>,
}

pub(crate) fn find(failure: &Failure, seed: u64) -> Option<Point> {
    let case = &failure.case;
    let shown = case
        .choices
        .iter()
        .map(|choice| &choice.value)
        .chain(failure.sides.iter().flatten())
        .flat_map(Value::scalars)
        .collect::<Vec<_>>();
    let tested = case.facts.iter().map(|fact| &fact.scalar).chain(case.squares.iter().map(|given| &given.scalar));
    let nonzero = case.preferably_nonzero.iter().chain(case.not_all_zero.iter().flatten());
    let listing = Listing::of(tested.chain(nonzero).chain(&shown));
    let mut search = Search { failure, listing, rng: ChaCha8Rng::seed_from_u64(seed) };
    let ground = case.tower.ground();

    if ground.is_integers() {
        let zero = Rational::from(0);
        let candidates = (RATIONAL_BUDGET / (HEIGHTS.len() * search.listing.len().max(1))).clamp(1, CANDIDATES);
        for height in HEIGHTS {
            if let Some(found) =
                search.run(&zero, candidates, &|rng| Rational::from(rng.random_range(-height..=height)))
            {
                return Some(Point::Rational(search.found(zero, found)));
            }
        }
    }
    for field in fields(failure) {
        let zero = field.zero();
        // In a large characteristic, small coordinates are still the most readable.
        let mut heights =
            HEIGHTS.into_iter().filter(|&height| !ground.is_integers() && *field.characteristic() > 4 * height);
        let small = heights.find_map(|height| {
            search.run(&zero, CANDIDATES / 2, &|rng| {
                let mut coordinate = || zero.int(rng.random_range(0..=height));
                if field.degree() == 1 { coordinate() } else { coordinate() * field.generator() + coordinate() }
            })
        });
        if let Some(found) = small.or_else(|| search.run(&zero, CANDIDATES, &|rng| field.random(rng))) {
            return Some(Point::Finite(search.found(zero, found)));
        }
    }
    None
}

/// The finite fields to try, smallest first, with the sizes growing ever faster.
fn fields(failure: &Failure) -> Box<dyn Iterator<Item = FiniteField>> {
    const PRIMES: u64 = 400;
    const SUCCESSIVE_PRIMES: u64 = 40;
    const MULTIPLES: [usize; 16] = [1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 16, 18, 24, 30, 36, 60];
    let tower = &failure.case.tower;
    let characteristic = tower.ground().characteristic();
    if characteristic.is_zero() {
        let primes = (0..PRIMES).scan(Integer::from(3), |prime, i| {
            let step = if i < SUCCESSIVE_PRIMES { Integer::zero() } else { prime.div_floor(&12.into()) };
            *prime = (&*prime + step).next_prime();
            Some(FiniteField::new(prime, 1))
        });
        return Box::new(primes);
    }
    let constants = tower.chain().iter().filter(|relation| tower.is_algebraic_constant(relation.variable()));
    let degree: usize = constants.map(|relation| relation.degree()).product();
    Box::new(MULTIPLES.into_iter().map(move |multiple| FiniteField::new(characteristic, degree * multiple)))
}

impl Search<'_> {
    fn found<F>(self, zero: F, Candidate { variables, values }: Candidate<F>) -> Found<F> {
        Found { zero, variables, listing: self.listing, values }
    }

    fn run<F: Plain>(
        &mut self,
        zero: &F,
        candidates: usize,
        draw: &dyn Fn(&mut ChaCha8Rng) -> F,
    ) -> Option<Candidate<F>> {
        let unknowns = &self.failure.case.unknowns;
        let mut best = (0..candidates).find_map(|_| {
            let variables = self.solve(zero, draw)?;
            self.confirm(zero, variables)
        })?;
        // Each scale that can be 1 is, so that those left over are the cause. A long program has too many to try singly.
        let scales: Vec<usize> = (0..unknowns.len()).filter(|&i| unknowns[i].role == Role::Scale).collect();
        for group in [&scales[..]].into_iter().chain(scales.chunks(scales.len().div_ceil(DRAWS).max(1))) {
            let mut variables = best.variables.clone();
            group.iter().for_each(|&i| variables[i] = zero.int(1));
            if group.iter().any(|&i| !best.variables[i].equals(&variables[i])) {
                best = self.confirm(zero, variables).unwrap_or(best);
            }
        }
        Some(best)
    }

    /// A solution of the chain at which no initial vanishes.
    fn solve<F: Plain>(&mut self, zero: &F, draw: &dyn Fn(&mut ChaCha8Rng) -> F) -> Option<Vec<F>> {
        let case = &self.failure.case;
        let mut point: Vec<Option<F>> = vec![None; case.unknowns.len()];
        for relation in case.tower.chain() {
            let own = relation.variable();
            let fresh: Vec<Variable> =
                relation.poly().variables().into_iter().filter(|&v| v != own && point[v.0].is_none()).collect();
            let root = (0..if fresh.is_empty() { 1 } else { DRAWS }).find_map(|_| {
                fresh.iter().for_each(|v| point[v.0] = Some(draw(&mut self.rng)));
                let mut roots = roots_at(relation, zero, &point);
                (!roots.is_empty()).then(|| roots.swap_remove(self.rng.random_range(0..roots.len().min(2))))
            });
            point[own.0] = Some(root?);
        }
        let mut free = |role| {
            std::iter::repeat_with(|| draw(&mut self.rng))
                .take(DRAWS * DRAWS)
                .find(|value| role != Role::Scale || !value.is_zero())
        };
        point.into_iter().zip(&case.unknowns).map(|(value, unknown)| value.or_else(|| free(unknown.role))).collect()
    }

    fn confirm<F: Plain>(&self, zero: &F, variables: Vec<F>) -> Option<Candidate<F>> {
        let case = &self.failure.case;
        let values = self.listing.run(zero, &variables, VALUE_BITS)?;
        let value = |scalar: &Scalar| &values[self.listing.position(scalar).expect("a root of the listing")];
        let confirmed = case.facts.iter().all(|fact| value(&fact.scalar).is_zero() == fact.vanishes)
            && case.squares.iter().all(|given| value(&given.scalar).is_square() == given.is_square)
            && case.not_all_zero.iter().all(|scalars| scalars.iter().any(|scalar| !value(scalar).is_zero()))
            && case.preferably_nonzero.iter().all(|scalar| !value(scalar).is_zero());
        confirmed.then_some(Candidate { variables, values })
    }
}

fn roots_at<F: Plain>(relation: &Relation, zero: &F, point: &[Option<F>]) -> Vec<F> {
    let value = |variable: Variable| point[variable.0].clone().expect("the chain is triangular");
    let poly =
        UPoly::new(relation.coefficients().iter().map(|coefficient| coefficient.evaluate(zero, value)).collect());
    let mut roots = if poly.degree() == relation.degree() { F::roots(&poly) } else { Vec::new() };
    // A root that the user's own constants force is as small as it can be.
    roots.retain(|root| relation.degree() == 1 || root.power_bits(&Integer::one()) <= SMALL_BITS);
    roots
}

impl Point {
    pub fn describe(&self, failure: &Failure, sources: &Sources) -> Witness {
        match self {
            Point::Rational(found) => found.describe(failure, sources),
            Point::Finite(found) => found.describe(failure, sources),
        }
    }
}

impl<F: Plain> Found<F> {
    /// The value of a scalar that the failing case tests or assumes something of.
    pub fn value(&self, scalar: &Scalar) -> Option<&F> {
        Some(&self.values[self.listing.position(scalar)?])
    }

    fn describe(&self, failure: &Failure, sources: &Sources) -> Witness {
        let case = &failure.case;
        let scalar = |scalar: &Scalar| {
            let value = match self.listing.position(scalar) {
                Some(position) => Some(self.values[position].clone()),
                None => Listing::of([scalar])
                    .run(&self.zero, &self.variables, VALUE_BITS)
                    .and_then(|mut values| values.pop()),
            };
            value.map_or_else(|| "undefined".into(), |value| value.to_string())
        };
        let text = |value: &Value| abridged(show(value, &scalar));
        let variables = |role: Role| {
            let chosen = case.unknowns.iter().zip(&self.variables).filter(move |(unknown, value)| {
                failure.pointwise && unknown.role == role && !(role == Role::Scale && value.equals(&value.int(1)))
            });
            chosen.map(|(unknown, value)| Assignment { name: unknown.name.clone(), value: abridged(value.to_string()) })
        };
        let choices =
            case.choices.iter().map(|choice| Assignment { name: choice.pattern.clone(), value: text(&choice.value) });
        let concrete = failure.pointwise || !case.choices.is_empty();
        Witness {
            field: if concrete { self.zero.field_name() } else { case.tower.ground().to_string() },
            reason: failure.reason.clone(),
            at: failure.span.map(|span| format!("`{}` (line {})", sources.excerpt(span), sources.line(span))),
            values: variables(Role::Parameter).chain(choices).chain(variables(Role::Scale)).collect(),
            sides: failure.sides.as_ref().map(|[left, right]| Sides { left: text(left), right: text(right) }),
        }
    }
}

fn abridged(text: String) -> String {
    let count = text.chars().count();
    if count <= MAX_SHOWN_CHARS * 4 {
        return text;
    }
    let part = |skip: usize| text.chars().skip(skip).take(MAX_SHOWN_CHARS / 2).collect::<String>();
    format!("{}...{} ({count} characters)", part(0), part(count - MAX_SHOWN_CHARS / 2))
}
