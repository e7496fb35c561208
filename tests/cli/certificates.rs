//! `--certificates`, `recheck` and `export`. The scripts are run by their systems in .ci/checks/certificates.sh.

use crate::support::{Run, Scratch, ellproof};

const SAMPLES: &str = "fixtures/certificates";
const TARGETS: [&str; 3] = ["gp", "singular", "coq"];

/// The text of a stored certificate.
pub fn sample(name: &str) -> String {
    std::fs::read_to_string(format!("{}/{SAMPLES}/{name}.cert", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn field(run: &Run, name: &str) -> Vec<String> {
    run.records().iter().map(|record| record[name].as_str().unwrap_or_default().to_owned()).collect()
}

/// Runs a command of the repository with `--certificates`, and checks that the kernel confirms each verdict.
fn certify_all(arguments: &[&str], status: i32) -> Vec<String> {
    let folder = Scratch::new();
    let options = ["--format", "json", "--certificates", folder.path().to_str().unwrap()];
    let run = ellproof(&[arguments, &options].concat()).expect_status(status);
    let paths = field(&run, "certificate");
    assert!(!paths.contains(&String::new()), "{}", run.stderr);
    let confirm = |(path, verdict): (&String, String)| {
        let established = ellproof::recheck(&std::fs::read_to_string(path).unwrap()).unwrap();
        assert_eq!(if established.refutes { "refuted" } else { "proved" }, verdict, "{path}");
        established.statements.join("\n")
    };
    paths.iter().zip(field(&run, "verdict")).map(confirm).collect()
}

fn certify_text(source: &str) -> Vec<String> {
    let folder = Scratch::new();
    certify_all(&["verify", folder.write("claims.ell", source).to_str().unwrap()], 0)
}

#[test]
fn the_stored_samples_recheck() {
    let run = ellproof(&["recheck", SAMPLES, "--format", "json"]).expect_status(0);
    let refuted = |file: &String| ["witness", "disproof", "special-point"].iter().any(|name| file.contains(name));
    let expected: Vec<_> =
        field(&run, "file").iter().map(|file| if refuted(file) { "refuted" } else { "proved" }).collect();
    assert!(expected.len() >= 8);
    assert_eq!(field(&run, "verdict"), expected);
}

#[test]
fn every_kind_of_evidence_is_written() {
    for file in
        ["fixtures/certificates/samples.ell", "fixtures/certificates/names.ell", "fixtures/prover/components.ell"]
    {
        certify_all(&["verify", file], 0);
    }
    let binary = "field GF(2)\nparam a, w\nassume w^2 + w + 1 == 0\n\
                  claim \"Frobenius\": (a + w)^4 == a^4 + w\nrefute \"a is not in GF(4)\": a^4 == a";
    assert!(certify_text(binary).iter().all(|words| words.contains("in characteristic 2")));
}

#[test]
fn a_side_condition_that_multiplies_out_to_a_monomial_is_used() {
    certify_text(
        "param a, c, d\nassume c == 1\nassume (a + d)^2 != (a - d)^2\ncurve C(x, y): a*y = c*x^2\n\
         claim \"y\": for (x, y) in C: y == x^2/a",
    );
}

#[test]
fn built_ins_on_polynomials_show_their_work() {
    let words = certify_text(
        "param a, b, x\nlet E = weierstrass(a, b)\n\
         claim \"row\": disc(divpol(E, 6, x), x) == 2^4*6^12*disc(E)^40\n\
         refute \"sign\": disc(divpol(E, 4, x), x) == 2^8*disc(E)^5\n\
         claim \"cubic\": disc(x^3 + a*x + b, x) == -4*a^3 - 27*b^2\n\
         claim \"removable pole\": subst((x^2 - a^2)/(x - a), x, a) == 2*a\n\
         refute \"numbers\": 1/(2 - 2) == 0",
    );
    assert!(words[0].contains("row 6: disc == (34828517376) * Delta^40"), "{}", words[0]);
    assert!(words[1].contains("row 4: disc == (-256) * Delta^5"), "{}", words[1]);
    assert!(words[3].contains("x - a"), "{}", words[3]);
}

#[test]
fn a_witness_is_held_to_the_assumptions_on_squares() {
    let source = "param c, d\nassume nonsquare(d)\nassume square(c)\ncurve C(x, y): y = c*x + d\n\
                  refute \"somewhere zero\": for all (x, y) in C: x != 0";
    let words = &certify_text(source)[0];
    assert!(words.contains("nonsquare n1: d") && words.contains("root^2 == c"), "{words}");
}

#[test]
fn what_has_no_certificate_is_listed_with_the_reason() {
    let folder = Scratch::new();
    folder.write(
        "a.ell",
        "param x\nclaim \"plain\": x + x == 2*x\ntest \"tried\": x == x\nclaim \"ordered\": x == x and 1 < 2\n\
         claim \"counted\": count(weierstrass(1, 1), 5) == 9",
    );
    let stale = folder.write("out/a-counted.cert", sample("proof"));
    let run = folder.ellproof(&["verify", "a.ell", "--certificates", "out", "--format", "json"]).expect_status(0);
    let reasons = field(&run, "no_certificate");
    assert_eq!(reasons[0], "");
    for (reason, cause) in reasons[1..].iter().zip(["`test`", "inequality", "`count`"]) {
        assert!(reason.contains(cause) && run.stderr.contains(reason), "{reason}");
    }
    assert!(run.stderr.contains("Wrote 1 certificate to out. No certificate for 3 statements"), "{}", run.stderr);
    assert!(!stale.exists());
}

#[test]
fn formulas_of_the_database_are_certified() {
    assert_eq!(certify_all(&["efd", "fixtures/efd/g1p"], 0).len(), 4);
    let own = certify_all(&["efd", "fixtures/efd/own", "--system", "fixtures/efd/g1p/data/short/jacobian"], 1);
    let runs: Vec<usize> = own.iter().map(|words| words.matches("generic X1, Y1, Z1, X2").count()).collect();
    assert_eq!(runs, [1, 2, 1], "the unified addition also doubles");
}

#[test]
fn rows_are_certified_when_they_are_proved() {
    let folder = Scratch::new();
    folder.ellproof(&["table", "3..10", "--certificates", "rows"]).expect_status(0);
    let run = folder.ellproof(&["recheck", "rows"]).expect_status(0);
    assert!(run.stdout.contains("row 5: disc == (5^11) * Delta^22") && run.stdout.contains("accepted 8 of 8"));
    for (arguments, reason) in
        [(["7", "--method", "sample"], "not proved"), (["100", "--method", "proof"], "only up to")]
    {
        let run = folder.ellproof(&[&["table", "--certificates", "none"], &arguments[..]].concat()).expect_status(0);
        assert!(run.stderr.contains("Wrote 0") && run.stderr.contains(reason), "{}", run.stderr);
    }
}

#[test]
fn recheck_has_the_usual_statuses() {
    let (folder, proof) = (Scratch::new(), sample("proof"));
    folder.write("empty/notes.txt", "");
    folder.write("good.cert", &proof);
    folder.write("cut.cert", &proof[..proof.len() - 5]);
    folder.write("bytes.cert", b"\xff\x00\x01");
    folder.write("large.cert", sample("row").replace("row 5", "row 500"));
    for (path, status) in
        [("good.cert", 0), ("cut.cert", 1), ("bytes.cert", 1), ("empty", 2), ("absent", 2), ("large.cert", 3)]
    {
        folder.ellproof(&["recheck", path]).expect_status(status);
    }
    let run = folder.ellproof(&["recheck", "."]).expect_status(1);
    assert!(run.stdout.contains("stops before its `end` line") && run.stdout.contains("accepted 1 of 4"));
}

#[test]
fn a_name_or_a_title_reaches_a_script_only_as_harmless_text() {
    let folder = Scratch::new();
    let text = sample("names").replacen("title ", "title \"); MARK *) \\\" (* /* */ { \\ \u{2028}\x1b MARK ", 1);
    folder.write("a.cert", &text);
    for target in TARGETS {
        let script = folder.ellproof(&["export", "--to", target, "a.cert"]).expect_status(0).stdout;
        assert!(script.is_ascii() && !script.contains('\x1b'));
        let titled: Vec<&str> = script.lines().filter(|line| line.contains("MARK")).collect();
        assert_eq!(titled.len(), 2, "the heading and the last line");
        for title in titled.iter().map(|line| &line[line.find("MARK").unwrap() - 4..line.rfind("MARK").unwrap()]) {
            assert!(["\"", "\\", ";", "{", "(*", "*)", "/*", "*/"].iter().all(|sign| !title.contains(sign)), "{title}");
        }
        // Coq has comments of several lines, and the others of one.
        let code: String = match target {
            "coq" => script.split("(*").map(|part| part.split_once("*)").map_or(part, |parts| parts.1)).collect(),
            _ => script.lines().filter(|line| !line.starts_with(['\\', '/'])).collect(),
        };
        let words: Vec<&str> = code.split(|c: char| !c.is_alphanumeric() && c != '_').collect();
        assert!(["Pi", "Euler", "Admitted", "Axiom"].iter().all(|name| !words.contains(name)), "{target}");
    }
}

#[test]
fn export_warns_of_a_wrong_certificate_and_refuses_an_unreadable_one() {
    let folder = Scratch::new();
    folder.write("cut.cert", sample("proof").replace("\nend", ""));
    folder.write("wrong.cert", sample("proof").replacen("== 1 + d", "== 2 + d", 1));
    // The root of a point is no variable of the statement.
    folder.write(
        "root.cert",
        "ellproof certificate 1\ntitle t\nstatement 1 of 1\nfield GF(2)\ngeneric x\nshow g: x == 0\nwitness\n\
         at modulo 2 root z of z^2 + z + 1 (z = 1)\nfails goal 1\nend",
    );
    for target in TARGETS {
        folder.ellproof(&["export", "--to", target, "cut.cert"]).expect_status(2);
        for file in ["wrong.cert", "root.cert"] {
            let run = folder.ellproof(&["export", "--to", target, file]).expect_status(0);
            assert!(run.stderr.contains("the kernel rejects") && run.stdout.contains("FAILED: the kernel rejects"));
        }
    }
    ellproof(&["export", "--to", "coq", "fixtures/certificates/row.cert"]).expect_status(2);
}
