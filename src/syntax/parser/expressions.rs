//! Expressions, from the loosest binding to the tightest.
//!
//! ```text
//! expr       = conjunct {"or" conjunct}            conjunct = negation {"and" negation}
//! negation   = "not" negation | "for" ["all"] patterns "in" range ":" expr | range [(comparison | "in") range]
//! range      = sum [".." sum]                      sum      = product {("+" | "-") product}
//! product    = unary {("*" | "/") unary | power}   unary    = ("-" | "+") unary | power
//! power      = call ["^" unary]                    call     = atom {"(" exprs ")"}
//! atom       = number | string | name | "(" exprs ")" | "(" expr {":" expr} ")" | "[" exprs "]"
//!            | block | "if" expr "then" expr "else" expr
//! ```

use super::items::distinct;
use super::{Layout, Parsed, Parser};
use crate::syntax::ast::{Comparison, Conditional, Expr, ExprKind, Operator, Pattern, Quantified, Target};
use crate::syntax::lexer::Kind;
use crate::syntax::{Diagnostic, Span};

const COMPARISONS: [(&str, Comparison); 6] = [
    ("==", Comparison::Equal),
    ("!=", Comparison::NotEqual),
    ("<", Comparison::Less),
    ("<=", Comparison::AtMost),
    (">", Comparison::Greater),
    (">=", Comparison::AtLeast),
];

