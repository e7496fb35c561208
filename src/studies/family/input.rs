//! Reading a family as it is typed: an equation, values for some parameters, and points.

use std::collections::{BTreeMap, BTreeSet};

use super::notation::Notation;
use crate::algebra::function_field::{Element, Tower};
use crate::algebra::{Field, Ground, Names, Variable};
use crate::curves::plane::{Frame, Obstacle, PlaneCurve, PlanePoint};
use crate::curves::weierstrass::Weierstrass;
use crate::eval::{LoadError, Module, Settings, Stop, Value};
use crate::syntax::Diagnostic;

/// The most parameters that a family can have.
const MAX_PARAMETERS: usize = 64;

/// A family as the user wrote it.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Request {
    pub equation: String,
    /// `Q`, `GF(p)` or a bare prime.
    pub field: Option<String>,
    pub coordinates: Option<[String; 2]>,
    /// Each as `name=value`.
    pub settings: Vec<String>,
    /// The point to send to O, as `X,Y` or `X:Y:Z`.
    pub origin: Option<String>,
    /// Further points to study.
    pub marked: Vec<String>,
}

#[derive(Debug)]
pub(crate) enum InputError {
    Placed(Box<LoadError>),
    Plain(String),
}

pub(crate) struct Family {
    pub(super) curve: PlaneCurve,
    pub(super) notation: Notation,
    pub(super) origin: Option<PlanePoint>,
    pub(super) marked: Vec<PlanePoint>,
}

impl From<String> for InputError {
    fn from(message: String) -> InputError {
        InputError::Plain(message)
    }
}

#[derive(Clone, Copy)]
enum Kind {
    /// One formula, or the five coefficients of a Weierstrass curve.
    Equation,
    /// Three homogeneous coordinates.
    Point,
    Value,
}

/// The formulas in one argument, with the names of their variables.
struct Parsed {
    values: Vec<Element>,
    names: Names,
}

impl Parsed {
    fn new(module: Result<Module, Box<LoadError>>, kind: Kind) -> Result<Parsed, InputError> {
        let module = module.map_err(InputError::Placed)?;
        let statement = &module.statements[0];
        let parsed = module.evaluator(Settings::exact(0)).read(statement, |operand| {
            let scalars = match (kind, &operand.value) {
                (Kind::Point, _) => operand.homogeneous(3)?,
                (Kind::Equation, Value::List(_) | Value::Curve(_)) => {
                    operand.weierstrass()?.coefficients().map(Clone::clone).into()
                }
                _ => vec![operand.scalar()?],
            };
            let values =
                scalars.into_iter().map(|scalar| operand.with(scalar.into()).element()).collect::<Result<_, _>>()?;
            Ok(Parsed { values, names: operand.session.case().names() })
        });
        parsed.map_err(|stop| {
            let diagnostic = match stop {
                Stop::Input(diagnostic) => *diagnostic,
                Stop::Undefined(failure) => {
                    Diagnostic::error(failure.span.unwrap_or(statement.claim.span), failure.reason.clone())
                }
                Stop::Undecided(reason) => Diagnostic::error(statement.claim.span, reason),
            };
            InputError::Placed(Box::new(LoadError { sources: module.sources.clone(), diagnostic }))
        })
    }

    fn point(flag: &str, text: &str, ground: Ground) -> Result<Parsed, InputError> {
        Parsed::new(Module::expression(flag, &format!("({text})"), ground), Kind::Point)
    }

    fn mentions(&self) -> BTreeSet<String> {
        self.values.iter().flat_map(Element::variables).map(|variable| self.names.name(variable)).collect()
    }

    /// The values when each name has the given meaning; `None` if that divides by zero.
    fn in_terms_of(&self, meanings: &BTreeMap<String, Element>, zero: &Element) -> Option<Vec<Element>> {
        self.values
            .iter()
            .map(|value| value.evaluate(zero, |variable| meanings.get(&self.names.name(variable)).cloned()))
            .collect()
    }

    /// Whether the equation is a homogeneous polynomial in these names.
    fn is_homogeneous_in(&self, names: &[&str]) -> bool {
        let fraction = self.values[0].fraction();
        let degree = |exponents: Vec<u64>| -> u64 {
            (0..)
                .zip(exponents)
                .filter(|&(i, _)| names.contains(&self.names.name(Variable(i)).as_str()))
                .map(|(_, e)| e)
                .sum()
        };
        let degrees: BTreeSet<u64> = fraction.numerator.terms().map(|term| degree(term.exponents)).collect();
        self.values.len() == 1
            && degrees.len() == 1
            && fraction.denominator.terms().all(|term| degree(term.exponents) == 0)
    }
}

fn ground_of(field: Option<&str>) -> Result<Ground, InputError> {
    let field = field.unwrap_or("Q").trim();
    let field = if field.starts_with(['Q', 'G']) { field.into() } else { format!("GF({field})") };
    if field.contains(['\n', '\r', ';']) {
        return Err("--field takes Q or GF(p)".to_owned().into());
    }
    let no_files = &mut |_: &_| Err(String::new());
    Ok(Module::load("--field".as_ref(), &format!("field {field}"), no_files).map_err(InputError::Placed)?.ground)
}

