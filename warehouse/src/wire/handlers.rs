//! The protocol's messages, handed to a [`Conversation`].

use datafusion::arrow::datatypes::Schema;
use datafusion_postgres::pgwire::api::store::PortalStore;
use datafusion_postgres::pgwire::messages::response::EmptyQueryResponse;
use datafusion_postgres::pgwire::messages::simplequery::Query;
use std::fmt::Debug;
use std::sync::Arc;

use almoner_core::prelude::{ErrorCode, refuse};
use async_trait::async_trait;
use datafusion_postgres::arrow_pg::datatypes::{arrow_schema_to_pg_fields, encode_recordbatch};
use datafusion_postgres::pgwire::api::auth::{self, StartupHandler};
use datafusion_postgres::pgwire::api::portal::{Format, Portal};
use datafusion_postgres::pgwire::api::query::{
    ExtendedQueryHandler, SimpleQueryHandler, send_execution_response, send_query_response,
    send_ready_for_query,
};
use datafusion_postgres::pgwire::api::results::{FieldInfo, QueryResponse, Response, Tag};
use datafusion_postgres::pgwire::api::stmt::QueryParser;
use datafusion_postgres::pgwire::api::{
    ClientInfo, ClientPortalStore, METADATA_DATABASE, METADATA_USER, PgWireConnectionState,
    PidSecretKeyGenerator, RandomPidSecretKeyGenerator, Type,
};
use datafusion_postgres::pgwire::error::{PgWireError, PgWireResult};
use datafusion_postgres::pgwire::messages::startup::Authentication;
use datafusion_postgres::pgwire::messages::{PgWireBackendMessage, PgWireFrontendMessage};
use futures::{Sink, SinkExt, TryStreamExt, stream};

use super::conversation::{Conversation, Outcome, Prepared};
use super::errors::to_client;
use super::query::Batches;
use super::{parameters, settings};

pub(super) struct Handlers(pub Arc<Conversation>);

#[async_trait]
impl StartupHandler for Handlers {
    /// Only a hash of a password is kept, and not SCRAM's, so the client must send the password itself.
    async fn on_startup<C>(
        &self,
        client: &mut C,
        message: PgWireFrontendMessage,
    ) -> PgWireResult<()>
    where
        C: ClientInfo + Sink<PgWireBackendMessage> + Unpin + Send + Sync,
        C::Error: Debug,
        PgWireError: From<C::Error>,
    {
        match message {
            _ if self.0.needs_tls && !client.is_secure() => Err(to_client(refuse(
                ErrorCode::SignInFailed,
                "",
                "this server needs TLS; connect with sslmode=verify-full",
            ))),
            PgWireFrontendMessage::Startup(startup) => {
                auth::protocol_negotiation(client, &startup).await?;
                auth::save_startup_parameters_to_metadata(client, &startup);
                client.set_state(PgWireConnectionState::AuthenticationInProgress);
                Ok(client
                    .send(PgWireBackendMessage::Authentication(Authentication::CleartextPassword))
                    .await?)
            }
            PgWireFrontendMessage::PasswordMessageFamily(password) => {
                let [user, database] = [METADATA_USER, METADATA_DATABASE]
                    .map(|name| client.metadata().get(name).cloned().unwrap_or_default());
                let password = password.into_password()?.password;
                self.0
                    .sign_in((&user, password), &database, client.socket_addr())
                    .await
                    .map_err(to_client)?;

                let (process, secret) = RandomPidSecretKeyGenerator::default().generate(client);
                client.set_pid_and_secret_key(process, secret.clone());
                self.0.accept_cancels(process, secret);
                auth::finish_authentication(client, &settings::announced()).await
            }
            _ => Err(to_client(refuse(ErrorCode::SignInFailed, "", "sign in first"))),
        }
    }
}

