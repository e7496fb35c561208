//! Coordinate systems, given by equations between a point (x, y) and its registers.
//!
//! Solving the equations for the registers gives every representation of a point, in terms of the registers that stay
//! free. Solving them for x and y leads back, and the equations that this leaves over are the invariants. A system such
//! as (X : Z) does not lead back; its values keep their registers, and are compared up to the scale.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::sync::Arc;

use super::compare::Equality;
use super::interpreter::Locals;
use super::value::{Function, Operand};
use super::{Eval, Evaluator, Failure, Role, Scalar, Session, Stop, Unknown, Value};
use crate::algebra::function_field::{Element, System, Tower};
use crate::algebra::{Field, Poly, Ring, Variable};
use crate::curves::weierstrass::Point;
use crate::syntax::ast::{CoordinatesDef, Expr, Name};
use crate::syntax::{Diagnostic, Span};

/// Its formulas are in the variables of the session that declared it, followed by x, y and the registers.
pub(crate) struct Coordinates {
    pub definition: Arc<CoordinatesDef>,
    /// The variable of x.
    first: usize,
    equations: Vec<[Element; 2]>,
    /// Each register, in terms of the point and the free registers.
    encoding: Vec<Element>,
    free: Vec<Free>,
    /// Beside the scales, the polynomials in the free registers that the equations, or the way back, divide by.
    units: Vec<Element>,
    /// The degree of each register in the scale, when that is all the freedom there is.
    weights: Option<Vec<u64>>,
    /// How x and y are found, if both can be.
    decoding: Option<[Solved; 2]>,
    infinity: Option<Infinity>,
}

/// The registers that stand for O.
enum Infinity {
    /// These, at any scale.
    Scaled(Vec<Element>),
    /// Any that are zero in the marked places.
    Zeros(Vec<bool>),
}

struct Free {
    variable: Variable,
    /// Whether the equations have no meaning where it is zero.
    is_scale: bool,
}

/// A coordinate of the point, as one equation gives it.
struct Solved {
    variable: Variable,
    equation: usize,
    value: Element,
}

/// The registers of a system that does not determine the point.
pub(crate) struct Partial {
    pub system: Rc<Coordinates>,
    pub registers: Vec<Scalar>,
}

type Values<F> = BTreeMap<Variable, F>;

fn numerator([left, right]: &[Element; 2]) -> Poly {
    (left - right).fraction().numerator
}

fn substituted(formula: &Element, values: &Values<Element>, tower: &Tower) -> Option<Element> {
    let value = |variable| Some(values.get(&variable).cloned().unwrap_or_else(|| tower.variable(variable)));
    formula.evaluate(&tower.integer(&0.into()), value)
}

/// The root of a polynomial that is linear in `variable`.
fn root(poly: &Poly, variable: Variable, tower: &Tower) -> Option<Element> {
    let [constant, linear] = <[Poly; 2]>::try_from(poly.coefficients(variable)).ok()?;
    tower.element(&-constant).over(&tower.element(&linear))
}

/// The solutions of a chain as rational functions. Beside linear relations it may have u^m = v^n, which is solved by
/// (t^n, t^m) with t in the place of v.
fn parametrised(solutions: &Tower, base: &Tower, registers: &[Variable]) -> Option<Values<Element>> {
    let (chain, mut values) = (&solutions.chain()[base.chain().len()..], Values::new());
    for relation in chain.iter().filter(|relation| relation.degree() > 1) {
        let (poly, u) = (relation.poly(), relation.variable());
        let v = poly.variables().into_iter().find(|&v| registers.contains(&v) && solutions.relation(v).is_none())?;
        let power = |variable, of| Poly::variable(base.ground(), variable).pow(poly.degree(of));
        if *poly != power(u, u) - power(v, v) || values.contains_key(&v) {
            return None;
        }
        values.extend([(u, base.element(&power(v, v))), (v, base.element(&power(v, u)))]);
    }
    for relation in chain.iter().filter(|relation| relation.degree() == 1) {
        let value = substituted(&root(relation.poly(), relation.variable(), base)?, &values, base)?;
        values.insert(relation.variable(), value);
    }
    Some(values)
}

/// The factors of the denominators that hold only `free` registers, once the others are put in.
fn units<'a>(
    formulas: impl Iterator<Item = &'a Element>,
    values: &Values<Element>,
    free: &[Variable],
    tower: &Tower,
) -> BTreeSet<Poly> {
    let denominator = |formula: &Element| substituted(&tower.element(&formula.fraction().denominator), values, tower);
    let factors = formulas.filter_map(denominator).flat_map(|denominator| denominator.factors());
    factors.map(|(factor, _)| factor).filter(|factor| factor.variables().iter().all(|v| free.contains(v))).collect()
}

