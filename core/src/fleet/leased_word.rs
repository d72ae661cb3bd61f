//! A leased word, and the grant that bounds it, as draws see them without a lock.

use std::sync::Arc;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use super::holder::Grant;
use crate::home::mapping::{Page, PageCell};
use crate::sync::AtomicU64;
use crate::timeline::{Timeline, max_of};
use crate::word::Word;

const NO_GRANT: u64 = 0;

/// One thread at a time may change it.
pub(super) struct LeasedWord {
    /// In private memory: a forked child goes on from a copy, on a node of its own.
    pub cell: Arc<PageCell>,
    timeline: Timeline,
    /// The ceiling's tick and the node, in one atomic so that they are always of one grant.
    grant: AtomicU64,
    last_node: AtomicU32,
}

impl LeasedWord {
    pub fn new(timeline: Timeline) -> Self {
        let cell = PageCell::new(Page::private());
        Self { cell, timeline, grant: AtomicU64::new(NO_GRANT), last_node: 0.into() }
    }

    pub fn word(&self) -> &Word {
        self.cell.page().word()
    }

    /// The node, if `tick` is not above the ceiling. The word itself keeps draws above the floor.
    #[inline]
    pub fn node_for(&self, tick: u64) -> Option<u32> {
        let (grant, node_bits) = (self.grant.load(Acquire), self.timeline.node_bits);
        (grant != NO_GRANT && tick <= grant >> node_bits)
            .then_some((grant & max_of(node_bits)) as u32)
    }

    pub fn last_node(&self) -> u32 {
        self.last_node.load(Relaxed)
    }

    /// Lets draws use a renewal of the grant that they have, or a new one after a seal.
    pub fn publish(&self, grant: Grant) {
        let (timeline, word) = (&self.timeline, self.word());
        let tick_at = |unix_ms| timeline.tick_at(unix_ms).unwrap_or(0).min(timeline.max_tick());
        if self.grant.load(Relaxed) == NO_GRANT {
            // Before the grant shows, so that a draw that planned a lower tick fails its swap. The
            // last tick is given up too, so that IDs rise when the node changes.
            let spent = tick_at(grant.since_ms).max(timeline.tick_of(word.last()));
            word.raise_to(timeline.full_word(spent));
        } else {
            assert_eq!(grant.node, self.last_node(), "the node changes only after a seal");
        }
        self.last_node.store(grant.node, Relaxed);
        let packed = tick_at(grant.ceiling_ms) << timeline.node_bits | u64::from(grant.node);
        self.grant.store(packed, Release);
    }

    /// Withdraws the grant, and returns the start of the last tick that it will ever have served.
    ///
    /// A draw that was permitted a moment ago may still be about to swap the word. So the word is
    /// moved, which fails that swap and makes the draw ask again.
    pub fn seal(&self) -> u64 {
        let (timeline, word) = (&self.timeline, self.word());
        let had_grant = self.grant.swap(NO_GRANT, Release) != NO_GRANT;
        loop {
            let last = word.last();
            let (last_tick, sealed_tick) =
                (timeline.tick_of(last), timeline.tick_of(last.saturating_add(1)));
            if had_grant && sealed_tick > last_tick {
                // The tick is full, so the word must run one ahead, which is no fault of the clock.
                word.borrow(sealed_tick, last_tick);
            }
            let sealed = timeline.full_word(sealed_tick);
            if !had_grant || sealed <= last || word.advance(last, sealed) {
                return timeline.start_ms(last_tick);
            }
        }
    }
}

/// A leased word with no renewer behind it, for the simulation and loom.
#[cfg(test)]
pub(super) struct BareHome(pub Arc<LeasedWord>);

#[cfg(test)]
impl crate::home::Home for BareHome {
    fn scope(&self) -> crate::Scope {
        crate::Scope::Fleet
    }

    fn node(&self) -> u32 {
        self.0.last_node()
    }

    fn cell(&self) -> &Arc<PageCell> {
        &self.0.cell
    }

    fn permit(&self, _: &Page, tick: u64, _: crate::home::Blocking) -> crate::Result<u32> {
        self.0.node_for(tick).ok_or_else(|| crate::error::error!(LeaseLost, "it is not granted"))
    }
}

#[cfg(all(test, not(loom)))]
mod tests {
    use super::*;

    const TIMELINE: Timeline = Timeline { tick_ms: 10, epoch_ms: 1000, ..Timeline::UNIX };

    fn granted() -> LeasedWord {
        let leased_word = LeasedWord::new(TIMELINE);
        leased_word.publish(Grant { node: 7, floor_ms: 0, since_ms: 1055, ceiling_ms: 1099 });
        leased_word
    }

    #[test]
    fn only_whole_ticks_above_the_floor_and_up_to_the_ceiling_are_open() {
        let leased_word = granted();
        assert_eq!(leased_word.word().last(), TIMELINE.full_word(5));
        assert_eq!([9, 10].map(|tick| leased_word.node_for(tick)), [Some(7), None]);
    }

    #[test]
    fn a_draw_that_was_permitted_before_a_seal_fails_its_swap() {
        for seen in [TIMELINE.word(6, 3), TIMELINE.full_word(6)] {
            let leased_word = granted();
            leased_word.word().raise_to(seen);
            assert_eq!(leased_word.node_for(8), Some(7));
            assert_eq!(leased_word.seal(), 1060);
            assert!(!leased_word.word().advance(seen, TIMELINE.word(8, 0)));
            assert_eq!(leased_word.node_for(8), None);
        }
    }
}
