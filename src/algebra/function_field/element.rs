//! Elements of a [`Tower`], kept as products of powers of reduced polynomials.
//!
//! A product or quotient only adds exponents. A sum takes out what its terms share, expands and reduces the rest, and
//! cancels against the denominator. Denominators are seldom rationalised, since a norm is far larger than its
//! argument. The form is not unique, but every factor is a nonzero reduced polynomial, so the zero test is exact.

use std::cell::OnceCell;
use std::rc::Rc;

use super::Tower;
use crate::algebra::{Factor, Field, Integer, Poly, Rational, Ring, UPoly, Variable, ring_operators};

/// Past these sizes a denominator is cancelled by gcds, which is cheaper than factoring it.
const FACTOR_MAX_TERMS: usize = 600;
const FACTOR_MAX_DEGREE: u64 = 64;

#[derive(Clone, Debug)]
pub(crate) struct Element {
    tower: Tower,
    /// Over GF(p), a residue. Zero has no factors.
    constant: Rational,
    /// Distinct atoms with nonzero exponents.
    powers: Vec<Power>,
}

/// A quotient of coprime polynomials.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fraction {
    pub numerator: Poly,
    /// With a positive leading coefficient, or monic.
    pub denominator: Poly,
}

#[derive(Clone, Debug)]
struct Power {
    atom: Rc<Atom>,
    exponent: i64,
}

/// A primitive, reduced polynomial that is not constant.
#[derive(Debug)]
struct Atom {
    poly: Poly,
    /// Whether it is known to be irreducible in the polynomial ring.
    irreducible: bool,
    pieces: OnceCell<Vec<Power>>,
}

impl Atom {
    fn new(poly: Poly, irreducible: bool) -> Rc<Atom> {
        Rc::new(Atom { poly, irreducible, pieces: OnceCell::new() })
    }

    /// The irreducible factors, or the atom itself when it is too large to factor.
    fn pieces(self: &Rc<Atom>) -> Vec<Power> {
        if self.irreducible || self.poly.term_count() > FACTOR_MAX_TERMS || self.poly.total_degree() > FACTOR_MAX_DEGREE
        {
            return vec![Power { atom: self.clone(), exponent: 1 }];
        }
        let piece = |factor: Factor| Power { atom: Atom::new(factor.base, true), exponent: factor.exponent as i64 };
        self.pieces.get_or_init(|| self.poly.factor().factors.into_iter().map(piece).collect()).clone()
    }
}

impl Tower {
    /// `None` when the denominator vanishes in GF(p).
    pub fn rational(&self, value: &Rational) -> Option<Element> {
        value.image(&self.integer(&Integer::zero()))
    }

    pub fn integer(&self, value: &Integer) -> Element {
        Element::constant(self, value.clone().into())
    }

    pub fn variable(&self, variable: Variable) -> Element {
        self.element(&Poly::variable(self.ground(), variable))
    }

    pub fn element(&self, poly: &Poly) -> Element {
        self.owned_element(poly.clone())
    }

    /// As [`Tower::element`], without copying a large polynomial.
    pub fn owned_element(&self, poly: Poly) -> Element {
        self.integer(&Integer::one()).times_poly(poly)
    }

    /// `None` when the denominator is zero in this field.
    pub fn quotient(&self, fraction: &Fraction) -> Option<Element> {
        Some(self.element(&fraction.denominator).inverse()?.times_poly(fraction.numerator.clone()))
    }
}

impl Element {
    /// Over GF(p) the denominator of `value` must be a unit.
    fn constant(tower: &Tower, value: Rational) -> Element {
        let p = tower.ground().characteristic();
        let constant = match value.to_integer() {
            _ if p.is_zero() => value,
            Some(n) => n.modulo(p).into(),
            None => (value.denominator().pow_mod(&(p - 2), p) * value.numerator()).modulo(p).into(),
        };
        Element { tower: tower.clone(), constant, powers: Vec::new() }
    }

    pub fn tower(&self) -> &Tower {
        &self.tower
    }

    fn scale(&mut self, factor: &Rational) {
        self.constant = Element::constant(&self.tower, &self.constant * factor).constant;
    }

    fn exponent_of(&self, atom: &Rc<Atom>) -> i64 {
        self.position(atom).map_or(0, |i| self.powers[i].exponent)
    }

    fn position(&self, atom: &Rc<Atom>) -> Option<usize> {
        self.powers.iter().position(|power| Rc::ptr_eq(&power.atom, atom) || power.atom.poly == atom.poly)
    }

