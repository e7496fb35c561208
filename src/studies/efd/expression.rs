//! Expressions as the database writes them.
//!
//! ```text
//! sum = ["-"] product {("+" | "-") product}    product = power {["*" | "/"] power}    power = atom ["^" integer]
//! ```
//! A name is a whole run of letters and digits, so `2d` is a name, and only a run of digits alone is a number.

use std::collections::HashMap;
use std::rc::Rc;

use crate::algebra::{Integer, Ring};
use crate::eval::{Eval, Scalar, Session};
use crate::syntax::ast::Operator;
use crate::syntax::{Diagnostic, Sources, Span};

const MAX_NESTING: usize = 256;
const MAX_EXPONENT: u64 = 1_000_000;

#[derive(Debug)]
pub(super) struct Expr {
    pub kind: Kind,
    pub span: Span,
}

#[derive(Debug)]
pub(super) enum Kind {
    Number(Integer),
    Name(String),
    Negate(Box<Expr>),
    /// The first operand, then each operation in turn from left to right.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    Power(Box<Expr>, u64),
}

#[derive(Debug)]
pub(super) struct Equation {
    pub left: Expr,
    pub right: Expr,
}

/// The values of names.
pub(super) type Scope = HashMap<String, Scalar>;

/// Reads the part of one line that `rest` covers.
pub(super) struct Cursor<'a> {
    sources: &'a Sources,
    rest: Span,
    depth: usize,
}

type Parsed<T> = Result<T, Diagnostic>;

impl<'a> Cursor<'a> {
    pub fn new(sources: &'a Sources, line: Span) -> Cursor<'a> {
        Cursor { sources, rest: line, depth: 0 }
    }

    /// What is left, after skipping blanks.
    fn text(&mut self) -> &'a str {
        let text = self.sources.slice(self.rest).trim_start();
        self.rest.start = self.rest.end - text.len();
        text
    }

    pub fn is_empty(&mut self) -> bool {
        self.text().is_empty()
    }

    fn take(&mut self, length: usize) -> Span {
        self.rest.start += length;
        Span { start: self.rest.start - length, end: self.rest.start, ..self.rest }
    }

    fn eat(&mut self, spellings: &[char]) -> bool {
        let found = self.text().chars().next().filter(|c| spellings.contains(c));
        found.map(|c| self.take(c.len_utf8())).is_some()
    }

    fn expected(&mut self, wanted: &str) -> Diagnostic {
        match self.text().chars().next() {
            Some(found) => Diagnostic::error(
                self.take(found.len_utf8()),
                format!("expected {wanted}, but found `{}`", found.escape_debug()),
            ),
            None => Diagnostic::error(self.rest, format!("expected {wanted}, but the line ends")),
        }
    }

