//! One connection: who it is, which snapshot it reads, and what each command does.

use datafusion_postgres::pgwire::messages::response::TransactionStatus;
use datafusion_postgres::pgwire::messages::startup::SecretKey;
use std::net::SocketAddr;
use std::sync::{Arc, OnceLock};

use almoner_core::audit;
use almoner_core::prelude::{Actor, Error, ErrorCode, Permission, Result, refuse};
use datafusion::arrow::array::{RecordBatch, StringArray};
use datafusion::arrow::datatypes::{DataType, Field, Schema, SchemaRef};
use datafusion::common::ParamValues;
use datafusion::prelude::SessionContext;
use datafusion_postgres::pgwire::api::{
    ConnectionGuard, ConnectionHandle, ConnectionManager, Type,
};
use futures::StreamExt;
use tokio::sync::{Mutex, OnceCell};

use super::command::{self, Command, Query};
use super::parameters::Parameter;
use super::query::{Batches, Order, Tables};
use super::sign_in::Credential;
use super::{catalog, settings};
use crate::Warehouse;
use crate::engine::{View, off_api_threads};
use crate::snapshots::{self, Choice, Snapshot, SnapshotId};
use crate::sql::check_length;

pub(super) struct Conversation {
    warehouse: Warehouse,
    pub cancels: Arc<ConnectionManager>,
    pub needs_tls: bool,
    credential: OnceLock<Credential>,
    /// Once it has signed in, the place where its queries can be cancelled.
    cancel: OnceLock<(Arc<ConnectionHandle>, ConnectionGuard)>,
    reading: Mutex<Reading>,
    catalog: OnceCell<SessionContext>,
}

#[derive(Default)]
struct Reading {
    choice: Choice,
    is_in_transaction: bool,
    /// A transaction reads one snapshot throughout.
    held: Option<SnapshotId>,
}

/// A statement that has been parsed, and is yet to be given its values.
#[derive(Clone)]
pub(super) struct Prepared {
    pub command: Command,
    pub declared: Vec<Option<Type>>,
    pub parameters: Vec<Parameter>,
    pub columns: SchemaRef,
}

