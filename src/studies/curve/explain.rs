//! Why the rank lies where it does: the reason for each bound, the descents in full, and apart from them what is only
//! conjectured. Each comes as data for a program and as lines for a reader.

use super::Datum;
use crate::algebra::{Integer, Ring};
use crate::arithmetic::rank::{Finding, FullDescent, GeneralDescent, IsogenyDescent, Method, Quartic, Rank, Side};
use crate::text::counted;

/// Digits of an L-value in a reason; they cost nothing beyond the proof that it is not 0.
const REASON_DIGITS: u32 = 3;

/// One bound and its grounds.
pub(crate) struct Reason {
    is_upper: bool,
    value: usize,
    grounds: String,
    theorems: &'static [&'static str],
}

impl Reason {
    pub fn datum(&self) -> Datum {
        Datum::Record(vec![
            ("bound", Datum::Text(if self.is_upper { "upper" } else { "lower" }.into())),
            ("value", Datum::number(self.value)),
            ("reason", Datum::Text(self.grounds.clone())),
            ("theorems", Datum::list(self.theorems, |&name| Datum::Text(name.into()))),
        ])
    }

    pub fn line(&self) -> String {
        let trusted =
            if self.theorems.is_empty() { String::new() } else { format!(" (uses {})", self.theorems.join("; ")) };
        format!("{} {}: {}{trusted}", if self.is_upper { "at most" } else { "at least" }, self.value, self.grounds)
    }
}

/// L(1), L'(1), L''(1), L^(3)(1), ...
pub(super) fn derivative_name(order: usize) -> String {
    if order < 3 { format!("L{}(1)", "'".repeat(order)) } else { format!("L^({order})(1)") }
}

/// The lower bound, then the upper.
pub(crate) fn reasons(rank: &Rank) -> [Reason; 2] {
    let analytic = || {
        let found = rank.nonvanishing.as_ref().expect("the analytic bound comes from a value");
        let vanishing = if found.order == 1 { "L(1) = 0 by the root number, and " } else { "" };
        format!("{vanishing}{} = {} is not 0", derivative_name(found.order), found.value.decimal(REASON_DIGITS))
    };
    let (grounds, theorems) = match rank.points.len() {
        _ if rank.lacks_a_point() => (analytic(), Method::Analytic.theorems()),
        0 => ("no point of infinite order was found".to_string(), &[][..]),
        1 => ("a point of infinite order".to_string(), &[][..]),
        count => (format!("{count} points whose regulator is not 0"), &[][..]),
    };
    let upper = rank.upper();
    let method = if upper.method == Method::Analytic { analytic() } else { upper.method.to_string() };
    [
        Reason { is_upper: false, value: rank.lower(), grounds, theorems },
        Reason { is_upper: true, value: upper.value, grounds: method, theorems: upper.method.theorems() },
    ]
}

/// What the conjectures would add to bounds that differ.
pub(crate) fn conjectures(rank: &Rank) -> Vec<String> {
    let parity = rank.root_number.map(|sign| {
        let parity = if sign > 0 { "even" } else { "odd" };
        format!("NOT PROVED: by the parity conjecture the rank is {parity}, since the root number is {sign}")
    });
    let analytic = rank.nonvanishing.as_ref().map(|found| {
        let (order, name) = (found.order, derivative_name(found.order));
        format!("NOT PROVED: by the Birch and Swinnerton-Dyer conjecture it is at most {order}, since {name} is not 0")
    });
    parity.into_iter().chain(analytic).filter(|_| rank.exact().is_none()).collect()
}

/// Every descent that was made.
pub(crate) fn descents(rank: &Rank) -> Datum {
    let isogenies =
        rank.descents.isogenies.iter().map(|descent| {
            record(Method::Isogeny, descent.bound(), ("curves", Datum::list(&descent.sides, side_record)))
        });
    let full = rank.descents.full.iter().map(|descent| {
        record(
            Method::FullDescent,
            descent.bound(),
            ("selmer_basis", Datum::list(&descent.selmer, |pair| numbers(pair))),
        )
    });
    let general = rank.descents.general.iter().map(|descent| {
        let quartics = Datum::list(&descent.classes, |class| {
            let point = class.point.iter().map(|point| ("point", numbers(point)));
            Datum::Record([("quartic", Datum::Text(class.quartic().to_string()))].into_iter().chain(point).collect())
        });
        record(Method::GeneralDescent, descent.bound(), ("quartics", quartics))
    });
    Datum::List(isogenies.chain(full).chain(general).collect())
}

