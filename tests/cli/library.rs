//! The library inside `cargo test`, as a project that depends on it would use it.

use ellproof::{ClaimError, Verdict, Verifier};

#[test]
fn the_doubling_formula_is_right() {
    let report = ellproof::verify_file("verify/starter.ell").unwrap();
    assert!(report.passed(), "{report}");
}

#[test]
fn a_false_claim_comes_with_its_witness() {
    let report = ellproof::verify_text("param a\nclaim \"square\": (a + 1)^2 == a^2 + 1").unwrap();
    assert!(!report.passed());
    let Verdict::Refuted { values, sides: Some(sides), .. } = &report.statements()[0].verdict else {
        panic!("{report}")
    };
    let a: i64 = values[0].1.parse().unwrap();
    assert_eq!(*sides, [(a + 1).pow(2), a * a + 1].map(|side| side.to_string()));
}

#[test]
fn the_seed_reaches_the_trials() {
    let report = Verifier::default().seed(5).text("param a\ntest \"double\": a + a == 2*a").unwrap();
    assert!(matches!(report.statements()[0].verdict, Verdict::Tested { seed: 5, .. }));
}

#[test]
fn wrong_or_empty_input_is_an_error_and_never_a_pass() {
    for text in ["", "param a", "claim \"c\": b == b"] {
        assert!(matches!(ellproof::verify_text(text), Err(ClaimError::Input(_))), "{text}");
    }
    assert!(matches!(ellproof::evaluate("9^9^9^9"), Err(ClaimError::Undecided(_))));
}
