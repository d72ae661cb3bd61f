//! The core's error, as an exception.

use std::fmt;

use rimeid::ErrorCode;

pub type Result<T> = std::result::Result<T, Failure>;

// uniffi matches on this exhaustively, so a new code can't be forgotten.
#[uniffi::remote(Enum)]
pub enum ErrorCode {
    InvalidConfig,
    InvalidId,
    InvalidArgument,
    ClockRegression,
    SequenceExhausted,
    TimeExhausted,
    StateUnavailable,
    LeaseLost,
    NodesExhausted,
    CoordinatorUnavailable,
    Closed,
}

#[derive(Debug, uniffi::Error)]
pub enum Failure {
    /// `retry_after_ms` is 0 where it is not known.
    Refused { code: ErrorCode, reason: String, retry_after_ms: i64 },
}

impl From<rimeid::Error> for Failure {
    fn from(error: rimeid::Error) -> Self {
        let retry_after_ms = error.retry_after_ms().unwrap_or(0) as i64;
        Self::Refused { code: error.code(), reason: error.to_string(), retry_after_ms }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::Refused { reason, .. } = self;
        f.write_str(reason)
    }
}

#[uniffi::export]
fn is_retryable(code: ErrorCode) -> bool {
    code.is_retryable()
}
