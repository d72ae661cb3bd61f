//! Draws that race with a change of node, under loom. `make test-loom` runs them.

use std::sync::Arc;

use loom::model::Builder;
use loom::thread;

use super::holder::Grant;
use super::leased_word::{BareHome, LeasedWord};
use crate::clock::TimeSource;
use crate::options::settings::Policy;
use crate::sequencer::{Run, Sequencer};
use crate::timeline::Timeline;
use crate::{ManualClock, OnClockBack};

/// Two IDs a tick, so that draws move on to the next.
const TIMELINE: Timeline = Timeline { node_bits: 4, sequence_bits: 1, ..Timeline::UNIX };
const NOW_MS: u64 = 1000;
const OLD: Grant = Grant { node: 9, floor_ms: 0, since_ms: NOW_MS - 1, ceiling_ms: 2000 };

/// Two draws race with the loss of a lease, the grant of a lower node from `since_ms`, and a draw.
fn race(drawn_before: usize, since_ms: u64) {
    // With no bound, this takes over ten minutes.
    let mut model = Builder::new();
    model.preemption_bound.get_or_insert(2);
    model.check(move || {
        let (word, new) = (Arc::new(LeasedWord::new(TIMELINE)), Grant { node: 6, since_ms, ..OLD });
        word.publish(OLD);
        let on_clock_back = OnClockBack::Continue;
        let policy = Policy { on_clock_back, max_drift_ms: 5000, burst_ms: 100, spread: false };
        let clock = TimeSource(Some(Arc::new(ManualClock::new(NOW_MS as i64))));
        let home = Box::new(BareHome(word.clone()));
        let sequencer = Arc::new(Sequencer::new(home, TIMELINE, policy, clock).unwrap());
        let draw = move || sequencer.take_instantly(1);
        let before: Vec<_> = (0..drawn_before).map(|_| draw().unwrap()).collect();

        let other = draw.clone();
        let theirs = thread::spawn(move || Vec::from_iter(other().into_iter().chain(other())));
        let last_used_ms = word.seal();
        word.publish(new);
        let ours = Vec::from_iter(draw());

        let id = |run: &Run| (run.tick, run.node, run.first);
        let threads = [theirs.join().unwrap(), ours].map(|it| [before.clone(), it].concat());
        for runs in &threads {
            assert!(runs.is_sorted_by(|a, b| id(a) < id(b)), "not rising: {threads:?}");
            let is_granted = |run: &Run| match run.node == u64::from(OLD.node) {
                true => run.tick <= last_used_ms,
                false => run.node == u64::from(new.node) && run.tick > since_ms.max(last_used_ms),
            };
            assert!(runs.iter().all(is_granted), "sealed at {last_used_ms}: {threads:?}");
        }
        let [theirs, ours] =
            threads.map(|runs| Vec::from_iter(runs[drawn_before..].iter().map(id)));
        assert!(ours.iter().all(|id| !theirs.contains(id)), "repeated: {ours:?}");
    });
}

#[test]
fn a_draw_within_a_tick_races_a_change_of_node() {
    race(1, NOW_MS - 1);
}

#[test]
fn a_draw_that_opens_a_tick_races_a_change_of_node() {
    race(2, NOW_MS - 1);
}

#[test]
fn a_draw_races_a_new_node_whose_last_holder_was_ahead() {
    race(1, NOW_MS + 1);
}
