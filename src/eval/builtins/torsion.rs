//! Built-ins on torsion: the order of a point, and the torsion group over Q or over a number field.

use super::Builtin;
use super::counting::finite_order;
use super::reduction::curve_over_q;
use crate::algebra::function_field::Element;
use crate::algebra::{Effort, Integer, Rational, Ring};
use crate::arithmetic::torsion::{self, Method, NoField, NumberField, Order, Torsion, TorsionPoint};
use crate::curves::division::DivisionValues;
use crate::curves::weierstrass::{Point, Weierstrass};
use crate::eval::call::Call;
use crate::eval::value::Operand;
use crate::eval::{Eval, Scalar, Stop, Value};

pub(super) const BUILTINS: &[Builtin] = &[
    Builtin::new("order", 2..=3, order),
    Builtin::new("torsion", 1..=2, |call| {
        let structure = match Group::of(call)? {
            Group::OverQ(group) => group.structure(),
            Group::OverField(group) => group.structure(),
        };
        Ok(Value::list(structure.into_iter().map(|n| Value::counted(call.session(), n))))
    }),
    Builtin::new("torsion_points", 1..=2, |call| match Group::of(call)? {
        Group::OverQ(group) => Ok(rational_points(call, &group.points())),
        Group::OverField(group) => Ok(algebraic_points(call, &group.points())),
    }),
    Builtin::new("torsion_generators", 1..=2, |call| match Group::of(call)? {
        Group::OverQ(group) => Ok(rational_points(call, &group.generators())),
        Group::OverField(group) => Ok(algebraic_points(call, &group.generators())),
    }),
];

const INJECTION: &str = "torsion injects into the reduction at a good odd prime";
const NAGELL_LUTZ: &str = "the theorem of Nagell and Lutz";

enum Group {
    OverQ(Box<Torsion>),
    OverField(Box<torsion::FieldTorsion>),
}

impl Group {
    /// From a curve, and then perhaps the name of a method or a number field.
    fn of(call: &Call) -> Eval<Group> {
        let session = call.session();
        if !session.ground().is_integers() {
            return Err(call.error("torsion is for curves over Q; over a finite field, use `group(E, q)`"));
        }
        let method = match call.arguments.get(1) {
            None => Method::LAdic,
            Some(name) if matches!(name.value, Value::Text(_)) => method(name)?,
            Some(polynomial) => return Group::over(&number_field(polynomial)?, &call[0]),
        };
        let group = Torsion::by(method, &curve_over_q(&call[0])?, Effort::Bounded)
            .map_err(|obstacle| Stop::Undecided(format!("the method of Nagell and Lutz gives up: {obstacle}")))?;
        if method != Method::NagellLutz {
            session.use_theorem(INJECTION);
        }
        if method != Method::DivisionPolynomials && group.needed_search() {
            session.use_theorem(NAGELL_LUTZ);
        }
        Ok(Group::OverQ(group.into()))
    }

    fn over(field: &NumberField, curve: &Operand) -> Eval<Group> {
        let given = curve.weierstrass()?.map(|a| a.exact().clone());
        curve.session.check_limits()?;
        if given.coefficients().iter().any(|a| a.variables().iter().any(|&v| v != field.generator())) {
            return Err(curve.error("the coefficients may depend on the variable of the field, and on no other"));
        }
        let over_field = given.try_map(|a| field.element(a));
        let over_field = over_field.ok_or_else(|| curve.undefined("a coefficient divides by zero in this field"))?;
        if over_field.discriminant().is_zero() {
            return Err(curve.undefined("this curve is singular over this field"));
        }
        curve.session.use_theorem(INJECTION);
        Ok(Group::OverField(field.torsion(&over_field).into()))
    }
}

