//! Whatever a decoder accepts is written and read back as the same ID.

#![no_main]

use rimeid::{Encoding, HybridLayout};

libfuzzer_sys::fuzz_target!(|text: &str| {
    for name in ["decimal", "base32", "base62", "hex", "base62_lower_first"] {
        let (encoding, hybrid): (Encoding, _) = (name.parse().unwrap(), HybridLayout::DEFAULT);
        if let Ok(id) = encoding.decode(text) {
            assert_eq!(encoding.decode(&encoding.encode(id)), Ok(id));
        }
        if let Ok(id) = hybrid.decode(text, encoding) {
            assert_eq!(hybrid.decode(&hybrid.encode(id, encoding).unwrap(), encoding), Ok(id));
        }
    }
});
