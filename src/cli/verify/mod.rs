//! `ellproof verify`.

mod files;
mod plan;
mod watch;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::certificates::{CertificatesOption, Folder, Order, Stored};
use super::options::{JobsOption, SeedOption};
use super::progress::Progress;
use super::shard::{Portion, ShardOption};
use super::verdicts::{Layout, Reporter};
use super::workers::{Limits, MemoryOption, Pool, Timeout};
use super::{Error, Status, output};
use crate::prover::{Options, Outcome};
use crate::text::{counted, find_files};
pub(super) use files::{ClaimFile, ToCertify, ToExplain, Unlisted};
use plan::Plan;

pub(super) const DEFAULT_FOLDER: &str = "verify";
const POINTER_TO_INIT: &str = "`ellproof init` writes a starter file, and `ellproof init --suite` the whole suite";

const EXAMPLES: &str = "\
Examples:
  ellproof verify                                  check every .ell file under verify/
  ellproof verify huff.ell --filter associative    check some statements of one file
  ellproof verify huff.ell --watch                 check again whenever it is saved
  ellproof verify huff.ell --explain               list the inputs at which its formulas fail
  ellproof verify --format junit > verdicts.xml    for a CI server";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// Claim files, folders of .ell files, or `-` for standard input [default: verify]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Check only the statements whose name contains this, in either case
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    filter: Option<String>,
    /// Check again whenever a file changes, until Ctrl-C
    #[arg(long, conflicts_with = "shard")]
    watch: bool,
    /// List the exceptional inputs of each formula that a statement applies to its points
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    certificates: CertificatesOption,
    #[command(flatten)]
    layout: Layout,
    /// The time that each statement may take, or `none`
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

pub(super) fn run(arguments: &Arguments) -> Result<Status, Error> {
    let files = arguments.files()?;
    if arguments.watch {
        return watch::run(arguments, files);
    }
    arguments.check(&arguments.plan(&files)?)
}

impl Arguments {
    fn files(&self) -> Result<Vec<PathBuf>, Error> {
        let default = [PathBuf::from(DEFAULT_FOLDER)];
        if self.paths.is_empty() && !Path::new(DEFAULT_FOLDER).exists() {
            return Err(nothing_to_check(&format!("no path was given, and there is no folder {DEFAULT_FOLDER}/ here")));
        }
        let paths = if self.paths.is_empty() { &default[..] } else { &self.paths };
        let files = find_files(paths, "ell")?;
        if files.is_empty() {
            let folders: Vec<_> = paths.iter().map(|path| path.to_string_lossy()).collect();
            return Err(nothing_to_check(&format!("there is no .ell file under {}", folders.join(" or "))));
        }
        Ok(files)
    }

    fn pool(&self) -> Pool {
        Pool { cores: self.jobs.count(), limits: Limits { timeout: self.timeout, memory: self.memory.memory } }
    }

    fn plan(&self, files: &[PathBuf]) -> Result<Plan, Error> {
        let options = Options { seed: self.seed.seed };
        let mut plan = Plan::new(files, &options, self.layout.errors_in_colour(), &self.pool())?;
        plan.items.retain(|item| self.filter.as_ref().is_none_or(|filter| item.matches(filter)));
        Ok(plan)
    }

    fn portion(&self, plan: &Plan) -> Portion {
        let texts = plan.snapshots().filter(|_| self.shard.is_set()).flat_map(|file| file.text.as_deref());
        let settings = format!("verify {} {}", self.seed.seed, texts.collect::<String>());
        let items = plan.items.iter().map(|item| (format!("{} {}", item.heading.line, item.heading.name), item.cost()));
        self.shard.portion(&settings, items)
    }

    fn check(&self, plan: &Plan) -> Result<Status, Error> {
        if plan.items.is_empty() {
            let files = counted(plan.files.len(), "file");
            return Err(match &self.filter {
                Some(filter) => {
                    Error::new(format!("nothing to check: no statement in {files} has \"{filter}\" in its name"))
                }
                None => nothing_to_check(&format!("no `claim`, `refute` or `test` statement in {files}")),
            });
        }
        let portion = self.portion(plan);
        if portion.positions().is_empty() {
            output::message("This shard has nothing to do: there are more shards than statements.");
        }
        let mut folder = self.certificates.open()?;
        let stored =
            folder.as_mut().map(|folder| self.certify(plan, &portion, folder)).transpose()?.unwrap_or_default();
        let mut reporter = Reporter::new(self.layout, &portion);
        let mut pending = portion.positions().iter().map(|&position| (position, &plan.items[position]));
        let jobs: Vec<_> = pending.clone().filter_map(|(_, item)| item.job()).collect();
        let to_explain = || plan.files.iter().cloned().map(ToExplain).collect::<Vec<_>>();
        let mut explanations =
            if self.explain { self.pool().explanations(&to_explain(), &jobs)? } else { HashMap::new() };
        let progress = Progress::new("statements", Some(jobs.len() as u64));

        // Reports the items that need no job, and stops at the next that does.
        let mut catch_up = |reporter: &mut Reporter| -> Result<_, Error> {
            for (position, item) in pending.by_ref() {
                match item.known() {
                    Some(entry) => reporter.add(position, entry)?,
                    None => return Ok(Some((position, item))),
                }
            }
            Ok(None)
        };
        let mut awaited = catch_up(&mut reporter)?;
        self.pool().run(&plan.files, &jobs, |place, answer| {
            let (position, item) = awaited.expect("every job has its item");
            let mut answer = answer.unwrap_or_else(|stop| Ok(Outcome::undecided(stop.to_string())));
            if let (Ok(outcome), Some(explanation)) = (&mut answer, explanations.remove(&place)) {
                explanation.add_to(outcome);
            }
            progress.advance(1);
            let mut entry = item.entry(answer);
            stored.get(&position).inspect(|stored| stored.attach(&mut entry));
            reporter.add(position, entry)?;
            awaited = catch_up(&mut reporter)?;
            Ok(())
        })?;
        drop(progress);
        let status = reporter.finish()?;
        folder.inspect(Folder::summarise);
        Ok(status)
    }

    fn certify(&self, plan: &Plan, portion: &Portion, folder: &mut Folder) -> Result<HashMap<usize, Stored>, Error> {
        let order = |&position: &usize| {
            let (item, heading) = (&plan.items[position], &plan.items[position].heading);
            let label = format!("{}:{}: {}", heading.file, heading.line, heading.name);
            Some(Order { position, job: item.job()?, name: item.certificate_name.clone(), label })
        };
        let files: Vec<ToCertify> = plan.files.iter().cloned().map(ToCertify).collect();
        folder.fill(&self.pool(), &files, &portion.positions().iter().filter_map(order).collect::<Vec<Order>>())
    }
}

fn nothing_to_check(why: &str) -> Error {
    Error::new(format!("nothing to check: {why}\n{POINTER_TO_INIT}"))
}
