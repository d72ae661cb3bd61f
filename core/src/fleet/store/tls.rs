//! Reading the certificates that a URL names.

use std::path::Path;

use rustls::crypto::CryptoProvider;
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};

use crate::Result;
use crate::error::{QuotedPath, error};
use crate::fleet::address::TlsFiles;

const MAX_FILE_BYTES: u64 = 4 << 20;

/// The files' contents, each known to hold what it should.
pub(super) struct Pem {
    pub ca: Option<Vec<u8>>,
    pub cert_and_key: Option<(Vec<u8>, Vec<u8>)>,
}

#[allow(
    deprecated,
    reason = "it has no post-quantum key exchange, but builds with only a C compiler"
)]
pub(super) fn provider() -> CryptoProvider {
    rustls::crypto::ring::default_provider()
}

pub(super) fn read(files: &TlsFiles) -> Result<Pem> {
    let ca = files.ca.as_deref().map(read_file::<CertificateDer<'_>>).transpose()?;
    let cert_and_key = match &files.cert_and_key {
        Some((cert, key)) => {
            Some((read_file::<CertificateDer<'_>>(cert)?, read_file::<PrivateKeyDer<'_>>(key)?))
        }
        None => None,
    };
    Ok(Pem { ca, cert_and_key })
}

fn read_file<Item: PemObject>(path: &Path) -> Result<Vec<u8>> {
    let read = || -> Result<_, Box<dyn std::error::Error>> {
        let metadata = path.metadata()?;
        if !metadata.is_file() || metadata.len() > MAX_FILE_BYTES {
            return Err("it is not a file of at most 4 MiB".into());
        }
        let bytes = std::fs::read(path)?;
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
        // The parser's own message may quote a key.
        Item::from_pem_slice(bytes).map_err(|_| "it holds no PEM item of the right kind")?;
        Ok(bytes.to_vec())
    };
    read().map_err(|cause| {
        error!(InvalidConfig, "the coordinator's TLS file {path}: {cause}", path = QuotedPath(path))
    })
}
