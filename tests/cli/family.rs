//! `ellproof family`, and the built-ins on plane curves at their edges. The suite and PARI/GP cover the values.

use serde_json::{Value, json};

use crate::support::{Scratch, ellproof, verify};

const FAMILY: &str = "x*y^2 + (x^2 + k*x + 1)*y + x^2 + x";

fn report(arguments: &[&str]) -> Value {
    let mut records = ellproof(&[&["family", "--format", "json"], arguments].concat()).expect_status(0).records();
    assert_eq!(records.len(), 1);
    records.remove(0)
}

fn column(rows: &Value, name: &str) -> Value {
    rows.as_array().expect("a list").iter().map(|row| row[name].clone()).collect()
}

#[test]
fn the_report_has_the_model_the_fibres_and_the_exceptional_parameters() {
    let found = report(&[FAMILY]);
    assert_eq!(found["model"]["ainvs"], json!(["-k", "-2", "1", "1", "0"]));
    assert_eq!(found["discriminant"], "-(k - 1)^2*(k^3 - k^2 - 18*k + 43)");
    assert_eq!(column(&found["fibres"], "kodaira"), json!(["I2", "I1", "I7"]));
    assert_eq!((&found["euler_number"], &found["tempered"]), (&json!(12), &json!(true)));
    let point = &found["points"][0];
    assert_eq!(point["order"], 0);
    assert_eq!(point["torsion_parameters"], json!([{"value": "2", "order": 5}, {"value": "3", "order": 6}]));
}

#[test]
fn each_format_writes_the_model_in_its_own_way() {
    for (format, heading, model) in [
        ("text", "\nWeierstrass model\n", "  Y^2 - k*X*Y + Y = X^3 - 2*X^2 + X\n"),
        ("markdown", "## Weierstrass model", "`Y^2 - k*X*Y + Y = X^3 - 2*X^2 + X`"),
        ("latex", r"\subsection*{Weierstrass model}", "$Y^{2} - k X Y + Y = X^{3} - 2 X^{2} + X$"),
    ] {
        let run = ellproof(&["family", FAMILY, "--format", format]).expect_status(0);
        assert!(run.stdout.contains(heading) && run.stdout.contains(model), "{}", run.stdout);
    }
}

#[test]
fn set_specialises_and_point_chooses_the_origin() {
    let member = report(&[FAMILY, "--set", "k=3"]);
    assert_eq!((&member["parameters"], &member["points"][0]["order"]), (&json!([]), &json!(6)));
    assert_eq!(report(&[FAMILY, "--set", "k=1"])["reducible"], true);
    assert_eq!(report(&["y^2 = x^3 + a*x + b", "--set", "a=t,b=t^2"])["parameters"], json!(["t"]));
    assert_eq!(report(&[FAMILY, "--point", "-1,0"])["model"]["origin"]["in_plane"], "(-1, 0)");
    assert_eq!(report(&["X^3 + Y^3 = k*Z^3", "--point", "1:-1:0"])["j"], "0");
}

#[test]
fn the_addition_law_of_edwards_is_found_again() {
    let law = &report(&["x^2 + y^2 = 1 + d*x^2*y^2", "--point", "0,1"])["addition"];
    let source = format!(
        "param d\ncurve C(x, y): x^2 + y^2 = 1 + d*x^2*y^2\nclaim \"x\": for (x1, y1), (x2, y2) in C: {} == \
         (x1*y2 + x2*y1)/(1 + d*x1*x2*y1*y2)",
        law["sum"][0].as_str().unwrap()
    );
    verify(&source).expect_status(0);
    assert_eq!(law["negative"], json!(["-x", "y"]));
}

#[test]
fn curves_without_a_model_are_named_for_what_they_are() {
    let selmer = report(&["3*x^3 + 4*y^3 + 5"]);
    assert!(selmer["model"].is_null() && selmer["jacobian"].is_object() && selmer["notes"][0].is_string());
    for (equation, kind) in [("y^2 = x^3 + x^2", "node"), ("y^2 = x^3", "cusp")] {
        let singular = report(&[equation]);
        assert_eq!(column(&singular["singular_points"], "kind"), json!([kind]));
        assert!(singular["parametrisation"].is_object());
    }
    assert_eq!(column(&report(&["(x^2 - y)^2*(x + y)"])["components"], "multiplicity"), json!([1, 2]));
    assert_eq!(report(&["x^2 + y^2"])["reducible"], true);
    assert_eq!(report(&["x^2 + y^2 = 21"])["obstructions"], json!(["Q_3", "Q_7"]));
    assert_eq!(report(&["y^2 = x^5 + k"])["genus"], 2);
}

