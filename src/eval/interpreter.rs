//! Evaluating expressions: names, arithmetic, patterns, calls and the logical connectives.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::Arc;

use super::builtins;
use super::cases::Points;
use super::cost::Meter;
use super::curve::PointName;
use super::explain::Sightings;
use super::module::Meaning;
use super::number::{MAX_BITS, Number, power_bits, too_large};
use super::real;
use super::value::{Function, Operand, Range};
use super::{Eval, Module, Purpose, Role, Scalar, Session, Stop, Truth, Unknown, Value};
use crate::algebra::{Integer, Ring};
use crate::syntax::ast::{Conditional, Expr, ExprKind, Name, Operator, Pattern, Quantified, Target};
use crate::syntax::{Diagnostic, Span};

/// How deep expressions may nest, through calls too.
const MAX_DEPTH: usize = 2000;

pub(crate) struct Evaluator<'m> {
    pub module: &'m Module,
    pub session: Rc<Session>,
    /// The values that each top-level definition binds. One that has none stops only what reads it.
    pub(super) globals: RefCell<HashMap<usize, Eval<Vec<Value>>>>,
    depth: Cell<usize>,
    /// Present while the cost of a function is being found.
    pub(super) meter: RefCell<Option<Meter>>,
    /// Present while a statement is run to find its formulas.
    pub(super) sightings: RefCell<Option<Sightings>>,
}

/// The local names in scope, innermost first.
#[derive(Clone, Default)]
pub(crate) struct Locals(Option<Rc<Local>>);

struct Local {
    name: Arc<str>,
    value: Value,
    outer: Locals,
}

impl Locals {
    pub fn with(self, name: &Name, value: Value) -> Locals {
        Locals(Some(Rc::new(Local { name: name.text.clone(), value, outer: self })))
    }

    /// Identifies the innermost binding for as long as it lives.
    pub fn id(&self) -> usize {
        self.0.as_ref().map_or(0, |local| Rc::as_ptr(local) as usize)
    }

    /// The scope that each binding opened, innermost first.
    pub fn scopes(&self) -> Vec<Locals> {
        std::iter::successors(self.0.clone(), |local| local.outer.0.clone()).map(|local| Locals(Some(local))).collect()
    }

    /// `outer` with the innermost name of this scope, bound to the image of its value.
    pub fn rebound(&self, outer: Locals, image: impl FnOnce(&Value) -> Eval<Value>) -> Eval<Locals> {
        let Some(local) = &self.0 else { return Ok(outer) };
        Ok(Locals(Some(Rc::new(Local { name: local.name.clone(), value: image(&local.value)?, outer }))))
    }

    fn get(&self, name: &str) -> Option<&Value> {
        std::iter::successors(self.0.as_deref(), |local| local.outer.0.as_deref())
            .find(|local| *local.name == *name)
            .map(|local| &local.value)
    }
}

/// Unlinks a long block without recursion.
impl Drop for Local {
    fn drop(&mut self) {
        let mut next = self.outer.0.take();
        while let Some(mut local) = next.and_then(Rc::into_inner) {
            next = local.outer.0.take();
        }
    }
}

