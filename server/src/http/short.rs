//! The short routes, for clients of alexnthnz/unique-id-generator.

use std::time::Instant;

use axum::Router;
use axum::http::StatusCode;
use axum::http::request::Parts;
use axum::response::Response;
use axum::routing::{MethodFilter, on};
use serde::Serialize;
use serde_json::{Value, json};

use super::go_duration::go_duration;
use super::json::{Format, Iso, JsonIds, batch_reply, id_reply, reply};
use super::v1::health_status;
use super::{State, input};
use crate::health::Condition;
use crate::refusal::Refusal;
use crate::service::{Service, unix_now};

pub const PATHS: [&str; 5] = ["/id", "/batch", "/parse", "/health", "/stats"];

const DEFAULT_COUNT: u64 = 10;

type Reply = Result<Response, Refusal>;

pub fn routes() -> Router<&'static Service> {
    let methods = MethodFilter::GET.or(MethodFilter::POST);
    let handlers = [
        on(methods, id),
        on(methods, batch),
        on(methods, parse),
        on(methods, health),
        on(methods, stats),
    ];
    PATHS
        .into_iter()
        .zip(handlers)
        .fold(Router::new(), |router, (path, handler)| router.route(path, handler))
}

async fn id(state: State, head: Parts) -> Reply {
    let caller = state.admit(&head.headers).await?;
    let issued = state.0.issue(&caller, 1, input::idempotency_key(&head.headers, &caller)?).await?;
    let parts = state.generator.parse(issued.ids[0])?;
    let mut fields = fields(&state, parts);
    fields["generated_at"] = json!(Iso(parts.timestamp_ms));
    Ok(id_reply(&fields, issued.standing))
}

async fn batch(state: State, head: Parts) -> Reply {
    #[derive(Serialize)]
    struct Batch {
        ids: JsonIds,
        count: usize,
        generated_at: Iso,
        generation_duration: String,
    }

    let caller = state.admit(&head.headers).await?;
    let count = match input::query(&head.uri, "count")?.filter(|count| !count.is_empty()) {
        Some(count) => state.batch_size(&caller, "count", input::count(&count)?)?,
        None => DEFAULT_COUNT.min(state.largest_batch(&caller)) as usize,
    };
    let issued =
        state.0.issue(&caller, count, input::idempotency_key(&head.headers, &caller)?).await?;
    let batch = Batch {
        ids: JsonIds(issued.ids),
        count,
        generated_at: Iso::now(),
        generation_duration: go_duration(issued.took),
    };
    Ok(batch_reply(&batch, count, Format::String, issued.standing))
}

async fn parse(state: State, head: Parts) -> Reply {
    state.admit(&head.headers).await?;
    let parts = state.generator.layout().parse_str(&input::required_query(&head.uri, "id")?)?;
    let mut fields = fields(&state, parts);
    fields["actual_time"] = json!(Iso(parts.timestamp_ms));
    fields["reserved"] = 0.into();
    Ok(reply(StatusCode::OK, &fields))
}

async fn health(state: State, head: Parts) -> Reply {
    let caller = state.auth.identify(&head.headers).await?;
    let started = Instant::now();
    let report = state.health.report();
    let fields = match caller {
        None => json!({ "status": report.condition }),
        Some(_) => json!({
            "status": report.condition,
            "healthy": report.condition != Condition::Unhealthy,
            "node_id": report.generator.node,
            "uptime": go_duration(report.uptime),
            "latency": go_duration(started.elapsed()),
            "timestamp": unix_now().as_nanos() as u64,
        }),
    };
    Ok(reply(health_status(report.condition), &fields))
}

async fn stats(state: State, head: Parts) -> Reply {
    let metrics = state.metrics_for(&head.headers).await?;
    let report = state.health.report();
    let fields = json!({
        "node_id": report.generator.node,
        "total_generated": report.generator.ids,
        "total_errors": report.generator.errors,
        "clock_backward_count": report.generator.clock_regressions,
        "sequence_exhausted": report.generator.full_ticks,
        "average_latency": go_duration(metrics.average_latency()),
        "peak_ids_per_second": report.rate.peak,
        "uptime": go_duration(report.uptime),
    });
    Ok(reply(StatusCode::OK, &fields))
}

/// What `/id` and `/parse` have in common.
fn fields(service: &Service, parts: rimeid::Parts) -> Value {
    let since_epoch_ms = parts.timestamp_ms - service.generator.layout().epoch_ms();
    json!({
        "id": parts.id.to_string(),
        "timestamp": since_epoch_ms,
        "node_id": parts.node,
        "sequence": parts.sequence,
        "components": {
            "ID": parts.id.as_u64(),
            "Timestamp": since_epoch_ms,
            "NodeID": parts.node,
            "Sequence": parts.sequence,
            "Reserved": 0,
        },
    })
}
