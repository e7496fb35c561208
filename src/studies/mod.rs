//! Whole investigations, one for each command that is more than a claim. They return data and print nothing.

pub(crate) mod curve;
pub(crate) mod efd;
pub(crate) mod family;
pub(crate) mod table;
