//! A flag for each of the core's options, and `--config`. The core reads their text.

use std::collections::HashMap;
use std::path::PathBuf;

use clap::{Arg, ArgMatches, Command, ValueHint, value_parser};
use rimeid::{ErrorCode, Options, internal};

const CONFIG: &str = "config";
const HEADING: &str = "Generator options";

/// An option's placeholder and help.
fn describe(option: &str) -> (&'static str, &'static str) {
    match option {
        "node" => ("NODE", "A number, hostname, ip or env:NAME"),
        "datacenter" => ("N", "The top part of the node"),
        "worker" => ("NODE", "The rest of the node"),
        "layout" => ("NAME", "A preset that `rimeid layouts` lists"),
        "epoch_ms" => ("TIME", "Another epoch: Unix milliseconds, or a date with a zone"),
        "on_clock_back" => ("POLICY", "While the clock is behind: continue, wait or error"),
        "max_drift_ms" => ("MS", "How far behind the clock may be before every policy fails"),
        "burst_ms" => ("MS", "How far a burst may run ahead of the clock instead of waiting"),
        "spread" => ("BOOL", "Scatter each tick's first sequence, so that id % n shards evenly"),
        "shared" => ("BOOL", "Share state with this user's other processes"),
        "state_dir" => ("DIR", "The folder for the state file"),
        "durable" => ("BOOL", "Also cover power loss, at one disk sync a second"),
        "coordinator" => ("URL", "Lease the node from Redis or etcd, such as redis://host"),
        "namespace" => ("NAME", "The fleet's name at the coordinator"),
        "lease_ttl_ms" => ("MS", "How long a lease lasts without being renewed"),
        "node_range" => ("RANGE", "The nodes that may be leased, such as 0-511"),
        "fresh_store" => ("BOOL", "Skip the wait in a new Redis namespace, for tests"),
        _ => ("VALUE", ""),
    }
}

/// Adds the flags to a command and to those beneath it, so that they can stand before or after a
/// command's name.
pub fn add_to(command: Command) -> Command {
    // There, the word after a bare `--spread` is not its value.
    let takes_words = command.has_subcommands() || command.get_positionals().next().is_some();
    let flags = internal::option_names().iter().map(|&option| {
        let (placeholder, help) = describe(option);
        let flag =
            Arg::new(option).long(option.replace('_', "-")).value_name(placeholder).help(help);
        match placeholder {
            _ if internal::is_switch(option) => {
                flag.num_args(0..=1).default_missing_value("true").require_equals(takes_words)
            }
            "DIR" => flag.value_hint(ValueHint::DirPath),
            _ => flag.allow_negative_numbers(true),
        }
    });
    let config = Arg::new(CONFIG)
        .long(CONFIG)
        .value_name("FILE")
        .value_parser(value_parser!(PathBuf))
        .help("Read options from a TOML or JSON file");
    command
        .mut_subcommands(add_to)
        .args([config].into_iter().chain(flags).map(|flag| flag.help_heading(HEADING)))
}

pub struct Flags {
    /// The flags over the file. The core puts the environment beneath both.
    pub options: Options,
    given: HashMap<&'static str, String>,
}

impl Flags {
    /// An option's text, if its own flag was given.
    pub fn get(&self, option: &str) -> Option<&str> {
        self.given.get(option).map(String::as_str)
    }

    pub fn has(&self, option: &str) -> bool {
        self.given.contains_key(option)
    }
}

pub fn read(matches: &ArgMatches) -> rimeid::Result<Flags> {
    let (mut options, mut config, mut given) = (Options::new(), None, HashMap::new());
    for level in std::iter::successors(Some(matches), |level| Some(level.subcommand()?.1)) {
        config = level.get_one::<PathBuf>(CONFIG).or(config);
        for &option in internal::option_names() {
            if let Some(text) = level.get_one::<String>(option) {
                options = options.set(option, text.as_str())?;
                given.insert(option, text.clone());
            }
        }
    }
    // The error would name the file, and so show a password.
    if config.is_some_and(|path| path.to_string_lossy().contains("://")) {
        let message = "--config takes a file: a URL goes after --coordinator";
        return Err(internal::error(ErrorCode::InvalidConfig, message));
    }
    let file = config.map(Options::from_file).transpose()?.unwrap_or_default();
    Ok(Flags { options: options.or(file), given })
}
