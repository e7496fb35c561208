//! The second descent on a quartic w^2 = d*u^4 + a*u^2*v^2 + (b/d)*v^4 that has points in every completion.
//!
//! The conic w^2 = d*X^2 + a*X*Z + (b/d)*Z^2 then has a rational point, so X = q1(r, s) and Z = q2(r, s) for two
//! quadratic forms. A point of the quartic makes q1 = e*u^2 and q2 = e*v^2, with e a squarefree divisor of their
//! resultant. Where the conic q1 = e*u^2 has a point it is parametrised in turn, and "e*q2 is a square" becomes a new
//! quartic, a descendant. Its points have half as many digits; and if no descendant has points in every completion,
//! the first quartic has no rational point.

use super::covering::Covering;
use super::form::{Form, Move};
use super::local::Place;
use super::selmer::combination;
use crate::algebra::{Integer, Ring};
use crate::curves::legendre::{Solubility, TernaryForm};

/// The descendants that have points in every completion, made small. `None` when they could not all be found.
pub(super) fn descendants(a: &Integer, b: &Integer, d: &Integer, primes: &[Integer]) -> Option<Vec<Covering>> {
    let (first, second) = parametrise(&Form::new([b.div_exact(d), a.clone(), d.clone()]), &1.into(), primes)??;
    let mut rest = resultant(&first, &second).abs();
    let divisors = primes.iter().filter(|p| rest.remove(p) > 0).cloned();
    let generators: Vec<Integer> = divisors.chain([Integer::from(-1)]).collect();
    // What is left is a power of the primes where the model is not minimal; they are not known.
    if !rest.is_one() {
        return None;
    }
    let mut found: Vec<Covering> = Vec::new();
    for e in (0..1 << generators.len()).map(|i| combination(&generators, i)) {
        let Some((r, s)) = parametrise(&first, &e, primes)? else { continue };
        let denominator = second.of(&r, &s);
        let mut covering =
            Covering { quartic: denominator.scaled(&e), numerator: first.of(&r, &s).scaled(d), denominator };
        if Place::all(primes).all(|place| place.has_point(&covering.quartic)) {
            primes.iter().for_each(|p| covering.minimise_at(p));
            covering.reduce();
            if !found.iter().any(|other| are_mirror_images(&other.quartic, &covering.quartic)) {
                found.push(covering);
            }
        }
    }
    Some(found)
}

fn are_mirror_images(g: &Form, h: &Form) -> bool {
    [g.clone(), g.moved(&Move::Swap)].iter().any(|g| g == h || g.moved(&Move::Stretch((-1).into())) == *h)
}

/// Of two quadratic forms.
fn resultant(f: &Form, g: &Form) -> Integer {
    let minor = |i: usize, j: usize| &f.0[i] * &g.0[j] - &f.0[j] * &g.0[i];
    minor(0, 2).square() - minor(0, 1) * minor(1, 2)
}

/// Quadratic forms (r, s) that run through the solutions of q(r, s) = e*w^2, up to a common factor.
/// The inner `None` says that there is no solution, and the outer one that the question was not settled.
fn parametrise(q: &Form, e: &Integer, primes: &[Integer]) -> Option<Option<(Form, Form)>> {
    let zero = Integer::zero;
    let conic = TernaryForm([
        [&q.0[2] * 2, q.0[1].clone(), zero()],
        [q.0[1].clone(), &q.0[0] * 2, zero()],
        [zero(), zero(), e * -2],
    ]);
    let point = match conic.solve_knowing(primes) {
        Solubility::Point(point) => point,
        Solubility::Obstructed { .. } => return Some(None),
        Solubility::Unfactored(_) => return None,
    };
    // The line from P towards V meets the conic again at Q(V)*P - 2*B(P, V)*V. Letting V run over a complement of P in
    // the lattice keeps new primes out of the resultant.
    let [p, m, n] = basis_from(point);
    let along = Form::new([conic.product(&n, &n), conic.product(&m, &n) * 2, conic.product(&m, &m)]);
    let across = Form::new([conic.product(&p, &n) * -2, conic.product(&p, &m) * -2]);
    let [r, s] = [0, 1].map(|i| along.scaled(&p[i]).plus(&across.times(&Form::new([n[i].clone(), m[i].clone()]))));
    let content = r.content().gcd(&s.content());
    Some(Some((r.divided(&content), s.divided(&content))))
}

/// A basis of Z^3 that begins with a given primitive vector, up to sign: Euclid's algorithm on its coordinates.
fn basis_from(mut coordinates: [Integer; 3]) -> [[Integer; 3]; 3] {
    let mut basis: [[Integer; 3]; 3] = std::array::from_fn(|i| std::array::from_fn(|j| i32::from(i == j).into()));
    for j in 1..3 {
        while !coordinates[j].is_zero() {
            let k = coordinates[0].div_floor(&coordinates[j]);
            coordinates[0] = &coordinates[0] - &k * &coordinates[j];
            basis[j] = std::array::from_fn(|i| &basis[j][i] + &k * &basis[0][i]);
            coordinates.swap(0, j);
            basis.swap(0, j);
        }
    }
    basis
}
