//! What holds for any layout, key and text.

use proptest::prelude::*;
use rimeid::{
    Encoding, ErrorCode, HybridId, HybridLayout, Layout, ManualClock, Mask, Profile, TextGenerator,
    TextOptions, compare_text, parse_text, parse_uuid,
};

use crate::support::*;

fn layouts() -> impl Strategy<Value = HybridLayout> {
    let widths = (19..=52u32, 0..=32u32, 0..=53u32, 0..=53u32, 1..=32u32);
    widths.prop_filter_map("too wide", |(t, n, e, r, s)| HybridLayout::new(t, n, e, r, s).ok())
}

fn within(layout: HybridLayout, bits: u128) -> HybridId {
    HybridId::from_u128(bits >> (128 - layout.bits()))
}

#[test]
fn a_mask_takes_no_two_ids_to_one() {
    let layout =
        Layout::DEFAULT.to_builder().time_bits(10).node_bits(0).sequence_bits(10).build().unwrap();
    let mask = Mask::new([7; 32], layout).unwrap();
    // Among 2^20 values, a random function would map about 190 pairs of these to one.
    let masked: Vec<_> = (0..20_000).map(|id| mask.mask(id).unwrap()).collect();
    assert!(masked.iter().all(|id| layout.is_valid_relaxed(*id)));
    assert_distinct(masked);
    let too_small = layout.to_builder().time_bits(9).build().unwrap();
    assert_fails(Mask::new([7; 32], too_small), ErrorCode::InvalidConfig, "at least 20");
}

proptest! {
    #![proptest_config(seeded(256))]

    #[test]
    fn a_mask_is_undone_from_either_side(layout in layouts(), key: [u8; 16], bits: u128) {
        let (mask, id) = (Mask::for_hybrid(key, layout).unwrap(), within(layout, bits));
        prop_assert_eq!(mask.unmask(mask.mask(id).unwrap()), Ok(id));
        prop_assert_eq!(mask.mask(mask.unmask(id).unwrap()), Ok(id));
    }

    #[test]
    fn hybrid_fields_and_encodings_lose_nothing(layout in layouts(), a: u128, b: u128, shift in 0..128u32) {
        let (a, b) = (within(layout, a >> shift), within(layout, b));
        let parts = layout.parse(a).unwrap();
        let fields = [
            (parts.node.into(), layout.node_bits()),
            (parts.entropy, layout.entropy_bits()),
            (parts.random, layout.random_bits()),
            (parts.sequence.into(), layout.sequence_bits()),
        ];
        let joined = fields.iter().fold(parts.timestamp_ms as u128, |id, (value, bits)| id << bits | u128::from(*value));
        prop_assert_eq!(joined, a.as_u128());
        for &encoding in Encoding::ALL {
            prop_assert_eq!(layout.decode(&layout.encode(a, encoding).unwrap(), encoding), Ok(a));
        }
        for encoding in [Encoding::Base32, Encoding::Base62, Encoding::Hex] {
            prop_assert_eq!(layout.encode(a, encoding).unwrap().cmp(&layout.encode(b, encoding).unwrap()), a.cmp(&b));
        }
    }

    #[test]
    fn text_order_is_time_order(
        times in [1..1i64 << 44, 1..1i64 << 44],
        prefixes in ["[a-z][a-z0-9]{0,7}", "[a-z][a-z0-9]{0,7}"],
        node in "[0-9A-Za-z]{2}",
        profile in prop::sample::select(vec![Profile::COMPACT, Profile::STANDARD, Profile::EXTENDED]),
    ) {
        prop_assume!(times[0] != times[1]);
        let make = |unix_ms, prefix: &str| {
            let options = TextOptions::new().profile(profile).node(&node).clock(ManualClock::new(unix_ms));
            TextGenerator::new(options).unwrap().next_id(Some(prefix)).unwrap()
        };
        let first = make(times[0], &prefixes[0]);
        let parts = parse_text(&first).unwrap();
        prop_assert_eq!((parts.timestamp_ms, &parts.node, parts.profile), (times[0], &node, profile));
        prop_assert!(profile.bounds(times[0], times[0], parts.prefix.as_deref()).unwrap().contains(&first));
        let order = times[0].cmp(&times[1]);
        prop_assert_eq!(first.cmp(&make(times[1], &prefixes[0])), order);
        prop_assert_eq!(compare_text(&first, &make(times[1], &prefixes[1])), Ok(order));
    }
}

proptest! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn no_text_panics_a_parser(text in "(?s).{0,50}|[0-9a-zA-Z_é]{14,30}|(urn:uuid:|\\{)?[0-9a-fé-]{30,38}\\}?") {
        let layout = HybridLayout::DEFAULT;
        let mut refusals = vec![parse_text(&text).err(), parse_uuid(&text).err()];
        refusals.extend(Encoding::ALL.iter().map(|&encoding| layout.decode(&text, encoding).err()));
        prop_assert!(refusals.iter().flatten().all(|error| error.code() == ErrorCode::InvalidId));
    }
}