    /// Multiplies by `atom^exponent`.
    fn include(&mut self, atom: &Rc<Atom>, exponent: i64) {
        match self.position(atom) {
            Some(i) if self.powers[i].exponent + exponent == 0 => drop(self.powers.remove(i)),
            Some(i) => {
                self.powers[i].exponent += exponent;
                if atom.irreducible {
                    self.powers[i].atom = atom.clone();
                }
            }
            None if exponent == 0 => {}
            None => self.powers.push(Power { atom: atom.clone(), exponent }),
        }
    }

    /// Multiplies a nonzero element by any polynomial.
    fn times_poly(mut self, poly: Poly) -> Element {
        let tower = self.tower.clone();
        let reduction = tower.reduce(poly);
        if reduction.remainder.is_zero() {
            return self.int(0);
        }
        for (relation, &power) in tower.chain().iter().zip(&reduction.powers).filter(|(_, power)| **power > 0) {
            self *= tower.element(relation.initial()).reciprocal().pow(power);
        }
        let mut rest = reduction.remainder;
        self.scale(&rest.remove_content().into());
        let monomial = rest.monomial_content();
        if !monomial.is_constant() {
            rest = rest.divide(&monomial).expect("the monomial content divides a polynomial");
            for variable in monomial.variables() {
                self.include(
                    &Atom::new(Poly::variable(tower.ground(), variable), true),
                    monomial.degree(variable) as i64,
                );
            }
        }
        let rest = self.cancel(rest);
        if !rest.is_constant() {
            let linear = rest.total_degree() == 1;
            self.include(&Atom::new(rest, linear), 1);
        }
        self
    }

    /// Moves into `self` the factors that a primitive polynomial shares with the denominator, and returns the rest.
    fn cancel(&mut self, mut rest: Poly) -> Poly {
        let mut pending: Vec<Rc<Atom>> =
            self.powers.iter().filter(|power| power.exponent < 0).map(|power| power.atom.clone()).collect();
        while let Some(atom) = pending.pop() {
            while self.exponent_of(&atom) < 0 && atom.poly.term_count() > 1 && !rest.is_constant() {
                if let Some(quotient) = rest.divide(&atom.poly) {
                    rest = quotient;
                    self.include(&atom, 1);
                    continue;
                }
                let shared = if atom.irreducible { rest.int(1) } else { rest.gcd(&atom.poly) };
                if !shared.is_constant() {
                    let exponent = self.exponent_of(&atom);
                    self.include(&atom, -exponent);
                    for part in [atom.poly.divide(&shared).expect("a gcd divides"), shared] {
                        let part = Atom::new(part, false);
                        self.include(&part, exponent);
                        pending.push(part);
                    }
                }
                break;
            }
        }
        rest
    }

