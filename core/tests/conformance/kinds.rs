//! Text IDs, hybrid IDs, masks, UUIDs and counters.

use rimeid::{
    Counter, CounterOptions, Encoding, HybridGenerator, HybridId, HybridLayout, HybridOptions,
    Mask, Options, Profile, TextGenerator, TextOptions, compare_text, internal, is_valid_text,
    parse_text, parse_uuid,
};
use serde_json::json;

use super::*;

fn register(row: &Json) -> Result<Profile, Error> {
    Profile::register(text(row, "name"), number(row, "random_length") as usize)
}

fn register_custom_profiles() {
    for row in rows("custom_profiles") {
        assert_eq!(json!(register(&row).unwrap()), row);
    }
}

fn text_generator(row: &Json) -> Result<TextGenerator, Error> {
    let options = values(&row["options"])
        .try_fold(TextOptions::new(), |all, (name, value)| all.set(name, value))?;
    with_environment(row, || TextGenerator::new(options))
}

#[test]
fn profiles() {
    register_custom_profiles();
    let mut listed = Profile::all();
    listed[3..].sort_by_key(Profile::length);
    assert_eq!(json!(listed), json!([rows("profiles"), rows("custom_profiles")].concat()));
    rows("bad_profiles").iter().for_each(|row| assert_refused(row, register(row)));
}

#[test]
fn text_ids() {
    register_custom_profiles();
    for row in rows("text_ids") {
        assert_eq!(json!(parse_text(text(&row, "id")).unwrap()), row);
        assert_eq!(Profile::detect(text(&row, "id")).unwrap().name(), row["profile"]);
    }
    for row in rows("pasted_text_ids") {
        assert_eq!(parse_text(text(&row, "text")).unwrap().id, row["id"]);
    }
    for row in rows("bad_text_ids") {
        assert_refused(&row, parse_text(text(&row, "text")));
        assert_eq!(Profile::detect(text(&row, "text")), None);
    }
    for row in rows("text_validity") {
        assert_eq!(
            is_valid_text(text(&row, "text"), row["prefix"].as_str()),
            row["valid"],
            "{row}"
        );
    }
    for row in rows("text_comparisons") {
        assert_eq!(compare_text(text(&row, "a"), text(&row, "b")).unwrap() as i64, row["order"]);
    }
    for row in rows("text_bounds") {
        let profile: Profile = text(&row, "profile").parse().unwrap();
        let bounds = profile.bounds(
            number(&row, "start_ms"),
            number(&row, "end_ms"),
            row["prefix"].as_str(),
        );
        assert_eq!(bounds, Ok(text(&row, "low").to_owned()..=text(&row, "high").to_owned()));
    }
}

#[test]
fn text_options() {
    for row in rows("text_options") {
        let generator = text_generator(&row).unwrap();
        let parts = parse_text(&generator.next_id(Some("usr")).unwrap()).unwrap();
        assert_eq!(parts.profile.name(), row["profile"]);
        assert_eq!(parts.node, row["node"].as_str().unwrap_or(&generator.node().unwrap()));
    }
    rows("bad_text_options").iter().for_each(|row| assert_refused(row, text_generator(row)));
    let generator = text_generator(&json!({"options": {}})).unwrap();
    for row in rows("bad_prefixes") {
        assert_refused(&row, generator.next_id(row["prefix"].as_str()));
    }
}

fn widths(row: &Json) -> HybridLayout {
    let widths: Vec<_> =
        values(&row["widths"]).map(|(name, value)| (name.clone(), value)).collect();
    internal::hybrid_layout(&widths).unwrap()
}

fn hybrid_id(row: &Json, key: &str) -> HybridId {
    HybridId::from_u128(text(row, key).parse().unwrap())
}

