//! `ellproof efd`.

use std::collections::HashMap;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::certificates::{CertificatesOption, Folder, Order, Stored, file_names};
use super::options::{JobsOption, SeedOption};
use super::progress::Progress;
use super::shard::ShardOption;
use super::verdicts::{Layout, Reporter};
use super::workers::{Batch, Job, Limits, MemoryOption, Pool, Timeout};
use super::{Error, Status};
use crate::prover::Explanation;
use crate::prover::certificate::Uncertified;
use crate::report::verdicts::{Finding, Heading};
use crate::studies::efd::{self, Entry, Operation};
use crate::syntax::ast::ClaimKind;
use crate::text::find_files_where;

const EXAMPLES: &str = "\
Examples:
  ellproof efd efd/                                          check a whole copy of the database
  ellproof efd efd/g1p/data/shortw/jacobian --brief          or a part of it
  ellproof efd my-add --system efd/g1p/data/shortw/jacobian  check a formula of your own";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// A tree of the Explicit-Formulas Database, or folders and files inside one
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Check the files as formulas for the coordinate system in this folder, which holds its `variables` file
    #[arg(long, value_name = "FOLDER")]
    system: Option<PathBuf>,
    /// What those formulas compute [default: the name of their folder, or else what their registers suggest]
    #[arg(long, value_enum, requires = "system")]
    operation: Option<Operation>,
    /// List the inputs at which each formula divides by zero or gives no affine point
    #[arg(long)]
    exceptions: bool,
    #[command(flatten)]
    certificates: CertificatesOption,
    #[command(flatten)]
    layout: Layout,
    /// The time that each file may take, or `none`
    #[arg(long, value_name = "SECONDS", default_value = "60")]
    timeout: Timeout,
    #[command(flatten)]
    memory: MemoryOption,
    #[command(flatten)]
    jobs: JobsOption,
    #[command(flatten)]
    seed: SeedOption,
    #[command(flatten)]
    shard: ShardOption,
}

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Entries {
    entries: Vec<Entry>,
    options: efd::Options,
}

impl Batch for Entries {
    const KIND: &'static str = "efd";
    type Answer = efd::Finding;

