//! Declarations and patterns.
//!
//! ```text
//! item    = "field" ("Q" | "GF" "(" expr ")") | "param" name {"," name} | "assume" expr | "use" (string | name)
//!         | "coordinates" name "(" names ")" ["of" "(" name "," name ")"] ":" sum "=" sum {"," sum "=" sum}
//!         | "curve" name "(" names ")" ":" sum "=" sum | "let" binding | ("claim" | "refute" | "test") string ":" expr
//! binding = (pattern | name "(" patterns ")") "=" expr
//! pattern = name | "(" pattern {"," pattern} ")" | "[" patterns "]" | "(" name ":" name {":" name} ")"
//!         | name "(" names ")"
//! ```

use std::collections::HashMap;
use std::sync::Arc;

use super::{Parsed, Parser};
use crate::syntax::ast::{
    Binding, Claim, ClaimKind, CoordinatesDef, CurveDef, Expr, ExprKind, FunctionDef, Item, Name, Pattern, Registers,
    Target,
};
use crate::syntax::lexer::Kind;
use crate::syntax::{Diagnostic, Span, closest};

const KEYWORDS: [&str; 10] =
    ["field", "param", "assume", "curve", "coordinates", "let", "use", "claim", "refute", "test"];

/// Refuses a name that is bound twice at once. `_` stands for a value that is not needed.
pub(super) fn distinct<'a>(names: impl IntoIterator<Item = &'a Name>) -> Parsed<()> {
    let mut seen = HashMap::new();
    for name in names.into_iter().filter(|name| &*name.text != "_") {
        if let Some(first) = seen.insert(&name.text, name.span) {
            return Err(
                Diagnostic::error(name.span, format!("`{}` is named twice", name.text)).label(first, "first here")
            );
        }
    }
    Ok(())
}

