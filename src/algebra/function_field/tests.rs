use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::algebra::{Field, Ground, Integer, Poly, Ring, Variable};

fn variables(characteristic: i64) -> [Poly; 4] {
    let ground = Ground::of_characteristic(&Integer::from(characteristic));
    std::array::from_fn(|i| Poly::variable(ground, Variable(i)))
}

fn components(equations: Vec<Poly>) -> Vec<Tower> {
    let free = Tower::free(equations[0].ground());
    let system = System { unknowns: (0..4).map(Variable).collect(), equations, nonzero: Vec::new() };
    let towers: Vec<Tower> =
        free.extend(&system).unwrap().components.into_iter().map(|component| component.tower).collect();
    assert!(towers.iter().all(|tower| system.equations.iter().all(|equation| tower.vanishes(equation))));
    towers
}

#[test]
fn components_are_counted_once_each() {
    let [s, t, u, v] = &variables(0);
    let cases = [
        (vec![s * t], 2),
        (vec![s * t, s.clone()], 1),
        (vec![s * t, s * u], 2),
        (vec![s.square() - 2, t.square() - 2], 2),
        (vec![s.square() - 2, t.square() - 3], 1),
        (vec![s.square() - 2, t.square() - 3, u.square() - 6], 2),
        (vec![s.square() + 1, t.square() + u.square()], 2),
        (vec![s.square() - 2, t.square() - s * t * 2 + 2], 1),
        (vec![(s - t).pow(3)], 1),
        (vec![s * t - 1, s.clone()], 0),
        (vec![s * v - t * u, s.clone()], 2),
        (vec![s * u - t.square(), t * v - u.square()], 2),
    ];
    for (equations, expected) in cases {
        assert_eq!(components(equations.clone()).len(), expected, "{equations:?}");
    }
}

#[test]
fn a_field_of_four_elements_splits_its_own_polynomial() {
    let [w, z, ..] = &variables(2);
    assert_eq!(components(vec![w.square() + w + 1, z.square() + z + 1]).len(), 2);
    assert_eq!(components(vec![w.square() + w + 1, z.square() + z + w]).len(), 1);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    /// Exact arithmetic, and its canonical form, commute with evaluation at a random point.
    #[test]
    fn arithmetic_agrees_with_a_place(
        characteristic in prop::sample::select(vec![0, 2, 3, 101]),
        monic: bool,
        steps in prop::collection::vec((0..4u8, 0..99usize, 0..99usize), 1..7),
    ) {
        let [a, x, y, w] = &variables(characteristic);
        let leading = if monic { x.int(1) } else { a * x + w };
        let system = System { unknowns: vec![Variable(3)], equations: vec![w.square() - w - 1], nonzero: Vec::new() };
        let base = Tower::free(a.ground()).extend(&system).unwrap().components.remove(0).tower;
        let curve = leading * y.square() + x * y - x.pow(3) - a;
        let system = System { unknowns: vec![Variable(1), Variable(2)], equations: vec![curve], nonzero: Vec::new() };
        let tower = base.extend(&system).unwrap().components.remove(0).tower;
        let place = Place::quick(&tower, &mut ChaCha8Rng::seed_from_u64(2)).unwrap();
        let at = |element: &Element| element.evaluate(&place.field().zero(), |v| place.get(v).cloned()).unwrap();
        let mut values: Vec<_> = (0..4).map(|i| (tower.variable(Variable(i)), place.get(Variable(i)).unwrap().clone())).collect();
        for (operation, i, j) in steps {
            let ((p, p_at), (q, q_at)) = (values[i % values.len()].clone(), values[j % values.len()].clone());
            let (exact, sampled) = match operation {
                0 => (p + q, p_at + q_at),
                1 => (p - q * 2, p_at - q_at * 2),
                2 => (p * q, p_at * q_at),
                _ if q.is_zero() => continue,
                _ => (p.over(&q).unwrap(), p_at.over(&q_at).unwrap()),
            };
            prop_assert_eq!(exact.is_zero(), sampled.is_zero());
            prop_assert_eq!(&at(&exact), &sampled);
            prop_assert_eq!(&at(&tower.quotient(&exact.canonical()).unwrap()), &sampled);
            values.push((exact, sampled));
        }
    }
}
