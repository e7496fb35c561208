//! Whether a [`Locus`] has points over a field K: a search, and an obstruction.
//!
//! Let m(t) be a polynomial without a root in K that has a proper factor h(t) in the function field. At a K-point the
//! values of the coefficients of h make a polynomial over K that divides m, if they are not all zero. So when m is
//! irreducible over K, every K-point lies where all coefficients of h vanish, which is a smaller variety. That serves
//! for t^2 - d with a nonsquare d. Over the prime field, m is the minimal polynomial of a constant that the function field
//! holds. The variety then splits into conjugate parts, and a K-point lies on all of them, so it is a singular point.

use std::collections::BTreeMap;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::{Locus, Place, Tower, Unsolved};
use crate::algebra::{FiniteField, Integer, Poly, Rational, Ring, Variable};

/// The values that the search may try, over all variables.
const SEARCH_BUDGET: usize = 60_000;
/// Over Q, constants are looked for in the fibres above these values of the free variables.
const FIBRES: [i64; 3] = [2, 5, 11];
const MAX_CONSTANT_DEGREE: u64 = 12;
const MAX_RAMIFIED_PRIMES: usize = 10;
const RAMIFIED_PRIME_BITS: u32 = 20;

pub(crate) enum Search {
    Found(BTreeMap<Variable, Rational>),
    /// Every point over the prime field was tried.
    NoPoint,
    GaveUp,
}

struct Searcher {
    order: Vec<Variable>,
    /// Entry `i` holds the inequations whose last variable is `order[i]`.
    nonzero: Vec<Vec<Poly>>,
    candidates: Vec<Rational>,
    point: BTreeMap<Variable, Rational>,
    budget: usize,
}

impl Tower {
    /// The coefficients of a proper factor over this field of a polynomial in the new variable `t`, if it has one.
    pub fn proper_factor(&self, poly: &Poly, t: Variable) -> Result<Option<Vec<Poly>>, Unsolved> {
        let factors = self.factor(poly, t)?;
        let proper = factors.iter().filter(|factor| factor.degree(t) < poly.degree(t));
        let smallest = proper.min_by_key(|factor| (factor.degree(t), factor.term_count()));
        Ok(smallest.map(|factor| factor.coefficients(t).into_iter().rev().collect()))
    }
}

impl Locus {
    /// Polynomials, none zero here, of which one vanishes at each point over the prime field. They are found when the
    /// variety splits over an extension. Where no relation has a repeated root, it is smooth.
    pub fn rational_points_satisfy(&self, t: Variable) -> Result<Option<Vec<Poly>>, Unsolved> {
        for length in 1..=self.tower.chain().len() {
            let tower = self.tower.prefix(length);
            for constant in likely_constants(&tower, t) {
                if tower.splits(&constant, t)? {
                    let slopes = tower.chain().iter().map(|relation| relation.poly().derivative(relation.variable()));
                    return Ok(Some(slopes.collect::<Vec<_>>())
                        .filter(|slopes| !slopes.iter().any(|slope| tower.vanishes(slope))));
                }
            }
        }
        Ok(None)
    }

    /// A point over the prime field, with its free coordinates among the `width` simplest numbers.
    pub fn search(&self, width: usize) -> Search {
        let [free, bound] = self.free_and_bound();
        let equations: Vec<Poly> = self.equations().into_iter().collect();
        let (tied, loose): (Vec<Variable>, Vec<Variable>) =
            free.into_iter().partition(|&variable| equations.iter().any(|equation| equation.degree(variable) > 0));
        let order = [tied, bound, loose].concat();
        let mut nonzero = vec![Vec::new(); order.len()];
        for poly in &self.nonzero {
            if let Some(last) = order.iter().rposition(|&variable| poly.degree(variable) > 0) {
                nonzero[last].push(poly.clone());
            }
        }
        let p = self.tower.ground().characteristic();
        let candidates: Vec<Rational> = match p.is_zero() {
            true => small_fractions().take(width).collect(),
            false => (0..width).map(Integer::from).take_while(|n| n < p).map(Rational::from).collect(),
        };
        let whole_field = Integer::from(candidates.len()) == *p;
        let mut searcher = Searcher { order, nonzero, candidates, point: BTreeMap::new(), budget: SEARCH_BUDGET };
        match searcher.extend(0, &equations) {
            true => Search::Found(searcher.point),
            false if whole_field && searcher.budget > 0 => Search::NoPoint,
            false => Search::GaveUp,
        }
    }
}

/// Irreducible polynomials over the prime field, whose roots the top relation of a tower may have adjoined.
fn likely_constants(tower: &Tower, t: Variable) -> Vec<Poly> {
    let ground = tower.ground();
    let Some(top) = tower.chain().last().filter(|top| top.degree() > 1) else { return Vec::new() };
    let unknown = Poly::variable(ground, t);
    if !ground.is_integers() {
        let primes = Integer::from(top.degree()).factor().into_iter().filter_map(|factor| factor.prime.to_u64());
        let modulus = |degree| FiniteField::new(ground.characteristic(), degree as usize).modulus();
        return primes.map(|degree| modulus(degree).evaluate(&unknown, |_| unknown.clone())).collect();
    }
    let square_roots = likely_squares(tower, t).into_iter().map(|n| unknown.square() - unknown.integer(&n));
    let fibres = FIBRES.into_iter().flat_map(|value| fibre(tower, value, t));
    square_roots.chain(fibres.filter(|factor| factor.degree(t) <= MAX_CONSTANT_DEGREE)).collect()
}

