//! The fields of the report, in its order. Each is named and written as the built-in that gives the same value.

use super::{Datum, Study, Undecided, mordell_weil};
use crate::algebra::{Rational, Ring};
use crate::arithmetic::reduction::{LocalData, Reduction};
use crate::arithmetic::torsion::TorsionPoint;
use crate::curves::weierstrass::Change;

pub(crate) struct Field {
    pub name: &'static str,
    /// One line for `--help`.
    pub meaning: &'static str,
    pub shown: Shown,
    pub(super) value: fn(&Study) -> Result<Datum, Undecided>,
    /// Lines for a reader, under the value in the text report on one curve.
    pub remarks: fn(&Study) -> Vec<String>,
}

/// Where a field appears without `--only`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Shown {
    OnRequest,
    ForOneCurve,
    /// In a batch too.
    Always,
}

pub(crate) static FIELDS: &[Field] = &[
    Field {
        name: "c4",
        meaning: "The invariant c4 of the given model",
        shown: Shown::OnRequest,
        value: |study| Ok(Datum::Number(study.curve().c4())),
        remarks: no_remarks,
    },
    Field {
        name: "c6",
        meaning: "The invariant c6 of the given model",
        shown: Shown::OnRequest,
        value: |study| Ok(Datum::Number(study.curve().c6())),
        remarks: no_remarks,
    },
    Field {
        name: "disc",
        meaning: "The discriminant of the given model",
        shown: Shown::ForOneCurve,
        value: |study| Ok(Datum::Number(study.curve().discriminant())),
        remarks: no_remarks,
    },
    Field {
        name: "j",
        meaning: "The j-invariant",
        shown: Shown::ForOneCurve,
        value: |study| Ok(Datum::Number(study.curve().j().expect("the curve is smooth"))),
        remarks: no_remarks,
    },
    Field {
        name: "minimal",
        meaning: "The reduced minimal model",
        shown: Shown::Always,
        value: |study| Ok(Datum::curve(&study.minimal()?.rational_curve())),
        remarks: |study| study.minimal().map(|model| describe_change(&model.change)).into_iter().collect(),
    },
    Field {
        name: "change",
        meaning: "[u, r, s, t], with x = u^2*X + r and y = u^3*Y + u^2*s*X + t for (X, Y) on the minimal model",
        shown: Shown::OnRequest,
        value: |study| {
            let Change { u, r, s, t } = study.minimal()?.change.clone();
            Ok(Datum::list([u, r, s, t], Datum::Number))
        },
        remarks: no_remarks,
    },
    Field {
        name: "conductor",
        meaning: "The conductor",
        shown: Shown::Always,
        value: |study| Ok(Datum::number(study.bad_primes().conductor()?)),
        remarks: factored_conductor,
    },
    Field {
        name: "reduction",
        meaning: "At each bad prime: its type, Kodaira symbol, Tamagawa number, and exponents in N and in Delta",
        shown: Shown::ForOneCurve,
        value: |study| Ok(Datum::list(study.bad_primes().all()?, local_record)),
        remarks: |study| study.bad_primes().known.iter().map(describe_reduction).collect(),
    },
    Field {
        name: "tamagawa",
        meaning: "The product of the Tamagawa numbers",
        shown: Shown::ForOneCurve,
        value: |study| Ok(Datum::number(study.bad_primes().tamagawa()?)),
        remarks: no_remarks,
    },
    Field {
        name: "torsion",
        meaning: "The orders of the cyclic factors of the torsion group",
        shown: Shown::Always,
        value: |study| Ok(Datum::list(study.torsion()?.structure(), Datum::number)),
        remarks: no_remarks,
    },
    Field {
        name: "torsion_generators",
        meaning: "A generator of each of those factors",
        shown: Shown::ForOneCurve,
        value: |study| Ok(points(study, &study.torsion()?.generators())),
        remarks: no_remarks,
    },
    Field {
        name: "torsion_points",
        meaning: "Every point of finite order, by ascending order",
        shown: Shown::ForOneCurve,
        value: |study| Ok(points(study, &study.torsion()?.points())),
        remarks: no_remarks,
    },
    mordell_weil::AN,
    mordell_weil::ROOT_NUMBER,
    mordell_weil::LVALUE,
    mordell_weil::RANK,
    mordell_weil::RANK_BOUNDS,
    mordell_weil::RANK_REASONS,
    mordell_weil::CONJECTURAL_BOUNDS,
    mordell_weil::DESCENT,
    mordell_weil::INDEPENDENT_POINTS,
    mordell_weil::POINTS,
    mordell_weil::NAIVE_HEIGHT,
    mordell_weil::HEIGHT,
    mordell_weil::PAIRING,
    mordell_weil::REGULATOR,
];

pub(super) fn no_remarks(_: &Study) -> Vec<String> {
    Vec::new()
}

fn points(study: &Study, points: &[TorsionPoint<Rational>]) -> Datum {
    Datum::list(points, |torsion| study.point(&torsion.point))
}

fn describe_change(Change { u, r, s, t }: &Change<Rational>) -> String {
    if *u == Rational::from(1) && [r, s, t].iter().all(|shift| shift.is_zero()) {
        "the given model".into()
    } else {
        format!("by the change [u, r, s, t] = [{u}, {r}, {s}, {t}]")
    }
}

fn factored_conductor(study: &Study) -> Vec<String> {
    let bad = study.bad_primes();
    let power = |data: &LocalData| match data.conductor_exponent {
        1 => data.prime.to_string(),
        exponent => format!("{}^{exponent}", data.prime),
    };
    let product = bad.known.iter().map(power).collect::<Vec<_>>().join(" * ");
    match (&bad.unfactored, bad.known.as_slice()) {
        (_, []) | (None, [LocalData { conductor_exponent: 1, .. }]) => Vec::new(),
        (None, _) => vec![format!("= {product}")],
        (Some(_), _) => vec![format!("= {product} * (powers of those primes)")],
    }
}

fn local_record(data: &LocalData) -> Datum {
    Datum::Record(vec![
        ("prime", Datum::number(data.prime.clone())),
        ("type", Datum::Text(data.reduction.to_string())),
        ("kodaira", Datum::Text(data.kodaira.to_string())),
        ("tamagawa", Datum::number(data.tamagawa)),
        ("conductor_exponent", Datum::number(data.conductor_exponent)),
        ("disc_exponent", Datum::number(data.discriminant_valuation)),
    ])
}

fn describe_reduction(data: &LocalData) -> String {
    let LocalData { prime, kodaira, reduction, tamagawa, conductor_exponent, .. } = data;
    let multiplicative = if *reduction == Reduction::Additive { "" } else { " multiplicative" };
    format!(
        "at {prime}: {kodaira}, {reduction}{multiplicative}, Tamagawa number {tamagawa}, conductor exponent \
         {conductor_exponent}"
    )
}
