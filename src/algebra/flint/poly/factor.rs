//! Factors and roots of multivariate polynomials.

use std::mem::zeroed;

use flint3_sys as sys;

use super::{Poly, RawContext};
use crate::algebra::{Field, Integer, Rational, Ring, Variable};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Factor {
    pub base: Poly,
    pub exponent: u64,
}

/// `constant * product of the factors`. Each base is primitive with a positive leading coefficient, or monic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Factored {
    pub constant: Integer,
    pub factors: Vec<Factor>,
}

/// Runs a FLINT factoring routine and copies out its list.
macro_rules! factor_with {
    ($poly:expr, $integers:ident | $modular:ident) => {{
        let poly: &Poly = $poly;
        // SAFETY: the list is initialised before use and cleared after. It has `num` entries in the context of
        // `poly`, and each is swapped with an initialised zero.
        unsafe {
            match &poly.context.raw {
                RawContext::Integers(context) => {
                    factor_with!(@run poly, context, sys::fmpz_mpoly_factor_struct, fmpz_mpoly_factor_init, $integers, fmpz_mpoly_factor_clear)
                }
                RawContext::Modular(context) => {
                    factor_with!(@run poly, context, sys::fmpz_mod_mpoly_factor_struct, fmpz_mod_mpoly_factor_init, $modular, fmpz_mod_mpoly_factor_clear)
                }
            }
        }
    }};
    (@run $poly:ident, $context:ident, $list:ty, $init:ident, $run:ident, $clear:ident) => {{
        let mut list: $list = zeroed();
        sys::$init(&mut list, $context);
        assert!(sys::$run(&mut list, $poly.as_ptr(), $context) != 0, "FLINT could not factor a polynomial");
        let mut factors: Vec<Factor> = (0..list.num as usize)
            .map(|i| {
                let mut base = Poly::empty($poly.context);
                std::ptr::swap(base.as_mut(), list.poly.add(i));
                Factor { base, exponent: Integer::view(&*list.exp.add(i)).to_u64().expect("a word-size exponent") }
            })
            .collect();
        factors.sort_by(|a, b| a.base.cmp(&b.base));
        let constant = Integer::view(&list.constant[0]).clone();
        sys::$clear(&mut list, $context);
        Factored { constant, factors }
    }};
}

impl Poly {
    /// The irreducible factors, in ascending order.
    pub fn factor(&self) -> Factored {
        self.evident_factors().unwrap_or_else(|| factor_with!(self, fmpz_mpoly_factor | fmpz_mod_mpoly_factor))
    }

    /// Squarefree, pairwise coprime factors.
    pub fn factor_squarefree(&self) -> Factored {
        factor_with!(self, fmpz_mpoly_factor_squarefree | fmpz_mod_mpoly_factor_squarefree)
    }

    /// Most of what a proof factors is a monomial times `u*x + v`, with `u` and `v` free of x and one of them a single
    /// term. That is irreducible, since a common factor of `u` and `v` would be a monomial.
    fn evident_factors(&self) -> Option<Factored> {
        if self.is_zero() {
            return None;
        }
        let monomial = self.monomial_content();
        let mut rest = self.divide(&monomial)?;
        let constant = rest.remove_content();
        let is_evident = |(i, &degree): (usize, &u64)| {
            degree == 1 && [1, rest.term_count() - 1].contains(&rest.coefficient(Variable(i), 1).term_count())
        };
        if !rest.is_constant() && !rest.degrees().iter().enumerate().any(is_evident) {
            return None;
        }
        let power =
            |variable| Factor { base: Poly::variable(self.ground(), variable), exponent: monomial.degree(variable) };
        let mut factors: Vec<Factor> = monomial.variables().into_iter().map(power).collect();
        factors.extend((!rest.is_constant()).then_some(Factor { base: rest, exponent: 1 }));
        factors.sort_by(|a, b| a.base.cmp(&b.base));
        Some(Factored { constant, factors })
    }

    /// The roots in Q or GF(p), ascending, of a nonzero polynomial in `variable` that lie there for all other variables.
    pub fn constant_roots(&self, variable: Variable) -> Vec<Rational> {
        let characteristic = self.ground().characteristic();
        let root = |factor: &Factor| {
            let [constant, slope] = &factor.base.coefficients(variable)[..] else { return None };
            let (constant, slope) = (constant.to_constant()?, slope.to_constant()?);
            if characteristic.is_zero() {
                Rational::from(-constant).over(&slope.into())
            } else {
                Some((-constant).modulo(characteristic).into())
            }
        };
        let mut roots: Vec<Rational> = self.factor().factors.iter().filter_map(root).collect();
        roots.sort();
        roots
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::algebra::{Ground, Term};

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn evident_factors_are_those_of_flint(
            terms in prop::collection::vec((-6i64..7, prop::collection::vec(0u64..3, 3)), 1..5),
            p in prop::sample::select(vec![0, 2, 7]),
        ) {
            let terms: Vec<Term> = terms.into_iter().map(|(c, exponents)| Term { coefficient: c.into(), exponents }).collect();
            let poly = Poly::from_terms(Ground::of_characteristic(&p.into()), &terms);
            prop_assert_eq!(poly.factor(), factor_with!(&poly, fmpz_mpoly_factor | fmpz_mod_mpoly_factor));
        }
    }
}
