//! What we ask of Windows.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::os::windows::ffi::{OsStrExt, OsStringExt};
use std::os::windows::io::AsRawHandle;
use std::path::{Path, PathBuf};
use std::ptr::{self, null_mut};

use windows_sys::Wdk::System::SystemInformation::{
    NtQuerySystemInformation, SystemTimeOfDayInformation,
};
use windows_sys::Win32::Foundation::HANDLE;
use windows_sys::Win32::Storage::FileSystem::{
    BY_HANDLE_FILE_INFORMATION, GetFileInformationByHandle, MOVEFILE_WRITE_THROUGH, MoveFileExW,
};
use windows_sys::Win32::System::LibraryLoader::{
    GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
};
use windows_sys::Win32::System::Registry::{HKEY_LOCAL_MACHINE, RRF_RT_REG_DWORD, RegGetValueW};
use windows_sys::Win32::System::SystemInformation::{
    ComputerNamePhysicalDnsHostname, GetComputerNameExW, GetTickCount64,
};
use windows_sys::w;

#[link(name = "userenv")]
unsafe extern "system" {
    fn GetUserProfileDirectoryW(token: HANDLE, folder: *mut u16, length: *mut u32) -> i32;
}

/// The name in full, where `COMPUTERNAME` has only its first 15 characters.
pub(crate) fn hostname() -> String {
    // SAFETY: the call writes at most `length` units to `text`.
    let name = read_text(|text, length| unsafe {
        GetComputerNameExW(ComputerNamePhysicalDnsHostname, text, length)
    });
    name.unwrap_or_default().to_string_lossy().into_owned()
}

/// The user's profile, which unlike `USERPROFILE` is the same in a shell, a task and a service.
pub(crate) fn home_folder() -> io::Result<Option<PathBuf>> {
    // What `GetCurrentProcessToken` gives. It is inline in the headers, so no DLL exports it.
    let token = ptr::without_provenance_mut(-4_isize as usize);
    // SAFETY: the call writes at most `length` units to `text`.
    let home = read_text(|text, length| unsafe { GetUserProfileDirectoryW(token, text, length) });
    Ok(home.map(PathBuf::from))
}

pub(crate) fn lacks_descriptors(_error: &io::Error) -> bool {
    false
}

pub(crate) fn sync(file: &File) -> io::Result<()> {
    file.sync_all()
}

/// The NUL-terminated text that `call` writes, given a buffer and its length.
fn read_text(call: impl FnOnce(*mut u16, &mut u32) -> i32) -> Option<OsString> {
    let mut buffer = [0; 1024];
    let mut length = buffer.len() as u32;
    let succeeded = call(buffer.as_mut_ptr(), &mut length) != 0;
    buffer.split(|unit| *unit == 0).next().filter(|_| succeeded).map(OsString::from_wide)
}

/// A number that changes at every boot.
///
/// It joins two that can each repeat: the time of the boot, if the hardware clock was reset, and
/// the count of boots, if power was lost before that was saved.
pub(crate) fn boot_id() -> Option<u64> {
    Some(boot_time()? ^ u64::from(boot_count().unwrap_or(0)).reverse_bits())
}

/// The time since boot by a clock that never steps, and that all processes share.
pub(crate) fn uptime_ms() -> i64 {
    // SAFETY: the call takes no arguments and can't fail.
    unsafe { GetTickCount64() as i64 }
}

/// As the clock showed it then.
fn boot_time() -> Option<u64> {
    let mut fields = [0u64; 6];
    // SAFETY: the call writes at most the given length, and any bits are valid integers.
    let status = unsafe {
        let (output, length) = (fields.as_mut_ptr().cast(), size_of_val(&fields) as u32);
        NtQuerySystemInformation(SystemTimeOfDayInformation, output, length, null_mut())
    };
    // Setting the clock moves the boot time, and adds as much to the bias.
    let [boot_time, _now, _zone_offset, _zone, bias, _slept] = fields;
    (status >= 0).then(|| boot_time.wrapping_sub(bias))
}

fn boot_count() -> Option<u32> {
    let key = w!(
        "SYSTEM\\CurrentControlSet\\Control\\Session Manager\\Memory Management\\PrefetchParameters"
    );
    let (mut count, mut length) = (0u32, size_of::<u32>() as u32);
    // SAFETY: both names are NUL-terminated, and the call writes at most `length` bytes to `count`.
    let status = unsafe {
        let (name, kind, output) = (w!("BootId"), RRF_RT_REG_DWORD, (&raw mut count).cast());
        RegGetValueW(HKEY_LOCAL_MACHINE, key, name, kind, null_mut(), output, &mut length)
    };
    (status == 0).then_some(count)
}

/// The file's volume, and its index there.
pub(crate) fn file_id(file: &File) -> io::Result<(u64, u64)> {
    let mut about = BY_HANDLE_FILE_INFORMATION::default();
    // SAFETY: `file` keeps the handle open, and `about` is of the type that the call fills in.
    if unsafe { GetFileInformationByHandle(file.as_raw_handle(), &mut about) } == 0 {
        return Err(io::Error::last_os_error());
    }
    let index = u64::from(about.nFileIndexHigh) << 32 | u64::from(about.nFileIndexLow);
    Ok((about.dwVolumeSerialNumber.into(), index))
}

/// Renames a file within its folder. Unlike `fs::rename`, it fails if a file has the new name.
pub(crate) fn rename_if_vacant(from: &Path, to: &Path) -> io::Result<()> {
    // In this form a path can be longer than 260 characters.
    let from = from.canonicalize()?;
    let to = from.with_file_name(to.file_name().unwrap_or_default());
    let [from, to] =
        [from, to].map(|path| path.as_os_str().encode_wide().chain([0]).collect::<Vec<_>>());
    // SAFETY: both names are NUL-terminated.
    match unsafe { MoveFileExW(from.as_ptr(), to.as_ptr(), MOVEFILE_WRITE_THROUGH) } {
        0 => Err(io::Error::last_os_error()),
        _ => Ok(()),
    }
}

/// Has `FreeLibrary` leave this library in place.
pub(crate) fn stay_loaded() {
    let how = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
    // SAFETY: with these flags the second argument is only an address, and is not read as text.
    unsafe { GetModuleHandleExW(how, stay_loaded as *const u16, &mut null_mut()) };
}
