//! The fields of a parsed ID.

use std::mem::MaybeUninit;

use rimeid::{Parts, internal};

use super::error::{call, rimeid_code, rimeid_error};
use super::memory::required;

/// What an ID holds. This struct never changes.
#[repr(C)]
pub struct rimeid_parts {
    /// The ID itself.
    id: u64,
    /// The start of the ID's tick, in Unix milliseconds.
    timestamp_ms: i64,
    /// The whole node number.
    node: u32,
    /// The node's top datacenter_bits; 0 in a layout with none.
    datacenter: u32,
    /// The rest of the node.
    worker: u32,
    /// The ID's place within its tick.
    sequence: u32,
}

impl From<Parts> for rimeid_parts {
    #[inline]
    fn from(parts: Parts) -> Self {
        let Parts { id, timestamp_ms, node, datacenter, worker, sequence, .. } = parts;
        Self { id: id.as_u64(), timestamp_ms, node, datacenter, worker, sequence }
    }
}

/// Whether an ID with this timestamp is older than `max_age_ms` by the system clock.
#[unsafe(no_mangle)]
pub extern "C" fn rimeid_is_expired(
    timestamp_ms: i64,
    max_age_ms: i64,
    expired: Option<&mut MaybeUninit<bool>>,
    error: Option<&mut MaybeUninit<Box<rimeid_error>>>,
) -> rimeid_code {
    call(error, || {
        required(expired, "expired")?
            .write(internal::is_expired(timestamp_ms, &max_age_ms.into())?);
        Ok(())
    })
}
