//! Reading a GraphQL request from a URL, a JSON body or a multipart upload, within their limits.

use std::collections::HashMap;
use std::time::Duration;

use almoner_core::intake::LARGEST_FILE;
use almoner_core::prelude::{Actor, ErrorCode, Permission};
use async_graphql::Variables;
use axum::extract::multipart::MultipartError;
use axum::extract::{FromRequest, Multipart, Query, Request};
use axum::http::{Method, StatusCode, header};
use serde::Deserialize;
use serde_json::{Map, Value};

use super::Rejection;
use crate::graphql::UploadedFile;

pub const LARGEST_BODY: usize = 1 << 20;
pub const LARGEST_QUERY: usize = 100_000;
pub(super) const LARGEST_UPLOAD: usize = LARGEST_FILE + LARGEST_BODY;
const BODY_WAIT: Duration = Duration::from_secs(30);

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Params {
    query: String,
    operation_name: Option<String>,
    variables: Option<Map<String, Value>>,
    /// None is used, but the specification wants its type checked.
    #[serde(rename = "extensions")]
    _extensions: Option<Map<String, Value>>,
}

fn too_large(what: &str, limit: usize) -> Rejection {
    let message = format!("{what} is above the limit of {limit} bytes; split it");
    Rejection { status: StatusCode::PAYLOAD_TOO_LARGE, code: ErrorCode::LimitExceeded, message }
}

pub(super) async fn read(
    request: Request,
    actor: &Actor,
) -> Result<async_graphql::Request, Rejection> {
    if request.method() != Method::POST {
        return build(from_url(&request)?);
    }
    let media_type = header_text(&request, header::CONTENT_TYPE);
    let length = header_text(&request, header::CONTENT_LENGTH).parse::<usize>().unwrap_or(0);
    match media_type.split(';').next().unwrap_or_default().trim() {
        "application/json" if length > LARGEST_BODY => Err(too_large("the body", LARGEST_BODY)),
        "application/json" => {
            let body = tokio::time::timeout(
                BODY_WAIT,
                axum::body::to_bytes(request.into_body(), LARGEST_BODY),
            )
            .await;
            let body = body.map_err(|_| {
                Rejection::bad("the body took too long to arrive")
                    .with_status(StatusCode::REQUEST_TIMEOUT)
            })?;
            build(json(&body.map_err(|_| too_large("the body", LARGEST_BODY))?)?)
        }
        "multipart/form-data" if length > LARGEST_UPLOAD => {
            Err(too_large("the file", LARGEST_FILE))
        }
        "multipart/form-data" => {
            // Only someone who may import gets to make the server hold a large file.
            let largest = if actor.may(Permission::ImportFiles).is_ok() {
                LARGEST_FILE
            } else {
                LARGEST_BODY
            };
            let parts = Multipart::from_request(request, &())
                .await
                .map_err(|cause| Rejection::bad(cause.body_text()))?;
            from_parts(parts, largest).await
        }
        _ => Err(Rejection::bad(
            "send Content-Type: application/json, or multipart/form-data with a file",
        )
        .with_status(StatusCode::UNSUPPORTED_MEDIA_TYPE)),
    }
}

fn header_text(request: &Request, name: header::HeaderName) -> String {
    request
        .headers()
        .get(name)
        .and_then(|value| value.to_str().ok())
        .unwrap_or_default()
        .to_lowercase()
}

fn json(bytes: &[u8]) -> Result<Value, Rejection> {
    serde_json::from_slice(bytes)
        .map_err(|cause| Rejection::bad(format!("this is not JSON: {cause}")))
}

fn from_url(request: &Request) -> Result<Value, Rejection> {
    let Query(fields) = Query::<HashMap<String, String>>::try_from_uri(request.uri())
        .map_err(|cause| Rejection::bad(cause.body_text()))?;
    let field = |(name, text): (String, String)| {
        let value = if matches!(name.as_str(), "variables" | "extensions") {
            json(text.as_bytes())?
        } else {
            text.into()
        };
        Ok((name, value))
    };
    fields
        .into_iter()
        .filter(|(_, text)| !text.is_empty())
        .map(field)
        .collect::<Result<_, _>>()
        .map(Value::Object)
}

async fn from_parts(
    mut parts: Multipart,
    largest: usize,
) -> Result<async_graphql::Request, Rejection> {
    let broken = |cause: MultipartError| match cause.status() {
        StatusCode::PAYLOAD_TOO_LARGE => too_large("the file", LARGEST_FILE),
        _ => Rejection::bad(cause.body_text()),
    };
    let (mut operations, mut map, mut file) = (None, None, None);
    while let Some(mut part) = parts.next_field().await.map_err(broken)? {
        let (name, file_name) = (
            part.name().unwrap_or_default().to_owned(),
            part.file_name().unwrap_or("upload").to_owned(),
        );
        let is_file = !matches!(name.as_str(), "operations" | "map");
        let (what, limit) =
            if is_file { ("the file", largest) } else { ("the body", LARGEST_BODY) };
        let mut bytes = Vec::new();
        while let Some(chunk) = part.chunk().await.map_err(broken)? {
            bytes.extend_from_slice(&chunk);
            if bytes.len() > limit {
                return Err(too_large(what, limit));
            }
        }
        match name.as_str() {
            "operations" => operations = Some(json(&bytes)?),
            "map" => map = Some(json(&bytes)?),
            _ if file.is_some() => return Err(Rejection::bad("send one file in a request")),
            _ => file = Some((name, UploadedFile { name: file_name, bytes: bytes.into() })),
        }
    }

    let malformed = || {
        Rejection::bad(
            "a multipart request needs `operations`, a file, and a `map` from the file's part to a null variable",
        )
    };
    let ((mut operations, map), (part, file)) =
        operations.zip(map).zip(file).ok_or_else(malformed)?;
    let path = map[&part][0]
        .as_str()
        .filter(|path| path.starts_with("variables."))
        .ok_or_else(malformed)?;
    *operations.pointer_mut(&format!("/{}", path.replace('.', "/"))).ok_or_else(malformed)? =
        "file".into();
    Ok(build(operations)?.data(file))
}

fn build(params: Value) -> Result<async_graphql::Request, Rejection> {
    if !params.is_object() {
        return Err(Rejection::bad("send one object with a `query`; batches are not supported"));
    }
    // PostgreSQL cannot store or compare a NUL, and nothing legitimate holds one.
    if has_nul(&params) || params["query"].as_str().is_some_and(|query| query.contains("\\u0000")) {
        return Err(Rejection {
            code: ErrorCode::InvalidInput,
            ..Rejection::bad("the request holds a NUL character; remove it")
        });
    }
    let params = Params::deserialize(params).map_err(|cause| {
        Rejection::bad(format!(
            "this is not a GraphQL request: {cause:.200}",
            cause = cause.to_string()
        ))
    })?;
    if params.query.len() > LARGEST_QUERY {
        return Err(too_large("the query", LARGEST_QUERY));
    }
    let mut request = async_graphql::Request::new(params.query)
        .variables(Variables::from_json(params.variables.unwrap_or_default().into()));
    request.operation_name = params.operation_name;
    Ok(request)
}

fn has_nul(value: &Value) -> bool {
    match value {
        Value::String(text) => text.contains('\0'),
        Value::Array(items) => items.iter().any(has_nul),
        Value::Object(fields) => fields.values().any(has_nul),
        _ => false,
    }
}
