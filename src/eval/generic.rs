//! Generic solutions of equations: the one mechanism behind parameters with assumptions and points on curves.

use std::rc::Rc;

use super::{Eval, Purpose, Scalar, Session, Stop, Truth, Unknown};
use crate::algebra::function_field::{Decomposition, System};
use crate::algebra::{Poly, Variable};

/// Scalars that are to vanish, as a function of the new unknowns.
pub(crate) type Equations<'a> = dyn Fn(&[Scalar]) -> Eval<Vec<Scalar>> + 'a;

impl Session {
    /// Whether `body` holds at the generic point of every component of the equations in new unknowns.
    ///
    /// `body` returns `None` to exclude a component; the result is `None` when no component is left.
    pub fn generic(
        self: &Rc<Session>,
        unknowns: &[Unknown],
        equations: &Equations,
        body: &dyn Fn(&[Scalar]) -> Eval<Option<Truth>>,
    ) -> Eval<Option<Truth>> {
        if self.is_case() {
            return self.join(unknowns, equations, body).map(Some);
        }
        let Decomposition { components, units } = self.decompose(unknowns, equations)?;
        let mut admitted = false;
        let truth = self.all(components.iter().map(|component| {
            let truth = self.in_case(|| {
                self.enter(component, &units);
                let values = self.fresh_all(unknowns)?;
                match equations(&values) {
                    Ok(equations) if equations.iter().any(Scalar::is_plainly_nonzero) => {
                        let reason = "an equation changes its form on one of its own components; write it out";
                        return Err(Stop::Undecided(reason.into()));
                    }
                    Ok(equations) => {
                        equations.iter().for_each(|equation| self.log(equation, true, Purpose::Hypothesis))
                    }
                    // The component lies where a denominator of the equations vanishes, so it does not solve them.
                    Err(Stop::Undefined(_)) => return Ok(None),
                    Err(stop) => return Err(stop),
                }
                body(&values)
            });
            admitted |= !matches!(truth, Ok(None));
            match truth {
                Ok(Some(Truth::Fails(_))) | Err(Stop::Undefined(_)) if component.maybe_embedded => {
                    let reason = "the statement fails on solutions that may be only a special case of others";
                    Err(Stop::Undecided(reason.into()))
                }
                truth => Ok(truth?.unwrap_or(Truth::Holds)),
            }
        }))?;
        Ok(admitted.then_some(truth))
    }

    fn fresh_all(self: &Rc<Session>, unknowns: &[Unknown]) -> Eval<Vec<Scalar>> {
        let first = self.case().unknowns.len();
        self.case_mut().blocks.retain(|&start| start < first);
        self.case_mut().blocks.push(first);
        unknowns.iter().map(|unknown| self.fresh(unknown.clone())).collect()
    }

    fn decompose(self: &Rc<Session>, unknowns: &[Unknown], equations: &Equations) -> Eval<Decomposition> {
        let first = self.case().unknowns.len();
        let end = Variable(first + unknowns.len());
        let numerators: Vec<Poly> = self.scoped(|| -> Eval<_> {
            let branches = self.record().generic_branches;
            let equations = equations(&self.fresh_all(unknowns)?)?;
            if self.record().generic_branches > branches {
                let reason =
                    "an equation is built by cases (`if`, `sum`, `degree` and the like), which may hide solutions; write it out";
                return Err(Stop::Undecided(reason.into()));
            }
            Ok(equations.iter().map(|equation| equation.exact().fraction().numerator).collect())
        })?;
        self.check_limits()?;
        if numerators.iter().any(|numerator| numerator.variables().last() >= Some(&end)) {
            return Err(Stop::Undecided("an equation depends on the arbitrary scale of a projective point".into()));
        }
        let system =
            System { unknowns: (first..end.0).map(Variable).collect(), equations: numerators, nonzero: Vec::new() };
        Ok(self.tower().extend(&system)?)
    }
}
