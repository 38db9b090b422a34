//! The HTTP routes.

mod carrier;
mod documents;
mod downloads;
mod graphql;
mod metrics;
mod params;
mod printouts;
mod sandata;
mod shape;
mod socket;

use std::sync::Arc;

use almoner_core::accounts::session;
use almoner_core::prelude::{Actor, Error, ErrorCode, Key, Reference, Result};
use async_graphql::http::GraphiQLSource;
use axum::extract::{DefaultBodyLimit, MatchedPath, Request, State};
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode, header};
use axum::middleware::{self, Next};
use axum::response::{Html, IntoResponse, Redirect, Response};
use axum::routing::{get, post};
use axum::{Extension, Json, Router};
use sea_orm::ConnectionTrait;
use tower_http::catch_panic::CatchPanicLayer;
use tower_http::cors::CorsLayer;

pub use params::{LARGEST_BODY, LARGEST_QUERY};

use crate::graphql::Schema;
use crate::system::System;

struct Server {
    system: System,
    schema: Schema,
    metrics: metrics::Metrics,
}

type Shared = State<Arc<Server>>;

#[derive(Clone)]
struct RequestId(String);

/// `origins` are the web pages, on other hosts, whose scripts may call the API.
pub fn router(system: System, origins: Vec<HeaderValue>) -> Router {
    let server =
        Arc::new(Server { system, schema: crate::graphql::schema(), metrics: Default::default() });
    let cross_origin = CorsLayer::new()
        .allow_origin(origins)
        .allow_methods([Method::GET, Method::POST])
        .allow_headers([header::AUTHORIZATION, header::CONTENT_TYPE])
        .expose_headers([header::CONTENT_DISPOSITION]);
    Router::new()
        .route("/", get(async || Redirect::temporary("/graphiql")))
        .route("/graphql", get(graphql::handle).post(graphql::handle))
        .route("/graphiql", get(graphiql))
        .route("/exports/{id}", get(downloads::handle))
        .route("/documents/{id}/{name}", get(documents::handle))
        .route("/payments/{id}/statement", get(printouts::statement))
        .route("/w2/{assignment}/{year}", get(printouts::w2))
        .route("/gateways/{county}/texts", post(carrier::text))
        .route("/gateways/{county}/receipts/{message}", post(carrier::receipt))
        .merge(sandata::routes())
        .merge(almoner_portal::routes(server.system.warehouse.clone()))
        .route("/healthz", get(async || "ok\n"))
        .route("/readyz", get(ready))
        .route("/metrics", get(async |State(server): Shared| server.metrics.render(&server.system)))
        .fallback(missing)
        .layer(DefaultBodyLimit::max(params::LARGEST_UPLOAD))
        .layer(CatchPanicLayer::new())
        .layer(middleware::from_fn_with_state(server.clone(), observe))
        .layer(cross_origin)
        .with_state(server)
}

async fn observe(State(server): Shared, mut request: Request, next: Next) -> Response {
    let id = format!("{:016x}", rand::random::<u64>());
    let route =
        request.extensions().get::<MatchedPath>().map_or("other", MatchedPath::as_str).to_owned();
    request.extensions_mut().insert(RequestId(id.clone()));
    let started = tokio::time::Instant::now();
    let mut response = next.run(request).await;
    // The URL is not logged: a GET query may hold an SSN.
    tracing::debug!(request_id = id, route, status = response.status().as_u16(), elapsed = ?started.elapsed());
    server.metrics.observe(route, response.status(), started.elapsed());

    let headers = response.headers_mut();
    headers.extend(
        HeaderValue::from_str(&id)
            .ok()
            .map(|id| (header::HeaderName::from_static("x-request-id"), id)),
    );
    headers.insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    response
}

