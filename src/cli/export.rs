//! `ellproof export`.

use std::path::PathBuf;

use super::output::{self, Tone};
use super::{Error, Status};
use crate::report::export::{Target, export};
use crate::text;

const EXAMPLES: &str = "\
Examples:
  ellproof export --to gp proofs/huff-associative.cert | gp -q
  ellproof export --to singular proofs/huff-associative.cert | Singular -q
  ellproof export --to coq proofs/huff-associative.cert > huff.v && coqc huff.v";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The system that will run the script
    #[arg(long, value_enum, value_name = "SYSTEM")]
    to: Target,
    /// A `.cert` file
    certificate: PathBuf,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Error> {
    let path = arguments.certificate.display();
    let script = export(&text::read_file(&arguments.certificate)?, arguments.to)
        .map_err(|error| Error::new(format!("{path}: {error}")))?;
    if let Some(rejection) = script.rejection {
        let heading = output::paint_message(Tone::Unsure, "warning");
        output::message(format_args!("{heading}: the kernel rejects {path}, so the script will fail: {rejection}"));
    }
    output::text(&script.text)?;
    Ok(Status::Passed)
}
