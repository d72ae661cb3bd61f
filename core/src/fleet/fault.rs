//! Why a call to a store failed.

use std::io;

pub(super) const SILENCE: &str = "no reply in time";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Fault {
    /// In the server's or the system's words, so it may quote a password.
    pub cause: String,
    /// What to do, where the cause tells. It is shown as it is, so it quotes no secret.
    pub advice: Option<String>,
}

impl Fault {
    /// Advice that it has already is nearer to the cause, and stays.
    pub fn advise(mut self, advice: &str) -> Self {
        self.advice.get_or_insert_with(|| advice.to_owned());
        self
    }

    /// Takes the advice of the first row whose words are in the cause.
    pub fn advise_from(self, rows: &[(&str, &str)]) -> Self {
        match rows.iter().find(|(words, _)| self.cause.contains(words)) {
            Some((_, advice)) => self.advise(advice),
            None => self,
        }
    }

    /// One fault for several endpoints that all failed.
    pub fn of_all(mut faults: Vec<Self>) -> Self {
        faults.dedup();
        let causes: Vec<_> = faults.iter().map(|fault| fault.cause.as_str()).collect();
        Self { cause: causes.join("; "), advice: faults.into_iter().find_map(|fault| fault.advice) }
    }
}

/// One wording for every kind of store.
pub(super) fn describe(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::TimedOut | io::ErrorKind::WouldBlock => SILENCE.into(),
        io::ErrorKind::UnexpectedEof => "it closed the connection".into(),
        _ => error.to_string(),
    }
}

impl From<String> for Fault {
    fn from(cause: String) -> Self {
        Self { cause, advice: None }
    }
}

impl From<&str> for Fault {
    fn from(cause: &str) -> Self {
        cause.to_owned().into()
    }
}
