//! Division polynomials and their discriminants.

use num_bigint::BigInt;

use crate::algebra::Integer;
use crate::curves::division;
use crate::curves::weierstrass::Weierstrass;
use crate::studies::table::{FIRST_ROW, LAST_ROW, Method, Row};

/// The output has about m^4/8 bits.
const MAX_POLYNOMIAL_INDEX: u64 = 1000;

/// The proved identity disc(f_m) = constant * Delta^exponent on y^2 = x^3 + a*x + b.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DivisionDiscriminant {
    /// The degree of f_m.
    pub degree: u64,
    pub constant: BigInt,
    pub exponent: u64,
}

/// A row of `ellproof table`, proved from the Newton polygon. `None` unless m is from 3 to 20,000 and the proof works.
///
/// ```
/// let row = ellproof::division_discriminant(4).unwrap();
/// assert_eq!((row.constant, row.exponent), ((-256).into(), 5));
/// ```
pub fn division_discriminant(m: u64) -> Option<DivisionDiscriminant> {
    let row = (FIRST_ROW..=LAST_ROW).contains(&m).then(|| Row::compute(m, Method::Proof, 0))?;
    let constant = row.constant()?.value().to_integer()?.into();
    Some(DivisionDiscriminant { degree: row.degree(), constant, exponent: row.exponent() })
}

/// The coefficients of f_m, ascending, on the curve `[a1, a2, a3, a4, a6]`. `None` when m exceeds 1,000.
///
/// f_m is psi_m for odd m, and psi_m/psi_2 for even m.
///
/// ```
/// let f3 = ellproof::division_polynomial(&[0, 0, 0, -1, 1].map(Into::into), 3).unwrap();
/// assert_eq!(f3, [-1, 12, -6, 0, 3].map(Into::into));
/// ```
pub fn division_polynomial(coefficients: &[BigInt; 5], m: u64) -> Option<Vec<BigInt>> {
    let curve = Weierstrass::new(coefficients.each_ref().map(Integer::from));
    (m <= MAX_POLYNOMIAL_INDEX).then(|| division::expanded(&curve, m).coefficients().iter().map(BigInt::from).collect())
}
