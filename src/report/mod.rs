//! Results as text, for people and for other programs.

pub(crate) mod curve;
pub(crate) mod document;
pub(crate) mod export;
pub(crate) mod family;
mod latex;
pub(crate) mod plot;
pub(crate) mod table;
pub(crate) mod verdicts;
