//! Torsion from the roots of division polynomials, over any field in which roots can be found.
//!
//! For each prime q of the bound, the roots of f_q give the points of order q. A point Q with q*Q = P has an x that
//! solves x(q*Q) = x(P), an equation of degree q^2, so the higher powers of q never need f_(q^k) itself.

use super::bound::PrimaryPart;
use super::subgroup::Subgroup;
use crate::algebra::{Field, Ring, UPoly};
use crate::curves::division::DivisionValues;
use crate::curves::weierstrass::Point;

/// Fills a trivial group, given a multiple of the order of the torsion. The characteristic is zero.
pub(super) fn fill<F: Field>(group: &mut Subgroup<F>, multiple: u64, roots: &dyn Fn(&UPoly<F>) -> Vec<F>) {
    let curve = group.curve().clone();
    let x = UPoly::x(&curve.a1);
    let mut values = DivisionValues::new(&curve.map(|a| UPoly::constant(a.clone())), &x);
    let adjoin_above_roots = |group: &mut Subgroup<F>, equation: &UPoly<F>, part: PrimaryPart| {
        for x in roots(equation) {
            if part.is_filled_by(group.size()) || group.points().iter().any(|point| has_x(point, &x)) {
                continue;
            }
            let quadratic = vec![curve.equation(&x, &x.int(0)), curve.psi2(&x, &x.int(0)), x.int(1)];
            if let Some(y) = roots(&UPoly::new(quadratic)).pop() {
                group.adjoin(Point::Affine { x, y }, |k, _| k == part.prime);
            }
        }
    };
    for part in PrimaryPart::all(multiple) {
        let q = part.prime;
        adjoin_above_roots(group, &if q == 2 { values.psi2_squared().clone() } else { values.f(q) }, part);
        let mut order = q;
        while order < part.power {
            let mut to_divide: Vec<F> = Vec::new();
            for (point, _) in group.points().iter().zip(group.orders()).filter(|&(_, n)| n == order) {
                if let Point::Affine { x, .. } = point
                    && !to_divide.iter().any(|listed| listed.equals(x))
                {
                    to_divide.push(x.clone());
                }
            }
            for x in to_divide {
                if !part.is_filled_by(group.size()) {
                    let image = values.multiple_x(q);
                    adjoin_above_roots(group, &(image.numerator - image.denominator.scaled(&x)), part);
                }
            }
            order *= q;
        }
    }
}

fn has_x<F: Ring>(point: &Point<F>, abscissa: &F) -> bool {
    matches!(point, Point::Affine { x, .. } if x.equals(abscissa))
}
