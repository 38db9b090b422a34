//! Watching a report being made.

use almoner_core::jobs::{CancelJobInput, Column, Job, JobId, JobStatus, Task};
use almoner_warehouse::reports::ReportTask;

use crate::prelude::*;
use crate::{catalogue, runs};

pub fn path(id: JobId) -> String {
    format!("/portal/jobs/{}", id.0)
}

/// Its report, and what that was told.
fn asked(job: &Job) -> Option<(&'static Report, Vec<Argument>)> {
    let ReportTask::Run(input) = job.task().ok()? else { return None };
    Some((Report::find(&input.report).ok()?, input.parameters))
}

fn own(visit: &Visit) -> sea_orm::Select<almoner_core::jobs::Entity> {
    visit
        .actor
        .select::<Job>()
        .filter(Column::Kind.eq(ReportTask::KIND))
        .filter(Column::UserId.is_in(visit.actor.user_id()))
}

pub async fn under_way(visit: &Visit) -> Result<Markup> {
    let jobs = own(visit)
        .filter(Column::Status.is_in([JobStatus::Queued, JobStatus::Running]))
        .order_by_asc(Column::Id);
    Ok(html! {
        @for job in jobs.all(visit.app().db()).await? {
            p.notice { "Being made for you: " a href=(path(job.id)) { (asked(&job).map_or("a report", |(report, _)| report.title)) } }
        }
    })
}

pub async fn show(Extension(visit): Extension<Visit>, Path(id): Path<i64>) -> Page {
    let job = own(&visit)
        .filter(Column::Id.eq(id))
        .one(visit.app().db())
        .await?
        .ok_or_else(|| not_found("", "job"))?;
    let asked = asked(&job);
    let body = match job.outcome() {
        Ok(run) => return go_to(runs::path(run)),
        Err(why) if job.is_finished() => html! {
            @if job.status == JobStatus::Cancelled { p.notice role="status" { "The run was cancelled." } } @else { (problems(Some(&why))) }
            @if let Some((report, given)) = &asked { p { a href=(catalogue::path(report, given)) { "Back to the form" } } }
        },
        Err(_) => html! {
            .card.form {
                p #standing role="status" { @if job.status == JobStatus::Queued { "Waiting its turn…" } @else { "Being made…" } }
                progress #progress aria-labelledby="standing" max=(job.total.max(1)) value=[(job.total > 0).then_some(job.done)] {}
                p.hint { "You can leave this page. The report will be under Past runs." }
                (visit.form(format!("{}/cancel", path(job.id)), html! {
                    .actions { button { "Cancel the run" } a href=(path(job.id)) { "Check now" } }
                }))
            }
            script type="module" src="/portal/progress.js" {}
        },
    };
    Ok(visit.page(Section::Runs, asked.map_or("A report", |(report, _)| report.title), body))
}

pub async fn cancel(Extension(visit): Extension<Visit>, Path(id): Path<i64>) -> Page {
    let tx = visit.begin().await?;
    match reports::cancel(&tx, CancelJobInput { job_id: JobId(id) }).await {
        // It ended first, and its page says how.
        Err(error) if error.code() == ErrorCode::InvalidTransition => {}
        Err(error) => return Err(error.into()),
        Ok(_) => tx.commit().await?,
    }
    go_to(path(JobId(id)))
}
