//! Resultants and discriminants of polynomials with parameters, over Z and GF(p).

use super::{Poly, Ring, Variable};

/// The determinant of the Sylvester matrix of `f` and `g` as polynomials in `x`; zero if either is zero.
pub(crate) fn resultant(f: &Poly, g: &Poly, x: Variable) -> Poly {
    match (f.degree(x), g.degree(x)) {
        _ if f.is_zero() || g.is_zero() => f.int(0),
        (0, degree) => f.pow(degree),
        (degree, 0) => g.pow(degree),
        _ => f.subresultant(g, x),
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
