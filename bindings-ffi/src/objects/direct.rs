//! C functions for the JVM alone, shaped for its cheapest calls. They are not in the header, and
//! can change in any release.
//!
//! They give no reason for a failure: the caller repeats the call through uniffi, which throws.
//! Java calls those marked "brief" without leaving the JVM's thread state, so they must not log.

#![allow(unsafe_code)]

use std::panic::{self, AssertUnwindSafe};
use std::slice;

use rimeid::{Counter, HybridGenerator, Id, Mask, TextGenerator, internal};

use super::wide::Wide;
use crate::c::generator::rimeid_generator;
use crate::c::layout::rimeid_layout;

#[inline]
fn attempt<T>(body: impl FnOnce() -> Option<T>) -> Option<T> {
    panic::catch_unwind(AssertUnwindSafe(body)).ok().flatten()
}

#[inline]
fn attempt_into<T, R: Into<T>>(out: &mut T, body: impl FnOnce() -> Option<R>) -> i32 {
    attempt(body).map(|result| *out = result.into()).is_some().into()
}

/// The next ID if it can be had without blocking, or 0. NULL is the default generator.
#[unsafe(no_mangle)]
extern "C" fn rimeid_jvm_next_id(generator: Option<&rimeid_generator>) -> u64 {
    let draw = || match generator {
        Some(generator) => internal::next_id_instantly(&generator.0),
        None => internal::next_id_instantly(internal::default_generator_if_built()?),
    };
    attempt(draw).map_or(0, Id::as_u64)
}

/// Brief.
#[unsafe(no_mangle)]
extern "C" fn rimeid_jvm_is_valid(layout: &rimeid_layout, id: u64, relaxed: i32) -> i32 {
    let check = || match relaxed {
        0 => Some(layout.0.is_valid(id)),
        _ => Some(layout.0.is_valid_relaxed(id)),
    };
    attempt(check).unwrap_or(false).into()
}

/// Whether it wrote an ID, which it does only if that needs no wait.
#[unsafe(no_mangle)]
extern "C" fn rimeid_jvm_next_hybrid_id(generator: &HybridGenerator, id: &mut Wide) -> i32 {
    attempt_into(id, || internal::next_hybrid_id_instantly(generator))
}

/// The length of the ID written to `text`, or 0. A negative `prefix_length` is no prefix. Brief.
///
/// # Safety
///
/// `text` has `size` bytes, which start with the prefix.
#[unsafe(no_mangle)]
unsafe extern "C" fn rimeid_jvm_next_text_id(
    generator: &TextGenerator,
    text: *mut u8,
    size: usize,
    prefix_length: i32,
) -> i32 {
    // SAFETY: the caller passes one Java array and its length.
    let text = unsafe { slice::from_raw_parts_mut(text, size) };
    let draw = || {
        let prefix = match usize::try_from(prefix_length) {
            Ok(length) => Some(str::from_utf8(text.get(..length)?).ok()?),
            Err(_) => None,
        };
        let id = generator.next_id(prefix).ok()?;
        text.get_mut(..id.len())?.copy_from_slice(id.as_bytes());
        Some(id.len() as i32)
    };
    if internal::sleeps_often(generator) { 0 } else { attempt(draw).unwrap_or(0) }
}

/// Whether it wrote a UUID of version 7, or else 4. Brief.
#[unsafe(no_mangle)]
extern "C" fn rimeid_jvm_uuid(version: i32, id: &mut Wide) -> i32 {
    attempt_into(id, || if version == 7 { rimeid::uuid7() } else { rimeid::uuid4() }.ok())
}

/// The next number, or -1.
#[unsafe(no_mangle)]
extern "C" fn rimeid_jvm_next_count(counter: &Counter) -> i64 {
    attempt(|| counter.next_id().ok()).map_or(-1, |count| count as i64)
}

/// Whether it masked `id` in place, or unmasked it. Brief.
#[unsafe(no_mangle)]
extern "C" fn rimeid_jvm_mask(mask: &Mask, undo: i32, id: &mut u64) -> i32 {
    let given = *id;
    let turn = || if undo == 0 { mask.mask(given) } else { mask.unmask(given) }.ok();
    attempt_into(id, || turn().map(Id::as_u64))
}
