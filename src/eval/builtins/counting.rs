//! Built-ins on curves over finite fields: in a file over Q the reduction of a curve, and over GF(p) the curve itself.

use std::collections::{BTreeMap, BTreeSet};

use super::Builtin;
use super::integers::is_prime;
use super::reduction::curve_over_q;
use crate::algebra::function_field::Relation;
use crate::algebra::{Field, FiniteField, Fq, Integer, PrimePower, Rational, Ring, UPoly, Variable};
use crate::arithmetic::counting::{self, DIRECT_MAX_ORDER, FieldTooLarge, Miscount, PRIME_MAX_BITS};
use crate::arithmetic::minimal::IntegralModel;
use crate::arithmetic::reduction::{LocalData, Reduction};
use crate::curves::weierstrass::{Point, Weierstrass};
use crate::eval::call::Call;
use crate::eval::value::Operand;
use crate::eval::{Eval, Scalar, Stop, Truth, Value};

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::new("count", 2..=2, |call| Ok(Value::counted(call.session(), Reduced::of(call)?.count(call)?))),
    Builtin::new("has_count", 3..=3, has_count),
    Builtin::new("ap", 2..=2, ap),
    Builtin::new("group", 2..=2, group),
    Builtin::new("points", 2..=2, points),
];

const POINTS_MAX_PRIME: i64 = 1 << 17;

/// The largest field in which `group` computes.
const GROUP_MAX_BITS: u64 = PRIME_MAX_BITS;

impl From<FieldTooLarge> for Stop {
    fn from(limit: FieldTooLarge) -> Stop {
        Stop::Undecided(limit.to_string())
    }
}

/// The order of a finite field that goes with the field of the file.
fn field_size(operand: &Operand) -> Eval<PrimePower> {
    let q = operand.integer()?;
    let (characteristic, (prime, exponent)) = (operand.session.ground().characteristic(), q.perfect_power());
    if !characteristic.is_zero() && (prime != *characteristic || q < 2) {
        return Err(operand.error(format!("expected a power of the characteristic {characteristic}")));
    }
    if characteristic.is_zero() && (q < 2 || !is_prime(&prime)?) {
        return Err(operand.error("the order of a finite field is a prime power, and this is not"));
    }
    Ok(PrimePower { prime, exponent })
}

fn prime(operand: &Operand) -> Eval<Integer> {
    let size = field_size(operand)?;
    if size.exponent == 1 { Ok(size.prime) } else { Err(operand.error("expected a prime, and not a power of one")) }
}

/// The algebraic constants that some scalars of positive characteristic are made of.
struct Constants<'a> {
    /// In the order of their definition.
    relations: Vec<&'a Relation>,
}

impl<'a> Constants<'a> {
    fn of(scalars: &[&Scalar], chain: &'a [std::rc::Rc<Relation>], blame: &Operand) -> Eval<Constants<'a>> {
        let mut needed: BTreeSet<Variable> = scalars.iter().flat_map(|scalar| scalar.exact().variables()).collect();
        blame.session.check_limits()?;
        let mut relations = Vec::new();
        for relation in chain.iter().rev() {
            if needed.contains(&relation.variable()) {
                needed.extend(relation.poly().variables());
                relations.insert(0, &**relation);
            }
        }
        if needed.len() > relations.len() {
            return Err(blame.error("expected constants, but this depends on a free parameter or a generic point"));
        }
        Ok(Constants { relations })
    }

    /// Of the field that they generate.
    fn degree(&self) -> u64 {
        self.relations.iter().map(|relation| relation.degree() as u64).product()
    }

    /// A map into a field whose degree is a multiple of theirs. All such maps are conjugate.
    fn embedding(&self, field: &FiniteField) -> impl Fn(&Scalar) -> Fq + use<> {
        let (zero, mut values) = (field.zero(), BTreeMap::<Variable, Fq>::new());
        for relation in &self.relations {
            let coefficients = relation.coefficients().iter().map(|c| c.evaluate(&zero, |v| values[&v].clone()));
            let root = UPoly::new(coefficients.collect()).roots().swap_remove(0);
            values.insert(relation.variable(), root);
        }
        move |scalar| scalar.exact().evaluate(&zero, |v| values.get(&v).cloned()).expect("a field embeds")
    }
}

/// `None` when the denominator is a multiple of the characteristic.
fn image(x: &Rational, field: &FiniteField) -> Option<Fq> {
    field.integer(x.numerator()).over(&field.integer(x.denominator()))
}

/// A model that is integral and minimal at p.
fn minimal_at(curve: &Weierstrass<Rational>, p: &Integer) -> Weierstrass<Integer> {
    let model = IntegralModel::reduced(curve).curve;
    if *p <= 3 || !p.divides(&model.discriminant()) {
        return model;
    }
    let (c4, c6) = (model.c4(), model.c6());
    let excess = [(&c4, 4), (&c6, 6)].into_iter().filter_map(|(c, weight)| Some(c.valuation(p)? / weight)).min();
    let u = p.pow(excess.expect("a smooth curve has a nonzero invariant"));
    Weierstrass::short(c4.div_exact(&u.pow(4)) * -27, c6.div_exact(&u.pow(6)) * -54)
}

/// A smooth curve over GF(q), held over a subfield where that saves work.
struct Reduced {
    curve: Weierstrass<Fq>,
    /// The degree of GF(q) over the field of the curve.
    extension: u64,
}

impl Reduced {
    /// From the first two arguments, a curve and q.
    fn of(call: &Call) -> Eval<Reduced> {
        // A small field is searched as it is, with no theorem.
        Reduced::new(&call[0], &call[1], call[1].integer()? <= DIRECT_MAX_ORDER)
    }

