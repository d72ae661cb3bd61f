//! A coordinator's URL. No message repeats any of it, since a slip can put a password anywhere.

use std::fmt;
use std::path::PathBuf;

use percent_encoding::percent_decode_str;

use crate::error::error;
use crate::{Error, Result};

const MAX_BYTES: usize = 4096;
const PARAMETERS: [&str; 5] = ["ca", "cert", "key", "sentinel_username", "sentinel_password"];
/// Each scheme, its kind and whether it uses TLS.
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Redis,
    Sentinel,
    Cluster,
    Etcd,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Endpoint {
    pub host: String,
    pub port: u16,
}

#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Credentials {
    pub username: Option<String>,
    pub password: Option<String>,
}

/// PEM files. Without `ca`, the system's roots are trusted.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct TlsFiles {
    pub ca: Option<PathBuf>,
    pub cert_and_key: Option<(PathBuf, PathBuf)>,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Address {
    scheme: &'static str,
    pub kind: Kind,
    pub endpoints: Vec<Endpoint>,
    pub credentials: Credentials,
    pub sentinel_credentials: Credentials,
    pub master_name: String,
    pub database: u16,
    pub tls: Option<TlsFiles>,
}

impl Address {
    pub fn parse(url: &str) -> Result<Self> {
        if url.len() > MAX_BYTES {
            return Err(malformed("is longer than the limit of 4096 bytes"));
        }
        let known = url.split_once("://").and_then(|(typed, rest)| {
            Some((SCHEMES.iter().find(|(name, ..)| name.eq_ignore_ascii_case(typed))?, rest))
        });
        let Some((&(scheme, kind, is_tls), rest)) = known else {
            let schemes = SCHEMES.map(|(name, ..)| format!("{name}://")).join(", ");
            return Err(malformed(&format!("must start with one of {schemes}")));
        };

        // At the last `@`, so that a password can be pasted as it is.
        let (user, rest) = rest.rsplit_once('@').unwrap_or(("", rest));
        if PARAMETERS.iter().any(|name| user.to_ascii_lowercase().contains(&format!("?{name}="))) {
            return Err(malformed("has an @ in a parameter: write it as %40"));
        }
        let (username, password) = user.split_once(':').unwrap_or((user, ""));
        let credentials = Credentials { username: decode(username)?, password: decode(password)? };
        if credentials.username.is_some() && credentials.password.is_none() {
            return Err(malformed(
                "has a user and no password: write user:password@ or :password@",
            ));
        }

        let (rest, query) = rest.split_once('?').unwrap_or((rest, ""));
        let (hosts, path) = rest.split_once('/').unwrap_or((rest, ""));
        let endpoints =
            hosts.split(',').map(|host| Endpoint::parse(host, kind)).collect::<Result<Vec<_>>>()?;
        if kind == Kind::Redis && endpoints.len() > 1 {
            return Err(malformed("has several hosts: use redis+sentinel:// or redis+cluster://"));
        }
        let (master_name, database) = read_path(path.trim_end_matches('/'), kind)?;

        let [ca, cert, key, username, password] = read_query(query)?;
        if kind != Kind::Sentinel && (username.is_some() || password.is_some()) {
            return Err(malformed("has a Sentinel's credentials: use redis+sentinel://"));
        }
        let cert_and_key = match (cert, key) {
            (Some(cert), Some(key)) => Some((cert.into(), key.into())),
            (None, None) => None,
            _ => return Err(malformed("has only one of cert and key: give both")),
        };
        let files = TlsFiles { ca: ca.map(PathBuf::from), cert_and_key };
        if !is_tls && files != TlsFiles::default() {
            return Err(malformed("names TLS files without TLS: use rediss:// or etcds://"));
        }
        Ok(Self {
            scheme,
            kind,
            endpoints,
            credentials,
            sentinel_credentials: Credentials { username, password },
            master_name,
            database,
            tls: is_tls.then_some(files),
        })
    }

