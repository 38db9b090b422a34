//! What is kept of report runs. The record of a run always is, and so is all of a final one.

use almoner_core::exports::{self, Removed};
use almoner_core::prelude::*;

use super::filing::TURN;
use super::report_run::Column;
use super::{REPORTS, Report, ReportRun, ReportStatus};
use crate::policy::{CAL_OAR_STAGED_DAYS, REPORT_PIN_DAYS};
use crate::snapshots::SnapshotId;

/// The snapshots that retention must leave alone.
pub(crate) async fn pinned_snapshots(tx: &Tx) -> Result<Vec<SnapshotId>> {
    let days = tx.policy().await?.get(&REPORT_PIN_DAYS, tx.today())?.value;
    let is_recent = Column::RunAt.gt(tx.now().plus_days(-i64::from(days)));
    let kept = Condition::any().add(is_recent).add(Column::Status.is_in(ReportStatus::FILED));
    Ok(unscoped::<ReportRun>()
        .filter(kept)
        .select_only()
        .column(Column::SnapshotId)
        .distinct()
        .into_tuple()
        .all(tx.db())
        .await?)
}

/// Running a state file again replaces its draft for that period, scope and format.
pub(super) async fn replace_drafts(tx: &Tx, run: &ReportRun) -> Result<Removed> {
    if Report::find(&run.report)?.state_file.is_none() {
        return Ok(Removed::default());
    }
    tx.take_turn(TURN).await?;
    let drafts = unscoped::<ReportRun>()
        .filter(Column::Report.eq(&run.report))
        .filter(Column::Format.eq(run.format))
        .filter(Column::Status.eq(ReportStatus::Draft))
        .filter(Column::Id.ne(run.id));
    let mut files = Vec::new();
    for draft in drafts.all(tx.db()).await?.iter().filter(|draft| draft.covers_the_same_as(run)) {
        let replaced = ReportRun { status: ReportStatus::Replaced, ..draft.clone() };
        files.push(tx.change("replaceReportRun", draft, replaced).await?.export_id);
    }
    exports::remove(tx, &files).await
}

/// Removes the files of old runs of state files that were never made final.
pub(crate) async fn purge_staged(tx: &Tx) -> Result<Removed> {
    tx.take_turn(TURN).await?;
    let days = tx.policy().await?.get(&CAL_OAR_STAGED_DAYS, tx.today())?.value;
    let staged = REPORTS.iter().filter(|report| report.state_file.is_some());
    let old = unscoped::<ReportRun>()
        .filter(Column::Report.is_in(staged.map(|report| report.key)))
        .filter(Column::Status.is_not_in(ReportStatus::FILED))
        .filter(Column::RunAt.lte(tx.now().plus_days(-i64::from(days))));
    let files: Vec<_> =
        old.select_only().column(Column::ExportId).into_tuple().all(tx.db()).await?;
    exports::remove(tx, &files).await
}
