//! Text IDs: `[prefix_]`, then in base62 the Unix millisecond, a node and a random part.

mod format;
mod generator;
mod options;
mod profile;

pub use format::{TextParts, compare_text, is_valid_text, parse_text};
pub use generator::TextGenerator;
pub use options::TextOptions;
pub use profile::Profile;

const TIME_LENGTH: usize = 8;
const NODE_LENGTH: usize = 2;
const RADIX: u64 = 62;