    /// The product of the given powers, partly reduced. Small factors come last, one at a time, which is far cheaper
    /// than multiplying two large expansions.
    fn expand<'a>(tower: &Tower, powers: impl Iterator<Item = (&'a Poly, u64)>, constant: &Integer) -> Poly {
        /// Up to this exponent, repeated multiplication beats squaring on sparse polynomials.
        const STEPWISE_MAX_EXPONENT: u64 = 8;
        let mut powers: Vec<(&Poly, u64)> = powers.filter(|(_, exponent)| *exponent > 0).collect();
        powers.sort_by_key(|(base, _)| std::cmp::Reverse(base.term_count()));
        let mut product = Poly::constant(tower.ground(), constant);
        for (base, exponent) in powers {
            if exponent <= STEPWISE_MAX_EXPONENT && base.term_count() > 1 {
                product = (0..exponent).fold(product, |product, _| tower.reduce_monic(product * base));
            } else if base.variables().iter().all(|&variable| tower.relation(variable).is_none()) {
                product *= base.pow(exponent);
            } else {
                let power = (0..exponent.ilog2()).rev().fold(base.clone(), |power, i| {
                    let square = tower.reduce_monic(power.square());
                    if exponent >> i & 1 == 1 { tower.reduce_monic(square * base) } else { square }
                });
                product = tower.reduce_monic(product * power);
            }
        }
        product
    }

    /// The numerator (`sign` 1) or denominator (`sign` -1) as it stands.
    fn side(&self, sign: i64) -> Poly {
        let constant = if sign > 0 { self.constant.numerator() } else { self.constant.denominator() };
        let powers = self.powers.iter().map(|power| (&power.atom.poly, (sign * power.exponent).max(0) as u64));
        Element::expand(&self.tower, powers, constant)
    }

    /// `1 / self` for a nonzero element, with no rationalising.
    fn reciprocal(&self) -> Element {
        let mut result = Element::constant(&self.tower, self.constant.inverse().expect("a nonzero element"));
        for power in &self.powers {
            for piece in power.atom.pieces() {
                result.include(&piece.atom, -piece.exponent * power.exponent);
            }
        }
        result
    }

    /// The same element, with the denominator atoms that `chosen` picks freed of algebraic variables.
    fn rationalized(&self, chosen: &impl Fn(&Poly) -> bool) -> Element {
        let mut result = self.clone();
        for Power { atom, exponent } in self.powers.iter().filter(|power| power.exponent < 0) {
            let top = self.tower.chain().iter().rev().find(|relation| atom.poly.degree(relation.variable()) > 0);
            let Some(relation) = top.filter(|_| chosen(&atom.poly)) else { continue };
            // The extended Euclidean algorithm, with `cofactor * atom = remainder` modulo the relation.
            let mut previous =
                (self.tower.univariate(relation.poly(), relation.variable()), UPoly::constant(self.int(0)));
            let (mut remainder, mut cofactor) =
                (self.tower.univariate(&atom.poly, relation.variable()), UPoly::constant(self.int(1)));
            while remainder.degree() > 0 {
                let (quotient, next) = previous.0.div_rem(&remainder).expect("a nonzero remainder");
                let next_cofactor = &previous.1 - quotient * &cofactor;
                previous = (std::mem::replace(&mut remainder, next), std::mem::replace(&mut cofactor, next_cofactor));
            }
            let inverse =
                cofactor.evaluate(&self.tower.variable(relation.variable())) * remainder.leading().reciprocal();
            result.include(atom, -exponent);
            result *= inverse.rationalized(chosen).pow(exponent.unsigned_abs());
        }
        result
    }

    /// Whether clearing this denominator costs little and keeps repeated arithmetic small: it is an algebraic
    /// number, or a function on a single Weierstrass-like curve.
    fn worth_rationalizing(&self, denominator: &Poly) -> bool {
        let moving: Vec<Variable> =
            denominator.variables().into_iter().filter(|&v| !self.tower.is_algebraic_constant(v)).collect();
        let relations: Vec<_> = denominator.variables().into_iter().filter_map(|v| self.tower.relation(v)).collect();
        moving.is_empty()
            || matches!(relations[..], [only] if only.degree() == 2 && only.is_monic() && moving.contains(&only.variable()))
    }

    /// Numerator and denominator in lowest terms. The denominator may hold algebraic variables.
    pub fn fraction(&self) -> Fraction {
        let (numerator, denominator) = (self.side(1), self.side(-1));
        if denominator.to_constant().is_some_and(|constant| constant.is_one()) {
            return Fraction { numerator, denominator };
        }
        let shared = numerator.gcd(&denominator);
        let lowest = |poly: &Poly| poly.divide(&shared).expect("a gcd divides");
        let (numerator, denominator) = (lowest(&numerator), lowest(&denominator));
        let content = denominator.content();
        let unit =
            denominator.integer(&if self.tower.ground().is_integers() { content.sign().into() } else { content });
        Fraction {
            numerator: numerator.divide(&unit).expect("a unit"),
            denominator: denominator.divide(&unit).expect("a unit"),
        }
    }

    /// The unique fraction with a reduced numerator and only transcendental variables in the denominator.
    pub fn canonical(&self) -> Fraction {
        if self.variables().iter().all(|&variable| self.tower.relation(variable).is_none()) {
            return self.fraction();
        }
        let mut current = self.clone();
        loop {
            let mut below = current.rationalized(&|_| true);
            if below.is_zero() {
                return below.fraction();
            }
            let numerator = below.side(1);
            below.powers.retain(|power| power.exponent < 0);
            below.constant = Rational::from(below.constant.denominator().clone()).inverse().expect("a denominator");
            current = below.times_poly(numerator);
            // Reducing the numerator may have divided by initials, which involve lower variables only.
            let algebraic =
                |power: &Power| power.atom.poly.variables().iter().any(|&v| self.tower.relation(v).is_some());
            if !current.powers.iter().any(|power| power.exponent < 0 && algebraic(power)) {
                return current.fraction();
            }
        }
    }

    /// The value, if it lies in the prime field; over GF(p), the residue in `0..p`.
    pub fn to_rational(&self) -> Option<Rational> {
        if self.powers.is_empty() {
            return Some(self.constant.clone());
        }
        let Fraction { numerator, denominator } = self.canonical();
        Rational::new(numerator.to_constant()?, denominator.to_constant()?)
    }

    /// The variables that the present form mentions, ascending.
    pub fn variables(&self) -> Vec<Variable> {
        let mut variables: Vec<Variable> = self.powers.iter().flat_map(|power| power.atom.poly.variables()).collect();
        variables.sort();
        variables.dedup();
        variables
    }

    /// The constant factor of the present form.
    pub fn unit(&self) -> &Rational {
        &self.constant
    }

    /// The other factors of the present form with their exponents.
    pub fn powers(&self) -> impl Iterator<Item = (&Poly, i64)> {
        self.powers.iter().map(|power| (&power.atom.poly, power.exponent))
    }

    /// As [`Element::powers`], but irreducible, unless too large to factor quickly.
    pub fn factors(&self) -> Vec<(Poly, i64)> {
        if self.is_zero() {
            return Vec::new();
        }
        self.reciprocal().powers.iter().map(|power| (power.atom.poly.clone(), -power.exponent)).collect()
    }

    /// The value when the variables take the given values, unless a denominator vanishes there.
    pub fn evaluate<F: Field>(&self, sibling: &F, value: impl Fn(Variable) -> Option<F>) -> Option<F> {
        let values: Vec<(Variable, F)> =
            self.variables().into_iter().map(|v| Some((v, value(v)?))).collect::<Option<_>>()?;
        let lookup = |variable| values[values.partition_point(|(v, _)| *v < variable)].1.clone();
        self.powers.iter().try_fold(self.constant.image(sibling)?, |product, Power { atom, exponent }| {
            let power = atom.poly.evaluate(sibling, lookup).pow(exponent.unsigned_abs());
            if *exponent > 0 { Some(product * power) } else { product.over(&power) }
        })
    }
}

