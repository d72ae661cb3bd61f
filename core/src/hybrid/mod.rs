//! Hybrid IDs: time, node, two random fields and a sequence, in up to 128 bits.

mod generator;
mod id;
mod layout;
mod options;

pub use generator::HybridGenerator;
pub use id::{HybridId, HybridParts};
pub use layout::HybridLayout;
pub use options::HybridOptions;
