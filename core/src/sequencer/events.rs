//! Counts and warnings of what the slow path meets.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use crate::calendar::Rfc3339;
use crate::timeline::{AFTER_THE_END, Moment, Timeline};
use crate::warning;

const YEAR_MS: u64 = 365 * 86_400_000;

#[derive(Default)]
pub(crate) struct Events {
    pub full_ticks: AtomicU64,
    pub clock_regressions: AtomicU64,
    pub errors: AtomicU64,
    last_full_tick: AtomicU64,
    is_behind: AtomicBool,
    warn_from_ms: AtomicU64,
}

impl Events {
    pub(super) fn new(timeline: &Timeline) -> Self {
        let warn_from_ms = timeline.end_ms().saturating_sub(YEAR_MS).into();
        Self { warn_from_ms, ..Self::default() }
    }

    pub(super) fn failed(&self) {
        self.errors.fetch_add(1, Relaxed);
    }

    /// Counts each tick once, however many calls find it full.
    pub(super) fn tick_full(&self, tick: u64) {
        if self.last_full_tick.swap(tick, Relaxed) != tick {
            self.full_ticks.fetch_add(1, Relaxed);
        }
    }

    /// Counts once, until the clock has caught up. Warns ever more rarely, as a clock may jitter.
    #[cold]
    pub(super) fn clock_behind(&self, gap_ms: u64) {
        if !self.is_behind.swap(true, Relaxed) {
            let count = self.clock_regressions.fetch_add(1, Relaxed) + 1;
            if count.is_power_of_two() {
                log::warn!(target: "rimeid", "the clock is {gap_ms} ms behind the last ID");
            }
        }
    }

    #[inline]
    pub(super) fn clock_caught_up(&self) {
        if self.is_behind.load(Relaxed) {
            self.is_behind.store(false, Relaxed);
        }
    }

    #[inline]
    pub(super) fn saw_time(&self, now: Moment, timeline: &Timeline) {
        if now.reading.unix_ms >= self.warn_from_ms.load(Relaxed) {
            self.warn_of_the_end(timeline);
        }
    }

    #[cold]
    fn warn_of_the_end(&self, timeline: &Timeline) {
        self.warn_from_ms.store(u64::MAX, Relaxed);
        let end = Rfc3339(timeline.end_ms() as i64).to_string();
        warning::once(
            &end,
            format_args!("this layout runs out of time within a year, at {end}: {AFTER_THE_END}"),
        );
    }
}
