//! GraphQL over a WebSocket, by the `graphql-transport-ws` protocol.
//!
//! The library's own handler has neither the protocol's close codes nor its `error` message, and
//! cannot end a connection when its token does.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use almoner_core::accounts::session;
use almoner_core::prelude::{Actor, Deserialize, Error, ErrorCode};
use async_graphql::parser::types::OperationType;
use async_graphql::{Request, Response};
use axum::extract::ws::{CloseFrame, Message, WebSocket, WebSocketUpgrade};
use futures::stream::{self, AbortHandle, BoxStream, SelectAll};
use futures::{FutureExt, StreamExt};
use serde_json::{Value, json};

use super::{LARGEST_BODY, LARGEST_QUERY, Rejection, RequestId, Server, shape};
use crate::graphql;

const PROTOCOL: &str = "graphql-transport-ws";
const INIT_TIME: Duration = Duration::from_secs(10);
const TOKEN_CHECK: Duration = Duration::from_secs(1);
/// A client that does not read must not hold the check of its token up for good.
const SEND_TIME: Duration = Duration::from_secs(30);
const MOST_OPERATIONS: usize = 20;

#[derive(Deserialize)]
#[serde(tag = "type", rename_all = "snake_case")]
enum Incoming {
    ConnectionInit { payload: Option<HashMap<String, Value>> },
    Subscribe { id: String, payload: Box<Request> },
    Complete { id: String },
    Ping,
    Pong,
}

