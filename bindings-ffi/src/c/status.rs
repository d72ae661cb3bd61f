//! What a generator reports about itself.

use rimeid::{Scope, Status};

/// Among whom a generator's IDs are unique.
pub type rimeid_scope = i32;

/// This process, and those that it forks once the generator exists.
pub const RIMEID_SCOPE_PROCESS: rimeid_scope = 1;
/// Every process that uses the same state folder.
pub const RIMEID_SCOPE_HOST: rimeid_scope = 2;
/// Every process that uses the same coordinator and namespace.
pub const RIMEID_SCOPE_FLEET: rimeid_scope = 3;

/// A snapshot of a generator. Later releases may add fields at the end.
#[repr(C)]
pub struct rimeid_status {
    /// Among whom the IDs are unique.
    scope: rimeid_scope,
    /// The node that the IDs carry.
    node: u32,
    /// Whether a call made now would get an ID.
    healthy: bool,
    /// The latest ID from this generator, or 0 before the first.
    last_id: u64,
    /// The high half of that ID if it is a hybrid one, and otherwise 0.
    last_id_high: u64,
    /// How far the node's last ID is ahead of the clock, or 0.
    clock_gap_ms: u64,
    /// When the lease runs out unless renewed, in Unix milliseconds. 0 outside a fleet.
    lease_expires_at_ms: i64,
    /// IDs issued by this generator.
    ids: u64,
    /// Ticks that a call found full.
    full_ticks: u64,
    /// Times that the clock fell behind the last ID.
    clock_regressions: u64,
    /// Draws that failed.
    errors: u64,
    /// Times that another process was found to have held the leased node while IDs were drawn.
    possible_duplicates: u64,
}

impl rimeid_status {
    pub fn new<T>(status: Status<T>, bits: fn(T) -> u128) -> Self {
        let last_id = status.last_id.map_or(0, bits);
        Self {
            scope: match status.scope {
                Scope::Process => RIMEID_SCOPE_PROCESS,
                Scope::Host => RIMEID_SCOPE_HOST,
                Scope::Fleet => RIMEID_SCOPE_FLEET,
            },
            node: status.node,
            healthy: status.healthy,
            last_id: last_id as u64,
            last_id_high: (last_id >> 64) as u64,
            clock_gap_ms: status.clock_gap_ms,
            lease_expires_at_ms: status.lease_expires_at_ms.unwrap_or(0),
            ids: status.ids,
            full_ticks: status.full_ticks,
            clock_regressions: status.clock_regressions,
            errors: status.errors,
            possible_duplicates: status.possible_duplicates,
        }
    }
}
