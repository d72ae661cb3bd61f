//! Eight holders, a loss that leaves no trace, and then one newcomer.

use std::sync::Arc;

use super::ledger::Ledger;
use super::process::{Fate, Process};
use super::server::Kind;
use super::world::{self, TTL_MS, now_ms, roll, sleep, spawn, start_host, world};
use crate::fleet::settings::LeaseRequest;

const HOLDERS: usize = 8;

#[derive(Clone, Copy)]
struct Rules {
    /// As in release 0.1.0. Each process prefers the node that it would have been given then.
    takes_lowest: bool,
    spread: bool,
    /// The most milliseconds between two IDs of one process.
    gap_ms: u64,
    /// Whether the holders can't reach the server after the loss, as when it is what went wrong.
    are_cut_off: bool,
}

fn start(number: usize, rules: Rules) -> (usize, Arc<Process>) {
    let mut request = LeaseRequest::for_tests(1024, TTL_MS);
    request.preferred = rules.takes_lowest.then_some((number % HOLDERS) as u32);
    request.fresh_store = number < HOLDERS;
    let process = Process::new(number, request, rules.spread);
    let renewed = process.clone();
    (start_host(0, move || renewed.renew()), process)
}

fn scene(seed: u64, rules: Rules) -> Ledger {
    let kind = [Kind::Etcd, Kind::Redis, Kind::Database][seed as usize % 3];
    let ended = world::run(seed, kind, move || {
        let (_, first) = start(HOLDERS - 1, rules);
        sleep(100);
        world(|it| it.server.replicate());
        let others = (0..HOLDERS - 1).map(|number| start(number, rules));
        let (hosts, mut processes): (Vec<_>, Vec<_>) = others.unzip();
        sleep(100);
        world(|it| {
            match kind {
                Kind::Redis => it.server.restore(),
                Kind::Etcd | Kind::Database => it.server.wipe(),
            }
            hosts.into_iter().for_each(|host| it.hosts[host].is_cut_off = rules.are_cut_off);
        });
        processes.extend([first, start(HOLDERS, rules).1]);
        let ends_at_ms = now_ms() + if rules.are_cut_off { TTL_MS } else { TTL_MS / 4 };
        for process in processes {
            spawn(0, move || {
                while now_ms() < ends_at_ms {
                    sleep(1 + roll(|dice| dice.below(rules.gap_ms)));
                    process.draw();
                }
                process.state().fate = Fate::Closing;
            });
        }
    });
    assert_eq!(ended.ledger.faults, [""; 0], "seed {seed}");
    ended.ledger
}

const BUSY: Rules = Rules { takes_lowest: false, spread: false, gap_ms: 4, are_cut_off: false };

/// The mean of `measure` over the seeds.
fn mean(seeds: std::ops::Range<u64>, rules: Rules, measure: fn(&Ledger) -> usize) -> f64 {
    let total: usize = seeds.clone().map(|seed| measure(&scene(seed, rules))).sum();
    total as f64 / seeds.count() as f64
}

#[test]
fn a_random_node_makes_a_repeat_at_least_30_times_rarer() {
    let has_repeat = |ledger: &Ledger| usize::from(!ledger.repeats.is_empty());
    let lowest = mean(0..60, Rules { takes_lowest: true, ..BUSY }, has_repeat);
    let random = mean(super::seeds(600), BUSY, has_repeat);
    println!(
        "the share of seeds with a repeat: {lowest} by the lowest node, {random} by a random one"
    );
    assert!(random > 0.0 && random * 30.0 <= lowest);
}

#[test]
fn with_spread_at_a_low_rate_repeated_ids_are_at_least_10_000_times_fewer() {
    let (quiet, count) =
        (Rules { gap_ms: 19, are_cut_off: true, ..BUSY }, |it: &Ledger| it.repeats.len());
    let lowest = mean(0..60, Rules { takes_lowest: true, ..quiet }, count);
    let seeds = super::seeds(1500);
    let random = mean(seeds.clone(), Rules { spread: true, ..quiet }, count);
    println!("repeated IDs in a seed: {lowest} by the lowest node, {random} by a random one");
    // There must be seeds enough that the lowest node would have made 10,000.
    assert!(lowest * seeds.count() as f64 >= 10_000.0 && random * 10_000.0 <= lowest);
}

#[test]
fn a_holder_that_reaches_the_server_reports_every_id_that_was_repeated() {
    for seed in 0..60 {
        let ledger = scene(seed, Rules { takes_lowest: true, ..BUSY });
        let unreported = ledger.repeats.iter().find(|id| !ledger.is_reported(id));
        assert_eq!(unreported, None, "seed {seed}: {:?}", ledger.reports);
    }
}
