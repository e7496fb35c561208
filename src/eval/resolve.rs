//! Binding each name to its definition, so that a misspelt name is found before anything is computed.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::builtins;
use super::call::check_arity;
use super::module::{Assumption, Condition, Definition, Meaning};
use crate::syntax::ast::{
    Binding, Comparison, CoordinatesDef, CurveDef, Expr, ExprKind, Name, Pattern, Registers, Target,
};
use crate::syntax::{Diagnostic, Span, closest};

/// The top-level names that a file sees.
pub(super) type Exports = HashMap<Arc<str>, Target>;

type Resolved<T> = Result<T, Diagnostic>;

/// Resolves one item of a file.
pub(super) struct Resolver<'a> {
    definitions: &'a mut Vec<Definition>,
    globals: &'a mut Exports,
    /// Whether an unknown name declares a parameter.
    open: bool,
    locals: Vec<Arc<str>>,
    uses: BTreeSet<usize>,
}

impl<'a> Resolver<'a> {
    pub fn new(definitions: &'a mut Vec<Definition>, globals: &'a mut Exports, open: bool) -> Resolver<'a> {
        Resolver { definitions, globals, open, locals: Vec::new(), uses: BTreeSet::new() }
    }

    fn take_uses(&mut self) -> Vec<usize> {
        std::mem::take(&mut self.uses).into_iter().collect()
    }

    fn define(&mut self, names: Vec<Arc<str>>, meaning: Meaning, uses: Vec<usize>) -> Target {
        let definition = self.definitions.len();
        self.definitions.push(Definition { meaning, uses });
        self.globals
            .extend(names.into_iter().enumerate().map(|(slot, name)| (name, Target::Global { definition, slot })));
        Target::Global { definition, slot: 0 }
    }

    pub fn parameter(&mut self, name: Name) -> Target {
        self.define(vec![name.text.clone()], Meaning::Parameter(name), Vec::new())
    }

    pub fn binding(&mut self, mut binding: Binding) -> Resolved<()> {
        self.pattern(&mut binding.pattern)?;
        let uses = self.uses_of(&mut binding.value)?;
        self.define(
            binding.pattern.names().iter().map(|name| name.text.clone()).collect(),
            Meaning::Let(binding),
            uses,
        );
        Ok(())
    }

    pub fn curve(&mut self, mut definition: Arc<CurveDef>) -> Resolved<()> {
        let CurveDef { coordinates, left, right, .. } =
            Arc::get_mut(&mut definition).expect("the parser keeps no copy");
        self.locals = coordinates.iter().map(|name| name.text.clone()).collect();
        self.expr(left)?;
        let uses = self.uses_of(right)?;
        self.define(vec![definition.name.text.clone()], Meaning::Curve(definition), uses);
        Ok(())
    }

    pub fn coordinates(&mut self, mut definition: Arc<CoordinatesDef>) -> Resolved<()> {
        let CoordinatesDef { registers, point, equations, infinity, .. } =
            Arc::get_mut(&mut definition).expect("the parser keeps no copy");
        self.exprs(infinity.iter_mut().flatten().flatten())?;
        self.locals = point.iter().chain(&*registers).map(|name| name.text.clone()).collect();
        self.exprs(equations.iter_mut().flatten())?;
        let uses = self.take_uses();
        self.define(vec![definition.name.text.clone()], Meaning::Coordinates(definition), uses);
        Ok(())
    }

    pub fn assumptions(&mut self, Expr { kind, span }: Expr) -> Resolved<Vec<Assumption>> {
        let mut condition = match kind {
            ExprKind::And(parts) => {
                return Ok(parts
                    .into_iter()
                    .map(|part| self.assumptions(part))
                    .collect::<Resolved<Vec<_>>>()?
                    .into_iter()
                    .flatten()
                    .collect());
            }
            ExprKind::Compare(left, Comparison::Equal, right) => Condition::Equal(*left, *right),
            ExprKind::Compare(left, Comparison::NotEqual, right) => Condition::NotEqual(*left, *right),
            ExprKind::Call(callee, mut arguments) if arguments.len() == 1 => match &callee.kind {
                ExprKind::Name(name, _) if matches!(&**name, "square" | "nonsquare") => {
                    Condition::Square { value: arguments.remove(0), is_square: &**name == "square" }
                }
                _ => return Err(not_an_assumption(span)),
            },
            _ => return Err(not_an_assumption(span)),
        };
        match &mut condition {
            Condition::Equal(left, right) | Condition::NotEqual(left, right) => self.exprs([left, right])?,
            Condition::Square { value, .. } => self.expr(value)?,
        }
        Ok(vec![Assumption { condition, span, uses: self.take_uses() }])
    }

    /// Resolves an expression, and returns the definitions that it names.
    pub fn uses_of(&mut self, expr: &mut Expr) -> Resolved<Vec<usize>> {
        self.expr(expr)?;
        Ok(self.take_uses())
    }

    fn exprs<'e>(&mut self, exprs: impl IntoIterator<Item = &'e mut Expr>) -> Resolved<()> {
        exprs.into_iter().try_for_each(|expr| self.expr(expr))
    }

    fn declare(&mut self, patterns: &mut [Pattern]) -> Resolved<()> {
        patterns.iter_mut().try_for_each(|pattern| self.pattern(pattern))?;
        self.locals.extend(patterns.iter().flat_map(Pattern::names).map(|name| name.text.clone()));
        Ok(())
    }

    fn pattern(&mut self, pattern: &mut Pattern) -> Resolved<()> {
        match pattern {
            Pattern::Name(_) | Pattern::Projective(..) => Ok(()),
            Pattern::Tuple(parts, _) => parts.iter_mut().try_for_each(|part| self.pattern(part)),
            Pattern::Coordinates(registers) => {
                let Registers { system, target, names, span } = &mut **registers;
                *target = self.name(&system.text, system.span, true)?;
                if !self.is_system(*target) {
                    return Err(Diagnostic::error(
                        system.span,
                        format!("`{}` is not a coordinate system", system.text),
                    ));
                }
                self.check_call(*target, names.len(), *span)
            }
        }
    }

    fn is_system(&self, target: Target) -> bool {
        matches!(target, Target::Global { definition, .. } if matches!(self.definitions[definition].meaning, Meaning::Coordinates(_)))
    }

    /// The step `let Jacobian(X, Y, Z) = P` is parsed as a function, but takes a point apart.
    fn reread(&self, step: Binding) -> Binding {
        let ExprKind::Function(function) = &step.value.kind else { return step };
        let system = &function.name;
        let is_system = self.globals.get(&system.text).is_some_and(|&target| self.is_system(target));
        if !is_system || function.parameters.iter().any(|parameter| !matches!(parameter, Pattern::Name(_))) {
            return step;
        }
        let names: Vec<Name> = function.parameters.iter().flat_map(Pattern::names).cloned().collect();
        let span = names.iter().fold(system.span, |span, name| span.to(name.span));
        let registers = Registers { system: system.clone(), target: Target::Unresolved, names, span };
        let ExprKind::Function(function) = step.value.kind else { unreachable!("matched above") };
        let value = Arc::into_inner(function).expect("the parser keeps no copy").body;
        Binding { pattern: Pattern::Coordinates(registers.into()), value }
    }

    fn expr(&mut self, expr: &mut Expr) -> Resolved<()> {
        let outer = self.locals.len();
        match &mut expr.kind {
            ExprKind::Number(_) | ExprKind::Text(_) => {}
            ExprKind::Name(name, target) => *target = self.name(name, expr.span, false)?,
            ExprKind::Negate(inner) | ExprKind::Not(inner) => self.expr(inner)?,
            ExprKind::Chain(first, rest) => {
                self.exprs([&mut **first].into_iter().chain(rest.iter_mut().map(|(_, operand)| operand)))?
            }
            ExprKind::Power(a, b) | ExprKind::Range(a, b) | ExprKind::Compare(a, _, b) | ExprKind::In(a, b) => {
                self.exprs([&mut **a, &mut **b])?
            }
            ExprKind::Tuple(items)
            | ExprKind::Projective(items)
            | ExprKind::List(items)
            | ExprKind::And(items)
            | ExprKind::Or(items) => self.exprs(items)?,
            ExprKind::If(conditional) => {
                self.exprs([&mut conditional.test, &mut conditional.then, &mut conditional.otherwise])?
            }
            ExprKind::Block(steps, value) => {
                *steps = std::mem::take(steps).into_iter().map(|step| self.reread(step)).collect();
                for step in steps {
                    self.expr(&mut step.value)?;
                    self.declare(std::slice::from_mut(&mut step.pattern))?;
                }
                self.expr(value)?;
            }
            ExprKind::Call(callee, arguments) => {
                if let ExprKind::Name(name, target) = &mut callee.kind {
                    *target = self.name(name, callee.span, true)?;
                    self.check_call(*target, arguments.len(), expr.span)?;
                } else {
                    self.expr(callee)?;
                }
                self.exprs(arguments)?;
            }
            ExprKind::Function(definition) => {
                let definition = Arc::get_mut(definition).expect("the parser keeps no copy");
                self.declare(&mut definition.parameters)?;
                self.expr(&mut definition.body)?;
            }
            ExprKind::For(quantified) => {
                self.expr(&mut quantified.domain)?;
                self.declare(&mut quantified.patterns)?;
                self.expr(&mut quantified.body)?;
            }
        }
        self.locals.truncate(outer);
        Ok(())
    }

    fn check_call(&self, callee: Target, given: usize, span: Span) -> Resolved<()> {
        match callee {
            Target::Builtin(index) if !builtins::get(index).is_constant() => {
                check_arity(builtins::get(index).name, builtins::get(index).arity.clone(), given, span)
            }
            Target::Global { definition, .. } => match &self.definitions[definition].meaning {
                Meaning::Let(Binding { value: Expr { kind: ExprKind::Function(function), .. }, .. }) => {
                    let count = function.parameters.len();
                    check_arity(&function.name.text, count..=count, given, span)
                        .map_err(|error| error.label(function.name.span, "defined here"))
                }
                Meaning::Coordinates(system) => {
                    let count = system.registers.len();
                    check_arity(&system.name.text, count..=count, given, span)
                        .map_err(|error| error.label(system.name.span, "declared here"))
                }
                _ => Ok(()),
            },
            _ => Ok(()),
        }
    }

    fn name(&mut self, name: &Arc<str>, span: Span, called: bool) -> Resolved<Target> {
        if self.locals.iter().rev().any(|local| local == name) {
            return Ok(Target::Local);
        }
        // In an open expression a function that is not called is an indeterminate, so new built-ins change no result.
        let builtin = builtins::find(name).filter(|&index| called || !self.open || builtins::get(index).is_constant());
        let target = match self.globals.get(name).copied().or(builtin.map(Target::Builtin)) {
            Some(target) => target,
            None if self.open && !called => self.parameter(Name { text: name.clone(), span }),
            None => return Err(self.unknown(name, span)),
        };
        if let Target::Global { definition, .. } = target {
            self.uses.insert(definition);
        }
        Ok(target)
    }

    fn unknown(&self, name: &str, span: Span) -> Diagnostic {
        let declared: Vec<&str> = self.locals.iter().chain(self.globals.keys()).map(|name| &**name).collect();
        let error = Diagnostic::error(span, format!("`{name}` is not defined"));
        let nearest = closest(name, declared.iter().copied().chain(builtins::names()));
        match as_product(name, &declared).or(nearest.map(String::from)) {
            Some(likely) => error.help(format!("did you mean `{likely}`?")),
            None if self.open => error.help(format!("to multiply, write `{name}*(...)`")),
            None => error.help(format!("declare it above this line, with `param {name}` or `let {name} = ...`")),
        }
    }
}

fn not_an_assumption(span: Span) -> Diagnostic {
    Diagnostic::error(span, "this cannot be assumed")
        .help("an assumption is `L == R`, `L != R`, `square(e)` or `nonsquare(e)`")
}

/// `a*x1` for `ax1`, taking the longest declared name at each step.
fn as_product(name: &str, declared: &[&str]) -> Option<String> {
    const MAX_FACTORS: usize = 8;
    let mut rest = name;
    let mut factors = Vec::new();
    while !rest.is_empty() && factors.len() < MAX_FACTORS {
        let factor = declared.iter().filter(|factor| rest.starts_with(**factor)).max_by_key(|factor| factor.len())?;
        factors.push(*factor);
        rest = &rest[factor.len()..];
    }
    rest.is_empty().then(|| factors.join("*"))
}
