//! `host` scope: a word in a file that every process of the user maps.
//!
//! [`current_file`](super::current_file) has the rule for a file that moves, and the argument.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::{AcqRel, Acquire, Release};
use std::time::Duration;

use super::current_file::{Arrival, CurrentFile};
use super::folder::{self, Lifetime, Location};
use super::mapping::{Page, PageCell};
use super::state_file::{self, unavailable};
use super::{Blocking, Home, WordSpec, power_loss};
use crate::clock::TimeSource;
use crate::error::{QuotedPath, error};
use crate::fork::ForkSafeLock;
use crate::options::settings::Storage;
use crate::timeline::{Moment, Timeline};
use crate::word::Word;
use crate::{Result, Scope};

/// How long release 0.1.0 goes on in a file that is no longer current.
const HANDOVER_MS: u64 = 10;
/// How far ahead the horizon is put. Every release takes it to be at most this.
const HORIZON_MS: u64 = 1000;
/// In place of a file's inode, marks it as left. Every release then takes it for a copy.
const LEFT: u64 = u64::MAX - 1;
/// The same, once the current file has been taken past its word.
const LEFT_BEHIND: u64 = u64::MAX;
const REMEMBERED_FILES: usize = 64;

/// The files that this process has used lately. It is no newcomer to those, so a program that
/// builds a generator for each request does not wait each time.
static USED: ForkSafeLock<Vec<Identity>> = ForkSafeLock::new(Vec::new());

/// A file and its time of creation, since the inode of a deleted file is given to the next.
type Identity = ((u64, u64), Option<u64>);

struct HostHome {
    file: Arc<CurrentFile>,
    node: u32,
    lifetime: Lifetime,
    timing: Timing,
    /// The clock's millisecond just before the file was last seen to be current.
    seen_at_ms: AtomicU64,
}

/// What a generator needs in order to arrive at a file.
struct Timing {
    timeline: Timeline,
    clock: TimeSource,
    burst_ms: u64,
}

pub(super) fn open(spec: &WordSpec<'_>, storage: Storage<'_>) -> Result<Box<dyn Home>> {
    let name = spec.word_name();
    let file_name = state_file::file_name(&name);
    let locations = match &spec.node.default_folder {
        // An automatic node differs with the folder, so it has only one.
        Some(folder) => vec![Location::new(folder.join(file_name), false)],
        None => folder::locations(storage.state_dir.map(Path::new), &file_name)?,
    };
    let (timeline, burst_ms) = (spec.timeline, spec.policy.burst_ms);
    let timing = Timing { timeline, clock: spec.clock.clone(), burst_ms };
    let lifetime = Lifetime::of(storage);
    let file = CurrentFile::open(locations, &name, lifetime, &|it| timing.arrive(it))?;
    let (node, seen_at_ms) = (spec.node.number, AtomicU64::new(0));
    Ok(Box::new(HostHome { file, node, lifetime, timing, seen_at_ms }))
}

/// Whether the file is a copy, or was marked as left.
fn may_be_stale(page: &Page) -> bool {
    page.word().inode.load(Acquire) != page.file_id.1
}

impl Timing {
    fn arrive(&self, Arrival { page, path, before, mut outranked, .. }: Arrival<'_>) -> Result<()> {
        let (timeline, clock, word) = (&self.timeline, &self.clock, page.word());
        power_loss::recover(word, |horizon| {
            let ahead = clock.read().until(timeline.start_ms(timeline.tick_of(horizon)));
            if ahead <= Duration::from_millis(HORIZON_MS) {
                clock.sleep(ahead);
            }
        });
        // A word that a wrong clock threw ahead would otherwise come back after each repair.
        outranked.retain(|other| other.word().inode.load(Acquire) != LEFT_BEHIND);
        let has_history = word.last() != Word::NO_HISTORY;
        let now = match timeline.now(clock) {
            Ok(now) => now,
            // A generator can be built before its clock is set. Its first draw then arrives again.
            Err(_) if before.is_none() => {
                word.inode.store(0, Release);
                return Ok(());
            }
            Err(error) => return Err(error),
        };
        let has_moved =
            before.is_some() || !outranked.is_empty() || has_history && may_be_stale(page);
        if has_moved {
            word.restart(timeline, now, HANDOVER_MS + self.burst_ms);
        }
        if let Some(before) = before {
            // Its own note, since the mapping of a file that was cut short can't be touched.
            word.raise_to(timeline.full_word(before.last_tick.load(Acquire)));
        }
        let readable = before.filter(|before| before.file_id != page.file_id && before.is_whole());
        for other in outranked.iter().chain(readable).map(Page::word) {
            power_loss::recover(other, drop);
            word.raise_to(timeline.full_word(timeline.tick_of(other.last())));
        }
        outranked.iter().for_each(|other| other.word().inode.store(LEFT_BEHIND, Release));
        word.inode.store(page.file_id.1, Release);

        let file = (page.file_id, folder::created_ns(path));
        let is_newcomer = USED.with(|used| !used.contains(&file));
        if is_newcomer && has_history && timeline.tick_of(word.last()) < now.tick {
            clock.sleep(now.reading.until(timeline.start_ms(now.tick + 1)));
        }
        remember(file);
        Ok(())
    }
}

