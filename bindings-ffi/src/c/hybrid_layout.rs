//! The widths of hybrid IDs.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use rimeid::HybridLayout;

use super::encoding::{self, rimeid_encoding};
use super::error::{call, rimeid_code, rimeid_error};
use super::hybrid_id::{rimeid_hybrid_id, rimeid_hybrid_parts};
use super::memory::{self, create, required, slots, write_sized, write_text};
use super::options::{build, rimeid_options};
use crate::settings::Settings;

/// The widths of a hybrid ID's fields. It never changes, so threads can share it.
pub struct rimeid_hybrid_layout(pub HybridLayout);

/// A hybrid layout's widths, from the top of the ID. Later releases may add fields at the end.
#[repr(C)]
pub struct rimeid_hybrid_layout_info {
    /// Bits of Unix milliseconds.
    time_bits: u32,
    /// Bits of node.
    node_bits: u32,
    /// Bits of the upper random field.
    entropy_bits: u32,
    /// Bits of the lower random field.
    random_bits: u32,
    /// Bits of sequence.
    sequence_bits: u32,
    /// Their sum.
    bits: u32,
}

/// Builds a hybrid layout. `widths` may be NULL, or change any of time_bits, node_bits,
/// entropy_bits, random_bits and sequence_bits. Free it with rimeid_hybrid_layout_free.
#[unsafe(no_mangle)]
pub extern "C" fn rimeid_hybrid_layout_new(
    widths: Option<&rimeid_options>,
    layout: Option<&mut MaybeUninit<Option<Box<rimeid_hybrid_layout>>>>,
    error: Option<&mut MaybeUninit<Box<rimeid_error>>>,
) -> rimeid_code {
    call(error, || {
        create(layout, "layout", || {
            build(widths, Settings::hybrid_layout).map(rimeid_hybrid_layout)
        })
    })
}

/// Writes a hybrid layout's widths. `size` is `sizeof *info`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rimeid_hybrid_layout_describe(
    layout: Option<&rimeid_hybrid_layout>,
    info: *mut rimeid_hybrid_layout_info,
    size: usize,
    error: Option<&mut MaybeUninit<Box<rimeid_error>>>,
) -> rimeid_code {
    call(error, || {
        let layout = required(layout, "layout")?.0;
        let described = rimeid_hybrid_layout_info {
            time_bits: layout.time_bits(),
            node_bits: layout.node_bits(),
            entropy_bits: layout.entropy_bits(),
            random_bits: layout.random_bits(),
            sequence_bits: layout.sequence_bits(),
            bits: layout.bits(),
        };
        // SAFETY: the header asks for a true size.
        unsafe { write_sized(&described, info, size, "info") }
    })
}

/// Splits a hybrid ID into its fields.
#[unsafe(no_mangle)]
pub extern "C" fn rimeid_hybrid_layout_parse(
    layout: Option<&rimeid_hybrid_layout>,
    id: rimeid_hybrid_id,
    parts: Option<&mut MaybeUninit<rimeid_hybrid_parts>>,
    error: Option<&mut MaybeUninit<Box<rimeid_error>>>,
) -> rimeid_code {
    call(error, || {
        required(parts, "parts")?.write(required(layout, "layout")?.0.parse(id)?.into());
        Ok(())
    })
}

/// As rimeid_layout_is_valid.
#[unsafe(no_mangle)]
pub extern "C" fn rimeid_hybrid_layout_is_valid(
    layout: Option<&rimeid_hybrid_layout>,
    id: rimeid_hybrid_id,
) -> bool {
    layout.is_some_and(|layout| layout.0.is_valid(id))
}

/// As rimeid_layout_is_valid_relaxed.
#[unsafe(no_mangle)]
pub extern "C" fn rimeid_hybrid_layout_is_valid_relaxed(
    layout: Option<&rimeid_hybrid_layout>,
    id: rimeid_hybrid_id,
) -> bool {
    layout.is_some_and(|layout| layout.0.is_valid_relaxed(id))
}

/// As rimeid_encode. The encodings that pad do so to the layout's width.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rimeid_hybrid_layout_encode(
    layout: Option<&rimeid_hybrid_layout>,
    id: rimeid_hybrid_id,
    encoding: rimeid_encoding,
    text: *mut c_char,
    size: usize,
    error: Option<&mut MaybeUninit<Box<rimeid_error>>>,
) -> rimeid_code {
    call(error, || {
        // SAFETY: the header asks for a true size.
        let text = unsafe { slots(text, size, "text") }?;
        write_text(&required(layout, "layout")?.0.encode(id, encoding::from_c(encoding)?)?, text)
    })
}

/// As rimeid_decode. An ID wider than the layout is RIMEID_INVALID_ID.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rimeid_hybrid_layout_decode(
    layout: Option<&rimeid_hybrid_layout>,
    text: *const c_char,
    length: usize,
    encoding: rimeid_encoding,
    id: Option<&mut MaybeUninit<rimeid_hybrid_id>>,
    error: Option<&mut MaybeUninit<Box<rimeid_error>>>,
) -> rimeid_code {
    call(error, || {
        // SAFETY: the header asks for a true length.
        let text = unsafe { memory::text(text, length, "text") }?;
        let decoded = required(layout, "layout")?.0.decode(&text, encoding::from_c(encoding)?)?;
        required(id, "id")?.write(decoded.into());
        Ok(())
    })
}

/// Frees a hybrid layout. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn rimeid_hybrid_layout_free(layout: Option<Box<rimeid_hybrid_layout>>) {
    drop(layout);
}