fn method(name: &Operand) -> Eval<Method> {
    match &*name.text()? {
        "l-adic" => Ok(Method::LAdic),
        "division" => Ok(Method::DivisionPolynomials),
        "nagell-lutz" => Ok(Method::NagellLutz),
        _ => Err(name.error(r#"the methods are "l-adic", "division" and "nagell-lutz""#)),
    }
}

/// From a polynomial in a free parameter, or from a parameter that an assumption makes algebraic.
fn number_field(operand: &Operand) -> Eval<NumberField> {
    let (scalar, tower) = (operand.scalar()?, operand.session.tower());
    let fraction = scalar.exact().fraction();
    operand.session.check_limits()?;
    let polynomial = match fraction.numerator.variables()[..] {
        [t] if fraction.denominator.is_constant() && tower.relation(t).is_none() => fraction.numerator,
        [t] if scalar.exact().equals(&tower.variable(t)) => tower.relation(t).expect("t is algebraic").poly().clone(),
        _ => {
            return Err(operand.error(
                "expected a number field: a polynomial in one free parameter, or a parameter that is assumed to be a \
                 root of one",
            ));
        }
    };
    NumberField::new(&polynomial).map_err(|fault| match fault {
        NoField::TooLarge => Stop::Undecided(fault.to_string()),
        _ => operand.error(fault.to_string()),
    })
}

fn rational_points(call: &Call, points: &[TorsionPoint<Rational>]) -> Value {
    let scalar = |x: &Rational| Scalar::rational(call.session(), x).expect("the field is Q");
    Value::list(points.iter().map(|torsion| Value::point(call.session(), torsion.point.map(scalar))))
}

/// The coordinates become reduced polynomials in the generator.
fn algebraic_points(call: &Call, points: &[TorsionPoint<Element>]) -> Value {
    let tower = call.session().tower();
    let scalar = |x: &Element| call.known(tower.quotient(&x.canonical()).expect("the denominator is a number"));
    Value::list(points.iter().map(|torsion| Value::point(call.session(), torsion.point.map(scalar))))
}

fn order(call: &Call) -> Eval<Value> {
    let session = call.session();
    if call.arguments.len() == 3 {
        return finite_order(call);
    }
    let given = call[0].weierstrass()?;
    let (curve, point) = (given.map(|a| a.exact().clone()), call[1].point_on(&given)?.map(|c| c.exact().clone()));
    session.check_limits()?;
    let mut values = curve.coefficients().to_vec();
    if let Point::Affine { x, y } = &point {
        values.extend([x, y]);
    }
    let tower = session.tower();
    let is_constant = values.iter().flat_map(|value| value.variables()).all(|v| tower.is_algebraic_constant(v));
    if is_constant && !session.ground().is_integers() {
        return finite_order(call);
    }
    if values.iter().all(|value| value.to_rational().is_some()) {
        let point = point.map(|c| c.to_rational().expect("a number"));
        let order = torsion::order(&curve_over_q(&call[0])?, &point);
        if order.is_none() {
            session.use_theorem(NAGELL_LUTZ);
            session.use_theorem(INJECTION);
        }
        return Ok(Value::counted(session, order.unwrap_or(0)));
    }
    if given.discriminant().is_zero() {
        return Err(call[0].undefined("this curve is singular"));
    }
    session.record().generic_branches += usize::from(!is_constant);
    let order = match torsion::generic_order(&tower, &curve, &point) {
        Order::Finite(order) => order,
        Order::Infinite => {
            session.use_theorem(torsion::PRIME_TO_P);
            if !is_constant {
                session.note("an infinite order is that for generic values; special ones may give a finite order");
                avoid_small_orders(&given, &call[1].point_on(&given)?);
            }
            Integer::zero()
        }
        Order::Unknown => return Err(Stop::Undecided("the order of this point is large or infinite".into())),
    };
    Ok(Value::counted(session, order))
}

/// Steers a witness away from the values at which a point of infinite generic order has a small one.
fn avoid_small_orders(curve: &Weierstrass<Scalar>, point: &Point<Scalar>) {
    let Point::Affine { x, y } = point else { return };
    let mut values = DivisionValues::new(curve, x);
    // Every order up to 12 divides one of these.
    let multiples: Vec<Scalar> = (7..=12).map(|m| values.psi(m, y)).collect();
    x.session().case_mut().preferably_nonzero.extend(multiples);
}