fn record(method: Method, bound: usize, details: (&'static str, Datum)) -> Datum {
    Datum::Record(vec![("method", Datum::Text(method.name().into())), ("bound", Datum::number(bound)), details])
}

fn numbers(list: &[Integer]) -> Datum {
    Datum::list(list, |n| Datum::number(n.clone()))
}

fn side_record(side: &Side) -> Datum {
    let quartic = |Quartic { d, form, finding }| {
        let mut parts = vec![("d", Datum::number(d)), ("quartic", Datum::Text(form.to_string()))];
        parts.extend(match finding {
            Finding::Point { u, v, w } => Some(("point", numbers(&[u, v, w]))),
            Finding::NoPoint(place) => Some(("no_point_over", Datum::Text(place.to_string()))),
            Finding::NoDescendant => Some(("no_point_over", Datum::Text("Q".into()))),
            Finding::Open => None,
        });
        Datum::Record(parts)
    };
    Datum::Record(vec![
        ("ainvs", Datum::curve(side.curve())),
        ("selmer_rank", Datum::number(side.selmer_dimension())),
        ("quartics", Datum::list(side.quartics(), quartic)),
    ])
}

/// The same, for a reader.
pub(crate) fn descent_lines(rank: &Rank) -> Vec<String> {
    let mut lines: Vec<String> = rank.descents.isogenies.iter().flat_map(isogeny_lines).collect();
    lines.extend(rank.descents.full.iter().flat_map(full_lines));
    lines.extend(rank.descents.general.iter().flat_map(general_lines));
    if lines.is_empty() {
        lines.push("none: the discriminant is too hard to factor, or the invariants are too large".into());
    }
    let others = rank
        .bounds
        .iter()
        .filter(|bound| matches!(bound.method, Method::BadPrimes | Method::BrumerKramer | Method::SecondDescent));
    lines.extend(others.map(|bound| format!("{}: rank <= {}", bound.method, bound.value)));
    lines
}

fn isogeny_lines(descent: &IsogenyDescent) -> Vec<String> {
    let mut lines = vec![format!("{}: rank <= {}", Method::Isogeny, descent.bound())];
    for (side, name) in descent.sides.iter().zip(["E", "E'"]) {
        let (selmer, known) = (side.selmer_dimension(), side.known_dimension());
        let listed = if side.lists_all() { "" } else { "; a basis of it follows" };
        let curve = Datum::curve(side.curve());
        lines.push(format!("  {name} = {curve}: Selmer group of rank {selmer}, with points for rank {known}{listed}"));
        lines.extend(side.quartics().into_iter().map(|Quartic { d, form, finding }| {
            let finding = match finding {
                Finding::Point { u, v, w } => format!("(u, v, w) = ({u}, {v}, {w})"),
                Finding::NoPoint(place) => format!("no point over {place}"),
                Finding::NoDescendant => "points in every completion, but none over Q, by a second descent".into(),
                Finding::Open => OPEN.into(),
            };
            format!("    d = {d}: w^2 = {form}: {finding}")
        }));
    }
    lines
}

const OPEN: &str = "points in every completion; none found over Q";

fn full_lines(descent: &FullDescent) -> [String; 3] {
    let [e1, e2, e3] = descent.roots.each_ref().map(|e| match e.sign() {
        0 => "x".to_string(),
        1 => format!("(x - {e})"),
        _ => format!("(x + {})", e.negated()),
    });
    let basis: Vec<String> = descent.selmer.iter().map(|[d1, d2]| format!("({d1}, {d2})")).collect();
    [
        format!("{}: rank <= {}", Method::FullDescent, descent.bound()),
        format!("  on y^2 = {e1}*{e2}*{e3}, the first two factors lie, modulo squares, in the Selmer group"),
        format!("  with the basis {}", basis.join(", ")),
    ]
}

fn general_lines(descent: &GeneralDescent) -> Vec<String> {
    let mut lines = vec![
        format!("{}: rank <= {}", Method::GeneralDescent, descent.bound()),
        format!("  the Selmer group has the trivial class and {}", counted(descent.classes.len(), "other")),
    ];
    lines.extend(descent.classes.iter().map(|class| match &class.point {
        Some([u, v, w]) => format!("    w^2 = {}: (u, v, w) = ({u}, {v}, {w})", class.quartic()),
        None => format!("    w^2 = {}: {OPEN}", class.quartic()),
    }));
    lines
}
