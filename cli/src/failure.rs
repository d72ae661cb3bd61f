//! The ways a command can end early, and the exit status of each.

use rimeid::ErrorCode;

use crate::output::tell;

pub type Outcome<T = ()> = Result<T, Failure>;

const FAILED: u8 = 1;
const WRONG_CALL: u8 = 2;

pub enum Failure {
    Core(rimeid::Error),
    WrongCall(&'static str),
    Other(String),
    /// The command has already said all that it has to, and this is the exit status.
    Reported(u8),
    /// The reader of standard output has all that it wants, as with `| head`.
    OutputClosed,
}

impl Failure {
    pub const REPORTED: Self = Self::Reported(FAILED);

    /// Ends as `error` would, for a command that has shown it.
    pub fn reported(error: &rimeid::Error) -> Self {
        Self::Reported(exit_status(error.code()))
    }

    pub fn report(self) -> u8 {
        let (message, status) = match self {
            Self::Core(error) => (describe(&error), exit_status(error.code())),
            Self::WrongCall(message) => (message.to_owned(), WRONG_CALL),
            Self::Other(message) => (message, FAILED),
            Self::Reported(status) => return status,
            Self::OutputClosed => return 0,
        };
        tell(message);
        status
    }
}

impl From<rimeid::Error> for Failure {
    fn from(error: rimeid::Error) -> Self {
        Self::Core(error)
    }
}

pub fn describe(error: &rimeid::Error) -> String {
    format!("{}: {error}", error.code())
}

fn exit_status(code: ErrorCode) -> u8 {
    use ErrorCode::*;
    match code {
        InvalidConfig | InvalidArgument => WRONG_CALL,
        InvalidId
        | ClockRegression
        | SequenceExhausted
        | TimeExhausted
        | StateUnavailable
        | LeaseLost
        | NodesExhausted
        | CoordinatorUnavailable
        | Closed => FAILED,
    }
}
