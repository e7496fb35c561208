//! Two programs that take the same steps have the same value, however large it would be to expand.

use std::collections::HashMap;

use super::{Operation, Scalar};
use crate::algebra::{Integer, Rational, Variable};

/// A step, with its operands replaced by the numbers of their own steps.
#[derive(PartialEq, Eq, Hash)]
enum Step {
    Number(Rational),
    Variable(Variable),
    /// The result of a built-in, which equals only itself.
    Known(usize),
    Sum([usize; 2]),
    Product([usize; 2]),
    Difference(usize, usize),
    Quotient(usize, usize),
    Opposite(usize),
    Power(usize, Integer),
}

/// Whether the two programs agree, up to the order of the two terms of a sum or product.
pub(super) fn same_steps(a: &Scalar, b: &Scalar) -> bool {
    let mut steps: HashMap<Step, usize> = HashMap::new();
    let mut numbers: HashMap<usize, usize> = HashMap::new();
    for node in Scalar::program([a, b], |_| false) {
        let operand = |i: usize| numbers[&node.operands()[i].id()];
        let unordered = || [operand(0).min(operand(1)), operand(0).max(operand(1))];
        let step = match node.operation() {
            _ if node.is_numeric() => Step::Number(node.exact().unit().clone()),
            Operation::Variable(variable) => Step::Variable(*variable),
            Operation::Constant(_) | Operation::Known => Step::Known(node.id()),
            Operation::Add => Step::Sum(unordered()),
            Operation::Multiply => Step::Product(unordered()),
            Operation::Subtract => Step::Difference(operand(0), operand(1)),
            Operation::Divide => Step::Quotient(operand(0), operand(1)),
            Operation::Negate => Step::Opposite(operand(0)),
            Operation::Power(exponent) => Step::Power(operand(0), exponent.clone()),
        };
        let next = steps.len();
        numbers.insert(node.id(), *steps.entry(step).or_insert(next));
    }
    numbers[&a.id()] == numbers[&b.id()]
}
