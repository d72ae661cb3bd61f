//! Listening, and the bounds on connections.

mod activity;
mod connection;
mod socket;
mod tls;

use std::net::SocketAddr;
use std::sync::Arc;
use std::time::Duration;

use tokio::net::TcpListener;
use tokio::sync::{Semaphore, watch};

use crate::Failure;
use crate::config::Config;
use crate::front::Front;
pub use activity::Activity;
use connection::Connections;
pub use tls::install_cryptography;

/// After a failed accept, which mostly means that no file descriptor is left.
const PAUSE: Duration = Duration::from_millis(100);

pub struct Listeners {
    pub http: SocketAddr,
    pub grpc: SocketAddr,
    /// Each listener and connection holds a receiver.
    stop: watch::Sender<()>,
}

impl Listeners {
    pub async fn start(config: &'static Config, front: &'static Front) -> Result<Self, Failure> {
        let connections = &*Box::leak(Box::new(Connections::new(config, front)?));
        let room = Arc::new(Semaphore::new(config.max_connections as usize));
        let stop = watch::Sender::new(());
        let listen = async |port| {
            let address = SocketAddr::new(config.host, port);
            let listener = TcpListener::bind(address).await.map_err(|error| {
                Failure::Unavailable(format!("can't listen on {address}: {error}"))
            })?;
            let bound = listener.local_addr()?;
            tokio::spawn(accept(listener, connections, room.clone(), stop.subscribe()));
            Ok::<_, Failure>(bound)
        };
        let http = listen(config.port).await?;
        let grpc = match config.grpc_port {
            Some(port) if port != http.port() => listen(port).await?,
            _ => http,
        };
        Ok(Self { http, grpc, stop })
    }

    /// Stops accepting, and waits until every connection has finished its requests.
    pub async fn drain(&self) {
        self.stop.send_replace(());
        self.stop.closed().await;
    }
}

async fn accept(
    listener: TcpListener,
    connections: &'static Connections,
    room: Arc<Semaphore>,
    mut stop: watch::Receiver<()>,
) {
    let unseen_stop = stop.clone();
    let accepting = async {
        loop {
            match listener.accept().await {
                Ok((stream, _)) => {
                    let (place, stop) = (room.clone().acquire_owned().await, unseen_stop.clone());
                    tokio::spawn(async move {
                        connections.serve(stream, stop).await;
                        drop(place);
                    });
                }
                Err(error) => {
                    tracing::warn!(%error, "a connection could not be accepted");
                    tokio::time::sleep(PAUSE).await;
                }
            }
        }
    };
    tokio::select! {
        () = accepting => {}
        _ = stop.changed() => {}
    }
}
