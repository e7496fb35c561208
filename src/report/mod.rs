//! Results as text, for people and for other programs.

pub(crate) mod curve;
pub(crate) mod export;
pub(crate) mod table;
pub(crate) mod verdicts;
