use crate::support::{ellproof, verify};

#[test]
fn hard_cases_get_the_verdicts_that_they_ask_for() {
    ellproof(&["verify", "fixtures/prover", "--quiet"]).expect_status(0);
}

#[test]
fn a_proof_lists_its_conditions_factored() {
    let record =
        &verify("param a, b\nclaim \"c\": (a - b)/(6*a^3 - 6*a*b^2) == 1/(6*a*(a + b))").expect_status(0).records()[0];
    assert_eq!(record["conditions"]["nonzero"], serde_json::json!(["a", "a - b", "a + b"]));
    assert_eq!(record["conditions"]["excluded_characteristics"], serde_json::json!(["2", "3"]));
}

#[test]
fn solving_an_assumption_excludes_its_characteristics() {
    for (assumptions, prime) in [("assume 5*s == 0", "5"), ("assume s*(s - 1) == 0\nassume s*(s - 8) == 0", "7")] {
        let record = &verify(&format!("param s\n{assumptions}\nclaim \"c\": s == 0")).expect_status(0).records()[0];
        assert!(
            record["conditions"]["excluded_characteristics"].as_array().unwrap().contains(&prime.into()),
            "{record}"
        );
    }
}

#[test]
fn a_witness_obeys_the_assumptions() {
    let source = "field GF(7)\nparam d\nassume nonsquare(d)\nassume (d - 3)*(d - 5) != 0\nrefute \"r\": d == 0";
    assert_eq!(verify(source).expect_status(0).records()[0]["witness"]["values"][0]["value"], "6");
}

#[test]
fn contradictions_are_errors_and_never_proofs() {
    let contradictions = [
        "assume a == 1\nassume a == 2",
        "assume a*b == 1\nassume b^2 == 0",
        "assume a^2 == 2\nassume a^4 != 4",
        "assume nonsquare(a^2*b^4)",
        "assume square(a)\nassume square(b)\nassume nonsquare(a*b)",
        "assume b^2 == a^3\nassume nonsquare(a)",
        "assume 1/a == 0",
    ];
    for assumptions in contradictions {
        let run = verify(&format!("param a, b\n{assumptions}\nclaim \"c\": a == a")).expect_status(2);
        assert!(run.stdout.is_empty() && run.stderr.contains("assumption"), "{run:?}");
    }
}

#[test]
fn what_is_too_large_or_random_is_undecided() {
    for statement in [
        "9^9^9^9 == 1",
        "(a + 1)^(10^9) == (a^2 + 2*a + 1)^(5*10^8)",
        "for m in 1..10^12: m > 0",
        "random(1..9) > 0",
        "{ let w(f) = f(f); w(w) } == 1",
    ] {
        verify(&format!("param a\nclaim \"c\": {statement}")).expect_status(3);
    }
}

#[test]
fn one_equation_needs_only_one_nonzero_coefficient() {
    let nonzero = |equation: &str| {
        let source = format!("param a, d\ncurve C(x, y): {equation}\nclaim \"c\": for (x, y) in C: (-x, -y) in C");
        verify(&source).expect_status(0).records()[0]["conditions"]["nonzero"].clone()
    };
    assert_eq!(nonzero("x^2 + y^2 = 1 + d*x^2*y^2"), serde_json::json!([]));
    assert_eq!(nonzero("a*x*(y^2 - d) = a*d*y*(x^2 - 1)"), serde_json::json!(["a"]));
}

#[test]
fn a_witness_in_an_extension_of_a_large_field_is_small() {
    let source = "field GF(2^127 - 1)\nparam t\nrefute \"r\": t^(2^127 - 1) == t";
    let witness = &verify(source).expect_status(0).records()[0]["witness"];
    assert!(witness["field"].as_str().unwrap().ends_with("^2) with g^2 + 1 = 0"), "{witness}");
    assert!(["g", "g + 1"].contains(&witness["values"][0]["value"].as_str().unwrap()), "{witness}");
}

