//! One progress bar on standard error. It is drawn only on a terminal, and only once the work has lasted a moment.

use std::io::IsTerminal;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const QUIET_START: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(250);

static SHOWN: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// Shared freely between threads. The bar goes when this is dropped.
pub(super) struct Progress(ProgressBar);

impl Progress {
    /// A bar over `total` steps, or a bare count of them when the total is not known.
    pub(super) fn new(label: &str, total: Option<u64>) -> Progress {
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden()).with_message(label.to_owned());
        if std::io::stderr().is_terminal() {
            let template =
                if total.is_some() { "{msg} [{bar:30}] {pos}/{len} {elapsed}" } else { "{msg} {pos} {elapsed}" };
            bar.set_style(ProgressStyle::with_template(template).expect("a valid template").progress_chars("=> "));
            let bar = bar.clone();
            std::thread::spawn(move || {
                std::thread::sleep(QUIET_START);
                let mut shown = SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
                if !bar.is_finished() {
                    bar.set_draw_target(ProgressDrawTarget::stderr());
                    bar.enable_steady_tick(TICK);
                    *shown = Some(bar);
                }
            });
        }
        Progress(bar)
    }

    pub(super) fn relabel(&self, label: String) {
        self.0.set_message(label);
    }

    pub(super) fn advance(&self, steps: u64) {
        self.0.inc(steps);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        let mut shown = SHOWN.lock().unwrap_or_else(PoisonError::into_inner);
        self.0.finish_and_clear();
        shown.take_if(|bar| bar.is_finished());
    }
}

/// Takes the bar off the screen while something else is written there.
pub(super) fn hidden_while<T>(write: impl FnOnce() -> T) -> T {
    let shown = SHOWN.lock().unwrap_or_else(PoisonError::into_inner).clone();
    match shown {
        Some(bar) => bar.suspend(write),
        None => write(),
    }
}

/// Takes the bar off the screen for good.
pub(super) fn clear() {
    if let Some(bar) = SHOWN.lock().unwrap_or_else(PoisonError::into_inner).take() {
        bar.finish_and_clear();
    }
}
