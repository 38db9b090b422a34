//! What the provider and the recipient do with an electronic timesheet.

use almoner_core::prelude::*;
use almoner_evv::visits::{Visit, VisitStatus, visit};
use async_graphql::MaybeUndefined;

use super::opening::filled;
use super::process::process_one;
use super::{Day, Timesheet, TimesheetId, TimesheetStatus as Status, locked, store};

/// One day's time, entered by hand. What is left out stays as it is.
#[derive(Clone, Debug, InputObject)]
#[graphql(name = "TimeEntryInput")]
pub struct TimeEntry {
    /// The day.
    pub date: Date,
    /// The day's service, claimed instead of its visits. Null returns to the visits.
    pub service_minutes: MaybeUndefined<Minutes>,
    /// Travel from another recipient to this one.
    pub travel_minutes: Option<Minutes>,
}

/// Daily totals, as a live-in provider enters them, and travel.
#[derive(Clone, Debug, InputObject)]
pub struct EnterTimeInput {
    /// An open or rejected timesheet.
    pub timesheet_id: TimesheetId,
    /// The days to set.
    pub days: Vec<TimeEntry>,
    /// Refuse if the timesheet is no longer at this version.
    pub expected_version: Option<i32>,
}

/// Names a timesheet.
#[derive(Clone, Debug, InputObject)]
pub struct TimesheetInput {
    /// The timesheet.
    pub timesheet_id: TimesheetId,
    /// Refuse if the timesheet is no longer at this version.
    pub expected_version: Option<i32>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// Names a timesheet, with a reason that its provider and recipient will see.
#[derive(Clone, Debug, InputObject)]
pub struct TimesheetReasonInput {
    /// The timesheet.
    pub timesheet_id: TimesheetId,
    /// Why.
    pub reason: String,
    /// Refuse if the timesheet is no longer at this version.
    pub expected_version: Option<i32>,
}

impl TimesheetReasonInput {
    pub(super) fn checked(&self, sheet: &Timesheet, statuses: &[Status]) -> Result<String> {
        let mut problems = Problems::default();
        problems.keep(sheet.expect(statuses, self.expected_version))?;
        let reason = problems.note("reason", &self.reason);
        problems.finish().map(|()| reason)
    }
}

/// A signature is personal: no scope lets anyone give another's.
async fn as_party(tx: &Tx, permission: Permission, id: TimesheetId) -> Result<Timesheet> {
    let sheet = locked(tx, permission, id).await?;
    let party = if permission == Permission::SignTimesheets {
        sheet.provider_id.person()
    } else {
        sheet.recipient_id
    };
    if tx.actor().is(party) { Ok(sheet) } else { Err(Error::Forbidden(permission)) }
}

pub async fn enter_time(tx: &Tx, input: EnterTimeInput) -> Result<Timesheet> {
    let before = as_party(tx, Permission::SignTimesheets, input.timesheet_id).await?;
    let mut problems = Problems::default();
    problems.keep(before.expect(&[Status::Open, Status::Rejected], input.expected_version))?;
    let mut sheet = before.clone();
    sheet.enter(&input.days, &mut problems);
    problems.finish()?;
    store(tx, "enterTime", &before, sheet).await
}

impl TimeEntry {
    pub(super) fn apply(&self, day: &mut Day) {
        self.service_minutes.update_to(&mut day.entered_minutes);
        day.travel_minutes = self.travel_minutes.unwrap_or(day.travel_minutes);
    }
}

/// Signing twice changes nothing.
pub async fn sign(tx: &Tx, input: TimesheetInput) -> Result<Timesheet> {
    let before = as_party(tx, Permission::SignTimesheets, input.timesheet_id).await?;
    if before.status == Status::Submitted {
        return Ok(before);
    }
    before.expect(&[Status::Open, Status::Rejected], input.expected_version)?;
    let open = unscoped::<Visit>()
        .filter(visit::Column::AssignmentId.eq(before.assignment_id))
        .filter(visit::Column::Status.eq(VisitStatus::Open))
        .filter(
            visit::Column::ServiceDate
                .between(before.period.days().first, before.period.days().last),
        );
    if let Some(visit) = open.one(tx.db()).await? {
        let message = format!(
            "the visit of {} has no end, so its time would be left off; clock out or correct it first",
            visit.service_date
        );
        return Err(refuse(ErrorCode::VisitOpen, "timesheetId", message));
    }
    let signed = Timesheet { provider_signed_at: Some(tx.now()), ..before.clone() };
    store(tx, "signTimesheet", &before, signed.moved(tx, Status::Submitted, None)).await
}

/// Signs for the recipient and puts the sheet through the validator. Approving twice changes nothing.
pub async fn approve(tx: &Tx, input: TimesheetInput) -> Result<Timesheet> {
    let before = as_party(tx, Permission::ApproveTimesheets, input.timesheet_id).await?;
    if before.recipient_signed_at.is_some() {
        return Ok(before);
    }
    before.expect(&[Status::Submitted], input.expected_version)?;
    let approved = Timesheet { recipient_signed_at: Some(tx.now()), ..before.clone() }.moved(
        tx,
        Status::Approved,
        None,
    );
    store(tx, "approveTimesheet", &before, process_one(tx, approved, false).await?).await
}

pub async fn reject(tx: &Tx, input: TimesheetReasonInput) -> Result<Timesheet> {
    let before = as_party(tx, Permission::ApproveTimesheets, input.timesheet_id).await?;
    let reason = input.checked(&before, &[Status::Submitted, Status::Approved])?;
    send_back(tx, "rejectTimesheet", &before, reason).await
}

pub(super) async fn send_back(
    tx: &Tx,
    action: &'static str,
    before: &Timesheet,
    reason: String,
) -> Result<Timesheet> {
    let sheet = filled(tx.db(), vec![before.clone().unsigned()]).await?.remove(0);
    store(tx, action, before, sheet.moved(tx, Status::Rejected, Some(reason))).await
}
