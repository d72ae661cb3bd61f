//! One seed's run: a storm of faults, then a calm in which the survivors must all be served.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::dice::Dice;
use super::ledger::Ledger;
use super::store::FakeStore;
use crate::fleet::holder::{Grant, Holder, Plan, ReleaseKey, View, Write};
use crate::fleet::settings::LeaseRequest;

const HOLDERS: usize = 1024;
const START_MS: u64 = 1_800_000_000_000;
const TTL_MS: u64 = 1000;
const TIMEOUT_MS: u64 = 250;
/// The longest pause, and the longest that a request is on its way.
const LONGEST_DELAY_MS: u64 = 3 * TTL_MS;
/// Long enough for every late request, dead holder's lease and wait after a loss to pass.
const CALM_MS: u64 = LONGEST_DELAY_MS + 6 * TTL_MS;
const DAY_MS: u64 = 86_400_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sabotage {
    None,
    HideCeilings,
    HideRestarts,
    SkipComparison,
    /// A copy of a lease file is taken for the original, whose holder goes on.
    TrustCopies,
    /// A lease file's mark does not follow the ticks that are used.
    HideMarks,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) struct Totals {
    grants: u64,
    refusals: u64,
    lost_races: u64,
    lost_leases: u64,
    lost_replies: u64,
    late_writes: u64,
    pauses: u64,
    crashes: u64,
    releases: u64,
    handovers: u64,
    clock_steps: u64,
    data_losses: u64,
}

impl Totals {
    pub fn has_met_every_fault(&self) -> bool {
        !format!("{self:?}").contains(": 0")
    }
}

/// Where a holder is in its round. Each stage is one event, so that all else can come between.
#[derive(Default)]
enum Stage {
    #[default]
    Resting,
    Reading {
        asked_ms: u64,
    },
    Planning {
        asked_ms: u64,
        view: View,
    },
    Writing {
        view: View,
        write: Write,
    },
    Settling {
        write: Write,
        is_made: bool,
    },
    Gone,
}

#[derive(Default)]
struct Process {
    holder: Holder,
    stage: Stage,
    skew_ms: i64,
    /// Survivors outlive the run.
    ends_at_ms: u64,
    granted: Option<Grant>,
    last_grant: Option<Grant>,
    last_used_ms: u64,
    is_closing: bool,
    /// What its lease file holds, beside `last_used_ms`.
    release_key: Option<ReleaseKey>,
    /// Whether it is a newcomer that is freeing a dead holder's node.
    is_executor: bool,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Step(usize),
    /// A write whose sender gave up on it, by its place in `World::strays`.
    Stray(usize),
    StoreFault,
}

pub(super) struct World {
    dice: Dice,
    request: LeaseRequest,
    now_ms: u64,
    calm_from_ms: u64,
    /// One in this many steps meets each kind of fault.
    odds: u64,
    events: BinaryHeap<Reverse<(u64, Event)>>,
    processes: Vec<Process>,
    strays: Vec<(View, Write)>,
    store: FakeStore,
    /// A store loses data or has a wrong clock, but not both: that is a stated limit.
    can_forget: bool,
    store_skew_ms: i64,
    ledger: Ledger,
    sabotage: Sabotage,
}

impl World {
    pub fn new(seed: u64, sabotage: Sabotage) -> Self {
        let mut dice = Dice::new(seed);
        // Small pools change hands most. In a full one, the holders all come at once.
        let (pool, storm_ms) = match dice.one_in(50) {
            true => (1024, 2 * TTL_MS),
            false => (dice.pick(&[1, 2, 4, 16, 64]), dice.pick(&[20, 100]) * TTL_MS),
        };
        let request = LeaseRequest {
            id_space: String::new(),
            ttl_ms: TTL_MS,
            nodes: 0..=pool - 1,
            preferred: dice.one_in(4).then_some(pool - 1),
            max_drift_ms: 5000,
            fresh_store: false,
        };
        let (can_forget, odds) = (dice.one_in(2), dice.pick(&[8, 30, 200]));
        let mut world = Self {
            dice,
            request,
            now_ms: START_MS,
            calm_from_ms: START_MS + storm_ms,
            odds,
            events: BinaryHeap::new(),
            processes: Vec::with_capacity(HOLDERS),
            strays: Vec::new(),
            store: FakeStore::new(can_forget, sabotage),
            can_forget,
            store_skew_ms: 0,
            ledger: Ledger::default(),
            sabotage,
        };
        let survivors = if pool == 1024 { HOLDERS / 2 } else { pool.min(8) as usize };
        for index in 0..HOLDERS {
            let born_in_ms = world.dice.below(storm_ms);
            let life_ms = world.dice.pick(&[20, 200, 2 * TTL_MS]);
            let ends_at_ms = START_MS + born_in_ms + world.dice.below(life_ms);
            let ends_at_ms = if index < survivors { u64::MAX } else { ends_at_ms };
            let skew_ms = world.skew_ms();
            world.processes.push(Process { ends_at_ms, skew_ms, ..Process::default() });
            world.schedule(born_in_ms, Event::Step(index));
        }
        world.schedule(TTL_MS, Event::StoreFault);
        world
    }

