//! The built-ins for point counts and integers, at their edges. The suite and PARI/GP cover the values.

use crate::support::{ellproof, verify};

const P384: &str = "
let p = 2^384 - 2^128 - 2^96 + 2^32 - 1
let E = weierstrass(-3,
    0xb3312fa7e23ee7e4988e056be3f82d19181d9c6efe8141120314088f5013875ac656398d8a2ed19d2a85c8edd3ec2aef)
let n = 0xffffffffffffffffffffffffffffffffffffffffffffffffc7634d81f4372ddf581a0db248b0a77aecec196accc52973
";

#[test]
fn a_claimed_count_is_proved_or_refuted_without_counting() {
    let claims =
        "claim \"n\": count(E, p) == n\nrefute \"near\": count(E, p) == n + 2\nrefute \"far\": count(E, p) == n - p";
    for field in ["", "field GF(2^384 - 2^128 - 2^96 + 2^32 - 1)"] {
        let run = verify(&format!("{field}{P384}{claims}")).expect_status(0);
        assert!(run.stdout.contains("is not O") && run.stdout.contains("outside Hasse's interval"), "{run:?}");
    }
}

#[test]
fn a_shadowed_count_is_the_users_own() {
    verify("let count(E, q) = 5\nclaim \"five\": count(0, 2^200) == 5").expect_status(0);
}

#[test]
fn a_large_prime_is_scaled_out_of_the_model() {
    let source = "let (p, q) = (2^89 - 1, 2^107 - 1)\n\
        claim \"good\": count(weierstrass(p^4*q, p^6*q), p) == count(weierstrass(q, q), p)\n\
        claim \"fractions\": count(weierstrass(q/p^4, q/p^6), p) == count(weierstrass(q, q), p)\n\
        claim \"additive\": ap(weierstrass(p^5*q, p^7*q), p) == 0";
    verify(source).expect_status(0);
}

#[test]
fn wrong_arguments_are_errors_and_limits_are_undecided() {
    for (expression, status, message) in [
        ("count([1, 1], 12)", 2, "prime power"),
        ("count([1, 1], -7)", 2, "prime power"),
        ("count([1, 1], 1)", 2, "prime power"),
        ("count([1, 1], 31)", 2, "bad reduction"),
        ("count([0, 0], 7)", 2, "singular"),
        ("count([t, 1], 7)", 2, "parameter"),
        ("ap([1, 1], 49)", 2, "a prime"),
        ("points([1/7, 1], 7)", 2, "denominator"),
        ("order([1, 1], (1, 1), 7)", 2, "not on the curve"),
        ("mod(1/2, 4)", 2, "no inverse"),
        ("mod(1, 0)", 2, "positive"),
        ("valuation(0, 2)", 2, "no valuation"),
        ("count([1, 1], 2^1279 - 1)", 3, "limit"),
        ("points([1, 1], 2^31 - 1)", 3, "up to"),
        ("is_prime(2^2203 - 1)", 3, "up to"),
    ] {
        let run = ellproof(&["eval", expression]).expect_status(status);
        assert!((run.stdout.clone() + &run.stderr).contains(message), "{expression}: {run:?}");
    }
}

#[test]
fn the_field_must_hold_the_coefficients() {
    let header = "field GF(2)\nparam w\nassume w^2 + w + 1 == 0\nlet E = weierstrass(1, w, 0, 0, 1)\n";
    verify(&format!("{header}claim \"over GF(4)\": count(E, 4) == 2")).expect_status(0);
    for q in [2, 8, 9] {
        verify(&format!("{header}claim \"elsewhere\": count(E, {q}) > 0")).expect_status(2);
    }
}
