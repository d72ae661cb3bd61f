//! 1, 2, 3.

#[cfg(not(target_family = "wasm"))]
mod named;

use std::fmt;
use std::path::Path;

use crate::error::error;
use crate::home::mapping::Page;
use crate::options::fields::{Fields, Schema};
use crate::{Result, Value};

static SCHEMA: Schema =
    Schema { noun: "counter option", names: &["start", "name", "state_dir"], mistaken: &[] };

/// The highest number that every language's integer and a `BIGINT` column hold.
const HIGHEST: u64 = i64::MAX as u64;

/// How to build a [`Counter`].
///
/// ```
/// use rimeid::{Counter, CounterOptions};
///
/// // Counters with one name share their count, across processes and restarts.
/// let folder = tempfile::tempdir().unwrap();
/// let options = || CounterOptions::new().name("jobs").start(1000).state_dir(&folder);
/// assert_eq!(Counter::new(options())?.next_id()?, 1000);
/// assert_eq!(Counter::new(options())?.next_id()?, 1001);
/// # Ok::<(), rimeid::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct CounterOptions(Fields);

impl CounterOptions {
    /// No option set.
    pub fn new() -> Self {
        Self(Fields::new(&SCHEMA))
    }

    /// The first number, 1 by default. A named counter that is already past it carries on.
    pub fn start(mut self, start: u64) -> Self {
        self.0.insert("start", start.into());
        self
    }

    /// Keeps the counter in the state folder, where this user's processes share it. A name is 1 to
    /// 64 characters of `a-z`, `0-9`, `_`, `-` and `.`, in either case.
    pub fn name(mut self, name: &str) -> Self {
        self.0.insert("name", name.into());
        self
    }

    /// The folder for a named counter, in place of `RIMEID_STATE_DIR` or the user's default one.
    pub fn state_dir(mut self, folder: impl AsRef<Path>) -> Self {
        self.0.insert("state_dir", Value::from_path(folder.as_ref()));
        self
    }

    /// Sets an option by its name in snake, camel or kebab case.
    ///
    /// # Errors
    ///
    /// `INVALID_CONFIG` for an unknown name, with the likely one.
    pub fn set(mut self, name: &str, value: impl Into<Value>) -> Result<Self> {
        self.0.set(name, value.into())?;
        Ok(self)
    }
}

impl Default for CounterOptions {
    fn default() -> Self {
        Self::new()
    }
}

/// Consecutive numbers, safe to share between threads. Without a name they are unique only to this
/// object, which forked children share. A named one may leave a gap of up to 10,000 at a reboot.
///
/// ```
/// let counter = rimeid::Counter::new(rimeid::CounterOptions::new().start(10))?;
/// assert_eq!((counter.next_id()?, counter.next_id()?), (10, 11));
/// # Ok::<(), rimeid::Error>(())
/// ```
pub struct Counter(Kept);

/// Either way, the word holds the next number.
enum Kept {
    InMemory(Page),
    #[cfg(not(target_family = "wasm"))]
    InFile(named::CounterFile),
}

impl Counter {
    /// Builds a counter.
    ///
    /// # Errors
    ///
    /// `INVALID_CONFIG` for a bad option, and for a named counter on one of several hosts, unless it
    /// is given a `state_dir` here. `STATE_UNAVAILABLE` if its file is damaged, is a copy, or has no
    /// usable folder.
    pub fn new(options: CounterOptions) -> Result<Self> {
        let start = options.0.integer("start", 0..=HIGHEST)?.unwrap_or(1);
        let counter = Self(match options.0.has("name") {
            false => Kept::InMemory(Page::in_memory()?),
            #[cfg(not(target_family = "wasm"))]
            true => Kept::InFile(named::CounterFile::open(options.0, start)?),
            #[cfg(target_family = "wasm")]
            true => {
                return Err(error!(
                    InvalidConfig,
                    "a counter with a name needs a state file, and WebAssembly has none: leave it out"
                ));
            }
        });
        // In a loop, since a file may be closed just before its word is raised.
        while let (page, next) = counter.next()?
            && next < start
        {
            page.word().raise_to(start);
        }
        Ok(counter)
    }

    /// The page to count in, and its next number.
    #[inline]
    fn next(&self) -> Result<(&Page, u64)> {
        match &self.0 {
            Kept::InMemory(page) => Ok((page, page.word().last())),
            #[cfg(not(target_family = "wasm"))]
            Kept::InFile(file) => file.next(),
        }
    }

    /// The next number.
    ///
    /// # Errors
    ///
    /// `TIME_EXHAUSTED` past 2^63 - 1, and `STATE_UNAVAILABLE` once a named counter's file is gone.
    #[inline]
    pub fn next_id(&self) -> Result<u64> {
        loop {
            let (page, next) = self.next()?;
            if next > HIGHEST {
                return Err(error!(TimeExhausted, "the counter has reached its end, {HIGHEST}"));
            }
            #[cfg(not(target_family = "wasm"))]
            if let Kept::InFile(file) = &self.0 {
                file.cover(page, next)?;
            }
            if page.word().advance(next, next + 1) {
                return Ok(next);
            }
        }
    }
}

/// A counter in memory, from 1.
impl Default for Counter {
    fn default() -> Self {
        Self::new(CounterOptions::new()).expect("there is memory for a counter")
    }
}

impl fmt::Debug for Counter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Counter").field("next", &self.next().map(|(_, next)| next).ok()).finish()
    }
}
