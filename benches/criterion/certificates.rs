//! The kernel on the stored certificates.

use criterion::Criterion;

const SAMPLES: [(&str, &str); 4] = [
    ("edwards associativity", include_str!("../../fixtures/certificates/associative.cert")),
    ("edwards completeness", include_str!("../../fixtures/certificates/cases.cert")),
    ("witness", include_str!("../../fixtures/certificates/witness.cert")),
    ("row", include_str!("../../fixtures/certificates/row.cert")),
];

pub fn benches(criterion: &mut Criterion) {
    for (name, text) in SAMPLES {
        criterion
            .bench_function(&format!("recheck/{name}"), |bencher| bencher.iter(|| ellproof::recheck(text).unwrap()));
    }
}
