//! What differs between the databases: their statements, and how one is sent.

use std::time::Duration;

use super::error::{Cause, SqlError, SqlResult};
use crate::fleet::database_url::{DatabaseUrl, Encryption, Protection};
use crate::fleet::socket::Host;
use crate::fleet::store::tls;

/// Every value and column is text, and a boolean is `1` or `0`. `{table}` stands for the table's
/// name, as the server quotes it, and `{server}` for one of `server_names`.
pub(super) struct Dialect {
    pub connect: fn(&Login) -> SqlResult<Box<dyn Connection>>,
    /// Expressions that change when writes may have been lost. The first that works is used.
    pub server_names: &'static [&'static str],
    /// Gives the time, whether the server is read-only, the table's name if it exists, and whether
    /// the marker exists. The marker is no table, so that it outlives whatever drops tables.
    pub survey: &'static str,
    /// Each gives a row that ends in the number of connections in use, or in their limit.
    pub connections_and_limit: [&'static str; 2],
    /// Takes a namespace, the stamp's, and a name or nothing for all. Gives at least one row of the
    /// time, whether the server is read-only, whether the marker exists, the server's name, and a
    /// namespace, name and record.
    pub read: &'static str,
    /// Both take a namespace, a name, the new record and the old; a namespace and what its own
    /// record must be; and the server's name.
    pub insert: &'static str,
    pub update: &'static str,
    /// Statements for the table, the first stamp and the marker, in that order. The stamp, which
    /// `{stamp}` stands for, is written only while there is no marker.
    pub setup: [&'static str; 3],
    /// What comes before and after those where holders may race to run them.
    pub around_setup: [&'static str; 2],
    /// Gives the statement that lets this account use the table.
    pub grant: &'static str,
    /// Questions about the server's settings, each with its warning.
    pub concerns: &'static [(&'static str, &'static str)],
}

/// One try at one host.
pub(super) struct Login<'a> {
    pub url: &'a DatabaseUrl,
    pub host: &'a Host,
    pub encryption: Encryption,
    /// For reaching the host, and for logging in.
    pub timeouts: (Duration, Duration),
}

impl Login<'_> {
    pub fn tls_config(&self) -> SqlResult<rustls::ClientConfig> {
        let Protection { files, verification, .. } = &self.url.protection;
        tls::client_config(files, *verification).map_err(|it| SqlError::new(Cause::Encryption, it))
    }
}

pub(super) trait Connection: Send {
    /// `statement` names its values `$1` to `$9`.
    fn query(&mut self, statement: &str, values: &[&str], timeout: Duration) -> SqlResult<Rows>;

    /// Runs statements up to the first that fails, and drops their results.
    fn run_script(&mut self, statements: &[&str], timeout: Duration) -> SqlResult<()>;
}

/// A null is empty text.
#[derive(Default)]
pub(super) struct Rows {
    pub rows: Vec<Vec<String>>,
    pub changed: u64,
}

impl Rows {
    /// The last `N` columns of each row. There is at least one row.
    pub fn all<const N: usize>(&self) -> SqlResult<Vec<[&str; N]>> {
        let all =
            self.rows.iter().map(|row| Some(row.last_chunk()?.each_ref().map(String::as_str)));
        let all = all.collect::<Option<Vec<_>>>().filter(|all| !all.is_empty());
        all.ok_or_else(|| SqlError::new(Cause::Other, "its reply has too few rows or columns"))
    }

    pub fn first<const N: usize>(&self) -> SqlResult<[&str; N]> {
        Ok(self.all()?[0])
    }
}
