//! Running one request: who is calling, and what becomes of its errors.

use futures::StreamExt;
use futures::stream::BoxStream;
use std::sync::Arc;

use almoner_core::audit;
use almoner_core::prelude::{Actor, App, Error, ErrorCode};
use async_graphql::dataloader::DataLoader;
use async_graphql::{Context, Request, Response, ServerError};
use futures::FutureExt;

use super::batching;
use super::loader::Records;
use crate::graphql::Schema;
use crate::system::System;

pub(super) struct RequestData {
    caller: Arc<Records>,
    pub loader: DataLoader<Arc<Records>>,
}

/// What a resolver knows of its request.
pub trait Caller {
    fn system(&self) -> &System;
    fn actor(&self) -> &Actor;

    fn app(&self) -> &App {
        &self.system().app
    }
}

impl Caller for Context<'_> {
    fn system(&self) -> &System {
        &self.data_unchecked::<RequestData>().caller.system
    }

    fn actor(&self) -> &Actor {
        &self.data_unchecked::<RequestData>().caller.actor
    }
}

pub async fn execute(
    schema: &Schema,
    system: &System,
    actor: Actor,
    request: Request,
    request_id: &str,
) -> Response {
    let caller = Arc::new(Records { system: system.clone(), actor: actor.clone() });
    let (loader, mut waves) = batching::loader(caller.clone());
    let response =
        waves.drive(schema.execute(request.data(RequestData { caller, loader })).boxed()).await;

    finish(system, &actor, response, request_id).await
}

/// Gives a response for each event. They are all resolved for the actor as they stand now.
pub fn subscribe(
    schema: &Schema,
    system: &System,
    actor: Actor,
    request: Request,
    request_id: &str,
) -> BoxStream<'static, Response> {
    let caller = Arc::new(Records { system: system.clone(), actor });
    let (loader, waves) = batching::loader(caller.clone());
    let events =
        schema.execute_stream(request.data(RequestData { caller: caller.clone(), loader }));
    let next = async |(mut waves, mut events, caller, request_id): (
        batching::Waves,
        BoxStream<'static, Response>,
        Arc<Records>,
        String,
    )| {
        let response =
            finish(&caller.system, &caller.actor, waves.drive(events.next()).await?, &request_id)
                .await;
        Some((response, (waves, events, caller, request_id)))
    };
    futures::stream::unfold((waves, events.boxed(), caller, request_id.to_owned()), next).boxed()
}

async fn finish(
    system: &System,
    actor: &Actor,
    mut response: Response,
    request_id: &str,
) -> Response {
    let mut denials: Vec<_> =
        response.errors.iter_mut().filter_map(|error| label(error, request_id)).collect();
    denials.dedup();
    if !denials.is_empty() {
        let recorded = audit::record(&system.app, actor, "accessDenied", |event| {
            event.noting(denials.join("; "))
        })
        .await;
        if let Err(error) = recorded {
            tracing::error!(request_id, cause = error.detail(), "cannot audit a denial");
        }
    }
    response
}

/// Gives an error its code and request id, logs a fault, and describes a denial for the audit trail.
fn label(error: &mut ServerError, request_id: &str) -> Option<String> {
    let ours = error.source::<Error>().cloned();
    let code = match &ours {
        Some(ours) => ours.code(),
        None => library_code(error),
    };
    let extensions = error.extensions.get_or_insert_default();
    extensions.set("code", code.to_string());
    extensions.set("requestId", request_id);
    match ours? {
        Error::Fault(cause) => {
            tracing::error!(request_id, %cause, "request failed");
            None
        }
        Error::Forbidden(permission) => {
            let field = serde_json::to_value(error.path.first()).unwrap_or_default();
            Some(format!("{:.100} needs {permission}", field.as_str().unwrap_or_default()))
        }
        Error::Refused(_) | Error::Unauthenticated => None,
    }
}

/// The library's own errors carry only a message.
fn library_code(error: &mut ServerError) -> ErrorCode {
    use crate::graphql::{MOST_COMPLEXITY, MOST_DEPTH};
    let advice = match error.message.as_str() {
        "Query is too complex." => {
            format!(" The limit is {MOST_COMPLEXITY} values; ask for smaller pages with `first`.")
        }
        "Query is nested too deep." => format!(" The limit is {MOST_DEPTH} levels; split it."),
        message if message.contains("cannot be greater than") => "; split the query.".into(),
        message
            if message.starts_with("Failed to parse") || message.starts_with("Invalid value") =>
        {
            return ErrorCode::InvalidInput;
        }
        _ => return ErrorCode::BadRequest,
    };
    error.message += &advice;
    ErrorCode::LimitExceeded
}
