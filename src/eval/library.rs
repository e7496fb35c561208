//! The files that `use NAME` reads. They are part of the suite, whose claims check them.

macro_rules! library {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("../../verify/library/", $name, ".ell")))),*] };
}

/// The name and the text of each.
#[rustfmt::skip]
const LIBRARY: &[(&str, &str)] = library![
    "coordinates", "short_weierstrass", "long_weierstrass", "binary_weierstrass", "montgomery", "edwards",
    "twisted_edwards", "hessian", "huff", "jacobi_quartic",
    "p256", "p384", "secp256k1", "curve25519", "ed25519", "ed448", "bls12_381", "bn254"
];

/// Case and underscores do not count, so that `BLS12_381` is found too.
pub(super) fn find(name: &str) -> Option<(&'static str, &'static str)> {
    let plain = |name: &str| name.to_lowercase().replace('_', "");
    LIBRARY.iter().copied().find(|(known, _)| plain(known) == plain(name))
}

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    LIBRARY.iter().map(|(name, _)| *name)
}
