//! A coordinator's URL. No message repeats any of it, since a slip can put a password anywhere.

use std::fmt;
use std::path::PathBuf;

use super::credentials::Credentials;
use super::database_url::{DatabaseUrl, other_dialect};
use super::fault::Fault;
use super::parameters::Parameters;
use super::url::{Problem, Url, decode};
use crate::error::error;
use crate::{Error, Result};

const MAX_BYTES: usize = 4096;
/// How redis-rs's URLs turn verification off.
const INSECURE: &str = "#insecure";
/// Each scheme, its kind and whether it uses TLS. `valkey` may stand for `redis` in any.
const SCHEMES: [(&str, Kind, bool); 8] = [
    ("redis", Kind::Redis, false),
    ("rediss", Kind::Redis, true),
    ("redis+sentinel", Kind::Sentinel, false),
    ("rediss+sentinel", Kind::Sentinel, true),
    ("redis+cluster", Kind::Cluster, false),
    ("rediss+cluster", Kind::Cluster, true),
    ("etcd", Kind::Etcd, false),
    ("etcds", Kind::Etcd, true),
];
/// Redis on a Unix socket, as redis-py, redis-rs, Celery and Lettuce write it.
const SOCKET_SCHEMES: [&str; 4] = ["unix", "redis+unix", "redis+socket", "redis-socket"];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Kind {
    #[default]
    Redis,
    Sentinel,
    Cluster,
    Etcd,
    Sql,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Endpoint {
    pub host: String,
    pub port: u16,
}

/// PEM files. Without `ca`, the system's roots are trusted.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct TlsFiles {
    pub ca: Option<PathBuf>,
    pub cert_and_key: Option<(PathBuf, PathBuf)>,
}

/// What is checked of a server's certificate, from most to least. One that is itself in the `ca`
/// file is *pinned*, and needs no issuer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verification {
    /// Its issuer and its host name.
    Full,
    /// As `Full`, but a pinned certificate may have any name.
    #[default]
    FullUnlessPinned,
    ChainOnly,
    /// Only that the server has its key, on which PostgreSQL's channel binding rests.
    KeyOnly,
    Off,
}

#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Address {
    scheme: String,
    pub kind: Kind,
    /// Empty if there is a socket.
    pub endpoints: Vec<Endpoint>,
    pub socket: Option<String>,
    pub credentials: Credentials,
    pub sentinel_credentials: Credentials,
    pub master_name: String,
    pub database: u16,
    pub tls: Option<TlsFiles>,
    pub verification: Verification,
    /// All of a database's URL. Of the above, it has only its credentials.
    pub sql: Option<DatabaseUrl>,
}

impl Address {
    pub fn parse(url: &str) -> Result<Self> {
        Self::read(url).map_err(|problem| error!(InvalidConfig, "the coordinator's URL {problem}"))
    }

    /// The kind of store that a URL's scheme names.
    pub fn kind_of(url: &str) -> Option<Kind> {
        Some(Scheme::read(url.split_once("://")?.0)?.kind)
    }

