//! Schedules, and their deliveries.

use almoner_warehouse::schedules::delivery::{self, DeliverReportInput, RetryReportDeliveryInput};
use almoner_warehouse::schedules::schedule::{self, PauseReportScheduleInput, ScheduleReportInput};
use almoner_warehouse::schedules::{
    DeliveryStatus, Frequency, ReportDelivery, ReportDeliveryId, ReportDestination,
    ReportDestinationId, ReportSchedule, ReportScheduleId, destination,
};

use crate::frame::{Tone, words};
use crate::prelude::*;
use crate::{catalogue, form, result, runs, table};

const PATH: &str = "/portal/schedules";
const DELIVERIES_SHOWN: u64 = 50;

async fn destinations(visit: &Visit) -> Result<Vec<ReportDestination>> {
    Ok(visit
        .actor
        .select::<ReportDestination>()
        .order_by_asc(destination::Column::Name)
        .all(visit.app().db())
        .await?)
}

fn choices(destinations: &[ReportDestination]) -> impl Iterator<Item = (String, String)> {
    destinations.iter().filter(|it| it.is_active).map(|it| (it.id.0.to_string(), it.name.clone()))
}

fn title(key: &str) -> &str {
    Report::find(key).map_or(key, |report| report.title)
}

pub async fn list(Extension(visit): Extension<Visit>) -> Page {
    let (scope, db) = (visit.actor.may(Permission::ScheduleReports)?, visit.app().db());
    let schedules =
        scope.select::<ReportSchedule>().order_by_asc(schedule::Column::Name).all(db).await?;
    // A failure stays in view however old it is.
    let newest = scope
        .select::<ReportDelivery>()
        .order_by_desc(delivery::Column::Id)
        .limit(DELIVERIES_SHOWN);
    let failed =
        newest.clone().filter(delivery::Column::Status.eq(DeliveryStatus::Failed)).all(db).await?;
    let others = newest.filter(delivery::Column::Status.ne(DeliveryStatus::Failed)).all(db).await?;
    let destinations = destinations(&visit).await?;
    let place = |id: Option<ReportDestinationId>| match id {
        Some(id) => {
            destinations.iter().find(|it| it.id == id).map_or("Outside your scope", |it| &it.name)
        }
        None => "Kept here only",
    };
    Ok(visit.page(Section::Schedules, "Schedules", html! {
        p.lead { "To add one, " a href="/portal/reports" { "choose a report" } " and then “Schedule it”." }
        @if schedules.is_empty() { p.card { "Nothing is scheduled." } } @else {
            (table::listing("Schedules", &["Schedule", "How often", "Next", "Sent to", "Runs as", "Action"], html! {
                @for schedule in &schedules { (schedule_row(&visit, schedule, place(schedule.destination_id))) }
            }))
        }
        @if !(failed.is_empty() && others.is_empty()) {
            h2 { "Deliveries" }
            (table::listing("Deliveries", &["Report", "For", "Sent to", "Status", "Action"], html! {
                @for delivery in failed.iter().chain(&others) { (delivery_row(&visit, delivery, place(delivery.destination_id))) }
            }))
        }
    }))
}

fn schedule_row(visit: &Visit, schedule: &ReportSchedule, place: &str) -> Markup {
    let is_running = schedule.next_on.is_some();
    html! {
        tr {
            th.long scope="row" {
                (schedule.name)
                span.hint.block { (title(&schedule.report)) " (" (form::format_name(schedule.format)) ") " (runs::told(schedule.parameters_for(&visit.actor))) }
            }
            td { (words(schedule.frequency)) }
            td { @match schedule.next_on { Some(next) => (day(next)), None => (badge(Tone::Plain, "Paused")) } }
            td { (place) }
            td {
                (schedule.owner)
                @if Some(schedule.user_id) != visit.actor.user_id() {
                    (visit.form(format!("{PATH}/{}/take-over", schedule.id.0), html! { button { "Take over" span.unseen { " " (schedule.name) } } }))
                }
            }
            td {
                (visit.form(format!("{PATH}/{}/pause", schedule.id.0), html! {
                    button name="paused" value=(is_running) { @if is_running { "Pause" } @else { "Resume" } span.unseen { " " (schedule.name) } }
                }))
            }
        }
    }
}

fn delivery_row(visit: &Visit, delivery: &ReportDelivery, place: &str) -> Markup {
    let tone = match delivery.status {
        DeliveryStatus::Queued => Tone::Plain,
        DeliveryStatus::Retrying => Tone::Warning,
        DeliveryStatus::Delivered => Tone::Good,
        DeliveryStatus::Failed => Tone::Bad,
    };
    html! {
        tr {
            th.long scope="row" {
                @match delivery.report_run_id {
                    Some(run) => a href=(runs::path(run)) { (title(&delivery.report)) },
                    None => (title(&delivery.report)),
                }
            }
            td { (day(delivery.due_on)) }
            td { (place) }
            td.long {
                (badge(tone, &words(delivery.status)))
                @if let Some(at) = delivery.delivered_at.or(delivery.retry_at) { " " (visit.time(at)) }
                @if let Some(problem) = &delivery.problem { span.hint.block { (problem) } }
            }
            td {
                @if matches!(delivery.status, DeliveryStatus::Retrying | DeliveryStatus::Failed) {
                    (visit.form(format!("/portal/deliveries/{}/retry", delivery.id.0), html! { button { "Retry as me" } }))
                }
            }
        }
    }
}

pub async fn new(Extension(visit): Extension<Visit>, Path(key): Path<String>) -> Page {
    visit.actor.may(Permission::ScheduleReports)?;
    page(&visit, catalogue::find(&visit, &key)?, None).await
}

