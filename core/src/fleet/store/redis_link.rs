//! The connection to whichever Redis server is in charge.
//!
//! The crate's own Sentinel and Cluster clients are not used: one key needs no map of slots, and
//! here every step has a time-out.

use std::time::Duration;

use redis::{
    Client, ClientTlsConfig, Cmd, Connection, ConnectionAddr, FromRedisValue, IntoConnectionInfo,
    RedisConnectionInfo, RedisError, RedisResult, TlsCertificates, cmd,
};

use super::{Reply, tls};
use crate::Result;
use crate::fleet::address::{Address, Credentials, Endpoint, Kind, TlsFiles};
use crate::fleet::terms::Place;

const MOST_REDIRECTS: usize = 4;

pub(super) struct Link {
    address: Address,
    timeout: Duration,
    server: Option<(Endpoint, Connection)>,
    sentinel: Option<Connection>,
}

impl Link {
    pub fn new(place: &Place) -> Result<Self> {
        place.address.tls.as_ref().map(certificates).transpose()?;
        let (address, timeout) = (place.address.clone(), place.timeout);
        Ok(Self { address, timeout, server: None, sentinel: None })
    }

    /// Runs a command that may run twice, trying each way in until one works.
    pub fn ask<T: FromRedisValue>(&mut self, command: &Cmd) -> Reply<T> {
        // A connection that was kept may have died since, which says nothing of the server.
        if self.server.is_some()
            && let Ok(reply) = self.find_server().and_then(|()| self.run(command))
        {
            return Ok(reply);
        }
        let mut causes = Vec::new();
        for _ in 0..self.address.endpoints.len() {
            (self.server, self.sentinel) = (None, None);
            match self.find_server().and_then(|()| self.run(command)) {
                Ok(reply) => return Ok(reply),
                Err(cause) => causes.push(describe(&cause)),
            }
            self.address.endpoints.rotate_left(1);
        }
        (self.server, self.sentinel) = (None, None);
        causes.dedup();
        Err(causes.join("; "))
    }

    /// Runs a command once, on the server that answered last.
    pub fn follow_up<T: FromRedisValue>(&mut self, command: &Cmd) -> Reply<T> {
        self.run(command).map_err(|cause| {
            // A late reply must not be taken for the next command's. And a server that reads but
            // can't write may be an old master, which another Sentinel knows to be replaced.
            (self.server, self.sentinel) = (None, None);
            self.address.endpoints.rotate_left(1);
            describe(&cause)
        })
    }

    fn find_server(&mut self) -> RedisResult<()> {
        let first = self.address.endpoints[0].clone();
        if self.address.kind != Kind::Sentinel {
            return if self.server.is_some() { Ok(()) } else { self.move_to(first) };
        }
        // Asked every time: a master that was replaced takes writes until it is told.
        let mut sentinel = match self.sentinel.take() {
            Some(connection) => connection,
            None => self.connect(&first, &self.address.sentinel_credentials, 0)?,
        };
        let mut command = cmd("SENTINEL");
        command.arg("get-master-addr-by-name").arg(&self.address.master_name);
        let master: Option<(String, u16)> = command.query(&mut sentinel)?;
        self.sentinel = Some(sentinel);
        let (host, port) = master.ok_or_else(|| failure("the Sentinel has no such master"))?;
        self.move_to(Endpoint { host, port })
    }

    fn move_to(&mut self, endpoint: Endpoint) -> RedisResult<()> {
        if self.server.as_ref().is_none_or(|(current, _)| *current != endpoint) {
            let Address { credentials, database, .. } = &self.address;
            let connection = self.connect(&endpoint, credentials, *database)?;
            self.server = Some((endpoint, connection));
        }
        Ok(())
    }

    fn run<T: FromRedisValue>(&mut self, command: &Cmd) -> RedisResult<T> {
        let mut is_migrating = false;
        for _ in 0..MOST_REDIRECTS {
            let (current, connection) =
                self.server.as_mut().ok_or_else(|| failure("the connection was lost"))?;
            if is_migrating {
                cmd("ASKING").exec(connection)?;
            }
            let error = match command.query(connection) {
                Ok(reply) => return Ok(reply),
                Err(error) => error,
            };
            let Some((target, _slot)) = error.redirect_node() else { return Err(error) };
            if self.address.kind != Kind::Cluster {
                return Err(failure("it is part of a cluster: use redis+cluster://"));
            }
            let target = redirection(target, current).ok_or_else(|| failure("a bad redirect"))?;
            is_migrating = error.code() == Some("ASK");
            self.move_to(target)?;
        }
        Err(failure("the cluster's servers redirect in a circle"))
    }

    fn connect(&self, to: &Endpoint, user: &Credentials, database: u16) -> RedisResult<Connection> {
        let mut settings =
            RedisConnectionInfo::default().set_db(database.into()).set_skip_set_lib_name();
        if let Some(username) = &user.username {
            settings = settings.set_username(username);
        }
        if let Some(password) = &user.password {
            settings = settings.set_password(password);
        }
        let Endpoint { host, port } = to.clone();
        let info = |address: ConnectionAddr| {
            address.into_connection_info().map(|info| info.set_redis_settings(settings))
        };
        let client = match &self.address.tls {
            None => Client::open(info(ConnectionAddr::Tcp(host, port))?)?,
            Some(files) => {
                let certificates = certificates(files).map_err(std::io::Error::other)?;
                let address =
                    ConnectionAddr::TcpTls { host, port, insecure: false, tls_params: None };
                Client::build_with_tls(info(address)?, certificates)?
            }
        };
        let connection = client.get_connection_with_timeout(self.timeout)?;
        connection.set_read_timeout(Some(self.timeout))?;
        connection.set_write_timeout(Some(self.timeout))?;
        Ok(connection)
    }
}

/// Read for each connection, since certificates are renewed on disk.
fn certificates(files: &TlsFiles) -> Result<TlsCertificates> {
    let tls::Pem { ca, cert_and_key } = tls::read(files)?;
    // The crate uses the process's provider, and panics if features leave that in doubt. One that
    // the program has chosen stays.
    let _ = tls::provider().install_default();
    let client_tls =
        cert_and_key.map(|(client_cert, client_key)| ClientTlsConfig { client_cert, client_key });
    Ok(TlsCertificates { client_tls, root_cert: ca })
}

/// A redirect with no host is to the same one.
fn redirection(target: &str, current: &Endpoint) -> Option<Endpoint> {
    let (host, port) = target.rsplit_once(':')?;
    let host = if host.is_empty() { &current.host } else { host.trim_matches(['[', ']']) };
    Some(Endpoint { host: host.to_owned(), port: port.parse().ok()? })
}

fn failure(cause: &'static str) -> RedisError {
    std::io::Error::other(cause).into()
}

fn describe(error: &RedisError) -> String {
    let text = error.to_string();
    if error.is_timeout() {
        "no reply in time".to_owned()
    } else if error.code() == Some("NOPERM") || text.contains("The user executing the script") {
        format!("its user needs ~rimeid:leases:* +eval +hget +hgetall +hset +info +time; {text}")
    } else {
        text
    }
}
