//! `ellproof curve`, for one curve and for lists.

use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::{Value, json};

use crate::support::{Scratch, command, ellproof, verify};

fn report(curve: &str, fields: &str) -> Value {
    ellproof(&["curve", curve, "--only", fields, "--format", "json"]).expect_status(0).records().remove(0)
}

/// Small curves, some of them singular, with a label each.
fn list(length: i64) -> String {
    (0..length).map(|n| format!("c{n},{},{}\n", n % 37 - 18, n / 37)).collect()
}

#[test]
fn only_the_fields_asked_for_are_reported() {
    let expected = json!({"ainvs": [0, -1, 1, -10, -20], "torsion": [5], "conductor": 11});
    assert_eq!(report("[0,-1,1,-10,-20]", "torsion,conductor"), expected);
    assert_eq!(report("y^2 + y = x^3 - x^2 - 10x - 20", "torsion,conductor"), expected);
    assert!(ellproof(&["curve", "[1,1]", "--only", "torsoin"]).expect_status(2).stderr.contains("torsion"));
}

#[test]
fn points_are_on_the_model_that_was_given() {
    assert_eq!(report("-1/4,0", "torsion_points")["torsion_points"], json!(["O", ["-1/2", 0], [0, 0], ["1/2", 0]]));
    assert_eq!(report("y^2 = 4*x^3 + 1", "torsion_points")["torsion_points"], json!(["O", [0, 1], [0, -1]]));
}

#[test]
fn a_singular_curve_names_its_singular_point() {
    let run = ellproof(&["curve", "y^2 = (x - 1/2)^2*(x + 3)"]).expect_status(2);
    assert!(run.stdout.is_empty() && run.stderr.contains("node at (1/2, 0)"), "{run:?}");
}

#[test]
fn a_conductor_out_of_reach_is_undecided_and_the_rest_is_not() {
    let curve = "[0, (7^2500 + 2)^2]";
    let run = ellproof(&["curve", curve, "--only", "conductor,torsion", "--format", "json", "--effort", "trial"]);
    let record = run.expect_status(3).records().remove(0);
    assert_eq!((&record["conductor"], &record["torsion"]), (&Value::Null, &json!([3])));
    assert!(record["undecided"]["conductor"].as_str().unwrap().contains("prime factors"));
}

#[test]
fn a_bad_line_is_reported_and_the_rest_go_on_in_order() {
    let folder = Scratch::new();
    folder.write("list.csv", format!("label,a,b\n{}oops,1,1.2E+11\n", list(1000)));
    let run = |jobs| folder.ellproof(&["curve", "--batch", "list.csv", "--format", "json", "--jobs", jobs]);
    let (one, many) = (run("1").expect_status(2), run("5").expect_status(2));
    assert_eq!((&one.stdout, &one.stderr), (&many.stdout, &many.stderr));
    let records = many.records();
    assert!((0..1000).all(|n| records[n]["label"] == format!("c{n}")));
    assert_eq!((&records[18]["line"], &records[1000]["line"]), (&json!(20), &json!(1002)));
    assert!(many.stderr.contains("line 20: the curve is singular") && many.stderr.contains("line 1002: `1.2E+11`"));
}

#[test]
fn labels_stay_text_in_csv() {
    let folder = Scratch::new();
    folder.write("list.txt", "=1+1\t[0,1]\n\"a, \"\"b\"\"\"\t[-1,0]\n");
    let run = folder.ellproof(&["curve", "--batch", "list.txt", "--only", "torsion", "--format", "csv"]);
    let expected =
        "label,ainvs,torsion\n'=1+1,\"[0, 0, 0, 0, 1]\",[6]\n\"a, \"\"b\"\"\",\"[0, 0, 0, -1, 0]\",\"[2, 2]\"\n";
    assert_eq!(run.expect_status(0).stdout, expected);
}

#[test]
fn a_list_without_a_curve_is_an_error() {
    let folder = Scratch::new();
    folder.write("list.txt", "My curves\n\n");
    assert!(folder.ellproof(&["curve", "--batch", "list.txt"]).expect_status(2).stderr.contains("holds no curve"));
}

#[test]
fn each_answer_comes_before_the_next_line_is_sent() {
    let mut process = command(&["curve", "--batch", "-", "--only", "torsion"]);
    let mut process = process.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut answers) =
        (process.stdin.take().unwrap(), BufReader::new(process.stdout.take().unwrap()).lines());
    for (curve, torsion) in [("0 1", "torsion=[6]"), ("4 0", "torsion=[4]")] {
        writeln!(input, "{curve}").unwrap();
        assert!(answers.next().unwrap().unwrap().ends_with(torsion));
    }
    drop(input);
    assert!(process.wait().unwrap().success());
}

#[test]
fn shards_merge_into_the_whole_run() {
    let folder = Scratch::new();
    folder.write("list.csv", list(200));
    let batch = ["curve", "--batch", "list.csv", "--format", "json"];
    for index in 1..=3 {
        let shard = folder.ellproof(&[&batch[..], &["--shard", &format!("{index}/3")]].concat());
        assert!((60..75).contains(&shard.records().len()));
        folder.write(&format!("{index}.jsonl"), shard.stdout);
    }
    let merged = folder.ellproof(&["merge", "3.jsonl", "1.jsonl", "2.jsonl", "--format", "json"]).expect_status(2);
    assert_eq!(merged.stdout, folder.ellproof(&batch).stdout);
}

#[test]
fn false_claims_about_arithmetic_are_refuted() {
    let source = r#"param t
        claim "torsion": torsion([0, 1]) == [3]
        claim "number field": torsion([-1, 0], t^2 + 1) == [2, 2]
        claim "singular": torsion([0, 0]) == []
        claim "off the curve": order([0, 1], (1, 1)) == 0
        claim "generic order": order([t, 1], (0, 1)) == 3
        claim "minimal": minimal([0, 64]) == [0, 0, 0, 0, 64]
        claim "conductor": conductor([-1, 0]) == 64
        claim "kodaira": kodaira([0, 5^7], 5) == "II*""#;
    let source: Vec<&str> = source.lines().map(str::trim).collect();
    let records = verify(&source.join("\n")).expect_status(1).records();
    assert!(records.len() == 8 && records.iter().all(|record| record["verdict"] == "refuted"), "{records:?}");
}

#[test]
fn an_argument_of_the_wrong_kind_is_an_input_error() {
    for (statement, message) in [
        ("kodaira([0, 1], 6) == \"I0\"", "prime"),
        ("torsion([0, 1], t^2 - 1) == [6]", "reducible"),
        ("torsion([0, t]) == []", "parameter"),
        ("torsion([0, 1], \"mazur\") == [6]", "methods"),
    ] {
        let run = verify(&format!("param t\nclaim \"c\": {statement}")).expect_status(2);
        assert!(run.stderr.contains(message), "{run:?}");
    }
}
