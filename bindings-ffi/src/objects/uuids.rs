//! UUIDs.

use super::error::Result;
use super::wide::Wide;

#[derive(uniffi::Record)]
pub struct UuidParts {
    id: Wide,
    version: i32,
    timestamp_ms: Option<i64>,
}

#[uniffi::export]
fn uuid7() -> Result<Wide> {
    Ok(rimeid::uuid7()?.into())
}

#[uniffi::export]
fn uuid4() -> Result<Wide> {
    Ok(rimeid::uuid4()?.into())
}

#[uniffi::export]
fn parse_uuid(text: &str) -> Result<UuidParts> {
    let rimeid::UuidParts { id, version, timestamp_ms, .. } = rimeid::parse_uuid(text)?;
    Ok(UuidParts { id: id.into(), version: version.into(), timestamp_ms })
}