impl Ring for Element {
    fn integer(&self, n: &Integer) -> Element {
        self.tower.integer(n)
    }

    fn characteristic(&self) -> Integer {
        self.tower.ground().characteristic().clone()
    }

    fn is_zero(&self) -> bool {
        self.constant.is_zero()
    }

    fn plus(&self, other: &Element) -> Element {
        let tower = self.tower.join(&other.tower);
        if self.is_zero() || other.is_zero() {
            return Element { tower: tower.clone(), ..if self.is_zero() { other } else { self }.clone() };
        }
        let mut shared = Element::constant(tower, 1.into());
        for Power { atom, exponent } in &self.powers {
            shared.include(atom, other.exponent_of(atom).min(*exponent));
        }
        for Power { atom, exponent } in other.powers.iter().filter(|power| self.position(&power.atom).is_none()) {
            shared.include(atom, (*exponent).min(0));
        }
        let unshared = |term: &Element| {
            let mut rest = term.clone();
            shared.powers.iter().for_each(|power| rest.include(&power.atom, -power.exponent));
            rest.powers
        };
        let (left, right) = (unshared(self), unshared(other));
        if left.is_empty() && right.is_empty() {
            let sum = Element::constant(tower, &self.constant + &other.constant);
            return if sum.is_zero() { sum } else { Element { powers: shared.powers, ..sum } };
        }
        let denominator = Rational::from(self.constant.denominator().lcm(other.constant.denominator()));
        let expand = |powers: &[Power], constant: &Rational| {
            let powers = powers.iter().map(|power| (&power.atom.poly, power.exponent as u64));
            Element::expand(tower, powers, (constant * &denominator).numerator())
        };
        let sum = expand(&left, &self.constant) + expand(&right, &other.constant);
        shared.constant = denominator.inverse().expect("a denominator");
        shared.times_poly(sum)
    }

    fn minus(&self, other: &Element) -> Element {
        self.plus(&other.negated())
    }

    fn times(&self, other: &Element) -> Element {
        let mut product = Element::constant(self.tower.join(&other.tower), &self.constant * &other.constant);
        if !product.is_zero() {
            product.powers = self.powers.clone();
            other.powers.iter().for_each(|power| product.include(&power.atom, power.exponent));
        }
        product
    }

    fn negated(&self) -> Element {
        let mut result = self.clone();
        result.scale(&Rational::from(-1));
        result
    }

    /// Squaring expands algebraic numbers at each step, so that a huge power of a root of unity stays small.
    fn pow_by_squaring(&self, exponent: &Integer) -> Element {
        let numeric = !self.powers.is_empty() && self.variables().iter().all(|&v| self.tower.is_algebraic_constant(v));
        let exponent = exponent.abs();
        (0..exponent.bits()).rev().fold(self.int(1), |power, i| {
            let power = if exponent.bit(i) { power.square() * self } else { power.square() };
            if numeric { self.tower.quotient(&power.fraction()).expect("a nonzero denominator") } else { power }
        })
    }
}

impl Field for Element {
    fn inverse(&self) -> Option<Element> {
        (!self.is_zero()).then(|| self.reciprocal().rationalized(&|denominator| self.worth_rationalizing(denominator)))
    }
}

ring_operators!(Element);
