//! Warnings that would flood the log of a program that builds a generator for each request.

use std::fmt;

use crate::fork::ForkSafeLock;

static GIVEN: ForkSafeLock<Vec<String>> = ForkSafeLock::new(Vec::new());

/// Logs `message` unless this process has already warned about `topic`.
pub(crate) fn once(topic: &str, message: fmt::Arguments<'_>) {
    let is_new = GIVEN.with(|given| {
        let is_new = !given.iter().any(|other| other == topic);
        if is_new {
            given.push(topic.to_owned());
        }
        is_new
    });
    if is_new {
        log::warn!(target: "rimeid", "{message}");
    }
}
