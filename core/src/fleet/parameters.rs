//! The parameters of a Redis or etcd URL, under our names and those of other clients.

use super::address::Verification;
use super::url::{Problem, decode, plain};

const BOOLEAN: &str = "true or false";

#[derive(Default)]
pub(super) struct Parameters {
    pub ca: Option<String>,
    pub cert: Option<String>,
    pub key: Option<String>,
    pub database: Option<String>,
    pub password_file: Option<String>,
    pub sentinel_username: Option<String>,
    pub sentinel_password: Option<String>,
    /// Only in a socket's URL, where other clients put them.
    pub username: Option<String>,
    pub password: Option<String>,
    /// The weakest that was asked for.
    pub verification: Option<Verification>,
}

impl Parameters {
    pub fn read(all: &[(String, Option<&str>)], is_socket: bool) -> Result<Self, Problem> {
        let mut read = Self::default();
        for (name, value) in all {
            let value = decode(value.unwrap_or_default())?;
            match read.text(name, is_socket) {
                Some(text) => *text = value,
                None => {
                    let asked = verification(name, &value.unwrap_or_default())?;
                    read.verification = read.verification.max(Some(asked));
                }
            }
        }
        Ok(read)
    }

    /// Whether this names a parameter whose value may hold an `@`.
    pub fn takes_text(name: &str, is_socket: bool) -> bool {
        Self::default().text(name, is_socket).is_some()
    }

    /// Whether `text` has the start of such a parameter.
    pub fn start_in(text: &str) -> bool {
        let query = text.split_once('?').unwrap_or_default().1;
        let mut pairs = query.split(['?', '&']).filter_map(|pair| pair.split_once('='));
        pairs.any(|(name, _)| Self::takes_text(&plain(name), false))
    }

    fn text(&mut self, name: &str, is_socket: bool) -> Option<&mut Option<String>> {
        Some(match name {
            "ca" | "sslcacerts" => &mut self.ca,
            "cert" | "sslcertfile" => &mut self.cert,
            "key" | "sslkeyfile" => &mut self.key,
            "db" | "database" | "virtualhost" => &mut self.database,
            "passwordfile" => &mut self.password_file,
            "sentinelusername" => &mut self.sentinel_username,
            "sentinelpassword" => &mut self.sentinel_password,
            "username" | "user" if is_socket => &mut self.username,
            "password" | "pass" if is_socket => &mut self.password,
            _ => return None,
        })
    }
}

fn verification(name: &str, value: &str) -> Result<Verification, Problem> {
    use Verification::{ChainOnly, Full, FullUnlessPinned, Off};

    let value = value.trim().to_ascii_lowercase();
    let value = value.trim_start_matches("ssl.").trim_start_matches("cert_");
    let (choices, forms): (&[_], _) = match name {
        // The second is Lettuce's.
        "verify" | "verifypeer" => {
            (&[("full", Full), ("ca", ChainOnly), ("none", Off)], "full, ca or none")
        }
        // redis-py's and Celery's. To a client, "optional" means required.
        "sslcertreqs" => (
            &[("required", FullUnlessPinned), ("optional", FullUnlessPinned), ("none", Off)],
            "required or none",
        ),
        "sslcheckhostname" => (&[("true", Full), ("false", ChainOnly)], BOOLEAN),
        // go-redis's.
        "skipverify" => (&[("false", FullUnlessPinned), ("true", Off)], BOOLEAN),
        _ => {
            return Err("takes only the parameters ca, cert, key, verify, db, password_file, \
                        sentinel_username and sentinel_password"
                .into());
        }
    };
    let value = match value {
        "1" | "yes" if forms == BOOLEAN => "true",
        "0" | "no" if forms == BOOLEAN => "false",
        value => value,
    };
    let choice = choices.iter().find(|(word, _)| *word == value);
    choice.map(|&(_, it)| it).ok_or_else(|| format!("has a parameter {name} that is not {forms}"))
}
