//! The first page: what is due, and how far each has come.

use almoner_core::prelude::Days;
use almoner_warehouse::reports::DueReport;
use almoner_warehouse::reports::report_run::Column;

use crate::frame::Tone;
use crate::prelude::*;
use crate::{catalogue, jobs, runs, table};

const DAYS_BACK: i64 = 14;
const DAYS_AHEAD: i64 = 60;
const RECENT_RUNS: u64 = 5;
/// More than the drafts of any one period.
const RUNS_SEARCHED: u64 = 2000;

pub async fn show(Extension(visit): Extension<Visit>) -> Page {
    if !visit.may(Permission::RunReports) && visit.may(Permission::RunSql) {
        return go_to("/portal/sql");
    }
    visit.actor.may(Permission::RunReports)?;
    let (app, today) = (visit.app(), visit.app().today());
    let mut due = reports::due(
        &app.policy().await?,
        Days { first: today.plus_days(-DAYS_BACK), last: today.plus_days(DAYS_AHEAD) },
    )?;
    due.retain(|due| Report::find(due.report).is_ok_and(|report| report.is_open_to(&visit.actor)));
    let newest = visit.actor.select::<ReportRun>().order_by_desc(Column::Id);
    let made = newest
        .clone()
        .filter(Column::Report.is_in(due.iter().map(|due| due.report)))
        .filter(Column::Status.ne(ReportStatus::Replaced));
    let made = made.limit(RUNS_SEARCHED).all(app.db()).await?;
    let rows = due.iter().map(|due| row(&visit, due, &made)).collect::<Result<Vec<_>>>()?;
    let (recent, working) =
        (newest.limit(RECENT_RUNS).all(app.db()).await?, jobs::under_way(&visit).await?);

    Ok(visit.page(Section::Due, "Reports due", html! {
        p.lead { "Today is " (day(today)) ". These fall due in the next " (DAYS_AHEAD) " days, or did in the last " (DAYS_BACK) "." }
        (working)
        @if rows.is_empty() {
            p.card { "None of the reports that you can run is due. " a href="/portal/reports" { "See all reports" } }
        } @else {
            (table::listing("Reports due", &["Due", "Report", "Period", "Status", "Next step"], html! { @for row in rows { (row) } }))
            @if due.iter().any(|due| !due.is_verified) { p.hint { "* This date has not been checked against the state's instructions." } }
        }
        @if !recent.is_empty() {
            h2 { "Recent runs" }
            (runs::listing(&visit, &recent).await?)
            p { a href="/portal/runs" { "All past runs" } }
        }
    }))
}

/// A run counts if it is of that period, and covers all that the viewer answers for.
fn row(visit: &Visit, due: &DueReport, made: &[ReportRun]) -> Result<Markup> {
    let (report, left) = (Report::find(due.report)?, due.due_on.days_since(visit.app().today()));
    let reach = report.reach_of(&visit.actor);
    let theirs = || {
        made.iter().filter(|run| {
            run.report == due.report
                && run.period().eq(&due.parameters)
                && run.view.open.contains(&reach)
        })
    };
    let filed = theirs().find(|run| run.status != ReportStatus::Draft);
    let run = filed.or_else(|| theirs().next());
    Ok(html! {
        tr {
            td {
                (day(due.due_on)) @if !due.is_verified { "*" }
                span.hint.block {
                    @match left { 0 => "Today", 1 => "Tomorrow", -1 => "Yesterday", 2.. => { "In " (left) " days" }, _ => { (-left) " days ago" } }
                }
            }
            th.long scope="row" { (report.title) }
            td { (Vec::from_iter(due.parameters.iter().map(|told| told.value.as_str())).join(", ")) }
            td {
                @match run {
                    Some(run) => (runs::status(run)),
                    None => (badge(Tone::Plain, "Not run")),
                }
                @if filed.is_none() && left < 0 { " " (badge(Tone::Bad, "Past due")) }
            }
            td {
                @match run.filter(|run| run.is_open_to(&visit.actor)) {
                    Some(run) => a href=(runs::path(run.id)) { "Open" span.unseen { " " (report.title) } },
                    None => a href=(catalogue::path(report, &due.parameters)) { "Prepare" span.unseen { " " (report.title) } },
                }
            }
        }
    })
}
