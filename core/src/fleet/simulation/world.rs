//! Simulated time, and the network between the holders and their server.
//!
//! Each task is a coroutine, so it runs blocking code as it is, and the world runs the others
//! whenever it waits. One thread has one world.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::time::Duration;

use generator::{Generator, Gn};

use super::Sabotage;
use super::dice::Dice;
use super::ledger::Ledger;
use super::server::{Kind, Server};
use crate::Clock;

pub(super) const START_MS: u64 = 1_800_000_000_000;
pub(super) const TTL_MS: u64 = 1000;
/// The longest pause, and the longest that a request is on its way.
pub(super) const LONGEST_DELAY_MS: u64 = 3 * TTL_MS;
const TIMEOUT_MS: u64 = 250;
const STACK_WORDS: usize = 1 << 15;

thread_local!(static WORLD: RefCell<Option<World>> = const { RefCell::new(None) });
// The dice are apart from the world, so that they can be rolled while that is borrowed.
thread_local!(static DICE: RefCell<Option<Dice>> = const { RefCell::new(None) });

/// The host that a task runs on.
#[derive(Clone, Copy, Default)]
pub(super) struct Host {
    pub skew_ms: i64,
    /// From then on, nothing that it sends arrives.
    pub is_cut_off: bool,
}

/// How often each thing happened.
pub(super) type Totals = BTreeMap<&'static str, u64>;

/// A task yields the milliseconds that it waits.
type Task = Generator<'static, (), u64>;

pub(super) struct World {
    pub kind: Kind,
    pub server: Server,
    pub store_skew_ms: i64,
    pub now_ms: u64,
    /// Until then, one in `odds` steps meets each kind of fault.
    pub calm_from_ms: u64,
    pub odds: u64,
    pub hosts: Vec<Host>,
    pub ledger: Ledger,
    pub totals: Totals,
    /// By when they are due and in which order they were queued, each with its host.
    tasks: BTreeMap<(u64, u64), (usize, Task)>,
    tasks_queued: u64,
    running_on: usize,
}

/// The clock of whichever host is running.
pub(super) struct HostClock;

impl Clock for HostClock {
    fn now(&self) -> Duration {
        let skewed = |it: &mut World| it.now_ms.saturating_add_signed(it.host().skew_ms);
        Duration::from_millis(world(skewed))
    }

    fn sleep(&self, duration: Duration) {
        sleep(duration.as_millis() as u64);
    }
}

impl World {
    pub fn host(&mut self) -> &mut Host {
        &mut self.hosts[self.running_on]
    }

    pub fn count(&mut self, event: &'static str) {
        *self.totals.entry(event).or_default() += 1;
    }

    fn queue(&mut self, in_ms: u64, host: usize, task: Task) {
        self.tasks_queued += 1;
        self.tasks.insert((self.now_ms + in_ms, self.tasks_queued), (host, task));
    }
}

/// Runs `scene` as the first task of a calm world, and returns when every task has ended.
pub(super) fn run(seed: u64, kind: Kind, scene: impl FnOnce() + Send + 'static) -> World {
    let server = Server { name: "0/".into(), ..Server::default() };
    DICE.set(Some(Dice::new(seed)));
    WORLD.set(Some(World {
        kind,
        server,
        store_skew_ms: 0,
        now_ms: START_MS,
        calm_from_ms: 0,
        odds: 1,
        hosts: Vec::new(),
        ledger: Ledger::default(),
        totals: Totals::new(),
        tasks: BTreeMap::new(),
        tasks_queued: 0,
        running_on: 0,
    }));
    start_host(0, scene);
    while let Some(((at_ms, _), (host, mut task))) = world(|it| it.tasks.pop_first()) {
        world(|it| (it.now_ms, it.running_on) = (at_ms, host));
        if let Some(wait_ms) = task.resume().filter(|_| !task.is_done()) {
            world(|it| it.queue(wait_ms, host, task));
        }
    }
    DICE.set(None);
    WORLD.take().expect("it was set above")
}

pub(super) fn world<T>(action: impl FnOnce(&mut World) -> T) -> T {
    WORLD.with_borrow_mut(|world| action(world.as_mut().expect("a world is running")))
}

pub(super) fn roll<T>(action: impl FnOnce(&mut Dice) -> T) -> T {
    DICE.with_borrow_mut(|dice| action(dice.as_mut().expect("a world is running")))
}

/// What stands in for the system's randomness, while a world runs on this thread.
pub(crate) fn seeded_bits() -> Option<u128> {
    DICE.with_borrow_mut(|dice| dice.as_mut().map(Dice::token))
}

pub(super) fn now_ms() -> u64 {
    world(|it| it.now_ms)
}

pub(super) fn is_sabotaged(sabotage: Sabotage) -> bool {
    world(|it| it.server.sabotage == Some(sabotage))
}

/// Starts a task on a new host, and returns that host's number.
pub(super) fn start_host(in_ms: u64, task: impl FnOnce() + Send + 'static) -> usize {
    world(|it| {
        it.hosts.push(Host::default());
        it.queue(in_ms, it.hosts.len() - 1, coroutine(task));
        it.hosts.len() - 1
    })
}

/// Starts another task on this host.
pub(super) fn spawn(in_ms: u64, task: impl FnOnce() + Send + 'static) {
    world(|it| it.queue(in_ms, it.running_on, coroutine(task)));
}

fn coroutine(task: impl FnOnce() + Send + 'static) -> Task {
    Gn::new_opt(STACK_WORDS, || {
        task();
        0
    })
}

pub(super) fn sleep(ms: u64) {
    #[expect(deprecated, reason = "the other form needs a handle, which a store can't be given")]
    generator::yield_with(ms);
}

/// Whether `fault` strikes now.
pub(super) fn strikes(fault: &'static str) -> bool {
    world(|it| {
        let strikes = it.now_ms < it.calm_from_ms && roll(|dice| dice.one_in(it.odds));
        strikes.then(|| it.count(fault)).is_some()
    })
}

/// The time of one message, in which its sender or receiver may also be paused.
fn travel() {
    let pause_ms = if strikes("pauses") { roll(|dice| dice.below(LONGEST_DELAY_MS)) } else { 0 };
    sleep(roll(|dice| dice.below(4)) + pause_ms);
}

/// Has the server run `request`. `None` if no reply came, which says nothing of whether it ran, or
/// whether it still will.
pub(in crate::fleet) fn round_trip<T>(
    request: impl FnOnce(&mut Server) -> T + Send + 'static,
) -> Option<T> {
    let arrive = || {
        world(|it| {
            it.server.now_ms = it.now_ms.saturating_add_signed(it.store_skew_ms);
            request(&mut it.server)
        })
    };
    if world(|it| it.host().is_cut_off) {
        sleep(TIMEOUT_MS);
        return None;
    }
    travel();
    if strikes("late requests") {
        let longest_ms = roll(|dice| dice.pick(&[10, LONGEST_DELAY_MS]));
        spawn(roll(|dice| dice.below(longest_ms)), || drop(arrive()));
        sleep(TIMEOUT_MS);
        return None;
    }
    let reply = arrive();
    if strikes("lost replies") {
        sleep(TIMEOUT_MS);
        return None;
    }
    travel();
    Some(reply).filter(|_| !world(|it| it.host().is_cut_off))
}
