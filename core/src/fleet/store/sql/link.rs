//! The one connection that a process has to a database, however many leases it holds there.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;

use super::dialect::{Dialect, Login};
use super::error::{Cause, SqlError, SqlResult};
use super::primary::Primary;
use crate::fleet::database_url::{DatabaseUrl, Encryption, Engine};
use crate::fleet::socket::Host;
use crate::fleet::store::tls;
use crate::fork::{self, ForkSafeLock};
use crate::{clock, random};

/// A server forks a process and hashes a password for each login, which a crowd makes slow.
const SHORTEST_LOGIN_TIMEOUT: Duration = Duration::from_secs(5);
/// How long a server that is full or starting is asked again.
const LONGEST_SEARCH: Duration = Duration::from_secs(10);
const LONGEST_PAUSE_MS: u64 = 500;
/// Each new connection looks again at how full the server is, and at the address and certificates.
const LONGEST_LIFE: Duration = Duration::from_secs(60);

static LINKS: ForkSafeLock<Vec<(u64, DatabaseUrl, Weak<Link>)>> = ForkSafeLock::new(Vec::new());

/// Only renewer threads own one, and a fork leaves them behind. So a child never uses its parent's
/// link, waits for its lock or drops it.
pub(super) struct Link {
    url: DatabaseUrl,
    dialect: &'static Dialect,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    open: Option<Primary>,
    /// The host that is tried first: the last that worked, or the one after it if it then failed.
    first_host: usize,
    has_read_stamp: bool,
}

impl Link {
    pub fn new(url: &DatabaseUrl, dialect: &'static Dialect) -> Arc<Self> {
        Arc::new(Self { url: url.clone(), dialect, state: Mutex::default() })
    }

    pub fn shared(url: &DatabaseUrl) -> crate::Result<Arc<Self>> {
        let dialect = match url.engine {
            #[cfg(feature = "mysql")]
            Engine::Mysql => &super::mysql::DIALECT,
            #[cfg(feature = "postgres")]
            Engine::Postgres => &super::postgres::DIALECT,
            #[cfg(not(all(feature = "mysql", feature = "postgres")))]
            engine => return Err(crate::fleet::store::missing_feature(engine.name())),
        };
        // A file that can't be read is a wrong setting, which no retry mends.
        tls::client_config(&url.protection.files, url.protection.verification)?;
        let new = Self::new(url, dialect);
        Ok(LINKS.with(|links| {
            links.retain(|(born, _, link)| *born == fork::generation() && link.strong_count() > 0);
            let mut same = links.iter().filter(|(_, other, _)| other == url);
            same.find_map(|(.., link)| link.upgrade()).unwrap_or_else(|| {
                links.push((fork::generation(), url.clone(), Arc::downgrade(&new)));
                new
            })
        }))
    }

    /// Runs `action` once. The connection is dropped after any failure that may be its own.
    pub fn with<T>(
        &self,
        timeout: Duration,
        action: impl FnOnce(&mut Primary) -> SqlResult<T>,
    ) -> SqlResult<T> {
        let mut state = self.lock();
        let mut open = match state.open.take() {
            Some(open) => open,
            None => self.connect(&mut state, timeout)?,
        };
        (open.timeout, open.has_read_stamp) = (timeout, open.has_read_stamp | state.has_read_stamp);
        let answer = action(&mut open);
        state.has_read_stamp |= open.has_read_stamp;
        match answer.as_ref().map_err(|error| error.cause) {
            Ok(_) | Err(Cause::Race | Cause::Denied) => state.open = Some(open),
            Err(Cause::Network | Cause::ReadOnly) => state.first_host += 1,
            Err(_) => {}
        }
        answer
    }

    /// For an `action` that writes nothing. It runs again if the connection may only have been
    /// stale, as after a restart, a failover or a dropped table.
    pub fn ask<T>(
        &self,
        timeout: Duration,
        action: impl Fn(&mut Primary) -> SqlResult<T>,
    ) -> SqlResult<T> {
        let was_open = self.lock().open.is_some();
        match self.with(timeout, &action) {
            Err(error) if was_open || matches!(error.cause, Cause::NoTable | Cause::Race) => {
                self.with(timeout, action)
            }
            answer => answer,
        }
    }

    /// A fleet must not use up the connections that its application needs, so on a crowded server
    /// a holder has one only while it renews.
    pub fn rest(&self, is_last: bool) {
        let is_due = |open: &mut Primary| clock::monotonic() > open.since + LONGEST_LIFE;
        self.lock().open.take_if(|open| is_last || open.is_crowded || is_due(open));
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// To the first host that takes writes.
    fn connect(&self, state: &mut State, timeout: Duration) -> SqlResult<Primary> {
        let (hosts, deadline) = (&self.url.hosts, clock::monotonic() + LONGEST_SEARCH);
        let mut pause_ms = 20;
        loop {
            let mut errors = Vec::new();
            for index in (0..hosts.len()).map(|step| (state.first_host + step) % hosts.len()) {
                match self.log_in(&hosts[index], timeout) {
                    Ok(open) => {
                        state.first_host = index;
                        return Ok(open);
                    }
                    Err(error) => errors.push((&hosts[index], error)),
                }
            }
            let is_busy = errors.iter().any(|(_, error)| error.cause == Cause::Busy);
            if !is_busy || clock::monotonic() > deadline {
                return Err(summary(errors));
            }
            let spread_ms = random::with(|random| random.below(pause_ms)).unwrap_or(0);
            std::thread::sleep(Duration::from_millis(pause_ms / 2 + spread_ms));
            pause_ms = LONGEST_PAUSE_MS.min(pause_ms * 2);
        }
    }

    fn log_in(&self, host: &Host, timeout: Duration) -> SqlResult<Primary> {
        let timeout = self.url.connect_timeout.map_or(timeout, |asked| asked.max(timeout));
        let timeouts = (timeout, timeout.max(SHORTEST_LOGIN_TIMEOUT));
        let attempt = |encryption| {
            (self.dialect.connect)(&Login { url: &self.url, host, encryption, timeouts })
        };
        let (first, second) = match host {
            Host::Network(_) => self.url.protection.encryptions,
            Host::File(_) => (Encryption::Off, None),
        };
        let connection = attempt(first).or_else(|error| match second {
            Some(second) if error.cause == Cause::Encryption => {
                attempt(second).map_err(|later| match later.cause {
                    Cause::Encryption => error,
                    _ => later,
                })
            }
            _ => Err(error),
        })?;
        Primary::new(connection, self.dialect, timeouts.1)
    }
}

/// Every host's words, with the advice for one that answered.
fn summary(mut errors: Vec<(&Host, SqlError)>) -> SqlError {
    if errors.len() == 1 {
        return errors.remove(0).1;
    }
    let causes = || errors.iter().map(|(_, error)| error.cause);
    let cause = causes().find(|cause| !matches!(cause, Cause::Network | Cause::ReadOnly));
    let cause = cause.or(causes().find(|&cause| cause == Cause::Network));
    let texts = errors.iter().map(|(host, error)| format!("{host}: {}", error.text));
    SqlError::new(cause.unwrap_or(Cause::ReadOnly), texts.collect::<Vec<_>>().join("; "))
}
