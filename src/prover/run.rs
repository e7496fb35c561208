//! One run of a statement, and the verdict that follows from it.

use std::cell::RefCell;
use std::rc::Rc;

use super::conditions::Conditions;
use super::{Explanation, Outcome, Verdict, exceptions, witness};
use crate::algebra::Ground;
use crate::eval::{Eval, Mode, Record, Session, Settings, Stop, Truth};
use crate::syntax::{Diagnostic, Sources};

pub(crate) struct Run {
    pub result: Eval<Truth>,
    pub record: Record,
    seed: u64,
    conditions: Conditions,
}

impl Run {
    /// Runs `statement` in a session of its own. `number` tells apart several runs under one seed.
    pub fn of(
        ground: Ground,
        mode: Mode,
        seed: u64,
        number: u64,
        statement: impl FnOnce(Rc<Session>) -> Eval<Truth>,
    ) -> Run {
        let conditions = Rc::new(RefCell::new(Conditions::default()));
        let collector = conditions.clone();
        let observer = move |case: &_, first_fact| {
            if mode == Mode::Exact {
                collector.borrow_mut().add(case, first_fact);
            }
        };
        let session = Session::new(ground, Settings { mode, seed, run: number, observer: Some(Box::new(observer)) });
        let result = statement(session.clone());
        Run {
            result: session.check_limits().and(result),
            record: session.record().clone(),
            seed,
            conditions: conditions.take(),
        }
    }

    pub fn holds(&self) -> bool {
        matches!(self.result, Ok(Truth::Holds))
    }

    /// The verdict of a run in exact mode, or of any run that did not hold.
    pub fn outcome(self, sources: &Sources) -> Result<Outcome, Diagnostic> {
        let verdict = match &self.result {
            Ok(Truth::Holds) => Verdict::Proved(self.conditions.proof(sources)),
            Ok(Truth::Fails(failure)) | Err(Stop::Undefined(failure)) => match witness::find(failure, self.seed) {
                Some(point) => Verdict::Refuted(point.describe(failure, sources)),
                None => Verdict::Undecided {
                    reason: format!("{}, but no witness that obeys the assumptions was found", failure.reason),
                },
            },
            Err(Stop::Undecided(reason)) => Verdict::Undecided { reason: reason.clone() },
            Err(Stop::Input(diagnostic)) => return Err((**diagnostic).clone()),
        };
        Ok(self.with_verdict(verdict, sources))
    }

    /// The exceptions that a run was made to find.
    pub fn explanation(self, sources: &Sources) -> Explanation {
        if let Err(Stop::Undecided(reason)) = &self.result {
            return Explanation::undecided(reason);
        }
        let lists = exceptions::described(&self.record.exceptions, self.seed, sources);
        Explanation { lists, notes: self.record.unexplained }
    }

    pub(super) fn with_verdict(self, verdict: Verdict, sources: &Sources) -> Outcome {
        let exceptions = exceptions::described(&self.record.exceptions, self.seed, sources);
        let Record { checks, theorems, notes, .. } = self.record;
        Outcome { verdict, checks, theorems: theorems.into_iter().collect(), notes, exceptions }
    }
}
