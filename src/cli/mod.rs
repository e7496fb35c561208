//! The command line. Each command has a file with its `Arguments` and its `run`; the other files are what they share.

mod certificates;
mod completions;
mod congruent;
mod curve;
mod efd;
mod eval;
mod explanations;
mod export;
mod factor;
mod family;
mod init;
mod interrupt;
mod man;
mod merge;
mod options;
mod output;
mod progress;
mod recheck;
mod shard;
mod status;
mod table;
mod verdicts;
mod verify;
mod worker;
mod workers;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use status::{Error, Status};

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
    /// Prove or refute the statements in claim files
    Verify(verify::Arguments),
    /// Print the value of an expression
    Eval(eval::Arguments),
    /// Write a starter claim file, or the whole suite, into a folder
    Init(init::Arguments),
    /// Compute the discriminants of the division polynomials
    Table(table::Arguments),
    /// Check the Explicit-Formulas Database, or formulas in its format
    Efd(efd::Arguments),
    /// Check certificates with the kernel alone
    Recheck(recheck::Arguments),
    /// Print a script that replays a certificate in PARI/GP, Singular or Coq
    Export(export::Arguments),
    /// Join the results of the shards of one run
    Merge(merge::Arguments),
    /// Find the model, singular fibres and points of a plane curve with parameters
    Family(family::Arguments),
    /// Report on a curve over Q, or on each curve of a list
    Curve(curve::Arguments),
    /// Find a right triangle with rational sides and a given area, or the reason that there is none
    Congruent(congruent::Arguments),
    /// Factor an integer by Pollard's p - 1 and the elliptic curve method
    Factor(factor::Arguments),
    /// Print a completion script for a shell
    Completions(completions::Arguments),
    /// Print the manual page
    Man(man::Arguments),
    #[command(hide = true)]
    Worker(worker::Arguments),
}

impl Command {
    fn run(self) -> Result<Status, Error> {
        match self {
            Command::Verify(arguments) => verify::run(&arguments),
            Command::Eval(arguments) => eval::run(&arguments),
            Command::Init(arguments) => init::run(&arguments),
            Command::Worker(arguments) => worker::run(&arguments),
            Command::Table(arguments) => table::run(&arguments),
            Command::Efd(arguments) => efd::run(&arguments),
            Command::Recheck(arguments) => recheck::run(&arguments),
            Command::Export(arguments) => export::run(&arguments),
            Command::Merge(arguments) => merge::run(&arguments),
            Command::Man(arguments) => man::run(&arguments),
            Command::Congruent(arguments) => congruent::run(&arguments),
            Command::Family(arguments) => family::run(arguments),
            Command::Curve(arguments) => curve::run(&arguments),
            Command::Factor(arguments) => factor::run(&arguments),
            Command::Completions(arguments) => completions::run(&arguments),
        }
    }
}

pub(crate) fn main() -> ExitCode {
    let result = match CommandLine::parse().command {
        worker @ Command::Worker(_) => worker.run(),
        command => interrupt::run_interruptibly(move || command.run()),
    };
    result.map_or_else(Error::report, ExitCode::from)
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