#[test]
fn what_is_emitted_passes_and_a_changed_claim_does_not() {
    let folder = Scratch::new();
    let families: [&[&str]; 10] = [
        &[FAMILY],
        &["a*x*(y^2 + y + 1) = b*y*(x^2 + x + 1)", "--field", "GF(2)"],
        &["x^3 + y^3 + 1 = k*x*y", "--field", "GF(3)"],
        &["v^2 = u^4 + j*u + E^2", "--coordinates", "u,v"],
        &["3*x^3 + 4*y^3 + 5"],
        &["y^2 = x^3 + k*x^2"],
        &["x^2 + y^2 = 3"],
        &["x*y*(x + y - 1)"],
        &["c*(x + y) + d*(x^2 + y^2) = x*y*(1 + x)*(1 + y)", "--field", "GF(2)", "--point", "0,0"],
        &["(2*k - 3)*y + y^2 + k^2*x + k*x*y + k*x^2 + x^2*y + 5*x^2*y^2"],
    ];
    for (index, family) in families.iter().enumerate() {
        folder.ellproof(&[&["family", "--emit", &format!("{index}.ell")], *family].concat()).expect_status(0);
    }
    folder.ellproof(&["verify", "."]).expect_status(0);
    let emitted = std::fs::read_to_string(folder.path().join("0.ell")).unwrap();
    for (right, wrong) in [("\"I7\"", "\"I6\""), ("[3, 6]", "[3, 3]")] {
        verify(&emitted.replace(right, wrong)).expect_status(1);
    }
}

#[test]
fn eight_symbols_give_a_report_of_readable_length() {
    let found = report(&["(a22*x^2 + a12*x + a02)*y^2 + (a21*x^2 + a11*x + a01)*y + a20*x^2 + a10*x"]);
    assert!(found["model"].is_object() && found["addition"].to_string().len() < 5000, "{}", found["addition"]);
}

#[test]
fn binary_huff_curves_leave_nothing_undecided() {
    let found = report(&["a*x*(y^2 + y + 1) = b*y*(x^2 + x + 1)", "--field", "GF(2)", "--point", "0,0"]);
    assert_eq!(column(&found["fibres"], "kodaira"), json!(["I4", "I4", "III"]));
    assert_eq!(column(&found["points"], "order"), json!([2, 0, 0]));
    // The cusp of y^2 + k*y = x^3 + a at k = 0 has y = sqrt(a).
    verify("field GF(2)\nparam a, k\nclaim \"a\": kodaira(weierstrass(0, 0, k, 0, a), k) == \"II\"").expect_status(3);
}

#[test]
fn an_order_over_a_large_prime_field_is_exact() {
    // PARI's `ellorder` gives this.
    let found = report(&["y^2 = x^3 + 3*x + 1", "--field", "GF(2^61 - 1)"]);
    assert_eq!(found["points"][0]["order"], 384_307_168_080_637_476u64);
}

#[test]
fn both_commands_draw() {
    let folder = Scratch::new();
    let picture = |arguments: &[&str]| {
        folder.ellproof(&[arguments, &["--plot", "picture.svg"]].concat()).expect_status(0);
        std::fs::read_to_string(folder.path().join("picture.svg")).unwrap()
    };
    let family = picture(&["family", FAMILY, "--set", "k=4"]);
    assert!(["Its model", "Newton polygon", ">2P<"].iter().all(|part| family.contains(part)), "{family}");
    let curve = picture(&["curve", "[-25,0]", "--only", "disc", "--point", "-4,6", "--point", "0,0"]);
    assert!(curve.contains(">P + Q<") && curve.contains("Newton polygon"), "{curve}");
}

#[test]
fn a_file_that_cannot_be_written_does_not_lose_the_report() {
    let folder = Scratch::new();
    folder.write("taken", "");
    for flag in ["--emit", "--plot"] {
        let run = folder.ellproof(&["family", "y^2 = x^3 + 1", flag, "taken/file"]).expect_status(2);
        assert!(run.stdout.contains("genus 1") && run.stderr.contains("taken/file"), "{run:?}");
    }
}

#[test]
fn bad_input_is_refused_with_its_reason() {
    let refusals: [(&[&str], &str); 11] = [
        (&["y^2 = x^3 +"], "expected"),
        (&["7"], "does not involve"),
        (&["x/0 + y"], "zero"),
        (&["a*u^2 + b*v + c"], "--coordinates"),
        (&["x^101 + y"], "degree above 100"),
        (&[FAMILY, "--point", "5,5"], "not on the curve"),
        (&[FAMILY, "--point", "0,t"], "not a parameter"),
        (&["y^2 = x^3", "--point", "0,0"], "singular point"),
        (&[FAMILY, "--set", "m=1"], "`m`"),
        (&["y^2 = x^3 + 1/k", "--set", "k=0"], "denominator"),
        (&[FAMILY, "--field", "GF(6)"], "prime"),
    ];
    for (arguments, reason) in refusals {
        let run = ellproof(&[&["family"], arguments].concat()).expect_status(2);
        assert!(run.stdout.is_empty() && run.stderr.contains(reason), "{arguments:?}: {run:?}");
    }
}

#[test]
fn a_search_that_finds_nothing_refutes_nothing() {
    verify("param x, y\nclaim \"a\": has_point(y^2 - x^3 - 2) and has_point(x^5 + y^5 - 33)").expect_status(0);
    for statement in ["has_point(3*x^3 + 4*y^3 + 5)", "has_point(x*y)", "isomorphic(3*x^3 + 4*y^3 + 5, x^3 + y^3 + 60)"]
    {
        verify(&format!("param x, y\nrefute \"a\": {statement}")).expect_status(3);
    }
}
