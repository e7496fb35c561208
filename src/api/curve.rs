//! Torsion and conductor of a curve over Q.

use num_bigint::BigInt;
use num_rational::BigRational;

use crate::algebra::{Effort, Rational};
use crate::arithmetic::minimal::IntegralModel;
use crate::arithmetic::reduction::{BadPrimes, Singularity};
use crate::arithmetic::torsion::Torsion;
use crate::curves::weierstrass::Weierstrass;

/// Why a question about a curve over Q has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CurveError {
    #[error("the curve is singular")]
    Singular,
    #[error("the discriminant could not be factored in a few seconds")]
    Unfactored,
}

/// The torsion group of the curve `[a1, a2, a3, a4, a6]` over Q, as the ascending orders of its cyclic factors.
///
/// ```
/// let curve = [1, 0, 0, -1070, 7812].map(|a| num_rational::BigRational::from_integer(a.into()));
/// assert_eq!(ellproof::torsion(&curve), Ok(vec![2, 8]));
/// assert_eq!(ellproof::conductor(&curve), Ok(210.into()));
/// ```
pub fn torsion(coefficients: &[BigRational; 5]) -> Result<Vec<u64>, CurveError> {
    Ok(Torsion::new(&smooth(coefficients)?).structure())
}

/// The conductor of the curve `[a1, a2, a3, a4, a6]` over Q.
pub fn conductor(coefficients: &[BigRational; 5]) -> Result<BigInt, CurveError> {
    let bad_primes = BadPrimes::new(&IntegralModel::reduced(&smooth(coefficients)?), Effort::Bounded);
    Ok(BigInt::from(&bad_primes.conductor().map_err(|_| CurveError::Unfactored)?))
}

fn smooth(coefficients: &[BigRational; 5]) -> Result<Weierstrass<Rational>, CurveError> {
    let curve = Weierstrass::new(coefficients.each_ref().map(Rational::from));
    Singularity::of(&curve).map_or(Ok(curve), |_| Err(CurveError::Singular))
}
