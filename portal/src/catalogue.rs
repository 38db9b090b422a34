//! Choosing a report, and asking for a run of it.

use std::collections::BTreeMap;

use almoner_warehouse::reports::{REPORTS, RunReportInput};
use almoner_warehouse::snapshots;

use crate::gate::query;
use crate::prelude::*;
use crate::{form, jobs};

/// Its form, with these filled in.
pub fn path(report: &Report, given: &[Argument]) -> String {
    let names: Vec<_> = given.iter().map(|told| form::name(&told.name)).collect();
    let filled =
        query(names.iter().zip(given).map(|(name, told)| (name.as_str(), told.value.as_str())));
    format!("/portal/reports/{}?{filled}", report.key).trim_end_matches('?').into()
}

/// A report that the viewer may run.
pub fn find(visit: &Visit, key: &str) -> Result<&'static Report> {
    let report = Report::find(key).map_err(|_| not_found("", "report"))?;
    let mut needed = [Permission::RunReports].into_iter().chain(report.permissions.iter().copied());
    needed.try_for_each(|permission| visit.actor.may(permission).map(drop)).map(|()| report)
}

/// The lists behind other reports' figures are reached from those, or by searching.
pub async fn list(Extension(visit): Extension<Visit>) -> Page {
    visit.actor.may(Permission::RunReports)?;
    let sought = visit.field("search").map(str::to_lowercase);
    let is_listed = |report: &&Report| match &sought {
        Some(sought) => [report.title, report.description, report.key, report.subject]
            .iter()
            .any(|text| text.to_lowercase().contains(sought)),
        None => !report.key.ends_with("_detail"),
    };
    let mut subjects = BTreeMap::<_, Vec<_>>::new();
    for report in REPORTS.iter().filter(|report| report.is_open_to(&visit.actor)).filter(is_listed)
    {
        subjects.entry(report.subject).or_default().push(report);
    }
    Ok(visit.page(Section::Reports, "Reports", html! {
        form.filters role="search" {
            div { label for="search" { "Find a report" } input #search name="search" type="search" value=(visit.typed("search")); }
            button { "Search" }
        }
        @if subjects.is_empty() { p.card { "No report that you can run matches." } }
        @for (subject, reports) in subjects {
            h2 { (subject) }
            ul.catalogue {
                @for report in reports { li.card { a href=(path(report, &[])) { (report.title) } p { (report.description) } } }
            }
        }
    }))
}

pub async fn show(Extension(visit): Extension<Visit>, Path(key): Path<String>) -> Page {
    page(&visit, find(&visit, &key)?, None).await
}

async fn page(visit: &Visit, report: &Report, refusal: Option<Error>) -> Page {
    let newest = snapshots::retained().one(visit.app().db()).await?;
    let fields = html! {
        (form::fields(visit, report, |_| true).await?)
        (form::formats(visit, "This is the file that is kept, and made final. You can download the others too."))
        @if visit.may(Permission::TakeSnapshots) {
            label.check.spaced { input type="checkbox" name="fresh" checked[newest.is_none() || visit.field("fresh").is_some()]; "Bring the data up to date first" }
        }
        p.hint {
            @match &newest {
                Some(snapshot) => { "The data is as of " (visit.time(snapshot.as_of)) "." },
                None => "No data has been published yet.",
            }
        }
        .actions {
            button.primary { "Run the report" }
            a href={ "/portal/runs?report=" (report.key) } { "Past runs" }
            @if visit.may(Permission::ScheduleReports) { a href={ "/portal/reports/" (report.key) "/schedule" } { "Schedule it" } }
        }
    };
    visit.form_page(
        Section::Reports,
        report.title,
        refusal,
        html! {
            p.lead { (report.description) }
            @if let Some(notice) = report.layout_notice { p.notice { (notice) } }
            .card.form { (visit.form(path(report, &[]), fields)) }
        },
    )
}

pub async fn run(Extension(visit): Extension<Visit>, Path(key): Path<String>) -> Page {
    let report = find(&visit, &key)?;
    let input = RunReportInput {
        fresh_snapshot: visit.field("fresh").is_some(),
        ..RunReportInput::new(report.key, form::arguments(&visit, report), form::format(&visit)?)
    };
    let tx = visit.begin().await?;
    match reports::queue(&tx, input).await {
        Ok(job) => go_to(tx.commit().await.map(|()| jobs::path(job.id))?),
        Err(error) => {
            drop(tx);
            page(&visit, report, Some(error)).await
        }
    }
}
