//! The slow path: reads the clock, and decides which tick the next IDs come from. It never waits.

use std::ptr;
use std::sync::atomic::Ordering::{Relaxed, Release};
use std::time::Duration;

use super::{Run, Sequencer};
use crate::calendar::Rfc3339;
use crate::error::error;
use crate::home::Blocking;
use crate::timeline::{Moment, max_of};
use crate::word::{BorrowedTicks, Word};
use crate::{Error, OnClockBack, Result, random};

pub(super) enum Step {
    Taken(Run),
    Wait(Wait),
}

#[derive(Clone, Copy)]
pub(super) struct Wait {
    pub now: Moment,
    pub duration: Duration,
    /// The word's tick, if the wait is for a clock that is behind it and not for a full tick.
    pub behind_tick: Option<u64>,
}

enum Plan {
    Take { tick: u64 },
    Wait(Wait),
}

impl Sequencer {
    /// `overdue` says that the last wait was slept in full and the clock did not move.
    pub(super) fn step(&self, wanted: u64, blocking: Blocking, overdue: bool) -> Result<Step> {
        let timeline = &self.timeline;
        loop {
            self.ensure_open()?;
            let mark = self.gate.mark();
            let mut now = self.checked_now(blocking)?;
            let page = self.cell.page();
            let word = page.word();
            let last = word.last();
            if !ptr::eq(page, self.cell.page()) {
                // It may have been retired, and its word is then nobody's.
                continue;
            }
            if last == Word::NO_HISTORY {
                word.start(timeline, now, self.start_margin_ms());
                continue;
            }

            let mut borrowed = BorrowedTicks::default();
            if timeline.tick_of(last) > now.tick {
                // Most likely another thread moved on after this one read the clock. A reading
                // taken after the word's can be behind it only if the clock really is.
                borrowed = word.borrowed();
                now = self.checked_now(blocking)?;
                if !ptr::eq(page, self.cell.page()) {
                    continue;
                }
            }

            let tick = match self.plan(word, last, borrowed, now, overdue)? {
                Plan::Take { tick } => tick,
                Plan::Wait(wait) => return Ok(Step::Wait(wait)),
            };
            if tick > timeline.max_tick() {
                return Err(timeline.exhausted());
            }
            if tick > timeline.tick_of(last)
                && let Some(last_spent) = word.spent_until(tick)
            {
                word.advance(last, timeline.full_word(last_spent));
                continue;
            }
            let first = self.first_in(tick, last)?;
            let node = u64::from(self.home.permit(page, tick, blocking)?);
            let count = wanted.min(timeline.max_sequence() - first + 1);
            let is_taken = word.advance(last, timeline.word(tick, first + count - 1));
            if !is_taken || !ptr::eq(page, self.cell.page()) {
                continue;
            }
            word.note_leap(timeline, timeline.tick_of(last), tick);

            let packed_node = node & max_of(timeline.node_bits);
            self.cleared.store(tick << timeline.node_bits | packed_node, Release);
            if let Some(mark) = mark {
                self.gate.open(mark, now.reading.until(timeline.start_ms(now.tick + 1)));
            }
            return Ok(Step::Taken(Run { tick, node, first, count }));
        }
    }

    #[inline]
    fn checked_now(&self, blocking: Blocking) -> Result<Moment> {
        let now = self.timeline.now(&self.clock)?;
        self.home.check(now, blocking)?;
        self.events.saw_time(now, &self.timeline);
        Ok(now)
    }

    /// How far past the present an earlier run whose word is lost can have issued.
    pub(super) fn start_margin_ms(&self) -> u64 {
        self.home.handover_ms() + self.policy.burst_ms
    }

