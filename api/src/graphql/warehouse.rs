use almoner_core::prelude::{ErrorCode, refuse};
use std::collections::HashMap;

use almoner_core::db::by_id;
use almoner_core::exports::{self, Export, ExportId};
use almoner_warehouse::snapshots::{self, SnapshotId, TakeSnapshotInput, snapshot};
use almoner_warehouse::sql::Answer;
use almoner_warehouse::tables::{TABLES, Table};
use async_graphql::SimpleObject;

use super::jobs::Job;
use super::kit::*;

/// A file that you may download.
#[derive(SimpleObject)]
pub struct Download {
    /// Its path on this server. `GET` it with your token; add `?reason=` for the audit trail.
    url: String,
    #[graphql(flatten)]
    export: Export,
}

impl Download {
    pub async fn of(ctx: &Context<'_>, id: ExportId) -> Result<Option<Self>> {
        Ok(ctx
            .load::<Self>(id)
            .await?
            .map(|export| Self { url: format!("/exports/{}", id.global().0), export }))
    }
}

#[async_trait::async_trait]
impl Batch for Download {
    type Key = ExportId;
    type Value = Export;

    async fn load(app: &App, actor: &Actor, ids: &[ExportId]) -> Result<HashMap<ExportId, Export>> {
        exports::find(app.db(), actor, ids).await.map(by_id)
    }
}

shown!(Snapshot, snapshots::Snapshot);

/// The warehouse as it stood at one instant.
#[Object]
impl Snapshot {
    /// Its id.
    pub async fn id(&self) -> ID {
        self.0.id.global()
    }

    #[graphql(flatten)]
    async fn fields(&self) -> &snapshots::Snapshot {
        &self.0
    }

    /// The number by which the command line and `SET snapshot` know it.
    async fn number(&self) -> i64 {
        self.0.id.0
    }
}

/// Which snapshots to list.
#[derive(InputObject)]
pub struct SnapshotFilter {
    /// Removed by retention, or still there to be queried.
    removed: Option<bool>,
}

impl Filter for SnapshotFilter {
    fn condition(self, _: Date) -> Condition {
        all([self.removed.map(|removed| is_set(snapshot::Column::RemovedAt, removed))])
    }
}

orders!(SnapshotOrder for snapshots::Snapshot {
    /// Latest first.
    Newest => descending(snapshot::Column::AsOf),
    /// Earliest first.
    Oldest => ascending(snapshot::Column::AsOf),
});

/// The answer to an SQL query.
#[derive(SimpleObject)]
pub struct SqlResult {
    /// The snapshot that it read.
    snapshot: Snapshot,
    #[graphql(flatten)]
    answer: Answer,
}

#[derive(Default)]
pub struct WarehouseQuery;

#[Object]
impl WarehouseQuery {
    /// Runs read-only SQL over the rows of a snapshot that are in your scope. It is audited.
    async fn sql(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "One SELECT, in DataFusion's dialect, giving at most 10,000 rows.")] query: String,
        #[graphql(desc = "The snapshot to read. The newest by default.")] snapshot_id: Option<
            SnapshotId,
        >,
        #[graphql(desc = "Or else read the last snapshot that was taken by the end of this day.")]
        snapshot_date: Option<Date>,
    ) -> Result<Option<SqlResult>> {
        let choice = match (snapshot_id, snapshot_date) {
            (Some(_), Some(_)) => {
                return Err(refuse(
                    ErrorCode::InvalidInput,
                    "snapshotDate",
                    "give snapshotId or snapshotDate, and not both",
                ));
            }
            (id, day) => day.map_or(id.into(), snapshots::Choice::On),
        };
        let (snapshot, answer) = ctx.system().warehouse.answer(ctx.actor(), &query, choice).await?;
        Ok(Some(SqlResult { snapshot: snapshot.into(), answer }))
    }

    /// The tables that SQL can read, and their columns.
    async fn warehouse_tables(&self, ctx: &Context<'_>) -> Result<&[Table]> {
        ctx.actor().signed_in().map(|()| TABLES.as_slice())
    }

    /// The snapshots that have been taken.
    #[graphql(complexity = "cost(first, last, child_complexity)")]
    async fn snapshots(
        &self,
        ctx: &Context<'_>,
        filter: Option<SnapshotFilter>,
        #[graphql(default)] order: SnapshotOrder,
        first: Option<i32>,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
    ) -> Result<Connection<Snapshot>> {
        Connection::open_to_all(ctx, filter, order, Window { first, after, last, before })
    }
}

payloads!(job: Job => TakeSnapshotPayload);

#[derive(Default)]
pub struct WarehouseMutation;

#[Object]
impl WarehouseMutation {
    /// Queues a snapshot, which writes only what has changed. The server also takes them on a schedule.
    async fn take_snapshot(
        &self,
        ctx: &Context<'_>,
        #[graphql(default)] input: TakeSnapshotInput,
    ) -> Result<Option<TakeSnapshotPayload>> {
        mutate(ctx, input, snapshots::queue).await
    }
}