    /// The error for a failed call. A server's words may quote a password, or drive a terminal.
    pub fn unavailable(&self, cause: &str) -> Error {
        let mut cause = cause.to_owned();
        for Credentials { password, .. } in [&self.credentials, &self.sentinel_credentials] {
            if let Some(password) = password {
                cause = cause.replace(password, "***");
            }
        }
        let cause: String =
            cause.chars().take(300).map(|c| if c.is_control() { ' ' } else { c }).collect();
        error!(
            CoordinatorUnavailable,
            "the coordinator {self} can't be used ({cause}): check its address, its credentials \
             and that it is up"
        )
    }
}

/// Leaves out the credentials and parameters.
impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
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
    fn parse(text: &str, kind: Kind) -> Result<Self> {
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
            return Err(malformed("needs a host name, an IPv4 address or an [IPv6] address"));
        }
        let port = match (port, kind) {
            ("", Kind::Redis | Kind::Cluster) => Some(6379),
            ("", Kind::Sentinel) => Some(26379),
            ("", Kind::Etcd) => Some(2379),
            _ => port.strip_prefix(':').and_then(|port| port.parse().ok()).filter(|&port| port > 0),
        };
        let port = port.ok_or_else(|| malformed("has a port that is not from 1 to 65535"))?;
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

/// The master's name and the database.
fn read_path(path: &str, kind: Kind) -> Result<(String, u16)> {
    let (name, database) = match kind {
        Kind::Sentinel => path.split_once('/').unwrap_or((path, "")),
        _ => ("", path),
    };
    let name = decode(name)?.unwrap_or_default();
    if kind == Kind::Sentinel && name.is_empty() {
        return Err(malformed("needs the master's name, as in redis+sentinel://host/mymaster"));
    }
    match (kind, database) {
        (_, "") | (Kind::Cluster, "0") => Ok((name, 0)),
        (Kind::Cluster | Kind::Etcd, _) => Err(malformed("takes no path: use namespace instead")),
        _ => match database.parse() {
            Ok(database) => Ok((name, database)),
            Err(_) => Err(malformed("has a database that is not a number from 0 to 65535")),
        },
    }
}

/// The values of `PARAMETERS`.
fn read_query(query: &str) -> Result<[Option<String>; 5]> {
    let mut values = [const { None }; 5];
    for pair in query.split('&').filter(|pair| !pair.is_empty()) {
        let (typed, value) = pair.split_once('=').unwrap_or((pair, ""));
        let Some(index) = PARAMETERS.iter().position(|name| name.eq_ignore_ascii_case(typed))
        else {
            return Err(malformed(&format!("takes only the parameters {}", PARAMETERS.join(", "))));
        };
        values[index] = decode(value)?;
    }
    Ok(values)
}

fn decode(text: &str) -> Result<Option<String>> {
    let decoded = percent_decode_str(text).decode_utf8();
    let decoded =
        decoded.map_err(|_| malformed("has an escape that is not UTF-8: write % as %25"))?;
    Ok(Some(decoded.into_owned()).filter(|text| !text.is_empty()))
}

fn malformed(problem: &str) -> Error {
    error!(InvalidConfig, "the coordinator's URL {problem}")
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
        ] {
            assert_eq!(Address::parse(url).map(|address| address.to_string()), Ok(shown.into()));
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
            ("rediss://host?cert=x", "give both"),
            ("redis://:%ff@host", "not UTF-8"),
            ("redis://host?sentinel_password=s3cret", "Sentinel"),
            ("redis+sentinel://host", "master's name"),
            ("redis+sentinel://host:1/m?Sentinel_Password=a@s3cret/x", "%40"),
            ("redis+cluster://host/1", "no path"),
            (&format!("etcd://{}", "h".repeat(4096)), "limit"),
        ] {
            let error = Address::parse(url).err().expect(url).to_string();
            assert!(error.contains(problem) && !error.contains("s3cret"), "{url}: {error}");
        }
    }
}
