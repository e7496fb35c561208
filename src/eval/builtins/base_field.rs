//! Where the base field differs from the field of the present case, for the built-ins whose answer depends on it.
//!
//! The base field is larger by the roots of the assumed squares. It is smaller by the constants that a generic point
//! brings in, as x/y brings a root of 2 on x^2 = 2*y^2; a curve that is irreducible over the closure brings none.

use super::models::{frame, plane_curve_over};
use crate::algebra::UPoly;
use crate::algebra::function_field::Element;
use crate::curves::plane::{Frame, Shape};
use crate::eval::session::EnclosingCurve;
use crate::eval::{Eval, Session, Stop};

/// Gives up if the point of an enclosing `for` may hold constants that the base field lacks.
pub(super) fn require_no_new_constants(session: &Session) -> Eval<()> {
    session.hide_tests("a question about the base field");
    let curves = session.case().enclosing_curves.clone();
    for EnclosingCurve { curve, base } in &curves {
        if !matches!(plane_curve_over(curve, base).map(|curve| curve.shape()), Ok(Ok(Shape::Irreducible { .. }))) {
            let reason = "the answer depends on the base field, which the points of a reducible curve may extend";
            return Err(Stop::Undecided(format!("{reason}; ask outside the `for`")));
        }
    }
    Ok(())
}

/// The field of the present case, with the roots of the assumed squares.
pub(super) fn with_assumed_roots(session: &Session) -> Eval<Frame> {
    let (mut frame, squares) = (frame(session), session.case().squares.clone());
    for square in squares.iter().filter(|assumed| assumed.is_square) {
        frame = frame.with_root_of(&UPoly::new(vec![-square.scalar.exact(), frame.int(0), frame.int(1)]))?;
    }
    Ok(frame)
}

/// Gives up if the assumed squares may supply `what`, which the field of the present case lacks.
pub(super) fn require_no_assumed_roots(session: &Session, what: &str) -> Eval<()> {
    match with_assumed_roots(session)?.tower.chain().len() > session.tower().chain().len() {
        true => Err(needs_named_root(what)),
        false => Ok(()),
    }
}

/// Gives up if the base field is the prime field, and `what` was found outside it. Assumptions can imply a root without
/// naming it, as a^2 + b^2 = 0 does, and `for all` does not range over such a root.
pub(super) fn require_in_base_field(session: &Session, what: &str, coordinates: &[Element]) -> Eval<()> {
    match session.has_prime_base_field() && coordinates.iter().any(|value| value.to_rational().is_none()) {
        true => Err(needs_implied_root(what)),
        false => Ok(()),
    }
}

pub(super) fn needs_implied_root(what: &str) -> Stop {
    Stop::Undecided(format!("{what} needs a root that the assumptions only imply; name it, as in `assume i^2 == -1`"))
}

pub(super) fn needs_named_root(what: &str) -> Stop {
    Stop::Undecided(format!("{what} may need the root of an assumed square; name that root, as in `assume r^2 == 2`"))
}