pub(super) enum Outcome {
    Rows(SchemaRef, Batches),
    Began,
    Ended(&'static str),
    Done(&'static str),
}

impl Conversation {
    pub fn new(warehouse: Warehouse, cancels: Arc<ConnectionManager>, needs_tls: bool) -> Self {
        Self {
            warehouse,
            cancels,
            needs_tls,
            credential: OnceLock::new(),
            cancel: OnceLock::new(),
            reading: Mutex::default(),
            catalog: OnceCell::new(),
        }
    }

    pub fn is_signed_in(&self) -> bool {
        self.credential.get().is_some()
    }

    /// A database name that starts with a digit names a snapshot. Any other is the newest.
    pub async fn sign_in(
        &self,
        (user, password): (&str, String),
        database: &str,
        peer: SocketAddr,
    ) -> Result<()> {
        let app = &self.warehouse.app;
        let credential = Credential::prove(app, user, password).await?;
        let actor = credential.actor(app).await?;
        let admit = async {
            actor.may(Permission::RunSql)?;
            if database != user && database.starts_with(|first: char| first.is_ascii_digit()) {
                self.choose(Some(database)).await?;
            }
            audit::record(app, &actor, "connectSql", |event| {
                event.noting(format!("from {}", peer.ip()))
            })
            .await
        };
        if let Err(error) = self.noting_denial(&actor, admit.await).await {
            return credential.end(app).await.and(Err(error));
        }
        self.credential.set(credential).map_err(|_| Error::fault("a connection signed in twice"))
    }

    pub fn accept_cancels(&self, process: i32, secret: SecretKey) {
        self.cancel.get_or_init(|| self.cancels.register(process, secret));
    }

    /// Ends when the client next cancels.
    pub async fn cancelled(&self) {
        let Some((handle, _)) = self.cancel.get() else { return std::future::pending().await };
        let _ = handle.start_query().await.await;
    }

    pub async fn status(&self) -> TransactionStatus {
        if self.reading.lock().await.is_in_transaction {
            TransactionStatus::Transaction
        } else {
            TransactionStatus::Idle
        }
    }

    pub async fn sign_out(&self) -> Result<()> {
        match self.credential.get() {
            Some(credential) => credential.end(&self.warehouse.app).await,
            None => Ok(()),
        }
    }

    pub async fn actor(&self) -> Result<Actor> {
        self.credential.get().ok_or(Error::Unauthenticated)?.actor(&self.warehouse.app).await
    }

    pub async fn parse(&self, actor: &Actor, sql: &str) -> Result<Vec<Command>> {
        check_length(sql)?;
        let text = sql.to_owned();
        let parsed = off_api_threads(async move { command::parse(&text) }).await;
        if parsed.is_err() {
            self.audit(actor, sql.into()).await?;
        }
        parsed
    }

    pub async fn prepare(&self, sql: &str, declared: &[Option<Type>]) -> Result<Option<Prepared>> {
        let actor = self.actor().await?;
        let mut commands = self.parse(&actor, sql).await?;
        let Some(command) = commands.pop() else { return Ok(None) };
        if !commands.is_empty() {
            return Err(refuse(ErrorCode::SqlInvalid, "query", "prepare one statement at a time"));
        }
        let (parameters, columns) = match &command {
            Command::Query(query) => {
                let describe = async {
                    self.warehouse
                        .limited(
                            self.warehouse.slot()?,
                            self.order(&actor, query, declared).await?.describe(),
                        )
                        .await
                };
                let described = describe.await;
                if described.is_err() {
                    self.audit(&actor, sql.into()).await?;
                }
                self.noting_denial(&actor, described).await?
            }
            Command::Show(name) => (Vec::new(), shown(name)),
            _ => (Vec::new(), Arc::new(Schema::empty())),
        };
        Ok(Some(Prepared { command, declared: declared.to_vec(), parameters, columns }))
    }

    pub async fn run(
        &self,
        actor: &Actor,
        command: &Command,
        declared: &[Option<Type>],
        values: Option<ParamValues>,
    ) -> Result<Outcome> {
        Ok(match command {
            Command::Query(query) => {
                let run = async {
                    let (order, slot) =
                        (self.order(actor, query, declared).await?, self.warehouse.slot()?);
                    self.audit(actor, with_values(&query.sql, values.as_ref())).await?;
                    order.run(self.warehouse.clone(), slot, values).await
                };
                let (columns, batches) = self.noting_denial(actor, run.await).await?;
                Outcome::Rows(columns, batches)
            }
            Command::Begin => {
                self.reading.lock().await.is_in_transaction = true;
                Outcome::Began
            }
            Command::End(tag) => {
                let mut reading = self.reading.lock().await;
                (reading.is_in_transaction, reading.held) = (false, None);
                Outcome::Ended(tag)
            }
            Command::Set(name, value) if name == "snapshot" => {
                self.choose(value.as_deref()).await.map(|()| Outcome::Done("SET"))?
            }
            Command::Set(name, value) => {
                settings::check(name, value.as_deref()).map(|()| Outcome::Done("SET"))?
            }
            Command::Show(name) => self.show(name).await?,
            Command::Needless(tag) => Outcome::Done(tag),
        })
    }

    async fn order(
        &self,
        actor: &Actor,
        query: &Query,
        declared: &[Option<Type>],
    ) -> Result<Order> {
        let (view, limits) = (View::of(actor, Permission::RunSql)?, self.warehouse.limits);
        let tables = if query.is_catalog {
            let (user, view) = (actor.name().to_owned(), view.clone());
            let open = || off_api_threads(async move { catalog::session(&user, &view, &limits) });
            Tables::Catalog(self.catalog.get_or_try_init(open).await?.clone())
        } else {
            Tables::Snapshot(self.snapshot().await?.path(&self.warehouse.app)?)
        };
        Ok(Order { query: query.clone(), declared: declared.to_vec(), tables, view, limits })
    }

    async fn snapshot(&self) -> Result<Snapshot> {
        let mut reading = self.reading.lock().await;
        let snapshot =
            snapshots::choose(&self.warehouse.app, reading.held.map_or(reading.choice, Choice::Id))
                .await?;
        reading.held = reading.is_in_transaction.then_some(snapshot.id);
        Ok(snapshot)
    }

    async fn choose(&self, text: Option<&str>) -> Result<()> {
        let choice = text
            .map_or(Ok(Choice::Newest), str::parse)
            .map_err(|advice| refuse(ErrorCode::InvalidInput, "snapshot", advice))?;
        if choice != Choice::Newest {
            snapshots::choose(&self.warehouse.app, choice).await?;
        }
        let mut reading = self.reading.lock().await;
        (reading.choice, reading.held) = (choice, None);
        Ok(())
    }

    async fn show(&self, name: &str) -> Result<Outcome> {
        let value = match name {
            "snapshot" => self
                .snapshot()
                .await
                .map(|snapshot| format!("{}, as of {}", snapshot.id.0, snapshot.as_of))?,
            _ => settings::show(name, &self.warehouse.limits)?,
        };
        let row = RecordBatch::try_new(shown(name), vec![Arc::new(StringArray::from(vec![value]))])
            .map_err(Error::fault);
        Ok(Outcome::Rows(shown(name), futures::stream::iter([row]).boxed()))
    }

    async fn audit(&self, actor: &Actor, sql: String) -> Result<()> {
        audit::record(&self.warehouse.app, actor, "runSql", |event| event.noting(sql)).await
    }

    async fn noting_denial<T>(&self, actor: &Actor, outcome: Result<T>) -> Result<T> {
        if let Err(Error::Forbidden(permission)) = &outcome {
            let note = format!("SQL needs {permission}");
            audit::record(&self.warehouse.app, actor, "accessDenied", |event| event.noting(note))
                .await?;
        }
        outcome
    }
}

fn shown(name: &str) -> SchemaRef {
    Arc::new(Schema::new(vec![Field::new(name, DataType::Utf8, true)]))
}

/// The audit trail must show whom a query was about.
fn with_values(sql: &str, values: Option<&ParamValues>) -> String {
    let Some(ParamValues::List(values)) = values else { return sql.into() };
    let told = (1..).zip(values).map(|(number, value)| {
        format!("\n-- ${number} = {:.200}", value.value.to_string().escape_debug().to_string())
    });
    format!("{sql}{}", told.collect::<String>())
}
