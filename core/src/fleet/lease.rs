//! What the generators of one process share with their [`renewer`](super::renewer) thread.
//!
//! Callers never touch the network and wait only by polling, so each wait is bounded, and a fork
//! leaves the child no socket or lock that it needs.

use std::sync::Arc;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicI64, AtomicU64};
use std::thread::{self, Thread};
use std::time::Duration;

use super::handover::LeaseFolder;
use super::holder::{Grant, ReleaseKey};
use super::lease_file::OwnFile;
use super::leased_word::LeasedWord;
use super::life::Life;
use super::settings::{LeaseRequest, StoreLocation};
use super::waiting::poll;
use super::{registry, renewer};
use crate::clock::{self, TimeSource};
use crate::fork::{self, ForkSafeLock};
use crate::home::folder::Location;
use crate::home::mapping::Page;
use crate::sequencer::Format;
use crate::{Error, Result};

/// A wall clock that gains this much on the monotonic one shows a snapshot that was restored.
pub(super) const JUMP_MS: i64 = 1000;
/// The longest that a close or an exit waits for the store.
const LONGEST_RELEASE: Duration = Duration::from_secs(2);
/// How long one failure of the store spares callers their wait.
const OUTAGE: Duration = Duration::from_secs(10);

pub(super) struct Lease {
    pub place: StoreLocation,
    pub request: LeaseRequest,
    pub format: Format,
    pub clock: TimeSource,
    pub leased_word: LeasedWord,
    pub folder: Option<LeaseFolder>,
    /// Times that another holder was found to have had ticks that were used here.
    pub possible_duplicates: AtomicU64,
    file: OwnFile,
    /// The fork generation, and the wall clock's lead, in which the grant and the renewer count.
    generation: AtomicU64,
    lead_ms: AtomicI64,
    /// Every change to the word, the file and the atomics above is made under this lock.
    state: ForkSafeLock<State>,
}

#[derive(Default)]
struct State {
    generators: usize,
    life: Life,
    renewer: RenewerState,
    has_been_granted: bool,
    /// Where the lease file is, while there is one.
    location: Option<Location>,
    attempts_begun: u64,
}

/// What is known of the latest renewer. It alone may speak for the lease, and only until that is
/// idle. Any other ends as soon as it finds out.
#[derive(Default)]
struct RenewerState {
    id: u64,
    thread: Option<Thread>,
    /// Kept beside `unpark`, whose token a library on the renewer's thread may use up.
    is_woken: bool,
    /// Until it has tried to write a node's record, there is nothing to free and wait for.
    has_claimed: bool,
    /// A close, a language's exit hook and the C library's may all wait for one release. Together
    /// they wait no longer than one of them would.
    release_begun: Option<Duration>,
    outcome: Option<Outcome>,
    /// When the store last failed while this process was running, unless it has answered since.
    failed_at: Option<Duration>,
}

impl State {
    /// The thread to unpark, once the lock is given up.
    fn wake(&mut self) -> Option<Thread> {
        self.renewer.is_woken = true;
        self.renewer.thread.clone()
    }
}

/// How the latest attempt ended.
#[derive(Clone)]
pub(super) struct Outcome {
    pub attempt: u64,
    pub at: Duration,
    pub failure: Option<Error>,
    pub answer: Answer,
}

/// What an attempt showed of the store.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Answer {
    /// It granted a node, or said why not.
    Given,
    /// It grants none only until forgotten leases have run out.
    Closed,
    /// It failed while this process was running.
    Failed,
    /// The failure may be that of a pause, in which a time-out ran out.
    Unknown,
}

pub(super) enum Order {
    Lease { attempt: u64 },
    Release { last_used_ms: u64 },
}

impl Lease {
    /// The process's lease for this request, with one more generator counted.
    pub fn join(
        place: StoreLocation,
        request: LeaseRequest,
        folder: Option<LeaseFolder>,
        format: Format,
        clock: TimeSource,
    ) -> Arc<Self> {
        let new = Arc::new(Self {
            lead_ms: lead_at_most_ms(&clock).into(),
            place,
            request,
            leased_word: LeasedWord::new(format.timeline),
            format,
            clock,
            folder,
            possible_duplicates: AtomicU64::new(0),
            file: OwnFile::none(),
            generation: fork::generation().into(),
            state: ForkSafeLock::new(State::default()),
        });
        let lease = registry::share(new);
        lease.with_state(|state| {
            state.generators += 1;
            state.life.want();
        });
        lease
    }

    pub fn is_same(&self, other: &Self) -> bool {
        (&self.place, &self.request, self.format.timeline)
            == (&other.place, &other.request, other.format.timeline)
            && self.clock.is_same(&other.clock)
    }

