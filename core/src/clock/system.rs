//! The operating system's wall clock.

use std::sync::OnceLock;
pub(super) use std::thread::sleep;
use std::time::{Duration, Instant, SystemTime};

use super::Reading;

#[inline]
pub(super) fn read() -> Reading {
    SystemTime::now().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().into()
}

/// The time since some fixed moment, by a clock that never steps.
pub(super) fn monotonic() -> Duration {
    static ORIGIN: OnceLock<Instant> = OnceLock::new();
    ORIGIN.get_or_init(Instant::now).elapsed()
}
