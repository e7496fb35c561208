//! What a session remembers of the way that its run took.

use std::ops::Range;
use std::rc::Rc;

use crate::algebra::Variable;
use crate::eval::generic::Equations;
use crate::eval::{Eval, Fact, Purpose, Role, Scalar, Session, Stop, Truth, Unknown};

/// Which special cases are followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// Those where the test of an `if` comes out otherwise.
    Guards,
    /// Those where any zero test does, special values of the parameters included.
    Everything,
    /// The same for the new points alone: all that is outside stays generic.
    Inputs,
}

pub(super) enum Event {
    /// A scalar that was found nonzero. Where it vanishes is another case.
    Test(Scalar),
    /// A scalar that is given to be nonzero.
    Given(Scalar),
    /// The first of this many alternatives was taken.
    Pick(usize),
    /// The run ended, since it is only meant for the points where this vanishes.
    Need(Scalar),
    /// The run ended, since it is meant for none of its points.
    Vacuous,
}

/// An event, and how much of the [`Plan`] came before it.
pub(super) struct Step {
    pub event: Event,
    pub inputs: usize,
    pub picks: usize,
}

/// What lets a run repeat an earlier one up to some step.
#[derive(Clone, Default)]
pub(super) struct Plan {
    pub inputs: Vec<Variable>,
    pub picks: Vec<usize>,
}

/// A fact that decided an `if`, with its position among the facts.
pub(super) struct Guard {
    pub position: usize,
    pub scalar: Scalar,
}

#[derive(Default)]
pub(crate) struct Trail {
    /// Whether the statement mentions a parameter. If not, its base field is the prime field.
    pub has_parameters: bool,
    /// The homogeneous coordinates of the inputs of a formula, and of its result.
    pub(super) points: Vec<Vec<Scalar>>,
    pub(super) result: Option<Vec<Scalar>>,
    /// How often a statement was read from a name, having been decided earlier.
    pub stored_truths: usize,
    /// The guards whose other cases have not been followed yet.
    pub(super) guards: Vec<Guard>,
    /// How many of the facts were found by evaluating the assumptions.
    pub(in crate::eval) assumed: usize,
    /// Whether a side condition was evaluated by cases, so that its facts stand for it at generic values only.
    pub(in crate::eval) assumed_generically: bool,
    /// The positions of the facts by which the earlier alternatives of each enclosing `or` failed.
    pub(in crate::eval) alternatives: Vec<Range<usize>>,
    /// While the test of an `if` runs: the facts that the `for`s in it have found and forgotten.
    forgotten: Option<Vec<Fact>>,
    /// `None` unless the session is one case of many.
    pub(super) reach: Option<Reach>,
    pub(super) plan: Plan,
    pub(super) steps: Vec<Step>,
    inputs: usize,
    picks: usize,
    /// The variables below this one outlive every scope.
    pub(in crate::eval) lasting: usize,
}

/// Whether a fact can decide a test, and comes out otherwise at special points.
fn may_turn(fact: &Fact) -> bool {
    matches!(fact.purpose, Purpose::Goal | Purpose::Branch) && !fact.vanishes && !fact.scalar.is_numeric()
}

impl Trail {
    pub(super) fn of_case(reach: Reach, plan: Plan, lasting: usize, has_parameters: bool) -> Trail {
        Trail { reach: Some(reach), plan, lasting, has_parameters, ..Trail::default() }
    }

    fn push(&mut self, event: Event) {
        self.steps.push(Step { event, inputs: self.inputs, picks: self.picks });
    }
}

impl Session {
    /// Whether this session is one case of many.
    pub fn is_case(&self) -> bool {
        self.trail.borrow().reach.is_some()
    }

    /// Whether this session is a case in which every zero test counts.
    pub fn is_pointwise(&self) -> bool {
        matches!(self.trail.borrow().reach, Some(Reach::Everything | Reach::Inputs))
    }

    /// Whether the base field is the prime field. The generic point of an enclosing `for` does not lie over that.
    pub(in crate::eval) fn has_prime_base_field(&self) -> bool {
        !self.trail.borrow().has_parameters && !self.has_points()
    }

    /// Whether only the points over the prime field count.
    pub(super) fn is_over_prime_field(&self, reach: Reach) -> bool {
        reach != Reach::Guards && self.has_prime_base_field()
    }

    /// Whether a `for` over a curve encloses the part being evaluated.
    pub(in crate::eval) fn has_points(&self) -> bool {
        self.case().unknowns.iter().any(|unknown| unknown.role == Role::Coordinate)
    }

    /// Tells the description of this case which point is P, or then Q.
    pub fn name_input(&self, point: Vec<Scalar>) {
        self.trail.borrow_mut().points.push(point);
    }

    /// Tells it their sum. The zero tests that finding it takes are no part of the case.
    pub fn name_result(&self, point: impl FnOnce() -> Option<Vec<Scalar>>) {
        if self.trail.borrow().reach == Some(Reach::Inputs) {
            let steps = self.trail.borrow().steps.len();
            let result = self.scoped(point);
            let mut trail = self.trail.borrow_mut();
            trail.steps.truncate(steps);
            trail.result = result;
        }
    }

    /// Gives up a case in which every zero test counts, since `what` makes some that are not logged.
    pub fn hide_tests(&self, what: &str) {
        if self.is_pointwise() {
            self.exhaust(format!("{what} treats its input as generic, so it cannot be followed into special cases"));
        }
    }

    fn add_step(&self, event: Event) {
        if self.case().unknowns.len() > self.trail.borrow().lasting {
            self.hide_tests("a built-in with variables of its own");
        }
        if self.is_case() && !self.is_exhausted() {
            self.trail.borrow_mut().push(event);
        }
    }

