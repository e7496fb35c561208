//! The method `expand`: the discriminant in full, by the routine that serves every polynomial.

use super::{Constant, Obstacle, exponent};
use crate::algebra::{Ground, Poly, Ring, Variable, resultant};
use crate::curves::division::DivisionValues;
use crate::curves::weierstrass::Weierstrass;

/// disc(f_m)/Delta^k, if that is a nonzero constant.
pub(super) fn constant(m: u64) -> Result<Constant, Obstacle> {
    let variables @ [.., x] = [0, 1, 2].map(Variable);
    let [a, b, abscissa] = variables.map(|variable| Poly::variable(Ground::integers(), variable));
    let curve = Weierstrass::short(a, b);
    let discriminant = resultant::discriminant(&DivisionValues::new(&curve, &abscissa).f(m), x);

    let (delta, k) = (curve.discriminant(), exponent(m));
    let quotient = discriminant.divide(&delta.primitive().pow(k)).and_then(|quotient| quotient.to_constant());
    let mut constant = Constant::default();
    constant.multiply(&quotient.filter(|c| !c.is_zero()).ok_or(Obstacle::NotAPowerOfDelta)?, 1);
    constant.multiply(&delta.content(), -(k as i64));
    Ok(constant)
}
