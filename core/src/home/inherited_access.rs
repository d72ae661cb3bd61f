//! Off Unix, a state file takes its access rules from its folder, and nothing is checked.

use std::fs::{self, File, Metadata};
use std::io;
use std::path::Path;

use super::folder::Location;

pub(super) fn prepare_folder(location: &Location) -> io::Result<()> {
    fs::create_dir_all(location.folder())
}

pub(super) fn check_file(_location: &Location, _metadata: &Metadata) -> io::Result<()> {
    Ok(())
}

pub(super) fn create_file(folder: &Path, name: &str) -> io::Result<File> {
    File::create_new(folder.join(name))
}

pub(super) fn share_file(_location: &Location, _file: &File, _metadata: &Metadata) {}
