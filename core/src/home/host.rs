//! `host` scope: a word in a file that every process of the user maps.
//!
//! **Why a deleted file repeats nothing.** A process issues from a file only within
//! `CHECK_EVERY_MS` of last seeing it at its path. A new file, or a copy put in its place,
//! starts further than that past its first use. So the old file's users and the new one's never share a tick.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Release};
use std::sync::{Arc, Weak};
use std::time::Duration;

use super::mapping::{Page, PageCell};
use super::state_file::{is_in_place, unavailable};
use super::{Effort, Home, Tenant, folder, process, state_file};
use crate::clock::TimeSource;
use crate::error::error;
use crate::fork::ForkSafeLock;
use crate::options::settings::Storage;
use crate::timeline::{Moment, Timeline};
use crate::word::Word;
use crate::{Result, Scope, os, warning};

const CHECK_EVERY_MS: u64 = 10;
/// How far ahead `durable` syncs its horizon.
const HORIZON_MS: u64 = 1000;

/// One mapping for each file, however many generators a garbage collector has yet to find.
static OPEN_FILES: ForkSafeLock<Vec<(PathBuf, Weak<OpenFile>)>> = ForkSafeLock::new(Vec::new());

struct OpenFile {
    path: PathBuf,
    name: String,
    cell: Arc<PageCell>,
    /// A reading of the clock from just before the file was last seen at its path.
    seen_at_ms: AtomicU64,
    /// The tick that this process last drew from, to carry over to a new file. The old mapping
    /// can't be asked: its file may have been cut short before it was deleted.
    last_tick: AtomicU64,
}

struct HostHome {
    file: Arc<OpenFile>,
    node: u32,
    durable: bool,
    burst_ms: u64,
    timeline: Timeline,
    clock: TimeSource,
}

pub(super) fn open(tenant: &Tenant<'_>, storage: Storage<'_>) -> Result<Box<dyn Home>> {
    let name = tenant.word_name();
    match folder::open_in(storage.state_dir, &name, |path| OpenFile::shared(path, &name, tenant))? {
        Ok(file) => Ok(Box::new(HostHome {
            file,
            node: tenant.node,
            durable: storage.durable,
            burst_ms: tenant.policy.burst_ms,
            timeline: tenant.timeline,
            clock: tenant.clock.clone(),
        })),
        Err(problem) if storage.durable => {
            Err(error!(StateUnavailable, "{problem}, and durable needs one: set state_dir"))
        }
        Err(problem) => {
            warning::once(
                "no state folder",
                format_args!(
                    "{problem}, so IDs are unique only within this process and those it forks: \
                     set RIMEID_STATE_DIR to a writable folder"
                ),
            );
            process::open(tenant)
        }
    }
}

impl OpenFile {
    fn shared(path: &Path, name: &str, tenant: &Tenant<'_>) -> io::Result<Arc<Self>> {
        let known = OPEN_FILES.with(|files| {
            files.iter().filter(|(other, _)| other == path).find_map(|(_, file)| file.upgrade())
        });
        // A new generator reports a damaged file at once, as it would in a new process.
        if let Some(file) =
            known.filter(|file| is_in_place(path, file.cell.page()).unwrap_or(false))
        {
            return Ok(file);
        }
        let file = Arc::new(Self {
            path: path.to_owned(),
            name: name.to_owned(),
            cell: PageCell::new(open_page(
                path,
                name,
                &tenant.timeline,
                tenant.clock,
                tenant.policy.burst_ms,
            )?),
            seen_at_ms: AtomicU64::new(i64::MAX as u64),
            last_tick: AtomicU64::new(0),
        });
        OPEN_FILES.with(|files| {
            files.retain(|(other, file)| other != path && file.strong_count() > 0);
            files.push((path.to_owned(), Arc::downgrade(&file)));
        });
        Ok(file)
    }
}

