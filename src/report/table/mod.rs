//! The table of discriminants in five formats: a heading, a line for each row, and for LaTeX an ending.

pub(crate) mod stored;

use std::path::Path;

use serde::Serialize;

use crate::curves::division;
use crate::studies::table::{Method, Outcome, Power, Product, Row, exponent};
use crate::text::escape;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Format {
    /// Aligned columns
    Text,
    #[value(alias = "md")]
    Markdown,
    Csv,
    /// A `tabular` that needs no package
    #[value(alias = "tex")]
    Latex,
    /// One object a line
    #[value(alias = "jsonl")]
    Json,
}

impl Format {
    /// The format that the name of a file suggests.
    pub fn of_path(path: &Path) -> Format {
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        clap::ValueEnum::from_str(&extension, true).unwrap_or(Format::Text)
    }

    /// Whether the constant is written out in decimal.
    pub fn has_decimals(self) -> bool {
        matches!(self, Format::Csv | Format::Json)
    }
}

const TITLES: [&str; 5] = ["m", "degree", "disc(f_m)", "verdict", "closed form"];
const CSV_TITLES: &str = "m,degree,constant,exponent,verdict,closed_form,discriminant,method,theorems,evidence";
const LATEX_ENDING: &str = "\\hline\n\\end{tabular}\n";

/// How the lines of one table look.
pub(crate) struct Layout {
    pub format: Format,
    pub method: Method,
    /// Of the columns m, degree and disc(f_m), when they are aligned.
    widths: [usize; 3],
}

impl Layout {
    /// For rows up to `last`. They are printed before the later ones are known, so the widths are foreseen.
    pub fn new(format: Format, method: Method, last: u64) -> Layout {
        let [m, d, k] = [last, division::degree(last), exponent(last)].map(|n| n.to_string().len());
        Layout { format, method, widths: [m, d.max(TITLES[1].len()), "-2^4 * ^ * Delta^".len() + m + d + k] }
    }

    /// What stands before the first row, in whole lines.
    pub fn heading(&self) -> String {
        let how = match self.method {
            Method::Proof => "Proved from the Newton polygon of f_m",
            Method::Expand => "Proved by expanding the discriminant",
            Method::Sample => "The closed form, tested on random curves over prime fields",
        };
        let trusted: String = self.method.theorems().iter().map(|theorem| format!(", using {theorem}")).collect();
        let notes = ["Curve y^2 = x^3 + a*x + b, Delta = -16*(4*a^3 + 27*b^2).".into(), format!("{how}{trusted}.")];
        let commented = |mark: &str| notes.iter().map(|note| format!("{mark} {note}\n")).collect::<String>();
        match self.format {
            Format::Text => format!("{}{}\n", commented("#"), self.aligned(TITLES)),
            Format::Markdown => {
                let notes = escape::markdown(&notes.join(" "));
                format!("{notes}\n\n| {} |\n|--:|--:|:--|:--|:--|\n", TITLES.join(" | "))
            }
            Format::Csv => format!("{CSV_TITLES}\n"),
            Format::Latex => {
                let titles = r"$m$ & degree & $\mathrm{disc}(f_m)$ & verdict & closed form \\";
                format!("{}\\begin{{tabular}}{{rrlll}}\n\\hline\n{titles}\n\\hline\n", commented("%"))
            }
            Format::Json => String::new(),
        }
    }

