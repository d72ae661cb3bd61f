//! IDs as people paste and save them.

mod ids;
mod lines;
mod pasted;

pub use ids::{Ids, Report};
pub use pasted::Pasted;
