//! Reads a stored table, in any of the five formats, a line at a time. Columns are found by their titles.

use serde_json::Value;

use crate::algebra::Integer;
use crate::studies::table::{FIRST_ROW, LAST_ROW, Power, Product, Row};

/// How much of a cell a message quotes.
const QUOTED_CHARACTERS: usize = 60;
/// A line that opens with one of these is a damaged row, and no comment.
const SPREADSHEET_ERRORS: [&str; 7] = ["#N/A", "#VALUE!", "#REF!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"];

/// What a line says about one row. A column that the file lacks is `None`.
pub(crate) struct StoredRow {
    pub m: u64,
    degree: Option<u64>,
    /// From the columns `discriminant`, and `constant` with `exponent`; empty if the row has no value.
    values: Vec<StoredValue>,
    pub method: Option<String>,
    /// Whether the line says that it agrees with the closed form.
    pub agrees: Option<bool>,
}

struct StoredValue {
    constant: Product,
    exponent: i64,
    quoted: String,
}

impl StoredRow {
    /// What the line has in place of the values of `row`; `None` if they are the same.
    pub fn difference(&self, row: &Row) -> Option<String> {
        let is_right = |value: &&StoredValue| {
            value.exponent == row.exponent() as i64 && row.constant().is_some_and(|c| c.equals(&value.constant))
        };
        match (self.values.iter().find(|value| !is_right(value)), self.degree) {
            (Some(wrong), _) => Some(wrong.quoted.clone()),
            (None, Some(degree)) if degree != row.degree() => Some(format!("the degree {degree}")),
            _ => self.values.is_empty().then(|| "no value".into()),
        }
    }
}

/// The state between lines.
#[derive(Default)]
pub(crate) struct Reader {
    columns: Option<Columns>,
}

struct Columns {
    separator: Separator,
    titles: Vec<String>,
}

#[derive(Clone, Copy)]
enum Separator {
    Bar,
    Ampersand,
    /// The delimiter of a CSV file.
    Delimiter(u8),
    Spaces,
}

impl Separator {
    const ALL: [Separator; 6] = [
        Separator::Bar,
        Separator::Ampersand,
        Separator::Delimiter(b','),
        Separator::Delimiter(b';'),
        Separator::Delimiter(b'\t'),
        Separator::Spaces,
    ];

    fn cells(self, line: &str) -> Vec<String> {
        let bare = |cell: &str| cell.trim().trim_matches(['`', '$', '\'']).to_owned();
        match self {
            Separator::Bar => line.trim_start_matches('|').split('|').map(bare).collect(),
            Separator::Ampersand => line.trim_end_matches('\\').split('&').map(bare).collect(),
            Separator::Spaces => line.split("  ").map(bare).filter(|cell| !cell.is_empty()).collect(),
            Separator::Delimiter(delimiter) => {
                let mut csv =
                    csv::ReaderBuilder::new().has_headers(false).delimiter(delimiter).from_reader(line.as_bytes());
                csv.records().flatten().next().iter().flatten().map(bare).collect()
            }
        }
    }

    /// Whether a line after the titles is meant as a row, and is not a rule or a remark.
    fn marks_a_row(self, line: &str) -> bool {
        match self {
            Separator::Bar => line.contains('|') && line.contains(|c| !"|-: ".contains(c)),
            Separator::Ampersand => line.contains('&'),
            Separator::Delimiter(_) | Separator::Spaces => line.contains(char::is_alphanumeric),
        }
    }
}

impl Columns {
    fn titled_by(line: &str) -> Option<Columns> {
        Separator::ALL.into_iter().find_map(|separator| {
            let title =
                |cell: String| if cell.contains("disc") { "discriminant".into() } else { cell.replace(' ', "_") };
            let titles: Vec<String> = separator.cells(&line.to_lowercase()).into_iter().map(title).collect();
            let has = |wanted| titles.iter().any(|title| title == wanted);
            (has("m") && (has("discriminant") || has("constant"))).then_some(Columns { separator, titles })
        })
    }
}

