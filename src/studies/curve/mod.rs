//! What `ellproof curve` finds out about one curve over Q.
//!
//! A [`Study`] computes each fact when it is first needed, and once. The table of [`Field`]s turns facts into data.

mod datum;
pub(crate) mod explain;
mod fields;
pub(crate) mod input;
mod mordell_weil;

use std::cell::OnceCell;

pub(crate) use datum::Datum;
pub(crate) use fields::{FIELDS, Field, Shown};
use input::Given;
pub(crate) use mordell_weil::goal;

use crate::algebra::{Decimal, Effort, Field as _, Rational};
use crate::arithmetic::minimal::{IntegralModel, Unfactored};
use crate::arithmetic::mordell_weil::MordellWeil;
use crate::arithmetic::rank::{Goal, Rank};
use crate::arithmetic::reduction::BadPrimes;
use crate::arithmetic::torsion::{Method, Obstacle, Torsion};
use crate::curves::weierstrass::{Point, Weierstrass};

/// The choices that bear on the answers.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub method: Method,
    pub effort: Effort,
    /// Of real numbers.
    pub digits: u32,
    pub goal: Goal,
}

/// Why a field has no value.
#[derive(Clone, Debug)]
pub(crate) struct Undecided(pub String);

impl From<Unfactored> for Undecided {
    fn from(unfactored: Unfactored) -> Undecided {
        Undecided(unfactored.to_string())
    }
}

/// One field of one curve.
pub(crate) struct Entry {
    pub field: &'static Field,
    pub value: Result<Datum, Undecided>,
}

pub(crate) struct Study<'a> {
    given: Given,
    settings: &'a Settings,
    torsion: OnceCell<Result<Torsion, Obstacle>>,
    minimal: OnceCell<Result<IntegralModel, Unfactored>>,
    bad_primes: OnceCell<BadPrimes>,
    /// On [`Study::curve`].
    given_points: Vec<Point<Rational>>,
    group: OnceCell<MordellWeil>,
    rank: OnceCell<Rank>,
    lvalues: OnceCell<Result<Vec<Decimal>, Undecided>>,
}

impl<'a> Study<'a> {
    pub fn new(given: Given, settings: &'a Settings) -> Study<'a> {
        Study {
            given,
            settings,
            torsion: OnceCell::new(),
            minimal: OnceCell::new(),
            bad_primes: OnceCell::new(),
            given_points: Vec::new(),
            group: OnceCell::new(),
            rank: OnceCell::new(),
            lvalues: OnceCell::new(),
        }
    }

    /// With points of [`Study::curve`] that the user knows.
    pub fn with_points(self, given_points: Vec<Point<Rational>>) -> Study<'a> {
        Study { given_points, ..self }
    }

    /// The user's model, which is smooth.
    pub fn curve(&self) -> &Weierstrass<Rational> {
        &self.given.curve
    }

    /// Points of [`Study::curve`] for a picture: the user's, or else generators of whatever has been computed.
    pub fn chosen_points(&self) -> Vec<Point<Rational>> {
        if !self.given_points.is_empty() {
            return self.given_points.clone();
        }
        let free = self.rank.get().map_or(&[][..], |rank| &rank.points);
        let finite = self.torsion().map(Torsion::generators).unwrap_or_default();
        free.iter().cloned().chain(finite.into_iter().rev().map(|generator| generator.point)).collect()
    }

    /// The coordinates on [`Study::curve`] are this times the user's.
    pub fn scale(&self) -> &Rational {
        &self.given.scale
    }

    pub fn entry(&self, field: &'static Field) -> Entry {
        Entry { field, value: (field.value)(self) }
    }

    fn torsion(&self) -> Result<&Torsion, Undecided> {
        let found = self.torsion.get_or_init(|| Torsion::by(self.settings.method, self.curve(), self.settings.effort));
        found.as_ref().map_err(|obstacle| Undecided(obstacle.to_string()))
    }

    fn minimal(&self) -> Result<&IntegralModel, Undecided> {
        let found = self.minimal.get_or_init(|| IntegralModel::minimal(self.curve(), self.settings.effort));
        found.as_ref().map_err(|unfactored| unfactored.clone().into())
    }

    fn bad_primes(&self) -> &BadPrimes {
        self.bad_primes.get_or_init(|| match self.minimal() {
            Ok(model) => BadPrimes::new(model, self.settings.effort),
            Err(_) => BadPrimes::new(&IntegralModel::reduced(self.curve()), self.settings.effort),
        })
    }

    /// A point of [`Study::curve`], in the coordinates of the equation that the user wrote.
    fn as_written(&self, point: &Point<Rational>) -> Point<Rational> {
        point.map(|coordinate| coordinate.over(&self.given.scale).expect("the scale is not zero"))
    }

    fn point(&self, point: &Point<Rational>) -> Datum {
        Datum::Point(self.as_written(point))
    }
}
