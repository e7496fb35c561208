//! Field elements that remember how they were computed.
//!
//! A [`Scalar`] is a node of a straight-line program. Its value at one random point over a finite field is computed at
//! once, and a nonzero value there proves it nonzero. Its exact value is computed only when that value is zero, so a
//! false identity is never expanded. Every zero test is logged in the session as a [`Fact`](super::Fact).

use std::cell::{Cell, OnceCell};
use std::collections::HashSet;
use std::fmt;
use std::rc::Rc;

use super::number::operate;
use super::same_steps::same_steps;
use super::size::{Bound, Size};
use super::{Eval, Mode, Purpose, Session};
use crate::algebra::function_field::{Element, Tower};
use crate::algebra::{Field, Fq, Integer, Rational, Ring, Variable, ring_operators};
use crate::syntax::Span;
use crate::syntax::ast::Operator;

/// A power of anything but an algebraic number is not expanded past this exponent.
const MAX_EXPANDED_EXPONENT: i64 = 1_000_000;
/// Nor is anything whose degree, before cancellation, is past this.
const MAX_EXPANDED_DEGREE: f64 = 1e15;
/// Past this degree, the two sides of a difference are first compared as programs.
const MIN_COMPARED_DEGREE: f64 = 200.0;

#[derive(Clone)]
pub(crate) struct Scalar(Rc<Node>);

#[derive(Clone, Debug)]
pub(crate) enum Operation {
    Constant(Integer),
    Variable(Variable),
    /// An exact value that a built-in computed by other means.
    Known,
    Add,
    Subtract,
    Multiply,
    /// By a nonzero operand.
    Divide,
    Negate,
    /// To an exponent that is not negative.
    Power(Integer),
}

struct Node {
    session: Rc<Session>,
    operation: Operation,
    operands: Vec<Scalar>,
    /// Whether it is plainly in the prime field. The exact value of such a node is computed at once.
    numeric: bool,
    size: Size,
    sample: Option<Fq>,
    exact: OnceCell<Element>,
    shortcut: Cell<Option<Shortcut>>,
}

/// A way to the exact value that skips the operands, or `None` where it does not apply.
type Shortcut = Box<dyn FnOnce() -> Option<Element>>;

impl Operation {
    /// The result in any field; `None` for a leaf or a zero divisor.
    pub fn apply<F: Field>(&self, operands: &[&F]) -> Option<F> {
        match (self, operands) {
            (Operation::Add, [a, b]) => Some(a.plus(b)),
            (Operation::Subtract, [a, b]) => Some(a.minus(b)),
            (Operation::Multiply, [a, b]) => Some(a.times(b)),
            (Operation::Divide, [a, b]) => a.over(b),
            (Operation::Negate, [a]) => Some(a.negated()),
            (Operation::Power(exponent), [a]) => Some(a.pow_by_squaring(exponent)),
            _ => None,
        }
    }
}

impl Scalar {
    fn leaf(session: &Rc<Session>, operation: Operation, exact: Element, size: Size) -> Scalar {
        let sample = match operation {
            Operation::Variable(variable) => session.sample_of(variable),
            _ => session.sample(&exact),
        };
        let numeric = !matches!(operation, Operation::Variable(_)) && exact.variables().is_empty();
        Scalar(Rc::new(Node {
            session: session.clone(),
            operation,
            operands: Vec::new(),
            numeric,
            size,
            sample,
            exact: exact.into(),
            shortcut: Cell::new(None),
        }))
    }

    pub fn constant(session: &Rc<Session>, value: &Integer) -> Scalar {
        let size = Size::polynomial(Bound { degree: 0.0, bits: value.bits() as f64 });
        Scalar::leaf(session, Operation::Constant(value.clone()), Tower::free(session.ground()).integer(value), size)
    }

    /// `None` when the denominator is zero in GF(p).
    pub fn rational(session: &Rc<Session>, value: &Rational) -> Option<Scalar> {
        let [numerator, denominator] =
            [value.numerator(), value.denominator()].map(|part| Scalar::constant(session, part));
        if value.denominator().is_one() { Some(numerator) } else { numerator.over_constant(&denominator) }
    }

    pub(super) fn variable(session: &Rc<Session>, variable: Variable) -> Scalar {
        let size = Size::polynomial(Bound { degree: 1.0, bits: 0.0 });
        Scalar::leaf(session, Operation::Variable(variable), session.tower().variable(variable), size)
    }

    /// A value of the session's field that was computed outside the straight-line program.
    pub fn known(session: &Rc<Session>, value: Element) -> Scalar {
        if !value.variables().is_empty() {
            session.hide_tests("a built-in on polynomials");
        }
        let bits = |part: &Integer| Bound { degree: 0.0, bits: part.bits() as f64 };
        let unit = Size { numerator: bits(value.unit().numerator()), denominator: bits(value.unit().denominator()) };
        let size = value
            .powers()
            .fold(unit, |size, (base, exponent)| size.times(Size::polynomial(Bound::of(base)).power(exponent as f64)));
        Scalar::leaf(session, Operation::Known, value, size)
    }

