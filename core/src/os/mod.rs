//! What the standard library doesn't ask the operating system.

#![allow(unsafe_code)]

#[cfg(target_os = "linux")]
mod linux;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;
#[cfg(all(windows, feature = "_fleet"))]
mod windows_exit;

#[cfg(target_os = "linux")]
pub(crate) use linux::*;
#[cfg(unix)]
pub(crate) use unix::*;
#[cfg(windows)]
pub(crate) use windows::*;
#[cfg(all(windows, feature = "_fleet"))]
pub(crate) use windows_exit::at_exit;

/// Starts a thread that nothing waits for, and that takes none of the program's signals. It inherits
/// its mask, so there is no moment at which it could. That includes the `SIGPIPE` of its own writes.
pub fn spawn(name: &str, work: impl FnOnce() + Send + 'static) -> std::io::Result<()> {
    let start = || std::thread::Builder::new().name(name.into()).spawn(work).map(drop);
    #[cfg(unix)]
    return unix::without_signals(start);
    #[cfg(not(unix))]
    start()
}

/// Runs `action` with `pthread_cancel` put off. A thread that was cancelled at one of our system
/// calls would be unwound through Rust's frames, which ends the process.
pub fn without_cancellation<T>(action: impl FnOnce() -> T) -> T {
    #[cfg(any(target_os = "linux", target_os = "macos"))]
    let _restore = {
        use std::ffi::c_int;

        const DISABLE: c_int = if cfg!(target_os = "macos") { 0 } else { 1 };
        // SAFETY: this is its declaration in POSIX. It only writes the old state to that reference.
        unsafe extern "C" {
            safe fn pthread_setcancelstate(state: c_int, old: &mut c_int) -> c_int;
        }
        struct Restore(c_int);
        impl Drop for Restore {
            fn drop(&mut self) {
                pthread_setcancelstate(self.0, &mut 0);
            }
        }
        let mut old = DISABLE;
        pthread_setcancelstate(DISABLE, &mut old);
        Restore(old)
    };
    action()
}

/// Differs between any two threads that are alive at once, and is never 0. In a shared library, as
/// each binding is, the address of a thread-local would cost a call into the dynamic linker.
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[inline]
pub(crate) fn thread_pointer() -> usize {
    let pointer;
    // SAFETY: by the ELF ABI for thread-local storage, `fs` leads to a block of the thread's own,
    // whose first word is that block's address. It is only read.
    unsafe {
        std::arch::asm!("mov {}, fs:0", out(reg) pointer, options(pure, readonly, nostack, preserves_flags));
    }
    pointer
}

/// Whether the kernel holds its clock to be synchronized, where it says.
pub fn clock_is_synchronized() -> Option<bool> {
    #[cfg(target_os = "linux")]
    {
        // SAFETY: `timex` is plain data, and with its `modes` zero the call only fills it in.
        let state = unsafe { libc::adjtimex(&mut std::mem::zeroed()) };
        (state >= 0).then_some(state != libc::TIME_ERROR)
    }
    #[cfg(not(target_os = "linux"))]
    None
}
