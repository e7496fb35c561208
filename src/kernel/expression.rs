//! The tokens and expressions of one line.
//!
//! ```text
//! sum     = ["-"] product {("+" | "-") product}
//! product = power {("*" | "/") power}
//! power   = (digits | name | "(" sum ")") ["^" ["-"] digits]
//! ```

use std::collections::HashMap;
use std::str::FromStr;

use super::syntax::{Id, Node, Program};
use super::{Checked, Fault, require};

pub(crate) const MAX_NESTING: usize = 100;
const MAX_TOKEN_LENGTH: usize = 100_000;

#[derive(Default)]
pub(super) struct Parser<'a> {
    /// What is left of the line.
    pub rest: &'a str,
    pub program: Program,
    pub names: HashMap<&'a str, Id>,
}

impl<'a> Parser<'a> {
    /// A word, a comparison or one character; empty at the end of the line.
    pub fn peek(&self) -> &'a str {
        let word = self.rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(self.rest.len());
        let is_comparison = self.rest.starts_with("==") || self.rest.starts_with("!=");
        let symbol = if is_comparison { 2 } else { self.rest.chars().next().map_or(0, char::len_utf8) };
        &self.rest[..word.max(symbol)]
    }

    pub fn take(&mut self) -> &'a str {
        let token = self.peek();
        self.rest = self.rest[token.len()..].trim_start();
        token
    }

    pub fn accept(&mut self, token: &str) -> bool {
        self.peek() == token && self.take() == token
    }

    pub fn expected<T>(&self, what: &str) -> Checked<T> {
        let found: String = self.peek().chars().take(40).flat_map(char::escape_debug).collect();
        let found = if found.is_empty() { "the end of the line".into() } else { format!("`{found}`") };
        Err(Fault::Syntax(format!("expected {what}, found {found}")))
    }

    /// Each of these tokens, which are separated by spaces.
    pub fn expect(&mut self, tokens: &str) -> Checked<()> {
        tokens.split(' ').try_for_each(|t| if self.accept(t) { Ok(()) } else { self.expected(&format!("`{t}`")) })
    }

    pub fn number<N: FromStr>(&mut self) -> Checked<N> {
        require(self.peek().len() <= MAX_TOKEN_LENGTH, Fault::TooLarge)?;
        let digits = Some(self.peek()).filter(|token| token.bytes().all(|byte| byte.is_ascii_digit()));
        let Some(number) = digits.and_then(|digits| digits.parse().ok()) else { return self.expected("a number") };
        self.take();
        Ok(number)
    }

    pub fn new_name(&mut self) -> Checked<&'a str> {
        let is_name = self.peek().starts_with(|c: char| c.is_alphabetic() || c == '_');
        if is_name && !self.names.contains_key(self.peek()) { Ok(self.take()) } else { self.expected("a new name") }
    }

    pub fn name(&mut self) -> Checked<Id> {
        let Some(&id) = self.names.get(self.peek()) else { return self.expected("a name defined above") };
        self.take();
        Ok(id)
    }

    pub fn variable(&mut self) -> Checked<usize> {
        let id = self.name()?;
        let Node::Variable(variable) = self.program.0[id] else { return Err(Fault::Syntax("not a variable".into())) };
        Ok(variable)
    }

    /// One or more items, separated by commas.
    pub fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Checked<T>) -> Checked<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.accept(",") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn sign(&mut self) -> i64 {
        if self.accept("-") { -1 } else { 1 }
    }

    pub fn expression(&mut self) -> Checked<Id> {
        self.sum(0)
    }

    fn sum(&mut self, depth: usize) -> Checked<Id> {
        require(depth <= MAX_NESTING, Fault::TooLarge)?;
        let mut terms = Vec::new();
        while terms.is_empty() || self.peek() == "-" || self.accept("+") {
            let sign = self.sign();
            terms.push((self.product(depth)?, sign));
        }
        Ok(if let [(only, 1)] = terms[..] { only } else { self.program.push(Node::Sum(terms)) })
    }

    fn product(&mut self, depth: usize) -> Checked<Id> {
        let mut factors = vec![self.power(depth)?];
        while let "*" | "/" = self.peek() {
            let divides = self.take() == "/";
            let (base, exponent) = self.power(depth)?;
            // In a/b^-1 the inner division must stay, since b may be zero.
            factors.push(match (divides, exponent) {
                (false, _) => (base, exponent),
                (true, 0..) => (base, -exponent),
                (true, _) => (self.program.push(Node::Product(vec![(base, exponent)])), -1),
            });
        }
        Ok(if let [(only, 1)] = factors[..] { only } else { self.program.push(Node::Product(factors)) })
    }

    pub fn power(&mut self, depth: usize) -> Checked<(Id, i64)> {
        let base = if self.accept("(") {
            let inner = self.sum(depth + 1)?;
            self.expect(")").map(|()| inner)?
        } else if self.peek().starts_with(|c: char| c.is_ascii_digit()) {
            self.number().map(|value| self.program.push(Node::Integer(value)))?
        } else {
            self.name()?
        };
        Ok((base, if self.accept("^") { self.sign() * self.number::<i64>()? } else { 1 }))
    }
}
