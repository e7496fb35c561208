//! Checking a certificate with the kernel alone.

use crate::kernel;

/// Checks the text of a certificate, as `ellproof recheck` does.
///
/// ```
/// let certificate = "ellproof certificate 1
///     title a difference of squares
///     statement 1 of 1
///       field Q
///       generic x
///       show g: (x^2 - 1)/(x - 1) == x + 1
///     proof
///       sample modulo 7 (x = 2)
///       holds branch 1
///     end";
/// assert!(!ellproof::recheck(certificate)?.refutes);
/// assert_eq!(ellproof::recheck(&certificate.replace("x + 1", "x + 2")).unwrap_err().line, 9);
/// # Ok::<(), ellproof::Rejected>(())
/// ```
pub fn recheck(certificate: &str) -> Result<Established, Rejected> {
    let theorem = kernel::check(certificate)
        .map_err(|rejection| Rejected { line: rejection.line, reason: rejection.fault.to_string() })?;
    Ok(Established { refutes: theorem.certificate().refutes(), statements: theorem.words() })
}

/// What the kernel has accepted.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Established {
    /// Whether some statement is shown to be false.
    pub refutes: bool,
    /// For each statement, what is established of it in words, and then its lines, indented.
    pub statements: Vec<String>,
}

/// Why the kernel does not accept a certificate. Its statement may still be true.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {reason}")]
#[non_exhaustive]
pub struct Rejected {
    pub line: usize,
    pub reason: String,
}
