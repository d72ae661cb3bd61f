//! Objects that JavaScript names by number. It releases each once it has collected its own.

use slab::Slab;

/// Names an object. 0 names none.
pub type Handle = u32;

pub(crate) struct Handles<T>(Slab<T>);

impl<T> Handles<T> {
    pub const fn new() -> Self {
        Self(Slab::new())
    }

    pub fn add(&mut self, object: T) -> Handle {
        self.0.insert(object) as Handle + 1
    }

    /// Users never see a handle, so one that names nothing is a bug.
    #[inline]
    pub fn get(&self, handle: Handle) -> &T {
        &self.0[handle as usize - 1]
    }

    pub fn remove(&mut self, handle: Handle) {
        self.0.try_remove(handle as usize - 1);
    }
}

impl<T> Default for Handles<T> {
    fn default() -> Self {
        Self::new()
    }
}
