//! Which algorithm takes a resultant. The estimates are in nanoseconds on one core, and only their ratio matters.

use super::modular::Plan;
use crate::algebra::modular::fourier;
use crate::algebra::{Poly, Variable};

/// With this product of the degrees or less, the determinant is a few products.
const SMALL_DEGREE_PRODUCT: u64 = 4;
/// FLINT's routine is sparse in x and ours is dense. This is the mean gap between powers of x at which that decides.
const SPARSE_GAP: u64 = 256;

const BITS_IN_A_GROUP: f64 = 392.0;
const START: f64 = 50_000.0;
const GROUP_START: f64 = 80_000.0;
const VECTOR_PRODUCT: f64 = 2.5;
const EUCLID_STEP: f64 = 40.0;
const POINT: f64 = 300.0;

const TERM_PRODUCT: f64 = 8.0;
const LIMB_PRODUCT: f64 = 0.5;
const POLY_OPERATION: f64 = 150.0;
/// Products and exact divisions for each coefficient of each subresultant.
const OPERATIONS: f64 = 6.0;

/// A plan for the multi-modular method, if that should be the faster one. The conditions are those of [`Plan::new`].
pub(super) fn worthwhile_plan(f: &Poly, g: &Poly, x: Variable) -> Option<Plan> {
    let (m, n) = (f.degree(x), g.degree(x));
    let is_sparse = (f.term_count() + g.term_count()) as u64 * SPARSE_GAP < m.saturating_add(n);
    if is_sparse || m.saturating_mul(n) <= SMALL_DEGREE_PRODUCT {
        return None;
    }
    Plan::new(f, g, x).filter(|plan| modular(plan) < subresultant(plan, f.ground().characteristic().bits()))
}

fn modular(plan: &Plan) -> f64 {
    let [m, n] = plan.degrees.map(|degree| degree as f64);
    let terms = (plan.packing.f.len() + plan.packing.g.len()) as f64;
    let products = (m - n / 2.0) * n + terms + fourier::transform_cost(plan.points) as f64;
    let point = POINT + VECTOR_PRODUCT * products + EUCLID_STEP * m;
    START + (plan.bits as f64 / BITS_IN_A_GROUP).ceil() * (GROUP_START + plan.points as f64 * point)
}

/// A fraction u of the way down the sequence, a subresultant has (1 - u)*n coefficients, each with u^dimension of the
/// terms of the resultant, and over Z with u of its bits. The cost is the integral over u of their products.
fn subresultant(plan: &Plan, characteristic_bits: u64) -> f64 {
    let [m, n] = plan.degrees.map(|degree| degree as f64);
    let dimension = plan.packing.dimension() as f64;
    let terms = expected_terms(plan);
    let integral = |power: f64| 1.0 / ((power + 1.0) * (power + 2.0));
    let (bits, growth) = if characteristic_bits == 0 { (plan.bits, 2.0) } else { (characteristic_bits, 0.0) };
    let limb_products = (bits as f64 / 64.0).powf(1.8) * integral(2.0 * dimension + growth);
    let product = terms * terms * (TERM_PRODUCT * integral(2.0 * dimension) + LIMB_PRODUCT * limb_products);
    OPERATIONS * m * n * (POLY_OPERATION * integral(0.0) + product)
}

/// The terms of the resultant: a share of its box, but no more than the products of coefficients can make.
fn expected_terms(Plan { packing, degrees, .. }: &Plan) -> f64 {
    let [m, n] = degrees.map(|degree| degree as f64);
    let simplex = (1..=packing.dimension()).map(|k| 1.0 / k as f64).product();
    let in_box = packing.size as f64 * packing.density.max(simplex);
    // Of the products of m + n terms, only those whose powers of x add up to m*n count.
    let products = multisets(packing.f.len(), n) * multisets(packing.g.len(), m) / (m * n).powf(0.75);
    in_box.min(products).min(multisets(packing.monomials, m + n)).max(1.0)
}

/// The number of ways to take `count` things of `kinds` kinds.
fn multisets(kinds: usize, count: f64) -> f64 {
    (1..kinds).map(|kind| 1.0 + count / kind as f64).product()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::algebra::{Ground, Ring};

    #[test]
    fn a_dense_input_goes_to_the_vector_lanes_and_a_generic_one_to_flint() {
        let variable = |i| Poly::variable(Ground::integers(), Variable(i));
        let (x, t) = (variable(0), variable(1));
        let dense = |shift: i64| (0..300).fold(x.int(0), |sum, i| sum * &x + &t * (i % 3 + 1) + (i + shift) % 5);
        assert!(worthwhile_plan(&dense(1), &dense(2), Variable(0)).is_some());
        let generic = |first: usize| (first..first + 4).fold(x.int(0), |sum, i| sum * &x + variable(i));
        assert!(worthwhile_plan(&generic(1), &generic(5), Variable(0)).is_none());
    }
}
