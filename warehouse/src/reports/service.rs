use almoner_core::access::Reach;
use almoner_core::exports;
use almoner_core::jobs::{self, Job, Progress, Running, Task};
use almoner_core::organizations::{self, Counties};
use almoner_core::prelude::*;
use almoner_core::vault::file_checksum;
use tempfile::NamedTempFile;

use super::label::{brand, label, notes};
use super::parameters::{Bound, bind};
use super::retention::replace_drafts;
use super::runner::{Order, Produced};
use super::{Argument, Report, ReportRun, ReportRunId, ReportStatus, evv, filing, layouts};
use crate::Warehouse;
use crate::engine::{View, off_api_threads};
use crate::output::Format;
use crate::snapshots::{self, Snapshot, SnapshotId};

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
    /// The layout to write it in. By default the newest that was loaded, or else the built-in one.
    pub layout_version: Option<String>,
    /// The snapshot to read. The newest by default.
    pub snapshot_id: Option<SnapshotId>,
    /// Take a new snapshot first. It needs `TAKE_SNAPSHOTS`.
    #[graphql(default)]
    pub fresh_snapshot: bool,
    /// In a drill-down, the scope of the run that it explains.
    #[graphql(skip)]
    pub within: Option<Reach>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

impl RunReportInput {
    /// On the newest snapshot, in the usual layout.
    pub fn new(report: &str, parameters: Vec<Argument>, format: Format) -> Self {
        Self {
            report: report.into(),
            parameters,
            format,
            layout_version: None,
            snapshot_id: None,
            fresh_snapshot: false,
            within: None,
            idempotency_key: None,
        }
    }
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
    prepare(tx.db(), tx.actor(), &input, tx.today()).await?;
    jobs::enqueue(tx, &ReportTask::Run(input)).await
}

pub async fn queue_reproduction(tx: &Tx, input: ReproduceReportInput) -> Result<Job> {
    reproducible(tx.db(), tx.actor(), input.report_run_id).await?;
    jobs::enqueue(tx, &ReportTask::Reproduce(input.report_run_id)).await
}

pub async fn cancel(tx: &Tx, input: jobs::CancelJobInput) -> Result<Job> {
    jobs::cancel::<ReportTask>(tx, input).await
}

pub(crate) struct Prepared {
    pub report: &'static Report,
    pub(super) bound: Bound,
    pub view: View,
    layout_version: String,
}

pub(super) async fn prepare(
    db: &Connection,
    actor: &Actor,
    input: &RunReportInput,
    today: Date,
) -> Result<Prepared> {
    let prepared = admit(db, actor, input, today).await?;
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

    Ok(prepared)
}

/// Checks a request, but for its snapshot.
pub(crate) async fn admit(
    db: &Connection,
    actor: &Actor,
    input: &RunReportInput,
    today: Date,
) -> Result<Prepared> {
    let mut view = View::of(actor, Permission::RunReports)?;
    let report = Report::find(&input.report)?;
    for permission in report.permissions {
        view = view.narrowed_to(actor.may(*permission)?.reach());
    }
    view = view.narrowed_to(input.within.as_ref().unwrap_or(&Reach::Statewide));
    let arguments = match report.evv {
        Some(family) => {
            evv::admit(db, actor, &view.open, report, family, &input.parameters).await?
        }
        None => input.parameters.clone(),
    };
    let bound = bind(report, &arguments, &Counties::load(db).await?, today)?;
    for county in &bound.counties {
        if view.open.intersection(&organizations::reach_of(db, Some(county.id)).await?).is_empty() {
            let message =
                format!("{} County is outside your scope; name one of your own", county.name);
            return Err(refuse(ErrorCode::NotFound, "parameters", message));
        }
    }
    if !bound.counties.is_empty() {
        let counties: Vec<_> = bound.counties.iter().map(|county| county.id).collect();
        view = view.narrowed_to(&organizations::reach_of_all(db, &counties).await?);
    }
    let mut layout = layouts::find(db, report, input.layout_version.as_deref()).await?;
    // A loaded layout may fill a blank with a zero, and has no column to say what is hidden.
    if bound.hides_small_cells() && layout.take().is_some() && input.layout_version.is_some() {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "layoutVersion",
            "small cells are hidden only in the built-in layout",
        ));
    }
    let layout_version = layout.map_or(report.layout_version.into(), |layout| layout.version);
    Ok(Prepared { report, bound, view, layout_version })
}

/// A run whose open columns the caller may see.
pub async fn readable(db: &Connection, actor: &Actor, id: ReportRunId) -> Result<ReportRun> {
    let run: ReportRun = actor.may(Permission::RunReports)?.get(db, id, "reportRunId").await?;
    run.check_access(actor).map(|()| run)
}

impl ReportRun {
    /// Whether someone may see all of it, names included.
    pub fn is_open_to(&self, actor: &Actor) -> bool {
        self.check_access(actor).is_ok()
            && actor.scope(Permission::ReadRestricted).reach().contains(&self.view.restricted)
    }

    /// Whether someone holds all that its report needs, over all of its rows.
    pub fn check_access(&self, actor: &Actor) -> Result<()> {
        let mut needed = Report::find(&self.report)?.needed();
        let lacking =
            needed.find(|permission| !actor.scope(*permission).reach().contains(&self.view.open));
        lacking.map_or(Ok(()), |permission| Err(Error::Forbidden(permission)))
    }
}

