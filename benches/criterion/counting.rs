//! Point counts on each side of the thresholds between the methods, and factoring.

use std::time::Duration;

use criterion::Criterion;
use num_bigint::BigInt;

fn below_power_of_two(exponent: u32, gap: u64) -> BigInt {
    (BigInt::from(1) << exponent) - gap
}

pub fn benches(criterion: &mut Criterion) {
    let curve = [1, 2, 3, 4, 5].map(BigInt::from);
    for (bits, gap) in [(6, 3), (7, 1), (20, 3), (40, 87), (64, 59), (96, 17)] {
        let p = below_power_of_two(bits, gap);
        criterion
            .bench_function(&format!("count/{bits} bits"), |b| b.iter(|| ellproof::count_points(&curve, &p).unwrap()));
    }
    let (secp256k1, p) = ([0, 0, 0, 0, 7].map(BigInt::from), below_power_of_two(256, (1 << 32) + 977));
    criterion.bench_function("count/secp256k1", |b| b.iter(|| ellproof::count_points(&secp256k1, &p).unwrap()));

    let n = below_power_of_two(48, 59) * below_power_of_two(200, 75);
    criterion
        .bench_function("factor/48 by 200 bits", |b| b.iter(|| ellproof::factor_integer(&n, Duration::MAX).unwrap()));
}
