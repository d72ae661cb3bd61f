//! On Windows, a state file takes its access rules from its folder, and nothing is checked.

use std::fs::{self, File, Metadata};
use std::io;
use std::os::windows::fs::OpenOptionsExt;
use std::path::Path;
use std::time::Duration;

use windows_sys::Win32::Foundation::ERROR_SHARING_VIOLATION;
use windows_sys::Win32::Storage::FileSystem::{FILE_SHARE_READ, FILE_SHARE_WRITE};

use super::folder::Location;
pub(super) use crate::os::rename_if_vacant as name_if_vacant;

const MOST_PAUSES: u32 = 400;
const PAUSE: Duration = Duration::from_millis(5);

/// Nobody can delete or rename the file while it is open. On some file systems a deleted file keeps
/// its name until it is closed, and would shut newcomers out of the folder.
pub(crate) fn open_existing(path: &Path) -> io::Result<File> {
    let mut options = File::options();
    options.read(true).write(true).share_mode(FILE_SHARE_READ | FILE_SHARE_WRITE);
    // Its maker, or a virus scanner, can have it to itself for a moment.
    for _ in 0..MOST_PAUSES {
        match options.open(path) {
            Err(error) if error.raw_os_error() == Some(ERROR_SHARING_VIOLATION as i32) => {
                std::thread::sleep(PAUSE);
            }
            outcome => return outcome,
        }
    }
    options.open(path)
}

pub(super) fn prepare_folder(location: &Location) -> io::Result<()> {
    fs::create_dir_all(location.folder())
}

pub(super) fn check_folder(_location: &Location) -> io::Result<()> {
    Ok(())
}

pub(super) fn check_file(_location: &Location, _metadata: &Metadata) -> io::Result<()> {
    Ok(())
}

pub(super) fn create_file(folder: &Path, name: &str) -> io::Result<File> {
    File::create_new(folder.join(name))
}

pub(super) fn share_file(_location: &Location, _file: &File, _metadata: &Metadata) {}

/// Every default folder is the user's own.
pub(super) fn is_own_file(path: &Path) -> bool {
    path.exists()
}
