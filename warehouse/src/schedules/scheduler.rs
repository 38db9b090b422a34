//! Queueing what has come due. Every server does it, each minute.

use almoner_casework::records::read;
use almoner_core::jobs;
use almoner_core::prelude::*;

use super::schedule::Workdays;
use super::{
    DeliverReport, DeliveryStatus, ReportDelivery, ReportSchedule, ReportScheduleId, delivery,
    schedule,
};

pub async fn queue_due(app: &App) -> Result<()> {
    let fallen = unscoped::<ReportSchedule>().filter(schedule::Column::NextOn.lte(app.today()));
    for schedule in fallen.order_by_asc(schedule::Column::Id).all(app.db()).await? {
        // One county's missing calendar must not stop the others' reports.
        if let Err(error) = catch_up(app, schedule.id).await {
            tracing::error!(
                schedule = schedule.id.0,
                cause = error.detail(),
                "cannot queue a scheduled report"
            );
        }
    }

    let paused = unscoped::<ReportSchedule>()
        .filter(schedule::Column::NextOn.is_null())
        .select_only()
        .column(schedule::Column::Id);
    let is_wanted = Condition::any()
        .add(delivery::Column::ScheduleId.is_null())
        .add(delivery::Column::ScheduleId.not_in_subquery(paused.into_query()));
    let waited = unscoped::<ReportDelivery>()
        .filter(delivery::Column::RetryAt.lte(app.clock.now()))
        .filter(is_wanted);
    for seen in waited.order_by_asc(delivery::Column::Id).all(app.db()).await? {
        let tx = app.begin(&Actor::system("scheduler")).await?;
        tx.lock::<ReportDelivery>(&[seen.id]).await?;
        let before: ReportDelivery = read(tx.db(), seen.id).await?;
        if before == seen && before.status == DeliveryStatus::Retrying {
            delivery::queue_again(&tx, "retryReportDelivery", &before, seen).await?;
        }
        tx.commit().await?;
    }
    Ok(())
}

/// Days that were missed while no server ran are each run, in order.
async fn catch_up(app: &App, id: ReportScheduleId) -> Result<()> {
    let tx = app.begin(&Actor::system("scheduler")).await?;
    tx.lock::<ReportSchedule>(&[id]).await?;
    let before: ReportSchedule = read(tx.db(), id).await?;
    let (workdays, Some(mut day)) =
        (Workdays::of(&tx, before.organization_id).await?, before.next_on)
    else {
        return Ok(());
    };
    while day <= tx.today() && before.run_on(day, &workdays)? <= tx.today() {
        let delivery = ReportDelivery {
            organization_id: before.organization_id,
            covered: before.covered.clone(),
            schedule_id: Some(id),
            destination_id: before.destination_id,
            parameters: Document(before.arguments_on(day, &workdays)?),
            due_on: day,
            ..ReportDelivery::new(&tx, before.user_id, (&before.report, before.format)).await?
        };
        if tx.insert_new(std::slice::from_ref(&delivery)).await? == 1 {
            tx.audit("queueReportDelivery", &delivery);
            jobs::enqueue(&tx, &DeliverReport(delivery.id)).await?;
        }
        day = before.first_from(day.plus_days(1), &workdays)?;
    }
    tx.change(
        "advanceReportSchedule",
        &before,
        ReportSchedule { next_on: Some(day), ..before.clone() },
    )
    .await?;
    tx.commit().await
}
