//! The four kinds of file in the database: models, coordinate systems, formulas and three-operand programs.

use super::expression::{Cursor, Equation, Expr};
use crate::syntax::{Diagnostic, FileId, Sources, Span};

type Parsed<T> = Result<T, Diagnostic>;

/// `name = value`.
#[derive(Debug)]
pub(super) struct Assignment {
    pub name: String,
    pub value: Expr,
}

#[derive(Debug, Default)]
pub(super) struct Model {
    pub parameters: Vec<String>,
    pub coordinates: Vec<String>,
    pub equations: Vec<Equation>,
    pub addition: Vec<Assignment>,
    pub doubling: Vec<Assignment>,
    pub negation: Vec<Assignment>,
    /// Empty when the neutral element is at infinity.
    pub neutral: Vec<Assignment>,
    /// a0 to a6 of a0 (v^2 + a1 u v + a3 v) = u^3 + a2 u^2 + a4 u + a6.
    pub weierstrass: Vec<Assignment>,
    /// u and then v, under the names that `from_weierstrass` uses.
    pub to_weierstrass: Vec<Assignment>,
    pub from_weierstrass: Vec<Assignment>,
}

#[derive(Debug, Default)]
pub(super) struct System {
    pub parameters: Vec<String>,
    pub assumptions: Vec<Equation>,
    pub variables: Vec<String>,
    pub equations: Vec<Equation>,
}

#[derive(Debug, Default)]
pub(super) struct Formula {
    pub parameters: Vec<String>,
    pub assumptions: Vec<Equation>,
    pub steps: Vec<Assignment>,
}

/// A line, after its first word.
struct Directive<'a> {
    keyword: &'a str,
    span: Span,
    cursor: Cursor<'a>,
}

impl Directive<'_> {
    fn name(mut self) -> Parsed<String> {
        let (name, _) = self.cursor.word()?;
        self.cursor.finish().map(|()| name.into())
    }

    fn equation(mut self) -> Parsed<Equation> {
        let equation = self.cursor.equation()?;
        self.cursor.finish().map(|()| equation)
    }

    /// `keyword name = value`.
    fn assignment(mut self) -> Parsed<Assignment> {
        (self.keyword, self.span) = self.cursor.word()?;
        self.bare_assignment()
    }

    /// `keyword = value`.
    fn bare_assignment(mut self) -> Parsed<Assignment> {
        if self.keyword.chars().all(|c| c.is_ascii_digit()) {
            return Err(Diagnostic::error(self.span, "a number cannot be assigned to"));
        }
        self.cursor.equals_sign()?;
        let value = self.cursor.sum()?;
        self.cursor.finish().map(|()| Assignment { name: self.keyword.into(), value })
    }

    fn unknown(self, kind: &str) -> Diagnostic {
        Diagnostic::error(self.span, format!("`{}` does not begin a line of {kind}", self.keyword))
    }
}

/// The lines that are neither blank nor, in a user's own file, comments.
fn directives(sources: &Sources, file: FileId) -> impl Iterator<Item = Parsed<Directive<'_>>> {
    let lines = sources.text(file).split_inclusive('\n').scan(0, move |start, line| {
        let span =
            Span { file, start: *start, end: *start + line.split('#').next().unwrap_or_default().trim_end().len() };
        *start += line.len();
        Some(span)
    });
    lines.filter(|line| line.start < line.end).map(|line| {
        let mut cursor = Cursor::new(sources, line);
        cursor.word().map(|(keyword, span)| Directive { keyword, span, cursor })
    })
}

fn start_of(file: FileId) -> Span {
    Span { file, start: 0, end: 0 }
}

/// Keeps each name once, so that a repeated declaration does not become a second unknown.
fn declare(names: &mut Vec<String>, name: String) {
    if !names.contains(&name) {
        names.push(name);
    }
}

