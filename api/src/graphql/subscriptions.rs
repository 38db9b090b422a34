//! What a client can be told as it happens. The database is polled, so any server's writes are seen.

use std::time::Duration;

use almoner_casework::tasks::task;
use almoner_core::db::arrivals::Arrivals;
use almoner_core::error::{Error, not_found};
use almoner_core::jobs::{self, JobId};
use almoner_evv::visits::{VisitStatus, version, visit};
use futures::stream::{self, BoxStream};
use futures::{StreamExt, TryStreamExt};

use super::casework::{Task, TaskFilter};
use super::jobs::Job;
use super::kit::*;
use super::visits::Visit;

const POLL: Duration = Duration::from_millis(500);

type Events<T> = BoxStream<'static, Result<T>>;

pub struct Subscription;

/// Everything that can be watched, over `graphql-transport-ws`. It is scoped as queries are.
#[async_graphql::Subscription]
impl Subscription {
    /// A job as it is now, and then at each change in its status or progress. It ends when the job does.
    async fn job_progress(&self, ctx: &Context<'_>, id: JobId) -> Result<Events<Job>> {
        ctx.actor().signed_in()?;
        let (app, select) =
            (ctx.app().clone(), ctx.actor().select::<jobs::Job>().filter(jobs::Column::Id.eq(id)));
        let changes =
            stream::try_unfold(None, move |last| next_change(app.clone(), select.clone(), last));
        Ok(changes.boxed())
    }

    /// Each task that is made from now on.
    async fn task_created(
        &self,
        ctx: &Context<'_>,
        filter: Option<TaskFilter>,
    ) -> Result<Events<Task>> {
        ctx.actor().may(task::Task::READ)?;
        let wanted = filter.map_or(Condition::all(), |filter| filter.condition(ctx.app().today()));
        let tasks = arrivals::<task::Task>(
            ctx.app().clone(),
            ctx.actor().select::<task::Task>().filter(wanted),
        )
        .await?;
        Ok(tasks.map_ok(Task::from).boxed())
    }

    /// A visit, each time from now on that it is saved with an open exception and so needs maintenance.
    async fn visit_exception_raised(&self, ctx: &Context<'_>) -> Result<Events<Visit>> {
        let (app, visits) =
            (ctx.app().clone(), ctx.actor().may(visit::Visit::READ)?.select::<visit::Visit>());
        let held = ctx
            .actor()
            .select::<version::VisitVersion>()
            .filter(version::Column::Status.eq(VisitStatus::NeedsMaintenance));
        let versions = arrivals::<version::VisitVersion>(app.clone(), held).await?;
        let visit = move |version: version::VisitVersion| {
            // One that has been saved again since is told of then, or needs nothing more.
            let (app, same) = (
                app.clone(),
                visits
                    .clone()
                    .filter(visit::Column::Id.eq(version.visit_id))
                    .filter(visit::Column::Version.eq(version.version)),
            );
            async move { Ok(same.one(app.db()).await?.map(Visit::from)) }
        };
        Ok(versions.try_filter_map(visit).boxed())
    }
}

async fn next_change(
    app: App,
    select: sea_orm::Select<jobs::Entity>,
    last: Option<jobs::Job>,
) -> Result<Option<(Job, Option<jobs::Job>)>> {
    let standing = |job: &jobs::Job| (job.status, job.done, job.total);
    while !last.as_ref().is_some_and(jobs::Job::is_finished) {
        let job = select.clone().one(app.db()).await?.ok_or_else(|| not_found("id", "job"))?;
        if last.as_ref().map(standing) != Some(standing(&job)) {
            return Ok(Some((job.clone().into(), Some(job))));
        }
        tokio::time::sleep(POLL).await;
    }
    Ok(None)
}

async fn arrivals<R: Record>(app: App, wanted: sea_orm::Select<R::Entity>) -> Result<Events<R>> {
    let arrivals = Arrivals::<R>::from_now(app.db(), wanted).await?;
    let polls = stream::try_unfold((app, arrivals), |(app, mut arrivals)| async move {
        tokio::time::sleep(POLL).await;
        let rows = arrivals.next(app.db()).await?;
        Ok::<_, Error>(Some((stream::iter(rows).map(Ok), (app, arrivals))))
    });
    Ok(polls.try_flatten().boxed())
}
