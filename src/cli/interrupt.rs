//! Ctrl-C and its kin end the process at once, with its workers, but never in the middle of a file or of a line of output.

use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
use signal_hook::iterator::Signals;

use super::{Error, Status, progress, workers};
use crate::stack;
use crate::text::{atomic, describe_io_error};

/// How long a line of output may take to finish: its reader may have stopped reading.
const OUTPUT_GRACE: Duration = Duration::from_millis(300);

/// Runs `command` on a thread with a large stack, while this one waits for a signal.
pub(super) fn run_interruptibly(
    command: impl FnOnce() -> Result<Status, Error> + Send + 'static,
) -> Result<Status, Error> {
    let cannot_start = |error| Error::new(format!("cannot start: {}", describe_io_error(&error)));
    // SIGHUP is left alone: a handler for it would undo `nohup`.
    let mut signals = Signals::new([SIGINT, SIGTERM, SIGXFSZ]).map_err(cannot_start)?;
    let stop_waiting = CloseOnDrop(signals.handle());
    let running = stack::thread()
        .spawn(move || {
            let _stop_waiting = stop_waiting;
            command()
        })
        .map_err(cannot_start)?;
    // Once SIGXFSZ is caught, a write past the size limit fails as one to a full disk does.
    if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
        end_by(signal);
    }
    running.join().unwrap_or_else(|_| Err(Error::new("ellproof stopped on a fault of its own; please report it")))
}

struct CloseOnDrop(signal_hook::iterator::Handle);

impl Drop for CloseOnDrop {
    fn drop(&mut self) {
        self.0.close();
    }
}

fn end_by(signal: i32) -> ! {
    let _no_more_workers = workers::kill_all_and_hold();
    let _no_more_files = atomic::pause_writing();
    let (output_held, wait) = mpsc::channel();
    let _ = thread::Builder::new().spawn(move || {
        progress::clear();
        let _no_more_lines = std::io::stdout().lock();
        let _ = output_held.send(());
        thread::sleep(OUTPUT_GRACE);
    });
    let _ = wait.recv_timeout(OUTPUT_GRACE);
    // Dying of the signal itself tells a calling script that it should stop too.
    let _ = signal_hook::low_level::emulate_default_handler(signal);
    std::process::exit(128 + signal)
}
