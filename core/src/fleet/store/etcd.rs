//! A namespace as keys under one etcd prefix, through the v3 API's JSON gateway, which needs
//! neither an async runtime nor protoc.

use std::sync::Arc;
use std::time::{Duration, UNIX_EPOCH};

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use serde_json::{Value, json};
use ureq::Agent;
use ureq::tls::{Certificate, ClientCert, PemItem, PrivateKey, RootCerts, TlsConfig, parse_pem};

use super::{Key, Reply, Snapshot, Store, tls};
use crate::error::error;
use crate::fleet::address::{Address, TlsFiles};
use crate::fleet::terms::Place;
use crate::{Result, clock};

const MAX_REPLY_BYTES: u64 = 64 << 20;

pub(super) struct Etcd {
    address: Address,
    prefix: String,
    timeout: Duration,
    agent: Agent,
    auth_token: Option<String>,
    is_connected: bool,
}

impl Etcd {
    pub fn new(place: &Place) -> Result<Self> {
        Ok(Self {
            address: place.address.clone(),
            prefix: format!("/rimeid/leases/{}/", place.namespace),
            timeout: place.timeout,
            agent: agent(&place.address, place.timeout)?,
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
            // Certificates are renewed on disk.
            if let Ok(agent) = agent(&self.address, self.timeout) {
                self.agent = agent;
            }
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
        if self.auth_token.is_none() && user.password.is_some() {
            let request = json!({ "name": user.username, "password": user.password });
            let (reply, _) = self.post("auth/authenticate", &request)?;
            self.auth_token = Some(reply["token"].as_str().ok_or("it gave no token")?.to_owned());
        }
        Ok(())
    }

    fn post(&self, route: &str, body: &Value) -> Reply<(Value, u64)> {
        let scheme = if self.address.tls.is_some() { "https" } else { "http" };
        let mut request =
            self.agent.post(format!("{scheme}://{}/v3/{route}", self.address.endpoints[0]));
        if let Some(token) = &self.auth_token {
            request = request.header("Authorization", token);
        }
        let describe = |error: ureq::Error| match error {
            ureq::Error::Timeout(_) => "no reply in time".to_owned(),
            error => error.to_string(),
        };
        let mut response = request.send(body.to_string()).map_err(describe)?;
        let date = response.headers().get("date").and_then(|date| date.to_str().ok());
        let store_ms = time_within(date);
        let body = response.body_mut().with_config().limit(MAX_REPLY_BYTES).read_to_vec();
        let reply: Value = serde_json::from_slice(&body.map_err(describe)?).unwrap_or_default();
        if response.status().is_success() && reply["header"].is_object() {
            return Ok((reply, store_ms));
        }
        Err(reply["message"].as_str().map_or_else(
            || format!("its reply, with HTTP status {}, is not etcd's", response.status().as_u16()),
            str::to_owned,
        ))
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
        let mut causes = Vec::new();
        for _ in 0..self.address.endpoints.len() + usize::from(self.is_connected) {
            match self.transact(&transaction) {
                Ok((reply, store_ms)) => {
                    let snapshot = snapshot_of(&reply, &self.prefix, store_ms);
                    return snapshot.ok_or_else(|| "its reply is not etcd's".to_owned());
                }
                Err(cause) => causes.push(cause),
            }
        }
        causes.dedup();
        Err(causes.join("; "))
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
    let mut config = Agent::config_builder()
        .timeout_global(Some(timeout))
        .http_status_as_error(false)
        .max_redirects(0)
        .proxy(None);
    if let Some(files) = &address.tls {
        config = config.tls_config(tls_config(files)?);
    }
    Ok(config.build().new_agent())
}

fn tls_config(files: &TlsFiles) -> Result<TlsConfig> {
    let certificates = |pem: &[u8]| -> Vec<_> {
        let certificate = |item| if let PemItem::Certificate(it) = item { Some(it) } else { None };
        parse_pem(pem).map_while(Result::ok).filter_map(certificate).collect()
    };
    let pem = tls::read(files)?;
    let roots = pem.ca.as_deref().map(certificates).unwrap_or_else(|| {
        let system = rustls_native_certs::load_native_certs().certs;
        system.iter().map(|der| Certificate::from_der(der).to_owned()).collect()
    });
    let client = pem.cert_and_key.map(|(cert, key)| {
        let key = PrivateKey::from_pem(&key)
            .map_err(|_| error!(InvalidConfig, "the coordinator's TLS key can't be read"))?;
        Ok(ClientCert::new_with_certs(&certificates(&cert), key))
    });
    Ok(TlsConfig::builder()
        .unversioned_rustls_crypto_provider(Arc::new(tls::provider()))
        .root_certs(RootCerts::new_with_certs(&roots))
        .client_cert(client.transpose()?)
        .build())
}
