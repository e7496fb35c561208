//! The Mordell-Weil group and the L-function of one curve over Q, on the user's own model.
//!
//! Each fact is computed when it is first needed. Heights need no factoring; the rest needs the bad primes.

use std::cell::OnceCell;
use std::fmt;
use std::sync::Arc;

use super::height::{Dependence, Heights, Span};
use super::lseries::{ConductorTooLarge, LSeries, root_number};
use super::minimal::{IntegralModel, Unfactored};
use super::rank::{self, Goal, KOLYVAGIN, MODULARITY, ROOT_NUMBERS};
use super::reduction::BadPrimes;
use super::small_prime::Traces;
use crate::algebra::{Effort, Integer, Rational, Real};
use crate::curves::weierstrass::{Point, Weierstrass};

/// Why a value of the L-function is not known.
#[derive(Clone, Debug)]
pub(crate) enum Unreachable {
    Unfactored(Unfactored),
    TooLarge(ConductorTooLarge),
}

impl fmt::Display for Unreachable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Unreachable::Unfactored(reason) => reason.fmt(f),
            Unreachable::TooLarge(reason) => reason.fmt(f),
        }
    }
}

/// A derivative of L at 1, and what it takes on trust.
pub(crate) struct LValue {
    pub value: Real,
    pub theorems: &'static [&'static str],
}

pub(crate) struct MordellWeil {
    model: IntegralModel,
    minimal: OnceCell<Result<Weierstrass<Integer>, Unfactored>>,
    heights: OnceCell<Heights>,
    effort: Effort,
    bad_primes: OnceCell<BadPrimes>,
    series: OnceCell<Result<Arc<LSeries>, Unfactored>>,
}

impl MordellWeil {
    /// For a smooth curve.
    pub fn new(curve: &Weierstrass<Rational>, effort: Effort) -> MordellWeil {
        let model = IntegralModel::reduced(curve);
        MordellWeil {
            model,
            minimal: OnceCell::new(),
            heights: OnceCell::new(),
            effort,
            bad_primes: OnceCell::new(),
            series: OnceCell::new(),
        }
    }

    /// Spares the factoring, when it has been done.
    pub fn knowing(self, bad_primes: Option<BadPrimes>) -> MordellWeil {
        MordellWeil { bad_primes: bad_primes.map_or(self.bad_primes, OnceCell::from), ..self }
    }

    /// A model over Z that is minimal at every small prime, and nearly always at all.
    pub fn model(&self) -> &IntegralModel {
        &self.model
    }

    /// On [`MordellWeil::model`].
    pub(super) fn heights(&self) -> &Heights {
        self.heights.get_or_init(|| Heights::new(&self.model.curve))
    }

    pub(super) fn effort(&self) -> Effort {
        self.effort
    }

    pub fn bad_primes(&self) -> &BadPrimes {
        self.bad_primes.get_or_init(|| BadPrimes::new(&self.model, self.effort))
    }

    fn on_model(&self, points: &[Point<Rational>]) -> Vec<Point<Rational>> {
        points.iter().map(|point| self.model.change.forward(point)).collect()
    }

    pub fn height(&self, point: &Point<Rational>) -> Real {
        self.heights().height(&self.model.change.forward(point))
    }

    pub fn pairing(&self, p: &Point<Rational>, q: &Point<Rational>) -> Real {
        self.heights().pairing(&self.model.change.forward(p), &self.model.change.forward(q))
    }

    pub fn regulator(&self, points: &[Point<Rational>]) -> Result<Real, Dependence> {
        self.heights().regulator(&self.on_model(points))
    }

    /// `Ok` when the points are proved independent modulo torsion.
    pub fn independence(&self, points: &[Point<Rational>]) -> Result<(), Dependence> {
        Span::of(self.heights().clone(), &self.on_model(points)).map(drop)
    }

    pub fn root_number(&self) -> Result<i32, Unfactored> {
        Ok(root_number(&self.model.curve, self.bad_primes().all()?))
    }

    fn minimal(&self) -> Result<&Weierstrass<Integer>, Unfactored> {
        let minimal = || Ok(IntegralModel::minimal(&self.model.rational_curve(), self.effort)?.curve);
        self.minimal.get_or_init(minimal).as_ref().map_err(Clone::clone)
    }

    pub fn series(&self) -> Result<&Arc<LSeries>, Unfactored> {
        let series =
            || Ok(Arc::new(LSeries::new(self.minimal()?, self.bad_primes().conductor()?, self.root_number()?)));
        self.series.get_or_init(series).as_ref().map_err(Clone::clone)
    }

    /// The coefficient a_n of the L-series, for n > 0. It needs the minimal model, but not the conductor.
    pub fn coefficient(&self, n: u32) -> Result<Integer, Unfactored> {
        let minimal = self.minimal()?;
        let (traces, discriminant) = (Traces::new(minimal), minimal.discriminant());
        Ok(Integer::from(u64::from(n)).factor().into_iter().fold(Integer::one(), |product, power| {
            let trace = traces.at(power.prime.to_u64().expect("a factor of n is small") as u32);
            let weight = if power.prime.divides(&discriminant) { Integer::zero() } else { power.prime };
            let step = |(before, now): (Integer, Integer), _| (now.clone(), now * trace - before * &weight);
            product * (0..power.exponent).fold((Integer::zero(), Integer::one()), step).1
        }))
    }

    /// L^(order)(1). It is exactly 0 only when a theorem says so: by the root number, or because a nonzero value would
    /// force a rank below the number of independent points.
    pub fn lvalue(&self, order: usize) -> Result<LValue, Unreachable> {
        self.lvalue_given(order, || rank::find(self, &[], Goal::default()).points.len())
    }

    /// The same, with a way to get a proved lower bound on the rank.
    pub fn lvalue_given(&self, order: usize, points: impl FnOnce() -> usize) -> Result<LValue, Unreachable> {
        /// A value that is not 0 shows itself at this precision, which spares the search for points.
        const GLANCE_BITS: u32 = 20;
        let series = self.series().map_err(Unreachable::Unfactored)?;
        let value = series.derivative(order);
        // One point makes an even order of vanishing at least 2, and two points make an odd one at least 3.
        let points_needed = if series.root_number() > 0 { 1 } else { 2 };
        let may_vanish =
            order <= points_needed && !value.as_ref().is_ok_and(|value| value.ball(GLANCE_BITS).sign().is_some());
        if may_vanish && points() >= points_needed {
            return Ok(LValue { value: Real::zero(), theorems: &[MODULARITY, ROOT_NUMBERS, KOLYVAGIN] });
        }
        Ok(LValue { value: value.map_err(Unreachable::TooLarge)?, theorems: &[MODULARITY, ROOT_NUMBERS] })
    }
}