    pub fn read(url: &str) -> Result<Self, Problem> {
        if url.len() > MAX_BYTES {
            return Err("is longer than the limit of 4096 bytes".into());
        }
        if let Some(sql) = DatabaseUrl::read(url).transpose()? {
            let credentials = sql.credentials.clone();
            return Ok(Self { kind: Kind::Sql, credentials, sql: Some(sql), ..Self::default() });
        }
        let known =
            url.split_once("://").and_then(|(typed, rest)| Some((Scheme::read(typed)?, rest)));
        let Some((Scheme { name: scheme, kind, is_tls, is_socket }, rest)) = known else {
            if let Some(problem) = other_dialect(url).filter(|_| !url.contains("://")) {
                return Err(problem.into());
            }
            let schemes = SCHEMES.map(|(name, ..)| format!("{name}://")).join(", ");
            return Err(format!(
                "must start with one of postgres://, mysql://, {schemes}, valkey://, unix://"
            ));
        };

        let unmarked = rest.strip_suffix(INSECURE);
        let url =
            Url::split(unmarked.unwrap_or(rest), |it, _| Parameters::takes_text(it, is_socket));
        // The end of that parameter, which may be a secret, would be taken for the host.
        if [url.username, url.password.unwrap_or_default()].into_iter().any(Parameters::start_in) {
            return Err("has an @ in a parameter: write it as %40".into());
        }
        let (place, mut given) = (url.place, Parameters::read(&url.parameters, is_socket)?);
        given.verification = given.verification.max(unmarked.map(|_| Verification::Off));

        let username = decode(url.username)?.or(given.username.take());
        let password = decode(url.password.unwrap_or_default())?.or(given.password.take());
        let password_file = given.password_file.map(PathBuf::from);
        // `user:@` is a Redis user that has no password.
        let needs_none = kind != Kind::Etcd && url.password.is_some();
        if username.is_some() && password.is_none() && password_file.is_none() && !needs_none {
            return Err("has a user and no password: write user:password@ or :password@".into());
        }

        let (endpoints, socket, path) = if is_socket {
            (Vec::new(), Some(read_socket(place)?), "")
        } else {
            let (hosts, path) = place.split_once('/').unwrap_or((place, ""));
            let port = match kind {
                Kind::Sentinel => 26379,
                Kind::Etcd => 2379,
                _ => 6379,
            };
            let endpoints = hosts.split(',').map(|host| Endpoint::parse(host, port));
            (endpoints.collect::<Result<_, _>>()?, None, path.trim_matches('/'))
        };
        if kind == Kind::Redis && endpoints.len() > 1 {
            return Err("has several hosts: use redis+sentinel:// or redis+cluster://".into());
        }
        let (master_name, database) = read_path(path, given.database.as_deref(), kind)?;

        let sentinel_credentials = Credentials {
            username: given.sentinel_username,
            password: given.sentinel_password,
            password_file: None,
        };
        if kind != Kind::Sentinel && sentinel_credentials != Credentials::default() {
            return Err("has a Sentinel's credentials: use redis+sentinel://".into());
        }
        let cert_and_key = match (given.cert, given.key) {
            (Some(cert), Some(key)) => Some((cert.into(), key.into())),
            (None, None) => None,
            _ => return Err("has only one of cert and key: give both".into()),
        };
        let files = TlsFiles { ca: given.ca.map(PathBuf::from), cert_and_key };
        if !is_tls && (files != TlsFiles::default() || given.verification.is_some()) {
            return Err("has TLS settings without TLS: use rediss:// or etcds://".into());
        }
        Ok(Self {
            scheme,
            kind,
            endpoints,
            socket,
            credentials: Credentials { username, password, password_file },
            sentinel_credentials,
            master_name,
            database,
            tls: is_tls.then_some(files),
            verification: given.verification.unwrap_or_default(),
            sql: None,
        })
    }

    /// The error for a failed call.
    pub fn unavailable(&self, fault: impl Into<Fault>) -> Error {
        error!(CoordinatorUnavailable, "the coordinator {}", self.explain(fault.into()))
    }

    /// A server's words may quote a password, or drive a terminal.
    pub fn explain(&self, Fault { mut cause, advice }: Fault) -> String {
        for credentials in [&self.credentials, &self.sentinel_credentials] {
            if let Ok(Some(password)) = credentials.current_password() {
                cause = cause.replace(&password, "***");
            }
        }
        let cause: String = cause.chars().take(300).collect();
        let advice =
            advice.as_deref().unwrap_or("check its address, its credentials and that it is up");
        format!("{self} can't be used ({cause}): {advice}").replace(char::is_control, " ")
    }
}

struct Scheme {
    name: String,
    kind: Kind,
    is_tls: bool,
    is_socket: bool,
}

impl Scheme {
    fn read(typed: &str) -> Option<Self> {
        let name = typed.to_ascii_lowercase();
        let usual = name.replacen("valkey", "redis", 1);
        if SOCKET_SCHEMES.contains(&usual.as_str()) {
            return Some(Self { name, kind: Kind::Redis, is_tls: false, is_socket: true });
        }
        let &(_, kind, is_tls) = SCHEMES.iter().find(|(known, ..)| *known == usual)?;
        Some(Self { name, kind, is_tls, is_socket: false })
    }
}

/// Leaves out the credentials and parameters.
impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(sql) = &self.sql {
            return sql.fmt(f);
        }
        if let Some(path) = &self.socket {
            return write!(f, "{}://{}?db={}", self.scheme, path.escape_debug(), self.database);
        }
        let endpoints: Vec<_> = self.endpoints.iter().map(Endpoint::to_string).collect();
        write!(f, "{}://{}", self.scheme, endpoints.join(","))?;
        if self.kind == Kind::Sentinel {
            write!(f, "/{}", self.master_name.escape_default())?;
        }
        if self.database != 0 {
            write!(f, "/{}", self.database)?;
        }
        Ok(())
    }
}

