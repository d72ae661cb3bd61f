//! Making text IDs.
//!
//! The first ten random characters are a number that starts anywhere in each millisecond and grows
//! by a random step, which is what makes one generator's IDs rise. Any more are new each time.

use std::fmt;

use super::format::{self, Writer};
use super::{NODE_LENGTH, Profile, RADIX, TextOptions};
use crate::batch::batch_size;
use crate::clock::{self, Gate, TimeSource};
use crate::fork::ForkSafeLock;
use crate::random::{self, Random, RandomNode};
use crate::timeline::Timeline;
use crate::{ErrorCode, Result, Value};

/// The base62 characters that a `u64` always holds.
const CHUNK: usize = 10;
const NODES: u64 = RADIX.pow(NODE_LENGTH as u32);

/// Makes IDs such as `usr_0VBFDQz4A1Rtntu09sbf`. They need no node of their own and no state:
/// randomness keeps generators apart. One generator's IDs rise strictly, unless the clock steps
/// back by over 5 seconds.
///
/// ```
/// use rimeid::{TextGenerator, TextOptions};
///
/// let generator = TextGenerator::new(TextOptions::new().node("A1"))?;
/// let id = generator.next_id(Some("usr"))?;
/// assert_eq!(rimeid::parse_text(&id)?.node, "A1");
/// assert!(generator.next_id(Some("usr"))? > id);
/// # Ok::<(), rimeid::Error>(())
/// ```
pub struct TextGenerator {
    profile: Profile,
    fixed_node: Option<u64>,
    clock: TimeSource,
    /// While it is open, the clock has not left the last ID's millisecond.
    gate: Gate,
    /// How many values the rising number has.
    space: u64,
    last: ForkSafeLock<Stamp>,
}

#[derive(Clone, Copy, Default)]
struct Stamp {
    unix_ms: u64,
    node: u64,
    rising: u64,
    incarnation: u64,
}

impl TextGenerator {
    /// Builds a generator.
    ///
    /// # Errors
    ///
    /// `INVALID_CONFIG` for a bad option or variable.
    pub fn new(options: TextOptions) -> Result<Self> {
        let (profile, fixed_node, clock) = options.resolve()?;
        let space = RADIX.pow(profile.random_length().min(CHUNK) as u32);
        let (gate, last) = (clock.gate(), ForkSafeLock::new(Stamp::default()));
        Ok(Self { profile, fixed_node, clock, gate, space, last })
    }

    /// The next ID. A prefix is 1 to 8 characters of `a-z0-9`, and starts with a letter.
    ///
    /// # Errors
    ///
    /// `INVALID_ARGUMENT` for a bad prefix, `STATE_UNAVAILABLE` without secure randomness, and
    /// `CLOCK_REGRESSION` if the clock reads 0.
    pub fn next_id(&self, prefix: Option<&str>) -> Result<String> {
        self.next_id_with(prefix, format::to_string)
    }

    /// Lends the next ID's ASCII to `take`, without allocating.
    #[inline]
    pub(crate) fn next_id_with<T>(
        &self,
        prefix: Option<&str>,
        take: impl FnOnce(&[u8]) -> T,
    ) -> Result<T> {
        format::check_prefix(prefix, ErrorCode::InvalidArgument)?;
        let stamp = self.next_stamp()?;
        let mut writer = Writer::new();
        writer.start(prefix, stamp.unix_ms);
        writer.push(stamp.node, NODE_LENGTH);
        let length = self.profile.random_length();
        writer.push(stamp.rising, length.min(CHUNK));
        for written in (CHUNK..length).step_by(CHUNK) {
            let fresh = random::with(|random| random.below(RADIX.pow(CHUNK as u32)))?;
            writer.push(fresh, (length - written).min(CHUNK));
        }
        Ok(take(writer.as_bytes()))
    }

