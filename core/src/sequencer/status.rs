//! What a generator reports about itself.

use std::fmt;

use crate::Id;

/// Among whom a generator's IDs are unique.
///
/// ```
/// use rimeid::{Generator, Options, Scope};
///
/// let scope_of = |options| Generator::new(options).map(|generator| generator.status().scope);
/// assert_eq!(scope_of(Options::new().node(7))?, Scope::Host);
/// assert_eq!(scope_of(Options::new().node(8).shared(false))?, Scope::Process);
/// # Ok::<(), rimeid::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    /// This process, and those that it forks once the generator exists.
    Process,
    /// Every process that uses the same state folder.
    Host,
    /// Every process that uses the same coordinator and namespace.
    Fleet,
}

impl Scope {
    /// The scope's name in every language, such as `host`.
    pub const fn as_str(self) -> &'static str {
        match self {
            Self::Process => "process",
            Self::Host => "host",
            Self::Fleet => "fleet",
        }
    }
}

impl fmt::Display for Scope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// A snapshot from [`Generator::status`](crate::Generator::status). The counts are of that
/// generator alone.
///
/// ```
/// let generator = rimeid::Generator::new(rimeid::Options::new().node(7))?;
/// let id = generator.next_id()?;
/// let status = generator.status();
/// assert!(status.healthy);
/// assert_eq!((status.node, status.ids, status.last_id), (7, 1, Some(id)));
/// # Ok::<(), rimeid::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Status<T = Id> {
    /// Among whom the IDs are unique.
    pub scope: Scope,
    /// The node that the IDs carry.
    pub node: u32,
    /// Whether a call made now would get an ID.
    pub healthy: bool,
    /// The latest ID from this generator.
    pub last_id: Option<T>,
    /// How far the node's last ID is ahead of the clock, or 0.
    pub clock_gap_ms: u64,
    /// When the lease runs out unless renewed, in Unix milliseconds. `None` outside a fleet.
    pub lease_expires_at_ms: Option<i64>,
    /// IDs issued.
    pub ids: u64,
    /// Ticks that a call found full.
    pub full_ticks: u64,
    /// Times that the clock fell behind the last ID.
    pub clock_regressions: u64,
    /// Draws that failed.
    pub errors: u64,
    /// Times that another process was found to have held this generator's leased node while IDs
    /// were drawn. Each is logged as an error, with the IDs to check.
    pub possible_duplicates: u64,
}