    /// Counts one generator less. After the last, the renewer frees the node when it next wakes.
    pub fn leave(&self) -> bool {
        self.with_state(|state| {
            state.generators -= 1;
            if state.generators == 0 {
                state.life.stop_wanting();
            }
            state.generators == 0
        })
    }

    /// The node, if `tick` is granted.
    #[inline]
    pub fn node_for(&self, tick: u64) -> Option<u32> {
        // The generation first: the grant of an earlier one is withdrawn before it moves.
        let is_ours = self.generation.load(Acquire) == fork::generation();
        if is_ours { self.leased_word.node_for(tick) } else { None }
    }

    /// As [`node_for`](Self::node_for), for a draw that goes on to use the tick.
    #[inline]
    pub fn use_tick(&self, tick: u64) -> Option<u32> {
        self.file.mark(self.format.timeline.start_ms(tick), || self.node_for(tick))
    }

    #[inline]
    pub fn has_jumped(&self, unix_ms: u64) -> bool {
        lead_ms(unix_ms, clock::monotonic()).saturating_sub(self.lead_ms.load(Relaxed)) > JUMP_MS
    }

    /// Whether this process, or one that it was forked from, has had a grant.
    pub fn has_been_granted(&self) -> bool {
        self.with_state(|state| state.has_been_granted)
    }

    pub fn granted(&self) -> Option<Grant> {
        self.with_state(|state| state.life.grant())
    }

    pub fn has_renewer(&self) -> bool {
        self.with_state(|state| state.life != Life::Idle)
    }

    pub fn outcome(&self) -> Option<Outcome> {
        self.with_state(|state| state.renewer.outcome.clone())
    }

    /// Whether waiting for the store is known to be useless. The renewer goes on trying.
    pub fn is_in_outage(&self) -> bool {
        let now = clock::monotonic();
        self.with_state(|state| {
            !state.life.is_unwanted() && state.renewer.failed_at.is_some_and(|at| now < at + OUTAGE)
        })
    }

    /// For a caller whose whole wait brought no answer.
    pub fn note_silence(&self) {
        let now = clock::monotonic();
        self.with_state(|state| {
            state.renewer.failed_at = (state.life != Life::Idle).then_some(now)
        });
    }

    /// Has the renewer make an attempt now, unless one failed within `rest`. Returns the first
    /// attempt whose outcome answers this call.
    pub fn ask(self: &Arc<Self>, rest: Duration) -> Result<u64> {
        let now = clock::monotonic();
        let (attempt, thread, new_renewer) = self.with_state(|state| {
            if state.generators == 0 {
                return Err(crate::sequencer::closed());
            }
            if state.life == Life::Idle {
                (state.life, state.renewer.id) = (Life::Seeking, state.renewer.id + 1);
                return Ok((state.attempts_begun + 1, None, Some(state.renewer.id)));
            }
            state.life.want();
            Ok(match &state.renewer.outcome {
                Some(last) if last.failure.is_some() && now < last.at + rest => {
                    (last.attempt, None, None)
                }
                _ => (state.attempts_begun + 1, state.wake(), None),
            })
        })?;
        thread.inspect(Thread::unpark);
        if let Some(id) = new_renewer {
            renewer::start(self.clone(), id).inspect_err(|_| self.dismiss(id))?;
        }
        Ok(attempt)
    }

    /// Has the node freed although generators are open.
    pub fn give_up(&self) {
        self.with_state(|state| state.life.stop_wanting());
        self.begin_release();
    }

    /// Wakes the renewer of a lease that is not wanted.
    pub fn begin_release(&self) {
        let now = clock::monotonic();
        let thread = self.with_state(|state| {
            if state.life.is_unwanted() && state.renewer.has_claimed {
                state.renewer.release_begun.get_or_insert(now);
            }
            state.wake()
        });
        thread.inspect(Thread::unpark);
    }

    /// Returns once that release is over, or has taken too long.
    pub fn await_release(&self) {
        let Some(since) = self.with_state(|state| state.renewer.release_begun) else { return };
        let is_over = || self.with_state(|state| !state.life.is_unwanted());
        poll(since + LONGEST_RELEASE, || is_over().then_some(()));
    }

    /// What renewer `id` is to do now, or `None` if it is to end.
    pub fn next_order(&self, id: u64) -> Option<Order> {
        let thread = thread::current();
        self.as_renewer(id, |state| {
            (state.renewer.thread, state.renewer.is_woken) = (Some(thread), false);
            if !state.life.is_unwanted() {
                state.attempts_begun += 1;
                state.renewer.release_begun = None;
                return Order::Lease { attempt: state.attempts_begun };
            }
            Order::Release { last_used_ms: self.withdraw(state) }
        })
    }

    pub fn file_location(&self) -> Option<Location> {
        self.with_state(|state| state.location.clone())
    }

