//! One connection to one Redis server. The crate packs commands and parses replies, but its own
//! connections can't pin a certificate.

use std::io::{self, Read, Write};
use std::time::Duration;

use redis::{Cmd, Parser, Value, cmd};
use rustls::StreamOwned;

use crate::fleet::address::Address;
use crate::fleet::credentials::Credentials;
use crate::fleet::fault::{self, Fault};
use crate::fleet::socket::Host;
use crate::fleet::store::tls;

pub(super) const IS_A_REPLICA: &str =
    "it is a replica: give its master's address, or use redis+sentinel://";
const WAIT: &str = "wait until it is ready";
/// Words of Redis's, and what to do about them. Older servers bury a script's code in the text.
const ADVICE: [(&str, &str); 13] = [
    ("NOAUTH", "put its password in the URL, as :password@, or a Sentinel's as sentinel_password"),
    ("READONLY", IS_A_REPLICA),
    ("MASTERDOWN", IS_A_REPLICA),
    ("NOREPLICAS", "bring back as many replicas as its min-replicas-to-write asks for"),
    ("OOM command", "raise its maxmemory, or free some of its memory"),
    ("MISCONF", "it can't save to its disk: see its log"),
    ("DENIED", "give it a password, since in protected mode it serves only its own host"),
    ("max number of clients", "raise its maxclients"),
    ("CLUSTERDOWN", "bring back the cluster's missing servers"),
    ("LOADING", WAIT),
    ("BUSY", WAIT),
    ("TRYAGAIN", WAIT),
    ("SENTINEL", "give the Sentinels' addresses, or use redis:// for a server's"),
];

pub(super) struct Failure {
    /// The first word of the server's refusal, after which the connection is still sound.
    pub code: Option<String>,
    pub fault: Fault,
}

impl<Cause: Into<Fault>> From<Cause> for Failure {
    fn from(cause: Cause) -> Self {
        Self { code: None, fault: cause.into() }
    }
}

trait Stream: Read + Write + Send {}

impl<Any: Read + Write + Send> Stream for Any {}

pub(super) struct Connection {
    pub target: Host,
    stream: Box<dyn Stream>,
    parser: Parser,
    is_tls: bool,
    has_answered: bool,
}

impl Connection {
    pub fn open(target: Host, address: &Address, timeout: Duration) -> Result<Self, Fault> {
        let stream = open_stream(&target, address, timeout)?;
        let is_tls = address.tls.is_some();
        Ok(Self { target, stream, parser: Parser::new(), is_tls, has_answered: false })
    }

    pub fn log_in(&mut self, user: &Credentials, database: u16) -> Result<(), Fault> {
        if *user != Credentials::default() {
            let trial = user.begin_login(&self.target)?;
            let password = trial.password.as_deref().unwrap_or_default();
            let mut reply = self.ask(cmd("AUTH").arg(&user.username).arg(password));
            // Before version 6 there are no users, though URLs had one.
            if reply.as_ref().is_err_and(|it| it.fault.cause.contains("wrong number of arg")) {
                reply = self.ask(cmd("AUTH").arg(password));
            }
            if let Err(Failure { code: Some(code), fault }) = &reply
                && (code == "WRONGPASS" || fault.cause.contains("invalid password"))
            {
                trial.refused(&fault.cause);
            }
            reply.map_err(|failure| failure.advise("check the user and password in the URL"))?;
            trial.accepted();
        }
        if database != 0 {
            self.ask(cmd("SELECT").arg(database)).map_err(|failure| {
                failure.advise("check that it has this database, and that its user has +select")
            })?;
        }
        Ok(())
    }

    pub fn ask(&mut self, command: &Cmd) -> Result<Value, Failure> {
        let sent = self.stream.write_all(&command.get_packed_command());
        sent.and_then(|()| self.stream.flush()).map_err(|error| self.broken(&error))?;
        let reply = self.parser.parse_value(&mut self.stream).map_err(|error| {
            // The crate keeps the system's error to itself.
            if error.is_timeout() {
                self.broken(&io::ErrorKind::TimedOut.into())
            } else if error.is_connection_dropped() {
                self.broken(&io::ErrorKind::UnexpectedEof.into())
            } else if error.is_io_error() {
                self.broken(&io::Error::other(error))
            } else {
                Fault::from("its reply is not Redis's").advise("check its port")
            }
        })?;
        self.has_answered = true;
        let Value::ServerError(refusal) = reply else { return Ok(reply) };
        // The arguments may be a script, or a password that is cut short.
        let details = refusal.details().unwrap_or_default();
        let details = details.split(", with args beginning").next().unwrap_or_default();
        let fault = Fault::from(format!("{} {details}", refusal.code())).advise_from(&ADVICE);
        Err(Failure { code: Some(refusal.code().to_owned()), fault })
    }

    fn broken(&self, error: &io::Error) -> Fault {
        match tls::hang_up_advice(error, self.is_tls) {
            Some(advice) if !self.has_answered => describe(error).advise(advice),
            _ => describe(error),
        }
    }
}

impl Failure {
    /// Whether the server lacks the command, or keeps it from this user.
    pub fn is_forbidden(&self) -> bool {
        matches!(self.code.as_deref(), Some("ERR" | "NOPERM"))
    }

    /// The advice is for a refusal, and not for a connection that broke.
    fn advise(self, advice: &str) -> Fault {
        if self.code.is_some() { self.fault.advise(advice) } else { self.fault }
    }
}

fn open_stream(
    host: &Host,
    address: &Address,
    timeout: Duration,
) -> Result<Box<dyn Stream>, Fault> {
    let config = tls::config_of(address).map_err(|error| error.to_string())?;
    let mut tcp = host.connect(timeout).map_err(|error| match host {
        Host::Network(_) => describe(&error),
        Host::File(_) => {
            describe(&error).advise("check the socket's path and permissions, and that it is up")
        }
    })?;
    let (Some(config), Host::Network(to)) = (config, host) else { return Ok(Box::new(tcp)) };
    let shake_hands = || {
        let mut session = tls::begin(config, &to.host)?;
        while session.is_handshaking() {
            session.complete_io(&mut tcp)?;
        }
        Ok(session)
    };
    // A port without TLS waits in silence for the rest of a command.
    let session = shake_hands().map_err(|error| describe(&error).advise(tls::WITHOUT_TLS))?;
    Ok(Box::new(StreamOwned::new(session, tcp)))
}

fn describe(error: &io::Error) -> Fault {
    Fault::from(fault::describe(error)).advise_from(&tls::ADVICE)
}
