//! A storm of faults, then a calm in which the survivors must all be served.

use std::sync::Arc;

use super::Sabotage;
use super::dice::Dice;
use super::process::{Fate, Process};
use super::server::Kind;
use super::world::{
    self, LONGEST_DELAY_MS, START_MS, TTL_MS, Totals, is_sabotaged, now_ms, roll, sleep, spawn,
    start_host, strikes, world,
};
use crate::fleet::settings::LeaseRequest;

/// Long enough for every late request, dead holder's lease and wait after a loss to pass.
const CALM_MS: u64 = 2 * LONGEST_DELAY_MS + 6 * TTL_MS;
const DAY_MS: u64 = 86_400_000;

/// One seed's run, and what went wrong in it.
fn storm(seed: u64, sabotage: Option<Sabotage>) -> Result<Totals, String> {
    let kind = [Kind::Etcd, Kind::Redis, Kind::Database][seed as usize % 3];
    // Nothing can keep grants apart then, but all else must hold.
    let loses_unseen = seed % 10 == 9 && sabotage.is_none();
    // Small pools change hands most. The whole one takes long, so only the long form meets it.
    let is_whole = seed % 1000 == 998;
    let ended = world::run(seed, kind, move || {
        let (nodes, holders, storm_ms) = match is_whole {
            true => (1024, 1024, 2 * TTL_MS),
            false => roll(|it| (it.pick(&[1, 2, 4, 16]), 128, it.pick(&[5, 20]) * TTL_MS)),
        };
        world(|it| {
            (it.calm_from_ms, it.server.sabotage) = (START_MS + storm_ms, sabotage);
            it.odds = roll(|dice| dice.pick(&[10, 40, 200]));
        });
        let survivors = if is_whole { 512 } else { nodes.min(8) as usize };
        for number in 0..holders {
            let mut request = LeaseRequest::for_tests(nodes, TTL_MS);
            request.preferred = roll(|dice| dice.one_in(4)).then_some(nodes - 1);
            // Redis has no evidence to set against this option.
            request.fresh_store = kind != Kind::Redis && roll(|dice| dice.one_in(2));
            let process = Process::new(number, request, false);
            start_host(roll(|dice| dice.below(storm_ms)), move || {
                live(process, number < survivors)
            });
        }
        trouble_the_server(loses_unseen);
    });

    let ledger = &ended.ledger;
    let promises = [
        ledger.overlap(),
        ledger.repeats.first().map(|id| format!("{id:?} was repeated")),
        // Elsewhere a claim can land on a server that has forgotten its rival, and look like one.
        ledger.reports.first().filter(|_| kind == Kind::Etcd).map(|it| format!("alarm: {it:?}")),
    ];
    let broken = promises.into_iter().flatten().find(|_| !loses_unseen);
    broken.or(ledger.faults.first().cloned()).map_or(Ok(ended.totals), Err)
}

/// One process, from its start to its end.
fn live(process: Arc<Process>, survives: bool) {
    let calm_from_ms = world(|it| it.calm_from_ms);
    let life_ms = roll(|dice| dice.pick(&[20, 200, 2 * TTL_MS]));
    let ends_at_ms = match survives {
        true => calm_from_ms + CALM_MS,
        false => now_ms() + roll(|dice| dice.below(life_ms)),
    };
    world(|it| it.host().skew_ms = roll(skew_ms));
    let renewed = process.clone();
    spawn(0, move || renewed.renew());
    while now_ms() < ends_at_ms {
        sleep(roll(|dice| dice.below(life_ms.min(100))));
        if now_ms() >= calm_from_ms {
            world(|it| it.host().skew_ms = 0);
        } else if strikes("clock steps") {
            world(|it| it.host().skew_ms = roll(skew_ms));
        }
        process.draw();
        if is_sabotaged(Sabotage::TrustCopies) && strikes("copies") {
            process.hand_over(0);
        }
    }
    if survives && !process.draw() {
        world(|it| it.ledger.faults.push("service did not return".into()));
    }
    if !roll(|dice| dice.one_in(3)) {
        process.state().fate = Fate::Closing;
        return;
    }
    process.kill();
    world(|it| it.count("crashes"));
    // No newcomer may find its file, or one may die part of the way and leave it to a second.
    for _ in 0..roll(|dice| dice.below(3)) {
        let longest_ms = roll(|dice| dice.pick(&[10, TTL_MS, LONGEST_DELAY_MS]));
        process.hand_over(roll(|dice| dice.below(longest_ms)));
    }
}

/// A server loses data or has a wrong clock, but not both: that is a stated limit.
fn trouble_the_server(loses_unseen: bool) {
    while world(|it| it.now_ms < it.calm_from_ms) {
        let choice = roll(|dice| dice.below(12));
        world(|it| {
            let server = &mut it.server;
            let (event, ()) = match (it.kind, choice) {
                (_, 10) if loses_unseen => ("unseen losses", server.wipe()),
                (_, 11) if loses_unseen => ("unseen losses", server.restore()),
                (_, 5..) => ("copies of the data", server.replicate()),
                (Kind::Etcd, _) => {
                    ("steps of the server's clock", it.store_skew_ms = store_skew_ms())
                }
                // Without a marker, a table that is dropped or emptied looks new.
                (Kind::Database, _) if !server.data.has_marker => return,
                (_, 0) => ("emptyings", server.empty()),
                (_, 1 | 2) => ("failovers", server.fail_over()),
                (Kind::Redis, _) => ("backups", server.back_up()),
                (Kind::Database, _) => ("dropped tables", server.drop_table()),
            };
            it.count(event);
        });
        sleep(roll(|dice| dice.below(2 * TTL_MS)));
    }
    world(|it| it.store_skew_ms = 0);
}

fn store_skew_ms() -> i64 {
    roll(|dice| match dice.below(5) {
        0 => dice.within(2 * TTL_MS),
        1 => DAY_MS as i64 * dice.within(3),
        _ => 0,
    })
}

/// A clock is days off only against a server whose own is right: two that agree are believed.
fn skew_ms(dice: &mut Dice) -> i64 {
    match dice.pick(&[0, 5, 5, TTL_MS / 2, 5 * TTL_MS, DAY_MS]) {
        DAY_MS => DAY_MS as i64 * dice.pick(&[-30, 30]),
        distance_ms => dice.within(distance_ms),
    }
}

#[test]
fn no_two_grants_of_a_node_overlap_and_service_returns() {
    let seeds = super::seeds(120);
    let mut totals = Totals::new();
    for seed in seeds.clone() {
        let counts = storm(seed, None).unwrap_or_else(|fault| panic!("seed {seed}: {fault}"));
        counts.into_iter().for_each(|(event, count)| *totals.entry(event).or_default() += count);
    }
    println!("seeds {seeds:?}: {totals:?}");
    assert!(seeds.count() < 100 || totals.len() == 18, "some event never happened: {totals:?}");
}

/// Shows that the checks above can fail, by hiding from the holders what each guard needs.
#[test]
fn the_storm_finds_an_overlap_when_a_guard_is_blinded() {
    use Sabotage::*;
    for it in [HideCeilings, HideRestarts, HideMarkers, SkipComparison, TrustCopies, HideMarks] {
        let mut faults = (0..300).filter_map(|seed| storm(seed, Some(it)).err());
        assert!(faults.any(|fault| fault.contains("overlap")), "{it:?}");
    }
}

#[test]
fn a_seed_always_gives_the_same_run() {
    assert_eq!(storm(7, None), storm(7, None));
    assert_ne!(storm(7, None), storm(10, None));
}
