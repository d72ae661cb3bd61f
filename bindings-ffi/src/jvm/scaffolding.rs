//! Calls uniffi's functions in their buffer form, where all have one signature.
//!
//! The generated class `Core` is the only caller. It knows each function's slots, and passes only
//! addresses, buffers and handles that came from here, which every SAFETY comment relies on.

use std::ffi::{CString, c_void};
use std::mem::transmute;
use std::ptr;

use jni_sys::{jbyteArray, jclass, jlongArray};
use uniffi::{FfiBufferElement, FfiSerialize, RustBuffer, RustCallStatus};

use super::env::{Env, jni};
use super::{deployment, library};

/// As in Java's `Call`, and in the code generator, which checks that every function fits.
const SLOTS: usize = 16;

type Slots = [FfiBufferElement; SLOTS];

fn pointer(address: i64) -> *const c_void {
    ptr::with_exposed_provenance(address as usize)
}

/// A function's address, or 0 if it is missing or its checksum differs. An empty name has none.
pub unsafe extern "system" fn link(
    env: Env,
    _: jclass,
    function: jbyteArray,
    checksum: jbyteArray,
    expected: i32,
) -> i64 {
    // SAFETY: both are arrays.
    let (function, checksum) = unsafe { (env.bytes(function), env.bytes(checksum)) };
    let find = |name| library::symbol(&CString::new(name).ok()?);
    // SAFETY: that is the type of uniffi's checksum functions.
    let read = |found| unsafe { transmute::<*mut c_void, extern "C" fn() -> u16>(found)() };
    let agrees = checksum.is_empty() || find(checksum).map(read) == Some(expected as u16);
    find(function).filter(|_| agrees).map_or(0, |found| found.expose_provenance() as i64)
}

/// Replaces the arguments in `slots` with the result and the status. uniffi catches any panic.
pub unsafe extern "system" fn call(env: Env, _: jclass, function: i64, slots: jlongArray) {
    type Function = unsafe extern "C" fn(*mut Slots, *mut Slots);
    let (mut arguments, mut results) = (Slots::default(), Slots::default());
    // SAFETY: the array has `SLOTS` longs, and a slot is a long's size.
    unsafe {
        jni!(env.GetLongArrayRegion(slots, 0, SLOTS as i32, arguments.as_mut_ptr().cast()));
        let function = transmute::<*const c_void, Function>(pointer(function));
        deployment::may_lease(|| function(&mut arguments, &mut results));
        jni!(env.SetLongArrayRegion(slots, 0, SLOTS as i32, results.as_ptr().cast()));
    }
}

/// Copies `bytes` into a buffer for a function to consume, and describes it in three slots.
pub unsafe extern "system" fn lend(
    env: Env,
    _: jclass,
    bytes: jbyteArray,
    slots: jlongArray,
    at: i32,
) {
    let mut buffer = [FfiBufferElement::default(); RustBuffer::SIZE];
    // SAFETY: both are arrays, `slots` has the room, and every bit of each slot is set.
    unsafe {
        RustBuffer::put(&mut buffer, RustBuffer::from_vec(env.bytes(bytes)));
        env.set_longs(slots, at, &buffer.map(|slot| slot.i64));
    }
}

/// Frees the buffer that three slots describe, and returns its bytes.
pub unsafe extern "system" fn take(env: Env, _: jclass, a: i64, b: i64, c: i64) -> jbyteArray {
    let buffer = RustBuffer::get(&[a, b, c].map(|i64| FfiBufferElement { i64 }));
    env.new_bytes(&buffer.destroy_into_vec())
}

/// Another reference to an object, for a function to consume.
pub unsafe extern "system" fn share(_: Env, _: jclass, clone: i64, handle: i64) -> i64 {
    type Clone = unsafe extern "C" fn(i64, &mut RustCallStatus) -> i64;
    // SAFETY: that is the type of uniffi's clone functions, and the handle's owner is reachable.
    unsafe { transmute::<*const c_void, Clone>(pointer(clone))(handle, &mut Default::default()) }
}

/// # Safety
///
/// `free` is uniffi's function for that kind of handle, which is never used again.
pub unsafe fn free(free: i64, handle: i64) {
    type Free = unsafe extern "C" fn(i64, &mut RustCallStatus);
    // SAFETY: as the caller promises.
    unsafe { transmute::<*const c_void, Free>(pointer(free))(handle, &mut Default::default()) }
}
