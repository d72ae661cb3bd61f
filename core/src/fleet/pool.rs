//! Which free node a new lease takes.
//!
//! A store can forget a lease in ways that nobody can see, and a host with a fixed node is in no
//! store at all. A rule such as "the lowest free node" would then give a newcomer the very node that
//! is in use. So the node is random, and is drawn from where nothing else is likely to be.

use std::ops::{Range, RangeInclusive};

use super::holder::{Grant, View};
use super::record::Node;
use super::refusal::Refusal;
use super::settings::LeaseRequest;

/// How many free nodes the draw is among. Each node that is ever leased keeps a record, which every
/// newcomer reads, so a layout with millions of nodes must not use them all.
const CHOICES: usize = 512;
/// Release 0.1.0 leases the lowest free node. At most this many are left to it.
const MOST_LEFT_AT_THE_START: u64 = 16;
/// One node in this many, at the top, is left for backfills.
const NODES_PER_BACKFILL: u64 = 128;

/// The nodes that may be leased.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Pool {
    pub nodes: RangeInclusive<u32>,
    /// The same nodes, in four parts. A part is used only when those before it have no free node.
    parts: [Range<u64>; 4],
}

impl Pool {
    /// `nodes` lie within `datacenter`, which is all of the layout's nodes if none was given.
    pub fn new(nodes: RangeInclusive<u32>, datacenter: Range<u64>, layout_nodes: u64) -> Self {
        let (start, end) = (u64::from(*nodes.start()), u64::from(*nodes.end()) + 1);
        let first_few_end = start + ((end - start) / 4).min(MOST_LEFT_AT_THE_START);
        let top_of = |all: Range<u64>| all.end - (all.end - all.start).div_ceil(NODES_PER_BACKFILL);
        let backfills = top_of(datacenter.clone()).min(top_of(0..layout_nodes));
        let backfills = backfills.clamp(first_few_end, end);
        // The lower half is for the numbers that people give, and for automatic nodes.
        let half = datacenter.start.midpoint(datacenter.end).clamp(first_few_end, backfills);
        let parts = [half..backfills, first_few_end..half, start..first_few_end, backfills..end];
        Self { nodes, parts }
    }

    /// Whether `node` is leased only when all others are taken.
    pub fn is_for_backfills(&self, node: u32) -> bool {
        self.parts[3].contains(&node.into())
    }

    /// Each part from its top down, which is further from the numbers that people give.
    fn parts(&self) -> impl Iterator<Item = impl Iterator<Item = u32>> {
        self.parts.iter().map(|part| part.clone().rev().map(|node| node as u32))
    }
}

/// A free node, as a grant with no time in it yet. `local_ms` is this host's clock from before the
/// view was read and from after, and `dice` is random.
pub(super) fn choose(
    request: &LeaseRequest,
    view: &View,
    namespace_floor_ms: u64,
    local_ms: &Range<u64>,
    dice: u128,
) -> Result<Grant, Refusal> {
    let begins_ms = beginning(request, view, local_ms.start);
    let if_free = |node| {
        let record = view.node(node);
        if request.in_use_here == Some(node) || record.is_some_and(|it| it.is_held(view.store_ms)) {
            return None;
        }
        let floor_ms = namespace_floor_ms.max(record.map_or(0, |record| record.ceiling_ms));
        let since_ms = floor_ms.max(begins_ms);
        Some(Grant { node, floor_ms, since_ms, ceiling_ms: since_ms })
    };
    // A node whose last IDs are ahead of this clock would have to be waited for.
    let if_ready = |node| if_free(node).filter(|grant| grant.floor_ms <= local_ms.end);

    if let Some(grant) = request.preferred.and_then(if_ready) {
        return Ok(grant);
    }
    // The nodes that have no record are all alike, so the search need not go far into them.
    let parts = || request.pool.parts().map(|part| part.take(view.nodes.len() + CHOICES));
    for part in parts() {
        let ready: Vec<_> = part.filter_map(if_ready).take(CHOICES).collect();
        if !ready.is_empty() {
            return Ok(ready[dice as usize % ready.len()]);
        }
    }

    let free: Vec<_> = parts().filter_map(|part| nearest(part.filter_map(if_free), dice)).collect();
    let Some(&grant) = free.iter().min_by_key(|grant| grant.floor_ms) else {
        let in_pool = view.nodes.iter().filter(|(node, _)| request.pool.nodes.contains(node));
        let soonest_ms = in_pool.map(|(_, record)| record.ceiling_ms).min().unwrap_or(0);
        return Err(Refusal::Exhausted { for_ms: soonest_ms.saturating_sub(view.store_ms) });
    };
    let by_ms = grant.floor_ms - local_ms.end;
    if by_ms > request.max_drift_ms || grant.floor_ms > view.store_ms + request.ttl_ms / 2 {
        return Err(Refusal::CeilingsAhead { by_ms });
    }
    Ok(grant)
}

