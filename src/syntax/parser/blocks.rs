//! Blocks. An assignment binds its name anew for the rest of the block, just as `let` does.
//!
//! ```text
//! block = "{" {[number ("." | ":")] step (";" | "," | line break)} ["return"] expr "}"
//! step  = "let" binding | pattern "=" expr | name ("+=" | "-=" | "*=" | "/=") expr
//! ```

use super::{Layout, Parsed, Parser};
use crate::syntax::ast::{Binding, ExprKind, Operator, Pattern, Target};
use crate::syntax::lexer::Kind;

const UPDATES: [(&str, Operator); 4] =
    [("+", Operator::Add), ("-", Operator::Subtract), ("*", Operator::Multiply), ("/", Operator::Divide)];

impl Parser<'_> {
    pub(super) fn block(&mut self) -> Parsed<ExprKind> {
        let mut steps = Vec::new();
        loop {
            self.layout = Layout::Step { column: self.token().column };
            self.skip_label();
            let Some(step) = self.nested(Self::step)? else { break };
            steps.push(step);
            if !self.eat(";") && !self.eat(",") && !self.token().starts_line && self.token().kind != Kind::Label {
                let error = self.expected("`;` or a new line, and then the value of the block");
                return Err(if self.sees("}") {
                    error.help("a block ends with its value, not with a step")
                } else {
                    error
                });
            }
        }
        if self.sees("}") {
            return Err(self.expected("the value of the block"));
        }
        if !steps.is_empty() {
            self.eat("return");
        }
        let value = self.expression()?;
        self.eat(";");
        Ok(if steps.is_empty() { value.kind } else { ExprKind::Block(steps, value.into()) })
    }

    fn skip_label(&mut self) {
        match self.token().kind {
            Kind::Label => self.at += 1,
            Kind::Number(_) if self.sees_after(1, ":") => self.at += 2,
            _ => {}
        }
    }

    /// `None` when what follows is the value of the block.
    fn step(&mut self) -> Parsed<Option<Binding>> {
        if self.eat("let") || self.sees_assignment() {
            return self.binding().map(Some);
        }
        let update = UPDATES.into_iter().find(|(sign, _)| self.sees_after(1, sign) && self.sees_after(2, "="));
        let Some((_, operator)) = update.filter(|_| self.sees_name()) else { return Ok(None) };
        let name = self.name()?;
        let register = self.node(name.span, ExprKind::Name(name.text.clone(), Target::Unresolved));
        self.at += 2;
        let change = self.expression()?;
        let value = self.node(name.span, ExprKind::Chain(register.into(), vec![(operator, change)]));
        Ok(Some(Binding { pattern: Pattern::Name(name), value }))
    }

    /// Whether a name, names in brackets, or both, and then `=` follow.
    fn sees_assignment(&self) -> bool {
        let mut depth = 0;
        for (skipped, token) in self.tokens[self.at..].iter().enumerate() {
            match token.kind {
                Kind::Symbol("(") => depth += 1,
                Kind::Symbol(")") if depth > 0 => depth -= 1,
                Kind::Word(_) if skipped == 0 && self.sees_name() && self.sees_after(1, "(") => continue,
                Kind::Word(_) | Kind::Symbol("," | ":") => {}
                _ => return false,
            }
            if depth == 0 {
                return self.sees_after(skipped + 1, "=");
            }
        }
        false
    }
}
