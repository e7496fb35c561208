//! The built-ins `divpol` and `psi`.
//!
//! Both are the doubling recurrence as a straight-line program, which is what sampling, witnesses and certificates
//! see. When a large one has to be expanded, two kinds of curve have a faster way to the same polynomial.

use super::Builtin;
use super::weierstrass::index;
use crate::algebra::function_field::{Element, Fraction};
use crate::algebra::{Field, Integer, Poly, Rational, Ring, Term, Variable};
use crate::curves::division::{self, DivisionValues, linear};
use crate::curves::weierstrass::Weierstrass;
use crate::eval::call::Call;
use crate::eval::cases::DivisionPolynomial;
use crate::eval::{Eval, Scalar, Stop, Value};

pub(super) const BUILTINS: &[Builtin] = &[Builtin::traced("divpol", 3..=3, divpol), Builtin::traced("psi", 3..=3, psi)];

/// In characteristic 0 the values have about m^2 digits.
const MAX_RATIONAL_INDEX: i64 = 5000;
/// Below this the doubling recurrence takes milliseconds, and leans on no theorem.
const SHORTCUT_MIN_INDEX: u64 = 13;
/// The linear recurrence works over Z, so modulo p it pays only while its integers are short.
const LINEAR_MAX_MODULAR_INDEX: u64 = 100;

fn divpol(call: &Call) -> Eval<Value> {
    let (curve, m, x) = (call[0].weierstrass()?, division_index(call)?, call[2].scalar()?);
    let (value, session) = (value(&curve, &m, &x), call.session());
    if let Some(m) = m.to_u64().filter(|_| session.tracing.get() && !x.is_numeric()) {
        session.minutes.borrow_mut().division_polynomials.push(DivisionPolynomial {
            curve,
            m,
            x,
            value: value.clone(),
        });
    }
    Ok(value.into())
}

fn psi(call: &Call) -> Eval<Value> {
    let (curve, m) = (call[0].weierstrass()?, division_index(call)?);
    let [x, y] = call[2].affine()?.ok_or_else(|| call[2].undefined("psi has a pole at infinity"))?;
    let f = value(&curve, &m, &x);
    Ok(if m.is_even() { f * curve.psi2(&x, &y) } else { f }.into())
}

fn division_index(call: &Call) -> Eval<Integer> {
    let m = index(&call[1])?;
    if call.session().ground().is_integers() && m.abs() > MAX_RATIONAL_INDEX {
        return Err(Stop::Undecided(format!(
            "over Q a division polynomial has an index of at most {MAX_RATIONAL_INDEX}"
        )));
    }
    Ok(m)
}

/// f_m(x).
fn value(curve: &Weierstrass<Scalar>, m: &Integer, x: &Scalar) -> Scalar {
    let f = DivisionValues::new(curve, x).f(m.abs());
    if let Some(m) = m.abs().to_u64().filter(|&m| m >= SHORTCUT_MIN_INDEX) {
        let (curve, x) = (curve.clone(), x.clone());
        f.offer_shortcut(move || {
            let (curve, abscissa) = (curve.map(|coefficient| coefficient.exact().clone()), x.exact());
            on_rational_curve(&curve, m, abscissa)
                .or_else(|| on_short_curve(&curve, m, abscissa).inspect(|_| x.session().use_theorem(linear::THEOREM)))
        });
    }
    if m.is_negative() { -f } else { f }
}

/// For a curve over Q and a free variable x.
fn on_rational_curve(curve: &Weierstrass<Element>, m: u64, x: &Element) -> Option<Element> {
    let (tower, ground) = (x.tower(), x.tower().ground());
    let [Variable(variable)] = x.variables()[..] else { return None };
    if !ground.is_integers() || monomial(x).is_none() || !x.equals(&tower.variable(Variable(variable))) {
        return None;
    }
    // With a_i*u^i for a_i the curve is integral, and its f_m at u^2*x is u^(2d) times ours.
    let (u, integral) = integral_scale(&curve.try_map(Element::to_rational)?);
    let (f, step, mut scale) = (division::expanded(&integral, m), u.square(), Integer::one());
    let terms = f.coefficients().iter().zip(0..).map(|(coefficient, power)| {
        let mut exponents = vec![0; variable + 1];
        exponents[variable] = power;
        let coefficient = coefficient * &scale;
        scale *= &step;
        Term { coefficient, exponents }
    });
    let numerator = Poly::summed(ground, variable + 1, terms);
    drop(f);
    tower.owned_element(numerator).over(&tower.integer(&step.pow(division::degree(m))))
}

/// A u that makes every a_i*u^i an integer, and those integers.
fn integral_scale(curve: &Weierstrass<Rational>) -> (Integer, Weierstrass<Integer>) {
    const WEIGHTS: [u32; 5] = [1, 2, 3, 4, 6];
    let scaled = |i: usize, u: &Integer| Rational::from(u.pow(WEIGHTS[i].into())) * curve.coefficients()[i];
    let u = (0..WEIGHTS.len()).fold(Integer::one(), |u, i| {
        let left = scaled(i, &u).denominator().clone();
        let root = left.root_floor(WEIGHTS[i]);
        u * if root.pow(WEIGHTS[i].into()) == left { root } else { left }
    });
    let integral = Weierstrass::new(std::array::from_fn(|i| scaled(i, &u).numerator().clone()));
    (u, integral)
}

/// For y^2 = x^3 + a*x + b, when a, b and x are monomials in free variables, and a or b is not a number.
fn on_short_curve(curve: &Weierstrass<Element>, m: u64, x: &Element) -> Option<Element> {
    let (tower, ground) = (x.tower().join(curve.a4.tower()).join(curve.a6.tower()), x.tower().ground());
    let is_short = [&curve.a1, &curve.a2, &curve.a3].into_iter().all(Ring::is_zero);
    let is_numeric = curve.a4.variables().is_empty() && curve.a6.variables().is_empty();
    if !is_short || is_numeric || !ground.is_integers() && m > LINEAR_MAX_MODULAR_INDEX {
        return None;
    }
    let bases = [monomial(&curve.a4)?, monomial(&curve.a6)?, monomial(x)?];
    let width = bases.iter().map(|base| base.exponents.len()).max()?;
    let terms = linear::short_terms(m).into_iter().map(|short| {
        let mut term = Term { coefficient: short.coefficient, exponents: vec![0; width] };
        for (base, power) in bases.iter().zip([short.a_power, short.b_power, short.x_power]) {
            if !base.coefficient.is_one() {
                term.coefficient *= base.coefficient.pow(power);
            }
            term.exponents.iter_mut().zip(&base.exponents).for_each(|(sum, exponent)| *sum += exponent * power);
        }
        term
    });
    Some(tower.owned_element(Poly::summed(ground, width, terms)))
}

/// The one term of a nonzero integer times a small monomial, in variables that no relation defines.
fn monomial(value: &Element) -> Option<Term> {
    const MAX_DEGREE: u64 = 1 << 20;
    let is_plain = |(base, exponent): (&Poly, i64)| base.term_count() == 1 && exponent.unsigned_abs() <= MAX_DEGREE;
    if !value.powers().all(is_plain) || value.variables().iter().any(|&v| value.tower().relation(v).is_some()) {
        return None;
    }
    let Fraction { numerator, denominator } = value.fraction();
    numerator.terms().next().filter(|_| denominator.to_constant().is_some_and(|constant| constant.is_one()))
}