/// Why a connection ends: a code of the protocol's, and a reason.
struct Closing(u16, &'static str);

const GONE: Closing = Closing(1000, "");
const FORBIDDEN: Closing = Closing(4403, "Forbidden");

pub(super) fn accept(
    upgrade: WebSocketUpgrade,
    server: Arc<Server>,
    id: RequestId,
) -> axum::response::Response {
    let upgrade =
        upgrade.protocols([PROTOCOL]).max_message_size(LARGEST_BODY).max_frame_size(LARGEST_BODY);
    upgrade.on_upgrade(async |mut socket| {
        let Err(Closing(code, reason)) = converse(&mut socket, server, id).await;
        let farewell = async {
            let _ =
                socket.send(Message::Close(Some(CloseFrame { code, reason: reason.into() }))).await;
            // Reading on completes the closing handshake, whichever side began it.
            while let Some(Ok(_)) = socket.recv().await {}
        };
        let _ = tokio::time::timeout(INIT_TIME, farewell).await;
    })
}

async fn converse(
    socket: &mut WebSocket,
    server: Arc<Server>,
    id: RequestId,
) -> Result<std::convert::Infallible, Closing> {
    if socket.protocol().is_none() {
        return Err(Closing(4406, "Subprotocol not acceptable"));
    }
    let token = tokio::time::timeout(INIT_TIME, initialize(socket))
        .await
        .map_err(|_| Closing(4408, "Connection initialisation timeout"))??;
    let actor = authenticate(&server, &token).await?;
    send(socket, json!({ "type": "connection_ack" })).await?;

    let connection = Arc::new(Connection { server, id, token, actor });
    let (mut events, mut running) = (SelectAll::new(), HashMap::<String, AbortHandle>::new());
    let mut checks = tokio::time::interval(TOKEN_CHECK);
    loop {
        tokio::select! {
            _ = checks.tick() => connection.check().await?,
            message = receive(socket) => match message? {
                Incoming::ConnectionInit { .. } => return Err(Closing(4429, "Too many initialisation requests")),
                Incoming::Subscribe { id, .. } if running.contains_key(&id) => return Err(Closing(4409, "Subscriber already exists")),
                Incoming::Subscribe { id, payload } => {
                    connection.check().await?;
                    let (messages, handle) = stream::abortable(connection.clone().start(id.clone(), *payload, running.len()));
                    running.insert(id, handle);
                    events.push(messages);
                }
                Incoming::Complete { id } => running.remove(&id).iter().for_each(AbortHandle::abort),
                Incoming::Ping => send(socket, json!({ "type": "pong" })).await?,
                Incoming::Pong => {}
            },
            Some(message) = events.next() => {
                // An event may have come of something that was written after the token ended.
                connection.check().await?;
                if message["type"] != "next" {
                    running.remove(message["id"].as_str().unwrap_or_default()).iter().for_each(AbortHandle::abort);
                }
                send(socket, message).await?;
            }
        }
    }
}

/// Gives the token. A browser cannot set a WebSocket's headers, so it comes in the first message.
async fn initialize(socket: &mut WebSocket) -> Result<String, Closing> {
    loop {
        match receive(socket).await? {
            Incoming::ConnectionInit { payload } => {
                let given = payload
                    .into_iter()
                    .flatten()
                    .find(|(name, _)| name.eq_ignore_ascii_case("authorization"));
                return given
                    .and_then(|(_, value)| super::bearer(value.as_str()?).map(String::from))
                    .ok_or(FORBIDDEN);
            }
            Incoming::Ping => send(socket, json!({ "type": "pong" })).await?,
            Incoming::Pong => {}
            Incoming::Subscribe { .. } | Incoming::Complete { .. } => {
                return Err(Closing(4401, "Unauthorized"));
            }
        }
    }
}

async fn receive(socket: &mut WebSocket) -> Result<Incoming, Closing> {
    loop {
        match socket.recv().await {
            Some(Ok(Message::Ping(_) | Message::Pong(_))) => {}
            Some(Ok(Message::Close(_)) | Err(_)) | None => return Err(GONE),
            Some(Ok(message)) => {
                return serde_json::from_slice(&message.into_data())
                    .map_err(|_| Closing(4400, "Invalid message received"));
            }
        }
    }
}

async fn send(socket: &mut WebSocket, message: Value) -> Result<(), Closing> {
    tokio::time::timeout(SEND_TIME, socket.send(Message::text(message.to_string())))
        .await
        .map_err(|_| GONE)?
        .map_err(|_| GONE)
}

async fn authenticate(server: &Server, token: &str) -> Result<Actor, Closing> {
    session::authenticate(&server.system.app, token).await.map_err(|error| match error {
        Error::Unauthenticated => FORBIDDEN,
        fault => {
            tracing::error!(cause = fault.detail(), "cannot check a WebSocket's token");
            Closing(4500, "Internal server error")
        }
    })
}

struct Connection {
    server: Arc<Server>,
    id: RequestId,
    token: String,
    actor: Actor,
}

impl Connection {
    /// A change of grants ends it too, since its subscriptions were scoped by the old ones.
    async fn check(&self) -> Result<(), Closing> {
        if authenticate(&self.server, &self.token).await?.has_same_access_as(&self.actor) {
            Ok(())
        } else {
            Err(FORBIDDEN)
        }
    }

    /// The messages of one operation. It has a task of its own, so that it never holds the
    /// database's writer while the connection waits on something else.
    fn start(
        self: Arc<Self>,
        id: String,
        request: Request,
        others: usize,
    ) -> BoxStream<'static, Value> {
        let responses = match self.responses(request, others) {
            Ok(responses) => responses,
            Err(rejection) => {
                return stream::iter([json!({ "id": id, "type": "error", "payload": [rejection.into_error(&self.id)] })]).boxed();
            }
        };
        let complete = json!({ "id": id, "type": "complete" });
        let message = move |response: Response| match super::graphql::never_ran(&response) {
            true => json!({ "id": id, "type": "error", "payload": response.errors }),
            false => json!({ "id": id, "type": "next", "payload": response }),
        };
        let ((sender, receiver), mut task) =
            (futures::channel::mpsc::channel(1), tokio::task::JoinSet::new());
        task.spawn(responses.map(message).chain(stream::iter([complete])).map(Ok).forward(sender));
        // Dropping the stream drops the task.
        receiver.inspect(move |_| _ = &task).boxed()
    }

    fn responses(
        self: &Arc<Self>,
        mut request: Request,
        others: usize,
    ) -> Result<BoxStream<'static, Response>, Rejection> {
        if others >= MOST_OPERATIONS || request.query.len() > LARGEST_QUERY {
            let message = format!(
                "a connection runs {MOST_OPERATIONS} operations at once, each of at most {LARGEST_QUERY} bytes"
            );
            return Err(Rejection { code: ErrorCode::LimitExceeded, ..Rejection::bad(message) });
        }
        let document = shape::parse(&request.query)?;
        let is_subscription =
            super::graphql::may_run(&request, &document, OperationType::Subscription);
        request.set_parsed_query(document);
        let (this, actor) = (self.clone(), self.actor.clone());
        Ok(match is_subscription {
            true => graphql::subscribe(
                &this.server.schema,
                &this.server.system,
                actor,
                request,
                &this.id.0,
            ),
            false => async move {
                graphql::execute(
                    &this.server.schema,
                    &this.server.system,
                    actor,
                    request,
                    &this.id.0,
                )
                .await
            }
            .into_stream()
            .boxed(),
        })
    }
}
