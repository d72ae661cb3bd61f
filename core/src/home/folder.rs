//! Which folder holds a state file.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use super::state_file::unavailable;
use crate::error::{QuotedPath, error};
use crate::options::settings::Storage;
use crate::{Error, Result};

/// Where a state file is, or would be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Location {
    pub path: PathBuf,
    /// Whether the user chose the folder. Anyone can have made a default one first.
    pub is_named: bool,
}

impl Location {
    pub fn folder(&self) -> &Path {
        self.path.parent().expect("a state file is in a folder")
    }
}

/// How long a file must last.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lifetime {
    /// Its loss repeats nothing, so shared memory or the temporary folder will do.
    WhileInUse,
    PastReboots,
}

impl Lifetime {
    pub fn of(storage: Storage<'_>) -> Self {
        if storage.durable { Self::PastReboots } else { Self::WhileInUse }
    }
}

/// What looking for a usable folder came to.
pub(crate) struct Search<T> {
    pub opened: Result<T>,
    /// Names a better folder that this process can't use, and that has the file or may have.
    passed_over: Option<Error>,
}

impl<T> Search<T> {
    /// What was opened, for a file that every user of its name must share.
    pub fn shared_by_all(self) -> Result<T> {
        self.passed_over.map_or(self.opened, Err)
    }
}

/// Opens `file_name` in `state_dir`, or else in the first default folder that is usable.
///
/// `open` is also given the better locations that could not be used, and have no file yet.
pub(crate) fn open_in<T>(
    state_dir: Option<&Path>,
    lifetime: Lifetime,
    file_name: &str,
    open: impl Fn(&Location, &[Location]) -> io::Result<T>,
) -> Search<T> {
    let (mut vacant, mut passed_over, mut refusals) = (Vec::new(), None, Vec::new());
    if let Some(folder) = state_dir {
        let path = folder.join(file_name);
        let opened = std::path::absolute(&path)
            .and_then(|path| open(&Location { path, is_named: true }, &[]))
            .map_err(|cause| unavailable(&path, &cause));
        return Search { opened, passed_over };
    }

    for (folder, is_offered) in defaults(lifetime) {
        let location = Location { path: folder.join(file_name), is_named: false };
        if !is_offered {
            vacant.push(location);
            continue;
        }
        let cause = match open(&location, &vacant) {
            Ok(opened) => return Search { opened: Ok(opened), passed_over },
            Err(cause) => cause,
        };
        refusals.push(format!("{folder}: {cause}", folder = QuotedPath(&folder)));
        let is_full = matches!(cause.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded);
        if is_full && lifetime == Lifetime::PastReboots {
            // The next run would use this folder once there is room, and not find the file.
            break;
        }
        if !is_full && !is_out_of_reach(&cause) {
            // Damage, or a passing fault: other processes may well be using this file.
            return Search { opened: Err(unavailable(&location.path, &cause)), passed_over };
        }
        let may_exist = location.path.try_exists();
        if may_exist.unwrap_or_else(|error| error.kind() == ErrorKind::PermissionDenied) {
            passed_over.get_or_insert(out_of_reach(&location.path, &cause));
        } else {
            vacant.push(location);
        }
    }
    let problem = format!("there is no usable state folder ({})", refusals.join("; "));
    let error = match lifetime {
        Lifetime::WhileInUse => error!(
            InvalidConfig,
            "{problem}, so the processes of this host could repeat each other's IDs: give them all \
             one writable RIMEID_STATE_DIR, set RIMEID_COORDINATOR, or use UUIDv7, which needs neither"
        ),
        Lifetime::PastReboots => error!(
            StateUnavailable,
            "{problem}, and this state needs one on a disk: give all its users one state_dir"
        ),
    };
    Search { opened: Err(error), passed_over }
}

/// The error for a default state file that other processes may be using, and this one can't.
pub(super) fn out_of_reach(path: &Path, cause: &io::Error) -> Error {
    error!(
        InvalidConfig,
        "the state file {path} can't be used ({cause}), so this process could repeat the IDs of \
         one that does use it: stop them all, and give all one RIMEID_STATE_DIR",
        path = QuotedPath(path)
    )
}

/// Where a file of this name is if there is one: in `state_dir`, or else in any default folder.
pub(crate) fn locations(state_dir: Option<&Path>, file_name: &str) -> Vec<Location> {
    let folders = match state_dir {
        Some(folder) => vec![folder.to_owned()],
        None => defaults(Lifetime::WhileInUse).into_iter().map(|(folder, _)| folder).collect(),
    };
    let is_named = state_dir.is_some();
    folders.iter().map(|folder| Location { path: folder.join(file_name), is_named }).collect()
}

/// The best default folder.
fn within(home: &Path) -> PathBuf {
    home.join(".local").join("state").join("rimeid")
}

/// When a file or folder was created, in Unix nanoseconds, where this process can tell.
pub(crate) fn created_ns(path: &Path) -> Option<u64> {
    let created = path.metadata().ok()?.created().ok()?;
    Some(created.duration_since(std::time::UNIX_EPOCH).ok()?.as_nanos() as u64)
}

/// Whether this is the first of the default folders, and in the user's home.
pub(crate) fn is_in_home(folder: &Path) -> bool {
    crate::os::home_folder().is_some_and(|home| folder == within(&home))
}

/// Whether this process may not use a folder, as opposed to a fault that may pass.
pub(super) fn is_out_of_reach(cause: &io::Error) -> bool {
    use ErrorKind::{AlreadyExists, NotADirectory, PermissionDenied, ReadOnlyFilesystem};
    matches!(cause.kind(), PermissionDenied | ReadOnlyFilesystem | NotADirectory | AlreadyExists)
}

/// The default folders, best first, and whether each may be used now. None depends on the
/// environment of one shell or service.
#[cfg(unix)]
fn defaults(lifetime: Lifetime) -> Vec<(PathBuf, bool)> {
    // A home that is missing is a placeholder or is not mounted yet, and is not ours to create. One
    // that a sandbox shuts is tried, so that passing it over is noticed.
    let is_real = |folder: &Path| match folder.metadata() {
        Ok(found) => found.is_dir(),
        Err(error) => error.kind() == ErrorKind::PermissionDenied,
    };
    let in_home = crate::os::home_folder()
        .filter(|home| home.is_absolute())
        .map(|home| (within(&home), is_real(&home)));
    let passing = ["/dev/shm", "/tmp"]
        .map(Path::new)
        .into_iter()
        .filter(|parent| lifetime == Lifetime::WhileInUse && parent.is_dir());
    let own = format!("rimeid-{}", crate::os::user_id());
    let in_public =
        [Path::new("/var/tmp")].into_iter().chain(passing).map(|it| (it.join(&own), true));
    in_home.into_iter().chain(in_public).collect()
}

#[cfg(windows)]
fn defaults(lifetime: Lifetime) -> Vec<(PathBuf, bool)> {
    // Not AppData, of which a program from the Store, such as its Python, gets a private copy.
    let in_home = crate::os::home_folder().map(|home| within(&home));
    let passing = (lifetime == Lifetime::WhileInUse).then(|| std::env::temp_dir().join("rimeid"));
    in_home.into_iter().chain(passing).map(|folder| (folder, true)).collect()
}
