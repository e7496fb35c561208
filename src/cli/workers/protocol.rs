//! What a worker and its parent say to each other: a line of JSON each way, over a socket that is the worker's
//! standard input. Standard output will not do, because FLINT prints its last words there.

use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::os::unix::net::UnixStream;
use std::time::Instant;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

/// The first message, which gets no reply.
#[derive(Serialize, Deserialize)]
pub(super) struct Terms {
    pub(super) parent: u32,
    pub(super) mebibytes: u64,
    pub(super) threads: usize,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Request<B> {
    /// Answered by `null` once the batch is ready.
    Prepare(B),
    /// Answered by the job's answer.
    Run(usize),
}

pub(super) struct Channel(BufReader<UnixStream>);

impl Channel {
    pub(super) fn new(socket: UnixStream) -> Channel {
        Channel(BufReader::with_capacity(1 << 16, socket))
    }

    pub(super) fn send(&mut self, message: &impl Serialize) -> io::Result<()> {
        let mut socket = BufWriter::new(self.0.get_mut());
        serde_json::to_writer(&mut socket, message)?;
        socket.write_all(b"\n").and_then(|()| socket.flush())
    }

    /// Fails with `TimedOut` at the deadline, and with `UnexpectedEof` when the other side has gone.
    pub(super) fn receive<T: DeserializeOwned>(&mut self, deadline: Option<Instant>) -> io::Result<T> {
        let mut line = Vec::new();
        while !line.ends_with(b"\n") {
            if let Some(deadline) = deadline {
                let left = deadline.saturating_duration_since(Instant::now());
                if left.is_zero() {
                    return Err(io::ErrorKind::TimedOut.into());
                }
                self.0.get_ref().set_read_timeout(Some(left))?;
            }
            match self.0.read_until(b'\n', &mut line) {
                Ok(0) => return Err(io::ErrorKind::UnexpectedEof.into()),
                Err(error) if error.kind() != io::ErrorKind::WouldBlock => return Err(error),
                _ => {}
            }
        }
        Ok(serde_json::from_slice(&line)?)
    }
}