async fn page(visit: &Visit, report: &Report, refusal: Option<Error>) -> Page {
    let has_due_dates = reports::has_due_dates(report);
    let frequencies =
        Frequency::VARIANTS.iter().rev().filter(|it| has_due_dates || **it != Frequency::WhenDue);
    let destinations = destinations(visit).await?;
    let fields = html! {
        label for="name" { "Name" }
        input #name name="name" value=(visit.field("name").unwrap_or(report.title)) required;
        (form::select(visit, ("frequency", "How often", "Each run is for the period that has just ended. A holiday moves it to the next working day."),
            frequencies.map(|it| (it.to_string(), words(it)))))
        label for="starts-on" { "First day" }
        p.hint #starts-on-hint { "It also sets the weekday, or the day of the month." }
        input #starts-on name="starts_on" type="date" required aria-describedby="starts-on-hint"
            value=(visit.field("starts_on").map_or_else(|| visit.app().today().to_string(), String::from));
        (form::fields(visit, report, |parameter| !parameter.is_period()).await?)
        (form::formats(visit, "The kind of file to make."))
        (form::select(visit, ("destination", "Send it to", "An administrator adds folders and SFTP servers."),
            [(String::new(), "Nowhere; keep it under Past runs".into())].into_iter().chain(choices(&destinations))))
        .actions { button.primary { "Save the schedule" } }
    };
    visit.form_page(
        Section::Schedules,
        "Schedule a report",
        refusal,
        html! {
            p.lead { (report.title) ". It will run with your permissions." }
            .card.form { (visit.form(format!("/portal/reports/{}/schedule", report.key), fields)) }
        },
    )
}

pub async fn create(Extension(visit): Extension<Visit>, Path(key): Path<String>) -> Page {
    let report = catalogue::find(&visit, &key)?;
    let input = ScheduleReportInput {
        report_schedule_id: None,
        name: visit.typed("name").into(),
        report: report.key.into(),
        parameters: form::arguments(&visit, report),
        format: form::format(&visit)?,
        frequency: visit
            .parsed("frequency")?
            .ok_or_else(|| refuse(ErrorCode::Required, "frequency", "say how often"))?,
        starts_on: visit.parsed("starts_on")?,
        report_destination_id: visit.parsed("destination")?.map(ReportDestinationId),
        expected_version: None,
        idempotency_key: None,
    };
    let tx = visit.begin().await?;
    if let Err(error) = schedule::save(&tx, input).await {
        drop(tx);
        return page(&visit, report, Some(error)).await;
    }
    go_to(tx.commit().await.map(|()| PATH)?)
}

pub async fn pause(Extension(visit): Extension<Visit>, Path(id): Path<i64>) -> Page {
    let input = PauseReportScheduleInput {
        report_schedule_id: ReportScheduleId(id),
        is_paused: visit.parsed("paused")?.unwrap_or(true),
    };
    let tx = visit.begin().await?;
    schedule::pause(&tx, input).await?;
    go_to(tx.commit().await.map(|()| PATH)?)
}

/// Saves it as it is, so that it runs as the viewer.
pub async fn take_over(Extension(visit): Extension<Visit>, Path(id): Path<i64>) -> Page {
    let tx = visit.begin().await?;
    let was: ReportSchedule =
        tx.may(Permission::ScheduleReports)?.get(tx.db(), ReportScheduleId(id), "").await?;
    let input = ScheduleReportInput {
        report_schedule_id: Some(was.id),
        name: was.name,
        report: was.report,
        parameters: was.parameters.0,
        format: was.format,
        frequency: was.frequency,
        starts_on: None,
        report_destination_id: was.destination_id,
        expected_version: Some(was.version),
        idempotency_key: None,
    };
    schedule::save(&tx, input).await?;
    go_to(tx.commit().await.map(|()| PATH)?)
}

pub async fn retry(Extension(visit): Extension<Visit>, Path(id): Path<i64>) -> Page {
    let tx = visit.begin().await?;
    delivery::retry(&tx, RetryReportDeliveryInput { report_delivery_id: ReportDeliveryId(id) })
        .await?;
    go_to(tx.commit().await.map(|()| PATH)?)
}

/// The part of a run's page that sends it, if there is anywhere to.
pub async fn sending(visit: &Visit, run: &ReportRun) -> Result<Markup> {
    let destinations = destinations(visit).await?;
    Ok(html! {
        @if choices(&destinations).next().is_some() && run.status != ReportStatus::Replaced {
            details.card {
                summary { "Send it" }
                (visit.form(format!("{}/send", runs::path(run.id)), html! {
                    (form::select(visit, ("destination", "Send it to", &format!("Its {} file is sent.", form::format_name(run.format))), choices(&destinations)))
                    .actions { button.primary { "Send" } }
                }))
            }
        }
    })
}

pub async fn send(Extension(visit): Extension<Visit>, Path(id): Path<i64>) -> Page {
    let report_destination_id = visit
        .parsed("destination")?
        .map(ReportDestinationId)
        .ok_or_else(|| not_found("", "destination"))?;
    let tx = visit.begin().await?;
    if let Err(error) = delivery::deliver(
        &tx,
        DeliverReportInput {
            report_run_id: ReportRunId(id),
            report_destination_id,
            idempotency_key: None,
        },
    )
    .await
    {
        drop(tx);
        return result::page(&visit, ReportRunId(id), Some(error)).await;
    }
    go_to(tx.commit().await.map(|()| PATH)?)
}
