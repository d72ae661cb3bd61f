//! An operation's reply, as JSON. A JSON library would take much of the browser's size budget.

use std::fmt::{self, Display, Write};
use std::ops::RangeInclusive;

use rimeid::internal::Claim;
use rimeid::{Error, ErrorCode, Layout, Result, Status};

use crate::warnings;

/// The reply for a result whose value is JSON already.
pub(crate) fn of(result: Result<String>) -> String {
    match result {
        Ok(value) => reply("value", &value),
        Err(error) => failure(&error),
    }
}

/// The reply that makes JavaScript throw `error`.
pub fn failure(error: &Error) -> String {
    let fields = object(&[
        ("name", &Text(&class_name(error.code()))),
        ("message", &Text(error)),
        ("retryAfterMs", &OrNull(error.retry_after_ms())),
    ]);
    reply("error", &fields)
}

fn reply(kind: &str, json: &str) -> String {
    let [warnings, notes] = warnings::take().map(|all| list(all.iter().map(|text| Text(text))));
    object(&[(kind, &json), ("warnings", &warnings), ("notes", &notes)])
}

/// The class in `api/errors.ts`.
fn class_name(code: ErrorCode) -> &'static str {
    match code {
        ErrorCode::InvalidConfig => "InvalidConfigError",
        ErrorCode::InvalidId => "InvalidIdError",
        ErrorCode::InvalidArgument => "InvalidArgumentError",
        ErrorCode::ClockRegression => "ClockRegressionError",
        ErrorCode::SequenceExhausted => "SequenceExhaustedError",
        ErrorCode::TimeExhausted => "TimeExhaustedError",
        ErrorCode::StateUnavailable => "StateUnavailableError",
        ErrorCode::LeaseLost => "LeaseLostError",
        ErrorCode::NodesExhausted => "NodesExhaustedError",
        ErrorCode::CoordinatorUnavailable => "CoordinatorUnavailableError",
        ErrorCode::Closed => "ClosedError",
    }
}

pub(crate) fn nothing() -> String {
    String::from("null")
}

pub(crate) fn status<T: Display>(status: &Status<T>) -> String {
    object(&[
        ("scope", &Text(&status.scope)),
        ("node", &status.node),
        ("healthy", &status.healthy),
        ("lastId", &OrNull(status.last_id.as_ref().map(|id| Text(id)))),
        ("clockGapMs", &status.clock_gap_ms),
        ("leaseExpiresAt", &OrNull(status.lease_expires_at_ms)),
        ("ids", &status.ids),
        ("fullTicks", &status.full_ticks),
        ("clockRegressions", &status.clock_regressions),
        ("errors", &status.errors),
        ("possibleDuplicates", &status.possible_duplicates),
    ])
}

pub(crate) fn layout_fields(layout: &Layout) -> String {
    object(&[
        ("timeBits", &layout.time_bits()),
        ("nodeBits", &layout.node_bits()),
        ("sequenceBits", &layout.sequence_bits()),
        ("datacenterBits", &layout.datacenter_bits()),
        ("tickMs", &layout.tick_ms()),
        ("epochMs", &layout.epoch_ms()),
        ("sequenceAboveNode", &layout.sequence_above_node()),
    ])
}

pub(crate) fn claim(claim: Claim) -> String {
    object(&[("name", &Text(&claim.name)), ("message", &Text(&claim.message))])
}

pub(crate) fn span<T: Display>(ids: &RangeInclusive<T>) -> String {
    object(&[("low", &Text(ids.start())), ("high", &Text(ids.end()))])
}

/// Each item must display as JSON.
pub(crate) fn list(items: impl Iterator<Item = impl Display>) -> String {
    let mut json = String::from("[");
    for item in items {
        let before = if json.len() == 1 { "" } else { "," };
        let _ = write!(json, "{before}{item}");
    }
    json + "]"
}

/// Each value must display as JSON.
#[inline(never)]
pub(crate) fn object(fields: &[(&str, &dyn Display)]) -> String {
    let mut json = String::new();
    for (name, value) in fields {
        let before = if json.is_empty() { "{" } else { "," };
        let _ = write!(json, r#"{before}"{name}":{value}"#);
    }
    json + "}"
}

/// Displays as a JSON string.
pub(crate) struct Text<'a>(pub &'a dyn Display);

impl Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        for character in self.0.to_string().chars() {
            match character {
                '"' | '\\' | ..' ' => write!(f, "\\u{:04x}", u32::from(character))?,
                _ => f.write_char(character)?,
            }
        }
        f.write_char('"')
    }
}

pub(crate) struct OrNull<T>(pub Option<T>);

impl<T: Display> Display for OrNull<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(value) => value.fmt(f),
            None => f.write_str("null"),
        }
    }
}