    /// What stands after the last row.
    pub fn ending(&self) -> &'static str {
        if self.format == Format::Latex { LATEX_ENDING } else { "" }
    }

    /// The line of a row, without its line ending.
    pub fn line(&self, row: &Row) -> String {
        let (m, degree, verdict) = (row.m.to_string(), row.degree().to_string(), row.verdict());
        let agreement = row.agrees_with_closed_form().map_or("unknown", |same| if same { "agrees" } else { "differs" });
        let remark = evidence(row).map_or(agreement.into(), |evidence| format!("{agreement} ({evidence})"));
        let written = discriminant(row).unwrap_or("?".into());
        match self.format {
            Format::Text => self.aligned([&m, &degree, &written, verdict, &remark]),
            Format::Markdown => format!("| {m} | {degree} | `{written}` | {verdict} | {} |", escape::markdown(&remark)),
            Format::Latex => {
                let written = spelled(row, r" \cdot ", r"\Delta", |base, exponent| format!("{base}^{{{exponent}}}"));
                let (written, remark) = (written.unwrap_or("?".into()), escape::latex(&remark));
                format!(r"{m} & {degree} & ${written}$ & {verdict} & {remark} \\")
            }
            Format::Csv => {
                let constant = row.constant().map(|constant| constant.value().to_string()).unwrap_or_default();
                let (k, written, method) = (row.exponent(), escape::spreadsheet(&written), row.method.name());
                let [theorems, evidence] = [row.method.theorems().join("; "), evidence(row).unwrap_or_default()]
                    .map(|text| if text.contains(',') { format!("\"{text}\"") } else { text });
                format!("{m},{degree},{constant},{k},{verdict},{agreement},{written},{method},{theorems},{evidence}")
            }
            Format::Json => serde_json::to_string(&Record::of(row)).expect("a record has only plain fields"),
        }
    }

    fn aligned(&self, [m, degree, discriminant, verdict, remark]: [&str; 5]) -> String {
        let [first, second, third] = self.widths;
        format!("{m:>first$}  {degree:>second$}  {discriminant:third$}  {verdict:7}  {remark}")
    }
}

/// As in `-2^4 * 12^66 * Delta^805`.
pub(crate) fn discriminant(row: &Row) -> Option<String> {
    spelled(row, " * ", "Delta", |base, exponent| format!("{base}^{exponent}"))
}

fn spelled(row: &Row, times: &str, delta: &str, power: impl Fn(&str, i64) -> String) -> Option<String> {
    let Product { negative, powers } = row.constant()?.in_powers_of(row.m);
    let mut factors: Vec<String> =
        powers.iter().map(|Power { base, exponent }| power(&base.to_string(), *exponent)).collect();
    factors.push(power(delta, row.exponent() as i64));
    Some(format!("{}{}", if negative { "-" } else { "" }, factors.join(times)))
}

/// What a verdict other than `proved` rests on.
pub(crate) fn evidence(row: &Row) -> Option<String> {
    match &row.outcome {
        Outcome::Proved(_) => None,
        Outcome::Tested(_, trials) => {
            Some(format!("seed {}, {} trials, error at most 2^-{}", trials.seed, trials.count, trials.confidence_bits))
        }
        Outcome::Refuted(mismatch) => Some(mismatch.to_string()),
        Outcome::Undecided(obstacle) => Some(obstacle.to_string()),
    }
}

/// A row in JSON.
#[derive(Serialize)]
pub(crate) struct Record {
    m: u64,
    degree: u64,
    constant: Option<String>,
    exponent: u64,
    verdict: &'static str,
    discriminant: Option<String>,
    agrees: Option<bool>,
    method: &'static str,
    theorems: &'static [&'static str],
    #[serde(flatten)]
    trials: Option<TrialsRecord>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    pub ok: bool,
}

#[derive(Serialize)]
struct TrialsRecord {
    seed: u64,
    trials: u32,
    error_bound: f64,
}

impl Record {
    pub fn of(row: &Row) -> Record {
        let trials = match &row.outcome {
            Outcome::Tested(_, trials) => Some(TrialsRecord {
                seed: trials.seed,
                trials: trials.count,
                error_bound: 0.5f64.powi(trials.confidence_bits as i32),
            }),
            _ => None,
        };
        Record {
            m: row.m,
            degree: row.degree(),
            constant: row.constant().map(|constant| constant.value().to_string()),
            exponent: row.exponent(),
            verdict: row.verdict(),
            discriminant: discriminant(row),
            agrees: row.agrees_with_closed_form(),
            method: row.method.name(),
            theorems: row.method.theorems(),
            reason: evidence(row).filter(|_| trials.is_none()),
            trials,
            ok: row.agrees_with_closed_form() == Some(true),
        }
    }
}
