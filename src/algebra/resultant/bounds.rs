//! Proved bounds on the degrees and the coefficients of Res(f, g), for f of degree m and g of degree n in x.
//!
//! A term of the Sylvester determinant takes n coefficients of f and m of g, and their powers of x add up to m*n.

use crate::algebra::{Integer, Ring};

/// Slopes are multiples of 1/UNIT.
const UNIT: i128 = 1 << 20;

/// For each power of x, the greatest value that some measure takes on its coefficient; `None` if that is zero.
pub(super) type Heights = Vec<Option<i64>>;

/// A bound on the sum of the heights in a term of the determinant.
///
/// For every slope s it is at most n*max(f_j + s*j) + m*max(g_j + s*j) - s*m*n, a convex function of s.
pub(super) fn greatest_sum(f: &Heights, g: &Heights) -> i128 {
    let (m, n) = (f.len() as i128 - 1, g.len() as i128 - 1);
    let peak = |heights: &Heights, slope: i128| {
        let lifted = heights.iter().zip(0..).filter_map(|(&height, j)| Some(i128::from(height?) * UNIT + slope * j));
        lifted.max().expect("the polynomial is not zero")
    };
    let bound = |slope| n * peak(f, slope) + m * peak(g, slope) - slope * m * n;
    let steepest = f.iter().chain(g).flatten().map(|&height| i128::from(height).abs()).max().unwrap_or(0) * 2 * UNIT;
    let (mut low, mut high) = (-steepest, steepest);
    while low < high {
        let middle = (low + high) >> 1;
        if bound(middle) <= bound(middle + 1) { high = middle } else { low = middle + 1 }
    }
    bound(low).div_euclid(UNIT)
}

/// Every coefficient of the resultant is below 2 to this power. The arguments give, for each power of x, the sum of
/// the absolute values of the integers in its coefficient.
///
/// A coefficient is at most the greatest value of the resultant with all parameters on the unit circle. There we put
/// 2^s*x for x and use Hadamard's inequality, in which a row of f has length at most sqrt(m + 1) times its peak.
pub(super) fn coefficient_bits(f: &[Integer], g: &[Integer]) -> u64 {
    let heights = |norms: &[Integer]| norms.iter().map(|norm| (!norm.is_zero()).then(|| norm.bits() as i64)).collect();
    let rows = |f: &[Integer], g: &[Integer]| (g.len() as u64 - 1) * u64::from(f.len().next_power_of_two().ilog2());
    greatest_sum(&heights(f), &heights(g)).max(0) as u64 + 1 + (rows(f, g) + rows(g, f)).div_ceil(2)
}
