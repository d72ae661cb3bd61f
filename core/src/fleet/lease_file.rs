//! What a process leaves in the state folder, so that another can free its node if it dies.
//!
//! A lease file is a state file whose word is the *mark*: the start of the last tick that the
//! process has used, in Unix milliseconds. Beside it is the holder's [`ReleaseKey`]. The process
//! keeps the file locked, and the kernel unlocks it at death. [`handover`](super::handover) has the
//! argument for uniqueness.

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

use super::holder::ReleaseKey;
use super::lease::JUMP_MS;
use crate::clock::booted_ms;
use crate::home::folder::Location;
use crate::home::mapping::{Page, PageCell};
use crate::home::state_file;
use crate::os;
use crate::word::Word;

/// Set in the mark by whoever frees the node. From then on the mark can't rise.
const SEALED: u64 = 1 << 63;
const NO_PROCESS: u32 = 0;

/// This process's lease file, or private memory in its place. One thread at a time may change it,
/// and only while no grant is published.
pub(super) struct OwnFile {
    cell: Arc<PageCell>,
    /// The process that made the file. A forked child maps it too, and must leave it alone.
    maker: AtomicU32,
}

impl OwnFile {
    pub fn none() -> Self {
        Self { cell: PageCell::new(Page::private()), maker: NO_PROCESS.into() }
    }

    pub fn attach(&self, page: Page) {
        self.cell.replace(self.cell.page(), page);
        self.maker.store(std::process::id(), Relaxed);
    }

    /// Stops using the file, and returns its page for the caller to retire.
    pub fn detach(&self) -> Option<&Page> {
        let page = self.cell.page();
        let has_file = self.maker.swap(NO_PROCESS, Relaxed) != NO_PROCESS;
        (has_file && self.cell.replace(page, Page::private())).then_some(page)
    }

    pub fn is_sealed(&self) -> bool {
        self.cell.page().word().last() & SEALED != 0
    }

    /// Raises the mark to `tick_start_ms` for the grant that `granted` reads. `None` if there is no
    /// grant, or the mark is sealed.
    #[inline]
    pub fn mark<T>(&self, tick_start_ms: u64, granted: impl FnOnce() -> Option<T>) -> Option<T> {
        let page = self.cell.page();
        // A page is replaced only between grants, so one that is still in place is this grant's.
        let grant = granted().filter(|_| std::ptr::eq(page, self.cell.page()))?;
        loop {
            let mark = page.word().last();
            if mark & SEALED != 0 {
                return None;
            }
            if tick_start_ms <= mark || page.word().advance(mark, tick_start_ms) {
                return Some(grant);
            }
        }
    }

    /// A death part of the way through leaves a token that matches no record, which frees nothing.
    pub fn write(&self, key: Option<ReleaseKey>) {
        if self.maker.load(Relaxed) == std::process::id() {
            let ReleaseKey { node, tokens } = key.unwrap_or(ReleaseKey { node: 0, tokens: [0; 2] });
            let word = self.cell.page().word();
            word.booted_ms.store(booted_ms() as u64, Release);
            word.leased_node.store(node.into(), Release);
            for ([low, high], token) in word.lease_tokens.iter().zip(tokens) {
                low.store(token as u64, Release);
                high.store((token >> 64) as u64, Release);
            }
        }
    }
}

/// Makes a lease file, which stays locked for as long as it is mapped.
pub(super) fn create(location: &Location, name: &str, boot_id: u64) -> io::Result<Page> {
    let page = state_file::create_locked(location, name)?;
    // Where locks do nothing, live holders would keep taking each other's leases.
    if state_file::open_existing(&location.path)?.try_lock().is_ok() {
        drop(page);
        std::fs::remove_file(&location.path)?;
        return Err(io::ErrorKind::Unsupported.into());
    }
    let (word, (device, inode)) = (page.word(), page.file_id);
    word.device.store(device, Release);
    word.inode.store(inode, Release);
    word.boot_id.store(boot_id, Release);
    Ok(page)
}

/// A lease file that nobody held locked, and that this process now does.
pub(super) struct Abandoned(Page);

