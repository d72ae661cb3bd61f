//! The JSON of an ID and of a layout.

use rimeid::internal::Rfc3339;
use rimeid::{Encoding, HybridLayout, HybridParts, Layout, Parts, TextParts, UuidParts};
use serde::Serialize;

/// A number's `id` is always decimal, and `encoded` is there for any other encoding.
#[derive(Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum IdRecord {
    Snowflake {
        #[serde(flatten)]
        parts: Parts,
        layout: &'static str,
        #[serde(skip_serializing_if = "Option::is_none")]
        encoded: Option<String>,
    },
    Hybrid {
        #[serde(flatten)]
        parts: HybridParts,
        #[serde(skip_serializing_if = "Option::is_none")]
        encoded: Option<String>,
    },
    Text(TextParts),
    Uuid(UuidParts),
}

impl IdRecord {
    pub fn snowflake(parts: Parts, layout: Layout, encoding: Encoding) -> Self {
        let encoded =
            (encoding != Encoding::Decimal).then(|| encoding.encode(parts.id).to_string());
        Self::Snowflake { parts, layout: layout.name(), encoded }
    }

    pub fn hybrid(
        parts: HybridParts,
        layout: HybridLayout,
        encoding: Encoding,
    ) -> rimeid::Result<Self> {
        let encoded = (encoding != Encoding::Decimal).then(|| layout.encode(parts.id, encoding));
        Ok(Self::Hybrid { parts, encoded: encoded.transpose()? })
    }
}

#[derive(Serialize)]
pub struct LayoutRecord {
    pub name: &'static str,
    #[serde(flatten)]
    pub fields: Layout,
    pub ends_at: Rfc3339,
    ends_at_ms: i64,
}

impl From<Layout> for LayoutRecord {
    fn from(layout: Layout) -> Self {
        let ends_at_ms = layout.ends_at_ms();
        Self { name: layout.name(), fields: layout, ends_at: Rfc3339(ends_at_ms), ends_at_ms }
    }
}

impl LayoutRecord {
    /// The fields from the highest down, such as "41 time, 10 node, 12 sequence".
    pub fn widths(&self) -> String {
        let layout = self.fields;
        let mut lower = [(layout.node_bits(), "node"), (layout.sequence_bits(), "sequence")];
        if layout.sequence_above_node() {
            lower.reverse();
        }
        let [middle, lowest] = lower.map(|(bits, field)| format!("{bits} {field}"));
        format!("{} time, {middle}, {lowest}", layout.time_bits())
    }
}
