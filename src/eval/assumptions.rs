//! Running a statement under the assumptions before it, once on each of their components.

use std::cell::{Cell, RefCell};

use super::compare::Equality;
use super::interpreter::Locals;
use super::module::{Assumption, Condition, Meaning};
use super::session::Squareness;
use super::value::Operand;
use super::{Eval, Evaluator, Role, Scalar, Statement, Stop, Truth, Unknown, Value};
use crate::algebra::{Poly, Ring, Variable};
use crate::syntax::Diagnostic;
use crate::syntax::ast::Expr;

/// Past this many `square` assumptions, their products are not searched for a contradiction.
const MAX_COMBINED_SQUARES: usize = 6;

impl Evaluator<'_> {
    /// Whether the statement holds for every solution of the assumptions.
    pub fn decide(&self, statement: &Statement) -> Eval<Truth> {
        let again = |evaluator: &Evaluator| evaluator.truth(&statement.claim.statement, &Locals::default());
        self.under_assumptions(statement, &|| match again(self)? {
            Truth::Holds => self.on_open_branches(&again),
            failure => Ok(failure),
        })
    }

    /// What `read` makes of the value of an expression from [`Module::expression`](super::Module::expression).
    pub fn read<T>(&self, statement: &Statement, read: impl Fn(&Operand) -> Eval<T>) -> Eval<T> {
        let result = RefCell::new(None);
        self.under_assumptions(statement, &|| {
            result.replace(Some(read(&self.operand(&statement.claim.statement, &Locals::default())?)?));
            Ok(Truth::Holds)
        })?;
        Ok(result.into_inner().expect("consistent assumptions have a component"))
    }

    pub(super) fn under_assumptions(&self, statement: &Statement, body: &dyn Fn() -> Eval<Truth>) -> Eval<Truth> {
        let assumptions = &self.module.assumptions[..statement.assumptions];
        let is_parameter = |&index: &usize| matches!(self.module.definitions[index].meaning, Meaning::Parameter(_));
        self.session.trail.borrow_mut().has_parameters = self.module.closure(&statement.uses).iter().any(is_parameter);
        let result = self.given(assumptions, &statement.uses, body);
        self.session.check_limits()?;
        if let Some(truth) = result? {
            return Ok(truth);
        }
        let consistent =
            |count: &usize| !matches!(self.given(&assumptions[..*count], &[], &|| Ok(Truth::Holds)), Ok(None));
        let culprit =
            (1..=assumptions.len()).collect::<Vec<_>>().partition_point(consistent).min(assumptions.len() - 1);
        let related = |earlier: &&Assumption| {
            self.module
                .closure(&earlier.uses)
                .iter()
                .any(|used| self.module.closure(&assumptions[culprit].uses).contains(used))
        };
        let earlier: Vec<&Assumption> = assumptions[..culprit].iter().rev().filter(related).take(4).collect();
        let message = if earlier.is_empty() {
            "this assumption can never hold"
        } else {
            "this assumption contradicts those before it"
        };
        let error = Diagnostic::error(assumptions[culprit].span, message);
        Err(earlier.iter().fold(error, |error, earlier| error.label(earlier.span, "assumed here")).into())
    }

    /// `None` when the assumptions contradict each other.
    fn given(&self, assumptions: &[Assumption], uses: &[usize], body: &dyn Fn() -> Eval<Truth>) -> Eval<Option<Truth>> {
        let module = self.module;
        let all_uses: Vec<usize> =
            assumptions.iter().flat_map(|assumption| &assumption.uses).chain(uses).copied().collect();
        let definitions = module.closure(&all_uses);
        let (parameters, unknowns): (Vec<usize>, Vec<Unknown>) = definitions
            .iter()
            .filter_map(|&index| match &module.definitions[index].meaning {
                Meaning::Parameter(name) => {
                    Some((index, Unknown { name: name.text.to_string(), role: Role::Parameter }))
                }
                _ => None,
            })
            .unzip();
        let solved = Cell::new(false);
        let equations = |values: &[Scalar]| {
            self.globals.replace(
                parameters.iter().zip(values).map(|(&index, value)| (index, Ok(vec![value.clone().into()]))).collect(),
            );
            let first_pass = !solved.replace(true);
            let mut equations = Vec::new();
            for assumption in assumptions {
                let Condition::Equal(left, right) = &assumption.condition else { continue };
                self.define(&module.closure(&assumption.uses))?;
                match self.differences(assumption, left, right) {
                    Err(Stop::Undefined(failure)) if first_pass => {
                        return Err(Diagnostic::error(
                            failure.span.unwrap_or(assumption.span),
                            format!("an assumption is undefined: {}", failure.reason),
                        )
                        .into());
                    }
                    differences => equations.extend(differences?),
                }
            }
            Ok(equations)
        };
        let result = self.session.generic(&unknowns, &equations, &|_| {
            for assumption in assumptions {
                self.define(&module.closure(&assumption.uses))?;
                match self.admits(assumption) {
                    Ok(true) => {}
                    Ok(false) | Err(Stop::Undefined(_)) => return Ok(None),
                    Err(stop) => return Err(stop),
                }
            }
            if !self.squares_are_consistent()? {
                return Ok(None);
            }
            self.define(&definitions)?;
            body().map(Some)
        });
        self.globals.take();
        result
    }

    fn differences(&self, assumption: &Assumption, left: &Expr, right: &Expr) -> Eval<Vec<Scalar>> {
        let (left, right) = (self.operand(left, &Locals::default())?, self.operand(right, &Locals::default())?);
        if [&left, &right].iter().any(|side| !is_affine(&side.value)) {
            return Err(Diagnostic::error(
                assumption.span,
                "an assumption compares numbers or formulas, or tuples of them",
            )
            .into());
        }
        Ok(match Equality::of(&left, &right)? {
            Equality::When(differences) => differences,
            Equality::Never(_) => vec![self.session.int(1)],
        })
    }

    /// Takes a side condition as given, unless it fails on the whole of this component.
    fn admits(&self, assumption: &Assumption) -> Eval<bool> {
        let session = &self.session;
        Ok(match &assumption.condition {
            Condition::Equal(..) => true,
            Condition::NotEqual(left, right) => {
                let mut differences = self.differences(assumption, left, right)?;
                differences.retain(|difference| !difference.is_identically_zero());
                match &differences[..] {
                    [] => false,
                    [only] => session.assume_nonzero(only),
                    // Two tuples may differ in any entry, so no single one is given; a witness differs in the first.
                    [first, ..] => {
                        session.case_mut().preferably_nonzero.push(first.clone());
                        true
                    }
                }
            }
            Condition::Square { value, is_square } => {
                let scalar = self.operand(value, &Locals::default())?.scalar()?;
                session.case_mut().squares.push(Squareness { scalar: scalar.clone(), is_square: *is_square });
                // A root that Q lacks is as good as a parameter: the base field is then any that holds it.
                let is_irrational = || scalar.exact().to_rational().is_some_and(|value| value.sqrt().is_none());
                if *is_square && scalar.is_numeric() && session.ground().is_integers() && is_irrational() {
                    session.trail.borrow_mut().has_parameters = true;
                }
                match is_square {
                    false => session.assume_nonzero(&scalar) && !self.is_square(&scalar)?,
                    // With no parameter in it, it speaks of GF(p) itself.
                    true => !scalar.is_numeric() || session.ground().is_integers() || self.is_square(&scalar)?,
                }
            }
        })
    }

    /// Whether no nonsquare is a product of the squares, up to a square of the function field.
    fn squares_are_consistent(&self) -> Eval<bool> {
        let given = self.session.case().squares.clone();
        for nonsquare in given.iter().filter(|given| !given.is_square) {
            if self.is_product_of_squares(&nonsquare.scalar)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether a scalar is a product of assumed squares, up to a square of the function field.
    pub(super) fn is_product_of_squares(&self, scalar: &Scalar) -> Eval<bool> {
        let mut squares = self.session.case().squares.clone();
        squares.retain(|given| given.is_square && !given.scalar.is_identically_zero());
        squares.truncate(MAX_COMBINED_SQUARES);
        for subset in 0..1usize << squares.len() {
            let chosen = squares.iter().enumerate().filter(|(i, _)| subset >> i & 1 == 1);
            if self.is_square(&chosen.fold(scalar.clone(), |product, (_, square)| product * &square.scalar))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether a scalar is a square in the function field of the present case.
    pub fn is_square(&self, scalar: &Scalar) -> Eval<bool> {
        let (fraction, tower) = (scalar.exact().fraction(), self.session.tower());
        self.session.check_limits()?;
        let root = Variable(self.session.case().unknowns.len());
        let equation = Poly::variable(tower.ground(), root).square() - fraction.numerator * fraction.denominator;
        let factors = tower.factor(&equation, root).map_err(|unsolved| Stop::Undecided(unsolved.to_string()))?;
        Ok(factors.iter().any(|factor| factor.degree(root) == 1))
    }
}

fn is_affine(value: &Value) -> bool {
    value.is_scalar() || value.entries().is_some_and(|entries| entries.iter().all(is_affine))
}
