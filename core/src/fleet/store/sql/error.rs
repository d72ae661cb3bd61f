//! Why a statement or a connection failed, and the advice that fits.

use std::io;

use crate::fleet::fault::Fault;

pub(super) type SqlResult<T> = Result<T, SqlError>;

#[derive(Debug)]
pub(super) struct SqlError {
    pub cause: Cause,
    /// In the server's or the system's words.
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    /// The host was not reached, or went away.
    Network,
    /// The server wants TLS and had none, or the reverse, or its certificate was refused.
    Encryption,
    Login,
    /// It has no room for a connection, or is starting.
    Busy,
    ReadOnly,
    Denied,
    MayNotCreate {
        was_dropped: bool,
    },
    NoTable,
    /// The server lacks a function, or can't run it.
    Unsupported,
    /// Another statement got in first, and this one changed nothing.
    Race,
    Other,
}

impl SqlError {
    pub fn new(cause: Cause, text: impl ToString) -> Self {
        Self { cause, text: text.to_string() }
    }
}

impl From<io::Error> for SqlError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::TimedOut | io::ErrorKind::WouldBlock => {
                Self::new(Cause::Network, "no reply in time")
            }
            _ if error.get_ref().is_some_and(|inner| inner.is::<rustls::Error>()) => {
                Self::new(Cause::Encryption, error)
            }
            _ => Self::new(Cause::Network, error),
        }
    }
}

impl From<SqlError> for Fault {
    fn from(SqlError { cause, text }: SqlError) -> Self {
        Self::from(text).advise(match cause {
            Cause::Network => "check its address and that it is up",
            Cause::Encryption => "check that sslmode and sslrootcert suit the server",
            Cause::Login => "check the URL's user, password and database",
            Cause::Busy => "wait, or raise its limit on connections",
            Cause::ReadOnly => "give the primary's address, or list every host in the URL",
            Cause::Denied => "grant this account SELECT, INSERT and UPDATE on rimeid_leases",
            Cause::MayNotCreate { was_dropped: true } => {
                "the table rimeid_leases was dropped, and this account may not create it: wait for \
                 one lease_ttl_ms, so that its leases have run out, and then have the database's \
                 owner make it again"
            }
            Cause::MayNotCreate { was_dropped: false } => {
                "the table rimeid_leases is missing, and this account may not create it: run \
                 `rimeid lease init`, which makes it with the owner's URL and prints the SQL with \
                 this one"
            }
            Cause::NoTable | Cause::Race => "try again",
            Cause::Unsupported | Cause::Other => "check the server's own log",
        })
    }
}

pub(super) fn number(text: &str) -> SqlResult<u64> {
    text.parse().map_err(|_| SqlError::new(Cause::Other, "its reply lacks a number"))
}

pub(super) fn unless_read_only(is_read_only: &str) -> SqlResult<()> {
    match is_read_only {
        "0" => Ok(()),
        _ => Err(SqlError::new(Cause::ReadOnly, "it is read-only, as a replica is")),
    }
}