/// Opens the file, and allows for a power loss since it was last used, or for its being a copy.
fn open_page(
    path: &Path,
    name: &str,
    timeline: &Timeline,
    clock: &TimeSource,
    burst_ms: u64,
) -> io::Result<Page> {
    let page = state_file::open(path, name)?;
    let word = page.word();
    let horizon = word.horizon.load(Acquire);
    let boot_id = os::boot_id();
    if boot_id != Some(word.boot_id.load(Acquire)) {
        // The word on disk may be stale, and only the horizon is known to cover what was issued.
        if horizon > word.last() {
            let ahead = clock.read().until(timeline.start_ms(timeline.tick_of(horizon)));
            if ahead <= Duration::from_millis(HORIZON_MS) {
                clock.sleep(ahead);
            }
            word.raise_to(horizon);
        }
        word.boot_id.store(boot_id.unwrap_or(0), Release);
    }
    let (_, inode) = page.file_id;
    if word.inode.load(Acquire) != inode {
        if word.last() != Word::NO_HISTORY
            && let Ok(now) = timeline.now(clock)
        {
            word.restart(timeline, now, CHECK_EVERY_MS + burst_ms);
        }
        word.inode.store(inode, Release);
    }
    Ok(page)
}

impl HostHome {
    #[cold]
    fn follow_path(&self, effort: Effort) -> Result<()> {
        let OpenFile { path, name, cell, last_tick, .. } = &*self.file;
        let old = cell.page();
        if is_in_place(path, old).map_err(|cause| unavailable(path, &cause))? {
            return Ok(());
        }
        if effort == Effort::Instant {
            return Err(error!(StateUnavailable, "the state file must be opened again"));
        }
        let new = open_page(path, name, &self.timeline, &self.clock, self.burst_ms)
            .map_err(|cause| unavailable(path, &cause))?;
        let now = self.timeline.now(&self.clock)?;
        new.word().start(&self.timeline, now, self.handover_ms() + self.burst_ms);
        new.word().raise_to(self.timeline.full_word(last_tick.load(Acquire)));
        cell.replace(old, new);
        log::warn!(target: "rimeid", "the state file {path:?} was deleted or replaced while in use; going on in the new one");
        Ok(())
    }

    #[cold]
    fn sync_horizon(&self, page: &Page, tick: u64, effort: Effort) -> Result<()> {
        if effort == Effort::Instant {
            return Err(error!(StateUnavailable, "the state file must be synced"));
        }
        let horizon = &page.word().horizon;
        if self.timeline.tick_of(horizon.load(Acquire)) < tick {
            horizon.fetch_max(
                self.timeline.full_word(tick + HORIZON_MS / self.timeline.tick_ms),
                AcqRel,
            );
        }
        let written = horizon.load(Acquire);
        page.sync().map_err(|cause| unavailable(&self.file.path, &cause))?;
        page.synced_horizon.store(written, Release);
        Ok(())
    }
}

impl Home for HostHome {
    fn scope(&self) -> Scope {
        Scope::Host
    }

    fn node(&self) -> u32 {
        self.node
    }

    fn cell(&self) -> &Arc<PageCell> {
        &self.file.cell
    }

    fn check(&self, now: Moment, effort: Effort) -> Result<()> {
        let now_ms = now.reading.unix_ms;
        if now_ms.wrapping_sub(self.file.seen_at_ms.load(Acquire)) > CHECK_EVERY_MS {
            self.follow_path(effort)?;
            self.file.seen_at_ms.store(now_ms, Release);
        }
        Ok(())
    }

    fn permit(&self, page: &Page, tick: u64, effort: Effort) -> Result<u32> {
        if self.durable {
            // Another process's horizon counts only once this one has seen it reach the disk.
            let synced = page.synced_horizon.load(Acquire);
            if self.timeline.tick_of(synced) < tick || synced > page.word().horizon.load(Acquire) {
                self.sync_horizon(page, tick, effort)?;
            }
        }
        self.file.last_tick.store(tick, Release);
        Ok(self.node)
    }

    fn handover_ms(&self) -> u64 {
        CHECK_EVERY_MS
    }

    fn state_file(&self) -> Option<&Path> {
        Some(&self.file.path)
    }

    fn is_durable(&self) -> bool {
        self.durable
    }
}
