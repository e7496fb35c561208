//! Jobs run in worker processes, because a call into FLINT cannot be interrupted and aborts when memory runs out.
//!
//! A worker is this binary under a hidden command. It lives from job to job, and is killed and replaced when a job
//! passes its time. Whatever ends a worker costs one job, which gets a [`Stop`] in place of its answer.

mod limits;
mod process;
mod protocol;
mod serve;

use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::Error;
use crate::text::describe_io_error;
pub(super) use limits::{Limits, Memory, MemoryOption, Stop, Timeout};
use process::Crew;
pub(super) use process::kill_all_and_hold;
pub(super) use serve::serve;

/// How many threads a job may use even when every core has a worker, so that the last long job is not left on one.
const MIN_THREADS_PER_WORKER: usize = 4;

/// What several jobs have in common, such as the text of a file. It is sent to a worker once.
pub(super) trait Batch: Serialize + DeserializeOwned + Sync {
    /// The name under which `cli::worker` serves this type.
    const KIND: &'static str;
    type Answer: Serialize + DeserializeOwned + Send;

    /// Runs in the worker, and gives the function that does a job there by its index. Long work belongs in that.
    fn prepare(self) -> impl FnMut(usize) -> Self::Answer;
}

/// Jobs of one batch should be listed together, since a worker holds one batch at a time.
#[derive(Clone, Copy)]
pub(super) struct Job {
    pub(super) batch: usize,
    pub(super) index: usize,
}

pub(super) struct Pool {
    pub(super) cores: usize,
    pub(super) limits: Limits,
}

impl Pool {
    /// Runs the jobs side by side, and hands each result to `deliver` in the order of the list, with its place there.
    /// If `deliver` fails, the work stops at once.
    pub(super) fn run<B: Batch>(
        &self,
        batches: &[B],
        jobs: &[Job],
        mut deliver: impl FnMut(usize, Result<B::Answer, Stop>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let workers = self.cores.min(jobs.len());
        let threads = (self.cores / workers.max(1)).max(MIN_THREADS_PER_WORKER).min(self.cores);
        let crew = Crew::new(B::KIND, self.limits, threads);
        let cannot_start = |error| Error::new(format!("cannot start a worker: {}", describe_io_error(&error)));
        let next = AtomicUsize::new(0);
        let (sender, results) = mpsc::channel();

        thread::scope(|scope| {
            let _dismissal = crew.dismissal();
            for _ in 0..workers {
                let (crew, next, sender) = (&crew, &next, sender.clone());
                let supervise = move || {
                    let mut worker = None;
                    let mut place = next.fetch_add(1, Ordering::Relaxed);
                    while let Some(&job) = jobs.get(place) {
                        let result = crew.run(&mut worker, &batches[job.batch], job);
                        let can_go_on = result.is_ok();
                        if sender.send((place, result)).is_err() || !can_go_on {
                            break;
                        }
                        place = next.fetch_add(1, Ordering::Relaxed);
                    }
                };
                thread::Builder::new().spawn_scoped(scope, supervise).map_err(cannot_start)?;
            }
            drop(sender);

            let mut early = HashMap::new();
            let mut due = 0;
            for (place, result) in results {
                early.insert(place, result.map_err(cannot_start)?);
                while let Some(result) = early.remove(&due) {
                    deliver(due, result)?;
                    due += 1;
                }
            }
            Ok(())
        })
    }

    /// Runs the one job of a batch.
    pub(super) fn run_one<B: Batch>(&self, batch: B) -> Result<Result<B::Answer, Stop>, Error> {
        let mut only = None;
        self.run(&[batch], &[Job { batch: 0, index: 0 }], |_, result| {
            only = Some(result);
            Ok(())
        })?;
        Ok(only.expect("every job is delivered"))
    }
}
