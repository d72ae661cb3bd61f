//! The folder that holds state files: where it is by default, and who may control it.

use std::fs::{self, Metadata};
use std::io;
use std::path::{Path, PathBuf};

/// The default folders, best first. None depends on the environment of one shell or service.
#[cfg(unix)]
pub(super) fn defaults() -> Vec<PathBuf> {
    let in_home = crate::os::home_folder()
        // A system account's home is often a placeholder, which is not ours to create.
        .filter(|home| home.is_absolute() && home.is_dir())
        .map(|home| home.join(".local/state/rimeid"));
    let homeless = PathBuf::from(format!("/var/tmp/rimeid-{}", crate::os::user_id()));
    in_home.into_iter().chain([homeless]).collect()
}

#[cfg(not(unix))]
pub(super) fn defaults() -> Vec<PathBuf> {
    let home = std::env::home_dir();
    home.map(|home| home.join("AppData").join("Local").join("rimeid")).into_iter().collect()
}

/// Creates the folder if need be, and refuses one that another user controls.
pub(super) fn prepare(folder: &Path) -> io::Result<()> {
    let mut builder = fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    builder.recursive(true).create(folder)?;
    // Whoever owns a link can point it elsewhere at any time.
    check_control(&fs::symlink_metadata(folder)?)?;
    check_control(&fs::metadata(folder)?)
}

/// Whoever can rewrite a state file can make IDs repeat.
#[cfg(unix)]
pub(super) fn check_control(metadata: &Metadata) -> io::Result<()> {
    use std::os::unix::fs::MetadataExt;

    const ROOT: u32 = 0;
    let (owner, user) = (metadata.uid(), crate::os::user_id());
    let problem = if owner != user && owner != ROOT {
        format!("it belongs to user {owner}, and this process runs as user {user}")
    } else if metadata.mode() & 0o002 != 0 && !metadata.is_symlink() {
        "every user can write to it (a new folder inside it would be private)".to_owned()
    } else {
        return Ok(());
    };
    Err(io::Error::new(io::ErrorKind::PermissionDenied, problem))
}

#[cfg(not(unix))]
pub(super) fn check_control(_metadata: &Metadata) -> io::Result<()> {
    Ok(())
}
