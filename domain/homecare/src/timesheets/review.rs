//! The county's queues: holds, hard exceptions and suspended payments.

use almoner_core::prelude::*;

use super::opening::filled;
use super::process::process_one;
use super::signing::send_back;
use super::{
    Timesheet, TimesheetId, TimesheetInput, TimesheetReasonInput, TimesheetStatus as Status,
    locked, store,
};
use crate::assignments::Assignment;

/// Locks a sheet for a reviewer, who may not be a party to it.
pub(super) async fn under_review(
    tx: &Tx,
    permission: Permission,
    id: TimesheetId,
) -> Result<Timesheet> {
    let sheet = locked(tx, permission, id).await?;
    if tx.actor().is(sheet.provider_id.person()) || tx.actor().is(sheet.recipient_id) {
        return Err(refuse(
            ErrorCode::SelfApproval,
            "timesheetId",
            "you are a party to this timesheet; a colleague must handle it",
        ));
    }
    Ok(sheet)
}

/// A held sheet has spent no hours, so it is judged again against what is left now.
pub async fn release(tx: &Tx, input: TimesheetInput) -> Result<Timesheet> {
    let before = under_review(tx, Permission::ReviewTimesheets, input.timesheet_id).await?;
    before.expect(&[Status::Held], input.expected_version)?;
    store(tx, "releaseTimesheet", &before, process_one(tx, before.clone(), true).await?).await
}

pub async fn return_to_provider(tx: &Tx, input: TimesheetReasonInput) -> Result<Timesheet> {
    let before = under_review(tx, Permission::ReviewTimesheets, input.timesheet_id).await?;
    let reason = input.checked(&before, &[Status::Held])?;
    send_back(tx, "returnTimesheet", &before, reason).await
}

/// For an exception that was the county's to fix, such as a missing wage: nobody signs again.
pub async fn recheck(tx: &Tx, input: TimesheetInput) -> Result<Timesheet> {
    let before = under_review(tx, Permission::ReviewTimesheets, input.timesheet_id).await?;
    before.expect(&[Status::HardException], input.expected_version)?;
    store(tx, "recheckTimesheet", &before, process_one(tx, before.clone(), false).await?).await
}

pub async fn dismiss(tx: &Tx, input: TimesheetReasonInput) -> Result<Timesheet> {
    let before = under_review(tx, Permission::ReviewTimesheets, input.timesheet_id).await?;
    let reason = input.checked(&before, &[Status::HardException])?;
    if before.is_current {
        return Err(refuse(
            ErrorCode::InvalidTransition,
            "timesheetId",
            "this is the period's only timesheet; recheck or replace it",
        ));
    }
    store(
        tx,
        "dismissTimesheet",
        &before,
        before.clone().moved(tx, Status::Dismissed, Some(reason)),
    )
    .await
}

/// Gives a new, open sheet in place of a hard exception, with its claim copied.
pub async fn replace(tx: &Tx, input: TimesheetInput) -> Result<Timesheet> {
    let is_staff = tx.may(Permission::ReviewTimesheets).is_ok();
    let permission =
        if is_staff { Permission::ReviewTimesheets } else { Permission::SignTimesheets };
    let before = locked(tx, permission, input.timesheet_id).await?;
    if !is_staff && !tx.actor().is(before.provider_id.person()) {
        return Err(Error::Forbidden(permission));
    }
    before.expect(&[Status::HardException], input.expected_version)?;
    if !before.is_current {
        return Err(refuse(
            ErrorCode::InvalidTransition,
            "timesheetId",
            "this is a duplicate of an accepted timesheet; the county can dismiss it",
        ));
    }
    let mut sheet = successor(tx, &before).await?;
    sheet.days = before.unsigned().days;
    let sheet = filled(tx.db(), vec![sheet]).await?.remove(0);
    tx.insert(&sheet).await?;
    tx.audit("openTimesheet", &sheet);
    Ok(sheet)
}

/// Retires a hard exception, and gives the unsaved blank sheet that takes its place.
pub(super) async fn successor(tx: &Tx, old: &Timesheet) -> Result<Timesheet> {
    let retired = Timesheet { is_current: false, ..old.clone() }.moved(tx, Status::Replaced, None);
    store(tx, "replaceTimesheet", old, retired).await?;
    Ok(Timesheet { replaces_id: Some(old.id), ..another(tx, old).await? })
}

/// An unsaved blank sheet for the same assignment and period.
pub(super) async fn another(tx: &Tx, like: &Timesheet) -> Result<Timesheet> {
    let assignment = unscoped::<Assignment>()
        .filter(Assignment::id_column().eq(like.assignment_id))
        .one(tx.db())
        .await?;
    let assignment = assignment.ok_or_else(|| Error::fault("a timesheet has no assignment"))?;
    Ok(Timesheet::blank(tx, tx.next_id::<Timesheet>().await?, &assignment, like.period))
}

pub async fn suspend_payment(tx: &Tx, input: TimesheetReasonInput) -> Result<Timesheet> {
    let before = under_review(tx, Permission::ManagePayments, input.timesheet_id).await?;
    let suspension_reason = Some(input.checked(&before, &[Status::Accepted])?);
    store(tx, "suspendPayment", &before, Timesheet { suspension_reason, ..before.clone() }).await
}

pub async fn resume_payment(tx: &Tx, input: TimesheetInput) -> Result<Timesheet> {
    let before = under_review(tx, Permission::ManagePayments, input.timesheet_id).await?;
    before.expect(&[Status::Accepted], input.expected_version)?;
    store(tx, "resumePayment", &before, Timesheet { suspension_reason: None, ..before.clone() })
        .await
}
