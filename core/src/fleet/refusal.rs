//! Why a store that answered grants nothing, and how that is told to a user.

use std::time::Duration;

use super::settings::{LeaseRequest, StoreLocation};
use crate::error::{Quoted, error};
use crate::{Error, Layout};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Refusal {
    OtherLayout(String),
    ClockAhead {
        by_ms: u64,
    },
    ClockBehind {
        by_ms: u64,
    },
    /// Forgotten grants may still be in use.
    Closed {
        for_ms: u64,
        may_be_new: bool,
    },
    /// Every free node was last used too far ahead of this clock.
    CeilingsAhead {
        by_ms: u64,
    },
    Exhausted {
        for_ms: u64,
    },
}

impl Refusal {
    pub fn to_error(&self, place: &StoreLocation, request: &LeaseRequest) -> Error {
        let (address, namespace) = (&place.address, &place.namespace);
        match *self {
            Self::OtherLayout(ref theirs) => error!(
                InvalidConfig,
                "the namespace \"{namespace}\" of {address} is for the layout {}, not {}: use the \
                 same layout and epoch. Or else, if none of its IDs was kept or the two sets never \
                 meet, give every process another namespace",
                layout_name(theirs),
                layout_name(&request.id_space)
            ),
            Self::ClockAhead { by_ms } => error!(
                ClockRegression,
                "this clock is {by_ms} ms ahead of the coordinator {address}, more than half of \
                 lease_ttl_ms {}: set the clock that is wrong",
                request.ttl_ms
            ),
            Self::ClockBehind { by_ms } => error!(
                ClockRegression,
                "this clock is {by_ms} ms behind the coordinator {address}, more than a minute: \
                 set the clock that is wrong"
            ),
            Self::Closed { for_ms, may_be_new } => error!(
                CoordinatorUnavailable,
                "the namespace \"{namespace}\" of {address} grants no node for {for_ms} ms, until \
                 any lease that was forgotten has run out, as {}",
                match may_be_new {
                    true => "it has no history, and so may have been emptied",
                    false => "the server was emptied, restarted or failed over",
                }
            )
            .retry_after(Duration::from_millis(for_ms)),
            Self::CeilingsAhead { by_ms } => error!(
                ClockRegression,
                "this clock is {by_ms} ms behind the last IDs of every free node in the namespace \
                 \"{namespace}\" of {address}, too far to go on from them: set the clock or wait"
            )
            .retry_after(Duration::from_millis(by_ms.saturating_sub(request.max_drift_ms))),
            Self::Exhausted { for_ms } => error!(
                NodesExhausted,
                "the nodes {}-{} of the namespace \"{namespace}\" of {address} are all leased: \
                 wait for one to be freed, run fewer processes, or widen node_range to nodes that \
                 nothing else uses",
                request.pool.nodes.start(),
                request.pool.nodes.end()
            )
            .retry_after(Duration::from_millis(for_ms.min(request.ttl_ms))),
        }
    }
}

fn layout_name(id_space: &str) -> String {
    match Layout::PRESETS.iter().find(|(_, preset)| preset.format().id_space == id_space) {
        Some((name, _)) => format!("\"{name}\" ({id_space})"),
        None => Quoted(id_space).to_string(),
    }
}
