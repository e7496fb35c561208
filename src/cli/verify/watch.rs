//! `verify --watch`. It compares the files' text with what was checked, which works on every file system and misses
//! no edit made during a run.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use super::Arguments;
use super::files::Snapshot;
use crate::cli::verdicts::Format;
use crate::cli::{Error, Status, output};

const POLL_INTERVAL: Duration = Duration::from_millis(200);
/// An editor may empty or remove a file just before it writes the new text.
const SETTLING_TIME: Duration = Duration::from_millis(50);
const CLEAR_SCREEN: &str = "\x1b[2J\x1b[H";

pub(super) fn run(arguments: &Arguments, mut files: Vec<PathBuf>) -> Result<Status, Error> {
    if let Some(stream) = files.iter().find(|path| !path.is_file()) {
        return Err(Error::new(format!("cannot watch {}: it is not an ordinary file", stream.display())));
    }
    loop {
        if arguments.layout.format == Format::Text && std::io::stdout().is_terminal() {
            output::text(CLEAR_SCREEN)?;
        }
        let plan = arguments.plan(&files)?;
        match arguments.files().and_then(|_| arguments.check(&plan)) {
            Ok(_) => {}
            Err(error @ Error::Output(_)) => return Err(error),
            Err(error) => drop(error.report()),
        }
        output::message("Waiting for a change; Ctrl-C stops.");

        let present = || arguments.files().unwrap_or_default();
        while present() == files && plan.snapshots().all(|file| Snapshot::take(Path::new(&file.path)) == *file) {
            thread::sleep(POLL_INTERVAL);
        }
        thread::sleep(SETTLING_TIME);
        files = present();
    }
}
