//! The `rimeid` command, for its binary and for the Python and npm packages.
//!
//! The doc comments of arguments are its help.

mod commands;
mod failure;
mod flags;
mod input;
mod interrupt;
mod kind;
mod output;
mod record;
mod usage;

use std::ffi::OsString;

use clap::{CommandFactory, FromArgMatches, Parser};

use commands::Command;
use failure::{Failure, Outcome};
use output::Output;
pub use output::Warnings;

const NAME: &str = "rimeid";

/// Make, read and check unique, time-ordered IDs
#[derive(Parser)]
#[command(
    name = NAME,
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

/// Runs the command with the arguments that follow its name, and returns the exit status.
///
/// It takes over the standard streams, the logger, `SIGINT` and `SIGTERM`, so the process must end
/// after it. A host first removes its own handlers of those signals, and if it has set a logger,
/// passes the records on to [`Warnings`].
pub fn run(arguments: Vec<OsString>) -> u8 {
    output::show_warnings();
    let outcome = parse_and_run(arguments);
    interrupt::give_way();
    rimeid::release_leases();
    outcome.map_or_else(Failure::report, |()| 0)
}

fn parse_and_run(arguments: Vec<OsString>) -> Outcome {
    let line = [NAME.into()].into_iter().chain(arguments);
    let matches = interface().try_get_matches_from(line).map_err(usage::show)?;
    let call = Call::from_arg_matches(&matches).map_err(usage::show)?;
    let flags = flags::read(&matches)?;
    let mut output = Output::new();
    let outcome = call.command.run(flags, &mut output);
    outcome.and(output.flush())
}
