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

/// The products of this many `square` assumptions are searched. Any further one is tried alone.
pub(super) const MAX_COMBINED_SQUARES: usize = 6;

pub(super) const GENERIC_ASSUMPTION: &str = "an assumption is built by cases (`if`, `sum`, `degree` and the like), \
    which may hide special values; write it out";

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
        let (solved, has_special_solutions) = (Cell::new(false), Cell::new(false));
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
            let branches = self.session.record().generic_branches;
            for assumption in assumptions {
                self.define(&module.closure(&assumption.uses))?;
                let admitted = self.admits(assumption);
                let is_generic = !parameters.is_empty() && self.session.record().generic_branches > branches;
                self.session.trail.borrow_mut().assumed_generically = is_generic;
                match admitted {
                    Ok(true) => {}
                    Ok(false) | Err(Stop::Undefined(_)) if is_generic => {
                        return Err(Stop::Undecided(GENERIC_ASSUMPTION.into()));
                    }
                    Ok(false) | Err(Stop::Undefined(_)) => return Ok(None),
                    Err(stop) => return Err(stop),
                }
            }
            let mentions_parameters = self.session.trail.borrow().has_parameters;
            if !self.squares_are_consistent()? {
                // With a nonsquare d, the equation a^2 = d*b^2 still has the solution a = b = 0.
                if mentions_parameters && self.session.may_be_inhabited()? {
                    has_special_solutions.set(true);
                }
                return Ok(None);
            }
            let (is_extension, assumed) = (self.extends_prime_field(), self.session.case().facts.len());
            let mut trail = self.session.trail.borrow_mut();
            (trail.has_parameters, trail.assumed) = (mentions_parameters || is_extension, assumed);
            drop(trail);
            self.define(&definitions)?;
            body().map(Some)
        });
        self.globals.take();
        if has_special_solutions.get() && matches!(result, Ok(None | Some(Truth::Holds))) {
            let reason = "on a component of the assumptions, `nonsquare` holds at special points alone";
            return Err(Stop::Undecided(format!("{reason}; assume the equations of those points, or exclude them")));
        }
        result
    }

    /// Whether the assumptions ask for a root that the prime field may lack. That is as good as a parameter: the base
    /// field is then any that holds it.
    fn extends_prime_field(&self) -> bool {
        let case = self.session.case();
        let is_irrational = |given: &Squareness| {
            given.is_square && given.scalar.exact().to_rational().is_some_and(|value| value.sqrt().is_none())
        };
        let mut roots = case.tower.chain().iter().filter(|relation| relation.degree() > 1);
        roots.any(|relation| case.tower.is_algebraic_constant(relation.variable()))
            || (case.tower.ground().is_integers() && case.squares.iter().any(is_irrational))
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
                    _ => {
                        session.case_mut().not_all_zero.push(differences);
                        true
                    }
                }
            }
            Condition::Square { value, is_square } => {
                let scalar = self.operand(value, &Locals::default())?.scalar()?;
                session.case_mut().squares.push(Squareness { scalar: scalar.clone(), is_square: *is_square });
                match is_square {
                    false => session.assume_nonzero(&scalar),
                    // With no parameter in it, it speaks of GF(p) itself.
                    true => {
                        !scalar.is_numeric()
                            || session.ground().is_integers()
                            || self.denominator_of_root(&scalar)?.is_some()
                    }
                }
            }
        })
    }

    /// Whether no nonsquare is a product of the squares, up to a square of the function field.
    fn squares_are_consistent(&self) -> Eval<bool> {
        let given = self.session.case().squares.clone();
        for nonsquare in given.iter().filter(|given| !given.is_square) {
            if self.as_product_of_squares(&nonsquare.scalar)?.is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// If a scalar is a product of assumed squares, up to a square of the function field: what its root divides by.
    pub(super) fn as_product_of_squares(&self, scalar: &Scalar) -> Eval<Option<Scalar>> {
        let mut squares = self.session.case().squares.clone();
        squares.retain(|given| given.is_square && !given.scalar.is_identically_zero());
        let (combined, further) = squares.split_at(squares.len().min(MAX_COMBINED_SQUARES));
        let products = (0..1usize << combined.len()).map(|subset| {
            let chosen = combined.iter().enumerate().filter(|(i, _)| subset >> i & 1 == 1);
            chosen.fold(scalar.int(1), |product, (_, square)| product * &square.scalar)
        });
        for squares in products.chain(further.iter().map(|square| square.scalar.clone())) {
            if let Some(denominator) = self.denominator_of_root(&(scalar * &squares))? {
                return Ok(Some(squares * self.session.polynomial(&denominator)));
            }
        }
        match further {
            [] => Ok(None),
            _ => Err(Stop::Undecided(format!("at most {MAX_COMBINED_SQUARES} `square` assumptions are combined"))),
        }
    }

    /// `None` unless the scalar is a square in the function field of the present case.
    fn denominator_of_root(&self, scalar: &Scalar) -> Eval<Option<Poly>> {
        let ((equation, root), tower) = (root_equation(scalar), self.session.tower());
        self.session.check_limits()?;
        let factors = tower.factor(&equation, root).map_err(|unsolved| Stop::Undecided(unsolved.to_string()))?;
        Ok(factors.iter().find(|factor| factor.degree(root) == 1).map(|factor| factor.initial(root)))
    }
}

/// The polynomial t^2 - n*d and its new variable t. It has a root in a field just when the scalar n/d is a square there.
pub(super) fn root_equation(scalar: &Scalar) -> (Poly, Variable) {
    let (session, fraction) = (scalar.session(), scalar.exact().fraction());
    let root = Variable(session.case().unknowns.len());
    (Poly::variable(session.ground(), root).square() - fraction.numerator * fraction.denominator, root)
}

fn is_affine(value: &Value) -> bool {
    value.is_scalar() || value.entries().is_some_and(|entries| entries.iter().all(is_affine))
}