impl Parser<'_> {
    pub(super) fn items(&mut self) -> Parsed<Vec<Item>> {
        let mut items = Vec::new();
        while self.token().kind != Kind::End {
            items.push(self.item()?);
            self.eat(";");
            if !self.token().starts_line {
                return Err(self.expected("the end of the statement"));
            }
        }
        Ok(items)
    }

    fn item(&mut self) -> Parsed<Item> {
        let keyword = KEYWORDS.into_iter().find(|keyword| self.sees(keyword));
        let start = self.advance();
        Ok(match keyword {
            Some("field") => self.field(start)?,
            Some("param") => {
                let names = self.separated(",", Self::name)?;
                distinct(&names)?;
                Item::Param(names)
            }
            Some("assume") => Item::Assume(self.expression()?),
            Some("curve") => Item::Curve(Arc::new(self.curve()?)),
            Some("let") => Item::Let(self.binding()?),
            Some("coordinates") => Item::Coordinates(Arc::new(self.coordinates()?)),
            Some("use") if self.sees_name() && self.continues() => Item::Library(self.name()?),
            Some("use") => Item::Use { path: self.string("a path in double quotes")?, span: self.since(start) },
            Some("claim") => self.claim(ClaimKind::Claim, start)?,
            Some("refute") => self.claim(ClaimKind::Refute, start)?,
            Some("test") => self.claim(ClaimKind::Test, start)?,
            _ => {
                let found = self.sources.excerpt(start);
                let help = match closest(&found, KEYWORDS) {
                    Some(keyword) => format!("did you mean `{keyword}`?"),
                    None => format!(
                        "a statement begins with one of: {}; a line that continues one is indented",
                        KEYWORDS.join(", ")
                    ),
                };
                return Err(Diagnostic::error(start, format!("a statement cannot begin with `{found}`")).help(help));
            }
        })
    }

    fn field(&mut self, start: Span) -> Parsed<Item> {
        let characteristic = if self.eat("Q") || self.eat("QQ") || self.eat("ℚ") {
            None
        } else if self.eat("GF") && self.sees("(") {
            Some(self.bracketed(")", Self::expression)?)
        } else {
            return Err(self.expected("`Q` or `GF(p)`"));
        };
        Ok(Item::Field { characteristic, span: self.since(start) })
    }

    fn string(&mut self, wanted: &str) -> Parsed<String> {
        let (Kind::Text(text), true) = (&self.token().kind, self.continues()) else {
            return Err(self.expected(wanted));
        };
        let text = text.to_string();
        self.advance();
        Ok(text)
    }

    fn claim(&mut self, kind: ClaimKind, start: Span) -> Parsed<Item> {
        let title = self.string("a title in double quotes")?;
        self.expect(":")?;
        Ok(Item::Claim(Claim { kind, title, statement: self.expression()?, span: self.since(start) }))
    }

    fn curve(&mut self) -> Parsed<CurveDef> {
        let name = self.name()?;
        let pattern = self.pattern()?;
        let coordinates: Vec<Name> = pattern.names().into_iter().cloned().collect();
        match (&pattern, coordinates.len()) {
            (Pattern::Tuple(..), 2) | (Pattern::Projective(..), 3) => distinct(&coordinates)?,
            _ => {
                return Err(Diagnostic::error(
                    pattern.span(),
                    "a plane curve has the coordinates `(x, y)` or `(X : Y : Z)`",
                ));
            }
        }
        self.expect(":")?;
        let left = self.sum()?;
        if !self.eat("==") {
            self.expect("=")?;
        }
        Ok(CurveDef { name, coordinates, left, right: self.sum()? })
    }

    fn names_in_brackets(&mut self) -> Parsed<Vec<Name>> {
        if !self.sees("(") {
            return Err(self.expected("`(`"));
        }
        self.bracketed(")", |parser| parser.separated(",", Self::name))
    }

    fn coordinates(&mut self) -> Parsed<CoordinatesDef> {
        let (name, registers) = (self.name()?, self.names_in_brackets()?);
        let point = match self.eat("of") {
            true => <[Name; 2]>::try_from(self.names_in_brackets()?)
                .map_err(|names| Diagnostic::error(names[0].span, "a point has two coordinates"))?,
            false => ["x", "y"].map(|text| Name { text: text.into(), span: name.span }),
        };
        distinct(point.iter().chain(&registers))?;
        self.expect(":")?;
        let is_name = |expr: &Expr, text: &str| matches!(&expr.kind, ExprKind::Name(name, _) if **name == *text);
        let (mut equations, mut infinity) = (Vec::new(), None);
        loop {
            let left = self.sum()?;
            if !self.eat("==") {
                self.expect("=")?;
            }
            let right = self.sum()?;
            match right.kind {
                _ if !is_name(&left, "O") => equations.push([left, right]),
                ExprKind::Tuple(entries) | ExprKind::Projective(entries)
                    if entries.len() == registers.len() && infinity.is_none() =>
                {
                    infinity =
                        Some(entries.into_iter().map(|entry| (!is_name(&entry, "_")).then_some(entry)).collect());
                }
                _ => return Err(Diagnostic::error(right.span, "`O` is given once, with a value for each register")),
            }
            if !self.eat(",") {
                return Ok(CoordinatesDef { name, registers, point, equations, infinity });
            }
        }
    }

    /// What follows `let`.
    pub(super) fn binding(&mut self) -> Parsed<Binding> {
        let pattern = if self.sees_name() { Pattern::Name(self.name()?) } else { self.pattern()? };
        distinct(pattern.names())?;
        let function = match &pattern {
            Pattern::Name(name) if self.sees("(") => {
                Some((name.clone(), self.bracketed(")", |parser| parser.listed(")", Self::pattern))?))
            }
            _ => None,
        };
        self.expect("=")?;
        let body = self.expression()?;
        let Some((name, parameters)) = function else { return Ok(Binding { pattern, value: body }) };
        distinct(parameters.iter().flat_map(Pattern::names))?;
        let span = self.since(name.span);
        Ok(Binding {
            pattern,
            value: Expr { kind: ExprKind::Function(Arc::new(FunctionDef { name, parameters, body })), span },
        })
    }

    pub(super) fn pattern(&mut self) -> Parsed<Pattern> {
        let start = self.token().span;
        let closing = match self.token().kind {
            Kind::Symbol("(") => ")",
            Kind::Symbol("[") => "]",
            _ if self.sees_after(1, "(") => {
                let (system, names) = (self.name()?, self.names_in_brackets()?);
                let registers = Registers { system, target: Target::Unresolved, names, span: self.since(start) };
                return Ok(Pattern::Coordinates(registers.into()));
            }
            _ => return self.name().map(Pattern::Name),
        };
        let mut projective = Vec::new();
        let mut parts = self.nested(|parser| {
            parser.bracketed(closing, |parser| {
                let parts = parser.listed(closing, Self::pattern)?;
                if let ([Pattern::Name(first)], true) = (&parts[..], parser.sees(":")) {
                    parser.advance();
                    projective = [vec![first.clone()], parser.separated(":", Self::name)?].concat();
                }
                Ok(parts)
            })
        })?;
        Ok(match parts.len() {
            _ if !projective.is_empty() => Pattern::Projective(projective, self.since(start)),
            1 if closing == ")" => parts.remove(0),
            _ => Pattern::Tuple(parts, self.since(start)),
        })
    }
}
