//! Commutative rings and fields, so that one formula serves Q, GF(q) and function fields.
//!
//! An element knows its ring, which may be chosen at run time: constants are made from a sibling, as in `x.int(4)`.

use std::fmt::Debug;
use std::ops::{Add, Mul, Neg, Sub};

use super::Integer;

/// An element of a commutative ring. Generic code writes `a.times(b) + c.square() * 4 - d`.
pub(crate) trait Ring:
    Clone
    + Debug
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
    + Add<i64, Output = Self>
    + Sub<i64, Output = Self>
    + Mul<i64, Output = Self>
{
    /// The image of `n` in the ring of `self`.
    fn integer(&self, n: &Integer) -> Self;
    fn characteristic(&self) -> Integer;
    fn is_zero(&self) -> bool;
    fn plus(&self, other: &Self) -> Self;
    fn minus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn negated(&self) -> Self;

    /// The image of `n` in the ring of `self`.
    fn int(&self, n: i64) -> Self {
        self.integer(&Integer::from(n))
    }

    fn equals(&self, other: &Self) -> bool {
        self.minus(other).is_zero()
    }

    fn square(&self) -> Self {
        self.times(self)
    }

    fn pow(&self, exponent: u64) -> Self {
        self.pow_by_squaring(&Integer::from(exponent))
    }

    /// `self` to the power `|exponent|`.
    fn pow_by_squaring(&self, exponent: &Integer) -> Self {
        let exponent = exponent.abs();
        let Some(top) = exponent.bits().checked_sub(1) else { return self.int(1) };
        (0..top)
            .rev()
            .fold(self.clone(), |power, i| if exponent.bit(i) { power.square() * self } else { power.square() })
    }
}

/// An element of a field.
pub(crate) trait Field: Ring {
    /// `None` for zero.
    fn inverse(&self) -> Option<Self>;

    /// `self / divisor`, or `None` when the divisor is zero.
    fn over(&self, divisor: &Self) -> Option<Self> {
        Some(divisor.inverse()? * self)
    }
}

/// Derives `+ - *`, their assigning forms and negation from a type's [`Ring`] methods, for values, references and `i64`.
macro_rules! ring_operators {
    ($type:ty $(, $generic:ident: $bound:path)?) => {
        $crate::algebra::ring_operators!(@binary $type, Add add AddAssign add_assign plus $(, $generic: $bound)?);
        $crate::algebra::ring_operators!(@binary $type, Sub sub SubAssign sub_assign minus $(, $generic: $bound)?);
        $crate::algebra::ring_operators!(@binary $type, Mul mul MulAssign mul_assign times $(, $generic: $bound)?);
        impl<$($generic: $bound)?> std::ops::Neg for $type {
            type Output = $type;
            fn neg(self) -> $type { $crate::algebra::Ring::negated(&self) }
        }
        impl<$($generic: $bound)?> std::ops::Neg for &$type {
            type Output = $type;
            fn neg(self) -> $type { $crate::algebra::Ring::negated(self) }
        }
    };
    (@binary $type:ty, $op:ident $method:ident $assign:ident $assign_method:ident $ring:ident $(, $generic:ident: $bound:path)?) => {
        $crate::algebra::ring_operators!(@left $type, $type, $op $method $ring $(, $generic: $bound)?);
        $crate::algebra::ring_operators!(@left $type, &$type, $op $method $ring $(, $generic: $bound)?);
        impl<$($generic: $bound)?> std::ops::$assign<&$type> for $type {
            fn $assign_method(&mut self, other: &$type) { *self = $crate::algebra::Ring::$ring(self, other); }
        }
        impl<$($generic: $bound)?> std::ops::$assign<$type> for $type {
            fn $assign_method(&mut self, other: $type) { *self = $crate::algebra::Ring::$ring(self, &other); }
        }
    };
    (@left $type:ty, $left:ty, $op:ident $method:ident $ring:ident $(, $generic:ident: $bound:path)?) => {
        impl<$($generic: $bound)?> std::ops::$op<$type> for $left {
            type Output = $type;
            fn $method(self, other: $type) -> $type { <$type as $crate::algebra::Ring>::$ring(&self, &other) }
        }
        impl<$($generic: $bound)?> std::ops::$op<&$type> for $left {
            type Output = $type;
            fn $method(self, other: &$type) -> $type { <$type as $crate::algebra::Ring>::$ring(&self, other) }
        }
        impl<$($generic: $bound)?> std::ops::$op<i64> for $left {
            type Output = $type;
            fn $method(self, other: i64) -> $type {
                <$type as $crate::algebra::Ring>::$ring(&self, &<$type as $crate::algebra::Ring>::int(&self, other))
            }
        }
    };
}
pub(crate) use ring_operators;