impl Abandoned {
    /// `None` for a copy, a file of another boot or one in a restored snapshot of the whole
    /// machine, whose mark its maker may not share.
    pub fn of(page: Page) -> Option<Self> {
        let word = page.word();
        let is_original = (word.device.load(Acquire), word.inode.load(Acquire)) == page.file_id
            && Some(word.boot_id.load(Acquire)) == os::boot_id();
        let is_restored = release_key_in(word).is_some()
            && booted_ms().saturating_sub(word.booted_ms.load(Acquire) as i64) > JUMP_MS;
        (is_original && !is_restored).then_some(Self(page))
    }

    /// Makes the mark final, and returns it with the release key, if there is one.
    pub fn seal(&self) -> Option<(ReleaseKey, u64)> {
        let word = self.0.word();
        loop {
            let mark = word.last();
            if mark & SEALED != 0 || word.advance(mark, mark | SEALED) {
                return release_key_in(word).map(|key| (key, mark & !SEALED));
            }
        }
    }
}

fn release_key_in(word: &Word) -> Option<ReleaseKey> {
    let tokens = word
        .lease_tokens
        .each_ref()
        .map(|[low, high]| u128::from(high.load(Acquire)) << 64 | u128::from(low.load(Acquire)));
    let node = word.leased_node.load(Acquire).try_into().ok()?;
    (tokens != [0; 2]).then_some(ReleaseKey { node, tokens })
}

#[cfg(all(test, not(loom)))]
mod tests {
    use super::*;

    const KEY: ReleaseKey = ReleaseKey { node: 7, tokens: [0xab, u128::MAX - 1] };
    const MARK_MS: u64 = 1_790_000_015_000;

    fn location_in(folder: &tempfile::TempDir) -> Location {
        Location::new(folder.path().join("sample.lease"), true)
    }

    /// Takes no lock, as if the holder had lost its own while alive.
    fn found(location: &Location) -> Option<Abandoned> {
        Abandoned::of(state_file::open(location, "sample").unwrap())
    }

    // On Windows a lock also shuts out readers.
    #[cfg(unix)]
    fn in_use(location: &Location, boot_id: u64) -> OwnFile {
        let own = OwnFile::none();
        own.attach(create(location, "sample", boot_id).unwrap());
        own.write(Some(KEY));
        assert_eq!(own.mark(MARK_MS, || Some(7)), Some(7));
        own
    }

    #[test]
    #[cfg(unix)]
    fn a_holder_that_is_alive_gets_no_tick_once_its_mark_is_sealed() {
        let folder = tempfile::tempdir().unwrap();
        let own = in_use(&location_in(&folder), os::boot_id().unwrap());
        let abandoned = found(&location_in(&folder)).unwrap();
        assert_eq!(abandoned.seal(), Some((KEY, MARK_MS)));
        assert_eq!(own.mark(MARK_MS + 1, || Some(7)), None);
        assert_eq!(abandoned.seal(), Some((KEY, MARK_MS)));
    }

    #[test]
    #[cfg(unix)]
    fn a_file_of_another_boot_is_not_believed() {
        let folder = tempfile::tempdir().unwrap();
        let _own = in_use(&location_in(&folder), !os::boot_id().unwrap());
        assert!(found(&location_in(&folder)).is_none());
    }

    #[test]
    #[cfg(unix)]
    fn a_file_from_before_the_machine_was_restored_is_not_believed() {
        let folder = tempfile::tempdir().unwrap();
        let own = in_use(&location_in(&folder), os::boot_id().unwrap());
        own.cell.page().word().booted_ms.fetch_sub(60_000, Release);
        assert!(found(&location_in(&folder)).is_none());
    }

    #[test]
    fn a_grant_that_came_with_another_page_is_not_marked_in_the_old_one() {
        let own = OwnFile::none();
        let replace = || {
            own.attach(Page::private());
            Some(7)
        };
        assert_eq!(own.mark(MARK_MS, replace), None);
    }

    #[test]
    fn a_version_1_file_opens_whole_and_is_known_for_a_copy() {
        let folder = tempfile::tempdir().unwrap();
        let location = location_in(&folder);
        std::fs::write(&location.path, include_bytes!("../../tests/fixtures/version-1.lease"))
            .unwrap();
        assert!(found(&location).is_none());
        let page = state_file::open(&location, "sample").unwrap();
        assert_eq!(Abandoned(page).seal(), Some((KEY, MARK_MS)));
    }
}
