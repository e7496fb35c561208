//! `ellproof man`: manual pages made from the same descriptions as `--help`.

use std::path::PathBuf;

use clap::CommandFactory;

use super::{CommandLine, Error, Status, output};
use crate::text::atomic;

const EXAMPLES: &str = "\
Examples:
  ellproof man | man -l -                          read the main page
  ellproof man --output ~/.local/share/man/man1    install it, with a page for each command";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// Write the main page and one for each command into this folder
    #[arg(long, value_name = "DIR")]
    output: Option<PathBuf>,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Error> {
    let mut main = CommandLine::command().disable_help_subcommand(true);
    main.build();
    let Some(folder) = &arguments.output else {
        output::text(&page(&main)?)?;
        return Ok(Status::Passed);
    };
    atomic::write_file(&folder.join("ellproof.1"), &page(&main)?)?;
    for command in main.get_subcommands().filter(|command| !command.is_hide_set()) {
        atomic::write_file(&folder.join(format!("ellproof-{}.1", command.get_name())), &page(command)?)?;
    }
    Ok(Status::Passed)
}

fn page(command: &clap::Command) -> Result<String, Error> {
    let mut roff = Vec::new();
    let source = concat!("ellproof ", env!("CARGO_PKG_VERSION"));
    clap_mangen::Man::new(command.clone()).source(source).render(&mut roff).map_err(Error::Output)?;
    // The generator calls the text after the options "EXTRA"; ours is a block of examples.
    Ok(String::from_utf8_lossy(&roff).replace(".SH EXTRA\nExamples:\n", ".SH EXAMPLES\n.nf\n"))
}
