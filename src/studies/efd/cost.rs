//! Operation counts by the database's rules: every operation as it is written, repeated ones each time.

use super::expression::{Expr, Kind};
use super::files::Formula;
use crate::algebra::Integer;
use crate::eval::Tally;
use crate::syntax::ast::Operator;

impl Tally {
    pub(super) fn of(formula: &Formula, parameters: &[String]) -> Tally {
        let mut tally = Tally::default();
        formula.steps.iter().for_each(|step| tally.count_written(&step.value, parameters));
        tally
    }

    fn count_written(&mut self, expr: &Expr, parameters: &[String]) {
        match &expr.kind {
            Kind::Number(_) | Kind::Name(_) => {}
            Kind::Negate(inner) => {
                self.additions += 1;
                self.count_written(inner, parameters);
            }
            Kind::Power(base, exponent) => {
                match exponent {
                    0 | 1 => {}
                    2 => self.squarings += 1,
                    _ => *self.powers.entry(*exponent).or_default() += 1,
                }
                self.count_written(base, parameters);
            }
            Kind::Chain(first, rest) => {
                self.count_written(first, parameters);
                rest.iter().for_each(|(_, operand)| self.count_written(operand, parameters));
                if matches!(rest[0].0, Operator::Add | Operator::Subtract) {
                    self.additions += rest.len() as u64;
                    return;
                }
                // A quotient multiplies by an inverse, which is no constant; `1/A` is the inverse alone.
                let reciprocal = rest[0].0 == Operator::Divide && matches!(&first.kind, Kind::Number(n) if n.is_one());
                let later =
                    rest.iter().map(|(operator, operand)| (*operator == Operator::Multiply).then_some(&operand.kind));
                let factors: Vec<Option<&Kind>> =
                    [Some(&first.kind)].into_iter().chain(later).skip(reciprocal.into()).collect();
                self.inversions += factors.iter().filter(|factor| factor.is_none()).count() as u64;
                // The three-operand programs multiply from the right, so `4 b Z` costs one `*b` and one `*4`.
                for i in 1..factors.len() {
                    self.product(&factors[i - 1..if i + 1 == factors.len() { i + 1 } else { i }], parameters);
                }
            }
        }
    }

    fn product(&mut self, operands: &[Option<&Kind>], parameters: &[String]) {
        let integer =
            operands.iter().find_map(|operand| if let Some(Kind::Number(n)) = operand { Some(n) } else { None });
        let parameter = operands.iter().find_map(|operand| match operand {
            Some(Kind::Name(name)) if parameters.contains(name) => Some(name),
            _ => None,
        });
        match integer.map(Integer::to_string).or(parameter.cloned()) {
            Some(constant) => self.by_constant(&constant),
            None => self.multiplications += 1,
        }
    }
}