#[test]
fn an_undecided_alternative_may_be_undefined_or_a_guard() {
    for statement in ["1/(sqrt(2)^2 - 2) > 0 or 1 == 1", "sqrt(2)^2 == 2 or 1/0 == 1"] {
        verify(&format!("claim \"c\": {statement}")).expect_status(3);
    }
    verify("claim \"c\": 1 == 1 or sqrt(2)^2 == 2").expect_status(0);
}

#[test]
fn a_witness_shows_integers_as_they_were_compared() {
    for (statement, left, right) in [
        ("degree(x^5, x) == 12", "5", "12"),
        ("degree(x^5, x) in [12, 19]", "5", "[12, 19]"),
        ("12 in 4..6", "12", "4..6"),
        ("8 < 2", "8", "2"),
        ("8 == 2", "1", "2"),
    ] {
        let record = &verify(&format!("field GF(7)\nparam x\nrefute \"r\": {statement}")).expect_status(0).records()[0];
        assert_eq!(record["witness"]["sides"], serde_json::json!({"left": left, "right": right}), "{statement}");
    }
}

#[test]
fn what_may_depend_on_an_unseen_field_or_case_is_undecided() {
    let lines = "curve C(x, y): x^2 = 2*y^2\ncurve D(x, y): x^2 - 2*y^2 = 3\nparam t";
    let implied = "param a, b\nassume a^2 + b^2 == 0 and b != 0";
    let conic = format!("{implied}\ncurve C(x, y): x^2 + y^2 = -1");
    let pole = "field GF(5)\nlet E = weierstrass(0, 1)\nlet f((x, y)) = (1/(x^2 - 2), y)";
    for (declarations, statement) in [
        (lines, "for all (x, y) in C: isomorphic(weierstrass(1, 1), weierstrass(4, 8))"),
        (lines, "for P in C: isomorphic(weierstrass(1, 1), weierstrass(4, 8))"),
        (lines, "for P in C: square(2)"),
        (lines, "for P in C: has_point(D)"),
        (lines, "for P in C: roots(t^2 - 2, t) != []"),
        (pole, "for P in E: exceptions(E, f) != []"),
        ("assume square(-1)\ncurve C(x, y): x^2 + y^2 = -1", "not has_point(C)"),
        ("param x\nassume square(2)", "roots(x^2 - 2, x) == []"),
        (implied, "square(-1)"),
        (&conic, "has_point(C)"),
        (&conic, "{ let (point, parameter) = parametrisation(C); point(2) in C }"),
        (implied, "isomorphic(weierstrass(1, 1), weierstrass(1, -1))"),
        ("param a\nassume a != 0 and square(a) and square(2*a)", "square(2)"),
        ("field GF(7)\nparam a, b\nassume a^2 + b^2 == 0 and b != 0", "not nonsquare(-1)"),
        ("param a, b\nassume (if a == 0 then 1 else b - 1) != 0 and (a - 5)*(b - 1) == 0", "a == 5"),
        ("param a\nassume (if a == 0 then 0 else 1) != 0", "for all P in weierstrass(1, 1): a != 0"),
        ("param a\nassume order([a, 1], (0, 1)) != 3", "not (for all P in weierstrass(1, 1): a != 0)"),
        ("param a, t\nassume degree(a*t + 1, t)*(a - 1) == 0", "a == 1"),
    ] {
        verify(&format!("{declarations}\nclaim \"c\": {statement}")).expect_status(3);
    }
}

#[test]
fn a_square_past_those_that_are_combined_still_counts() {
    let six = "param a, b, c, d, e, f, g\n\
        assume square(a) and square(b) and square(c) and square(d) and square(e) and square(f)";
    verify(&format!("{six}\nassume square(2)\nclaim \"c\": square(2)\nrefute \"r\": nonsquare(2)")).expect_status(0);
    verify(&format!("{six}\nassume square(2*a)\nclaim \"c\": nonsquare(2)")).expect_status(3);
    verify(&format!("{six}\nassume square(g) and nonsquare(g)\nclaim \"c\": g == g")).expect_status(3);
}
