mod list;

use clap::Subcommand;
use rimeid::Options;
use rimeid::internal::{Coordinator, Rfc3339};

use crate::failure::{Failure, Outcome};
use crate::kind::NodeKind;
use crate::output::{Output, tell};

/// Look at or prepare a coordinator's namespace, without taking a lease
#[derive(Subcommand)]
pub enum Lease {
    /// List each node's holder, and the start and ceiling of its lease
    List {
        /// Print JSON Lines
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        kind: NodeKind,
    },
    /// Declare a namespace to be new, so that its first generator need not wait
    ///
    /// Run it once, with the fleet's layout. Never run it at each deployment: an emptied Redis
    /// looks new, so it would skip the wait that keeps IDs from repeating. In a database it makes
    /// the table, or prints the SQL if this account may not, and keeps the wait after a loss.
    Init(NodeKind),
}

fn coordinator(kind: &NodeKind, options: Options) -> Outcome<Coordinator> {
    let coordinator = kind.configure(options)?.coordinator()?;
    coordinator.ok_or(Failure::WrongCall("give --coordinator, or set RIMEID_COORDINATOR"))
}

impl Lease {
    pub fn run(self, options: Options, output: &mut Output) -> Outcome {
        match self {
            Self::List { json, kind } => list::run(coordinator(&kind, options)?, json, output),
            Self::Init(kind) => init(coordinator(&kind, options)?, output),
        }
    }
}

fn init(mut coordinator: Coordinator, output: &mut Output) -> Outcome {
    let place = name(&coordinator);
    let has_opened = match coordinator.init() {
        Ok(has_opened) => has_opened,
        Err(error) => {
            if let Some(setup) = coordinator.missing_setup() {
                tell(format_args!("have the database's owner run this SQL:"));
                setup.lines().try_for_each(|line| output.line(line))?;
                output.flush()?;
            }
            return Err(error.into());
        }
    };
    match coordinator.list()?.closed_until_ms.map(Rfc3339) {
        _ if has_opened => tell(format_args!("{place} is ready")),
        Some(end) => tell(format_args!("{place} is not new, and grants no node until {end}")),
        None => tell(format_args!("{place} was ready already")),
    }
    if let Some(grants) = coordinator.grants() {
        tell(format_args!("to let another account lease, run this with its name for ACCOUNT:"));
        output.line(&grants)?;
    }
    Ok(())
}

fn name(coordinator: &Coordinator) -> String {
    format!("the namespace {} of {}", coordinator.namespace(), coordinator.address())
}
