//! Why a statement or a connection failed, and the advice that fits.

use std::io;

use crate::fleet::fault::{self, Fault};

pub(super) type SqlResult<T> = Result<T, SqlError>;

/// Words of rustls's, and what to do about them in a database's URL.
const TLS_ADVICE: [(&str, &str); 4] = [
    (
        "UnsupportedCertVersion",
        "its certificate is X.509 v1, whose issuer can't be checked: give that certificate itself as \
         sslrootcert, or issue it as v3",
    ),
    (
        "not valid for name",
        "use a host name from its certificate's subjectAltName. A common name counts only if that \
         certificate itself is the sslrootcert. sslmode=verify-ca checks only the issuer",
    ),
    ("certificate expired", "renew its certificate, or set this host's clock"),
    (
        "invalid peer certificate",
        "give its issuer's certificate, or its own, as sslrootcert. ssl=true means \
         sslmode=verify-full, and sslmode=require encrypts with no check",
    ),
];

#[derive(Debug)]
pub(super) struct SqlError {
    pub cause: Cause,
    /// In the server's or the system's words.
    pub text: String,
    /// In place of the cause's own.
    pub advice: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    /// The host was not reached, or went away.
    Network,
    /// The server wants TLS and had none, or the reverse, or its certificate was refused.
    Encryption,
    Login,
    /// A login that the server may count against the account.
    Password,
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
        Self { cause, text: text.to_string(), advice: None }
    }

    pub fn advise(self, advice: &str) -> Self {
        Self { advice: Some(advice.to_owned()), ..self }
    }
}

impl From<io::Error> for SqlError {
    fn from(error: io::Error) -> Self {
        let is_tls = error.get_ref().is_some_and(|inner| inner.is::<rustls::Error>());
        Self::new(if is_tls { Cause::Encryption } else { Cause::Network }, fault::describe(&error))
    }
}

impl From<SqlError> for Fault {
    fn from(SqlError { cause, text, advice }: SqlError) -> Self {
        Self { cause: text, advice }.advise_from(&TLS_ADVICE).advise(cause.advice())
    }
}

impl Cause {
    pub fn advice(self) -> &'static str {
        match self {
            Self::Network => "check its address and that it is up",
            Self::Encryption => "check that sslmode and sslrootcert suit the server",
            Self::Login | Self::Password => "check the URL's user, password and database",
            Self::Busy => "wait, or raise its limit on connections",
            Self::ReadOnly => {
                "give the primary's address or list every host in the URL, and check that this \
                 account's sessions are not read-only"
            }
            Self::Denied => {
                "grant this account its rights to the table, past any row-level security"
            }
            Self::MayNotCreate { was_dropped: true } => {
                "the table rimeid_leases was dropped, and this account may not create it: wait for \
                 one lease_ttl_ms, so that its leases have run out, and then have the database's \
                 owner make it again, and grant this account its rights"
            }
            Self::MayNotCreate { was_dropped: false } => {
                "this account sees no table rimeid_leases, and may not create it: run `rimeid lease \
                 init` with the owner's URL, and then grant this account its rights"
            }
            Self::NoTable | Self::Race => "try again",
            Self::Unsupported => {
                "leases need a feature that this server lacks: use PostgreSQL, MySQL or MariaDB \
                 themselves, or Redis or etcd"
            }
            Self::Other => "check the server's own log",
        }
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
