//! The widths of hybrid IDs, and the key that masks them.

use clap::Args;
use rimeid::{HybridId, HybridLayout, HybridParts, Mask, Value, internal};

use crate::failure::{Failure, Outcome};

#[derive(Args)]
#[command(next_help_heading = "Widths of a hybrid ID")]
pub struct HybridFlags {
    /// Bits of Unix milliseconds
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    time_bits: Option<String>,
    /// Bits of node
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    node_bits: Option<String>,
    /// Bits of the upper random field
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    entropy_bits: Option<String>,
    /// Bits of the lower random field
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    random_bits: Option<String>,
    /// Bits of sequence
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    sequence_bits: Option<String>,
}

impl HybridFlags {
    fn widths(&self) -> [(&'static str, &Option<String>); 5] {
        [
            ("time_bits", &self.time_bits),
            ("node_bits", &self.node_bits),
            ("entropy_bits", &self.entropy_bits),
            ("random_bits", &self.random_bits),
            ("sequence_bits", &self.sequence_bits),
        ]
    }

    /// For a call about another kind of ID.
    pub fn refuse_any(&self) -> Outcome {
        if self.widths().iter().all(|(_, flag)| flag.is_none()) {
            return Ok(());
        }
        Err(Failure::WrongCall(
            "the --*-bits flags are for --kind hybrid; a custom Snowflake layout goes in --config",
        ))
    }

    /// Reads the variables here, as reading IDs must not need a generator, with its node and state.
    pub fn read(&self) -> Outcome<HybridFormat> {
        let mut widths = Vec::new();
        for (name, flag) in self.widths() {
            let text = flag
                .clone()
                .map_or_else(|| internal::option_variable(name), |text| Ok(Some(text)))?;
            widths.extend(text.map(|text| (name.to_owned(), Value::Text(text))));
        }
        let layout = internal::hybrid_layout(&widths)?;
        let mask = mask_key()?.map(|key| Mask::for_hybrid(key, layout)).transpose()?;
        Ok(HybridFormat { layout, mask })
    }
}

pub struct HybridFormat {
    pub layout: HybridLayout,
    pub mask: Option<Mask<HybridId>>,
}

impl HybridFormat {
    pub fn parse(&self, id: HybridId) -> rimeid::Result<HybridParts> {
        let mut parts = self.layout.parse(self.mask.as_ref().map_or(Ok(id), |m| m.unmask(id))?)?;
        parts.id = id;
        Ok(parts)
    }
}

/// The key has no flag, since other users can see a command line.
pub fn mask_key() -> Outcome<Option<String>> {
    Ok(internal::option_variable("mask_key")?)
}