    /// Notes that a scalar was found nonzero.
    pub(in crate::eval) fn found_nonzero(&self, scalar: &Scalar, purpose: Purpose) {
        if purpose == Purpose::Hypothesis && self.is_case() {
            self.add_step(Event::Given(scalar.clone()));
        } else if self.is_pointwise() {
            self.add_step(Event::Test(scalar.clone()));
        }
    }

    /// Runs the test of an `if`, so that the cases in which it comes out otherwise are followed later.
    pub(in crate::eval) fn guarded(&self, test: impl FnOnce() -> Eval<Truth>) -> Eval<Truth> {
        let (first, stored) = (self.case().facts.len(), self.trail.borrow().stored_truths);
        let enclosing = self.trail.borrow_mut().forgotten.replace(Vec::new());
        let truth = self.minute_test(test);
        let forgotten = std::mem::replace(&mut self.trail.borrow_mut().forgotten, enclosing).unwrap_or_default();
        let (truth, start) = (truth?, first);
        if self.has_points() && !self.is_pointwise() && self.case().facts[first..].iter().any(|f| self.is_projective(f))
        {
            self.note("no point at infinity was tried on the branches of `if`; `for all` takes those too");
        }
        let first = if self.trail.borrow().stored_truths > stored { 0 } else { first };
        let facts = self.case().facts[first..].to_vec();
        for (position, fact) in (first..).zip(facts).chain(forgotten.into_iter().map(|fact| (start, fact))) {
            if may_turn(&fact) && !self.is_pointwise() {
                self.add_step(Event::Test(fact.scalar.clone()));
                self.trail.borrow_mut().guards.push(Guard { position, scalar: fact.scalar });
            }
        }
        Ok(truth)
    }

    /// Whether a fact may come from a test such as `P == O` or `Z == 0`.
    fn is_projective(&self, fact: &Fact) -> bool {
        let is_scale = |v: Variable| self.case().unknowns.get(v.0).is_some_and(|unknown| unknown.role == Role::Scale);
        !fact.vanishes && (fact.purpose == Purpose::Branch || fact.scalar.mentions(is_scale))
    }

    /// Keeps the facts from `first` on for the enclosing test of an `if`, before their scope forgets them.
    pub(in crate::eval) fn keep_for_test(&self, first: usize, outer_unknowns: usize) {
        let (case, mut trail) = (self.case(), self.trail.borrow_mut());
        let lasting = trail.lasting;
        let Some(forgotten) = &mut trail.forgotten else { return };
        let mut facts = case.facts[first..].iter().filter(|fact| may_turn(fact));
        if case.unknowns.len() <= outer_unknowns.max(lasting) {
            forgotten.extend(facts.cloned());
        } else if outer_unknowns > 0 && facts.next().is_some() {
            self.exhaust(
                "the special cases of a `for` with points of its own are not followed in the test of an `if`".into(),
            );
        }
    }

    /// A new variable that the cases may specialise.
    pub fn input(self: &Rc<Session>, unknown: Unknown) -> Eval<Scalar> {
        if !self.is_case() {
            return self.fresh(unknown);
        }
        let mut trail = self.trail.borrow_mut();
        trail.inputs += 1;
        if let Some(&variable) = trail.plan.inputs.get(trail.inputs - 1) {
            if self.case().unknowns[variable.0].role != unknown.role {
                return Err(Stop::Undecided(
                    "a special case takes a way that `if` did not choose; write `for all`".into(),
                ));
            }
            return Ok(Scalar::variable(self, variable));
        }
        let variable = Variable(self.case().unknowns.len());
        trail.plan.inputs.push(variable);
        trail.lasting = variable.0 + 1;
        drop(trail);
        self.fresh(unknown)
    }

    /// One of `count` alternatives. The others get cases of their own.
    pub fn pick(&self, count: usize) -> usize {
        let planned = self.trail.borrow().plan.picks.get(self.trail.borrow().picks).copied();
        if planned.is_none() {
            self.add_step(Event::Pick(count));
            self.trail.borrow_mut().plan.picks.push(0);
        }
        self.trail.borrow_mut().picks += 1;
        planned.unwrap_or(0).min(count - 1)
    }

    fn end_case(&self, event: Event) -> Stop {
        let reason = "the case does not arise";
        self.add_step(event);
        self.exhaust(reason.into());
        Stop::Undecided(reason.into())
    }

    /// Ends a case to which the statement does not apply.
    pub fn vacuous(&self) -> Stop {
        self.end_case(Event::Vacuous)
    }

    /// Restricts the case to the points where a scalar vanishes.
    pub fn need(&self, scalar: &Scalar) -> Eval<()> {
        if !scalar.is_identically_zero() {
            return Err(self.end_case(Event::Need(scalar.clone())));
        }
        self.log(scalar, true, Purpose::Hypothesis);
        Ok(())
    }

    /// [`Session::generic`] inside a case: the new unknowns and their equations become part of it.
    pub(in crate::eval) fn join(
        self: &Rc<Session>,
        unknowns: &[Unknown],
        equations: &Equations,
        body: &dyn Fn(&[Scalar]) -> Eval<Option<Truth>>,
    ) -> Eval<Truth> {
        if self.negations.get() > 0 {
            let reason =
                "a `for` over a curve stands under `not`, `or` or `if`, inside a statement that is split into cases";
            return Err(Stop::Undecided(reason.into()));
        }
        let values = unknowns.iter().map(|unknown| self.input(unknown.clone())).collect::<Eval<Vec<_>>>()?;
        match equations(&values) {
            Err(Stop::Undefined(_)) => return Err(self.vacuous()),
            equations => equations?.iter().try_for_each(|equation| self.need(equation))?,
        }
        body(&values)?.ok_or_else(|| self.vacuous())
    }
}
