//! An ID's fields, for a person at a terminal.

use rimeid::internal::Rfc3339;
use rimeid::{Id, Layout};

use crate::failure::Outcome;
use crate::output::Output;
use crate::record::IdRecord;

const DAY_MS: i64 = 86_400_000;

pub fn show(record: &IdRecord, layout: Layout, output: &mut Output) -> Outcome {
    let time = |ms: i64| ("time", format!("{} (Unix ms {ms})", Rfc3339(ms)));
    let rows = match record {
        IdRecord::Snowflake { parts, layout: name, .. } => {
            let (node, datacenter, worker) = (parts.node, parts.datacenter, parts.worker);
            let node = match layout.datacenter_bits() {
                0 => node.to_string(),
                _ => format!("{node} (datacenter {datacenter}, worker {worker})"),
            };
            vec![
                ("id", parts.id.to_string()),
                ("layout", (*name).to_owned()),
                time(parts.timestamp_ms),
                ("node", node),
                ("sequence", parts.sequence.to_string()),
            ]
        }
        IdRecord::Hybrid { parts, .. } => vec![
            ("id", parts.id.to_string()),
            ("kind", "hybrid".to_owned()),
            time(parts.timestamp_ms),
            ("node", parts.node.to_string()),
            ("entropy", parts.entropy.to_string()),
            ("random", parts.random.to_string()),
            ("sequence", parts.sequence.to_string()),
        ],
        IdRecord::Text(parts) => vec![
            ("id", parts.id.clone()),
            ("kind", format!("text ({} profile)", parts.profile)),
            time(parts.timestamp_ms),
            ("node", parts.node.clone()),
            ("random", format!("{} ({:.1} bits)", parts.random, parts.profile.entropy_bits())),
        ],
        IdRecord::Uuid(parts) => {
            let kind = format!("UUID (version {})", parts.version);
            let rows = [("id", parts.id.to_string()), ("kind", kind)];
            rows.into_iter().chain(parts.timestamp_ms.map(time)).collect()
        }
    };
    let rows: Vec<_> = rows.into_iter().map(|(name, value)| [name.to_owned(), value]).collect();
    output.table(&rows)
}

pub fn show_other_dates(id: Id, used: Layout, output: &mut Output) -> Outcome {
    let others = Layout::PRESETS.iter().filter(|(_, preset)| *preset != used);
    let rows: Vec<_> = others
        .filter_map(|(name, preset)| {
            Some([format!("  --layout {name}"), plausible_date(preset, id)?.to_string()])
        })
        .collect();
    if !rows.is_empty() {
        output.line("Its date is also plausible with:")?;
    }
    output.table(&rows)
}

/// A date that has passed and is later than the first Snowflake. Any small number falls on a
/// layout's first day, so that day doesn't count.
fn plausible_date(layout: &Layout, id: Id) -> Option<Rfc3339> {
    let earliest_ms = Layout::TWITTER.epoch_ms().max(layout.epoch_ms() + DAY_MS);
    let timestamp_ms = layout.parse(id).ok()?.timestamp_ms;
    (timestamp_ms >= earliest_ms && layout.is_valid(id)).then_some(Rfc3339(timestamp_ms))
}
