//! `GET /documents/{id}/{name}`: a document's file, as it was frozen.

use almoner_casework::documents::file;
use almoner_core::prelude::{Result, not_found};
use axum::Extension;
use axum::extract::{Path, State};
use axum::http::{HeaderMap, header};
use axum::response::{IntoResponse, Response};

use super::{Rejection, RequestId, Server, Shared, caller, key};

/// A page has one style sheet of its own, and may load or run nothing else.
pub(super) const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";

pub(super) async fn handle(
    State(server): Shared,
    Extension(request_id): Extension<RequestId>,
    Path((id, name)): Path<(String, String)>,
    headers: HeaderMap,
) -> Response {
    let sent = send(&server, &id, &name, &headers).await;
    sent.unwrap_or_else(|error| Rejection::of(&error, &request_id).respond(&request_id))
}

async fn send(server: &Server, id: &str, name: &str, headers: &HeaderMap) -> Result<Response> {
    let actor = caller(server, headers).await?;
    actor.signed_in()?;
    let id = key(id).ok_or_else(|| not_found("", "document"))?;
    let file = file::disclose(&server.system.app, &actor, id, name).await?;
    let headers =
        [(header::CONTENT_TYPE, file.media_type()), (header::CONTENT_SECURITY_POLICY, POLICY)];
    Ok((headers, file.contents).into_response())
}
