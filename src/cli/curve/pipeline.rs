//! Work on a stream, on all cores, in order and in bounded memory.
//!
//! One thread gathers items into chunks and hands each to the pool. With it goes a slot for its result, and the slots
//! wait in a short queue, from which the caller takes them in order. A full queue stops the reading.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::time::{Duration, Instant};

/// Long enough to hide the cost of handing a chunk over, and short enough to keep every core busy to the end.
const CHUNK_TIME: Duration = Duration::from_millis(3);
const CHUNK_MAX_ITEMS: usize = 512;
const CHUNK_MAX_BYTES: usize = 32 << 10;
/// How far the cores may run ahead of one slow chunk.
const CHUNKS_PER_THREAD: usize = 16;

type Work<I, O> = dyn Fn(Vec<I>) -> O + Send + Sync;

/// The end of a pipeline that takes the items.
pub(super) struct Feed<I, O> {
    chunk: Vec<I>,
    bytes: usize,
    /// Follows the pace of the work. Results do not depend on it.
    chunk_items: Arc<AtomicUsize>,
    work: Arc<Work<I, O>>,
    slots: SyncSender<Receiver<O>>,
}

/// The results are no longer wanted.
pub(super) struct Closed;

/// The results come in the order of the items, until the feed is dropped.
pub(super) fn pipeline<I, O>(
    work: impl Fn(Vec<I>) -> O + Send + Sync + 'static,
) -> (Feed<I, O>, impl Iterator<Item = O>) {
    let (slots, queue) = mpsc::sync_channel(CHUNKS_PER_THREAD * rayon::current_num_threads());
    let feed = Feed { chunk: Vec::new(), bytes: 0, chunk_items: Arc::new(1.into()), work: Arc::new(work), slots };
    (feed, queue.into_iter().map(|slot: Receiver<O>| slot.recv().expect("every chunk has a result")))
}

impl<I: Send + 'static, O: Send + 'static> Feed<I, O> {
    pub fn push(&mut self, item: I, bytes: usize) -> Result<(), Closed> {
        self.chunk.push(item);
        self.bytes += bytes;
        let is_full = self.chunk.len() >= self.chunk_items.load(Ordering::Relaxed) || self.bytes >= CHUNK_MAX_BYTES;
        if is_full { self.flush() } else { Ok(()) }
    }

    /// Starts the work on what has been pushed. Call it before waiting for input, and at the end.
    pub fn flush(&mut self) -> Result<(), Closed> {
        if self.chunk.is_empty() {
            return Ok(());
        }
        let (chunk, work, chunk_items) = (std::mem::take(&mut self.chunk), self.work.clone(), self.chunk_items.clone());
        self.bytes = 0;
        let (result, slot) = mpsc::sync_channel(1);
        self.slots.send(slot).map_err(|_| Closed)?;
        rayon::spawn_fifo(move || {
            let (start, items) = (Instant::now(), chunk.len());
            let output = work(chunk);
            let fitting = items as f64 * CHUNK_TIME.div_duration_f64(start.elapsed());
            chunk_items.store((fitting as usize).clamp(1, CHUNK_MAX_ITEMS.min(4 * items)), Ordering::Relaxed);
            let _ = result.send(output);
        });
        Ok(())
    }
}
