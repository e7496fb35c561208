//! A claim file with all that it uses: its field, definitions, assumptions and statements.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::resolve::{Exports, Resolver};
use super::{Evaluator, Session, Settings, Stop, library};
use crate::algebra::{Ground, Integer};
use crate::syntax::ast::{
    Binding, Claim, ClaimKind, Comparison, CoordinatesDef, CurveDef, Expr, ExprKind, Item, Name, Operator,
};
use crate::syntax::{Diagnostic, FileId, Sources, Span, closest, parse_expression, parse_file};

const MAX_FIELD_BITS: u64 = 8192;
const MAX_USE_DEPTH: usize = 64;

/// Gives the text of a file that a `use` names, or the reason why it cannot.
pub(crate) type Reader<'a> = dyn FnMut(&Path) -> Result<String, String> + 'a;

pub(crate) struct Module {
    pub sources: Sources,
    /// A characteristic here has passed the Baillie-PSW test.
    pub ground: Ground,
    pub statements: Vec<Statement>,
    pub(super) definitions: Vec<Definition>,
    pub(super) assumptions: Vec<Assumption>,
}

pub(crate) struct Statement {
    pub claim: Claim,
    /// How many of the module's assumptions come before it.
    pub(super) assumptions: usize,
    /// The definitions that it names.
    pub(super) uses: Vec<usize>,
}

pub(super) struct Definition {
    pub meaning: Meaning,
    pub uses: Vec<usize>,
}

pub(super) enum Meaning {
    Parameter(Name),
    Curve(Arc<CurveDef>),
    Coordinates(Arc<CoordinatesDef>),
    Let(Binding),
}

pub(super) struct Assumption {
    pub condition: Condition,
    pub span: Span,
    pub uses: Vec<usize>,
}

pub(super) enum Condition {
    Equal(Expr, Expr),
    NotEqual(Expr, Expr),
    Square { value: Expr, is_square: bool },
}

/// A fault in a file, with the files that it points into.
#[derive(Debug)]
pub(crate) struct LoadError {
    pub sources: Sources,
    pub diagnostic: Diagnostic,
}

struct Loader<'a, 'r> {
    module: Module,
    read: &'a mut Reader<'r>,
    /// Where the field was named, once it is.
    field: Option<Span>,
    /// Each file is declared once, however often it is used.
    finished: HashMap<PathBuf, Exports>,
    /// The files that are being loaded, outermost first.
    open: Vec<PathBuf>,
}

impl Module {
    fn empty(ground: Ground) -> Module {
        Module {
            sources: Sources::default(),
            ground,
            statements: Vec::new(),
            definitions: Vec::new(),
            assumptions: Vec::new(),
        }
    }

    fn unless(self, result: Result<(), Diagnostic>) -> Result<Module, Box<LoadError>> {
        match result {
            Ok(()) => Ok(self),
            Err(diagnostic) => Err(Box::new(LoadError { sources: self.sources, diagnostic })),
        }
    }

    /// Loads the file at `path`, whose text is given.
    pub fn load(path: &Path, text: &str, read: &mut Reader) -> Result<Module, Box<LoadError>> {
        let mut loader = Loader {
            module: Module::empty(Ground::integers()),
            read,
            field: None,
            finished: HashMap::new(),
            open: Vec::new(),
        };
        let result = loader.file(path, text);
        loader.module.unless(result.map(drop))
    }

    /// A module whose one statement is an expression, in which unknown names are parameters.
    pub fn expression(name: &str, text: &str, ground: Ground) -> Result<Module, Box<LoadError>> {
        Module::standalone(name, text, ground, |expr| expr)
    }

    /// As [`Module::expression`], with an equation `L = R` standing for `L - R`.
    pub fn equation(name: &str, text: &str, ground: Ground) -> Result<Module, Box<LoadError>> {
        Module::standalone(name, text, ground, |expr| match expr.kind {
            ExprKind::Compare(left, Comparison::Equal, right) => {
                Expr { kind: ExprKind::Chain(left, vec![(Operator::Subtract, *right)]), ..expr }
            }
            _ => expr,
        })
    }

    fn standalone(name: &str, text: &str, ground: Ground, reshape: fn(Expr) -> Expr) -> Result<Module, Box<LoadError>> {
        let mut module = Module::empty(ground);
        let file = module.sources.add(name, text);
        let result = parse_expression(&module.sources, file).and_then(|expr| {
            let statement = module.statement_of(reshape(expr), true)?;
            module.statements.push(statement);
            Ok(())
        });
        module.unless(result)
    }

