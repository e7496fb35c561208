//! Weierstrass models with their proved maps, and the results of a family.

use criterion::Criterion;

const MODELS: [(&str, &str); 4] = [
    ("numeric cubic", "model(x^3 + 2*x^2*y - 3*x*y^2 + 5*y^3 + 7*x^2 - x*y + y^2 + 4*x - 6*y - 10, (1, 1))"),
    ("numeric quartic", "model(y^2 - (3*x^4 - 2*x^3 + 5*x^2 + 7*x + 3), (1, 4))"),
    ("numeric (2,2)", "model((2*x^2 + 3*x - 1)*y^2 + (x^2 - 5*x + 4)*y + 7*x^2 + x - 12, (1, 1))"),
    ("symbolic (2,2)", "model((a*x + b)*y^2 + (c*x^2 + d*x + e)*y + f*x^2 + g*x + h)"),
];
const TORSION: &str = "torsion_parameters(weierstrass(-k, -1, 2, 1, -1), (1, 0), k)";
const CONIC: &str = "rational_point(412112830535286544759240255241*x^2 + 172963208559187492888915477603*y^2 \
                     - 295258451668390669406770511321)";

pub fn benches(criterion: &mut Criterion) {
    for (name, expression) in MODELS.into_iter().chain([("torsion parameters", TORSION), ("30-digit conic", CONIC)]) {
        criterion.bench_function(&format!("models/{name}"), |b| b.iter(|| ellproof::evaluate(expression).unwrap()));
    }
}
