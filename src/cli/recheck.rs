//! `ellproof recheck`.

use std::path::{Path, PathBuf};

use rayon::prelude::*;
use serde::Serialize;

use super::options::{Format, FormatOption, JobsOption};
use super::output::{self, Tone};
use super::{Error, Status};
use crate::kernel::{self, Fault};
use crate::text::{self, counted, escape};

const EXAMPLES: &str = "\
Examples:
  ellproof verify --certificates proofs && ellproof recheck proofs
  ellproof recheck proofs/huff-associative.cert";

/// How many certificates are checked side by side before their results are printed.
const BATCH: usize = 64;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// Certificates, or folders of `.cert` files
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Print one line for each certificate, without its statements
    #[arg(long)]
    brief: bool,
    #[command(flatten)]
    format: FormatOption,
    #[command(flatten)]
    jobs: JobsOption,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
enum Verdict {
    Proved,
    Refuted,
    Rejected,
    /// Past the kernel's limits.
    Undecided,
}

#[derive(Serialize)]
struct Record {
    file: String,
    name: String,
    verdict: Verdict,
    ok: bool,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    established: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Error> {
    let files = text::find_files(&arguments.paths, "cert")?;
    if files.is_empty() {
        return Err(Error::new("no certificate (a `.cert` file) was found; `verify --certificates DIR` writes them"));
    }
    arguments.jobs.start_threads()?;
    let (mut status, mut accepted) = (Status::Passed, 0);
    for batch in files.chunks(BATCH) {
        for record in batch.par_iter().map(|path| recheck(path)).collect::<Vec<Record>>() {
            accepted += usize::from(record.ok);
            status = status.max(match record.verdict {
                Verdict::Proved | Verdict::Refuted => Status::Passed,
                Verdict::Rejected => Status::Failed,
                Verdict::Undecided => Status::Undecided,
            });
            match arguments.format.format {
                Format::Json => output::json(&record)?,
                Format::Text => output::text(&describe(&record, arguments.brief))?,
            }
        }
    }
    if arguments.format.format == Format::Text {
        output::line(format_args!("The kernel accepted {accepted} of {}.", counted(files.len(), "certificate")))?;
    }
    Ok(status)
}

fn recheck(path: &Path) -> Record {
    let file = path.display().to_string();
    let refusal = |verdict, reason: String| Record {
        file: file.clone(),
        name: String::new(),
        verdict,
        ok: false,
        established: Vec::new(),
        reason: Some(reason),
    };
    match text::read_file(path).map(|text| kernel::check(&text)) {
        Err(error) => refusal(Verdict::Rejected, error.to_string()),
        Ok(Err(rejection)) if rejection.fault == Fault::TooLarge => refusal(Verdict::Undecided, rejection.to_string()),
        Ok(Err(rejection)) => refusal(Verdict::Rejected, rejection.to_string()),
        Ok(Ok(theorem)) => Record {
            file,
            name: theorem.certificate().title.clone(),
            verdict: if theorem.certificate().refutes() { Verdict::Refuted } else { Verdict::Proved },
            ok: true,
            established: theorem.words(),
            reason: None,
        },
    }
}

fn describe(record: &Record, brief: bool) -> String {
    let verdict = match record.verdict {
        Verdict::Proved => output::paint(Tone::Good, "proved   "),
        Verdict::Refuted => output::paint(Tone::Good, "refuted  "),
        Verdict::Rejected => output::paint(Tone::Bad, "REJECTED "),
        Verdict::Undecided => output::paint(Tone::Unsure, "undecided"),
    };
    let detail = record.reason.as_ref().unwrap_or(&record.name);
    let mut text = format!("{verdict} {}: {}\n", escape::terminal(&record.file), escape::terminal(detail));
    for line in record.established.iter().flat_map(|words| words.lines()).filter(|_| !brief) {
        text += &format!("  {line}\n");
    }
    text
}
