//! `ellproof init`: the claim files that the binary carries.

use std::path::PathBuf;

use super::{Error, Status, output};
use crate::text::{atomic, counted, read_file};

/// The name and the text of every file under verify/, listed by build.rs.
const SUITE: &[(&str, &str)] = &include!(concat!(env!("OUT_DIR"), "/suite.rs"));
const STARTER: &str = "starter.ell";

const EXAMPLES: &str = "\
Examples:
  ellproof init                      write verify/starter.ell
  ellproof init --suite formulas     write the whole suite into formulas/";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The folder to write into
    #[arg(default_value = super::verify::DEFAULT_FOLDER)]
    folder: PathBuf,
    /// Write the whole suite, a file a topic, and not only the starter file
    #[arg(long)]
    suite: bool,
    /// Replace files that are there and differ
    #[arg(long)]
    force: bool,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Error> {
    let wanted = SUITE.iter().filter(|(name, _)| arguments.suite || *name == STARTER);
    let files: Vec<_> = wanted.map(|(name, text)| (arguments.folder.join(name), *text)).collect();

    let differs = |(path, text): &&(PathBuf, &str)| path.exists() && !read_file(path).is_ok_and(|old| old == *text);
    if let Some((path, _)) = files.iter().find(differs).filter(|_| !arguments.force) {
        let path = path.display();
        return Err(Error::new(format!("{path} is there and differs, so nothing was written; --force replaces it")));
    }
    for (path, text) in &files {
        atomic::write_file(path, text)?;
    }

    let folder = arguments.folder.display().to_string();
    let written = match &files[..] {
        [(path, _)] => path.display().to_string(),
        _ => format!("{} into {folder}", counted(files.len(), "file")),
    };
    let is_plain = folder.chars().all(|letter| letter.is_alphanumeric() || "/._-".contains(letter));
    let argument = if is_plain { folder } else { format!("'{}'", folder.replace('\'', r"'\''")) };
    output::line(format_args!("Wrote {written}. Next: ellproof verify {argument}"))?;
    Ok(Status::Passed)
}