#[async_trait]
impl SimpleQueryHandler for Handlers {
    async fn on_query<C>(&self, client: &mut C, query: Query) -> PgWireResult<()>
    where
        C: ClientInfo + ClientPortalStore + Sink<PgWireBackendMessage> + Unpin + Send + Sync,
        C::PortalStore: PortalStore,
        C::Error: Debug,
        PgWireError: From<C::Error>,
    {
        SimpleQueryHandler::do_query(self, client, &query.query).await?;
        client.set_transaction_status(self.0.status().await);
        send_ready_for_query(client, client.transaction_status()).await
    }

    /// It sends each answer itself, before the next statement starts, so that only one holds a place at a time.
    async fn do_query<C>(&self, client: &mut C, sql: &str) -> PgWireResult<Vec<Response>>
    where
        C: ClientInfo + Sink<PgWireBackendMessage> + Unpin + Send + Sync,
        C::Error: Debug,
        PgWireError: From<C::Error>,
    {
        let actor = self.0.actor().await.map_err(to_client)?;
        let commands = self.0.parse(&actor, sql).await.map_err(to_client)?;
        if commands.is_empty() {
            client
                .feed(PgWireBackendMessage::EmptyQueryResponse(EmptyQueryResponse::new()))
                .await?;
        }
        for command in commands {
            match self.0.run(&actor, &command, &[], None).await.map_err(to_client)? {
                Outcome::Rows(columns, batches) => {
                    send_query_response(
                        client,
                        rows(&columns, batches, &Format::UnifiedText)?,
                        true,
                    )
                    .await?
                }
                Outcome::Began => send_execution_response(client, Tag::new("BEGIN")).await?,
                Outcome::Ended(tag) | Outcome::Done(tag) => {
                    send_execution_response(client, Tag::new(tag)).await?
                }
            }
        }
        Ok(Vec::new())
    }
}

#[async_trait]
impl ExtendedQueryHandler for Handlers {
    type Statement = Prepared;
    type QueryParser = Conversation;

    fn query_parser(&self) -> Arc<Conversation> {
        self.0.clone()
    }

    async fn do_query<C: ClientInfo + Send>(
        &self,
        _: &mut C,
        portal: &Portal<Prepared>,
        _: usize,
    ) -> PgWireResult<Response> {
        let (actor, prepared) =
            (self.0.actor().await.map_err(to_client)?, &portal.statement.statement);
        let values = parameters::read(portal, &prepared.parameters)?;
        let outcome = self.0.run(&actor, &prepared.command, &prepared.declared, Some(values)).await;
        Ok(match outcome.map_err(to_client)? {
            Outcome::Rows(columns, batches) => {
                Response::Query(rows(&columns, batches, &portal.result_column_format)?)
            }
            Outcome::Began => Response::TransactionStart(Tag::new("BEGIN")),
            Outcome::Ended(tag) => Response::TransactionEnd(Tag::new(tag)),
            Outcome::Done(tag) => Response::Execution(Tag::new(tag)),
        })
    }
}

#[async_trait]
impl QueryParser for Conversation {
    type Statement = Prepared;

    async fn parse_sql<C: ClientInfo + Sync>(
        &self,
        _: &C,
        sql: &str,
        declared: &[Option<Type>],
    ) -> PgWireResult<Option<Prepared>> {
        self.prepare(sql, declared).await.map_err(to_client)
    }

    fn get_parameter_types(&self, prepared: &Prepared) -> PgWireResult<Vec<Type>> {
        Ok(prepared.parameters.iter().map(|parameter| parameter.wire.clone()).collect())
    }

    fn get_result_schema(
        &self,
        prepared: &Prepared,
        format: Option<&Format>,
    ) -> PgWireResult<Vec<FieldInfo>> {
        arrow_schema_to_pg_fields(&prepared.columns, format.unwrap_or(&Format::UnifiedText), None)
    }
}

fn rows(columns: &Schema, batches: Batches, format: &Format) -> PgWireResult<QueryResponse> {
    let fields = Arc::new(arrow_schema_to_pg_fields(columns, format, None)?);
    let shared = fields.clone();
    let rows = batches
        .map_err(to_client)
        .map_ok(move |batch| stream::iter(encode_recordbatch(shared.clone(), batch)));
    Ok(QueryResponse::new(fields, rows.try_flatten()))
}
