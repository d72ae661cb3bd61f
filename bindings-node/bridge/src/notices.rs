//! A hot call's error, kept until JavaScript asks for it.

use rimeid::{Error, Result};

use crate::{reply, warnings};

#[derive(Default)]
pub(crate) struct Notices {
    failure: Option<Error>,
}

impl Notices {
    pub const fn new() -> Self {
        Self { failure: None }
    }

    /// Gives a hot call's flag.
    #[inline]
    pub fn settle(&mut self, outcome: Result<()>) -> bool {
        self.keep(outcome).is_some() && !warnings::are_waiting()
    }

    #[inline]
    pub fn keep<T>(&mut self, outcome: Result<T>) -> Option<T> {
        outcome.map_err(|error| self.failure = Some(error)).ok()
    }

    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// The operation `notices`. Every reply carries the warnings.
    pub fn take(&mut self) -> Result<String> {
        self.failure.take().map_or_else(|| Ok(reply::nothing()), Err)
    }
}
