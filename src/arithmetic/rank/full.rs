//! The full 2-descent on y^2 = (x - e1)*(x - e2)*(x - e3).
//!
//! The map P -> (x - e1, x - e2) modulo squares embeds E(Q)/2E(Q), which has 2^(rank + 2) members. Over a completion
//! the image has a known size: 2 over R, 8 over Q_2, and 4 elsewhere. So local points are collected until they span
//! that much, and no equation has to be shown insoluble. Silverman, The Arithmetic of Elliptic Curves, X.1.4.

use super::local::Place;
use super::selmer::LocalImage;
use crate::algebra::{Integer, Ring};

/// Local points are looked for at x = e + t*p^k, with t up to here. About every other t gives one.
const MULTIPLIER_MAX: i64 = 500;

pub(crate) struct FullDescent {
    /// e1 < e2 < e3.
    pub roots: [Integer; 3],
    /// A basis of the 2-Selmer group.
    pub selmer: Vec<[Integer; 2]>,
}

impl FullDescent {
    /// `primes` holds 2 and every prime of bad reduction.
    pub(super) fn new(roots: [Integer; 3], primes: &[Integer]) -> Option<FullDescent> {
        let is_scaled = roots.iter().all(|e| e.residue(4) == 0);
        let roots = if is_scaled { roots.map(|e| e.div_exact(&4.into())) } else { roots };
        let generators = std::iter::once(Integer::from(-1)).chain(primes.iter().cloned());
        let mut selmer = generators.flat_map(|d| [[d.clone(), Integer::one()], [Integer::one(), d]]).collect();
        for place in Place::all(primes) {
            // Scaling by 16 gives every class a point with integral x.
            selmer = local_image(&roots.each_ref().map(|e| e * 16), place)?.restrict(selmer);
        }
        Some(FullDescent { roots, selmer })
    }

    pub fn bound(&self) -> usize {
        self.selmer.len() - 2
    }
}

fn local_image(roots: &[Integer; 3], place: Place) -> Option<LocalImage> {
    let [e1, e2, e3] = roots;
    let mut image = LocalImage::trivial(place.clone());
    image.insert(&[(e1 - e2) * (e1 - e3), e1 - e2]);
    image.insert(&[e2 - e1, (e2 - e1) * (e2 - e3)]);
    let Place::Prime(p) = &place else { return Some(image) };
    let dimension = if *p == 2 { 3 } else { 2 };
    let depth = ((e1 - e2) * (e1 - e3) * (e2 - e3)).remove(p) + 2;
    let offsets = (1..MULTIPLIER_MAX).flat_map(|t| (0..=depth).map(move |k| p.pow(k) * t));
    for x in offsets.flat_map(|offset| roots.each_ref().map(|e| e + &offset)) {
        if image.dimension() == dimension {
            return Some(image);
        }
        let value = (&x - e1) * (&x - e2) * (&x - e3);
        if !value.is_zero() && place.class(&value) == 0 {
            image.insert(&[&x - e1, &x - e2]);
        }
    }
    None
}
