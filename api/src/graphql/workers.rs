use almoner_core::organizations::OrganizationId;
use almoner_core::prelude::UserId;
use almoner_registry::workers::{self, RecordWorkerInput, worker::Column};

use super::kit::*;
use super::organizations::Organization;

shown!(Worker, workers::Worker);

/// A caseworker position.
#[Object]
impl Worker {
    /// Its id.
    pub async fn id(&self) -> ID {
        self.0.id.global()
    }

    #[graphql(flatten)]
    async fn fields(&self) -> &workers::Worker {
        &self.0
    }

    /// Its office, or its county.
    async fn organization(&self, ctx: &Context<'_>) -> Result<Option<Organization>> {
        ctx.link(self.0.organization_id).await
    }

    /// Who supervises it.
    async fn supervisor(&self, ctx: &Context<'_>) -> Result<Option<Worker>> {
        ctx.link(self.0.supervisor_id).await
    }
}

/// Which workers to list.
#[derive(InputObject)]
pub struct WorkerFilter {
    /// In this office, or anywhere in this county.
    organization_id: Option<OrganizationId>,
    /// With this worker ID.
    number: Option<String>,
    /// In this unit.
    unit: Option<String>,
    /// Held by the account with this id. Give your own to find your position.
    user_id: Option<UserId>,
}

impl Filter for WorkerFilter {
    fn condition(self, _: Date) -> Condition {
        use sea_orm::ExprTrait;
        all([
            self.organization_id
                .map(|id| Column::OrganizationId.eq(id).or(Column::CountyId.eq(id))),
            self.number.map(|number| Column::Number.eq(number.to_uppercase())),
            self.unit.map(|unit| Column::Unit.eq(unit)),
            self.user_id.map(|id| Column::UserId.eq(id)),
        ])
    }
}

orders!(WorkerOrder for workers::Worker {
    /// By worker ID.
    Number => ascending(Column::Number),
    /// Last added first.
    Newest => descending(Column::Id),
});

#[derive(Default)]
pub struct WorkerQuery;

#[Object]
impl WorkerQuery {
    /// The caseworker positions in your scope.
    #[graphql(complexity = "cost(first, last, child_complexity)")]
    async fn workers(
        &self,
        ctx: &Context<'_>,
        filter: Option<WorkerFilter>,
        #[graphql(default)] order: WorkerOrder,
        first: Option<i32>,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
    ) -> Result<Connection<Worker>> {
        Connection::root(ctx, filter, order, Window { first, after, last, before })
    }
}

payloads!(worker: Worker => RecordWorkerPayload);

#[derive(Default)]
pub struct WorkerMutation;

#[Object]
impl WorkerMutation {
    /// Adds or corrects a caseworker position.
    async fn record_worker(
        &self,
        ctx: &Context<'_>,
        input: RecordWorkerInput,
    ) -> Result<Option<RecordWorkerPayload>> {
        mutate(ctx, input, workers::record).await
    }
}