fn remember(file: Identity) {
    USED.with(|used| {
        used.retain(|&other| other != file);
        used.truncate(REMEMBERED_FILES - 1);
        used.insert(0, file);
    });
}

impl HostHome {
    /// Returns once it has seen that the cell's file is current. Having moved is no proof of that,
    /// since a slower thread's move, to a file that has gone again, can win.
    #[cold]
    fn follow(&self, blocking: Blocking) -> Result<()> {
        loop {
            let old = self.file.cell.page();
            let is_current = self.file.is_current(old)?.unwrap_or(false);
            if is_current && !may_be_stale(old) {
                return Ok(());
            }
            if blocking == Blocking::Never {
                return Err(error!(StateUnavailable, "the state file must be opened again"));
            }
            // Before the move, which may fail while others draw from a file that they have already.
            if !is_current && old.is_whole() {
                old.word().inode.store(LEFT, Release);
            }
            if self.file.move_on(old, &|it| self.timing.arrive(it))? {
                old.retire();
                let event = match self.file.cell.page().rank < old.rank {
                    true => "has appeared in a better folder",
                    false => {
                        "takes the place of one that was deleted, moved or replaced while in use"
                    }
                };
                log::warn!(target: "rimeid", "the state file {} {event}", QuotedPath(self.file.path()));
            }
        }
    }

    /// Moves the horizon when half of it is used, so that its write has the other half to end in.
    #[inline]
    fn keep_horizon_ahead(&self, page: &Page, tick: u64, blocking: Blocking) -> Result<()> {
        let (timeline, horizon) = (&self.timing.timeline, &page.word().horizon);
        let horizon_tick = timeline.tick_of(horizon.load(Acquire));
        if timeline.start_ms(horizon_tick) >= timeline.start_ms(tick) + HORIZON_MS / 2 {
            return Ok(());
        }
        // A tick of over a second is its own horizon.
        let ahead = timeline.full_word(tick + HORIZON_MS / timeline.tick_ms);
        if timeline.tick_of(ahead) > horizon_tick {
            if blocking == Blocking::Never {
                return Err(error!(StateUnavailable, "the state file must be written"));
            }
            horizon.fetch_max(ahead, AcqRel);
            page.start_writing();
        }
        Ok(())
    }

    #[cold]
    fn sync_horizon(&self, page: &Page, blocking: Blocking) -> Result<()> {
        if blocking == Blocking::Never {
            return Err(error!(StateUnavailable, "the state file must be synced"));
        }
        let written = page.word().horizon.load(Acquire);
        page.sync().map_err(|cause| unavailable(self.file.path(), &cause))?;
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

    fn check(&self, now: Moment, blocking: Blocking) -> Result<()> {
        let now_ms = now.reading.unix_ms;
        if now_ms != self.seen_at_ms.load(Acquire) {
            self.follow(blocking)?;
            self.seen_at_ms.store(now_ms, Release);
        }
        Ok(())
    }

    fn permit(&self, page: &Page, tick: u64, blocking: Blocking) -> Result<u32> {
        self.keep_horizon_ahead(page, tick, blocking)?;
        if self.lifetime == Lifetime::PastReboots {
            // Another process's horizon counts only once this one has seen it reach the disk.
            let synced = page.synced_horizon.load(Acquire);
            if self.timing.timeline.tick_of(synced) < tick
                || synced > page.word().horizon.load(Acquire)
            {
                self.sync_horizon(page, blocking)?;
            }
        }
        page.last_tick.store(tick, Release);
        Ok(self.node)
    }

    fn handover_ms(&self) -> u64 {
        HANDOVER_MS
    }

    fn state_file(&self) -> Option<&Path> {
        Some(self.file.path())
    }

    fn may_move(&self) -> bool {
        self.file.may_move()
    }
}
