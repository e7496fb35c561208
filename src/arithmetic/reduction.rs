//! Reduction of a curve over Q at each prime, and the conductor: Tate's algorithm at the primes of Z.

use std::convert::Infallible;
use std::fmt;

use super::minimal::{IntegralModel, Unfactored, blocks};
use super::tate::{Equation, Kodaira, Place, cubic_discriminant};
use crate::algebra::{Effort, Field, FiniteField, Integer, Rational, Ring, UPoly, ZPoly};
use crate::curves::weierstrass::Weierstrass;

/// A longer discriminant is not split by the points of order 2: its parts could not be factored either.
const HINTED_BITS_MAX: u64 = 20_000;

/// The one singular point of an equation over Q with discriminant zero.
#[derive(Clone, Debug)]
pub(crate) struct Singularity {
    pub x: Rational,
    pub y: Rational,
    pub is_cusp: bool,
}

impl Singularity {
    /// `None` for a smooth curve.
    pub fn of(curve: &Weierstrass<Rational>) -> Option<Singularity> {
        if is_smooth_modulo_a_prime(curve) || !curve.discriminant().is_zero() {
            return None;
        }
        // The repeated root of 4*x^3 + b2*x^2 + 2*b4*x + b6.
        let (b2, c4) = (curve.b2(), curve.c4());
        let x = (curve.b6() * 18 - &b2 * curve.b4()).over(&c4).or_else(|| b2.over(&b2.int(-12)))?;
        let y = curve.psi2(&x, &x.int(0)).over(&x.int(-2))?;
        Some(Singularity { x, y, is_cusp: c4.is_zero() })
    }
}

impl fmt::Display for Singularity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Singularity { x, y, is_cusp } = self;
        write!(f, "the curve is singular: it has a {} at ({x}, {y})", if *is_cusp { "cusp" } else { "node" })
    }
}

/// Spares a curve with long coefficients the cost of its discriminant.
fn is_smooth_modulo_a_prime(curve: &Weierstrass<Rational>) -> bool {
    const WORTHWHILE_BITS: u64 = 256;
    const PRIME: i64 = (1 << 61) - 1;
    let prime = Integer::from(PRIME);
    let residue = |a: &Rational| Some(a.denominator().inverse_mod(&prime)? * a.numerator().modulo(&prime));
    curve.coefficients().iter().any(|a| a.bits() > WORTHWHILE_BITS)
        && curve.try_map(residue).is_some_and(|reduced| !prime.divides(&reduced.discriminant()))
}

/// The shape of the reduced curve, on a minimal model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reduction {
    Good,
    /// A node with rational tangents.
    Split,
    /// A node with conjugate tangents.
    Nonsplit,
    /// A cusp.
    Additive,
}

impl fmt::Display for Reduction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Reduction::Good => "good",
            Reduction::Split => "split",
            Reduction::Nonsplit => "nonsplit",
            Reduction::Additive => "additive",
        })
    }
}

/// The reduction at one prime. None of it depends on the model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct LocalData {
    pub prime: Integer,
    pub reduction: Reduction,
    pub kodaira: Kodaira,
    pub tamagawa: u64,
    pub conductor_exponent: u64,
    /// On a minimal model.
    pub discriminant_valuation: u64,
}

impl LocalData {
    /// For any smooth model over Z, such as [`IntegralModel::reduced`].
    pub fn new(curve: &Weierstrass<Integer>, prime: &Integer) -> LocalData {
        LocalData::of(&Equation::new(curve), prime)
    }

    fn of(equation: &Equation<Integer>, prime: &Integer) -> LocalData {
        let place = Prime(prime);
        let Ok(fibre) = equation.fibre(&place);
        let roots = fibre.splitting.as_ref().map_or(0, |polynomial| place.count_roots(polynomial));
        LocalData {
            prime: prime.clone(),
            reduction: match fibre.kodaira {
                Kodaira::I(0) => Reduction::Good,
                Kodaira::I(_) if roots > 0 => Reduction::Split,
                Kodaira::I(_) => Reduction::Nonsplit,
                _ => Reduction::Additive,
            },
            kodaira: fibre.kodaira,
            tamagawa: fibre.tamagawa(roots),
            conductor_exponent: fibre.conductor_exponent(),
            discriminant_valuation: fibre.discriminant_valuation,
        }
    }
}

/// The reduction at the primes where it is bad, as far as they were found.
#[derive(Clone, Debug)]
pub(crate) struct BadPrimes {
    /// By ascending prime.
    pub known: Vec<LocalData>,
    /// The part of the discriminant where the other bad primes hide.
    pub unfactored: Option<Unfactored>,
}

impl BadPrimes {
    /// The model need not be minimal.
    pub fn new(model: &IntegralModel, effort: Effort) -> BadPrimes {
        let equation = Equation::new(&model.curve);
        let small = equation.discriminant.factor_within(Effort::Trial);
        let mut primes: Vec<Integer> = small.primes.into_iter().map(|factor| factor.prime).collect();
        let mut unfactored = Integer::one();
        if !small.cofactor.is_one() {
            // The additive primes divide c4 and c6, and so come apart from the others for free.
            let curve = &model.curve;
            // So do those where a rational point of order 2 is singular: they divide the slope of the cubic there.
            let slope = |root: Integer| (&root * 3 + curve.b2() * 2) * root + curve.b4() * 8;
            let roots = if small.cofactor.bits() <= HINTED_BITS_MAX { two_torsion_roots(curve) } else { Vec::new() };
            let hints: Vec<Integer> =
                roots.into_iter().map(slope).chain([&equation.c4, &equation.c6].map(Integer::clone)).collect();
            for block in blocks(&small.cofactor, &hints.iter().collect::<Vec<_>>()) {
                let found = block.factor_within(effort);
                primes.extend(found.primes.into_iter().map(|factor| factor.prime));
                unfactored *= found.cofactor;
            }
            primes.sort();
        }
        let local = primes.iter().map(|prime| LocalData::of(&equation, prime));
        BadPrimes {
            known: local.filter(|data| data.reduction != Reduction::Good).collect(),
            unfactored: (!unfactored.is_one()).then_some(Unfactored(unfactored)),
        }
    }

