//! The text of the claim language: places, messages about them, tokens, the tree and its parser.

pub(crate) mod ast;
mod diagnostic;
mod lexer;
mod parser;
#[cfg(test)]
mod tests;

pub(crate) use diagnostic::{Diagnostic, FileId, Sources, Span, closest};
pub(crate) use parser::{parse_expression, parse_file};
