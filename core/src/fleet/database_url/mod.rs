//! A database's URL, as any of its drivers and frameworks writes it. No message repeats any of it.

mod encryption;
mod settings;

use std::fmt;
use std::time::Duration;

use super::address::Endpoint;
use super::credentials::Credentials;
use super::socket::Host;
use super::url::{Problem, Url, decode};
#[cfg_attr(not(feature = "_sql"), allow(unused_imports))]
pub(super) use encryption::{Encryption, Protection};
use settings::Settings;

type Variables<'a> = &'a dyn Fn(&str) -> Option<String>;

/// Where libpq looks when it is given no host.
const POSTGRES_HOST: &str = match () {
    () if cfg!(target_os = "linux") => "/var/run/postgresql",
    () if cfg!(unix) => "/tmp",
    () => "localhost",
};
const LONGEST_CONNECT_S: u64 = 30;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Engine {
    Postgres,
    Mysql,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct DatabaseUrl {
    pub engine: Engine,
    /// At least one.
    pub hosts: Vec<Host>,
    pub credentials: Credentials,
    pub database: Option<String>,
    pub protection: Protection,
    /// libpq's, by which some services route a connection.
    pub options: Option<String>,
    pub connect_timeout: Option<Duration>,
}

impl Engine {
    /// From a scheme such as `postgresql+psycopg` or `jdbc:mariadb:sequential`.
    fn of(scheme: &str) -> Option<Self> {
        let scheme = scheme.to_ascii_lowercase();
        match scheme.trim_start_matches("jdbc:").split(['+', ':']).next()? {
            "postgres" | "postgresql" | "postgis" | "pgsql" => Some(Self::Postgres),
            "mysql" | "mariadb" | "mysql2" | "trilogy" => Some(Self::Mysql),
            _ => None,
        }
    }

    /// Its scheme, and its Cargo feature.
    pub fn name(self) -> &'static str {
        match self {
            Self::Postgres => "postgres",
            Self::Mysql => "mysql",
        }
    }
}

impl DatabaseUrl {
    /// `None` if the scheme is not a database's.
    pub fn read(url: &str) -> Option<Result<Self, Problem>> {
        Self::read_with(url, &|name| std::env::var(name).ok())
    }

    fn read_with(url: &str, variable: Variables<'_>) -> Option<Result<Self, Problem>> {
        let (scheme, rest) = url.split_once("://")?;
        Some(Self::read_rest(Engine::of(scheme)?, rest, variable))
    }

    fn read_rest(engine: Engine, rest: &str, variable: Variables<'_>) -> Result<Self, Problem> {
        let Url { username, password, place, parameters } =
            Url::split(rest, settings::is_parameter);
        let (hosts, database) = split_place(place);

        let mut given = Settings::default();
        if engine == Engine::Postgres {
            given.add_libpq_variables(variable);
        }
        given.add("user", decode(username)?);
        given.add("password", decode(password.unwrap_or_default())?);
        given.add("host", decode(hosts)?);
        // It also names the socket in a folder that a parameter gives.
        given.add("port", only_port(hosts));
        given.add("dbname", decode(database.trim_end_matches('/'))?);
        given.add_parameters(&parameters)?;
        given.refuse_what_would_be_lost()?;

        let database = given.get(&["dbname", "database", "db"]).map(str::to_owned);
        if engine == Engine::Mysql && database.is_none() {
            return Err("needs a database, as in mysql://user:password@host/database".into());
        }
        let username = given.get(&["user", "username"]).map(str::to_owned);
        let seconds = given.get(&["connecttimeout"]).and_then(|it| it.parse::<u64>().ok());
        Ok(Self {
            engine,
            hosts: read_hosts(engine, &given)?,
            credentials: Credentials {
                username: username.or_else(|| variable("USER").filter(|_| engine == Engine::Mysql)),
                password: given.get(&["password", "passwd"]).map(str::to_owned),
                password_file: given.get(&["passwordfile"]).map(Into::into),
            },
            database,
            protection: Protection::read(engine, &given, variable)?,
            options: given.get(&["options"]).map(str::to_owned),
            // MySQL's drivers give it in milliseconds.
            connect_timeout: seconds
                .filter(|_| engine == Engine::Postgres)
                .map(|seconds| Duration::from_secs(seconds.min(LONGEST_CONNECT_S))),
        })
    }
}

