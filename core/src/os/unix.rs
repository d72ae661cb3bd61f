//! What we ask of Linux and macOS.

use std::ffi::{CStr, CString, OsStr};
use std::fs::File;
use std::io;
use std::os::fd::{AsRawFd, FromRawFd};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

/// A number that changes at every boot, where the system has one.
pub(crate) fn boot_id() -> Option<u64> {
    u64::from_str_radix(boot_uuid()?.replace('-', "").get(..16)?, 16).ok()
}

#[cfg(not(target_os = "macos"))]
fn boot_uuid() -> Option<String> {
    std::fs::read_to_string("/proc/sys/kernel/random/boot_id").ok()
}

#[cfg(target_os = "macos")]
fn boot_uuid() -> Option<String> {
    let (name, mut uuid) = (c"kern.bootsessionuuid", [0u8; 64]);
    let mut length = uuid.len();
    // SAFETY: the name is NUL-terminated, and the call writes at most `length` bytes to `uuid`.
    let status = unsafe {
        let output = uuid.as_mut_ptr().cast();
        libc::sysctlbyname(name.as_ptr(), output, &mut length, std::ptr::null_mut(), 0)
    };
    (status == 0).then(|| String::from_utf8_lossy(&uuid).into_owned())
}

pub(crate) fn hostname() -> String {
    let mut buffer = [0u8; 256];
    // SAFETY: the call writes at most the given length, which leaves the last zero in place.
    unsafe { libc::gethostname(buffer.as_mut_ptr().cast(), buffer.len() - 1) };
    CStr::from_bytes_until_nul(&buffer).unwrap_or_default().to_string_lossy().into_owned()
}

pub(crate) fn user_id() -> u32 {
    // SAFETY: the call takes no arguments and can't fail.
    unsafe { libc::geteuid() }
}

/// The time since boot by a clock that never steps, and that all processes share.
pub(crate) fn uptime_ms() -> i64 {
    let mut time = std::mem::MaybeUninit::<libc::timespec>::zeroed();
    // SAFETY: the call only fills in `time`, which is plain data and valid as zeros.
    let time = unsafe {
        libc::clock_gettime(libc::CLOCK_MONOTONIC, time.as_mut_ptr());
        time.assume_init()
    };
    std::time::Duration::new(time.tv_sec as u64, time.tv_nsec as u32).as_millis() as i64
}

/// Creates a private file in an open folder, whatever has become of the folder's path.
pub(crate) fn create_file_in(folder: &File, name: &str) -> io::Result<File> {
    open_in(folder, &CString::new(name)?, libc::O_RDWR | libc::O_CREAT | libc::O_EXCL)
}

/// As [`create_file_in`], for a folder.
pub(crate) fn create_folder_in(parent: &File, name: &OsStr) -> io::Result<File> {
    let name = CString::new(name.as_bytes())?;
    // SAFETY: the descriptor is open, and the name is NUL-terminated.
    if unsafe { libc::mkdirat(parent.as_raw_fd(), name.as_ptr(), 0o700) } != 0 {
        return Err(io::Error::last_os_error());
    }
    open_in(parent, &name, libc::O_RDONLY | libc::O_DIRECTORY)
}

fn open_in(folder: &File, name: &CStr, flags: libc::c_int) -> io::Result<File> {
    let flags = flags | libc::O_NOFOLLOW | libc::O_CLOEXEC;
    // SAFETY: the descriptor is open, and the name is NUL-terminated.
    match unsafe { libc::openat(folder.as_raw_fd(), name.as_ptr(), flags, 0o600) } {
        -1 => Err(io::Error::last_os_error()),
        // SAFETY: the descriptor is new, so nothing else owns it.
        descriptor => Ok(unsafe { File::from_raw_fd(descriptor) }),
    }
}

/// The home folder in the user database, which unlike `$HOME` is the same in a shell, in cron
/// and in a service.
pub(crate) fn home_folder() -> io::Result<Option<PathBuf>> {
    let mut strings = vec![0; 16 * 1024];
    let mut entry = std::mem::MaybeUninit::uninit();
    let mut found = std::ptr::null_mut();
    // SAFETY: every pointer is to a live local of the stated size. On success `found` points
    // to `entry`, whose text is NUL-terminated within `strings`; both outlive the copy.
    let (status, home) = unsafe {
        let (buffer, length) = (strings.as_mut_ptr(), strings.len());
        let status = libc::getpwuid_r(user_id(), entry.as_mut_ptr(), buffer, length, &mut found);
        let home = found.as_ref().map(|entry| entry.pw_dir).filter(|home| !home.is_null());
        (status, home.map(|home| OsStr::from_bytes(CStr::from_ptr(home).to_bytes()).into()))
    };
    match status {
        // C libraries have all of these for a user with no entry, or a database that is hidden.
        0 | libc::ENOENT | libc::ESRCH | libc::EBADF | libc::EPERM | libc::EACCES => Ok(home),
        _ => Err(io::Error::from_raw_os_error(status)),
    }
}

pub(crate) fn lacks_descriptors(error: &io::Error) -> bool {
    matches!(error.raw_os_error(), Some(libc::EMFILE | libc::ENFILE))
}

/// The best sync that the file's volume has. On macOS a network volume lacks the full one.
pub(crate) fn sync(file: &File) -> io::Result<()> {
    file.sync_all().or_else(|error| {
        let is_lacking =
            matches!(error.raw_os_error(), Some(libc::ENOTSUP | libc::ENOTTY | libc::EINVAL));
        // SAFETY: the descriptor is open, and the call touches no memory.
        let is_synced = is_lacking && unsafe { libc::fsync(file.as_raw_fd()) } == 0;
        if is_synced { Ok(()) } else { Err(error) }
    })
}

/// Has the C library call `handler` at a normal exit.
#[cfg(feature = "_fleet")]
pub(crate) fn at_exit(handler: extern "C" fn()) {
    // SAFETY: the handler is a safe function, and runs before this library is unloaded.
    unsafe { libc::atexit(handler) };
}

/// Runs `action` with every signal blocked, but for those that a thread raises by its own faults.
/// Runtimes that it may call into need those.
pub(super) fn without_signals<T>(action: impl FnOnce() -> T) -> T {
    let (mut blocked, mut before) =
        (std::mem::MaybeUninit::uninit(), std::mem::MaybeUninit::uninit());
    // SAFETY: `sigfillset` initializes the first set before it is read, and the last call the second.
    unsafe {
        libc::sigfillset(blocked.as_mut_ptr());
        for fault in
            [libc::SIGSEGV, libc::SIGBUS, libc::SIGFPE, libc::SIGILL, libc::SIGTRAP, libc::SIGSYS]
        {
            libc::sigdelset(blocked.as_mut_ptr(), fault);
        }
        libc::pthread_sigmask(libc::SIG_BLOCK, blocked.as_ptr(), before.as_mut_ptr());
    }
    let result = action();
    // SAFETY: the set was initialized above.
    unsafe { libc::pthread_sigmask(libc::SIG_SETMASK, before.as_ptr(), std::ptr::null_mut()) };
    result
}

/// Has the C library call these around every `fork`.
pub(crate) fn at_fork(before: extern "C" fn(), parent: extern "C" fn(), child: extern "C" fn()) {
    // SAFETY: the handlers are safe functions that live as long as this library.
    unsafe { libc::pthread_atfork(Some(before), Some(parent), Some(child)) };
}
