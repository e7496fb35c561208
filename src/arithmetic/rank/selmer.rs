//! Linear algebra modulo squares. A Selmer group is the part of Q(S, 2), or of a product of copies of it, whose class
//! at each place lies in the image of the local points.

use super::local::Place;
use crate::algebra::{Integer, Ring};

/// The product of two squarefree integers, modulo squares.
pub(super) fn product(a: &Integer, b: &Integer) -> Integer {
    (a * b).div_exact(&a.gcd(b).square())
}

/// The squarefree integer in the class of `n`, whose other primes all have even exponents.
pub(super) fn squarefree_part(n: &Integer, primes: &[Integer]) -> Integer {
    let odd = primes.iter().filter(|p| n.valuation(p).is_some_and(|order| order % 2 == 1));
    odd.fold(Integer::from(n.sign()), |part, p| part * p)
}

/// The product of the generators that the bits of `index` choose.
pub(super) fn combination(generators: &[Integer], index: usize) -> Integer {
    let chosen = generators.iter().zip(0..usize::BITS).filter(|(_, i)| index >> i & 1 == 1);
    chosen.fold(Integer::one(), |so_far, (generator, _)| product(&so_far, generator))
}

/// A subgroup of the classes at one place, of up to two numbers at once.
#[derive(Clone, Debug)]
pub(super) struct LocalImage {
    pub place: Place,
    /// Each has a leading bit that the later ones lack.
    basis: Vec<u8>,
}

impl LocalImage {
    pub fn trivial(place: Place) -> LocalImage {
        LocalImage { place, basis: Vec::new() }
    }

    pub fn dimension(&self) -> usize {
        self.basis.len()
    }

    /// The class of the numbers in the quotient by this subgroup.
    fn remainder(&self, numbers: &[Integer]) -> u8 {
        let class = numbers.iter().fold(0, |class, n| class << 3 | self.place.class(n));
        self.basis.iter().fold(class, |class, vector| class.min(class ^ vector))
    }

    pub fn contains(&self, numbers: &[Integer]) -> bool {
        self.remainder(numbers) == 0
    }

    pub fn insert(&mut self, numbers: &[Integer]) {
        self.basis.extend(Some(self.remainder(numbers)).filter(|&rest| rest != 0));
    }

    /// Cuts the group that a basis spans down to its members that lie in this image.
    pub fn restrict<const N: usize>(&self, basis: Vec<[Integer; N]>) -> Vec<[Integer; N]> {
        let (mut pivots, mut kernel) = (Vec::<(u8, [Integer; N])>::new(), Vec::new());
        for mut member in basis {
            let mut rest = self.remainder(&member);
            for (vector, pivot) in &pivots {
                if rest ^ vector < rest {
                    rest ^= vector;
                    member = std::array::from_fn(|i| product(&member[i], &pivot[i]));
                }
            }
            if rest == 0 { kernel.push(member) } else { pivots.push((rest, member)) }
        }
        kernel
    }
}
