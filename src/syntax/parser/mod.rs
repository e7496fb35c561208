//! A recursive-descent parser. This file holds the token cursor; `items`, `expressions` and `blocks` hold the grammar.

mod blocks;
mod expressions;
mod items;

use super::ast::{Expr, Item, Name};
use super::lexer::{Kind, Token, tokenize};
use super::{Diagnostic, FileId, Sources, Span};

const MAX_NESTING: usize = 256;
const RESERVED: [&str; 9] = ["let", "for", "in", "and", "or", "not", "if", "then", "else"];

type Parsed<T> = Result<T, Diagnostic>;

/// What a line break means at the cursor.
#[derive(Clone, Copy)]
enum Layout {
    /// It ends the statement, unless the next line is indented.
    Statement,
    /// Nothing.
    Bracket,
    /// It ends the step that began in this column, unless the next line cannot begin a step.
    Step { column: usize },
}

struct Parser<'a> {
    sources: &'a Sources,
    tokens: Vec<Token>,
    at: usize,
    layout: Layout,
    depth: usize,
}

pub(crate) fn parse_file(sources: &Sources, file: FileId) -> Result<Vec<Item>, Diagnostic> {
    Parser::new(sources, file, Layout::Statement)?.items()
}

/// A whole file as one expression. At its top level `L = R` means `L == R`, so that an equation can be given.
pub(crate) fn parse_expression(sources: &Sources, file: FileId) -> Result<Expr, Diagnostic> {
    let mut parser = Parser::new(sources, file, Layout::Bracket)?;
    let expr = parser.equation()?;
    if parser.token().kind == Kind::End { Ok(expr) } else { Err(parser.expected("the end of the expression")) }
}

impl<'a> Parser<'a> {
    fn new(sources: &'a Sources, file: FileId, layout: Layout) -> Parsed<Parser<'a>> {
        Ok(Parser { sources, tokens: tokenize(file, sources.text(file))?, at: 0, layout, depth: 0 })
    }

    fn token(&self) -> &Token {
        &self.tokens[self.at]
    }

    fn advance(&mut self) -> Span {
        let span = self.token().span;
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        span
    }

    /// From `start` to the end of the last token taken.
    fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.at.saturating_sub(1)].span)
    }

    /// Whether the next token belongs to the current statement or step.
    fn continues(&self) -> bool {
        let token = self.token();
        match self.layout {
            _ if !token.starts_line => true,
            Layout::Bracket => true,
            Layout::Statement => token.column > 0,
            Layout::Step { column } => token.kind != Kind::Symbol("-") || token.column > column,
        }
    }

    /// Whether the next token is this symbol or keyword, wherever it stands.
    fn sees(&self, spelling: &str) -> bool {
        self.sees_after(0, spelling)
    }

    /// The same for the token that follows `skipped` others.
    fn sees_after(&self, skipped: usize, spelling: &str) -> bool {
        match &self.tokens[(self.at + skipped).min(self.tokens.len() - 1)].kind {
            Kind::Symbol(symbol) => *symbol == spelling,
            Kind::Word(word) => **word == *spelling,
            _ => false,
        }
    }

    fn eat(&mut self, spelling: &str) -> bool {
        let found = self.sees(spelling) && self.continues();
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, spelling: &str) -> Parsed<()> {
        if self.eat(spelling) { Ok(()) } else { Err(self.expected(&format!("`{spelling}`"))) }
    }

    fn expected(&self, wanted: &str) -> Diagnostic {
        let token = self.token();
        if token.kind == Kind::End {
            return Diagnostic::error(token.span, format!("expected {wanted}, but the text ends here"));
        }
        if !self.continues() && self.at > 0 {
            let end = self.tokens[self.at - 1].span;
            return Diagnostic::error(
                Span { start: end.end, ..end },
                format!("expected {wanted}, but the line ends here"),
            )
            .help("to continue a statement, indent its next line");
        }
        let error = Diagnostic::error(
            token.span,
            format!("expected {wanted}, but found `{}`", self.sources.excerpt(token.span)),
        );
        if self.sees("=") { error.help("a comparison is written `==`") } else { error }
    }

    fn sees_name(&self) -> bool {
        matches!(&self.token().kind, Kind::Word(word) if !RESERVED.contains(&&**word))
    }

    fn name(&mut self) -> Parsed<Name> {
        match &self.token().kind {
            Kind::Word(word) if self.sees_name() && self.continues() => {
                Ok(Name { text: word.clone(), span: self.advance() })
            }
            _ => Err(self.expected("a name")),
        }
    }

    /// Counts one more level of the tree.
    fn descend(&mut self) -> Parsed<()> {
        self.depth += 1;
        if self.depth > MAX_NESTING {
            return Err(Diagnostic::error(
                self.token().span,
                format!("this is nested more than {MAX_NESTING} levels deep"),
            )
            .help("name the parts with `let`"));
        }
        Ok(())
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth;
        self.descend()?;
        let parsed = parse(self)?;
        self.depth = depth;
        Ok(parsed)
    }

    /// Parses from the opening bracket at the cursor to its `closing` one.
    fn bracketed<T>(&mut self, closing: &str, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let opening = self.advance();
        let outer = std::mem::replace(&mut self.layout, Layout::Bracket);
        let parsed = parse(self)?;
        self.expect(closing).map_err(|error| error.label(opening, "this bracket is still open"))?;
        self.layout = outer;
        Ok(parsed)
    }

    /// Items separated by commas, up to `closing`.
    fn listed<T>(&mut self, closing: &str, parse: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.sees(closing) {
            items.push(parse(self)?);
            if !self.eat(",") {
                break;
            }
        }
        Ok(items)
    }

    /// One or more items with `separator` between them.
    fn separated<T>(&mut self, separator: &str, parse: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = vec![parse(self)?];
        while self.eat(separator) {
            items.push(parse(self)?);
        }
        Ok(items)
    }
}
