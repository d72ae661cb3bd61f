//! The way to whichever Redis server is in charge.
//!
//! The crate's own Sentinel and Cluster clients are not used: one key needs no map of slots, and
//! here every step has a time-out.

use std::time::Duration;

use redis::{Cmd, FromRedisValue, Value, cmd};

use super::connection::{Connection, Failure};
use crate::Result;
use crate::error::error;
use crate::fleet::address::{Address, Endpoint, Kind};
use crate::fleet::fault::Fault;
use crate::fleet::socket::Host;
use crate::fleet::store::{Reply, tls};

const MOST_REDIRECTS: usize = 4;
const LOST: &str = "the connection was lost";

pub(super) struct Link {
    address: Address,
    /// The one to try next is first.
    ways_in: Vec<Host>,
    timeout: Duration,
    server: Option<Connection>,
    sentinel: Option<Connection>,
}

impl Link {
    pub fn new(address: Address, timeout: Duration) -> Result<Self> {
        tls::config_of(&address)?;
        tls::warn_if_unverified(&address);
        let endpoints = address.endpoints.iter().cloned().map(Host::Network);
        let ways_in = endpoints.chain(address.socket.clone().map(Host::File)).collect();
        Ok(Self { address, ways_in, timeout, server: None, sentinel: None })
    }

    pub fn address(&self) -> &Address {
        &self.address
    }

    /// Takes steps that may be taken twice, trying each way in until one works.
    pub fn try_each_way<T>(
        &mut self,
        mut steps: impl FnMut(&mut Self) -> Result<T, Failure>,
    ) -> Reply<T> {
        // A connection that was kept may have died since, which says nothing of the server.
        if self.server.is_some()
            && let Ok(reply) = self.find_server().and_then(|()| steps(self))
        {
            return Ok(reply);
        }
        self.disconnect();
        let mut faults = Vec::new();
        for _ in 0..self.ways_in.len() {
            match self.follow_up(|link| link.find_server().and_then(|()| steps(link))) {
                Ok(reply) => return Ok(reply),
                Err(fault) => faults.push(fault),
            }
        }
        Err(Fault::of_all(faults))
    }

    /// Takes steps once, on the server that answered last.
    pub fn follow_up<T>(
        &mut self,
        steps: impl FnOnce(&mut Self) -> Result<T, Failure>,
    ) -> Reply<T> {
        steps(self).map_err(|failure| {
            self.hang_up();
            failure.fault
        })
    }

    /// One of those steps. It follows a cluster's redirects.
    pub fn ask<T: FromRedisValue>(&mut self, command: &Cmd) -> Result<T, Failure> {
        let mut is_migrating = false;
        for _ in 0..MOST_REDIRECTS {
            let server = self.server.as_mut().ok_or(LOST)?;
            if is_migrating {
                server.ask(&cmd("ASKING"))?;
            }
            let failure = match server.ask(command) {
                Ok(reply) => return convert(reply),
                Err(failure) => failure,
            };
            let Some(code @ ("MOVED" | "ASK")) = failure.code.as_deref() else {
                return Err(failure);
            };
            if self.address.kind != Kind::Cluster {
                return Err(failure
                    .fault
                    .advise("it is in a cluster: use redis+cluster://")
                    .into());
            }
            let target = redirection(&failure.fault.cause, &server.target);
            is_migrating = code == "ASK";
            self.move_to(target.ok_or("a bad redirect")?)?;
        }
        Err("the cluster's servers redirect in a circle".into())
    }

    /// As `ask`, but a redirect is a failure.
    pub fn ask_here<T: FromRedisValue>(&mut self, command: &Cmd) -> Result<T, Failure> {
        convert(self.server.as_mut().ok_or(LOST)?.ask(command)?)
    }

    /// Asks at the same address, where a balancer may choose another proxy.
    pub fn ask_on_new_connection<T: FromRedisValue>(&self, command: &Cmd) -> Result<T, Failure> {
        let target = self.server.as_ref().ok_or(LOST)?.target.clone();
        convert(self.connect(target)?.ask(command)?)
    }

    /// A late reply must not be taken for the next command's. And a server that reads but can't
    /// write may be an old master, which another Sentinel knows to be replaced.
    fn hang_up(&mut self) {
        self.disconnect();
        self.ways_in.rotate_left(1);
    }

