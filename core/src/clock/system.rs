//! The operating system's wall clock.

use std::sync::OnceLock;
pub(super) use std::thread::sleep;
use std::time::{Duration, Instant, SystemTime};

use super::Reading;
pub(super) use crate::os::uptime_ms;

#[inline]
pub(super) fn read() -> Reading {
    SystemTime::now().duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default().into()
}

/// The time since some fixed moment, by a clock that never steps. The first call must not be
/// under a `ForkSafeLock`.
pub(crate) fn monotonic() -> Duration {
    static ORIGIN: OnceLock<Instant> = OnceLock::new();
    crate::once::get_or_build(&ORIGIN, || Ok(Instant::now()))
        .map_or(Duration::ZERO, Instant::elapsed)
}
