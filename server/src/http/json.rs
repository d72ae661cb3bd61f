//! Writing JSON replies.

use axum::body::Body;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::Response;
use rimeid::internal::Rfc3339;
use rimeid::{Encoding, Id};
use serde::{Serialize, Serializer};

use crate::quota::Standing;
use crate::service::unix_now;

pub const CONTENT_TYPE: HeaderValue = HeaderValue::from_static("application/json");

/// Room for a reply's headers, so that the map never has to grow.
const HEADERS: usize = 12;

pub fn bytes(value: &impl Serialize, ids: usize) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(256 + ids * r#""18446744073709551615","#.len());
    serde_json::to_writer(&mut bytes, value).expect("replies have only text keys");
    bytes
}

pub fn reply(status: StatusCode, value: &impl Serialize) -> Response {
    let mut response = ids_reply(value, 0, None);
    *response.status_mut() = status;
    response
}

pub fn ids_reply(value: &impl Serialize, ids: usize, standing: Option<Standing>) -> Response {
    let mut response = Response::new(Body::from(bytes(value, ids)));
    let headers = response.headers_mut();
    headers.reserve(HEADERS);
    headers.insert(header::CONTENT_TYPE, CONTENT_TYPE);
    if let Some(standing) = standing {
        standing.write_headers(headers);
    }
    response
}

/// How a reply writes its IDs.
#[derive(Clone, Copy)]
pub enum Format {
    String,
    Number,
}

pub struct JsonId(pub Id, pub Format);

impl Serialize for JsonId {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.1 {
            Format::String => serializer.serialize_str(&Encoding::Decimal.encode(self.0)),
            Format::Number => serializer.serialize_u64(self.0.as_u64()),
        }
    }
}

pub struct JsonIds(pub Vec<Id>, pub Format);

impl Serialize for JsonIds {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(|&id| JsonId(id, self.1)))
    }
}

/// Unix milliseconds, written as a date in UTC.
pub struct Iso(pub i64);

impl Iso {
    pub fn now() -> Self {
        Self(unix_now().as_millis() as i64)
    }
}

impl Serialize for Iso {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&Rfc3339(self.0))
    }
}
