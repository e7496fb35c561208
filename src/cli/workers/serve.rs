//! The worker's side: it puts itself under its limits, then answers until the parent has no more to ask.

use std::io::{self, Write};
use std::os::fd::AsFd;
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

use super::Batch;
use super::protocol::{Channel, Request, Terms};
use crate::stack;

const HELPER_STACK_BYTES: usize = 8 << 20;
const WATCHER_STACK_BYTES: usize = 64 << 10;
const PARENT_CHECK_INTERVAL: Duration = Duration::from_millis(100);

pub(in crate::cli) fn serve<B: Batch>() -> io::Result<()> {
    let mut channel = Channel::new(io::stdin().as_fd().try_clone_to_owned()?.into());
    let terms: Terms = channel.receive(None)?;

    // Ctrl-C reaches the whole process group. The parent acts on it, and must not first see its workers die.
    signal_hook::flag::register(signal_hook::consts::SIGINT, Arc::default())?;
    std::panic::set_hook(Box::new(|panic| {
        let _ = writeln!(io::stderr(), "{panic}");
        std::process::abort();
    }));
    end_with_parent(terms.parent)?;
    lower_limit(Resource::Core, 0)?;

    let _ = rayon::ThreadPoolBuilder::new().num_threads(terms.threads).stack_size(HELPER_STACK_BYTES).build_global();
    // The system counts a thread's stack in full, though little of it is ever touched.
    let stacks = (stack::size() + terms.threads * HELPER_STACK_BYTES) as u64;
    stack::run(|| {
        lower_limit(Resource::Data, terms.mebibytes.saturating_mul(1 << 20).saturating_add(stacks))?;
        answer_requests::<B>(&mut channel)
    })?
}

fn answer_requests<B: Batch>(channel: &mut Channel) -> io::Result<()> {
    let mut prepared = None;
    loop {
        match channel.receive::<Request<B>>(None)? {
            Request::Prepare(batch) => {
                drop(prepared.take());
                prepared = Some(batch.prepare());
                channel.send(&())?;
            }
            Request::Run(index) => channel.send(&prepared.as_mut().ok_or(io::ErrorKind::InvalidInput)?(index))?,
        }
    }
}

/// A parent that is killed outright cannot stop its workers, so each one watches for that.
fn end_with_parent(parent: u32) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    rustix::process::set_parent_process_death_signal(Some(rustix::process::Signal::KILL))?;
    let watch = move || {
        while std::os::unix::process::parent_id() == parent {
            thread::sleep(PARENT_CHECK_INTERVAL);
        }
        std::process::abort();
    };
    thread::Builder::new().stack_size(WATCHER_STACK_BYTES).spawn(watch).map(drop)
}

fn lower_limit(resource: Resource, bytes: u64) -> io::Result<()> {
    let Rlimit { current, maximum } = getrlimit(resource);
    Ok(setrlimit(resource, Rlimit { current: Some(current.map_or(bytes, |current| current.min(bytes))), maximum })?)
}
