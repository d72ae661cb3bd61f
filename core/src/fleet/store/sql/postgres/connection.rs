//! A blocking face for tokio-postgres. Its runtime has no thread, and runs only during a call.

use std::error::Error as _;
use std::io;
use std::time::Duration;

use tokio::io::{AsyncRead, AsyncWrite};
use tokio::runtime::{Builder, Runtime};
use tokio::task::JoinHandle;
use tokio_postgres::config::{ChannelBinding, SslMode};
use tokio_postgres::tls::MakeTlsConnect;
use tokio_postgres::types::{ToSql, Type};
use tokio_postgres::{Client, Config, Error};
use tokio_postgres_rustls::MakeRustlsConnect;

use crate::fleet::database_url::Encryption;
use crate::fleet::socket::Host;
use crate::fleet::socket::Socket;
use crate::fleet::store::sql::dialect::{Connection, Login, Rows};
use crate::fleet::store::sql::error::{Cause, SqlError, SqlResult};

const APPLICATION: &str = "rimeid";
const LONGEST_CANCEL: Duration = Duration::from_millis(500);
const LONGEST_GOODBYE: Duration = Duration::from_millis(100);

trait Stream: AsyncRead + AsyncWrite + Unpin + Send {}
impl<T: AsyncRead + AsyncWrite + Unpin + Send> Stream for T {}
type AnyStream = Box<dyn Stream>;

struct Postgres {
    /// `None` only while this is dropped.
    client: Option<Client>,
    traffic: JoinHandle<Result<(), Error>>,
    runtime: Runtime,
    host: Host,
    tls: MakeRustlsConnect,
    /// Whether a statement is unanswered.
    is_busy: bool,
}

pub(super) fn connect(login: &Login) -> SqlResult<Box<dyn Connection>> {
    let Login { url, host, password, encryption, timeouts } = *login;
    let mut config = Config::new();
    config.application_name(APPLICATION).ssl_mode(match encryption {
        Encryption::Off => SslMode::Disable,
        Encryption::IfOffered => SslMode::Prefer,
        Encryption::Required => SslMode::Require,
    });
    if let Some(user) = &url.credentials.username {
        config.user(user);
    }
    if let Some(password) = password {
        config.password(password);
    }
    if let Some(database) = &url.database {
        config.dbname(database);
    }
    if let Some(options) = &url.options {
        config.options(options);
    }
    if url.protection.needs_channel_binding {
        config.channel_binding(ChannelBinding::Require);
    }

    let tls = MakeRustlsConnect::new(login.tls_config()?);
    let socket = host.connect(timeouts.0)?;
    let runtime = Builder::new_current_thread().enable_io().enable_time().build()?;
    let (client, traffic) = wait(&runtime, timeouts.1, async {
        Ok(config.connect_raw(asynchronous(socket)?, tls_to(host, &tls)).await?)
    })?;
    let (client, traffic) = (Some(client), runtime.spawn(traffic));
    Ok(Box::new(Postgres { client, traffic, runtime, host: host.clone(), tls, is_busy: false }))
}

fn tls_to(
    host: &Host,
    tls: &MakeRustlsConnect,
) -> <MakeRustlsConnect as MakeTlsConnect<AnyStream>>::TlsConnect {
    let name = if let Host::Network(endpoint) = host { &endpoint.host } else { "localhost" };
    let Ok(tls) = MakeTlsConnect::<AnyStream>::make_tls_connect(&mut tls.clone(), name);
    tls
}

fn asynchronous(socket: Socket) -> io::Result<AnyStream> {
    Ok(match socket {
        Socket::Network(socket) => {
            socket.set_nonblocking(true)?;
            Box::new(tokio::net::TcpStream::from_std(socket)?)
        }
        #[cfg(unix)]
        Socket::File(socket) => {
            socket.set_nonblocking(true)?;
            Box::new(tokio::net::UnixStream::from_std(socket)?)
        }
    })
}

fn wait<T>(
    runtime: &Runtime,
    timeout: Duration,
    answer: impl Future<Output = SqlResult<T>>,
) -> SqlResult<T> {
    let answer = runtime.block_on(async { tokio::time::timeout(timeout, answer).await });
    answer.map_err(io::Error::from)?
}

