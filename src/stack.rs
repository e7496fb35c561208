//! Expressions are parsed and evaluated by recursion, which needs more stack than a thread has by default.

use std::{io, panic, thread};

use rustix::process::{Resource, getrlimit};

/// Only the pages that are touched take memory.
const USUAL_BYTES: usize = 256 << 20;

/// The usual size, or a quarter of a tight `ulimit`, which counts the untouched pages too.
pub(crate) fn size() -> usize {
    let caps = [Resource::As, Resource::Data].into_iter().filter_map(|resource| getrlimit(resource).current);
    caps.map(|cap| usize::try_from(cap / 4).unwrap_or(usize::MAX)).fold(USUAL_BYTES, usize::min)
}

/// A thread with a large stack.
pub(crate) fn thread() -> thread::Builder {
    thread::Builder::new().name("ellproof".into()).stack_size(size())
}

/// Runs `work` on a large stack and waits for it. Fails if the system has no thread to give.
pub(crate) fn run<T: Send>(work: impl FnOnce() -> T + Send) -> io::Result<T> {
    thread::scope(|scope| Ok(thread().spawn_scoped(scope, work)?.join().unwrap_or_else(|p| panic::resume_unwind(p))))
}
