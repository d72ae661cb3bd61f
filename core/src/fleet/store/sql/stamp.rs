//! The row that says since when the table is known to have lost nothing.
//!
//! It tells a namespace that is new, which needs no wait, from one that was forgotten. The table's
//! first set-up writes a stamp from the beginning of time. One that is missing, or that names
//! another server, is written again from now.
//!
//! A missing stamp takes two writes. The insert can be delayed until the table has been used and
//! emptied once more, and its time would then hide that second loss. So it inserts a stamp that
//! names no real server, and only a time that is read with that row there replaces it.

use serde_json::{Value, json};

use crate::fleet::namespace::UNCONFIRMED;
use crate::fleet::store::{History, Snapshot};
use crate::random;

pub(super) struct Stamp {
    /// `None` until the first holder comes.
    server: Option<String>,
    whole_since_ms: u64,
}

impl Stamp {
    pub const FIRST: Self = Self { server: None, whole_since_ms: 0 };

    pub fn encode(&self) -> String {
        json!({ "version": 1, "server": self.server, "whole_since_ms": self.whole_since_ms })
            .to_string()
    }

    /// The stamp in `text`, if it speaks for the server of `seen`.
    fn valid(text: Option<&str>, seen: &Snapshot) -> Option<Self> {
        let record: Value = serde_json::from_str(text?).ok()?;
        let server = record.get("server")?.as_str().map(str::to_owned);
        let whole_since_ms = record["whole_since_ms"].as_u64()?;
        (server.is_none() || server == seen.server).then_some(Self { server, whole_since_ms })
    }

    pub fn is_valid(text: Option<&str>, seen: &Snapshot) -> bool {
        Self::valid(text, seen).is_some()
    }

    /// The history of the whole table. Every table is stamped before its first lease, so one that
    /// has no stamp of this server may have lost leases a moment ago.
    pub fn history(text: Option<&str>, seen: &Snapshot) -> History {
        match Self::valid(text, seen).map(|stamp| stamp.whole_since_ms) {
            Some(0) => History::Intact,
            Some(since_ms) => History::LostUpTo(since_ms),
            None => History::LostUpTo(seen.store_ms),
        }
    }

    /// What must take the place of `text`, unless it names the server of `seen`.
    pub fn renewal(text: Option<&str>, seen: &Snapshot) -> Option<String> {
        if text.is_none() {
            let server = Some(format!("{UNCONFIRMED}/{:x}", random::from_system().unwrap_or(0)));
            return Some(Self { server, whole_since_ms: seen.store_ms }.encode());
        }
        let whole_since_ms = match Self::valid(text, seen) {
            Some(Self { server: Some(_), .. }) => return None,
            Some(first) => first.whole_since_ms,
            None => seen.store_ms,
        };
        Some(Self { server: seen.server.clone(), whole_since_ms }.encode())
    }
}
