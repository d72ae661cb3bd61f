//! What every holder was granted, drew and reported, kept apart from the store that may forget it.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use crate::fleet::holder::Grant;
use crate::sequencer::Run;

/// A tick, a node and a sequence number, which sort as the ID does.
pub(super) type Id = (u64, u64, u64);

#[derive(Default)]
pub(super) struct Ledger {
    /// The last millisecond that may be used, for each node, start of a lease and holder.
    grants: BTreeMap<(u32, u64, usize), u64>,
    ids: BTreeSet<Id>,
    pub repeats: Vec<Id>,
    /// The nodes and ticks that holders said to check.
    pub reports: Vec<(u32, RangeInclusive<u64>)>,
    pub faults: Vec<String>,
}

impl Ledger {
    pub fn grant(&mut self, holder: usize, grant: Grant) {
        let ceiling_ms = self.grants.entry((grant.node, grant.since_ms, holder)).or_default();
        *ceiling_ms = grant.ceiling_ms.max(*ceiling_ms);
    }

    /// The holder promises never to use what is above `last_used_ms`.
    pub fn give_back(&mut self, holder: usize, grant: Grant, last_used_ms: u64) {
        let granted = self.grants.entry((grant.node, grant.since_ms, holder));
        granted.and_modify(|ceiling_ms| *ceiling_ms = last_used_ms.min(*ceiling_ms));
    }

    /// Takes one ID of a holder that has `grant`, and whose last was `before`.
    pub fn draw(&mut self, run: Run, grant: Option<Grant>, before: Id) -> Id {
        let id = (run.tick, run.node, run.first);
        let covers = |it: Grant| {
            u64::from(it.node) == run.node && it.since_ms < run.tick && run.tick <= it.ceiling_ms
        };
        if !grant.is_some_and(covers) || id <= before {
            self.faults.push(format!("{id:?} was drawn after {before:?}, under {grant:?}"));
        }
        if !self.ids.insert(id) {
            self.repeats.push(id);
        }
        id
    }

    pub fn is_reported(&self, &(tick, node, _): &Id) -> bool {
        self.reports.iter().any(|(it, ticks)| u64::from(*it) == node && ticks.contains(&tick))
    }

    /// Stronger than a repeat: two holders were allowed the same tick of a node.
    pub fn overlap(&self) -> Option<String> {
        let spans = || self.grants.iter().filter(|((_, since_ms, _), end_ms)| since_ms < end_ms);
        spans().zip(spans().skip(1)).find_map(|(earlier, later)| {
            let ((&(node, ..), &end_ms), (&(next_node, since_ms, _), _)) = (earlier, later);
            (node == next_node && since_ms < end_ms)
                .then(|| format!("two grants overlap: {earlier:?} and {later:?}"))
        })
    }
}
