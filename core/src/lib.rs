//! Unique, time-ordered IDs that can't repeat across threads, forks, restarts and clock steps.
//!
//! ```
//! let id = rimeid::next_id()?;
//! let parts = rimeid::parse(id)?;
//! println!("{id} was made at {} on node {}", parts.timestamp_ms, parts.node);
//! # Ok::<(), rimeid::Error>(())
//! ```
//!
//! [`next_id`] is configured by `RIMEID_*` variables, and a [`Generator`] by [`Options`]. A
//! [`Layout`] reads and composes IDs, and an [`Encoding`] writes them as text. Warnings go to the
//! `log` crate, with the target `rimeid`.

#![warn(missing_docs)]

mod calendar;
mod clock;
mod defaults;
mod encoding;
mod error;
mod fork;
mod generator;
mod home;
mod id;
#[doc(hidden)]
pub mod internal;
mod layout;
mod node;
mod options;
#[cfg(not(target_family = "wasm"))]
mod os;
mod parts;
mod pasted;
mod sequencer;
#[cfg(feature = "serde")]
mod serialization;
mod status;
mod sync;
mod tally;
mod timeline;
mod warning;
mod word;

pub use clock::{Clock, ManualClock};
pub use defaults::{next_id, next_id_string, parse};
pub use encoding::{EncodedId, Encoding};
pub use error::{Error, ErrorCode, Result};
pub use generator::{Generator, MAX_BATCH};
pub use id::Id;
pub use layout::{Layout, LayoutBuilder};
pub use node::NodeSource;
pub use options::{OnClockBack, Options, Value};
pub use parts::Parts;
pub use status::{Scope, Status};
