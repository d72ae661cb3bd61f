//! Which file a mapping is of, and whether it still has a name.

use std::fs::{File, Metadata};

/// Kept open for a process that has lost the right to look at the file's path.
pub(crate) struct MappedFile {
    file: Option<File>,
    pub id: (u64, u64),
}

impl MappedFile {
    pub fn new(file: File, metadata: &Metadata) -> Self {
        Self { file: Some(file), id: file_id(metadata) }
    }

    /// `None` if the program has closed the descriptor, as a daemon may, or even reused it.
    fn metadata(&self) -> Option<Metadata> {
        self.file.as_ref()?.metadata().ok().filter(|metadata| file_id(metadata) == self.id)
    }

    pub fn is_deleted(&self) -> bool {
        #[cfg(unix)]
        return self.metadata().is_some_and(|it| std::os::unix::fs::MetadataExt::nlink(&it) == 0);
        #[cfg(not(unix))]
        false
    }
}

impl Drop for MappedFile {
    fn drop(&mut self) {
        if self.metadata().is_none() {
            std::mem::forget(self.file.take());
        }
    }
}

/// Tells a file from a later one of the same name. A mapping keeps its inode from being reused.
#[cfg(unix)]
pub(super) fn file_id(metadata: &Metadata) -> (u64, u64) {
    use std::os::unix::fs::MetadataExt;
    (metadata.dev(), metadata.ino())
}

#[cfg(not(unix))]
pub(super) fn file_id(metadata: &Metadata) -> (u64, u64) {
    let created =
        metadata.created().ok().and_then(|at| at.duration_since(std::time::UNIX_EPOCH).ok());
    created.map_or((0, 0), |created| (created.as_secs(), created.subsec_nanos().into()))
}
