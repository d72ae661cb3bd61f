//! Reading text IDs.

use std::borrow::Cow;
use std::ffi::c_char;
use std::mem::MaybeUninit;

use rimeid::Result;

use super::error::{call, holds, rimeid_code, rimeid_error};
use super::memory::{self, field, required, slots, write_text};
use super::profile::{self, rimeid_profile};

/// Room for a text ID with any prefix and profile, and its NUL.
pub const RIMEID_TEXT_ID_SIZE: usize = 148;

/// What a text ID holds. Each array ends in a NUL. This struct never changes.
#[repr(C)]
pub struct rimeid_text_parts {
    /// When it was made, in Unix milliseconds.
    timestamp_ms: i64,
    /// The profile that its length shows.
    profile: rimeid_profile,
    /// The ID, without white space around it.
    id: [c_char; RIMEID_TEXT_ID_SIZE],
    /// What comes before the underscore, or "".
    prefix: [c_char; 9],
    /// The two characters of the node.
    node: [c_char; 3],
    /// The random characters.
    random: [c_char; 129],
}

/// A prefix of length 0 is none.
///
/// # Safety
///
/// `start` is NULL or has `length` readable bytes.
#[inline]
pub unsafe fn read_prefix<'a>(start: *const c_char, length: usize) -> Result<Option<Cow<'a, str>>> {
    // SAFETY: the terms are the same.
    (length != 0).then(|| unsafe { memory::text(start, length, "prefix") }).transpose()
}

/// Splits a text ID of `length` bytes into its fields, ignoring white space and byte-order marks
/// around it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rimeid_text_parse(
    text: *const c_char,
    length: usize,
    parts: Option<&mut MaybeUninit<rimeid_text_parts>>,
    error: Option<&mut MaybeUninit<Box<rimeid_error>>>,
) -> rimeid_code {
    call(error, || {
        // SAFETY: the header asks for a true length.
        let parsed = rimeid::parse_text(&unsafe { memory::text(text, length, "text") }?)?;
        required(parts, "parts")?.write(rimeid_text_parts {
            timestamp_ms: parsed.timestamp_ms,
            profile: parsed.profile.into(),
            id: field(&parsed.id),
            prefix: field(parsed.prefix.as_deref().unwrap_or_default()),
            node: field(&parsed.node),
            random: field(&parsed.random),
        });
        Ok(())
    })
}

/// Whether `text` has the shape of a text ID and, unless `prefix_length` is 0, that prefix.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rimeid_text_is_valid(
    text: *const c_char,
    length: usize,
    prefix: *const c_char,
    prefix_length: usize,
) -> bool {
    holds(|| {
        // SAFETY: the header asks for true lengths.
        let (text, prefix) = unsafe {
            (memory::text(text, length, "text").ok()?, read_prefix(prefix, prefix_length).ok()?)
        };
        rimeid::is_valid_text(&text, prefix.as_deref()).then_some(())
    })
}

/// Writes -1, 0 or 1 as `a` comes before, with or after `b`, whatever their prefixes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rimeid_text_compare(
    a: *const c_char,
    a_length: usize,
    b: *const c_char,
    b_length: usize,
    order: Option<&mut MaybeUninit<i32>>,
    error: Option<&mut MaybeUninit<Box<rimeid_error>>>,
) -> rimeid_code {
    call(error, || {
        // SAFETY: the header asks for true lengths.
        let (a, b) = unsafe { (memory::text(a, a_length, "a")?, memory::text(b, b_length, "b")?) };
        required(order, "order")?.write(rimeid::compare_text(&a, &b)? as i32);
        Ok(())
    })
}

/// The lowest and highest text ID of a time span, for a SQL BETWEEN under a binary collation. Both
/// ends are inclusive. `profile` is a NUL-terminated name. `low` and `high` are two arrays, each
/// with room for `size` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rimeid_text_bounds(
    profile: *const c_char,
    start_ms: i64,
    end_ms: i64,
    prefix: *const c_char,
    prefix_length: usize,
    low: *mut c_char,
    high: *mut c_char,
    size: usize,
    error: Option<&mut MaybeUninit<Box<rimeid_error>>>,
) -> rimeid_code {
    call(error, || {
        // SAFETY: the header asks for a NUL-terminated name, and a true length and size.
        unsafe {
            let prefix = read_prefix(prefix, prefix_length)?;
            let bounds = profile::named(profile)?.bounds(start_ms, end_ms, prefix.as_deref())?;
            write_text(bounds.start(), slots(low, size, "low")?)?;
            write_text(bounds.end(), slots(high, size, "high")?)
        }
    })
}
