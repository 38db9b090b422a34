//! Putting received sheets through the validator, and spending their hours.

use almoner_core::prelude::*;
use almoner_registry::cases::Case;

use super::facts::Background;
use super::rules::{self, Facts, Judgement};
use super::timesheet::Column;
use super::{Timesheet, TimesheetId, TimesheetStatus as Status};
use crate::providers::Provider;

/// What would become of a sheet if both parties signed it now. Nothing is saved.
pub async fn preview(app: &App, actor: &Actor, id: TimesheetId) -> Result<Judgement> {
    let mut sheet: Timesheet =
        actor.may(Permission::ReadTimesheets)?.get(app.db(), id, "timesheetId").await?;
    if sheet.is_accepted() {
        return Ok(Judgement {
            days: sheet.days.0,
            findings: sheet.findings.0,
            earnings: sheet.earnings.0,
            violation_triggers: sheet.violation_triggers.0,
        });
    }
    let now = app.clock.now();
    if sheet.paper.is_none() {
        (sheet.provider_signed_at, sheet.recipient_signed_at) = (Some(now), Some(now));
    }
    let (mut background, policy) =
        (Background::load(app.db(), std::slice::from_ref(&sheet)).await?, app.policy().await?);
    let mut judged = rules::judge(&sheet, &background.facts(&sheet, &policy, now)?)?;
    // Whichever of a week's sheets comes last opens the violation, so each warns of it.
    background.count_unsettled(app.db(), &sheet).await?;
    judged.violation_triggers =
        rules::Work::new(&sheet, &judged.days, &background.facts(&sheet, &policy, now)?)
            .triggers()?;
    Ok(judged)
}

/// Judges sheets in the order given, and gives them back unsaved. Their providers must be locked.
pub(super) async fn process(
    tx: &Tx,
    sheets: Vec<Timesheet>,
    holds_released: bool,
) -> Result<Vec<Timesheet>> {
    tx.lock::<Case>(&sheets.iter().map(|sheet| sheet.case_id).collect::<Vec<_>>()).await?;
    let mut background = Background::load(tx.db(), &sheets).await?;
    let policy = tx.policy().await?;
    let mut judged = Vec::new();
    for sheet in sheets {
        let facts = background.facts(&sheet, policy, tx.now())?;
        let sheet = apply(tx, sheet, &facts, holds_released)?;
        if sheet.is_accepted() {
            background.accept(&sheet);
        }
        judged.push(sheet);
    }
    crate::violations::open(tx, &judged).await?;
    Ok(judged)
}

pub(super) async fn process_one(
    tx: &Tx,
    sheet: Timesheet,
    holds_released: bool,
) -> Result<Timesheet> {
    process(tx, vec![sheet], holds_released)
        .await?
        .pop()
        .ok_or_else(|| Error::fault("a timesheet went missing"))
}

fn apply(
    tx: &Tx,
    mut sheet: Timesheet,
    facts: &Facts<'_>,
    holds_released: bool,
) -> Result<Timesheet> {
    let judgement = rules::judge(&sheet, facts)?;
    let status = judgement.status(holds_released);
    let received_on = *sheet.received_on.get_or_insert(facts.today);
    sheet.due_on = match status {
        Status::HardException => None,
        _ => Some(rules::due_on(received_on, facts)?),
    };
    if status != Status::Approved {
        let last_paid = judgement.days.iter().rev().find(|day| day.payable_minutes.is_positive());
        let segment = last_paid.and_then(|day| facts.entitlement.authorization_on(day.date));
        sheet.funding_program = segment.map(|segment| segment.funding_for(sheet.program));
        (sheet.service_minutes, sheet.gross) = (judgement.service(), judgement.gross());
        (sheet.days, sheet.earnings) = (Document(judgement.days), Document(judgement.earnings));
    }
    sheet.findings = Document(judgement.findings);
    sheet.violation_triggers = Document(judgement.violation_triggers);
    sheet.acceptance = facts
        .providers_sheets
        .iter()
        .map(|other| other.acceptance + 1)
        .max()
        .filter(|_| status == Status::Accepted)
        .unwrap_or_default();
    sheet.accepted_at = (status == Status::Accepted).then(|| tx.now());
    Ok(if status == sheet.status { sheet } else { sheet.moved(tx, status, None) })
}

/// Judges again the early sheets that match, in order of approval and then number.
pub(crate) async fn process_waiting(tx: &Tx, which: impl Into<Condition>) -> Result<()> {
    let waiting =
        unscoped::<Timesheet>().filter(Column::Status.eq(Status::Approved)).filter(which.into());
    let providers =
        waiting.clone().select_only().column(Column::ProviderId).into_tuple().all(tx.db()).await?;
    tx.lock::<Provider>(&providers).await?;
    let in_order = waiting
        .filter(Column::ProviderId.is_in(providers))
        .order_by_asc(Column::RecipientSignedAt)
        .order_by_asc(Column::Id);
    let sheets = in_order.all(tx.db()).await?;
    let mut changed = Vec::new();
    for (before, mut after) in sheets.iter().zip(process(tx, sheets.clone(), false).await?) {
        if *before != after {
            after.version += 1;
            tx.audit_change("processTimesheet", before, &after);
            changed.push(after);
        }
    }
    tx.save_all(&changed).await
}
