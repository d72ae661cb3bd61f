use std::collections::HashSet;
use std::time::Duration;

use rimeid::ErrorCode::*;
use rimeid::{HybridGenerator, HybridId, HybridLayout, HybridOptions, Scope};

use crate::support::*;

const KEY: &str = "correct horse battery staple";

/// With no random bits, only the word keeps IDs apart.
fn without_randomness(options: rimeid::Options) -> HybridOptions {
    HybridOptions::from(options).layout(HybridLayout::new(42, 12, 0, 0, 12).unwrap())
}

#[test]
fn the_word_keeps_threads_and_generators_apart() {
    let host = Host::new();
    assert_distinct(from_threads(|| {
        let generator =
            HybridGenerator::new(without_randomness(host.real_clock_options())).unwrap();
        let mut ids = generator.next_ids(20_000).unwrap();
        ids.extend((0..20_000).map(|_| generator.next_id().unwrap()));
        let status = generator.status();
        assert_eq!(
            (status.scope, status.ids, status.last_id),
            (Scope::Host, 40_000, ids.last().copied())
        );
        ids
    }));
}

#[test]
fn a_restart_with_the_clock_back_stays_above_every_earlier_id() {
    let host = Host::new();
    let run = || {
        HybridGenerator::new(without_randomness(host.options())).unwrap().next_ids(5000).unwrap()
    };
    let mut ids = run();
    host.step_ms(-2000);
    ids.extend(run());
    assert_rising(&ids);
}

#[test]
fn random_nodes_that_happen_to_be_equal_do_not_collide_on_a_host() {
    let host = Host::new();
    let options =
        || HybridOptions::from(host.options()).layout(HybridLayout::new(42, 2, 0, 0, 12).unwrap());
    let generators: Vec<_> =
        (0..200).map(|_| HybridGenerator::new(options().random_node()).unwrap()).collect();
    assert_eq!(generators.iter().map(|g| g.status().node).collect::<HashSet<_>>().len(), 4);
    assert_distinct(generators.iter().map(|generator| generator.next_id().unwrap()).collect());
    assert!(host.state_file().is_file());
}

#[test]
fn both_random_fields_use_every_bit() {
    let host = Host::new();
    let layout = HybridLayout::new(42, 1, 31, 53, 1).unwrap();
    let generator =
        HybridGenerator::new(HybridOptions::from(host.options()).layout(layout)).unwrap();
    let parts: Vec<_> =
        generator.next_ids(200).unwrap().into_iter().map(|id| layout.parse(id).unwrap()).collect();
    let any = parts.iter().fold((0, 0), |(e, r), parts| (e | parts.entropy, r | parts.random));
    let all = parts.iter().fold((!0, !0), |(e, r), parts| (e & parts.entropy, r & parts.random));
    assert_eq!((any, all), (((1 << 31) - 1, (1 << 53) - 1), (0, 0)));
    assert!(parts.iter().all(|parts| parts.node == 1));
}

#[test]
fn a_full_tick_and_a_closed_generator_are_errors() {
    let host = Host::new();
    let generator = HybridGenerator::new(host.options().into()).unwrap();
    generator.fill(&mut [0u128; 4096]).unwrap();
    assert_fails(generator.try_next_id(), SequenceExhausted, "4096");
    generator.close();
    assert_fails(generator.next_id(), Closed, "closed");
}

#[test]
fn a_key_hides_the_order_and_still_parses_and_expires() {
    let host = Host::at(system_ms() - 3_600_000);
    let options = HybridOptions::from(host.options()).mask_key(KEY);
    assert!(!format!("{options:?}").contains("99, 111"), "the key is shown");
    let generator = HybridGenerator::new(options).unwrap();
    let ids = generator.next_ids(50).unwrap();
    let times: HashSet<_> =
        ids.iter().map(|id| generator.layout().parse(*id).unwrap().timestamp_ms).collect();
    assert_eq!(times.len(), 50);
    for (id, sequence) in ids.into_iter().zip(0..) {
        let parts = generator.parse(id).unwrap();
        assert_eq!((parts.id, parts.timestamp_ms, parts.sequence), (id, host.now_ms(), sequence));
        assert!(
            parts.is_expired(Duration::from_secs(60))
                && !parts.is_expired(Duration::from_secs(7200))
        );
    }
}

#[test]
fn the_monotonic_clock_starts_from_the_wall_clock_and_moves() {
    let host = Host::new();
    let generator =
        HybridGenerator::new(HybridOptions::from(host.real_clock_options()).monotonic(true))
            .unwrap();
    std::thread::sleep(Duration::from_millis(300));
    let (before, id) = (system_ms(), generator.next_id().unwrap());
    assert!((before - 100..system_ms() + 100).contains(&generator.parse(id).unwrap().timestamp_ms));
}

#[test]
fn an_id_is_a_string_under_serde() {
    let json = serde_json::to_string(&HybridId::from_u128(u128::MAX)).unwrap();
    assert_eq!(json, format!("\"{}\"", u128::MAX));
    assert_eq!(serde_json::from_str::<HybridId>(&json).unwrap().as_u128(), u128::MAX);
}
