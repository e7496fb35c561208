//! Curves over any field: Weierstrass forms with their group law, division polynomials, and plane models.

pub(crate) mod division;
pub(crate) mod isomorphism;
pub(crate) mod legendre;
pub(crate) mod plane;
pub(crate) mod weierstrass;
