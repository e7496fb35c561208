//! `--shard` and `merge`.

use crate::support::{Run, Scratch, ellproof};

/// A folder with nine statements, one of them false, and the results of its shards as `1.jsonl` and so on.
fn sharded(count: usize) -> Scratch {
    let folder = Scratch::new();
    let claims = (1..=8).map(|n| format!("claim \"power {n}\": for k in 1..{n}: (a^k)^2 == a^(2*k)\n"));
    folder.write("verify/a.ell", format!("param a\n{}claim \"false\": a == 1", claims.collect::<String>()));
    (1..=count).for_each(|index| run_shard(&folder, index, count));
    folder
}

fn run_shard(folder: &Scratch, index: usize, count: usize) {
    let run = folder.ellproof(&["verify", "--format", "json", "--shard", &format!("{index}/{count}")]);
    folder.write(&format!("{index}.jsonl"), run.stdout);
}

#[track_caller]
fn assert_refused(run: Run, cause: &str) {
    assert!(run.stderr.contains(cause), "{}", run.stderr);
    assert_eq!(run.expect_status(2).stdout, "");
}

#[test]
fn merged_shards_equal_a_single_run_in_every_format() {
    for count in [3, 11] {
        let folder = sharded(count);
        for format in ["json", "text", "junit", "github"] {
            let single = folder.ellproof(&["verify", "--format", format]).expect_status(1);
            assert_eq!(folder.ellproof(&["merge", ".", "--format", format]).expect_status(1).stdout, single.stdout);
        }
    }
}

#[test]
fn wrong_input_in_one_shard_reaches_the_merged_result() {
    let folder = sharded(0);
    folder.write("verify/b.ell", "claim \"c\": y == 1");
    (1..=2).for_each(|index| run_shard(&folder, index, 2));
    let (single, merged) = (folder.ellproof(&["verify", "--format", "json"]), folder.ellproof(&["merge", "."]));
    assert_eq!((merged.status, merged.stdout, merged.stderr), (2, single.stdout, single.stderr));
}

#[test]
fn a_missing_doubled_unfinished_or_foreign_shard_is_refused() {
    let folder = sharded(3);
    let merge = |files: &[&str]| folder.ellproof(&[&["merge", "1.jsonl", "3.jsonl"], files].concat());
    assert_refused(merge(&[]), "missing: 2/3");
    assert_refused(merge(&["2.jsonl", "2.jsonl"]), "2/3 is here twice");

    let second = std::fs::read_to_string(folder.path().join("2.jsonl")).unwrap();
    folder.write("2.jsonl", second.lines().next().unwrap());
    assert_refused(merge(&["2.jsonl"]), "unfinished");
    folder.write("2.jsonl", &second[..second.len() - 9]);
    assert_refused(merge(&["2.jsonl"]), "cut short");

    run_shard(&folder, 2, 4);
    assert_refused(merge(&["2.jsonl"]), "one of 4 shards");
    let claims = std::fs::read_to_string(folder.path().join("verify/a.ell")).unwrap();
    folder.write("verify/a.ell", claims.replace("a == 1", "a == a"));
    run_shard(&folder, 2, 3);
    assert_refused(merge(&["2.jsonl"]), "another run");
}

#[test]
fn stored_shards_of_version_1_still_merge() {
    let run = ellproof(&["merge", "fixtures/shards", "--format", "text"]).expect_status(0);
    assert!(run.stdout.ends_with("3 verdicts: 2 proved, 1 refuted; all passed\n"));
}
