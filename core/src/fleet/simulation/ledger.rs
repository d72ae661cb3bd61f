//! Every range that a holder was told is its own, kept apart from the store that may forget it.

use std::collections::BTreeMap;

use crate::fleet::holder::Grant;

/// The ceiling of each (node, floor, holder).
#[derive(Default)]
pub(super) struct Ledger(BTreeMap<(u32, u64, usize), u64>);

impl Ledger {
    pub fn grant(&mut self, holder: usize, grant: Grant) {
        let ceiling_ms = self.0.entry((grant.node, grant.floor_ms, holder)).or_default();
        *ceiling_ms = grant.ceiling_ms.max(*ceiling_ms);
    }

    /// The holder promises never to use what is above `last_used_ms`.
    pub fn give_back(&mut self, holder: usize, grant: Grant, last_used_ms: u64) {
        let key = (grant.node, grant.floor_ms, holder);
        self.0.entry(key).and_modify(|ceiling_ms| *ceiling_ms = last_used_ms.min(*ceiling_ms));
    }

    pub fn check(&self) -> Result<(), String> {
        let ranges =
            || self.0.iter().filter(|((_, floor_ms, _), ceiling_ms)| floor_ms < ceiling_ms);
        for (earlier, later) in ranges().zip(ranges().skip(1)) {
            let ((&(node, ..), &ceiling_ms), (&(next_node, floor_ms, _), _)) = (earlier, later);
            if node == next_node && floor_ms < ceiling_ms {
                return Err(format!("two grants overlap: {earlier:?} and {later:?}"));
            }
        }
        Ok(())
    }
}
