//! Factoring a polynomial in one variable over a [`Tower`].
//!
//! Nearly every input is irreducible, and a few specialisations prove that. Otherwise Trager's method applies: when
//! the norm of f is squarefree, the gcds of f with the factors of the norm are the irreducible factors of f.

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::{Element, Fraction, Place, Tower, Unsolved};
use crate::algebra::{Poly, Ring, UPoly, Variable};

const SPECIALISATIONS: usize = 16;
const SPECIALISATIONS_IN_LARGE_FIELDS: usize = 6;
/// Shifts by integer multiples of the generators are cheap, but a small prime field may have too few of them.
const INTEGER_SHIFTS: i64 = 4;
/// Over Q only a few integers can fail.
const INTEGER_SHIFTS_OVER_Q: i64 = 64;

/// The factors of the norm of f(y + shift), where the shift may hold a variable of its own.
struct Norm {
    factors: Vec<Poly>,
    shift: Poly,
    spare: Variable,
}

/// The number of distinct roots of an irreducible polynomial, which is g(y^(p^k)) for a separable g.
fn distinct_roots(poly: &Poly, variable: Variable) -> u64 {
    let coefficients = poly.coefficients(variable);
    let exponents = (0u64..).zip(&coefficients).filter(|(_, coefficient)| !coefficient.is_zero());
    let (mut step, mut roots) =
        (exponents.fold(0, |gcd, (exponent, _)| num_integer::gcd(gcd, exponent)), poly.degree(variable));
    while let Some(p) = poly.ground().characteristic().to_u64().filter(|&p| p > 0 && step > 0 && step % p == 0) {
        (step, roots) = (step / p, roots / p);
    }
    roots
}

impl Tower {
    /// `poly` as a polynomial in `variable` over this field.
    pub fn univariate(&self, poly: &Poly, variable: Variable) -> UPoly<Element> {
        UPoly::new(poly.coefficients(variable).iter().map(|coefficient| self.element(coefficient)).collect())
    }

    /// A nonzero polynomial in the independent `variable`, made monic and then cleared of denominators.
    pub fn cleared(&self, poly: &UPoly<Element>, variable: Variable) -> Poly {
        let Fraction { numerator, .. } = poly.monic().evaluate(&self.variable(variable)).canonical();
        numerator.primitive()
    }

    /// The distinct irreducible factors over this field, each reduced, of a nonzero polynomial in the independent
    /// `variable`.
    pub fn factor(&self, poly: &Poly, variable: Variable) -> Result<Vec<Poly>, Unsolved> {
        let mut pending: Vec<Poly> =
            self.remainder(poly).factor().factors.into_iter().map(|factor| factor.base).collect();
        pending.retain(|factor| factor.degree(variable) > 0);
        let mut found: Vec<Poly> = Vec::new();
        while let Some(factor) = pending.pop() {
            let parts = if self.is_plainly_irreducible(&factor, variable) {
                vec![factor]
            } else if let Some(parts) =
                self.split_off_repeated(&factor, variable).or_else(|| self.split_off_generator(&factor, variable))
            {
                pending.extend(parts);
                continue;
            } else {
                self.split_by_norm(&factor, variable)?
            };
            for part in parts {
                let proportional =
                    |known: &Poly| self.vanishes(&(known * part.initial(variable) - &part * known.initial(variable)));
                if !found.iter().any(proportional) {
                    found.push(part);
                }
            }
        }
        found.sort();
        Ok(found)
    }

    /// For a polynomial that is irreducible over the prime field. A factorisation over this field has coefficients in
    /// every regular local ring where the leading coefficient is a unit, so its degrees show at every such point.
    fn is_plainly_irreducible(&self, poly: &Poly, variable: Variable) -> bool {
        let degree = poly.degree(variable) as usize;
        if degree == 1 || self.chain().iter().all(|relation| relation.degree() == 1) {
            return true;
        }
        let coefficients = poly.coefficients(variable);
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let mut possible: Vec<usize> = (1..degree).collect();
        // In characteristic p, finding a field that holds the tower's constants is the slow part, and is done once.
        let mut field = None;
        let is_large = self.ground().characteristic().bits() > u64::BITS.into();
        for _ in 0..if is_large { SPECIALISATIONS_IN_LARGE_FIELDS } else { SPECIALISATIONS } {
            let again = field.take().and_then(|field| Place::empty(field).extended(self, &mut rng));
            let Some(mut place) = again.or_else(|| Place::quick(self, &mut rng)) else {
                return false;
            };
            field = (!self.ground().is_integers()).then(|| place.field().clone());
            let image = place.specialize(&coefficients, &mut rng);
            if image.degree() != degree || !place.is_unramified(self) {
                continue;
            }
            let degrees: Vec<usize> = image.irreducible_factors().iter().map(UPoly::degree).collect();
            if degrees.iter().sum::<usize>() != degree {
                continue;
            }
            let mut is_subset_sum = vec![false; degree + 1];
            is_subset_sum[0] = true;
            for part in degrees {
                (part..=degree).rev().for_each(|sum| is_subset_sum[sum] |= is_subset_sum[sum - part]);
            }
            possible.retain(|&sum| is_subset_sum[sum]);
            if possible.is_empty() {
                return true;
            }
        }
        false
    }