/// The port in the text of one host.
fn only_port(hosts: &str) -> Option<String> {
    let port = hosts.rsplit_once(':')?.1;
    (!hosts.contains(',') && port.parse::<u16>().is_ok()).then(|| port.to_owned())
}

/// The hosts and the database. Go's driver writes `tcp(host:port)` and `unix(/path)`.
fn split_place(place: &str) -> (&str, &str) {
    let wrapped = place.strip_prefix("tcp(").or(place.strip_prefix("unix("));
    let wrapped = wrapped.and_then(|rest| rest.split_once(")/"));
    wrapped.or(place.split_once('/')).unwrap_or((place, ""))
}

/// What to write in place of a database's address that is no URL.
pub(super) fn other_dialect(text: &str) -> Option<&'static str> {
    if ["tcp(", "unix(", "@/"].iter().any(|it| text.contains(it)) {
        return Some("is a DSN of Go's MySQL driver: write mysql://USER:PASSWORD@HOST:PORT/DBNAME");
    }
    let is_key = |word: &str| ["host", "dbname", "user", "service"].contains(&word.trim());
    (text.contains('=') && text.split([' ', '=']).any(is_key)).then_some(
        "is in libpq's key=value form: write postgres://USER:PASSWORD@HOST:PORT/DBNAME?sslmode=MODE",
    )
}

fn read_hosts(engine: Engine, given: &Settings) -> Result<Vec<Host>, Problem> {
    let (default_host, default_port) = match engine {
        Engine::Postgres => (POSTGRES_HOST, "5432"),
        Engine::Mysql => ("localhost", "3306"),
    };
    let socket = given.get(&["socket", "socketpath", "unixsocket", "unixsock", "localsocket"]);
    let hosts = socket.or(given.get(&["host"])).unwrap_or(default_host);
    let ports: Vec<_> = given.get(&["port"]).unwrap_or(default_port).split(',').collect();
    let read = |(index, text): (usize, &str)| {
        let port = ports.get(index).unwrap_or(&ports[0]).trim().parse().ok().filter(|&it| it > 0);
        let port = port.ok_or("has a port that is not from 1 to 65535")?;
        let text = text.trim();
        if !text.starts_with('/') {
            let host = if text.is_empty() || text.starts_with(':') { "localhost" } else { "" };
            return Endpoint::parse(&format!("{host}{text}"), port).map(Host::Network);
        }
        // PostgreSQL's is named by its folder and port. A folder of Cloud SQL's has colons.
        let own_port = text.rsplit_once(':').and_then(|(path, it)| Some((path, it.parse().ok()?)));
        let (path, port) = own_port.unwrap_or((text, port));
        Ok(Host::File(match engine {
            Engine::Postgres if !path.contains("/.s.PGSQL.") => {
                format!("{}/.s.PGSQL.{port}", path.trim_end_matches('/'))
            }
            _ => path.to_owned(),
        }))
    };
    hosts.split(',').enumerate().map(read).collect()
}

/// Leaves out the credentials and parameters.
impl fmt::Display for DatabaseUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shown = |host: &Host| host.to_string().replace('/', "%2F");
        let hosts: Vec<_> = self.hosts.iter().map(shown).collect();
        let database = self.database.as_deref().unwrap_or_default().escape_debug();
        write!(f, "{}://{}/{database}", self.engine.name(), hosts.join(","))
    }
}

#[cfg(all(test, not(loom)))]
mod tests;
