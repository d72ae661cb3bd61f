//! Snowflake layouts: which bits of an ID hold what.

mod backfill;
mod builder;
mod presets;

use std::ops::RangeInclusive;

pub use backfill::Backfill;
pub use builder::LayoutBuilder;

use crate::calendar::{self, Rfc3339};
use crate::error::error;
use crate::sequencer::Format;
use crate::timeline::{Timeline, max_of};
use crate::{Error, Id, Parts, Result, clock};

/// The widths, order, tick and epoch of a Snowflake ID's fields.
///
/// Layouts are equal when their fields are, whatever they were built from.
///
/// ```
/// use rimeid::Layout;
///
/// let parts = Layout::DISCORD.parse_str("175928847299117063")?;
/// assert_eq!((parts.timestamp_ms, parts.node, parts.sequence), (1462015105796, 32, 7));
///
/// let custom = Layout::DEFAULT.to_builder().epoch_ms(1577836800000).node_bits(8).build()?;
/// assert_eq!(custom.max_node(), 255);
/// # Ok::<(), rimeid::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Layout {
    epoch_ms: u64,
    tick_ms: u32,
    time_bits: u32,
    node_bits: u32,
    sequence_bits: u32,
    datacenter_bits: u32,
    sequence_above_node: bool,
}

impl Layout {
    /// Bits of time, counted in ticks since the epoch.
    pub const fn time_bits(&self) -> u32 {
        self.time_bits
    }

    /// Bits of node.
    pub const fn node_bits(&self) -> u32 {
        self.node_bits
    }

    /// Bits of sequence.
    pub const fn sequence_bits(&self) -> u32 {
        self.sequence_bits
    }

    /// How many of the node's top bits are the datacenter. The rest are the worker.
    pub const fn datacenter_bits(&self) -> u32 {
        self.datacenter_bits
    }

    /// The length of a tick.
    pub const fn tick_ms(&self) -> u32 {
        self.tick_ms
    }

    /// The start of tick 0, in Unix milliseconds.
    pub const fn epoch_ms(&self) -> i64 {
        self.epoch_ms as i64
    }

    /// Whether the sequence sits above the node, as in Sonyflake.
    pub const fn sequence_above_node(&self) -> bool {
        self.sequence_above_node
    }

    /// The highest node.
    pub const fn max_node(&self) -> u32 {
        max_of(self.node_bits) as u32
    }

    /// The highest sequence number.
    pub const fn max_sequence(&self) -> u32 {
        max_of(self.sequence_bits) as u32
    }

    /// The first moment that the layout can't hold, in Unix milliseconds.
    pub fn ends_at_ms(&self) -> i64 {
        self.timeline().end_ms() as i64
    }

    /// Splits an ID into its fields.
    ///
    /// # Errors
    ///
    /// `INVALID_ID` if it has more bits than the layout.
    ///
    /// ```
    /// let parts = rimeid::Layout::DISCORD.parse(175928847299117063)?;
    /// assert_eq!((parts.timestamp_ms, parts.node, parts.sequence), (1462015105796, 32, 7));
    /// # Ok::<(), rimeid::Error>(())
    /// ```
    #[inline]
    pub fn parse(&self, id: impl Into<Id>) -> Result<Parts> {
        let id = id.into();
        let tick = id.as_u64() >> self.time_shift();
        if tick > max_of(self.time_bits) {
            return Err(too_wide(id, self.bits()));
        }
        let node = id.as_u64() >> self.node_shift() & max_of(self.node_bits);
        Ok(Parts {
            id,
            timestamp_ms: self.timeline().start_ms(tick) as i64,
            node: node as u32,
            datacenter: (node >> self.worker_bits()) as u32,
            worker: (node & max_of(self.worker_bits())) as u32,
            sequence: (id.as_u64() >> self.sequence_shift() & max_of(self.sequence_bits)) as u32,
        })
    }

    /// Splits an ID in decimal text into its fields, ignoring surrounding white space.
    ///
    /// # Errors
    ///
    /// `INVALID_ID` if it is not a whole number that fits the layout.
    pub fn parse_str(&self, text: &str) -> Result<Parts> {
        self.parse(text.parse::<Id>()?)
    }

    /// Whether the ID fits the layout and is dated at most a second ahead of the system clock.
    ///
    /// ```
    /// let layout = rimeid::Layout::DISCORD;
    /// assert!(layout.is_valid(175928847299117063));
    /// assert!(!layout.is_valid(layout.compose(layout.ends_at_ms() - 1, 0, 0)?));
    /// # Ok::<(), rimeid::Error>(())
    /// ```
    pub fn is_valid(&self, id: impl Into<Id>) -> bool {
        self.parse(id).is_ok_and(|parts| !clock::is_in_the_future(parts.timestamp_ms))
    }

    /// Whether the ID fits the layout, whatever its date.
    pub fn is_valid_relaxed(&self, id: impl Into<Id>) -> bool {
        self.parse(id).is_ok()
    }

    /// The ID with these fields. Nothing makes it unique: it is for queries and tests, and old
    /// rows need [`backfill`](Self::backfill).
    ///
    /// # Errors
    ///
    /// `INVALID_ARGUMENT` if a field is outside the layout's range, or the time is in the wrong unit.
    ///
    /// ```
    /// let id = rimeid::Layout::DISCORD.compose(1462015105796, 32, 7)?;
    /// assert_eq!(id.as_u64(), 175928847299117063);
    /// # Ok::<(), rimeid::Error>(())
    /// ```
    pub fn compose(&self, timestamp_ms: i64, node: u32, sequence: u32) -> Result<Id> {
        check_field("node", node, self.max_node())?;
        check_field("sequence", sequence, self.max_sequence())?;
        calendar::check_unit(timestamp_ms, &"time")?;
        Ok(self.assemble(self.tick_holding(timestamp_ms)?, node.into(), sequence.into()))
    }

