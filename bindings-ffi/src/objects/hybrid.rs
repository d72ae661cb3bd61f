//! Hybrid IDs.

use rimeid::{HybridId, internal};

use super::address_of;
use super::error::Result;
use super::lifecycle::interruptibly;
use super::setting::Setting;
use super::status::Status;
use super::wide::Wide;
use crate::settings::Settings;

#[derive(uniffi::Record)]
pub struct HybridParts {
    timestamp_ms: i64,
    node: i64,
    entropy: i64,
    random: i64,
    sequence: i64,
}

impl From<rimeid::HybridParts> for HybridParts {
    fn from(parts: rimeid::HybridParts) -> Self {
        Self {
            timestamp_ms: parts.timestamp_ms,
            node: parts.node.into(),
            entropy: parts.entropy as i64,
            random: parts.random as i64,
            sequence: parts.sequence.into(),
        }
    }
}

#[uniffi::export]
fn read_hybrid_id(text: &str) -> Result<Wide> {
    Ok(text.parse::<HybridId>()?.into())
}

#[derive(uniffi::Object)]
pub struct HybridLayout(pub rimeid::HybridLayout);

#[derive(uniffi::Record)]
pub struct Widths {
    time_bits: i32,
    node_bits: i32,
    entropy_bits: i32,
    random_bits: i32,
    sequence_bits: i32,
    bits: i32,
}

#[uniffi::export]
impl HybridLayout {
    #[uniffi::constructor]
    fn new(widths: Vec<Setting>) -> Result<Self> {
        Ok(Self(Settings::from(widths).hybrid_layout()?))
    }

    fn widths(&self) -> Widths {
        Widths {
            time_bits: self.0.time_bits() as i32,
            node_bits: self.0.node_bits() as i32,
            entropy_bits: self.0.entropy_bits() as i32,
            random_bits: self.0.random_bits() as i32,
            sequence_bits: self.0.sequence_bits() as i32,
            bits: self.0.bits() as i32,
        }
    }

    fn parse(&self, id: Wide) -> Result<HybridParts> {
        Ok(self.0.parse(id)?.into())
    }

    fn is_valid(&self, id: Wide) -> bool {
        self.0.is_valid(id)
    }

    fn is_valid_relaxed(&self, id: Wide) -> bool {
        self.0.is_valid_relaxed(id)
    }

    fn encode(&self, id: Wide, encoding: &str) -> Result<String> {
        Ok(self.0.encode(id, encoding.parse()?)?)
    }

    fn decode(&self, text: &str, encoding: &str) -> Result<Wide> {
        Ok(self.0.decode(text, encoding.parse()?)?.into())
    }
}

#[derive(uniffi::Object)]
pub struct HybridGenerator(rimeid::HybridGenerator);

#[uniffi::export]
impl HybridGenerator {
    #[uniffi::constructor]
    fn new(options: Vec<Setting>) -> Result<Self> {
        Ok(Self(interruptibly(|| Settings::from(options).hybrid_generator())?))
    }

    fn address(&self) -> i64 {
        address_of(&self.0)
    }

    fn next_id(&self) -> Result<Wide> {
        Ok(self.0.next_id()?.into())
    }

    fn try_next_id(&self) -> Result<Wide> {
        Ok(self.0.try_next_id()?.into())
    }

    /// Sixteen big-endian bytes for each ID.
    fn next_ids(&self, count: i32) -> Result<Vec<u8>> {
        let ids = self.0.next_ids(internal::batch_size(&count.into())?)?;
        Ok(ids.iter().flat_map(|id| id.as_u128().to_be_bytes()).collect())
    }

    fn parse(&self, id: Wide) -> Result<HybridParts> {
        Ok(self.0.parse(id)?.into())
    }

    fn is_valid(&self, id: Wide) -> bool {
        self.0.is_valid(id)
    }

    fn node(&self) -> i64 {
        self.0.node().into()
    }

    fn layout(&self) -> HybridLayout {
        HybridLayout(self.0.layout())
    }

    fn status(&self) -> Status {
        self.0.status().into()
    }

    fn close(&self) {
        self.0.close();
    }
}
