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
