//! Text IDs.

mod generator;
mod parts;
mod profile;

pub use generator::TextGenerator;
pub use parts::{TextParts, compare_text, is_valid_text, parse_text};
pub use profile::Profile;
