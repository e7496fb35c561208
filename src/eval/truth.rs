//! Truth values, the ways in which evaluation stops, and conjunctions over many cases.

use std::rc::Rc;

use super::{Case, Check, Scalar, Session, Value};
use crate::syntax::{Diagnostic, Span};

pub(crate) type Eval<T> = Result<T, Stop>;

/// Why an expression has no value.
#[derive(Clone)]
pub(crate) enum Stop {
    /// It is undefined, which refutes the statement, under `not` too.
    Undefined(Rc<Failure>),
    /// A limit was reached, or the method cannot tell.
    Undecided(String),
    /// The input is wrong.
    Input(Box<Diagnostic>),
}

#[derive(Clone)]
pub(crate) enum Truth {
    Holds,
    Fails(Rc<Failure>),
}

/// A case in which a statement is false. Any point at which all the case's facts hold is a witness.
#[derive(Clone)]
pub(crate) struct Failure {
    pub case: Case,
    pub reason: String,
    pub span: Option<Span>,
    /// The left and right side of the comparison that failed.
    pub sides: Option<[Value; 2]>,
    /// Whether values for the variables show the failure. Those of `divides` or `isomorphic` would not.
    pub pointwise: bool,
}

impl From<Diagnostic> for Stop {
    fn from(diagnostic: Diagnostic) -> Stop {
        Stop::Input(Box::new(diagnostic))
    }
}

impl Truth {
    pub fn holds(&self) -> bool {
        matches!(self, Truth::Holds)
    }
}

impl From<Failure> for Truth {
    fn from(failure: Failure) -> Truth {
        Truth::Fails(Rc::new(failure))
    }
}

impl Session {
    /// A failure of the present case.
    pub fn failure(&self, span: impl Into<Option<Span>>, reason: impl Into<String>) -> Failure {
        Failure { case: self.case().clone(), reason: reason.into(), span: span.into(), sides: None, pointwise: true }
    }

    pub fn undefined(&self, span: impl Into<Option<Span>>, reason: impl Into<String>) -> Stop {
        Stop::Undefined(Rc::new(self.failure(span, reason)))
    }

    /// Whether all the parts hold. A failure settles it even after an undecided part.
    ///
    /// Under `not` a failure would turn into a proof, so every part is evaluated, in case one is undefined.
    pub fn all(&self, parts: impl IntoIterator<Item = Eval<Truth>>) -> Eval<Truth> {
        let exhaustive = self.negations.get() > 0;
        let mut result = Ok(Truth::Holds);
        for part in parts {
            self.check_limits()?;
            match part {
                Ok(Truth::Holds) => {}
                Ok(Truth::Fails(_)) if !exhaustive => return part,
                Ok(Truth::Fails(_)) if !matches!(result, Ok(Truth::Holds)) => {}
                Ok(Truth::Fails(_)) | Err(Stop::Undecided(_)) => result = result.and(part),
                Err(_) => return part,
            }
        }
        result
    }

    /// As [`Session::all`], for named parts that the report lists one by one. A failure carries the name of its part.
    pub fn checklist<'a>(&self, parts: impl IntoIterator<Item = (&'a str, Eval<Truth>)>) -> Eval<Truth> {
        let results = parts.into_iter().map(|(name, result)| {
            if !matches!(result, Err(Stop::Undecided(_) | Stop::Input(_))) {
                let (holds, checks) = (matches!(result, Ok(Truth::Holds)), &mut self.record().checks);
                match checks.iter_mut().find(|check| check.name == name) {
                    Some(check) => check.holds &= holds,
                    None => checks.push(Check { name: name.into(), holds }),
                }
            }
            let named =
                |failure: &Failure| Failure { reason: format!("{name}: {}", failure.reason), ..failure.clone() };
            match result {
                Ok(Truth::Fails(failure)) => Ok(named(&failure).into()),
                Err(Stop::Undefined(failure)) => Err(Stop::Undefined(named(&failure).into())),
                other => other,
            }
        });
        self.all(results.collect::<Vec<_>>())
    }

    /// The position of a pair whose two sides differ, with the failure; `None` when all are equal.
    pub fn equal_pairs(&self, pairs: &[[Scalar; 2]], reason: &str) -> Option<(usize, Failure)> {
        let i = Scalar::first_nonzero(&pairs.iter().map(|[left, right]| left - right).collect::<Vec<_>>())?;
        Some((i, Failure { sides: Some(pairs[i].clone().map(Value::Scalar)), ..self.failure(None, reason) }))
    }

    /// Runs `work` where its failure may count in favour of the statement.
    pub fn negated<T>(&self, work: impl FnOnce() -> T) -> T {
        self.negations.set(self.negations.get() + 1);
        let result = work();
        self.negations.set(self.negations.get() - 1);
        result
    }

    /// Runs `work` as a case of its own, which is reported to the observer if it holds. `None` excludes the case.
    pub fn in_case(&self, work: impl FnOnce() -> Eval<Option<Truth>>) -> Eval<Option<Truth>> {
        self.scoped(|| {
            let (first_fact, unknowns) = (self.case().facts.len(), self.case().unknowns.len());
            let truth = work()?;
            self.keep_for_test(first_fact, unknowns);
            self.check_limits()?;
            if truth.as_ref().is_some_and(Truth::holds) {
                self.observe(first_fact);
            }
            Ok(truth)
        })
    }
}
