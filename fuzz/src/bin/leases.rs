//! Lease records, and a coordinator's URL.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| rimeid::internal::read_fleet_text(text));
