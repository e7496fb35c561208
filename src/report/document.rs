//! A report as headings, sentences and tables, which can be written as text, Markdown or LaTeX.

use super::latex;
use crate::text::escape;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Markup {
    Text,
    Markdown,
    Latex,
}

/// Words, with formulas of the claim language between dollar signs.
pub(super) type Phrase = String;

enum Block {
    Heading(String),
    Line(Phrase),
    /// The first row names the columns.
    Table(Vec<Vec<Phrase>>),
}

#[derive(Default)]
pub(super) struct Document(Vec<Block>);

/// A cell wider than this would push the later columns of a text table out of sight, so it is not aligned.
const ALIGNED_WIDTH: usize = 44;

impl Markup {
    fn phrase(self, phrase: &str) -> String {
        let piece = |(index, piece): (usize, &str)| match (self, index % 2 == 1) {
            (Markup::Text, _) => escape::terminal(piece),
            (Markup::Markdown, false) => escape::markdown(piece),
            (Markup::Markdown, true) => format!("`{piece}`"),
            (Markup::Latex, false) => escape::latex(piece),
            (Markup::Latex, true) => latex::formula(piece),
        };
        phrase.split('$').enumerate().map(piece).collect()
    }

    fn table(self, rows: &[Vec<Phrase>]) -> String {
        let rows: Vec<Vec<String>> =
            rows.iter().map(|row| row.iter().map(|cell| self.phrase(cell)).collect()).collect();
        let columns = rows[0].len();
        match self {
            Markup::Text => {
                let width = |i: usize| {
                    rows.iter().map(|row| row[i].chars().count()).filter(|&w| w <= ALIGNED_WIDTH).max().unwrap_or(0)
                };
                let line = |row: &Vec<String>| {
                    let cells: String =
                        row.iter().enumerate().map(|(i, cell)| format!("  {cell:0$} ", width(i))).collect();
                    format!("{}\n", cells.trim_end())
                };
                rows.iter().map(line).collect()
            }
            Markup::Markdown => {
                let mut lines: Vec<String> = rows.iter().map(|row| format!("| {} |\n", row.join(" | "))).collect();
                lines.insert(1, format!("{}|\n", "|---".repeat(columns)));
                format!("\n{}\n", lines.concat())
            }
            Markup::Latex => {
                let mut lines: Vec<String> = rows.iter().map(|row| format!("{} \\\\\n", row.join(" & "))).collect();
                lines.insert(1, "\\hline\n".into());
                format!(
                    "\\begin{{center}}\n\\begin{{tabular}}{{{}}}\n{}\\end{{tabular}}\n\\end{{center}}\n\n",
                    "l".repeat(columns),
                    lines.concat()
                )
            }
        }
    }
}

impl Document {
    pub fn heading(&mut self, title: &str) {
        self.0.push(Block::Heading(title.into()));
    }

    pub fn line(&mut self, phrase: impl Into<Phrase>) {
        self.0.push(Block::Line(phrase.into()));
    }

    /// Adds nothing when there are no rows.
    pub fn table<const N: usize>(&mut self, header: [&str; N], rows: impl IntoIterator<Item = [Phrase; N]>) {
        let rows: Vec<Vec<Phrase>> = [header.map(Phrase::from)].into_iter().chain(rows).map(Vec::from).collect();
        self.0.extend((rows.len() > 1).then_some(Block::Table(rows)));
    }

    pub fn written(&self, markup: Markup) -> String {
        let block = |block: &Block| match (block, markup) {
            (Block::Heading(title), Markup::Text) => format!("\n{title}\n"),
            (Block::Heading(title), Markup::Markdown) => format!("\n## {title}\n\n"),
            (Block::Heading(title), Markup::Latex) => format!("\\subsection*{{{title}}}\n\n"),
            (Block::Line(phrase), Markup::Text) => format!("  {}\n", markup.phrase(phrase)),
            (Block::Line(phrase), Markup::Markdown) => format!("- {}\n", markup.phrase(phrase)),
            (Block::Line(phrase), Markup::Latex) => format!("\\noindent {}\n\n", markup.phrase(phrase)),
            (Block::Table(rows), _) => markup.table(rows),
        };
        let text: String = self.0.iter().map(block).collect();
        format!("{}\n", text.trim().replace("\n\n\n", "\n\n"))
    }
}
