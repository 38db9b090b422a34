//! Planning a query, and streaming its rows within the limits.

use std::path::PathBuf;
use std::sync::Arc;

use almoner_core::prelude::{Error, ErrorCode, Result, refuse};
use datafusion::arrow::array::RecordBatch;
use datafusion::arrow::datatypes::{DataType, Field, Schema, SchemaRef};
use datafusion::common::ParamValues;
use datafusion::logical_expr::LogicalPlan;
use datafusion::prelude::SessionContext;
use datafusion::sql::parser::Statement;
use datafusion_postgres::pgwire::api::Type;
use futures::stream::BoxStream;
use futures::{StreamExt, TryStreamExt};
use tokio::sync::{OwnedSemaphorePermit, mpsc};
use tokio::task::JoinSet;

use super::command::Query;
use super::parameters::{self, Parameter};
use crate::engine::{View, session};
use crate::output::recast;
use crate::sql::{self, refused};
use crate::{Limits, Warehouse};

/// The library gathers a prepared statement's whole answer before it sends any.
const MOST_PREPARED_BYTES: usize = 256 << 20;

/// What a query reads.
pub(super) enum Tables {
    Snapshot(PathBuf),
    Catalog(SessionContext),
}

/// A query that its caller may run.
pub(super) struct Order {
    pub query: Query,
    pub declared: Vec<Option<Type>>,
    pub tables: Tables,
    pub view: View,
    pub limits: Limits,
}

pub(super) type Batches = BoxStream<'static, Result<RecordBatch>>;

impl Order {
    async fn plan(&self) -> Result<(SessionContext, LogicalPlan, Vec<Option<Type>>)> {
        let context = match &self.tables {
            Tables::Snapshot(folder) => session(folder, &self.view, &self.limits, None)?,
            Tables::Catalog(context) => context.clone(),
        };
        let mut statement = self.query.statement()?;
        let stated = parameters::stated(&statement, &self.declared);
        parameters::cast(&mut statement, &stated);
        let plan =
            sql::plan(&context, &self.view, Statement::Statement(Box::new(statement))).await?;
        Ok((context, plan, stated))
    }

    /// What it takes and gives.
    pub async fn describe(self) -> Result<(Vec<Parameter>, SchemaRef)> {
        let (_, plan, stated) = self.plan().await?;
        Ok((parameters::describe(&plan, &stated)?, columns(&plan)))
    }

    /// A client that reads slowly uses up the query's time, and dropping the stream stops it.
    pub async fn run(
        self,
        warehouse: Warehouse,
        slot: OwnedSemaphorePermit,
        values: Option<ParamValues>,
    ) -> Result<(SchemaRef, Batches)> {
        let ((sender, receiver), mut work) = (mpsc::channel(2), JoinSet::new());
        work.spawn(async move { warehouse.limited(slot, self.send(values, sender)).await });
        let mut batches =
            futures::stream::try_unfold((receiver, work), async |(mut receiver, mut work)| {
                match receiver.recv().await {
                    Some(batch) => Ok(Some((batch, (receiver, work)))),
                    None => work.join_next().await.transpose()?.transpose().map(|_| None),
                }
            })
            .boxed();
        let first: RecordBatch =
            batches.try_next().await?.ok_or_else(|| Error::fault("a query gave no columns"))?;
        Ok((first.schema(), futures::stream::iter([Ok(first)]).chain(batches).boxed()))
    }

    /// Sends at least one batch, if only an empty one.
    async fn send(
        self,
        values: Option<ParamValues>,
        sender: mpsc::Sender<RecordBatch>,
    ) -> Result<()> {
        let (context, mut plan, _) = self.plan().await?;
        let columns = columns(&plan);
        let most_bytes = if values.is_some() { MOST_PREPARED_BYTES } else { usize::MAX };
        if let Some(values) = values {
            plan = plan.replace_params_with_values(&values).map_err(refused)?;
        }
        let (mut batches, mut rows, mut bytes) = (sql::start(&context, plan).await?, 0, 0);
        while let Some(batch) = batches.try_next().await.map_err(refused)? {
            rows += batch.num_rows();
            bytes += batch
                .columns()
                .iter()
                .map(|column| column.to_data().get_slice_memory_size().unwrap_or(0))
                .sum::<usize>();
            if rows > self.limits.rows || bytes > most_bytes {
                let most = if bytes > most_bytes {
                    format!("{} MiB", most_bytes >> 20)
                } else {
                    format!("{} rows", self.limits.rows)
                };
                let message =
                    format!("the answer has over {most}; add a LIMIT, or read the Parquet files");
                return Err(refuse(ErrorCode::LimitExceeded, "query", message));
            }
            if batch.num_rows() > 0 && sender.send(recast(&batch, &columns)?).await.is_err() {
                return Ok(());
            }
        }
        let _ = sender.send(RecordBatch::new_empty(columns)).await;
        Ok(())
    }
}

/// In the types that PostgreSQL would give.
fn columns(plan: &LogicalPlan) -> SchemaRef {
    let column = |field: &Arc<Field>| {
        let kind = match field.data_type() {
            DataType::UInt64 => DataType::Int64,
            DataType::Decimal128(_, ..0) => DataType::Decimal128(38, 0),
            DataType::Null | DataType::Utf8View | DataType::Decimal256(..) => DataType::Utf8,
            kind => kind.clone(),
        };
        field.as_ref().clone().with_data_type(kind).with_nullable(true)
    };
    Arc::new(Schema::new(Vec::from_iter(plan.schema().fields().iter().map(column))))
}
