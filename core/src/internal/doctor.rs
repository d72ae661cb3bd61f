//! What `rimeid doctor` shows and repairs.

use std::path::PathBuf;

use crate::error::error;
use crate::{Generator, Result};

/// What a generator knows beyond its status.
#[derive(Clone, Debug)]
pub struct Diagnosis {
    /// Where the node came from, in words.
    pub node_origin: String,
    /// The state file, in `host` scope.
    pub state_file: Option<PathBuf>,
    /// The gap to the clock beyond which no policy issues IDs.
    pub max_drift_ms: u64,
}

/// Looks into a generator.
pub fn diagnose(generator: &Generator) -> Diagnosis {
    Diagnosis {
        node_origin: generator.node_origin.clone(),
        state_file: generator.sequencer.home.state_file().map(PathBuf::from),
        max_drift_ms: generator.sequencer.policy.max_drift_ms,
    }
}

/// Lowers a state file that a wrong clock threw ahead to the present, in every process that uses it.
///
/// This takes the present clock to be right, so a person must confirm it: if it is the clock that
/// is behind, IDs repeat. The last tick that was used is skipped when it really comes, but others
/// that were used while the clock was ahead are not known.
pub fn repair(generator: &Generator) -> Result<()> {
    let sequencer = &generator.sequencer;
    let Some(path) = sequencer.home.state_file() else {
        return Err(error!(StateUnavailable, "there is no state file to repair in this scope"));
    };
    let now = sequencer.timeline.now(&sequencer.clock)?;
    if !sequencer.word().rewind(&sequencer.timeline, now) {
        return Err(error!(
            StateUnavailable,
            "the state file {path:?} can't note another repair, as eight are still ahead of the \
             clock: mend the clock, and use another node"
        ));
    }
    Ok(())
}
