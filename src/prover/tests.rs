//! The prover against plain evaluation on num-bigint.

use std::path::Path;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

/// Evaluates a formula whose tokens are separated by spaces; `None` on a division by zero.
struct Naive<'a> {
    tokens: std::iter::Peekable<std::slice::Iter<'a, &'a str>>,
    values: &'a [(&'a str, BigRational)],
}

impl Naive<'_> {
    fn sum(&mut self) -> Option<BigRational> {
        let mut value = self.product()?;
        while let Some(&sign) = self.tokens.next_if(|token| matches!(**token, "+" | "-")) {
            value = if sign == "+" { value + self.product()? } else { value - self.product()? };
        }
        Some(value)
    }

    fn product(&mut self) -> Option<BigRational> {
        let mut value = self.atom()?;
        while let Some(&sign) = self.tokens.next_if(|token| matches!(**token, "*" | "/")) {
            value = if sign == "*" {
                value * self.atom()?
            } else {
                value / Some(self.atom()?).filter(|divisor| !divisor.is_zero())?
            };
        }
        Some(value)
    }

    fn atom(&mut self) -> Option<BigRational> {
        match *self.tokens.next().unwrap() {
            "(" => self.sum().inspect(|_| assert_eq!(self.tokens.next(), Some(&")"))),
            token => Some(
                token
                    .parse()
                    .unwrap_or_else(|_| self.values.iter().find(|(name, _)| *name == token).unwrap().1.clone()),
            ),
        }
    }
}

fn naive(tokens: &[&str], values: &[(&str, BigRational)]) -> Option<BigRational> {
    Naive { tokens: tokens.iter().peekable(), values }.sum()
}

/// Differences that vanish for two points of y^2 = x^3 + a*x + b.
const TRUE_FORMULAS: [&str; 4] = [
    "( y2 - y1 ) / ( x2 - x1 ) - ( x1 * x1 + x1 * x2 + x2 * x2 + a ) / ( y1 + y2 )",
    "( y2 - y1 ) * ( y2 - y1 ) - ( x1 + x2 ) * ( x2 - x1 ) * ( x2 - x1 ) - ( x1 * x2 + a ) * ( x1 + x2 ) - 2 * b + 2 * y1 * y2",
    "( 3 * x1 * x1 + a ) * ( 3 * x1 * x1 + a ) / ( 4 * y1 * y1 ) - 2 * x1 - ( ( x1 * x1 - a ) * ( x1 * x1 - a ) - 8 * b * x1 ) / 4 / y1 / y1",
    "0 * x2 + 1 * ( y1 * y1 - x1 * x1 * x1 - a * x1 - b ) / ( x2 - 1 ) * y2",
];
const OPERANDS: [&str; 10] = ["x1", "y1", "x2", "y2", "a", "b", "0", "1", "2", "3"];
const OPERATORS: [&str; 4] = ["+", "-", "*", "/"];

/// Any two points lie on one such curve, so large coordinates are as good as generic ones.
fn on_a_curve(coordinates: [i64; 4]) -> Vec<(&'static str, BigRational)> {
    let [x1, y1, x2, y2] = coordinates.map(|c| BigRational::from(BigInt::from(c)));
    let a = (y1.pow(2) - x1.pow(3) - y2.pow(2) + x2.pow(3)) / (&x1 - &x2);
    let b = y1.pow(2) - x1.pow(3) - &a * &x1;
    OPERANDS.into_iter().zip([x1, y1, x2, y2, a, b]).collect()
}

fn formula() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(vec!["x", "a", "b", "1", "2", "7"]).prop_map(String::from);
    leaf.prop_recursive(4, 16, 2, |inner| {
        (inner.clone(), prop::sample::select(&OPERATORS[..]), inner)
            .prop_map(|(a, sign, b)| format!("( {a} {sign} {b} )"))
    })
}

fn verdict(source: &str) -> Verdict {
    let program = Program::load(Path::new("test.ell"), source, &mut |_| Err(String::new())).unwrap();
    program.decide(0, &Options::default()).unwrap().verdict
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(7), ..ProptestConfig::default() })]

    #[test]
    fn a_mutated_formula_gets_the_verdict_of_plain_evaluation(
        formula in prop::sample::select(&TRUE_FORMULAS[..]),
        position: prop::sample::Index,
        replacement: prop::sample::Index,
        coordinates in prop::array::uniform4(1i64 << 30..1 << 60),
    ) {
        let mut tokens: Vec<&str> = formula.split(' ').collect();
        let token = position.get_mut(&mut tokens);
        match *token {
            "(" | ")" => {}
            sign if OPERATORS.contains(&sign) => *token = OPERATORS[replacement.index(OPERATORS.len())],
            _ => *token = OPERANDS[replacement.index(OPERANDS.len())],
        }
        let holds = naive(&tokens, &on_a_curve(coordinates)).is_some_and(|value| value.is_zero());
        let source = format!("param a, b\nclaim \"m\": for (x1, y1), (x2, y2) in weierstrass(a, b): {} == 0", tokens.join(" "));
        prop_assert_eq!(verdict(&source).name(), if holds { "proved" } else { "refuted" }, "{}", source);
    }

    #[test]
    fn a_printed_value_reads_back_as_itself(formula in formula(), factored: bool) {
        let expression = if factored { format!("factor({formula})") } else { formula.clone() };
        let point = [("x", 1009), ("a", -100_003), ("b", 10_000_019)].map(|(name, value)| (name, BigRational::from(BigInt::from(value))));
        let expected = naive(&formula.split(' ').collect::<Vec<_>>(), &point);
        match (evaluate(&expression, &Options::default(), crate::eval::DEFAULT_DIGITS), expected) {
            (Ok(Evaluation::Value { text, .. }), Some(expected)) => {
                let source = format!("let (x, a, b) = (1009, -100003, 10000019)\nclaim \"p\": {text} == {expected}");
                prop_assert_eq!(verdict(&source).name(), "proved", "{}", source);
            }
            (printed, expected) => prop_assert!(printed.is_err() && expected.is_none(), "{}", formula),
        }
    }
}

/// Each is false, and would be proved if a generic point were taken over the base field, or a component were dropped.
#[test]
fn a_false_statement_beyond_the_method_is_undecided() {
    let curve = "field GF(5)\ncurve E(x, y): y^2 = x^3 + x + 1\nclaim \"c\": ";
    for source in [
        format!("{curve}for (x, y) in E: for all Q in E: x^5 == x"),
        format!("{curve}for all P in E: for (x, y) in E: x^5 == x"),
        "param a, b, c, d\nassume nonsquare(d) and c*(a^2 - d*b^2) == 0\nclaim \"c\": c == 0".into(),
    ] {
        assert!(matches!(verdict(&source), Verdict::Undecided { .. }), "{source}");
    }
}

#[test]
fn a_proof_lists_what_a_root_or_an_alternative_needs() {
    for (source, needed) in [
        ("assume square(a*b^2)\nclaim \"c\": square(a)", "b"),
        ("claim \"c\": roots(a*b - a, b) == [1]", "a"),
        ("let f(P) = 1/a\nclaim \"c\": (a, b) == (0, 0) or complete(weierstrass(0, 1), f)", "a"),
    ] {
        let Verdict::Proved(proof) = verdict(&format!("param a, b\n{source}")) else { panic!("{source}") };
        assert!(proof.nonzero.iter().any(|factor| factor == needed), "{source}");
    }
}
