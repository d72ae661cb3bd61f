//! Keyed, reversible masks.

use std::ffi::c_void;
use std::mem::MaybeUninit;

use rimeid::{HybridId, Mask};

use super::error::{call, rimeid_code, rimeid_error};
use super::hybrid_id::rimeid_hybrid_id;
use super::hybrid_layout::rimeid_hybrid_layout;
use super::layout::rimeid_layout;
use super::memory::{bytes, create, required};
use crate::defaults;

/// Shuffles the IDs of a layout, so that they show neither time nor volume. Threads can share one.
pub struct rimeid_mask(pub Mask);

/// A rimeid_mask for hybrid IDs.
pub struct rimeid_hybrid_mask(pub Mask<HybridId>);

/// Builds a mask from a random key of 16 to 1,024 bytes. A NULL `layout` is that of
/// rimeid_next_id. Free it with rimeid_mask_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rimeid_mask_new(
    key: *const c_void,
    length: usize,
    layout: Option<&rimeid_layout>,
    mask: Option<&mut MaybeUninit<Option<Box<rimeid_mask>>>>,
    error: Option<&mut MaybeUninit<Box<rimeid_error>>>,
) -> rimeid_code {
    call(error, || {
        create(mask, "mask", || {
            // SAFETY: the header asks for a true length.
            let key = unsafe { bytes(key.cast(), length, "key") }?;
            let layout = layout.map_or_else(defaults::layout, |layout| Ok(layout.0))?;
            Mask::new(key, layout).map(rimeid_mask)
        })
    })
}

/// The masked form of an ID. It fits the same layout.
#[unsafe(no_mangle)]
pub extern "C" fn rimeid_mask_mask(
    mask: Option<&rimeid_mask>,
    id: u64,
    masked: Option<&mut MaybeUninit<u64>>,
    error: Option<&mut MaybeUninit<Box<rimeid_error>>>,
) -> rimeid_code {
    call(error, || {
        required(masked, "masked")?.write(required(mask, "mask")?.0.mask(id)?.as_u64());
        Ok(())
    })
}

/// The ID behind a masked one. Every number that fits the layout unmasks to some ID.
#[unsafe(no_mangle)]
pub extern "C" fn rimeid_mask_unmask(
    mask: Option<&rimeid_mask>,
    masked: u64,
    id: Option<&mut MaybeUninit<u64>>,
    error: Option<&mut MaybeUninit<Box<rimeid_error>>>,
) -> rimeid_code {
    call(error, || {
        required(id, "id")?.write(required(mask, "mask")?.0.unmask(masked)?.as_u64());
        Ok(())
    })
}

/// Frees a mask. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn rimeid_mask_free(mask: Option<Box<rimeid_mask>>) {
    drop(mask);
}

/// As rimeid_mask_new. A NULL `layout` has the default widths. Free it with
/// rimeid_hybrid_mask_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rimeid_hybrid_mask_new(
    key: *const c_void,
    length: usize,
    layout: Option<&rimeid_hybrid_layout>,
    mask: Option<&mut MaybeUninit<Option<Box<rimeid_hybrid_mask>>>>,
    error: Option<&mut MaybeUninit<Box<rimeid_error>>>,
) -> rimeid_code {
    call(error, || {
        create(mask, "mask", || {
            // SAFETY: the header asks for a true length.
            let key = unsafe { bytes(key.cast(), length, "key") }?;
            Mask::for_hybrid(key, layout.map(|layout| layout.0).unwrap_or_default())
                .map(rimeid_hybrid_mask)
        })
    })
}

/// As rimeid_mask_mask.
#[unsafe(no_mangle)]
pub extern "C" fn rimeid_hybrid_mask_mask(
    mask: Option<&rimeid_hybrid_mask>,
    id: rimeid_hybrid_id,
    masked: Option<&mut MaybeUninit<rimeid_hybrid_id>>,
    error: Option<&mut MaybeUninit<Box<rimeid_error>>>,
) -> rimeid_code {
    call(error, || {
        required(masked, "masked")?.write(required(mask, "mask")?.0.mask(id)?.into());
        Ok(())
    })
}

/// As rimeid_mask_unmask.
#[unsafe(no_mangle)]
pub extern "C" fn rimeid_hybrid_mask_unmask(
    mask: Option<&rimeid_hybrid_mask>,
    masked: rimeid_hybrid_id,
    id: Option<&mut MaybeUninit<rimeid_hybrid_id>>,
    error: Option<&mut MaybeUninit<Box<rimeid_error>>>,
) -> rimeid_code {
    call(error, || {
        required(id, "id")?.write(required(mask, "mask")?.0.unmask(masked)?.into());
        Ok(())
    })
}

/// Frees a hybrid mask. NULL is ignored.
#[unsafe(no_mangle)]
pub extern "C" fn rimeid_hybrid_mask_free(mask: Option<Box<rimeid_hybrid_mask>>) {
    drop(mask);
}
