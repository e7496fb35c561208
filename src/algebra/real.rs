//! Real numbers that can be computed to any precision, as expressions over balls.
//!
//! A question about a [`Real`] is asked again at twice the precision until a ball answers it, or a limit is reached.
//! Balls can show that two numbers differ, but never that they are equal: only exact fractions compare as equal.

use std::cmp::Ordering;
use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use super::{Ball, Field, Integer, Rational, Ring};

/// The highest precision, in bits, at which anything is computed.
pub(crate) const PRECISION_MAX: u32 = 1 << 16;
/// The most digits that can be asked for.
pub(crate) const DIGITS_MAX: u32 = 10_000;
const PRECISION_MIN: u32 = 64;

#[derive(Clone)]
pub(crate) enum Real {
    Exact(Rational),
    Refinable(Arc<Refinable>),
}

pub(crate) struct Refinable {
    compute: Box<dyn Fn(u32) -> Ball + Send + Sync>,
    /// The highest precision that `compute` can afford.
    reach: u32,
    /// The height of the expression.
    depth: usize,
    best: Mutex<Option<(u32, Ball)>>,
}

/// What is known of the decimal expansion of a real number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Decimal {
    /// The number is exactly 0.
    Zero,
    /// The number, correctly rounded, is `significand * 10^exponent`.
    Rounded { significand: Integer, exponent: i64 },
    /// The absolute value is below `10^exponent`. The number may or may not be 0.
    Below { exponent: i64 },
    /// No digit could be proved.
    Unknown,
}

impl Real {
    /// The number that `compute` encloses at every precision up to `reach`.
    pub fn new(reach: u32, compute: impl Fn(u32) -> Ball + Send + Sync + 'static) -> Real {
        Real::node(reach, 1, Box::new(compute))
    }

    fn node(reach: u32, depth: usize, compute: Box<dyn Fn(u32) -> Ball + Send + Sync>) -> Real {
        Real::Refinable(Arc::new(Refinable { compute, reach, depth, best: Mutex::new(None) }))
    }

    /// A function of several numbers, given by its action on balls.
    pub fn apply(operands: Vec<Real>, function: impl Fn(&[Ball]) -> Ball + Send + Sync + 'static) -> Real {
        let reach = operands.iter().map(Real::reach).min().unwrap_or(PRECISION_MAX);
        let depth = 1 + operands.iter().map(Real::depth).max().unwrap_or(0);
        let compute = move |precision| function(&operands.iter().map(|x| x.ball(precision)).collect::<Vec<_>>());
        Real::node(reach, depth, Box::new(compute))
    }

    pub fn zero() -> Real {
        Real::Exact(Rational::from(0))
    }

    pub fn pi() -> Real {
        Real::new(PRECISION_MAX, Ball::pi)
    }

    fn reach(&self) -> u32 {
        match self {
            Real::Exact(_) => PRECISION_MAX,
            Real::Refinable(number) => number.reach,
        }
    }

    /// How deeply the operations that define the number are nested.
    pub fn depth(&self) -> usize {
        match self {
            Real::Exact(_) => 0,
            Real::Refinable(number) => number.depth,
        }
    }

    fn is_exactly(&self, n: i64) -> bool {
        matches!(self, Real::Exact(q) if *q == Rational::from(n))
    }

    /// A ball around the number, computed with at least this many bits if that is affordable.
    pub fn ball(&self, precision: u32) -> Ball {
        let number = match self {
            Real::Exact(q) => return Ball::from_rational(q, precision),
            Real::Refinable(number) => number,
        };
        let precision = precision.min(number.reach);
        let mut best = number.best.lock().unwrap_or_else(PoisonError::into_inner);
        best.take_if(|(known, _)| *known < precision);
        best.get_or_insert_with(|| (precision, (number.compute)(precision))).1.clone()
    }

    /// The first answer that `question` gives as the precision rises from `start` to `limit`, or the last ball.
    fn refine<T>(&self, start: u32, limit: u32, question: impl Fn(&Ball) -> Option<T>) -> Result<T, Ball> {
        let (mut precision, limit) = (start, limit.min(self.reach()));
        loop {
            let ball = self.ball(precision.min(limit));
            match question(&ball) {
                Some(answer) => return Ok(answer),
                None if precision >= limit => return Err(ball),
                None => precision *= 2,
            }
        }
    }

    /// The proved sign; or else how close to 0 the number is known to be.
    pub fn sign(&self) -> Result<Ordering, Decimal> {
        match self {
            Real::Exact(q) => Ok(q.sign().cmp(&0)),
            _ => self.refine(PRECISION_MIN, PRECISION_MAX, Ball::sign).map_err(|ball| Decimal::bound(&ball)),
        }
    }

