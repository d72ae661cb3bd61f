//! The real session, holder, SQL store and sequencer, against a server in memory, on simulated time.
//!
//! A seed fixes everything. `SIMULATION_SEEDS=FIRST..END` chooses the seeds to run.

mod client;
mod dice;
mod late_writes;
mod ledger;
mod process;
mod server;
mod storm;
mod unseen_loss;
mod world;

pub(super) use server::Server;
pub(super) use world::round_trip;
pub(crate) use world::seeded_bits;

/// A way to blind one guard, to show that the checks can fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Sabotage {
    HideCeilings,
    HideRestarts,
    /// A table's marker is dropped with it.
    HideMarkers,
    SkipComparison,
    /// A copy of a lease file is taken for the original, whose holder goes on.
    TrustCopies,
    /// A lease file's mark does not follow the ticks that are used.
    HideMarks,
}

fn seeds(usual: u64) -> std::ops::Range<u64> {
    let Ok(seeds) = std::env::var("SIMULATION_SEEDS") else { return 0..usual };
    let (first, end) = seeds.split_once("..").expect("SIMULATION_SEEDS is FIRST..END");
    first.parse().unwrap()..end.parse().unwrap()
}