impl Reader {
    /// The row on this line, if it has one. The error says what is wrong with the line.
    pub fn read(&mut self, line: &str) -> Result<Option<StoredRow>, String> {
        let line = line.trim();
        if line.starts_with(['#', '%']) && !SPREADSHEET_ERRORS.iter().any(|error| line.starts_with(error)) {
            return Ok(None);
        }
        if line.starts_with('{') {
            let record: Value = serde_json::from_str(line).map_err(|_| "this is not a whole JSON object")?;
            return row(|name| match record.get(name)? {
                Value::Null => None,
                Value::String(text) => Some(text.clone()),
                other => Some(other.to_string()),
            })
            .map(Some);
        }
        if let Some(columns) = Columns::titled_by(line) {
            self.columns = Some(columns);
            return Ok(None);
        }
        match &self.columns {
            Some(Columns { separator, titles }) if separator.marks_a_row(line) => {
                let cells = separator.cells(line);
                let cell = |name: &str| cells.get(titles.iter().position(|title| title == name)?).cloned();
                row(|name| cell(name).filter(|cell| !cell.is_empty() && cell != "?")).map(Some)
            }
            _ => Ok(None),
        }
    }
}

fn row(cell: impl Fn(&str) -> Option<String>) -> Result<StoredRow, String> {
    let number = |name: &str| {
        let parsed =
            |text: String| text.parse::<u64>().map_err(|_| format!("`{}` is not a whole number", quoted(&text)));
        cell(name).map(parsed).transpose()
    };
    let m = number("m")?.ok_or("this row has no m")?;
    if !(FIRST_ROW..=LAST_ROW).contains(&m) {
        return Err(format!("m = {m} is outside the table, which runs from {FIRST_ROW} to {LAST_ROW}"));
    }
    let mut values = Vec::from_iter(cell("discriminant").map(|text| value(&text)).transpose()?);
    if let Some(constant) = cell("constant") {
        let exponent = number("exponent")?.ok_or("this row has a constant but no exponent")?;
        let value = value(&format!("{constant} * Delta^{exponent}"))?;
        values.push(StoredValue { quoted: format!("{} * Delta^{exponent}", quoted(&constant)), ..value });
    }
    let agrees = cell("agrees").or(cell("closed_form")).and_then(|text| match text.split(' ').next()? {
        "true" | "agrees" => Some(true),
        "false" | "differs" => Some(false),
        _ => None,
    });
    Ok(StoredRow { m, degree: number("degree")?, values, method: cell("method"), agrees })
}

/// Reads a signed product of powers of integers and of Delta, in plain text or LaTeX.
fn value(text: &str) -> Result<StoredValue, String> {
    let unreadable = || {
        let rounded = if text.contains("E+") { "; a spreadsheet may have rounded it" } else { "" };
        format!("`{}` is not a product such as -2^4 * 12^66 * Delta^805{rounded}", quoted(text))
    };
    let plain = text.replace(r"\cdot", "*").replace(['·', '×'], "*").replace('−', "-").replace(['\\', '{', '}'], "");
    let unsigned = plain.strip_prefix('-');
    let (mut constant, mut delta) = (Product { negative: unsigned.is_some(), powers: Vec::new() }, 0i64);
    for factor in unsigned.unwrap_or(&plain).split('*') {
        let (base, exponent) = factor.split_once('^').unwrap_or((factor, "1"));
        let exponent: i64 = exponent.trim().parse().map_err(|_| unreadable())?;
        match base.trim() {
            "Delta" | "Δ" => delta = delta.checked_add(exponent).ok_or_else(unreadable)?,
            digits => {
                let base =
                    digits.parse::<Integer>().ok().filter(|_| !digits.starts_with('-')).ok_or_else(unreadable)?;
                constant.powers.push(Power { base, exponent });
            }
        }
    }
    Ok(StoredValue { constant, exponent: delta, quoted: quoted(text) })
}

fn quoted(text: &str) -> String {
    let opening: String = text.chars().take(QUOTED_CHARACTERS).collect();
    crate::text::escape::terminal(&opening) + if opening.len() < text.len() { "..." } else { "" }
}
