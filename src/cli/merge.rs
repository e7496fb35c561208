//! `ellproof merge`: the records of all the shards of a run, checked to be complete and put back in order.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Map, Value};

use super::shard::{Portion, STAMP_VERSION, Split, Stamp};
use super::verdicts::{Format, Layout, Reporter};
use super::{Error, Status, output};
use crate::report::verdicts::{Entry, json};
use crate::text::{Lines, counted, find_files};

/// How many missing shards a message names.
const NAMED_SHARDS: usize = 10;

const EXAMPLES: &str = "\
Examples:
  ellproof verify --shard 1/2 --format json > 1.jsonl
  ellproof verify --shard 2/2 --format json > 2.jsonl
  ellproof merge 1.jsonl 2.jsonl --format text
  parallel ellproof table 3..40 --shard {}/8 --format json ::: $(seq 8) | ellproof merge -";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("format", |format| format.default_value("json")))]
pub(super) struct Arguments {
    /// What the shards printed with `--format json`: files, folders of .jsonl files, or `-` for standard input
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    layout: Layout,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Error> {
    // A path at a time, so that a file that is named twice is read twice and found out.
    let search = |path| find_files(std::slice::from_ref(path), "jsonl");
    let files = arguments.paths.iter().map(search).collect::<Result<Vec<_>, _>>()?.concat();
    let mut run = Run::default();
    for path in &files {
        run.read(path)?;
    }
    run.check_complete()?;

    let whole = Portion::whole(run.records.len());
    let mut reporter = Reporter::new(arguments.layout, &whole);
    for (&position, record) in &run.records {
        let entry = serde_json::from_str::<json::Record>(&record.json).map(Entry::from);
        match (arguments.layout.format, entry) {
            (Format::Json, Ok(Entry::Finding(_)) | Err(_)) => output::line(&record.json)?,
            (_, Ok(entry)) => reporter.add(position, entry)?,
            (_, Err(_)) => {
                return Err(Error::new("only the verdicts of `verify` and `efd` merge into another format than JSON"));
            }
        }
    }
    reporter.finish()?;
    Ok(run.records.values().map(|record| record.status).max().unwrap_or_default())
}

#[derive(Clone, Copy)]
struct Place<'a> {
    path: &'a Path,
    line: usize,
}

impl std::fmt::Display for Place<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{}:{}", self.path.display(), self.line)
    }
}

struct Record<'a> {
    /// As a run without `--shard` prints it.
    json: String,
    status: Status,
    place: Place<'a>,
}

struct SeenShard<'a> {
    split: Split,
    first: Place<'a>,
    records: usize,
}

#[derive(Default)]
struct Run<'a> {
    /// By position in the whole run.
    records: BTreeMap<usize, Record<'a>>,
    /// By index.
    shards: BTreeMap<usize, SeenShard<'a>>,
}

impl<'a> Run<'a> {
    fn read(&mut self, path: &'a Path) -> Result<(), Error> {
        for (index, line) in Lines::open(path)?.enumerate() {
            let (line, place) = (line?, Place { path, line: index + 1 });
            if !line.trim().is_empty() {
                self.add(line.trim(), place).map_err(|fault| Error::new(format!("{place}: {fault}")))?;
            }
        }
        Ok(())
    }

    fn add(&mut self, line: &str, place: Place<'a>) -> Result<(), String> {
        let (json, Stamp { split, position, status, .. }) = unstamp(line)?;
        if let Some(other) = self.shards.values().next() {
            if split.count != other.split.count {
                return Err(format!(
                    "this is one of {} shards, but {} is one of {}",
                    split.count, other.first, other.split.count
                ));
            }
            if split.run != other.split.run || split.items != other.split.items {
                return Err(format!(
                    "this comes from another run than {}: the input or the options differ",
                    other.first
                ));
            }
        }
        if let Some(twin) = self.records.insert(position, Record { json, status, place }) {
            return Err(format!("shard {}/{} is here twice; it is also at {}", split.index, split.count, twin.place));
        }
        self.shards.entry(split.index).or_insert(SeenShard { split, first: place, records: 0 }).records += 1;
        Ok(())
    }

    fn check_complete(&self) -> Result<(), Error> {
        let Some(&Split { count, items, .. }) = self.shards.values().next().map(|shard| &shard.split) else {
            return Err(Error::new("nothing to merge: the input holds no records"));
        };
        // With more shards than items, the last ones have nothing to do and print nothing.
        let expected = count.min(items);
        let missing = (1..=expected).filter(|index| !self.shards.contains_key(index));
        let named: Vec<_> = missing.take(NAMED_SHARDS).map(|index| format!("{index}/{count}")).collect();
        if !named.is_empty() {
            let missing = expected.saturating_sub(self.shards.len());
            let more = if missing > named.len() { ", ..." } else { "" };
            return Err(Error::new(format!("{} missing: {}{more}", counted(missing, "shard"), named.join(", "))));
        }
        match self.shards.values().find(|shard| shard.records != shard.split.share) {
            Some(SeenShard { split: Split { index, share, .. }, first, records }) => Err(Error::new(format!(
                "shard {index}/{count} in {} is unfinished: it has {records} of its {}",
                first.path.display(),
                counted(*share, "record"),
            ))),
            None if self.records.len() != items => Err(Error::new("the shards do not add up to their run")),
            None => Ok(()),
        }
    }
}

/// A record without its stamp, and the stamp.
fn unstamp(line: &str) -> Result<(String, Stamp), String> {
    let mut fields: Map<String, Value> = serde_json::from_str(line).map_err(|error| {
        if error.is_eof() && line.starts_with('{') {
            "this record is cut short, so its shard did not finish"
        } else {
            "this is not a JSON record; run each shard with `--format json`"
        }
    })?;
    let field = fields.shift_remove("shard").ok_or("this record is not from a run with `--shard`")?;
    if field["version"].as_u64().is_some_and(|version| version > STAMP_VERSION.into()) {
        return Err("this record comes from a newer version of ellproof".into());
    }
    let in_range =
        |Stamp { split, position, .. }: &Stamp| (1..=split.count).contains(&split.index) && *position < split.items;
    let stamp =
        Stamp::deserialize(&field).ok().filter(in_range).ok_or("the `shard` field of this record is damaged")?;

    // Cutting the stamp off the text keeps every number as it was written, however long.
    let cut = line.strip_suffix(&format!(r#","shard":{field}}}"#));
    Ok((cut.map_or_else(|| Value::Object(fields).to_string(), |rest| format!("{rest}}}")), stamp))
}
