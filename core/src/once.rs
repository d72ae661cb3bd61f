//! A value for the whole process, built at its first use.

use std::sync::OnceLock;

use crate::Result;
use crate::fork::ForkSafeLock;

/// A failure is not remembered, so a later call can succeed.
///
/// A child that is forked while another thread is within a cell would wait on it for ever. So the
/// value is built outside, and is put in under the lock that a fork waits for.
#[inline]
pub(crate) fn get_or_build<T>(cell: &OnceLock<T>, build: fn() -> Result<T>) -> Result<&T> {
    #[cold]
    fn first<T>(cell: &OnceLock<T>, build: fn() -> Result<T>) -> Result<&T> {
        // The value of a thread that lost the race is dropped outside the lock.
        let mut built = Some(build()?);
        Ok(ForkSafeLock::new(()).with(|()| cell.get_or_init(|| built.take().expect("it is built"))))
    }
    cell.get().map_or_else(|| first(cell, build), Ok)
}
