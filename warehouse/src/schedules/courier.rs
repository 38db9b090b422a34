//! One try at a delivery: run the report if that is still to do, send it, and record what happened.

use almoner_core::access::Reach;
use std::path::PathBuf;

use almoner_casework::records::{read, read_optional};
use almoner_core::accounts::User;
use almoner_core::exports::{self, Contents};
use almoner_core::jobs::{Progress, Running, Task};
use almoner_core::organizations;
use almoner_core::prelude::*;

use super::{
    DeliveryStatus, ReportDelivery, ReportDeliveryId, ReportDestination, ReportSchedule, Trouble,
    destination, folder, sftp,
};
use crate::Warehouse;
use crate::policy::REPORT_RETRY_MINUTES;
use crate::reports::{Report, ReportRun, ReportStatus, RunReportInput, Severity};
use crate::snapshots::{self, TakeSnapshot};

#[derive(Serialize, Deserialize)]
pub struct DeliverReport(pub ReportDeliveryId);

impl Task for DeliverReport {
    const KIND: &str = "report_delivery";
}

/// A file that has been disclosed, and is ready to send.
pub(super) struct Parcel {
    pub name: String,
    pub path: PathBuf,
    pub checksum: String,
}

impl DeliverReport {
    pub async fn run(self, job: Running, warehouse: Warehouse) -> Result<Option<Reference>> {
        let delivery: ReportDelivery = read(job.app.db(), self.0).await?;
        if delivery.status == DeliveryStatus::Queued {
            let outcome = Box::pin(attempt(&warehouse, &delivery, &job.progress)).await;
            record(&job.app, self.0, outcome).await?;
        }
        Ok(Some(self.0.reference()))
    }
}

fn courier() -> Actor {
    Actor::system("scheduler")
}

/// Gives where the file was put, if it has a destination.
async fn attempt(
    warehouse: &Warehouse,
    delivery: &ReportDelivery,
    progress: &Progress,
) -> Result<Option<String>, Trouble> {
    let (app, user) = (&warehouse.app, read::<User>(warehouse.app.db(), delivery.user_id).await?);
    if user.deactivated_at.is_some() {
        return Err(Trouble::Lasting(format!(
            "{} has been deactivated; have someone else save the schedule, and retry",
            user.username
        )));
    }
    let owner = Actor::load(app.db(), &user, None).await?;
    owner.may(Permission::ScheduleReports)?;
    // A scheduled run that was replaced, or failed its checks, is made again from newer data.
    let run = match read_optional::<ReportRun>(app.db(), delivery.report_run_id).await? {
        Some(run)
            if delivery.schedule_id.is_none()
                || (run.status != ReportStatus::Replaced && errors(&run).is_empty()) =>
        {
            run
        }
        _ => Box::pin(run_report(warehouse, &owner, delivery, progress)).await?,
    };
    if let errors @ [_, ..] = errors(&run).as_slice() {
        return Err(Trouble::Lasting(format!("the run failed its checks: {}", errors.join("; "))));
    }

    let Some(id) = delivery.destination_id else { return Ok(None) };
    let to = destination::usable(app.db(), &owner, id, &run.view.open).await?;
    let parcel = disclose(app, &owner, delivery, &run, &to);
    let name = match &to.sftp {
        Some(server) => sftp::send(app, server, &to.folder, parcel).await?,
        None => folder::send(app, &to.folder, parcel.await?).await?,
    };
    Ok(Some(format!("{}/{name}", place(&to))))
}

fn errors(run: &ReportRun) -> Vec<&str> {
    run.failed_checks
        .iter()
        .filter(|check| check.severity == Severity::Error)
        .map(|check| check.description.as_str())
        .collect()
}

