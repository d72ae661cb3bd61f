//! From a socket to a session: TLS, and the default password schemes of MySQL and MariaDB.

use mysql_common::auth::plugins::caching_sha2_password::scramble_sha256;
use mysql_common::auth::plugins::mysql_native_password::scramble_native;
use mysql_common::constants::CapabilityFlags;
use mysql_common::crypto::der::parse_pub_key_pkcs8;
use mysql_common::crypto::rsa::{GetRandom, Pkcs1OaepPadding, PublicKey};
use mysql_common::packets::{
    AuthPlugin, AuthSwitchRequest, HandshakePacket, HandshakeResponse, SslRequest,
};
use rustls::pki_types::SubjectPublicKeyInfoDer;
use rustls::pki_types::pem::PemObject;

use super::wire::{Wire, packet_of, parse};
use crate::fleet::database_url::Encryption;
use crate::fleet::socket::Host;
use crate::fleet::store::sql::dialect::Login;
use crate::fleet::store::sql::error::{Cause, SqlError, SqlResult};

/// Not among them: sending local files, and several statements in one.
const CAPABILITIES: CapabilityFlags = CapabilityFlags::CLIENT_PROTOCOL_41
    .union(CapabilityFlags::CLIENT_LONG_PASSWORD)
    .union(CapabilityFlags::CLIENT_SECURE_CONNECTION)
    .union(CapabilityFlags::CLIENT_PLUGIN_AUTH)
    .union(CapabilityFlags::CLIENT_CONNECT_WITH_DB)
    .union(CapabilityFlags::CLIENT_TRANSACTIONS)
    .union(CapabilityFlags::CLIENT_FOUND_ROWS);
const MAX_PACKET_BYTES: u32 = 1 << 20;
/// What OAEP with SHA-1 adds.
const RSA_PADDING_BYTES: usize = 42;
const UTF8MB4: u8 = 45;
/// Any from this one on gets that character set.
const SERVER_VERSION: (u16, u16, u16) = (5, 5, 3);

const OK: u8 = 0;
const MORE: u8 = 1;
const SWITCH: u8 = 0xfe;
const SEND_PUBLIC_KEY: u8 = 2;
const PASSWORD_WAS_CACHED: u8 = 3;
const PASSWORD_IS_NEEDED: u8 = 4;

/// Also gives the connection's number.
pub(super) fn log_in(login: &Login) -> SqlResult<(Wire, u32)> {
    let Login { url, host, password, encryption, timeouts } = *login;
    let mut wire = Wire::new(host.connect(timeouts.0)?);
    wire.set_timeout(timeouts.1)?;
    let greeting = wire.receive()?;
    let greeting: HandshakePacket = parse(&greeting, ())?;

    let mut capabilities = CAPABILITIES;
    let offers_tls = greeting.capabilities().contains(CapabilityFlags::CLIENT_SSL);
    let is_private = match (host, encryption, offers_tls) {
        (Host::File(_), ..) => true,
        (_, Encryption::Off, _) | (_, Encryption::IfOffered, false) => false,
        (_, Encryption::Required, false) => {
            return Err(SqlError::new(Cause::Encryption, "server does not support TLS"));
        }
        (Host::Network(endpoint), _, true) => {
            let config = login.tls_config()?;
            capabilities |= CapabilityFlags::CLIENT_SSL;
            wire.send(&packet_of(&SslRequest::new(capabilities, MAX_PACKET_BYTES, UTF8MB4)))?;
            wire = wire.encrypt(config, &endpoint.host)?;
            true
        }
    };

    let password = password.unwrap_or_default().as_bytes();
    let mut nonce = greeting.nonce();
    let scheme = match greeting.auth_plugin() {
        Some(AuthPlugin::CachingSha2Password) => AuthPlugin::CachingSha2Password,
        _ => AuthPlugin::MysqlNativePassword,
    };
    wire.send(&packet_of(&HandshakeResponse::new(
        Some(proof(&scheme, password, &nonce)?),
        SERVER_VERSION,
        url.credentials.username.as_deref().map(str::as_bytes),
        url.database.as_deref().map(str::as_bytes),
        Some(scheme),
        capabilities,
        None,
        MAX_PACKET_BYTES,
    )))?;

    // At most a switch, a demand for the password, a key and the verdict.
    for _ in 0..4 {
        let packet = wire.receive()?;
        match packet[..] {
            [OK, ..] => return Ok((wire, greeting.connection_id())),
            [SWITCH, ..] => {
                let request: AuthSwitchRequest = parse(&packet, ())?;
                nonce = request.plugin_data().to_vec();
                wire.send(&match request.auth_plugin() {
                    // Clouds' tokens are sent so.
                    AuthPlugin::MysqlClearPassword if is_private => [password, b"\0"].concat(),
                    scheme => proof(&scheme, password, &nonce)?,
                })?;
            }
            [MORE, PASSWORD_WAS_CACHED] => {}
            [MORE, PASSWORD_IS_NEEDED] if is_private => wire.send(&[password, b"\0"].concat())?,
            [MORE, PASSWORD_IS_NEEDED] => wire.send(&[SEND_PUBLIC_KEY])?,
            [MORE, ref key @ ..] => match encrypted(password, &nonce, key) {
                Some(secret) => wire.send(&secret?)?,
                None => break,
            },
            _ => break,
        }
    }
    Err(SqlError::new(Cause::Network, "its replies to the login are not MySQL's"))
}

fn proof(scheme: &AuthPlugin, password: &[u8], nonce: &[u8]) -> SqlResult<Vec<u8>> {
    let proof = match (scheme, nonce.try_into()) {
        (AuthPlugin::MysqlNativePassword, _) => scramble_native(nonce, password).map(Vec::from),
        (AuthPlugin::CachingSha2Password, Ok(nonce)) => {
            scramble_sha256(nonce, password).map(Vec::from)
        }
        _ => {
            let name = String::from_utf8_lossy(scheme.as_bytes());
            let known = "only caching_sha2_password, mysql_native_password and, over TLS, \
                         mysql_clear_password are known";
            return Err(SqlError::new(
                Cause::Login,
                format!("the account uses {name}, and {known}"),
            ));
        }
    };
    Ok(proof.unwrap_or_default())
}

/// The password under the server's RSA key, for a link with no TLS.
fn encrypted(password: &[u8], nonce: &[u8], key: &[u8]) -> Option<SqlResult<Vec<u8>>> {
    let key = SubjectPublicKeyInfoDer::from_pem_slice(key).ok()?;
    let mixed = password.iter().chain(&[0]).zip(nonce.iter().cycle()).map(|(a, b)| a ^ b);
    let mixed: Vec<_> = mixed.collect();
    // The crate trusts the lengths in a key.
    let secret = std::panic::catch_unwind(|| {
        let (modulus, exponent) = parse_pub_key_pkcs8(&key).ok()?;
        let key = PublicKey::new(modulus, exponent);
        if mixed.len() + RSA_PADDING_BYTES > key.num_octets() {
            let error = SqlError::new(Cause::Login, "the password is too long for its RSA key");
            return Some(Err(error.advise("use TLS, or a shorter password")));
        }
        key.encrypt_block(mixed, Pkcs1OaepPadding::new(GetRandom)).ok().map(Ok)
    });
    secret.ok()?
}
