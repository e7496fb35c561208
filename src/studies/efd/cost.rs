//! Operation counts by the database's rules: every operation as it is written, repeated ones each time.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::expression::{Expr, Kind};
use super::files::Formula;
use crate::algebra::Integer;
use crate::syntax::ast::Operator;

/// Prints as in `1I + 11M + 5S + 1^3 + 1*a + 9add + 4*2`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub inversions: u64,
    pub multiplications: u64,
    pub squarings: u64,
    /// Higher powers, by exponent.
    pub powers: BTreeMap<u64, u64>,
    /// Multiplications by each parameter.
    pub by_parameter: BTreeMap<String, u64>,
    pub additions: u64,
    /// Multiplications by each integer.
    pub by_integer: BTreeMap<String, u64>,
}

impl Tally {
    pub(super) fn of(formula: &Formula, parameters: &[String]) -> Tally {
        let mut tally = Tally::default();
        formula.steps.iter().for_each(|step| tally.add(&step.value, parameters));
        tally
    }

    fn add(&mut self, expr: &Expr, parameters: &[String]) {
        match &expr.kind {
            Kind::Number(_) | Kind::Name(_) => {}
            Kind::Negate(inner) => {
                self.additions += 1;
                self.add(inner, parameters);
            }
            Kind::Power(base, exponent) => {
                match exponent {
                    0 | 1 => {}
                    2 => self.squarings += 1,
                    _ => *self.powers.entry(*exponent).or_default() += 1,
                }
                self.add(base, parameters);
            }
            Kind::Chain(first, rest) => {
                self.add(first, parameters);
                rest.iter().for_each(|(_, operand)| self.add(operand, parameters));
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
        match (integer.map(Integer::to_string), parameter) {
            (Some(n), _) => *self.by_integer.entry(n).or_default() += 1,
            (None, Some(name)) => *self.by_parameter.entry(name.clone()).or_default() += 1,
            (None, None) => self.multiplications += 1,
        }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plain = |count: u64, unit: &str| (count > 0).then(|| format!("{count}{unit}"));
        let by = |(factor, count): (&String, &u64)| format!("{count}*{factor}");
        let mut integers: Vec<_> = self.by_integer.iter().collect();
        integers.sort_by_key(|(digits, _)| digits.len());
        let parts: Vec<String> =
            [plain(self.inversions, "I"), plain(self.multiplications, "M"), plain(self.squarings, "S")]
                .into_iter()
                .flatten()
                .chain(self.powers.iter().map(|(exponent, count)| format!("{count}^{exponent}")))
                .chain(self.by_parameter.iter().map(by))
                .chain(plain(self.additions, "add"))
                .chain(integers.into_iter().map(by))
                .collect();
        f.write_str(&if parts.is_empty() { "0M".into() } else { parts.join(" + ") })
    }
}
