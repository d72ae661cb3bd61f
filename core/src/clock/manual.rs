//! A clock for tests.

use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::SeqCst;
use std::time::Duration;

use super::Clock;

/// A clock that moves only when told to, or when a generator waits on it. Clones share one time.
///
/// ```
/// use rimeid::{Generator, ManualClock, Options};
///
/// let folder = tempfile::tempdir().unwrap();
/// let clock = ManualClock::new(1_800_000_000_000);
/// let generator = Generator::new(Options::new().node(1).state_dir(&folder).clock(clock.clone()))?;
///
/// clock.set_ms(1_800_000_060_000);
/// assert_eq!(generator.parse(generator.next_id()?)?.timestamp_ms, 1_800_000_060_000);
/// # Ok::<(), rimeid::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ManualClock {
    unix_us: Arc<AtomicU64>,
}

impl ManualClock {
    /// A clock that reads `unix_ms`. A moment before 1970 reads as 0.
    pub fn new(unix_ms: i64) -> Self {
        let clock = Self { unix_us: Arc::default() };
        clock.set_ms(unix_ms);
        clock
    }

    /// Steps the clock, forward or back.
    pub fn set_ms(&self, unix_ms: i64) {
        self.unix_us.store(unix_ms.saturating_mul(1000).max(0) as u64, SeqCst);
    }

    /// Moves the clock forward.
    pub fn advance(&self, duration: Duration) {
        self.unix_us.fetch_add(duration.as_micros() as u64, SeqCst);
    }
}

impl Clock for ManualClock {
    fn now(&self) -> Duration {
        Duration::from_micros(self.unix_us.load(SeqCst))
    }

    fn sleep(&self, duration: Duration) {
        self.advance(duration);
    }
}
