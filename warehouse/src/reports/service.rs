use almoner_core::access::Reach;
use almoner_core::exports::{self, Clearance, Label};
use almoner_core::jobs::{self, Job, Progress, Running, Task};
use almoner_core::organizations::{self, Counties};
use almoner_core::prelude::*;
use almoner_core::vault::file_checksum;
use tempfile::NamedTempFile;

use super::parameters::{Bound, bind};
use super::report_run::Column;
use super::runner::{Order, Produced, produce};
use super::{Argument, Report, ReportRun, ReportRunId, ReportStatus};
use crate::Warehouse;
use crate::engine::{View, off_api_threads};
use crate::output::Format;
use crate::policy::REPORT_PIN_DAYS;
use crate::snapshots::{self, SnapshotId};

/// A report to run.
#[derive(Clone, Debug, Serialize, Deserialize, InputObject)]
pub struct RunReportInput {
    /// Its key, from `reports`.
    pub report: String,
    /// Values for its parameters.
    #[graphql(default)]
    pub parameters: Vec<Argument>,
    /// The kind of file to make.
    #[graphql(default_with = "Format::Csv")]
    pub format: Format,
    /// The snapshot to read. The newest by default.
    pub snapshot_id: Option<SnapshotId>,
    /// Take a new snapshot first. It needs `TAKE_SNAPSHOTS`.
    #[graphql(default)]
    pub fresh_snapshot: bool,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// A past run to produce again from its snapshot.
#[derive(Clone, Debug, Serialize, Deserialize, InputObject)]
pub struct ReproduceReportInput {
    /// The run.
    pub report_run_id: ReportRunId,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub enum ReportTask {
    Run(RunReportInput),
    Reproduce(ReportRunId),
}

impl Task for ReportTask {
    const KIND: &str = "report";
}

impl ReportTask {
    pub async fn run(self, job: Running, warehouse: Warehouse) -> Result<Option<Reference>> {
        let run = match self {
            Self::Run(input) => warehouse.run_report(&job.actor, input, &job.progress).await?,
            Self::Reproduce(id) => warehouse.reproduce_report(&job.actor, id).await?,
        };
        Ok(Some(run.id.reference()))
    }
}

/// Refuses at once whatever can be known before the job starts.
pub async fn queue(tx: &Tx, input: RunReportInput) -> Result<Job> {
    prepare(tx.db(), tx.actor(), &input).await?;
    jobs::enqueue(tx, &ReportTask::Run(input)).await
}

pub async fn queue_reproduction(tx: &Tx, input: ReproduceReportInput) -> Result<Job> {
    reproducible(tx.db(), tx.actor(), input.report_run_id).await?;
    jobs::enqueue(tx, &ReportTask::Reproduce(input.report_run_id)).await
}

async fn prepare(
    db: &Connection,
    actor: &Actor,
    input: &RunReportInput,
) -> Result<(&'static Report, Bound, View)> {
    let mut view = View::of(actor, Permission::RunReports)?;
    let report = Report::find(&input.report)?;
    if let Some(permission) = report.permission {
        view = view.narrowed_to(actor.may(permission)?.reach());
    }
    let bound = bind(report, &input.parameters, &Counties::load(db).await?)?;
    if let Some(county) = &bound.county {
        view = view.narrowed_to(&organizations::reach_of(db, Some(county.id)).await?);
        if view.open.is_empty() {
            return Err(refuse(
                ErrorCode::NotFound,
                "parameters",
                format!("{} County is outside your scope; name one of your own", county.name),
            ));
        }
    }
    match (input.fresh_snapshot, input.snapshot_id) {
        (true, Some(_)) => {
            return Err(refuse(
                ErrorCode::InvalidInput,
                "snapshotId",
                "name a snapshot or ask for a fresh one, not both",
            ));
        }
        (true, None) => drop(actor.may(Permission::TakeSnapshots)?),
        (false, id) => drop(snapshots::find(db, id).await?),
    }
    Ok((report, bound, view))
}

/// A run whose open columns the caller may see.
pub(super) async fn readable(db: &Connection, actor: &Actor, id: ReportRunId) -> Result<ReportRun> {
    let run: ReportRun = actor.may(Permission::RunReports)?.get(db, id, "reportRunId").await?;
    let mut needed =
        [Permission::RunReports].into_iter().chain(Report::find(&run.report)?.permission);
    match needed.find(|permission| !actor.scope(*permission).reach().contains(&run.view.open)) {
        Some(permission) => Err(Error::Forbidden(permission)),
        None => Ok(run),
    }
}

/// Only someone who could download a run may produce it again.
async fn reproducible(db: &Connection, actor: &Actor, id: ReportRunId) -> Result<ReportRun> {
    let run = readable(db, actor, id).await?;
    if !View::of(actor, Permission::RunReports)?.restricted.contains(&run.view.restricted) {
        return Err(Error::Forbidden(Permission::ReadRestricted));
    }
    snapshots::find(db, Some(run.snapshot_id)).await?;
    Ok(run)
}

impl Warehouse {
    pub async fn run_report(
        &self,
        actor: &Actor,
        input: RunReportInput,
        progress: &Progress,
    ) -> Result<ReportRun> {
        let (app, db) = (&self.app, self.app.db());
        let (report, bound, view) = prepare(db, actor, &input).await?;
        let snapshot = match input.fresh_snapshot {
            true => snapshots::take(app, actor, progress).await?,
            false => snapshots::find(db, input.snapshot_id).await?,
        };
        let run = ReportRun {
            id: Default::default(),
            organization_id: organizations::root_of(db, &view.open).await?,
            user_id: actor.user_id(),
            snapshot_id: snapshot.id,
            export_id: Default::default(),
            report: report.key.to_owned(),
            parameters: Document(bound.arguments),
            format: input.format,
            layout_version: report.layout_version.to_owned(),
            view: Document(view),
            rows: 0,
            failed_checks: Document::default(),
            checksum: String::new(),
            run_by: actor.name().to_owned(),
            run_at: app.clock.now(),
            status: ReportStatus::Draft,
            revises_id: None,
            comment: None,
            finalized_by: None,
            finalized_at: None,
        };
        let (file, produced) = self.produce(&run).await?;

        let tx = app.begin(actor).await?;
        let export = exports::keep(&tx, label(&run)?, file).await?;
        let run = ReportRun {
            id: tx.next_id::<ReportRun>().await?,
            export_id: export.id,
            rows: produced.rows as i32,
            failed_checks: Document(produced.failed_checks),
            checksum: export.checksum,
            ..run
        };
        tx.insert(&run).await?;
        tx.log(tx.event("runReport").about(&run).noting(export.file_name));
        tx.commit().await?;
        Ok(run)
    }

