//! The word: the last (tick, sequence) issued for one node, and the notes kept beside it.
//!
//! **Why no ID repeats.** Each ID is one value of the word. A value is issued only by the caller
//! whose compare-and-swap moved the word from below it to at least it, and the word only rises,
//! but for a [`Word::rewind`] into ticks that were never used.
//!
//! So whoever shares the word, be they threads, processes or a later run, gets distinct and rising
//! values, whatever the clock does. The notes shape which tick comes next, and nothing more.

use std::sync::atomic::Ordering::{AcqRel, Acquire, Relaxed, Release};

use crate::sync::AtomicU64;
use crate::timeline::{Moment, Timeline};

/// A longer step of the word may be a clock that is wrong. A repair also skips no more than this
/// when the time comes, since that puts the word ahead of the clock, and `max_drift_ms` is as much.
const LEAP_MS: u64 = 5000;
/// A repair needs a state file, so a browser's bundle need not carry its notes.
const CAN_BE_REPAIRED: bool = cfg!(not(target_family = "wasm"));

/// The body of a state file, so its fields and their order are permanent. All zeros is a word with
/// no history.
#[derive(Default)]
#[repr(C)]
pub(crate) struct Word {
    /// First, so that a page's pointer to the word is also one to this.
    last: AtomicU64,
    /// The highest tick that was set aside ahead of the clock on purpose.
    borrowed_tick: AtomicU64,
    /// The clock's tick when that was last done.
    borrowed_at: AtomicU64,
    /// While the clock is behind: the low halves of a full tick and of the clock's tick.
    pace: AtomicU64,
    /// Ahead of `last` and written to disk early, so that it covers what a power loss forgets.
    pub horizon: AtomicU64,
    /// The boot in which `last` was known to be current.
    pub boot_id: AtomicU64,
    /// The last of each run of ticks that was used before a repair lowered the word.
    spent_ticks: [AtomicU64; 8],
    /// The inode of the file, by which a copy is told from the original.
    pub inode: AtomicU64,
    /// In a lease file only: the file's device, the node, and two tokens with the low half first.
    pub device: AtomicU64,
    pub leased_node: AtomicU64,
    pub lease_tokens: [[AtomicU64; 2]; 2],
    /// When the host had booted, by the wall clock.
    pub booted_ms: AtomicU64,
    /// In a counter's file only: a horizon that is known to be on the disk.
    pub synced_horizon: AtomicU64,
    /// The word's latest step of over [`LEAP_MS`]. No tick between these two was used.
    leapt_from: AtomicU64,
    leapt_to: AtomicU64,
    /// How many more ticks each run of `spent_ticks` has, before its last.
    spent_before: [AtomicU64; 8],
    /// In a counter's file only: when the file was created, since an inode can be used again.
    pub created_ns: AtomicU64,
}

/// Why the word may be ahead of a clock that is right: a burst, or a fresh start.
#[derive(Clone, Copy, Default)]
pub(crate) struct BorrowedTicks {
    pub tick: u64,
    at: u64,
}

impl BorrowedTicks {
    pub fn explains(self, last_tick: u64, now: Moment) -> bool {
        last_tick <= self.tick && now.tick >= self.at
    }
}

impl Word {
    pub const NO_HISTORY: u64 = 0;

    #[inline]
    pub fn last(&self) -> u64 {
        self.last.load(Acquire)
    }

    /// Takes the values above `from` up to `to`, unless someone else has moved the word.
    #[inline]
    pub fn advance(&self, from: u64, to: u64) -> bool {
        debug_assert!(to > from);
        self.last.compare_exchange(from, to, AcqRel, Acquire).is_ok()
    }

    /// Takes up to `wanted` more sequence numbers of a tick that the word is already in. Returns
    /// the first and how many.
    #[inline]
    pub fn take_within(&self, timeline: &Timeline, tick: u64, wanted: u64) -> Option<(u64, u64)> {
        loop {
            let last = self.last();
            // Out of range both when the tick is full and when the word is in another.
            let sequence = last.wrapping_sub(timeline.word(tick, 0));
            if sequence >= timeline.max_sequence() {
                return None;
            }
            let count = wanted.min(timeline.max_sequence() - sequence);
            if self.advance(last, last + count) {
                return Some((sequence + 1, count));
            }
        }
    }

    /// Gives up every value to `floor`.
    pub fn raise_to(&self, floor: u64) {
        self.last.fetch_max(floor, AcqRel);
    }

    /// Starts a word with no history past all that a forgotten earlier run can have issued: the
    /// present tick, and `margin_ms` more. Returns the last tick that is given up.
    pub fn start(&self, timeline: &Timeline, now: Moment, margin_ms: u64) -> u64 {
        let skipped = timeline.tick_at(now.reading.unix_ms + margin_ms).unwrap_or(now.tick);
        if self.last() == Self::NO_HISTORY {
            self.borrow(skipped + 1, now.tick);
            self.advance(Self::NO_HISTORY, timeline.full_word(skipped));
        }
        skipped
    }

