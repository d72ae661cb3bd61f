//! MySQL's packets on a socket.
//!
//! mysql_common, the protocol half of the `mysql` and `mysql_async` drivers, reads and writes them.
//! Neither driver keeps the meaning of `sslrootcert`. The first trusts the public roots beside it,
//! and the second takes no verifier of ours, so it refuses a server's own self-signed certificate.

use std::io::{self, Read, Write};
use std::sync::Arc;
use std::time::Duration;

use mysql_common::constants::CapabilityFlags;
use mysql_common::io::ParseBuf;
use mysql_common::packets::ErrPacket;
use mysql_common::proto::codec::error::PacketCodecError;
use mysql_common::proto::sync_framed::MySyncFramed;
use mysql_common::proto::{MyDeserialize, MySerialize};
use rustls::{ClientConfig, ClientConnection, StreamOwned};

use crate::fleet::socket::Socket;
use crate::fleet::store::sql::error::{Cause, SqlError, SqlResult};
use crate::fleet::store::tls;

const ERROR: u8 = 0xff;

enum Stream {
    Plain(Socket),
    Encrypted(Box<StreamOwned<ClientConnection, Socket>>),
}

pub(super) struct Wire(MySyncFramed<Stream>);

impl Wire {
    pub fn new(socket: Socket) -> Self {
        // Its own buffers would start at 4 MB each.
        let (input, output, codec) = Default::default();
        Self(MySyncFramed::construct(input, output, codec, Stream::Plain(socket)))
    }

    /// Whatever the server sent early is dropped, since TLS did not cover it.
    pub fn encrypt(self, config: ClientConfig, host: &str) -> SqlResult<Self> {
        let (_, output, codec, Stream::Plain(socket)) = self.0.destruct() else {
            return Err(SqlError::new(Cause::Other, "TLS was started twice"));
        };
        let session = tls::begin(Arc::new(config), host)?;
        let stream = Stream::Encrypted(Box::new(StreamOwned::new(session, socket)));
        Ok(Self(MySyncFramed::construct(Default::default(), output, codec, stream)))
    }

    pub fn set_timeout(&self, timeout: Duration) -> io::Result<()> {
        match self.0.get_ref() {
            Stream::Plain(socket) => socket.set_timeout(timeout),
            Stream::Encrypted(stream) => stream.sock.set_timeout(timeout),
        }
    }

    /// The first packet of an exchange.
    pub fn command(&mut self, packet: &[u8]) -> SqlResult<()> {
        self.0.codec_mut().reset_seq_id();
        self.send(packet)
    }

    pub fn send(&mut self, mut packet: &[u8]) -> SqlResult<()> {
        Ok(self.0.send(&mut packet)?)
    }

    /// The next packet, unless it is an error.
    pub fn receive(&mut self) -> SqlResult<Vec<u8>> {
        let mut packet = Vec::with_capacity(256);
        if !self.0.next_packet(&mut packet)? {
            return Err(io::Error::from(io::ErrorKind::UnexpectedEof).into());
        }
        if packet.first() != Some(&ERROR) {
            return Ok(packet);
        }
        // An error that comes in place of the greeting has no SQL state.
        let mut capabilities = CapabilityFlags::empty();
        capabilities.set(CapabilityFlags::CLIENT_PROTOCOL_41, packet.get(3) == Some(&b'#'));
        Err(match parse(&packet, capabilities)? {
            ErrPacket::Error(error) => {
                SqlError::new(cause(error.error_code()), error.message_str())
            }
            ErrPacket::Progress(_) => SqlError::new(Cause::Other, "it reported progress unasked"),
        })
    }
}

fn cause(code: u16) -> Cause {
    match code {
        // A wrong password, an expired one, and an account that is locked.
        1045 | 1862 | 3118 | 3955 | 4150 | 4151 => Cause::Password,
        1049 | 1130 | 1698 => Cause::Login,
        1235 | 1305 => Cause::Unsupported,
        3159 => Cause::Encryption,
        1040 | 1203 | 1226 => Cause::Busy,
        1053 | 1927 | 4031 => Cause::Network,
        1290 | 1792 | 1836 => Cause::ReadOnly,
        1044 | 1142 | 1143 => Cause::Denied,
        1146 => Cause::NoTable,
        // A changed record, a table or a column that is there twice, a duplicate key and a deadlock.
        1020 | 1050 | 1060 | 1062 | 1213 => Cause::Race,
        _ => Cause::Other,
    }
}

pub(super) fn parse<'a, T: MyDeserialize<'a>>(packet: &'a [u8], context: T::Ctx) -> SqlResult<T> {
    let parsed = ParseBuf(packet).parse(context);
    parsed.map_err(|_| SqlError::new(Cause::Network, "its reply is not MySQL's"))
}

pub(super) fn packet_of(message: &impl MySerialize) -> Vec<u8> {
    let mut packet = Vec::new();
    message.serialize(&mut packet);
    packet
}

impl From<PacketCodecError> for SqlError {
    fn from(error: PacketCodecError) -> Self {
        match error {
            PacketCodecError::Io(error) => error.into(),
            _ => Self::new(Cause::Network, "its reply is not MySQL's"),
        }
    }
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Plain(socket) => socket.read(buffer),
            Self::Encrypted(stream) => stream.read(buffer),
        }
    }
}

impl Write for Stream {
    fn write(&mut self, buffer: &[u8]) -> io::Result<usize> {
        match self {
            Self::Plain(socket) => socket.write(buffer),
            Self::Encrypted(stream) => stream.write(buffer),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Plain(socket) => socket.flush(),
            Self::Encrypted(stream) => stream.flush(),
        }
    }
}
