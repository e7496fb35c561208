//! Ranks, heights, L-values and congruent numbers, in reports and in claims.

use serde_json::{Value, json};

use crate::support::{Scratch, ellproof, verify};

/// Its root number is -1, and its generator is far too large for a short search.
const HARD: &str = "[-1000003^2*4389^2, 0]";

fn report(arguments: &[&str], status: i32) -> Value {
    ellproof(&[&["curve", "--format", "json"], arguments].concat()).expect_status(status).records().remove(0)
}

/// Asserts that each statement gets this verdict, and returns the records.
fn all_are(verdict: &str, statements: &[&str]) -> Vec<Value> {
    let claims = statements.iter().enumerate().map(|(i, statement)| format!("claim \"{i}\": {statement}\n"));
    let records = verify(&format!("let (E, P) = ([-25, 0], (-4, 6))\n{}", claims.collect::<String>())).records();
    assert_eq!(records.len(), statements.len());
    for (record, statement) in records.iter().zip(statements) {
        assert_eq!(record["verdict"], verdict, "{statement}: {record}");
    }
    records
}

#[test]
fn digits_are_rounded_and_stay_text() {
    let found = report(&["[-25,0]", "--only", "height,lvalue,root_number", "--point", "-4,6", "--digits", "12"], 0);
    assert_eq!(found["height"], json!(["1.89948217253"]));
    assert_eq!((&found["lvalue"], &found["root_number"]), (&json!(["0", "2.22737037954"]), &json!(-1)));
}

#[test]
fn a_height_is_that_of_the_point_on_the_equation_as_written() {
    let found = report(&["y^2 = 4*x^3 - 4*x + 1", "--only", "height,points", "--point", "1,1", "--digits", "9"], 0);
    assert_eq!((&found["points"], &found["height"]), (&json!([[1, 1]]), &json!(["0.204445633"])));
    assert!(ellproof(&["curve", "[-25,0]", "--point", "1,1"]).expect_status(2).stderr.contains("not a rational point"));
}

#[test]
fn bounds_that_differ_are_both_given_and_conjectures_stay_apart() {
    let found = report(&[HARD, "--only", "rank,rank_bounds,conjectural_bounds", "--effort", "trial"], 3);
    assert_eq!((&found["rank"], &found["rank_bounds"]), (&Value::Null, &json!([0, 3])));
    assert_eq!(found["conjectural_bounds"], json!([1, 3]));
    let text = ellproof(&["curve", HARD, "--effort", "trial"]).expect_status(3).stdout;
    assert!(text.contains("NOT PROVED: by the parity conjecture the rank is odd"), "{text}");
}

#[test]
fn given_points_raise_the_lower_bound_unless_they_are_dependent() {
    let lower = |points: &[&str]| {
        let options = ["[0,109858299531561]", "--only", "rank_bounds,regulator", "--effort", "trial"];
        let found =
            report(&[&options[..], &points.iter().flat_map(|x| ["--point", x]).collect::<Vec<_>>()].concat(), 0);
        (found["rank_bounds"][0].clone(), found["regulator"] == "0")
    };
    assert_eq!(lower(&["24852", "-40488", "-4578", "197379", "7486665/4"]), (json!(5), false));
    assert_eq!(lower(&["24852", "-40488", "-4578", "197379", "7486665/4", "24852", "0"]), (json!(5), true));
}

#[test]
fn the_descent_shows_each_quartic_and_claims_no_more_than_it_proves() {
    let found = report(&["[17,0]", "--only", "rank", "--explain"], 0);
    let (descent, upper) = (&found["descent"][0], &found["rank_reasons"][1]);
    assert_eq!((&found["rank"], &descent["bound"]), (&json!(0), &json!(2)));
    assert!(upper["theorems"].to_string().contains("Kolyvagin"), "{upper}");
    let quartics = &descent["curves"][0]["quartics"];
    assert_eq!(quartics[1], json!({"d": -1, "quartic": "-u^4 - 17*v^4", "no_point_over": "R"}));
    assert_eq!(quartics[2], json!({"d": 17, "quartic": "17*u^4 + v^4", "point": [0, 1, 1]}));
    assert_eq!(descent["curves"][1]["quartics"][2], json!({"d": 2, "quartic": "2*u^4 - 34*v^4"}));
}

