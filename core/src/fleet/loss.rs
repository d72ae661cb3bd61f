//! How a lease ended other than by its holder's choice, and whether that may have repeated IDs.

use std::ops::RangeInclusive;

use super::holder::Grant;
use super::record::Node;
use crate::timeline::Timeline;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Loss {
    pub grant: Grant,
    /// Another holder's record of the node. There is none if the lease only ran out.
    pub next_record: Option<Node>,
}

impl Loss {
    /// Whether the next record can be this holder's own release, or that of the holder after it.
    pub fn follows_release(&self, last_used_ms: u64) -> bool {
        self.next_record.is_some_and(|next| {
            next.since_ms == Some(self.grant.since_ms) || next.floor_ms >= last_used_ms
        })
    }

    /// The ticks that both this holder and another may have used, if there are any.
    pub fn shared_ticks(
        &self,
        timeline: &Timeline,
        last_used_ms: u64,
    ) -> Option<RangeInclusive<u64>> {
        let own = self.grant;
        // A rightful successor has this holder's ceiling under its floor.
        let other = self.next_record.filter(|other| other.floor_ms < own.ceiling_ms)?;
        // A floor within this grant is the ceiling of yet another holder, whose record is gone. As
        // with a record of release 0.1.0, nothing then tells when the node was first used twice.
        let other_since_ms = other.since_ms.filter(|_| other.floor_ms <= own.since_ms);
        let after_ms = own.since_ms.max(other_since_ms.unwrap_or(0));
        let first = timeline.tick_at(after_ms).map_or(0, |tick| tick + 1);
        // The other's ceiling is no bound: what lies above it can still be granted.
        let last = timeline.tick_at(last_used_ms)?;
        (first <= last).then_some(first..=last)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fleet::holder::{Holder, Plan, View, Write};
    use crate::fleet::record::Namespace;
    use crate::fleet::settings::LeaseRequest;
    use crate::fleet::store::History;

    /// What a holder of 100 to 2,000, with a floor of 90 and IDs until 1,500, makes of `record`: whether it gives
    /// the node up, and the ticks that it reports.
    fn verdict(record: Node) -> Option<Option<RangeInclusive<u64>>> {
        let request = LeaseRequest::for_tests(1, 1000);
        let namespace = Some(Namespace { ttl_ms: 1000, ..Namespace::default() });
        let mut view = View { namespace, history: History::Intact, ..View::default() };
        view.nodes = vec![(0, Node { ceiling_ms: 90, is_released: true, ..Node::default() })];
        let mut holder = Holder::default();
        for now_ms in [101, 1000] {
            view.store_ms = now_ms;
            let plan = holder.plan(&request, &view, now_ms..now_ms, now_ms.into());
            let Ok(Plan::Write(write @ Write::Node(node, own))) = plan else { panic!("{plan:?}") };
            holder.settle(&write);
            view.nodes = vec![(node, own)];
        }
        view.nodes[0].1 = record;
        holder.displaced(&view).map(|loss| loss.shared_ticks(&Timeline::UNIX, 1500))
    }

    #[test]
    fn a_record_is_earlier_or_a_successor_or_a_rival() {
        let (earlier, harmless) = (None, Some(None));
        for (floor_ms, since_ms, ceiling_ms, is_released, expected) in [
            // Its own first record, and its predecessor's before and after that was freed.
            (90, Some(100), 1101, false, earlier.clone()),
            (0, Some(10), 900, false, earlier.clone()),
            (0, None, 900, false, earlier.clone()),
            (0, Some(10), 90, true, earlier),
            // A successor, and a rival that came after the last ID.
            (2000, Some(2100), 3100, false, harmless.clone()),
            (0, Some(1500), 2500, false, harmless),
            // A rival that lives, one that has left, and one with a shorter TTL.
            (0, Some(1200), 2200, false, Some(Some(1201..=1500))),
            (0, Some(1200), 1300, true, Some(Some(1201..=1500))),
            (0, Some(1200), 1700, false, Some(Some(1201..=1500))),
            // Two that were there first, one that follows another, and two of release 0.1.0.
            (90, Some(95), 1900, false, Some(Some(101..=1500))),
            (0, Some(10), 2200, false, Some(Some(101..=1500))),
            (1300, Some(1600), 2600, false, Some(Some(101..=1500))),
            (0, None, 2200, false, Some(Some(101..=1500))),
            (1300, None, 1300, true, Some(Some(101..=1500))),
        ] {
            let record = Node { floor_ms, since_ms, ceiling_ms, is_released, token: 7 };
            assert_eq!(verdict(record), expected, "{record:?}");
        }
    }
}
