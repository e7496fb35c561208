//! `table --check`: a stored table against a fresh computation.

use std::path::Path;

use serde::Serialize;

use super::pace::Pace;
use super::{Arguments, Rows};
use crate::cli::{Error, Status, output};
use crate::report::table::stored::{Reader, StoredRow};
use crate::report::table::{self, Format, Record};
use crate::studies::table::Row;
use crate::text::{Lines, counted};

/// A row of the file, with its place.
struct Entry {
    line: usize,
    stored: StoredRow,
}

#[derive(Serialize)]
struct CheckRecord<'a> {
    #[serde(flatten)]
    row: Record,
    file: &'a str,
    line: usize,
    /// What the file has, when that differs.
    #[serde(skip_serializing_if = "Option::is_none")]
    stored: Option<&'a str>,
}

pub(super) fn run(path: &Path, arguments: &Arguments) -> Result<Status, Error> {
    if !matches!(arguments.format(), Format::Text | Format::Json) {
        return Err(Error::new("--check reports in text or json; it finds the format of the file by itself"));
    }
    let (entries, file) = (read(path, arguments.rows)?, path.display().to_string());
    let rows = || entries.iter().map(|entry| entry.stored.m);
    arguments.admit(rows().max().ok_or_else(|| Error::new(format!("{file} has no row to check")))?)?;
    let portion = arguments.portion(rows());
    let mine: Vec<u64> = portion.positions().iter().map(|&position| entries[position].stored.m).collect();

    let (mut pace, mut statuses) = (Pace::new(arguments.method, &mine), Vec::new());
    for &position in portion.positions() {
        let Entry { line, stored } = &entries[position];
        let row = arguments.compute(stored.m, &mut pace);
        let difference = row.constant().and_then(|_| stored.difference(&row));
        let status = if difference.is_some() { Status::Failed } else { super::status(row.agrees_with_closed_form()) };
        if arguments.format() == Format::Json {
            let mut record =
                CheckRecord { row: Record::of(&row), file: &file, line: *line, stored: difference.as_deref() };
            record.row.ok = status == Status::Passed;
            portion.print_json(position, status, &record)?;
        } else if status != Status::Passed {
            output::line(format_args!("{file}:{line}: m = {} {}", row.m, complaint(&row, difference)))?;
        }
        statuses.push(status);
    }
    if arguments.format() == Format::Text {
        let same = statuses.iter().filter(|&&status| status == Status::Passed).count();
        let (total, method) = (counted(statuses.len(), "row"), arguments.method.name());
        output::line(format_args!("{same} of {total} confirmed by the method {method}"))?;
    }
    Ok(statuses.into_iter().max().unwrap_or_default())
}

/// The rows of the file that lie in the range.
fn read(path: &Path, range: Option<Rows>) -> Result<Vec<Entry>, Error> {
    let (mut reader, mut entries) = (Reader::default(), Vec::new());
    for (text, line) in Lines::open(path)?.zip(1..) {
        let stored = reader.read(&text?).map_err(|fault| Error::new(format!("{}:{line}: {fault}", path.display())))?;
        let wanted = |stored: &StoredRow| range.is_none_or(|rows| (rows.first..=rows.last).contains(&stored.m));
        entries.extend(stored.filter(wanted).map(|stored| Entry { line, stored }));
    }
    Ok(entries)
}

fn complaint(row: &Row, difference: Option<String>) -> String {
    match (table::discriminant(row), difference) {
        (Some(computed), Some(stored)) => {
            format!("differs: the file has {stored}, but it is {computed} (degree {})", row.degree())
        }
        (Some(_), None) => "is as stored, but differs from the closed form".into(),
        (None, _) => format!("is {}: {}", row.verdict(), table::evidence(row).unwrap_or_default()),
    }
}
