//! Every kind of ID's parser, and the dates that `bounds` and `epoch_ms` take.

#![no_main]

use rimeid::{HybridId, HybridLayout, Id, Layout, Value, internal};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(id) = text.parse::<Id>() {
        assert_eq!(id.to_string().parse(), Ok(id));
        for layout in [Layout::DEFAULT, Layout::DISCORD, Layout::SONYFLAKE, Layout::MASTODON] {
            if let Ok(parts) = layout.parse(id) {
                assert_eq!(layout.compose(parts.timestamp_ms, parts.node, parts.sequence), Ok(id));
            }
        }
    }
    if let Ok(id) = text.parse::<HybridId>() {
        assert_eq!(id.to_string().parse(), Ok(id));
        let _ = HybridLayout::DEFAULT.parse(id);
    }
    if let Ok(parts) = rimeid::parse_text(text) {
        assert_eq!(rimeid::parse_text(&parts.id), Ok(parts));
    }
    if let Ok(parts) = rimeid::parse_uuid(text) {
        assert_eq!(rimeid::parse_uuid(&parts.id.to_string()), Ok(parts));
    }
    if let Ok(unix_ms) = internal::time_ms(&Value::from(text), "time") {
        let _ = (internal::Rfc3339(unix_ms).to_string(), Layout::DEFAULT.bounds(unix_ms, unix_ms));
    }
});
