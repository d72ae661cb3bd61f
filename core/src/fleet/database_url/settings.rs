//! The settings in a database's URL, by name: those that are obeyed, refused and ignored.
//!
//! Each driver has parameters of its own, so an unknown one is ignored. The exception is whatever
//! could take its client to another database, or have it check a server that we would not.

use super::Variables;
use crate::fleet::url::{Problem, decode, plain};
use crate::options::names::slip_for;

/// Kept apart from `sslmode`, as any word on TLS in the URL comes before it.
pub(super) const SSLMODE_VARIABLE: &str = "pgsslmode";
/// Parameters that no password is likely to hold, as in `&user=`.
const TELLING: &str = "user username password passwordfile host dbname ssl sslmode applicationname";
const LIBPQ_VARIABLES: [(&str, &str); 18] = [
    ("PGHOST", "host"),
    ("PGPORT", "port"),
    ("PGDATABASE", "dbname"),
    ("PGUSER", "user"),
    ("PGPASSWORD", "password"),
    ("PGOPTIONS", "options"),
    ("PGSSLMODE", SSLMODE_VARIABLE),
    ("PGSSLROOTCERT", "sslrootcert"),
    ("PGSSLCERT", "sslcert"),
    ("PGSSLKEY", "sslkey"),
    ("PGCHANNELBINDING", "channelbinding"),
    ("PGSERVICE", "service"),
    ("PGHOSTADDR", "hostaddr"),
    ("PGSSLCRL", "sslcrl"),
    ("PGSSLCRLDIR", "sslcrldir"),
    ("PGREQUIREAUTH", "requireauth"),
    ("PGREQUIREPEER", "requirepeer"),
    ("PGGSSENCMODE", "gssencmode"),
];

/// Each of these can lead to another server or database than the rest of the URL names.
const DETOURS: [&str; 11] = [
    "service",
    "hostaddr",
    "dsn",
    "socketFactory",
    "cloudSqlInstance",
    "read_default_file",
    "read_default_group",
    "option_files",
    "PGHOST",
    "PGPORT",
    "PGDBNAME",
];
/// Each of these checks the server in a way that is not offered here.
const CHECKS: [&str; 4] = ["sslcrl", "sslcrldir", "require_auth", "requirepeer"];
/// A slip in one of these would be ignored, and so change the place or drop a check.
const WEIGHTY: [&str; 11] = [
    "host",
    "port",
    "dbname",
    "database",
    "socket",
    "service",
    "hostaddr",
    "password_file",
    "sslmode",
    "sslrootcert",
    "channel_binding",
];
/// A name that has one of these in it is about TLS, and must be known.
const TLS_WORDS: [&str; 5] = ["ssl", "tls", "cert", "truststore", "verify"];
const OBEYED_TLS: &str = "ssl tls usessl requiressl sslmode pgsslmode sslrootcert sslca sslcert \
    sslkey serversslcert sslaccept sslfactory sslverifycert sslverifyidentity sslcheckhostname \
    verifyservercertificate";
/// Without these, no less is checked.
const IGNORED_TLS: &str = "sslsni sslcompression sslnegotiation sslminprotocolversion \
    sslmaxprotocolversion sslkeylogfile sslpassword sslpasswordcallback sslcertmode sslidentity \
    sslcipher ssldisabled sslresponsetimeout tlsversion tlsversions tlsciphersuites \
    enabledtlsprotocols enabledsslprotocolsuites enabledsslciphersuites trustservercertificate \
    disablesslhostnameverification";
/// pgjdbc's own, which do as `sslmode` says, or check nothing.
const KNOWN_FACTORIES: [&str; 3] =
    ["LibPQFactory", "DefaultJavaSSLFactory", "NonValidatingFactory"];

/// Later ones win.
#[derive(Default)]
pub(super) struct Settings(Vec<(String, String)>);

impl Settings {
    pub fn add(&mut self, name: &str, value: Option<String>) {
        self.0.extend(value.filter(|it| !it.is_empty()).map(|value| (name.to_owned(), value)));
    }

    pub fn add_libpq_variables(&mut self, variable: Variables<'_>) {
        let is_required = variable("PGREQUIRESSL").is_some_and(|it| it.starts_with('1'));
        self.add(SSLMODE_VARIABLE, is_required.then(|| "require".into()));
        for (from, name) in LIBPQ_VARIABLES {
            self.add(name, variable(from));
        }
    }

    pub fn add_parameters(&mut self, all: &[(String, Option<&str>)]) -> Result<(), Problem> {
        let mut hosts = Vec::new();
        for (name, value) in all {
            let value = value.unwrap_or("true");
            match (name.as_str(), decode(value)) {
                // SQLAlchemy repeats it for several hosts.
                ("host", host) => hosts.extend(host?),
                // Form encoding writes a space as a plus.
                ("options", _) => self.add(name, decode(&value.replace('+', " "))?),
                ("user" | "username" | "password", text) => self.add(name, text?),
                (_, text) => self.add(name, text.unwrap_or_else(|_| Some(value.to_owned()))),
            }
        }
        self.add("host", Some(hosts.join(",")));
        Ok(())
    }

    /// The last that was given under any of `names`.
    pub fn get(&self, names: &[&str]) -> Option<&str> {
        let found = self.0.iter().rev().find(|(name, _)| names.contains(&name.as_str()));
        found.map(|(_, value)| value.as_str())
    }

    pub fn refuse_what_would_be_lost(&self) -> Result<(), Problem> {
        for (name, value) in &self.0 {
            let named =
                |known: &[&'static str]| known.iter().copied().find(|it| plain(it) == *name);
            let has = |known| match LIBPQ_VARIABLES.iter().find(|(_, it)| it == name) {
                Some((variable, _)) => format!("has {known}, or {variable} is set,"),
                None => format!("has {known},"),
            };
            if let Some(known) = named(&DETOURS) {
                return Err(format!(
                    "{} which may lead to another database and is not followed: give the host, \
                     port and database in its place",
                    has(known)
                ));
            }
            let is_own_factory = || !KNOWN_FACTORIES.iter().any(|it| value.ends_with(it));
            let check = named(&CHECKS)
                .or(named(&["gssencmode"]).filter(|_| value == "require"))
                .or(named(&["sslfactory"]).filter(|_| is_own_factory()));
            if let Some(known) = check {
                return Err(format!(
                    "{} which asks for a check that rimeid can't make: remove it, and use \
                     sslmode=verify-full with sslrootcert",
                    has(known)
                ));
            }
            if named(&WEIGHTY).is_some()
                || is_among(OBEYED_TLS, name)
                || is_among(IGNORED_TLS, name)
            {
                continue;
            }
            if let Some(meant) = slip_for(&WEIGHTY, name) {
                return Err(format!("has an unknown parameter that may be a slip for {meant}"));
            }
            if TLS_WORDS.iter().any(|word| name.contains(word)) {
                return Err(
                    "has an unknown parameter about TLS: use sslmode, sslrootcert, sslcert \
                            and sslkey"
                        .into(),
                );
            }
        }
        Ok(())
    }
}

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|it| it == name)
}

pub(super) fn is_parameter(name: &str, follows_path: bool) -> bool {
    let is_a_name = !name.is_empty() && name.chars().all(char::is_alphanumeric);
    is_among(TELLING, name) || is_a_name && follows_path
}
