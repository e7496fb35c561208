//! Whether a statement holds in all its cases, where a failure counts only if it has a point over the base field.
//!
//! With parameters the base field is any field that obeys the assumptions. The function field of a failing case is one,
//! once the roots of the assumed squares are adjoined, unless that makes an assumed nonsquare a square. Without
//! parameters it is the prime field, and a failing case needs a point there.

use std::rc::Rc;

use super::explore::{Body, Explorer, Leaf};
use super::{Carrier, Reach};
use crate::algebra::function_field::Search;
use crate::algebra::{Poly, Ring, Variable};
use crate::eval::assumptions::MAX_COMBINED_SQUARES;
use crate::eval::{Eval, Session, Stop, Truth};
use crate::text::counted;

/// How many values each free coordinate takes in the search before an obstruction is looked for, and in those after.
const FIRST_WIDTH: usize = 8;
const LATER_WIDTHS: [usize; 3] = [32, 200, 2000];

/// What became of a case in which the statement does not hold.
pub(super) enum Fate {
    /// It has a point over the base field.
    Inhabited,
    /// Its points over the base field, if any, lie in smaller cases, which are queued.
    Deferred,
    /// A point was found, and is the next case. It stays open, in case that run should not decide.
    Sampled,
    Unknown,
}

impl Session {
    /// Whether `body` holds on every case of its `if`s, at generic points of each.
    pub(super) fn holds_on_branches(self: &Rc<Session>, inherited: usize, body: &Body) -> Eval<Truth> {
        let mut explorer = Explorer::new(self, Reach::Guards, inherited, body)?;
        let mut result = Ok(Truth::Holds);
        while let Some(leaf) = explorer.next_leaf()? {
            match &leaf.result {
                Ok(Truth::Holds) => {}
                _ if matches!(explorer.fate_with_parameters(&leaf)?, Fate::Deferred) => {}
                Err(Stop::Undecided(_)) => result = leaf.result.clone(),
                failure => {
                    let found = leaf.carrier.session.record().checks.clone();
                    for check in &mut self.record().checks {
                        check.holds &= !found.iter().any(|part| part.name == check.name && !part.holds);
                    }
                    return self.special_failure(failure);
                }
            }
        }
        if result.is_ok() {
            self.note("every case of the tests of `if` was checked, each at its generic points");
        }
        explorer.finish();
        result
    }

    /// Whether `body` holds at all points over the base field, for all values of the parameters.
    pub fn holds_everywhere(self: &Rc<Session>, body: &Body) -> Eval<Truth> {
        let inherited = self.case().facts.len();
        let mut explorer = Explorer::new(self, Reach::Everything, inherited, body)?;
        let mut result = Ok(Truth::Holds);
        while let Some(leaf) = explorer.next_leaf()? {
            if matches!(leaf.result, Ok(Truth::Holds)) {
                continue;
            }
            match (explorer.fate(&leaf)?, &leaf.result) {
                (Fate::Deferred, _) => explorer.dismissed = true,
                (_, Err(Stop::Undecided(_))) => result = leaf.result.clone(),
                (Fate::Inhabited, _) if !self.stays_generic_in(&leaf) => {
                    let reason = "it fails for some points, which may not count inside a `for` without `all`";
                    result = Err(Stop::Undecided(format!("{reason}; write `for all` for the outer points too")));
                }
                (Fate::Inhabited, failure) => return self.special_failure(failure),
                (Fate::Sampled | Fate::Unknown, _) => result = result.and(Err(Stop::Undecided(unsettled(&leaf)))),
            }
        }
        if result.is_ok() {
            let fields = match (explorer.prime_field, explorer.dismissed) {
                (true, true) => self.ground().to_string(),
                (true, false) => format!("{} and its extensions", self.ground()),
                (false, _) => "every field that obeys the assumptions".into(),
            };
            self.note(format!("all inputs over {fields} were checked, in {}", counted(explorer.leaves, "case")));
        }
        explorer.finish();
        result
    }

    /// Whether a failing case speaks of the generic points of the enclosing `for`s, and of the base field.
    fn stays_generic_in(&self, leaf: &Leaf) -> bool {
        let (outer, inner) = (self.tower(), &leaf.place.locus.tower);
        let mut free = (0..self.case().unknowns.len()).map(Variable).filter(|&v| outer.relation(v).is_none());
        !self.has_points() || (self.trail.borrow().has_parameters && free.all(|v| inner.relation(v).is_none()))
    }

