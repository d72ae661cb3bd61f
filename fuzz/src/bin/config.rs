//! A config file, as far as it can be checked without touching a state folder or the network.

#![no_main]

use rimeid::{Options, internal};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let Ok(options) = Options::from_file(&file) else { return };
    if let Ok(layout) = internal::configured_layout(options.clone()) {
        let _ = (layout.parse(u64::MAX >> 1), layout.bounds(0, i64::MAX));
    }
    // This checks the fleet's options. With no store's feature on, it goes no further.
    assert!(!matches!(internal::Coordinator::of(options), Ok(Some(_))));
});
