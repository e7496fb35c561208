//! `verify`, `eval` and `init`: which files are read, the exit status, and the formats.

use serde_json::json;

use crate::support::{Run, Scratch, command, ellproof, verify};

const MIXED: &str = "param a
claim \"true\": (a + 1)^2 == a^2 + 2*a + 1
claim \"false <&> 100%, a:b\": a == 1
refute \"rightly refuted\": a^2 == a
test \"sampled\": (a + 1)*(a - 1) == a^2 - 1
";

fn verdicts(run: &Run) -> Vec<String> {
    run.records().iter().map(|record| record["verdict"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn the_suite_passes() {
    ellproof(&["verify", "--quiet", "--timeout", "600"]).expect_status(0);
}

#[test]
fn each_statement_gets_a_record() {
    let run = verify(MIXED).expect_status(1);
    assert_eq!(verdicts(&run), ["proved", "refuted", "refuted", "tested"]);
    let field = |name: &str| json!(run.records().iter().map(|record| &record[name]).collect::<Vec<_>>());
    assert_eq!(field("ok"), json!([true, false, true, true]));
    assert_eq!(field("line"), json!([2, 3, 4, 5]));
    assert_eq!(field("kind"), json!(["claim", "claim", "refute", "test"]));
    assert_eq!(run.records()[1]["name"], "false <&> 100%, a:b");
    assert_eq!(run.records()[1]["file"], "claims.ell");
}

#[test]
fn the_status_is_the_gravest_of_the_run_and_a_wrong_file_costs_only_itself() {
    let folder = Scratch::new();
    let files = [
        ("1.ell", "claim \"c\": 1 == 1", 0),
        ("2.ell", "claim \"c\": 9^9^9^9 > 0", 3),
        ("3.ell", "claim \"c\": 1 == 2", 1),
        ("0.ell", "claim \"c\": 1 ==", 2),
    ];
    for (name, text, status) in files {
        folder.write(name, text);
        folder.ellproof(&["verify", "."]).expect_status(status);
    }
    assert_eq!(verdicts(&folder.ellproof(&["verify", ".", "--format", "json"])), ["proved", "undecided", "refuted"]);
}

#[test]
fn output_does_not_depend_on_the_number_of_jobs() {
    let folder = Scratch::new();
    (0..4).for_each(|copy| drop(folder.write(&format!("verify/{copy}.ell"), MIXED)));
    let with_jobs = |jobs| folder.ellproof(&["verify", "--seed", "7", "--jobs", jobs]).expect_status(1).stdout;
    assert_eq!(with_jobs("1"), with_jobs("5"));
    assert!(with_jobs("1").contains("seed 7"));
}

#[test]
fn a_filter_picks_statements_and_must_match_one() {
    let folder = Scratch::new();
    folder.write("verify/a.ell", MIXED);
    let run = folder.ellproof(&["verify", "--filter", "RIGHTLY", "--format", "json"]).expect_status(0);
    assert_eq!(verdicts(&run), ["refuted"]);
    assert!(folder.ellproof(&["verify", "--filter", "absent"]).expect_status(2).stderr.contains("\"absent\""));
}

#[test]
fn files_as_other_systems_save_them_give_the_same_verdicts() {
    let folder = Scratch::new();
    let clean =
        "use \"dossier été/shared part.ell\"\n# Néron\nclaim \"été\": for P in C:\n\tP in C\nclaim \"no\": a == 1\n";
    let windows = format!("\u{feff}{}", clean.trim_end().replace('\n', "\r\n"));
    let variants: [Vec<u8>; 5] = [
        clean.into(),
        windows.clone().into(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        clean.chars().map(|letter| u8::try_from(letter).unwrap()).collect(),
    ];
    folder.write("dossier été/shared part.ell", "\u{feff}param a\r\ncurve C(x, y): x*y = a");
    let outputs = variants.map(|bytes| {
        folder.write("a b.ell", bytes);
        folder.ellproof(&["verify", "a b.ell"]).expect_status(1).stdout
    });
    assert!(outputs.iter().all(|output| output == &outputs[0]), "{outputs:#?}");
    assert!(outputs[0].contains("proved    été") && outputs[0].contains("no (line 5)"));
}

#[test]
fn a_dash_is_standard_input() {
    let folder = Scratch::new();
    let input = |text| std::fs::File::open(folder.write("input", text)).unwrap();
    let run = Run::of(command(&["verify", "-", "--format", "json"]).stdin(input(MIXED))).expect_status(1);
    assert_eq!(verdicts(&run).len(), 4);
    assert_eq!(Run::of(command(&["eval", "-"]).stdin(input("6*7\n"))).stdout, "42\n");
}

#[test]
fn junit_counts_what_is_undecided_as_a_failure_and_escapes_names() {
    let folder = Scratch::new();
    folder.write("verify/a.ell", format!("{MIXED}claim \"huge\": 9^9^9^9 > 0"));
    folder.write("verify/b.ell", "claim");
    let xml = folder.ellproof(&["verify", "--format", "junit"]).expect_status(2).stdout;
    assert!(xml.contains(r#"<testsuites name="ellproof" tests="6" failures="2" errors="1""#), "{xml}");
    assert!(xml.contains(r#"<testcase name="false &lt;&amp;&gt; 100%, a:b" classname="verify/a.ell""#), "{xml}");
}

#[test]
fn github_marks_the_failing_line_and_no_other() {
    let folder = Scratch::new();
    folder.write("a.ell", MIXED);
    folder.write("b.ell", "param x\nclaim \"c\": x == y");
    let run = folder.ellproof(&["verify", ".", "--format", "github"]).expect_status(2);
    let marks: Vec<_> = run.stdout.lines().filter_map(|line| line.split("::").nth(1)).collect();
    let failure = "error file=a.ell,line=3,title=false <&> 100%25%2C a%3Ab";
    assert_eq!(marks, [failure, "error file=b.ell,line=2,col=17,title=wrong input"]);
}

#[test]
fn with_nothing_to_check_verify_points_to_init_which_never_overwrites_unasked() {
    let folder = Scratch::new();
    assert!(folder.ellproof(&["verify"]).expect_status(2).stderr.contains("ellproof init"));
    folder.ellproof(&["init"]).expect_status(0);
    folder.ellproof(&["verify"]).expect_status(0);

    let starter = folder.write("verify/starter.ell", "# mine");
    assert!(folder.ellproof(&["verify"]).expect_status(2).stderr.contains("ellproof init"));
    folder.ellproof(&["init", "--suite"]).expect_status(2);
    assert_eq!(std::fs::read_to_string(&starter).unwrap(), "# mine");

    folder.ellproof(&["init", "--suite", "--force"]).expect_status(0);
    let count = |root: &std::path::Path| std::fs::read_dir(root.join("verify")).unwrap().count();
    assert_eq!(count(folder.path()), count(env!("CARGO_MANIFEST_DIR").as_ref()));
}

#[test]
fn eval_prints_a_value_or_says_why_there_is_none() {
    assert_eq!(ellproof(&["eval", "-(x - 1)*(x + 1)"]).expect_status(0).stdout, "-x^2 + 1\n");
    assert_eq!(ellproof(&["eval", "2^10", "--format", "json"]).records()[0]["value"], "1024");
    for (expression, status) in [("1/0", 2), ("1 +", 2), ("--jobz", 2), ("9^9^9^9", 3)] {
        assert_eq!(ellproof(&["eval", expression]).expect_status(status).stdout, "");
    }
}
