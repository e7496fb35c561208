//! The arithmetic of elliptic curves over Q and over finite fields.

pub(crate) mod congruent;
pub(crate) mod counting;
pub(crate) mod factoring;
pub(crate) mod height;
pub(crate) mod lseries;
pub(crate) mod minimal;
pub(crate) mod mordell_weil;
pub(crate) mod rank;
pub(crate) mod reduction;
pub(crate) mod small_prime;
pub(crate) mod surface;
pub(crate) mod tate;
#[cfg(test)]
pub(crate) mod testing;
pub(crate) mod torsion;
