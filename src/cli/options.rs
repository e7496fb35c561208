//! Options that mean the same in every command. A command takes one with `#[command(flatten)]`.

use std::num::NonZeroUsize;

use super::Error;
use crate::algebra::{DIGITS_MAX, Effort};
use crate::eval::DEFAULT_DIGITS;

const MAX_JOBS: usize = 1024;
const THREAD_STACK_BYTES: usize = 64 << 20;

/// The formats that every command has. One with more declares its own `ValueEnum` under the same flag.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    Text,
    Json,
}

#[derive(clap::Args)]
pub(super) struct FormatOption {
    /// How to print the results; `json` is one object a line
    #[arg(long, value_enum, default_value = "text")]
    pub(super) format: Format,
}

#[derive(clap::Args)]
pub(super) struct SeedOption {
    /// Seed of the random choices; the same seed gives the same output
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub(super) seed: u64,
}

#[derive(clap::Args)]
pub(super) struct DigitsOption {
    /// Significant digits of real numbers; each is proved, and the last is rounded
    #[arg(long, value_name = "N", default_value_t = DEFAULT_DIGITS)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(DIGITS_MAX)))]
    pub(super) digits: u32,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum EffortName {
    /// Trial division and numbers below 2^64; a search of some milliseconds
    Trial,
    /// A few seconds for each method
    Bounded,
    /// Factor however long it takes; search for minutes
    Unlimited,
}

#[derive(clap::Args)]
pub(super) struct EffortOption {
    /// How long to try to factor, and to search for the rank
    #[arg(long, value_enum, default_value = "bounded")]
    effort: EffortName,
}

impl EffortOption {
    pub(super) fn effort(&self) -> Effort {
        match self.effort {
            EffortName::Trial => Effort::Trial,
            EffortName::Bounded => Effort::Bounded,
            EffortName::Unlimited => Effort::Unlimited,
        }
    }
}

#[derive(clap::Args)]
pub(super) struct JobsOption {
    /// How many cores to use [default: all]
    #[arg(long, short, value_name = "N", value_parser = parse_jobs)]
    jobs: Option<usize>,
}

impl JobsOption {
    pub(super) fn count(&self) -> usize {
        self.jobs.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, NonZeroUsize::get))
    }

    /// Sizes rayon's global pool. Call it once, before any parallel work.
    pub(super) fn start_threads(&self) -> Result<(), Error> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.count()).stack_size(THREAD_STACK_BYTES);
        pool.build_global().map_err(|error| Error::new(format!("cannot start {} threads: {error}", self.count())))
    }
}

fn parse_jobs(text: &str) -> Result<usize, String> {
    let jobs = text.parse().ok().filter(|jobs| (1..=MAX_JOBS).contains(jobs));
    jobs.ok_or_else(|| format!("expected a whole number from 1 to {MAX_JOBS}"))
}
