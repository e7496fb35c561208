//! Torsion over a number field K = Q[t]/(g).
//!
//! A simple root of g modulo an odd prime p embeds K in Q_p, so where the reduction is good the torsion embeds in
//! E(GF(p)), just as over Q. Those counts bound it, and division polynomials find it.

use super::bound::Bound;
use super::division;
use super::subgroup::{Subgroup, TorsionPoint};
use crate::algebra::function_field::{Element, System, Tower};
use crate::algebra::{Field, FiniteField, Fq, Poly, Ring, UPoly, Variable};
use crate::arithmetic::small_prime::{SmallCurve, primes_from};
use crate::curves::weierstrass::Weierstrass;

const MAX_DEGREE: u64 = 48;
/// How many counts must leave the bound as it is.
const PATIENCE: u64 = 24;
/// How many embeddings may rule out a root before a polynomial is factored over K.
const ROOT_TESTS: usize = 24;

pub(crate) struct NumberField {
    tower: Tower,
    generator: Variable,
    polynomial: Poly,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum NoField {
    #[error("a number field is given by a polynomial in one variable")]
    NotUnivariate,
    #[error("this polynomial is reducible over Q, so it defines no field")]
    Reducible,
    #[error("a number field has a degree above {MAX_DEGREE}, which is the limit")]
    TooLarge,
}

/// The torsion subgroup of a curve over a number field.
pub(crate) struct FieldTorsion(Subgroup<Element>);

impl NumberField {
    /// From a polynomial over Z.
    pub fn new(polynomial: &Poly) -> Result<NumberField, NoField> {
        let [generator] = polynomial.variables()[..] else { return Err(NoField::NotUnivariate) };
        if polynomial.degree(generator) > MAX_DEGREE {
            return Err(NoField::TooLarge);
        }
        if !matches!(&polynomial.factor().factors[..], [only] if only.exponent == 1) {
            return Err(NoField::Reducible);
        }
        let system = System { unknowns: vec![generator], equations: vec![polynomial.clone()], nonzero: Vec::new() };
        let mut roots = Tower::free(polynomial.ground()).extend(&system).expect("one irreducible equation");
        Ok(NumberField { tower: roots.components.swap_remove(0).tower, generator, polynomial: polynomial.clone() })
    }

    pub fn generator(&self) -> Variable {
        self.generator
    }

    /// The class of a rational function of the generator, unless it has a pole there.
    pub fn element(&self, function: &Element) -> Option<Element> {
        self.tower.quotient(&function.fraction())
    }

    /// The image of the generator in GF(p) under one embedding in Q_p, for each p >= 5 that has one. A second
    /// embedding would often repeat the evidence of the first.
    fn embeddings(&self) -> impl Iterator<Item = Fq> {
        let coefficients = self.polynomial.coefficients(self.generator);
        let polynomial = UPoly::new(coefficients.iter().map(|c| c.to_constant().expect("univariate")).collect());
        primes_from(5).filter_map(move |p| {
            let field = FiniteField::new(&p.into(), 1);
            let reduced = polynomial.map(|c| field.integer(c));
            let roots = if reduced.degree() > 0 { reduced.roots() } else { Vec::new() };
            roots.into_iter().find(|root| !reduced.derivative().evaluate(root).is_zero())
        })
    }

    /// The torsion of a smooth curve with coefficients in this field.
    pub fn torsion(&self, curve: &Weierstrass<Element>) -> FieldTorsion {
        let (c4, c6) = (curve.c4(), curve.c6());
        let reductions = self.embeddings().filter_map(|root| {
            let p = root.characteristic().to_u64()?;
            let residue = |x: &Element| image(x, &root)?.index().to_u64();
            Some(SmallCurve::from_invariants(residue(&c4)?, residue(&c6)?, p))
        });
        let bound = Bound::from_reductions(reductions, PATIENCE);
        let embeddings: Vec<Fq> = self.embeddings().take(ROOT_TESTS).collect();
        let mut group = Subgroup::trivial(curve.clone());
        division::fill(&mut group, bound.multiple, &|polynomial| self.roots(polynomial, &embeddings));
        FieldTorsion(group)
    }

