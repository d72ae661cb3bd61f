//! The folder that holds state files: where it is by default, and who may control it.

use std::fs::{self, Metadata};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::state_file::unavailable;
use crate::{Result, warning};

/// Opens the state file called `name` in `state_dir`, or else in the first default folder that is
/// usable. The inner error says why none is, which only some callers can live with.
pub(crate) fn open_in<T>(
    state_dir: Option<&str>,
    name: &str,
    open: impl Fn(&Path) -> io::Result<T>,
) -> Result<Result<T, String>> {
    let file_name = format!("{name}.state");
    if let Some(folder) = state_dir {
        let path = Path::new(folder).join(file_name);
        let opened = std::path::absolute(&path).and_then(|path| open(&path));
        return opened.map(Ok).map_err(|cause| unavailable(&path, &cause));
    }

    let mut refusals = Vec::new();
    for folder in defaults() {
        let path = folder.join(&file_name);
        let cause = match open(&path) {
            Ok(opened) => return Ok(Ok(opened)),
            Err(cause) => cause,
        };
        refusals.push(format!("{folder:?}: {cause}"));
        match cause.kind() {
            ErrorKind::PermissionDenied
            | ErrorKind::ReadOnlyFilesystem
            | ErrorKind::NotADirectory
            | ErrorKind::AlreadyExists => warn_if_others_use(&path, &cause),
            // Others will use this folder once there is room, so the next would be no safer.
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded => break,
            // Damage, or a passing fault: other processes may well be using this file.
            _ => return Err(unavailable(&path, &cause)),
        }
    }
    Ok(Err(format!("there is no usable state folder ({})", refusals.join("; "))))
}

fn warn_if_others_use(path: &Path, cause: &io::Error) {
    if path.exists() {
        warning::once(
            "state file passed over",
            format_args!(
                "the state file {path:?} can't be used ({cause}), so IDs can collide with those of \
                 a process that does use it: give all of them one RIMEID_STATE_DIR"
            ),
        );
    }
}

/// The default folders, best first. None depends on the environment of one shell or service.
#[cfg(unix)]
fn defaults() -> Vec<PathBuf> {
    let in_home = crate::os::home_folder()
        // A system account's home is often a placeholder, which is not ours to create.
        .filter(|home| home.is_absolute() && home.is_dir())
        .map(|home| home.join(".local/state/rimeid"));
    let homeless = PathBuf::from(format!("/var/tmp/rimeid-{}", crate::os::user_id()));
    in_home.into_iter().chain([homeless]).collect()
}

#[cfg(not(unix))]
fn defaults() -> Vec<PathBuf> {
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