    fn combine(operation: Operation, operands: &[&Scalar], size: Size) -> Scalar {
        let samples: Option<Vec<&Fq>> = operands.iter().map(|operand| operand.0.sample.as_ref()).collect();
        let scalar = Scalar(Rc::new(Node {
            session: operands[0].session().clone(),
            sample: samples.and_then(|samples| operation.apply(&samples)),
            numeric: operands.iter().all(|operand| operand.is_numeric()),
            operands: operands.iter().copied().cloned().collect(),
            operation,
            size,
            exact: OnceCell::new(),
            shortcut: Cell::new(None),
        }));
        if scalar.is_numeric() {
            scalar.settle();
        }
        scalar
    }

    pub fn session(&self) -> &Rc<Session> {
        &self.0.session
    }

    pub fn operation(&self) -> &Operation {
        &self.0.operation
    }

    pub fn operands(&self) -> &[Scalar] {
        &self.0.operands
    }

    /// Identifies the node for as long as it lives.
    pub fn id(&self) -> usize {
        Rc::as_ptr(&self.0) as usize
    }

    /// Whether no variable went into it.
    pub fn is_numeric(&self) -> bool {
        self.0.numeric
    }

    pub fn size(&self) -> Size {
        self.0.size
    }

    pub fn is_expanded(&self) -> bool {
        self.0.exact.get().is_some()
    }

    /// The nodes that `roots` depend on, each once and after its operands, leaving out those that `skip` picks.
    pub fn program<'a>(roots: impl IntoIterator<Item = &'a Scalar>, skip: impl Fn(&Scalar) -> bool) -> Vec<&'a Scalar> {
        let mut seen = HashSet::new();
        let mut order = Vec::new();
        for root in roots {
            let mut stack = vec![(root, false)];
            while let Some((node, operands_done)) = stack.pop() {
                if operands_done {
                    order.push(node);
                } else if !skip(node) && seen.insert(node.id()) {
                    stack.push((node, true));
                    stack.extend(node.operands().iter().rev().map(|operand| (operand, false)));
                }
            }
        }
        order
    }

    /// Whether one of the `chosen` variables went into it, even if it cancels.
    pub(super) fn mentions(&self, chosen: impl Fn(Variable) -> bool) -> bool {
        let is_chosen = |node: &Scalar| matches!(node.operation(), &Operation::Variable(variable) if chosen(variable));
        Scalar::program([self], Scalar::is_numeric).into_iter().any(is_chosen)
    }

    /// The exact value. Past a limit the session is marked as exhausted, which voids its verdict, and 1 stands in.
    pub fn exact(&self) -> &Element {
        if !self.is_expanded() {
            Scalar::program([self], |node| node.is_expanded() || node.takes_shortcut())
                .into_iter()
                .for_each(Scalar::settle);
        }
        self.0.exact.get().expect("the program ends with this node")
    }

    /// Offers a faster way to the same exact value, to be tried when that is first needed.
    pub(super) fn offer_shortcut(&self, shortcut: impl FnOnce() -> Option<Element> + 'static) {
        self.0.shortcut.set(Some(Box::new(shortcut)));
    }

    fn takes_shortcut(&self) -> bool {
        self.0.shortcut.take().and_then(|shortcut| shortcut()).is_some_and(|value| self.0.exact.set(value).is_ok())
    }

    /// Computes the exact value from those of the operands.
    fn settle(&self) {
        let operands: Vec<&Element> = self.operands().iter().map(Scalar::exact).collect();
        let algebraic =
            |value: &Element| value.variables().iter().all(|&variable| value.tower().is_algebraic_constant(variable));
        let too_large = match self.operation() {
            Operation::Power(exponent) if *exponent > MAX_EXPANDED_EXPONENT => !algebraic(operands[0]),
            _ => self.size().degree() > MAX_EXPANDED_DEGREE && !operands.iter().all(|operand| algebraic(operand)),
        };
        let value = if too_large || self.session().is_exhausted() { None } else { self.operation().apply(&operands) };
        self.0.exact.get_or_init(|| {
            value.unwrap_or_else(|| {
                self.session().exhaust(format!(
                    "a formula is too large to expand (the limits are the exponent {MAX_EXPANDED_EXPONENT} and the degree {MAX_EXPANDED_DEGREE:e}); `test` does not expand it"
                ));
                operands[0].int(1)
            })
        });
    }

    /// Whether the sample proves it nonzero.
    pub fn is_plainly_nonzero(&self) -> bool {
        self.0.sample.as_ref().is_some_and(|sample| !sample.is_zero())
    }

    /// The zero test, without logging it.
    pub(super) fn is_identically_zero(&self) -> bool {
        if self.is_plainly_nonzero() {
            return false;
        }
        if self.0.sample.is_some() && !self.is_expanded() && matches!(self.session().mode(), Mode::Trial { .. }) {
            self.session().risk(self.size().numerator);
            return true;
        }
        if let (Operation::Subtract, [a, b]) = (self.operation(), self.operands())
            && !self.is_expanded()
            && self.size().degree() > MIN_COMPARED_DEGREE
            && same_steps(a, b)
        {
            self.0.exact.get_or_init(|| self.int(0).exact().clone());
        }
        self.exact().is_zero()
    }

    /// The zero test, logged with what it was made for.
    pub fn vanishes(&self, purpose: Purpose) -> bool {
        let vanishes = self.is_identically_zero();
        self.session().log(self, vanishes, purpose);
        vanishes
    }

    /// The position of a goal that is not zero. All are sampled before any is expanded, so that a wrong last
    /// coordinate costs no proof of the first.
    pub(super) fn first_nonzero(goals: &[Scalar]) -> Option<usize> {
        let plain = goals.iter().position(Scalar::is_plainly_nonzero);
        plain.into_iter().chain(0..goals.len()).find(|&i| !goals[i].vanishes(Purpose::Goal))
    }

    /// `self / divisor`, or `None` when the divisor is identically zero.
    pub fn divided(&self, divisor: &Scalar, purpose: Purpose) -> Option<Scalar> {
        (!divisor.vanishes(purpose)).then(|| self.quotient(divisor))
    }

    /// One of the four operations, where `other` was written at `span`.
    pub fn operate(&self, operator: Operator, other: &Scalar, span: Span) -> Eval<Scalar> {
        let result = operate(operator, self, other, |a, b| a.divided(b, Purpose::Divisor(span)));
        result.ok_or_else(|| self.session().undefined(span, "this divisor is identically zero"))
    }

    /// A quotient of numbers. It logs nothing, since it may only serve as an exponent or an index.
    pub(super) fn over_constant(&self, divisor: &Scalar) -> Option<Scalar> {
        (!divisor.exact().is_zero()).then(|| self.quotient(divisor))
    }

    fn quotient(&self, divisor: &Scalar) -> Scalar {
        Scalar::combine(Operation::Divide, &[self, divisor], self.size().times(divisor.size().inverse()))
    }
}

