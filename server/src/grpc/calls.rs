//! The calls of `IDGeneratorService`.

use rimeid::Id;
use rimeid::internal::Rfc3339;
use tonic::{Request, Response, Status};

use super::proto::health_check_response::Status as HealthStatus;
use super::proto::id_generator_service_server::IdGeneratorService;
use super::proto::*;
use super::stream::{self, IdStream};
use crate::auth::Caller;
use crate::health::Condition;
use crate::idempotency;
use crate::refusal::Refusal;
use crate::service::{Issued, Service};

type Reply<T> = Result<Response<T>, Status>;

pub struct Calls(pub &'static Service);

impl Calls {
    async fn issue(&self, caller: &Caller, count: usize, key: &str) -> Result<Issued, Refusal> {
        let key = (!key.is_empty())
            .then(|| idempotency::scoped_key(caller, "request_id", key.as_bytes()));
        self.0.issue(caller, count, key.transpose()?).await
    }
}

#[tonic::async_trait]
impl IdGeneratorService for Calls {
    type GenerateStreamStream = IdStream;

    async fn generate_id(&self, request: Request<GenerateIdRequest>) -> Reply<GenerateIdResponse> {
        let caller = self.0.admit(request.metadata().as_ref()).await?;
        let issued = self.issue(&caller, 1, &request.get_ref().request_id).await?;
        Ok(with_standing(describe(self.0, issued.ids[0])?, &issued))
    }

    async fn generate_batch(
        &self,
        request: Request<GenerateBatchRequest>,
    ) -> Reply<GenerateBatchResponse> {
        let caller = self.0.admit(request.metadata().as_ref()).await?;
        let GenerateBatchRequest { count, request_id, .. } = request.into_inner();
        let size = self.0.batch_size(&caller, "count", count.into())?;
        let issued = self.issue(&caller, size, &request_id).await?;
        let ids = issued.ids.iter().map(|id| id.as_i64()).collect();
        let generation_time_ms = issued.took_ms();
        Ok(with_standing(GenerateBatchResponse { ids, count, generation_time_ms }, &issued))
    }

    async fn generate_stream(&self, request: Request<GenerateStreamRequest>) -> Reply<IdStream> {
        let caller = self.0.admit(request.metadata().as_ref()).await?;
        let activity = request.extensions().get().cloned().unwrap_or_default();
        Ok(Response::new(stream::start(self.0, caller, request.into_inner(), activity)?))
    }

    async fn parse_id(&self, request: Request<ParseIdRequest>) -> Reply<ParseIdResponse> {
        self.0.admit(request.metadata().as_ref()).await?;
        let id = request.get_ref().id;
        let parsed = self.0.parse(Id::from_i64(id))?;
        let parts = parsed.parts;
        let components = IdComponents {
            timestamp_ms: parts.timestamp_ms,
            timestamp_iso: Rfc3339(parts.timestamp_ms).to_string(),
            datacenter_id: parts.datacenter as i32,
            datacenter_name: parsed.datacenter_name.to_owned(),
            worker_id: parts.worker as i32,
            sequence: parts.sequence as i32,
        };
        let (age_ms, valid) = (parsed.age_ms, parsed.is_valid);
        Ok(Response::new(ParseIdResponse { id, components: Some(components), age_ms, valid }))
    }

    async fn health_check(
        &self,
        request: Request<HealthCheckRequest>,
    ) -> Reply<HealthCheckResponse> {
        let caller = self.0.auth.identify(request.metadata().as_ref()).await?;
        let report = self.0.health.report();
        let status = match report.condition {
            Condition::Healthy => HealthStatus::Healthy,
            Condition::Degraded => HealthStatus::Degraded,
            Condition::Unhealthy => HealthStatus::Unhealthy,
        };
        Ok(Response::new(match caller {
            None => HealthCheckResponse { status: status.into(), ..Default::default() },
            Some(_) => HealthCheckResponse {
                status: status.into(),
                datacenter_id: report.datacenter as i32,
                worker_id: report.worker as i32,
                uptime_seconds: report.uptime.as_secs() as i64,
                ids_generated: report.generator.ids as i64,
                ids_per_second: report.rate.latest,
                clock_drift_ms: report.generator.clock_gap_ms.try_into().unwrap_or(i32::MAX),
                ntp_synchronized: report.is_clock_synchronized,
            },
        }))
    }

    async fn get_metrics(&self, request: Request<GetMetricsRequest>) -> Reply<GetMetricsResponse> {
        let metrics = self.0.metrics_for(request.metadata().as_ref()).await?;
        Ok(Response::new(GetMetricsResponse { metrics: metrics.totals(&self.0.health.report()) }))
    }
}

pub fn describe(service: &Service, id: Id) -> Result<GenerateIdResponse, Refusal> {
    let parts = service.generator.parse(id)?;
    Ok(GenerateIdResponse {
        id: id.as_i64(),
        timestamp_ms: parts.timestamp_ms,
        datacenter_id: parts.datacenter as i32,
        worker_id: parts.worker as i32,
        sequence: parts.sequence as i32,
    })
}

fn with_standing<T>(message: T, issued: &Issued) -> Response<T> {
    let mut response = Response::new(message);
    if let Some(standing) = issued.standing {
        standing.write_headers(response.metadata_mut().as_mut());
    }
    response
}
