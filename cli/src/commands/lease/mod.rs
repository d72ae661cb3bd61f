mod list;

use clap::{Args, Subcommand, ValueEnum};
use rimeid::internal::{Coordinator, Rfc3339};
use rimeid::{HybridOptions, Options};

use crate::failure::{Failure, Outcome};
use crate::kind::HybridFlags;
use crate::output::{Output, tell};

/// Look at or prepare a coordinator's namespace, without taking a lease
#[derive(Subcommand)]
pub enum Lease {
    /// List each node's holder and ceiling
    List {
        /// Print JSON Lines
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        fleet: Fleet,
    },
    /// Declare a namespace to be new, so that its first generator need not wait
    ///
    /// Run it once, with the fleet's layout. Never run it at each deployment: after Redis has lost
    /// its data, it would skip the wait that keeps IDs from repeating.
    Init(Fleet),
}

#[derive(Args)]
pub struct Fleet {
    /// The kind of ID, as each has a namespace of its own
    #[arg(long, ignore_case = true, default_value = "snowflake")]
    kind: LeasedKind,
    #[command(flatten)]
    hybrid: HybridFlags,
}

#[derive(Clone, Copy, ValueEnum)]
enum LeasedKind {
    Snowflake,
    Hybrid,
}

impl Fleet {
    fn coordinator(&self, options: Options) -> Outcome<Coordinator> {
        let coordinator = match self.kind {
            LeasedKind::Snowflake => {
                self.hybrid.refuse_any()?;
                Coordinator::of(options)?
            }
            LeasedKind::Hybrid => {
                let layout = self.hybrid.read()?.layout;
                Coordinator::of_hybrid(HybridOptions::from(options).layout(layout))?
            }
        };
        coordinator.ok_or(Failure::WrongCall("give --coordinator, or set RIMEID_COORDINATOR"))
    }
}

impl Lease {
    pub fn run(self, options: Options, output: &mut Output) -> Outcome {
        match self {
            Self::List { json, fleet } => list::run(fleet.coordinator(options)?, json, output),
            Self::Init(fleet) => init(fleet.coordinator(options)?),
        }
    }
}

fn init(mut coordinator: Coordinator) -> Outcome {
    let place = name(&coordinator);
    if coordinator.init()? {
        tell(format_args!("{place} is ready"));
        return Ok(());
    }
    match coordinator.list()?.closed_until_ms.map(Rfc3339) {
        Some(end) => tell(format_args!("{place} is not new, and grants no node until {end}")),
        None => tell(format_args!("{place} was ready already")),
    }
    Ok(())
}

fn name(coordinator: &Coordinator) -> String {
    format!("the namespace {} of {}", coordinator.namespace(), coordinator.address())
}
