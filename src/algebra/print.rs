//! Polynomials as text that the claim language and PARI/GP both read.

use std::borrow::Cow;
use std::fmt::{self, Write};

use rayon::prelude::*;

use super::{Factored, Integer, Poly, Ring, Variable};

/// Decimal conversion is most of the cost of a long polynomial, so it goes to all cores.
const PARALLEL_MIN_TERMS: usize = 2048;
const TERMS_IN_A_TASK: usize = 32;

/// The names of variables, for printing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Names {
    names: Vec<String>,
}

impl Names {
    /// Entry `i` names `Variable(i)`.
    pub fn new<S: Into<String>>(names: impl IntoIterator<Item = S>) -> Names {
        Names { names: names.into_iter().map(Into::into).collect() }
    }

    pub fn name(&self, variable: Variable) -> String {
        self.names.get(variable.0).cloned().unwrap_or_else(|| format!("v{}", variable.0))
    }

    /// As in `3*x^4 + 6*a*x^2 - a^2`: terms by descending powers of x, y and z, then of the other names.
    pub fn poly(&self, poly: &Poly) -> String {
        let mut named: Vec<(String, usize)> = poly.variables().into_iter().map(|v| (self.name(v), v.0)).collect();
        let is_coordinate = |name: &str| name.starts_with(['x', 'y', 'z', 'X', 'Y', 'Z']);
        named.sort_by_key(|(name, _)| (!is_coordinate(name), name.clone()));
        let mut terms: Vec<(&Integer, Vec<u64>)> = poly.integer_coefficients().iter().zip(poly.exponents()).collect();
        terms.sort_by(|(_, a), (_, b)| named.iter().map(|&(_, i)| b[i]).cmp(named.iter().map(|&(_, i)| a[i])));
        named.sort_by_key(|(name, _)| is_coordinate(name));

        let with_signs = |terms: &[(&Integer, Vec<u64>)]| {
            let mut text = String::new();
            for (coefficient, exponents) in terms {
                let coefficient = signed(coefficient, poly);
                text += if coefficient.is_negative() { " - " } else { " + " };
                let start = text.len();
                if coefficient.bits() != 1 || exponents.iter().all(|&exponent| exponent == 0) {
                    coefficient.push_digits(&mut text);
                }
                for (name, i) in named.iter().filter(|&&(_, i)| exponents[i] > 0) {
                    text.extend([if text.len() > start { "*" } else { "" }, name]);
                    if exponents[*i] > 1 {
                        let _ = write!(text, "^{}", exponents[*i]);
                    }
                }
            }
            text
        };
        let Some((leading, rest)) = terms.split_at_checked(1) else { return "0".into() };
        let leading = with_signs(leading);
        let mut text = leading.strip_prefix(" + ").map_or_else(|| leading.replacen(" - ", "-", 1), String::from);
        if rest.len() < PARALLEL_MIN_TERMS {
            return text + &with_signs(rest);
        }
        // A round at a time, so that the pieces reuse their memory.
        for round in rest.chunks(PARALLEL_MIN_TERMS) {
            text.extend(round.par_chunks(TERMS_IN_A_TASK).map(with_signs).collect::<Vec<String>>());
        }
        text
    }

    /// As [`Names::poly`], in brackets unless it is a name or a natural number.
    pub fn operand(&self, poly: &Poly) -> String {
        let text = self.poly(poly);
        if text.contains(['-', '+', '*', '^']) { format!("({text})") } else { text }
    }

    /// Whether [`Names::poly`] begins with a minus sign.
    pub fn leads_with_minus(&self, poly: &Poly) -> bool {
        self.poly(poly).starts_with('-')
    }

    /// As in `-16*a^2*(a - b)^3`.
    pub fn factored(&self, factored: &Factored) -> String {
        let mut constant = factored.constant.clone();
        let mut parts = Vec::new();
        for factor in &factored.factors {
            let flip = self.leads_with_minus(&factor.base);
            if flip && factor.exponent % 2 == 1 {
                constant = -constant;
            }
            constant = signed(&constant, &factor.base).into_owned();
            let base = if flip { -&factor.base } else { factor.base.clone() };
            if let (1, 1, true) = (factored.factors.len(), factor.exponent, constant.is_one()) {
                return self.poly(&base);
            }
            parts.push(self.operand(&base) + &exponent_suffix(factor.exponent));
        }
        match (constant.to_i64(), parts.is_empty()) {
            (_, true) => constant.to_string(),
            (Some(1), _) => parts.join("*"),
            (Some(-1), _) => format!("-{}", parts.join("*")),
            _ => format!("{constant}*{}", parts.join("*")),
        }
    }
}

/// Over GF(p), the residue nearest to zero.
fn signed<'a>(coefficient: &'a Integer, poly: &Poly) -> Cow<'a, Integer> {
    let characteristic = poly.ground().characteristic();
    if characteristic.is_zero() {
        Cow::Borrowed(coefficient)
    } else {
        Cow::Owned(coefficient.symmetric_modulo(characteristic))
    }
}

fn exponent_suffix(exponent: u64) -> String {
    if exponent == 1 { String::new() } else { format!("^{exponent}") }
}

impl fmt::Debug for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Names::default().poly(self))
    }
}
