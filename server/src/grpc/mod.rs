//! The gRPC services: ours, health and reflection.

mod calls;
mod status;
mod stream;

mod proto {
    tonic::include_proto!("idgenerator.v1");
}

use axum::Router;
use axum::extract::Request;
use axum::http::StatusCode;
use axum::response::{IntoResponse, Response};
use tonic::server::NamedService;
use tonic_health::ServingStatus;
use tonic_health::server::HealthReporter;
use tower_service::Service as _;

use crate::config::MAX_BODY_BYTES;
use crate::health::{Condition, Health};
use crate::refusal::Refusal;
use crate::service::Service;
use calls::Calls;
use proto::id_generator_service_server::{IdGeneratorServiceServer, SERVICE_NAME};

const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"));
/// The empty name stands for the whole server.
const HEALTH_NAMES: [&str; 2] = ["", SERVICE_NAME];

pub async fn router(service: &'static Service) -> Router {
    let (reporter, health) = tonic_health::server::health_reporter();
    reporter.set_service_status(SERVICE_NAME, ServingStatus::Serving).await;
    tokio::spawn(report_health(&service.health, reporter));
    let reflection = || {
        tonic_reflection::server::Builder::configure()
            .register_encoded_file_descriptor_set(DESCRIPTORS)
            .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
    };
    let valid = "the descriptors are compiled in";

    fn methods_of<S: NamedService>(_: &S) -> String {
        format!("/{}/{{method}}", S::NAME)
    }
    macro_rules! serve {
        ($($service:expr),+ $(,)?) => {{
            let router = Router::new();
            $(
                let service = $service.max_decoding_message_size(MAX_BODY_BYTES);
                let router = router.route_service(&methods_of(&service), service);
            )+
            router
        }};
    }
    let router = serve![
        IdGeneratorServiceServer::new(Calls(service)),
        health,
        reflection().build_v1().expect(valid),
        reflection().build_v1alpha().expect(valid),
    ];
    router.fallback(async || {
        status::response(Refusal::request(StatusCode::NOT_FOUND, "no such service"))
    })
}

pub async fn answer(service: &Service, router: &Router, request: Request) -> Response {
    // The request's message is read within the call, so the call has both time-outs.
    let patience = service.config.read_timeout + service.config.write_timeout;
    let call = router.clone().call(request);
    match tokio::time::timeout(patience, call).await {
        Ok(response) => status::attach_refusal(response.into_response()),
        Err(_) => {
            let message = format!("the request took over {} ms", patience.as_millis());
            status::response(Refusal::request(StatusCode::REQUEST_TIMEOUT, message))
        }
    }
}

async fn report_health(health: &Health, mut reporter: HealthReporter) {
    let mut changes = health.changes();
    while changes.changed().await.is_ok() {
        let status = match *changes.borrow_and_update() {
            Condition::Healthy | Condition::Degraded => ServingStatus::Serving,
            Condition::Unhealthy => ServingStatus::NotServing,
        };
        for name in HEALTH_NAMES {
            reporter.set_service_status(name, status).await;
            if health.is_draining() {
                // Ends the calls that watch it, which would otherwise hold up the drain.
                reporter.clear_service_status(name).await;
                reporter.set_service_status(name, status).await;
            }
        }
    }
}
