//! Freeing the nodes of this host's dead processes, so that the next one need not wait a TTL.
//!
//! **Why no ID repeats.** A newcomer makes the very release that the dead holder would have made at
//! a clean exit, and then gets a node in the usual way. A release is safe if it names the holder's
//! own write, and the holder never issues past the time that it gives.
//!
//! - The store makes the release only over a record with a token of the holder's release key.
//! - A holder raises the mark in its [`lease_file`] before it uses a tick, and can't once the mark
//!   is sealed. The newcomer seals it, and releases at the sealed value. So the lock only tells
//!   whom to seal: a live holder that has lost its lock loses its lease, and repeats nothing.
//! - That needs both to map one file. A copy, an image layer or a snapshot of the disk has another
//!   device or inode, or is read in another boot, and frees nothing. A snapshot of the machine's
//!   memory is known as a lease knows it, by the jump of the wall clock.
//!
//! Wherever a step fails, the lease runs out after its TTL, as it does with no folder.

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use super::holder::Holder;
use super::lease_file::{self, Abandoned};
use super::session::Session;
use super::settings::StoreLocation;
use crate::home::folder::{self, Lifetime, Location};
use crate::home::mapping::Page;
use crate::home::{self, state_file};
use crate::options::fields::Fields;
use crate::sequencer::Format;
use crate::{Result, hash, os, random};

const EXTENSION: &str = ".lease";
/// Bounds a newcomer's start. Those after it free the rest.
const MOST_FREED_AT_ONCE: usize = 16;
/// An unlocked file this old is of no use to anyone, as it is far past the longest TTL.
const LITTER_AFTER: Duration = Duration::from_secs(86_400);

/// Where the lease files of one namespace are kept.
pub(super) struct LeaseFolder {
    state_dir: Option<PathBuf>,
    /// Starts each file's name. It tells namespaces apart, and uniqueness does not rest on it.
    prefix: String,
}

impl LeaseFolder {
    /// `None` with `shared=false`. A fleet runs without a folder, so a bad value is no error.
    pub fn of(fields: &Fields, place: &StoreLocation) -> Option<Self> {
        let is_shared = fields.boolean("shared").ok()?.unwrap_or(true);
        let state_dir = fields.text("state_dir").ok()?.map(std::path::absolute).transpose().ok()?;
        let hash = hash::stable(&format!("{} {}", place.address, place.namespace));
        is_shared.then(|| Self { state_dir, prefix: format!("{hash:016x}-") })
    }

    /// Whether a process with no coordinator has drawn on `node` here since `since_ms`.
    pub fn has_used(&self, format: &Format, node: u32, since_ms: u64) -> bool {
        let (name, timeline) = (home::word_name(&format.id_space, node), &format.timeline);
        let last_word = |at| Some(state_file::open_if_there(&at, &name).ok()??.word().last());
        let locations = folder::locations(self.state_dir.as_deref(), &state_file::file_name(&name));
        let mut words = locations.into_iter().flatten().filter_map(last_word);
        words.any(|word| timeline.start_ms(timeline.tick_of(word) + 1) > since_ms)
    }

    /// A new lease file for this process, and where it is.
    pub fn create_file(&self) -> Option<(Page, Location)> {
        let boot_id = os::boot_id()?;
        let name = format!("{}{:032x}", self.prefix, random::from_system().ok()?);
        let create = |location: &Location, _| {
            Ok((lease_file::create(location, &name, boot_id)?, location.clone()))
        };
        let (state_dir, file_name) = (self.state_dir.as_deref(), format!("{name}{EXTENSION}"));
        #[cfg_attr(not(unix), allow(unused_mut))]
        let mut locations = folder::locations(state_dir, &file_name).ok()?;
        // Kubernetes mounts an emptyDir that all may write to. Only this user needs these files.
        #[cfg(unix)]
        locations.extend(state_dir.map(|named| {
            Location::new(named.join(format!("rimeid-{}", os::user_id())).join(&file_name), false)
        }));
        folder::open_first(&locations, Lifetime::WhileInUse, create).opened.ok()
    }

    /// Releases the leases of the dead whose files lie beside `own`. Fails only if the store does.
    pub fn free_the_dead(&self, own: &Location, session: &mut Session) -> Result<()> {
        let entries = fs::read_dir(own.folder()).into_iter().flatten().flatten();
        let abandoned = entries.filter_map(|entry| {
            let location = Location::new(entry.path(), own.is_named);
            let found = self.abandoned_or_cleared(&entry, &location)?;
            Some((found, location.path))
        });
        let mut freed = Ok(None);
        for (file, path) in abandoned.take(MOST_FREED_AT_ONCE) {
            // Files that hold no lease are cleared away even while the store is down.
            if let Some((key, last_used_ms)) = file.seal() {
                freed =
                    freed.and_then(|_| session.release(Holder::releasing_with(key), last_used_ms));
                if freed.is_err() {
                    continue;
                }
            }
            // Windows deletes no file that is mapped.
            drop(file);
            let _ = fs::remove_file(path);
        }
        freed.map(drop)
    }

    /// The entry, if it is a dead process's file of this namespace. Old litter is deleted.
    fn abandoned_or_cleared(&self, entry: &fs::DirEntry, location: &Location) -> Option<Abandoned> {
        let file_name = entry.file_name();
        let name = file_name.to_str()?.strip_suffix(EXTENSION)?;
        let age = entry.metadata().ok()?.modified().ok()?.elapsed().unwrap_or_default();
        let (is_ours, is_litter) = (name.starts_with(&self.prefix), age > LITTER_AFTER);
        if !is_ours && !is_litter {
            return None;
        }
        let file = state_file::open_existing(&location.path).ok()?;
        file.try_lock().ok()?;
        // The check of the header keeps this from deleting a file that is not rimeid's.
        let page = state_file::map(location, file, name).ok()?;
        let abandoned = Abandoned::of(page).filter(|_| is_ours);
        if abandoned.is_none() && is_litter {
            let _ = fs::remove_file(&location.path);
        }
        abandoned
    }
}