impl Model {
    pub fn parse(sources: &Sources, file: FileId) -> Parsed<Model> {
        let mut model = Model::default();
        for directive in directives(sources, file) {
            let directive = directive?;
            match directive.keyword {
                "name" => {}
                "parameter" => declare(&mut model.parameters, directive.name()?),
                "coordinate" => declare(&mut model.coordinates, directive.name()?),
                "satisfying" => model.equations.push(directive.equation()?),
                "addition" => model.addition.push(directive.assignment()?),
                "doubling" => model.doubling.push(directive.assignment()?),
                "negation" => model.negation.push(directive.assignment()?),
                "neutral" => model.neutral.push(directive.assignment()?),
                "toweierstrass" => model.to_weierstrass.push(directive.assignment()?),
                "fromweierstrass" => model.from_weierstrass.push(directive.assignment()?),
                "a0" | "a1" | "a2" | "a3" | "a4" | "a6" => model.weierstrass.push(directive.bare_assignment()?),
                _ => return Err(directive.unknown("a model file")),
            }
        }
        let fault = |message: String| Err(Diagnostic::error(start_of(file), message));
        if model.equations.len() + 1 != model.coordinates.len() || model.equations.is_empty() {
            return fault("a model has at least two coordinates, and one `satisfying` line fewer".into());
        }
        let coordinates: Vec<&str> = model.coordinates.iter().map(String::as_str).collect();
        let neutral = if model.neutral.is_empty() { &[][..] } else { &coordinates };
        let groups = [
            ("`addition`", &mut model.addition, &coordinates[..]),
            ("`doubling`", &mut model.doubling, &coordinates),
            ("`negation`", &mut model.negation, &coordinates),
            ("`neutral`", &mut model.neutral, neutral),
            ("`fromweierstrass`", &mut model.from_weierstrass, &coordinates),
            ("coefficient", &mut model.weierstrass, &["a0", "a1", "a2", "a3", "a4", "a6"]),
        ];
        for (keyword, lines, names) in groups {
            lines.sort_by_key(|line| names.iter().position(|name| *name == line.name));
            if !lines.iter().map(|line| line.name.as_str()).eq(names.iter().copied()) {
                return fault(format!("a model has one {keyword} line for each of {}", names.join(", ")));
            }
        }
        if !matches!(&model.to_weierstrass[..], [u, v] if u.name != v.name) {
            return fault("a model has two `toweierstrass` lines".into());
        }
        Ok(model)
    }
}

impl System {
    pub fn parse(sources: &Sources, file: FileId) -> Parsed<System> {
        let mut system = System::default();
        for directive in directives(sources, file) {
            let directive = directive?;
            match directive.keyword {
                "name" => {}
                "parameter" => declare(&mut system.parameters, directive.name()?),
                "variable" => declare(&mut system.variables, directive.name()?),
                "assume" => system.assumptions.push(directive.equation()?),
                "satisfying" => system.equations.push(directive.equation()?),
                _ => return Err(directive.unknown("a coordinate-system file")),
            }
        }
        if system.variables.is_empty() || system.equations.is_empty() {
            return Err(Diagnostic::error(start_of(file), "a coordinate system has `variable` and `satisfying` lines"));
        }
        Ok(system)
    }
}

impl Formula {
    /// A formula file, or a three-operand program, whose lines are assignments without a keyword.
    pub fn parse(sources: &Sources, file: FileId) -> Parsed<Formula> {
        let mut formula = Formula::default();
        for directive in directives(sources, file) {
            let mut directive = directive?;
            match directive.keyword {
                _ if directive.cursor.sees('=') => formula.steps.push(directive.bare_assignment()?),
                "source" | "appliesto" => {}
                "parameter" => declare(&mut formula.parameters, directive.name()?),
                "assume" => formula.assumptions.push(directive.equation()?),
                "compute" => formula.steps.push(directive.assignment()?),
                "error" => {
                    return Err(Diagnostic::error(
                        directive.span,
                        "the translator gave up here, so this is not a program",
                    ));
                }
                _ => return Err(directive.unknown("a formula")),
            }
        }
        if formula.steps.is_empty() {
            return Err(Diagnostic::error(start_of(file), "there is no `compute` line"));
        }
        Ok(formula)
    }
}
