//! The idempotency records and quotas that replicas share through Redis.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use redis::aio::{ConnectionManager, ConnectionManagerConfig};
use redis::{RedisError, RedisResult, Script};

use crate::Failure;
use crate::auth::{Caller, Fingerprint};
use crate::config::Config;
use crate::idempotency::Record;
use crate::quota::{Charge, Count, WINDOWS};
use crate::refusal::{Code, Refusal};

const TIMEOUT: Duration = Duration::from_secs(2);
const PINGED_EVERY: Duration = Duration::from_millis(500);

pub struct Store {
    config: &'static Config,
    connection: ConnectionManager,
    quota: Script,
    remember: Script,
    is_reachable: AtomicBool,
}

impl Store {
    /// `None` where no Redis is configured.
    pub async fn connect(config: &'static Config) -> Result<Option<&'static Self>, Failure> {
        let Some(address) = &config.redis else { return Ok(None) };
        let settings = ConnectionManagerConfig::new()
            .set_connection_timeout(Some(TIMEOUT))
            .set_response_timeout(Some(TIMEOUT))
            .set_number_of_retries(0);
        let connect = async {
            let client = redis::Client::open(address.clone())?;
            let mut connection = ConnectionManager::new_with_config(client, settings).await?;
            // A missing password shows only at the first command.
            redis::cmd("PING").exec_async(&mut connection).await.map(|()| connection)
        };
        let connection = connect.await.map_err(|error| {
            Failure::Unavailable(format!("the store can't be used: {}", describe(config, &error)))
        })?;
        let store: &Self = Box::leak(Box::new(Self {
            config,
            connection,
            quota: Script::new(include_str!("quota.lua")),
            remember: Script::new(include_str!("remember.lua")),
            is_reachable: AtomicBool::new(true),
        }));
        tokio::spawn(store.watch());
        Ok(Some(store))
    }

    pub fn is_reachable(&self) -> bool {
        self.is_reachable.load(Ordering::Relaxed)
    }

    pub async fn recall(&self, key: Fingerprint) -> Result<Option<Record>, Refusal> {
        let get = redis::Cmd::get(self.record_key(key));
        record(self.run(get.query_async(&mut self.connection.clone())).await?)
    }

    /// Keeps the record, or returns the one that the key has already.
    pub async fn remember(
        &self,
        key: Fingerprint,
        new: &Record,
    ) -> Result<Option<Record>, Refusal> {
        let mut call = self.remember.key(self.record_key(key));
        call.key(self.record_key("by-age"))
            .arg(new.as_bytes())
            .arg(self.config.idempotency_ttl.as_millis() as u64)
            .arg(self.config.idempotency_max_keys);
        record(self.run(call.invoke_async(&mut self.connection.clone())).await?)
    }

    pub async fn charge(&self, caller: &Caller, ids: i64) -> Result<Charge, Refusal> {
        let mut call = self.quota.arg(ids);
        for (limit, window) in caller.tier.0.into_iter().zip(WINDOWS) {
            let (namespace, seconds) = (&self.config.namespace, window.as_secs());
            call.key(format!("rimeid:server:{namespace}:quota:{}:{seconds}", caller.fingerprint));
            call.arg(limit.unwrap_or(0)).arg(seconds * 1000);
        }
        let (is_allowed, counts): (bool, [[u64; 2]; 3]) =
            self.run(call.invoke_async(&mut self.connection.clone())).await?;
        let counts = counts.map(|[used, ms]| Count { used, resets_in: Duration::from_millis(ms) });
        Ok(Charge { is_allowed, counts })
    }

    fn record_key(&self, name: impl std::fmt::Display) -> String {
        format!("rimeid:server:{}:idempotency:{name}", self.config.namespace)
    }

    /// Fails at once while Redis is known to be away, so that requests don't queue for it.
    async fn run<T>(&self, request: impl Future<Output = RedisResult<T>>) -> Result<T, Refusal> {
        if self.is_reachable() {
            match request.await {
                Ok(reply) => return Ok(reply),
                Err(error) => tracing::warn!(
                    error = describe(self.config, &error),
                    "a request to the store failed"
                ),
            }
        }
        let message = "the store of idempotency keys can't be reached: try again";
        Err(Refusal::new(Code::ServiceUnavailable, message))
    }

    async fn watch(&self) {
        loop {
            tokio::time::sleep(PINGED_EVERY).await;
            let pong = redis::cmd("PING").exec_async(&mut self.connection.clone()).await;
            match (self.is_reachable.swap(pong.is_ok(), Ordering::Relaxed), pong) {
                (true, Err(error)) => tracing::warn!(
                    error = describe(self.config, &error),
                    "the store can't be reached"
                ),
                (false, Ok(())) => tracing::info!("the store is back"),
                _ => {}
            }
        }
    }
}

/// Redis can quote a command's arguments, and so the password.
fn describe(config: &Config, error: &RedisError) -> String {
    match config.redis.as_ref().and_then(|address| address.redis_settings().password()) {
        Some(password) if !password.is_empty() => error.to_string().replace(password, "***"),
        _ => error.to_string(),
    }
}

fn record(bytes: Option<Vec<u8>>) -> Result<Option<Record>, Refusal> {
    let damaged = || Refusal::new(Code::InternalError, "this idempotency key's record is damaged");
    bytes.map(|bytes| Record::from_bytes(&bytes).ok_or_else(damaged)).transpose()
}
