//! The one connection that a process has to a database, however many leases it holds there.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::Duration;

use super::dialect::{Dialect, Login};
use super::error::{Cause, SqlError, SqlResult};
use super::primary::Primary;
use crate::fleet::database_url::{DatabaseUrl, Encryption, Engine};
use crate::fleet::fault::{Fault, SILENCE};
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
/// Where the default isolation is `serializable`, even a read can lose a race.
const MOST_ASKS: usize = 16;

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
            Some(open) if clock::monotonic() < open.since + LONGEST_LIFE => open,
            Some(aged) => self.replace(aged, &mut state, timeout)?,
            None => self.connect(&mut state, timeout, LONGEST_SEARCH)?,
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

    /// Runs `action` on a connection that nothing uses afterwards.
    pub fn once<T>(
        &self,
        timeout: Duration,
        action: fn(&mut Primary) -> SqlResult<T>,
    ) -> SqlResult<T> {
        let mut state = self.lock();
        let open = state.open.take();
        action(&mut open.map_or_else(|| self.connect(&mut state, timeout, LONGEST_SEARCH), Ok)?)
    }

    /// For an `action` that writes nothing. It runs again if the connection may only have been
    /// stale, as after a restart, a failover or a dropped table.
    pub fn ask<T>(
        &self,
        timeout: Duration,
        action: impl Fn(&mut Primary) -> SqlResult<T>,
    ) -> SqlResult<T> {
        let mut may_be_stale = self.lock().open.is_some();
        for _ in 1..MOST_ASKS {
            match self.with(timeout, &action) {
                Err(error)
                    if may_be_stale || matches!(error.cause, Cause::NoTable | Cause::Race) => {}
                answer => return answer,
            }
            may_be_stale = false;
        }
        self.with(timeout, action)
    }

    /// A fleet must not use up the connections that its application needs. So a holder keeps one
    /// between renewals only where it can see that there is room.
    pub fn rest(&self, is_last: bool) {
        self.lock().open.take_if(|open| is_last || !open.has_room);
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A connection outlives its password, as the application's own do. So one that is only old is
    /// kept if no new one is let in.
    fn replace(
        &self,
        mut aged: Primary,
        state: &mut State,
        timeout: Duration,
    ) -> SqlResult<Primary> {
        match self.connect(state, timeout, Duration::ZERO) {
            Err(error)
                if matches!(error.cause, Cause::Login | Cause::Password | Cause::Encryption) =>
            {
                aged.look_for_room().map(|()| aged)
            }
            Err(error) if error.cause == Cause::Busy => {
                drop(aged);
                self.connect(state, timeout, LONGEST_SEARCH)
            }
            new => new,
        }
    }

    /// To the first host that takes writes. A busy one is asked again for `patience`.
    fn connect(
        &self,
        state: &mut State,
        timeout: Duration,
        patience: Duration,
    ) -> SqlResult<Primary> {
        let (hosts, deadline) = (&self.url.hosts, clock::monotonic() + patience);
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
            if !is_busy || clock::monotonic() >= deadline {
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
        let unsent =
            |Fault { cause, advice }| SqlError { cause: Cause::Login, text: cause, advice };
        let trial = self.url.credentials.begin_login(host).map_err(unsent)?;
        let password = trial.password.as_deref();
        let attempt = |encryption| {
            (self.dialect.connect)(&Login { url: &self.url, host, password, encryption, timeouts })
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
        });
        match &connection {
            Ok(_) => trial.accepted(),
            Err(SqlError { cause: Cause::Password, text, .. }) => trial.refused(text),
            Err(_) => {}
        }
        Primary::new(connection?, self.dialect, timeouts.1).map_err(|error| {
            match error.text == SILENCE {
                true => error.advise(
                    "it took the login and then no statement, so if it is a pooler, give it more \
                 connections to the server",
                ),
                false => error,
            }
        })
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
    let (cause, text) = (cause.unwrap_or(Cause::ReadOnly), texts.collect::<Vec<_>>().join("; "));
    SqlError { cause, text, advice: errors.into_iter().find_map(|(_, error)| error.advice) }
}
