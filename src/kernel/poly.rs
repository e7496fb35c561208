//! Sparse polynomials over Z or Z/n, and pseudo-division by a triangular chain.

use std::cell::Cell;
use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, Hash, Hasher, RandomState};
use std::ops::{AddAssign, Mul};
use std::rc::Rc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::{Checked, Fault, require};

/// The number of variables that a statement can have.
pub(crate) const MAX_VARIABLES: usize = 31;
/// The one further variable, which generates a finite field.
pub(crate) const ROOT: usize = MAX_VARIABLES;
const MAX_TERMS: usize = 1_000_000;
/// For one certificate and for one operation, in products of two small terms.
const MAX_WORK: u64 = 1_000_000_000;
const MAX_STEP_WORK: u64 = 200_000_000;

/// Four exponents to a word. Each stays below 2^15, so adding two words carries nothing between them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Monomial([u64; 8]);

impl Monomial {
    pub fn exponent(&self, variable: usize) -> usize {
        (self.0[variable / 4] >> (variable % 4 * 16)) as usize & 0xffff
    }

    pub fn with(mut self, variable: usize, exponent: u16) -> Monomial {
        let shift = variable % 4 * 16;
        self.0[variable / 4] = self.0[variable / 4] & !(0xffff << shift) | u64::from(exponent) << shift;
        self
    }

    fn times(&self, other: &Monomial) -> Monomial {
        Monomial(std::array::from_fn(|i| self.0[i].wrapping_add(other.0[i])))
    }

    fn fits(&self) -> bool {
        self.0.iter().all(|word| word & 0x8000_8000_8000_8000 == 0)
    }
}

/// Terms in ascending order, none of them zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Poly(Vec<(Monomial, BigInt)>);

impl Poly {
    pub fn variable(variable: usize) -> Poly {
        Poly(vec![(Monomial::default().with(variable, 1), BigInt::one())])
    }

    pub fn terms(&self) -> &[(Monomial, BigInt)] {
        &self.0
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    /// The value of a nonzero constant.
    pub fn as_constant(&self) -> Option<&BigInt> {
        if let [(monomial, value)] = &self.0[..] { (*monomial == Monomial::default()).then_some(value) } else { None }
    }

    pub fn degree(&self, variable: usize) -> usize {
        self.0.iter().map(|(monomial, _)| monomial.exponent(variable)).max().unwrap_or(0)
    }

    /// The coefficients of the powers of `variable`, from the 0th up to the degree.
    pub fn coefficients(&self, variable: usize) -> Vec<Poly> {
        let mut dense = vec![Poly::default(); self.degree(variable) + 1];
        for (monomial, value) in &self.0 {
            dense[monomial.exponent(variable)].0.push((monomial.with(variable, 0), value.clone()));
        }
        dense
    }

    /// The coefficient of the highest power of `variable`.
    pub fn initial(&self, variable: usize) -> Poly {
        self.coefficients(variable).pop().unwrap_or_default()
    }

    fn bits(&self) -> u64 {
        self.0.iter().map(|(_, value)| value.bits()).max().unwrap_or(0)
    }
}

/// A polynomial of positive degree in its main variable.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub poly: Poly,
    pub main: usize,
}

/// Polynomial arithmetic modulo an integer (0 for none). It counts its work, and refuses what is too large.
pub(crate) struct Ring {
    pub modulus: BigInt,
    work: Rc<Cell<u64>>,
}

impl Ring {
    pub fn new(modulus: &BigInt) -> Ring {
        Ring { modulus: modulus.clone(), work: Rc::default() }
    }

    /// Another ring, whose work counts with this one's.
    pub fn modulo(&self, modulus: &BigInt) -> Ring {
        Ring { modulus: modulus.clone(), work: self.work.clone() }
    }

    /// Accounts for `count` products of integers of these sizes.
    pub fn spend(&self, count: usize, left_bits: u64, right_bits: u64) -> Checked<()> {
        let each = 1 + (1 + left_bits / 64).saturating_mul(1 + right_bits / 64) / 16;
        let work = each.saturating_mul(count as u64).saturating_add(8);
        self.work.set(self.work.get().saturating_add(work));
        require(work <= MAX_STEP_WORK && self.work.get() <= MAX_WORK, Fault::TooLarge)
    }

    /// Accounts for copying or keeping `count` items.
    pub fn allot(&self, count: usize) -> Checked<()> {
        self.spend(count.saturating_mul(16), 0, 0)
    }