    fn new(curve: &Operand, q: &Operand, in_whole_field: bool) -> Eval<Reduced> {
        let PrimePower { prime: p, exponent } = field_size(q)?;
        let field_for = |least: u64| FiniteField::new(&p, if in_whole_field { exponent } else { least } as usize);
        let (reduced, fault) = if curve.session.ground().is_integers() {
            let field = field_for(1);
            let reduced = minimal_at(&curve_over_q(curve)?, &p).map(|a| field.integer(a));
            (reduced, format!("the curve has bad reduction at {p}; `ap` and `points` accept that"))
        } else {
            let (given, tower) = (curve.weierstrass()?, curve.session.tower());
            let constants = Constants::of(&given.coefficients(), tower.chain(), curve)?;
            let degree = constants.degree();
            if exponent % degree != 0 {
                return Err(q.error(format!("the curve is written over GF({p}^{degree}), which this field lacks")));
            }
            (given.map(constants.embedding(&field_for(degree))), "this curve is singular".into())
        };
        if reduced.discriminant().is_zero() {
            return Err(curve.undefined(fault));
        }
        Ok(Reduced { extension: exponent / reduced.a1.field().degree() as u64, curve: reduced })
    }

    fn count(&self, call: &Call) -> Eval<Integer> {
        self.name_theorems(call);
        let q = self.curve.a1.field().order();
        Ok(q.pow(self.extension) + 1 - counting::extension_trace(&counting::trace(&self.curve)?, &q, self.extension))
    }

