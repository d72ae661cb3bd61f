//! Who may control a state folder and its files, on Unix. Whoever can rewrite one can repeat IDs.
//!
//! A process trusts its own user and root. Root also trusts the owner of a folder that it is told
//! to use, and the members of a group trust each other in a folder that root made for it.

use std::fs::{self, DirBuilder, File, Metadata, Permissions};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;

use super::folder::Location;
use crate::os;

const ROOT: u32 = 0;
const GROUP_WRITES: u32 = 0o020;
const ALL_WRITE: u32 = 0o002;

/// Creates the folder if need be, and refuses one that a stranger controls.
pub(super) fn prepare_folder(location: &Location) -> io::Result<()> {
    let folder = location.folder();
    if is_root_by_choice(location) {
        // Where this fails, the folder is root's, which is safe.
        let _ = create_for_parents_owner(folder);
    }
    DirBuilder::new().mode(0o700).recursive(true).create(folder)?;
    check_folder(location)
}

/// Refuses a folder that a stranger controls.
pub(super) fn check_folder(location: &Location) -> io::Result<()> {
    let folder = location.folder();
    // Whoever owns a link can point it elsewhere at any time.
    let entry = fs::symlink_metadata(folder)?;
    if entry.is_symlink() {
        check_owner(&entry)?;
    }
    check(&fs::metadata(folder)?, is_root_by_choice(location))
}

/// Refuses a file that a stranger controls.
pub(super) fn check_file(location: &Location, metadata: &Metadata) -> io::Result<()> {
    let is_shared = is_root_by_choice(location) || is_for_group(&fs::metadata(location.folder())?);
    check(metadata, is_shared)
}

pub(super) fn is_own_file(path: &Path) -> bool {
    let is_own = |path: &Path| path.symlink_metadata().is_ok_and(|it| check_owner(&it).is_ok());
    is_own(path) && path.parent().is_some_and(is_own)
}

/// Follows no link, and does not wait at a pipe.
pub(crate) fn open_existing(path: &Path) -> io::Result<File> {
    let flags = libc::O_NOFOLLOW | libc::O_NONBLOCK;
    File::options().read(true).write(true).custom_flags(flags).open(path)
}

/// Gives the draft the name `path`, or fails if a file has it.
pub(super) fn name_if_vacant(draft: &Path, path: &Path) -> io::Result<()> {
    fs::hard_link(draft, path)
}

/// A new file, which all who share the folder can open.
pub(super) fn create_file(folder: &Path, name: &str) -> io::Result<File> {
    // By descriptor, so that root gives a file only to the owner of the folder that it is in.
    let folder = File::open(folder)?;
    let (file, metadata) = (os::create_file_in(&folder, name)?, folder.metadata()?);
    // Some volumes keep no owners. Whoever is then shut out gets an error.
    if os::user_id() == ROOT && metadata.uid() != ROOT {
        let _ = fchown(&file, Some(metadata.uid()), Some(metadata.gid()));
    }
    let _ = open_to_group(&file, &metadata);
    Ok(file)
}

/// Lets the folder's group use a file that an earlier release made private, if it is ours.
pub(super) fn share_file(location: &Location, file: &File, metadata: &Metadata) {
    if metadata.mode() & GROUP_WRITES == 0 && metadata.uid() == os::user_id() {
        let _ = fs::metadata(location.folder()).and_then(|folder| open_to_group(file, &folder));
    }
}

fn open_to_group(file: &File, folder: &Metadata) -> io::Result<()> {
    if !is_for_group(folder) {
        return Ok(());
    }
    fchown(file, None, Some(folder.gid()))?;
    file.set_permissions(Permissions::from_mode(0o660))
}

/// Root may be the first to use a service's `state_dir`, and must not shut the service out.
fn create_for_parents_owner(folder: &Path) -> io::Result<()> {
    let existing = folder.ancestors().find(|it| it.is_dir()).ok_or(ErrorKind::NotFound)?;
    let mut parent = File::open(existing)?;
    let metadata = parent.metadata()?;
    if metadata.uid() != ROOT && metadata.mode() & ALL_WRITE == 0 {
        for name in folder.iter().skip(existing.iter().count()) {
            parent = os::create_folder_in(&parent, name)?;
            fchown(&parent, Some(metadata.uid()), Some(metadata.gid()))?;
        }
    }
    Ok(())
}

fn is_root_by_choice(location: &Location) -> bool {
    location.is_named && os::user_id() == ROOT
}

fn is_for_group(folder: &Metadata) -> bool {
    folder.uid() == ROOT && folder.mode() & GROUP_WRITES != 0
}

fn check(metadata: &Metadata, trusts_any_owner: bool) -> io::Result<()> {
    if !trusts_any_owner {
        check_owner(metadata)?;
    }
    if metadata.mode() & ALL_WRITE != 0 {
        let problem = "every user can write to it (a new folder inside it would be private)";
        return Err(io::Error::new(ErrorKind::PermissionDenied, problem));
    }
    Ok(())
}

fn check_owner(metadata: &Metadata) -> io::Result<()> {
    let (owner, user) = (metadata.uid(), os::user_id());
    if owner != user && owner != ROOT {
        let problem = format!("it belongs to user {owner}, and this process runs as user {user}");
        return Err(io::Error::new(ErrorKind::PermissionDenied, problem));
    }
    Ok(())
}
