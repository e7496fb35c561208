use crate::support::{Scratch, ellproof};

const JACOBIAN: &str = "fixtures/efd/g1p/data/short/jacobian";

#[test]
fn a_tree_gives_one_record_for_each_model_formula_and_program() {
    let records = ellproof(&["efd", "fixtures/efd/g1p", "--format", "json"]).expect_status(0).records();
    let names: Vec<_> = records.iter().map(|record| record["name"].as_str().unwrap()).collect();
    assert_eq!(
        names,
        [
            "short/jacobian/doubling/tangent.op3",
            "short",
            "short/jacobian/doubling/tangent",
            "short/x-only/ladder/sum-of-abscissas"
        ]
    );
    assert_eq!(records[0]["cost"], "4M + 3S + 1^3 + 1^4 + 1*a + 4add + 2*2 + 1*3");
    assert_eq!(records[0]["cost"], records[2]["cost"]);
}

#[test]
fn own_formulas_are_checked_against_a_named_system() {
    let records =
        ellproof(&["efd", "fixtures/efd/own", "--system", JACOBIAN, "--format", "json"]).expect_status(1).records();
    let seen: Vec<_> = records
        .iter()
        .map(|record| (record["verdict"].as_str().unwrap(), record["unified"].as_bool().unwrap()))
        .collect();
    assert_eq!(seen, [("proved", false), ("proved", true), ("refuted", false)]);
    assert!(ellproof(&["efd", "fixtures/efd/own/mixed-addition"]).expect_status(2).stderr.contains("--system"));
}

#[test]
fn faulty_formulas_are_never_proved() {
    let cases = [
        ("doubling", "compute X3 = 0\ncompute Y3 = 0\ncompute Z3 = 0", 1, "identically zero"),
        ("scaling", "compute X3 = X1\ncompute Y3 = Y1\ncompute Z3 = Z1", 1, "Z = 1"),
        ("scaling", "compute X3 = X1/Z1^2\ncompute Z3 = 1", 3, "`Y3` is never assigned"),
        ("scaling", "X3 = X1\nerror: no idea", 3, "line 2"),
        ("scaling", "compute X3 = (X1", 3, "line 1"),
        ("scaling", "compute X3 = typo", 3, "`typo` has no value"),
        ("scaling", "assume Z1 = 0\ncompute X3 = 1", 3, "nothing to prove"),
        ("scaling", "assume a = 0\nassume b = 0\ncompute X3 = 1", 3, "no smooth curve"),
        (
            "scaling",
            "parameter s\nassume s^2 = 1\ncompute X3 = X1/Z1^2\ncompute Y3 = s Y1/Z1^3\ncompute Z3 = 1",
            1,
            "s = -1",
        ),
    ];
    let folder = Scratch::new();
    for (operation, text, status, expected) in cases {
        let path = folder.write("formula", text);
        let run = ellproof(&["efd", path.to_str().unwrap(), "--system", JACOBIAN, "--operation", operation])
            .expect_status(status);
        assert!(run.stdout.contains(expected), "{text}\n{}", run.stdout);
    }
}
