//! Bringing values into the session of a special case, by running their straight-line programs again there.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use crate::algebra::{Poly, Ring};
use crate::eval::coordinates::Partial;
use crate::eval::interpreter::Locals;
use crate::eval::value::{Function, Operand};
use crate::eval::{Eval, Evaluator, Operation, Purpose, Scalar, Session, Stop, Value};

pub(crate) struct Carrier {
    /// The session of the case.
    pub session: Rc<Session>,
    has_outer_variables: bool,
    /// By the id of the original, which is kept so that its id is not used again.
    scalars: RefCell<HashMap<usize, [Scalar; 2]>>,
    scopes: RefCell<HashMap<usize, [Locals; 2]>>,
}

impl Session {
    /// A polynomial in the session's variables, as a straight-line program.
    pub fn polynomial(self: &Rc<Session>, poly: &Poly) -> Scalar {
        poly.evaluate(&self.int(0), |variable| Scalar::variable(self, variable))
    }
}

impl Carrier {
    pub(super) fn new(outer: &Session, session: Rc<Session>) -> Carrier {
        let has_outer_variables = !outer.case().unknowns.is_empty();
        Carrier { session, has_outer_variables, scalars: RefCell::default(), scopes: RefCell::default() }
    }

    pub fn scalar(&self, scalar: &Scalar) -> Eval<Scalar> {
        let carried = |node: &Scalar| self.scalars.borrow()[&node.id()][1].clone();
        for node in Scalar::program([scalar], |node| self.scalars.borrow().contains_key(&node.id())) {
            let operands: Vec<Scalar> = node.operands().iter().map(carried).collect();
            let image = match node.operation() {
                Operation::Constant(value) => Some(Scalar::constant(&self.session, value)),
                Operation::Variable(variable) => Some(Scalar::variable(&self.session, *variable)),
                Operation::Known => self.known(node),
                operation => operation.apply(&operands.iter().collect::<Vec<_>>()),
            };
            let image = image.ok_or_else(|| {
                let reason = "a value computed outside the quantifier divides by zero in a special case";
                Stop::Undecided(format!("{reason}; assume its divisor to be nonzero"))
            })?;
            self.scalars.borrow_mut().insert(node.id(), [node.clone(), image]);
        }
        Ok(carried(scalar))
    }

    fn known(&self, node: &Scalar) -> Option<Scalar> {
        let unit = Scalar::rational(&self.session, node.exact().unit())?;
        node.exact().powers().try_fold(unit, |product, (base, exponent)| {
            let power = self.session.polynomial(base).pow(exponent.unsigned_abs());
            if exponent > 0 { Some(product * power) } else { product.divided(&power, Purpose::Branch) }
        })
    }

    pub fn value(&self, value: &Value) -> Eval<Value> {
        let values = |items: &[Value]| items.iter().map(|item| self.value(item)).collect::<Eval<Rc<[Value]>>>();
        Ok(match value {
            Value::Number(number) => {
                Value::Number(number.with_image(number.image().map(|n| self.scalar(n)).transpose()?))
            }
            Value::Scalar(scalar) | Value::Factored(scalar) => self.scalar(scalar)?.into(),
            Value::Tuple(items) => Value::Tuple(values(items)?),
            Value::List(items) => Value::List(values(items)?),
            Value::Projective(items) => Value::Projective(items.iter().map(|c| self.scalar(c)).collect::<Eval<_>>()?),
            Value::Curve(curve) => Value::Curve(Rc::new(curve.try_map(&|coefficient| self.scalar(coefficient))?)),
            Value::Function(Function::Written(definition, locals)) => {
                Value::Function(Function::Written(definition.clone(), self.locals(locals)?))
            }
            Value::Function(Function::Native(count, _)) => {
                let reason = "a function made by a built-in cannot be followed into special cases; write it out";
                Value::Function(Function::Native(*count, Rc::new(|_| Err(Stop::Undecided(reason.into())))))
            }
            Value::Partial(partial) => {
                let registers = partial.registers.iter().map(|register| self.scalar(register)).collect::<Eval<_>>()?;
                Value::Partial(Rc::new(Partial { system: partial.system.clone(), registers }))
            }
            Value::Truth(_) if self.has_outer_variables => {
                let reason =
                    "a statement that `let` has named is not decided again in special cases; make it a function";
                return Err(Stop::Undecided(reason.into()));
            }
            Value::Function(Function::Builtin(_) | Function::Coordinates(_))
            | Value::Set(_)
            | Value::Range(_)
            | Value::Real(_)
            | Value::Text(_)
            | Value::Truth(_) => value.clone(),
        })
    }

    pub fn operand(&self, operand: &Operand) -> Eval<Operand> {
        Ok(Operand { session: self.session.clone(), value: self.value(&operand.value)?, span: operand.span })
    }

    pub(super) fn locals(&self, locals: &Locals) -> Eval<Locals> {
        let known = |scope: &Locals| self.scopes.borrow().get(&scope.id()).map(|[_, carried]| carried.clone());
        let mut carried = Locals::default();
        for scope in locals.scopes().into_iter().rev() {
            carried = match known(&scope) {
                Some(carried) => carried,
                None => scope.rebound(carried, |value| self.value(value))?,
            };
            self.scopes.borrow_mut().insert(scope.id(), [scope, carried.clone()]);
        }
        Ok(carried)
    }

    /// An evaluator for the case, with the definitions of `outer`.
    pub fn evaluator<'m>(&self, outer: &Evaluator<'m>) -> Evaluator<'m> {
        let evaluator = Evaluator::new(outer.module, self.session.clone());
        let globals = outer.globals.borrow();
        let mut indices: Vec<usize> = globals.keys().copied().collect();
        indices.sort_unstable();
        for index in indices {
            let values = globals[&index].clone().and_then(|values| values.iter().map(|v| self.value(v)).collect());
            evaluator.globals.borrow_mut().insert(index, values);
        }
        evaluator
    }
}
