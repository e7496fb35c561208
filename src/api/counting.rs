//! Point counts over finite fields.

use num_bigint::BigInt;

use crate::algebra::{FiniteField, Integer, Ring};
use crate::arithmetic::counting;
use crate::curves::weierstrass::Weierstrass;

/// Why [`count_points`] has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CountError {
    #[error("the modulus is not prime")]
    NotPrime,
    #[error("the curve is singular modulo the prime")]
    Singular,
    #[error("the field is too large")]
    TooLarge,
}

/// The number of points, with the one at infinity, of the curve `[a1, a2, a3, a4, a6]` modulo the prime `p`.
///
/// ```
/// let curve = [0, -1, 1, -10, -20].map(Into::into);
/// assert_eq!(ellproof::count_points(&curve, &101.into()), Ok(100.into()));
/// ```
pub fn count_points(coefficients: &[BigInt; 5], p: &BigInt) -> Result<BigInt, CountError> {
    let p = Integer::from(p);
    if p.bits() > counting::PRIME_MAX_BITS {
        return Err(CountError::TooLarge);
    }
    if !p.is_prime() {
        return Err(CountError::NotPrime);
    }
    let field = FiniteField::new(&p, 1);
    let curve = Weierstrass::new(coefficients.each_ref().map(|a| field.integer(&a.into())));
    if curve.discriminant().is_zero() {
        return Err(CountError::Singular);
    }
    Ok(BigInt::from(&counting::count(&curve).map_err(|_| CountError::TooLarge)?))
}
