//! A counter in a state file.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Weak};
use std::time::Duration;

use crate::clock::Gate;
use crate::error::{Quoted, QuotedPath, error};
use crate::fork::ForkSafeLock;
use crate::home::folder::{self, Lifetime, Location};
use crate::home::mapping::Page;
use crate::home::state_file;
use crate::options::fields::Fields;
use crate::word::Word;
use crate::{Error, Result, warning};

const LONGEST_NAME: usize = 64;
/// Advice that is safe for a clock's word needs this for a counter's.
const STARTS_AGAIN: &str =
    "A counter starts again in a new file, so then give it a start above every number in use";

/// One mapping for each file, however many counters a garbage collector has yet to find.
static OPEN_PAGES: ForkSafeLock<Vec<Weak<Page>>> = ForkSafeLock::new(Vec::new());

pub(super) struct CounterFile {
    path: PathBuf,
    page: Arc<Page>,
    /// Open for a moment after the file was last seen at its path.
    seen: Gate,
}

impl CounterFile {
    pub fn open(mut fields: Fields) -> Result<Self> {
        fields.fill_from_environment("state_dir", &["RIMEID_STATE_DIR"])?;
        let name = fields.text("name")?.unwrap_or_default();
        let is_plain = |c: u8| c.is_ascii_alphanumeric() || b"_-.".contains(&c);
        if name.len() > LONGEST_NAME || !name.bytes().all(is_plain) {
            return Err(error!(
                InvalidConfig,
                "name must be 1 to {LONGEST_NAME} characters of a-z, 0-9, _, - and ., not {}",
                Quoted(name)
            ));
        }
        // Some file systems ignore case, so all of them must.
        let name = format!("counter-{}", name.to_ascii_lowercase());
        let open = |location: &Location, _: &[Location]| {
            let page = share(state_file::open(location, &name)?);
            Ok(Self { path: location.path.clone(), page, seen: Gate::where_supported() })
        };
        let (state_dir, file_name) =
            (fields.text("state_dir")?.map(Path::new), state_file::file_name(&name));
        let search =
            folder::open_in(state_dir, Lifetime::PastReboots, &file_name, open).map_err(advise)?;
        for doubt in search.doubts {
            let message = format!("{doubt}. {STARTS_AGAIN}");
            warning::once(&message, format_args!("{message}"));
        }
        search.opened.map_err(|problem| {
            advise(error!(
                StateUnavailable,
                "{problem}, and a counter with a name needs one: give all its users one state_dir"
            ))
        })
    }

    #[inline]
    pub fn word(&self) -> Result<&Word> {
        if !self.seen.is_open() {
            self.look_for_file()?;
        }
        Ok(self.page.word())
    }

    /// A counter has no clock to start again from, so a lost file is the end of it.
    fn look_for_file(&self) -> Result<()> {
        let (mark, path) = (self.seen.mark(), &self.path);
        if !state_file::is_in_place(path, &self.page)
            .map_err(|cause| advise(state_file::unavailable(path, &cause)))?
        {
            return Err(error!(
                StateUnavailable,
                "the counter's state file {path} was deleted or replaced, so its numbers could \
                 repeat: build a new counter with a start above every number in use",
                path = QuotedPath(path)
            ));
        }
        if let Some(mark) = mark {
            self.seen.open(mark, Duration::MAX);
        }
        Ok(())
    }
}

fn advise(error: Error) -> Error {
    error!(StateUnavailable, "{error}. {STARTS_AGAIN}")
}

fn share(page: Page) -> Arc<Page> {
    let page = Arc::new(page);
    OPEN_PAGES.with(|pages| {
        pages.retain(|known| known.strong_count() > 0);
        let known =
            pages.iter().filter_map(Weak::upgrade).find(|known| known.file_id == page.file_id);
        known.unwrap_or_else(|| {
            pages.push(Arc::downgrade(&page));
            page.clone()
        })
    })
}
