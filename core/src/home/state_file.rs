//! The state file's format, and creating and opening one. docs/state.md gives the bytes.

use std::fs::{self, File, Metadata, OpenOptions};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;

use memmap2::MmapOptions;

use super::folder;
use super::mapped_file::{MappedFile, file_id};
use super::mapping::Page;
use crate::error::{Error, error};

const MAGIC: &[u8; 8] = b"rimeid\0\n";
const VERSION: u32 = 1;
const VERSION_AT: usize = 8;
const NAME_AT: usize = 16;
const WORD_AT: usize = 128;
const LENGTH: usize = 512;

/// Maps the file at `path`, which holds the word called `name`, creating it and its folder if
/// need be. A damaged file is an `InvalidData` error, and is left as it is.
pub(crate) fn open(path: &Path, name: &str) -> io::Result<Page> {
    let folder = path.parent().expect("a state file is in a folder");
    folder::prepare(folder)?;
    let mut file = match open_existing(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            create(path, folder, name)?;
            open_existing(path)
        }
        other => other,
    }?;
    let metadata = file.metadata()?;
    folder::check_control(&metadata)?;
    check_contents(&mut file, &metadata, name)?;
    let mapping = MmapOptions::new().len(LENGTH).map_raw(&file)?;
    Ok(Page::mapped(mapping, WORD_AT, MappedFile::new(file, &metadata)))
}

fn open_existing(path: &Path) -> io::Result<File> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::custom_flags(
        &mut options,
        libc::O_NOFOLLOW | libc::O_NONBLOCK,
    );
    options.read(true).write(true).open(path)
}

fn new_contents(name: &str) -> [u8; LENGTH] {
    let mut bytes = [0; LENGTH];
    bytes[..VERSION_AT].copy_from_slice(MAGIC);
    bytes[VERSION_AT..][..4].copy_from_slice(&VERSION.to_le_bytes());
    bytes[NAME_AT..WORD_AT][..name.len()].copy_from_slice(name.as_bytes());
    bytes
}

/// Writes a whole file under another name and links it into place, so that nobody sees a part of
/// one and the loser of a race replaces nothing.
fn create(path: &Path, folder: &Path, name: &str) -> io::Result<()> {
    // Forked processes share `RandomState`'s keys, and containers share process IDs.
    let unique = RandomState::new().hash_one(std::process::id());
    let draft = folder.join(format!(".{name}.{unique:016x}"));
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let mut file = options.write(true).create_new(true).open(&draft)?;
    // Real zeros, not a hole: a full disk must fail here, and not as a signal in the mapping.
    let linked = file
        .write_all(&new_contents(name))
        .and_then(|()| file.sync_all())
        .and_then(|()| fs::hard_link(&draft, path));
    drop(file);
    // A draft that stays behind is harmless.
    let _ = fs::remove_file(&draft);
    match linked {
        Err(error) if error.kind() != ErrorKind::AlreadyExists => Err(error),
        _ if cfg!(unix) => File::open(folder)?.sync_all(),
        _ => Ok(()),
    }
}

fn check_contents(file: &mut File, metadata: &Metadata, name: &str) -> io::Result<()> {
    if !metadata.is_file() {
        return Err(damaged("it is not a regular file"));
    }
    let mut header = Vec::with_capacity(WORD_AT);
    file.take(WORD_AT as u64).read_to_end(&mut header)?;
    let version = header.strip_prefix(MAGIC).and_then(|rest| rest.first_chunk().copied());
    match version.map(u32::from_le_bytes) {
        Some(version) if version > VERSION => Err(io::Error::new(
            ErrorKind::InvalidData,
            format!(
                "it has format version {version}, and this release reads {VERSION}: upgrade rimeid"
            ),
        )),
        _ if metadata.len() != LENGTH as u64 => Err(wrong_length(metadata)),
        _ if header != new_contents(name)[..WORD_AT] => {
            Err(damaged("its header is not that of this layout and node"))
        }
        _ => Ok(()),
    }
}

/// Whether `page` still maps the file at `path`.
pub(crate) fn is_in_place(path: &Path, page: &Page) -> io::Result<bool> {
    match fs::metadata(path) {
        Ok(found) if file_id(&found) != page.file_id => Ok(false),
        // Touching a mapping whose file was cut short would kill the process.
        Ok(found) if found.len() != LENGTH as u64 => Err(wrong_length(&found)),
        Ok(_) => Ok(true),
        // A worker that gave up its parent's privileges can't look, so it asks the file itself.
        Err(error) if error.kind() == ErrorKind::PermissionDenied => Ok(!page.is_deleted()),
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(false),
        Err(error) => Err(error),
    }
}

pub(crate) fn unavailable(path: &Path, cause: &io::Error) -> Error {
    match cause.kind() {
        ErrorKind::InvalidData => {
            error!(StateUnavailable, "the state file {path:?} can't be used, as {cause}")
        }
        _ => error!(
            StateUnavailable,
            "the state file {path:?} or its folder can't be used: {cause}. Set state_dir to a \
             writable folder of this user's own"
        ),
    }
}

fn wrong_length(metadata: &Metadata) -> io::Error {
    damaged(&format!("it has {} bytes, not {LENGTH}", metadata.len()))
}

fn damaged(how: &str) -> io::Error {
    let fix = "check that the clock is right, then delete the file";
    io::Error::new(ErrorKind::InvalidData, format!("it is damaged ({how}): {fix}"))
}

#[cfg(all(test, not(loom)))]
mod tests {
    #[test]
    fn the_loser_of_a_race_to_create_replaces_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("word.state");
        let winner = super::open(&path, "word").unwrap();
        super::create(&path, folder.path(), "word").unwrap();
        assert!(super::is_in_place(&path, &winner).unwrap());
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }
}
