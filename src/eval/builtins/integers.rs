//! Elementary number theory. The results are integers whatever the field.

use super::Builtin;
use crate::algebra::{Integer, Rational};
use crate::arithmetic::counting::PRIME_MAX_BITS;
use crate::eval::call::Call;
use crate::eval::value::Operand;
use crate::eval::{Eval, Stop, Value};

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::new("gcd", 2..=2, |call| counted(call, call[0].integer()?.gcd(&call[1].integer()?))),
    Builtin::new("lcm", 2..=2, |call| counted(call, call[0].integer()?.lcm(&call[1].integer()?))),
    Builtin::new("mod", 2..=2, |call| counted(call, residue(&call[0], &positive(&call[1])?)?)),
    Builtin::new("power_mod", 3..=3, power_mod),
    Builtin::new("floor", 1..=1, |call| {
        let unclear = || Stop::Undecided("the argument of `floor` cannot be told from an integer".into());
        counted(call, call[0].real()?.floor().ok_or_else(unclear)?)
    }),
    Builtin::new("kronecker", 2..=2, |call| counted(call, call[0].integer()?.kronecker(&call[1].integer()?))),
    Builtin::new("valuation", 2..=2, valuation),
    Builtin::new("is_prime", 1..=1, |call| {
        Ok(call.verdict(is_prime(&call[0].integer()?)?, || "the number is not prime".into()))
    }),
    Builtin::new("next_prime", 1..=1, next_prime),
    Builtin::new("primes", 1..=1, primes),
];

/// A modular power with numbers of this size takes seconds.
const POWER_MAX_BITS: u64 = 1 << 16;

fn counted(call: &Call, value: impl Into<Rational>) -> Eval<Value> {
    Ok(Value::counted(call.session(), value))
}

fn positive(operand: &Operand) -> Eval<Integer> {
    Some(operand.integer()?).filter(|n| *n > 0).ok_or_else(|| operand.error("expected a positive integer"))
}

/// With a proof either way.
pub(super) fn is_prime(n: &Integer) -> Eval<bool> {
    /// The Baillie-PSW test, which exposes a composite, takes about a second at this size.
    const TEST_MAX_BITS: u64 = 16_384;
    if n.bits() <= PRIME_MAX_BITS {
        Ok(n.is_prime())
    } else if n.is_negative() || n.is_even() || (n.bits() <= TEST_MAX_BITS && !n.is_probable_prime()) {
        Ok(false)
    } else {
        Err(too_large_to_prove())
    }
}

fn too_large_to_prove() -> Stop {
    Stop::Undecided(format!("a prime is proved only up to {PRIME_MAX_BITS} bits"))
}

fn residue(operand: &Operand, modulus: &Integer) -> Eval<Integer> {
    let x = operand.rational()?;
    let inverse = x.denominator().inverse_mod(modulus);
    let inverse =
        inverse.ok_or_else(|| operand.undefined(format!("the denominator has no inverse modulo {modulus}")))?;
    Ok((x.numerator() * inverse).modulo(modulus))
}

fn power_mod(call: &Call) -> Eval<Value> {
    let (exponent, modulus) = (call[1].integer()?, positive(&call[2])?);
    if exponent.bits() as f64 * (modulus.bits() as f64).powi(2) > (POWER_MAX_BITS as f64).powi(3) {
        return Err(Stop::Undecided(format!("a modular power is limited to the work of {POWER_MAX_BITS} bits")));
    }
    let mut base = residue(&call[0], &modulus)?;
    if exponent.is_negative() {
        base = base.inverse_mod(&modulus).ok_or_else(|| call[0].undefined("this has no inverse"))?;
    }
    counted(call, base.pow_mod(&exponent.abs(), &modulus))
}

fn valuation(call: &Call) -> Eval<Value> {
    let (x, p) = (call[0].rational()?, call[1].integer()?);
    if p < 2 {
        return Err(call[1].error("expected an integer above 1"));
    }
    let exponent =
        |n: &Integer| n.valuation(&p).map(Integer::from).ok_or_else(|| call[0].undefined("0 has no valuation"));
    counted(call, exponent(x.numerator())? - exponent(x.denominator())?)
}

fn next_prime(call: &Call) -> Eval<Value> {
    let n = call[0].integer()?.max(Integer::zero());
    if n.bits() > PRIME_MAX_BITS {
        return Err(too_large_to_prove());
    }
    counted(call, n.next_prime())
}

fn primes(call: &Call) -> Eval<Value> {
    let mut found = Vec::new();
    for item in call[0].items()? {
        if is_prime(&item.integer()?)? {
            found.push(item.value);
        }
    }
    Ok(Value::list(found))
}