async fn run_report(
    warehouse: &Warehouse,
    owner: &Actor,
    delivery: &ReportDelivery,
    progress: &Progress,
) -> Result<ReportRun> {
    let app = &warehouse.app;
    let of_today = snapshots::find(app.db(), None)
        .await
        .ok()
        .filter(|newest| newest.as_of.date_in(app.zone) >= app.today());
    // Running it again is of use only on newer data.
    let snapshot = match of_today.filter(|_| delivery.report_run_id.is_none()) {
        Some(snapshot) => snapshot,
        None => snapshots::take(app, &courier(), TakeSnapshot::Incremental, progress).await?,
    };
    let input = RunReportInput {
        snapshot_id: Some(snapshot.id),
        within: match &*delivery.covered {
            Reach::Statewide => None,
            Reach::Organizations(ids) => Some(
                organizations::reach_of_all(app.db(), &Vec::from_iter(ids.iter().copied())).await?,
            ),
        },
        ..RunReportInput::new(&delivery.report, delivery.parameters.0.clone(), delivery.format)
    };
    let run = warehouse.run_report(owner, input, progress).await?;
    let tx = app.begin(&courier()).await?;
    tx.change(
        "runScheduledReport",
        delivery,
        ReportDelivery { report_run_id: Some(run.id), ..delivery.clone() },
    )
    .await?;
    tx.commit().await.map(|()| run)
}

fn place(to: &ReportDestination) -> String {
    match &to.sftp {
        Some(server) => format!(
            "sftp://{}@{}:{}/{}",
            server.username,
            server.host,
            server.port,
            to.folder.trim_matches('/')
        ),
        None => format!("outbound/{}", to.folder),
    }
}

async fn disclose(
    app: &App,
    owner: &Actor,
    delivery: &ReportDelivery,
    run: &ReportRun,
    to: &ReportDestination,
) -> Result<Parcel> {
    let schedule = read_optional::<ReportSchedule>(app.db(), delivery.schedule_id).await?;
    let reason = schedule.map_or("sent by hand".into(), |schedule| {
        format!("{:.80} of {}", schedule.name, delivery.due_on)
    });
    let (export, Contents::File(path)) =
        exports::disclose(app, owner, run.export_id, &place(to), Some(&reason)).await?
    else {
        return Err(Error::fault("a report's file is encrypted"));
    };
    // The state says what its files are called. Any other name may come round again.
    let name = match Report::find(&run.report)?.is_state_file() {
        true => export.file_name,
        false => format!("{}_{}_{}", delivery.due_on, delivery.id.0, export.file_name),
    };
    Ok(Parcel { name, path, checksum: export.checksum })
}

async fn record(
    app: &App,
    id: ReportDeliveryId,
    outcome: Result<Option<String>, Trouble>,
) -> Result<()> {
    let tx = app.begin(&courier()).await?;
    tx.lock::<ReportDelivery>(&[id]).await?;
    let before: ReportDelivery = read(tx.db(), id).await?;
    let waits = tx.policy().await?.get(&REPORT_RETRY_MINUTES, tx.today())?.value.0;
    let tried = ReportDelivery { attempts: before.attempts + 1, ..before.clone() };
    let (action, after) = match (outcome, waits.get(before.attempts as usize)) {
        (Ok(delivered_to), _) => (
            "completeReportDelivery",
            ReportDelivery {
                status: DeliveryStatus::Delivered,
                problem: None,
                delivered_at: Some(tx.now()),
                delivered_to,
                ..tried
            },
        ),
        (Err(Trouble::Passing(problem)), Some(wait)) => {
            let retry_at = Some(tx.now().plus(Minutes((*wait).into())));
            (
                "deferReportDelivery",
                ReportDelivery {
                    status: DeliveryStatus::Retrying,
                    problem: Some(problem),
                    retry_at,
                    ..tried
                },
            )
        }
        (Err(Trouble::Passing(problem) | Trouble::Lasting(problem)), _) => (
            "failReportDelivery",
            ReportDelivery { status: DeliveryStatus::Failed, problem: Some(problem), ..tried },
        ),
    };
    tx.change(action, &before, after).await?;
    tx.commit().await
}
