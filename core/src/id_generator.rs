//! The interface that code can depend on, so that its tests can pass a fake.

use crate::{Counter, Generator, HybridGenerator, HybridId, Id, Result, TextGenerator};

/// Anything that hands out IDs.
///
/// ```
/// use rimeid::{Counter, IdGenerator};
///
/// fn new_key(ids: &impl IdGenerator<Id: ToString>) -> rimeid::Result<String> {
///     Ok(ids.next_id()?.to_string())
/// }
///
/// assert_eq!(new_key(&Counter::default())?, "1");
/// # Ok::<(), rimeid::Error>(())
/// ```
pub trait IdGenerator {
    /// The type of the IDs.
    type Id;

    /// The next ID.
    ///
    /// # Errors
    ///
    /// Where no unique ID can be given.
    fn next_id(&self) -> Result<Self::Id>;
}

impl IdGenerator for Generator {
    type Id = Id;

    #[inline]
    fn next_id(&self) -> Result<Id> {
        self.next_id()
    }
}

impl IdGenerator for HybridGenerator {
    type Id = HybridId;

    fn next_id(&self) -> Result<HybridId> {
        self.next_id()
    }
}

impl IdGenerator for TextGenerator {
    type Id = String;

    fn next_id(&self) -> Result<String> {
        self.next_id(None)
    }
}

impl IdGenerator for Counter {
    type Id = u64;

    fn next_id(&self) -> Result<u64> {
        self.next_id()
    }
}
