//! One try at splitting n: Pollard's p - 1 from one base, or Lenstra's method on one curve.
//!
//! Either has an element of a group modulo each prime p of n. The first stage multiplies it by every prime power up
//! to B1, and the second by each prime up to B2 in turn. If it becomes neutral modulo p, a gcd shows p.

use super::ladder::Line;
use super::second_stage::second_stage;
use crate::algebra::{Integer, Primes, Ring};

/// When every prime of n is caught at once, p - 1 tries this many bases in all.
const BASES: u64 = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bounds {
    pub b1: u64,
    /// There is no second stage unless this exceeds `b1`.
    pub b2: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Group {
    /// The units modulo p.
    Units { base: u64 },
    /// Suyama's curve with this parameter, whose order modulo p is a multiple of 12.
    Curve { sigma: u64 },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Attempt {
    pub group: Group,
    pub bounds: Bounds,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Stage {
    /// The base is no unit, or the curve is degenerate, modulo the divisor.
    Setup = 0,
    First = 1,
    Second = 2,
}

/// A proper divisor of `n`, and how it was found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Split {
    pub n: Integer,
    pub divisor: Integer,
    pub attempt: Attempt,
    pub stage: Stage,
}

/// Why a computation modulo n ends early.
#[derive(Debug, PartialEq, Eq)]
pub(super) enum Stop {
    Divisor(Integer),
    /// Every prime of n was caught at the same step.
    AllPrimes,
    Cancelled,
}

/// Says whether the result is no longer wanted.
pub(super) type Cancel<'a> = &'a dyn Fn() -> bool;

impl Stop {
    /// For values of which at least one is no unit modulo n.
    pub fn among(values: impl IntoIterator<Item = Integer>, n: &Integer) -> Stop {
        let mut divisors = values.into_iter().map(|value| value.gcd(n));
        divisors.find(|divisor| !divisor.is_one() && divisor != n).map_or(Stop::AllPrimes, Stop::Divisor)
    }

    pub fn unless_units(values: &[Integer], n: &Integer) -> Result<(), Stop> {
        let product = values.iter().fold(Integer::one(), |product, value| (product * value).modulo(n));
        if product.gcd(n).is_one() { Ok(()) } else { Err(Stop::among(values.iter().cloned(), n)) }
    }

    pub fn if_cancelled(cancel: Cancel) -> Result<(), Stop> {
        if cancel() { Err(Stop::Cancelled) } else { Ok(()) }
    }
}

/// The curve b*y^2 = x^3 + a*x^2 + x modulo n, with the point (x, 1).
pub(crate) struct SuyamaCurve {
    pub a: Integer,
    pub b: Integer,
    pub x: Integer,
    /// (a + 2)/4.
    a24: Integer,
}

impl SuyamaCurve {
    /// With u = sigma^2 - 5 and v = 4*sigma: x = u^3/v^3 and a + 2 = (v - u)^3*(3*u + v)/(4*u^3*v).
    pub(super) fn new(sigma: u64, n: &Integer) -> Result<SuyamaCurve, Stop> {
        let (u, v) = (Integer::from(sigma).square() - 5, Integer::from(sigma) * 4);
        let over = |numerator: Integer, denominator: Integer| match denominator.inverse_mod(n) {
            Some(inverse) => Ok((numerator * inverse).modulo(n)),
            None => Err(Stop::among([denominator], n)),
        };
        let x = over(u.pow(3), v.pow(3))?;
        let a24 = over((&v - &u).pow(3) * (&u * 3 + &v), u.pow(3) * v * 16)?;
        let a = (&a24 * 4 - 2).modulo(n);
        let b = (((&x + &a) * &x + 1) * &x).modulo(n);
        Stop::unless_units(&[&a + 2, &a - 2, b.clone()], n)?;
        Ok(SuyamaCurve { a, b, x, a24 })
    }
}

impl Attempt {
    /// Looks for a proper divisor of `n`, which is prime to 6.
    pub(super) fn run(mut self, n: &Integer, cancel: Cancel) -> Option<Split> {
        for _ in 0..BASES {
            let mut stage = Stage::Setup;
            let outcome = match self.group {
                Group::Units { base } => p_minus_one(n, base, self.bounds, &mut stage, cancel),
                Group::Curve { sigma } => one_curve(n, sigma, self.bounds, &mut stage, cancel),
            };
            match (outcome, &mut self.group) {
                (Err(Stop::Divisor(divisor)), _) => return Some(Split { n: n.clone(), divisor, attempt: self, stage }),
                (Err(Stop::AllPrimes), Group::Units { base }) if stage != Stage::Second => *base += 1,
                _ => break,
            }
        }
        None
    }
}

fn p_minus_one(n: &Integer, base: u64, bounds: Bounds, stage: &mut Stage, cancel: Cancel) -> Result<(), Stop> {
    let base = Integer::from(base).modulo(n);
    Stop::unless_units(std::slice::from_ref(&base), n)?;
    *stage = Stage::First;
    let mut power = |k: &Integer, a: &Integer| {
        let power = a.pow_mod(k, n);
        Stop::unless_units(&[&power - 1], n).map(|()| power)
    };
    let a = first_stage(n, base, bounds.b1, &mut power, cancel)?;
    *stage = Stage::Second;
    // The units are the smooth points of the nodal cubic with A = -2, where a has the abscissa (a + 1)^2/(a - 1)^2.
    let ratio = (&a + 1) * (a - 1).inverse_mod(n).expect("the first stage found no divisor");
    second_stage(&mut Line::new(n, &Integer::zero()), &ratio.square(), bounds, cancel)
}

fn one_curve(n: &Integer, sigma: u64, bounds: Bounds, stage: &mut Stage, cancel: Cancel) -> Result<(), Stop> {
    let curve = SuyamaCurve::new(sigma, n)?;
    let mut line = Line::new(n, &curve.a24);
    *stage = Stage::First;
    let mut multiple = |k: &Integer, x: &Integer| {
        let point = line.multiple(k, x);
        line.abscissa(&point)
    };
    let x = first_stage(n, curve.x, bounds.b1, &mut multiple, cancel)?;
    *stage = Stage::Second;
    second_stage(&mut line, &x, bounds, cancel)
}

/// Maps k and an element to its k-th multiple, unless that is neutral modulo some prime.
type Multiply<'a> = &'a mut dyn FnMut(&Integer, &Integer) -> Result<Integer, Stop>;

/// `start` times every prime power up to `b1`.
fn first_stage(n: &Integer, mut start: Integer, b1: u64, multiply: Multiply, cancel: Cancel) -> Result<Integer, Stop> {
    // A block is long enough to hide its gcd, and short enough to notice a time limit.
    let block_bits = ((1 << 22) / n.bits()).clamp(64, 4096);
    'restart: loop {
        let primes = Primes::new().take_while(|&prime| prime <= b1);
        let mut steps = primes.flat_map(|prime| std::iter::repeat_n(prime, b1.ilog(prime) as usize)).peekable();
        let mut element = start.clone();
        while steps.peek().is_some() {
            Stop::if_cancelled(cancel)?;
            let (mut block, mut product) = (Vec::new(), Integer::one());
            while let Some(prime) = steps.next_if(|_| product.bits() < block_bits) {
                block.push(prime);
                product *= Integer::from(prime);
            }
            if let Ok(next) = multiply(&product, &element) {
                element = next;
                continue;
            }
            // Go through the block again by single primes, to catch the primes of n one at a time.
            for prime in block.into_iter().map(Integer::from) {
                element = match multiply(&prime, &element) {
                    // The orders all end in this prime. Without it they may differ.
                    Err(Stop::AllPrimes) => {
                        start = multiply(&prime, &start)?;
                        continue 'restart;
                    }
                    result => result?,
                };
            }
        }
        return Ok(element);
    }
}
