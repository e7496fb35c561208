//! A list of curves: which lines are curves, and, when a header row names the columns, where their parts stand.

use std::sync::Arc;

use super::cells::{Separator, shown_text, unquoted};
use super::{Fault, Given, Row, free_form};

/// Headings of a column of labels, the preferred first, as [`heading`] writes them.
const LABEL_HEADINGS: &[&str] =
    &["label", "lmfdblabel", "curvelabel", "cremonalabel", "clabel", "name", "id", "curve", "no", "index"];
/// Headings of a column that holds whole curves.
const CURVE_HEADINGS: &[&str] = &[
    "ainvs",
    "ainvariants",
    "weierstrasscoefficients",
    "coefficients",
    "coeffs",
    "weierstrassequation",
    "equation",
    "model",
    "curve",
];
/// Headings of one column for each coefficient.
const COEFFICIENT_HEADINGS: &[&[&str]] =
    &[&["a1", "a2", "a3", "a4", "a6"], &["a1", "a2", "a3", "a4", "a5"], &["a4", "a6"], &["a", "b"]];
/// What a spreadsheet leaves in a cell that it could not compute. Such a row is no comment.
const SPREADSHEET_ERRORS: &[&str] = &["#VALUE!", "#N/A", "#DIV/0!", "#REF!", "#NAME?", "#NUM!", "#NULL!"];

/// Sorts the lines of a list, which must come in order.
#[derive(Default)]
pub(crate) struct List {
    layout: Arc<Layout>,
    header: Option<String>,
    has_begun: bool,
}

pub(crate) enum Kind {
    /// Empty, a comment or a header.
    Nothing,
    /// Text above the first curve.
    Title,
    /// To be read by [`List::layout`].
    Row,
}

/// How to read a row.
#[derive(Debug, Default)]
pub(crate) struct Layout(Option<Columns>);

#[derive(Debug)]
struct Columns {
    separator: Separator,
    count: usize,
    label: Option<usize>,
    /// One column with the whole curve, or one for each coefficient.
    curve: Vec<usize>,
}

impl List {
    pub fn sort(&mut self, line: &str) -> Kind {
        let text = line.trim();
        let is_filler = |letter| Separator::of(letter).is_some() || "\"[]\\-".contains(letter);
        let is_comment = ["#", "\\\\", "//", "```"].iter().any(|mark| text.starts_with(mark))
            && !SPREADSHEET_ERRORS.iter().any(|error| text.starts_with(error));
        if is_comment || text.chars().all(is_filler) || self.header.as_deref() == Some(text) {
            return Kind::Nothing;
        }
        if self.has_begun || free_form::looks_like_data(text) || self.layout.holds_a_number(line) {
            self.has_begun = true;
            return Kind::Row;
        }
        if let Some(columns) = Separator::ALL.into_iter().find_map(|separator| Columns::named(line, separator)) {
            (self.layout, self.header) = (Arc::new(Layout(Some(columns))), Some(text.to_owned()));
            return Kind::Nothing;
        }
        self.has_begun = matches!(self.layout.read(line).curve, Ok(_) | Err(Fault::Singular(_)));
        if self.has_begun { Kind::Row } else { Kind::Title }
    }

    /// It no longer changes after the first row.
    pub fn layout(&self) -> Arc<Layout> {
        self.layout.clone()
    }
}

impl Layout {
    /// Whether the line has what was meant for a number in a column of the curve.
    fn holds_a_number(&self, line: &str) -> bool {
        self.0.as_ref().is_some_and(|columns| {
            let cells = columns.separator.split(line);
            let is_numeric = |cell: &&str| cell.contains(char::is_numeric) && !cell.contains(char::is_alphabetic);
            cells.len() > 1 && columns.curve.iter().filter_map(|&column| cells.get(column)).any(is_numeric)
        })
    }

    pub fn read(&self, line: &str) -> Row {
        let Some(columns) = &self.0 else { return free_form::read(line) };
        let cells = columns.separator.split(free_form::without_comment(line));
        let fits = cells.len() <= columns.count && columns.curve.iter().all(|&column| column < cells.len());
        let label = || Some(shown_text(cells.get(columns.label?)?)).filter(|label| !label.is_empty());
        match columns.curve[..] {
            [column] if fits => match free_form::read(unquoted(cells[column])) {
                Row { curve: Err(Fault::NoCurve), .. } if columns.label.is_none() => free_form::read(line),
                row => Row {
                    label: label().or_else(|| free_form::cremona_label(&cells[..column])).or(row.label),
                    curve: row.curve,
                },
            },
            // Then the heading only described the rows, or was a title.
            [_] => free_form::read(line),
            _ if fits => {
                let texts: Vec<&str> = columns.curve.iter().map(|&column| unquoted(cells[column])).collect();
                Row { label: label(), curve: Given::from_cells(&texts, columns.separator) }
            }
            _ if line.contains('[') => free_form::read(line),
            _ => Row { label: label(), curve: Err(Fault::Cells { found: cells.len(), expected: columns.count }) },
        }
    }
}

impl Columns {
    fn named(line: &str, separator: Separator) -> Option<Columns> {
        let cells = separator.split(line);
        let headings: Vec<String> = cells.iter().map(|cell| heading(cell)).collect();
        let find = |name: &&str| headings.iter().position(|heading| heading == name);
        let each_coefficient = COEFFICIENT_HEADINGS.iter().find_map(|names| names.iter().map(find).collect());
        let curve: Vec<usize> = each_coefficient.or_else(|| Some(vec![CURVE_HEADINGS.iter().find_map(find)?]))?;
        let label = LABEL_HEADINGS.iter().filter_map(find).find(|column| !curve.contains(column));
        // Words between spaces are a title, as "curve list" or "sorted by a and b", unless they are all headings.
        let is_known = |column| curve.contains(&column) || label == Some(column);
        let is_prose = separator == Separator::Space && curve.len() < 5 && !(0..cells.len()).all(is_known);
        // A table that names a1, a2 or a3 is not of short models.
        let is_partial = curve.len() == 2 && ["a1", "a2", "a3"].iter().any(|name| find(name).is_some());
        let label = label.or((curve.len() > 1 && !curve.contains(&0)).then_some(0));
        (cells.len() > 1 && !is_prose && !is_partial).then_some(Columns { separator, count: cells.len(), label, curve })
    }
}

/// In lower case, and with only its letters and digits.
fn heading(cell: &str) -> String {
    let plain = |letter: char| match letter {
        '₀'..='₉' => char::from_digit(letter as u32 - '₀' as u32, 10),
        _ => letter.is_alphanumeric().then(|| letter.to_ascii_lowercase()),
    };
    shown_text(cell).chars().filter_map(plain).collect()
}
