//! Plane curves over a function field K: their geometry, Jacobians, Weierstrass models and parametrisations.
//!
//! Everything is done by composing birational moves of the plane ([`route`]). A curve is first taken to a standard
//! [`form`], whose smooth completion is known; a point of that, found by [`search`], then leads to a Weierstrass
//! [`model`] or to a line ([`rational`]). No map leaves this module before it is proved birational ([`maps`]).

mod bivariate;
mod branch;
mod form;
mod frame;
mod jacobian;
mod maps;
mod model;
mod polygon;
mod rational;
mod route;
mod search;
mod shape;
mod singular;
#[cfg(test)]
mod tests;

pub(crate) use bivariate::{Bivariate, Exponent};
pub(crate) use branch::{Branch, Limit};
pub(crate) use frame::{Frame, complexity};
pub(crate) use maps::{Birational, RationalMap};
pub(crate) use model::{Method, Model, WEIGHTS, common_scale};
pub(crate) use polygon::Polygon;
pub(crate) use rational::{Parametrisation, Rationality};
pub(crate) use search::SEARCH_HEIGHT;
pub(crate) use shape::{Component, Shape};

use super::weierstrass::Weierstrass;
use crate::algebra::function_field::{Element, Unsolved};
use crate::algebra::{Poly, Ring};

/// The greatest total degree of an equation.
pub(crate) const MAX_DEGREE: u64 = 100;

/// The closure of `equation = 0`, an equation that is not constant.
#[derive(Clone, Debug)]
pub(crate) struct PlaneCurve {
    pub frame: Frame,
    pub equation: Bivariate<Element>,
}

/// The point (X : Y : Z).
pub(crate) type PlanePoint = [Element; 3];

/// Why a question about a plane curve has no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Obstacle {
    #[error("the equation does not involve the coordinates")]
    Constant,
    #[error("the curve is reducible")]
    Reducible,
    #[error("the curve has genus {0}, not 1")]
    NotGenusOne(u64),
    #[error("the curve has genus {0}, not 0")]
    NotGenusZero(u64),
    #[error("the point is not on the curve")]
    OffCurve,
    #[error("the point is a singular point of the curve")]
    SingularPoint,
    #[error("the equation has degree above {MAX_DEGREE}")]
    TooLarge,
    #[error("no point was found on the curve (there may be none); its Jacobian needs no point")]
    NoPoint,
    #[error("no change of variables was found that makes the curve a conic, a cubic, a quartic or a (2,2) curve")]
    NoForm,
    #[error("the maps that were found could not be proved inverse to each other")]
    Unproved,
    #[error(transparent)]
    Unsolved(#[from] Unsolved),
}

impl Obstacle {
    /// Whether it is the method that falls short, and not the question that is wrong.
    pub fn is_limit(&self) -> bool {
        use Obstacle::*;
        matches!(self, TooLarge | NoPoint | NoForm | Unproved | Unsolved(_))
    }
}

impl PlaneCurve {
    /// The zeros of the numerator of a function of the frame's coordinates.
    pub fn new(frame: &Frame, function: &Element) -> Result<PlaneCurve, Obstacle> {
        let degree = |poly: &Poly| {
            let exponent = |exponents: &[u64], index| exponents.get(index).copied().unwrap_or(0);
            poly.terms().map(|term| exponent(&term.exponents, frame.x.0) + exponent(&term.exponents, frame.y.0)).max()
        };
        let numerator = frame.tower.remainder(&function.fraction().numerator);
        match degree(&numerator) {
            None | Some(0) => Err(Obstacle::Constant),
            Some(degree) if degree > MAX_DEGREE => Err(Obstacle::TooLarge),
            _ => Ok(PlaneCurve { frame: frame.clone(), equation: frame.bivariate(&numerator) }),
        }
    }

    pub fn of(frame: Frame, equation: Bivariate<Element>) -> Result<PlaneCurve, Obstacle> {
        match equation.total_degree() as u64 {
            0 => Err(Obstacle::Constant),
            1..=MAX_DEGREE => Ok(PlaneCurve { frame, equation }),
            _ => Err(Obstacle::TooLarge),
        }
    }

    pub fn weierstrass(frame: &Frame, curve: &Weierstrass<Element>) -> PlaneCurve {
        PlaneCurve { frame: frame.clone(), equation: Bivariate::weierstrass(curve) }
    }

    /// Another curve in the same plane.
    fn with(&self, equation: Bivariate<Element>) -> PlaneCurve {
        PlaneCurve { frame: self.frame.clone(), equation }
    }

    /// The equation without denominators, in the frame's coordinates.
    pub fn poly(&self) -> Poly {
        self.frame.tower.remainder(&self.frame.function(&self.equation).fraction().numerator)
    }

    pub fn contains(&self, [x, y, z]: &PlanePoint) -> bool {
        let degree = self.equation.total_degree();
        let term =
            |([i, j], c): (Exponent, &Element)| x.pow(i as u64) * y.pow(j as u64) * z.pow((degree - i - j) as u64) * c;
        [x, y, z].iter().any(|c| !c.is_zero())
            && self.equation.terms().map(term).fold(x.int(0), |sum, term| sum + term).is_zero()
    }
}
