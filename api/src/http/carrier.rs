//! Where a county's text carrier posts replies and delivery receipts. It signs each request.

use almoner_casework::gateways::Callback;
use almoner_core::prelude::{ErrorCode, Result, not_found, refuse};
use axum::Extension;
use axum::extract::{Path, Request, State};
use axum::http::header;
use axum::response::{IntoResponse, Response};

use super::{Rejection, RequestId, Server, Shared, key};

const LARGEST_FORM: usize = 64 * 1024;
/// TwiML with nothing to say. Any answer goes through the outbox.
const NO_REPLY: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\"?><Response/>";

pub(super) async fn text(
    State(server): Shared,
    Extension(request_id): Extension<RequestId>,
    Path(county): Path<String>,
    request: Request,
) -> Response {
    answer(take(&server, &county, None, request).await, &request_id)
}

pub(super) async fn receipt(
    State(server): Shared,
    Extension(request_id): Extension<RequestId>,
    Path((county, message)): Path<(String, String)>,
    request: Request,
) -> Response {
    answer(take(&server, &county, Some(&message), request).await, &request_id)
}

fn answer(taken: Result<()>, request_id: &RequestId) -> Response {
    match taken {
        Ok(()) => ([(header::CONTENT_TYPE, "text/xml")], NO_REPLY).into_response(),
        Err(error) => Rejection::of(&error, request_id).respond(request_id),
    }
}

async fn take(
    server: &Server,
    county: &str,
    message: Option<&str>,
    request: Request,
) -> Result<()> {
    let (request, body) = request.into_parts();
    let too_long = |_| refuse(ErrorCode::LimitExceeded, "", "send a form of at most 64 KiB");
    let form = axum::body::to_bytes(body, LARGEST_FORM).await.map_err(too_long)?;
    let signature = request.headers.get("x-twilio-signature").and_then(|value| value.to_str().ok());
    let callback = Callback {
        county_id: key(county).ok_or_else(|| not_found("", "county"))?,
        report_on: message.map(|id| key(id).ok_or_else(|| not_found("", "text"))).transpose()?,
        path: request.uri.path_and_query().map_or("", |path| path.as_str()),
        signature: signature.unwrap_or_default(),
        form: &form,
    };
    callback.take(&server.system.courier.adapters).await
}
