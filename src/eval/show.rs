//! Values as text.

use super::real::{self, DEFAULT_DIGITS};
use super::value::Operand;
use super::{Eval, Scalar, Value};
use crate::algebra::function_field::{Element, Fraction};
use crate::algebra::{Factor, Factored, Integer, Names, Poly, Ring};

/// A value as the claim language writes it, given the text of each scalar.
pub(crate) fn show(value: &Value, scalar: &dyn Fn(&Scalar) -> String) -> String {
    let join = |parts: &mut dyn Iterator<Item = String>, separator| parts.collect::<Vec<_>>().join(separator);
    let entries = |items: &[Value]| join(&mut items.iter().map(|item| show(item, scalar)), ", ");
    match value {
        Value::Number(number) => match (number.exact(), number.image()) {
            (Ok(exact), image) if number.counted || image.is_none() => exact.to_string(),
            (_, image) => image.map_or_else(|| "undefined".into(), scalar),
        },
        Value::Scalar(value) | Value::Factored(value) => scalar(value),
        Value::Real(real) => real.decimal(DEFAULT_DIGITS).to_string(),
        Value::Tuple(items) => format!("({})", entries(items)),
        Value::List(items) | Value::Set(items) => format!("[{}]", entries(items)),
        Value::Partial(partial) => {
            format!(
                "{}({})",
                partial.system.definition.name.text,
                join(&mut partial.registers.iter().map(scalar), ", ")
            )
        }
        Value::Projective(coordinates) => format!("({})", join(&mut coordinates.iter().map(scalar), " : ")),
        Value::Range(range) => format!("{}..{}", range.first, range.last),
        Value::Text(text) => format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"")),
        Value::Curve(curve) if curve.weierstrass().is_some() => {
            format!("[{}]", join(&mut value.scalars().iter().map(scalar), ", "))
        }
        Value::Curve(_) | Value::Function(_) | Value::Truth(_) => value.kind(),
    }
}

/// A quotient of expanded polynomials.
pub(crate) fn show_element(value: &Element, names: &Names) -> String {
    let Fraction { mut numerator, mut denominator } = value.fraction();
    if denominator.to_constant().is_some_and(|constant| constant.is_one()) {
        return names.poly(&numerator);
    }
    if names.leads_with_minus(&denominator) {
        (numerator, denominator) = (-numerator, -denominator);
    }
    let above = if numerator.term_count() == 1 { names.poly(&numerator) } else { names.operand(&numerator) };
    format!("{above}/{}", names.operand(&denominator))
}

/// A quotient of products of irreducible polynomials. A rational number is split into primes.
fn show_factored(value: &Element, names: &Names) -> String {
    let product = |poly: &Poly| match poly.to_constant().filter(|n| n.abs() > 1 && poly.ground().is_integers()) {
        None => names.factored(&poly.factor()),
        Some(n) => {
            let factors = n
                .factor()
                .into_iter()
                .map(|factor| Factor { base: poly.integer(&factor.prime), exponent: factor.exponent });
            names.factored(&Factored { constant: Integer::from(n.sign()), factors: factors.collect() })
        }
    };
    let Fraction { numerator, denominator } = value.fraction();
    let bracketed = |text: String, needed: &[char]| if text.contains(needed) { format!("({text})") } else { text };
    match (product(&numerator), product(&denominator)) {
        (above, below) if below == "1" => above,
        (above, below) if above.contains('(') => format!("{above}/{}", bracketed(below, &[' ', '*', '-'])),
        (above, below) => format!("{}/{}", bracketed(above, &[' ']), bracketed(below, &[' ', '*', '-'])),
    }
}

impl Operand {
    /// The exact value, in the form that PARI/GP and the claim language share: a point is `[x, y]` and O is `[0]`, a
    /// Weierstrass curve is its five coefficients, and a statement is 1 or 0. A real number is rounded to `digits`.
    pub fn printed(&self, digits: u32) -> Eval<String> {
        let names = self.session.case().names();
        let exact = |scalar: &Scalar| show_element(scalar.exact(), &names);
        let vector = |parts: Vec<String>| format!("[{}]", parts.join(", "));
        let text = match &self.value {
            Value::Number(number) => number.exact()?.to_string(),
            Value::Real(value) => real::printed(value, digits)?,
            Value::Factored(scalar) => show_factored(scalar.exact(), &names),
            Value::Tuple(_) | Value::List(_) | Value::Range(_) => {
                vector(self.items()?.map(|item| item.printed(digits)).collect::<Eval<_>>()?)
            }
            Value::Projective(coordinates) => {
                let last = coordinates
                    .iter()
                    .rposition(|c| !c.is_zero())
                    .ok_or_else(|| self.undefined("all its coordinates are zero, so this is no point"))?;
                let mut ratios: Vec<String> = coordinates
                    .iter()
                    .filter_map(|c| crate::algebra::Field::over(c, &coordinates[last]))
                    .map(|c| exact(&c))
                    .collect();
                match ratios.len() {
                    3 if last == 1 && ratios[0] == "0" => ratios.truncate(1),
                    3 if last == 2 => ratios.truncate(2),
                    _ => {}
                }
                vector(ratios)
            }
            Value::Truth(truth) => u8::from(truth.holds()).to_string(),
            Value::Function(_) => return Err(self.error("a function has no printed form; call it")),
            other => show(other, &exact),
        };
        self.session.check_limits()?;
        Ok(text)
    }
}
