//! The fields of a parsed ID.

use rimeid::internal;

use super::error::Result;

#[derive(uniffi::Record)]
pub struct Parts {
    id: i64,
    timestamp_ms: i64,
    node: i64,
    datacenter: i64,
    worker: i64,
    sequence: i64,
}

impl From<rimeid::Parts> for Parts {
    fn from(parts: rimeid::Parts) -> Self {
        Self {
            id: parts.id.as_i64(),
            timestamp_ms: parts.timestamp_ms,
            node: parts.node.into(),
            datacenter: parts.datacenter.into(),
            worker: parts.worker.into(),
            sequence: parts.sequence.into(),
        }
    }
}

#[uniffi::export]
fn is_expired(timestamp_ms: i64, max_age_ms: i64) -> Result<bool> {
    Ok(internal::is_expired(timestamp_ms, &max_age_ms.into())?)
}
