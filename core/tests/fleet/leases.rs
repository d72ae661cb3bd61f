use std::sync::Arc;
use std::sync::atomic::AtomicI64;
use std::sync::atomic::Ordering::SeqCst;
use std::thread;
use std::time::{Duration, Instant};

use rimeid::ErrorCode::{ClockRegression, Closed, InvalidConfig, LeaseLost, NodesExhausted};
use rimeid::internal::{Coordinator, LeaseEntry, pack, unpack};
use rimeid::{Clock, Generator, HybridGenerator, Layout, Options, Scope};

use crate::support::{assert_distinct, assert_fails, assert_rising, from_threads, system_ms};

/// The system's clock, moved by an amount that the test sets.
#[derive(Clone)]
struct Skewed(Arc<AtomicI64>);

impl Clock for Skewed {
    fn now(&self) -> Duration {
        Duration::from_millis((system_ms() + self.0.load(SeqCst)) as u64)
    }
}

/// A clock of its own also gives a generator a lease of its own, as if on another host.
fn on_host(options: &Options, skew_ms: i64) -> Options {
    options.clone().clock(Skewed(Arc::new(skew_ms.into())))
}

fn fleet(variable: &str) -> Options {
    let url = std::env::var(variable).expect("run this through `make test-core-stores`");
    let namespace = rimeid::uuid4().unwrap().to_string();
    // The luck of `spread` would hide most repeats.
    Options::new()
        .spread(false)
        .coordinator(&url)
        .namespace(&namespace)
        .fresh_store(true)
        .lease_ttl_ms(60_000)
}

fn build(options: Options) -> Generator {
    Generator::new(options).unwrap()
}

fn coordinator(options: &Options) -> Coordinator {
    Coordinator::of(options.clone()).unwrap().unwrap()
}

fn leases(options: &Options) -> Vec<LeaseEntry> {
    coordinator(options).list().unwrap().leases
}

fn states(options: &Options) -> Vec<(u32, &'static str)> {
    leases(options).iter().map(|lease| (lease.node, lease.state)).collect()
}

#[track_caller]
fn eventually<T>(mut answer: impl FnMut() -> Option<T>) -> T {
    let deadline = Instant::now() + Duration::from_secs(60);
    loop {
        match answer() {
            Some(answer) => return answer,
            None => assert!(Instant::now() < deadline, "it never happened"),
        }
        thread::sleep(Duration::from_millis(10));
    }
}

fn equal_settings_share_a_lease_until_the_last_close(options: Options) {
    let options = options.node(0);
    let (first, second) = (build(options.clone()), build(options.clone()));
    assert_distinct(from_threads(|| {
        [&first, &second].map(|it| it.next_ids(5000).unwrap()).concat()
    }));
    let status = first.status();
    assert_eq!((status.scope, status.node, status.healthy), (Scope::Fleet, 0, true));
    assert_eq!(status.lease_expires_at_ms, leases(&options)[0].ceiling_ms);
    assert!(
        leases(&options)[0].holder.as_ref().unwrap().ends_with(&format!(":{}", std::process::id()))
    );

    first.close();
    assert_fails(first.next_id(), Closed, "closed");
    assert_eq!(first.status().lease_expires_at_ms, None);
    assert_eq!(states(&options), [(0, "held")]);
    let last = second.parse(second.next_id().unwrap()).unwrap();
    second.close();
    eventually(|| (states(&options) == [(0, "released")]).then_some(()));
    assert_eq!(leases(&options)[0].ceiling_ms, Some(last.timestamp_ms));
}

fn a_generator_for_each_id_repeats_nothing(options: Options) {
    let draw = |closes: bool| {
        let generator = build(options.clone());
        let id = generator.next_id().unwrap();
        closes.then(|| generator.close());
        id
    };
    let ids: Vec<_> = (0..10_000).map(|round| draw(round % 500 == 0)).collect();
    assert_rising(&ids);
}

fn threads_that_build_at_once_are_all_answered(options: Options) {
    for round in 0..10 {
        // With no renewal due, only a wake-up that is kept can answer the later ones.
        let options = options.clone().lease_ttl_ms(3_600_000 - round);
        let turn = AtomicI64::new(0);
        let nodes = from_threads(|| {
            thread::sleep(Duration::from_micros(500) * turn.fetch_add(1, SeqCst) as u32);
            vec![build(options.clone()).node()]
        });
        assert_eq!(nodes, [nodes[0]; 4]);
    }
}

fn a_dropped_generator_frees_its_node_unaided(options: Options) {
    drop(build(options.clone().node(0).lease_ttl_ms(4000)));
    eventually(|| (states(&options) == [(0, "released")]).then_some(()));
}

