//! Built-ins on Weierstrass curves: invariants and the group law.

use super::Builtin;
use crate::algebra::{Integer, Ring};
use crate::curves::weierstrass::{Point, Weierstrass};
use crate::eval::call::Call;
use crate::eval::number::{MAX_BITS, too_large};
use crate::eval::value::Operand;
use crate::eval::{Eval, Scalar, Stop, Value};

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::traced("weierstrass", 2..=5, weierstrass),
    Builtin::traced("j", 1..=1, |call| {
        Ok(call[0].weierstrass()?.j().ok_or_else(|| call[0].undefined("a singular curve has no j-invariant"))?.into())
    }),
    Builtin::traced("c4", 1..=1, |call| Ok(call[0].weierstrass()?.c4().into())),
    Builtin::traced("c6", 1..=1, |call| Ok(call[0].weierstrass()?.c6().into())),
    Builtin::traced("O", 0..=0, |call| Ok(Value::point(call.session(), Point::Infinity))),
    Builtin::traced("sum", 3..=3, sum),
    Builtin::traced("multiple", 3..=3, multiple),
];

/// The number of doublings that `multiple` and the division polynomials will do.
const MAX_INDEX_BITS: u64 = 1 << 14;

fn weierstrass(call: &Call) -> Eval<Value> {
    let coefficients = call.arguments.iter().map(Operand::scalar).collect::<Eval<_>>()?;
    let curve = crate::eval::value::weierstrass(coefficients);
    Ok(curve
        .ok_or_else(|| {
            call.error("`weierstrass` takes the 2 coefficients a, b or the 5 coefficients a1, a2, a3, a4, a6")
        })?
        .into())
}

/// A point in the group of the curve, which a singular point is not.
fn smooth_point(operand: &Operand, curve: &Weierstrass<Scalar>) -> Eval<Point<Scalar>> {
    let point = operand.point_on(curve)?;
    if let Point::Affine { x, y } = &point {
        let slopes = [curve.psi2(x, y), curve.tangent_rise(x, y)];
        if !slopes.iter().any(Scalar::is_plainly_nonzero) && slopes.iter().all(Ring::is_zero) {
            return Err(operand.undefined("this is the singular point of the curve, which is outside its group"));
        }
        operand.session.record().generic_branches +=
            usize::from(!x.is_numeric() || !y.is_numeric() || !slopes[1].is_numeric());
    }
    Ok(point)
}

fn produced(call: &Call, curve: &Weierstrass<Scalar>, point: Point<Scalar>) -> Value {
    if let Point::Affine { x, y } = &point {
        call.session().vouch(curve, x, y);
    }
    Value::point(call.session(), point)
}

fn sum(call: &Call) -> Eval<Value> {
    let curve = call[0].weierstrass()?;
    Ok(produced(call, &curve, curve.add(&smooth_point(&call[1], &curve)?, &smooth_point(&call[2], &curve)?)))
}

pub(super) fn index(operand: &Operand) -> Eval<Integer> {
    let n = operand.integer()?;
    if n.bits() > MAX_INDEX_BITS {
        Err(Stop::Undecided(format!("a multiplier has more than {MAX_INDEX_BITS} bits, which is the limit")))
    } else {
        Ok(n)
    }
}

fn multiple(call: &Call) -> Eval<Value> {
    /// Over Q the coordinates of nP have about n^2 times the digits of P's, which shows after this many doublings.
    const PROBE_BITS: u64 = 4;
    let curve = call[0].weierstrass()?;
    let (n, point) = (index(&call[1])?, smooth_point(&call[2], &curve)?);
    if call.session().ground().is_integers() && n.bits() > 2 * PROBE_BITS {
        let height = |bits: u64| match curve.multiple(&Integer::one().shifted_left(bits), &point) {
            Point::Affine { y, .. } if y.is_numeric() => y.exact().unit().denominator().bits(),
            _ => 0,
        };
        // A torsion point has a denominator that stays put, so only the growth counts.
        let growth = height(PROBE_BITS + 1).saturating_sub(2 * height(PROBE_BITS));
        if n.square() * Integer::from(growth) > Integer::from(MAX_BITS).shifted_left(2 * PROBE_BITS + 1) {
            return Err(too_large());
        }
    }
    Ok(produced(call, &curve, curve.multiple(&n, &point)))
}
