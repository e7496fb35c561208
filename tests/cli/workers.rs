//! Limits, signals and `--watch`: each ends cleanly, and leaves no process behind.
#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader, Lines};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ChildStdout, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

use crate::support::{Run, Scratch, command, ellproof};

const ENDLESS: &str = "for i in 1..1000000: for j in 1..1000000: i + j > 0";
const GREEDY: &str = "degree((a + b + c + d + e + 1)^45, a) == 45";

/// A file in which `statement` stands between two that are easily proved.
fn sandwich(statement: &str) -> Scratch {
    let folder = Scratch::new();
    let text =
        format!("param a, b, c, d, e\nclaim \"before\": a == a\nclaim \"it\": {statement}\nclaim \"after\": b == b");
    folder.write("verify/a.ell", text);
    folder
}

#[track_caller]
fn assert_only_the_middle_is_undecided(records: &[Value], cause: &str) {
    let verdicts: Vec<_> = records.iter().map(|record| &record["verdict"]).collect();
    assert_eq!(verdicts, ["proved", "undecided", "proved"]);
    assert!(records[1]["reason"].as_str().unwrap().contains(cause), "{}", records[1]);
}

/// `verify --format json` on one worker, still running. It is killed if the test ends first.
struct Running {
    child: Child,
    lines: Lines<BufReader<ChildStdout>>,
}

impl Running {
    fn start(folder: &Scratch, options: &[&str]) -> Running {
        let mut command = command(&["verify", "--format", "json", "--jobs", "1"]);
        command.args(options).current_dir(folder.path()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = command.spawn().unwrap();
        Running { lines: BufReader::new(child.stdout.take().unwrap()).lines(), child }
    }

    fn next_record(&mut self) -> Value {
        serde_json::from_str(&self.lines.next().unwrap().unwrap()).unwrap()
    }

    fn worker(&self) -> Pid {
        let ids =
            std::fs::read_dir("/proc").unwrap().filter_map(|entry| entry.ok()?.file_name().to_str()?.parse().ok());
        let mut processes = ids.filter_map(Pid::from_raw);
        processes.find(|&id| parent_if_alive(id) == Some(self.child.id())).expect("a worker")
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn parent_if_alive(process: Pid) -> Option<u32> {
    let stat = std::fs::read_to_string(format!("/proc/{}/stat", process.as_raw_nonzero())).ok()?;
    let mut fields = stat.rsplit_once(')')?.1.split_whitespace();
    fields.next().filter(|state| !["Z", "X"].contains(state)).and(fields.next()?.parse().ok())
}

#[test]
fn a_timeout_costs_one_statement() {
    for jobs in ["1", "3"] {
        let run = sandwich(ENDLESS).ellproof(&["verify", "--format", "json", "--timeout", "1", "--jobs", jobs]);
        assert_only_the_middle_is_undecided(&run.expect_status(3).records(), "time limit of 1 s");
    }
    assert!(ellproof(&["eval", ENDLESS, "--timeout", "0.1"]).expect_status(3).stderr.contains("time limit"));
}

#[test]
fn running_out_of_memory_inside_flint_costs_one_statement() {
    let run = sandwich(GREEDY).ellproof(&["verify", "--format", "json", "--memory", "32M", "--jobs", "1"]);
    assert_only_the_middle_is_undecided(&run.expect_status(3).records(), "limit at 32M");
}

#[test]
fn a_killed_worker_costs_one_statement() {
    let folder = sandwich(ENDLESS);
    let mut running = Running::start(&folder, &[]);
    let first = running.next_record();
    kill_process(running.worker(), Signal::KILL).unwrap();
    assert_only_the_middle_is_undecided(&[first, running.next_record(), running.next_record()], "SIGKILL");
    assert_eq!(running.child.wait().unwrap().code(), Some(3));
}

#[test]
fn no_worker_outlives_its_parent() {
    let folder = sandwich(ENDLESS);
    for signal in [Signal::INT, Signal::TERM, Signal::KILL] {
        let mut running = Running::start(&folder, &[]);
        running.next_record();
        let worker = running.worker();
        kill_process(Pid::from_child(&running.child), signal).unwrap();
        assert_eq!(running.child.wait().unwrap().signal(), Some(signal.as_raw()));
        assert!(running.lines.next().is_none(), "the interrupted statement has no verdict");

        let deadline = Instant::now() + Duration::from_secs(30);
        while parent_if_alive(worker).is_some() {
            assert!(Instant::now() < deadline, "a worker survived {signal:?}");
            std::thread::sleep(Duration::from_millis(10));
        }
    }
}

#[test]
fn a_closed_pipe_stops_the_work() {
    let folder = sandwich(ENDLESS);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = command(&["verify", "--timeout", "none"]);
    assert_eq!(Run::of(command.current_dir(folder.path()).stdout(writer)).expect_status(141).stderr, "");
}

#[test]
fn watch_checks_again_when_a_used_file_changes() {
    let folder = Scratch::new();
    folder.write("n.ell", "let n = 1");
    folder.write("verify/a.ell", "use \"../n.ell\"\nclaim \"one\": n == 1");
    let mut running = Running::start(&folder, &["--watch"]);
    assert_eq!(running.next_record()["verdict"], "proved");
    folder.write("n.ell", "let n = 2");
    assert_eq!(running.next_record()["verdict"], "refuted");
}

#[test]
fn a_cap_set_by_the_system_is_lived_with_and_named() {
    let folder = sandwich("degree((a + b + c + d + e + 1)^80, a) == 80");
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", "ulimit -v 200000; exec \"$0\" verify --format json --jobs 2", env!("CARGO_BIN_EXE_ellproof")]);
    assert_only_the_middle_is_undecided(&Run::of(shell.current_dir(folder.path())).records(), "ulimit");
}
