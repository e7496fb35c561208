//! Plain evaluation: a straight-line program run on numbers, with no polynomial arithmetic.

use std::collections::HashMap;
use std::fmt::Display;

use crate::algebra::{Field, Fq, Integer, Rational, Ring, UPoly, Variable};
use crate::eval::{Operation, Scalar};

/// A field in which a witness can lie: Q or a finite field.
pub(crate) trait Plain: Field + Display {
    fn field_name(&self) -> String;
    fn is_square(&self) -> bool;
    /// Roots of a nonzero polynomial, simplest first; over Q not necessarily all.
    fn roots(poly: &UPoly<Self>) -> Vec<Self>;
    /// About the length in bits of a power, where that can grow.
    fn power_bits(&self, exponent: &Integer) -> u64;
}

impl Plain for Rational {
    fn field_name(&self) -> String {
        "Q".into()
    }

    fn is_square(&self) -> bool {
        self.sqrt().is_some()
    }

    fn roots(poly: &UPoly<Rational>) -> Vec<Rational> {
        let mut roots = match poly.monic().coefficients() {
            [constant, _] => vec![-constant],
            [constant, linear, _] => {
                let middle = linear.over(&Rational::from(-2)).expect("a nonzero divisor");
                (middle.square() - constant)
                    .sqrt()
                    .map_or_else(Vec::new, |offset| vec![&middle + &offset, middle - offset])
            }
            coefficients => {
                let scale = Rational::from(coefficients.iter().fold(Integer::one(), |lcm, c| lcm.lcm(c.denominator())));
                crate::algebra::ZPoly::new(
                    &coefficients.iter().map(|c| (c * &scale).numerator().clone()).collect::<Vec<_>>(),
                )
                .rational_roots()
            }
        };
        roots.sort_by_key(|root| (!root.denominator().is_one(), root.bits()));
        roots
    }

    fn power_bits(&self, exponent: &Integer) -> u64 {
        if self.bits() <= 1 { 1 } else { exponent.to_u64().unwrap_or(u64::MAX).saturating_mul(self.bits()) }
    }
}

impl Plain for Fq {
    fn field_name(&self) -> String {
        self.field().to_string()
    }

    fn is_square(&self) -> bool {
        Fq::is_square(self)
    }

    fn roots(poly: &UPoly<Fq>) -> Vec<Fq> {
        poly.roots()
    }

    fn power_bits(&self, _: &Integer) -> u64 {
        0
    }
}

/// The nodes that some scalars depend on, in the order of evaluation.
pub(super) struct Listing {
    nodes: Vec<Scalar>,
    operands: Vec<Vec<usize>>,
    position: HashMap<usize, usize>,
}

impl Listing {
    pub fn of<'a>(roots: impl IntoIterator<Item = &'a Scalar>) -> Listing {
        let nodes: Vec<Scalar> = Scalar::program(roots, |_| false).into_iter().cloned().collect();
        let position: HashMap<usize, usize> = nodes.iter().enumerate().map(|(i, node)| (node.id(), i)).collect();
        let operands =
            nodes.iter().map(|node| node.operands().iter().map(|operand| position[&operand.id()]).collect()).collect();
        Listing { nodes, operands, position }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn position(&self, scalar: &Scalar) -> Option<usize> {
        self.position.get(&scalar.id()).copied()
    }

    /// The value of each node; `None` if a divisor vanishes, or a number grows past `max_bits`.
    pub fn run<F: Plain>(&self, zero: &F, point: &[F], max_bits: u64) -> Option<Vec<F>> {
        let variable = |variable: Variable| point.get(variable.0).cloned();
        let mut values: Vec<F> = Vec::with_capacity(self.nodes.len());
        for (node, operands) in self.nodes.iter().zip(&self.operands) {
            let operands: Vec<&F> = operands.iter().map(|&i| &values[i]).collect();
            let exponent = if let Operation::Power(exponent) = node.operation() { exponent } else { &Integer::one() };
            if !node.is_numeric() && operands.iter().any(|operand| operand.power_bits(exponent) > max_bits) {
                return None;
            }
            let value = match node.operation() {
                Operation::Constant(n) => zero.integer(n),
                Operation::Variable(v) => variable(*v)?,
                Operation::Known => node.exact().evaluate(zero, variable)?,
                operation => operation.apply(&operands)?,
            };
            values.push(value);
        }
        Some(values)
    }
}
