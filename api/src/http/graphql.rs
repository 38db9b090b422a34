//! GraphQL over HTTP, as its specification has it.

use async_graphql::parser::types::ExecutableDocument;
use async_graphql::parser::types::OperationType;
use axum::extract::{FromRequestParts, WebSocketUpgrade};
use axum::extract::{Request, State};
use axum::http::{HeaderMap, HeaderValue, Method, StatusCode, header};
use axum::response::{IntoResponse, Response};
use axum::{Extension, Json};

use super::{Rejection, RequestId, Server, Shared, caller, params, shape};
use crate::graphql;

const GRAPHQL_JSON: &str = "application/graphql-response+json";

pub(super) async fn handle(
    State(server): Shared,
    Extension(id): Extension<RequestId>,
    request: Request,
) -> Response {
    let (mut parts, body) = request.into_parts();
    if let Ok(upgrade) = WebSocketUpgrade::from_request_parts(&mut parts, &()).await {
        return super::socket::accept(upgrade, server, id);
    }
    let request = Request::from_parts(parts, body);
    let is_modern = accepts_graphql_json(request.headers());
    // With plain JSON, a well-formed request gets 200 even if its document is refused.
    let refused_document = if is_modern { StatusCode::BAD_REQUEST } else { StatusCode::OK };
    let mut response = answer(&server, request, &id, refused_document)
        .await
        .unwrap_or_else(|rejection| rejection.respond(&id));
    let media_type = if is_modern {
        "application/graphql-response+json; charset=utf-8"
    } else {
        "application/json; charset=utf-8"
    };
    response.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static(media_type));
    response
}

fn accepts_graphql_json(headers: &HeaderMap) -> bool {
    headers
        .get_all(header::ACCEPT)
        .iter()
        .any(|value| value.to_str().is_ok_and(|accepted| accepted.contains(GRAPHQL_JSON)))
}

async fn answer(
    server: &Server,
    request: Request,
    id: &RequestId,
    refused_document: StatusCode,
) -> Result<Response, Rejection> {
    let actor =
        caller(server, request.headers()).await.map_err(|error| Rejection::of(&error, id))?;
    let is_get = request.method() != Method::POST;
    let mut request = params::read(request, &actor).await?;

    let document = shape::parse(&request.query)
        .map_err(|rejection| rejection.with_status(refused_document))?;
    if may_run(&request, &document, OperationType::Subscription) {
        let message = "send a subscription over a WebSocket to this path, with the graphql-transport-ws protocol";
        return Err(Rejection::bad(message).with_status(refused_document));
    }
    if is_get && may_run(&request, &document, OperationType::Mutation) {
        return Err(
            Rejection::bad("send a mutation with POST").with_status(StatusCode::METHOD_NOT_ALLOWED)
        );
    }
    request.set_parsed_query(document);

    let response = graphql::execute(&server.schema, &server.system, actor, request, &id.0).await;
    if never_ran(&response) {
        return Ok((refused_document, Json(serde_json::json!({ "errors": response.errors })))
            .into_response());
    }
    Ok(Json(response).into_response())
}

/// Whether the operation that a request chooses may be of this kind.
pub(super) fn may_run(
    request: &async_graphql::Request,
    document: &ExecutableDocument,
    kind: OperationType,
) -> bool {
    let is_chosen = |name: Option<&async_graphql::Name>| {
        request
            .operation_name
            .as_deref()
            .is_none_or(|wanted| name.is_some_and(|name| name == wanted))
    };
    document.operations.iter().any(|(name, operation)| is_chosen(name) && operation.node.ty == kind)
}

/// An error with no path came before execution began, and such a response has no `data`.
pub(super) fn never_ran(response: &async_graphql::Response) -> bool {
    response.data == async_graphql::Value::Null
        && response.errors.iter().all(|error| error.path.is_empty())
}