#[test]
fn a_value_that_only_looks_like_zero_is_not_printed_as_zero() {
    let values = &report(&["[1,-1,0,-79,289]", "--only", "lvalue", "--digits", "6"], 0)["lvalue"];
    assert_eq!((&values[0], &values[1], &values[4]), (&json!("0"), &json!("0"), &json!("214.652")));
    assert!(values[2].as_str().unwrap().starts_with("0 +/- 10^-"), "{values}");
}

#[test]
fn a_list_gets_its_ranks() {
    let folder = Scratch::new();
    folder.write("list.txt", "11a1 [0,-1,1,-10,-20]\n37a1 [0,0,1,-1,0]\n389a1 [0,1,1,-2,0]\n");
    let run = folder.ellproof(&["curve", "--batch", "list.txt", "--only", "rank", "--format", "json"]);
    assert_eq!(run.expect_status(0).records().iter().map(|record| &record["rank"]).collect::<Vec<_>>(), [0, 1, 2]);
}

#[test]
fn congruent_gives_a_triangle_or_a_reason_or_says_undecided() {
    let run = ellproof(&["congruent", "4..5", "--format", "json"]).expect_status(0);
    let [four, five] = &run.records()[..] else { panic!("{run:?}") };
    assert_eq!((&four["congruent"], &four["triangle"]), (&json!(false), &Value::Null));
    assert_eq!(four["rank_reasons"][1]["reason"], "descent by 2-isogeny");
    assert_eq!((&five["triangle"], &five["theorems"]), (&json!(["3/2", "20/3", "41/6"]), &json!([])));
    let open = ellproof(&["congruent", "4389013167", "--effort", "trial"]).expect_status(3);
    assert!(open.stdout.starts_with("4389013167 is undecided") && open.stdout.contains("NOT PROVED"), "{open:?}");
    for wrong in ["0", "-5", "five", "9..3", "1/0"] {
        assert!(ellproof(&["congruent", wrong]).expect_status(2).stdout.is_empty());
    }
}

#[test]
fn false_claims_are_refuted() {
    all_are(
        "refuted",
        &[
            "height(E, P) < 1.89948",
            "height(E, P) == 1.8994821725317955901072055095945979196726428",
            "within(height(E, P), 1.9, 10^-4)",
            "height(E, (1, 1)) > 0",
            "independent(E, [P, (45, 300)])",
            "independent(E, [(0, 0)])",
            "rank(E) == 0",
            "root_number(E) == 1",
            "lvalue(E, 1) == 0",
            "congruent(17)",
            "not congruent(34)",
            "locally_soluble([3, 0, 0, 0, -51], 17)",
            "floor(1000*height(E, P)) == 1900",
        ],
    );
}

#[test]
fn balls_never_prove_equality_nor_its_opposite() {
    let zero = "sqrt(2)^2 - 2";
    let statements = ["Z == 0", "Z != 0", "Z <= 0", "not Z < 0", "Z in [0]", "defined(1/(Z))", "floor(Z) == 0"];
    let statements = statements.map(|statement| statement.replace('Z', zero));
    all_are("undecided", &statements.each_ref().map(String::as_str));
}

#[test]
fn a_proof_names_the_theorems_that_it_trusts() {
    let records = all_are("proved", &["rank([0, -1, 1, -929, -10595]) == 0", "congruent(5)", "height(E, P) > 1.89948"]);
    assert!(records[0]["theorems"].to_string().contains("Gross-Zagier and Kolyvagin"), "{}", records[0]);
    assert!(records[1..].iter().all(|record| record["theorems"].as_array().is_none_or(Vec::is_empty)));
}
