//! Printing verdicts as they arrive, in the format that was asked for. `verify`, `efd` and `merge` share this.

use std::collections::HashSet;

use super::output::{self, Tone};
use super::shard::Portion;
use super::{Error, Status};
use crate::report::verdicts::json::Record;
use crate::report::verdicts::{Entry, Finding, InputError, Standing, Tally, github, junit, text};
use crate::text::escape;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Format {
    Text,
    Json,
    Junit,
    Github,
}

#[derive(Clone, Copy, clap::Args)]
pub(super) struct Layout {
    /// How to print the verdicts: `json` is one object a line, `github` marks the failing lines of a pull request
    #[arg(long, value_enum, default_value = "text")]
    pub(super) format: Format,
    /// In text, give one line to a statement that passes, without its conditions or witness
    #[arg(long)]
    brief: bool,
    /// In text, print only what does not pass, and the summary
    #[arg(long, short)]
    quiet: bool,
}

impl Layout {
    /// Whether diagnostics should be rendered in colour; the other formats may carry them into a file.
    pub(super) fn errors_in_colour(&self) -> bool {
        self.format == Format::Text && output::messages_in_colour()
    }
}

pub(super) struct Reporter<'a> {
    layout: Layout,
    portion: &'a Portion,
    tally: Tally,
    status: Status,
    /// The file under whose name the text output stands at present.
    file: Option<String>,
    /// A wrong declaration stops every statement that needs it, but is shown once.
    shown_errors: HashSet<InputError>,
    /// JUnit XML opens with its counts, so it waits for the end.
    held: Vec<Entry>,
}

impl<'a> Reporter<'a> {
    pub(super) fn new(layout: Layout, portion: &'a Portion) -> Reporter<'a> {
        let (tally, status, shown_errors) = Default::default();
        Reporter { layout, portion, tally, status, file: None, shown_errors, held: Vec::new() }
    }

    /// Reports the item at `position` of the whole run.
    pub(super) fn add(&mut self, position: usize, entry: Entry) -> Result<(), Error> {
        let status = match &entry {
            Entry::Finding(finding) => match finding.standing() {
                Standing::Passed => Status::Passed,
                Standing::Failed => Status::Failed,
                Standing::Undecided => Status::Undecided,
            },
            Entry::Fault(fault) => {
                self.show_error(&fault.error)?;
                Status::Invalid
            }
        };
        self.status = self.status.max(status);
        self.tally.add(&entry);

        match (self.layout.format, entry) {
            (Format::Junit, entry) => self.held.push(entry),
            (Format::Json, entry) if status != Status::Invalid || self.portion.is_shard() => {
                self.portion.print_json(position, status, &Record::from(entry))?;
            }
            (Format::Text, Entry::Finding(finding)) => self.show_finding(&finding)?,
            (Format::Github, Entry::Finding(finding)) if status != Status::Passed => {
                output::line(github::finding(&finding))?;
            }
            _ => {}
        }
        Ok(())
    }

    pub(super) fn finish(self) -> Result<Status, Error> {
        match self.layout.format {
            Format::Junit => output::text(&junit::document(&self.held))?,
            Format::Text | Format::Github if self.tally.verdicts() > 0 => {
                let gap = if self.file.is_some() { "\n" } else { "" };
                output::line(format_args!("{gap}{}", text::summary(&self.tally)))?;
            }
            _ => {}
        }
        Ok(self.status)
    }

    fn show_error(&mut self, error: &InputError) -> Result<(), Error> {
        if self.shown_errors.insert(error.clone()) {
            output::message(&error.rendered);
            if self.layout.format == Format::Github {
                output::line(github::error(error))?;
            }
        }
        Ok(())
    }

    fn show_finding(&mut self, finding: &Finding) -> Result<(), Error> {
        let (tone, detailed) = match finding.standing() {
            Standing::Passed if self.layout.quiet => return Ok(()),
            Standing::Passed => (Tone::Good, !self.layout.brief),
            Standing::Failed => (Tone::Bad, true),
            Standing::Undecided => (Tone::Unsure, true),
        };
        let file = &finding.heading.file;
        if self.file.as_ref() != Some(file) {
            let gap = if self.file.replace(file.clone()).is_some() { "\n" } else { "" };
            output::line(format_args!("{gap}{}", output::paint(Tone::Heading, &escape::terminal(file))))?;
        }
        output::text(&text::finding(finding, detailed, |verdict| output::paint(tone, verdict)))
    }
}