fn hosts_get_different_nodes_until_none_is_left(options: Options) {
    let options = options.set("node_range", " 8 - 15 ").unwrap();
    let hosts = from_threads(|| (0..2).map(|_| Arc::new(build(on_host(&options, 0)))).collect());
    let mut nodes: Vec<_> = hosts.iter().map(|host| host.node()).collect();
    nodes.sort_unstable();
    assert_eq!(nodes, Vec::from_iter(8..=15));
    let error = assert_fails(Generator::new(on_host(&options, 0)), NodesExhausted, "8-15");
    assert!(error.is_retryable() && error.retry_after_ms().is_some());
    hosts[3].close();
    assert_eq!(eventually(|| Generator::new(on_host(&options, 0)).ok()).node(), hosts[3].node());
}

fn a_node_is_a_preference_and_a_datacenter_a_range(options: Options) {
    let preferring = options.clone().node(7);
    let hosts = [(); 2].map(|()| build(on_host(&preferring, 0)));
    assert!(matches!(hosts.each_ref().map(Generator::node), [7, 512..1016]));
    let remote = build(options.datacenter(3));
    let parts = remote.parse(remote.next_id().unwrap()).unwrap();
    assert!(matches!((parts.datacenter, parts.worker), (3, 16..31)));
}

fn programs_that_run_one_after_another_make_rising_ids_on_any_node(options: Options) {
    // Many of them fall within one of this layout's ticks.
    let options = options.layout(Layout::SONYFLAKE.to_builder().tick_ms(50).build().unwrap());
    let run = |_| {
        let generator = build(on_host(&options, 0));
        let id = generator.next_id().unwrap();
        generator.close();
        id
    };
    assert_rising(&Vec::from_iter((0..20).map(run)));
    assert!(leases(&options).len() > 10);
}

fn a_lease_is_renewed_while_nothing_is_drawn(options: Options) {
    let generator = build(options.lease_ttl_ms(2000));
    let first_ms = generator.status().lease_expires_at_ms.unwrap();
    eventually(|| generator.status().lease_expires_at_ms.filter(|&ms| ms > first_ms + 1000));
}

fn a_namespace_refuses_another_layout_and_keeps_hybrid_ids_apart(options: Options) {
    let _first = build(options.clone());
    assert_fails(Generator::new(options.clone().layout(Layout::TWITTER)), InvalidConfig, "layout");
    let hybrid =
        [(); 2].map(|()| HybridGenerator::new(on_host(&options, 0).node(5).into()).unwrap());
    let nodes = hybrid.each_ref().map(|it| it.parse(it.next_id().unwrap()).unwrap().node);
    assert!(matches!(nodes, [5, 2048..4096]));
    assert_eq!(hybrid[1].status().scope, Scope::Fleet);
}

fn a_slow_clock_starts_above_the_ceiling_or_on_another_node(options: Options) {
    let (one_node, two_nodes) = (options.clone().node_range(0..=0), options.node_range(0..=1));
    let first = build(one_node.clone());
    let last = first.next_id().unwrap();
    first.close();
    eventually(|| (states(&one_node) == [(0, "released")]).then_some(()));

    assert_fails(Generator::new(on_host(&one_node, -50_000)), ClockRegression, "every free node");
    assert_eq!(build(on_host(&two_nodes, -50_000)).node(), 1);
    let slow = build(on_host(&one_node, -50_000).max_drift_ms(55_000));
    assert!(slow.next_id().unwrap() > last);
}

fn a_clock_that_is_days_off_blocks_no_node(options: Options) {
    const DAYS_MS: i64 = 3 * 86_400_000;
    assert_fails(Generator::new(on_host(&options, DAYS_MS)), ClockRegression, "ahead of");
    assert_fails(Generator::new(on_host(&options, -DAYS_MS)), ClockRegression, "behind the");
    assert_eq!(states(&options), []);

    let clock = Skewed(Arc::default());
    let generator = build(options.clone().clock(clock.clone()));
    let before = generator.next_id().unwrap();
    clock.0.store(DAYS_MS, SeqCst);
    assert_fails(generator.next_id(), LeaseLost, "ahead of the coordinator");
    assert!(!generator.status().healthy);
    clock.0.store(0, SeqCst);
    assert!(eventually(|| generator.next_id().ok()) > before);
    assert!(leases(&options).iter().all(|lease| lease.ceiling_ms < Some(system_ms() + 61_000)));
}

fn a_jump_of_the_wall_clock_counts_as_a_restored_snapshot(options: Options) {
    let clock = Skewed(Arc::default());
    let generator = build(options.clone().node_range(0..=1).node(0).clock(clock.clone()));
    clock.0.store(5000, SeqCst);
    assert_eq!(generator.parse(eventually(|| generator.next_id().ok())).unwrap().node, 1);
    generator.close();
    // The first lease may be another copy's by now.
    eventually(|| (states(&options) == [(0, "held"), (1, "released")]).then_some(()));
}

