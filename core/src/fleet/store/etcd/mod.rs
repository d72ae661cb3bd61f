//! A namespace as keys under one etcd prefix, through the v3 API's JSON gateway, which needs
//! neither an async runtime nor protoc.

mod connector;

use std::time::{Duration, UNIX_EPOCH};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde_json::{Value, json};
use ureq::Agent;
use ureq::unversioned::resolver::DefaultResolver;
use ureq::unversioned::transport::{Connector, TcpConnector};

use self::connector::TlsConnector;
use super::{History, Inspection, Key, Reply, Snapshot, Store, tls};
use crate::fleet::address::Address;
use crate::fleet::fault::{self, Fault};
use crate::fleet::settings::StoreLocation;
use crate::{Result, clock};

const MAX_REPLY_BYTES: u64 = 64 << 20;
/// Words of etcd's, and what to do about them.
const ADVICE: [(&str, &str); 8] = [
    (
        "CommonName",
        "with authentication on, etcd's gateway refuses a client certificate that has a CN: use \
         one without, and put a user and password in the URL",
    ),
    (
        "HTTP status 404",
        "turn on etcd's JSON gateway with `enable-grpc-gateway: true`, which a config file can \
         leave off, and check that this is its client port",
    ),
    ("user name is empty", "put a user and password in the URL"),
    ("authentication failed", "check the user and password in the URL"),
    ("authentication is not enabled", "take the user and password out of the URL"),
    ("permission denied", "its user needs to read and write the prefix /rimeid/leases/"),
    (
        "database space exceeded",
        "compact and defragment etcd, disarm its alarm and turn on --auto-compaction-retention",
    ),
    ("no leader", "bring back a majority of its members"),
];

pub(super) struct Etcd {
    address: Address,
    prefix: String,
    timeout: Duration,
    /// It owns the connections. A new one reads the certificates again, which are renewed on disk.
    agent: Option<Agent>,
    auth_token: Option<String>,
    is_connected: bool,
}

impl Etcd {
    pub fn new(place: &StoreLocation) -> Result<Self> {
        tls::warn_if_unverified(&place.address);
        Ok(Self {
            address: place.address.clone(),
            prefix: format!("/rimeid/leases/{}/", place.namespace),
            timeout: place.timeout,
            agent: Some(agent(&place.address, place.timeout)?),
            auth_token: None,
            is_connected: false,
        })
    }

    fn key(&self, key: Key) -> String {
        BASE64_STANDARD.encode(self.prefix.clone() + &key.name())
    }

    /// Runs a transaction on the first endpoint, and gives its reply and the server's time.
    fn transact(&mut self, transaction: &Value) -> Reply<(Value, u64)> {
        let reply = self.authenticate().and_then(|()| self.post("kv/txn", transaction));
        if reply.is_err() {
            self.auth_token = None;
            self.agent = None;
            // A token or connection that was kept may have lapsed, so it gets a second try.
            if !self.is_connected {
                self.address.endpoints.rotate_left(1);
            }
        }
        self.is_connected = reply.is_ok();
        reply
    }

    fn authenticate(&mut self) -> Reply<()> {
        let user = &self.address.credentials;
        if self.auth_token.is_none() && (user.password.is_some() || user.password_file.is_some()) {
            let trial = user.begin_login(&self.address.endpoints[0])?;
            let request = json!({ "name": user.username, "password": trial.password });
            let (reply, _) = self.post("auth/authenticate", &request).inspect_err(|fault| {
                if fault.cause.contains("authentication failed") {
                    trial.refused(&fault.cause);
                }
            })?;
            trial.accepted();
            self.auth_token = Some(reply["token"].as_str().ok_or("it gave no token")?.to_owned());
        }
        Ok(())
    }

    fn post(&mut self, route: &str, body: &Value) -> Reply<(Value, u64)> {
        let agent = self.agent.take().map_or_else(|| agent(&self.address, self.timeout), Ok);
        let agent = self.agent.insert(agent.map_err(|error| error.to_string())?);
        let scheme = if self.address.tls.is_some() { "https" } else { "http" };
        let mut request =
            agent.post(format!("{scheme}://{}/v3/{route}", self.address.endpoints[0]));
        if let Some(token) = &self.auth_token {
            request = request.header("Authorization", token);
        }
        let describe = |error| match error {
            ureq::Error::Timeout(_) => Fault::from(fault::SILENCE),
            ureq::Error::Io(error) => {
                let advice = tls::hang_up_advice(&error, self.address.tls.is_some());
                Fault { cause: fault::describe(&error), advice: advice.map(str::to_owned) }
                    .advise_from(&tls::ADVICE)
            }
            error => Fault::from(error.to_string()),
        };
        let mut response = request.send(body.to_string()).map_err(describe)?;
        let date = response.headers().get("date").and_then(|date| date.to_str().ok());
        let store_ms = time_within(date);
        let body = response.body_mut().with_config().limit(MAX_REPLY_BYTES).read_to_vec();
        let body = body.map_err(describe)?;
        let reply: Value = serde_json::from_slice(&body).unwrap_or_default();
        let status = response.status();
        if status.is_success() && reply["header"].is_object() {
            return Ok((reply, store_ms));
        }
        // The gateway's own refusals, and a proxy's, are plain text.
        let (status, text) = (status.as_u16(), String::from_utf8_lossy(&body));
        let cause = match reply["message"].as_str().or(reply["error"].as_str()) {
            Some(message) => message.to_owned(),
            None if status < 400 => format!("its reply, with HTTP status {status}, is not etcd's"),
            None => format!("HTTP status {status}: {}", text.trim()),
        };
        Err(Fault::from(cause).advise_from(&ADVICE))
    }
}

