//! The widths of a hybrid ID's fields.

use crate::error::error;
use crate::options::fields::{Fields, Schema};
use crate::sequencer::Format;
use crate::timeline::{Timeline, max_of};
use crate::{Encoding, HybridId, HybridParts, Result, Value, clock};

static SCHEMA: Schema = Schema {
    noun: "hybrid layout field",
    names: &HybridLayout::FIELDS,
    mistaken: &[("timestamp_bits", "time_bits"), ("machine_id_bits", "node_bits")],
};

/// The widths of a hybrid ID's fields, from the top: Unix milliseconds, node, entropy, random and
/// sequence. It reads IDs without a generator, and so without a node.
///
/// ```
/// use rimeid::{Encoding, HybridLayout};
///
/// let layout = HybridLayout::DEFAULT;
/// let id = 1_800_000_000_000 << 39 | 3 << 27;
/// assert_eq!(layout.parse(id)?.node, 3);
/// assert_eq!(layout.encode(id, Encoding::Base32)?.len(), 17);
/// assert_eq!(HybridLayout::new(48, 20, 16, 24, 20)?.bits(), 128);
/// # Ok::<(), rimeid::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct HybridLayout {
    time_bits: u32,
    node_bits: u32,
    entropy_bits: u32,
    random_bits: u32,
    sequence_bits: u32,
}

impl HybridLayout {
    /// 42/12/5/10/12, 81 bits in all, as npm's hybrid-id-generator makes them.
    pub const DEFAULT: Self =
        Self { time_bits: 42, node_bits: 12, entropy_bits: 5, random_bits: 10, sequence_bits: 12 };

