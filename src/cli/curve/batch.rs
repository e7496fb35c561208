//! `ellproof curve --batch`: a report for each line of a list, in order, as the lines arrive.

use std::io::{BufWriter, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::Arc;

use serde::Serialize;

use super::pipeline::{Closed, Feed, pipeline};
use super::{Format, Request, status};
use crate::cli::options::JobsOption;
use crate::cli::output::{self, Tone};
use crate::cli::progress::Progress;
use crate::cli::shard::{Dealer, ShardOption, Split};
use crate::cli::{Error, Status};
use crate::report::curve::{Record, csv_header};
use crate::studies::curve::Study;
use crate::studies::curve::input::{Kind, Layout, List};
use crate::text::{Lines, ReadError, counted, describe_io_error, escape};

/// A line that should hold a curve.
struct Item {
    text: String,
    /// Counting from 1, over all lines.
    line: usize,
    /// Counting from 0, over the items of all shards.
    position: usize,
    layout: Arc<Layout>,
}

/// What a chunk of items prints.
#[derive(Default)]
struct Printed {
    results: String,
    faults: Vec<BadLine>,
    items: usize,
    status: Status,
}

/// The JSON record that stands for a line without a curve.
#[derive(Serialize)]
struct BadLine {
    #[serde(skip_serializing_if = "Option::is_none")]
    label: Option<String>,
    line: usize,
    error: String,
}

pub(super) fn run(path: &Path, request: Request, jobs: &JobsOption, shard: &ShardOption) -> Result<Status, Error> {
    jobs.start_threads()?;
    let name = if path == Path::new("-") { "standard input".into() } else { escape::terminal(&path.to_string_lossy()) };
    let (lines, split) = if shard.is_set() { survey(path, &request, shard)? } else { (Lines::open(path)?, None) };
    let mut header = (request.format == Format::Csv).then(|| csv_header(&request.fields));
    let (feed, chunks) = pipeline(move |items: Vec<Item>| {
        let mut printed = Printed { items: items.len(), ..Printed::default() };
        items.iter().for_each(|item| printed.add(item, &request, split.as_ref()));
        printed
    });
    let (dealer, source) = (shard.dealer(), name.clone());
    let reader = std::thread::spawn(move || read(lines, &source, dealer, feed));

    let (progress, error) = (Progress::new("curves", None), output::paint_message(Tone::Bad, "error"));
    let (mut worst, mut bad_lines) = (Status::Passed, 0);
    for printed in chunks {
        header.take().map_or(Ok(()), |header| output::text(&header))?;
        output::text(&printed.results)?;
        for fault in &printed.faults {
            output::message(format_args!("{error}: {name}, line {}: {}", fault.line, fault.error));
        }
        progress.advance(printed.items as u64);
        (worst, bad_lines) = (worst.max(printed.status), bad_lines + printed.faults.len());
    }
    match reader.join().expect("the reader does not panic")? {
        0 => Err(Error::new(format!("{name} holds no curve"))),
        _ if bad_lines > 0 => Err(Error::new(format!("{} of {name} gave no result", counted(bad_lines, "line")))),
        _ => Ok(worst),
    }
}

/// Feeds this shard's items, and returns how many the whole list has.
fn read(mut lines: Lines, name: &str, mut dealer: Dealer, mut feed: Feed<Item, Printed>) -> Result<usize, ReadError> {
    let (mut list, mut position) = (List::default(), 0);
    for line in 1.. {
        // The next line may be long in coming, and so must not hold up those before it.
        if !lines.has_line_ready() && feed.flush().is_err() {
            break;
        }
        let Some(text) = lines.next().transpose()? else { break };
        match list.sort(&text) {
            Kind::Nothing => {}
            Kind::Title => output::message(format_args!("note: {name}, line {line}: no curve; taken for a title")),
            Kind::Row => {
                let (bytes, item) = (text.len(), Item { text, line, position, layout: list.layout() });
                position += 1;
                if dealer.deals_here(cost(&item.text)) && matches!(feed.push(item, bytes), Err(Closed)) {
                    break;
                }
            }
        }
    }
    Ok(position)
}

/// The work on a curve grows a little faster than its text.
fn cost(text: &str) -> u64 {
    let length = text.len() as u64;
    length * u64::from(length.max(2).ilog2())
}

/// A shard's records say what the whole run is, so the list is read twice. It waits in a temporary file between.
fn survey(path: &Path, request: &Request, shard: &ShardOption) -> Result<(Lines, Option<Split>), Error> {
    let cannot_keep = |error| Error::new(format!("cannot write a temporary file: {}", describe_io_error(&error)));
    let fields: Vec<&str> = request.fields.iter().map(|field| field.name).collect();
    let mut survey = shard.survey(&format!("curve {fields:?} {:?}", request.settings));
    let (mut list, mut copy) = (List::default(), BufWriter::new(tempfile::tempfile().map_err(cannot_keep)?));
    for text in Lines::open(path)? {
        let text = text?;
        if matches!(list.sort(&text), Kind::Row) {
            survey.add(&text, cost(&text));
        }
        writeln!(copy, "{text}").map_err(cannot_keep)?;
    }
    let mut copy = copy.into_inner().map_err(|error| cannot_keep(error.into_error()))?;
    std::io::Seek::rewind(&mut copy).map_err(cannot_keep)?;
    Ok((Lines::new(path, Box::new(copy)), Some(survey.split())))
}

impl Printed {
    fn add(&mut self, item: &Item, request: &Request, split: Option<&Split>) {
        let mut label = None;
        let attempt = catch_unwind(AssertUnwindSafe(|| {
            let row = item.layout.read(&item.text);
            label = row.label;
            let study = Study::new(row.curve.map_err(|fault| fault.to_string())?, &request.settings);
            let record = Record { label: label.as_deref(), study: &study, entries: &request.entries(&study) };
            match request.format {
                Format::Text => record.write_line(&mut self.results),
                Format::Json => self.add_json(item, split, status(&record), &record),
                Format::Csv => self.results += &record.csv_row(),
            }
            self.status = self.status.max(status(&record));
            Ok(())
        }));
        if let Err(error) = attempt.unwrap_or_else(|_| Err("ellproof met a fault of its own; please report it".into()))
        {
            let fault = BadLine { label, line: item.line, error };
            if request.format == Format::Json {
                self.add_json(item, split, Status::Invalid, &fault);
            }
            self.faults.push(fault);
        }
    }

    fn add_json(&mut self, item: &Item, split: Option<&Split>, status: Status, record: &impl Serialize) {
        let json = match split {
            Some(split) => serde_json::to_string(&split.stamp(item.position, status, record)),
            None => serde_json::to_string(record),
        };
        self.results += &json.expect("records have only text for keys");
        self.results.push('\n');
    }
}
