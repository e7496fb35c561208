//! Random points of a variety over finite fields.
//!
//! At a point where the chain vanishes and its initials do not, every element that is zero in the field evaluates to
//! zero. So a nonzero value there proves an element nonzero, in characteristic 0 too. A zero value proves nothing.

use std::collections::BTreeMap;

use rand::Rng;

use super::{Relation, Tower};
use crate::algebra::{FiniteField, Fq, Integer, Poly, Ring, UPoly, Variable};

/// Values in one finite field for some variables.
#[derive(Clone)]
pub(crate) struct Place {
    field: FiniteField,
    values: BTreeMap<Variable, Fq>,
}

/// How often the transcendental variables of one relation are drawn again, for each unit of its degree.
const DRAWS_PER_DEGREE: usize = 12;
const HASTY_DRAWS_PER_DEGREE: usize = 1;

impl Place {
    pub fn empty(field: FiniteField) -> Place {
        Place { field, values: BTreeMap::new() }
    }

    /// A point over a field in which arithmetic is quick, and an accidental zero is rare.
    pub fn quick(tower: &Tower, rng: &mut impl Rng) -> Option<Place> {
        const WORD_BITS: u64 = 60;
        /// An extension of a small field takes a word for each coordinate.
        const EXTENSION_BITS: u64 = 23;
        let is_small = (1..=4).contains(&tower.ground().characteristic().bits());
        Place::random(tower, if is_small { EXTENSION_BITS } else { WORD_BITS }, rng)
    }

    /// A point over a random field with at least `2^bits` elements; `None` if the search gives up.
    pub fn random(tower: &Tower, bits: u64, rng: &mut impl Rng) -> Option<Place> {
        /// Caps the search when the degree of the tower is huge.
        const MAX_FIELDS: usize = 2000;
        let characteristic = tower.ground().characteristic();
        let degree_of = |keep: &dyn Fn(&Relation) -> bool| {
            tower
                .chain()
                .iter()
                .filter(|relation| keep(relation))
                .fold(1, |degree: usize, relation| degree.saturating_mul(relation.degree()))
        };
        if characteristic.is_zero() {
            // A polynomial of degree n has a root modulo at least one prime in n.
            let fields = degree_of(&|_| true).saturating_mul(DRAWS_PER_DEGREE).min(MAX_FIELDS);
            return (0..fields).find_map(|_| {
                let least = Integer::one().shifted_left(bits);
                let prime = std::iter::repeat_with(|| Integer::random_below(&least, rng) + &least)
                    .find(Integer::is_probable_prime)?;
                Place::empty(FiniteField::new(&prime, 1)).extended(tower, rng)
            });
        }
        let constants = degree_of(&|relation| tower.is_algebraic_constant(relation.variable()));
        let least = (bits.div_ceil(characteristic.bits() - 1) as usize).div_ceil(constants);
        // A constant that only the function field shows rules out most degrees, so none gets many draws at first.
        [HASTY_DRAWS_PER_DEGREE, DRAWS_PER_DEGREE].into_iter().find_map(|draws| {
            let field = |k| FiniteField::new(characteristic, k * constants);
            (least..least + DRAWS_PER_DEGREE).find_map(|k| Place::empty(field(k)).extended_by(tower, draws, rng))
        })
    }

    pub fn field(&self) -> &FiniteField {
        &self.field
    }

    pub fn get(&self, variable: Variable) -> Option<&Fq> {
        self.values.get(&variable)
    }

    /// The value of a transcendental variable, drawn now if it has none.
    pub fn draw(&mut self, variable: Variable, rng: &mut impl Rng) -> Fq {
        self.values.entry(variable).or_insert_with(|| self.field.random(rng)).clone()
    }

    /// The image of a polynomial given by its coefficients, whose variables without a value are transcendental.
    pub(super) fn specialize(&mut self, coefficients: &[Poly], rng: &mut impl Rng) -> UPoly<Fq> {
        for variable in coefficients.iter().flat_map(Poly::variables) {
            self.draw(variable, rng);
        }
        let zero = self.field.zero();
        UPoly::new(
            coefficients.iter().map(|poly| poly.evaluate(&zero, |variable| self.values[&variable].clone())).collect(),
        )
    }

    /// This place, continued at random to the relations of `tower` whose variables have no value yet.
    pub fn extended(&self, tower: &Tower, rng: &mut impl Rng) -> Option<Place> {
        self.extended_by(tower, DRAWS_PER_DEGREE, rng)
    }

    fn extended_by(&self, tower: &Tower, draws_per_degree: usize, rng: &mut impl Rng) -> Option<Place> {
        /// A relation with no fresh variable of its own can only be helped by drawing the earlier ones again.
        const RESTARTS: usize = 8;
        let open: Vec<&Relation> =
            tower.chain().iter().map(AsRef::as_ref).filter(|r| self.get(r.variable()).is_none()).collect();
        for _ in 0..RESTARTS {
            let mut place = self.clone();
            let mut drew = false;
            let solved = open.iter().all(|relation| {
                let fresh = relation.poly().variables().iter().filter(|&&v| place.get(v).is_none()).count() > 1;
                drew |= fresh;
                let draws = if fresh { draws_per_degree * relation.degree().min(DRAWS_PER_DEGREE) } else { 1 };
                (0..draws).find_map(|_| place.solved(relation, rng)).map(|next| place = next).is_some()
            });
            if solved || !drew {
                return solved.then_some(place);
            }
        }
        None
    }

    fn solved(&self, relation: &Relation, rng: &mut impl Rng) -> Option<Place> {
        let mut place = self.clone();
        let image = place.specialize(relation.coefficients(), rng);
        let mut roots = if image.degree() == relation.degree() { image.roots() } else { Vec::new() };
        if roots.is_empty() {
            return None;
        }
        place.values.insert(relation.variable(), roots.swap_remove(rng.random_range(0..roots.len())));
        Some(place)
    }

    /// Whether every root is simple, so that the local ring at this point is regular.
    pub(super) fn is_unramified(&self, tower: &Tower) -> bool {
        let zero = self.field.zero();
        let slope = |relation: &Relation| {
            relation.poly().derivative(relation.variable()).evaluate(&zero, |v| self.values[&v].clone())
        };
        tower.chain().iter().all(|relation| !slope(relation).is_zero())
    }
}
