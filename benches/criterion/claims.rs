//! The prover on the identities that decide how fast it feels.

use criterion::Criterion;

const WEIERSTRASS: &str = "
param a1, a2, a3, a4, a6
let C = weierstrass(a1, a2, a3, a4, a6)
let add((x1, y1), (x2, y2)) = {
    let l = (y2 - y1)/(x2 - x1)
    let x3 = l^2 + a1*l - a2 - x1 - x2
    (x3, l*(x1 - x3) - y1 - a1*x3 - a3)
}";

const TWISTED_EDWARDS: &str = "
param a, d
curve C(x, y): a*x^2 + y^2 = 1 + d*x^2*y^2
let add((x1, y1), (x2, y2)) = ((x1*y2 + y1*x2)/(1 + d*x1*x2*y1*y2), (y1*y2 - a*x1*x2)/(1 - d*x1*x2*y1*y2))";

const ASSOCIATIVE: &str = r#"claim "associative": for P, Q, R in C: add(add(P, Q), R) == add(P, add(Q, R))"#;
const NOT_IDEMPOTENT: &str = r#"refute "absorbs": for P, Q in C: add(add(P, Q), Q) == add(P, Q)"#;

pub fn benches(criterion: &mut Criterion) {
    for (curve, law) in [("weierstrass", WEIERSTRASS), ("twisted edwards", TWISTED_EDWARDS)] {
        for (job, statement) in [("associativity", ASSOCIATIVE), ("witness", NOT_IDEMPOTENT)] {
            let source = format!("{law}\n{statement}");
            criterion.bench_function(&format!("claims/{job}/{curve}"), |bencher| {
                bencher.iter(|| assert!(ellproof::verify_text(&source).unwrap().passed()));
            });
        }
    }
}
