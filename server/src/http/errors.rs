//! A refusal as an HTTP reply.

use axum::http::header::{CONTENT_LENGTH, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use utoipa::ToSchema;
use utoipa::openapi::{ObjectBuilder, Type};

use super::json::{self, Iso};
use crate::refusal::{Code, Refusal};
use crate::trace::Trace;

/// The body is left to [`write_body`], which knows the request's ID and its kind of route.
impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let mut response = self.status.into_response();
        self.write_headers(response.headers_mut());
        response.extensions_mut().insert(self);
        response
    }
}

#[derive(Serialize, ToSchema)]
pub struct ErrorReply<'a> {
    error: Problem<'a>,
}

#[derive(Serialize, ToSchema)]
struct Problem<'a> {
    #[schema(schema_with = code_schema)]
    code: &'static str,
    message: &'a str,
    details: Details,
    request_id: &'a str,
    #[schema(value_type = String, format = DateTime)]
    timestamp: Iso,
    /// Whole seconds, as in `Retry-After`.
    #[serde(skip_serializing_if = "Option::is_none")]
    retry_after: Option<u64>,
    /// The rate limit that was reached.
    #[serde(skip_serializing_if = "Option::is_none")]
    limit: Option<u64>,
    /// That limit's window, in seconds.
    #[serde(skip_serializing_if = "Option::is_none")]
    window: Option<u64>,
}

#[derive(Serialize, ToSchema)]
struct Details {
    /// The parameter or header at fault.
    #[serde(skip_serializing_if = "Option::is_none")]
    parameter: Option<&'static str>,
    /// The generator's own error code.
    #[serde(skip_serializing_if = "Option::is_none")]
    cause: Option<&'static str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    retry_after_ms: Option<u64>,
}

#[derive(Serialize)]
struct ShortErrorReply<'a> {
    error: &'static str,
    code: u16,
    message: &'a str,
}

fn code_schema() -> ObjectBuilder {
    ObjectBuilder::new().schema_type(Type::String).enum_values(Some(Code::ALL.map(Code::as_str)))
}

/// Gives a refusal its body, and leaves any other reply as it is.
pub fn write_body(response: &mut Response, is_short: bool, trace: &Trace) {
    let Some(refusal) = response.extensions().get::<Refusal>() else { return };
    let message = refusal.public_message();
    let body = if is_short {
        let error = refusal.status.canonical_reason().unwrap_or_default();
        json::bytes(&ShortErrorReply { error, code: refusal.status.as_u16(), message })
    } else {
        let error = Problem {
            code: refusal.code.as_str(),
            message,
            details: Details {
                parameter: refusal.parameter,
                cause: refusal.cause.map(|cause| cause.as_str()),
                retry_after_ms: refusal.retry_after_ms(),
            },
            request_id: trace.request_id(),
            timestamp: Iso::now(),
            retry_after: refusal.retry_after_seconds(),
            limit: refusal.limit.map(|standing| standing.limit),
            window: refusal.limit.map(|standing| standing.window.as_secs()),
        };
        json::bytes(&ErrorReply { error })
    };
    response.headers_mut().insert(CONTENT_TYPE, json::CONTENT_TYPE);
    response.headers_mut().insert(CONTENT_LENGTH, body.len().into());
    *response.body_mut() = body.into();
}
