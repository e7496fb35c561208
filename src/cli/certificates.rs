//! `--certificates DIR`, which `verify`, `efd` and `table` share: a file for each certificate, and a list of what has none.

use std::collections::{HashMap, HashSet};
use std::path::PathBuf;

use super::progress::Progress;
use super::workers::{Batch, Job, Pool};
use super::{Error, output};
use crate::prover::certificate::Uncertified;
use crate::report::verdicts::{Entry, Finding};
use crate::text::{atomic, counted, describe_io_error, escape};

const MAX_NAME_LENGTH: usize = 120;

#[derive(clap::Args)]
pub(super) struct CertificatesOption {
    /// Write a certificate for each proof and each witness into this folder, for `ellproof recheck`
    #[arg(long = "certificates", value_name = "DIR")]
    folder: Option<PathBuf>,
}

impl CertificatesOption {
    /// Makes the folder, if one was asked for.
    pub(super) fn open(&self) -> Result<Option<Folder>, Error> {
        let Some(path) = &self.folder else { return Ok(None) };
        std::fs::create_dir_all(path).map_err(|cause| {
            Error::new(format!("cannot make the folder {}: {}", path.display(), describe_io_error(&cause)))
        })?;
        Ok(Some(Folder { path: path.clone(), written: 0, missing: Vec::new() }))
    }
}

pub(super) struct Folder {
    path: PathBuf,
    written: usize,
    /// A line for each statement that has no certificate.
    missing: Vec<String>,
}

/// Where a certificate was put, or why there is none.
pub(super) struct Stored(Result<PathBuf, Uncertified>);

/// A certificate that a worker is to make.
pub(super) struct Order {
    /// That of its statement in the whole run.
    pub position: usize,
    pub job: Job,
    pub name: String,
    /// What to call the statement if it gets none.
    pub label: String,
}

impl Folder {
    /// Makes and stores certificates, by position. They are jobs of their own, so that a limit which one of them
    /// reaches costs no verdict.
    pub(super) fn fill<B: Batch<Answer = Result<String, Uncertified>>>(
        &mut self,
        pool: &Pool,
        batches: &[B],
        orders: &[Order],
    ) -> Result<HashMap<usize, Stored>, Error> {
        let jobs: Vec<Job> = orders.iter().map(|order| order.job).collect();
        let (progress, mut stored) = (Progress::new("certificates", Some(jobs.len() as u64)), HashMap::new());
        pool.run(batches, &jobs, |i, answer| {
            let Order { position, name, label, .. } = &orders[i];
            let certificate = answer.unwrap_or_else(|stop| Err(Uncertified::new(format!("while making it, {stop}"))));
            stored.insert(*position, self.store(name, label, certificate)?);
            progress.advance(1);
            Ok(())
        })?;
        Ok(stored)
    }

    /// Writes a certificate. If there is none, removes what an earlier run left under that name.
    pub(super) fn store(
        &mut self,
        name: &str,
        label: &str,
        certificate: Result<String, Uncertified>,
    ) -> Result<Stored, Error> {
        let path = self.path.join(format!("{name}.cert"));
        match &certificate {
            Ok(text) => {
                atomic::write_file(&path, text)?;
                self.written += 1;
            }
            Err(reason) => {
                if let Err(cause) = std::fs::remove_file(&path)
                    && path.exists()
                {
                    return Err(Error::new(format!("cannot remove {}: {}", path.display(), describe_io_error(&cause))));
                }
                self.missing.push(escape::terminal(&format!("{label}: {reason}")));
            }
        }
        Ok(Stored(certificate.map(|_| path)))
    }

    pub(super) fn summarise(&self) {
        let written = format!("Wrote {} to {}.", counted(self.written, "certificate"), self.path.display());
        output::message(match self.missing.len() {
            0 => written,
            count => format!(
                "{written} No certificate for {}:\n  {}",
                counted(count, "statement"),
                self.missing.join("\n  ")
            ),
        });
    }
}

impl Stored {
    /// Adds the path or the reason to the report of a verdict.
    pub(super) fn attach(&self, entry: &mut Entry) {
        let Entry::Finding(finding) = entry else { return };
        let Finding { outcome, extra, .. } = &mut **finding;
        let (field, text) = match &self.0 {
            Ok(path) => ("certificate", path.display().to_string()),
            Err(reason) => ("no_certificate", reason.to_string()),
        };
        outcome.notes.push(format!("{}: {text}", field.replace('_', " ")));
        extra.insert(field.into(), text.into());
    }
}

/// A file name for each label: its letters and digits in lower case, with a number where two would be the same.
pub(super) fn file_names(labels: impl IntoIterator<Item = String>) -> Vec<String> {
    let mut taken = HashSet::new();
    let name = |label: String| {
        let words: Vec<&str> =
            label.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let mut stem = if words.is_empty() { "statement".into() } else { words.join("-").to_ascii_lowercase() };
        stem.truncate(MAX_NAME_LENGTH);
        let mut candidates = [stem.clone()].into_iter().chain((2..).map(|number| format!("{stem}.{number}")));
        candidates.find(|candidate| taken.insert(candidate.clone())).unwrap_or_default()
    };
    labels.into_iter().map(name).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn file_names_are_distinct_and_stay_in_the_folder() {
        let names = super::file_names(["huff -P", "Huff P", "../../é", "huff p.2"].map(String::from));
        assert_eq!(names, ["huff-p", "huff-p.2", "statement", "huff-p-2"]);
    }
}