/// The two coordinates, and the third if the equation is projective.
fn coordinates_of(
    request: &Request,
    equation: &Parsed,
    unset: &BTreeSet<String>,
) -> Result<([String; 2], Option<String>), String> {
    if let Some(pair @ [x, y]) = &request.coordinates {
        return match pair.iter().find(|name| !unset.contains(*name)) {
            Some(absent) => Err(format!("the coordinate `{absent}` does not occur in the equation")),
            None if x == y => Err("the two coordinates must differ".into()),
            None => Ok((pair.clone(), None)),
        };
    }
    let count = |[x, y, _]: &[&str; 3]| [x, y].iter().filter(|name| unset.contains(***name)).count();
    let usual = [["X", "Y", "Z"], ["x", "y", "z"]].into_iter().max_by_key(count).expect("two candidates");
    match (count(&usual), &unset.iter().collect::<Vec<_>>()[..]) {
        (2, _) | (1, [_]) | (_, []) => {
            let third = (unset.contains(usual[2]) && equation.is_homogeneous_in(&usual)).then(|| usual[2].into());
            Ok(([usual[0].into(), usual[1].into()], third))
        }
        (0, [first, second]) => Ok(([first.to_string(), second.to_string()], None)),
        _ => Err("the equation is not in x and y; name its coordinates, as in `--coordinates u,v`".into()),
    }
}

impl Family {
    pub fn read(request: &Request) -> Result<Family, InputError> {
        let ground = ground_of(request.field.as_deref())?;
        let equation = Parsed::new(Module::equation("the equation", &request.equation, ground), Kind::Equation)?;
        let origin = request.origin.as_ref().map(|text| Parsed::point("--point", text, ground)).transpose()?;
        let marked =
            request.marked.iter().map(|text| Parsed::point("--mark", text, ground)).collect::<Result<Vec<_>, _>>()?;

        let in_points: BTreeSet<String> = origin.iter().chain(&marked).flat_map(Parsed::mentions).collect();
        let mut unset = equation.mentions();
        if equation.values.len() > 1 && !(unset.insert("x".into()) && unset.insert("y".into())) {
            return Err("the coefficients of a Weierstrass curve cannot depend on x or y".to_owned().into());
        }
        let mut settings = Vec::new();
        for setting in &request.settings {
            let (name, value) =
                setting.split_once('=').ok_or_else(|| format!("--set takes NAME=VALUE, but got `{setting}`"))?;
            let (name, value) = (name.trim(), Parsed::new(Module::expression("--set", value, ground), Kind::Value)?);
            if !unset.remove(name) {
                let known = unset.iter().cloned().collect::<Vec<_>>().join(", ");
                return Err(format!("--set names `{name}`, which is not left in the equation; it has {known}").into());
            }
            unset.extend(value.mentions());
            settings.push((name, value));
        }
        let (coordinates, third) = coordinates_of(request, &equation, &unset)?;
        let parameters: Vec<String> =
            unset.into_iter().filter(|name| !coordinates.contains(name) && Some(name) != third.as_ref()).collect();
        if parameters.len() > MAX_PARAMETERS {
            return Err(format!("the equation has more than {MAX_PARAMETERS} parameters, which is the limit").into());
        }
        let is_parameter = |name: &String| parameters.contains(name) || settings.iter().any(|(set, _)| set == name);
        if let Some(stranger) = in_points.iter().find(|name| !is_parameter(name)) {
            return Err(format!("a point mentions `{stranger}`, which is not a parameter of the equation").into());
        }

        let tower = Tower::free(ground);
        let frame = Frame { tower, x: Variable(parameters.len()), y: Variable(parameters.len() + 1) };
        let variables =
            parameters.iter().chain(&coordinates).cloned().zip((0..).map(|i| frame.tower.variable(Variable(i))));
        let mut meanings: BTreeMap<String, Element> = variables.chain(third.map(|name| (name, frame.int(1)))).collect();
        let meaning = |parsed: &Parsed, meanings: &BTreeMap<String, Element>| {
            parsed
                .in_terms_of(meanings, &frame.int(0))
                .ok_or_else(|| "a denominator vanishes at the values of --set".to_owned())
        };
        // A value may mention a name that a later --set fixes.
        for (name, value) in settings.iter().rev() {
            meanings.insert(name.to_string(), meaning(value, &meanings)?.remove(0));
        }
        let mut curve = match <[Element; 5]>::try_from(meaning(&equation, &meanings)?) {
            Ok(coefficients) => PlaneCurve::weierstrass(&frame, &Weierstrass::new(coefficients)),
            Err(function) => PlaneCurve::new(&frame, &function[0]).map_err(|obstacle| obstacle.to_string())?,
        };
        let notation = Notation::new(&parameters, &coordinates);
        if notation.poly(&curve.poly()).starts_with('-') {
            curve.equation = -&curve.equation;
        }
        let on_curve = |parsed: &Parsed| -> Result<PlanePoint, String> {
            let point: PlanePoint = meaning(parsed, &meanings)?.try_into().expect("three coordinates");
            let scale = point.iter().rev().find_map(Field::inverse).ok_or("(0 : 0 : 0) is not a point")?;
            let point = point.map(|coordinate| coordinate * &scale);
            match curve.branch_at(&point) {
                Err(Obstacle::OffCurve) => Err(format!("the point {} is not on the curve", notation.point(&point))),
                Err(_) => Err(format!("the point {} is a singular point of the curve", notation.point(&point))),
                Ok(_) => Ok(point),
            }
        };
        let origin = origin.as_ref().map(on_curve).transpose()?;
        let marked = marked.iter().map(on_curve).collect::<Result<_, _>>()?;
        Ok(Family { curve, notation, origin, marked })
    }

    pub(super) fn parameters(&self) -> Vec<Variable> {
        (0..self.curve.frame.x.0).map(Variable).collect()
    }
}
