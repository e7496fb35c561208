//! A sieve for the places where a binary form is a square: it must be one modulo every small number.
//!
//! For each modulus m and each v modulo m, the admissible u are a bit pattern of period m. The patterns of the most
//! selective moduli are intersected many words at a time, and the few survivors face the other moduli one by one.

use std::ops::Range;

use super::form::Form;
use crate::algebra::Integer;

/// Powers of distinct primes, each with its prime. All are below 128.
const MODULI: [(u32, u32); 31] = {
    let primes = [
        11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89, 97, 101, 103, 107, 109, 113,
        127,
    ];
    let mut moduli = [(64, 2); 31];
    (moduli[1], moduli[2], moduli[3]) = ((27, 3), (25, 5), (49, 7));
    let mut i = 0;
    while i < primes.len() {
        moduli[i + 4] = (primes[i], primes[i]);
        i += 1;
    }
    moduli
};
/// Words that are intersected at once; they fit in the vector registers.
const BLOCK: usize = 16;
/// How many moduli get bit patterns in a long search. Each about halves the survivors.
const PATTERNS_MAX: usize = 14;

/// The form modulo one number.
struct Modulus {
    m: u32,
    /// The prime of `m`, when it may not divide both u and v.
    forbidden: Option<u32>,
    /// Descending in u.
    coefficients: Vec<u32>,
    squares: u128,
    /// By v modulo m, once needed: word j covers u = 64*j.., and there are m + BLOCK of them. Empty if no u will do.
    rows: Vec<Option<Vec<u64>>>,
}

impl Modulus {
    fn new(form: &Form, m: u32, forbidden: Option<u32>) -> Modulus {
        let coefficients = form.0.iter().rev().map(|c| c.residue(m.into()) as u32).collect();
        let squares = (0..=m / 2).fold(0, |squares, root| squares | 1 << (root * root % m));
        Modulus { m, forbidden, coefficients, squares, rows: Vec::new() }
    }

    /// For residues u and v.
    fn admits(&self, u: u32, v: u32) -> bool {
        let step =
            |(sum, power): (u64, u64), &c: &u32| (sum * u64::from(u) + u64::from(c) * power, power * u64::from(v));
        let value = self.coefficients.iter().fold((0, 1), step).0 % u64::from(self.m);
        self.squares >> value & 1 == 1 && !self.forbidden.is_some_and(|p| v.is_multiple_of(p) && u.is_multiple_of(p))
    }

    fn pattern(&self, v: u32) -> u128 {
        (0..self.m).fold(0, |pattern, u| pattern | u128::from(self.admits(u, v)) << u)
    }

    fn row(&mut self, v: u64) -> &[u64] {
        let (m, v) = (self.m, (v % u64::from(self.m)) as usize);
        self.rows.resize(m as usize, None);
        if self.rows[v].is_none() {
            let pattern = self.pattern(v as u32);
            let word = |j: u32| {
                let offset = 64 * j % m;
                (m - offset..64).step_by(m as usize).fold(pattern >> offset, |word, at| word | pattern << at) as u64
            };
            self.rows[v] = Some((0..m + BLOCK as u32).take_while(|_| pattern != 0).map(word).collect());
        }
        self.rows[v].as_deref().unwrap_or_default()
    }
}

pub(super) struct Sieve<'a> {
    form: &'a Form,
    with_patterns: Vec<Modulus>,
    others: Vec<Modulus>,
}

/// A place where the form is w^2.
pub(super) struct Square {
    pub u: Integer,
    pub v: Integer,
    pub w: Integer,
}

impl<'a> Sieve<'a> {
    /// For a form of degree at most 4, and a search of about `pairs` pairs. With `primitive`, most pairs that have a
    /// common factor are left out.
    pub fn new(form: &'a Form, pairs: f64, primitive: bool) -> Sieve<'a> {
        let mut moduli: Vec<Modulus> =
            MODULI.iter().map(|&(m, p)| Modulus::new(form, m, primitive.then_some(p))).collect();
        let count = (pairs.log2() as usize).saturating_sub(8).clamp(4, PATTERNS_MAX);
        if count == PATTERNS_MAX {
            // The modulus 64 stays in front: it often rules out a whole v.
            moduli[1..]
                .sort_by_cached_key(|modulus| 1000 * modulus.pattern(1).count_ones() / modulus.m + modulus.m / 4);
        }
        let others = moduli.split_off(count);
        Sieve { form, with_patterns: moduli, others }
    }

    /// The squares with this v and with u in the range.
    pub fn scan(&mut self, v: u64, range: Range<i64>) -> Vec<Square> {
        let first = range.start.div_euclid(64);
        let mut rows = [(&[][..], 0); PATTERNS_MAX];
        let rows = &mut rows[..self.with_patterns.len()];
        for (entry, modulus) in rows.iter_mut().zip(&mut self.with_patterns) {
            let offset = first.rem_euclid(modulus.m.into()) as usize;
            *entry = (modulus.row(v), offset);
            if entry.0.is_empty() {
                return Vec::new();
            }
        }
        let mut found = Vec::new();
        for start in (64 * first..range.end).step_by(64 * BLOCK) {
            let block = intersect(rows);
            if block.iter().fold(0, |any, word| any | word) == 0 {
                continue;
            }
            for (mut word, base) in block.into_iter().zip((start..range.end).step_by(64)) {
                while word != 0 {
                    let u = base + i64::from(word.trailing_zeros());
                    word &= word - 1;
                    let admits = |x: &Modulus| x.admits(u.rem_euclid(x.m.into()) as u32, (v % u64::from(x.m)) as u32);
                    if range.contains(&u) && self.others.iter().all(admits) {
                        let (u, v) = (Integer::from(u), Integer::from(v));
                        found.extend(self.form.value(&u, &v).sqrt().map(|w| Square { u, v, w }));
                    }
                }
            }
        }
        found
    }
}

/// The next block of the intersection of the rows, each of which is read from its offset.
fn intersect(rows: &mut [(&[u64], usize)]) -> [u64; BLOCK] {
    let mut block = [u64::MAX; BLOCK];
    for (row, offset) in rows {
        let (period, next) = (row.len().wrapping_sub(BLOCK), offset.wrapping_add(BLOCK));
        for (word, pattern) in block.iter_mut().zip(&row[*offset..next]) {
            *word &= pattern;
        }
        // No modulus is below BLOCK/2, so two subtractions reduce the offset.
        let next = next.min(next.wrapping_sub(period));
        *offset = next.min(next.wrapping_sub(period));
    }
    block
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::super::form::form;
    use super::*;
    use crate::arithmetic::testing::seeded;

    proptest! {
        #![proptest_config(seeded(40))]
        #[test]
        fn the_sieve_finds_what_trying_everything_finds(
            coefficients in proptest::array::uniform4(-6i64..=6), v in 1u64..40, long in any::<bool>(), start in -3000i64..0,
        ) {
            // A square times a linear form is often a square.
            let [a, b, c, d] = coefficients;
            let g = form([a, b]).times(&form([a, b])).times(&form([c, d]));
            let found = Sieve::new(&g, if long { 1e9 } else { 1e3 }, false).scan(v, start..2500);
            let expected = (start..2500).map(Integer::from).filter(|u| g.value(u, &v.into()).sqrt().is_some());
            prop_assert_eq!(found.into_iter().map(|square| square.u).collect::<Vec<_>>(), expected.collect::<Vec<_>>());
        }
    }
}
