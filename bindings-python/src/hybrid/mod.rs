//! Hybrid IDs.

mod generator;
mod layout;
mod parts;

pub use generator::HybridGenerator;
pub use layout::HybridLayout;
pub use parts::HybridParts;
