//! The report on a curve: as text for a reader, and as one line of text, JSON or CSV.

use std::fmt::Write;

use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::algebra::{Rational, Ring};
use crate::curves::weierstrass::Weierstrass;
use crate::studies::curve::{Datum, Entry, Field, Study, Undecided};
use crate::text::escape;

/// The findings on one curve.
pub(crate) struct Record<'a> {
    pub label: Option<&'a str>,
    pub study: &'a Study<'a>,
    pub entries: &'a [Entry],
}

impl Record<'_> {
    fn undecided(&self) -> impl Iterator<Item = (&'static str, &str)> {
        self.entries.iter().filter_map(|entry| Some((entry.field.name, entry.value.as_ref().err()?.0.as_str())))
    }

    pub fn is_decided(&self) -> bool {
        self.undecided().next().is_none()
    }

    /// A field a line, with remarks.
    pub fn text(&self) -> String {
        let curve = self.study.curve();
        let mut rows: Vec<(&str, Vec<String>)> = Vec::new();
        rows.extend(self.label.map(|label| ("label", vec![escape::terminal(label)])));
        let scale = Some(self.study.scale()).filter(|&scale| *scale != Rational::from(1));
        let rescaled =
            scale.map(|k| format!("this is your equation in {k}*x and {k}*y; points are in your own x and y"));
        rows.push(("curve", std::iter::once(equation(curve)).chain(rescaled).collect()));
        rows.push(("ainvs", vec![Datum::curve(curve).to_string()]));
        for Entry { field, value } in self.entries {
            let remarks = (field.remarks)(self.study);
            let first = match value {
                // Records are for programs; the remarks say the same in words.
                Ok(Datum::List(items)) if matches!(items.first(), Some(Datum::Record(_))) && !remarks.is_empty() => {
                    None
                }
                Ok(datum) => Some(datum.to_string()),
                Err(Undecided(reason)) => Some(format!("undecided: {reason}")),
            };
            rows.push((field.name, first.into_iter().chain(remarks).collect()));
        }
        let width = rows.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
        let mut text = String::new();
        for (name, lines) in rows {
            for (i, line) in lines.iter().enumerate() {
                let _ = writeln!(text, "{:width$}  {line}", if i == 0 { name } else { "" });
            }
        }
        text
    }

    /// Appends the label, the coefficients and each `name=value`, between tabs.
    pub fn write_line(&self, text: &mut String) {
        if let Some(label) = self.label {
            let _ = write!(text, "{}\t", escape::terminal(label));
        }
        let _ = write!(text, "{}", Datum::curve(self.study.curve()));
        for Entry { field, value } in self.entries {
            let _ = match value {
                Ok(datum) => write!(text, "\t{}={datum}", field.name),
                Err(Undecided(reason)) => write!(text, "\t{}=undecided ({reason})", field.name),
            };
        }
        text.push('\n');
    }

    /// The row under [`csv_header`].
    pub fn csv_row(&self) -> String {
        let front = [escape::spreadsheet(self.label.unwrap_or_default()), Datum::curve(self.study.curve()).to_string()];
        let cell = |entry: &Entry| entry.value.as_ref().map_or_else(|_| "undecided".into(), Datum::to_string);
        csv_line(front.into_iter().chain(self.entries.iter().map(cell)))
    }
}

impl Serialize for Record<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        if let Some(label) = self.label {
            map.serialize_entry("label", label)?;
        }
        map.serialize_entry("ainvs", &Datum::curve(self.study.curve()))?;
        for Entry { field, value } in self.entries {
            map.serialize_entry(field.name, &value.as_ref().ok())?;
        }
        if !self.is_decided() {
            let reasons = self.undecided().map(|(name, reason)| (name, Datum::Text(reason.into()))).collect();
            map.serialize_entry("undecided", &Datum::Record(reasons))?;
        }
        map.end()
    }
}

pub(crate) fn csv_header(fields: &[&Field]) -> String {
    csv_line(["label", "ainvs"].into_iter().chain(fields.iter().map(|field| field.name)))
}

fn csv_line(cells: impl Iterator<Item = impl AsRef<[u8]>>) -> String {
    const BUFFER_BYTES: usize = 256;
    let mut writer = csv::WriterBuilder::new().buffer_capacity(BUFFER_BYTES).from_writer(Vec::new());
    writer.write_record(cells).expect("writing to memory");
    String::from_utf8(writer.into_inner().expect("writing to memory")).expect("the cells are text")
}

/// As `y^2 + y = x^3 - x^2 - 10*x - 20`.
pub(crate) fn equation(curve: &Weierstrass<Rational>) -> String {
    let term = |coefficient: &Rational, monomial: &str| {
        let (sign, size) = (if coefficient.sign() < 0 { '-' } else { '+' }, coefficient.abs());
        match monomial {
            _ if coefficient.is_zero() => String::new(),
            "" => format!(" {sign} {size}"),
            _ if size == Rational::from(1) => format!(" {sign} {monomial}"),
            _ => format!(" {sign} {size}*{monomial}"),
        }
    };
    let Weierstrass { a1, a2, a3, a4, a6 } = curve;
    format!("y^2{}{} = x^3{}{}{}", term(a1, "x*y"), term(a3, "y"), term(a2, "x^2"), term(a4, "x"), term(a6, ""))
}
