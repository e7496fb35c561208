//! The binary as its users run it: a module a topic, all in one crate so that they share one link.

mod factor;
mod frame;
mod support;
mod table;
