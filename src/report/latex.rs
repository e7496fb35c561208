//! Formulas of the claim language as LaTeX that needs no package.

use crate::syntax::ast::{Comparison, Expr, ExprKind, Operator};
use crate::syntax::{Sources, parse_expression};
use crate::text::escape;

/// TeX cannot break a line inside a fraction, so a longer one is written with a slash.
const FRACTION_MAX_LENGTH: usize = 140;
const GREEK: &str =
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau phi chi psi omega Delta";

/// How tightly a formula holds together.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Atom,
}

/// A formula or equation in math mode. What is not one stays text.
pub(super) fn formula(text: &str) -> String {
    let mut sources = Sources::default();
    let file = sources.add("", text);
    let typeset = parse_expression(&sources, file).ok().and_then(|expr| at_least(&expr, Binding::Sum));
    typeset.map_or_else(|| escape::latex(text), |math| format!("${math}$"))
}

fn name(name: &str) -> String {
    let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let base = match stem {
        "oo" => r"\infty ".into(),
        _ if GREEK.split(' ').any(|greek| greek == stem) => format!("\\{stem} "),
        _ if stem.len() == 1 && stem != "_" => stem.into(),
        _ => format!("\\mathit{{{}}}", stem.replace('_', r"\_")),
    };
    if stem == name { base } else { format!("{base}_{{{}}}", &name[stem.len()..]) }
}

fn at_least(expr: &Expr, needed: Binding) -> Option<String> {
    let (text, binding) = typeset(expr)?;
    Some(if binding < needed { format!("({text})") } else { text })
}

fn product(factors: &[&Expr]) -> Option<String> {
    if let [only] = factors {
        return at_least(only, Binding::Sum);
    }
    let mut text = String::new();
    for (index, factor) in factors.iter().enumerate() {
        let leads_with_sign = index == 0 && matches!(factor.kind, ExprKind::Negate(_));
        let factor = at_least(factor, if leads_with_sign { Binding::Sum } else { Binding::Product })?;
        if index > 0 {
            text += if factor.starts_with(|letter: char| letter.is_ascii_digit()) { r" \cdot " } else { " " };
        }
        text += &factor;
    }
    Some(text)
}

fn typeset(expr: &Expr) -> Option<(String, Binding)> {
    let joined = |items: &[Expr], separator| {
        Some(items.iter().map(|item| at_least(item, Binding::Sum)).collect::<Option<Vec<_>>>()?.join(separator))
    };
    Some(match &expr.kind {
        ExprKind::Number(number) => {
            (number.to_string(), if number.to_integer().is_some() { Binding::Atom } else { Binding::Sum })
        }
        ExprKind::Name(text, _) => (name(text), Binding::Atom),
        ExprKind::Negate(inner) => (format!("-{}", at_least(inner, Binding::Product)?), Binding::Sum),
        ExprKind::Power(base, exponent) => {
            (format!("{}^{{{}}}", at_least(base, Binding::Atom)?, at_least(exponent, Binding::Sum)?), Binding::Product)
        }
        ExprKind::Tuple(items) => (format!("({})", joined(items, ", ")?), Binding::Atom),
        ExprKind::Projective(items) => (format!("({})", joined(items, " : ")?), Binding::Atom),
        ExprKind::List(items) => (format!("[{}]", joined(items, ", ")?), Binding::Atom),
        ExprKind::Compare(left, Comparison::Equal, right) => {
            (format!("{} = {}", at_least(left, Binding::Sum)?, at_least(right, Binding::Sum)?), Binding::Sum)
        }
        ExprKind::Chain(first, rest) if matches!(rest.first()?.0, Operator::Add | Operator::Subtract) => {
            let mut text = at_least(first, Binding::Sum)?;
            for (operator, term) in rest {
                text += if *operator == Operator::Add { " + " } else { " - " };
                text += &at_least(term, Binding::Product)?;
            }
            (text, Binding::Sum)
        }
        ExprKind::Chain(first, rest) => {
            let side = |wanted| rest.iter().filter(move |(operator, _)| *operator == wanted).map(|(_, factor)| factor);
            let (above, below): (Vec<&Expr>, Vec<&Expr>) =
                ([&**first].into_iter().chain(side(Operator::Multiply)).collect(), side(Operator::Divide).collect());
            let (top, bottom) = (product(&above)?, product(&below)?);
            match below.is_empty() {
                true => (top.clone(), if top.starts_with('-') { Binding::Sum } else { Binding::Product }),
                false if top.len().max(bottom.len()) <= FRACTION_MAX_LENGTH => {
                    (format!("\\frac{{{top}}}{{{bottom}}}"), Binding::Product)
                }
                false => (format!("({top})/({bottom})"), Binding::Product),
            }
        }
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::formula;

    #[test]
    fn formulas_keep_their_meaning() {
        assert_eq!(formula("y^2 = -2*(k - 1)^12*x - (a12 + 1)"), "$y^{2} = -2 (k - 1)^{12} x - (a_{12} + 1)$");
        assert_eq!(formula("(oo, (x + 1)/(2*lambda))"), r"$(\infty , \frac{x + 1}{2 \lambda })$");
        assert_eq!(formula("2^4*3*(-my_k)"), r"$2^{4} \cdot 3 (-\mathit{my\_k})$");
        assert_eq!(formula(r"\input{x}"), r"\textbackslash{}input\{x\}");
    }
}
