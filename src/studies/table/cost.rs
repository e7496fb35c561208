//! What a row costs, by the growth laws of docs/performance.md with constants fitted to its measurements.

use super::Method;

/// The program itself.
const BASE_BYTES: f64 = 12e6;

impl Method {
    /// Seconds of one core.
    pub fn seconds(self, m: u64) -> f64 {
        // Shards on different machines must agree on these, so the logarithm is a whole number.
        let (m, logarithm) = (m as f64, f64::from(m.ilog2()));
        match self {
            Method::Proof => 1.5e-5 * m + 2e-8 * m * m + 2e-11 * m.powi(3),
            Method::Expand => 1e-4 * m + 1.5e-14 * m.powi(12),
            Method::Sample => 1.3e-7 * (m * logarithm).powi(2),
        }
    }

    /// Peak memory, on the generous side.
    pub fn bytes(self, m: u64, threads: usize) -> f64 {
        let m = m as f64;
        BASE_BYTES
            + match self {
                Method::Proof => 4.0 * m * m,
                Method::Expand => 1.5e-2 * m.powi(8),
                Method::Sample => 170.0 * m * m * threads.min(8) as f64,
            }
    }
}
