//! `ellproof table`: rows, formats, resuming, checking and refusals; and the fast paths of `divpol`.

use std::fs;

use crate::support::{Scratch, ellproof, verify};

const FORMATS: [&str; 5] = ["text", "markdown", "csv", "latex", "json"];

#[test]
fn rows_are_written_as_people_write_them() {
    let table = ellproof(&["table", "3..12"]).expect_status(0).stdout;
    for row in ["-3^3 * Delta^2 ", "-2^4 * 4^2 * Delta^5 ", " 9^39 * Delta^260 ", "-2^4 * 12^66 * Delta^805 "] {
        assert!(table.lines().any(|line| line.contains(row) && line.ends_with("proved   agrees")), "{row}\n{table}");
    }
}

#[test]
fn every_method_gives_the_constant_in_decimal() {
    for (method, verdict) in [("proof", "proved"), ("expand", "proved"), ("sample", "tested")] {
        let rows = ellproof(&["table", "4..5", "--method", method, "--format", "json"]).expect_status(0).records();
        let fields = |i: usize| ["m", "degree", "constant", "exponent"].map(|name| rows[i][name].to_string()).join(" ");
        assert_eq!([fields(0), fields(1)], ["4 6 \"-256\" 5", "5 12 \"48828125\" 22"]);
        assert!(rows.iter().all(|row| row["verdict"] == verdict && row["agrees"] == true));
        assert_eq!(rows[0]["error_bound"].as_f64().is_some_and(|bound| bound < 1e-19), method == "sample");
    }
}

#[test]
fn a_run_cut_at_any_place_resumes_to_the_same_file() {
    let folder = Scratch::new();
    for format in FORMATS {
        let whole = ellproof(&["table", "3..6", "--format", format]).expect_status(0).stdout;
        let line_ends = whole.match_indices('\n').flat_map(|(end, _)| [end.saturating_sub(9), end, end + 1]);
        for cut in line_ends.chain([0, 3]) {
            let path = folder.write("table", &whole[..cut]);
            folder.ellproof(&["table", "3..6", "--format", format, "--output", "table", "--resume"]).expect_status(0);
            assert_eq!(fs::read_to_string(path).unwrap(), whole, "{format} cut at {cut}");
        }
    }
}

#[test]
fn resuming_extends_a_table_and_leaves_other_files_alone() {
    let folder = Scratch::new();
    folder.ellproof(&["table", "3..9", "--output", "t.tex"]).expect_status(0);
    folder.ellproof(&["table", "3..12", "--output", "t.tex", "--resume"]).expect_status(0);
    let extended = fs::read_to_string(folder.path().join("t.tex")).unwrap();
    assert_eq!(extended, ellproof(&["table", "3..12", "--format", "latex"]).stdout);

    let sampled = |format| ellproof(&["table", "3", "--method", "sample", "--format", format]).stdout;
    for format in FORMATS {
        for other in ["my notes".into(), "my notes\n".into(), sampled(format)] {
            let path = folder.write("other", &other);
            folder.ellproof(&["table", "3..4", "--format", format, "--output", "other", "--resume"]).expect_status(2);
            assert_eq!(fs::read_to_string(path).unwrap(), other);
        }
    }
}

#[test]
fn checking_names_the_one_row_that_was_changed() {
    let folder = Scratch::new();
    for format in FORMATS {
        let table = ellproof(&["table", "3..8", "--format", format]).stdout;
        folder.write("good", &table);
        assert!(folder.ellproof(&["table", "--check", "good"]).expect_status(0).stdout.starts_with("6 of 6 rows"));
        let changes = [("^22", "^23"), ("^{22}", "^{23}"), ("48828125", "48828126"), ("5^", "15^")];
        for (right, wrong) in changes.into_iter().filter(|(right, _)| table.contains(right)) {
            folder.write("bad", table.replace(right, wrong));
            let report = folder.ellproof(&["table", "--check", "bad"]).expect_status(1).stdout;
            assert!(report.contains("m = 5 differs") && report.contains("5 of 6 rows"), "{format}: {report}");
        }
    }
}