    /// As [`start`](Self::start), for a word with a history that may be out of date.
    #[cfg(not(target_family = "wasm"))]
    pub fn restart(&self, timeline: &Timeline, now: Moment, margin_ms: u64) {
        let skipped = self.start(timeline, now, margin_ms);
        if self.last() < timeline.full_word(skipped) {
            self.borrow(skipped + 1, now.tick);
            self.raise_to(timeline.full_word(skipped));
        }
    }

    /// Tells every sharer that the word is about to run ahead of the clock on purpose.
    pub fn borrow(&self, tick: u64, clock_tick: u64) {
        self.borrowed_at.fetch_max(clock_tick, AcqRel);
        self.borrowed_tick.fetch_max(tick, AcqRel);
    }

    /// Notes that the clock has come to a tick that was set aside. An ID of that tick is then no
    /// longer ahead on purpose, so a clock that is behind it has stepped back.
    #[inline]
    pub fn settle_borrowed(&self, now: Moment) {
        if now.tick <= self.borrowed_tick.load(Acquire) {
            self.borrowed_at.fetch_max(now.tick, AcqRel);
        }
    }

    pub fn borrowed(&self) -> BorrowedTicks {
        BorrowedTicks { tick: self.borrowed_tick.load(Acquire), at: self.borrowed_at.load(Acquire) }
    }

    /// Whether the clock has moved on since `full_tick` was first found full. Passing each full
    /// tick only then keeps a word that is ahead from gaining on real time.
    pub fn has_kept_pace(&self, full_tick: u64, now: Moment) -> bool {
        let noted = self.pace.load(Relaxed);
        let is_same_tick = (noted >> 32) as u32 == full_tick as u32;
        let has_moved_on = (now.tick as u32).wrapping_sub(noted as u32) as i32 > 0;
        if is_same_tick && has_moved_on {
            return true;
        }
        self.pace.store(full_tick << 32 | u64::from(now.tick as u32), Relaxed);
        false
    }

    /// Call it once the word has stepped from one tick to the other.
    #[inline]
    pub fn note_leap(&self, timeline: &Timeline, from: u64, to: u64) {
        if CAN_BE_REPAIRED
            && (to - from).saturating_mul(timeline.tick_ms) > LEAP_MS.max(timeline.tick_ms)
        {
            // In this order, half of a note allows no repair.
            self.leapt_from.store(from, Release);
            self.leapt_to.store(to, Release);
        }
    }

    /// The end of the run of ticks from `tick` on that were used before a repair.
    pub fn spent_until(&self, tick: u64) -> Option<u64> {
        let runs = self.spent_ticks.iter().zip(&self.spent_before);
        runs.filter(|_| CAN_BE_REPAIRED).find_map(|(last, before)| {
            let last = last.load(Acquire);
            (last.checked_sub(tick)? <= before.load(Acquire)).then_some(last)
        })
    }
}

#[cfg(not(target_family = "wasm"))]
impl Word {
    /// Whether [`rewind`](Self::rewind) would succeed.
    pub fn can_rewind(&self, timeline: &Timeline, now: Moment) -> bool {
        self.plan_rewind(timeline, self.last(), now).is_some()
    }

    /// The one way back: lowers a word that a wrong clock threw ahead, and notes every tick that it
    /// has passed since, to be skipped when it really comes.
    ///
    /// It refuses unless the present lies within the word's latest leap. So whatever the clock says,
    /// it repeats nothing that this word has issued.
    pub fn rewind(&self, timeline: &Timeline, now: Moment) -> bool {
        let floor = timeline.full_word(now.tick);
        loop {
            let last = self.last();
            let Some((slot, before)) = self.plan_rewind(timeline, last, now) else { return false };
            // A run only grows, so that a second repair that stalled here can't shorten it.
            self.spent_before[slot].fetch_max(before, AcqRel);
            self.spent_ticks[slot].fetch_max(timeline.tick_of(last), AcqRel);
            for note in [&self.borrowed_tick, &self.borrowed_at] {
                note.store(0, Release);
            }
            if self.last.compare_exchange(last, floor, AcqRel, Acquire).is_ok() {
                self.leapt_to.store(0, Release);
                self.horizon.fetch_min(floor, AcqRel);
                return true;
            }
        }
    }

    /// A free place in `spent_ticks`, and how many ticks before the word's own must go in it.
    fn plan_rewind(&self, timeline: &Timeline, last: u64, now: Moment) -> Option<(usize, u64)> {
        let (to, from) = (self.leapt_to.load(Acquire), self.leapt_from.load(Acquire));
        let before = timeline.tick_of(last).checked_sub(to)?;
        let is_safe =
            (from..to).contains(&now.tick) && before.saturating_mul(timeline.tick_ms) < LEAP_MS;
        let slot = self.spent_ticks.iter().position(|spent| spent.load(Acquire) <= now.tick)?;
        is_safe.then_some((slot, before))
    }
}
