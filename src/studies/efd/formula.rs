//! The claim that a formula makes: on representations of generic points, it computes one of the right point.

use std::rc::Rc;

use super::Operation;
use super::expression::{Equation, Scope, differences};
use super::files::{Formula, Model, System};
use super::model::{Curve, Point, for_curves, named, nonempty, tuple, unknowns};
use crate::eval::{Eval, Role, Scalar, Session, Stop, Truth};

pub(super) struct Claim<'a> {
    pub model: &'a Model,
    pub system: &'a System,
    pub formula: &'a Formula,
    pub operation: Operation,
}

/// A point under the number that the formula knows it by.
pub(super) struct Numbered {
    number: &'static str,
    point: Point,
}

pub(super) fn numbered(number: &'static str, point: Point) -> Numbered {
    Numbered { number, point }
}

impl Claim<'_> {
    /// The parameters of model, system and formula. One that is declared again is the same parameter.
    pub fn parameters(&self) -> Vec<String> {
        let mut names: Vec<String> = Vec::new();
        for name in [&self.model.parameters, &self.system.parameters, &self.formula.parameters].into_iter().flatten() {
            if !names.contains(name) {
                names.push(name.clone());
            }
        }
        names
    }

    /// The assumptions on parameters alone, and those on the inputs.
    fn assumptions(&self) -> (Vec<&Equation>, Vec<&Equation>) {
        let parameters = self.parameters();
        let all = self.system.assumptions.iter().chain(&self.formula.assumptions);
        all.partition(|equation| !equation.mentions(&|name| !parameters.iter().any(|parameter| parameter == name)))
    }

    pub fn for_curves(&self, session: &Rc<Session>, body: &dyn Fn(&Curve) -> Eval<Truth>) -> Eval<Truth> {
        for_curves(session, self.model, &self.parameters(), &self.assumptions().0, body)
    }

    pub fn prove(&self, session: &Rc<Session>) -> Eval<Truth> {
        let generic: &[u8] = match self.operation {
            Operation::Addition => &[1, 2],
            Operation::Doubling | Operation::Tripling | Operation::Scaling => &[1],
            Operation::Diffadd | Operation::Ladder => &[2, 3],
        };
        self.for_curves(session, &|curve| {
            curve.for_points(generic, &|points| {
                let (p, q) = (&points[0], &points[points.len() - 1]);
                let first = || vec![numbered("1", p.clone())];
                let (inputs, outputs) = match self.operation {
                    Operation::Addition => (
                        vec![numbered("1", p.clone()), numbered("2", q.clone())],
                        vec![numbered("3", curve.add(p, q)?)],
                    ),
                    Operation::Doubling => (first(), vec![numbered("3", curve.double(p)?)]),
                    Operation::Tripling => (first(), vec![numbered("3", curve.add(&curve.double(p)?, p)?)]),
                    Operation::Scaling => (first(), vec![numbered("3", p.clone())]),
                    Operation::Diffadd | Operation::Ladder => {
                        let inputs = vec![
                            numbered("1", curve.add(q, &curve.negate(p)?)?),
                            numbered("2", p.clone()),
                            numbered("3", q.clone()),
                        ];
                        let mut outputs = vec![numbered("5", curve.add(p, q)?)];
                        if self.operation == Operation::Ladder {
                            outputs.push(numbered("4", curve.double(p)?));
                        }
                        (inputs, outputs)
                    }
                };
                self.computes(curve, &inputs, &outputs)
            })
        })
    }

    /// Whether an addition doubles too, given two independent representations of one point.
    pub fn is_unified(&self, session: &Rc<Session>) -> Eval<Truth> {
        self.for_curves(session, &|curve| {
            curve.for_points(&[1], &|points| {
                let inputs = ["1", "2"].map(|number| numbered(number, points[0].clone()));
                self.computes(curve, &inputs, &[numbered("3", curve.double(&points[0])?)])
            })
        })
    }

    /// The scope of the system's `satisfying` lines.
    pub fn representing(&self, curve: &Curve, point: &Point, variables: &[Scalar]) -> Scope {
        let mut scope = curve.scope(&[("", point)]);
        scope.extend(named(&self.system.variables, "", variables));
        scope
    }

    /// The registers of the point with this number.
    pub fn names(&self, number: &str) -> Vec<String> {
        self.system.variables.iter().map(|name| format!("{name}{number}")).collect()
    }

    pub fn output(&self, registers: &Scope, number: &str) -> Eval<Vec<Scalar>> {
        let read = |name: String| {
            registers
                .get(&name)
                .cloned()
                .ok_or_else(|| Stop::Undecided(format!("the output `{name}` is never assigned")))
        };
        self.names(number).into_iter().map(read).collect()
    }

    /// Whether `judge` accepts the registers that the formula leaves, for all representations of the inputs.
    pub fn run(&self, curve: &Curve, inputs: &[Numbered], judge: &dyn Fn(&Scope) -> Eval<Truth>) -> Eval<Truth> {
        let (session, variables) = (curve.session, &self.system.variables);
        let names = |point: &Numbered| self.names(point.number);
        let registers = |values: &[Scalar]| -> Scope {
            curve
                .parameters
                .clone()
                .into_iter()
                .chain(inputs.iter().flat_map(names).zip(values.iter().cloned()))
                .collect()
        };
        let equations = |values: &[Scalar]| {
            let mut equations = differences(self.assumptions().1, session, &registers(values))?;
            for (input, values) in inputs.iter().zip(values.chunks(variables.len())) {
                equations.extend(differences(
                    &self.system.equations,
                    session,
                    &self.representing(curve, &input.point, values),
                )?);
            }
            Ok(equations)
        };
        let truth =
            session.generic(&unknowns(inputs.iter().flat_map(names), Role::Coordinate), &equations, &|values| {
                for (input, values) in inputs.iter().zip(values.chunks(variables.len())) {
                    session.choose(format!("({})", names(input).join(", ")), tuple(values));
                }
                let mut registers = registers(values);
                for step in &self.formula.steps {
                    registers.insert(step.name.clone(), step.value.value(session, &registers)?);
                }
                judge(&registers).map(Some)
            });
        nonempty(truth?, "no representation of generic inputs obeys the assumptions")
    }

    fn computes(&self, curve: &Curve, inputs: &[Numbered], outputs: &[Numbered]) -> Eval<Truth> {
        let session = curve.session;
        self.run(curve, inputs, &|registers| {
            session.all(outputs.iter().map(|Numbered { number, point }| {
                let values = self.output(registers, number)?;
                session.choose(format!("the right P{number}"), tuple(point));
                session.choose(format!("the computed ({})", self.names(number).join(", ")), tuple(&values));
                let reason = format!("P{number} breaks an equation of the coordinate system");
                let scope = self.representing(curve, point, &values);
                session.all([
                    curve.satisfies(&self.system.equations, &scope, &reason),
                    Ok(self.is_scaled(session, &values)),
                ])
            }))
        })
    }

    /// A scaling sets Z to 1, or else the powers of Z that the system keeps in its place.
    fn is_scaled(&self, session: &Rc<Session>, output: &[Scalar]) -> Truth {
        let scales = self
            .system
            .variables
            .iter()
            .zip(output)
            .filter(|(name, _)| self.operation == Operation::Scaling && name.chars().all(|c| c == 'Z'));
        let pairs: Vec<[Scalar; 2]> = scales.map(|(_, value)| [value.clone(), session.int(1)]).collect();
        session
            .equal_pairs(&pairs, "the scaled point does not have Z = 1")
            .map_or(Truth::Holds, |(_, failure)| failure.into())
    }
}