    pub fn disconnect(&mut self) {
        (self.server, self.sentinel) = (None, None);
    }

    fn find_server(&mut self) -> Result<(), Failure> {
        let first = self.ways_in[0].clone();
        if self.address.kind != Kind::Sentinel {
            return if self.server.is_some() { Ok(()) } else { self.move_to(first) };
        }
        // Asked every time: a master that was replaced takes writes until it is told.
        let mut sentinel = match self.sentinel.take() {
            Some(connection) => connection,
            None => {
                let mut connection = Connection::open(first, &self.address, self.timeout)?;
                connection.log_in(&self.address.sentinel_credentials, 0)?;
                connection
            }
        };
        let mut command = cmd("SENTINEL");
        command.arg("get-master-addr-by-name").arg(&self.address.master_name);
        let master: Option<(String, u16)> = convert(sentinel.ask(&command)?)?;
        self.sentinel = Some(sentinel);
        let (host, port) = master.ok_or_else(|| {
            Fault::from("the Sentinel has no such master").advise("check the name in the URL")
        })?;
        self.move_to(Host::Network(Endpoint { host, port }))
    }

    fn move_to(&mut self, target: Host) -> Result<(), Failure> {
        if self.server.as_ref().is_none_or(|server| server.target != target) {
            self.server = Some(self.connect(target)?);
        }
        Ok(())
    }

    fn connect(&self, target: Host) -> Reply<Connection> {
        let mut connection = Connection::open(target, &self.address, self.timeout)?;
        connection.log_in(&self.address.credentials, self.address.database)?;
        Ok(connection)
    }
}

pub(super) fn convert<T: FromRedisValue>(reply: Value) -> Result<T, Failure> {
    T::from_redis_value(reply).map_err(|_| "its reply is not what Redis would give".into())
}

/// Reads `MOVED slot host:port`. A redirect with no host is to the same one.
fn redirection(refusal: &str, current: &Host) -> Option<Host> {
    let (host, port) = refusal.rsplit_once(' ')?.1.rsplit_once(':')?;
    let host = match current {
        Host::Network(current) if host.is_empty() => &current.host,
        _ => host.trim_matches(['[', ']']),
    };
    Some(Host::Network(Endpoint { host: host.to_owned(), port: port.parse().ok()? }))
}

/// A blocking way to the Redis of any URL that a coordinator may have, for other uses than leases.
pub struct RedisLink {
    link: Link,
    setting: &'static str,
}

/// Why a command to a [`RedisLink`] failed.
#[derive(Clone, Debug)]
pub struct LinkError {
    /// The first word of the server's refusal, such as `NOSCRIPT`.
    pub code: Option<String>,
    /// The server, the cause and advice, with no secret.
    pub message: String,
}

impl RedisLink {
    /// Makes no network call. `None` if the scheme is not one of Redis's. Messages call the URL's
    /// server "the `setting`".
    pub fn open(url: &str, setting: &'static str, timeout: Duration) -> Result<Option<Self>> {
        if !matches!(Address::kind_of(url), Some(Kind::Redis | Kind::Sentinel | Kind::Cluster)) {
            return Ok(None);
        }
        let mut address = Address::read(url)
            .map_err(|problem| error!(InvalidConfig, "the {setting}'s URL {problem}"))?;
        if address.kind == Kind::Redis {
            address.kind = Kind::Cluster;
        }
        Ok(Some(Self { link: Link::new(address, timeout)?, setting }))
    }

    /// Connects if it must, and has the command run at most once. It follows redirects under any
    /// scheme. After a failure that is not the command's own, the next call connects anew.
    pub fn run(&mut self, command: &Cmd) -> Result<Value, LinkError> {
        let found = self.link.try_each_way(|_| Ok(())).map_err(Failure::from);
        let reply = found.and_then(|()| {
            self.link.ask(command).inspect_err(|failure| {
                if !matches!(failure.code.as_deref(), Some("NOSCRIPT" | "CROSSSLOT")) {
                    self.link.hang_up();
                }
            })
        });
        reply.map_err(|Failure { code, fault }| LinkError {
            code,
            message: format!("the {} {}", self.setting, self.link.address.explain(fault)),
        })
    }
}
