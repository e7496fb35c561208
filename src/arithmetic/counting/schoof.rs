//! Schoof's algorithm: the trace t modulo a prime l, from pi^2(P) + q*P = t*pi(P) on the points P of order l.
//!
//! We compute with all those points at once, as the point (x, y) over GF(q)[x, y] modulo the curve and the division
//! polynomial f_l. That ring is a product of fields, one for each orbit of points, so we use projective coordinates and
//! never divide. Schoof, Counting points on elliptic curves over finite fields, 1995, section 5.

use std::rc::Rc;

use super::{field_order, points::completed_square};
use crate::algebra::{Coefficients, Fq, Integer, ModularPoly, PolyModulus, Ring, UPoly, ring_operators};
use crate::curves::division::DivisionValues;
use crate::curves::weierstrass::Weierstrass;

/// The trace modulo a prime `l` other than the characteristic.
pub(super) fn trace_modulo(curve: &Weierstrass<Fq>, l: &Integer) -> Integer {
    // With a1 = a3 = 0 one half of every `Function` below is zero, and costs nothing.
    let curve = completed_square(curve).unwrap_or_else(|| curve.clone());
    let q = field_order(&curve);
    if *l == 2 {
        let Weierstrass { a2, a4, a6, .. } = curve;
        let one = a2.int(1);
        return i32::from(UPoly::new(vec![a6, a4, a2, one]).roots().is_empty()).into();
    }
    let (curve, point) = generic_point_of_order(l, &curve);
    let (x_q, y_q) = (point.x.pow_by_squaring(&q), point.y.pow_by_squaring(&q));
    let frobenius_squared = Projective::affine(x_q.at(&x_q, &y_q), y_q.at(&x_q, &y_q));
    let frobenius = Projective::affine(x_q, y_q);
    let q_times = point.multiple(&q.symmetric_modulo(l), &curve);

    // Where the two summands are equal the chord gives (0 : 0 : 0), which agrees with every guess below; the other
    // points decide. They are opposite for one P exactly when t = 0, and then for all.
    let mut sum = q_times.add(&frobenius_squared, &curve);
    if sum.z.is_zero() {
        if !q_times.has_y_of(&frobenius_squared) {
            return Integer::zero();
        }
        sum = q_times.double(&curve);
    }
    let (mut guess, mut multiple) = (Integer::one(), frobenius.clone());
    while !multiple.has_x_of(&sum) {
        multiple = if guess.is_one() { multiple.double(&curve) } else { multiple.add(&frobenius, &curve) };
        guess += Integer::one();
        assert!(&guess * 2 < *l, "Frobenius satisfies its characteristic equation");
    }
    if multiple.has_y_of(&sum) { guess } else { -guess }
}

/// The curve over the ring of functions on the points of odd prime order `l`, and the point (x, y).
fn generic_point_of_order(l: &Integer, curve: &Weierstrass<Fq>) -> (Weierstrass<Function>, Projective) {
    let coefficients = Coefficients::of_field(curve.a1.field());
    let (curve, x) = (curve.map(|a| coefficients.constant(a)), coefficients.x());
    let zero = x.int(0);
    let ring = Rc::new(FunctionRing {
        modulus: PolyModulus::new(&DivisionValues::new(&curve, &x).f(l.clone())),
        cubic: -curve.equation(&x, &zero),
        linear: curve.psi2(&x, &zero),
    });
    let of_x = |a: &ModularPoly| Function { a: a.clone(), b: zero.clone(), ring: ring.clone() };
    let y = Function { a: zero.clone(), b: x.int(1), ring: ring.clone() };
    (curve.map(of_x), Projective::affine(of_x(&x), y))
}

/// The relations modulus(x) = 0 and y^2 + linear(x)*y = cubic(x).
#[derive(Debug)]
struct FunctionRing {
    modulus: PolyModulus,
    cubic: ModularPoly,
    linear: ModularPoly,
}

/// a(x) + b(x)*y, with a and b reduced.
#[derive(Clone, Debug)]
struct Function {
    a: ModularPoly,
    b: ModularPoly,
    ring: Rc<FunctionRing>,
}

impl Function {
    fn sibling(&self, a: ModularPoly, b: ModularPoly) -> Function {
        Function { a, b, ring: self.ring.clone() }
    }