    #[inline]
    fn plan(
        &self,
        word: &Word,
        last: u64,
        borrowed: BorrowedTicks,
        now: Moment,
        overdue: bool,
    ) -> Result<Plan> {
        let timeline = &self.timeline;
        let (last_tick, last_sequence) = (timeline.tick_of(last), timeline.sequence_of(last));
        let is_full = last_sequence == timeline.max_sequence();
        let is_behind = last_tick > now.tick && !borrowed.explains(last_tick, now);
        let wait_until = |unix_ms, behind_tick| {
            Plan::Wait(Wait { now, duration: now.reading.until(unix_ms), behind_tick })
        };

        if is_behind {
            let caught_up_ms = timeline.start_ms(last_tick);
            let gap_ms = caught_up_ms - now.reading.unix_ms;
            self.events.clock_behind(gap_ms);
            if gap_ms > self.policy.max_drift_ms || self.policy.on_clock_back == OnClockBack::Error
            {
                return Err(self.regression(last_tick, now));
            }
            if self.policy.on_clock_back == OnClockBack::Wait {
                return Ok(wait_until(caught_up_ms, Some(last_tick)));
            }
        } else {
            self.events.clock_caught_up();
        }

        if now.tick > last_tick {
            word.settle_borrowed(now);
            return Ok(Plan::Take { tick: now.tick });
        }
        if !is_full {
            return Ok(Plan::Take { tick: last_tick });
        }

        let next_tick = last_tick + 1;
        if next_tick > timeline.max_tick() {
            return Err(timeline.exhausted());
        }
        self.events.tick_full(last_tick);
        let next = Plan::Take { tick: next_tick };
        if is_behind {
            let one_tick_on_ms = timeline.start_ms(now.tick + 1);
            return Ok(if word.has_kept_pace(last_tick, now) {
                next
            } else {
                wait_until(one_tick_on_ms, None)
            });
        }
        let usable_from_ms = timeline.start_ms(next_tick).saturating_sub(self.policy.burst_ms);
        if usable_from_ms <= now.reading.unix_ms {
            word.borrow(next_tick, now.tick);
            return Ok(next);
        }
        // An edge runtime's clock stands still for a whole request, while real time passes. Once
        // the wait has been slept, the tick that a fresh start set aside has really come.
        if overdue && word.borrowed().tick == next_tick {
            return Ok(next);
        }
        Ok(wait_until(usable_from_ms, None))
    }

    /// The first sequence number of `tick` that is left after the word `last`.
    ///
    /// A new tick starts at a random place, so that two hosts which have one node by mistake seldom
    /// make the same ID. That place is in the lower half, so half of the tick is always left.
    #[inline]
    fn first_in(&self, tick: u64, last: u64) -> Result<u64> {
        let timeline = &self.timeline;
        let (last_tick, last_sequence) = (timeline.tick_of(last), timeline.sequence_of(last));
        if tick == last_tick {
            return Ok(last_sequence + 1);
        }
        // A node that reached the upper half may need the whole of its next tick, even after a pause.
        // But before the first draw, a tick that was given up only looks full.
        let half = timeline.max_sequence() >> 1;
        let is_busy = last_sequence > half && self.cleared.load(Relaxed) != 0;
        match self.policy.spread && !is_busy {
            true => Ok(random::from_system()? as u64 & half),
            false => Ok(0),
        }
    }

    /// The error for a wait that the caller won't make.
    #[cold]
    pub(super) fn refusal(&self, wait: Wait) -> Error {
        match wait.behind_tick {
            Some(last_tick) => self.regression(last_tick, wait.now),
            None => error!(
                SequenceExhausted,
                "this node's {} IDs for the tick are used, and the clock has not reached the \
                 next: try again when it has, or use burst_ms or more nodes of your own",
                self.timeline.max_sequence() + 1
            )
            .retry_after(wait.duration),
        }
    }

    #[cold]
    fn regression(&self, last_tick: u64, now: Moment) -> Error {
        let last_ms = self.timeline.start_ms(last_tick);
        let gap_ms = last_ms - now.reading.unix_ms;
        let (policy, max_drift_ms) = (self.policy.on_clock_back, self.policy.max_drift_ms);
        let rule = match gap_ms > max_drift_ms {
            true => format!("more than max_drift_ms {max_drift_ms}"),
            false => format!("and on_clock_back is {}", policy.as_str()),
        };
        let set_clock = "set the clock or wait for it; if it is right now and was ahead before,";
        let advice = match (self.clock_advice, self.home.state_file()) {
            (Some(advice), _) => advice.to_owned(),
            #[cfg(not(target_family = "wasm"))]
            (None, Some(path)) => format!(
                "{set_clock} run `rimeid doctor`, which repairs the state file {path} where that is \
                 safe. Or move to a node that was never used; or, if no ID from that time was kept, \
                 stop every process that uses the file and delete it",
                path = crate::error::QuotedPath(path)
            ),
            _ => format!("{set_clock} move to a node that was never used"),
        };
        let tolerated_ms = if policy == OnClockBack::Continue { max_drift_ms } else { 0 };
        error!(
            ClockRegression,
            "the clock reads {}, {gap_ms} ms behind the last ID ({}), {rule}: {advice}",
            Rfc3339(now.reading.unix_ms as i64),
            Rfc3339(last_ms as i64)
        )
        .retry_after(now.reading.until(last_ms.saturating_sub(tolerated_ms)))
    }
}
