//! The bodies of /api/v1. Their doc comments are part of the OpenAPI spec.

use serde::Serialize;
use utoipa::ToSchema;

use super::json::{Iso, JsonId, JsonIds};
use crate::health::Condition;

#[derive(Serialize, ToSchema)]
pub struct IdReply {
    #[schema(value_type = Id)]
    pub id: JsonId,
    #[schema(value_type = String, format = DateTime)]
    pub timestamp: Iso,
    pub datacenter_id: u32,
    pub worker_id: u32,
}

#[derive(Serialize, ToSchema)]
pub struct BatchReply {
    /// In rising order.
    #[schema(value_type = Vec<Id>)]
    pub ids: JsonIds,
    pub count: usize,
    pub generation_time_ms: f64,
}

#[derive(Serialize, ToSchema)]
pub struct ParseReply {
    #[schema(value_type = Id)]
    pub id: JsonId,
    /// Negative for an ID that is dated in the future.
    pub age_ms: i64,
    /// False for an ID that is dated over a second in the future.
    pub valid: bool,
    pub components: Components,
}

#[derive(Serialize, ToSchema)]
pub struct Components {
    /// Unix milliseconds.
    pub timestamp_ms: i64,
    #[schema(value_type = String)]
    pub timestamp_iso: Iso,
    pub datacenter_id: u32,
    /// Empty where the server's configuration gives none.
    pub datacenter_name: &'static str,
    pub worker_id: u32,
    pub sequence: u32,
}

/// A caller without credentials gets `status` alone.
#[derive(Serialize, ToSchema)]
#[serde(untagged)]
pub enum HealthReply {
    Full(FullHealth),
    Bare(BareHealth),
}

#[derive(Serialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct BareHealth {
    pub status: Condition,
}

#[derive(Serialize, ToSchema)]
pub struct FullHealth {
    pub status: Condition,
    pub datacenter_id: u32,
    pub worker_id: u32,
    pub uptime_seconds: u64,
    pub ids_generated: u64,
    /// Over the last second.
    pub ids_per_second: f64,
    /// How far the clock is behind the last ID.
    pub clock_drift_ms: u64,
    /// As the kernel reports it.
    pub ntp_synchronized: bool,
    #[schema(value_type = Option<Id>, required)]
    pub last_id: Option<JsonId>,
    /// Ticks that a draw found full.
    pub sequence_overflows: u64,
}

pub use described::{BatchRequest, Id, ParseRequest};

/// Shapes for the spec alone: `input::field` reads a request's digits itself.
#[expect(dead_code)]
mod described {
    use utoipa::ToSchema;

    /// Decimal text. Requests may use a number, and replies do with `format=number`.
    #[derive(ToSchema)]
    #[serde(untagged)]
    pub enum Id {
        Text(Digits),
        Number(Whole),
    }

    #[derive(ToSchema)]
    #[schema(pattern = "^[0-9]{1,20}$", examples("175928847299117063"))]
    pub struct Digits(String);

    #[derive(ToSchema)]
    #[schema(value_type = u128)]
    pub struct Whole(u64);

    #[derive(ToSchema)]
    pub struct BatchRequest {
        /// At most the server's `max_batch_size`, and what the caller's tier allows at once.
        #[schema(minimum = 1, examples(10))]
        count: u32,
    }

    #[derive(ToSchema)]
    pub struct ParseRequest {
        id: Id,
    }
}
