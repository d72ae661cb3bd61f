//! The wall clock as it was first read, carried forward by the monotonic clock.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use super::{Clock, system};

const UNSET: u64 = 0;

/// Unix nanoseconds at the monotonic clock's zero. One for the process, since generators that
/// share a word must agree on the time.
static ANCHOR_NS: AtomicU64 = AtomicU64::new(UNSET);

pub(crate) struct MonotonicClock;

impl Clock for MonotonicClock {
    fn now(&self) -> Duration {
        if ANCHOR_NS.load(Relaxed) == UNSET {
            let (elapsed, wall) = (system::monotonic(), system::read());
            // An edge runtime's clock reads 0 while a module loads, and is no anchor.
            if wall.unix_ms == 0 {
                return Duration::ZERO;
            }
            let wall =
                Duration::from_millis(wall.unix_ms) + Duration::from_nanos(wall.nanos.into());
            let anchor_ns = wall.saturating_sub(elapsed).as_nanos() as u64;
            // Whoever loses the race uses the winner's anchor.
            let _ = ANCHOR_NS.compare_exchange(UNSET, anchor_ns, Relaxed, Relaxed);
        }
        Duration::from_nanos(ANCHOR_NS.load(Relaxed)) + system::monotonic()
    }
}
