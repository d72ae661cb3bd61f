//! This library, as the system's loader sees it.

use std::ffi::{CStr, c_void};
use std::ptr;
use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::{Acquire, Release};

static HANDLE: AtomicPtr<c_void> = AtomicPtr::new(ptr::null_mut());

/// Keeps the library loaded for good. The JVM would unload it with its class loader, while a lease's
/// thread, the handlers for exit and fork, and the cleaner still have its code to run.
pub fn pin() {
    HANDLE.store(system::open_self(ptr::from_ref(&HANDLE).cast()), Release);
}

/// One of this copy's exports, whichever other copies the process has loaded.
pub fn symbol(name: &CStr) -> Option<*mut c_void> {
    let handle = Some(HANDLE.load(Acquire)).filter(|handle| !handle.is_null())?;
    // SAFETY: the handle is the loader's own, and is never closed.
    Some(unsafe { system::find(handle, name.as_ptr()) }).filter(|address| !address.is_null())
}

#[cfg(unix)]
mod system {
    use std::ffi::c_void;
    use std::mem::MaybeUninit;

    pub use libc::dlsym as find;

    pub fn open_self(inside: *const c_void) -> *mut c_void {
        let mut info = MaybeUninit::uninit();
        // SAFETY: `info` is read only if `dladdr` filled it in. Nothing new is loaded.
        unsafe {
            if libc::dladdr(inside, info.as_mut_ptr()) == 0 {
                return std::ptr::null_mut();
            }
            libc::dlopen(info.assume_init().dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD)
        }
    }
}

#[cfg(windows)]
mod system {
    use std::ffi::{c_char, c_void};

    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetModuleHandleExW(flags: u32, name: *const c_void, module: &mut *mut c_void) -> i32;
        #[link_name = "GetProcAddress"]
        pub fn find(module: *mut c_void, name: *const c_char) -> *mut c_void;
    }

    pub fn open_self(inside: *const c_void) -> *mut c_void {
        const PIN: u32 = 1;
        const FROM_ADDRESS: u32 = 4;
        let mut module = std::ptr::null_mut();
        // SAFETY: with `FROM_ADDRESS` the name is only compared, and only `module` is written.
        unsafe { GetModuleHandleExW(PIN | FROM_ADDRESS, inside, &mut module) };
        module
    }
}
