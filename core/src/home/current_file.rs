//! Which file a word lives in, while files come and go.
//!
//! A word has a list of locations, best first. A file can be deleted, replaced, renamed or covered,
//! and one can appear in a better folder, new or with an old word in it. One rule covers all of that,
//! for generators and counters, and for newcomers and those that are running:
//!
//! **The word lives in the first location that has a file. Whoever draws has just seen that its file
//! is that one. Whoever comes to a file first takes it past all that any other can have issued.**
//!
//! **Why no ID repeats.** At any moment one file is current, and its users share its word. So only
//! the users of two files can meet, just after the change from one to the other:
//!
//! 1. A generator looks in each millisecond in which it starts a tick. So nobody uses the old file
//!    for a tick that begins after the change.
//! 2. Nobody who comes to the new file uses it for a tick that began before, unless its word is
//!    already in that tick. A newcomer waits for the next. One that can see the change gives up
//!    10 ms more, since release 0.1.0 looks only that often.
//! 3. A file that comes back would look unchanged to a process that was idle meanwhile. So whoever
//!    leaves a file, or finds one in a later location, marks it as left, and that is a change too.
//!
//! One case remains. If a file goes and comes back while all of its users are idle, none of them can
//! tell. One may then draw in the tick of its return, which the other file's users had begun.
//!
//! A counter has no ticks to give up. Instead, whoever comes to its file closes the files in later
//! locations with a swap, so that nobody counts on in them, and goes on from the highest of all. A
//! counter whose own file is nowhere to be seen can't know what has been counted since, and stops.

use std::io::ErrorKind;
use std::path::Path;
use std::sync::{Arc, Weak};

use super::access;
use super::folder::{self, Lifetime, Location};
use super::mapping::{Page, PageCell};
use super::state_file::{self, unavailable};
use crate::fork::ForkSafeLock;
use crate::{Error, Result};

/// A program may have a word for each of thousands of tenants, and needs its descriptors itself.
const MOST_DESCRIPTORS: usize = 16;

/// One mapping for each file, however many users a garbage collector has yet to find.
static OPEN: ForkSafeLock<Vec<Weak<CurrentFile>>> = ForkSafeLock::new(Vec::new());

pub(crate) struct CurrentFile {
    name: String,
    locations: Vec<Location>,
    lifetime: Lifetime,
    pub cell: Arc<PageCell>,
}

/// A file that is about to be used, and those that it must first be taken past.
pub(crate) struct Arrival<'a> {
    pub page: &'a Page,
    pub path: &'a Path,
    /// The file that this process has been using, unless it is a newcomer.
    pub before: Option<&'a Page>,
    /// The files in later locations.
    pub outranked: Vec<Page>,
    /// Names a file of this user's in a later location that can't be used.
    pub unreadable: Option<Error>,
}

/// What a kind of word does on arrival.
pub(crate) type Arrive<'a> = &'a dyn Fn(Arrival<'_>) -> Result<()>;

impl CurrentFile {
    pub fn open(
        locations: Vec<Location>,
        name: &str,
        lifetime: Lifetime,
        arrive: Arrive<'_>,
    ) -> Result<Arc<Self>> {
        // They are dropped outside the lock, as the last drop unmaps a file.
        let all: Vec<_> = OPEN.with(|files| files.iter().filter_map(Weak::upgrade).collect());
        let descriptors = all.iter().filter(|file| file.cell.page().has_descriptor()).count();
        let known =
            all.into_iter().rfind(|it| it.locations == locations && it.lifetime == lifetime);
        // A newcomer here gets the same answer as it would in a new process.
        if let Some(file) =
            known.filter(|it| matches!(it.is_current(it.cell.page()), Ok(Some(true))))
        {
            return Ok(file);
        }
        let cell = PageCell::new(find(&locations, name, lifetime, None, arrive)?);
        if descriptors >= MOST_DESCRIPTORS {
            cell.page().close_descriptor();
        }
        let file = Arc::new(Self { name: name.to_owned(), locations, lifetime, cell });
        OPEN.with(|files| {
            files.retain(|file| file.strong_count() > 0);
            files.push(Arc::downgrade(&file));
        });
        Ok(file)
    }

    pub fn path(&self) -> &Path {
        self.path_of(self.cell.page())
    }

    pub fn path_of(&self, page: &Page) -> &Path {
        &self.locations[page.rank].path
    }

    pub fn may_move(&self) -> bool {
        self.locations.len() > 1
    }

    /// Whether `page` maps the first file of all the locations. `None` if there is no telling.
    pub fn is_current(&self, page: &Page) -> Result<Option<bool>> {
        let own = self.path_of(page);
        for Location { path, .. } in &self.locations[..page.rank] {
            match path.metadata() {
                Err(cause) if folder::is_absent(&cause) => {}
                // A worker that gave up its parent's privileges can see none of them.
                Err(_) if folder::is_hidden(own) => {}
                _ => return Ok(Some(false)),
            }
        }
        state_file::look_for(own, page).map_err(|cause| unavailable(own, &cause))
    }

    /// Goes on from `old` in the file that a newcomer would find. Returns false if another thread
    /// has already.
    #[cold]
    pub fn move_on(&self, old: &Page, arrive: Arrive<'_>) -> Result<bool> {
        let new = find(&self.locations, &self.name, self.lifetime, Some(old), arrive)?;
        Ok(self.cell.replace(old, new))
    }
}

fn find(
    locations: &[Location],
    name: &str,
    lifetime: Lifetime,
    before: Option<&Page>,
    arrive: Arrive<'_>,
) -> Result<Page> {
    let open = |location: &Location, rank| Ok((state_file::open(location, name)?, rank));
    let (mut page, rank) = folder::open_first(locations, lifetime, open).shared_by_all()?;
    page.rank = rank;
    // Only now that the file exists: whoever makes a later one after this will see it, and move.
    let (mut outranked, mut unreadable) = (Vec::new(), None);
    for location in &locations[rank + 1..] {
        match state_file::open_if_there(location, name) {
            // Two of the folders may be one.
            Ok(other) => outranked.extend(other.filter(|other| other.file_id != page.file_id)),
            Err(cause)
                if folder::is_out_of_reach(&cause) || cause.kind() == ErrorKind::InvalidData =>
            {
                // Anyone can have put a file there, so only this user's own is believed.
                let error = || unavailable(&location.path, &cause);
                unreadable = unreadable.or(access::is_own_file(&location.path).then(error));
            }
            Err(cause) => return Err(unavailable(&location.path, &cause)),
        }
    }
    let path = &locations[rank].path;
    if let Err(error) = arrive(Arrival { page: &page, path, before, outranked, unreadable }) {
        // The file may have been closed just now, by the first user of a better one.
        let is_outranked = locations[..rank].iter().any(|better| better.path.exists());
        return if is_outranked {
            find(locations, name, lifetime, before, arrive)
        } else {
            Err(error)
        };
    }
    Ok(page)
}
