//! The pass behind `verify --explain` and `efd --exceptions`.

use std::collections::HashMap;

use super::Error;
use super::progress::Progress;
use super::workers::{Batch, Job, Pool};
use crate::prover::Explanation;

impl Pool {
    /// By the place of the job. They are jobs of their own, so that a limit which one of them reaches costs no verdict.
    pub(super) fn explanations<B: Batch<Answer = Explanation>>(
        &self,
        batches: &[B],
        jobs: &[Job],
    ) -> Result<HashMap<usize, Explanation>, Error> {
        let (progress, mut found) = (Progress::new("exceptions", Some(jobs.len() as u64)), HashMap::new());
        self.run(batches, jobs, |place, answer| {
            found.insert(place, answer.unwrap_or_else(Explanation::undecided));
            progress.advance(1);
            Ok(())
        })?;
        Ok(found)
    }
}