    fn roots(&self, polynomial: &UPoly<Element>, embeddings: &[Fq]) -> Vec<Element> {
        let x = Variable(usize::from(self.generator.0 == 0));
        // A root in K is one in Q_p, and is integral there if the polynomial is monic and integral.
        let may_have_root = |monic: &UPoly<Element>| {
            embeddings.iter().all(|root| {
                let reduced: Option<Vec<Fq>> = monic.coefficients().iter().map(|c| image(c, root)).collect();
                reduced.is_none_or(|reduced| !UPoly::new(reduced).roots().is_empty())
            })
        };
        let mut roots: Vec<Element> = Vec::new();
        for factor in self.tower.cleared(polynomial, x).factor().factors {
            // A root of an irreducible polynomial over Q generates a subfield.
            let is_rational = factor.base.degree(self.generator) == 0;
            let fits = !is_rational || self.polynomial.degree(self.generator).is_multiple_of(factor.base.degree(x));
            if factor.base.degree(x) == 0 || !fits || !may_have_root(&self.tower.univariate(&factor.base, x).monic()) {
                continue;
            }
            let pieces = self.small_carriers_of_roots(factor.base, x);
            for part in pieces.iter().flat_map(|piece| self.tower.factor(piece, x).expect("characteristic zero")) {
                if let [constant, leading] = self.tower.univariate(&part, x).coefficients() {
                    let root = constant.negated().over(leading).expect("a leading coefficient is not zero");
                    roots.push(self.tower.quotient(&root.canonical()).expect("a denominator is not zero"));
                }
            }
        }
        roots.retain(|root| polynomial.evaluate(root).is_zero());
        roots
    }

    /// Polynomials of degree at most that of K, among whose roots are all that `poly` has in K. The minimal polynomial
    /// of such a root divides the norm, and factoring that over Q is far cheaper than factoring `poly` over K.
    fn small_carriers_of_roots(&self, poly: Poly, x: Variable) -> Vec<Poly> {
        let degree = self.polynomial.degree(self.generator);
        if poly.degree(x) <= degree {
            return vec![poly];
        }
        let factors = poly.subresultant(&self.polynomial, self.generator).factor().factors;
        factors.into_iter().map(|factor| factor.base).filter(|base| degree.is_multiple_of(base.degree(x))).collect()
    }
}

/// `None` if a denominator vanishes.
fn image(x: &Element, root: &Fq) -> Option<Fq> {
    x.evaluate(root, |_| Some(root.clone()))
}

impl FieldTorsion {
    /// The orders of the cyclic factors: `[]`, `[n]`, or `[m, n]` with m dividing n.
    pub fn structure(&self) -> Vec<u64> {
        self.0.structure()
    }

    /// Every point, by ascending order.
    pub fn points(&self) -> Vec<TorsionPoint<Element>> {
        self.0.at(&self.sorted_places())
    }

    /// Independent generators, whose orders are the structure.
    pub fn generators(&self) -> Vec<TorsionPoint<Element>> {
        self.0.at(&self.0.generators(&self.sorted_places()))
    }

    fn sorted_places(&self) -> Vec<usize> {
        let orders = self.0.orders();
        let mut places: Vec<usize> = (0..orders.len()).collect();
        places.sort_by_key(|&place| orders[place]);
        places
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::{Ground, Integer};

    fn field(ascending: &[i64]) -> Result<NumberField, NoField> {
        let t = Poly::variable(Ground::integers(), Variable(0));
        NumberField::new(&ascending.iter().rev().fold(t.int(0), |sum, &c| sum * &t + c))
    }

    #[test]
    fn groups_agree_with_pari() {
        let cases: [([i64; 5], &[i64], &[u64]); 7] = [
            ([0, -1, 1, -10, -20], &[1; 11], &[5]),
            ([0, -1, 1, -10, -20], &[1; 5], &[5, 5]),
            ([0, 0, 0, -1, 0], &[1, 0, 0, 0, 1], &[4, 4]),
            ([0, 0, 1, 0, 0], &[1, 0, 3], &[3, 3]),
            ([1, 1, 1, -3, 1], &[-5, 0, 1], &[15]),
            ([1, -1, 1, -5, 5], &[1, -3, 0, 1], &[21]),
            ([0, 0, 1, -1, 0], &[-2, 0, 0, 1], &[]),
        ];
        for (coefficients, polynomial, structure) in cases {
            let field = field(polynomial).unwrap();
            let curve = Weierstrass::new(coefficients.map(|a| field.tower.integer(&Integer::from(a))));
            let torsion = field.torsion(&curve);
            assert_eq!(torsion.structure(), structure, "{coefficients:?}");
            for TorsionPoint { point, order } in torsion.generators() {
                assert!(curve.contains(&point) && curve.multiple(&order.into(), &point).is_infinity());
            }
        }
    }

    #[test]
    fn a_curve_with_irrational_coefficients_has_its_point_of_order_seven() {
        let field = field(&[3, 0, 1]).unwrap();
        let t = field.tower.variable(field.generator);
        let b = &t * -8 - 72;
        let curve = Weierstrass::new([&t * 10 + 7, b.clone(), b, t.int(0), t.int(0)]);
        assert_eq!(field.torsion(&curve).structure(), [7]);
    }

    #[test]
    fn only_an_irreducible_polynomial_is_a_field() {
        assert_eq!(field(&[-1, 0, 1]).err(), Some(NoField::Reducible));
        assert_eq!(field(&[1, 2, 1]).err(), Some(NoField::Reducible));
        assert_eq!(field(&[3]).err(), Some(NoField::NotUnivariate));
    }
}