/// A bad or expired token makes the caller anonymous, so that they can still sign in or refresh.
async fn caller(server: &Server, headers: &HeaderMap) -> Result<Actor> {
    let Some(token) =
        headers.get(header::AUTHORIZATION).and_then(|value| bearer(value.to_str().ok()?))
    else {
        return Ok(Actor::anonymous());
    };
    match session::authenticate(&server.system.app, token).await {
        Err(Error::Unauthenticated) => Ok(Actor::anonymous()),
        found => found,
    }
}

fn bearer(credentials: &str) -> Option<&str> {
    let (scheme, token) = credentials.split_once(' ')?;
    scheme.eq_ignore_ascii_case("bearer").then(|| token.trim())
}

/// A record's id as it stands in a path.
fn key<K: Key>(id: &str) -> Option<K> {
    Reference::from_global(id)?.key()
}

/// A request that got no further, answered in the shape of a GraphQL error.
struct Rejection {
    status: StatusCode,
    code: ErrorCode,
    message: String,
}

impl Rejection {
    fn bad(message: impl Into<String>) -> Self {
        Self {
            status: StatusCode::BAD_REQUEST,
            code: ErrorCode::BadRequest,
            message: message.into(),
        }
    }

    fn with_status(self, status: StatusCode) -> Self {
        Self { status, ..self }
    }

    fn of(error: &Error, RequestId(request_id): &RequestId) -> Self {
        let status = match error.code() {
            ErrorCode::Unauthenticated => StatusCode::UNAUTHORIZED,
            ErrorCode::Forbidden => StatusCode::FORBIDDEN,
            ErrorCode::NotFound => StatusCode::NOT_FOUND,
            ErrorCode::Internal => {
                tracing::error!(request_id, cause = error.detail(), "request failed");
                StatusCode::INTERNAL_SERVER_ERROR
            }
            _ => StatusCode::BAD_REQUEST,
        };
        Self { status, code: error.code(), message: error.message() }
    }

    fn into_error(self, RequestId(id): &RequestId) -> serde_json::Value {
        serde_json::json!({ "message": self.message, "extensions": { "code": self.code, "requestId": id } })
    }

    fn respond(self, id: &RequestId) -> Response {
        let status = self.status;
        let mut response =
            (status, Json(serde_json::json!({ "errors": [self.into_error(id)] }))).into_response();
        let extra = match status {
            StatusCode::UNAUTHORIZED => Some((header::WWW_AUTHENTICATE, "Bearer")),
            StatusCode::METHOD_NOT_ALLOWED => Some((header::ALLOW, "POST")),
            _ => None,
        };
        response
            .headers_mut()
            .extend(extra.map(|(name, value)| (name, HeaderValue::from_static(value))));
        response
    }
}

async fn missing(Extension(id): Extension<RequestId>) -> Response {
    let message = "there is nothing at this path; the API is at /graphql".into();
    Rejection { status: StatusCode::NOT_FOUND, code: ErrorCode::NotFound, message }.respond(&id)
}

async fn ready(State(server): Shared) -> (StatusCode, &'static str) {
    match server.system.app.db().execute_unprepared("SELECT 1").await {
        Ok(_) => (StatusCode::OK, "ready\n"),
        Err(_) => (StatusCode::SERVICE_UNAVAILABLE, "the database is not answering\n"),
    }
}

/// GraphiQL's scripts come from a public CDN, so the page says what to do where that is blocked.
async fn graphiql() -> Html<String> {
    let waiting = "<div style=\"font: 1rem/1.5 sans-serif; max-width: 36rem\">\
        <h1>Loading GraphiQL…</h1>\
        <p>It is fetched from the internet. If this message stays, your network is blocking it: \
        point any GraphQL client at <code>/graphql</code> instead.</p>\
        <p>Either way, send the header <code>{\"Authorization\": \"Bearer TOKEN\"}</code>. \
        <code>almoner token --user NAME</code> prints a token.</p></div>";
    Html(
        GraphiQLSource::build()
            .endpoint("/graphql")
            .subscription_endpoint("/graphql")
            .title("Almoner GraphiQL")
            .finish()
            .replace("Loading…", waiting),
    )
}
