//! The progress bar of a table, with the time that the remaining rows should take.

use std::time::{Duration, Instant};

use indicatif::HumanDuration;

use crate::cli::progress::Progress;
use crate::studies::table::Method;

/// The cost model counts as this many seconds of evidence against the pace that is seen.
const PRIOR_SECONDS: f64 = 1.0;

pub(super) struct Pace {
    progress: Progress,
    method: Method,
    start: Instant,
    /// The seconds that the model gives to the rows begun, and to all.
    begun: f64,
    total: f64,
}

impl Pace {
    pub fn new(method: Method, rows: &[u64]) -> Pace {
        let progress = Progress::new("table", Some(rows.len() as u64));
        Pace {
            progress,
            method,
            start: Instant::now(),
            begun: 0.0,
            total: rows.iter().map(|&m| method.seconds(m)).sum(),
        }
    }

    /// Counts the row before as done.
    pub fn begin(&mut self, m: u64) {
        let (elapsed, left) = (self.start.elapsed().as_secs_f64(), (self.total - self.begun).max(0.0));
        let in_all = elapsed + left * (elapsed + PRIOR_SECONDS) / (self.begun + PRIOR_SECONDS);
        let in_all = HumanDuration(Duration::try_from_secs_f64(in_all).unwrap_or(Duration::MAX));
        self.progress.advance((self.begun > 0.0).into());
        self.progress.relabel(format!("m = {m}, about {in_all} in all"));
        self.begun += self.method.seconds(m);
    }
}
