//! `ellproof table`: the discriminants of the division polynomials, a row at a time.

mod check;
mod destination;
mod memory;
mod pace;

use std::path::PathBuf;
use std::str::FromStr;

use super::certificates::{CertificatesOption, Folder};
use super::options::{JobsOption, SeedOption};
use super::shard::{Portion, ShardOption};
use super::workers::Memory;
use super::{Error, Status};
use crate::report::table::{Format, Layout, Record};
use crate::studies::table::{FIRST_ROW, LAST_ROW, Method, Row};
use destination::Destination;
use pace::Pace;

const EXAMPLES: &str = "\
Examples:
  ellproof table 3..12                                  prove ten rows
  ellproof table 9 --method expand --format json        one row, by the plain computation
  ellproof table 3..2000 --output table.txt --resume    go on where an earlier run stopped
  ellproof table --check table.txt                      recompute a stored table";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// One row, such as 12, or a range with both ends included, such as 3..12
    #[arg(value_name = "M|A..B", required_unless_present = "check", allow_negative_numbers = true)]
    rows: Option<Rows>,
    #[arg(long, value_enum, default_value = "proof", help = "How to find each row")]
    method: Method,
    /// How to write the table [default: text, or what the name of the output file suggests]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// Write the table to this file, each row as soon as it is known
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Keep the rows that the output file already has, and add the others
    #[arg(long, requires = "output")]
    resume: bool,
    /// Recompute the rows of a stored table, or those in the range, and name each that differs
    #[arg(long, value_name = "FILE", conflicts_with_all = ["output", "folder"])]
    check: Option<PathBuf>,
    /// Refuse a row that would need more memory than this, such as 500M or 16G [default: what the machine has]
    #[arg(long, value_name = "SIZE")]
    memory: Option<Memory>,
    #[command(flatten)]
    certificates: CertificatesOption,
    #[command(flatten)]
    seed: SeedOption,
    #[command(flatten)]
    jobs: JobsOption,
    #[command(flatten)]
    shard: ShardOption,
}

#[derive(Clone, Copy)]
struct Rows {
    first: u64,
    last: u64,
}

impl FromStr for Rows {
    type Err = String;

    fn from_str(text: &str) -> Result<Rows, String> {
        let index = |text: &str| match text.trim() {
            digits if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                digits.parse::<u64>().map_err(|_| format!("the table ends at m = {LAST_ROW}"))
            }
            _ => Err("expected a row such as 12, or a range such as 3..12".to_owned()),
        };
        let (first, last) = text.split_once("..").unwrap_or((text, text));
        match (index(first)?, index(last.strip_prefix('=').unwrap_or(last))?) {
            (first, last) if first > last => Err(format!("the range is empty; did you mean {last}..{first}?")),
            (first, _) if first < FIRST_ROW => Err(format!("the table starts at m = {FIRST_ROW}, since f_1 = f_2 = 1")),
            (first, last) => Ok(Rows { first, last }),
        }
    }
}

impl Arguments {
    fn format(&self) -> Format {
        self.format.or(self.output.as_deref().map(Format::of_path)).unwrap_or(Format::Text)
    }

    /// Refuses the run if its largest row is out of reach.
    fn admit(&self, last: u64) -> Result<(), Error> {
        memory::admit(last, self.method, self.format(), self.jobs.count(), self.memory)?;
        if last > LAST_ROW {
            return Err(Error::new(format!("the table ends at m = {LAST_ROW}")));
        }
        Ok(())
    }

    /// This process's share of the rows.
    fn portion(&self, rows: impl Iterator<Item = u64>) -> Portion {
        let settings = format!("table {} {} {}", self.method.name(), self.seed.seed, self.check.is_some());
        self.shard.portion(&settings, rows.map(|m| (m, (self.method.seconds(m) * 1e6) as u64)))
    }

    fn compute(&self, m: u64, pace: &mut Pace) -> Row {
        pace.begin(m);
        Row::compute(m, self.method, self.seed.seed)
    }
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Error> {
    arguments.jobs.start_threads()?;
    match &arguments.check {
        Some(path) => check::run(path, arguments),
        None => write_table(arguments.rows.expect("the rows are required without --check"), arguments),
    }
}

fn write_table(Rows { first, last }: Rows, arguments: &Arguments) -> Result<Status, Error> {
    arguments.admit(last)?;
    let layout = Layout::new(arguments.format(), arguments.method, last);
    let portion = arguments.portion(first..=last);
    let mut destination = Destination::open(arguments.output.as_deref(), arguments.resume, &layout)?;
    let mut pending: Vec<u64> = portion.positions().iter().map(|&position| first + position as u64).collect();
    pending.retain(|m| !destination.kept.contains_key(m));

    let mut worst = destination.kept.values().copied().max().unwrap_or_default();
    let mut folder = arguments.certificates.open()?;
    let mut pace = Pace::new(arguments.method, &pending);
    for m in pending {
        let row = arguments.compute(m, &mut pace);
        let status = status(row.agrees_with_closed_form());
        let line = match layout.format {
            Format::Json if arguments.shard.is_set() => {
                portion.json((m - first) as usize, status, &Record::of(&row))?
            }
            _ => layout.line(&row),
        };
        if let Some(folder) = &mut folder {
            folder.store(&format!("row-{m}"), &format!("row {m}"), row.certificate())?;
        }
        destination.write(&(line + "\n"))?;
        worst = worst.max(status);
    }
    destination.write(layout.ending())?;
    folder.inspect(Folder::summarise);
    Ok(worst)
}

/// A row passes when it agrees with the closed form.
fn status(agrees: Option<bool>) -> Status {
    agrees.map_or(Status::Undecided, |agrees| if agrees { Status::Passed } else { Status::Failed })
}
