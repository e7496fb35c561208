//! The values of the language, and their conversion to the types that operators and built-ins work on.

use std::rc::Rc;
use std::sync::Arc;

use super::builtins::Builtin;
use super::call::Call;
use super::coordinates::{Coordinates, Partial};
use super::curve::Curve;
use super::interpreter::Locals;
use super::number::Number;
use super::{Eval, Purpose, Scalar, Session, Stop, Truth};
use crate::algebra::{Integer, Rational, Real, Ring};
use crate::curves::weierstrass::{Point, Weierstrass};
use crate::syntax::ast::FunctionDef;
use crate::syntax::{Diagnostic, Span};

const MAX_RANGE: u64 = 10_000_000;

#[derive(Clone)]
pub(crate) enum Value {
    Number(Number),
    Scalar(Scalar),
    /// A scalar that prints as a product.
    Factored(Scalar),
    /// A real number that is not known to be a fraction.
    Real(Real),
    Tuple(Rc<[Value]>),
    Projective(Rc<[Scalar]>),
    Partial(Rc<Partial>),
    List(Rc<[Value]>),
    /// Strings whose order does not count.
    Set(Rc<[Value]>),
    Range(Rc<Range>),
    Text(Arc<str>),
    Function(Function),
    Curve(Rc<Curve>),
    Truth(Truth),
}

/// The integers from `first` to `last`, both included.
pub(crate) struct Range {
    pub first: Integer,
    pub last: Integer,
}

pub(crate) type Native = dyn Fn(&Call) -> Eval<Value>;

#[derive(Clone)]
pub(crate) enum Function {
    Written(Arc<FunctionDef>, Locals),
    Builtin(&'static Builtin),
    /// Made by a built-in, with its number of arguments.
    Native(usize, Rc<Native>),
    /// From the registers of a point to the point.
    Coordinates(Rc<Coordinates>),
}

impl From<Scalar> for Value {
    fn from(scalar: Scalar) -> Value {
        Value::Scalar(scalar)
    }
}

impl From<Truth> for Value {
    fn from(truth: Truth) -> Value {
        Value::Truth(truth)
    }
}

impl From<Weierstrass<Scalar>> for Value {
    fn from(curve: Weierstrass<Scalar>) -> Value {
        Value::Curve(Rc::new(Curve::Weierstrass(curve)))
    }
}

impl Value {
    /// A degree, an order or a count: an integer whatever the field.
    pub fn counted(session: &Rc<Session>, value: impl Into<Rational>) -> Value {
        Value::Number(Number::counted(session, &value.into()))
    }

    pub fn list(items: impl IntoIterator<Item = Value>) -> Value {
        Value::List(items.into_iter().collect())
    }

    pub fn pair(x: Scalar, y: Scalar) -> Value {
        Value::Tuple(Rc::new([x.into(), y.into()]))
    }

    pub fn point(session: &Rc<Session>, point: Point<Scalar>) -> Value {
        match point {
            Point::Infinity => Value::Projective([0, 1, 0].map(|n| session.int(n)).into()),
            Point::Affine { x, y } => Value::pair(x, y),
        }
    }

    /// What it is, for messages.
    pub fn kind(&self) -> String {
        match self {
            Value::Number(_) | Value::Scalar(_) | Value::Factored(_) => "a number or formula".into(),
            Value::Tuple(items) if items.len() == 2 => "a pair".into(),
            Value::Tuple(items) => format!("a tuple of {}", items.len()),
            Value::Projective(items) => format!("a projective point with {} coordinates", items.len()),
            Value::Partial(partial) => {
                format!("part of a point, in `{}` coordinates", partial.system.definition.name.text)
            }
            Value::List(items) | Value::Set(items) => format!("a list of {}", items.len()),
            Value::Real(_) => "a real number".into(),
            Value::Range(_) => "a range".into(),
            Value::Text(_) => "a string".into(),
            Value::Function(_) => "a function".into(),
            Value::Curve(_) => "a curve".into(),
            Value::Truth(_) => "a statement".into(),
        }
    }

    pub fn is_scalar(&self) -> bool {
        matches!(self, Value::Number(_) | Value::Scalar(_) | Value::Factored(_))
    }

    /// Whether it is plainly free of parameters and generic points.
    pub fn is_constant(&self) -> bool {
        match self {
            Value::Curve(curve) => curve.terms().iter().all(|term| term.coefficient.is_numeric()),
            Value::Tuple(items) | Value::List(items) => items.iter().all(Value::is_constant),
            Value::Function(_) => false,
            _ => self.scalars().iter().all(Scalar::is_numeric),
        }
    }