    /// Computes a past run again, and keeps the new file only if it is identical.
    pub async fn reproduce_report(&self, actor: &Actor, id: ReportRunId) -> Result<ReportRun> {
        let run = reproducible(self.app.db(), actor, id).await?;
        let (file, _) = self.produce(&run).await?;
        if file_checksum(file.path())? != run.checksum {
            let message = "the report no longer comes out the same: its snapshot's files have changed, or this release computes it differently; the original download still stands";
            return Err(refuse(ErrorCode::Conflict, "reportRunId", message));
        }
        let tx = self.app.begin(actor).await?;
        // It may have been made final meanwhile.
        let run: ReportRun = tx.edit(actor.may(Permission::RunReports)?, id, "reportRunId").await?;
        let export_id = exports::keep(&tx, label(&run)?, file).await?.id;
        let run =
            tx.change("reproduceReport", &run, ReportRun { export_id, ..run.clone() }).await?;
        tx.commit().await?;
        Ok(run)
    }

    /// It reads nothing but the run's record and its snapshot.
    pub(super) async fn produce(&self, run: &ReportRun) -> Result<(NamedTempFile, Produced)> {
        let (app, report) = (&self.app, Report::find(&run.report)?);
        let snapshot = snapshots::find(app.db(), Some(run.snapshot_id)).await?;
        let mut bound = bind(report, &run.parameters, &Counties::load(app.db()).await?)?;
        bound.set_day("as_of", snapshot.as_of.date_in(app.zone));

        let local = |at: Instant| at.0.with_timezone(&app.zone).format("%Y-%m-%d %H:%M %Z");
        let told: Vec<_> = run
            .parameters
            .iter()
            .map(|argument| format!("{}: {}", argument.name, argument.value))
            .collect();
        let mut notes = vec![
            told.join("   "),
            format!(
                "Data as of {}. Run by {} at {}. Layout {}.",
                local(snapshot.as_of),
                run.run_by,
                local(run.run_at),
                run.layout_version
            ),
        ];
        notes.append(&mut bound.notes);
        if run.view.restricted != run.view.open && report.sql.contains("person_details") {
            notes.push("Names are blank where the person who ran this may not see them.".into());
        }
        let order = Order {
            report,
            bound,
            view: run.view.0.clone(),
            format: run.format,
            snapshot: snapshot.path(app)?,
            notes,
            run_at: run.run_at,
        };
        let file = exports::draft(app)?;
        let produced =
            off_api_threads(produce(order, self.limits, app.folder("tmp")?, file.reopen()?))
                .await?;
        Ok((file, produced))
    }
}

fn label(run: &ReportRun) -> Result<Label> {
    let values = run
        .parameters
        .iter()
        .map(|argument| argument.value.replace(|c: char| !c.is_ascii_alphanumeric(), "-"));
    let name: Vec<_> = [run.report.clone()].into_iter().chain(values).collect();
    let clearance = |permission, reach: &Reach| {
        (!reach.is_empty()).then(|| Clearance { permission, reach: reach.clone() })
    };
    let everyone_needs =
        [Permission::RunReports].into_iter().chain(Report::find(&run.report)?.permission);
    Ok(Label {
        organization_id: run.organization_id,
        file_name: format!("{}.{}", name.join("_"), run.format.extension()),
        media_type: run.format.media_type(),
        clearances: everyone_needs
            .map(|permission| Clearance { permission, reach: run.view.open.clone() })
            .chain(clearance(Permission::ReadRestricted, &run.view.restricted))
            .collect(),
    })
}

/// The snapshots that retention must leave alone.
pub(crate) async fn pinned_snapshots(tx: &Tx) -> Result<Vec<SnapshotId>> {
    let days = tx.policy().await?.get(&REPORT_PIN_DAYS, tx.today())?.value;
    let is_recent = Column::RunAt.gt(tx.now().plus_days(-i64::from(days)));
    let kept = Condition::any().add(is_recent).add(Column::Status.ne(ReportStatus::Draft));
    Ok(unscoped::<ReportRun>()
        .filter(kept)
        .select_only()
        .column(Column::SnapshotId)
        .distinct()
        .into_tuple()
        .all(tx.db())
        .await?)
}
