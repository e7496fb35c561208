use super::*;
use crate::algebra::PrimePower;

fn run(n: &Integer, plan: &Plan) -> Factoring {
    Search { plan, deadline: None, observer: &|_| {} }.factor(n)
}

fn prime_above(bits: u64) -> Integer {
    Integer::one().shifted_left(bits).next_prime()
}

fn assert_agrees_with_flint(n: &Integer, method: Option<Method>) {
    let found = run(n, &Plan { method, ..Plan::default() });
    let primes = found.parts.iter().map(|part| PrimePower { prime: part.value.clone(), exponent: part.exponent });
    assert_eq!(primes.collect::<Vec<_>>(), n.factor(), "{n} by {method:?}");
    assert!(found.is_complete() && !found.timed_out);
}

#[test]
fn each_method_factors_small_numbers_however_their_primes_collide() {
    let primes: Vec<u64> = Primes::new().skip(4).take(14).collect();
    for method in [Method::Ecm, Method::PMinusOne] {
        for (p, q) in primes.iter().flat_map(|p| primes.iter().map(move |q| (p, q))) {
            assert_agrees_with_flint(&(p * q).into(), Some(method));
            assert_agrees_with_flint(&(p * p * q * 2047).into(), Some(method));
        }
    }
}

#[test]
fn units_powers_and_signs() {
    let (p, q) = (prime_above(20), prime_above(30));
    for n in [1.into(), (-12).into(), p.pow(6), p.pow(5) * q.pow(3), (&p * &q).pow(4) * prime_above(90)] {
        assert_agrees_with_flint(&n, None);
    }
}

/// The group order, from point counting, tells independently which stage must find the prime.
#[test]
fn a_prime_is_found_when_its_order_is_smooth() {
    let bounds = Bounds { b1: 500, b2: 30_000 };
    let (mut p, mut seen) = (prime_above(26), [0; 3]);
    for (k, power) in (6..160).zip([1, 2, 3, 9].into_iter().cycle()) {
        p = p.next_prime();
        // A power of a prime is a cofactor of any size, whose groups here are not smooth.
        let n = &p * prime_above(127).pow(power);
        let group = if k % 3 == 0 { Group::Units { base: k } } else { Group::Curve { sigma: k } };
        let attempt = Attempt { group, bounds };
        let expected = Split { n: n.clone(), divisor: p.clone(), attempt, stage: Stage::First };
        let order = expected.explain(&p).unwrap().element_order.unwrap();
        let large = order.factor().into_iter().filter(|f| f.prime.pow(f.exponent) > bounds.b1 as i64);
        let stage = match &large.collect::<Vec<_>>()[..] {
            [] => Stage::First,
            [f] if f.exponent == 1 && f.prime <= bounds.b2 as i64 => Stage::Second,
            [.., f] if f.prime > 2 * bounds.b2 as i64 => Stage::Setup,
            _ => continue,
        };
        let found = attempt.run(&n, &|| false);
        assert_eq!(found, (stage != Stage::Setup).then_some(Split { stage, ..expected }), "order {order}");
        seen[stage as usize] += 1;
    }
    assert!(seen.iter().all(|&cases| cases >= 5), "{seen:?}");
}

/// 2*l + 1 is prime for each l, so the square of the base has order exactly l.
#[test]
fn the_second_stage_reaches_both_ends_of_its_range() {
    for l in Primes::new().skip(3).take(400).filter(|l| Integer::from(2 * l + 1).is_prime()) {
        for bounds in [Bounds { b1: 3, b2: l }, Bounds { b1: l - 1, b2: l }, Bounds { b1: l - 1, b2: 40 * l }] {
            let n = prime_above(127) * Integer::from(2 * l + 1);
            let split = Attempt { group: Group::Units { base: 3 }, bounds }.run(&n, &|| false).unwrap();
            assert_eq!((split.divisor, split.stage), (Integer::from(2 * l + 1), Stage::Second));
        }
    }
}

#[test]
fn the_threads_do_not_change_the_result() {
    let (n, plan) = (prime_above(36) * prime_above(38) * prime_above(40), Plan { seed: 5, ..Plan::default() });
    let on = |threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| run(&n, &plan));
    assert_eq!(on(1), on(5));
}

#[test]
fn a_limit_leaves_a_composite_and_says_which_limit() {
    let hard = prime_above(150) * prime_above(160);
    let plan = Plan { bounds: Some(Bounds::from_b1(100)), curves: Some(3), ..Plan::default() };
    let result = run(&(&hard * 7), &plan);
    assert_eq!(result.parts[1], Part { value: hard.clone(), exponent: 1, nature: Nature::Composite { curves: 3 } });
    assert!(!result.timed_out && !result.is_complete());

    let late = Search { plan: &plan, deadline: Some(Instant::now()), observer: &|_| {} };
    assert!(late.factor(&hard).timed_out);
    assert_eq!(late.factor(&prime_above(500)).parts[0].nature, Nature::Untested);
}
