//! Kodaira types at the places of K(k), by Tate's algorithm over the polynomial ring K[k].

use crate::algebra::function_field::{Element, Fraction, Unsolved};
use crate::algebra::{Factored, Field, Poly, Ring, UPoly, Variable};
use crate::arithmetic::tate::{self, Kodaira};
use crate::curves::plane::{Frame, WEIGHTS, common_scale};
use crate::curves::weierstrass::{Change, Weierstrass};

type Polynomial = UPoly<Element>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum BasePlace {
    /// The zeros of an irreducible polynomial in the parameters.
    Finite(Poly),
    Infinity(Variable),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct SpecialFibre {
    pub kodaira: Kodaira,
    /// On a model that is minimal at the place.
    pub discriminant_valuation: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum FibreError {
    #[error("the curve is singular for all values of the parameters")]
    Singular,
    #[error("the place is not an irreducible polynomial in a parameter")]
    NotPrime,
    #[error("an assumption ties the parameter of the place to others")]
    Tied,
    #[error("Tate's algorithm needs a p-th root of the other parameters here; give them values")]
    Imperfect,
    #[error(transparent)]
    Unsolved(#[from] Unsolved),
}

impl SpecialFibre {
    /// The topological Euler number, from the type alone.
    pub fn euler_number(&self) -> u64 {
        match self.kodaira {
            Kodaira::I(n) => n,
            additive => additive.components() + 1,
        }
    }
}

struct Prime {
    /// Monic and irreducible.
    polynomial: Polynomial,
    /// The degree over GF(p) of the residue field, when that is finite.
    residue_degree: Option<u64>,
}

impl tate::Place for Prime {
    type Element = Polynomial;
    type NoRoot = FibreError;

    fn uniformiser(&self) -> Polynomial {
        self.polynomial.clone()
    }

    fn valuation(&self, x: &Polynomial) -> Option<u64> {
        let quotient = |x: &Polynomial| {
            x.div_rem(&self.polynomial).and_then(|(quotient, rest)| rest.is_zero().then_some(quotient))
        };
        (!x.is_zero()).then(|| std::iter::successors(quotient(x), quotient).count() as u64)
    }

    fn divide(&self, x: &Polynomial, exponent: u64) -> Polynomial {
        x.div_rem(&self.polynomial.pow(exponent)).expect("a prime is not zero").0
    }

    fn reduce(&self, x: &Polynomial) -> Polynomial {
        x.div_rem(&self.polynomial).expect("a prime is not zero").1
    }

    fn invert(&self, x: &Polynomial) -> Polynomial {
        // Each remainder is its cofactor times x, modulo the prime.
        let (mut previous, mut current) = ((self.polynomial.clone(), x.int(0)), (self.reduce(x), x.int(1)));
        while current.0.degree() > 0 {
            let (quotient, remainder) = previous.0.div_rem(&current.0).expect("a remainder of positive degree");
            let next = (remainder, &previous.1 - quotient * &current.1);
            previous = std::mem::replace(&mut current, next);
        }
        current.1.scaled(&current.0.leading().inverse().expect("the prime does not divide x"))
    }

    fn frobenius_root(&self, x: &Polynomial) -> Result<Polynomial, FibreError> {
        let (p, residue) = (x.characteristic().to_u64().expect("the characteristic is 2 or 3"), self.reduce(x));
        if let Some(degree) = self.residue_degree {
            return Ok((1..degree).fold(residue, |power, _| self.reduce(&power.pow(p))));
        }
        let terms = residue.coefficients().iter().step_by(p as usize);
        let root = terms.map(|c| candidate_root(c, p)).collect::<Option<Vec<_>>>().map(UPoly::new);
        root.filter(|root| root.pow(p).equals(&residue)).ok_or(FibreError::Imperfect)
    }
}

/// The p-th root of a rational function over GF(p), if it has one; otherwise anything.
fn candidate_root(element: &Element, p: u64) -> Option<Element> {
    if element.is_zero() {
        return Some(element.clone());
    }
    let root = |poly: &Poly| {
        let Factored { constant, factors } = poly.factor();
        factors.iter().fold(poly.integer(&constant), |root, factor| root * factor.base.pow(factor.exponent / p))
    };
    let Fraction { numerator, denominator } = element.fraction();
    element.tower().quotient(&Fraction { numerator: root(&numerator), denominator: root(&denominator) })
}

/// A model over K[k], for a variable that no relation mentions.
fn polynomial_model(frame: &Frame, curve: &Weierstrass<Element>, k: Variable) -> Weierstrass<Polynomial> {
    let scaled = Change::scaling(common_scale(frame, curve.coefficients().into_iter().zip(WEIGHTS))).curve(curve);
    scaled.map(|a| {
        let fraction = a.fraction();
        let [above, below] = [&fraction.numerator, &fraction.denominator].map(|poly| frame.tower.univariate(poly, k));
        above.div_rem(&below).expect("a denominator is not zero").0
    })
}

/// The same curve over K[1/k], with 1/k for its variable.
fn at_infinity(curve: &Weierstrass<Polynomial>) -> Weierstrass<Polynomial> {
    let weighted = || curve.coefficients().into_iter().zip(WEIGHTS.map(|weight| weight as usize));
    let twist = weighted().map(|(a, weight)| a.degree().div_ceil(weight)).max().unwrap_or(0);
    let mut reversed =
        weighted().map(|(a, weight)| UPoly::new((0..=twist * weight).rev().map(|i| a.coefficient(i)).collect()));
    Weierstrass::new(std::array::from_fn(|_| reversed.next().expect("five coefficients")))
}

/// The fibre at a place; with several parameters, at the generic point of its divisor.
pub(crate) fn fibre_at(
    frame: &Frame,
    curve: &Weierstrass<Element>,
    place: &BasePlace,
) -> Result<SpecialFibre, FibreError> {
    let tower = &frame.tower;
    if curve.discriminant().is_zero() {
        return Err(FibreError::Singular);
    }
    let (prime, k) = match place {
        BasePlace::Infinity(k) => (Poly::variable(tower.ground(), *k), *k),
        BasePlace::Finite(prime) => {
            let moving = prime.variables().into_iter().filter(|&v| !tower.is_algebraic_constant(v));
            let k = moving.min_by_key(|&v| (!tower.is_independent(v), prime.derivative(v).is_zero(), prime.degree(v)));
            (prime.clone(), k.ok_or(FibreError::NotPrime)?)
        }
    };
    if !tower.is_independent(k) {
        return Err(FibreError::Tied);
    }
    let polynomial = tower.univariate(&prime, k).monic();
    let is_prime = match frame.is_purely_transcendental() {
        true => matches!(&prime.factor().factors[..], [only] if only.exponent == 1),
        false => matches!(&tower.factor(&prime, k)?[..], [only] if only.degree(k) == prime.degree(k)),
    };
    if !is_prime {
        return Err(FibreError::NotPrime);
    }

    let finite = polynomial_model(frame, curve, k);
    let model = if matches!(place, BasePlace::Infinity(_)) { at_infinity(&finite) } else { finite };
    let constants = tower.chain().iter().filter(|relation| tower.is_algebraic_constant(relation.variable()));
    let residue_degree = constants.map(|relation| relation.degree()).product::<usize>() * polynomial.degree();
    let coefficients = model.coefficients().into_iter().chain([&polynomial]).flat_map(UPoly::coefficients);
    let is_finite = coefficients.flat_map(Element::variables).all(|variable| tower.is_algebraic_constant(variable));
    let prime = Prime { polynomial, residue_degree: is_finite.then_some(residue_degree as u64) };
    let fibre = tate::Equation::new(&model).fibre(&prime)?;
    Ok(SpecialFibre { kodaira: fibre.kodaira, discriminant_valuation: fibre.discriminant_valuation })
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::algebra::Ground;
    use crate::algebra::function_field::Tower;

    const K: Variable = Variable(0);

    fn line(p: i64) -> (Frame, Element) {
        let tower = Tower::free(Ground::of_characteristic(&p.into()));
        let k = tower.variable(K);
        (Frame::around(&tower, [&k]), k)
    }

    #[test]
    fn orders_of_a_and_b_give_the_types_of_the_table() {
        let (frame, k) = line(0);
        let prime = k.square() + 1;
        let table = [
            (0, 0, "I0"),
            (1, 1, "II"),
            (1, 2, "III"),
            (2, 2, "IV"),
            (2, 3, "I0*"),
            (3, 4, "IV*"),
            (3, 5, "III*"),
            (4, 5, "II*"),
            (5, 7, "II"),
        ];
        for (a, b, expected) in table {
            let curve = Weierstrass::short(prime.pow(a), prime.pow(b) * &k);
            let fibre = fibre_at(&frame, &curve, &BasePlace::Finite(prime.fraction().numerator)).unwrap();
            assert_eq!(fibre.kodaira.to_string(), expected);
        }
        let reducible = BasePlace::Finite((k.square() - 1).fraction().numerator);
        assert_eq!(fibre_at(&frame, &Weierstrass::short(k.clone(), k), &reducible), Err(FibreError::NotPrime));
    }

    /// The minimal discriminant has degree 12 times an integer, and the types do not depend on the model.
    #[test]
    fn random_surfaces_satisfy_noethers_formula() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        for p in [0, 2, 3, 5].into_iter().flat_map(|p| [p; 15]) {
            let (frame, k) = line(p);
            let mut random =
                || (0..3).fold(k.int(0), |sum, _| sum * &k + rng.random_range(-1..2)) * k.pow(rng.random_range(0..3));
            let curve = Weierstrass::new(std::array::from_fn(|_| random()));
            let moved = Change { u: k.square() + &k + 1, r: random(), s: random(), t: random().over(&k).unwrap() }
                .curve(&curve);
            let primes = curve
                .discriminant()
                .factors()
                .into_iter()
                .map(|(prime, _)| (prime.degree(K), BasePlace::Finite(prime)));
            let mut total = 0;
            for (degree, place) in primes.chain([(1, BasePlace::Infinity(K))]) {
                let Ok(fibre) = fibre_at(&frame, &curve, &place) else { continue };
                assert_eq!(fibre_at(&frame, &moved, &place), Ok(fibre));
                assert!(fibre.euler_number() == fibre.discriminant_valuation || p == 2 || p == 3);
                total += degree * fibre.discriminant_valuation;
            }
            assert_eq!(total % 12, 0);
        }
    }
}
