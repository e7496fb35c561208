//! Heights, L-values, and each way to a rank or a generator.

use criterion::Criterion;

const JOBS: &[(&str, &str)] = &[
    ("height/small", "height([-25, 0], (-4, 6))"),
    ("height/100 digits", "height([-25, 0], multiple([-25, 0], 11, (-4, 6)))"),
    ("lvalue/conductor 5077", "lvalue([0, 0, 1, -7, 6], 3)"),
    ("lvalue/conductor 19047851", "lvalue([0, 0, 1, -79, 342], 5)"),
    ("rank/by an L-value", "rank([0, -1, 1, -929, -10595])"),
    ("rank/by a 2-isogeny", "rank([-34^2, 0])"),
    ("rank/by a general 2-descent", "rank([0, 0, 1, -7, 6])"),
    ("generator/by a second descent", "independent_points([877, 0])"),
    ("generator/by a Heegner point", "independent_points([-1063^2, 0])"),
];

pub fn benches(criterion: &mut Criterion) {
    for (name, expression) in JOBS {
        criterion.bench_function(name, |b| b.iter(|| ellproof::evaluate(expression).unwrap()));
    }
}