fn a_close_during_draws_leaves_no_id_above_the_ceiling(options: Options) {
    // Two IDs a tick, so that every close meets a draw that is moving to the next.
    let layout = Layout::DEFAULT.to_builder().set("sequence_bits", 1).unwrap().build().unwrap();
    let options = options.layout(layout).node_range(0..=0).burst_ms(5);
    let mut ids = Vec::new();
    for _ in 0..20 {
        let generator = eventually(|| Generator::new(on_host(&options, 0)).ok());
        thread::scope(|scope| {
            let drawn =
                scope.spawn(|| Vec::from_iter(std::iter::from_fn(|| generator.next_id().ok())));
            thread::sleep(Duration::from_millis(5));
            generator.close();
            ids.extend(drawn.join().unwrap());
        });
    }
    assert_rising(&ids);
}

fn a_packed_generator_joins_the_same_fleet(options: Options) {
    let generator = build(options.node_range(4..=5).node(4).layout(Layout::TWITTER));
    let copy = unpack(&pack(&generator).unwrap()).unwrap();
    assert_eq!((generator.node(), copy.node(), copy.layout()), (4, 5, Layout::TWITTER));
}

fn init_prepares_a_namespace_once(options: Options) {
    let options = options.fresh_store(false);
    assert_eq!(coordinator(&options).list().unwrap().layout, None);
    assert_eq!([(); 2].map(|()| coordinator(&options).init()), [Ok(true), Ok(false)]);
    let checkup = coordinator(&options).check().unwrap();
    assert_eq!((checkup.problem, checkup.warnings, checkup.clock_ahead_ms), (None, vec![], 0));
    assert_eq!(build(options.node(0)).node(), 0);
}

macro_rules! on_every_store {
    ($($case:ident),+ $(,)?) => {
        mod redis {
            $(#[test] #[ignore = "needs Redis: make test-core-stores"]
            fn $case() { super::$case(super::fleet("TEST_REDIS_URL")) })+
        }
        mod postgres {
            $(#[test] #[ignore = "needs PostgreSQL: make test-core-stores"]
            fn $case() { super::$case(super::fleet("TEST_POSTGRES_URL")) })+
        }
        mod mysql {
            $(#[test] #[ignore = "needs MariaDB: make test-core-stores"]
            fn $case() { super::$case(super::fleet("TEST_MYSQL_URL")) })+
        }
        mod etcd {
            $(#[test] #[ignore = "needs etcd: make test-core-stores"]
            fn $case() { super::$case(super::fleet("TEST_ETCD_URL")) })+
        }
    };
}

on_every_store!(
    equal_settings_share_a_lease_until_the_last_close,
    a_generator_for_each_id_repeats_nothing,
    threads_that_build_at_once_are_all_answered,
    a_dropped_generator_frees_its_node_unaided,
    hosts_get_different_nodes_until_none_is_left,
    a_node_is_a_preference_and_a_datacenter_a_range,
    programs_that_run_one_after_another_make_rising_ids_on_any_node,
    a_lease_is_renewed_while_nothing_is_drawn,
    a_namespace_refuses_another_layout_and_keeps_hybrid_ids_apart,
    a_slow_clock_starts_above_the_ceiling_or_on_another_node,
    a_clock_that_is_days_off_blocks_no_node,
    a_jump_of_the_wall_clock_counts_as_a_restored_snapshot,
    a_close_during_draws_leaves_no_id_above_the_ceiling,
    a_packed_generator_joins_the_same_fleet,
    init_prepares_a_namespace_once,
);

#[test]
#[ignore = "needs Redis and etcd: make test-core-stores"]
fn a_redis_namespace_with_no_history_waits_one_ttl_and_an_etcd_one_does_not() {
    let before_ms = system_ms();
    let generator = build(fleet("TEST_REDIS_URL").fresh_store(false).lease_ttl_ms(1500));
    assert!(generator.parse(generator.next_id().unwrap()).unwrap().timestamp_ms > before_ms + 1500);

    let options = fleet("TEST_ETCD_URL").fresh_store(false).lease_ttl_ms(3_600_000);
    assert_eq!(build(options.node(0)).node(), 0);
}

#[test]
#[ignore = "needs Redis: make test-core-stores"]
fn init_ends_the_wait_of_a_namespace_with_no_history() {
    let options = fleet("TEST_REDIS_URL").fresh_store(false).lease_ttl_ms(3_600_000);
    assert!(coordinator(&options).check().unwrap().warnings[0].contains("will wait one TTL"));
    thread::scope(|scope| {
        let waiting = scope.spawn(|| build(options.clone().node(0)).node());
        eventually(|| coordinator(&options).list().unwrap().closed_until_ms);
        let problem = coordinator(&options).check().unwrap().problem.unwrap();
        // An emptied namespace looks the same, so no message may advise it.
        assert!(!problem.to_string().contains("init"), "{problem}");
        assert_eq!(coordinator(&options).init(), Ok(true));
        assert_eq!(waiting.join().unwrap(), 0);
    });
}
