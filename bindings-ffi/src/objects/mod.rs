//! The API as uniffi describes it.
//!
//! Every number is signed, and an ID is the `i64` with its bits, because Java has no unsigned
//! types. A uniffi call copies its arguments and counts a reference, so objects also give their
//! `address`, which the hot calls of [`crate::jvm`] take for as long as the object lives.

mod counter;
mod defaults;
mod encoding;
mod error;
mod generator;
mod hybrid;
mod layout;
mod lifecycle;
mod mask;
mod parts;
mod setting;
mod status;
mod text;
mod uuids;
mod wide;

pub use error::Failure;

fn address_of<T>(object: &T) -> i64 {
    std::ptr::from_ref(object).expose_provenance() as i64
}
