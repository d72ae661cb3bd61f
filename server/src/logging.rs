//! JSON lines on standard error.

use tracing::Level;
use tracing_appender::non_blocking::{NonBlockingBuilder, WorkerGuard};
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;

/// Lines beyond these are dropped, so that a stalled reader of the log can't stall the requests.
const BUFFERED_LINES: usize = 4096;

/// Starts the log. Dropping the guard flushes it.
pub fn start(level: Level) -> WorkerGuard {
    let (writer, guard) = NonBlockingBuilder::default()
        .buffered_lines_limit(BUFFERED_LINES)
        .finish(std::io::stderr());
    // Libraries stay at warnings: their debug output can hold headers, and so keys.
    let filter = Targets::new().with_default(level.min(Level::WARN)).with_target("rimeid", level);
    let lines = tracing_subscriber::fmt::layer().json().flatten_event(true).with_target(false);
    tracing_subscriber::registry().with(lines.with_writer(writer)).with(filter).init();
    guard
}
