//! The Jacobian of a cubic, a quartic or a (2,2) curve, by formulas with integer coefficients that need no point.
//!
//! The curve is smooth exactly when the discriminant of the result is not zero, in every characteristic.
//! Artin, Rodriguez Villegas and Tate, On the Jacobians of plane cubics; Fisher, The invariants of a genus one curve.

use std::sync::LazyLock;

use super::{Bivariate, Exponent};
use crate::algebra::{Ground, Poly, Ring, UPoly, Variable};
use crate::curves::weierstrass::Weierstrass;

const CUBIC_MONOMIALS: [Exponent; 10] =
    [[3, 0], [0, 3], [0, 0], [2, 1], [2, 0], [1, 2], [0, 2], [1, 0], [0, 1], [1, 1]];

/// For M(x)*y^2 + N(x)*y + R(x), where N has degree at most 2 and M*R at most 4. With w = M*y it is w^2 + N*w = -M*R.
pub(super) fn of_double_cover<R: Ring>(equation: &Bivariate<R>) -> Weierstrass<R> {
    let (linear, quartic): (UPoly<R>, _) = (equation.row(1), -(equation.row(2) * equation.row(0)));
    let [l, m, n] = [2, 1, 0].map(|i| linear.coefficient(i));
    let [a, b, c, d, e] = [4, 3, 2, 1, 0].map(|i| quartic.coefficient(i));
    let (ln, bd) = (l.times(&n), b.times(&d));
    let outer = a.times(&e) * 4 + l.square() * &e + n.square() * &a;
    Weierstrass {
        a1: m.clone(),
        a2: c.minus(&ln),
        a3: l.times(&d) + n.times(&b),
        a4: bd.minus(&outer) - ln.times(&c),
        a6: d.square() * &a + b.square() * &e - outer * &c - ln * bd
            + (l * &b * &e + n * &a * &d - m.times(&a) * &e) * m,
    }
}

pub(super) fn of_cubic<R: Ring>(equation: &Bivariate<R>) -> Weierstrass<R> {
    static GENERAL: LazyLock<Weierstrass<Poly>> = LazyLock::new(of_general_cubic);
    let coefficients = CUBIC_MONOMIALS.map(|exponent| equation.coefficient(exponent));
    GENERAL.map(|formula| formula.evaluate(&coefficients[0], |variable| coefficients[variable.0].clone()))
}

/// a1, a2 and a3 are short. a4 and a6 follow from c4 and c6, which the Hessian H defines by the identity
/// H(F + t*H(F)) = (3*c4*t + 6*c6*t^2 + ...)*F + (1 - 3*c4*t^2 + ...)*H(F).
fn of_general_cubic() -> Weierstrass<Poly> {
    let variable = |index| Poly::variable(Ground::integers(), Variable(index));
    let [a, b, c, a2, a3, b1, b3, c1, c2, m, t] = std::array::from_fn(variable);
    let exactly = |poly: Poly, divisor: Poly| poly.divide(&divisor).expect("the formulas have integer coefficients");
    let [x, y, z] = [11, 12, 13].map(Variable);
    let hessian = |entry: &dyn Fn(Variable, Variable) -> Poly| {
        let [xx, yy, zz, xy, xz, yz] = [(x, x), (y, y), (z, z), (x, y), (x, z), (y, z)].map(|(u, v)| entry(u, v));
        let determinant = (&yy * &zz - yz.square()) * xx - xy.square() * zz - xz.square() * yy + xy * xz * yz * 2;
        exactly(determinant, m.int(-2))
    };
    let cubic = CUBIC_MONOMIALS.iter().enumerate().fold(m.int(0), |sum, (index, &[i, j])| {
        sum + variable(index)
            * variable(x.0).pow(i as u64)
            * variable(y.0).pow(j as u64)
            * variable(z.0).pow((3 - i - j) as u64)
    });
    let first = hessian(&|u, v| cubic.derivative(u).derivative(v));
    let pencil = &cubic + t * &first;
    let at_the_x_axis =
        hessian(&|u, v| pencil.derivative(u).derivative(v).coefficient(x, 1)).coefficients(Variable(10));
    let c4 = exactly(at_the_x_axis[1].clone(), &a * 3);
    let c6 = exactly(&at_the_x_axis[2] + &c4 * first.coefficient(x, 3) * 3, &a * 6);

    let second = -(&a2 * &c2 + &a3 * &b3 + &b1 * &c1);
    let third = &a * &b * &c * 9 - (a * &b3 * &c2 + b * &a3 * &c1 + c * &a2 * &b1) - (a2 * b3 * c1 + a3 * b1 * c2);
    let b2 = m.square() + &second * 4;
    let b4 = exactly(b2.square() - c4, m.int(24));
    let b6 = exactly((&b4 * 36 - b2.square()) * b2 - c6, m.int(216));
    let (a4, a6) = (exactly(b4 - &m * &third, m.int(2)), exactly(b6 - third.square(), m.int(4)));
    Weierstrass::new([m, second, third, a4, a6])
}