    pub fn finish(&mut self) -> Parsed<()> {
        if self.is_empty() { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    pub fn sees(&mut self, symbol: char) -> bool {
        self.text().starts_with(symbol)
    }

    pub fn equals_sign(&mut self) -> Parsed<()> {
        if self.eat(&['=']) { Ok(()) } else { Err(self.expected("`=`")) }
    }

    pub fn word(&mut self) -> Parsed<(&'a str, Span)> {
        let text = self.text();
        match text.find(|c| !in_name(c)).unwrap_or(text.len()) {
            0 => Err(self.expected("a name or a number")),
            length => Ok((&text[..length], self.take(length))),
        }
    }

    pub fn equation(&mut self) -> Parsed<Equation> {
        let left = self.sum()?;
        self.equals_sign()?;
        Ok(Equation { left, right: self.sum()? })
    }

    pub fn sum(&mut self) -> Parsed<Expr> {
        const MINUS: [char; 3] = ['-', '−', '–'];
        self.text();
        let start = self.rest;
        let negated = self.eat(&MINUS);
        let mut first = self.product()?;
        if negated {
            first = Expr { span: start.to(first.span), kind: Kind::Negate(first.into()) };
        }
        let mut rest = Vec::new();
        while let Some(operator) =
            self.eat(&['+']).then_some(Operator::Add).or_else(|| self.eat(&MINUS).then_some(Operator::Subtract))
        {
            rest.push((operator, self.product()?));
        }
        Ok(chain(first, rest))
    }

    fn product(&mut self) -> Parsed<Expr> {
        let first = self.power()?;
        let mut rest = Vec::new();
        loop {
            if self.eat(&['/']) {
                rest.push((Operator::Divide, self.power()?));
            } else if self.eat(&['*', '·', '×']) || self.text().starts_with(|c| c == '(' || in_name(c)) {
                rest.push((Operator::Multiply, self.power()?));
            } else {
                return Ok(chain(first, rest));
            }
        }
    }

    fn power(&mut self) -> Parsed<Expr> {
        let base = self.atom()?;
        if !self.eat(&['^']) {
            return Ok(base);
        }
        let (word, span) = self.word()?;
        let exponent = word.parse().ok().filter(|&exponent| exponent <= MAX_EXPONENT);
        let exponent = exponent
            .ok_or_else(|| Diagnostic::error(span, format!("an exponent is an integer up to {MAX_EXPONENT}")))?;
        Ok(Expr { span: base.span.to(span), kind: Kind::Power(base.into(), exponent) })
    }

    fn atom(&mut self) -> Parsed<Expr> {
        if !self.sees('(') {
            let (word, span) = self.word()?;
            return Ok(Expr {
                kind: Integer::from_digits(word, 10).map_or_else(|| Kind::Name(word.into()), Kind::Number),
                span,
            });
        }
        let opening = self.take(1);
        if self.depth == MAX_NESTING {
            return Err(Diagnostic::error(opening, format!("this is nested more than {MAX_NESTING} levels deep")));
        }
        self.depth += 1;
        let inner = self.sum()?;
        self.depth -= 1;
        if self.sees(')') { Ok(Expr { span: opening.to(self.take(1)), ..inner }) } else { Err(self.expected("`)`")) }
    }
}

fn in_name(c: char) -> bool {
    c.is_alphabetic() || c.is_ascii_digit() || c == '_'
}

fn chain(first: Expr, rest: Vec<(Operator, Expr)>) -> Expr {
    match rest.last() {
        Some((_, last)) => Expr { span: first.span.to(last.span), kind: Kind::Chain(first.into(), rest) },
        None => first,
    }
}

impl Expr {
    /// Whether some name in it passes the test.
    pub fn mentions(&self, test: &dyn Fn(&str) -> bool) -> bool {
        match &self.kind {
            Kind::Number(_) => false,
            Kind::Name(name) => test(name),
            Kind::Negate(inner) | Kind::Power(inner, _) => inner.mentions(test),
            Kind::Chain(first, rest) => first.mentions(test) || rest.iter().any(|(_, operand)| operand.mentions(test)),
        }
    }

    pub fn value(&self, session: &Rc<Session>, scope: &Scope) -> Eval<Scalar> {
        Ok(match &self.kind {
            Kind::Number(n) => Scalar::constant(session, n),
            Kind::Name(name) => scope
                .get(name)
                .cloned()
                .ok_or_else(|| Diagnostic::error(self.span, format!("`{name}` has no value here")))?,
            Kind::Negate(inner) => -inner.value(session, scope)?,
            Kind::Power(base, exponent) => base.value(session, scope)?.pow(*exponent),
            Kind::Chain(first, rest) => {
                rest.iter().try_fold(first.value(session, scope)?, |left, (operator, right)| {
                    left.operate(*operator, &right.value(session, scope)?, right.span)
                })?
            }
        })
    }
}

impl Equation {
    pub fn span(&self) -> Span {
        self.left.span.to(self.right.span)
    }

    pub fn mentions(&self, test: &dyn Fn(&str) -> bool) -> bool {
        self.left.mentions(test) || self.right.mentions(test)
    }

    pub fn sides(&self, session: &Rc<Session>, scope: &Scope) -> Eval<[Scalar; 2]> {
        Ok([self.left.value(session, scope)?, self.right.value(session, scope)?])
    }
}

/// Left side minus right side of each equation.
pub(super) fn differences<'e>(
    equations: impl IntoIterator<Item = &'e Equation>,
    session: &Rc<Session>,
    scope: &Scope,
) -> Eval<Vec<Scalar>> {
    equations.into_iter().map(|equation| equation.sides(session, scope).map(|[left, right]| left - right)).collect()
}
