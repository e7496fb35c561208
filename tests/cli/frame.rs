//! What every command shares: help, exit statuses, and output that cannot be delivered.

use crate::support::{Run, command, ellproof};

#[test]
fn a_wrong_call_has_status_2_and_suggests_the_right_one() {
    let run = ellproof(&["completion"]).expect_status(2);
    assert!(run.stderr.contains("'completions'"));
    assert_eq!(run.stdout, "");
}

#[test]
fn a_closed_pipe_ends_the_run_in_silence() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let run = Run::of(command(&["completions", "bash"]).stdout(writer)).expect_status(141);
    assert_eq!(run.stderr, "");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let run = Run::of(command(&["completions", "bash"]).stdout(full)).expect_status(2);
    assert_eq!(run.stderr, "error: cannot write the output: no space left on device\n");
}