    /// An expression that sees only the built-ins, and `open`ly declares the names that it does not know.
    fn statement_of(&mut self, mut expr: Expr, open: bool) -> Result<Statement, Diagnostic> {
        let uses = Resolver::new(&mut self.definitions, &mut Exports::new(), open).uses_of(&mut expr)?;
        Ok(Statement {
            claim: Claim { kind: ClaimKind::Claim, title: String::new(), span: expr.span, statement: expr },
            assumptions: 0,
            uses,
        })
    }

    /// An evaluator with a session of its own.
    pub fn evaluator(&self, settings: Settings) -> Evaluator<'_> {
        Evaluator::new(self, Session::new(self.ground, settings))
    }

    /// These definitions and all that they depend on, ascending.
    pub(super) fn closure(&self, uses: &[usize]) -> Vec<usize> {
        let mut found = BTreeSet::new();
        let mut pending = uses.to_vec();
        while let Some(index) = pending.pop() {
            if found.insert(index) {
                pending.extend(&self.definitions[index].uses);
            }
        }
        found.into_iter().collect()
    }

    /// The lines of the files that hold a statement, its assumptions and the definitions that they use.
    pub fn source_of(&self, statement: &Statement) -> Vec<&str> {
        let assumptions = &self.assumptions[..statement.assumptions];
        let uses: Vec<usize> =
            assumptions.iter().flat_map(|given| &given.uses).chain(&statement.uses).copied().collect();
        let definitions = self.closure(&uses).into_iter().map(|index| match &self.definitions[index].meaning {
            Meaning::Parameter(name) => name.span,
            Meaning::Curve(curve) => curve.name.span.to(curve.right.span),
            Meaning::Coordinates(system) => {
                system.equations.iter().fold(system.name.span, |span, [_, right]| span.to(right.span))
            }
            Meaning::Let(binding) => binding.pattern.span().to(binding.value.span),
        });
        let whole_lines = |span: Span| {
            let text = self.sources.text(span.file);
            let start = text[..span.start].rfind('\n').map_or(0, |end| end + 1);
            let end = text[span.end..].find('\n').map_or(text.len(), |end| span.end + end);
            ((span.file == statement.claim.span.file, self.sources.name(span.file), start), &text[start..end])
        };
        let spans = definitions.chain(assumptions.iter().map(|given| given.span)).chain([statement.claim.span]);
        spans.map(whole_lines).collect::<BTreeMap<_, _>>().into_values().collect()
    }
}

impl Loader<'_, '_> {
    fn file(&mut self, path: &Path, text: &str) -> Result<Exports, Diagnostic> {
        let file: FileId = self.module.sources.add(path.display().to_string(), text);
        self.open.push(identity(path));
        let mut names = Exports::new();
        for (position, item) in parse_file(&self.module.sources, file)?.into_iter().enumerate() {
            let mut resolver = Resolver::new(&mut self.module.definitions, &mut names, false);
            match item {
                Item::Field { span, .. } if position > 0 => {
                    return Err(Diagnostic::error(span, "`field` must be the first statement of its file"));
                }
                Item::Field { characteristic, span } => self.set_field(characteristic, span)?,
                Item::Param(parameters) => {
                    for name in parameters {
                        resolver.parameter(name);
                    }
                }
                Item::Curve(definition) => resolver.curve(definition)?,
                Item::Coordinates(definition) => resolver.coordinates(definition)?,
                Item::Let(binding) => resolver.binding(binding)?,
                Item::Assume(condition) => self.module.assumptions.extend(resolver.assumptions(condition)?),
                Item::Use { path: relative, span } => names.extend(self.used(&path.with_file_name(relative), span)?),
                Item::Library(name) => names.extend(self.library(&name)?),
                Item::Claim(_) if self.open.len() > 1 => {}
                Item::Claim(mut claim) => {
                    let uses = resolver.uses_of(&mut claim.statement)?;
                    self.module.statements.push(Statement { claim, assumptions: self.module.assumptions.len(), uses });
                }
            }
        }
        self.open.pop();
        Ok(names)
    }

