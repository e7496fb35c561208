//! Exceptional inputs, coordinate systems, registers, costs and the built-in library.

use serde_json::{Value, json};

use crate::support::{Scratch, ellproof, verify};

const CHORD: &str = "use short_weierstrass
let add((x1, y1), (x2, y2)) = { l = (y2 - y1)/(x2 - x1); x = l^2 - x1 - x2; (x, l*(x1 - x) - y1) }
";

fn descriptions(list: &Value) -> Vec<&str> {
    list["inputs"].as_array().unwrap().iter().map(|input| input["description"].as_str().unwrap()).collect()
}

#[test]
fn hard_cases_get_the_verdicts_that_they_ask_for() {
    ellproof(&["verify", "fixtures/formulas", "--quiet"]).expect_status(0);
}

#[test]
fn explain_lists_the_exceptions_of_each_formula_and_changes_no_verdict() {
    let folder = Scratch::new();
    let claims = "claim \"a\": for P, Q in E: add(P, Q) in E\nclaim \"b\": complete(E, add)\nclaim \"c\": a == a";
    folder.write("chord.ell", format!("{CHORD}{claims}"));
    let records = folder.ellproof(&["verify", "chord.ell", "--explain", "--format", "json"]).expect_status(1).records();
    assert_eq!(records.iter().map(|record| &record["verdict"]).collect::<Vec<_>>(), ["proved", "refuted", "proved"]);
    for list in records[..2].iter().map(|record| &record["exceptions"][0]) {
        assert_eq!(list["formula"], "add(P, Q) on E");
        assert_eq!(descriptions(list), ["P == -Q", "P == Q", "P is the neutral element", "Q is the neutral element"]);
        assert!(list["inputs"].as_array().unwrap().iter().all(|input| input["example"]["values"].is_array()));
    }
    assert!(records[2].get("exceptions").is_none());
}

#[test]
fn the_database_command_lists_exceptions_on_request() {
    let system = "fixtures/efd/g1p/data/short/jacobian";
    let lists = |arguments: &[&str]| {
        let run = ellproof(&[&["efd", "--exceptions", "--format", "json"], arguments].concat());
        run.expect_status(0).records()[0]["exceptions"][0].clone()
    };
    assert_eq!(descriptions(&lists(&["fixtures/efd/own/mixed-addition", "--system", system])), ["P == -Q", "P == Q"]);
    assert_eq!(descriptions(&lists(&[&format!("{system}/doubling")])), ["P has order 2"]);
}

#[test]
fn an_exception_over_a_larger_field_is_reported_but_does_not_count() {
    let source =
        "curve E(x, y): y^2 = x^3 + 2\nlet slope((x, y)) = 3*x^2/(2*y)\nclaim \"c\": exceptions(E, slope) == []";
    verify(source).expect_status(0);
    let record = &verify("use edwards\nassume nonsquare(d)\nclaim \"c\": exceptions(C, add) == []")
        .expect_status(0)
        .records()[0];
    let inputs = record["exceptions"][0]["inputs"].as_array().unwrap();
    assert!(inputs.len() == 4 && inputs.iter().all(|input| input["base_field"] == json!("absent")), "{record}");
}

#[test]
fn a_case_without_known_points_is_undecided() {
    // The curve has no affine rational point, which no method here shows.
    let source = "curve E(x, y): y^2 = x^3 + 6\nlet f((x1, y1), (x2, y2)) = 1/(x1 - x2)\n";
    for statement in ["complete(E, f)", "not complete(E, f)", "exceptions(E, f) == []"] {
        verify(&format!("{source}claim \"c\": {statement}")).expect_status(3);
    }
}

#[test]
fn no_witness_breaks_an_assumption_on_a_tuple() {
    let source = "param a, b\nassume (a, b) != (0, 0)\ncurve L(x, y): x = y\nlet f(P) = (a : b : 0)\n";
    assert_ne!(verify(&format!("{source}claim \"c\": complete(L, f)")).records()[0]["verdict"], "refuted");
}

#[test]
fn mistakes_get_a_message() {
    let cases = [
        ("use p265", "did you mean `p256`"),
        ("use p256\nuse p384", "is used in one over"),
        ("coordinates J(X, Z): x = X/Z, X = 0\nclaim \"c\": J(1, 1) == (1, 1)", "no solution"),
        ("coordinates J(X, Y): x = X^2, y = Y\nclaim \"c\": J(1, 1) == (1, 1)", "rational functions"),
        ("coordinates J(X, Z): x = X/Z, O = (0, 0)\nclaim \"c\": J(1, 1) == (1, 1)", "only zeros"),
        ("coordinates J(X, Z): x = X/Z, O = (_, 0)\nclaim \"c\": J(1, 1) == (1, 1)", "both x and y"),
        ("use coordinates\nlet f(Jacobian(X, Y)) = X", "takes 3 arguments"),
        ("let g = 1\nlet f(g(X, Y)) = X", "not a coordinate system"),
        ("let f(x) = { t = x; t = t*t }", "ends with its value"),
        ("let f(x) = x*x\nclaim \"c\": cost(f, \"m\") == 1", "kinds of operation"),
        ("use edwards\nlet f(P, Q, D) = P\nclaim \"c\": complete(C, f)", "Montgomery"),
        ("use edwards\nclaim \"c\": complete(C, 1)", "a function"),
    ];
    for (source, message) in cases {
        let run = verify(source).expect_status(2);
        assert!(run.stderr.contains(message), "{source}\n{}", run.stderr);
    }
}

#[test]
fn a_proof_at_generic_points_says_that_it_skipped_the_branch_for_o() {
    for test in ["P == O", "{ let (X : Y : Z) = P; Z } == 0"] {
        let source = format!("claim \"c\": for P in weierstrass(1, 1): (if {test} then 2 else 1) == 1");
        let record = &verify(&source).records()[0];
        assert!(record.to_string().contains("no point at infinity was tried"), "{record}");
    }
}

#[test]
fn an_axiom_that_fails_on_a_branch_is_listed_as_failing() {
    let source = "let E = weierstrass(1, 0)\nlet add(P, Q) = if P == Q then P else sum(E, P, Q)\n\
                  let neg((x, y)) = (x, -y)\nclaim \"c\": group_law(E, add, neg, O)";
    let record = &verify(source).records()[0];
    assert!(record["checks"].as_array().unwrap().iter().any(|check| check["holds"] == json!(false)), "{record}");
}
