//! Rows of the table, and division polynomials on each side of the threshold between the two expansions.

use criterion::Criterion;
use num_bigint::BigInt;

pub fn benches(criterion: &mut Criterion) {
    for m in [12, 100, 400] {
        criterion.bench_function(&format!("table/row {m}"), |b| b.iter(|| ellproof::division_discriminant(m).unwrap()));
    }
    let curve = [0, 0, 0, -1, 1].map(BigInt::from);
    for m in [28, 29, 100] {
        let name = format!("divpol/numeric {m}");
        criterion.bench_function(&name, |b| b.iter(|| ellproof::division_polynomial(&curve, m).unwrap()));
    }
}
