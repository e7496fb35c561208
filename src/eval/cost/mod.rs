//! The cost of a function: the operations that it performs on values that depend on its arguments.
//!
//! The function is run on indeterminates, once for each way through its `if`s, and the interpreter reports each
//! operation as it is written. Matching a pattern is free, and so is whatever can be computed from constants alone.

mod tally;

use std::collections::HashMap;

pub(crate) use tally::Tally;

use super::value::{Function, Operand};
use super::{Eval, Evaluator, Operation, Role, Scalar, Stop, Truth, Unknown, Value};
use crate::algebra::Integer;
use crate::syntax::ast::{Operator, Pattern};

const MAX_PATHS: usize = 4096;

/// The state of one run of the function.
pub(super) struct Meter {
    /// The variable of the first argument.
    first: usize,
    /// Whether a node depends on the arguments. It is kept, so that its id is not used again.
    varying: HashMap<usize, (Scalar, bool)>,
    /// The outcomes that the `if`s are given in turn, and how many of them have been used.
    path: Vec<bool>,
    taken: usize,
    /// How often a name was read whose value may depend on the arguments.
    reads: usize,
    tally: Tally,
}

impl Meter {
    fn varies(&mut self, scalar: &Scalar) -> bool {
        for node in Scalar::program([scalar], |node| self.varying.contains_key(&node.id())) {
            let varies = match node.operation() {
                Operation::Variable(variable) => variable.0 >= self.first,
                _ => node.operands().iter().any(|operand| self.varying[&operand.id()].1),
            };
            self.varying.insert(node.id(), (node.clone(), varies));
        }
        self.varying[&scalar.id()].1
    }

    fn holds_input(&mut self, value: &Value) -> bool {
        value.scalars().iter().any(|scalar| self.varies(scalar))
    }
}

