//! `rimeid-server`: one generator, served over HTTP and gRPC.
//!
//! A request goes from `net` through `front` to `http` or `grpc`. Those two only translate:
//! whatever they have in common is in `service`.

mod auth;
mod config;
mod drawing;
mod front;
mod grpc;
mod health;
mod http;
mod idempotency;
mod logging;
mod metrics;
mod net;
mod quota;
mod refusal;
mod service;
mod store;
mod trace;

use std::process::ExitCode;

use rimeid::{ErrorCode, Generator};
use tokio::signal::unix::{SignalKind, signal};

use config::Config;
use front::Front;
use net::Listeners;
use service::Service;

/// Why the server could not start.
#[derive(Debug)]
enum Failure {
    WrongCall(String),
    Unavailable(String),
}

impl From<rimeid::Error> for Failure {
    fn from(error: rimeid::Error) -> Self {
        match error.code() {
            ErrorCode::InvalidConfig => Self::WrongCall(error.to_string()),
            code => Self::Unavailable(format!("{code}: {error}")),
        }
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        Self::Unavailable(error.to_string())
    }
}

fn main() -> ExitCode {
    let (status, message) = match run() {
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::Unavailable(message)) => (1, message),
        Err(Failure::WrongCall(message)) => (2, message),
    };
    eprintln!("rimeid-server: {message}");
    ExitCode::from(status)
}

fn run() -> Result<(), Failure> {
    let config = Config::load()?;
    let _flush_at_exit = logging::start(config.log_level);
    net::install_cryptography();

    let generator = Generator::new(config.generator.clone())?;
    // Every task borrows these until the process ends.
    let (config, generator) = (Box::leak(Box::new(config)), &*Box::leak(Box::new(generator)));
    let outcome = tokio::runtime::Runtime::new().map_err(Failure::from).and_then(|runtime| {
        let outcome = runtime.block_on(serve(config, generator));
        runtime.shutdown_background();
        outcome
    });
    // Frees the lease, after a failed start too.
    generator.close();
    outcome.inspect(|()| tracing::info!("stopped"))
}

async fn serve(config: &'static Config, generator: &'static Generator) -> Result<(), Failure> {
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut told_to_stop = async || {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
    };

    let service = Service::start(config, generator).await?;
    let listeners = Listeners::start(config, Front::new(service).await).await?;
    tracing::info!(
        http = %listeners.http,
        grpc = %listeners.grpc,
        tls = config.tls.is_some(),
        node = generator.node(),
        scope = generator.status().scope.as_str(),
        layout = generator.layout().name(),
        version = env!("CARGO_PKG_VERSION"),
        "listening"
    );

    told_to_stop().await;
    service.health.start_draining();
    tracing::info!("draining");
    let drain = async {
        tokio::time::sleep(config.drain_delay).await;
        tokio::time::timeout(config.drain_timeout, listeners.drain()).await.is_ok()
    };
    let is_drained = tokio::select! {
        is_drained = drain => is_drained,
        () = told_to_stop() => false,
    };
    if !is_drained {
        tracing::warn!("closing the connections that are still open");
    }
    Ok(())
}
