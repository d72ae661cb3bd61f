//! The `rimeid` command. The doc comments of arguments are its help.

mod commands;
mod failure;
mod flags;
mod input;
mod interrupt;
mod kind;
mod output;
mod record;
mod usage;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};

use commands::Command;
use failure::Outcome;
use output::Output;

/// Make, read and check unique, time-ordered IDs
#[derive(Parser)]
#[command(
    name = "rimeid",
    version,
    max_term_width = 100,
    after_help = "Flags beat --config, which beats the RIMEID_* variables.\n\
                  The exit status is 0, 1 for a failure, or 2 for a wrong call."
)]
struct Call {
    #[command(subcommand)]
    command: Command,
}

fn interface() -> clap::Command {
    flags::add_to(Call::command())
}

fn run() -> Outcome {
    let matches = interface().try_get_matches().unwrap_or_else(|error| usage::mend(error).exit());
    let call = Call::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let flags = flags::read(&matches)?;
    let mut output = Output::new();
    let outcome = call.command.run(flags, &mut output);
    outcome.and(output.flush())
}

fn main() -> ExitCode {
    output::show_warnings();
    let outcome = run();
    interrupt::give_way();
    rimeid::release_leases();
    outcome.map_or_else(failure::Failure::report, |()| ExitCode::SUCCESS)
}