    pub fn run(mut self, totals: &mut Totals) -> Result<(), String> {
        while let Some(Reverse((at_ms, event))) = self.events.pop()
            && at_ms < self.calm_from_ms + CALM_MS
        {
            self.now_ms = at_ms;
            match event {
                Event::Step(index) => self.step(index, totals),
                Event::Stray(index) => {
                    let (seen, write) = &self.strays[index];
                    totals.late_writes += u64::from(self.store.swap(seen, write));
                }
                Event::StoreFault => self.trouble_the_store(totals),
            }
        }
        self.ledger.check()?;
        let is_served =
            |grant: Grant| grant.floor_ms < self.now_ms && self.now_ms <= grant.ceiling_ms;
        let mut survivors = self.processes.iter().filter(|process| process.ends_at_ms == u64::MAX);
        match survivors.find(|process| !process.granted.is_some_and(is_served)) {
            Some(process) => Err(format!("service did not return to {:?}", process.holder)),
            None => Ok(()),
        }
    }

    fn step(&mut self, index: usize, totals: &mut Totals) {
        if self.now_ms >= self.calm_from_ms {
            self.processes[index].skew_ms = 0;
        } else if self.is_unlucky() {
            totals.clock_steps += 1;
            self.processes[index].skew_ms = self.skew_ms();
        }
        let mut process = std::mem::take(&mut self.processes[index]);
        let local_ms = self.now_ms.saturating_add_signed(process.skew_ms);
        // It draws as far ahead as a burst or a clock that stepped back could take it.
        if let Some(grant) = process.granted.filter(|grant| local_ms <= grant.ceiling_ms) {
            let used_ms =
                (local_ms.max(grant.floor_ms) + self.dice.below(50)).min(grant.ceiling_ms);
            process.last_used_ms = process.last_used_ms.max(used_ms);
        }

        if self.sabotage == Sabotage::TrustCopies && self.is_unlucky() {
            self.hand_over(&process);
        }

        let (stage, mut delay_ms) = if self.now_ms >= process.ends_at_ms && !process.is_closing {
            self.end(index, &mut process, totals)
        } else {
            self.advance(index, &mut process, local_ms, totals)
        };
        if self.is_unlucky() {
            totals.pauses += 1;
            delay_ms += self.dice.below(LONGEST_DELAY_MS);
        }
        if !matches!(stage, Stage::Gone) {
            self.schedule(delay_ms, Event::Step(index));
        }
        self.processes[index] = Process { stage, ..process };
    }

    /// Crashes or begins a clean close. A write that is on its way still arrives.
    fn end(&mut self, index: usize, process: &mut Process, totals: &mut Totals) -> (Stage, u64) {
        if let Stage::Writing { view, write } = std::mem::take(&mut process.stage) {
            self.send_astray(view, write);
        }
        let is_crash = self.dice.one_in(3) || !process.holder.may_have_written();
        totals.crashes += u64::from(is_crash);
        if is_crash && self.dice.one_in(3) {
            // No newcomer finds its file.
            return (Stage::Gone, 0);
        }
        process.granted = None;
        if let Some(grant) = process.last_grant {
            self.ledger.give_back(index, grant, process.last_used_ms);
        }
        if is_crash {
            // A newcomer that dies part of the way leaves the file to a second.
            (0..=self.dice.below(2)).for_each(|_| self.hand_over(process));
            return (Stage::Gone, 0);
        }
        process.is_closing = true;
        (Stage::Resting, 0)
    }

    /// Has a newcomer release the lease in a process's file, at once or long after it ran out.
    fn hand_over(&mut self, dead: &Process) {
        let Some(key) = dead.release_key else { return };
        let longest_ms = self.dice.pick(&[10, TTL_MS, LONGEST_DELAY_MS]);
        let delay_ms = self.dice.below(longest_ms);
        self.schedule(delay_ms, Event::Step(self.processes.len()));
        self.processes.push(Process {
            holder: Holder::releasing_with(key),
            last_used_ms: if self.sabotage == Sabotage::HideMarks { 0 } else { dead.last_used_ms },
            is_closing: true,
            is_executor: true,
            ..Process::default()
        });
    }

