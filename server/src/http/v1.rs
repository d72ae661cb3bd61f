//! The handlers of /api/v1. Their doc comments are part of the OpenAPI spec.

use axum::extract::Request;
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::http::request::Parts;
use axum::response::{IntoResponse, Response};

use super::json::{self, Iso, JsonId, JsonIds};
use super::replies::{
    BareHealth, BatchReply, BatchRequest, Components, FullHealth, HealthReply, IdReply, ParseReply,
    ParseRequest,
};
use super::spec::{FormatParameter, IdempotencyKey};
use super::{State, input};
use crate::auth::Caller;
use crate::health::Condition;
use crate::refusal::Refusal;
use crate::service::Service;

type Reply = Result<Response, Refusal>;

/// One new ID.
#[utoipa::path(get, path = "/api/v1/id", params(FormatParameter, IdempotencyKey),
    responses((status = OK, description = "The ID", body = IdReply)))]
pub async fn next_id(state: State, request: Request) -> Reply {
    let (service, (head, _)) = (state.0, request.into_parts());
    let caller = service.admit(&head.headers).await?;
    let format = input::format(&head.uri)?;
    let issued = service.issue(&caller, 1, input::idempotency_key(&head.headers, &caller)?).await?;
    let parts = service.generator.parse(issued.ids[0])?;
    let reply = IdReply {
        id: JsonId(parts.id, format),
        timestamp: Iso(parts.timestamp_ms),
        datacenter_id: parts.datacenter,
        worker_id: parts.worker,
    };
    Ok(json::id_reply(&reply, issued.standing))
}

/// A batch of new IDs: all of them, or none.
#[utoipa::path(get, path = "/api/v1/ids",
    params(("count" = u32, Query, minimum = 1, example = 10), FormatParameter, IdempotencyKey),
    responses((status = OK, description = "The IDs", body = BatchReply)))]
pub async fn next_ids(state: State, head: Parts) -> Reply {
    let caller = state.admit(&head.headers).await?;
    batch(state.0, &head, &caller, &input::required_query(&head.uri, "count")?).await
}

/// A batch of new IDs: all of them, or none.
#[utoipa::path(post, path = "/api/v1/ids/batch", params(FormatParameter, IdempotencyKey),
    request_body = BatchRequest,
    responses((status = OK, description = "The IDs", body = BatchReply)))]
pub async fn next_ids_by_post(state: State, request: Request) -> Reply {
    let (head, body) = request.into_parts();
    let caller = state.admit(&head.headers).await?;
    batch(state.0, &head, &caller, &input::field(state.config, body, "count").await?).await
}

async fn batch(service: &'static Service, head: &Parts, caller: &Caller, count: &str) -> Reply {
    let format = input::format(&head.uri)?;
    let count = service.batch_size(caller, "count", input::count(count)?)?;
    let issued =
        service.issue(caller, count, input::idempotency_key(&head.headers, caller)?).await?;
    let generation_time_ms = issued.took_ms();
    let reply = BatchReply { ids: JsonIds(issued.ids), count, generation_time_ms };
    Ok(json::batch_reply(&reply, count, format, issued.standing))
}

/// An ID's fields, in the server's layout.
#[utoipa::path(get, path = "/api/v1/parse",
    params(("id" = String, Query, pattern = "^[0-9]{1,20}$", example = "175928847299117063"), FormatParameter),
    responses((status = OK, description = "The fields", body = ParseReply)))]
pub async fn parse(state: State, head: Parts) -> Reply {
    state.admit(&head.headers).await?;
    fields(state.0, &head, &input::required_query(&head.uri, "id")?)
}

/// An ID's fields, in the server's layout.
#[utoipa::path(post, path = "/api/v1/parse", params(FormatParameter), request_body = ParseRequest,
    responses((status = OK, description = "The fields", body = ParseReply)))]
pub async fn parse_by_post(state: State, request: Request) -> Reply {
    let (head, body) = request.into_parts();
    state.admit(&head.headers).await?;
    fields(state.0, &head, &input::field(state.config, body, "id").await?)
}

fn fields(service: &Service, head: &Parts, id: &str) -> Reply {
    let format = input::format(&head.uri)?;
    let parsed = service.parse(id.parse()?)?;
    let parts = parsed.parts;
    let reply = ParseReply {
        id: JsonId(parts.id, format),
        age_ms: parsed.age_ms,
        valid: parsed.is_valid,
        components: Components {
            timestamp_ms: parts.timestamp_ms,
            timestamp_iso: Iso(parts.timestamp_ms),
            datacenter_id: parts.datacenter,
            datacenter_name: parsed.datacenter_name,
            worker_id: parts.worker,
            sequence: parts.sequence,
        },
    };
    Ok(json::reply(StatusCode::OK, &reply))
}

/// Whether the server can issue IDs.
#[utoipa::path(get, path = "/api/v1/health", params(FormatParameter),
    security((), ("bearer" = []), ("api_key" = [])),
    responses(
        (status = OK, description = "Healthy or degraded", body = HealthReply),
        (status = SERVICE_UNAVAILABLE, description = "Unhealthy", body = HealthReply),
    ))]
pub async fn health(state: State, head: Parts) -> Reply {
    let caller = state.auth.identify(&head.headers).await?;
    let format = input::format(&head.uri)?;
    let report = state.health.report();
    let reply = match caller {
        None => HealthReply::Bare(BareHealth { status: report.condition }),
        Some(_) => HealthReply::Full(FullHealth {
            status: report.condition,
            datacenter_id: report.datacenter,
            worker_id: report.worker,
            uptime_seconds: report.uptime.as_secs(),
            ids_generated: report.generator.ids,
            ids_per_second: report.rate.latest,
            clock_drift_ms: report.generator.clock_gap_ms,
            ntp_synchronized: report.is_clock_synchronized,
            last_id: report.generator.last_id.map(|id| JsonId(id, format)),
            sequence_overflows: report.generator.full_ticks,
        }),
    };
    Ok(json::reply(health_status(report.condition), &reply))
}

pub fn health_status(condition: Condition) -> StatusCode {
    match condition {
        Condition::Healthy | Condition::Degraded => StatusCode::OK,
        Condition::Unhealthy => StatusCode::SERVICE_UNAVAILABLE,
    }
}

/// Metrics for Prometheus.
#[utoipa::path(get, path = "/api/v1/metrics",
    responses((status = OK, description = "The text format", body = String, content_type = "text/plain")))]
pub async fn metrics(state: State, head: Parts) -> Reply {
    let text = state.metrics_for(&head.headers).await?.text(&state.health.report());
    Ok(([(CONTENT_TYPE, prometheus::TEXT_FORMAT)], text).into_response())
}
