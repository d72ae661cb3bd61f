//! What `doctor` finds at a coordinator. It takes no lease, which a full fleet could not spare.

use rimeid::internal::Coordinator;
use serde::Serialize;

use super::report::span;

/// A fact is `None` where the coordinator did not answer.
#[derive(Serialize)]
pub struct CoordinatorReport {
    address: String,
    namespace: String,
    round_trip_ms: Option<f64>,
    /// How far this host's clock is ahead of the coordinator's.
    clock_ahead_ms: Option<i64>,
    eviction_policy: Option<String>,
    writers: Option<String>,
    warnings: Vec<String>,
}

impl CoordinatorReport {
    /// Also gives the reason why a generator would get no lease, if it would not.
    pub fn new(mut coordinator: Coordinator) -> (Self, Option<rimeid::Error>) {
        let checked = coordinator.check();
        let checkup = checked.as_ref().ok();
        let report = Self {
            address: coordinator.address(),
            namespace: coordinator.namespace().to_owned(),
            round_trip_ms: checkup.map(|found| found.round_trip.as_micros() as f64 / 1000.0),
            clock_ahead_ms: checkup.map(|found| found.clock_ahead_ms),
            eviction_policy: checkup.and_then(|found| found.eviction_policy.clone()),
            writers: checkup.and_then(|found| found.writers.clone()),
            warnings: checkup.map(|found| found.warnings.clone()).unwrap_or_default(),
        };
        (report, checked.map_or_else(Some, |checkup| checkup.problem))
    }

    pub fn rows(&self) -> Vec<(&'static str, Option<String>)> {
        let mut rows = vec![
            ("coordinator", Some(self.address.clone())),
            ("namespace", Some(self.namespace.clone())),
            ("round trip", self.round_trip_ms.map(|ms| format!("{ms:.1} ms"))),
            ("its clock", self.clock_ahead_ms.map(explain_difference)),
            ("eviction", self.eviction_policy.as_ref().map(|it| it.escape_debug().to_string())),
            ("writers", self.writers.as_ref().map(|it| it.replace(char::is_control, " "))),
        ];
        rows.extend(self.warnings.iter().map(|warning| ("warning", Some(warning.clone()))));
        rows
    }
}

fn explain_difference(host_ahead_ms: i64) -> String {
    let distance = span(host_ahead_ms.unsigned_abs());
    match host_ahead_ms {
        0 => "agrees with this host's".to_owned(),
        1.. => format!("{distance} behind this host's"),
        _ => format!("{distance} ahead of this host's"),
    }
}