impl Ring for Scalar {
    fn integer(&self, n: &Integer) -> Scalar {
        Scalar::constant(self.session(), n)
    }

    fn characteristic(&self) -> Integer {
        self.session().ground().characteristic().clone()
    }

    fn is_zero(&self) -> bool {
        self.vanishes(Purpose::Branch)
    }

    fn plus(&self, other: &Scalar) -> Scalar {
        Scalar::combine(Operation::Add, &[self, other], self.size().plus(other.size()))
    }

    fn minus(&self, other: &Scalar) -> Scalar {
        let difference = Scalar::combine(Operation::Subtract, &[self, other], self.size().plus(other.size()));
        // Doubling a point subtracts its abscissa from itself, which must not expand it.
        if self.id() == other.id() {
            difference.0.exact.get_or_init(|| self.int(0).exact().clone());
        }
        difference
    }

    fn times(&self, other: &Scalar) -> Scalar {
        Scalar::combine(Operation::Multiply, &[self, other], self.size().times(other.size()))
    }

    fn negated(&self) -> Scalar {
        Scalar::combine(Operation::Negate, &[self], self.size())
    }

    fn pow_by_squaring(&self, exponent: &Integer) -> Scalar {
        let magnitude = exponent.abs();
        let bound = magnitude.to_u64().map_or_else(|| (magnitude.bits() as f64).exp2(), |small| small as f64);
        Scalar::combine(Operation::Power(magnitude), &[self], self.size().power(bound))
    }
}

impl Field for Scalar {
    fn inverse(&self) -> Option<Scalar> {
        self.int(1).over(self)
    }

    fn over(&self, divisor: &Scalar) -> Option<Scalar> {
        self.divided(divisor, Purpose::Branch)
    }
}

ring_operators!(Scalar);

/// Unlinks a long program without recursion.
impl Drop for Node {
    fn drop(&mut self) {
        let mut pending = std::mem::take(&mut self.operands);
        while let Some(Scalar(node)) = pending.pop() {
            if let Some(mut node) = Rc::into_inner(node) {
                pending.append(&mut node.operands);
            }
        }
    }
}

impl fmt::Debug for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} = {:?}", self.operation(), self.0.exact.get())
    }
}
