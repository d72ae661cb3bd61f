//! What is logged of a lease, so that an ID can be traced to the process that made it.

use std::fmt;
use std::ops::RangeInclusive;

use super::holder::Grant;
use super::lease::Lease;
use super::session::holder_name;
use crate::calendar::Rfc3339;
use crate::timeline::max_of;

/// Displays as a node and its fleet.
struct NodeOf<'a>(&'a Lease, u32);

impl fmt::Display for NodeOf<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(Lease { place, .. }, node) = self;
        write!(f, "node {node} of the namespace \"{}\" of {}", place.namespace, place.address)
    }
}

fn now(lease: &Lease) -> Rfc3339 {
    Rfc3339(lease.clock.read().unix_ms as i64)
}

pub(super) fn taken(lease: &Lease, grant: Grant) {
    let (node, at) = (NodeOf(lease, grant.node), now(lease));
    log::info!(target: "rimeid", "{} took the lease on {node} at {at}", holder_name());
}

pub(super) fn freed(lease: &Lease, grant: Grant) {
    let (node, at) = (NodeOf(lease, grant.node), now(lease));
    log::info!(target: "rimeid", "{} freed the lease on {node} at {at}", holder_name());
}

pub(super) fn lost(lease: &Lease, grant: Grant, cause: &str) {
    let (node, at) = (NodeOf(lease, grant.node), now(lease));
    log::warn!(target: "rimeid", "{} lost the lease on {node} at {at}, as {cause}", holder_name());
}

pub(super) fn stopped_or_resumed(lease: &Lease, failure: Option<&crate::Error>) {
    let (holder, at) = (holder_name(), now(lease));
    match failure {
        Some(error) => {
            log::warn!(target: "rimeid", "{holder} has stopped making IDs at {at}: {error}")
        }
        None => log::warn!(target: "rimeid", "{holder} has resumed making IDs at {at}"),
    }
}

pub(super) fn passed_over(node: u32) {
    log::warn!(
        target: "rimeid",
        "the preferred node {node} is passed over, as a process on this host is using it with no \
         coordinator: remove the setting node wherever there is a coordinator"
    );
}

pub(super) fn possible_duplicates(lease: &Lease, node: u32, ticks: RangeInclusive<u64>) {
    let (format, (first, last)) = (&lease.format, ticks.into_inner());
    let lowest_in =
        |tick| u128::from(tick) << format.time_shift | u128::from(node) << format.node_shift;
    let all_nodes = u128::from(max_of(format.node_bits)) << format.node_shift;
    let (lowest, highest) =
        (lowest_in(first), lowest_in(last) | ((1 << format.time_shift) - 1) & !all_nodes);
    let [from, to] = [first, last].map(|tick| Rfc3339(format.timeline.start_ms(tick) as i64));
    log::error!(
        target: "rimeid",
        "possible duplicate IDs: another process also held {} from {from} to {to}, so the \
         coordinator has lost data or the process was copied. Check that node's IDs from {lowest} \
         to {highest}",
        NodeOf(lease, node)
    );
}
