//! Where a word lives. The scopes differ in this and in nothing else.

#[cfg(not(target_family = "wasm"))]
#[cfg_attr(not(unix), path = "inherited_access.rs")]
mod access;
#[cfg(not(target_family = "wasm"))]
pub(crate) mod current_file;
#[cfg(not(target_family = "wasm"))]
pub(crate) mod folder;
#[cfg(not(target_family = "wasm"))]
mod host;
#[cfg(not(target_family = "wasm"))]
mod mapped_file;
pub(crate) mod mapping;
#[cfg(not(target_family = "wasm"))]
pub(crate) mod power_loss;
pub(crate) mod process;
#[cfg(not(target_family = "wasm"))]
pub(crate) mod state_file;

use std::path::Path;
use std::sync::Arc;

use mapping::{Page, PageCell};

use crate::clock::TimeSource;
use crate::node::Node;
use crate::options::settings::{Policy, Storage};
use crate::timeline::{Moment, Timeline};
use crate::{Result, Scope};

/// What a call may wait for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Blocking {
    /// Nothing that can block, for a binding that holds an interpreter's lock. Any error only
    /// means "ask again where blocking is allowed", and is thrown away.
    Never,
    /// Local work such as a disk sync, but no waiting for a tick or for the network.
    OnDisk,
    /// Whatever is needed, within bounds.
    Allowed,
}

/// One generator's hold on its word. The sequencer consults it whenever it reads the clock, which
/// is at least once a tick, and never on the fast path.
pub(crate) trait Home: Send + Sync {
    fn scope(&self) -> Scope;

    fn node(&self) -> u32;

    fn cell(&self) -> &Arc<PageCell>;

    /// Makes sure that the cell holds the right page for `now`. Runs before the word is touched.
    fn check(&self, _now: Moment, _blocking: Blocking) -> Result<()> {
        Ok(())
    }

    /// Allows IDs of `tick` to be drawn from `page`, and says which node they carry.
    fn permit(&self, _page: &Page, _tick: u64, _blocking: Blocking) -> Result<u32> {
        Ok(self.node())
    }

    /// How long a user of a lost word can go on issuing from it, which a new word must sit out.
    fn handover_ms(&self) -> u64 {
        0
    }

    fn state_file(&self) -> Option<&Path> {
        None
    }

    /// Whether the state file can move between the default folders.
    #[cfg(not(target_family = "wasm"))]
    fn may_move(&self) -> bool {
        false
    }

    /// Gives back what was leased.
    fn close(&self) {}

    fn lease_expires_at_ms(&self) -> Option<i64> {
        None
    }

    fn possible_duplicates(&self) -> u64 {
        0
    }
}

/// Which word a home is opened for, and how it will be used.
#[cfg_attr(target_family = "wasm", allow(dead_code))]
pub(crate) struct WordSpec<'a> {
    /// Names the set of IDs. Generators of one space and node share a word.
    pub id_space: &'a str,
    pub node: &'a Node,
    pub timeline: Timeline,
    pub policy: Policy,
    pub clock: &'a TimeSource,
}

impl WordSpec<'_> {
    fn word_name(&self) -> String {
        word_name(self.id_space, self.node.number)
    }
}

pub(crate) fn word_name(id_space: &str, node: u32) -> String {
    format!("{id_space}-node{node}")
}

pub(crate) fn open(spec: &WordSpec<'_>, storage: Storage<'_>) -> Result<Box<dyn Home>> {
    if !storage.shared {
        return process::open(spec);
    }
    #[cfg(not(target_family = "wasm"))]
    return host::open(spec, storage);
    #[cfg(target_family = "wasm")]
    Err(crate::error::error!(
        InvalidConfig,
        "shared=true needs a state file, and WebAssembly has none: leave it out"
    ))
}
