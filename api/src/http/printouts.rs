//! `GET /payments/{id}/statement` and `GET /w2/{assignment}/{year}`, made when they are asked for.

use almoner_casework::documents::Printout;
use almoner_core::prelude::{Result, not_found};
use almoner_homecare::{pay_runs, year_end};
use axum::Extension;
use axum::extract::{Path, State};
use axum::http::{HeaderMap, header};
use axum::response::{IntoResponse, Response};

use super::{Rejection, RequestId, Server, Shared, caller, documents, key};

pub(super) async fn statement(
    State(server): Shared,
    Extension(request_id): Extension<RequestId>,
    Path(id): Path<String>,
    headers: HeaderMap,
) -> Response {
    let printout = async {
        let actor = caller(&server, &headers).await?;
        actor.signed_in()?;
        pay_runs::print(
            &server.system.app,
            &actor,
            key(&id).ok_or_else(|| not_found("", "payment"))?,
        )
        .await
    };
    send(&server, printout.await)
        .await
        .unwrap_or_else(|error| Rejection::of(&error, &request_id).respond(&request_id))
}

pub(super) async fn w2(
    State(server): Shared,
    Extension(request_id): Extension<RequestId>,
    Path((id, year)): Path<(String, String)>,
    headers: HeaderMap,
) -> Response {
    let printout = async {
        let actor = caller(&server, &headers).await?;
        actor.signed_in()?;
        let (id, year) = key(&id).zip(year.parse().ok()).ok_or_else(|| not_found("", "W-2"))?;
        year_end::print(&server.system.app, &actor, id, year).await
    };
    send(&server, printout.await)
        .await
        .unwrap_or_else(|error| Rejection::of(&error, &request_id).respond(&request_id))
}

async fn send(server: &Server, printout: Result<Printout>) -> Result<Response> {
    let (media_type, contents) = printout?.render(&server.system.app).await?;
    Ok((
        [(header::CONTENT_TYPE, media_type), (header::CONTENT_SECURITY_POLICY, documents::POLICY)],
        contents,
    )
        .into_response())
}
