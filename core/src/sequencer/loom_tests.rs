//! Every interleaving of the real slow and fast paths, under loom. `make test-loom` runs them.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Relaxed, SeqCst};
use std::time::Duration;

use loom::sync::atomic::AtomicU64;
use loom::{model, thread};

use super::step::Step;
use super::{Run, Sequencer};
use crate::clock::TimeSource;
use crate::home::Blocking;
use crate::home::mapping::{Page, PageCell};
use crate::home::process::ProcessHome;
use crate::options::settings::Policy;
use crate::timeline::Timeline;
use crate::{Clock, OnClockBack};

/// Four IDs a tick, so that ticks fill.
const TIMELINE: Timeline =
    Timeline { epoch_ms: 0, tick_ms: 1, time_bits: 41, node_bits: 4, sequence_bits: 2 };

const NODE: u64 = 9;

struct LoomClock {
    unix_ms: AtomicU64,
    hold_next_reader: AtomicBool,
}

impl Clock for LoomClock {
    fn now(&self) -> Duration {
        let now = Duration::from_millis(self.unix_ms.load(SeqCst));
        // loom does not switch threads between two loads of its own accord.
        if self.hold_next_reader.swap(false, Relaxed) {
            thread::yield_now();
        }
        now
    }

    fn sleep(&self, _: Duration) {
        self.unix_ms.fetch_add(1, SeqCst);
    }
}

fn sequencer(on_clock_back: OnClockBack) -> (Arc<Sequencer>, Arc<LoomClock>) {
    let clock =
        Arc::new(LoomClock { unix_ms: AtomicU64::new(1000), hold_next_reader: false.into() });
    let home = Box::new(ProcessHome {
        cell: PageCell::new(Page::in_memory().unwrap()),
        node: NODE as u32,
    });
    let policy = Policy { on_clock_back, max_drift_ms: 5000, burst_ms: 0, spread: false };
    let sequencer = Sequencer::new(home, TIMELINE, policy, TimeSource(Some(clock.clone())));
    (Arc::new(sequencer.unwrap()), clock)
}

fn words(run: Run) -> Vec<u64> {
    assert!(run.first + run.count - 1 <= TIMELINE.max_sequence(), "a run left its tick");
    assert_eq!(run.node, NODE);
    (0..run.count).map(|offset| TIMELINE.word(run.tick, run.first + offset)).collect()
}

fn slow(sequencer: &Sequencer, wanted: u64) -> Vec<u64> {
    match sequencer.step(wanted, Blocking::OnDisk, false).unwrap() {
        Step::Taken(run) => words(run),
        Step::Wait(_) => Vec::new(),
    }
}

fn fast(sequencer: &Sequencer, wanted: u64) -> Vec<u64> {
    sequencer.take_fast(wanted).map_or(Vec::new(), words)
}

fn assert_distinct_and_rising(threads: &[Vec<u64>]) {
    let mut all = threads.concat();
    all.sort_unstable();
    assert!(!all.is_empty() && all.is_sorted_by(|a, b| a < b), "repeated: {threads:?}");
    assert!(threads.iter().all(|words| words.is_sorted()), "not rising: {threads:?}");
}

#[test]
fn fast_paths_share_out_a_tick_exactly() {
    model(|| {
        let (sequencer, _) = sequencer(OnClockBack::Error);
        slow(&sequencer, 1);
        let other = sequencer.clone();
        let theirs = thread::spawn(move || fast(&other, 2));
        let ours = [fast(&sequencer, 1), fast(&sequencer, 1)].concat();
        let threads = [ours, theirs.join().unwrap()];
        assert_distinct_and_rising(&threads);
        assert_eq!(threads.concat().len(), 3);
    });
}

#[test]
fn the_fast_path_races_the_opening_of_the_next_tick() {
    model(|| {
        let (sequencer, clock) = sequencer(OnClockBack::Error);
        slow(&sequencer, 1);
        let other = sequencer.clone();
        let theirs = thread::spawn(move || [fast(&other, 1), slow(&other, 2)].concat());
        clock.unix_ms.fetch_add(1, SeqCst);
        let ours = slow(&sequencer, 3);
        assert_distinct_and_rising(&[ours, theirs.join().unwrap()]);
    });
}

#[test]
fn a_thread_held_after_reading_the_clock_sees_no_regression() {
    model(|| {
        let (sequencer, clock) = sequencer(OnClockBack::Error);
        let other = sequencer.clone();
        clock.hold_next_reader.store(true, Relaxed);
        let theirs = thread::spawn(move || {
            clock.unix_ms.fetch_add(1, SeqCst);
            slow(&other, 1)
        });
        let ours = slow(&sequencer, 1);
        assert_distinct_and_rising(&[ours, theirs.join().unwrap()]);
        assert_eq!(sequencer.events.clock_regressions.load(Relaxed), 0);
    });
}

#[test]
fn a_clock_that_steps_back_mid_race_repeats_nothing() {
    model(|| {
        let (sequencer, clock) = sequencer(OnClockBack::Continue);
        let before = slow(&sequencer, 2);
        let other = sequencer.clone();
        let theirs = thread::spawn(move || [slow(&other, 1), slow(&other, 1)].concat());
        clock.unix_ms.fetch_sub(5, SeqCst);
        let ours = slow(&sequencer, 1);
        assert_distinct_and_rising(&[before, ours, theirs.join().unwrap()]);
    });
}