impl Parser<'_> {
    pub(super) fn node(&self, start: Span, kind: ExprKind) -> Expr {
        Expr { kind, span: self.since(start) }
    }

    pub(super) fn equation(&mut self) -> Parsed<Expr> {
        let left = self.expression()?;
        if !self.eat("=") {
            return Ok(left);
        }
        let (start, right) = (left.span, self.sum()?);
        Ok(self.node(start, ExprKind::Compare(left.into(), Comparison::Equal, right.into())))
    }

    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        self.nested(|parser| {
            parser.joined("or", ExprKind::Or, |parser| parser.joined("and", ExprKind::And, Self::negation))
        })
    }

    fn joined(
        &mut self,
        word: &str,
        join: fn(Vec<Expr>) -> ExprKind,
        part: fn(&mut Self) -> Parsed<Expr>,
    ) -> Parsed<Expr> {
        let mut parts = self.separated(word, part)?;
        Ok(if parts.len() == 1 { parts.remove(0) } else { self.node(parts[0].span, join(parts)) })
    }

    fn negation(&mut self) -> Parsed<Expr> {
        let start = self.token().span;
        if self.eat("not") {
            let inner = self.nested(Self::negation)?;
            return Ok(self.node(start, ExprKind::Not(inner.into())));
        }
        if self.eat("for") {
            return self.quantified(start, false);
        }
        let left = self.range()?;
        let kind = if self.eat("in") {
            ExprKind::In(left.into(), self.range()?.into())
        } else if let Some((_, comparison)) = COMPARISONS.into_iter().find(|(symbol, _)| self.eat(symbol)) {
            ExprKind::Compare(left.into(), comparison, self.range()?.into())
        } else {
            return Ok(left);
        };
        if self.continues() && COMPARISONS.iter().any(|(symbol, _)| self.sees(symbol)) {
            return Err(Diagnostic::error(self.token().span, "comparisons cannot be chained")
                .help("join two of them with `and`"));
        }
        Ok(self.node(start, kind))
    }

    /// What follows `for`. `for P in C, Q in D: S` is short for `for P in C: for Q in D: S`.
    fn quantified(&mut self, start: Span, after_all: bool) -> Parsed<Expr> {
        // `all` is a name when `,` or `in` follows it.
        let all = self.sees("all") && !self.sees_after(1, ",") && !self.sees_after(1, "in") && self.eat("all");
        let patterns = self.separated(",", Self::pattern)?;
        distinct(patterns.iter().flat_map(Pattern::names))?;
        self.expect("in")?;
        let domain = self.range()?;
        let body = if self.eat(",") {
            self.nested(|parser| parser.quantified(parser.token().span, all || after_all))?
        } else {
            self.expect(":")?;
            self.expression()?
        };
        Ok(self.node(start, ExprKind::For(Quantified { all, after_all, patterns, domain, body }.into())))
    }

    fn range(&mut self) -> Parsed<Expr> {
        let first = self.sum()?;
        if !self.eat("..") {
            return Ok(first);
        }
        let (start, last) = (first.span, self.sum()?);
        // A `for` over it would prove anything.
        if let (ExprKind::Number(high), ExprKind::Number(low)) = (&first.kind, &last.kind)
            && high > low
        {
            let error = Diagnostic::error(start.to(last.span), "this range runs backwards, so it is empty");
            return Err(error.help("write the smaller end first"));
        }
        Ok(self.node(start, ExprKind::Range(first.into(), last.into())))
    }

    fn chain(&self, first: Expr, rest: Vec<(Operator, Expr)>) -> Expr {
        if rest.is_empty() { first } else { self.node(first.span, ExprKind::Chain(first.into(), rest)) }
    }

    pub(super) fn sum(&mut self) -> Parsed<Expr> {
        let first = self.product()?;
        let mut rest = Vec::new();
        while let Some((_, operator)) =
            [("+", Operator::Add), ("-", Operator::Subtract)].into_iter().find(|(symbol, _)| self.eat(symbol))
        {
            rest.push((operator, self.product()?));
        }
        Ok(self.chain(first, rest))
    }

    fn product(&mut self) -> Parsed<Expr> {
        let first = self.unary()?;
        let mut rest: Vec<(Operator, Expr)> = Vec::new();
        loop {
            if let Some((_, operator)) =
                [("*", Operator::Multiply), ("/", Operator::Divide)].into_iter().find(|(symbol, _)| self.eat(symbol))
            {
                rest.push((operator, self.unary()?));
            } else if !self.token().starts_line && (self.sees_name() || self.sees("(") || self.sees("\\frac")) {
                let factor = self.power()?;
                if let Some((Operator::Divide, divisor)) = rest.last() {
                    let before = self.sources.excerpt(Span { end: divisor.span.start, ..first.span });
                    let [divisor, last] = [divisor.span, factor.span].map(|span| self.sources.excerpt(span));
                    return Err(Diagnostic::error(self.since(first.span), "this can be read in two ways")
                        .help(format!("write `({before}{divisor})*{last}` or `{before}({divisor}*{last})`")));
                }
                rest.push((Operator::Multiply, factor));
            } else {
                return Ok(self.chain(first, rest));
            }
        }
    }

    fn unary(&mut self) -> Parsed<Expr> {
        let start = self.token().span;
        // An operand is due, so a line break before it ends nothing inside a block.
        if matches!(self.layout, Layout::Step { .. }) {
            self.tokens[self.at].starts_line = false;
        }
        if self.eat("-") {
            let operand = self.nested(Self::unary)?;
            return Ok(self.node(start, ExprKind::Negate(operand.into())));
        }
        if self.eat("+") { self.nested(Self::unary) } else { self.power() }
    }

    fn power(&mut self) -> Parsed<Expr> {
        let base = self.call()?;
        let exponent = if let Kind::Superscript(exponent) = &self.token().kind {
            Expr { kind: ExprKind::Number(exponent.clone().into()), span: self.advance() }
        } else if self.eat("^") {
            self.nested(Self::unary)?
        } else {
            return Ok(base);
        };
        Ok(self.node(base.span, ExprKind::Power(base.into(), exponent.into())))
    }

    /// Only a name or a call can be called. A bracket after anything else is a factor, as in `3(x + 1)`.
    fn call(&mut self) -> Parsed<Expr> {
        let callable = self.sees_name();
        let mut callee = self.atom()?;
        let depth = self.depth;
        while callable && self.sees("(") && !self.token().starts_line {
            let arguments = self.bracketed(")", |parser| parser.listed(")", Self::expression))?;
            callee = self.node(callee.span, ExprKind::Call(callee.into(), arguments));
            self.descend()?;
        }
        self.depth = depth;
        Ok(callee)
    }

    fn atom(&mut self) -> Parsed<Expr> {
        let start = self.token().span;
        let kind = match self.token().kind.clone() {
            _ if !self.continues() => return Err(self.expected("an expression")),
            Kind::Number(value) => return Ok(Expr { kind: ExprKind::Number(value), span: self.advance() }),
            Kind::Text(text) => return Ok(Expr { kind: ExprKind::Text(text), span: self.advance() }),
            Kind::Word(_) if self.sees_name() => ExprKind::Name(self.name()?.text, Target::Unresolved),
            Kind::Word(_) if self.eat("if") => self.conditional()?,
            Kind::Symbol("(") => self.bracketed(")", Self::parenthesised)?,
            Kind::Symbol("[") => ExprKind::List(self.bracketed("]", |parser| parser.listed("]", Self::expression))?),
            Kind::Symbol("{") => self.bracketed("}", Self::block)?,
            Kind::Symbol("\\frac") => {
                self.advance();
                let numerator = self.nested(Self::atom)?;
                ExprKind::Chain(numerator.into(), vec![(Operator::Divide, self.nested(Self::atom)?)])
            }
            _ => return Err(self.expected("an expression")),
        };
        Ok(self.node(start, kind))
    }

    fn conditional(&mut self) -> Parsed<ExprKind> {
        let test = self.expression()?;
        self.expect("then")?;
        let then = self.expression()?;
        self.expect("else")?;
        Ok(ExprKind::If(Conditional { test, then, otherwise: self.expression()? }.into()))
    }

    fn parenthesised(&mut self) -> Parsed<ExprKind> {
        let first = self.expression()?;
        Ok(if self.eat(":") {
            ExprKind::Projective([first].into_iter().chain(self.separated(":", Self::expression)?).collect())
        } else if self.eat(",") {
            ExprKind::Tuple([first].into_iter().chain(self.listed(")", Self::expression)?).collect())
        } else {
            first.kind
        })
    }
}
