//! Running code at a normal exit on Windows, while other threads still live.
//!
//! A DLL's own `atexit` handlers run only after Windows has ended every other thread. Those of the
//! program's C runtime run before, so the handler is given to each shared runtime that is loaded.

use std::ffi::c_int;
use std::mem::transmute;
use std::sync::OnceLock;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use windows_sys::Win32::System::LibraryLoader::{GetModuleHandleW, GetProcAddress};
use windows_sys::{s, w};

type Handler = extern "C" fn();
type Register = unsafe extern "C" fn(Handler) -> c_int;

static HANDLER: OnceLock<Handler> = OnceLock::new();

unsafe extern "C" {
    fn atexit(handler: Handler) -> c_int;
}

#[link(name = "ntdll")]
unsafe extern "system" {
    safe fn RtlDllShutdownInProgress() -> u8;
}

/// Has the program's C library call `handler` at a normal exit. Only the first one is kept.
pub(crate) fn at_exit(handler: Handler) {
    HANDLER.get_or_init(|| handler);
    super::stay_loaded();
    // SAFETY: `run_once` is a safe function in a library that stays loaded. The names are
    // NUL-terminated, and both of those functions have the type of `atexit`.
    unsafe {
        atexit(run_once);
        for (runtime, name) in
            [(w!("ucrtbase.dll"), s!("_crt_atexit")), (w!("msvcrt.dll"), s!("atexit"))]
        {
            let runtime = GetModuleHandleW(runtime);
            if !runtime.is_null()
                && let Some(register) = GetProcAddress(runtime, name)
            {
                transmute::<unsafe extern "system" fn() -> isize, Register>(register)(run_once);
            }
        }
    }
}

extern "C" fn run_once() {
    static HAS_RUN: AtomicBool = AtomicBool::new(false);
    // Once DLLs are being shut down the other threads are gone, perhaps with locks held.
    if RtlDllShutdownInProgress() == 0
        && !HAS_RUN.swap(true, Relaxed)
        && let Some(handler) = HANDLER.get()
    {
        handler();
    }
}
