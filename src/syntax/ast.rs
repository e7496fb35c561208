//! The tree of a claim file. Statements about curves are expressions whose value is a truth.

use std::sync::Arc;

use super::Span;
use crate::algebra::Rational;

#[derive(Clone, Debug)]
pub(crate) struct Name {
    pub text: Arc<str>,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) enum Item {
    /// `field Q`, or `field GF(characteristic)`.
    Field {
        characteristic: Option<Expr>,
        span: Span,
    },
    Param(Vec<Name>),
    Assume(Expr),
    Curve(Arc<CurveDef>),
    Coordinates(Arc<CoordinatesDef>),
    Let(Binding),
    Use {
        path: String,
        span: Span,
    },
    /// `use NAME`, for a file of the built-in library.
    Library(Name),
    Claim(Claim),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ClaimKind {
    Claim,
    Refute,
    Test,
}

#[derive(Debug)]
pub(crate) struct Claim {
    pub kind: ClaimKind,
    pub title: String,
    pub statement: Expr,
    /// From the keyword to the end of the statement.
    pub span: Span,
}

#[derive(Debug)]
pub(crate) struct CurveDef {
    pub name: Name,
    /// Two for an affine equation, three for a projective one.
    pub coordinates: Vec<Name>,
    pub left: Expr,
    pub right: Expr,
}

#[derive(Debug)]
pub(crate) struct CoordinatesDef {
    pub name: Name,
    pub registers: Vec<Name>,
    /// What the equations call the affine coordinates.
    pub point: [Name; 2],
    pub equations: Vec<[Expr; 2]>,
    /// The registers of O, with `None` for one that may hold anything.
    pub infinity: Option<Vec<Option<Expr>>>,
}

#[derive(Debug)]
pub(crate) struct Binding {
    pub pattern: Pattern,
    pub value: Expr,
}

#[derive(Debug)]
pub(crate) struct FunctionDef {
    pub name: Name,
    pub parameters: Vec<Pattern>,
    pub body: Expr,
}

#[derive(Debug)]
pub(crate) enum Pattern {
    Name(Name),
    Tuple(Vec<Pattern>, Span),
    Projective(Vec<Name>, Span),
    Coordinates(Box<Registers>),
}

/// The pattern `Jacobian(X, Y, Z)`.
#[derive(Debug)]
pub(crate) struct Registers {
    pub system: Name,
    pub target: Target,
    pub names: Vec<Name>,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

/// Chains of one precedence are flat lists, so that a long formula is not a deep tree.
#[derive(Debug)]
pub(crate) enum ExprKind {
    Number(Rational),
    Text(Arc<str>),
    Name(Arc<str>, Target),
    Negate(Box<Expr>),
    /// The first operand, then each operation in turn from left to right.
    Chain(Box<Expr>, Vec<(Operator, Expr)>),
    Power(Box<Expr>, Box<Expr>),
    Tuple(Vec<Expr>),
    Projective(Vec<Expr>),
    List(Vec<Expr>),
    Range(Box<Expr>, Box<Expr>),
    Block(Vec<Binding>, Box<Expr>),
    Call(Box<Expr>, Vec<Expr>),
    Function(Arc<FunctionDef>),
    If(Box<Conditional>),
    Compare(Box<Expr>, Comparison, Box<Expr>),
    In(Box<Expr>, Box<Expr>),
    Not(Box<Expr>),
    And(Vec<Expr>),
    Or(Vec<Expr>),
    For(Box<Quantified>),
}

#[derive(Debug)]
pub(crate) struct Conditional {
    pub test: Expr,
    pub then: Expr,
    pub otherwise: Expr,
}

#[derive(Debug)]
pub(crate) struct Quantified {
    /// `for all`, which takes special points too.
    pub all: bool,
    /// Whether it follows the comma of a `for all`, which then goes for its curve too.
    pub after_all: bool,
    pub patterns: Vec<Pattern>,
    pub domain: Expr,
    pub body: Expr,
}

/// What a name refers to. The parser leaves every name `Unresolved`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Target {
    Unresolved,
    Local,
    /// The name at position `slot` among those that a top-level definition binds.
    Global {
        definition: usize,
        slot: usize,
    },
    Builtin(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Pattern {
    pub fn span(&self) -> Span {
        match self {
            Pattern::Name(name) => name.span,
            Pattern::Tuple(_, span) | Pattern::Projective(_, span) => *span,
            Pattern::Coordinates(registers) => registers.span,
        }
    }

    /// The names that it binds, from left to right.
    pub fn names(&self) -> Vec<&Name> {
        match self {
            Pattern::Name(name) => vec![name],
            Pattern::Tuple(parts, _) => parts.iter().flat_map(Pattern::names).collect(),
            Pattern::Projective(names, _) => names.iter().collect(),
            Pattern::Coordinates(registers) => registers.names.iter().collect(),
        }
    }
}
