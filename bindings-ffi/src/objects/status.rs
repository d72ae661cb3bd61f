//! What a generator reports about itself.

use rimeid::Scope;

use super::wide::Wide;

#[uniffi::remote(Enum)]
pub enum Scope {
    Process,
    Host,
    Fleet,
}

#[derive(uniffi::Record)]
pub struct Status {
    scope: Scope,
    node: i64,
    healthy: bool,
    last_id: Option<Wide>,
    clock_gap_ms: i64,
    lease_expires_at_ms: Option<i64>,
    ids: i64,
    full_ticks: i64,
    clock_regressions: i64,
    errors: i64,
    possible_duplicates: i64,
}

impl<T: Into<Wide>> From<rimeid::Status<T>> for Status {
    fn from(status: rimeid::Status<T>) -> Self {
        Self {
            scope: status.scope,
            node: status.node.into(),
            healthy: status.healthy,
            last_id: status.last_id.map(Into::into),
            clock_gap_ms: status.clock_gap_ms as i64,
            lease_expires_at_ms: status.lease_expires_at_ms,
            ids: status.ids as i64,
            full_ticks: status.full_ticks as i64,
            clock_regressions: status.clock_regressions as i64,
            errors: status.errors as i64,
            possible_duplicates: status.possible_duplicates as i64,
        }
    }
}
