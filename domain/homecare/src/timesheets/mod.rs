//! Timesheets: one per assignment and pay period, from opening to acceptance.
//!
//! `rules` judges and prices a sheet with no database or clock. Every channel, and the preview,
//! goes through it. Hours are spent only on acceptance, under the provider's and the case's locks.

mod facts;
mod finding;
mod opening;
mod outlook;
mod paper;
mod process;
mod restating;
mod review;
pub mod rules;
mod signing;
pub mod timesheet;
mod values;

pub use finding::{Finding, FindingClass, FindingCode};
pub use opening::{OpenTimesheetInput, open};
pub(crate) use opening::{due_to_open, open_all, refill};
pub use outlook::*;
pub use paper::*;
pub use process::preview;
pub(crate) use process::process_waiting;
pub use restating::{CorrectTimesheetInput, correct};
pub(crate) use restating::{restate, void};
pub use review::*;
pub use signing::*;
pub use timesheet::{Timesheet, TimesheetId, TimesheetStatus};
pub use values::*;

use almoner_core::prelude::*;

use crate::providers::Provider;

/// The sheets whose hours are spent.
pub fn accepted() -> Select<timesheet::Entity> {
    unscoped::<Timesheet>()
        .filter(timesheet::Column::Status.is_in([TimesheetStatus::Accepted, TimesheetStatus::Paid]))
}

/// Locks a sheet's provider, then reads the sheet.
async fn locked(tx: &Tx, permission: Permission, id: TimesheetId) -> Result<Timesheet> {
    let scope = tx.may(permission)?;
    let seen: Timesheet = scope.get(tx.db(), id, "timesheetId").await?;
    tx.lock::<Provider>(&[seen.provider_id]).await?;
    scope.get(tx.db(), id, "timesheetId").await
}

/// Saves the next version of a sheet, and audits what changed.
async fn store(
    tx: &Tx,
    action: &'static str,
    before: &Timesheet,
    after: Timesheet,
) -> Result<Timesheet> {
    let version = before.version + i32::from(*before != after);
    tx.change(action, before, Timesheet { version, ..after }).await
}
