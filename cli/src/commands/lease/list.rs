use rimeid::internal::{Coordinator, LeaseEntry, Rfc3339};
use serde::Serialize;

use super::name;
use crate::failure::Outcome;
use crate::output::{Output, tell};

#[derive(Serialize)]
struct LeaseRecord<'a> {
    node: u32,
    state: &'static str,
    holder: Option<&'a str>,
    since: Option<Rfc3339>,
    since_ms: Option<i64>,
    ceiling: Option<Rfc3339>,
    ceiling_ms: Option<i64>,
}

impl<'a> From<&'a LeaseEntry> for LeaseRecord<'a> {
    fn from(&LeaseEntry { node, state, ref holder, since_ms, ceiling_ms }: &'a LeaseEntry) -> Self {
        Self {
            node,
            state,
            holder: holder.as_deref(),
            since: since_ms.map(Rfc3339),
            since_ms,
            ceiling: ceiling_ms.map(Rfc3339),
            ceiling_ms,
        }
    }
}

pub fn run(mut coordinator: Coordinator, json: bool, output: &mut Output) -> Outcome {
    let (listing, place) = (coordinator.list()?, name(&coordinator));
    if listing.leases.is_empty() {
        tell(format_args!("no node was ever leased in {place}"));
    }
    if let Some(end) = listing.closed_until_ms.map(Rfc3339) {
        tell(format_args!("{place} grants no node until {end}"));
    }
    let mut leases = listing.leases.iter().map(LeaseRecord::from);
    if json || listing.leases.is_empty() {
        return leases.try_for_each(|lease| output.json(&lease));
    }
    let mut rows = vec![["NODE", "STATE", "CEILING", "SINCE", "HOLDER"].map(String::from)];
    rows.extend(leases.map(|lease| {
        [
            lease.node.to_string(),
            lease.state.to_owned(),
            lease.ceiling.map_or("-".into(), |ceiling| ceiling.to_string()),
            lease.since.map_or("-".into(), |since| since.to_string()),
            // Whoever can write to the store chose this text.
            lease.holder.unwrap_or("-").escape_debug().to_string(),
        ]
    }));
    output.table(&rows)
}
