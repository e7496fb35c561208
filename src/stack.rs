//! Expressions are parsed and evaluated by recursion, which needs more stack than a thread has by default.

use std::{io, panic, thread};

use rustix::process::{Resource, getrlimit};

/// Only the pages that are touched take memory.
const USUAL_BYTES: usize = 256 << 20;

/// The bytes that `ulimit` allows this process, if it sets a limit. Untouched pages count against it too.
pub(crate) fn memory_cap() -> Option<u64> {
    [Resource::As, Resource::Data].into_iter().filter_map(|resource| getrlimit(resource).current).min()
}

/// The usual size, or a quarter of a tight cap.
pub(crate) fn size() -> usize {
    memory_cap().and_then(|cap| usize::try_from(cap / 4).ok()).map_or(USUAL_BYTES, |share| share.min(USUAL_BYTES))
}

/// A thread with a large stack.
pub(crate) fn thread() -> thread::Builder {
    thread::Builder::new().name("ellproof".into()).stack_size(size())
}

/// Runs `work` on a large stack and waits for it. Fails if the system has no thread to give.
pub(crate) fn run<T: Send>(work: impl FnOnce() -> T + Send) -> io::Result<T> {
    thread::scope(|scope| Ok(thread().spawn_scoped(scope, work)?.join().unwrap_or_else(|p| panic::resume_unwind(p))))
}