impl Evaluator<'_> {
    /// What each way through a function costs.
    pub(super) fn costs(&self, function: &Operand) -> Eval<Vec<Tally>> {
        let Value::Function(Function::Written(definition, _)) = &function.value else {
            return Err(function.expected("a function written with `let`"));
        };
        if self.session.is_case() || self.meter.borrow().is_some() {
            return Err(Stop::Undecided("`cost` cannot stand in a statement that is split into cases".into()));
        }
        // An argument with a plain name is a field element if that makes sense, and otherwise a point.
        let patterns = &definition.parameters;
        self.all_paths(function, patterns, false).or_else(|stop| match stop {
            Stop::Input(_) => self.all_paths(function, patterns, true).map_err(|later| match later {
                Stop::Input(_) => stop,
                later => later,
            }),
            stop => Err(stop),
        })
    }

    fn all_paths(&self, function: &Operand, patterns: &[Pattern], names_are_points: bool) -> Eval<Vec<Tally>> {
        let (session, mut path, mut costs) = (&self.session, Vec::new(), Vec::new());
        while costs.len() < MAX_PATHS {
            let (first, tally) = (session.case().unknowns.len(), Tally::default());
            self.meter.replace(Some(Meter { first, varying: HashMap::new(), path, taken: 0, reads: 0, tally }));
            let result = session.scoped(|| {
                let argument = |pattern| Ok(function.with(self.indeterminate(pattern, names_are_points)?));
                self.call(function, patterns.iter().map(argument).collect::<Eval<_>>()?, function.span)
            });
            let meter = self.meter.take().expect("set above");
            if let Err(stop) = result {
                let Stop::Undefined(failure) = stop else { return Err(stop) };
                let reason = format!("a way through the function is undefined for free arguments: {}", failure.reason);
                return Err(Stop::Undecided(reason));
            }
            costs.push(meter.tally);
            path = meter.path;
            let Some(last) = path.iter().rposition(|&outcome| !outcome) else { return Ok(costs) };
            path.truncate(last);
            path.push(true);
        }
        Err(Stop::Undecided(format!("a function has more than {MAX_PATHS} ways through its `if`s, which is the limit")))
    }

    fn indeterminate(&self, pattern: &Pattern, is_point: bool) -> Eval<Value> {
        let fresh = || self.fresh_input();
        Ok(match pattern {
            Pattern::Name(_) if !is_point => fresh()?.into(),
            Pattern::Name(_) | Pattern::Coordinates(_) => self.indeterminate_point()?,
            Pattern::Tuple(parts, _) => {
                Value::Tuple(parts.iter().map(|part| self.indeterminate(part, false)).collect::<Eval<_>>()?)
            }
            Pattern::Projective(names, _) => Value::Projective(names.iter().map(|_| fresh()).collect::<Eval<_>>()?),
        })
    }

    pub(super) fn indeterminate_point(&self) -> Eval<Value> {
        Ok(Value::pair(self.fresh_input()?, self.fresh_input()?))
    }

    fn fresh_input(&self) -> Eval<Scalar> {
        self.session.fresh(Unknown { name: "input".into(), role: Role::Coordinate })
    }

    pub(super) fn count_read(&self, value: &Value) {
        if let Some(meter) = self.meter.borrow_mut().as_mut() {
            meter.reads += usize::from(matches!(value, Value::Truth(_)) || meter.holds_input(value));
        }
    }

    pub(super) fn is_metered(&self) -> bool {
        self.meter.borrow().is_some()
    }

    /// Runs the test of an `if`. One that may depend on the arguments gets the outcome that the present path gives it.
    pub(super) fn metered_test(&self, test: impl FnOnce() -> Eval<Truth>) -> Eval<bool> {
        let reads = self.meter.borrow().as_ref().map(|meter| meter.reads);
        let holds = test()?.holds();
        let mut meter = self.meter.borrow_mut();
        let meter = meter.as_mut().expect("a function is being measured");
        if reads == Some(meter.reads) {
            return Ok(holds);
        }
        meter.taken += 1;
        meter.path.resize(meter.path.len().max(meter.taken), false);
        Ok(meter.path[meter.taken - 1])
    }

    pub(super) fn count_operation(&self, left: &Operand, operator: Operator, right: &Operand) {
        let mut meter = self.meter.borrow_mut();
        let Some(meter) = meter.as_mut() else { return };
        let varying = [left, right].map(|operand| meter.holds_input(&operand.value));
        let text = |operand: &Operand| self.module.sources.excerpt(operand.span);
        let ids = |operand: &Operand| operand.value.scalars().iter().map(Scalar::id).collect::<Vec<_>>();
        let tally = &mut meter.tally;
        tally.inversions += u64::from(operator == Operator::Divide && varying[1]);
        match (operator, varying) {
            (_, [false, false]) => {}
            (Operator::Add | Operator::Subtract, _) => tally.additions += 1,
            (Operator::Multiply, [true, true]) if ids(left) == ids(right) => tally.squarings += 1,
            (_, [true, true]) => tally.multiplications += 1,
            (Operator::Divide, [false, true]) if text(left) == "1" => {}
            (_, [false, true]) => tally.by_constant(&text(left)),
            (Operator::Multiply, [true, false]) => tally.by_constant(&text(right)),
            (Operator::Divide, [true, false]) => tally.by_constant(&format!("1/{}", text(right))),
        }
    }

    pub(super) fn count_negation(&self, operand: &Operand) {
        if let Some(meter) = self.meter.borrow_mut().as_mut() {
            meter.tally.additions += u64::from(meter.holds_input(&operand.value));
        }
    }

    /// A power is charged as square-and-multiply does it.
    pub(super) fn count_power(&self, base: &Operand, exponent: &Integer) {
        if let Some(meter) = self.meter.borrow_mut().as_mut()
            && meter.holds_input(&base.value)
        {
            let (tally, magnitude) = (&mut meter.tally, exponent.abs());
            let later_bits = 0..magnitude.bits().saturating_sub(1);
            tally.inversions += u64::from(exponent.is_negative());
            tally.squarings += later_bits.end;
            tally.multiplications += later_bits.filter(|&i| magnitude.bit(i)).count() as u64;
        }
    }

    /// Refuses a built-in that would compute with the arguments out of the meter's sight.
    pub(super) fn count_builtin(&self, name: &str, arguments: &[Operand]) -> Eval<()> {
        let mut meter = self.meter.borrow_mut();
        let Some(meter) = meter.as_mut().filter(|_| !["map", "fold", "length"].contains(&name)) else { return Ok(()) };
        match arguments.iter().any(|argument| meter.holds_input(&argument.value)) {
            true => Err(Stop::Undecided(format!("the cost of `{name}` is not known; write it out"))),
            false => Ok(()),
        }
    }
}
