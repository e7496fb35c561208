//! Integers of any size (`fmpz`), with the elementary number theory that FLINT offers on them.

use std::cmp::Ordering;
use std::ffi::{CStr, CString};
use std::fmt;
use std::hash::{Hash, Hasher};
use std::mem::MaybeUninit;
use std::str::FromStr;

use flint3_sys as sys;
use num_bigint::{BigInt, Sign};
use rand::Rng;

use crate::algebra::{Ring, ring_operators};

/// An integer. The layout is that of `fmpz`, so a slice of these is a FLINT vector.
#[derive(Default)]
#[repr(transparent)]
pub(crate) struct Integer(sys::fmpz);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct PrimePower {
    pub prime: Integer,
    pub exponent: u64,
}

/// `|n| = cofactor * product of the prime powers`, with the primes ascending.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Factorization {
    pub primes: Vec<PrimePower>,
    /// The part that was not factored; 1 when there is none.
    pub cofactor: Integer,
}

/// Defines a method whose FLINT function writes an integer computed from integers.
macro_rules! operations {
    ($($(#[$doc:meta])* $name:ident($($arg:ident),*) = $function:ident $(, if $condition:expr)?;)*) => {$(
        $(#[$doc])*
        pub fn $name(&self, $($arg: &Integer),*) -> Integer {
            $(assert!($condition, concat!("precondition of Integer::", stringify!($name)));)?
            // SAFETY: all operands are initialised, and the precondition was checked.
            Integer::written(|out| unsafe { sys::$function(out, self.as_ptr(), $($arg.as_ptr()),*) })
        }
    )*};
}

impl Integer {
    pub const fn zero() -> Integer {
        Integer(0)
    }

    pub const fn one() -> Integer {
        Integer(1)
    }

    pub(super) fn as_ptr(&self) -> *const sys::fmpz {
        &self.0
    }

    pub(super) fn as_mut_ptr(&mut self) -> *mut sys::fmpz {
        &mut self.0
    }

    /// The integer that `write` stores in a fresh `fmpz`.
    pub(super) fn written<R>(write: impl FnOnce(*mut sys::fmpz) -> R) -> Integer {
        let mut result = Integer::zero();
        write(result.as_mut_ptr());
        result
    }

    /// Views an initialised `fmpz` that FLINT owns.
    pub(super) fn view(raw: &sys::fmpz) -> &Integer {
        // SAFETY: `Integer` is a transparent wrapper, and a shared reference cannot clear it.
        unsafe { &*(raw as *const sys::fmpz).cast() }
    }

    /// FLINT keeps values below 2^62 in the word itself; larger ones are pointers tagged `01`.
    #[inline]
    fn is_inline(&self) -> bool {
        self.0 >> 62 != 1
    }

    /// Both values, when they are inline. Machine arithmetic on them is several times faster than a call to FLINT.
    #[inline]
    fn words(&self, other: &Integer) -> Option<(i64, i64)> {
        (self.is_inline() && other.is_inline()).then_some((self.0, other.0))
    }

    operations! {
        abs() = fmpz_abs;
        gcd(other) = fmpz_gcd;
        lcm(other) = fmpz_lcm;
        /// The quotient, rounded down.
        div_floor(divisor) = fmpz_fdiv_q, if !divisor.is_zero();
        /// The quotient by a known divisor.
        div_exact(divisor) = fmpz_divexact, if !divisor.is_zero();
        /// The residue in `0..|modulus|`.
        modulo(modulus) = fmpz_mod, if !modulus.is_zero();
        /// The residue in `(-|modulus|/2, |modulus|/2]`.
        symmetric_modulo(modulus) = fmpz_smod, if !modulus.is_zero();
        pow_mod(exponent, modulus) = fmpz_powm, if !exponent.is_negative() && modulus.sign() > 0;
    }

    /// The remainder with the sign of `self`, so that a number below the divisor stays as it is.
    pub fn remainder(&self, divisor: &Integer) -> Integer {
        assert!(!divisor.is_zero(), "a remainder modulo zero");
        if let Some((a, b)) = self.words(divisor) {
            return Integer(a % b);
        }
        let mut quotient = Integer::zero();
        // SAFETY: the operands are initialised and distinct, and the divisor is not zero.
        Integer::written(|out| unsafe {
            sys::fmpz_tdiv_qr(quotient.as_mut_ptr(), out, self.as_ptr(), divisor.as_ptr())
        })
    }

    pub fn is_one(&self) -> bool {
        self.0 == 1
    }

    /// -1, 0 or 1.
    #[inline]
    pub fn sign(&self) -> i32 {
        if self.is_inline() {
            return self.0.signum() as i32;
        }
        // SAFETY: reads an initialised integer.
        unsafe { sys::fmpz_sgn(self.as_ptr()) }
    }

    pub fn is_negative(&self) -> bool {
        self.sign() < 0
    }

    pub fn is_even(&self) -> bool {
        !self.bit(0)
    }

    /// The length of `|self|` in binary.
    pub fn bits(&self) -> u64 {
        // SAFETY: reads an initialised integer.
        unsafe { sys::fmpz_bits(self.as_ptr()) }
    }

    /// Bit `index` in two's complement.
    pub fn bit(&self, index: u64) -> bool {
        // SAFETY: reads an initialised integer; every index is allowed.
        unsafe { sys::fmpz_tstbit(self.as_ptr(), index) != 0 }
    }

    pub fn shifted_left(&self, bits: u64) -> Integer {
        // SAFETY: the operands are initialised.
        Integer::written(|out| unsafe { sys::fmpz_mul_2exp(out, self.as_ptr(), bits) })
    }

    /// Adds `multiplier * other` in place.
    pub fn add_multiple(&mut self, multiplier: i64, other: &Integer) {
        // SAFETY: the operands are initialised.
        unsafe { sys::fmpz_addmul_si(self.as_mut_ptr(), other.as_ptr(), multiplier) }
    }

    pub fn to_i64(&self) -> Option<i64> {
        // SAFETY: reads an initialised integer, and only converts one that fits.
        unsafe { (sys::fmpz_fits_si(self.as_ptr()) != 0).then(|| sys::fmpz_get_si(self.as_ptr())) }
    }

    pub fn to_u64(&self) -> Option<u64> {
        // SAFETY: reads an initialised integer, and only converts one that fits.
        (!self.is_negative() && self.bits() <= 64).then(|| unsafe { sys::fmpz_get_ui(self.as_ptr()) })
    }

    /// The 64-bit digits of `|self|`, least significant first; at least one.
    pub fn limbs(&self) -> Vec<u64> {
        let mut limbs = vec![0; (self.bits().div_ceil(64) as usize).max(1)];
        // SAFETY: the operand is not negative and fits in the buffer, which is not empty.
        unsafe { sys::fmpz_get_ui_array(limbs.as_mut_ptr(), limbs.len() as i64, self.abs().as_ptr()) };
        limbs
    }

    pub fn from_limbs(limbs: &[u64]) -> Integer {
        if limbs.is_empty() {
            return Integer::zero();
        }
        // SAFETY: FLINT reads `limbs.len() >= 1` words.
        Integer::written(|out| unsafe { sys::fmpz_set_ui_array(out, limbs.as_ptr(), limbs.len() as i64) })
    }

    /// Appends `|self|` in decimal.
    pub fn push_digits(&self, text: &mut String) {
        // SAFETY: given a null buffer FLINT allocates a NUL-terminated string, which is copied and then freed.
        unsafe {
            let raw = sys::fmpz_get_str(std::ptr::null_mut(), 10, self.as_ptr());
            text.push_str(CStr::from_ptr(raw).to_str().expect("digits are ASCII").trim_start_matches('-'));
            sys::flint_free(raw.cast());
        }
    }

    /// Reads an optional minus sign and digits, and nothing else.
    pub fn from_digits(text: &str, radix: u32) -> Option<Integer> {
        let digits = text.strip_prefix('-').unwrap_or(text);
        if digits.is_empty() || !digits.chars().all(|c| c.is_digit(radix)) {
            return None;
        }
        let text = CString::new(text).ok()?;
        // SAFETY: the text is NUL-terminated and holds a valid number in this radix.
        Some(Integer::written(|out| unsafe { sys::fmpz_set_str(out, text.as_ptr(), radix as i32) }))
    }

    /// An integer in `0..bound`, uniform up to a bias of 2^-64.
    pub fn random_below(bound: &Integer, rng: &mut impl Rng) -> Integer {
        let limbs: Vec<u64> = (0..bound.bits().div_ceil(64) + 1).map(|_| rng.random()).collect();
        Integer::from_limbs(&limbs).modulo(bound)
    }

    /// The residue in `0..modulus`.
    pub fn residue(&self, modulus: u64) -> u64 {
        assert!(modulus != 0, "a residue modulo zero");
        // SAFETY: reads an initialised integer; the modulus is not zero.
        unsafe { sys::fmpz_fdiv_ui(self.as_ptr(), modulus) }
    }

    /// The inverse in `0..modulus`, when there is one.
    pub fn inverse_mod(&self, modulus: &Integer) -> Option<Integer> {
        assert!(modulus.sign() > 0, "an inverse needs a positive modulus");
        let mut inverse = Integer::zero();
        // SAFETY: the operands are initialised and the modulus is not zero.
        (unsafe { sys::fmpz_invmod(inverse.as_mut_ptr(), self.as_ptr(), modulus.as_ptr()) } != 0).then_some(inverse)
    }

    pub fn divides(&self, multiple: &Integer) -> bool {
        // SAFETY: reads initialised integers; FLINT allows a zero divisor here.
        unsafe { sys::fmpz_divisible(multiple.as_ptr(), self.as_ptr()) != 0 }
    }

    /// The square root, when `self` is a square.
    pub fn sqrt(&self) -> Option<Integer> {
        // SAFETY: reads an initialised integer, and only takes the root of a square.
        unsafe {
            (sys::fmpz_is_square(self.as_ptr()) != 0)
                .then(|| Integer::written(|out| sys::fmpz_sqrt(out, self.as_ptr())))
        }
    }

    /// The `n`-th root of `|self|`, rounded down.
    pub fn root_floor(&self, n: u32) -> Integer {
        assert!(n > 0, "a zeroth root");
        // SAFETY: the operand is not negative and `n` is positive.
        Integer::written(|out| unsafe { sys::fmpz_root(out, self.abs().as_ptr(), n.into()) })
    }

    /// The Kronecker symbol `(self / n)`.
    pub fn kronecker(&self, n: &Integer) -> i32 {
        // SAFETY: reads initialised integers; every pair is allowed.
        unsafe { sys::fmpz_kronecker(self.as_ptr(), n.as_ptr()) }
    }

    /// Divides `self` by `factor` as often as possible, and returns how often.
    pub fn remove(&mut self, factor: &Integer) -> u64 {
        assert!(!self.is_zero() && *factor > 1, "a valuation of zero, or at a unit");
        if let Some((_, factor)) = self.words(factor) {
            let mut exponent = 0;
            while self.0 % factor == 0 {
                (self.0, exponent) = (self.0 / factor, exponent + 1);
            }
            return exponent;
        }
        let operand = self.clone();
        // SAFETY: the operands are initialised and the factor exceeds 1.
        unsafe { sys::fmpz_remove(self.as_mut_ptr(), operand.as_ptr(), factor.as_ptr()) as u64 }
    }

    /// The exponent of `prime` in `self`; `None` for zero.
    pub fn valuation(&self, prime: &Integer) -> Option<u64> {
        (!self.is_zero()).then(|| self.clone().remove(prime))
    }

    /// Whether `self` passes the Baillie-PSW test, which no known composite does.
    pub fn is_probable_prime(&self) -> bool {
        // SAFETY: reads an initialised integer.
        *self > 1 && unsafe { sys::fmpz_is_probabprime(self.as_ptr()) != 0 }
    }

    /// Whether `self` is prime, with a proof.
    pub fn is_prime(&self) -> bool {
        // SAFETY: reads an initialised integer.
        *self > 1 && unsafe { sys::fmpz_is_prime(self.as_ptr()) == 1 }
    }

    /// The least prime above `self`.
    pub fn next_prime(&self) -> Integer {
        // SAFETY: the operands are initialised.
        Integer::written(|out| unsafe { sys::fmpz_nextprime(out, self.as_ptr(), 1) })
    }

    /// The prime factors of a nonzero integer, ascending, however long it takes.
    pub fn factor(&self) -> Vec<PrimePower> {
        // SAFETY: the factor list is initialised, and `factor_with` checks that the operand is not zero.
        self.factor_with(|list| unsafe { sys::fmpz_factor(list, self.as_ptr()) })
    }

    /// The prime factors of a nonzero integer that are cheap to find: most of those up to `bits` bits.
    pub fn factor_partly(&self, bits: u32) -> Factorization {
        /// A larger factor is left in the cofactor, since proving it prime would take seconds.
        const PROVED_BITS: u64 = 1024;
        // SAFETY: as in `factor`.
        let found = self.factor_with(|list| unsafe {
            sys::fmpz_factor_smooth(list, self.as_ptr(), bits.into(), 0);
        });
        let (primes, rest): (Vec<_>, Vec<_>) =
            found.into_iter().partition(|f| f.prime.bits() <= PROVED_BITS && f.prime.is_prime());
        Factorization {
            primes,
            cofactor: rest.iter().fold(Integer::one(), |product, f| product * f.prime.pow(f.exponent)),
        }
    }

    pub(super) fn factor_with(&self, fill: impl FnOnce(*mut sys::fmpz_factor_struct)) -> Vec<PrimePower> {
        assert!(!self.is_zero(), "the factors of zero");
        let mut list = MaybeUninit::uninit();
        // SAFETY: the list is initialised before use and cleared after; it has `num` entries.
        let mut found: Vec<PrimePower> = unsafe {
            sys::fmpz_factor_init(list.as_mut_ptr());
            let list = list.assume_init_mut();
            fill(list);
            let entry = |i| PrimePower { prime: Integer::view(&*list.p.add(i)).clone(), exponent: *list.exp.add(i) };
            let found = (0..list.num as usize).map(entry).collect();
            sys::fmpz_factor_clear(list);
            found
        };
        found.sort_by(|a, b| a.prime.cmp(&b.prime));
        found.dedup_by(|later, kept| {
            let same = later.prime == kept.prime;
            if same {
                kept.exponent += later.exponent;
            }
            same
        });
        found
    }
}

impl Ring for Integer {
    fn integer(&self, n: &Integer) -> Integer {
        n.clone()
    }

    #[inline]
    fn int(&self, n: i64) -> Integer {
        Integer::from(n)
    }

    fn characteristic(&self) -> Integer {
        Integer::zero()
    }

    fn is_zero(&self) -> bool {
        self.0 == 0
    }

    #[inline]
    fn plus(&self, other: &Integer) -> Integer {
        if let Some((a, b)) = self.words(other) {
            return Integer::from(a.wrapping_add(b));
        }
        // SAFETY: the operands are initialised.
        Integer::written(|out| unsafe { sys::fmpz_add(out, self.as_ptr(), other.as_ptr()) })
    }

    #[inline]
    fn minus(&self, other: &Integer) -> Integer {
        if let Some((a, b)) = self.words(other) {
            return Integer::from(a.wrapping_sub(b));
        }
        // SAFETY: the operands are initialised.
        Integer::written(|out| unsafe { sys::fmpz_sub(out, self.as_ptr(), other.as_ptr()) })
    }

    #[inline]
    fn times(&self, other: &Integer) -> Integer {
        if let Some(product) = self.words(other).and_then(|(a, b)| a.checked_mul(b)) {
            return Integer::from(product);
        }
        // SAFETY: the operands are initialised.
        Integer::written(|out| unsafe { sys::fmpz_mul(out, self.as_ptr(), other.as_ptr()) })
    }

    #[inline]
    fn negated(&self) -> Integer {
        if self.is_inline() {
            return Integer(-self.0);
        }
        // SAFETY: the operands are initialised.
        Integer::written(|out| unsafe { sys::fmpz_neg(out, self.as_ptr()) })
    }

    fn pow(&self, exponent: u64) -> Integer {
        // SAFETY: the operands are initialised.
        Integer::written(|out| unsafe { sys::fmpz_pow_ui(out, self.as_ptr(), exponent) })
    }
}

ring_operators!(Integer);

impl Drop for Integer {
    #[inline]
    fn drop(&mut self) {
        if !self.is_inline() {
            // SAFETY: the integer is initialised and is not used again.
            unsafe { sys::fmpz_clear(self.as_mut_ptr()) }
        }
    }
}

impl Clone for Integer {
    #[inline]
    fn clone(&self) -> Integer {
        if self.is_inline() {
            return Integer(self.0);
        }
        // SAFETY: the operands are initialised.
        Integer::written(|out| unsafe { sys::fmpz_set(out, self.as_ptr()) })
    }
}

impl From<i64> for Integer {
    #[inline]
    fn from(n: i64) -> Integer {
        if n.unsigned_abs() < 1 << 62 {
            return Integer(n);
        }
        // SAFETY: the target is initialised.
        Integer::written(|out| unsafe { sys::fmpz_set_si(out, n) })
    }
}

impl From<u64> for Integer {
    fn from(n: u64) -> Integer {
        // SAFETY: the target is initialised.
        Integer::written(|out| unsafe { sys::fmpz_set_ui(out, n) })
    }
}

impl From<i32> for Integer {
    fn from(n: i32) -> Integer {
        Integer(n.into())
    }
}

impl From<usize> for Integer {
    fn from(n: usize) -> Integer {
        Integer::from(n as u64)
    }
}

impl From<&BigInt> for Integer {
    fn from(n: &BigInt) -> Integer {
        let (sign, limbs) = n.to_u64_digits();
        let magnitude = Integer::from_limbs(&limbs);
        if sign == Sign::Minus { -magnitude } else { magnitude }
    }
}

impl From<&Integer> for BigInt {
    fn from(n: &Integer) -> BigInt {
        let bytes: Vec<u8> = n.limbs().iter().flat_map(|limb| limb.to_le_bytes()).collect();
        BigInt::from_bytes_le(if n.is_negative() { Sign::Minus } else { Sign::Plus }, &bytes)
    }
}

impl FromStr for Integer {
    type Err = String;

    fn from_str(text: &str) -> Result<Integer, String> {
        Integer::from_digits(text, 10).ok_or_else(|| format!("`{text}` is not an integer"))
    }
}

impl Ord for Integer {
    #[inline]
    fn cmp(&self, other: &Integer) -> Ordering {
        if let Some((a, b)) = self.words(other) {
            return a.cmp(&b);
        }
        // SAFETY: reads initialised integers.
        unsafe { sys::fmpz_cmp(self.as_ptr(), other.as_ptr()) }.cmp(&0)
    }
}

impl PartialOrd for Integer {
    fn partial_cmp(&self, other: &Integer) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Integer {
    fn eq(&self, other: &Integer) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Integer {}

impl PartialEq<i64> for Integer {
    fn eq(&self, other: &i64) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd<i64> for Integer {
    fn partial_cmp(&self, other: &i64) -> Option<Ordering> {
        Some(self.cmp(&Integer::from(*other)))
    }
}

impl Hash for Integer {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.residue(u64::MAX).hash(state);
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_inline() {
            return fmt::Display::fmt(&self.0, f);
        }
        let mut digits = String::new();
        self.push_digits(&mut digits);
        f.pad_integral(!self.is_negative(), "", &digits)
    }
}

impl fmt::Debug for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_at_the_edge_of_a_word_agrees_with_num_bigint() {
        let near = |bits: u32| (-1..=1).map(move |offset| (BigInt::from(1) << bits) + offset);
        let values: Vec<BigInt> =
            [0, 31, 32, 61, 62, 63, 64].into_iter().flat_map(near).flat_map(|n| [-&n, n]).collect();
        for (a, b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
            let (x, y) = (Integer::from(a), Integer::from(b));
            for (found, expected) in [(&x + &y, a + b), (&x - &y, a - b), (&x * &y, a * b), (-&x, -a)] {
                assert_eq!((BigInt::from(&found), found.is_inline()), (expected.clone(), expected.bits() <= 62));
            }
            assert_eq!(x.cmp(&y), a.cmp(b));
            assert!(y.is_zero() || BigInt::from(&x.remainder(&y)) == a % b);
        }
    }
}
