//! From a run's figures to the people behind them.

use almoner_core::jobs::Job;
use almoner_core::prelude::*;

use super::service::readable;
use super::{Argument, Report, ReportRunId, RunReportInput, queue};
use crate::output::Format;

/// The figures of a run to list the people behind.
#[derive(Clone, Debug, InputObject)]
pub struct DrillDownInput {
    /// A run of a report that has a `detail`.
    pub report_run_id: ReportRunId,
    /// The detail report's parameters that pick a figure, such as `cell`, `measure` or `county`.
    #[graphql(default)]
    pub parameters: Vec<Argument>,
    /// The kind of file to make.
    #[graphql(default_with = "Format::Csv")]
    pub format: Format,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// The detail report on the run's own snapshot, period and scope, so that the two agree.
pub async fn drill_down(
    db: &Connection,
    actor: &Actor,
    input: DrillDownInput,
) -> Result<RunReportInput> {
    let run = readable(db, actor, input.report_run_id).await?;
    let Some(detail) = Report::find(&run.report)?.detail else {
        let message = format!("{} already lists its records, and has no drill-down", run.report);
        return Err(refuse(ErrorCode::InvalidInput, "reportRunId", message));
    };
    let restricted = actor.scope(Permission::ReadRestricted).reach().intersection(&run.view.open);
    if Report::find(&run.report)?.groups_by_restricted && restricted != run.view.restricted {
        let message = "whoever ran it sees ages and addresses differently than you, so your list would not match it; run it again";
        return Err(refuse(ErrorCode::InvalidInput, "reportRunId", message));
    }
    let (detail, mut parameters) = (Report::find(detail)?, run.parameters.0);
    // The county can only narrow the run's scope. Anything else given twice is refused.
    let is_narrowed = input.parameters.iter().any(Argument::is_county);
    parameters.retain(|argument| {
        detail.parameter(argument).is_some() && !(is_narrowed && argument.is_county())
    });
    parameters.extend(input.parameters);
    Ok(RunReportInput {
        snapshot_id: Some(run.snapshot_id),
        within: Some(run.view.0.open),
        ..RunReportInput::new(detail.key, parameters, input.format)
    })
}

pub async fn queue_drill_down(tx: &Tx, input: DrillDownInput) -> Result<Job> {
    queue(tx, drill_down(tx.db(), tx.actor(), input).await?).await
}