    /// The reduced form of constant + linear*y + quadratic*y^2.
    fn reduced(&self, constant: ModularPoly, linear: ModularPoly, quadratic: ModularPoly) -> Function {
        let ring = &self.ring;
        let quadratic = ring.modulus.reduce(quadratic);
        let (a, b) = (constant + &quadratic * &ring.cubic, linear - &quadratic * &ring.linear);
        self.sibling(ring.modulus.reduce(a), ring.modulus.reduce(b))
    }

    /// The value at a point whose first coordinate is free of y.
    fn at(&self, x: &Function, y: &Function) -> Function {
        let value = |poly| self.sibling(self.ring.modulus.compose(poly, &x.a), x.b.int(0));
        value(&self.a) + value(&self.b) * y
    }
}

impl Ring for Function {
    fn integer(&self, n: &Integer) -> Function {
        self.sibling(self.a.integer(n), self.b.int(0))
    }

    fn characteristic(&self) -> Integer {
        self.a.characteristic()
    }

    fn is_zero(&self) -> bool {
        self.a.is_zero() && self.b.is_zero()
    }

    fn plus(&self, other: &Function) -> Function {
        self.sibling(&self.a + &other.a, &self.b + &other.b)
    }

    fn minus(&self, other: &Function) -> Function {
        self.sibling(&self.a - &other.a, &self.b - &other.b)
    }

    fn times(&self, other: &Function) -> Function {
        self.reduced(&self.a * &other.a, &self.a * &other.b + &self.b * &other.a, &self.b * &other.b)
    }

    fn square(&self) -> Function {
        self.reduced(self.a.square(), (&self.b + &self.b) * &self.a, self.b.square())
    }

    fn negated(&self) -> Function {
        self.sibling(-&self.a, -&self.b)
    }
}

ring_operators!(Function);

#[derive(Clone)]
struct Projective {
    x: Function,
    y: Function,
    z: Function,
}

impl Projective {
    fn affine(x: Function, y: Function) -> Projective {
        Projective { z: x.int(1), x, y }
    }

    fn has_x_of(&self, other: &Projective) -> bool {
        (&self.x * &other.z).equals(&(&other.x * &self.z))
    }

    fn has_y_of(&self, other: &Projective) -> bool {
        (&self.y * &other.z).equals(&(&other.y * &self.z))
    }

    /// The sum with a point that has z = 1, by the chord.
    fn add(&self, other: &Projective, curve: &Weierstrass<Function>) -> Projective {
        let other_x = &other.x * &self.z;
        self.along(&other.y * &self.z - &self.y, &other_x - &self.x, &other_x, curve)
    }

    fn double(&self, curve: &Weierstrass<Function>) -> Projective {
        let (Projective { x, y, z }, Weierstrass { a1, a2, a3, a4, .. }) = (self, curve);
        let rise = x.square() * 3 + (a2 * 2 * x + a4 * z - a1 * y) * z;
        self.along(rise, (y * 2 + a1 * x + a3 * z) * z, x, curve)
    }

    /// The sum with the point of abscissa other_x/z on the line through this one of slope rise/run.
    fn along(&self, rise: Function, run: Function, other_x: &Function, curve: &Weierstrass<Function>) -> Projective {
        let Weierstrass { a1, a2, a3, .. } = curve;
        let run_squared = run.square();
        let run_cubed = &run_squared * &run;
        // The new abscissa is numerator / (run^2 * z).
        let numerator =
            (rise.square() + a1 * &rise * &run - a2 * &run_squared) * &self.z - (&self.x + other_x) * &run_squared;
        let (x, z) = (&numerator * run, &run_cubed * &self.z);
        let y = rise * (run_squared * &self.x - numerator) - run_cubed * &self.y - a1 * &x - a3 * &z;
        Projective { x, y, z }
    }

    /// n times a point with z = 1 and order l, for 0 < |n| < l/2: no step meets O or adds a point to itself.
    fn multiple(&self, n: &Integer, curve: &Weierstrass<Function>) -> Projective {
        let size = n.abs();
        let mut sum = self.clone();
        for bit in (0..size.bits() - 1).rev() {
            sum = sum.double(curve);
            if size.bit(bit) {
                sum = sum.add(self, curve);
            }
        }
        if n.is_negative() {
            sum.y = -(&curve.a1 * &sum.x + &curve.a3 * &sum.z + &sum.y);
        }
        sum
    }
}