    /// The entries of a tuple or a list.
    pub fn entries(&self) -> Option<&Rc<[Value]>> {
        match self {
            Value::Tuple(items) | Value::List(items) | Value::Set(items) => Some(items),
            _ => None,
        }
    }

    /// The scalars that printing it would show.
    pub fn scalars(&self) -> Vec<Scalar> {
        match self {
            Value::Number(number) => number.image().cloned().into_iter().collect(),
            Value::Scalar(scalar) | Value::Factored(scalar) => vec![scalar.clone()],
            Value::Tuple(items) | Value::List(items) => items.iter().flat_map(Value::scalars).collect(),
            Value::Projective(coordinates) => coordinates.to_vec(),
            Value::Partial(partial) => partial.registers.clone(),
            Value::Curve(curve) => {
                curve.weierstrass().iter().flat_map(|curve| curve.coefficients().map(Scalar::clone)).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// A value with the place that it came from, so that a conversion can say what is wrong and where.
#[derive(Clone)]
pub(crate) struct Operand {
    pub session: Rc<Session>,
    pub value: Value,
    pub span: Span,
}

impl Operand {
    /// Another value, blamed on the same place.
    pub fn with(&self, value: Value) -> Operand {
        Operand { session: self.session.clone(), value, span: self.span }
    }

    pub fn error(&self, message: impl Into<String>) -> Stop {
        Diagnostic::error(self.span, message).into()
    }

    pub fn undefined(&self, reason: impl Into<String>) -> Stop {
        self.session.undefined(self.span, reason)
    }

    pub fn expected(&self, wanted: &str) -> Stop {
        self.error(format!("expected {wanted}, but this is {}", self.value.kind()))
    }

    /// An element of the field.
    pub fn scalar(&self) -> Eval<Scalar> {
        match &self.value {
            Value::Scalar(scalar) | Value::Factored(scalar) => Ok(scalar.clone()),
            Value::Number(number) => number.image().cloned().ok_or_else(|| {
                // The logged test is what a certificate shows of this failure.
                let p = Scalar::constant(&self.session, self.session.ground().characteristic());
                self.session.log(&p, true, super::Purpose::Divisor(self.span));
                self.undefined(format!("this divides by zero in {}", self.session.ground()))
            }),
            _ => Err(self.expected("a number or formula")),
        }
    }

    /// A rational number whatever the field. An element of GF(p) is none.
    pub fn rational(&self) -> Eval<Rational> {
        if let Value::Number(number) = &self.value {
            return number.exact().cloned();
        }
        let scalar = self.scalar()?;
        if !self.session.ground().is_integers() {
            return Err(self.error(format!(
                "expected an integer or a fraction, but this is an element of {}",
                self.session.ground()
            )));
        }
        let value = scalar.exact().to_rational();
        self.session.check_limits()?;
        value
            .ok_or_else(|| self.error("expected a rational number, but this depends on a parameter or a generic point"))
    }

    pub fn integer(&self) -> Eval<Integer> {
        self.rational()?.to_integer().cloned().ok_or_else(|| self.error("expected an integer, but this is a fraction"))
    }

    pub fn truth(&self) -> Eval<Truth> {
        if let Value::Truth(truth) = &self.value {
            Ok(truth.clone())
        } else {
            Err(self.expected("a statement, such as `L == R`"))
        }
    }

    pub fn text(&self) -> Eval<Arc<str>> {
        if let Value::Text(text) = &self.value { Ok(text.clone()) } else { Err(self.expected("a string")) }
    }

    /// The members of a list, a tuple or a range, one at a time.
    pub fn items(&self) -> Eval<Box<dyn Iterator<Item = Operand> + '_>> {
        if let Value::Range(range) = &self.value {
            let count =
                (&range.last - &range.first + 1).max(Integer::zero()).to_u64().filter(|&count| count <= MAX_RANGE);
            let count = count.ok_or_else(|| {
                Stop::Undecided(format!("a range has more than {MAX_RANGE} members, which is the limit"))
            })?;
            return Ok(Box::new(
                (0..count).map(|i| self.with(Value::counted(&self.session, Integer::from(i) + &range.first))),
            ));
        }
        let entries = self.value.entries().ok_or_else(|| self.expected("a list or a range"))?;
        Ok(Box::new(entries.iter().map(|entry| self.with(entry.clone()))))
    }

    /// `count` homogeneous coordinates, which may all be zero. An affine point gains a last coordinate 1, and `[0]`,
    /// as PARI/GP writes it, is O.
    pub fn homogeneous(&self, count: usize) -> Eval<Vec<Scalar>> {
        let scalars = || self.items()?.map(|item| item.scalar()).collect::<Eval<Vec<Scalar>>>();
        match &self.value {
            Value::Projective(coordinates) if coordinates.len() == count => Ok(coordinates.to_vec()),
            Value::Tuple(items) | Value::List(items) if items.len() + 1 == count => {
                Ok([scalars()?, vec![self.session.int(1)]].concat())
            }
            Value::List(items) if items.len() == count => scalars(),
            Value::List(items) if items.len() == 1 && count == 3 && scalars()?[0].is_zero() => {
                Ok(Value::point(&self.session, Point::Infinity).scalars())
            }
            scalar if scalar.is_scalar() && count == 2 => Ok(vec![self.scalar()?, self.session.int(1)]),
            _ if count == 3 => Err(self.expected("a point `(x, y)` or `(X : Y : Z)`")),
            _ => Err(self.expected(&format!("a projective point with {count} coordinates"))),
        }
    }

    /// The affine coordinates of a point of the plane; `None` when Z = 0.
    pub fn affine(&self) -> Eval<Option<[Scalar; 2]>> {
        let coordinates = self.homogeneous(3)?;
        if self.value.entries().is_some_and(|entries| entries.len() == 2) {
            return Ok(Some([coordinates[0].clone(), coordinates[1].clone()]));
        }
        let over_z = |i: usize| coordinates[i].divided(&coordinates[2], Purpose::Divisor(self.span));
        Ok(over_z(0).and_then(|x| Some([x, over_z(1)?])))
    }

    /// A point of a Weierstrass curve. Anything else in the plane is undefined.
    pub fn point_on(&self, curve: &Weierstrass<Scalar>) -> Eval<Point<Scalar>> {
        let point = match (self.affine()?, &self.homogeneous(3)?[..]) {
            (Some([x, y]), _) if self.session.is_vouched(curve, &x, &y) => return Ok(Point::Affine { x, y }),
            (Some([x, y]), _) => Point::Affine { x, y },
            (None, [x, y, _]) if x.is_zero() && !y.is_zero() => Point::Infinity,
            _ => return Err(self.undefined("this point is not on the curve")),
        };
        if curve.contains(&point) { Ok(point) } else { Err(self.undefined("this point is not on the curve")) }
    }

    /// A curve. The list `[a, b]` or `[a1, a2, a3, a4, a6]` stands for a Weierstrass curve.
    pub fn curve(&self) -> Eval<Rc<Curve>> {
        match &self.value {
            Value::Curve(curve) => Ok(curve.clone()),
            Value::List(items) if matches!(items.len(), 2 | 5) => {
                let coefficients = self.items()?.map(|item| item.scalar()).collect::<Eval<Vec<Scalar>>>()?;
                Ok(Rc::new(Curve::Weierstrass(weierstrass(coefficients).expect("two or five coefficients"))))
            }
            _ => Err(self.expected("a curve")),
        }
    }

    pub fn weierstrass(&self) -> Eval<Weierstrass<Scalar>> {
        let error =
            || Diagnostic::error(self.span, "this curve is not in Weierstrass form").help("`model(C, P)` finds one");
        Ok(self.curve()?.weierstrass().ok_or_else(error)?)
    }

    /// A Weierstrass curve whose coefficients lie in the prime field; over GF(p) they are residues.
    pub fn numeric_curve(&self) -> Eval<Weierstrass<Rational>> {
        let curve = self.weierstrass()?.try_map(|coefficient| coefficient.exact().to_rational());
        self.session.check_limits()?;
        curve
            .ok_or_else(|| self.error("expected a curve with numbers as coefficients, but this depends on a parameter"))
    }
}

/// From two coefficients or five.
pub(super) fn weierstrass(coefficients: Vec<Scalar>) -> Option<Weierstrass<Scalar>> {
    match <[Scalar; 2]>::try_from(coefficients) {
        Ok([a, b]) => Some(Weierstrass::short(a, b)),
        Err(coefficients) => coefficients.try_into().ok().map(Weierstrass::new),
    }
}
