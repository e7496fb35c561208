//! What a row costs, by the growth laws of docs/table-performance.md with constants fitted to its measurements.

use super::Method;

/// The program itself.
const BASE_BYTES: f64 = 12e6;

impl Method {
    /// Seconds of one core.
    pub fn seconds(self, m: u64) -> f64 {
        let m = m as f64;
        match self {
            Method::Proof => 5e-5 * m + 1e-10 * m.powi(3),
            Method::Expand => 1e-4 * m + 2e-14 * m.powi(12),
            Method::Sample => 1e-7 * (m * m.log2()).powi(2),
        }
    }

    /// Peak memory, on the generous side.
    pub fn bytes(self, m: u64, threads: usize) -> f64 {
        let m = m as f64;
        BASE_BYTES
            + match self {
                Method::Proof => 6.0 * m * m,
                Method::Expand => 1e-2 * m.powi(8),
                Method::Sample => 150.0 * m * m * threads.min(4) as f64,
            }
    }
}