impl Store for Etcd {
    fn read(&mut self, only: Option<u32>) -> Reply<Snapshot> {
        let ranges = match only {
            Some(node) => json!([
                { "request_range": { "key": self.key(Key::Namespace) } },
                { "request_range": { "key": self.key(Key::Node(node)) } },
            ]),
            // '0' is the character after the '/' that ends the prefix.
            None => json!([{ "request_range": {
                "key": BASE64_STANDARD.encode(&self.prefix),
                "range_end": BASE64_STANDARD.encode(self.prefix.trim_end_matches('/').to_owned() + "0"),
            } }]),
        };
        let transaction = json!({ "success": ranges });
        let mut faults = Vec::new();
        for _ in 0..self.address.endpoints.len() + usize::from(self.is_connected) {
            match self.transact(&transaction) {
                Ok((reply, store_ms)) => {
                    let snapshot = snapshot_of(&reply, &self.prefix, store_ms);
                    return snapshot.ok_or_else(|| "its reply is not etcd's".into());
                }
                Err(fault) => faults.push(fault),
            }
        }
        Err(Fault::of_all(faults))
    }

    fn swap(&mut self, seen: &Snapshot, key: Key, text: &str) -> Reply<bool> {
        let is_unchanged = |key| match seen.get(key) {
            Some(old) => json!({
                "key": self.key(key), "result": "EQUAL",
                "target": "VALUE", "value": BASE64_STANDARD.encode(old),
            }),
            None => json!({
                "key": self.key(key), "result": "EQUAL", "target": "VERSION", "version": "0",
            }),
        };
        let put = json!({ "key": self.key(key), "value": BASE64_STANDARD.encode(text) });
        let transaction = json!({
            "compare": [is_unchanged(Key::Namespace), is_unchanged(key)],
            "success": [{ "request_put": put }],
        });
        self.transact(&transaction).map(|(reply, _)| reply["succeeded"] == true)
    }

    fn inspect(&mut self) -> Reply<Inspection> {
        // The read finds a member that answers.
        self.read(Some(0))?;
        // The comparison never holds, but rights and the quota are checked before that.
        let key = self.key(Key::Namespace);
        let trial = json!({
            "compare": [{ "key": key, "result": "LESS", "target": "VERSION", "version": "0" }],
            "success": [{ "request_put": { "key": key, "value": key } }],
        });
        let problem = self.transact(&trial).err();
        let warnings = Vec::from_iter(tls::concern(&self.address));
        Ok(Inspection { warnings, problem, ..Inspection::default() })
    }

    fn rest(&mut self, is_last: bool) {
        self.agent.take_if(|_| is_last);
    }
}

fn snapshot_of(reply: &Value, prefix: &str, store_ms: u64) -> Option<Snapshot> {
    // The gateway leaves out whatever is empty.
    let bytes = |value: &Value| BASE64_STANDARD.decode(value.as_str().unwrap_or_default()).ok();
    let mut snapshot = Snapshot { store_ms, ..Snapshot::default() };
    for response in reply["responses"].as_array()? {
        for entry in response["response_range"]["kvs"].as_array().into_iter().flatten() {
            let key = bytes(&entry["key"])?;
            snapshot.insert(key.strip_prefix(prefix.as_bytes())?, &bytes(&entry["value"])?);
        }
    }
    // A write that etcd has confirmed is on the disks of a majority.
    snapshot.history = snapshot.history_by_name().unwrap_or(History::Intact);
    Some(snapshot)
}

/// etcd tells the time only in its `Date` header, to the second, so this host's clock places it
/// within that second. It decides when a node is free, and never whose a tick is.
fn time_within(date: Option<&str>) -> u64 {
    let local_ms = clock::system_now_ms() as u64;
    let second = date.and_then(|date| httpdate::parse_http_date(date).ok());
    match second.and_then(|second| second.duration_since(UNIX_EPOCH).ok()) {
        Some(second) => local_ms.clamp(second.as_secs() * 1000, second.as_secs() * 1000 + 999),
        None => local_ms,
    }
}

fn agent(address: &Address, timeout: Duration) -> Result<Agent> {
    let config = Agent::config_builder()
        .timeout_global(Some(timeout))
        .http_status_as_error(false)
        .max_redirects(0)
        .proxy(None)
        .build();
    let (tcp, resolver) = (().chain(TcpConnector::default()), DefaultResolver::default());
    Ok(match tls::config_of(address)? {
        Some(tls) => Agent::with_parts(config, tcp.chain(TlsConnector(tls)), resolver),
        None => Agent::with_parts(config, tcp, resolver),
    })
}
