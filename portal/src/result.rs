//! One run: its figures, and what can be done with it.

use almoner_warehouse::reports::screen::Screen;
use almoner_warehouse::reports::{DrillDownInput, FinalizeReportInput, Severity};
use almoner_warehouse::sql::MOST_ROWS;
use url::form_urlencoded;

use crate::prelude::*;
use crate::{catalogue, chart, form, jobs, runs, schedules, table};

pub async fn show(Extension(visit): Extension<Visit>, Path(id): Path<i64>) -> Page {
    page(&visit, ReportRunId(id), None).await
}

pub async fn page(visit: &Visit, id: ReportRunId, refusal: Option<Error>) -> Page {
    let run = reports::readable(visit.app().db(), &visit.actor, id).await?;
    let report = Report::find(&run.report)?;
    // Its file can still be had when its figures cannot be shown.
    let screen = match visit.warehouse.screen(&visit.actor, id).await {
        Err(error @ (Error::Fault(_) | Error::Forbidden(_))) => return Err(error.into()),
        screen => screen,
    };
    let formats = if screen.is_ok() { Format::VARIANTS } else { std::slice::from_ref(&run.format) };
    visit.form_page(Section::Runs, report.title, refusal, html! {
        .about {
            p { (runs::status(&run)) (standing(visit, &run)) }
            @match &screen {
                Ok(screen) => { @for note in &screen.notes { p.note { (note) } } },
                Err(_) => p.note { (runs::told(&run.parameters)) " Run by " (run.run_by) " on " (visit.time(run.run_at)) "." },
            }
        }
        (checks(&run))
        .toolbar {
            @if run.status != ReportStatus::Replaced {
                span { "Download" }
                @for format in formats {
                    a.button.primary[*format == run.format] href={ (runs::path(id)) "/download/" (format.extension()) } { (form::format_name(*format)) }
                }
            }
            a href=(catalogue::path(report, &run.parameters)) { "Run again" }
        }
        .steps { (finalizing(visit, &run)) (schedules::sending(visit, &run).await?) }
        @match &screen {
            Ok(screen) => (figures(visit, report, id, screen)),
            Err(error) => p.notice { "Its figures cannot be shown here: " (error.message()) "." },
        }
    })
}

fn standing(visit: &Visit, run: &ReportRun) -> Markup {
    html! {
        @if let Some((by, at)) = run.finalized_by.as_ref().zip(run.finalized_at) { " Made final by " (by) " on " (visit.time(at)) "." }
        @if let Some(comment) = &run.comment { " " q { (comment) } }
        @if let Some(earlier) = run.revises_id {
            " It revises " a href=(runs::path(earlier)) { "an earlier run" } ". "
            a href={ (runs::path(run.id)) "/changes" } { "See what changed" }
        }
    }
}

fn checks(run: &ReportRun) -> Markup {
    let has_error = run.failed_checks.iter().any(|check| check.severity == Severity::Error);
    html! {
        @if !run.failed_checks.is_empty() {
            .notice.bad[has_error].warning[!has_error] {
                @for check in run.failed_checks.iter() { p { (check) } }
                p.screen-only { a href={ (runs::path(run.id)) "/exceptions" } { "List those rows" } }
            }
        }
    }
}

fn finalizing(visit: &Visit, run: &ReportRun) -> Markup {
    let may = visit.actor.scope(Permission::FinalizeReports).reach().contains(&run.view.open)
        && visit.may(Permission::FinalizeReports);
    html! {
        @if may && run.status == ReportStatus::Draft {
            details.card open[visit.all("comment").next().is_some()] {
                summary { "Make it final" }
                (visit.form(format!("{}/finalize", runs::path(run.id)), html! {
                    label for="comment" { "Comment" }
                    p.hint #comment-hint { "A final run never changes. Say why, if it has a warning or revises a final run." }
                    textarea #comment name="comment" rows="2" aria-describedby="comment-hint" { (visit.typed("comment")) }
                    .actions { button.primary { "Finalize" } }
                }))
            }
        }
    }
}

fn figures(visit: &Visit, report: &Report, id: ReportRunId, screen: &Screen) -> Markup {
    let (is_all, count) = (visit.typed("page") == "all", screen.pages.len());
    let current = visit.typed("page").parse::<usize>().unwrap_or(1).clamp(1, count.max(1));
    let name = |number: usize| {
        screen.pages[number - 1].name.clone().unwrap_or_else(|| format!("Page {number}"))
    };
    let tables = html! {
        @for (number, page) in (1..).zip(&screen.pages).filter(|(number, _)| is_all || *number == current) {
            section.sheet {
                h2.unseen[page.name.is_none()] { (name(number)) }
                (table::figures(&name(number), &screen.columns, &page.lines, screen.totals.as_deref().filter(|_| !is_all || number == count)))
            }
        }
        @if report.detail.is_some() && count > 0 {
            .actions { button name="figure" value="" { "List all the records" } }
        }
    };
    html! {
        @if !screen.charts.is_empty() { .charts { @for drawn in &screen.charts { (chart::draw(drawn)) } } }
        @if count == 0 { p.card { "The report has no rows." } }
        @if screen.is_cut { p.notice { "These are its first " (MOST_ROWS) " rows. A download has them all." } }
        @if count > 1 {
            nav.pages #pages aria-label="Pages" {
                @for number in 1..=count {
                    a href={ (runs::path(id)) "?page=" (number) "#pages" } aria-current=[(!is_all && number == current).then_some("page")] { (name(number)) }
                }
                a href={ (runs::path(id)) "?page=all#pages" } aria-current=[is_all.then_some("page")] { "All, for printing" }
            }
        }
        @if report.detail.is_some() && count > 0 { p.hint.screen-only { "Choose an underlined figure to list the records behind it." } }
        (visit.form(format!("{}/records", runs::path(id)), tables))
    }
}

pub async fn drill_down(Extension(visit): Extension<Visit>, Path(id): Path<i64>) -> Page {
    let picked = form_urlencoded::parse(visit.typed("figure").as_bytes())
        .map(|(name, value)| Argument::new(&name, value));
    let input = DrillDownInput {
        report_run_id: ReportRunId(id),
        parameters: picked.collect(),
        format: Format::Csv,
        idempotency_key: None,
    };
    let tx = visit.begin().await?;
    let job = reports::queue_drill_down(&tx, input).await?;
    tx.commit().await?;
    go_to(jobs::path(job.id))
}

pub async fn finalize(Extension(visit): Extension<Visit>, Path(id): Path<i64>) -> Page {
    let input = FinalizeReportInput {
        report_run_id: ReportRunId(id),
        comment: visit.field("comment").map(String::from),
    };
    let tx = visit.begin().await?;
    match reports::finalize(&tx, input).await {
        Ok(run) => go_to(tx.commit().await.map(|()| runs::path(run.id))?),
        Err(error) => {
            drop(tx);
            page(&visit, ReportRunId(id), Some(error)).await
        }
    }
}