    fn name_theorems(&self, call: &Call) {
        if self.extension > 1 || self.curve.a1.field().order() > DIRECT_MAX_ORDER {
            call.session().use_theorem("Hasse's theorem: Frobenius is a root of x^2 - t*x + q, with t^2 <= 4*q");
        }
        if counting::uses_complex_multiplication(&self.curve) {
            call.session().use_theorem("Deuring's theorem on the reduction of curves with complex multiplication");
        }
    }
}

fn has_count(call: &Call) -> Eval<Value> {
    let (reduced, claimed) = (Reduced::of(call)?, call[2].integer()?);
    reduced.name_theorems(call);
    let fault = match reduced.extension {
        1 => counting::miscount(&reduced.curve, &claimed)?,
        _ => Some(reduced.count(call)?).filter(|count| *count != claimed).map(Miscount::TrueCount),
    };
    let Some(fault) = fault else { return Ok(Truth::Holds.into()) };
    let survivor = |curve: &Weierstrass<Fq>, point: &Point<Fq>, n: &Integer| {
        let Point::Affine { x, y } = point else { unreachable!("every integer kills O") };
        format!("{n} times the point ({x}, {y}) of {:?} over {} is not O", curve.coefficients(), x.field())
    };
    Ok(call.verdict(false, || match &fault {
        Miscount::OutsideHasse => format!("{claimed} is outside Hasse's interval"),
        Miscount::Survivor(point) => survivor(&reduced.curve, point, &claimed),
        Miscount::TwistSurvivor(twist, point) => {
            let n = twist.a1.field().order() * 2 + 2 - &claimed;
            format!("the quadratic twist would have 2*q + 2 - n points, but {}", survivor(twist, point, &n))
        }
        Miscount::TrueCount(count) => format!("the curve has {count} points"),
    }))
}

fn ap(call: &Call) -> Eval<Value> {
    let p = prime(&call[1])?;
    let reduction = match call.session().ground().is_integers() {
        true => LocalData::new(&minimal_at(&curve_over_q(&call[0])?, &p), &p).reduction,
        false => Reduction::Good,
    };
    let trace = match reduction {
        Reduction::Good => p + 1 - Reduced::of(call)?.count(call)?,
        Reduction::Split => 1.into(),
        Reduction::Nonsplit => (-1).into(),
        Reduction::Additive => 0.into(),
    };
    Ok(Value::counted(call.session(), trace))
}

fn group(call: &Call) -> Eval<Value> {
    if call[1].integer()?.bits() > GROUP_MAX_BITS {
        return Err(Stop::Undecided(format!("`group` takes fields of at most {GROUP_MAX_BITS} bits")));
    }
    let count = Reduced::of(call)?.count(call)?;
    let invariants = counting::group_structure(&Reduced::new(&call[0], &call[1], true)?.curve, &count);
    Ok(Value::list(invariants.into_iter().map(|n| Value::counted(call.session(), n))))
}

/// The points of the equation as it is given.
fn points(call: &Call) -> Eval<Value> {
    let (session, p) = (call.session(), prime(&call[1])?);
    if p > POINTS_MAX_PRIME {
        return Err(Stop::Undecided(format!("`points` takes primes up to {POINTS_MAX_PRIME}")));
    }
    let field = FiniteField::new(&p, 1);
    let curve = call[0].numeric_curve()?.try_map(|a| image(a, &field));
    let curve = curve.ok_or_else(|| call[0].undefined(format!("a coefficient has {p} in its denominator")))?;
    let value = |point: &Point<Fq>| Value::point(session, point.map(|c| Scalar::constant(session, &c.index())));
    Ok(Value::list(counting::points(&curve).iter().map(value)))
}

/// `order(E, P)` in a file over GF(p), and `order(E, P, p)` for the reduction of a point in a file over Q.
pub(super) fn finite_order(call: &Call) -> Eval<Value> {
    let given = call[0].weierstrass()?;
    let p = call.arguments.get(2).map_or_else(|| Ok(call.session().ground().characteristic().clone()), prime)?;
    let (curve, point) = if call.session().ground().is_integers() {
        reduced_point(call, &FiniteField::new(&p, 1))?
    } else {
        let (point, tower) = (call[1].point_on(&given)?, call.session().tower());
        let mut scalars = given.coefficients().to_vec();
        if let Point::Affine { x, y } = &point {
            scalars.extend([x, y]);
        }
        let constants = Constants::of(&scalars, tower.chain(), &call[1])?;
        let embed = constants.embedding(&FiniteField::new(&p, constants.degree() as usize));
        (given.map(&embed), point.map(&embed))
    };
    if curve.discriminant().is_zero() {
        return Err(call[0].undefined(format!("this equation is singular modulo {p}")));
    }
    Ok(Value::counted(call.session(), counting::point_order(&curve, &point, &counting::count(&curve)?)))
}

/// The equation and a point modulo p. The point need only lie on the reduced curve.
fn reduced_point(call: &Call, field: &FiniteField) -> Eval<(Weierstrass<Fq>, Point<Fq>)> {
    let p = field.characteristic();
    let curve = call[0].numeric_curve()?.try_map(|a| image(a, field));
    let curve = curve.ok_or_else(|| call[0].undefined(format!("a coefficient has {p} in its denominator")))?;
    let coordinates = call[1].homogeneous(3)?.into_iter().map(|c| call[1].with(c.into()).rational());
    let coordinates = coordinates.collect::<Eval<Vec<Rational>>>()?;
    // Dividing by a coordinate of least valuation makes them all integral at p.
    let size = |c: &&Rational| Some(c.denominator().valuation(p)? as i64 - c.numerator().valuation(p)? as i64);
    let largest = coordinates.iter().max_by_key(size).expect("three coordinates");
    let scaled: Option<Vec<Fq>> = coordinates.iter().map(|c| image(&c.over(largest)?, field)).collect();
    let point = scaled.and_then(|c| match c[0].over(&c[2]).zip(c[1].over(&c[2])) {
        Some((x, y)) => Some(Point::Affine { x, y }).filter(|point| curve.contains(point)),
        None => c[0].is_zero().then_some(Point::Infinity),
    });
    let point = point.ok_or_else(|| call[1].undefined(format!("this point is not on the curve modulo {p}")))?;
    Ok((curve, point))
}