    /// Checks that the modulus is 0 or a prime. Composites can be built to pass Miller and Rabin's test for fixed
    /// bases, so these are random: none passes with a chance above 2^-64.
    pub fn require_field(&self) -> Checked<()> {
        let (n, below): (_, BigInt) = (&self.modulus, &self.modulus - 1);
        let twos = below.trailing_zeros().ok_or(Fault::NotPrime)?;
        self.spend(16 * n.bits() as usize, n.bits(), n.bits())?;
        let passes = |_| {
            let random =
                (0..n.bits() / 64 + 2).fold(BigInt::ZERO, |high, i| (high << 64) + RandomState::new().hash_one(i));
            let base: BigInt = random % &below + 1;
            let first = base.modpow(&(&below >> twos), n);
            first.is_one()
                || std::iter::successors(Some(first), |x| Some(x * x % n)).take(twos as usize).any(|x| x == below)
        };
        require(n.is_zero() || (n.is_odd() || below.is_one()) && (0..32).all(passes), Fault::NotPrime)
    }

    pub fn gcd(&self, a: &BigInt, b: &BigInt) -> Checked<BigInt> {
        let (mut a, mut b) = (a.abs(), b.abs());
        while !b.is_zero() {
            self.spend(4, a.bits().saturating_sub(b.bits()), b.bits())?;
            a %= &b;
            std::mem::swap(&mut a, &mut b);
        }
        Ok(a)
    }

    pub fn inverse(&self, residue: &BigInt) -> Checked<BigInt> {
        self.spend(8 * residue.bits() as usize, self.modulus.bits(), 0)?;
        residue.modinv(&self.modulus).ok_or(Fault::ZeroDivisor)
    }

    /// The sum of terms that come in any order.
    pub fn collect(&self, mut terms: Vec<(Monomial, BigInt)>) -> Poly {
        terms.sort_by_key(|term| term.0);
        terms.dedup_by(|next, kept| {
            next.0 == kept.0 && {
                kept.1 += &next.1;
                true
            }
        });
        if !self.modulus.is_zero() {
            terms.iter_mut().for_each(|(_, value)| *value = value.mod_floor(&self.modulus));
        }
        terms.retain(|(_, value)| !value.is_zero());
        Poly(terms)
    }

    pub fn constant(&self, value: impl Into<BigInt>) -> Poly {
        self.collect(vec![(Monomial::default(), value.into())])
    }

    pub fn sum(&self, parts: impl IntoIterator<Item = Poly>) -> Poly {
        self.collect(parts.into_iter().flat_map(|part| part.0).collect())
    }

    pub fn minus(&self, left: Poly, mut right: Poly) -> Poly {
        right.0.iter_mut().for_each(|(_, value)| *value = -std::mem::take(value));
        self.sum([left, right])
    }

    pub fn times(&self, left: &Poly, right: &Poly) -> Checked<Poly> {
        let (short, long) = if left.0.len() <= right.0.len() { (left, right) } else { (right, left) };
        self.spend(short.0.len() * long.0.len(), short.bits(), long.bits())?;
        self.allot(long.0.len())?;
        let terms = if let [(monomial, value)] = &short.0[..] {
            long.0.iter().map(|(m, c)| (m.times(monomial), c * value)).collect()
        } else if let Some(terms) = packed_product(short, long) {
            terms?
        } else {
            convolve::<_, BigInt>(&short.0, &long.0, Monomial::times)?.into_iter().collect()
        };
        require(terms.len() <= MAX_TERMS && terms.iter().all(|(monomial, _)| monomial.fits()), Fault::TooLarge)?;
        Ok(self.collect(terms))
    }

    /// A power, reduced by monic links.
    pub fn power(&self, base: &Poly, exponent: u64, monic: &[Link]) -> Checked<Poly> {
        let power = match exponent {
            0 => self.constant(1),
            1 => base.clone(),
            _ if exponent % 2 == 1 => self.times(&self.power(base, exponent - 1, monic)?, base)?,
            _ => self.power(base, exponent / 2, monic).and_then(|half| self.times(&half, &half))?,
        };
        self.reduce(power, monic)
    }

    pub fn derivative(&self, poly: &Poly, variable: usize) -> Poly {
        let lowered = |(m, c): &(Monomial, BigInt)| {
            Some((m.with(variable, m.exponent(variable).checked_sub(1)? as u16), c * m.exponent(variable)))
        };
        self.collect(poly.0.iter().filter_map(lowered).collect())
    }

