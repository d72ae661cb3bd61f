//! Which file a mapping is of, and the descriptor by which it is asked about.

use std::fs::{File, Metadata};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::fork::ForkSafeLock;

/// Tells a file from a later one of the same name. A mapping keeps its inode from being reused.
type FileId = (u64, u64);

pub(crate) struct MappedFile {
    pub id: FileId,
    path: PathBuf,
    /// For a process that loses the right to look at the path, and for a lock.
    kept: ForkSafeLock<Option<Arc<Descriptor>>>,
}

/// The program may close it, as a daemon does, and even reuse its number. It is then left alone.
struct Descriptor(Option<File>, FileId);

impl Descriptor {
    fn file(&self) -> Option<&File> {
        self.0.as_ref().filter(|file| file_id(file).is_ok_and(|id| id == self.1))
    }
}

impl Drop for Descriptor {
    fn drop(&mut self) {
        if self.file().is_none() {
            std::mem::forget(self.0.take());
        }
    }
}

impl MappedFile {
    pub fn new(file: File, path: &Path) -> io::Result<Self> {
        let id = file_id(&file)?;
        let kept = ForkSafeLock::new(Some(Arc::new(Descriptor(Some(file), id))));
        Ok(Self { id, path: path.to_owned(), kept })
    }

    pub fn is_open(&self) -> bool {
        self.kept.with(|kept| kept.is_some())
    }

    pub fn close(&self) {
        drop(self.kept.with(Option::take));
    }

    /// Lends the descriptor that is kept, or else a new one. `None` if the file can't be reached.
    pub fn with<T>(&self, action: impl FnOnce(&File) -> T) -> Option<T> {
        let kept = self.kept.with(|kept| kept.clone());
        if let Some(file) = kept.as_deref().and_then(Descriptor::file) {
            return Some(action(file));
        }
        let file = super::access::open_existing(&self.path).ok()?;
        (file_id(&file).ok()? == self.id).then(|| action(&file))
    }

    pub fn length(&self) -> Option<u64> {
        Some(self.with(File::metadata)?.ok()?.len())
    }

    #[cfg(unix)]
    pub fn has_a_name(&self) -> Option<bool> {
        Some(std::os::unix::fs::MetadataExt::nlink(&self.with(File::metadata)?.ok()?) > 0)
    }

    /// Windows is told to let nobody delete it.
    #[cfg(windows)]
    pub fn has_a_name(&self) -> Option<bool> {
        Some(true)
    }

    /// On macOS a mapping's own sync stops at the drive's cache, which a power loss empties.
    pub fn flush_drive(&self) -> io::Result<()> {
        if !cfg!(target_vendor = "apple") {
            return Ok(());
        }
        self.with(crate::os::sync).unwrap_or_else(|| Err(io::Error::other("it can't be opened")))
    }
}

#[cfg(unix)]
fn file_id(file: &File) -> io::Result<FileId> {
    file.metadata().map(|metadata| id_in(&metadata))
}

/// Which file is at `path` now.
#[cfg(unix)]
pub(super) fn look_at(path: &Path) -> io::Result<(FileId, Metadata)> {
    path.metadata().map(|metadata| (id_in(&metadata), metadata))
}

#[cfg(unix)]
fn id_in(metadata: &Metadata) -> FileId {
    use std::os::unix::fs::MetadataExt;
    (metadata.dev(), metadata.ino())
}

#[cfg(windows)]
use crate::os::file_id;

/// Which file is at `path` now. Asking for no access gets past every lock.
#[cfg(windows)]
pub(super) fn look_at(path: &Path) -> io::Result<(FileId, Metadata)> {
    use std::os::windows::fs::OpenOptionsExt;
    let file = File::options().access_mode(0).open(path)?;
    Ok((file_id(&file)?, file.metadata()?))
}
