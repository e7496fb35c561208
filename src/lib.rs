//! Proves, or refutes with a witness, formulas about elliptic curves.
//!
//! [`verify_file`] and [`verify_text`] decide the statements of a claim file, and suit a `cargo test`. [`evaluate`]
//! computes any expression of the claim language. The other functions give common results as exact numbers.
//!
//! ```
//! let report = ellproof::verify_text(r#"
//! param a, b
//! let E = weierstrass(a, b)
//! claim "doubling": for (x, y) in E: { let (u, v) = multiple(E, 2, (x, y)); u } == (3*x^2 + a)^2/(4*y^2) - 2*x
//! "#)?;
//! assert!(report.passed(), "{report}");
//! # Ok::<(), ellproof::ClaimError>(())
//! ```
#![deny(unsafe_code)]

// A module imports only those that stand below it, which tests/layers.rs checks. See docs/architecture.md.

// What users call.
mod api;

// Commands, exit statuses and worker processes.
mod cli;

// Results as text, JSON, LaTeX, SVG, and scripts for other systems.
mod report;

// The investigations behind `table`, `efd`, `family` and `curve`.
mod studies;

// Verdicts, with their conditions, witnesses and certificates.
mod prover;

// The meaning of the claim language.
mod eval;

// Its text.
mod syntax;

// Curves over Q, Q(k) and finite fields.
mod arithmetic;

// Curves over any field.
mod curves;

// Numbers, polynomials and function fields, on FLINT.
mod algebra;

// These three import nothing: the checker of certificates, files and escapes, and threads with a deep stack.
mod kernel;
mod stack;
mod text;

pub use api::*;
