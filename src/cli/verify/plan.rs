//! The list of all that a run of `verify` has to report on, in file order.

use std::path::{Path, PathBuf};
use std::time::Duration;

use super::files::{ClaimFile, Listing, Snapshot, Unlisted};
use crate::cli::Error;
use crate::cli::certificates::file_names;
use crate::cli::workers::{Job, Limits, Pool};
use crate::prover::{Options, Outcome};
use crate::report::verdicts::{Entry, Fault, Finding, Heading, InputError};
use crate::syntax::ast::ClaimKind;

/// `--timeout` is meant for statements, so reading a file gets this long however short that is.
const MIN_LISTING_TIME: Duration = Duration::from_secs(5);

pub(super) struct Plan {
    pub files: Vec<ClaimFile>,
    pub items: Vec<Item>,
}

pub(super) struct Item {
    pub heading: Heading,
    pub task: Task,
    /// Distinct in the whole plan, so that it does not depend on a filter or a shard.
    pub certificate_name: String,
}

pub(super) enum Task {
    Statement {
        job: Job,
        kind: ClaimKind,
        cost: u64,
    },
    WrongFile(InputError),
    /// Reading the file reached a limit, for this reason.
    UnreadFile(String),
}

impl Plan {
    pub fn new(paths: &[PathBuf], options: &Options, colour: bool, pool: &Pool) -> Result<Plan, Error> {
        let sources: Vec<_> = paths.iter().map(|path| Unlisted { file: Snapshot::take(path), colour }).collect();
        let jobs: Vec<_> = (0..sources.len()).map(|batch| Job { batch, index: 0 }).collect();
        let limits = Limits { timeout: pool.limits.timeout.at_least(MIN_LISTING_TIME), ..pool.limits };
        let mut listings = Vec::new();
        Pool { limits, ..*pool }.run(&sources, &jobs, |_, listing| {
            listings.push(listing);
            Ok(())
        })?;

        let mut plan = Plan { files: Vec::new(), items: Vec::new() };
        for (batch, (source, listing)) in sources.into_iter().zip(listings).enumerate() {
            let file = source.file.name();
            let whole_file = |task| Item {
                heading: Heading { file: file.clone(), line: 1, name: file.clone() },
                task,
                certificate_name: String::new(),
            };
            let (used, items) = match listing {
                Err(stop) => {
                    (Vec::new(), vec![whole_file(Task::UnreadFile(format!("while reading the file, {stop}")))])
                }
                Ok(Listing { used, statements: Err(error) }) => (used, vec![whole_file(Task::WrongFile(error))]),
                Ok(Listing { used, statements: Ok(statements) }) => {
                    let items = statements.into_iter().enumerate().map(|(index, listed)| Item {
                        heading: Heading { file: file.clone(), line: listed.line, name: listed.name },
                        task: Task::Statement { job: Job { batch, index }, kind: listed.kind, cost: listed.cost },
                        certificate_name: String::new(),
                    });
                    (used, items.collect())
                }
            };
            plan.items.extend(items);
            plan.files.push(ClaimFile { source, used, options: options.clone() });
        }
        let label = |Item { heading, .. }: &Item| {
            format!("{} {}", Path::new(&heading.file).file_stem().unwrap_or_default().display(), heading.name)
        };
        let names = file_names(plan.items.iter().map(label));
        plan.items.iter_mut().zip(names).for_each(|(item, name)| item.certificate_name = name);
        Ok(plan)
    }

    /// Every file that was read, or that could not be.
    pub fn snapshots(&self) -> impl Iterator<Item = &Snapshot> {
        self.files.iter().flat_map(|file| [&file.source.file].into_iter().chain(&file.used))
    }
}

impl Item {
    /// A file that could not be listed may hold a match, so it always counts as one.
    pub fn matches(&self, filter: &str) -> bool {
        self.job().is_none() || self.heading.name.to_lowercase().contains(&filter.to_lowercase())
    }

    pub fn cost(&self) -> u64 {
        if let Task::Statement { cost, .. } = self.task { cost } else { 0 }
    }

    pub fn job(&self) -> Option<Job> {
        if let Task::Statement { job, .. } = self.task { Some(job) } else { None }
    }

    /// What is known of it without running a job.
    pub fn known(&self) -> Option<Entry> {
        match &self.task {
            Task::Statement { .. } => None,
            Task::WrongFile(error) => Some(self.entry(Err(error.clone()))),
            Task::UnreadFile(reason) => Some(self.entry(Ok(Outcome::undecided(reason)))),
        }
    }

    pub fn entry(&self, answer: Result<Outcome, InputError>) -> Entry {
        let kind = if let Task::Statement { kind, .. } = self.task { kind } else { ClaimKind::Claim };
        match answer {
            Ok(outcome) => Finding::new(self.heading.clone(), kind, outcome).into(),
            Err(error) => Entry::Fault(Fault { heading: self.heading.clone(), error }),
        }
    }
}