/// Only someone who could download a run may produce it again.
pub(crate) async fn reproducible(
    db: &Connection,
    actor: &Actor,
    id: ReportRunId,
) -> Result<ReportRun> {
    let run = readable(db, actor, id).await?;
    if !run.is_open_to(actor) {
        return Err(Error::Forbidden(Permission::ReadRestricted));
    }
    if run.status == ReportStatus::Replaced {
        let message = "a later run has replaced it; use that one";
        return Err(refuse(ErrorCode::InvalidTransition, "reportRunId", message));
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
        let Prepared { report, bound, view, layout_version } =
            prepare(db, actor, &input, app.today()).await?;
        let snapshot = match input.fresh_snapshot {
            true => {
                snapshots::take(app, actor, snapshots::TakeSnapshot::Incremental, progress).await?
            }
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
            layout_version,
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
        let (file, produced) = self.produce(&run, progress).await?;

        let tx = app.begin(actor).await?;
        progress.require_wanted(&tx).await?;
        let export = exports::keep(
            &tx,
            label(&run, tx.policy().await?, run.run_at.date_in(self.app.zone))?,
            file,
        )
        .await?;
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
        let replaced = replace_drafts(&tx, &run).await?;
        tx.commit().await?;
        replaced.delete().await;
        Ok(run)
    }

    /// Computes a past run again, and keeps the new file only if it is identical.
    pub async fn reproduce_report(&self, actor: &Actor, id: ReportRunId) -> Result<ReportRun> {
        let run = reproducible(self.app.db(), actor, id).await?;
        let (file, _) = self.produce(&run, &Progress::default()).await?;
        if file_checksum(file.path())? != run.checksum {
            let message = "the report no longer comes out the same: its snapshot's files have changed, or this release computes it differently; the original download still stands";
            return Err(refuse(ErrorCode::Conflict, "reportRunId", message));
        }
        let tx = self.app.begin(actor).await?;
        // It may have been made final meanwhile.
        tx.take_turn(filing::TURN).await?;
        let run: ReportRun = tx.edit(actor.may(Permission::RunReports)?, id, "reportRunId").await?;
        let export_id = exports::keep(
            &tx,
            label(&run, tx.policy().await?, run.run_at.date_in(self.app.zone))?,
            file,
        )
        .await?
        .id;
        // Retention finds a state file only through its run.
        let old_file = Report::find(&run.report)?.state_file.map(|_| run.export_id);
        let removed = exports::remove(&tx, old_file.as_slice()).await?;
        let run =
            tx.change("reproduceReport", &run, ReportRun { export_id, ..run.clone() }).await?;
        tx.commit().await?;
        removed.delete().await;
        Ok(run)
    }

    /// It depends on nothing but the run's record, its layout and its snapshot.
    pub(super) async fn order(&self, run: &ReportRun) -> Result<Order> {
        let (db, report) = (self.app.db(), Report::find(&run.report)?);
        let snapshot = snapshots::find(db, Some(run.snapshot_id)).await?;
        let layout = layouts::find(db, report, Some(&run.layout_version)).await?;
        Ok(Order {
            layout,
            ..self.plain_order(report, &run.parameters, &run.view, &snapshot).await?
        })
    }

    /// In the built-in layout.
    pub(super) async fn plain_order(
        &self,
        report: &'static Report,
        arguments: &[Argument],
        view: &View,
        snapshot: &Snapshot,
    ) -> Result<Order> {
        let app = &self.app;
        let zone = report.zone(app, &app.policy().await?, snapshot.as_of.date_in(app.zone))?;
        Ok(Order {
            report,
            layout: None,
            bound: bind(
                report,
                arguments,
                &Counties::load(app.db()).await?,
                snapshot.as_of.date_in(zone),
            )?,
            zone,
            view: view.clone(),
            snapshot: snapshot.path(app)?,
            scratch: app.folder("tmp")?,
            limits: self.limits,
            progress: Progress::default(),
        })
    }

    /// A run's figures in any format, with the name to save them under. The file is not kept.
    pub async fn copy_run(
        &self,
        actor: &Actor,
        id: ReportRunId,
        format: Format,
        destination: &str,
    ) -> Result<(exports::Label, NamedTempFile)> {
        let (app, run) =
            (&self.app, ReportRun { format, ..reproducible(self.app.db(), actor, id).await? });
        let _slot = self.slot()?;
        let (file, _) = self.produce(&run, &Progress::default()).await?;
        let label = label(&run, &app.policy().await?, run.run_at.date_in(app.zone))?;
        let note = format!("{} to {destination}", label.file_name);
        almoner_core::audit::record(app, actor, "download", |event| event.about(&run).noting(note))
            .await?;
        Ok((label, file))
    }

    /// The lines beneath its title.
    pub(super) async fn notes(&self, run: &ReportRun, order: &Order) -> Result<Vec<String>> {
        let app = &self.app;
        let snapshot = snapshots::find(app.db(), Some(run.snapshot_id)).await?;
        let (counties, policy) = (Counties::load(app.db()).await?, app.policy().await?);
        let brand = brand(&policy, &run.view.open, &counties, run.run_at.date_in(app.zone))?;
        Ok(brand.into_iter().chain(notes(run, order, &snapshot, &counties)).collect())
    }

    async fn produce(
        &self,
        run: &ReportRun,
        progress: &Progress,
    ) -> Result<(NamedTempFile, Produced)> {
        let (app, order) =
            (&self.app, Order { progress: progress.clone(), ..self.order(run).await? });
        let notes = self.notes(run, &order).await?;
        let (file, format, run_at) = (exports::draft(app)?, run.format, run.run_at);
        let out = file.reopen()?;
        let written = async move { order.plan().await?.write(format, notes, run_at, out).await };
        Ok((file, off_api_threads(written).await?))
    }
}
