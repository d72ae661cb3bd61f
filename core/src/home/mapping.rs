//! The memory that holds a word, and swapping it for other memory without a lock.

#![allow(unsafe_code)]
#![cfg_attr(any(loom, target_family = "wasm"), allow(dead_code))]

use std::ptr::{self, NonNull};
use std::sync::Arc;
use std::sync::atomic::Ordering::{AcqRel, Acquire};
use std::sync::atomic::{AtomicPtr, AtomicU64};

#[cfg(not(target_family = "wasm"))]
use memmap2::MmapRaw;

#[cfg(not(target_family = "wasm"))]
use super::mapped_file::MappedFile;
use crate::Result;
use crate::word::Word;

enum Memory {
    #[cfg(any(loom, not(unix), feature = "_fleet"))]
    Heap(#[allow(dead_code, reason = "owns what `Page::word` points to")] Arc<Word>),
    #[cfg(unix)]
    Anonymous,
    #[cfg(not(target_family = "wasm"))]
    File(MmapRaw, MappedFile),
}

/// A word and the memory behind it.
pub(crate) struct Page {
    word: NonNull<Word>,
    memory: Memory,
    /// Which file is mapped, as its device and inode, or on Windows its volume and index.
    pub file_id: (u64, u64),
    /// The last horizon that this process synced to that file.
    pub synced_horizon: AtomicU64,
    /// The tick that this process last drew from that file.
    pub last_tick: AtomicU64,
    /// Which of its word's locations the file is in.
    pub rank: usize,
    /// The page that this one replaced, which another thread may still be using.
    replaced: *mut Page,
}

// SAFETY: the pointers lead to memory that the page owns, and a `Word` is all atomics.
unsafe impl Send for Page {}
// SAFETY: as for `Send`.
unsafe impl Sync for Page {}

impl Page {
    pub const WORD_OFFSET: usize = std::mem::offset_of!(Self, word);

    fn new(word: NonNull<Word>, memory: Memory, file_id: (u64, u64)) -> Self {
        let (synced_horizon, last_tick) = (AtomicU64::new(0), AtomicU64::new(0));
        Self {
            word,
            memory,
            file_id,
            synced_horizon,
            last_tick,
            rank: 0,
            replaced: ptr::null_mut(),
        }
    }

    /// A word with no history, which forked children share with their parent.
    #[cfg(all(unix, not(loom)))]
    pub fn in_memory() -> Result<Self> {
        // Not memmap2's `map_anon`, whose mapping is private and so is copied by a fork.
        let (access, kind) =
            (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_SHARED | libc::MAP_ANON);
        // SAFETY: the kernel chooses the address, so nothing that exists is overwritten.
        let start = unsafe { libc::mmap(ptr::null_mut(), size_of::<Word>(), access, kind, -1, 0) };
        match NonNull::new(start).filter(|_| start != libc::MAP_FAILED) {
            Some(start) => Ok(Self::new(start.cast(), Memory::Anonymous, (0, 0))),
            None => Err(crate::error::error!(
                StateUnavailable,
                "no memory can be mapped for the state: {}",
                std::io::Error::last_os_error()
            )),
        }
    }

    /// A word with no history.
    #[cfg(any(loom, not(unix)))]
    pub fn in_memory() -> Result<Self> {
        // Or loading the library again would start the word afresh.
        #[cfg(windows)]
        crate::os::stay_loaded();
        Ok(Self::private())
    }

    /// A word with no history, which a fork copies.
    #[cfg(any(loom, not(unix), feature = "_fleet"))]
    pub fn private() -> Self {
        let word = Arc::<Word>::default();
        Self::new(NonNull::from(&*word), Memory::Heap(word), (0, 0))
    }

    /// The word at `offset` in a mapping.
    #[cfg(not(target_family = "wasm"))]
    pub fn mapped(mapping: MmapRaw, offset: usize, file: MappedFile) -> Self {
        let file_id = file.id;
        assert!(offset + size_of::<Word>() <= mapping.len());
        let word = mapping.as_mut_ptr().wrapping_add(offset).cast::<Word>();
        assert!(word.is_aligned());
        Self::new(
            NonNull::new(word).expect("a mapping is never at 0"),
            Memory::File(mapping, file),
            file_id,
        )
    }

    #[inline]
    pub fn word(&self) -> &Word {
        // SAFETY: `word` is aligned and lies within `memory`, which lives as long as `self` and
        // never moves. Any bits are a valid `Word`, and every process reaches it through atomics.
        unsafe { self.word.as_ref() }
    }

    /// Whether the mapped file has a name left. `None` if it can't be reached.
    #[cfg(not(target_family = "wasm"))]
    pub fn has_a_name(&self) -> Option<bool> {
        let Memory::File(_, file) = &self.memory else { return None };
        file.has_a_name()
    }

