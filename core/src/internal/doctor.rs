//! What `rimeid doctor` shows and repairs.

use std::path::{Path, PathBuf};

use crate::error::{QuotedPath, error};
use crate::home::{folder, state_file};
use crate::node::Node;
use crate::options::fields::{Fields, SECRETS};
use crate::options::value::Shown;
use crate::options::{environment, settings};
use crate::sequencer::Sequencer;
use crate::{Error, Generator, HybridGenerator, HybridOptions, Options, Result, Scope};

/// A generator that draws from a word.
pub trait Examinable {
    /// What [`diagnose`] and [`repair`] look at.
    fn insides(&self) -> Insides<'_>;
}

/// See [`Examinable`].
pub struct Insides<'a> {
    sequencer: &'a Sequencer,
    node: u32,
    node_origin: &'a str,
}

impl Examinable for Generator {
    fn insides(&self) -> Insides<'_> {
        Insides { sequencer: &self.sequencer, node: self.node(), node_origin: &self.node_origin }
    }
}

impl Examinable for HybridGenerator {
    fn insides(&self) -> Insides<'_> {
        Insides { sequencer: &self.sequencer, node: self.node(), node_origin: &self.node_origin }
    }
}

/// How a generator stands.
#[derive(Clone, Debug)]
pub struct Diagnosis {
    /// Among whom its IDs are unique.
    pub scope: Scope,
    /// Its node.
    pub node: u32,
    /// Where the node came from, in words.
    pub node_origin: String,
    /// The state file, in `host` scope.
    pub state_file: Option<PathBuf>,
    /// How far the node's last ID is ahead of the clock.
    pub clock_gap_ms: u64,
    /// Whether that is too far to close by itself, and a [`repair`] is safe.
    pub needs_repair: bool,
    /// Why a draw would fail, if it would.
    pub problem: Option<Error>,
}

/// Looks into a generator. It draws no ID from a healthy one: under a clock that is ahead, that
/// would do the very harm that it looks for.
pub fn diagnose(generator: &dyn Examinable) -> Diagnosis {
    let Insides { sequencer, node, node_origin } = generator.insides();
    let (health, state_file) = (sequencer.health(), sequencer.home.state_file());
    let is_far_ahead = !health.healthy && health.clock_gap_ms > sequencer.policy.max_drift_ms;
    let can_rewind = |now| sequencer.word().can_rewind(&sequencer.timeline, now);
    let can_rewind = sequencer.timeline.now(&sequencer.clock).is_ok_and(can_rewind);
    Diagnosis {
        scope: sequencer.home.scope(),
        node,
        node_origin: node_origin.to_owned(),
        state_file: state_file.map(PathBuf::from),
        clock_gap_ms: health.clock_gap_ms,
        needs_repair: is_far_ahead && state_file.is_some() && can_rewind,
        problem: if health.healthy { None } else { sequencer.take_without_waiting(1).err() },
    }
}

/// Lowers a state file that a wrong clock threw ahead to the present, in every process that uses it.
///
/// Every tick that was used while the clock was ahead is skipped when it really comes. New IDs sort
/// below those until then, so a person must confirm it.
pub fn repair(generator: &dyn Examinable) -> Result<()> {
    let sequencer = generator.insides().sequencer;
    let Some(path) = sequencer.home.state_file() else {
        return Err(error!(StateUnavailable, "there is no state file to repair in this scope"));
    };
    let now = sequencer.timeline.now(&sequencer.clock)?;
    if !sequencer.word().rewind(&sequencer.timeline, now) {
        return Err(error!(
            StateUnavailable,
            "the state file {path} can't be repaired without a risk of repeating IDs: mend the \
             clock, and move to a node that was never used",
            path = QuotedPath(path)
        ));
    }
    Ok(())
}

/// What a generator would make of its options and the environment.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// Each option that is set, and its value unless that is a secret.
    pub used: Vec<(&'static str, String)>,
    /// The `RIMEID_*` variables that have no effect.
    pub ignored: Vec<String>,
}

impl Settings {
    /// Those of a Snowflake generator.
    pub fn of(options: Options) -> Result<Self> {
        Ok(Self::new(&[options.or_environment()?.fields]))
    }

    /// Those of a hybrid generator.
    pub fn of_hybrid(options: HybridOptions) -> Result<Self> {
        let HybridOptions { own, mut common } = options.or_environment()?;
        common.fields.remove("layout");
        common.fields.remove("epoch_ms");
        Ok(Self::new(&[common.fields, own]))
    }

    fn new(fields: &[Fields]) -> Self {
        let used = fields.iter().flat_map(Fields::iter).map(|(name, value)| {
            (name, if SECRETS.contains(&name) { "hidden".into() } else { Shown(value).to_string() })
        });
        let (used, mut ignored) = (Vec::from_iter(used), environment::prefixed_variables());
        ignored.retain(|key| used.iter().all(|(name, _)| environment::variable_for(name) != *key));
        Self { used, ignored }
    }
}

/// Whether a Snowflake generator with these options and no coordinator can have `node`, or one
/// on this host has had it.
pub fn is_live_node(options: Options, node: u32) -> Result<bool> {
    let fields = options.or_environment()?.fields;
    let format = settings::layout(&fields)?.format();
    let file_name = state_file::file_name(&crate::home::word_name(&format.id_space, node));
    let locations = folder::locations(fields.text("state_dir")?.map(Path::new), &file_name)?;
    Ok(locations.iter().any(|location| location.path.exists())
        || Node::can_be(node, &fields, &format))
}
