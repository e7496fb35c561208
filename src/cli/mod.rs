//! The command line. Each command has a file with its `Arguments` and its `run`; the other files are what they share.

mod completions;
mod interrupt;
mod options;
mod output;
mod progress;
mod shard;
mod status;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use status::{Error, Status};

/// Deeply nested input is walked by recursion. Only the pages that are touched take memory.
const STACK_BYTES: usize = 256 << 20;

const AFTER_HELP: &str = "\
Examples:
  ellproof init && ellproof verify      write a starter file and check it
  ellproof eval 'factor(x^4 - 1)'       compute one value
  ellproof table 3..12                  prove the discriminants of the division polynomials

Exit status: 0 all passed, 1 something failed, 2 the input or the call is wrong,
3 nothing failed but something is undecided.";

/// Proves, or refutes with a witness, formulas about elliptic curves
#[derive(Parser)]
#[command(name = "ellproof", version, after_help = AFTER_HELP, arg_required_else_help = true)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Print a completion script for a shell
    Completions(completions::Arguments),
}

impl Command {
    fn run(self) -> Result<Status, Error> {
        match self {
            Command::Completions(arguments) => completions::run(&arguments),
        }
    }
}

pub(crate) fn main() -> ExitCode {
    let command = CommandLine::parse().command;
    let thread = std::thread::Builder::new().name("ellproof".into()).stack_size(STACK_BYTES);
    match interrupt::run_interruptibly(thread, move || command.run()) {
        Ok(status) => status.into(),
        Err(error) => error.report(),
    }
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn every_command_has_examples_in_its_help() {
        for command in super::CommandLine::command().get_subcommands().filter(|command| !command.is_hide_set()) {
            let help = command.get_after_help().map(ToString::to_string).unwrap_or_default();
            assert!(help.contains(&format!("ellproof {}", command.get_name())), "{}", command.get_name());
        }
    }
}