    pub(crate) const FIELDS: [&'static str; 5] =
        ["time_bits", "node_bits", "entropy_bits", "random_bits", "sequence_bits"];

    /// A layout of 1 to 52 bits of time, 0 to 32 of node, 0 to 53 of each random field and 1 to 32
    /// of sequence. Those limits keep every field exact in JavaScript.
    ///
    /// # Errors
    ///
    /// `INVALID_CONFIG` if a width is out of range, or they pass 128 in all.
    pub fn new(
        time_bits: u32,
        node_bits: u32,
        entropy_bits: u32,
        random_bits: u32,
        sequence_bits: u32,
    ) -> Result<Self> {
        let widths = [time_bits, node_bits, entropy_bits, random_bits, sequence_bits];
        Self::from_named(Self::FIELDS.into_iter().zip(widths.map(Value::from)))
    }

    pub(crate) fn from_named<'a>(
        widths: impl IntoIterator<Item = (&'a str, Value)>,
    ) -> Result<Self> {
        let mut fields = Fields::new(&SCHEMA);
        widths.into_iter().try_for_each(|(name, value)| fields.set(name, value))?;
        Self::from_fields(&fields)
    }

    pub(super) fn from_fields(fields: &Fields) -> Result<Self> {
        let width =
            |name, range, usual| Ok(fields.integer(name, range)?.map_or(usual, |bits| bits as u32));
        let layout = Self {
            time_bits: width("time_bits", 1..=52, Self::DEFAULT.time_bits)?,
            node_bits: width("node_bits", 0..=32, Self::DEFAULT.node_bits)?,
            entropy_bits: width("entropy_bits", 0..=53, Self::DEFAULT.entropy_bits)?,
            random_bits: width("random_bits", 0..=53, Self::DEFAULT.random_bits)?,
            sequence_bits: width("sequence_bits", 1..=32, Self::DEFAULT.sequence_bits)?,
        };
        match layout.bits() {
            0..=128 => Ok(layout),
            bits => Err(error!(
                InvalidConfig,
                "the widths make {bits} bits: narrow one, so that they make at most 128"
            )),
        }
    }

    /// Bits of Unix milliseconds.
    pub const fn time_bits(&self) -> u32 {
        self.time_bits
    }

    /// Bits of node.
    pub const fn node_bits(&self) -> u32 {
        self.node_bits
    }

    /// Bits of the upper random field.
    pub const fn entropy_bits(&self) -> u32 {
        self.entropy_bits
    }

    /// Bits of the lower random field.
    pub const fn random_bits(&self) -> u32 {
        self.random_bits
    }

    /// Bits of sequence.
    pub const fn sequence_bits(&self) -> u32 {
        self.sequence_bits
    }

    /// Bits in all.
    pub const fn bits(&self) -> u32 {
        self.time_bits + self.node_bits + self.noise_bits() + self.sequence_bits
    }

    pub(crate) fn widths(&self) -> [u32; 5] {
        [self.time_bits, self.node_bits, self.entropy_bits, self.random_bits, self.sequence_bits]
    }

    /// Splits an ID into its fields.
    ///
    /// # Errors
    ///
    /// `INVALID_ID` if it has more bits than the layout.
    pub fn parse(&self, id: impl Into<HybridId>) -> Result<HybridParts> {
        let id = id.into();
        let mut rest = self.check(id)?;
        let mut take = |bits| {
            let field = rest as u64 & max_of(bits);
            rest >>= bits;
            field
        };
        Ok(HybridParts {
            id,
            sequence: take(self.sequence_bits) as u32,
            random: take(self.random_bits),
            entropy: take(self.entropy_bits),
            node: take(self.node_bits) as u32,
            timestamp_ms: take(self.time_bits) as i64,
        })
    }

    /// Whether the ID fits the layout and is dated at most a second ahead of the system clock.
    pub fn is_valid(&self, id: impl Into<HybridId>) -> bool {
        self.parse(id).is_ok_and(|parts| !clock::is_in_the_future(parts.timestamp_ms))
    }

    /// Whether the ID fits the layout, whatever its date.
    pub fn is_valid_relaxed(&self, id: impl Into<HybridId>) -> bool {
        self.parse(id).is_ok()
    }

    /// Writes an ID. An encoding that pads does so to the width of this layout's largest ID.
    ///
    /// # Errors
    ///
    /// `INVALID_ID` if it has more bits than the layout.
    pub fn encode(&self, id: impl Into<HybridId>, encoding: Encoding) -> Result<String> {
        Ok(encoding.encode_wide(self.check(id.into())?, self.bits()))
    }

    /// Reads an ID, as leniently as [`Encoding::decode`] does.
    ///
    /// # Errors
    ///
    /// `INVALID_ID` for a foreign character, or a value with more bits than the layout.
    ///
    /// ```
    /// use rimeid::{Encoding, HybridId, HybridLayout};
    ///
    /// let (layout, id) = (HybridLayout::DEFAULT, HybridId::from_u128(989560464998400402653184));
    /// let text = layout.encode(id, Encoding::Base62)?;
    /// assert_eq!(layout.decode(&text, Encoding::Base62)?, id);
    /// # Ok::<(), rimeid::Error>(())
    /// ```
    pub fn decode(&self, text: &str, encoding: Encoding) -> Result<HybridId> {
        encoding.decode_wide(text, self.bits()).map(HybridId::from_u128)
    }

    fn check(&self, id: HybridId) -> Result<u128> {
        if id.as_u128().leading_zeros() < u128::BITS - self.bits() {
            return Err(crate::snowflake::too_wide(id, self.bits()));
        }
        Ok(id.as_u128())
    }

    /// The two random fields, which lie side by side.
    pub(super) const fn noise_bits(&self) -> u32 {
        self.entropy_bits + self.random_bits
    }

    pub(super) fn assemble(&self, unix_ms: u64, node: u64, noise: u128, sequence: u64) -> HybridId {
        let upper = u128::from(unix_ms) << self.node_bits | u128::from(node);
        let noise = noise & ((1 << self.noise_bits()) - 1);
        HybridId::from_u128(
            (upper << self.noise_bits() | noise) << self.sequence_bits | u128::from(sequence),
        )
    }

    /// The word has 64 bits, so of wider fields it uses only the low part.
    fn timeline(&self) -> Timeline {
        let widest = Timeline::UNIX;
        Timeline {
            time_bits: self.time_bits.min(widest.time_bits),
            node_bits: self.node_bits.min(widest.node_bits),
            sequence_bits: self.sequence_bits.min(widest.sequence_bits),
            ..widest
        }
    }

    pub(crate) fn format(&self) -> Format {
        /// As in the default Snowflake layout, so that `datacenter` and `worker` make the same
        /// node.
        const WORKER_BITS: u32 = 5;
        Format {
            id_space: self.id_space(),
            timeline: self.timeline(),
            node_bits: self.node_bits,
            datacenter_bits: self.node_bits.saturating_sub(WORKER_BITS),
            time_shift: self.bits() - self.time_bits,
            node_shift: self.noise_bits() + self.sequence_bits,
            namespace_suffix: ":hybrid",
        }
    }

    /// Names the set of IDs that this layout makes. State is stored under it, so it is permanent.
    fn id_space(&self) -> String {
        format!("hybrid-n{}-r{}-s{}", self.node_bits, self.noise_bits(), self.sequence_bits)
    }
}

impl Default for HybridLayout {
    fn default() -> Self {
        Self::DEFAULT
    }
}
