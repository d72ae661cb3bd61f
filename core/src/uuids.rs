//! UUIDs of versions 7 and 4, as in RFC 9562.

use std::sync::OnceLock;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::time::SystemTime;

use uuid::{Builder, Uuid, Variant};

use crate::clock::{self, Gate, TimeSource};
use crate::defaults::get_or_build;
use crate::error::{Quoted, error};
use crate::timeline::{Timeline, max_of};
use crate::{Result, pasted, random};

/// The millisecond and a counter, which is the RFC's first method for rising UUIDs.
const TIMELINE: Timeline = Timeline::UNIX;
/// What the counter leaves of `rand_b`. They are new in every UUID.
const FRESH_BITS: u32 = 54;

static LAST: AtomicU64 = AtomicU64::new(0);

/// A UUID that starts with the time. They rise strictly within a process, also while the clock is
/// behind, and 73 random bits keep those of other processes apart.
///
/// # Errors
///
/// `STATE_UNAVAILABLE` without secure randomness, and `CLOCK_REGRESSION` if the clock reads 0.
///
/// ```
/// let (first, second) = (rimeid::uuid7()?, rimeid::uuid7()?);
/// assert!(first < second);
/// assert!(rimeid::UuidParts::from(first).timestamp_ms.is_some());
/// # Ok::<(), rimeid::Error>(())
/// ```
#[inline]
pub fn uuid7() -> Result<Uuid> {
    static GATE: OnceLock<Gate> = OnceLock::new();
    let gate = get_or_build(&GATE, || Ok(Gate::where_supported()))?;
    let fresh = random::with(|random| random.next_u64())?;
    let word = match gate.is_open() {
        true => LAST.fetch_add(1, Relaxed) + 1,
        false => next_word_by_the_clock(gate)?,
    };
    let (unix_ms, counter) = (TIMELINE.tick_of(word), TIMELINE.sequence_of(word));
    let high = unix_ms << 16 | 0x7000 | counter >> 8;
    let low = 0b10 << 62 | (counter & 0xff) << FRESH_BITS | fresh & max_of(FRESH_BITS);
    Ok(Uuid::from_u64_pair(high, low))
}

fn next_word_by_the_clock(gate: &Gate) -> Result<u64> {
    let mark = gate.mark();
    let now = TIMELINE.now(&TimeSource::default())?;
    if TIMELINE.tick_of(LAST.load(Relaxed)) < now.tick {
        // Starting in the lower half leaves more counts than a millisecond has time for.
        let start = random::with(|random| random.next_u64())? & TIMELINE.max_sequence() >> 1;
        LAST.fetch_max(TIMELINE.word(now.tick, start), Relaxed);
    }
    if let Some(mark) = mark {
        gate.open(mark, now.reading.until(now.tick + 1));
    }
    Ok(LAST.fetch_add(1, Relaxed) + 1)
}

/// A UUID of 122 random bits.
///
/// # Errors
///
/// `STATE_UNAVAILABLE` without secure randomness.
#[inline]
pub fn uuid4() -> Result<Uuid> {
    let bits = random::with(|random| Uuid::from_u64_pair(random.next_u64(), random.next_u64()))?;
    Ok(Builder::from_random_bytes(bits.into_bytes()).into_uuid())
}

/// What a UUID holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct UuidParts {
    /// The UUID itself.
    pub id: Uuid,
    /// Its version field.
    pub version: u8,
    /// When a version 7 UUID was made, in Unix milliseconds. `None` for any other.
    pub timestamp_ms: Option<i64>,
}

impl UuidParts {
    /// When a version 7 UUID was made.
    pub fn timestamp(&self) -> Option<SystemTime> {
        self.timestamp_ms.map(clock::system_time)
    }
}

impl From<Uuid> for UuidParts {
    fn from(id: Uuid) -> Self {
        let version = id.get_version_num() as u8;
        let has_time = version == 7 && id.get_variant() == Variant::RFC4122;
        Self { id, version, timestamp_ms: has_time.then_some((id.as_u128() >> 80) as i64) }
    }
}

/// Reads a UUID of any version: in either case, with or without hyphens, in braces or as a URN.
///
/// # Errors
///
/// `INVALID_ID` for any other text.
///
/// ```
/// let parts = rimeid::parse_uuid("017F22E2-79B0-7CC3-98C4-DC0C0C07398F")?;
/// assert_eq!((parts.version, parts.timestamp_ms), (7, Some(1645557742000)));
/// # Ok::<(), rimeid::Error>(())
/// ```
pub fn parse_uuid(text: &str) -> Result<UuidParts> {
    let text = pasted::id_text(text)?;
    Uuid::try_parse(&text.to_ascii_lowercase()).map(UuidParts::from).map_err(|_| {
        let shown = Quoted(text);
        error!(InvalidId, "{shown} is not a UUID, which is 32 hex digits in groups of 8-4-4-4-12")
    })
}
