//! Torsion as the coefficients grow, and conductors.

use criterion::Criterion;
use num_bigint::BigInt;
use num_rational::BigRational;

pub fn benches(criterion: &mut Criterion) {
    for digits in [10, 1_000, 10_000, 100_000] {
        // The Tate normal form with a point of order 7.
        let t = BigInt::from(7).pow(digits * 2 / 5);
        let (b, c) = (t.pow(3) - t.pow(2), t.pow(2) - &t);
        let curve = [1 - c, -&b, -b, 0.into(), 0.into()].map(BigRational::from_integer);
        let name = format!("torsion/order 7, {digits} digits");
        criterion.bench_function(&name, |b| b.iter(|| ellproof::torsion(&curve).unwrap()));
    }
    for (name, curve) in [("semistable", [1, 0, 0, -1070, 7812]), ("additive at 2 and 3", [0, 0, 0, -1836, 27216])] {
        let curve = curve.map(|a| BigRational::from_integer(a.into()));
        criterion.bench_function(&format!("conductor/{name}"), |b| b.iter(|| ellproof::conductor(&curve).unwrap()));
    }
}
