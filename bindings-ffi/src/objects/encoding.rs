//! IDs as text. An encoding goes by its name.

use rimeid::{Encoding, Id};

use super::error::Result;

/// The usual spelling of an encoding's name.
#[uniffi::export]
fn find_encoding(name: &str) -> Result<String> {
    Ok(name.parse::<Encoding>()?.to_string())
}

#[uniffi::export]
fn encode(id: i64, encoding: &str) -> Result<String> {
    Ok(encoding.parse::<Encoding>()?.encode(Id::from_i64(id)).to_string())
}

#[uniffi::export]
fn decode(text: &str, encoding: &str) -> Result<i64> {
    Ok(encoding.parse::<Encoding>()?.decode(text)?.as_i64())
}

#[uniffi::export]
fn try_decode(text: &str, encoding: &str) -> Result<Option<i64>> {
    Ok(encoding.parse::<Encoding>()?.decode(text).ok().map(Id::as_i64))
}