    /// The greatest integer that is not above the number; `None` when no ball lies between two integers.
    pub fn floor(&self) -> Option<Integer> {
        if let Real::Exact(q) = self {
            return Some(q.floor());
        }
        let common = |ball: &Ball| {
            let [low, high] = ball.endpoints()?.map(|end| end.floor());
            (low == high).then_some(low)
        };
        self.refine(PRECISION_MIN, PRECISION_MAX, common).ok()
    }

    /// A precision that nearly always gives this many digits.
    pub fn precision_for(digits: u32) -> u32 {
        digits * 10 / 3 + 14
    }

    /// The number rounded to `digits` significant digits, or to fewer when no more can be proved.
    pub fn decimal(&self, digits: u32) -> Decimal {
        if let Real::Exact(q) = self {
            return Decimal::rounded(q, digits);
        }
        let common = |ball: &Ball, digits| {
            let [low, high] = ball.endpoints()?.map(|end| Decimal::rounded(&end, digits));
            (low == high).then_some(low)
        };
        let start = Real::precision_for(digits);
        self.refine(start, (start * 16).clamp(4096, PRECISION_MAX), |ball| common(ball, digits)).unwrap_or_else(
            |ball| {
                let fewer = std::iter::successors(Some(digits), |&d| Some(d - 1 - d / 64).filter(|&d| d > 0));
                let found = ball.sign().and_then(|_| fewer.into_iter().find_map(|digits| common(&ball, digits)));
                found.unwrap_or_else(|| Decimal::bound(&ball))
            },
        )
    }

    pub fn plus(&self, other: &Real) -> Real {
        match (self, other) {
            (Real::Exact(a), Real::Exact(b)) => Real::Exact(a + b),
            _ => Real::apply(vec![self.clone(), other.clone()], |x| &x[0] + &x[1]),
        }
    }

    pub fn minus(&self, other: &Real) -> Real {
        match (self, other) {
            (Real::Exact(a), Real::Exact(b)) => Real::Exact(a - b),
            _ => Real::apply(vec![self.clone(), other.clone()], |x| &x[0] - &x[1]),
        }
    }

    pub fn negated(&self) -> Real {
        Real::zero().minus(self)
    }

    pub fn times(&self, other: &Real) -> Real {
        match (self, other) {
            (Real::Exact(a), Real::Exact(b)) => Real::Exact(a * b),
            _ if self.is_exactly(0) || other.is_exactly(0) => Real::zero(),
            _ => Real::apply(vec![self.clone(), other.clone()], |x| &x[0] * &x[1]),
        }
    }

    /// For a number that is known not to be 0.
    pub fn inverse(&self) -> Real {
        match self {
            Real::Exact(q) => Real::Exact(q.inverse().expect("the number is not zero")),
            _ => Real::apply(vec![self.clone()], |x| x[0].int(1).over(&x[0])),
        }
    }

    pub fn pow(&self, exponent: u64) -> Real {
        Real::apply(vec![self.clone()], move |x| x[0].pow(exponent))
    }

    pub fn abs(&self) -> Real {
        match self {
            Real::Exact(q) => Real::Exact(q.abs()),
            _ => Real::apply(vec![self.clone()], |x| x[0].abs()),
        }
    }

    /// For a number that is known not to be negative.
    pub fn sqrt(&self) -> Real {
        let exact = if let Real::Exact(q) = self { q.sqrt() } else { None };
        exact.map_or_else(|| Real::apply(vec![self.clone()], |x| x[0].sqrt()), Real::Exact)
    }

    /// For a number that is known to be positive.
    pub fn log(&self) -> Real {
        if self.is_exactly(1) { Real::zero() } else { Real::apply(vec![self.clone()], |x| x[0].log()) }
    }

    pub fn exp(&self) -> Real {
        if self.is_exactly(0) { Real::Exact(1.into()) } else { Real::apply(vec![self.clone()], |x| x[0].exp()) }
    }
}

impl fmt::Debug for Real {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", self.ball(PRECISION_MIN))
    }
}

fn power_of_ten(exponent: i64) -> Rational {
    let power = Rational::from(10).pow(exponent.unsigned_abs());
    if exponent < 0 { power.inverse().expect("a power of ten is not zero") } else { power }
}