/// The exponent w for which a formula is t^w times something free of t.
fn weight(formula: &Element, t: Variable) -> Option<u64> {
    let fraction = formula.fraction();
    let terms = fraction.numerator.coefficients(t).iter().filter(|coefficient| !coefficient.is_zero()).count();
    (terms <= 1 && fraction.denominator.degree(t) == 0).then(|| fraction.numerator.degree(t))
}

/// x and y in terms of the registers, where the second may use the first.
fn decoding(equations: &[[Element; 2]], [x, y]: [Variable; 2], tower: &Tower) -> Option<[Solved; 2]> {
    let solve = |variable: Variable, unknown: Option<Variable>| {
        equations.iter().map(numerator).enumerate().find_map(|(equation, poly)| {
            let is_usable = unknown.is_none_or(|other| poly.degree(other) == 0);
            Some(Solved { variable, equation, value: root(&poly, variable, tower).filter(|_| is_usable)? })
        })
    };
    [[x, y], [y, x]].into_iter().find_map(|[first, second]| Some([solve(first, Some(second))?, solve(second, None)?]))
}

impl Infinity {
    /// From the entries as written, with `None` for `_`. The error completes "the equations ...".
    fn new(entries: Vec<Option<Element>>, determines_point: bool) -> Result<Infinity, &'static str> {
        let given = || entries.iter().flatten();
        match (given().count(), given().all(Ring::is_zero)) {
            (count, true) if count == entries.len() => Err("give `O` only zeros as coordinates, which is no point"),
            (count, false) if count == entries.len() => Ok(Infinity::Scaled(given().cloned().collect())),
            (1.., true) if determines_point => Ok(Infinity::Zeros(entries.iter().map(Option::is_some).collect())),
            _ => Err("may give `O` a `_` only beside zeros, and only if they determine both x and y"),
        }
    }
}

impl Evaluator<'_> {
    pub(super) fn declare_coordinates(&self, definition: &Arc<CoordinatesDef>) -> Eval<Value> {
        let (session, name) = (&self.session, &definition.name);
        let fault = |problem: &str| Diagnostic::error(name.span, format!("the equations of `{}` {problem}", name.text));
        let (tower, first) = (session.tower(), session.case().unknowns.len());
        let registers: Vec<Variable> = (0..definition.registers.len()).map(|i| Variable(first + 2 + i)).collect();
        let exact = |expr: &Expr, locals: &Locals| Ok(self.operand(expr, locals)?.scalar()?.exact().clone());
        let (equations, infinity) = session.scoped(|| -> Eval<_> {
            let mut locals = Locals::default();
            for name in definition.point.iter().chain(&definition.registers) {
                let unknown = Unknown { name: name.text.to_string(), role: Role::Coordinate };
                locals = locals.with(name, session.fresh(unknown)?.into());
            }
            let sides = |[left, right]: &[Expr; 2]| Ok([exact(left, &locals)?, exact(right, &locals)?]);
            let entry = |entry: &Option<Expr>| entry.as_ref().map(|entry| exact(entry, &Locals::default())).transpose();
            let infinity =
                definition.infinity.as_ref().map(|entries| entries.iter().map(entry).collect::<Eval<Vec<_>>>());
            Ok((definition.equations.iter().map(sides).collect::<Eval<Vec<_>>>()?, infinity.transpose()?))
        })?;
        session.check_limits()?;
        let formulas = || equations.iter().flatten();
        if formulas().any(|side| side.variables().last() > registers.last()) {
            return Err(fault("depend on the arbitrary scale of a projective point").into());
        }

        let system = System {
            unknowns: registers.clone(),
            equations: equations.iter().map(numerator).collect(),
            nonzero: formulas().map(|side| side.fraction().denominator).collect(),
        };
        let components = tower.extend(&system)?.components;
        let solutions = &components.first().ok_or_else(|| fault("have no solution for a generic point"))?.tower;
        let values =
            parametrised(solutions, &tower, &registers).filter(|_| components.len() == 1).ok_or_else(|| {
                fault("do not give the registers as rational functions of the point and of a scale")
                    .help("name the scale as a further register, as in `ZZ = Z^2`")
            })?;
        let value = |&variable: &Variable| values.get(&variable).cloned().unwrap_or_else(|| tower.variable(variable));
        let encoding: Vec<Element> = registers.iter().map(value).collect();
        let is_scale = |variable: Variable| {
            let zero = Values::from([(variable, tower.integer(&0.into()))]);
            let at_zero = |(&register, value)| Some((register, substituted(value, &zero, &tower)?));
            let values: Option<Values<Element>> = registers.iter().zip(&encoding).map(at_zero).collect();
            values.is_some_and(|values| formulas().any(|side| substituted(side, &values, &tower).is_none()))
        };
        let decoding = decoding(&equations, [first, first + 1].map(Variable), &tower);
        let free: Vec<Variable> = registers.iter().copied().filter(|&v| solutions.relation(v).is_none()).collect();
        let divided = formulas().chain(decoding.iter().flatten().map(|solved| &solved.value));
        let mut units = units(divided, &values, &free, &tower);
        let mut is_unit = |variable| units.remove(&Poly::variable(tower.ground(), variable));
        let free: Vec<Free> = free
            .into_iter()
            .map(|variable| Free { variable, is_scale: is_unit(variable) || is_scale(variable) })
            .collect();
        let units = units.iter().map(|unit| tower.element(unit)).collect();
        let weights = match free[..] {
            [] => Some(vec![0; registers.len()]),
            [Free { variable, is_scale: true }] => encoding.iter().map(|value| weight(value, variable)).collect(),
            _ => None,
        };
        if weights.is_none() && (infinity.is_some() || decoding.is_none()) {
            let help =
                "a system with an `O`, or that leaves x or y open, needs one scale, with a weight for each register";
            return Err(fault("leave more freedom than a scale").help(help).into());
        }
        let infinity = infinity.map(|entries| Infinity::new(entries, decoding.is_some())).transpose().map_err(fault)?;
        let definition = definition.clone();
        let system = Coordinates { definition, first, equations, encoding, free, units, weights, decoding, infinity };
        Ok(Value::Function(Function::Coordinates(Rc::new(system))))
    }
}

