//! Resultants and discriminants of polynomials with parameters, over Z and GF(p).
//!
//! There are two exact algorithms: FLINT's subresultant sequence, and a multi-modular one on vector lanes.

mod bounds;
mod cost;
mod euclid;
mod modular;
mod packing;
#[cfg(test)]
mod tests;

use super::{Poly, Ring, Variable};

/// The determinant of the Sylvester matrix of `f` and `g` as polynomials in `x`; zero if either is zero.
pub(crate) fn resultant(f: &Poly, g: &Poly, x: Variable) -> Poly {
    match (f.degree(x), g.degree(x)) {
        _ if f.is_zero() || g.is_zero() => f.int(0),
        (0, n) => f.pow(n),
        (m, 0) => g.pow(m),
        (m, n) if m < n => resultant(g, f, x) * if m & n & 1 == 1 { -1 } else { 1 },
        _ if f.coefficient(x, 0).is_zero() && g.coefficient(x, 0).is_zero() => f.int(0),
        _ => cost::worthwhile_plan(f, g, x).map_or_else(|| f.subresultant(g, x), |plan| plan.run()),
    }
}

/// lc^(2n - 2) times the product of the squared differences of the n roots; zero if `x` does not occur.
pub(crate) fn discriminant(f: &Poly, x: Variable) -> Poly {
    let (n, derivative) = (f.degree(x), f.derivative(x));
    if derivative.is_zero() {
        return f.int(0);
    }
    // Res(f, f') = (-1)^(n(n - 1)/2) * lc * disc when f' has degree n - 1. In characteristic p it may have less.
    let (leading, resultant) = (f.initial(x), resultant(f, &derivative, x));
    let unsigned = match n - 1 - derivative.degree(x) {
        0 => resultant.divide(&leading).expect("the leading coefficient divides Res(f, f')"),
        drop => resultant * leading.pow(drop - 1),
    };
    if n % 4 < 2 { unsigned } else { -unsigned }
}
