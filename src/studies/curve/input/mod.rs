//! Curves as people write them: on the command line, and a line at a time in lists and tables.
//!
//! A line is read only when it has one reading. Otherwise the [`Fault`] names the cause.

mod cells;
mod expression;
mod free_form;
mod list;
mod number;
#[cfg(test)]
mod tests;

use cells::Separator;
pub(crate) use list::{Kind, Layout, List};

use crate::algebra::{Field, Rational};
use crate::arithmetic::rank::lift;
use crate::arithmetic::reduction::Singularity;
use crate::curves::weierstrass::{Point, Weierstrass};

/// A smooth curve.
#[derive(Clone, Debug)]
pub(crate) struct Given {
    pub curve: Weierstrass<Rational>,
    /// The coordinates on `curve` are this times the user's. It is 1 unless y^2 and x^3 have unlike coefficients.
    pub scale: Rational,
}

/// One line of a list.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub label: Option<String>,
    pub curve: Result<Given, Fault>,
}

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Fault {
    #[error("there is no curve here: expected [a1, a2, a3, a4, a6], [a, b] or an equation")]
    NoCurve,
    #[error("a curve has 2 or 5 coefficients, but this has {0}")]
    Count(usize),
    #[error(
        "a curve has 2 or 5 coefficients, but this has {0} numbers; if some are labels or other columns, put the \
         coefficients in brackets, or name the columns in a header row"
    )]
    UnnamedColumns(usize),
    #[error("{0} is not a number")]
    NotANumber(Excerpt),
    #[error(
        "{0} is in scientific notation, as a spreadsheet writes a number that it has rounded; save the column as text, \
         with every digit"
    )]
    Rounded(Excerpt),
    #[error("{0} is how a spreadsheet may write a negative number; drop the parentheses, and give the sign")]
    Parenthesised(Excerpt),
    #[error("between semicolons, the point in {0} may mark thousands or decimals; write an integer or a fraction")]
    GroupedDigits(Excerpt),
    #[error("{0} divides by zero")]
    ZeroDenominator(Excerpt),
    #[error("a coefficient is longer than the limit of {} digits", number::MAX_DIGITS)]
    TooLong,
    #[error("a coefficient is missing between two separators")]
    EmptyCell,
    #[error("the coefficients are separated in two ways, so a comma or a space may be part of a number")]
    MixedSeparators,
    #[error("a bracket is not closed")]
    OpenBracket,
    #[error("more than one part of this line could be the curve; give one curve a line, or name the columns")]
    SeveralCurves,
    #[error("this row has {found} cells, but the header has {expected}")]
    Cells { found: usize, expected: usize },
    #[error("{0} is not a point: expected X,Y or X alone")]
    NotAPoint(Excerpt),
    #[error("{0} is not a rational point of the curve")]
    OffCurve(Excerpt),
    #[error("at {place}: {message}")]
    Syntax { place: Excerpt, message: String },
    #[error("{0} is neither x nor y; for an equation with parameters, use `ellproof family`")]
    UnknownName(Excerpt),
    #[error("{0} is not a polynomial in x and y")]
    NotArithmetic(Excerpt),
    #[error("the equation is not in Weierstrass form; `ellproof family` finds a model that is")]
    NotWeierstrass,
    #[error("{0}")]
    Singular(Singularity),
}

/// The user's text inside a message.
#[derive(Clone, Debug)]
pub(crate) struct Excerpt(String);

impl Excerpt {
    fn of(text: &str) -> Excerpt {
        const MAX_LETTERS: usize = 40;
        let mut letters = text.chars();
        let opening: String = letters.by_ref().take(MAX_LETTERS).collect();
        Excerpt(if letters.next().is_some() { opening + "..." } else { opening })
    }
}

impl std::fmt::Display for Excerpt {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "`{}`", crate::text::escape::terminal(&self.0))
    }
}

