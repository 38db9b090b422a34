//! Making a run final. A later final run of the same report, period and scope revises it.

use almoner_core::exports;
use almoner_core::prelude::*;

use super::report_run::{Column, Severity};
use super::service::readable;
use super::{Argument, Report, ReportRun, ReportRunId, ReportStatus};
use crate::output::Format;
use crate::snapshots;

/// Taken by whatever changes which run stands for a period.
pub(super) const TURN: &str = "final_reports";

/// A draft run that is ready to hand in.
#[derive(Clone, Debug, InputObject)]
pub struct FinalizeReportInput {
    /// The run.
    pub report_run_id: ReportRunId,
    /// Required if it failed a warning, revises a final run, or is a state file in a provisional layout.
    pub comment: Option<String>,
}

impl ReportRun {
    /// The arguments that say which filing it is.
    pub fn period(&self) -> impl Iterator<Item = &Argument> {
        let report = Report::find(&self.report).ok();
        self.parameters.iter().filter(move |argument| {
            report
                .and_then(|report| report.parameter(argument))
                .is_none_or(|known| known.sets_filing)
        })
    }

    pub(super) fn covers_the_same_as(&self, other: &Self) -> bool {
        self.view.open == other.view.open && self.period().eq(other.period())
    }
}

pub async fn finalize(tx: &Tx, input: FinalizeReportInput) -> Result<ReportRun> {
    let scope = tx.may(Permission::FinalizeReports)?;
    tx.take_turn(TURN).await?;
    tx.lock::<ReportRun>(&[input.report_run_id]).await?;
    let run = readable(tx.db(), tx.actor(), input.report_run_id).await?;
    if !scope.reach().contains(&run.view.open) {
        return Err(Error::Forbidden(Permission::FinalizeReports));
    }
    if run.status != ReportStatus::Draft {
        let message = match run.status {
            ReportStatus::Replaced => "a later run has replaced it; finalize that one",
            _ => "it is already final; to correct it, run the report again and finalize that",
        };
        return Err(refuse(ErrorCode::InvalidTransition, "reportRunId", message));
    }
    let report = Report::find(&run.report)?;
    if report.state_file.is_some() && run.format == Format::Pdf {
        let message = "a PDF of this file is only for reading; finalize the workbook or data file";
        return Err(refuse(ErrorCode::InvalidInput, "reportRunId", message));
    }
    let filed = unscoped::<ReportRun>()
        .filter(Column::Report.eq(&run.report))
        .filter(Column::Status.is_in(ReportStatus::FILED));
    let filed = filed.all(tx.db()).await?;
    // A revision never has an older snapshot, and of two on one snapshot the later run stands.
    let order = |run: &ReportRun| (run.snapshot_id, run.id);
    let standing =
        filed.into_iter().filter(|filed| filed.covers_the_same_as(&run)).max_by_key(order);

    let mut problems = Problems::default();
    let comment = input
        .comment
        .filter(|text| !text.trim().is_empty())
        .map(|text| problems.note("comment", &text));
    for check in run.failed_checks.iter() {
        match check.severity {
            Severity::Error => {
                let message = format!(
                    "correct the data and run it again, since it failed: {}",
                    check.description
                );
                problems.add(ErrorCode::InvalidTransition, "reportRunId", message);
            }
            Severity::Warning if comment.is_none() => {
                problems.add(
                    ErrorCode::Required,
                    "comment",
                    format!("explain why it failed: {}", check.description),
                );
            }
            Severity::Warning => {}
        }
    }
    if report.state_file.is_some()
        && run.layout_version == report.layout_version
        && comment.is_none()
    {
        let message = "its layout is provisional, and not the state's; load the state's, or say why this one will do";
        problems.add(ErrorCode::Required, "comment", message);
    }
    match &standing {
        Some(standing) if order(standing) > order(&run) => {
            let message = "a later run of this report is already final; run it again on newer data";
            problems.add(ErrorCode::InvalidTransition, "reportRunId", message);
        }
        Some(_) if comment.is_none() => {
            problems.add(ErrorCode::Required, "comment", "this revises a final run; say why")
        }
        _ => {}
    }
    // Its snapshot is pinned from now on, so it must still be there.
    problems.keep(snapshots::find(tx.db(), Some(run.snapshot_id)).await)?;
    problems.finish()?;

    let filed = ReportRun {
        status: if standing.is_some() { ReportStatus::Revised } else { ReportStatus::Final },
        revises_id: standing.map(|standing| standing.id),
        comment,
        finalized_by: Some(tx.actor().name().to_owned()),
        finalized_at: Some(tx.now()),
        ..run.clone()
    };
    let filed = tx.change("finalizeReport", &run, filed).await?;
    if report.state_file.is_some() {
        exports::put_outbound(tx, run.export_id, &format!("run-{}", run.id.0)).await?;
    }
    Ok(filed)
}
