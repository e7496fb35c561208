//! Proofs and refutations of typical claims, in one process.

use criterion::Criterion;

const LAWS: &str = include_str!("../../fixtures/prover/associativity.ell");

pub fn benches(criterion: &mut Criterion) {
    let mut declarations = String::new();
    for line in LAWS.lines() {
        let Some(title) = line.strip_prefix("claim \"").and_then(|rest| rest.split('"').next()) else {
            declarations += &format!("{line}\n");
            continue;
        };
        let swapped = line.replacen("claim", "refute", 1).replacen("Q, R))", "Q, P))", 1);
        for (kind, statement) in [("proof", line), ("refutation", &swapped)] {
            let source = format!("{declarations}{statement}");
            criterion.bench_function(&format!("prover/{kind}/{title}"), |b| {
                b.iter(|| assert!(ellproof::verify_text(&source).unwrap().passed()))
            });
        }
    }
}
