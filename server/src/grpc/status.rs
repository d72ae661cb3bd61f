//! A refusal as a gRPC status.

use std::error::Error;
use std::fmt;
use std::sync::Arc;

use axum::http::{HeaderMap, HeaderValue, StatusCode};
use axum::response::Response;
use tonic::metadata::MetadataMap;
use tonic::{Code, Status};

use crate::refusal::Refusal;

/// Carries the refusal through tonic, to where requests are counted and logged.
#[derive(Debug)]
struct Carried(Refusal);

impl fmt::Display for Carried {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.public_message())
    }
}

impl Error for Carried {}

impl From<Refusal> for Status {
    fn from(refusal: Refusal) -> Self {
        let code = match refusal.status {
            StatusCode::UNAUTHORIZED => Code::Unauthenticated,
            StatusCode::FORBIDDEN => Code::PermissionDenied,
            StatusCode::NOT_FOUND => Code::Unimplemented,
            StatusCode::REQUEST_TIMEOUT => Code::DeadlineExceeded,
            StatusCode::CONFLICT => Code::AlreadyExists,
            StatusCode::TOO_MANY_REQUESTS => Code::ResourceExhausted,
            StatusCode::SERVICE_UNAVAILABLE => Code::Unavailable,
            status if status.is_client_error() => Code::InvalidArgument,
            _ => Code::Internal,
        };
        let mut headers = HeaderMap::new();
        refusal.write_headers(&mut headers);
        headers.insert("error-code", HeaderValue::from_static(refusal.code.as_str()));
        if let Some(ms) = refusal.retry_after_ms() {
            headers.insert("grpc-retry-pushback-ms", ms.into());
        }
        let metadata = MetadataMap::from_headers(headers);
        let mut status = Status::with_metadata(code, refusal.public_message(), metadata);
        status.set_source(Arc::new(Carried(refusal)));
        status
    }
}

pub fn response(refusal: Refusal) -> Response {
    attach_refusal(Status::from(refusal).into_http())
}

/// Marks a failed call's reply with its refusal, as an HTTP reply is marked.
pub fn attach_refusal(mut response: Response) -> Response {
    let status = response.extensions_mut().remove::<Status>();
    let carried = status.as_ref().and_then(|status| status.source()?.downcast_ref::<Carried>());
    let refusal = match (carried, Status::from_header_map(response.headers())) {
        (Some(Carried(refusal)), _) => refusal.clone(),
        // tonic's own: an unknown method, or a message that is malformed or too large.
        (None, Some(status)) => match status.code() {
            Code::Ok => return response,
            Code::Unimplemented => Refusal::request(StatusCode::NOT_FOUND, status.message()),
            _ => Refusal::request(StatusCode::BAD_REQUEST, status.message()),
        },
        (None, None) => return response,
    };
    response.extensions_mut().insert(refusal);
    response
}
