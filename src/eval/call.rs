//! Calling a function, and what a built-in sees of its call.

use std::ops::{Index, RangeInclusive};
use std::rc::Rc;

use super::value::{Function, Operand};
use super::{Eval, Evaluator, Failure, Scalar, Session, Stop, Truth, Value};
use crate::algebra::function_field::Element;
use crate::syntax::{Diagnostic, Span};
use crate::text::counted;

/// One call of a built-in. `call[i]` is argument `i`; their number has been checked.
pub(crate) struct Call<'a> {
    pub evaluator: &'a Evaluator<'a>,
    pub arguments: Vec<Operand>,
    pub span: Span,
}

impl Index<usize> for Call<'_> {
    type Output = Operand;

    fn index(&self, i: usize) -> &Operand {
        &self.arguments[i]
    }
}

impl Call<'_> {
    pub fn session(&self) -> &Rc<Session> {
        &self.evaluator.session
    }

    /// The call is wrong as a whole. For one argument, use `call[i].error(..)`.
    pub fn error(&self, message: impl Into<String>) -> Stop {
        Diagnostic::error(self.span, message).into()
    }

    pub fn undefined(&self, reason: impl Into<String>) -> Stop {
        self.session().undefined(self.span, reason)
    }

    /// The value of a predicate whose failure is explained by `reason` alone, and not by values of the variables.
    pub fn verdict(&self, holds: bool, reason: impl FnOnce() -> String) -> Value {
        Value::Truth(if holds {
            Truth::Holds
        } else {
            Failure { pointwise: false, ..self.session().failure(self.span, reason()) }.into()
        })
    }

    /// An exact result, as a scalar of this session.
    pub fn known(&self, value: Element) -> Scalar {
        Scalar::known(self.session(), value)
    }

    /// Calls a function that was passed as an argument.
    pub fn apply(&self, function: &Operand, arguments: &[&Operand]) -> Eval<Operand> {
        let value = self.evaluator.call(function, arguments.iter().copied().cloned().collect(), function.span)?;
        Ok(function.with(value))
    }
}

/// The error for a call with `given` arguments, if that is not among the `allowed` numbers.
pub(super) fn check_arity(
    name: &str,
    allowed: RangeInclusive<usize>,
    given: usize,
    span: Span,
) -> Result<(), Diagnostic> {
    if allowed.contains(&given) {
        return Ok(());
    }
    let lower = if allowed.start() == allowed.end() { String::new() } else { format!("{} to ", allowed.start()) };
    Err(Diagnostic::error(
        span,
        format!("`{name}` takes {lower}{}, but got {given}", counted(*allowed.end(), "argument")),
    ))
}

impl Evaluator<'_> {
    pub fn call(&self, callee: &Operand, arguments: Vec<Operand>, span: Span) -> Eval<Value> {
        let text = || self.module.sources.excerpt(callee.span);
        let value = match &callee.value {
            Value::Function(Function::Written(definition, locals)) => {
                let count = definition.parameters.len();
                check_arity(&definition.name.text, count..=count, arguments.len(), span)
                    .map_err(|error| error.label(definition.name.span, "defined here"))?;
                self.sight_call(callee, &arguments);
                let locals = definition
                    .parameters
                    .iter()
                    .zip(&arguments)
                    .try_fold(locals.clone(), |locals, (pattern, argument)| self.bind(pattern, argument, locals))?;
                self.operand(&definition.body, &locals).map(|result| result.value)
            }
            Value::Function(Function::Builtin(builtin)) => {
                check_arity(builtin.name, builtin.arity.clone(), arguments.len(), span)?;
                builtin.call(&Call { evaluator: self, arguments, span })
            }
            Value::Function(Function::Native(count, run)) => {
                check_arity(&text(), *count..=*count, arguments.len(), span)?;
                self.count_builtin(&text(), &arguments)?;
                run(&Call { evaluator: self, arguments, span })
            }
            Value::Function(Function::Coordinates(system)) => {
                let count = system.definition.registers.len();
                check_arity(&text(), count..=count, arguments.len(), span)?;
                match system.decode(&self.session, arguments.iter().map(Operand::scalar).collect::<Eval<_>>()?, span) {
                    // The arguments of `cost` lie on no curve, so an invariant may fail for them.
                    Err(Stop::Undefined(_)) if self.is_metered() => self.indeterminate_point(),
                    point => point,
                }
            }
            other => {
                let error =
                    Diagnostic::error(callee.span, format!("`{}` is {}, and not a function", text(), other.kind()));
                Err(if other.is_scalar() {
                    error.help(format!("to multiply, write `{}*(...)`", text()))
                } else {
                    error
                }
                .into())
            }
        };
        self.session.check_limits()?;
        value
    }
}