    /// The content of a nonzero polynomial and the quotient by it, which is monic modulo a prime.
    pub fn primitive(&self, mut poly: Poly) -> Checked<(BigInt, Poly)> {
        let leading = poly.0.last().ok_or(Fault::ZeroDivisor)?.1.clone();
        if !self.modulus.is_zero() {
            return Ok((leading.clone(), self.times(&poly, &self.constant(self.inverse(&leading)?))?));
        }
        let gcd =
            |gcd: BigInt, (_, value): &(Monomial, BigInt)| if gcd.is_one() { Ok(gcd) } else { self.gcd(value, &gcd) };
        let content = poly.0.iter().try_fold(leading.abs(), gcd)? * leading.signum();
        if !content.is_one() {
            poly.0.iter_mut().for_each(|(_, value)| *value /= &content);
        }
        Ok((content, poly))
    }

    /// `initial^k * poly - quotient * link`, of lower degree than the link in its main variable.
    pub fn remainder(&self, poly: Poly, link: &Link) -> Checked<Poly> {
        let degree = link.poly.degree(link.main);
        if poly.degree(link.main) < degree {
            return Ok(poly);
        }
        let (mut rest, divisor) = (poly.coefficients(link.main), link.poly.coefficients(link.main));
        while let Some(shift) = rest.len().checked_sub(degree + 1) {
            let Some(top) = rest.pop().filter(|top| !top.is_zero()) else { continue };
            if divisor[degree] != self.constant(1) {
                rest = rest.iter().map(|part| self.times(part, &divisor[degree])).collect::<Checked<_>>()?;
            }
            for (part, factor) in rest[shift..].iter_mut().zip(&divisor) {
                *part = self.minus(std::mem::take(part), self.times(&top, factor)?);
            }
        }
        let raised = |(i, part): (usize, Poly)| part.0.into_iter().map(move |(m, c)| (m.with(link.main, i as u16), c));
        Ok(self.collect(rest.into_iter().enumerate().flat_map(raised).collect()))
    }

    /// A product of initials times `poly`, minus a combination of the links.
    pub fn reduce(&self, poly: Poly, chain: &[Link]) -> Checked<Poly> {
        self.spend(poly.0.len() * (1 + chain.len()), poly.bits(), 0)?;
        chain.iter().rev().try_fold(poly, |rest, link| self.remainder(rest, link))
    }
}

/// The terms of a product whose exponents fit in one machine integer, and its coefficients in another. A coefficient is
/// a sum of fewer than 2^20 products.
fn packed_product(left: &Poly, right: &Poly) -> Option<Checked<Vec<(Monomial, BigInt)>>> {
    let bound = |poly: &Poly| Monomial(std::array::from_fn(|i| poly.0.iter().fold(0, |all, (m, _)| all | m.0[i])));
    let (bound, mut fields, mut used) = (bound(left).times(&bound(right)), Vec::new(), 0);
    for variable in (0..=ROOT).filter(|&variable| bound.exponent(variable) > 0) {
        let width = bound.exponent(variable).ilog2() + 1;
        fields.push((variable, used, (1 << width) - 1));
        used += width;
    }
    if used > u128::BITS || left.bits() + right.bits() > 100 {
        return None;
    }
    let pack = |m: &Monomial| fields.iter().map(|&(v, shift, _)| (m.exponent(v) as u128) << shift).sum::<u128>();
    let unpack = |key: u128| {
        fields.iter().fold(Monomial::default(), |m, &(v, shift, mask)| m.with(v, (key >> shift & mask) as u16))
    };
    let packed = |poly: &Poly| poly.0.iter().map(|(m, c)| Some((pack(m), c.to_i128()?))).collect::<Option<Vec<_>>>();
    let sums = convolve::<u128, i128>(&packed(left)?, &packed(right)?, |m, n| m + n);
    Some(sums.map(|sums| sums.into_iter().map(|(key, value)| (unpack(key), value.into())).collect()))
}

fn convolve<M: Eq + Hash, C: Default + AddAssign>(
    left: &[(M, C)],
    right: &[(M, C)],
    times: impl Fn(&M, &M) -> M,
) -> Checked<HashMap<M, C, BuildHasherDefault<WordHasher>>>
where
    for<'a> &'a C: Mul<&'a C, Output = C>,
{
    let mut sums = HashMap::default();
    for (m, a) in left {
        right.iter().for_each(|(n, b)| *sums.entry(times(m, n)).or_default() += a * b);
        require(sums.len() <= MAX_TERMS, Fault::TooLarge)?;
    }
    Ok(sums)
}

/// A multiplicative hash: the standard one would take most of the time of a product.
#[derive(Default)]
struct WordHasher(u64);

impl Hasher for WordHasher {
    fn write(&mut self, bytes: &[u8]) {
        for word in bytes.as_chunks::<8>().0 {
            self.0 = (self.0 ^ u64::from_le_bytes(*word)).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(26);
        }
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