    /// The next stage of the loop that `Session` runs, and the time until it.
    fn advance(
        &mut self,
        index: usize,
        process: &mut Process,
        local_ms: u64,
        totals: &mut Totals,
    ) -> (Stage, u64) {
        let hop_ms = self.dice.below(4);
        let after_failure = if process.is_closing { Stage::Gone } else { Stage::Resting };
        let Process { holder, is_closing, .. } = process;
        match std::mem::take(&mut process.stage) {
            Stage::Resting => (Stage::Reading { asked_ms: local_ms }, hop_ms),
            Stage::Reading { .. } | Stage::Settling { .. } if self.is_unlucky() => {
                totals.lost_replies += 1;
                (after_failure, TIMEOUT_MS)
            }
            Stage::Reading { asked_ms } => {
                let store_ms = self.now_ms.saturating_add_signed(self.store_skew_ms);
                let view = self.store.read(holder.interest(), store_ms);
                (Stage::Planning { asked_ms, view }, hop_ms)
            }
            Stage::Planning { view, .. } if *is_closing => {
                match holder.plan_release(&view, process.last_used_ms, self.dice.token()) {
                    Some(write) => (Stage::Writing { view, write }, hop_ms),
                    None => (Stage::Gone, 0),
                }
            }
            Stage::Planning { asked_ms, view } => {
                match holder.plan(&self.request, &view, asked_ms..local_ms, self.dice.token()) {
                    Ok(Plan::Write(write)) => {
                        process.release_key = holder.release_key(&write).or(process.release_key);
                        (Stage::Writing { view, write }, hop_ms)
                    }
                    Ok(Plan::ReadAgain | Plan::Lost) => {
                        let is_lost = process.granted.take_if(|_| holder.held().is_none());
                        totals.lost_leases += u64::from(is_lost.is_some());
                        (Stage::Resting, 0)
                    }
                    Err(_) => {
                        totals.refusals += 1;
                        (Stage::Resting, TTL_MS / 4 - self.dice.below(TTL_MS / 16))
                    }
                }
            }
            Stage::Writing { view, write } if self.is_unlucky() => {
                self.send_astray(view, write);
                (after_failure, TIMEOUT_MS)
            }
            Stage::Writing { view, write } => {
                let is_made = self.store.swap(&view, &write);
                totals.lost_races += u64::from(!is_made);
                (Stage::Settling { write, is_made }, hop_ms)
            }
            Stage::Settling { is_made, .. } if *is_closing => {
                totals.releases += u64::from(is_made && !process.is_executor);
                totals.handovers += u64::from(is_made && process.is_executor);
                (if is_made { Stage::Gone } else { Stage::Resting }, 0)
            }
            Stage::Settling { write, is_made } => match holder.settle(&write, is_made) {
                Some(grant) => {
                    totals.grants += 1;
                    self.ledger.grant(index, grant);
                    (process.granted, process.last_grant) = (Some(grant), Some(grant));
                    (Stage::Resting, TTL_MS / 4 - self.dice.below(TTL_MS / 16))
                }
                None => (Stage::Resting, 0),
            },
            Stage::Gone => unreachable!("nothing is scheduled for a holder that is gone"),
        }
    }

    fn send_astray(&mut self, seen: View, write: Write) {
        let longest_ms = self.dice.pick(&[10, LONGEST_DELAY_MS]);
        let delay_ms = self.dice.below(longest_ms);
        self.schedule(delay_ms, Event::Stray(self.strays.len()));
        self.strays.push((seen, write));
    }

    fn trouble_the_store(&mut self, totals: &mut Totals) {
        if self.now_ms >= self.calm_from_ms {
            self.store_skew_ms = 0;
            return;
        }
        match (self.can_forget, self.dice.below(8)) {
            (true, 0) => self.store.flush(),
            (true, 1 | 2) => self.store.fail_over(),
            (true, 3) => self.store.back_up(),
            (true, _) => self.store.replicate(),
            (false, 0) => self.store_skew_ms = self.dice.within(2 * TTL_MS),
            (false, 1) => self.store_skew_ms = DAY_MS as i64 * self.dice.within(3),
            (false, _) => self.store_skew_ms = 0,
        }
        totals.data_losses += u64::from(self.can_forget && self.has_lost_data());
        let delay_ms = self.dice.below(TTL_MS);
        self.schedule(delay_ms, Event::StoreFault);
    }

    fn has_lost_data(&self) -> bool {
        let view = self.store.read(Some(0), self.now_ms);
        view.history != crate::fleet::store::History::Intact
    }

    /// A clock is days off only against a store whose own is right: two that agree are believed.
    fn skew_ms(&mut self) -> i64 {
        match self.dice.pick(&[0, 5, 5, TTL_MS / 2, 5 * TTL_MS, DAY_MS]) {
            DAY_MS => DAY_MS as i64 * self.dice.pick(&[-30, 30]),
            distance_ms => self.dice.within(distance_ms),
        }
    }

    fn is_unlucky(&mut self) -> bool {
        self.now_ms < self.calm_from_ms && self.dice.one_in(self.odds)
    }

    fn schedule(&mut self, delay_ms: u64, event: Event) {
        self.events.push(Reverse((self.now_ms + delay_ms, event)));
    }
}