    fn used(&mut self, path: &Path, span: Span) -> Result<Exports, Diagnostic> {
        let key = identity(path);
        if let Some(start) = self.open.iter().position(|open| *open == key) {
            let cycle: Vec<_> = self.open[start..]
                .iter()
                .chain([&key])
                .map(|path| path.file_name().unwrap_or_default().to_string_lossy())
                .collect();
            return Err(Diagnostic::error(
                span,
                format!("these files use each other in a cycle: {}", cycle.join(" -> ")),
            ));
        }
        if self.open.len() > MAX_USE_DEPTH {
            return Err(Diagnostic::error(span, format!("files use each other more than {MAX_USE_DEPTH} levels deep")));
        }
        if !self.finished.contains_key(&key) {
            let text = (self.read)(path).map_err(|reason| Diagnostic::error(span, reason))?;
            let names = self.file(path, &text)?;
            self.finished.insert(key.clone(), names);
        }
        Ok(self.finished[&key].clone())
    }

    fn library(&mut self, name: &Name) -> Result<Exports, Diagnostic> {
        let Some((known, text)) = library::find(&name.text) else {
            let help = match closest(&name.text, library::names()) {
                Some(known) => format!("did you mean `{known}`?"),
                None => format!(
                    "a path stands in double quotes; the library has {}",
                    library::names().collect::<Vec<_>>().join(", ")
                ),
            };
            return Err(Diagnostic::error(name.span, format!("the library has no `{}`", name.text)).help(help));
        };
        let key = PathBuf::from(format!("<library>/{known}.ell"));
        if !self.finished.contains_key(&key) {
            let names = self.file(&key, text).map_err(|error| error.label(name.span, "used here"))?;
            self.finished.insert(key.clone(), names);
        }
        Ok(self.finished[&key].clone())
    }

    /// A used file may name the field before anything but coordinate systems is declared; after that it must agree.
    fn set_field(&mut self, characteristic: Option<Expr>, span: Span) -> Result<(), Diagnostic> {
        let ground = match characteristic {
            Some(expr) => Ground::of_characteristic(&self.prime(expr)?),
            None => Ground::integers(),
        };
        let module = &mut self.module;
        let is_system = |definition: &Definition| matches!(definition.meaning, Meaning::Coordinates(_));
        let settled = self.field.is_some()
            || !(module.definitions.iter().all(is_system)
                && module.assumptions.is_empty()
                && module.statements.is_empty());
        if settled && ground != module.ground {
            let error = Diagnostic::error(
                span,
                format!("this file is over {ground}, but is used in one over {}", module.ground),
            );
            return Err(self
                .field
                .into_iter()
                .fold(error, |error, field| error.label(field, "the field was chosen here")));
        }
        module.ground = ground;
        self.field.get_or_insert(span);
        Ok(())
    }

    fn prime(&self, expr: Expr) -> Result<Integer, Diagnostic> {
        let span = expr.span;
        let mut scratch = Module { sources: self.module.sources.clone(), ..Module::empty(Ground::integers()) };
        let statement = scratch.statement_of(expr, false)?;
        let p =
            scratch.evaluator(Settings::exact(0)).read(&statement, |operand| operand.integer()).map_err(|stop| {
                match stop {
                    Stop::Input(diagnostic) => *diagnostic,
                    Stop::Undefined(failure) => Diagnostic::error(failure.span.unwrap_or(span), failure.reason.clone()),
                    Stop::Undecided(reason) => Diagnostic::error(span, reason),
                }
            })?;
        if p.bits() > MAX_FIELD_BITS {
            return Err(Diagnostic::error(
                span,
                format!("this characteristic has more than {MAX_FIELD_BITS} bits, which is the limit"),
            ));
        }
        if p.is_probable_prime() {
            return Ok(p);
        }
        let error = Diagnostic::error(span, "GF(p) needs a prime p, and this number is not prime");
        let factors = if p > 1 { p.factor_partly(12).primes } else { Vec::new() };
        Err(match factors.first().map(|factor| (&factor.prime, factor.exponent)) {
            Some((prime, k)) if crate::algebra::Ring::pow(prime, k) == p => {
                error.help(format!("write `field GF({prime})`: claims hold over all its extensions, and `assume` can adjoin a root of degree {k}"))
            }
            Some((prime, _)) => error.help(format!("it is divisible by {prime}")),
            None => error,
        })
    }
}

/// The same for all paths to one file.
fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_path_buf())
}
