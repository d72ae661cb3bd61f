//! The folders that may hold a state file, and which of them a process takes.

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
    /// A folder above it that is not ours to create. A home that is missing, for example, is a
    /// placeholder or is not mounted yet.
    root: Option<PathBuf>,
    lifetime: Lifetime,
}

impl Location {
    pub fn new(path: PathBuf, is_named: bool) -> Self {
        Self { path, is_named, root: None, lifetime: Lifetime::PastReboots }
    }

    pub fn folder(&self) -> &Path {
        self.path.parent().expect("a state file is in a folder")
    }

    /// A root that can't be looked at is tried, so that it is not passed over in silence.
    fn is_offered(&self, lifetime: Lifetime) -> bool {
        let is_there =
            |root: &PathBuf| root.metadata().map_or_else(|it| !is_absent(&it), |it| it.is_dir());
        self.lifetime >= lifetime && self.root.as_ref().is_none_or(is_there)
    }
}

/// How long a file must last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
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

/// Where a file of this name may be, best first: in `state_dir`, or else in the default folders.
pub(crate) fn locations(state_dir: Option<&Path>, file_name: &str) -> Result<Vec<Location>> {
    let Some(path) = state_dir.map(|folder| folder.join(file_name)) else {
        let in_default = |(folder, root, lifetime): (PathBuf, _, _)| Location {
            path: folder.join(file_name),
            is_named: false,
            root,
            lifetime,
        };
        return Ok(defaults()?.into_iter().map(in_default).collect());
    };
    let absolute = std::path::absolute(&path).map_err(|cause| unavailable(&path, &cause))?;
    Ok(vec![Location::new(absolute, true)])
}

/// Calls `open` with each location and its index, until one is usable.
pub(crate) fn open_first<T>(
    locations: &[Location],
    lifetime: Lifetime,
    open: impl Fn(&Location, usize) -> io::Result<T>,
) -> Search<T> {
    let (mut passed_over, mut refusals) = (None, Vec::new());
    for (index, location) in locations.iter().enumerate().filter(|it| it.1.is_offered(lifetime)) {
        let cause = match open(location, index) {
            Ok(opened) => return Search { opened: Ok(opened), passed_over },
            Err(cause) => cause,
        };
        let is_full = matches!(cause.kind(), ErrorKind::StorageFull | ErrorKind::QuotaExceeded);
        // Other processes may well be using a file that is damaged, or that has a passing fault.
        if locations.len() == 1 || !is_full && !is_out_of_reach(&cause) {
            return Search { opened: Err(unavailable(&location.path, &cause)), passed_over };
        }
        refusals.push(format!("{folder}: {cause}", folder = QuotedPath(location.folder())));
        if is_full && lifetime == Lifetime::PastReboots {
            // Release 0.1.0 would use this folder once there is room, and not find the file.
            break;
        }
        if location.path.try_exists().unwrap_or_else(|error| !is_absent(&error)) {
            passed_over.get_or_insert(out_of_reach(&location.path, &cause));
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
fn out_of_reach(path: &Path, cause: &io::Error) -> Error {
    error!(
        InvalidConfig,
        "the state file {path} can't be used ({cause}), so this process could repeat the IDs of \
         one that does use it: stop them all, and give all one RIMEID_STATE_DIR",
        path = QuotedPath(path)
    )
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
    home().is_ok_and(|home| home.is_some_and(|home| folder == within(&home)))
}

/// Whether the error shows that nothing is at a path.
pub(super) fn is_absent(cause: &io::Error) -> bool {
    matches!(cause.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory)
}

/// Whether this process may not even look at a path.
pub(super) fn is_hidden(path: &Path) -> bool {
    path.metadata().is_err_and(|cause| cause.kind() == ErrorKind::PermissionDenied)
}

/// Whether this process may not use a folder, as opposed to a fault that may pass.
pub(super) fn is_out_of_reach(cause: &io::Error) -> bool {
    use ErrorKind::{AlreadyExists, NotADirectory, PermissionDenied, ReadOnlyFilesystem};
    matches!(cause.kind(), PermissionDenied | ReadOnlyFilesystem | NotADirectory | AlreadyExists)
}

/// A lookup that fails is not taken for an account with no home, whose other processes use that.
fn home() -> Result<Option<PathBuf>> {
    let found = crate::os::home_folder().map_err(|cause| {
        error!(
            StateUnavailable,
            "this user's home folder, which has its state, can't be looked up: {cause}. Try again"
        )
    })?;
    Ok(found.filter(|home| home.is_absolute()))
}

/// The default folders, best first, each with its root. None depends on the environment of one
/// shell or service. Every release has these, in this order.
#[cfg(unix)]
fn defaults() -> Result<Vec<(PathBuf, Option<PathBuf>, Lifetime)>> {
    let own = format!("rimeid-{}", crate::os::user_id());
    let in_home = home()?.map(|home| (within(&home), Some(home), Lifetime::PastReboots));
    let on_disk = (Path::new("/var/tmp").join(&own), None, Lifetime::PastReboots);
    let passing = ["/dev/shm", "/tmp"].map(PathBuf::from);
    let passing = passing.map(|root| (root.join(&own), Some(root), Lifetime::WhileInUse));
    Ok(in_home.into_iter().chain([on_disk]).chain(passing).collect())
}

#[cfg(windows)]
fn defaults() -> Result<Vec<(PathBuf, Option<PathBuf>, Lifetime)>> {
    // Not AppData, of which a program from the Store, such as its Python, gets a private copy.
    let in_home = home()?.map(|home| (within(&home), None, Lifetime::PastReboots));
    let passing = (std::env::temp_dir().join("rimeid"), None, Lifetime::WhileInUse);
    Ok(in_home.into_iter().chain([passing]).collect())
}
