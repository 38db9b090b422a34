//! Where vendors post Sandata-style JSON, and ask what became of it.

use std::sync::Arc;

use almoner_core::prelude::*;
use almoner_interchange::sandata::{Answer, Caller, LARGEST_BODY, Route};
use axum::extract::{Request, State};
use axum::http::request::Parts;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Extension, Json, Router};
use base64::prelude::{BASE64_STANDARD, Engine};

use super::{Rejection, RequestId, Server, Shared};

pub(super) fn routes() -> Router<Arc<Server>> {
    Route::ALL.into_iter().fold(Router::new(), |router, route| {
        let take = move |State(server): Shared,
                         Extension(id): Extension<RequestId>,
                         request: Request| async move {
            respond(take(&server.system.app, route, request).await, &id)
        };
        let ask = move |State(server): Shared,
                        Extension(id): Extension<RequestId>,
                        request: Parts| async move {
            respond(ask(&server.system.app, route, &request).await, &id)
        };
        router.route(route.path, post(take)).route(&format!("{}/status", route.path), get(ask))
    })
}

async fn caller(app: &App, route: Route, request: &Parts) -> Result<Caller> {
    let named = |name: &str| {
        request
            .headers
            .get(name)
            .and_then(|value| value.to_str().ok())
            .map(str::trim)
            .filter(|value| !value.is_empty())
    };
    let basic = named("authorization")
        .and_then(|value| value.split_once(' '))
        .filter(|(scheme, _)| scheme.eq_ignore_ascii_case("basic"));
    let pair = basic.and_then(|(_, encoded)| {
        String::from_utf8(BASE64_STANDARD.decode(encoded.trim()).ok()?).ok()
    });
    let credential =
        pair.as_deref().and_then(|pair| pair.split_once(':')).ok_or(Error::Unauthenticated)?;
    Caller::identify(app, route, credential, named("account"), named("entityguid")).await
}

async fn take(app: &App, route: Route, request: Request) -> Result<Answer> {
    let (request, body) = request.into_parts();
    let caller = caller(app, route, &request).await?;
    let too_large = |_| {
        refuse(ErrorCode::LimitExceeded, "", format!("send at most {} MiB", LARGEST_BODY >> 20))
    };
    caller.post(app, &axum::body::to_bytes(body, LARGEST_BODY).await.map_err(too_large)?).await
}

async fn ask(app: &App, route: Route, request: &Parts) -> Result<Answer> {
    let mut pairs = url::form_urlencoded::parse(request.uri.query().unwrap_or_default().as_bytes());
    let uuid = pairs
        .find(|(name, _)| name.eq_ignore_ascii_case("uuid"))
        .map(|(_, uuid)| uuid.into_owned())
        .unwrap_or_default();
    caller(app, route, request).await?.status(app, &uuid).await
}

fn respond(answer: Result<Answer>, id: &RequestId) -> Response {
    let error = match answer {
        Ok(answer) => return Json(answer).into_response(),
        Err(error) => error,
    };
    let rejection = Rejection::of(&error, id);
    match error.code() {
        ErrorCode::LimitExceeded => {
            rejection.with_status(StatusCode::PAYLOAD_TOO_LARGE).respond(id)
        }
        ErrorCode::Unauthenticated => {
            let mut response = Rejection {
                message: "send a partner's user name and password with HTTP Basic".into(),
                ..rejection
            }
            .respond(id);
            // Some clients send their credential only when they are challenged for it.
            response.headers_mut().insert(
                header::WWW_AUTHENTICATE,
                HeaderValue::from_static("Basic realm=\"intake\", charset=\"UTF-8\""),
            );
            response
        }
        _ => rejection.respond(id),
    }
}