    /// Takes a lease file from renewer `id`, which must not have written to the store yet: the mark
    /// has to cover every tick that is used under a release key's tokens.
    pub fn attach_file(&self, id: u64, page: Page, location: Location) {
        self.as_renewer(id, |state| {
            self.file.attach(page);
            state.location = Some(location);
        });
    }

    pub fn write_release_key(&self, id: u64, key: Option<ReleaseKey>) {
        self.as_renewer(id, |state| {
            state.renewer.has_claimed = true;
            self.file.write(key);
        });
    }

    pub fn may_rest(&self, id: u64) -> bool {
        self.as_renewer(id, |state| !state.renewer.is_woken).unwrap_or(false)
    }

    /// Stops draws under a grant that renewer `id` has lost, and returns the time of the last.
    pub fn stop_draws(&self, id: u64) -> Option<u64> {
        self.as_renewer(id, |state| self.withdraw(state))
    }

    /// Takes the end of an attempt, and the grant if it got or extended one.
    pub fn report(&self, id: u64, granted: Option<Grant>, outcome: Outcome) {
        let lead_ms = lead_at_most_ms(&self.clock);
        self.as_renewer(id, |state| {
            if let Some(grant) = granted {
                self.leased_word.publish(grant);
                state.life.set_grant(granted);
                state.has_been_granted = true;
            }
            // A clock that was set back must not hide the next jump.
            self.lead_ms.store(lead_ms, Relaxed);
            state.renewer.failed_at = match outcome.answer {
                Answer::Given | Answer::Closed => None,
                Answer::Failed => Some(outcome.at),
                Answer::Unknown => state.renewer.failed_at,
            };
            state.renewer.outcome = Some(outcome);
        });
    }

    /// Deletes the lease file of renewer `id`, which has freed its node. The next lease makes another.
    pub fn remove_file(&self, id: u64) {
        let taken = self.as_renewer(id, |state| self.file.detach().zip(state.location.take()));
        if let Some((page, location)) = taken.flatten() {
            page.retire();
            let _ = std::fs::remove_file(location.path);
        }
    }

    /// Ends renewer `id` after a release, unless a generator has come since.
    pub fn retire(&self, id: u64) {
        self.as_renewer(id, |state| {
            if state.life.is_unwanted() {
                self.disown(state);
            }
        });
    }

    /// Ends renewer `id`, which can't go on. The next draw starts another.
    pub fn dismiss(&self, id: u64) {
        self.as_renewer(id, |state| self.disown(state));
    }

    fn as_renewer<T>(&self, id: u64, action: impl FnOnce(&mut State) -> T) -> Option<T> {
        let speaks = |state: &State| state.life != Life::Idle && state.renewer.id == id;
        self.with_state(|state| speaks(state).then(|| action(state)))
    }

    /// Runs `action` on the state as it really is, which may be that the lease has ended.
    ///
    /// After a fork or a restore, the grant and the renewer belong to another process, and nothing
    /// tells this one when that happens. So every look at the state first checks for it, and makes
    /// the lease idle. The grant is then never used, renewed or freed from here. The same goes for
    /// a process whose lease file was sealed, because a newcomer took it for dead.
    fn with_state<T>(&self, action: impl FnOnce(&mut State) -> T) -> T {
        let (before, unix_ms) = (clock::monotonic(), self.clock.read().unix_ms);
        let mut lost_file = None;
        let result = self.state.with(|state| {
            let generation = fork::generation();
            let has_lost_file =
                self.generation.load(Relaxed) != generation || self.file.is_sealed();
            if has_lost_file || self.has_jumped(unix_ms) {
                self.disown(state);
                // After a restore, the original may be alive and using that lease.
                self.file.write(None);
                if has_lost_file {
                    lost_file = self.file.detach();
                    state.location = None;
                }
                self.lead_ms.store(lead_ms(unix_ms, before), Relaxed);
                self.generation.store(generation, Release);
            }
            action(state)
        });
        lost_file.inspect(|page| page.retire());
        result
    }

    fn disown(&self, state: &mut State) {
        self.leased_word.seal();
        state.life = Life::Idle;
        state.renewer = RenewerState { id: state.renewer.id, ..RenewerState::default() };
    }

    fn withdraw(&self, state: &mut State) -> u64 {
        state.life.set_grant(None);
        self.leased_word.seal()
    }
}

fn lead_ms(unix_ms: u64, monotonic: Duration) -> i64 {
    unix_ms as i64 - monotonic.as_millis() as i64
}

/// A lead that is stored reads the monotonic clock first, and one that is compared with it reads
/// it last, so that a pause between two readings never looks like a jump.
fn lead_at_most_ms(clock: &TimeSource) -> i64 {
    let before = clock::monotonic();
    lead_ms(clock.read().unix_ms, before)
}
