//! The scalars of a run as one program of the kernel's, in which equal nodes are one.

use std::collections::HashMap;

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

use crate::algebra::{Poly, Variable};
use crate::eval::{Operation, Scalar};
use crate::kernel::syntax::{Id, Node, Program};

#[derive(Default)]
pub(super) struct Nodes {
    pub program: Program,
    ids: HashMap<Node, Id>,
}

impl Nodes {
    /// `nodes` holds the scalars that are translated already.
    pub fn translate(&mut self, root: &Scalar, nodes: &mut HashMap<usize, Id>) -> Id {
        for scalar in Scalar::program([root], |scalar| nodes.contains_key(&scalar.id())) {
            let operands: Vec<Id> = scalar.operands().iter().map(|operand| nodes[&operand.id()]).collect();
            let id = match scalar.operation() {
                Operation::Constant(value) => self.integer(&value.into()),
                Operation::Variable(variable) => self.node(Node::Variable(variable.0)),
                Operation::Known => {
                    let fraction = scalar.exact().fraction();
                    let (top, bottom) = (self.polynomial(&fraction.numerator), self.polynomial(&fraction.denominator));
                    self.product(&[(top, 1), (bottom, -1)])
                }
                Operation::Add => self.sum(&[(operands[0], 1), (operands[1], 1)]),
                Operation::Subtract => self.sum(&[(operands[0], 1), (operands[1], -1)]),
                Operation::Negate => self.sum(&[(operands[0], -1)]),
                Operation::Multiply => self.product(&[(operands[0], 1), (operands[1], 1)]),
                Operation::Divide => self.product(&[(operands[0], 1), (operands[1], -1)]),
                Operation::Power(exponent) => self.power(operands[0], &exponent.into()),
            };
            nodes.insert(scalar.id(), id);
        }
        nodes[&root.id()]
    }

    pub fn node(&mut self, node: Node) -> Id {
        *self.ids.entry(node).or_insert_with_key(|node| self.program.push(node.clone()))
    }

    pub fn integer(&mut self, value: &BigInt) -> Id {
        let magnitude = self.node(Node::Integer(value.abs()));
        self.sum(&[(magnitude, if value.is_negative() { -1 } else { 1 })])
    }

    pub fn is(&self, id: Id, test: fn(&BigInt) -> bool) -> bool {
        matches!(&self.program.0[id], Node::Integer(value) if test(value))
    }

    /// Leaves out the zeros that the general formulas of the built-ins bring in.
    fn sum(&mut self, terms: &[(Id, i64)]) -> Id {
        let terms: Vec<(Id, i64)> = terms.iter().copied().filter(|term| !self.is(term.0, Zero::is_zero)).collect();
        match terms[..] {
            [] => self.node(Node::Integer(BigInt::ZERO)),
            [(only, 1)] => only,
            _ => self.node(Node::Sum(terms)),
        }
    }

    /// A division that is left out here is still a logged test, and so becomes a guard.
    pub fn product(&mut self, factors: &[(Id, i64)]) -> Id {
        let factors: Vec<(Id, i64)> =
            factors.iter().copied().filter(|factor| !self.is(factor.0, One::is_one)).collect();
        match factors[..] {
            [] => self.node(Node::Integer(BigInt::one())),
            [(only, 1)] => only,
            _ => match factors.iter().find(|&&(id, exponent)| exponent > 0 && self.is(id, Zero::is_zero)) {
                Some(&(zero, _)) => zero,
                None => self.node(Node::Product(factors)),
            },
        }
    }

    /// An exponent that is too long for one node is taken in digits.
    fn power(&mut self, base: Id, exponent: &BigInt) -> Id {
        const RADIX: i64 = 256;
        if let Ok(small) = i16::try_from(exponent) {
            return self.product(&[(base, small.into())]);
        }
        exponent.magnitude().to_bytes_be().into_iter().fold(self.product(&[]), |high, digit| {
            let low = self.product(&[(base, digit.into())]);
            self.product(&[(high, RADIX), (low, 1)])
        })
    }

    fn polynomial(&mut self, poly: &Poly) -> Id {
        let mut terms = Vec::new();
        for term in poly.terms() {
            let coefficient = match poly.ground().is_integers() {
                true => term.coefficient,
                false => term.coefficient.symmetric_modulo(poly.ground().characteristic()),
            };
            let mut factors = vec![(self.integer(&(&coefficient.abs()).into()), 1)];
            for (variable, &exponent) in term.exponents.iter().enumerate().filter(|(_, exponent)| **exponent > 0) {
                factors.push((self.node(Node::Variable(variable)), exponent as i64));
            }
            terms.push((self.product(&factors), coefficient.sign().into()));
        }
        self.sum(&terms)
    }

    /// The nodes in use, with each sum or product that is not `kept` merged into the one of its kind that uses it.
    /// Returns the new place of each old node too. The variables come first, in their new order.
    pub fn flattened(&self, origins: &[Variable], uses: &[usize], kept: &[bool]) -> (Program, Vec<Id>) {
        let mut program = Program((0..origins.len()).map(Node::Variable).collect());
        let mut places = vec![0; uses.len()];
        for (id, node) in self.program.0.iter().enumerate().filter(|&(id, _)| uses[id] > 0) {
            let mut operands = Vec::new();
            for &(operand, weight) in node.operands() {
                let place = places[operand];
                let is_power =
                    matches!(program.0[place], Node::Product(ref factors) if matches!(factors[..], [(_, 1..)]));
                let merges = match (node, &program.0[place]) {
                    (Node::Sum(_), Node::Sum(_)) => !kept[operand] && weight == 1,
                    (Node::Product(_), Node::Product(_)) if is_power => weight.abs() == 1,
                    (Node::Product(_), Node::Product(_)) => !kept[operand] && weight == 1,
                    _ => false,
                };
                match &mut program.0[place] {
                    Node::Product(inner) if merges && is_power => operands.push((inner[0].0, inner[0].1 * weight)),
                    Node::Sum(inner) | Node::Product(inner) if merges && operands.is_empty() => {
                        operands = std::mem::take(inner)
                    }
                    Node::Sum(inner) | Node::Product(inner) if merges => operands.append(inner),
                    _ => operands.push((place, weight)),
                }
            }
            places[id] = match node {
                Node::Variable(old) => origins.iter().position(|origin| origin.0 == *old).expect("a variable in use"),
                Node::Integer(_) => program.push(node.clone()),
                Node::Sum(_) => program.push(Node::Sum(operands)),
                Node::Product(_) => program.push(Node::Product(operands)),
            };
        }
        (program, places)
    }
}