impl Endpoint {
    pub fn parse(text: &str, default_port: u16) -> Result<Self, Problem> {
        let text = text.trim();
        let (host, port, punctuation) = match text.strip_prefix('[').and_then(|t| t.split_once(']'))
        {
            Some((host, port)) => (host, port, ":."),
            None => {
                let (host, port) = text.split_at(text.find(':').unwrap_or(text.len()));
                (host, port, ".-_")
            }
        };
        if host.is_empty()
            || !host.chars().all(|c| c.is_ascii_alphanumeric() || punctuation.contains(c))
        {
            return Err("needs a host name, an IPv4 address or an [IPv6] address; Redis's socket \
                        is unix:///path"
                .into());
        }
        let port = match port {
            "" | ":" => Some(default_port),
            _ => port.strip_prefix(':').and_then(|port| port.parse().ok()).filter(|&port| port > 0),
        };
        let port = port.ok_or("has a port that is not from 1 to 65535")?;
        Ok(Self { host: host.to_ascii_lowercase(), port })
    }
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.host.contains(':') {
            true => write!(f, "[{}]:{}", self.host, self.port),
            false => write!(f, "{}:{}", self.host, self.port),
        }
    }
}

/// The master's name and the database, which may be a `parameter` instead.
fn read_path(path: &str, parameter: Option<&str>, kind: Kind) -> Result<(String, u16), Problem> {
    let (name, database) = match kind {
        Kind::Sentinel => path.split_once('/').unwrap_or((path, "")),
        _ => ("", path),
    };
    let name = decode(name)?.unwrap_or_default();
    if kind == Kind::Sentinel && name.is_empty() {
        return Err("needs the master's name, as in redis+sentinel://host/mymaster".into());
    }
    // Clients differ on which wins, and each database is a fleet of its own.
    if !database.is_empty() && parameter.is_some_and(|other| other != database) {
        return Err("names two databases: give one".into());
    }
    match (kind, parameter.unwrap_or(database)) {
        (_, "") | (Kind::Cluster, "0") => Ok((name, 0)),
        (Kind::Cluster | Kind::Etcd, _) => {
            Err("takes no path or database: use namespace instead".into())
        }
        (_, database) => match database.parse() {
            Ok(database) => Ok((name, database)),
            Err(_) => Err("has a database that is not a number from 0 to 65535".into()),
        },
    }
}