    /// The lowest and highest ID of a time span, for a SQL `BETWEEN`. Both ends are inclusive, and
    /// the part of the span outside the layout's lifetime is left out.
    ///
    /// # Errors
    ///
    /// `INVALID_ARGUMENT` if the span ends before it starts, lies wholly outside that lifetime, or
    /// is in the wrong unit.
    ///
    /// ```
    /// let ids = rimeid::Layout::DISCORD.bounds(1462015105000, 1462015105999)?;
    /// assert!(ids.contains(&175928847299117063.into()));
    /// # Ok::<(), rimeid::Error>(())
    /// ```
    pub fn bounds(&self, start_ms: i64, end_ms: i64) -> Result<RangeInclusive<Id>> {
        calendar::check_span(start_ms, end_ms)?;
        let last = self.tick_holding(end_ms.min(self.ends_at_ms() - 1))?;
        let first = self.tick_holding(start_ms.max(self.epoch_ms()))?;
        let highest = self.assemble(last, self.max_node().into(), self.max_sequence().into());
        Ok(self.assemble(first, 0, 0)..=highest)
    }

    fn tick_holding(&self, timestamp_ms: i64) -> Result<u64> {
        let tick = u64::try_from(timestamp_ms).ok().and_then(|ms| self.timeline().tick_at(ms));
        tick.filter(|&tick| tick <= max_of(self.time_bits)).ok_or_else(|| {
            error!(
                InvalidArgument,
                "{} (Unix millisecond {timestamp_ms}) is outside this layout, which runs from {} \
                 until {}",
                Rfc3339(timestamp_ms),
                Rfc3339(self.epoch_ms()),
                Rfc3339(self.ends_at_ms())
            )
        })
    }

    #[inline]
    pub(crate) fn assemble(&self, tick: u64, node: u64, sequence: u64) -> Id {
        Id::from_u64(
            tick << self.time_shift()
                | node << self.node_shift()
                | sequence << self.sequence_shift(),
        )
    }

    /// [`assemble`](Self::assemble), for a tick that is above the node's bits and a node in those.
    /// Most layouts have them so in the ID, which then takes one shift.
    #[inline]
    pub(crate) fn assemble_packed(&self, tick_and_node: u64, sequence: u64) -> Id {
        if self.sequence_above_node {
            let node = tick_and_node & max_of(self.node_bits);
            return self.assemble(tick_and_node >> self.node_bits, node, sequence);
        }
        Id::from_u64(tick_and_node << self.sequence_bits | sequence)
    }

    pub(crate) fn bits(&self) -> u32 {
        self.time_bits + self.time_shift()
    }

    pub(crate) fn worker_bits(&self) -> u32 {
        self.node_bits - self.datacenter_bits
    }

    #[inline]
    pub(crate) fn time_shift(&self) -> u32 {
        self.node_bits + self.sequence_bits
    }

    #[inline]
    pub(crate) fn node_shift(&self) -> u32 {
        if self.sequence_above_node { 0 } else { self.sequence_bits }
    }

    #[inline]
    pub(crate) fn sequence_shift(&self) -> u32 {
        if self.sequence_above_node { self.node_bits } else { 0 }
    }

    #[inline]
    pub(crate) fn timeline(&self) -> Timeline {
        Timeline {
            epoch_ms: self.epoch_ms,
            tick_ms: self.tick_ms.into(),
            time_bits: self.time_bits,
            node_bits: self.node_bits,
            sequence_bits: self.sequence_bits,
        }
    }

    pub(crate) fn format(&self) -> Format {
        Format {
            id_space: self.id_space(),
            timeline: self.timeline(),
            node_bits: self.node_bits(),
            datacenter_bits: self.datacenter_bits(),
            time_shift: self.time_shift(),
            node_shift: self.node_shift(),
            namespace_suffix: "",
        }
    }

    /// Names the set of IDs that this layout makes. State is stored under it, so it is permanent.
    ///
    /// `time_bits` and `datacenter_bits` are left out: layouts that differ only in those make the
    /// same IDs, and must share a word.
    fn id_space(&self) -> String {
        let Self { epoch_ms, tick_ms, node_bits, sequence_bits, .. } = self;
        match self.sequence_above_node {
            false => format!("snowflake-e{epoch_ms}-t{tick_ms}-n{node_bits}-s{sequence_bits}"),
            true => format!("snowflake-e{epoch_ms}-t{tick_ms}-s{sequence_bits}-n{node_bits}"),
        }
    }
}

fn check_field(name: &str, value: u32, max: u32) -> Result<()> {
    if value > max {
        return Err(error!(
            InvalidArgument,
            "{name} must be a whole number from 0 to {max}, not {value}"
        ));
    }
    Ok(())
}

#[cold]
pub(crate) fn too_wide(id: impl std::fmt::Display, bits: u32) -> Error {
    error!(
        InvalidId,
        "{id} is too large for this layout, whose IDs have {bits} bits: check the layout"
    )
}

impl Default for Layout {
    fn default() -> Self {
        Self::DEFAULT
    }
}