    /// Whether any field holds values that obey what is assumed so far. When that is not known, it may.
    pub(in crate::eval) fn may_be_inhabited(self: &Rc<Session>) -> Eval<bool> {
        let fails = |carrier: &Carrier| Ok(carrier.session.failure(None, "the case is inhabited").into());
        let mut explorer = Explorer::new(self, Reach::Everything, 0, &fails)?;
        while let Some(leaf) = explorer.next_leaf()? {
            if !matches!(explorer.fate(&leaf)?, Fate::Deferred) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A failure at special values of an enclosing generic point says nothing about that point.
    fn special_failure(&self, failure: &Eval<Truth>) -> Eval<Truth> {
        if self.negations.get() > 0 && self.has_points() {
            let reason = "a statement under `not`, `or` or `if` fails in a special case of the enclosing `for`";
            return Err(Stop::Undecided(reason.into()));
        }
        self.conclude_cases(None);
        failure.clone()
    }
}

fn unsettled(leaf: &Leaf) -> String {
    const MAX_SHOWN_TERMS: usize = 24;
    let names = leaf.carrier.session.case().names();
    let shown = |poly: &Poly| match poly.term_count() <= MAX_SHOWN_TERMS {
        true => format!("{} = 0", names.poly(poly)),
        false => format!("an equation of degree {} holds", poly.total_degree()),
    };
    let equations: Vec<String> = leaf.place.locus.relations().map(shown).collect();
    format!(
        "it fails where {}, but no point over the base field was found there, and none was ruled out",
        equations.join(" and ")
    )
}

impl Explorer<'_> {
    pub(super) fn fate(&mut self, leaf: &Leaf) -> Eval<Fate> {
        if self.prime_field { self.fate_over_prime_field(leaf) } else { self.fate_with_parameters(leaf) }
    }

    fn fate_with_parameters(&mut self, leaf: &Leaf) -> Eval<Fate> {
        let (tower, t) = (&leaf.place.locus.tower, leaf.place.spare());
        let assumed = |wanted: bool| -> Vec<Poly> {
            let chosen = self.squares.iter().filter(|(poly, is_square)| *is_square == wanted && !tower.vanishes(poly));
            chosen.map(|(poly, _)| poly.clone()).collect()
        };
        let (squares, nonsquares) = (assumed(true), assumed(false));
        for nonsquare in &nonsquares {
            for subset in 0..1usize << squares.len().min(MAX_COMBINED_SQUARES) {
                let chosen = || {
                    squares
                        .iter()
                        .enumerate()
                        .filter(move |(i, _)| subset.checked_shr(*i as u32).is_some_and(|bits| bits & 1 == 1))
                };
                let product = chosen().fold(nonsquare.clone(), |product, (_, square)| product * square);
                let equation = Poly::variable(tower.ground(), t).square() - product;
                if let Some(coefficients) = tower.proper_factor(&equation, t)? {
                    self.add(leaf.place.cut_by(coefficients));
                    chosen().for_each(|(_, square)| self.add(leaf.place.cut_by([square.clone()])));
                    return Ok(Fate::Deferred);
                }
            }
        }
        Ok(if squares.len() > MAX_COMBINED_SQUARES && !nonsquares.is_empty() { Fate::Unknown } else { Fate::Inhabited })
    }

    /// A point that is found is run as a case of its own, whose failure then shows that very point.
    fn fate_over_prime_field(&mut self, leaf: &Leaf) -> Eval<Fate> {
        let locus = &leaf.place.locus;
        if locus.relations().len() == locus.unknowns.len() && locus.tower.chain().iter().all(|r| r.degree() == 1) {
            return Ok(Fate::Inhabited);
        }
        for width in std::iter::once(FIRST_WIDTH).chain(LATER_WIDTHS) {
            match locus.search(width) {
                Search::Found(point) if matches!(leaf.result, Err(Stop::Undecided(_))) || point.is_empty() => {
                    return Ok(Fate::Inhabited);
                }
                Search::Found(point) => {
                    self.add_next(leaf.place.at(&point));
                    return Ok(Fate::Sampled);
                }
                Search::NoPoint => return Ok(Fate::Deferred),
                Search::GaveUp if width == FIRST_WIDTH => {
                    if let Some(alternatives) = locus.rational_points_satisfy(leaf.place.spare())? {
                        alternatives.into_iter().for_each(|equation| self.add(leaf.place.cut_by([equation])));
                        return Ok(Fate::Deferred);
                    }
                }
                Search::GaveUp => {}
            }
        }
        Ok(Fate::Unknown)
    }
}
