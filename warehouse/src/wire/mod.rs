//! The PostgreSQL wire protocol, for `psql`, psycopg and other tools.
//!
//! `datafusion-postgres` gives the framing, the types and `pg_catalog`. Its own server shares one
//! session between all clients, so the handlers are ours: each statement is signed in, scoped,
//! limited and audited as a query through the API is.

mod catalog;
mod command;
mod conversation;
mod errors;
mod handlers;
mod parameters;
mod query;
mod settings;
mod sign_in;

use std::path::Path;
use std::sync::Arc;
use std::task::Poll;
use std::time::Duration;

use almoner_core::prelude::{ErrorCode, Result, refuse};
use datafusion_postgres::pgwire::api::cancel::DefaultCancelHandler;
use datafusion_postgres::pgwire::api::{
    ClientInfo, ConnectionManager, NoopHandler, PgWireConnectionState as State,
};
use datafusion_postgres::pgwire::error::{ErrorInfo, PgWireError, PgWireResult};
use datafusion_postgres::pgwire::messages::PgWireBackendMessage as Reply;
use datafusion_postgres::pgwire::messages::PgWireFrontendMessage as Message;
use datafusion_postgres::pgwire::messages::response::ReadyForQuery;
use datafusion_postgres::pgwire::tokio::server::{negotiate_tls, process_message};
use futures::{SinkExt, StreamExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::task::JoinSet;
use tokio::time::{Instant, timeout_at};
use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::{self, ServerConfig};

use self::conversation::Conversation;
use self::handlers::Handlers;
use crate::Warehouse;

const MOST_CONNECTIONS: usize = 200;
const SIGN_IN_TIME: Duration = Duration::from_secs(60);
const IDLE_TIME: Duration = Duration::from_secs(60 * 60);
/// The protocol allows a gigabyte.
const LARGEST_MESSAGE: usize = 1 << 20;

/// A server's certificate and key.
#[derive(Clone)]
pub struct Tls(TlsAcceptor);

impl Tls {
    pub fn from_pem(certificate: &Path, key: &Path) -> Result<Self> {
        let unusable = |path: &Path, cause: &dyn std::fmt::Display| {
            refuse(
                ErrorCode::InvalidInput,
                "",
                format!("cannot use {} for TLS: {cause}", path.display()),
            )
        };
        let chain = CertificateDer::pem_file_iter(certificate).and_then(Iterator::collect);
        let chain = chain.map_err(|cause| unusable(certificate, &cause))?;
        let secret = PrivateKeyDer::from_pem_file(key).map_err(|cause| unusable(key, &cause))?;
        #[expect(deprecated, reason = "it is the provider of all our other TLS")]
        let provider = Arc::new(rustls::crypto::ring::default_provider());
        let mut config = ServerConfig::builder_with_provider(provider)
            .with_safe_default_protocol_versions()
            .and_then(|config| config.with_no_client_auth().with_single_cert(chain, secret))
            .map_err(|cause| unusable(certificate, &cause))?;
        config.alpn_protocols = vec![b"postgresql".to_vec()];
        Ok(Self(Arc::new(config).into()))
    }
}

pub struct Listener {
    socket: TcpListener,
    tls: Option<Tls>,
}

impl Listener {
    /// A password is sent as it is typed, so only loopback may go without TLS.
    pub fn new(socket: TcpListener, tls: Option<Tls>) -> Result<Self> {
        if tls.is_none() && !socket.local_addr()?.ip().is_loopback() {
            let message = "passwords would cross the network in the clear; give --sql-certificate and --sql-key, or listen on 127.0.0.1";
            return Err(refuse(ErrorCode::InvalidInput, "--sql-listen", message));
        }
        Ok(Self { socket, tls })
    }

    pub fn address(&self) -> Result<std::net::SocketAddr> {
        Ok(self.socket.local_addr()?)
    }

    /// Serves until dropped. A client beyond the most waits to be accepted.
    pub async fn serve(self, warehouse: Warehouse) {
        let (mut connections, cancels) = (JoinSet::new(), Arc::new(ConnectionManager::new()));
        loop {
            tokio::select! {
                Some(_) = connections.join_next() => {}
                accepted = self.socket.accept(), if connections.len() < MOST_CONNECTIONS => match accepted {
                    Ok((stream, _)) => {
                        let conversation = Conversation::new(warehouse.clone(), cancels.clone(), self.tls.is_some());
                        connections.spawn(connect(Arc::new(conversation), stream, self.tls.clone()));
                    }
                    Err(error) => {
                        tracing::warn!(%error, "cannot accept an SQL connection");
                        tokio::time::sleep(Duration::from_secs(1)).await;
                    }
                },
            }
        }
    }
}

async fn connect(conversation: Arc<Conversation>, stream: TcpStream, tls: Option<Tls>) {
    if let Err(error) = converse(conversation.clone(), stream, tls).await {
        tracing::debug!(%error, "an SQL connection broke");
    }
    if let Err(error) = conversation.sign_out().await {
        tracing::warn!(cause = error.detail(), "cannot end an SQL session");
    }
}

async fn converse(
    conversation: Arc<Conversation>,
    stream: TcpStream,
    tls: Option<Tls>,
) -> PgWireResult<()> {
    let sign_in_by = Instant::now() + SIGN_IN_TIME;
    let Ok(negotiated) = timeout_at(sign_in_by, negotiate_tls(stream, tls.map(|tls| tls.0))).await
    else {
        return Ok(());
    };
    let Some(mut socket) = negotiated? else { return Ok(()) };
    let cancel = Arc::new(DefaultCancelHandler::new(conversation.cancels.clone()));
    let (handlers, no_copy) = (Arc::new(Handlers(conversation.clone())), Arc::new(NoopHandler));

    loop {
        let next = std::future::poll_fn(|task| match socket.poll_next_unpin(task) {
            Poll::Pending if socket.read_buffer().len() > LARGEST_MESSAGE => Poll::Ready(None),
            polled => polled,
        });
        let deadline =
            if conversation.is_signed_in() { Instant::now() + IDLE_TIME } else { sign_in_by };
        let message = match timeout_at(deadline, next).await {
            Ok(Some(Ok(Message::Terminate(_))) | None) | Err(_) => return Ok(()),
            Ok(Some(message)) => message?,
        };
        let (is_extended, [startup, simple, extended]) =
            (message.is_extended_query(), [(); 3].map(|()| handlers.clone()));
        let handled = process_message(
            message,
            &mut socket,
            startup,
            simple,
            extended,
            no_copy.clone(),
            cancel.clone(),
        );
        let handled = tokio::select! {
            biased;
            () = conversation.cancelled() => Err(PgWireError::QueryCanceled),
            handled = handled => handled,
        };
        let Err(error) = handled else { continue };
        socket.set_transaction_status(conversation.status().await);

        // Nothing is written here, so an error does not spoil a transaction.
        let mut error = ErrorInfo::from(error);
        if !conversation.is_signed_in() {
            error.severity = "FATAL".into();
        }
        let is_fatal = error.is_fatal();
        socket.send(Reply::ErrorResponse(error.into())).await?;
        if is_fatal {
            return Ok(socket.close().await?);
        } else if is_extended {
            socket.set_state(State::AwaitingSync);
        } else {
            socket.set_state(State::ReadyForQuery);
            socket
                .send(Reply::ReadyForQuery(ReadyForQuery::new(socket.transaction_status())))
                .await?;
        }
    }
}