fn read_socket(path: &str) -> Result<String, Problem> {
    if !cfg!(unix) {
        return Err("names a Unix socket, which this system lacks: use redis://".into());
    }
    let path = decode(path.strip_prefix("localhost").unwrap_or(path))?;
    path.filter(|path| path.starts_with('/') && path.len() > 1)
        .ok_or_else(|| "needs a socket's whole path, as in unix:///run/redis.sock".into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_is_read_and_shown_without_secrets() {
        for (url, shown) in [
            ("redis://cache", "redis://cache:6379"),
            ("REDIS://Cache:7000/", "redis://cache:7000"),
            ("rediss://app:s3cret@[::1]:1/3?ca=/ca.pem", "rediss://[::1]:1/3"),
            (
                "redis+sentinel://a, b:1/m/2?sentinel_password=s3cret",
                "redis+sentinel://a:26379,b:1/m/2",
            ),
            ("rediss+cluster://:s3cret@a,b/0", "rediss+cluster://a:6379,b:6379"),
            ("etcds://root:s3cret@a,b?cert=c&key=k", "etcds://a:2379,b:2379"),
            ("redis+sentinel://a:1/m?Sentinel_Password=b@s3cret/x", "redis+sentinel://a:1/m"),
            ("etcd://root@a?password_file=/b@c", "etcd://a:2379"),
            ("Valkey://app:@cache:/0", "valkey://cache:6379"),
            ("valkeys://cache//2?db=2#insecure", "valkeys://cache:6379/2"),
            ("valkey+sentinel://a/m?db=1", "valkey+sentinel://a:26379/m/1"),
        ] {
            assert_eq!(Address::parse(url).map(|address| address.to_string()), Ok(shown.into()));
        }
    }

    #[cfg(unix)]
    #[test]
    fn a_socket_is_read_as_each_client_writes_it() {
        for url in [
            "unix://app:s3cret@/run/a%40b.sock?db=2",
            "unix:///run/a@b.sock?db=2&username=app&password=s3cret",
            "redis+unix://localhost/run/a%40b.sock?db=2&user=app&pass=s3cret",
            "valkey+socket://app:s3cret@/run/a%40b.sock?virtual_host=2",
            "redis-socket://app:s3cret@/run/a%40b.sock?database=2",
        ] {
            let address = Address::parse(url).unwrap();
            assert!(address.to_string().ends_with(":///run/a@b.sock?db=2"), "{address}");
            let Credentials { username, password, .. } = address.credentials;
            assert_eq!((username, password), (Some("app".into()), Some("s3cret".into())));
        }
        for url in ["unix://", "unix://redis.sock", "unix://:s3cret@/"] {
            assert!(Address::read(url).is_err_and(|problem| problem.contains("whole path")));
        }
    }

    #[test]
    fn verification_is_weakened_only_in_so_many_words() {
        use Verification::{ChainOnly, FullUnlessPinned, Off};
        for (end, expected) in [
            ("", FullUnlessPinned),
            ("?ssl_ca_certs=a&ssl_cert_reqs=CERT_REQUIRED", FullUnlessPinned),
            ("?ssl_cert_reqs=optional&skip_verify=false", FullUnlessPinned),
            ("?ca=a%23insecure", FullUnlessPinned),
            ("?verify=full", Verification::Full),
            ("?ssl_check_hostname=true", Verification::Full),
            ("?verify=ca", ChainOnly),
            ("?ssl_check_hostname=False", ChainOnly),
            ("?verify=none", Off),
            ("?ssl_cert_reqs=none&ssl_check_hostname=false", Off),
            ("/0?ssl_cert_reqs=CERT_NONE", Off),
            ("?verifyPeer=NONE", Off),
            ("?skip_verify=1", Off),
            ("#insecure", Off),
            ("/#insecure", Off),
            ("/1?cert=c&key=k#insecure", Off),
        ] {
            let address = Address::parse(&format!("rediss://:a#insecure@host{end}")).unwrap();
            assert_eq!(address.verification, expected, "{end}");
        }
    }

    #[test]
    fn a_password_is_read_escaped_or_as_it_is() {
        for url in ["redis://:a@b/c?d#e:f@host", "redis://:a%40b%2Fc%3Fd%23e%3Af@host"] {
            let address = Address::parse(url).unwrap();
            assert_eq!(address.credentials.password.as_deref(), Some("a@b/c?d#e:f"));
            let error = address.unavailable("no such command: AUTH a@b/c?d#e:f\x1b[2J").to_string();
            assert!(error.contains("AUTH *** [2J"), "{error}");
        }
    }

    #[test]
    fn a_bad_url_is_refused_without_being_repeated() {
        for (url, problem) in [
            ("s3cret", "must start with"),
            ("http://:s3cret@host", "must start with"),
            ("redis://", "needs a host"),
            ("redis://app:s3cret", "port"),
            ("redis://host:0", "port"),
            ("redis://s3cret@host", "no password"),
            ("redis://a,b", "several hosts"),
            ("redis://host/s3cret", "database"),
            ("redis://host?password=s3cret", "only the parameters"),
            ("redis://host?ca=x", "without TLS"),
            ("redis://host#insecure", "without TLS"),
            ("rediss://host?verify=s3cret", "full, ca or none"),
            ("rediss://host?ssl_cert_reqs=", "required or none"),
            ("redis://host/1?db=2", "two databases"),
            ("redis:///run/redis.sock", "unix://"),
            ("etcd://root:@host", "no password"),
            ("rediss://host:1?verify=ca&key=a@s3cret", "give both"),
            ("app:s3cret@tcp(db:3306)/shop", "write mysql://USER:PASSWORD@HOST"),
            ("host=db password=s3cret dbname=shop", "write postgres://USER:PASSWORD@HOST"),
            ("rediss://host?cert=x", "give both"),
            ("redis://:%ff@host", "not UTF-8"),
            ("redis://host?sentinel_password=s3cret", "Sentinel"),
            ("redis+sentinel://host", "master's name"),
            ("redis+sentinel://host:PORT/m?sentinel_password=a@s3cret/x", "%40"),
            ("redis+cluster://host/1", "no path"),
            (&format!("etcd://{}", "h".repeat(4096)), "limit"),
        ] {
            let error = Address::parse(url).err().expect(url).to_string();
            assert!(error.contains(problem) && !error.contains("s3cret"), "{url}: {error}");
        }
    }
}
