//! The fields on the L-function, the rank and heights.

use std::cmp::Ordering;

use super::explain::{self, Reason, derivative_name};
use super::fields::{Field, Shown, no_remarks};
use super::{Datum, Study, Undecided};
use crate::algebra::{Decimal, Rational, Real};
use crate::arithmetic::height::{Dependence, naive_height};
use crate::arithmetic::mordell_weil::MordellWeil;
use crate::arithmetic::rank::{self, Goal, KOLYVAGIN, Rank};
use crate::curves::weierstrass::Point;

/// How many coefficients of the L-series are listed.
const COEFFICIENTS: u32 = 30;
/// `lvalue` stops at this derivative, even if all look like 0.
const LISTED_ORDER_MAX: usize = 12;
/// A longer series than this, which takes about a second, is summed only on request.
const QUICK_TERMS: f64 = 1.5e6;

pub(super) const AN: Field = Field {
    name: "an",
    meaning: "The coefficients a_1 to a_30 of the L-series",
    shown: Shown::OnRequest,
    value: |study| {
        let coefficients = (1..=COEFFICIENTS).map(|n| study.group().coefficient(n).map(Datum::number));
        Ok(Datum::List(coefficients.collect::<Result<_, _>>()?))
    },
    remarks: no_remarks,
};

pub(super) const ROOT_NUMBER: Field = Field {
    name: "root_number",
    meaning: "The sign of the functional equation",
    shown: Shown::ForOneCurve,
    value: |study| Ok(Datum::number(study.group().root_number()?)),
    remarks: no_remarks,
};

pub(super) const LVALUE: Field = Field {
    name: "lvalue",
    meaning: "L(1), L'(1), ..., up to the first that is proved not to be 0",
    shown: Shown::ForOneCurve,
    value: |study| Ok(Datum::list(study.lvalues()?.iter().cloned(), Datum::Real)),
    remarks: |study| {
        let values = study.lvalues().unwrap_or_default();
        let by_sign = usize::from(study.group().root_number() == Ok(-1));
        let remark = |(order, value): (usize, &Decimal)| match value {
            Decimal::Zero if order < by_sign => Some("L(1) = 0 by the root number".into()),
            Decimal::Zero => Some(format!("{} = 0 by the points found and {KOLYVAGIN}", derivative_name(order))),
            Decimal::Below { .. } => Some(format!("{} is not proved to be 0", derivative_name(order))),
            _ => None,
        };
        values.iter().enumerate().filter_map(remark).collect()
    },
};

pub(super) const RANK: Field = Field {
    name: "rank",
    meaning: "The rank; undecided unless the bounds meet",
    shown: Shown::ForOneCurve,
    value: |study| {
        let rank = study.rank();
        let open = || Undecided(format!("it lies between {} and {}", rank.lower(), rank.upper().value));
        rank.exact().map(Datum::number).ok_or_else(open)
    },
    remarks: no_remarks,
};

pub(super) const RANK_BOUNDS: Field = Field {
    name: "rank_bounds",
    meaning: "Proved lower and upper bounds on the rank",
    shown: Shown::ForOneCurve,
    value: |study| Ok(Datum::list([study.rank().lower(), study.rank().upper().value], Datum::number)),
    remarks: no_remarks,
};

pub(super) const RANK_REASONS: Field = Field {
    name: "rank_reasons",
    meaning: "The reason for each bound, and the theorems that it takes on trust",
    shown: Shown::ForOneCurve,
    value: |study| Ok(Datum::list(&explain::reasons(study.rank()), Reason::datum)),
    remarks: |study| explain::reasons(study.rank()).iter().map(Reason::line).collect(),
};

pub(super) const CONJECTURAL_BOUNDS: Field = Field {
    name: "conjectural_bounds",
    meaning: "The bounds that would follow from the parity and Birch and Swinnerton-Dyer conjectures",
    shown: Shown::ForOneCurve,
    value: |study| Ok(Datum::list(study.rank().conjectured().into_iter().flatten(), Datum::number)),
    remarks: |study| explain::conjectures(study.rank()),
};

pub(super) const DESCENT: Field = Field {
    name: "descent",
    meaning: "Each quartic of each descent, with its point or the completion where it has none",
    shown: Shown::OnRequest,
    value: |study| Ok(explain::descents(study.rank())),
    remarks: |study| explain::descent_lines(study.rank()),
};

pub(super) const INDEPENDENT_POINTS: Field = Field {
    name: "independent_points",
    meaning: "Points proved independent modulo torsion, those of --point first; they need not generate",
    shown: Shown::ForOneCurve,
    value: |study| Ok(Datum::list(&study.rank().points, |point| study.point(point))),
    remarks: |study| {
        let lacking = study.rank().lacks_a_point();
        lacking.then(|| "there is a point of infinite order, but none was found".into()).into_iter().collect()
    },
};

