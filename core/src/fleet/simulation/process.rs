//! A process with a lease: the real session renews it, and the real sequencer draws under it.

use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use super::ledger::Id;
use super::world::{HostClock, TTL_MS, is_sabotaged, roll, sleep, start_host, world};
use super::{Sabotage, client};
use crate::OnClockBack;
use crate::clock::TimeSource;
use crate::fleet::address::Address;
use crate::fleet::holder::{Grant, Holder, ReleaseKey};
use crate::fleet::leased_word::{BareHome, LeasedWord};
use crate::fleet::loss::Loss;
use crate::fleet::session::{Failure, Session};
use crate::fleet::settings::{LeaseRequest, StoreLocation};
use crate::options::settings::Policy;
use crate::sequencer::Sequencer;
use crate::timeline::Timeline;

/// The default layout's widths, with ticks that are Unix milliseconds.
const TIMELINE: Timeline = Timeline { node_bits: 10, sequence_bits: 12, ..Timeline::UNIX };

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Fate {
    #[default]
    Running,
    Closing,
    Killed,
}

#[derive(Default)]
pub(super) struct State {
    pub fate: Fate,
    pub grant: Option<Grant>,
    /// What its lease file holds, beside the last tick.
    release_key: Option<ReleaseKey>,
    last_id: Id,
    sequencer: Option<Arc<Sequencer>>,
}

pub(super) struct Process {
    number: usize,
    request: LeaseRequest,
    spread: bool,
    word: Arc<LeasedWord>,
    state: Mutex<State>,
}

fn clock() -> TimeSource {
    TimeSource(Some(Arc::new(HostClock)))
}

pub(super) fn session(request: LeaseRequest) -> Session {
    let address = Address::parse("postgres://app@/shop?host=/simulated").unwrap();
    let place = StoreLocation { address, namespace: "rimeid".into(), timeout: Duration::ZERO };
    Session::on(client::open(world(|it| it.kind), &place), place, request, clock())
}

impl Process {
    pub fn new(number: usize, request: LeaseRequest, spread: bool) -> Arc<Self> {
        let word = Arc::new(LeasedWord::new(TIMELINE));
        Arc::new(Self { number, request, spread, word, state: Mutex::default() })
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    /// What the renewer's thread does, until the process ends.
    pub fn renew(&self) {
        let (mut session, mut holder) = (session(self.request.clone()), Holder::default());
        while self.state().fate == Fate::Running {
            let leased = session.lease(&mut holder, |key| self.state().release_key = Some(key));
            match leased {
                _ if self.state().fate == Fate::Killed => return,
                Ok(grant) => self.publish(grant),
                Err(Failure::Lost(loss)) => {
                    self.account_for(loss, self.word.seal());
                    self.state().grant = None;
                    continue;
                }
                Err(Failure::Refused(_)) => world(|it| it.count("refusals")),
                Err(Failure::Failed(_)) => {}
            }
            session.rest(false);
            let rest_ms = TTL_MS / 4 - roll(|dice| dice.below(TTL_MS / 16));
            // A close wakes it.
            for _ in (0..rest_ms).step_by(25).take_while(|_| self.state().fate == Fate::Running) {
                sleep(25);
            }
        }
        if self.state().fate == Fate::Closing {
            let last_used_ms = self.stop_draws();
            match session.release(holder, last_used_ms) {
                Ok(Some(loss)) => self.account_for(loss, last_used_ms),
                Ok(None) => world(|it| it.count("releases")),
                Err(_) => {}
            }
        }
    }

    fn publish(&self, grant: Grant) {
        self.word.publish(grant);
        world(|it| {
            it.count("grants");
            it.ledger.grant(self.number, grant);
        });
        let mut state = self.state();
        state.grant = Some(grant);
        state.sequencer.get_or_insert_with(|| {
            let (on_clock_back, spread) = (OnClockBack::Continue, self.spread);
            let policy = Policy { on_clock_back, max_drift_ms: 5000, burst_ms: 0, spread };
            let home = Box::new(BareHome(self.word.clone()));
            Arc::new(Sequencer::new(home, TIMELINE, policy, clock()).unwrap())
        });
    }

    fn account_for(&self, loss: Loss, last_used_ms: u64) {
        let report = loss.shared_ticks(&TIMELINE, last_used_ms);
        world(|it| {
            it.count("lost leases");
            it.ledger.give_back(self.number, loss.grant, last_used_ms);
            it.ledger.reports.extend(report.map(|ticks| (loss.grant.node, ticks)));
        });
    }

    fn stop_draws(&self) -> u64 {
        let last_used_ms = self.word.seal();
        if let Some(grant) = self.state().grant.take() {
            world(|it| it.ledger.give_back(self.number, grant, last_used_ms));
        }
        last_used_ms
    }

    /// Whether it got an ID.
    pub fn draw(&self) -> bool {
        let mut state = self.state();
        let Some(Ok(run)) = state.sequencer.as_ref().map(|it| it.take_without_waiting(1)) else {
            return false;
        };
        world(|it| {
            it.count("IDs");
            state.last_id = it.ledger.draw(run, state.grant, state.last_id);
        });
        true
    }

    /// Call it on the process's own host. A request that is on its way still arrives.
    pub fn kill(&self) {
        let mut state = self.state();
        state.fate = Fate::Killed;
        world(|it| {
            it.host().is_cut_off = true;
            if let Some(grant) = state.grant {
                it.ledger.give_back(self.number, grant, state.last_id.0);
            }
        });
        state.sequencer = None;
    }

    /// Has a newcomer free the lease in this process's file, `in_ms` from now.
    pub fn hand_over(&self, in_ms: u64) {
        let state = self.state();
        let Some(key) = state.release_key else { return };
        let last_used_ms = if is_sabotaged(Sabotage::HideMarks) { 0 } else { state.last_id.0 };
        let request = self.request.clone();
        start_host(in_ms, move || {
            if session(request).release(Holder::releasing_with(key), last_used_ms).is_ok() {
                world(|it| it.count("handovers"));
            }
        });
    }
}