/// A random one of those with the lowest floor. Just after a wait, all have the namespace's.
fn nearest(free: impl Iterator<Item = Grant>, dice: u128) -> Option<Grant> {
    let mut free: Vec<_> = free.collect();
    let lowest_ms = free.iter().map(|grant| grant.floor_ms).min()?;
    free.retain(|grant| grant.floor_ms == lowest_ms);
    Some(free[dice as usize % free.len().min(CHOICES)])
}

/// The time that a new lease's IDs are dated after, which leaves it the present tick. But a holder
/// that has just left may have used that tick on a higher node. Then it is given up, so that the
/// IDs of two programs that run one after the other still rise.
fn beginning(request: &LeaseRequest, view: &View, local_ms: u64) -> u64 {
    let last_used = |record: &Node| record.is_released.then_some(record.ceiling_ms);
    let past = view.nodes.iter().filter_map(|(_, it)| last_used(it)).filter(|&ms| ms <= local_ms);
    past.fold(local_ms.saturating_sub(request.tick_ms), u64::max)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    const NOW_MS: u64 = 1_000_000;

    fn request(pool: Pool) -> LeaseRequest {
        LeaseRequest { pool, ..LeaseRequest::for_tests(1, 1000) }
    }

    /// Every node that a roll of the dice can give.
    fn choices(request: &LeaseRequest, view: &View, floor_ms: u64) -> BTreeSet<u32> {
        let node = |dice| choose(request, view, floor_ms, &(NOW_MS..NOW_MS), dice).ok();
        (0..600).filter_map(node).map(|grant| grant.node).collect()
    }

    #[test]
    fn the_parts_follow_the_map_scaled_to_the_layout_or_the_datacenter() {
        for (nodes, datacenter, layout, parts) in [
            (0..=1023, 0..1024, 1024, [512..1016, 16..512, 0..16, 1016..1024]),
            (512..=1023, 0..1024, 1024, [528..1016, 528..528, 512..528, 1016..1024]),
            (0..=7, 0..1024, 1024, [8..8, 2..8, 0..2, 8..8]),
            (32..=63, 32..64, 1024, [48..63, 40..48, 32..40, 63..64]),
            (992..=1023, 992..1024, 1024, [1008..1016, 1000..1008, 992..1000, 1016..1024]),
            (0..=31, 0..32, 32, [16..31, 8..16, 0..8, 31..32]),
            (0..=0, 0..1, 1, [0..0, 0..0, 0..0, 0..1]),
        ] {
            assert_eq!(Pool::new(nodes, datacenter, layout).parts, parts);
        }
    }

    #[test]
    fn every_free_node_of_a_part_is_as_likely_and_the_next_part_waits_its_turn() {
        let request = request(Pool::new(0..=1023, 0..1024, 1024));
        let mut view = View { store_ms: NOW_MS, ..View::default() };
        let held = Node { ceiling_ms: NOW_MS, ..Node::default() };
        for part in [512..1016, 16..512, 0..16, 1016..1024, 0..0] {
            // A clock that is a little behind the namespace's floor has the same choice.
            for floor_ms in [0, NOW_MS + 1] {
                assert_eq!(choices(&request, &view, floor_ms), part.clone().collect());
            }
            view.nodes.extend(part.map(|node| (node, held)));
            view.nodes.sort_unstable_by_key(|&(node, _)| node);
        }
    }

    #[test]
    fn a_layout_with_many_nodes_uses_few_of_them() {
        let request = request(Pool::new(0..=u32::MAX, 0..1 << 32, 1 << 32));
        let mut view = View { store_ms: NOW_MS, ..View::default() };
        let first = choices(&request, &view, 0);
        view.nodes.extend(first.iter().map(|&node| (node, Node::default())));
        assert_eq!((first.len(), choices(&request, &view, 0)), (CHOICES, first));
    }
}