impl Coordinates {
    /// `None` where a formula divides by zero, or needs a coordinate that has no value.
    fn at(&self, session: &Rc<Session>, formula: &Element, values: &Values<Scalar>) -> Option<Scalar> {
        formula.evaluate(&session.int(0), |variable| match variable.0 < self.first {
            true => Some(Scalar::variable(session, variable)),
            false => values.get(&variable).cloned(),
        })
    }

    fn named(&self, point: &[Scalar], registers: &[Scalar]) -> Values<Scalar> {
        let from = |start: usize, values: &[Scalar]| (start..).map(Variable).zip(values.to_vec());
        from(self.first, point).chain(from(self.first + 2, registers)).collect()
    }

    fn infinity(&self, session: &Rc<Session>) -> Option<Vec<Scalar>> {
        let Some(Infinity::Scaled(entries)) = &self.infinity else { return None };
        entries.iter().map(|entry| self.at(session, entry, &Values::new())).collect()
    }

    fn scaled(&self, registers: &[Scalar], free: &[Scalar]) -> Vec<Scalar> {
        let (Some(weights), [scale]) = (&self.weights, free) else { return registers.to_vec() };
        registers.iter().zip(weights).map(|(register, &weight)| register * scale.pow(weight)).collect()
    }

    /// The registers of a point, with a new arbitrary value for each free one. `pattern` is for reports.
    pub fn generic(&self, point: &Operand, pattern: &str) -> Eval<Vec<Scalar>> {
        let session = &point.session;
        let input = |free: &Free| {
            let register = &self.definition.registers[free.variable.0 - self.first - 2].text;
            let name = if self.weights.is_some() { "the scale".into() } else { format!("the free {register}") };
            let value = session.input(Unknown { name: format!("{name} of {pattern}"), role: Role::Scale })?;
            if free.is_scale {
                session.assume_nonzero(&value);
            }
            Ok(value)
        };
        let free = self.free.iter().map(input).collect::<Eval<Vec<_>>>()?;
        let values = self.free.iter().map(|free| free.variable).zip(free.iter().cloned()).collect();
        for unit in self.units.iter().filter_map(|unit| self.at(session, unit, &values)) {
            session.assume_nonzero(&unit);
        }
        self.encode(point, &free)
    }

    fn encode(&self, point: &Operand, free: &[Scalar]) -> Eval<Vec<Scalar>> {
        let (session, name) = (&point.session, &self.definition.name.text);
        if let Value::Partial(partial) = &point.value
            && Arc::ptr_eq(&partial.system.definition, &self.definition)
        {
            return Ok(self.scaled(&partial.registers, free));
        }
        let registers = match (point.affine()?, &point.homogeneous(3)?[..]) {
            (Some(affine), _) => {
                let mut values = self.named(&affine, &[]);
                values.extend(self.free.iter().map(|free| free.variable).zip(free.iter().cloned()));
                let registers: Option<Vec<_>> = self.encoding.iter().map(|e| self.at(session, e, &values)).collect();
                registers.filter(|registers| {
                    let values = self.named(&affine, registers);
                    self.equations.iter().flatten().all(|side| self.at(session, side, &values).is_some())
                })
            }
            (None, [x, y, _]) if x.is_zero() && !y.is_zero() => match &self.infinity {
                Some(Infinity::Zeros(zeros)) => {
                    let register = |(register, &is_zero): (&Name, &bool)| match is_zero {
                        true => Ok(session.int(0)),
                        false => {
                            session.input(Unknown { name: format!("the {} of O", register.text), role: Role::Scale })
                        }
                    };
                    Some(self.definition.registers.iter().zip(zeros).map(register).collect::<Eval<_>>()?)
                }
                _ => self.infinity(session).map(|o| self.scaled(&o, free)),
            },
            _ => None,
        };
        registers.ok_or_else(|| point.undefined(format!("this point has no `{name}` coordinates")))
    }