/// The minimal polynomials over Q of the irrational values that the top variable takes, when the free ones are fixed.
/// The constants of a tower lie in the residue field of every smooth point.
fn fibre(tower: &Tower, value: i64, t: Variable) -> Vec<Poly> {
    let (unknown, (top, lower)) = (Poly::variable(tower.ground(), t), tower.chain().split_last().expect("a relation"));
    let image = |variable: Variable| match tower.relation(variable) {
        Some(_) => Poly::variable(tower.ground(), variable),
        None => unknown.int(value + (variable.0 * variable.0) as i64),
    };
    let norm = lower.iter().rev().fold(top.poly().evaluate(&unknown, image), |norm, relation| {
        let (below, variable) = (relation.poly().evaluate(&unknown, image), relation.variable());
        if norm.degree(variable) > 0 { norm.subresultant(&below, variable) } else { norm }
    });
    let norm = norm.substitute(top.variable(), &unknown);
    let factors = if norm.is_zero() { Vec::new() } else { norm.factor().factors };
    factors
        .into_iter()
        .map(|factor| factor.base)
        .filter(|factor| factor.variables() == [t] && factor.degree(t) > 1)
        .collect()
}

/// Squarefree integers other than 1 that may be squares in a tower over Q. The primes of one ramify in every fibre, and
/// it is a square at every place.
fn likely_squares(tower: &Tower, t: Variable) -> Vec<Integer> {
    let ramified = |value| {
        let factors = (1..=tower.chain().len()).flat_map(|length| fibre(&tower.prefix(length), value, t));
        let discriminants = factors.filter_map(|factor| factor.subresultant(&factor.derivative(t), t).to_constant());
        discriminants.fold(Integer::one(), |product, discriminant| product * discriminant)
    };
    let shared = FIBRES.into_iter().fold(Integer::zero(), |gcd, value| gcd.gcd(&ramified(value)));
    let found = shared.factor_partly(RAMIFIED_PRIME_BITS);
    let primes = found.primes.into_iter().map(|factor| factor.prime).chain([found.cofactor]);
    let mut candidates = vec![Integer::one(), Integer::from(-1)];
    for prime in primes.filter(|prime| prime.sqrt().is_none()).take(MAX_RAMIFIED_PRIMES) {
        candidates.extend(candidates.iter().map(|n| n * &prime).collect::<Vec<_>>());
    }
    candidates.remove(0);
    let rng = &mut ChaCha8Rng::seed_from_u64(0);
    for _ in 0..2 * MAX_RAMIFIED_PRIMES {
        let Some(place) = (!candidates.is_empty()).then(|| Place::quick(tower, rng)).flatten() else { break };
        candidates.retain(|n| n.kronecker(place.field().characteristic()) >= 0);
    }
    candidates
}

/// 0, 1, -1, 2, -2, 1/2, -1/2, 3, and so on, by height.
fn small_fractions() -> impl Iterator<Item = Rational> {
    let of_height = |h: i64| (1..=h).flat_map(move |k| [(h, k), (k, h)].into_iter().take(if k == h { 1 } else { 2 }));
    let coprime = (1..).flat_map(of_height).map(|(n, d)| (Integer::from(n), Integer::from(d)));
    let positive = coprime.filter(|(n, d)| n.gcd(d).is_one()).filter_map(|(n, d)| Rational::new(n, d));
    std::iter::once(Rational::from(0)).chain(positive.flat_map(|value| [value.clone(), -value]))
}

/// `poly` at `variable = value`, times a power of the value's denominator.
fn specialized(poly: &Poly, variable: Variable, value: &Rational) -> Poly {
    let (mut sum, mut scale) = (poly.int(0), Integer::one());
    for coefficient in poly.coefficients(variable).iter().rev() {
        sum = sum.scaled(value.numerator()) + coefficient.scaled(&scale);
        scale *= value.denominator();
    }
    sum
}

impl Searcher {
    /// Whether the values of the first `level` variables extend to a point. The equations have them put in.
    fn extend(&mut self, level: usize, equations: &[Poly]) -> bool {
        let Some(&variable) = self.order.get(level) else { return equations.is_empty() };
        let forcing = equations.iter().filter(|equation| equation.variables() == [variable]);
        let values = match forcing.min_by_key(|equation| equation.degree(variable)) {
            Some(equation) => equation.constant_roots(variable),
            None => self.candidates.clone(),
        };
        for value in values {
            let Some(left) = self.budget.checked_sub(1) else { return false };
            self.budget = left;
            let mut rest: Vec<Poly> = equations.iter().map(|poly| specialized(poly, variable, &value)).collect();
            rest.retain(|equation| !equation.is_zero());
            self.point.insert(variable, value);
            if !rest.iter().any(Poly::is_constant)
                && !self.nonzero[level].iter().any(|poly| self.vanishes(poly))
                && self.extend(level + 1, &rest)
            {
                return true;
            }
        }
        false
    }

    fn vanishes(&self, poly: &Poly) -> bool {
        let put = |poly: Poly, variable| specialized(&poly, variable, &self.point[&variable]);
        poly.variables().into_iter().fold(poly.clone(), put).is_zero()
    }
}
