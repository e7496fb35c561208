//! The parent's side: starting workers, timing them, and finding out what ended one.

use std::io::{self, Read};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV};

use super::protocol::{Channel, Request, Terms};
use super::{Batch, Job, Limits, Stop};
use crate::stack;
use crate::text::escape;

/// Starting a worker and preparing a batch are not counted against a job, up to this long.
const PREPARATION_GRACE: Duration = Duration::from_secs(60);

/// What Rust, FLINT, GMP and the C library print when they are refused memory.
const OUT_OF_MEMORY: &[&str] = &["memory allocation of", "nable to allocate", "annot allocate", "annot reallocate"];

/// Every worker that has not been waited for. Only one pool runs at a time.
static LIVING: Mutex<Vec<Child>> = Mutex::new(Vec::new());

fn living() -> MutexGuard<'static, Vec<Child>> {
    LIVING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Kills every worker and waits for it. While the guard lives, none starts and no death is reported.
pub(in crate::cli) fn kill_all_and_hold() -> MutexGuard<'static, Vec<Child>> {
    let mut living = living();
    for child in living.iter_mut() {
        let _ = child.kill();
    }
    for mut child in living.drain(..) {
        let _ = child.wait();
    }
    living
}

/// The workers of one run.
pub(super) struct Crew {
    kind: &'static str,
    limits: Limits,
    threads: usize,
    dismissed: AtomicBool,
}

/// Ends the crew's work when it is dropped.
pub(super) struct Dismissal<'a>(&'a Crew);

impl Drop for Dismissal<'_> {
    fn drop(&mut self) {
        self.0.dismissed.store(true, Ordering::SeqCst);
        drop(kill_all_and_hold());
    }
}

impl Crew {
    pub(super) fn new(kind: &'static str, limits: Limits, threads: usize) -> Crew {
        Crew { kind, limits, threads, dismissed: AtomicBool::new(false) }
    }

    pub(super) fn dismissal(&self) -> Dismissal<'_> {
        Dismissal(self)
    }

    /// Runs a job on the worker in `slot`, starting one if there is none. Fails only if none can be started.
    pub(super) fn run<B: Batch>(
        &self,
        slot: &mut Option<Worker>,
        batch: &B,
        job: Job,
    ) -> io::Result<Result<B::Answer, Stop>> {
        let mut worker = slot.take().map_or_else(|| self.start(), Ok)?;
        Ok(match worker.ask(batch, job, self.limits.timeout.0) {
            Ok(answer) => {
                *slot = Some(worker);
                Ok(answer)
            }
            Err(error) => Err(worker.cause_of(&error, self.limits)),
        })
    }

    fn start(&self) -> io::Result<Worker> {
        let (ours, theirs) = UnixStream::pair()?;
        // Nobody reads this until the worker is dead, so writing to it must never make the worker wait.
        let (last_words, printed) = UnixStream::pair()?;
        printed.set_nonblocking(true)?;
        last_words.set_nonblocking(true)?;

        let mut channel = Channel::new(ours);
        let (mebibytes, threads) = (self.limits.memory.mebibytes, self.threads);
        channel.send(&Terms { parent: std::process::id(), mebibytes, threads })?;

        let mut command = Command::new(own_program()?);
        command.args(["worker", self.kind]).stdin(OwnedFd::from(theirs));
        command.stdout(OwnedFd::from(printed.try_clone()?)).stderr(OwnedFd::from(printed));
        if stack::memory_cap().is_some() {
            // glibc would reserve 64 MiB for each thread, which a cap counts.
            command.env("MALLOC_ARENA_MAX", "1");
        }

        let mut living = living();
        if self.dismissed.load(Ordering::SeqCst) {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let child = command.spawn()?;
        let id = child.id();
        living.push(child);
        Ok(Worker { id, channel, last_words, prepared: None })
    }
}

/// Linux can still start the running program after its file has been replaced, as by an upgrade under `--watch`.
fn own_program() -> io::Result<PathBuf> {
    std::env::current_exe().map(|path| if path.exists() { path } else { "/proc/self/exe".into() })
}

pub(super) struct Worker {
    id: u32,
    channel: Channel,
    last_words: UnixStream,
    /// The batch that it holds.
    prepared: Option<usize>,
}

impl Worker {
    fn ask<B: Batch>(&mut self, batch: &B, job: Job, timeout: Duration) -> io::Result<B::Answer> {
        if self.prepared.replace(job.batch) != Some(job.batch) {
            self.channel.send(&Request::Prepare(batch))?;
            self.channel.receive::<()>(Some(Instant::now() + timeout + PREPARATION_GRACE))?;
        }
        self.channel.send(&Request::<&B>::Run(job.index))?;
        self.channel.receive(Some(Instant::now() + timeout))
    }

    /// Makes sure that the process is gone, and says how it ended.
    fn end(&mut self) -> Option<ExitStatus> {
        let mut living = living();
        let place = living.iter().position(|child| child.id() == self.id)?;
        let mut child = living.swap_remove(place);
        let _ = child.kill();
        child.wait().ok()
    }

    fn cause_of(mut self, error: &io::Error, limits: Limits) -> Stop {
        let signal = self.end().and_then(|status| status.signal());
        let mut printed = Vec::new();
        let _ = self.last_words.read_to_end(&mut printed);
        let printed = String::from_utf8_lossy(&printed);

        match (error.kind(), signal) {
            (io::ErrorKind::TimedOut, _) => Stop::Time(limits.timeout),
            (io::ErrorKind::InvalidData, _) => Stop::Fault(format!("an answer could not be read: {error}")),
            _ if OUT_OF_MEMORY.iter().any(|words| printed.contains(words)) => match stack::memory_cap() {
                Some(cap) if cap >> 20 <= limits.memory.mebibytes => Stop::SystemMemory(cap >> 20),
                _ => Stop::Memory(limits.memory),
            },
            _ if printed.contains("overflowed its stack") => Stop::Stack,
            _ if !printed.trim().is_empty() => Stop::Fault(escape::terminal(printed.trim())),
            (_, Some(signal @ (SIGABRT | SIGBUS | SIGFPE | SIGILL | SIGSEGV))) => Stop::Fault(name_of(signal).into()),
            (_, Some(signal)) => Stop::Killed(name_of(signal)),
            (_, None) => Stop::Fault("a worker ended without an answer".into()),
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.end();
    }
}

fn name_of(signal: i32) -> &'static str {
    signal_hook::low_level::signal_name(signal).unwrap_or("a signal")
}
