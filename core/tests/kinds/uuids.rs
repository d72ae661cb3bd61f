use rimeid::{Uuid, UuidParts, uuid4, uuid7};

use crate::support::*;

/// The bits that are set in some of the UUIDs and clear in others.
fn varying_bits(uuids: &[Uuid]) -> u128 {
    uuids.iter().fold(0, |bits, uuid| bits | (uuid.as_u128() ^ uuids[0].as_u128()))
}

#[test]
fn version_7_rises_and_carries_the_true_time() {
    let all = from_threads(|| {
        let draw = |_| {
            let (before, uuid, after) = (system_ms(), uuid7().unwrap(), system_ms());
            let parts = UuidParts::from(uuid);
            assert_eq!(parts.version, 7);
            assert!((before..=after).contains(&parts.timestamp_ms.unwrap()));
            uuid
        };
        let uuids: Vec<_> = (0..50_000).map(draw).collect();
        assert_rising(&uuids);
        uuids
    });
    assert_eq!(varying_bits(&all) as u64, u64::MAX >> 2);
    // The time and counter alone are distinct.
    assert_distinct(all.iter().map(|uuid| uuid.as_u128() >> 54).collect());
}

#[test]
fn version_4_has_122_random_bits() {
    let uuids = from_threads(|| (0..1000).map(|_| uuid4().unwrap()).collect());
    assert_eq!(varying_bits(&uuids), 0xffffffff_ffff_0fff_3fff_ffffffffffff);
    assert_eq!((uuids[0].get_version_num(), uuids[0].as_bytes()[8] >> 6), (4, 0b10));
    assert_distinct(uuids);
}
