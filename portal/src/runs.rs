//! Past runs, what a revision changed, and the rows that failed a check.

use almoner_core::access::Reach;
use almoner_core::db::by_id;
use almoner_core::organizations::Organization;
use almoner_core::prelude::Record;
use almoner_warehouse::reports::REPORTS;
use almoner_warehouse::reports::report_run::Column;

use crate::frame::{Tone, words};
use crate::gate::query;
use crate::prelude::*;
use crate::{form, table};

const RUNS_PER_PAGE: usize = 50;
const MOST_LISTED: usize = 2000;

pub fn path(id: ReportRunId) -> String {
    format!("/portal/runs/{}", id.0)
}

pub fn status(run: &ReportRun) -> Markup {
    let tone = match run.status {
        ReportStatus::Final | ReportStatus::Revised => Tone::Good,
        ReportStatus::Draft => Tone::Warning,
        ReportStatus::Replaced => Tone::Plain,
    };
    badge(tone, &words(run.status))
}

pub fn told(arguments: &[Argument]) -> String {
    Vec::from_iter(
        arguments.iter().map(|told| format!("{}: {}", form::label(&told.name), told.value)),
    )
    .join(", ")
}

/// What a run was told may name someone, so it is shown only to those who could open it.
pub async fn listing(visit: &Visit, runs: &[ReportRun]) -> Result<Markup> {
    let ids: Vec<_> = runs.iter().filter_map(|run| run.organization_id).collect();
    let places = visit.actor.scope(Permission::RunReports).select::<Organization>();
    let places = by_id(visit.app().db().matching(places, Organization::id_column(), &ids).await?);
    Ok(table::listing(
        "Runs",
        &["Report", "Covers", "Run", "Size", "Status"],
        html! {
            @for run in runs {
                @let title = Report::find(&run.report).map_or(run.report.as_str(), |report| report.title);
                tr {
                    th.long scope="row" {
                        @if run.is_open_to(&visit.actor) {
                            a href=(path(run.id)) { (title) }
                            span.hint.block { (told(&run.parameters)) }
                        } @else {
                            (title)
                        }
                    }
                    td { (run.organization_id.and_then(|id| places.get(&id)).map_or(if run.view.open == Reach::Statewide { "Statewide" } else { "Several" }, |place| &place.name)) }
                    td { (visit.time(run.run_at)) span.hint.block { (run.run_by) } }
                    td { (run.rows) @if run.rows == 1 { " row" } @else { " rows" } }
                    td { (status(run)) }
                }
            }
        },
    ))
}

pub async fn list(Extension(visit): Extension<Visit>) -> Page {
    let found = (visit.actor.may(Permission::RunReports)?.select::<ReportRun>())
        .apply_if(visit.field("report"), |runs, key| runs.filter(Column::Report.eq(key)))
        .apply_if(visit.parsed::<ReportStatus>("status")?, |runs, status| {
            runs.filter(Column::Status.eq(status))
        })
        .apply_if(visit.parsed::<i64>("before")?, |runs, id| runs.filter(Column::Id.lt(id)));
    let mut runs = found
        .order_by_desc(Column::Id)
        .limit(RUNS_PER_PAGE as u64 + 1)
        .all(visit.app().db())
        .await?;
    let last = runs.get(RUNS_PER_PAGE).map(|_| runs[RUNS_PER_PAGE - 1].id.0.to_string());
    runs.truncate(RUNS_PER_PAGE);

    let mut reports: Vec<_> =
        REPORTS.iter().filter(|report| report.is_open_to(&visit.actor)).collect();
    reports.sort_by_key(|report| report.title);
    Ok(visit.page(Section::Runs, "Past runs", html! {
        form.filters {
            div {
                label for="report" { "Report" }
                select #report name="report" {
                    option value="" { "All" }
                    @for report in reports { option value=(report.key) selected[visit.typed("report") == report.key] { (report.title) } }
                }
            }
            div {
                label for="status" { "Status" }
                select #status name="status" {
                    option value="" { "All" }
                    @for status in ReportStatus::VARIANTS { option value=(status) selected[visit.typed("status") == status.to_string()] { (words(status)) } }
                }
            }
            button { "Show" }
        }
        @if runs.is_empty() { p.card { "There are no such runs. " a href="/portal/reports" { "Choose a report" } } } @else { (listing(&visit, &runs).await?) }
        @if let Some(last) = last {
            p { a href={ "/portal/runs?" (query([("report", visit.typed("report")), ("status", visit.typed("status")), ("before", &last)])) } { "Older runs" } }
        }
    }))
}

fn about_run(
    visit: &Visit,
    id: ReportRunId,
    (title, headings): (&str, &[&str]),
    rows: Vec<Vec<String>>,
) -> Page {
    Ok(visit.page(Section::Runs, title, html! {
        p { a href=(path(id)) { "Back to the run" } }
        @if rows.len() > MOST_LISTED { p.notice { "These are the first " (MOST_LISTED) " of " (rows.len()) "." } }
        @if rows.is_empty() { p.card { "There is nothing to list." } } @else {
            (table::listing(title, headings, html! {
                @for row in rows.iter().take(MOST_LISTED) { tr { @for text in row { td.long { (text) } } } }
            }))
        }
    }))
}

pub async fn changes(Extension(visit): Extension<Visit>, Path(id): Path<i64>) -> Page {
    let moved = visit.warehouse.moved_cells(&visit.actor, ReportRunId(id)).await?.into_iter();
    let rows = moved.map(|cell| {
        vec![
            cell.row.join(", "),
            words(cell.column),
            cell.before.unwrap_or_default(),
            cell.after.unwrap_or_default(),
        ]
    });
    about_run(
        &visit,
        ReportRunId(id),
        ("What the revision changed", &["Row", "Column", "Before", "After"]),
        rows.collect(),
    )
}

pub async fn exceptions(Extension(visit): Extension<Visit>, Path(id): Path<i64>) -> Page {
    let failed = visit.warehouse.exceptions(&visit.actor, ReportRunId(id)).await?.into_iter();
    let rows = failed.map(|row| vec![words(row.severity), row.check, row.row]);
    about_run(
        &visit,
        ReportRunId(id),
        ("Rows that failed a check", &["Kind", "Check", "Row"]),
        rows.collect(),
    )
}
