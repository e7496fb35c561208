//! `ellproof completions`.

use clap::CommandFactory;

use super::{CommandLine, Error, Status, output};

const EXAMPLES: &str = "\
Examples:
  ellproof completions bash > ~/.local/share/bash-completion/completions/ellproof
  ellproof completions fish > ~/.config/fish/completions/ellproof.fish";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Arguments {
    /// The shell that will read the script
    shell: clap_complete::Shell,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Error> {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut CommandLine::command(), "ellproof", &mut script);
    output::text(&String::from_utf8_lossy(&script))?;
    Ok(Status::Passed)
}
