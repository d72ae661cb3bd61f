//! Checks a server's certificate as far as a [`Verification`] asks.
//!
//! rustls's own verifier refuses most self-signed certificates even as their own root: `openssl req`
//! marks them as issuers, or makes them as X.509 v1. So one that is in the `ca` file, byte for byte,
//! is taken as pinned, and the handshake's signature proves that the server has its key.

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{verify_server_cert_signed_by_trust_anchor, verify_server_name};
use rustls::crypto::{WebPkiSupportedAlgorithms, verify_tls12_signature, verify_tls13_signature};
use rustls::pki_types::{CertificateDer, ServerName, TrustAnchor, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{CertificateError, DigitallySignedStruct, Error, RootCertStore, SignatureScheme};

use crate::fleet::address::Verification;

/// The object identifier of a common name, in DER.
const COMMON_NAME: &[u8] = &[0x06, 3, 0x55, 0x04, 0x03];

#[derive(Debug)]
pub(super) struct Verifier {
    verification: Verification,
    roots: RootCertStore,
    pins: Vec<CertificateDer<'static>>,
    algorithms: WebPkiSupportedAlgorithms,
}

type SignatureCheck = fn(
    &[u8],
    &CertificateDer<'_>,
    &DigitallySignedStruct,
    &WebPkiSupportedAlgorithms,
) -> Result<HandshakeSignatureValid, Error>;

impl Verifier {
    /// Without `ca`, the system's roots are trusted and nothing is pinned.
    pub fn new(
        ca: Option<Vec<CertificateDer<'static>>>,
        verification: Verification,
        algorithms: WebPkiSupportedAlgorithms,
    ) -> Self {
        let mut roots = RootCertStore::empty();
        if verification < Verification::KeyOnly {
            roots.add_parsable_certificates(ca.clone().unwrap_or_else(system_roots));
        }
        Self { verification, roots, pins: ca.unwrap_or_default(), algorithms }
    }

    fn check_signature(
        &self,
        usual: SignatureCheck,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        if self.verification == Verification::Off {
            return Ok(HandshakeSignatureValid::assertion());
        }
        if ParsedCertificate::try_from(certificate).is_ok() {
            return usual(message, certificate, signed, &self.algorithms);
        }
        // A certificate that needs no issuer gets this far although rustls can't read it.
        let is_signed = || {
            let anchor = as_anchor(certificate)?;
            let (key_kind, rest) = split_der(&anchor.subject_public_key_info)?;
            let key = split_der(rest)?.0.strip_prefix(&[0])?;
            let (_, fitting) = self.algorithms.mapping.iter().find(|it| it.0 == signed.scheme)?;
            let algorithm = fitting.iter().find(|it| *it.public_key_alg_id() == *key_kind)?;
            algorithm.verify_signature(key, message, signed.signature()).ok()
        };
        is_signed().ok_or(CertificateError::BadSignature)?;
        Ok(HandshakeSignatureValid::assertion())
    }
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        certificate: &CertificateDer<'_>,
        intermediates: &[CertificateDer<'_>],
        host: &ServerName<'_>,
        _ocsp_response: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        use CertificateError::{ExpiredContext, NotValidYetContext};

        if self.verification >= Verification::KeyOnly {
            return Ok(ServerCertVerified::assertion());
        }
        let is_pinned = self.pins.iter().any(|pin| pin == certificate);
        let chain = ParsedCertificate::try_from(certificate).and_then(|parsed| {
            let (roots, all) = (&self.roots, self.algorithms.all);
            verify_server_cert_signed_by_trust_anchor(&parsed, roots, intermediates, now, all)
        });
        // The dates are checked first, so no other error hides theirs.
        let is_out_of_date = matches!(
            chain,
            Err(Error::InvalidCertificate(ExpiredContext { .. } | NotValidYetContext { .. }))
        );
        if !is_pinned || is_out_of_date {
            chain?;
        }
        let needs_name = match self.verification {
            Verification::Full => !(is_pinned && has_common_name(certificate, host)),
            Verification::FullUnlessPinned => !is_pinned,
            Verification::ChainOnly | Verification::KeyOnly | Verification::Off => false,
        };
        if needs_name {
            verify_server_name(&ParsedCertificate::try_from(certificate)?, host)?;
        }
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        self.check_signature(verify_tls12_signature, message, certificate, signed)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        self.check_signature(verify_tls13_signature, message, certificate, signed)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}

/// Not macOS's Keychain, which can crash a forked child. No library can tell that it is in one.
fn system_roots() -> Vec<CertificateDer<'static>> {
    let is_named =
        ["SSL_CERT_FILE", "SSL_CERT_DIR"].iter().any(|it| std::env::var_os(it).is_some());
    match cfg!(target_vendor = "apple") && !is_named {
        true => {
            rustls_native_certs::load_certs_from_paths(Some("/etc/ssl/cert.pem".as_ref()), None)
        }
        false => rustls_native_certs::load_native_certs(),
    }
    .certs
}

/// The subject and the key of a certificate of any version.
fn as_anchor(certificate: &CertificateDer<'_>) -> Option<TrustAnchor<'static>> {
    let mut store = RootCertStore::empty();
    store.add(certificate.clone()).ok()?;
    store.roots.pop()
}

fn has_common_name(certificate: &CertificateDer<'_>, host: &ServerName<'_>) -> bool {
    let Some(anchor) = as_anchor(certificate) else { return false };
    let mut subject = &*anchor.subject;
    while let Some((part, rest)) = split_der(subject) {
        let name = split_der(part).and_then(|(pair, _)| split_der(pair.strip_prefix(COMMON_NAME)?));
        if name.is_some_and(|(name, _)| name.eq_ignore_ascii_case(host.to_str().as_bytes())) {
            return true;
        }
        subject = rest;
    }
    false
}

/// The content of the first DER item, and what follows that item.
fn split_der(der: &[u8]) -> Option<(&[u8], &[u8])> {
    match *der.get(1..)? {
        [length @ 0..=0x7f, ref rest @ ..] | [0x81, length, ref rest @ ..] => {
            rest.split_at_checked(length.into())
        }
        [0x82, high, low, ref rest @ ..] => {
            rest.split_at_checked(u16::from_be_bytes([high, low]).into())
        }
        _ => None,
    }
}