    /// The reduction at every bad prime.
    pub fn all(&self) -> Result<&[LocalData], Unfactored> {
        self.unfactored.clone().map_or(Ok(&self.known), Err)
    }

    pub fn conductor(&self) -> Result<Integer, Unfactored> {
        Ok(self.all()?.iter().fold(Integer::one(), |product, data| product * data.prime.pow(data.conductor_exponent)))
    }

    /// The product of the Tamagawa numbers.
    pub fn tamagawa(&self) -> Result<Integer, Unfactored> {
        Ok(self.all()?.iter().fold(Integer::one(), |product, data| product * Integer::from(data.tamagawa)))
    }
}

/// The integers 4*x at the rational points of order 2, ascending.
pub(crate) fn two_torsion_roots(curve: &Weierstrass<Integer>) -> Vec<Integer> {
    let cubic = ZPoly::new(&[curve.b6() * 16, curve.b4() * 8, curve.b2(), Integer::one()]);
    cubic.rational_roots().iter().map(Rational::floor).collect()
}

/// A prime number, as a place of Z.
struct Prime<'a>(&'a Integer);

impl Prime<'_> {
    /// The number of roots modulo the prime of a separable quadratic or monic cubic.
    fn count_roots(&self, polynomial: &UPoly<Integer>) -> u64 {
        /// Up to here, trying each residue beats setting up a finite field.
        const SEARCH_MAX: u64 = 2000;
        let prime = self.0;
        match (polynomial.coefficients(), prime.to_u64()) {
            ([c, b, a], _) if *prime != 2 => (1 + (b.square() - a * c * 4).kronecker(prime)) as u64,
            // Frobenius is an odd permutation of the three roots.
            ([d, c, b, _], _) if *prime != 2 && cubic_discriminant(b, c, d).kronecker(prime) < 0 => 1,
            (coefficients, Some(p @ ..=SEARCH_MAX)) => {
                let residues: Vec<u64> = coefficients.iter().rev().map(|c| c.residue(p)).collect();
                (0..p).filter(|x| residues.iter().fold(0, |sum, c| sum * x + c) % p == 0).count() as u64
            }
            _ => {
                let field = FiniteField::new(prime, 1);
                polynomial.map(|c| field.integer(c)).roots().len() as u64
            }
        }
    }
}

impl Place for Prime<'_> {
    type Element = Integer;
    type NoRoot = Infallible;

    fn uniformiser(&self) -> Integer {
        self.0.clone()
    }

    fn valuation(&self, x: &Integer) -> Option<u64> {
        x.valuation(self.0)
    }

    fn divide(&self, x: &Integer, exponent: u64) -> Integer {
        x.div_exact(&self.0.pow(exponent))
    }

    fn reduce(&self, x: &Integer) -> Integer {
        x.modulo(self.0)
    }

    fn invert(&self, x: &Integer) -> Integer {
        x.inverse_mod(self.0).expect("a unit")
    }

    /// Frobenius fixes GF(p).
    fn frobenius_root(&self, x: &Integer) -> Result<Integer, Infallible> {
        Ok(self.reduce(x))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::arithmetic::testing::{any_curve, curve, seeded};

    #[test]
    fn every_kodaira_type_agrees_with_pari() {
        for line in include_str!("../../fixtures/local_data.txt").lines().filter(|line| !line.starts_with('#')) {
            let (input, expected) = line.split_once(": ").unwrap();
            let numbers: Vec<Integer> = input.split(' ').map(|word| word.parse().unwrap()).collect();
            let data = LocalData::new(&Weierstrass::new(std::array::from_fn(|i| numbers[i].clone())), &numbers[5]);
            let found = format!("{} {} {} {}", data.kodaira, data.reduction, data.tamagawa, data.conductor_exponent);
            assert_eq!(found, expected, "{input}");
        }
    }

    #[test]
    fn known_conductors() {
        for (coefficients, conductor) in
            [([0, -1, 1, -10, -20], 11), ([0, 0, 0, -1, 0], 32), ([0, 0, 0, 0, 15625], 36), ([0, 0, 1, -7, 6], 5077)]
        {
            let bad = BadPrimes::new(&IntegralModel::reduced(&curve(coefficients)), Effort::Bounded);
            assert_eq!(bad.conductor().unwrap(), conductor);
        }
    }

    proptest! {
        #![proptest_config(seeded(200))]
        #[test]
        fn tate_and_kraus_find_the_same_minimal_discriminant(given in any_curve()) {
            let minimal = IntegralModel::minimal(&given, Effort::Bounded).unwrap().curve;
            for prime in [2, 3, 5].map(Integer::from) {
                let data = LocalData::new(&given.map(|a| a.numerator().clone()), &prime);
                prop_assert_eq!(Some(data.discriminant_valuation), minimal.discriminant().valuation(&prime));
                prop_assert_eq!(data, LocalData::new(&minimal, &prime));
            }
        }
    }
}
