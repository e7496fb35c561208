//! What the runs of a proof by cases tested, kept for its certificate.

use std::collections::BTreeMap;
use std::ops::Range;

use super::trail::{Event, Step};
use crate::algebra::Integer;
use crate::curves::weierstrass::Weierstrass;
use crate::eval::{Case, Fact, Scalar, Session};

/// The points that a proof by cases speaks of.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    /// The generic points of each way through the `if`s.
    Branches,
    /// All points, over every field that obeys the assumptions.
    AllFields,
    /// All points over the prime field.
    PrimeField,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    Held,
    /// The statement does not apply to the points of the run.
    Vacuous,
    /// It failed, where the base field has no point.
    Dismissed,
}

pub(crate) struct CaseRun {
    /// Its facts are all the tests of the run, those of finished scopes included.
    pub case: Case,
    /// The positions of the facts that decided an `if`.
    pub tests: Vec<Range<usize>>,
    pub picks: Vec<usize>,
    pub ending: Ending,
}

pub(crate) struct Transcript {
    pub extent: Extent,
    pub runs: Vec<CaseRun>,
}

/// That `value` was built as f_m(x).
#[derive(Clone)]
pub(crate) struct DivisionPolynomial {
    pub curve: Weierstrass<Scalar>,
    pub m: u64,
    pub x: Scalar,
    pub value: Scalar,
}

/// disc(f_m) = constant * Delta^exponent.
pub(crate) struct TableRow {
    pub constant: Integer,
    pub exponent: u64,
}

/// What a session that is run for a certificate keeps.
#[derive(Default)]
pub(crate) struct Minutes {
    facts: Vec<Fact>,
    tests: Vec<Range<usize>>,
    pub transcripts: Vec<Transcript>,
    /// Whether a failure was met in a special case.
    pub failed_in_case: bool,
    pub division_polynomials: Vec<DivisionPolynomial>,
    /// The rows that stand in for a discriminant, by their m.
    pub rows: BTreeMap<u64, TableRow>,
}

impl Session {
    /// Keeps a test of a case, unless it is on variables that a built-in made for a moment.
    pub(in crate::eval) fn minute(&self, fact: &Fact) {
        if self.tracing.get() && self.is_case() && self.case().unknowns.len() <= self.trail.borrow().lasting {
            self.minutes.borrow_mut().facts.push(fact.clone());
        }
    }

    /// Runs the test of an `if`, and notes which facts are its own.
    pub(super) fn minute_test<T>(&self, test: impl FnOnce() -> T) -> T {
        let first = self.minutes.borrow().facts.len();
        let result = test();
        let minutes = &mut *self.minutes.borrow_mut();
        minutes.tests.push(first..minutes.facts.len());
        result
    }

    /// The run of a special case, which was given its first `inherited` facts. One that only asked for an equation is
    /// repeated by its child, and has none.
    pub(super) fn transcribe(
        &self,
        special: &Session,
        steps: &[Step],
        inherited: usize,
        holds: bool,
    ) -> Option<CaseRun> {
        let Minutes { facts, mut tests, transcripts, .. } = special.minutes.take();
        let ending = match steps.last().map(|step| &step.event) {
            _ if !self.tracing.get() => return None,
            Some(Event::Need(_)) => return None,
            Some(Event::Vacuous) => Ending::Vacuous,
            _ if holds => Ending::Held,
            _ => Ending::Dismissed,
        };
        self.record().untraced.extend(special.record().untraced.iter().cloned());
        self.record().untraced.extend(transcripts.first().map(|_| "one proof by cases inside another".into()));
        let mut case = special.case().clone();
        case.facts.truncate(inherited);
        case.facts.extend(facts);
        tests.iter_mut().for_each(|test| *test = test.start + inherited..test.end + inherited);
        Some(CaseRun { case, tests, picks: special.trail.borrow().plan.picks.clone(), ending })
    }

    /// Ends a proof by cases: with the transcript of its runs, or with `None` for a failure.
    pub(super) fn conclude_cases(&self, transcript: Option<Transcript>) {
        if self.negations.get() > 0 {
            self.record().untraced.insert("a proof by cases under `not`, `or` or `if`".into());
        }
        let mut minutes = self.minutes.borrow_mut();
        minutes.failed_in_case |= transcript.is_none();
        minutes.transcripts.extend(transcript);
    }
}