    fn prepare(self) -> impl FnMut(usize) -> efd::Finding {
        move |index| efd::check(&self.entries[index], &self.options)
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct ToCertify(Entries);

impl Batch for ToCertify {
    const KIND: &'static str = "certify-efd";
    type Answer = Result<String, Uncertified>;

    fn prepare(self) -> impl FnMut(usize) -> Self::Answer {
        move |index| efd::certify(&self.0.entries[index], &self.0.options)
    }
}

fn certify(batch: &Entries, jobs: &[Job], pool: &Pool, folder: &mut Folder) -> Result<HashMap<usize, Stored>, Error> {
    let names = file_names(batch.entries.iter().map(Entry::name));
    let order = |&job: &Job| {
        let label = batch.entries[job.index].path.display().to_string();
        Order { position: job.index, job, name: names[job.index].clone(), label }
    };
    folder.fill(pool, &[ToCertify(batch.clone())], &jobs.iter().map(order).collect::<Vec<Order>>())
}

/// Files whose exceptional inputs are to be listed.
#[derive(Serialize, Deserialize)]
pub(super) struct ToExplain(Entries);

impl Batch for ToExplain {
    const KIND: &'static str = "efd-exceptions";
    type Answer = Explanation;

    fn prepare(self) -> impl FnMut(usize) -> Explanation {
        move |index| efd::explain(&self.0.entries[index], &self.0.options)
    }
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Error> {
    let batch = [Entries { entries: arguments.entries()?, options: efd::Options { seed: arguments.seed.seed } }];
    let entries = &batch[0].entries;
    // The length of a file is a fair measure of its work, and a model has ten laws to prove.
    let cost = |entry: &Entry| {
        entry.path.metadata().map_or(0, |file| file.len()) * if entry.formula.is_none() { 10 } else { 1 }
    };
    let portion = arguments
        .shard
        .portion(&format!("efd {}", arguments.seed.seed), entries.iter().map(|entry| (entry.name(), cost(entry))));
    let jobs: Vec<Job> = portion.positions().iter().map(|&index| Job { batch: 0, index }).collect();

    let pool = Pool {
        cores: arguments.jobs.count(),
        limits: Limits { timeout: arguments.timeout, memory: arguments.memory.memory },
    };
    let mut folder = arguments.certificates.open()?;
    let stored =
        folder.as_mut().map(|folder| certify(&batch[0], &jobs, &pool, folder)).transpose()?.unwrap_or_default();
    let mut reporter = Reporter::new(arguments.layout, &portion);
    let mut explanations = if arguments.exceptions {
        pool.explanations(&batch.clone().map(ToExplain), &jobs)?
    } else {
        Default::default()
    };
    let progress = Progress::new("files", Some(jobs.len() as u64));
    pool.run(&batch, &jobs, |place, answer| {
        let (position, entry) = (jobs[place].index, &entries[jobs[place].index]);
        progress.advance(1);
        let mut found = answer.unwrap_or_else(|stop| efd::Finding::undecided(entry, stop.to_string()));
        explanations.remove(&place).unwrap_or_default().add_to(&mut found.outcome);
        let mut report = finding(entry, found).into();
        stored.get(&position).inspect(|stored| stored.attach(&mut report));
        reporter.add(position, report)
    })?;
    drop(progress);
    let status = reporter.finish()?;
    folder.inspect(Folder::summarise);
    Ok(status)
}

impl Arguments {
    fn entries(&self) -> Result<Vec<Entry>, Error> {
        let mut entries = Vec::new();
        for path in find_files_where(&self.paths, &|_| true)? {
            let unplaced = |what: String| {
                Error::new(format!(
                    "{what}\n`--system` takes a folder such as g1p/data/shortw/jacobian, which holds a `variables` file"
                ))
            };
            let entry = match &self.system {
                Some(system) => Some(
                    Entry::for_system(&path, system, self.operation)
                        .ok_or_else(|| unplaced(format!("{} is no coordinate system", system.display())))?,
                ),
                None => Entry::in_tree(&path),
            };
            match entry {
                Some(entry) if serde_json::to_string(&entry).is_err() => {
                    return Err(Error::new(format!("the path {} is not valid UTF-8", path.display())));
                }
                Some(entry) => entries.push(entry),
                None if self.paths.contains(&path) && !path.ends_with("variables") => {
                    return Err(unplaced(format!(
                        "{} is not inside a database tree, so its coordinate system has to be named",
                        path.display()
                    )));
                }
                None => {}
            }
        }
        if entries.is_empty() {
            return Err(Error::new("nothing to check: there is no model, formula or .op3 file at these paths"));
        }
        Ok(entries)
    }
}

fn finding(entry: &Entry, efd::Finding { mut outcome, operation, unified, cost }: efd::Finding) -> Finding {
    let doubles = unified.map(|unified| if unified { "unified" } else { "not unified" });
    let summary: Vec<String> =
        [operation.map(Operation::name), doubles.map(String::from), cost.as_ref().map(ToString::to_string)]
            .into_iter()
            .flatten()
            .collect();
    if cost.is_some() {
        outcome.notes.insert(0, summary.join(", "));
    }
    let heading = Heading { file: entry.path.display().to_string(), line: 1, name: entry.name() };
    let mut finding = Finding::new(heading, ClaimKind::Claim, outcome);
    let fields = [
        ("operation", json!(operation.map(Operation::name))),
        ("unified", json!(unified)),
        ("cost", json!(cost.as_ref().map(ToString::to_string))),
        ("operations", json!(cost)),
    ];
    finding
        .extra
        .extend(fields.into_iter().filter(|(_, value)| !value.is_null()).map(|(name, value)| (name.into(), value)));
    finding
}
