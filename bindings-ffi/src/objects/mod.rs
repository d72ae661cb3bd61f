//! The API as uniffi describes it.
//!
//! Every number is signed, and an ID is the `i64` with its bits, because Java can't call a Kotlin
//! function that has an unsigned type. A uniffi call costs microseconds, so objects also give their
//! `address`, which the C interface and [`direct`] take for as long as the object lives.

mod counter;
mod defaults;
mod direct;
mod encoding;
mod error;
mod generator;
mod hybrid;
mod layout;
mod lifecycle;
mod logging;
mod mask;
mod parts;
mod setting;
mod status;
mod text;
mod uuids;
mod wide;

fn address_of<T>(object: &T) -> i64 {
    std::ptr::from_ref(object).expose_provenance() as i64
}