pub(super) const POINTS: Field = Field {
    name: "points",
    meaning: "The points that the next fields speak of: those of --point, or else the independent points",
    shown: Shown::ForOneCurve,
    value: |study| Ok(Datum::list(study.points(), |point| study.point(point))),
    remarks: no_remarks,
};

pub(super) const NAIVE_HEIGHT: Field = Field {
    name: "naive_height",
    meaning: "The naive height of each point",
    shown: Shown::ForOneCurve,
    value: |study| Ok(Datum::list(study.points(), |point| study.real(&naive_height(&study.as_written(point))))),
    remarks: no_remarks,
};

pub(super) const HEIGHT: Field = Field {
    name: "height",
    meaning: "The canonical height of each point",
    shown: Shown::ForOneCurve,
    value: |study| Ok(Datum::list(study.points(), |point| study.real(&study.group().height(point)))),
    remarks: no_remarks,
};

pub(super) const PAIRING: Field = Field {
    name: "pairing",
    meaning: "The matrix of the height pairing on the points",
    shown: Shown::OnRequest,
    value: |study| {
        let row = |p| Datum::list(study.points(), |q| study.real(&study.group().pairing(p, q)));
        Ok(Datum::list(study.points(), row))
    },
    remarks: no_remarks,
};

pub(super) const REGULATOR: Field = Field {
    name: "regulator",
    meaning: "The determinant of that matrix",
    shown: Shown::ForOneCurve,
    value: |study| {
        let regulator = study.group().regulator(study.points());
        Ok(study.real(&regulator.map_err(|unknown| Undecided(unknown.to_string()))?))
    },
    remarks: |study| {
        vec![match study.group().independence(study.points()) {
            Ok(()) => "of these points, which are independent; that they generate is not claimed".into(),
            Err(relation @ Dependence::Relation(_)) => relation.to_string(),
            Err(Dependence::Unknown) => return Vec::new(),
        }]
    },
};

/// What the search for the rank must deliver for these fields.
pub(crate) fn goal(fields: &[&Field], has_points: bool) -> Goal {
    let asks = |wanted: &[Field]| fields.iter().any(|field| wanted.iter().any(|other| other.name == field.name));
    let points = asks(&[INDEPENDENT_POINTS, DESCENT])
        || (!has_points && asks(&[POINTS, NAIVE_HEIGHT, HEIGHT, PAIRING, REGULATOR]));
    Goal { points, descent: asks(&[DESCENT]), positivity: false }
}

impl Study<'_> {
    /// Whether a field that was not asked for by name has something to say, and can say it soon.
    pub fn is_worth_showing(&self, field: &Field) -> bool {
        let is = |others: &[Field]| others.iter().any(|other| other.name == field.name);
        if is(&[LVALUE]) {
            self.group().series().is_ok_and(|series| series.terms(128) <= QUICK_TERMS)
        } else if is(&[CONJECTURAL_BOUNDS]) {
            !explain::conjectures(self.rank()).is_empty()
        } else if is(&[POINTS, NAIVE_HEIGHT]) {
            !self.given_points.is_empty()
        } else {
            !is(&[HEIGHT, REGULATOR]) || !self.points().is_empty()
        }
    }

    fn group(&self) -> &MordellWeil {
        let group = || MordellWeil::new(self.curve(), self.settings.effort);
        self.group.get_or_init(|| group().knowing(self.bad_primes.get().cloned()))
    }

    fn rank(&self) -> &Rank {
        self.rank.get_or_init(|| rank::find(self.group(), &self.given_points, self.settings.goal))
    }

    fn points(&self) -> &[Point<Rational>] {
        if self.given_points.is_empty() { &self.rank().points } else { &self.given_points }
    }

    fn lvalues(&self) -> Result<&[Decimal], Undecided> {
        let values = self.lvalues.get_or_init(|| {
            let mut values = Vec::new();
            for order in 0..=LISTED_ORDER_MAX {
                let value = self.group().lvalue_given(order, || self.rank().points.len());
                let value = value.map_err(|reason| Undecided(reason.to_string()))?.value;
                let ball = value.ball(Real::precision_for(self.settings.digits));
                values.push(ball.sign().map_or_else(|| Decimal::bound(&ball), |_| value.decimal(self.settings.digits)));
                if ball.sign().is_some_and(Ordering::is_ne) {
                    break;
                }
            }
            Ok(values)
        });
        values.as_deref().map_err(Clone::clone)
    }

    fn real(&self, real: &Real) -> Datum {
        Datum::Real(real.decimal(self.settings.digits))
    }
}
