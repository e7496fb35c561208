//! `ellproof factor`.

use serde_json::{Value, json};

use crate::support::ellproof;

/// RSA-100, whose two primes of 50 digits are out of reach here.
const HARD: &str =
    "1522605027922533360535618378132637429718068114961380688657908494580122963258952897654000350692006139";

fn factor(arguments: &[&str], status: i32) -> Value {
    let run = ellproof(&[&["factor", "--format", "json"], arguments].concat()).expect_status(status);
    let [record] = &run.records()[..] else { panic!("one record: {run:?}") };
    record.clone()
}

fn prime(value: &str, exponent: u64) -> Value {
    json!({ "factor": value, "exponent": exponent, "status": "prime" })
}

#[test]
fn each_method_factors_an_expression() {
    for method in [&[][..], &["--method", "ecm"], &["--method", "p-1"]] {
        let record = factor(&[&["2^67-1"], method].concat(), 0);
        assert_eq!(record["factors"], json!([prime("193707721", 1), prime("761838257287", 1)]));
        assert_eq!(record["complete"], true);
    }
}

#[test]
fn signs_units_and_powers_are_written_as_a_product() {
    for (n, line) in [("1", "1 = 1"), ("-1", "-1 = -1"), ("-72", "-72 = -1 * 2^3 * 3^2"), ("97", "97 = 97")] {
        assert_eq!(ellproof(&["factor", n]).expect_status(0).stdout.lines().next(), Some(line));
    }
}

/// GMP-ECM finds the same prime with `-sigma 0:3391388656`, and PARI's `ellcard` gives the same order.
#[test]
fn the_explanation_has_the_smooth_group_order() {
    let record = factor(&["2^128+1", "--method", "ecm", "--sigma", "3391388656", "--b1", "11e3", "--explain"], 0);
    let split = &record["splits"][0];
    assert_eq!((&split["divisor"], &split["stage"]), (&json!("59649589127497217"), &json!(2)));
    assert_eq!(split["groups"][0]["order"], "59649588974038536");
    assert_eq!(split["groups"][0]["order_factors"][6], json!({ "factor": "213019", "exponent": 1 }));
}

#[test]
fn the_seed_chooses_the_curves_and_the_jobs_do_not() {
    let splits = |seed, jobs| {
        factor(&["2^101-1", "--method", "ecm", "--explain", "--seed", seed, "--jobs", jobs], 0)["splits"].clone()
    };
    assert_eq!(splits("1", "1"), splits("1", "4"));
    assert_ne!(splits("1", "1"), splits("2", "1"));
}

#[test]
fn what_is_left_at_a_limit_is_called_composite() {
    let n = format!("{HARD}*65537^2");
    let late = factor(&[&n, "--timeout", "1"], 3);
    assert_eq!((&late["factors"][1]["factor"], &late["factors"][1]["status"]), (&json!(HARD), &json!("composite")));
    assert_eq!((&late["timed_out"], &late["complete"]), (&json!(true), &json!(false)));

    let bounded = factor(&[&n, "--b1", "500", "--curves", "3"], 3);
    assert_eq!(bounded["factors"][0], prime("65537", 2));
    assert_eq!((&bounded["factors"][1]["curves"], &bounded["timed_out"]), (&json!(3), &json!(false)));
}

#[test]
fn a_strong_pseudoprime_is_not_called_prime() {
    let record = factor(&["3317044064679887385961981"], 0);
    assert_eq!(record["factors"], json!([prime("1287836182261", 1), prime("2575672364521", 1)]));
}

#[test]
fn bad_input_is_refused() {
    let cases: [(&[&str], &str); 8] = [
        (&["0"], "no factorisation"),
        (&["1/2"], "integer"),
        (&["x+1"], "x"),
        (&["2^200000+1"], "limit"),
        (&["15", "--b1", "1.5"], "whole number"),
        (&["15", "--b2", "100"], "--b1"),
        (&["15", "--timeout", "0"], "positive"),
        (&["15", "--method", "p-1", "--curves", "2"], "uses none"),
    ];
    for (arguments, message) in cases {
        let run = ellproof(&[&["factor"], arguments].concat()).expect_status(2);
        assert!(run.stdout.is_empty() && run.stderr.contains(message), "{run:?}");
    }
}