impl<'m> Evaluator<'m> {
    pub fn new(module: &'m Module, session: Rc<Session>) -> Evaluator<'m> {
        let (globals, depth, meter, sightings) = Default::default();
        Evaluator { module, session, globals, depth, meter, sightings }
    }

    /// Evaluates those of the definitions, given in ascending order, that have no values yet.
    pub(super) fn define(&self, definitions: &[usize]) -> Eval<()> {
        for &index in definitions.iter().filter(|index| !self.globals.borrow().contains_key(index)) {
            let values = match &self.module.definitions[index].meaning {
                Meaning::Parameter(_) => continue,
                Meaning::Curve(definition) => self.declare_curve(definition).map(|curve| vec![curve]),
                Meaning::Coordinates(definition) => self.declare_coordinates(definition).map(|system| vec![system]),
                Meaning::Let(binding) => self
                    .operand(&binding.value, &Locals::default())
                    .and_then(|value| self.destructure(&binding.pattern, &value)),
            };
            if let Err(stop @ Stop::Input(_)) = values {
                return Err(stop);
            }
            self.globals.borrow_mut().insert(index, values);
        }
        Ok(())
    }

    pub fn at(&self, span: Span, value: Value) -> Operand {
        Operand { session: self.session.clone(), value, span }
    }

    pub(super) fn operand(&self, expr: &Expr, locals: &Locals) -> Eval<Operand> {
        self.deeper(|| self.value(expr, locals)).map(|value| self.at(expr.span, value))
    }

    fn deeper<T>(&self, work: impl FnOnce() -> Eval<T>) -> Eval<T> {
        if self.depth.get() >= MAX_DEPTH {
            return Err(Stop::Undecided(format!(
                "calls are nested more than {MAX_DEPTH} levels deep, which is the limit"
            )));
        }
        self.depth.set(self.depth.get() + 1);
        let result = work();
        self.depth.set(self.depth.get() - 1);
        result
    }

    pub(super) fn truth(&self, expr: &Expr, locals: &Locals) -> Eval<Truth> {
        self.operand(expr, locals)?.truth()
    }

    fn operands(&self, exprs: &[Expr], locals: &Locals) -> Eval<Vec<Operand>> {
        exprs.iter().map(|expr| self.operand(expr, locals)).collect()
    }

    fn value(&self, expr: &Expr, locals: &Locals) -> Eval<Value> {
        let session = &self.session;
        let operand = |expr: &Expr| self.operand(expr, locals);
        let values = |exprs: &[Expr]| exprs.iter().map(|expr| Ok(operand(expr)?.value)).collect::<Eval<Rc<[Value]>>>();
        Ok(match &expr.kind {
            ExprKind::Number(value) => Value::Number(Number::literal(session, value)),
            ExprKind::Text(text) => Value::Text(text.clone()),
            ExprKind::Name(name, target) => {
                let value = self.lookup(name, *target, locals, expr.span)?;
                session.trail.borrow_mut().stored_truths += usize::from(matches!(value, Value::Truth(_)));
                self.count_read(&value);
                value
            }
            ExprKind::Negate(inner) => self.negate(&operand(inner)?)?,
            ExprKind::Chain(first, rest) => {
                let mut left = operand(first)?;
                for (operator, right) in rest {
                    left = self.at(left.span.to(right.span), self.arithmetic(&left, *operator, &operand(right)?)?);
                }
                left.value
            }
            ExprKind::Power(base, exponent) => self.power(&operand(base)?, &operand(exponent)?.integer()?)?,
            ExprKind::Tuple(items) => Value::Tuple(values(items)?),
            ExprKind::List(items) => Value::List(values(items)?),
            ExprKind::Projective(items) => {
                Value::Projective(items.iter().map(|item| operand(item)?.scalar()).collect::<Eval<_>>()?)
            }
            ExprKind::Range(first, last) => {
                Value::Range(Rc::new(Range { first: operand(first)?.integer()?, last: operand(last)?.integer()? }))
            }
            ExprKind::Block(steps, value) => {
                let mut locals = locals.clone();
                for step in steps {
                    locals = self.bind(&step.pattern, &self.operand(&step.value, &locals)?, locals)?;
                }
                self.operand(value, &locals)?.value
            }
            ExprKind::Call(callee, arguments) => {
                self.call(&operand(callee)?, self.operands(arguments, locals)?, expr.span)?
            }
            ExprKind::Function(definition) => Value::Function(Function::Written(definition.clone(), locals.clone())),
            ExprKind::If(conditional) => self.conditional(conditional, locals)?,
            ExprKind::Compare(left, comparison, right) => {
                self.comparison(left, *comparison, right, locals, expr.span)?.into()
            }
            ExprKind::In(item, collection) => self.member(&operand(item)?, &operand(collection)?, expr.span)?.into(),
            ExprKind::Not(inner) => self.opposite(inner, locals, expr.span)?.into(),
            ExprKind::And(parts) => session.all(parts.iter().map(|part| self.truth(part, locals)))?.into(),
            ExprKind::Or(parts) => self.any(parts, locals, expr.span)?.into(),
            ExprKind::For(quantified) => self.quantify(quantified, locals)?.into(),
        })
    }

    fn lookup(&self, name: &str, target: Target, locals: &Locals, span: Span) -> Eval<Value> {
        match target {
            Target::Global { definition, slot } => {
                self.globals.borrow()[&definition].as_ref().map(|values| values[slot].clone()).map_err(Stop::clone)
            }
            Target::Builtin(index) => {
                let builtin = builtins::get(index);
                let function = Value::Function(Function::Builtin(builtin));
                if builtin.is_constant() { self.call(&self.at(span, function), Vec::new(), span) } else { Ok(function) }
            }
            Target::Local | Target::Unresolved => {
                Ok(locals.get(name).expect("names are resolved when a module is loaded").clone())
            }
        }
    }

    fn negate(&self, operand: &Operand) -> Eval<Value> {
        self.count_negation(operand);
        Ok(match &operand.value {
            Value::Number(number) => Value::Number(number.negated()),
            Value::Real(real) => operand.real_value(real.negated())?,
            _ => (-arithmetic_operand(operand)?).into(),
        })
    }

    pub fn arithmetic(&self, left: &Operand, operator: Operator, right: &Operand) -> Eval<Value> {
        if let (Value::Number(a), Value::Number(b)) = (&left.value, &right.value) {
            return a.apply(&self.session, operator, b, right.span).map(Value::Number);
        }
        if left.value.is_real() || right.value.is_real() {
            return real::arithmetic(left, operator, right);
        }
        let (a, b) = (arithmetic_operand(left)?, arithmetic_operand(right)?);
        self.count_operation(left, operator, right);
        if a.is_numeric() && b.is_numeric() && a.exact().unit().bits() + b.exact().unit().bits() > MAX_BITS {
            return Err(too_large());
        }
        a.operate(operator, &b, right.span).map(Value::Scalar)
    }

    fn power(&self, base: &Operand, exponent: &Integer) -> Eval<Value> {
        if let Value::Number(number) = &base.value {
            return number.power(&self.session, exponent, base.span).map(Value::Number);
        }
        if base.value.is_real() {
            return real::power(base, exponent);
        }
        let mut scalar = arithmetic_operand(base)?;
        self.count_power(base, exponent);
        if scalar.is_numeric()
            && self.session.ground().is_integers()
            && power_bits(scalar.exact().unit(), exponent) > MAX_BITS
        {
            return Err(too_large());
        }
        if exponent.is_negative() {
            let inverse = scalar.int(1).divided(&scalar, Purpose::Divisor(base.span));
            scalar = inverse.ok_or_else(|| base.undefined("this is identically zero, and has a negative exponent"))?;
        }
        Ok(scalar.pow_by_squaring(exponent).into())
    }

    /// Evaluates a statement whose failure does not refute the whole.
    fn hypothetically(&self, expr: &Expr, locals: &Locals) -> Eval<Truth> {
        let facts = self.session.case().facts.len();
        let truth = self.session.negated(|| self.truth(expr, locals))?;
        if let Truth::Fails(failure) = &truth {
            let case = self.session.case();
            if !failure.pointwise || failure.case.choices.len() > case.choices.len() || case.facts.len() == facts {
                self.session
                    .record()
                    .untraced
                    .insert("the failure of a compound statement under `not`, `or` or `if`".into());
            }
        }
        Ok(truth)
    }

    fn opposite(&self, inner: &Expr, locals: &Locals, span: Span) -> Eval<Truth> {
        let cases = self.session.record().cases;
        if !self.settled(|| self.hypothetically(inner, locals))?.holds() {
            return Ok(Truth::Holds);
        }
        if self.session.record().cases > cases {
            self.session.record().untraced.insert("a `for` under `not`".into());
        }
        Ok(self.session.failure(span, "the statement after `not` holds").into())
    }

    /// The parts are tried from left to right, so that an earlier one can guard a later one. An undecided part ends
    /// the search: it might be undefined, or guard what follows.
    fn any(&self, parts: &[Expr], locals: &Locals, span: Span) -> Eval<Truth> {
        if self.is_metered() {
            // For some arguments every part runs, whatever holds for free ones.
            let truths = parts.iter().map(|part| self.hypothetically(part, locals)).collect::<Eval<Vec<_>>>()?;
            return Ok(truths.into_iter().max_by_key(Truth::holds).expect("`or` has parts"));
        }
        let first = self.session.case().facts.len();
        for part in parts {
            self.session.trail.borrow_mut().alternatives.push(first..self.session.case().facts.len());
            let truth = self.hypothetically(part, locals);
            self.session.trail.borrow_mut().alternatives.pop();
            if truth?.holds() {
                return Ok(Truth::Holds);
            }
        }
        Ok(self.session.failure(span, "none of the alternatives holds").into())
    }

    fn conditional(&self, Conditional { test, then, otherwise }: &Conditional, locals: &Locals) -> Eval<Value> {
        let test = || self.hypothetically(test, locals);
        let holds = if self.is_metered() { self.metered_test(test)? } else { self.session.guarded(test)?.holds() };
        self.session.record().generic_branches += 1;
        Ok(self.operand(if holds { then } else { otherwise }, locals)?.value)
    }

    fn quantify(&self, quantified: &Quantified, locals: &Locals) -> Eval<Truth> {
        let domain = self.operand(&quantified.domain, locals)?;
        match domain.value {
            Value::Curve(_) => self.over_curve(quantified, &domain, locals),
            Value::List(_) | Value::Range(_) if quantified.all => {
                Err(domain.error("`for all` takes the points of a curve; `for` alone takes every member of a list"))
            }
            Value::List(_) | Value::Range(_) | Value::Set(_) => {
                self.for_each(&quantified.patterns, &domain, locals, &quantified.body)
            }
            _ => Err(domain.expected("a curve, a list or a range")),
        }
    }

    pub(super) fn for_each(&self, patterns: &[Pattern], domain: &Operand, locals: &Locals, body: &Expr) -> Eval<Truth> {
        let Some((pattern, rest)) = patterns.split_first() else { return self.truth(body, locals) };
        let proceed = |member: Operand| {
            self.deeper(|| self.for_each(rest, domain, &self.bind(pattern, &member, locals.clone())?, body))
        };
        if matches!(domain.value, Value::Curve(_)) {
            return match pattern {
                Pattern::Tuple(..) if self.session.is_pointwise() => {
                    self.for_any_point(domain, &point_name(pattern), Points::Affine, &proceed)
                }
                _ => self.for_generic_point(domain, &point_name(pattern), &proceed),
            };
        }
        let mut members = domain.items()?.peekable();
        if members.peek().is_none() {
            self.session.note(format!(
                "`{}` is empty, so nothing was checked for it",
                self.module.sources.excerpt(domain.span)
            ));
        }
        self.session.all(members.map(|member| {
            let truth = self.session.in_case(|| {
                self.session.choose(pattern_text(pattern), member.value.clone());
                proceed(member).map(Some)
            });
            Ok(truth?.unwrap_or(Truth::Holds))
        }))
    }

    pub(super) fn bind(&self, pattern: &Pattern, operand: &Operand, locals: Locals) -> Eval<Locals> {
        let values = self.destructure(pattern, operand)?;
        Ok(pattern.names().into_iter().zip(values).fold(locals, |locals, (name, value)| locals.with(name, value)))
    }

    /// The values of a pattern's names, from left to right.
    fn destructure(&self, pattern: &Pattern, operand: &Operand) -> Eval<Vec<Value>> {
        let misfit = || -> Stop {
            let message = format!("{} does not fit the pattern `{}`", operand.value.kind(), pattern_text(pattern));
            Diagnostic::error(operand.span, message).label(pattern.span(), "the pattern").into()
        };
        match pattern {
            Pattern::Name(_) => Ok(vec![operand.value.clone()]),
            Pattern::Projective(names, _) => {
                let coordinates = operand
                    .homogeneous(names.len())
                    .map_err(|stop| if let Stop::Input(_) = stop { misfit() } else { stop })?;
                let scale = self
                    .session
                    .input(Unknown { name: format!("the scale of {}", pattern_text(pattern)), role: Role::Scale })?;
                self.session.assume_nonzero(&scale);
                Ok(coordinates.iter().map(|coordinate| (coordinate * &scale).into()).collect())
            }
            Pattern::Coordinates(registers) => {
                let system =
                    self.lookup(&registers.system.text, registers.target, &Locals::default(), registers.span)?;
                let Value::Function(Function::Coordinates(system)) = system else { unreachable!("resolved as one") };
                let values = system.generic(operand, &pattern_text(pattern));
                let values = values.map_err(|stop| if let Stop::Input(_) = stop { misfit() } else { stop })?;
                Ok(values.into_iter().map(Value::Scalar).collect())
            }
            Pattern::Tuple(parts, _) => {
                let entries: Vec<Value> = match &operand.value {
                    Value::Projective(coordinates) if coordinates.len() == parts.len() + 1 => {
                        let affine = coordinates[..parts.len()]
                            .iter()
                            .map(|c| c.divided(&coordinates[parts.len()], Purpose::Divisor(operand.span)));
                        let affine: Option<Vec<Scalar>> = affine.collect();
                        let reason = || {
                            format!(
                                "this has the last coordinate 0, so it does not fit the pattern `{}`",
                                pattern_text(pattern)
                            )
                        };
                        affine.ok_or_else(|| operand.undefined(reason()))?.into_iter().map(Value::Scalar).collect()
                    }
                    Value::Curve(_) if parts.len() == 5 => {
                        operand.weierstrass()?.coefficients().map(|a| a.clone().into()).into()
                    }
                    value => {
                        value.entries().filter(|entries| entries.len() == parts.len()).ok_or_else(misfit)?.to_vec()
                    }
                };
                let values =
                    parts.iter().zip(entries).map(|(part, entry)| self.destructure(part, &operand.with(entry)));
                Ok(values.collect::<Eval<Vec<_>>>()?.concat())
            }
        }
    }
}

fn arithmetic_operand(operand: &Operand) -> Eval<Scalar> {
    if let Value::Tuple(_) | Value::Projective(_) = operand.value {
        let error = Diagnostic::error(
            operand.span,
            format!("expected a number or formula, but this is {}", operand.value.kind()),
        );
        return Err(error.help("points are added by `sum(E, P, Q)`, and multiplied by `multiple(E, n, P)`").into());
    }
    operand.scalar()
}

fn pattern_text(pattern: &Pattern) -> String {
    match pattern {
        Pattern::Name(name) => name.text.to_string(),
        Pattern::Tuple(parts, _) => format!("({})", parts.iter().map(pattern_text).collect::<Vec<_>>().join(", ")),
        Pattern::Projective(names, _) => {
            format!("({})", names.iter().map(|name| &*name.text).collect::<Vec<_>>().join(" : "))
        }
        Pattern::Coordinates(registers) => {
            let names: Vec<&str> = registers.names.iter().map(|name| &*name.text).collect();
            format!("{}({})", registers.system.text, names.join(", "))
        }
    }
}

fn point_name(pattern: &Pattern) -> PointName {
    let coordinates = match (pattern, &pattern.names()[..]) {
        (Pattern::Tuple(..), [x, y]) => [x.text.to_string(), y.text.to_string()],
        (Pattern::Projective(..), [x, y, z]) => [x, y].map(|name| format!("({}/{})", name.text, z.text)),
        (Pattern::Coordinates(_), [first, ..]) => PointName::new(&first.text).coordinates,
        _ => return PointName::new(&pattern_text(pattern)),
    };
    PointName { pattern: pattern_text(pattern), coordinates }
}