impl Given {
    fn new(curve: Weierstrass<Rational>, scale: Rational) -> Result<Given, Fault> {
        match Singularity::of(&curve) {
            None => Ok(Given { curve, scale }),
            Some(Singularity { x, y, is_cusp }) => {
                let [x, y] = [x, y].map(|coordinate| coordinate.over(&scale).expect("the scale is not zero"));
                Err(Fault::Singular(Singularity { x, y, is_cusp }))
            }
        }
    }

    /// From the texts of two or five coefficients.
    fn from_coefficients(texts: &[&str]) -> Result<Given, Fault> {
        if let Some(rounded) = texts.iter().find(|text| number::is_scientific(text)) {
            return Err(Fault::Rounded(Excerpt::of(rounded)));
        }
        if let Some(negative) = texts.iter().find(|text| number::is_parenthesised(text)) {
            return Err(Fault::Parenthesised(Excerpt::of(negative)));
        }
        let read = expression::coefficient;
        let curve = match *texts {
            [a, b] => Weierstrass::short(read(a)?, read(b)?),
            [a1, a2, a3, a4, a6] => Weierstrass::new([read(a1)?, read(a2)?, read(a3)?, read(a4)?, read(a6)?]),
            _ => return Err(Fault::Count(texts.len())),
        };
        Given::new(curve, Rational::from(1))
    }

    /// From the cells of a row. A spreadsheet that saves semicolons uses the comma for decimals, and the point otherwise.
    fn from_cells(texts: &[&str], separator: Separator) -> Result<Given, Fault> {
        match texts.iter().find(|text| separator == Separator::Semicolon && number::may_be_grouped(text)) {
            Some(grouped) => Err(Fault::GroupedDigits(Excerpt::of(grouped))),
            None => Given::from_coefficients(texts),
        }
    }
}

/// Reads one curve, in any form that a line of a list without a header may have.
pub(crate) fn read(text: &str) -> Row {
    free_form::read(text)
}

/// An integer, a fraction or a decimal.
pub(crate) fn read_number(text: &str) -> Result<Rational, Fault> {
    number::read(text)
}

impl Given {
    /// The points of [`Given::curve`] that the user wrote as `x,y`, `(x, y)`, `[x, y]` or `x` alone, or as a list of
    /// bracketed points.
    pub fn read_points(&self, text: &str) -> Result<Vec<Point<Rational>>, Fault> {
        let pieces = text.split_inclusive([')', ']']);
        let points: Vec<&str> =
            pieces.filter_map(|piece| Some(piece.strip_suffix([')', ']'])?.rsplit_once(['(', '['])?.1)).collect();
        if points.is_empty() {
            return Ok(vec![self.read_point(text)?]);
        }
        let is_content = |letter: &char| !"()[],;".contains(*letter) && !letter.is_whitespace();
        if text.chars().filter(is_content).ne(points.concat().chars().filter(is_content)) {
            return Err(Fault::NotAPoint(Excerpt::of(text)));
        }
        // A lone bracketed number could be an x, or PARI's [0] for the point at infinity.
        let read = |inside: &&str| match inside.trim() {
            "0" => Ok(Point::Infinity),
            pair if pair.contains(',') => self.read_point(pair),
            _ => Err(Fault::NotAPoint(Excerpt::of(text))),
        };
        points.iter().map(read).collect()
    }

    fn read_point(&self, text: &str) -> Result<Point<Rational>, Fault> {
        let coordinate = |text: &str| Ok::<_, Fault>(number::read(text.trim())? * &self.scale);
        let point = match text.split(',').collect::<Vec<_>>()[..] {
            ["O"] => Some(Point::Infinity),
            [x] => lift(&self.curve, coordinate(x)?),
            [x, y] => Some(Point::Affine { x: coordinate(x)?, y: coordinate(y)? }),
            _ => return Err(Fault::NotAPoint(Excerpt::of(text))),
        };
        point.filter(|point| self.curve.contains(point)).ok_or_else(|| Fault::OffCurve(Excerpt::of(text)))
    }
}
