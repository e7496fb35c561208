use super::ast::{Expr, ExprKind, Item, Operator};
use super::*;

/// Arithmetic with every bracket written out.
fn bracketed(expr: &Expr) -> String {
    match &expr.kind {
        ExprKind::Number(value) => value.to_string(),
        ExprKind::Name(name, _) => name.to_string(),
        ExprKind::Negate(operand) => format!("(-{})", bracketed(operand)),
        ExprKind::Power(base, exponent) => format!("({}^{})", bracketed(base), bracketed(exponent)),
        ExprKind::Chain(first, rest) => rest.iter().fold(bracketed(first), |left, (operator, right)| {
            let symbol = match operator {
                Operator::Add => '+',
                Operator::Subtract => '-',
                Operator::Multiply => '*',
                Operator::Divide => '/',
            };
            format!("({left}{symbol}{})", bracketed(right))
        }),
        ExprKind::Block(steps, value) => {
            steps.iter().map(|step| bracketed(&step.value) + "; ").collect::<String>() + &bracketed(value)
        }
        other => panic!("not arithmetic: {other:?}"),
    }
}

fn read(text: &str) -> Result<String, Diagnostic> {
    let mut sources = Sources::default();
    let file = sources.add("test", text);
    parse_expression(&sources, file).map(|expr| bracketed(&expr))
}

#[test]
fn precedence_and_pasted_spellings() {
    let cases = [
        ("-x^2", "(-(x^2))"),
        ("2^3^2", "(2^(3^2))"),
        ("8/4*2", "((8/4)*2)"),
        ("2^-1*x", "((2^(-1))*x)"),
        ("0.25 + 0xff", "(1/4+255)"),
        ("2x^2 − 3(x + 1)", "((2*(x^2))-(3*(x+1)))"),
        ("x²y₁·λ", "(((x^2)*y1)*lambda)"),
        ("(a + b)(a - b)**2", "((a+b)*((a-b)^2))"),
        ("\\frac{1}{2} \\, x_{1}^{2} \\cdot \\Delta", "(((1/2)*(x_1^2))*Delta)"),
        ("{ let a = b\n  -c }", "b; (-c)"),
        ("{\n  let a = b\n    - c\n  let d = a +\n  -c\n  (d) }", "(b-c); (a+(-c)); d"),
    ];
    for (text, expected) in cases {
        assert_eq!(read(text).as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn ambiguous_text_shows_both_readings() {
    assert_eq!(read("1/2x").unwrap_err().help.unwrap(), "write `(1/2)*x` or `1/(2*x)`");
    assert_eq!(read("1.5E+11").unwrap_err().help.unwrap(), "write `1.5*10^(+11)` or `1.5*E+11`");
}

#[test]
fn every_kind_of_deep_nesting_is_refused() {
    let deep = std::thread::Builder::new().stack_size(16 << 20).spawn(|| {
        for unit in ["(", "[", "{", "-", "not ", "2^", "f(", "for x in y: ", "if x then x else ", "\\frac", "{let "] {
            let text = unit.repeat(if unit == "{let " { 1 } else { 20_000 }) + &"(".repeat(20_000);
            assert!(read(&text).unwrap_err().message.contains("nested"), "{unit}");
        }
    });
    deep.unwrap().join().unwrap();
}

#[test]
fn an_indented_line_or_an_open_bracket_continues_a_statement() {
    let mut sources = Sources::default();
    let file = sources.add("test", "let a = 1\n  + 2\nlet b = (3\n+ 4)\nlet c = 5\n");
    let values = parse_file(&sources, file).unwrap().into_iter().map(|item| match item {
        Item::Let(binding) => bracketed(&binding.value),
        other => panic!("{other:?}"),
    });
    assert_eq!(values.collect::<Vec<_>>(), ["(1+2)", "(3+4)", "5"]);
    let file = sources.add("test", "let a = 1\n+ 2\n");
    assert_eq!(parse_file(&sources, file).unwrap_err().message, "a statement cannot begin with `+`");
}