impl Postgres {
    fn ask<T>(
        &mut self,
        timeout: Duration,
        question: impl AsyncFnOnce(&Client) -> Result<T, Error>,
    ) -> SqlResult<T> {
        let client = self.client.as_ref().ok_or(io::Error::other("it was closed"))?;
        self.is_busy = true;
        let answer = wait(&self.runtime, timeout, async { Ok(question(client).await) })?;
        self.is_busy = false;
        Ok(answer?)
    }

    /// A session that waits for a lock or a standby does not notice that its client has gone, so
    /// each retry would leave one more behind.
    fn cancel(&self, client: &Client) -> SqlResult<()> {
        let socket = self.host.connect(LONGEST_CANCEL)?;
        wait(&self.runtime, LONGEST_CANCEL, async {
            let tls = tls_to(&self.host, &self.tls);
            Ok(client.cancel_token().cancel_query_raw(asynchronous(socket)?, tls).await?)
        })
    }
}

impl Connection for Postgres {
    fn query(&mut self, statement: &str, values: &[&str], timeout: Duration) -> SqlResult<Rows> {
        // With the types given, the statement needs no name and travels in one piece.
        let values: Vec<(&(dyn ToSql + Sync), _)> =
            values.iter().map(|value| (value as _, Type::TEXT)).collect();
        self.ask(timeout, async |client| {
            let mut rows = Vec::new();
            for row in client.query_typed(statement, &values).await? {
                let text = |column| row.try_get(column).map(Option::<String>::unwrap_or_default);
                rows.push((0..row.len()).map(text).collect::<Result<_, _>>()?);
            }
            // Every write returns what it changed.
            Ok(Rows { changed: rows.len() as u64, rows })
        })
    }

    fn run_script(&mut self, statements: &[&str], timeout: Duration) -> SqlResult<()> {
        // One message is one transaction, which is never open while the server waits for us.
        // Each statement must see what others did before it got its turn.
        let script =
            format!("SET TRANSACTION ISOLATION LEVEL READ COMMITTED; {}", statements.join(";"));
        self.ask(timeout, async |client| client.batch_execute(&script).await)
    }

    /// A pooler logged in before we came, so it gives our name with a `SET`, or not at all.
    fn is_direct(&mut self, timeout: Duration) -> SqlResult<bool> {
        let question = "SELECT setting, source FROM pg_settings WHERE name = 'application_name'";
        Ok(self.query(question, &[], timeout)?.first()? == [APPLICATION, "client"])
    }
}

/// Says goodbye, which also ends a session whose socket a forked child still has open.
impl Drop for Postgres {
    fn drop(&mut self) {
        if let Some(client) = self.client.take().filter(|_| self.is_busy) {
            let _ = self.cancel(&client);
        }
        let _ = wait(&self.runtime, LONGEST_GOODBYE, async { Ok((&mut self.traffic).await) });
    }
}

impl From<Error> for SqlError {
    fn from(error: Error) -> Self {
        let Some(refusal) = error.as_db_error() else {
            let text =
                error.source().map_or(error.to_string(), |cause| format!("{error}: {cause}"));
            // The driver's kinds of error are private.
            let cause = match &text {
                text if text.contains("TLS") || text.contains("fatal alert") => Cause::Encryption,
                text if text.contains("authentication") || text.contains("password") => {
                    Cause::Login
                }
                _ => Cause::Network,
            };
            return Self::new(cause, text);
        };
        let text = refusal.message();
        let cause = match refusal.code().code() {
            "28000" if text.contains("pg_hba.conf") => Cause::Encryption,
            "28P01" => Cause::Password,
            // PAM and LDAP, behind which are tokens and directories that lock accounts.
            "28000" | "08P01" if text.contains("authentication failed") => Cause::Password,
            "28000" | "3D000" => Cause::Login,
            "53300" | "57P03" => Cause::Busy,
            // PgBouncer has one code for all its refusals.
            "08P01" if text.contains("no more connections") => Cause::Busy,
            "08P01" if text.contains("SSL") => Cause::Encryption,
            "08P01" if text.contains("authentication") || text.contains("no such") => Cause::Login,
            // Supavisor's.
            "XX000" if text.to_lowercase().contains("max client") => Cause::Busy,
            "57P01" | "57P02" => Cause::Network,
            "25006" => Cause::ReadOnly,
            "42501" | "3F000" => Cause::Denied,
            "42P01" | "42704" => Cause::NoTable,
            "42883" | "0A000" | "55000" => Cause::Unsupported,
            "40001" | "40P01" => Cause::Race,
            _ => Cause::Other,
        };
        Self::new(cause, text)
    }
}