#[test]
fn hybrid_ids() {
    for row in rows("hybrid_ids") {
        let (layout, id) = (widths(&row), hybrid_id(&row, "id"));
        let mut fields = json!(layout.parse(id).unwrap());
        fields["widths"] = row["widths"].clone();
        for &encoding in Encoding::ALL {
            let written = layout.encode(id, encoding).unwrap();
            assert_eq!(layout.decode(&written, encoding), Ok(id));
            fields["encodings"][encoding.as_str()] = written.into();
        }
        assert_eq!(fields, row);
    }
    for row in rows("bad_hybrid_ids") {
        assert_refused(
            &row,
            text(&row, "text").parse().and_then(|id: HybridId| widths(&row).parse(id)),
        );
        assert_refused(&row, widths(&row).decode(text(&row, "text"), Encoding::Decimal));
    }
    for row in rows("hybrid_validity") {
        assert_eq!(HybridLayout::DEFAULT.is_valid(hybrid_id(&row, "text")), row["valid"]);
        assert_eq!(
            HybridLayout::DEFAULT.is_valid_relaxed(hybrid_id(&row, "text")),
            row["valid_relaxed"]
        );
    }
}

#[test]
fn hybrid_options() {
    let folder = tempfile::tempdir().unwrap();
    let build = |row: &Json| {
        let options = HybridOptions::from(Options::new().state_dir(&folder));
        let options =
            values(&row["options"]).try_fold(options, |all, (name, value)| all.set(name, value))?;
        with_environment(row, || HybridGenerator::new(options))
    };
    for row in rows("hybrid_options") {
        let generator = build(&row).unwrap();
        assert_eq!(generator.layout().bits(), row["bits"], "{row}");
        // Enough draws to take both the slow path and the fast one.
        for id in (0..100).map(|_| generator.next_id().unwrap()) {
            let node = row["node"].as_u64().map_or(generator.node(), |node| node as u32);
            assert_eq!(generator.parse(id).unwrap().node, node, "{row}");
            assert!(generator.is_valid(id), "{row}");
        }
    }
    rows("bad_hybrid_options").iter().for_each(|row| assert_refused(row, build(row)));
}

#[test]
fn masks() {
    let mask = |row: &Json| Mask::new(text(row, "key"), layout(row)?);
    for row in rows("masks") {
        assert_eq!(mask(&row).unwrap().mask(id(&row, "id")), Ok(id(&row, "masked")));
        assert_eq!(mask(&row).unwrap().unmask(id(&row, "masked")), Ok(id(&row, "id")));
    }
    for row in rows("bad_masks") {
        assert_refused(&row, mask(&row).and_then(|mask| mask.mask(id(&row, "id"))));
    }
    for row in rows("hybrid_masks") {
        let (key, id, masked) =
            (text(&row, "key"), hybrid_id(&row, "id"), hybrid_id(&row, "masked"));
        let mask = Mask::for_hybrid(key, widths(&row)).unwrap();
        assert_eq!((mask.mask(id), mask.unmask(masked)), (Ok(masked), Ok(id)));

        let options =
            HybridOptions::from(Options::new().shared(false)).layout(widths(&row)).mask_key(key);
        let parts = with_environment(&row, || HybridGenerator::new(options))
            .unwrap()
            .parse(masked)
            .unwrap();
        assert_eq!(
            json!([parts.id, parts.timestamp_ms, parts.node]),
            json!([row["masked"], row["timestamp_ms"], row["node"]])
        );
    }
}

#[test]
fn uuids() {
    for row in rows("uuids") {
        let parts = parse_uuid(text(&row, "text")).unwrap();
        let found = json!([
            parts.id.to_string(),
            parts.id.as_u128().to_string(),
            parts.version,
            parts.timestamp_ms
        ]);
        assert_eq!(found, json!([row["id"], row["integer"], row["version"], row["timestamp_ms"]]));
    }
    rows("bad_uuids").iter().for_each(|row| assert_refused(row, parse_uuid(text(row, "text"))));
}

#[test]
fn counters() {
    let folder = tempfile::tempdir().unwrap();
    let build = |row: &Json| {
        let options = CounterOptions::new().state_dir(&folder);
        Counter::new(
            values(&row["options"]).try_fold(options, |all, (name, value)| all.set(name, value))?,
        )
    };
    for row in rows("counters") {
        let counter = build(&row).unwrap();
        for expected in row["ids"].as_array().unwrap() {
            assert_eq!(counter.next_id().unwrap().to_string(), *expected);
        }
        assert_eq!(
            counter.next_id().err().map(|error| error.code().as_str()),
            row["code"].as_str()
        );
    }
    rows("bad_counters").iter().for_each(|row| assert_refused(row, build(row)));
}
