//! Timings of the library, a module a topic, each with a function `benches(&mut Criterion)`.
//!
//! Run them with `scripts/bench`, or some of them with `scripts/bench FILTER`.

mod certificates;
mod claims;
mod counting;
mod curve;
mod division;
mod models;
mod prover;
mod rank;

use std::time::Duration;

use criterion::Criterion;

const GROUPS: &[fn(&mut Criterion)] = &[
    certificates::benches,
    claims::benches,
    counting::benches,
    curve::benches,
    division::benches,
    models::benches,
    prover::benches,
    rank::benches,
];

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(300))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    for group in GROUPS {
        group(&mut criterion);
    }
    criterion.final_summary();
}
