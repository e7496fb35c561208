//! The binary as its users run it: a module a topic, all in one crate so that they share one link.

mod brute_force;
mod certificates;
mod counting;
mod curve;
mod efd;
mod factor;
mod family;
mod formulas;
mod frame;
mod fuzz;
mod library;
mod messages;
mod prover;
mod rank;
mod shards;
mod support;
mod table;
mod tampering;
mod verify;
mod workers;
