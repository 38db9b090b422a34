//! `GET /exports/{id}`.

use std::net::SocketAddr;

use almoner_core::audit;
use almoner_core::exports::{self, Contents};
use almoner_core::prelude::{ErrorCode, Result, not_found};
use axum::Extension;
use axum::body::Body;
use axum::extract::{ConnectInfo, Path, Query, Request, State};
use axum::http::header;
use axum::response::{IntoResponse, Response};
use serde::Deserialize;
use tokio_util::io::ReaderStream;

use super::{Rejection, RequestId, Server, Shared, caller};

/// For the audit trail.
#[derive(Default, Deserialize)]
struct Purpose {
    destination: Option<String>,
    reason: Option<String>,
}

pub(super) async fn handle(
    State(server): Shared,
    Extension(request_id): Extension<RequestId>,
    Path(id): Path<String>,
    request: Request,
) -> Response {
    let (request, _) = request.into_parts();
    send(&server, &id, &request)
        .await
        .unwrap_or_else(|error| Rejection::of(&error, &request_id).respond(&request_id))
}

async fn send(server: &Server, id: &str, request: &axum::http::request::Parts) -> Result<Response> {
    let (app, actor) = (&server.system.app, caller(server, &request.headers).await?);
    actor.signed_in()?;
    let id = super::key(id).ok_or_else(|| not_found("", "export"))?;
    let Query(purpose) = Query::<Purpose>::try_from_uri(&request.uri).unwrap_or_default();
    let peer =
        request.extensions.get::<ConnectInfo<SocketAddr>>().map(|peer| peer.ip().to_string());
    let destination =
        [purpose.destination, peer].into_iter().flatten().collect::<Vec<_>>().join(" at ");

    let (export, contents) =
        match exports::disclose(app, &actor, id, &destination, purpose.reason.as_deref()).await {
            Err(error) if error.code() == ErrorCode::NotFound => {
                audit::record(app, &actor, "accessDenied", |event| {
                    event.noting(format!("download of export {}", id.0))
                })
                .await?;
                return Err(error);
            }
            disclosed => disclosed?,
        };
    let body = match contents {
        Contents::Decrypted(bytes) => Body::from(bytes),
        Contents::File(path) => {
            Body::from_stream(ReaderStream::new(tokio::fs::File::open(path).await?))
        }
    };
    Ok((
        [
            (header::CONTENT_TYPE, export.media_type),
            (header::CONTENT_DISPOSITION, exports::attachment(&export.file_name)),
        ],
        body,
    )
        .into_response())
}