    /// Two proper factors, if the polynomial shares one with its derivative.
    fn split_off_repeated(&self, poly: &Poly, variable: Variable) -> Option<[Poly; 2]> {
        let poly = self.univariate(poly, variable);
        let shared = poly.gcd(&poly.derivative());
        let (rest, _) = poly.div_rem(&shared)?;
        (shared.degree() > 0 && rest.degree() > 0)
            .then(|| [self.cleared(&shared, variable), self.cleared(&rest, variable)])
    }

    /// Two proper factors, if an inseparable polynomial has a generator of the field as a root. No norm would show that.
    fn split_off_generator(&self, poly: &Poly, variable: Variable) -> Option<[Poly; 2]> {
        let generators = self.chain().iter().filter(|_| poly.derivative(variable).is_zero());
        let mut generators = generators.map(|relation| Poly::variable(self.ground(), relation.variable()));
        let root = generators.find(|generator| self.vanishes(&poly.substitute(variable, generator)))?;
        let linear = self.univariate(&(Poly::variable(self.ground(), variable) - root), variable);
        let (rest, _) = self.univariate(poly, variable).div_rem(&linear)?;
        Some([linear, rest].map(|factor| self.cleared(&factor, variable)))
    }

    /// Whether a squarefree polynomial has a proper factor over this field.
    pub(super) fn splits(&self, poly: &Poly, variable: Variable) -> Result<bool, Unsolved> {
        Ok(self.squarefree_norm(poly, variable)?.factors.len() > 1)
    }

    fn split_by_norm(&self, poly: &Poly, variable: Variable) -> Result<Vec<Poly>, Unsolved> {
        let Norm { factors, shift, spare } = self.squarefree_norm(poly, variable)?;
        if factors.len() == 1 {
            return Ok(vec![poly.clone()]);
        }
        // A factor of `poly` is free of the spare variable, so it divides each coefficient in that variable.
        let part = |factor: &Poly| {
            let shifted = factor.substitute(variable, &(Poly::variable(self.ground(), variable) - &shift));
            let coefficients = shifted.coefficients(spare);
            let gcd = coefficients
                .iter()
                .fold(self.univariate(poly, variable), |gcd, c| gcd.gcd(&self.univariate(c, variable)));
            self.cleared(&gcd, variable)
        };
        Ok(factors.iter().map(part).collect())
    }

    fn squarefree_norm(&self, poly: &Poly, variable: Variable) -> Result<Norm, Unsolved> {
        let ground = self.ground();
        let relations: Vec<_> = self.chain().iter().filter(|relation| relation.degree() > 1).collect();
        let highest =
            self.chain().iter().flat_map(|relation| relation.poly().variables()).chain(poly.variables()).max();
        let spare = Variable(highest.map_or(0, |v| v.0 + 1));
        let y = Poly::variable(ground, variable);
        let shifts = if ground.is_integers() { INTEGER_SHIFTS_OVER_Q } else { INTEGER_SHIFTS };
        for multiplier in (0..shifts).map(|n| y.int(n)).chain([Poly::variable(ground, spare)]) {
            let shift = relations
                .iter()
                .fold(y.int(0), |sum, relation| (sum + Poly::variable(ground, relation.variable())) * &multiplier);
            let shifted = self.remainder(&poly.substitute(variable, &(&y + &shift)));
            let norm = relations.iter().rev().try_fold(shifted, |norm, relation| {
                // The norm of a polynomial from the field below is its power, which is not squarefree.
                (norm.degree(relation.variable()) > 0)
                    .then(|| self.remainder(&norm.subresultant(relation.poly(), relation.variable())))
            });
            let Some(norm) = norm else { continue };
            let mut factors = norm.factor().factors;
            factors.retain(|factor| factor.base.degree(variable) > 0);
            // Over an inseparable extension a norm is a power, and it is enough that all conjugates have distinct roots.
            let roots: u64 = factors.iter().map(|factor| distinct_roots(&factor.base, variable)).sum();
            let conjugates = relations.iter().map(|relation| distinct_roots(relation.poly(), relation.variable()));
            if factors.iter().all(|factor| factor.exponent == 1)
                || roots == poly.degree(variable) * conjugates.product::<u64>()
            {
                return Ok(Norm { factors: factors.into_iter().map(|factor| factor.base).collect(), shift, spare });
            }
        }
        Err(Unsolved::Inseparable)
    }
}