    /// Whether the mapped file is known not to have been cut short.
    #[cfg(not(target_family = "wasm"))]
    pub fn is_whole(&self) -> bool {
        matches!(&self.memory, Memory::File(mapping, file) if file.length() == Some(mapping.len() as u64))
    }

    #[cfg(not(target_family = "wasm"))]
    pub fn has_descriptor(&self) -> bool {
        matches!(&self.memory, Memory::File(_, file) if file.is_open())
    }

    /// Keeps no descriptor from now on. The file is opened by its path whenever one is needed.
    #[cfg(not(target_family = "wasm"))]
    pub fn close_descriptor(&self) {
        if let Memory::File(_, file) = &self.memory {
            file.close();
        }
    }

    /// Lets go of the file of a page that has been replaced, and so of its lock.
    ///
    /// A thread that was paused may still hold the page, so its address must stay valid. It gets a
    /// word with no history, which is nobody else's. No ID may come from that, so whoever uses a
    /// word must then check that its page is still the cell's.
    #[cfg(not(target_family = "wasm"))]
    pub fn retire(&self) {
        self.close_descriptor();
        #[cfg(unix)]
        if let Memory::File(mapping, _) = &self.memory {
            let (start, length) = (mapping.as_mut_ptr().cast(), mapping.len());
            let kind = libc::MAP_PRIVATE | libc::MAP_ANON | libc::MAP_FIXED;
            // SAFETY: the range is this page's own mapping, which the call replaces in one step. It
            // stays readable and writable, any bits are a valid `Word`, and `mapping` unmaps it.
            unsafe { libc::mmap(start, length, libc::PROT_READ | libc::PROT_WRITE, kind, -1, 0) };
        }
    }

    /// Starts writing the word and its notes to disk, and does not wait. Where that fails, the
    /// system still writes them in its own time.
    #[cfg(not(target_family = "wasm"))]
    pub fn start_writing(&self) {
        match &self.memory {
            // There a mapping's own call for this does nothing.
            #[cfg(target_os = "linux")]
            Memory::File(_, file) => file.with(crate::os::start_writing).unwrap_or(()),
            #[cfg(not(target_os = "linux"))]
            Memory::File(mapping, _) => drop(mapping.flush_async()),
            _ => {}
        }
    }

    /// Returns once the word and its notes are on disk.
    #[cfg(not(target_family = "wasm"))]
    pub fn sync(&self) -> std::io::Result<()> {
        match &self.memory {
            Memory::File(mapping, file) => mapping.flush().and_then(|()| file.flush_drive()),
            _ => Ok(()),
        }
    }
}

#[cfg(unix)]
impl Drop for Page {
    fn drop(&mut self) {
        if let Memory::Anonymous = self.memory {
            // SAFETY: `in_memory` mapped this range, and no reference outlives the page.
            unsafe { libc::munmap(self.word.as_ptr().cast(), size_of::<Word>()) };
        }
    }
}

/// Owns the current page. A replaced page stays valid until the cell is dropped, so that a thread
/// that still holds it needs neither a lock nor a reference count.
pub(crate) struct PageCell(AtomicPtr<Page>);

impl PageCell {
    pub fn new(page: Page) -> Arc<Self> {
        Arc::new(Self(AtomicPtr::new(Box::into_raw(Box::new(page)))))
    }

    #[inline]
    pub fn page(&self) -> &Page {
        // SAFETY: the pointer is from `Box::into_raw`, and is freed only when the cell is dropped.
        unsafe { &*self.0.load(Acquire) }
    }

    /// Of the atomic pointer that [`page`](Self::page) loads.
    pub fn page_address(&self) -> *const *mut Page {
        self.0.as_ptr()
    }

    /// Makes `next` the page, and says whether it did. Another thread may have replaced `current`.
    pub fn replace(&self, current: &Page, mut next: Page) -> bool {
        let seen = self.0.load(Acquire);
        if !ptr::eq(seen, current) {
            return false;
        }
        next.replaced = seen;
        let next = Box::into_raw(Box::new(next));
        let is_replaced = self.0.compare_exchange(seen, next, AcqRel, Acquire).is_ok();
        if !is_replaced {
            // SAFETY: `next` was never shared. Dropping a page leaves its `replaced` alone.
            drop(unsafe { Box::from_raw(next) });
        }
        is_replaced
    }
}

impl Drop for PageCell {
    fn drop(&mut self) {
        let mut next = *self.0.get_mut();
        while !next.is_null() {
            // SAFETY: each page of the chain is from `Box::into_raw` and is in it once, and no
            // reference from `page` outlives the cell.
            next = unsafe { Box::from_raw(next) }.replaced;
        }
    }
}
