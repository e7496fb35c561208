//! Finding the formulas that a statement speaks of: the functions that it calls on its generic points.

use std::rc::Rc;
use std::sync::Arc;

use super::formula::Formula;
use super::interpreter::Locals;
use super::value::{Function, Operand};
use super::{Eval, Evaluator, Scalar, Statement, Stop, Truth, Value};
use crate::algebra::Variable;

/// No more formulas than this are explained for one statement.
const MAX_FORMULAS: usize = 16;

#[derive(Default)]
pub(super) struct Sightings {
    points: Vec<GenericPoint>,
    formulas: Vec<Formula>,
}

struct GenericPoint {
    coordinates: Vec<Scalar>,
    curve: Operand,
}

fn is_same(a: &Value, b: &Value) -> bool {
    match (a, b) {
        (Value::Curve(a), Value::Curve(b)) => Rc::ptr_eq(a, b),
        (Value::Function(Function::Written(a, _)), Value::Function(Function::Written(b, _))) => Arc::ptr_eq(a, b),
        _ => false,
    }
}

impl Sightings {
    fn curve_of(&self, point: &Operand) -> Option<&Operand> {
        let ids = |scalars: &[Scalar]| scalars.iter().map(Scalar::id).collect::<Vec<_>>();
        let wanted = ids(&point.value.scalars());
        self.points.iter().rev().find(|known| ids(&known.coordinates) == wanted).map(|known| &known.curve)
    }

    fn add(&mut self, formula: &Formula) {
        let is_known = |known: &Formula| {
            is_same(&known.curve.value, &formula.curve.value) && is_same(&known.function.value, &formula.function.value)
        };
        if self.formulas.len() < MAX_FORMULAS && !self.formulas.iter().any(is_known) {
            self.formulas.push(formula.clone());
        }
    }
}

impl Evaluator<'_> {
    /// Puts the exceptions of each formula of a statement into the record. Its truth plays no part.
    pub fn explain(&self, statement: &Statement) -> Eval<Truth> {
        self.under_assumptions(statement, &|| {
            self.sightings.replace(Some(Sightings::default()));
            let _ = self.session.scoped(|| self.operand(&statement.claim.statement, &Locals::default()));
            let first = Variable(self.session.case().unknowns.len());
            for formula in self.sightings.take().expect("set above").formulas {
                let terms = formula.curve.curve()?.terms();
                if terms.iter().any(|term| term.coefficient.exact().variables().last() >= Some(&first)) {
                    continue;
                }
                match formula.exceptions(self) {
                    Ok(found) => self.session.record().exceptions.push(found),
                    Err(Stop::Undecided(reason)) => {
                        let name = self.module.sources.excerpt(formula.function.span);
                        self.session
                            .record()
                            .unexplained
                            .push(format!("the exceptions of {name} are undecided: {reason}"));
                    }
                    // It gives a statement or a function, and so is no formula.
                    Err(Stop::Input(_) | Stop::Undefined(_)) => {}
                }
            }
            Ok(Truth::Holds)
        })
    }

    pub(super) fn is_explaining(&self) -> bool {
        self.sightings.borrow().is_some()
    }

    /// Whether the statement is run for its formulas. If so, this is one.
    pub(super) fn explains(&self, formula: &Formula) -> bool {
        let is_global =
            matches!(&formula.function.value, Value::Function(Function::Written(_, locals)) if locals.id() == 0);
        self.sightings.borrow_mut().iter_mut().filter(|_| is_global).for_each(|sightings| sightings.add(formula));
        self.is_explaining()
    }

    pub(super) fn sight_point(&self, point: &Value, curve: &Operand) {
        if let Some(sightings) = self.sightings.borrow_mut().as_mut() {
            sightings.points.push(GenericPoint { coordinates: point.scalars(), curve: curve.clone() });
        }
    }

    /// Two generic points and a third that is computed from them are taken for P, Q and P - Q.
    pub(super) fn sight_call(&self, function: &Operand, arguments: &[Operand]) {
        let formula = self.sightings.borrow().as_ref().and_then(|sightings| {
            let curve = sightings.curve_of(arguments.first()?)?;
            let on_curve = |point| sightings.curve_of(point).is_some_and(|other| is_same(&other.value, &curve.value));
            let fits = match arguments {
                [_] => true,
                [_, q] => on_curve(q),
                [_, q, third] => on_curve(q) && !on_curve(third) && !third.value.is_scalar(),
                _ => false,
            };
            Formula::new(curve, function).ok().filter(|_| fits)
        });
        formula.inspect(|formula| {
            self.explains(formula);
        });
    }
}
