//! What ties a reply and its log line to the caller's own records.

use axum::http::{HeaderMap, HeaderName, HeaderValue};

pub const REQUEST_ID: HeaderName = HeaderName::from_static("x-request-id");
pub const TRACEPARENT: HeaderName = HeaderName::from_static("traceparent");

pub struct Trace {
    request_id: HeaderValue,
    traceparent: Option<HeaderValue>,
}

impl Trace {
    /// Takes the caller's headers where they are well formed.
    pub fn of(headers: &HeaderMap) -> Self {
        let given = |name, is_valid: fn(&[u8]) -> bool| {
            headers.get(name).filter(|value| is_valid(value.as_bytes())).cloned()
        };
        Self {
            request_id: given(REQUEST_ID, is_request_id).unwrap_or_else(new_request_id),
            traceparent: given(TRACEPARENT, is_traceparent),
        }
    }

    pub fn request_id(&self) -> &str {
        self.request_id.to_str().unwrap_or_default()
    }

    pub fn traceparent(&self) -> Option<&str> {
        self.traceparent.as_ref()?.to_str().ok()
    }

    pub fn pass_on(self, headers: &mut HeaderMap) {
        headers.insert(REQUEST_ID, self.request_id);
        if let Some(traceparent) = self.traceparent {
            headers.insert(TRACEPARENT, traceparent);
        }
    }
}

fn new_request_id() -> HeaderValue {
    // Version 4, since a request that is refused for a bad clock needs an ID too.
    let uuid = rimeid::uuid4().unwrap_or_default();
    HeaderValue::from_str(uuid.hyphenated().encode_lower(&mut [0; 36])).expect("a UUID is ASCII")
}

fn is_request_id(text: &[u8]) -> bool {
    (1..=128).contains(&text.len())
        && text.iter().all(|c| c.is_ascii_alphanumeric() || b"-_.:".contains(c))
}

/// Version 00 of W3C Trace Context.
fn is_traceparent(text: &[u8]) -> bool {
    let is_hex = |field: &[u8], length| {
        field.len() == length && field.iter().all(|c| matches!(c, b'0'..=b'9' | b'a'..=b'f'))
    };
    let is_id = |field: &[u8], length| is_hex(field, length) && field.iter().any(|&c| c != b'0');
    let fields: Vec<_> = text.splitn(4, |&c| c == b'-').collect();
    matches!(fields[..], [b"00", trace, parent, flags]
        if is_id(trace, 32) && is_id(parent, 16) && is_hex(flags, 2))
}