    /// `count` rising IDs.
    ///
    /// # Errors
    ///
    /// `INVALID_ARGUMENT` above [`MAX_BATCH`](crate::MAX_BATCH), and otherwise as for
    /// [`next_id`](Self::next_id).
    pub fn next_ids(&self, count: usize, prefix: Option<&str>) -> Result<Vec<String>> {
        format::check_prefix(prefix, ErrorCode::InvalidArgument)?;
        (0..batch_size(&Value::Integer(count as i128))?).map(|_| self.next_id(prefix)).collect()
    }

    /// The profile of the IDs.
    pub fn profile(&self) -> Profile {
        self.profile
    }

    /// The two characters of the node. A random one is chosen anew in a forked child, and after a
    /// jump of the clock.
    ///
    /// # Errors
    ///
    /// `STATE_UNAVAILABLE` if the node is random and there is no secure randomness.
    pub fn node(&self) -> Result<String> {
        let node = self.fixed_node.map_or_else(|| random::with(process_node), Ok)?;
        Ok(format::digits(node)[CHUNK - NODE_LENGTH..].iter().map(|&c| char::from(c)).collect())
    }

    fn next_stamp(&self) -> Result<Stamp> {
        let advance = |now_ms, spent_ms| {
            random::with(|random| {
                self.last.with(|last| self.advance(last, now_ms, spent_ms, random))
            })
        };
        // Any time that is not later than the last ID's stays in its millisecond.
        if self.gate.is_open()
            && let Ok(stamp) = advance(0, None)?
        {
            return Ok(stamp);
        }
        let mut spent_ms = None;
        loop {
            let (mark, last_ms) = (self.gate.mark(), self.last.with(|last| last.unix_ms));
            let now = Timeline::UNIX.now(&self.clock)?;
            if clock::has_stepped_far_back(last_ms, now.tick) {
                let go_back = |last: &mut Stamp| {
                    (last.unix_ms >= last_ms).then(|| last.unix_ms = now.tick - 1).is_some()
                };
                if self.last.with(go_back) {
                    clock::warn_of_return(last_ms, now.tick);
                }
            }
            let left = now.reading.until(now.tick + 1);
            match advance(now.tick, spent_ms)? {
                Ok(stamp) => {
                    if let Some(mark) = mark {
                        self.gate.open(mark, left);
                    }
                    return Ok(stamp);
                }
                Err(unix_ms) => spent_ms = Some(unix_ms),
            }
            self.clock.sleep(left);
        }
    }

    /// Moves `last` on, or returns the millisecond that has no room left. Once the caller has slept
    /// on that one, it passes it as `spent_ms` to move past it whatever the clock says.
    #[inline]
    fn advance(
        &self,
        last: &mut Stamp,
        now_ms: u64,
        spent_ms: Option<u64>,
        random: &mut Random,
    ) -> Result<Stamp, u64> {
        let incarnation = random::incarnation();
        // A copy must not go on from the original's number: both would take the next steps.
        if now_ms <= last.unix_ms && last.incarnation == incarnation {
            // Steps this small leave room for about a million IDs in a millisecond.
            let rising = last.rising + 1 + random.below((self.space >> 20).max(2));
            if rising < self.space {
                last.rising = rising;
                return Ok(*last);
            }
        }
        if now_ms <= last.unix_ms && spent_ms != Some(last.unix_ms) {
            return Err(last.unix_ms);
        }
        *last = Stamp {
            unix_ms: now_ms.max(last.unix_ms + 1),
            node: self.fixed_node.unwrap_or_else(|| process_node(random)),
            rising: random.below(self.space),
            incarnation,
        };
        Ok(*last)
    }
}

/// The node of every generator in this process that was given none.
fn process_node(random: &mut Random) -> u64 {
    static NODE: RandomNode = RandomNode::new();
    NODE.get(random, NODES).into()
}

impl fmt::Debug for TextGenerator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TextGenerator")
            .field("profile", &self.profile.name())
            .field("node", &self.node().ok())
            .finish_non_exhaustive()
    }
}