    /// What the registers stand for. It is undefined unless they keep every invariant.
    pub fn decode(self: &Rc<Self>, session: &Rc<Session>, registers: Vec<Scalar>, span: Span) -> Eval<Value> {
        let partial = || Value::Partial(Rc::new(Partial { system: self.clone(), registers: registers.clone() }));
        let undefined = |problem: &str, sides: Option<[Value; 2]>| {
            let mut failure =
                session.failure(span, format!("these `{}` coordinates {problem}", self.definition.name.text));
            let value = Value::Tuple(registers.iter().cloned().map(Value::Scalar).collect());
            failure.case.choices.push(super::session::Choice { pattern: "the coordinates".into(), value });
            Stop::Undefined(Rc::new(Failure { sides, ..failure }))
        };
        let is_infinity = match &self.infinity {
            Some(Infinity::Zeros(zeros)) => {
                registers.iter().zip(zeros).all(|(register, &zero)| !zero || register.is_zero())
            }
            _ => self.infinity(session).is_some_and(|o| self.equality(&o, &registers).difference().is_none()),
        };
        if is_infinity {
            return Ok(if self.decoding.is_some() { Value::point(session, Point::Infinity) } else { partial() });
        }
        let no_point = || undefined("stand for no point", None);
        let (mut values, solved) = (self.named(&[], &registers), self.decoding.iter().flatten());
        for Solved { variable, value, .. } in solved.clone() {
            values.insert(*variable, self.at(session, value, &values).ok_or_else(no_point)?);
        }
        for (position, equation) in self.equations.iter().enumerate() {
            let is_known =
                |side: &&Element| side.variables().iter().all(|v| v.0 < self.first || values.contains_key(v));
            let sides =
                equation.iter().filter(is_known).map(|side| self.at(session, side, &values).ok_or_else(no_point));
            if let Ok([left, right]) = <[Scalar; 2]>::try_from(sides.collect::<Eval<Vec<_>>>()?)
                && !solved.clone().any(|solved| solved.equation == position)
                && !left.equals(&right)
            {
                let problem = format!("break equation {} of their system", position + 1);
                return Err(undefined(&problem, Some([left.into(), right.into()])));
            }
        }
        let coordinate = |i: usize| values[&Variable(self.first + i)].clone();
        Ok(if self.decoding.is_some() { Value::pair(coordinate(0), coordinate(1)) } else { partial() })
    }

    /// Whether b_i = t^w_i a_i for some t. Over the algebraic closure it is enough that each two entries agree.
    fn equality(&self, a: &[Scalar], b: &[Scalar]) -> Equality {
        let weights = self.weights.as_ref().expect("checked by the declaration");
        let (zero, nonzero): (Vec<usize>, Vec<usize>) = (0..a.len()).partition(|&i| a[i].is_zero());
        if zero.iter().any(|&i| !b[i].is_zero()) || nonzero.iter().any(|&i| b[i].is_zero()) {
            return Equality::plainly(false);
        }
        let (fixed, moving): (Vec<usize>, Vec<usize>) = nonzero.iter().partition(|&&i| weights[i] == 0);
        let pairs = moving.iter().flat_map(|&i| moving.iter().filter(move |&&j| i < j).map(move |&j| (i, j)));
        let cross = |(i, j): (usize, usize)| {
            let shared = num_integer::gcd(weights[i], weights[j]);
            let (m, n) = (weights[j] / shared, weights[i] / shared);
            a[i].pow(m) * b[j].pow(n) - b[i].pow(m) * a[j].pow(n)
        };
        Equality::When(fixed.iter().map(|&i| &a[i] - &b[i]).chain(pairs.map(cross)).collect())
    }
}

impl Partial {
    /// What it takes for these registers to stand for the same as `other`.
    pub(super) fn equality(&self, other: &Operand) -> Eval<Equality> {
        let ones = vec![other.session.int(1); self.system.free.len()];
        Ok(self.system.equality(&self.registers, &self.system.encode(other, &ones)?))
    }
}
