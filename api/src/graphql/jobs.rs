use std::time::Duration;

use almoner_core::jobs::{self, Column, JobId, JobStatus, RetryJobInput};

use super::kit::*;
use super::node::Node;

const LONGEST_WAIT_SECONDS: i32 = 60;
const POLL: Duration = Duration::from_millis(50);

shown!(Job, jobs::Job);

/// Long work. It goes on after a restart.
#[Object]
impl Job {
    /// Its id.
    pub async fn id(&self) -> ID {
        self.0.id.global()
    }

    #[graphql(flatten)]
    async fn fields(&self) -> &jobs::Job {
        &self.0
    }

    /// What it made, once it has succeeded: an `Import`, `PayRun`, `Snapshot`, `ReportRun` or `TexasFile`.
    async fn result(&self, ctx: &Context<'_>) -> Result<Option<Node>> {
        Node::load(ctx, self.0.result.as_ref()).await
    }
}

/// Which jobs to list.
#[derive(InputObject)]
pub struct JobFilter {
    /// Of this kind.
    kind: Option<String>,
    /// At this status.
    status: Option<JobStatus>,
}

impl Filter for JobFilter {
    fn condition(self, _: Date) -> Condition {
        all([
            self.kind.map(|kind| Column::Kind.eq(kind)),
            self.status.map(|status| Column::Status.eq(status)),
        ])
    }
}

orders!(JobOrder for jobs::Job {
    /// Last queued first.
    Newest => descending(Column::Id),
    /// First queued first.
    Oldest => ascending(Column::Id),
});

#[derive(Default)]
pub struct JobQuery;

#[Object]
impl JobQuery {
    /// Your jobs; with `MANAGE_JOBS` statewide, everyone's.
    #[graphql(complexity = "cost(first, last, child_complexity)")]
    async fn jobs(
        &self,
        ctx: &Context<'_>,
        filter: Option<JobFilter>,
        #[graphql(default)] order: JobOrder,
        first: Option<i32>,
        after: Option<String>,
        last: Option<i32>,
        before: Option<String>,
    ) -> Result<Connection<Job>> {
        Connection::open_to_all(ctx, filter, order, Window { first, after, last, before })
    }

    /// One of those jobs.
    async fn job(
        &self,
        ctx: &Context<'_>,
        id: JobId,
        #[graphql(default, desc = "Wait up to this long, 60 at most, for it to finish.")]
        wait_seconds: i32,
    ) -> Result<Option<Job>> {
        ctx.actor().signed_in()?;
        let deadline = tokio::time::Instant::now()
            + Duration::from_secs(wait_seconds.clamp(0, LONGEST_WAIT_SECONDS) as u64);
        loop {
            let job: Option<Job> = ctx.link(id).await?;
            if job.as_ref().is_none_or(|job| job.0.is_finished())
                || tokio::time::Instant::now() >= deadline
            {
                return Ok(job);
            }
            tokio::time::sleep(POLL).await;
        }
    }
}

payloads!(job: Job => RetryJobPayload, CancelJobPayload);

#[derive(Default)]
pub struct JobMutation;

#[Object]
impl JobMutation {
    /// Stops a report that is queued or running. No other kind of job can be stopped.
    async fn cancel_job(
        &self,
        ctx: &Context<'_>,
        input: jobs::CancelJobInput,
    ) -> Result<Option<CancelJobPayload>> {
        mutate(ctx, input, almoner_warehouse::reports::cancel).await
    }

    /// Queues a failed job again. It goes on from where it stopped.
    async fn retry_job(
        &self,
        ctx: &Context<'_>,
        input: RetryJobInput,
    ) -> Result<Option<RetryJobPayload>> {
        mutate(ctx, input, jobs::retry).await
    }
}
