//! The time and the memory that one job may take, and the ways in which a job can end without an answer.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

/// A worker needs about this much to start.
const MIN_MEBIBYTES: u64 = 16;
/// Longer than any run, and short enough to add to a clock.
const FOREVER: Duration = Duration::from_secs(1 << 32);

#[derive(Clone, Copy)]
pub(in crate::cli) struct Limits {
    pub(in crate::cli) timeout: Timeout,
    pub(in crate::cli) memory: Memory,
}

/// Wall-clock time. `none` lifts the limit.
#[derive(Clone, Copy, Debug)]
pub(in crate::cli) struct Timeout(pub(super) Duration);

impl Timeout {
    pub(in crate::cli) fn at_least(self, least: Duration) -> Timeout {
        Timeout(self.0.max(least))
    }
}

impl FromStr for Timeout {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Timeout, Self::Err> {
        match text.strip_suffix('s').unwrap_or(text).parse::<f64>() {
            _ if text == "none" => Ok(Timeout(FOREVER)),
            Ok(seconds) if seconds > 0.0 => Ok(Timeout(Duration::from_secs_f64(seconds.min(FOREVER.as_secs_f64())))),
            _ => Err("expected a positive number of seconds, or `none`"),
        }
    }
}

#[derive(clap::Args)]
pub(in crate::cli) struct MemoryOption {
    /// The memory that each worker may take, such as 500M or 16G
    #[arg(long, value_name = "SIZE", default_value = "4G")]
    pub(in crate::cli) memory: Memory,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::cli) struct Memory {
    pub(in crate::cli) mebibytes: u64,
}

impl FromStr for Memory {
    type Err = String;

    fn from_str(text: &str) -> Result<Memory, String> {
        let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
        let mebibytes_in_unit = match unit.to_ascii_uppercase().as_str() {
            "" | "M" | "MB" | "MIB" => Some(1.0),
            "G" | "GB" | "GIB" => Some(1024.0),
            "T" | "TB" | "TIB" => Some(1024.0 * 1024.0),
            _ => None,
        };
        match number.trim().parse::<f64>().ok().zip(mebibytes_in_unit).map(|(number, unit)| (number * unit) as u64) {
            Some(mebibytes) if mebibytes >= MIN_MEBIBYTES => Ok(Memory { mebibytes }),
            _ => Err(format!("expected a size of at least {MIN_MEBIBYTES}M, such as 500M or 16G")),
        }
    }
}

impl fmt::Display for Memory {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.mebibytes {
            size if size.is_multiple_of(1024) => write!(f, "{}G", size / 1024),
            size => write!(f, "{size}M"),
        }
    }
}

/// Why a job has no answer. It prints as the reason for `undecided`.
#[derive(Debug, thiserror::Error)]
pub(in crate::cli) enum Stop {
    #[error("the time limit of {} s was reached; --timeout raises it", .0.0.as_secs_f64())]
    Time(Timeout),
    #[error("memory ran out, with the limit at {0}; --memory raises it")]
    Memory(Memory),
    #[error("memory ran out, with the system's limit (ulimit) at {0}M")]
    SystemMemory(u64),
    #[error("the computation nests too deeply for the stack")]
    Stack,
    #[error("the worker process was killed by {0}")]
    Killed(&'static str),
    #[error("ellproof stopped on a fault of its own ({0}); please report it")]
    Fault(String),
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_as_people_write_them() {
        for (text, mebibytes) in [("500", 500), ("500M", 500), ("1.5g", 1536), ("2 GiB", 2048)] {
            assert_eq!(text.parse(), Ok(Memory { mebibytes }));
        }
        for text in ["", "0", "-1G", "4K", "lots", "1e9"] {
            assert!(text.parse::<Memory>().is_err(), "{text}");
        }
    }

    #[test]
    fn a_timeout_is_positive() {
        assert_eq!("0.25".parse::<Timeout>().unwrap().0, Duration::from_millis(250));
        assert_eq!("1e300".parse::<Timeout>().unwrap().0, FOREVER);
        for text in ["0", "-1", "nan", "soon"] {
            assert!(text.parse::<Timeout>().is_err(), "{text}");
        }
    }
}