#[test]
fn a_spreadsheet_error_is_not_skipped_as_a_comment() {
    let folder = Scratch::new();
    folder.write("t.csv", ellproof(&["table", "3..5", "--format", "csv"]).stdout.replace("\n4,", "\n#N/A,"));
    assert!(folder.ellproof(&["table", "--check", "t.csv"]).expect_status(2).stderr.contains("t.csv:3: `#N/A`"));
}

#[test]
fn the_stored_table_holds_and_the_published_one_has_three_wrong_signs() {
    let report = ellproof(&["table", "--check", "fixtures/table/discriminants.txt"]).expect_status(0).stdout;
    assert!(report.starts_with("98 of 98 rows"), "{report}");
    let published = ellproof(&["table", "--check", "fixtures/table/published.txt", "--format", "json"]);
    let rows = published.expect_status(1).records();
    let wrong: Vec<_> = rows.iter().filter(|row| row["ok"] == false).map(|row| row["m"].as_u64().unwrap()).collect();
    assert_eq!((rows.len(), wrong), (10, vec![4, 8, 12]));
}

#[test]
fn shards_merge_to_the_whole_table() {
    let folder = Scratch::new();
    for shard in ["1", "2", "3"] {
        let (part, file) = (format!("{shard}/3"), format!("parts/{shard}.jsonl"));
        folder.ellproof(&["table", "3..20", "--shard", &part, "--output", &file]).expect_status(0);
    }
    let merged = folder.ellproof(&["merge", "parts"]).expect_status(0);
    assert_eq!(merged.records(), ellproof(&["table", "3..20", "--format", "json"]).records());
}

#[test]
fn bad_calls_are_refused_with_the_reason() {
    let folder = Scratch::new();
    folder.write("empty", "");
    folder.write("garbled", "m  disc\n5  5^11 * Gamma^22\n");
    let calls: [(&[&str], &str); 9] = [
        (&["2"], "starts at m = 3"),
        (&["12..3"], "did you mean 3..12"),
        (&["-5"], "expected a row"),
        (&["99999999999999999999999"], "ends at m = 20000"),
        (&["3..4000000000"], "no method goes past m = 20000"),
        (&["200", "--method", "expand"], "--method proof would need about"),
        (&["10000", "--memory", "20M"], "the limit is 20 MiB; no method would fit"),
        (&["--check", "empty"], "no row to check"),
        (&["--check", "garbled"], "garbled:2: `5^11 * Gamma^22` is not a product"),
    ];
    for (arguments, reason) in calls {
        let run = folder.ellproof(&[&["table"], arguments].concat()).expect_status(2);
        assert!(run.stderr.contains(reason) && run.stdout.is_empty(), "{run:?}");
    }
}

#[test]
fn the_fast_expansions_of_divpol_agree_with_the_plain_recurrence() {
    // At x + 1 no shortcut applies.
    let same = "subst(divpol(E, m, x), x, x + 1) == divpol(E, m, x + 1)";
    let run = verify(&format!(
        "param a, b, x
claim \"numeric\": for E in [weierstrass(1, -2, 3, 5, -7), weierstrass(1/2, 0, 1/3, 1/16, -5/7)]: for m in [-13, 30]: {same}
claim \"symbolic\": for E in [weierstrass(a, b), weierstrass(-3, 2*b^2), weierstrass(a, -a)]: for m in [13, 14]: {same}
refute \"sign\": divpol(weierstrass(a, b), -13, x) == divpol(weierstrass(a, b), 13, x)
claim \"small\": degree(divpol(weierstrass(a, b), 12, x), x) == 70"
    ));
    let names_mckee: Vec<bool> = run.expect_status(0).stdout.lines().map(|line| line.contains("McKee")).collect();
    assert_eq!([names_mckee[0], names_mckee[1], names_mckee[3]], [false, true, false]);
}
