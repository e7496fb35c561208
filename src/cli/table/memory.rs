//! Refuses, before any work, a row that would not fit in memory.

use std::fs;

use rustix::process::{Resource, getrlimit};

use crate::cli::Error;
use crate::cli::workers::Memory;
use crate::report::table::Format;
use crate::studies::table::{LAST_ROW, Method};

/// Assumed where the system does not say.
const USUAL_BYTES: u64 = 8 << 30;
/// The number, its digits, and their copies on the way out.
const BYTES_FOR_A_DIGIT: f64 = 8.0;

pub(super) fn admit(
    m: u64,
    method: Method,
    format: Format,
    threads: usize,
    limit: Option<Memory>,
) -> Result<(), Error> {
    let available = limit.map_or_else(machine_bytes, |limit| limit.mebibytes.saturating_mul(1 << 20)) as f64;
    let digits = if format.has_decimals() { (m as f64).powi(2) * (m as f64).log10() / 2.0 } else { 0.0 };
    let needed = |method: Method| method.bytes(m, threads) + BYTES_FOR_A_DIGIT * digits;
    if needed(method) <= available {
        return Ok(());
    }
    let advice = match Method::ALL.into_iter().find(|&other| needed(other) <= available && m <= LAST_ROW) {
        Some(other) => format!("--method {} would need about {}", other.name(), size(needed(other))),
        None if m > LAST_ROW => format!("no method goes past m = {LAST_ROW}"),
        None if Method::Proof.bytes(m, threads) <= available => "--method proof with --format text would fit".into(),
        None => "no method would fit".into(),
    };
    let (name, needed, available) = (method.name(), size(needed(method)), size(available));
    Err(Error::new(format!(
        "row {m} by --method {name} would need about {needed} of memory, and the limit is {available}; {advice}"
    )))
}

/// The least of the physical memory, the limit of the control group, and the limits of the process.
fn machine_bytes() -> u64 {
    let number_in = |path: &str| fs::read_to_string(path).ok()?.split_whitespace().find_map(|w| w.parse::<u64>().ok());
    // The first line of /proc/meminfo is the total, in kibibytes.
    let physical = number_in("/proc/meminfo").map_or(USUAL_BYTES, |kibibytes| kibibytes << 10);
    let groups = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"].map(number_in);
    let caps = [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current);
    groups.into_iter().chain(caps).flatten().fold(physical, u64::min)
}

fn size(bytes: f64) -> String {
    match bytes / f64::from(1 << 20) {
        mebibytes if mebibytes < 1024.0 => format!("{mebibytes:.0} MiB"),
        mebibytes if mebibytes < 1e6 => format!("{:.1} GiB", mebibytes / 1024.0),
        mebibytes if mebibytes < 1e12 => format!("{:.0} TiB", mebibytes / f64::from(1 << 20)),
        _ => format!("10^{:.0} bytes", bytes.log10()),
    }
}
