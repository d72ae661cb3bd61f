//! The operating system's wall clock.

pub(super) use std::thread::sleep;
use std::time::SystemTime;

use super::Reading;

#[inline]
pub(super) fn read() -> Reading {
    SystemTime::now().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().into()
}
