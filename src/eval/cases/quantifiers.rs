//! The statements that are decided by cases: `for all`, and any `for` or claim with an `if` in it.

use super::Carrier;
use crate::algebra::Ring;
use crate::eval::curve::{Curve, Monomial, PointName};
use crate::eval::interpreter::Locals;
use crate::eval::module::Meaning;
use crate::eval::value::Operand;
use crate::eval::{Eval, Evaluator, Role, Scalar, Stop, Truth, Unknown, Value};
use crate::syntax::ast::Quantified;

/// Which points of the closure of an affine curve count. A projective curve always has all its points.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Points {
    Affine,
    /// The affine points, and the smooth ones at infinity.
    All,
}

impl Evaluator<'_> {
    /// A `for` over a curve.
    pub(in crate::eval) fn over_curve(&self, quantified: &Quantified, curve: &Operand, locals: &Locals) -> Eval<Truth> {
        let Quantified { patterns, body, all, after_all, .. } = quantified;
        let session = &self.session;
        let in_case = |carrier: &Carrier| {
            carrier.evaluator(self).for_each(patterns, &carrier.operand(curve)?, &carrier.locals(locals)?, body)
        };
        if self.is_explaining() {
            return self.for_each(patterns, curve, locals, body);
        }
        if *all && !session.is_pointwise() {
            return session.holds_everywhere(&in_case);
        }
        if !all && !after_all {
            session.hide_tests("a `for` without `all`");
            session.check_limits()?;
        }
        let (inherited, earlier) = (session.case().facts.len(), session.trail.borrow().guards.len());
        let truth = self.for_each(patterns, curve, locals, body)?;
        if session.is_case() {
            return Ok(truth);
        }
        let added = session.trail.borrow_mut().guards.split_off(earlier);
        let (outer, own): (Vec<_>, Vec<_>) = added.into_iter().partition(|guard| guard.position < inherited);
        session.trail.borrow_mut().guards.extend(outer);
        if truth.holds() && !own.is_empty() { session.holds_on_branches(inherited, &in_case) } else { Ok(truth) }
    }

    /// Whether a statement that has held at generic parameters holds on the cases of the `if`s that are still open.
    pub(in crate::eval) fn on_open_branches(&self, statement: &dyn Fn(&Evaluator) -> Eval<Truth>) -> Eval<Truth> {
        if std::mem::take(&mut self.session.trail.borrow_mut().guards).is_empty() {
            return Ok(Truth::Holds);
        }
        let mut definitions: Vec<usize> = self.globals.borrow().keys().copied().collect();
        definitions.sort_unstable();
        self.session.holds_on_branches(0, &|carrier| {
            let evaluator = Evaluator::new(self.module, carrier.session.clone());
            for &index in &definitions {
                if let Meaning::Parameter(_) = self.module.definitions[index].meaning {
                    let value = carrier.value(&self.globals.borrow()[&index].clone()?[0])?;
                    evaluator.globals.borrow_mut().insert(index, Ok(vec![value]));
                }
            }
            evaluator.define(&definitions)?;
            statement(&evaluator)
        })
    }

    /// Evaluates the statement after a `not`, which cannot wait for cases that are followed later.
    pub(in crate::eval) fn settled(&self, statement: impl FnOnce() -> Eval<Truth>) -> Eval<Truth> {
        let earlier = self.session.trail.borrow().guards.len();
        let truth = statement()?;
        let facts = self.session.case().facts.len();
        let open = self.session.trail.borrow().guards.iter().skip(earlier).any(|guard| guard.position >= facts);
        match truth.holds() && open && !self.session.is_case() {
            true => {
                Err(Stop::Undecided("the cases of an `if` are not followed under this `not`; write `refute`".into()))
            }
            false => Ok(truth),
        }
    }

    /// Whether `body` holds at a point of the curve, in a case that may take any point for it.
    pub fn for_any_point(
        &self,
        curve: &Operand,
        name: &PointName,
        points: Points,
        body: &dyn Fn(Operand) -> Eval<Truth>,
    ) -> Eval<Truth> {
        let (session, plane) = (&self.session, curve.curve()?);
        let chart = if plane.is_projective() || points == Points::All { session.pick(3) } else { 0 };
        let unknowns = name.coordinates.clone().map(|name| Unknown { name, role: Role::Coordinate });
        let at_infinity = |x: &[Scalar]| match x {
            [x] => [x.clone(), session.int(1)],
            _ => [session.int(1), session.int(0)],
        };
        let equation = |values: &[Scalar]| {
            Ok(vec![match values {
                [x, y] => self.affine_sides(&plane, x, y).map(|[left, right]| left - right)?,
                _ => form(&plane.terms(), plane.degree(), &at_infinity(values)),
            }])
        };
        session.join(&unknowns[..2 - chart], &equation, &|values| {
            let point = match values {
                [x, y] => Value::pair(x.clone(), y.clone()),
                _ if !plane.is_projective() && !is_smooth_at_infinity(&plane, &at_infinity(values))? => {
                    return Ok(None);
                }
                _ => Value::Projective([&at_infinity(values)[..], &[session.int(0)]].concat().into()),
            };
            session.choose(name.pattern.clone(), point.clone());
            body(curve.with(point)).map(Some)
        })
    }
}

/// The sum of the terms of one degree.
fn form(terms: &[Monomial], degree: u64, [x, y]: &[Scalar; 2]) -> Scalar {
    let terms = terms.iter().filter(|term| term.x_degree + term.y_degree == degree);
    terms.fold(x.int(0), |sum, term| sum + x.pow(term.x_degree) * y.pow(term.y_degree) * &term.coefficient)
}

fn is_smooth_at_infinity(curve: &Curve, direction: &[Scalar; 2]) -> Eval<bool> {
    let (terms, degree) = (curve.terms(), curve.degree());
    if terms.iter().filter(|term| term.x_degree + term.y_degree == degree).all(|term| term.coefficient.is_zero()) {
        let reason = "the degree of the curve drops for some values of the parameters; exclude them with `assume`";
        return Err(Stop::Undecided(reason.into()));
    }
    let derivative = |in_x: bool| {
        let lowered = terms.iter().filter_map(|term| {
            let x_degree = term.x_degree.checked_sub(in_x.into())?;
            let y_degree = term.y_degree.checked_sub((!in_x).into())?;
            let exponent = if in_x { term.x_degree } else { term.y_degree };
            Some(Monomial { x_degree, y_degree, coefficient: &term.coefficient * exponent as i64 })
        });
        form(&lowered.collect::<Vec<_>>(), degree - 1, direction)
    };
    Ok(![form(&terms, degree - 1, direction), derivative(true), derivative(false)].iter().all(Ring::is_zero))
}