/// The e with 10^(e - 1) <= |q| < 10^e, for a nonzero q.
fn decade(q: &Rational) -> i64 {
    let (size, bits) = (q.abs(), q.numerator().bits() as i64 - q.denominator().bits() as i64);
    let too_low = ((bits - 1) as f64 * std::f64::consts::LOG10_2).floor() as i64;
    (too_low..).find(|&e| size < power_of_ten(e)).expect("powers of ten are unbounded")
}

impl Decimal {
    fn rounded(q: &Rational, digits: u32) -> Decimal {
        if q.is_zero() {
            return Decimal::Zero;
        }
        let mut exponent = decade(q) - i64::from(digits);
        let mut size = (q.abs() * power_of_ten(-exponent)).round();
        if size == Integer::from(10).pow(digits.into()) {
            (size, exponent) = (size.div_exact(&10.into()), exponent + 1);
        }
        Decimal::Rounded { significand: size * i64::from(q.sign()), exponent }
    }

    /// How small the numbers in a ball are.
    pub fn bound(ball: &Ball) -> Decimal {
        let Some([low, high]) = ball.endpoints() else { return Decimal::Unknown };
        Decimal::Below { exponent: decade(&low.abs().max(high.abs())) }
    }

    /// The digits, in a form that PARI/GP and the claim language both read; `None` when there are none.
    pub fn digits(&self) -> Option<String> {
        let (significand, exponent) = match self {
            Decimal::Zero => return Some("0".to_string()),
            Decimal::Rounded { significand, exponent } => (significand, *exponent),
            Decimal::Below { .. } | Decimal::Unknown => return None,
        };
        let (sign, digits) = (if significand.is_negative() { "-" } else { "" }, significand.abs().to_string());
        let whole = digits.len() as i64 + exponent;
        Some(match whole {
            1.. if exponent < 0 => format!("{sign}{}.{}", &digits[..whole as usize], &digits[whole as usize..]),
            1.. if exponent == 0 => format!("{sign}{digits}"),
            -9..=0 => format!("{sign}0.{}{digits}", "0".repeat(-whole as usize)),
            _ if digits.len() == 1 => format!("{sign}{digits}*10^{}", whole - 1),
            _ => format!("{sign}{}.{}*10^{}", &digits[..1], &digits[1..], whole - 1),
        })
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self, self.digits()) {
            (_, Some(digits)) => f.write_str(&digits),
            (Decimal::Below { exponent }, _) => write!(f, "within 10^{exponent} of 0, and not proved to be 0"),
            _ => f.write_str("beyond the reach of the precision allowed"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn exact(numerator: i64, denominator: i64) -> Real {
        Real::Exact(Rational::new(numerator.into(), denominator.into()).unwrap())
    }

    #[test]
    fn digits_are_correctly_rounded() {
        for (number, digits, expected) in [
            (Real::pi(), 30, "3.14159265358979323846264338328"),
            (Real::pi(), 1, "3"),
            (exact(1, 2).log(), 5, "-0.69315"),
            (exact(-100, 1).exp(), 4, "3.720*10^-44"),
            (exact(100, 1).exp(), 4, "2.688*10^43"),
            (exact(-5, 1).exp(), 3, "0.00674"),
            (exact(9996, 1000), 3, "10.0"),
            (exact(2, 1).sqrt().pow(2), 4, "2.000"),
            (exact(1, 1).log(), 9, "0"),
        ] {
            assert_eq!(number.decimal(digits).to_string(), expected);
        }
    }

    #[test]
    fn the_precision_rises_until_a_near_miss_is_seen() {
        let ramanujan = Real::pi().times(&exact(163, 1).sqrt()).exp();
        assert_eq!(ramanujan.minus(&exact(262_537_412_640_768_744, 1)).sign(), Ok(Ordering::Less));
        assert_eq!(exact(-3000, 1).exp().plus(&Real::pi()).minus(&Real::pi()).sign(), Ok(Ordering::Greater));
    }

    #[test]
    fn a_hidden_zero_gets_no_sign_and_no_digits() {
        let zero = exact(2, 1).sqrt().pow(2).minus(&exact(2, 1));
        assert!(matches!(zero.sign(), Err(Decimal::Below { exponent: ..-10_000 })));
        assert_eq!(zero.decimal(10).digits(), None);
        assert_eq!(exact(-1_000_000_000_000, 1).exp().decimal(10).digits(), None);
        assert_eq!(exact(1_000_000_000_000, 1).exp().decimal(10), Decimal::Unknown);
    }

    #[test]
    fn a_tie_in_rounding_costs_a_digit() {
        let eighth = exact(2, 1).sqrt().pow(2).times(&exact(1, 16));
        assert_eq!(eighth.decimal(2).to_string(), "0.1");
    }
}
