//! Paper timesheets, keyed by the county exactly as they were written.

use almoner_core::prelude::*;

use super::opening::filled;
use super::process::process_one;
use super::review::{another, successor, under_review};
use super::timesheet::Column;
use super::{Day, Paper, TimeEntry, Timesheet, TimesheetStatus as Status, store};

const MOST_DAYS: usize = 31;

/// What is written on a paper timesheet.
#[derive(Clone, Debug, InputObject)]
pub struct ReceivePaperTimesheetInput {
    /// The sixteen-digit number on it.
    pub number: String,
    /// The days with time on them. The rest claim nothing, whatever their visits.
    pub days: Vec<TimeEntry>,
    /// The service total written on it.
    pub stated_total_minutes: Option<Minutes>,
    /// Whether the provider signed.
    pub provider_signed: bool,
    /// Whether the recipient signed.
    pub recipient_signed: bool,
    /// Whether any of it cannot be read.
    #[graphql(default)]
    pub unreadable: bool,
    /// When it arrived. Today by default.
    pub received_on: Option<Date>,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// Paper for a hard exception replaces it. Paper for an accepted period is kept as a duplicate.
pub async fn receive_paper(tx: &Tx, input: ReceivePaperTimesheetInput) -> Result<Timesheet> {
    let scope = tx.may(Permission::ReviewTimesheets)?;
    let unknown = || {
        refuse(
            ErrorCode::UnknownTimesheet,
            "number",
            "no timesheet in your scope has this number; check it, or find the sheet by its provider",
        )
    };
    let named = scope
        .select::<Timesheet>()
        .filter(Column::Number.eq(input.number.replace([' ', '-'], "")))
        .one(tx.db())
        .await?;
    let named =
        under_review(tx, Permission::ReviewTimesheets, named.ok_or_else(unknown)?.id).await?;
    let in_slot = scope
        .select::<Timesheet>()
        .filter(Column::AssignmentId.eq(named.assignment_id))
        .filter(Column::Period.eq(named.period));
    let current =
        in_slot.filter(Column::IsCurrent.eq(true)).one(tx.db()).await?.ok_or_else(unknown)?;

    let before = match current.status {
        Status::Open | Status::Rejected | Status::Submitted => current,
        Status::HardException => successor(tx, &current).await?,
        Status::Accepted | Status::Paid => {
            Timesheet { is_current: false, ..another(tx, &current).await? }
        }
        status => {
            let message = format!(
                "this period's timesheet is already received and {status}; it must be sent back before another is keyed"
            );
            return Err(refuse(ErrorCode::InvalidTransition, "number", message));
        }
    };
    let signed = |flag: bool| flag.then(|| tx.now());
    let keyed = Timesheet {
        days: Document(days(&before, &input, tx.today())?),
        paper: Some(Document(Paper {
            stated_total_minutes: input.stated_total_minutes,
            unreadable: input.unreadable,
        })),
        provider_signed_at: signed(input.provider_signed),
        recipient_signed_at: signed(input.recipient_signed),
        received_on: input.received_on,
        ..before.clone()
    };
    let sheet = filled(tx.db(), vec![keyed]).await?.remove(0).moved(
        tx,
        Status::Approved,
        Some("Received on paper.".into()),
    );
    store(tx, "receivePaperTimesheet", &before, process_one(tx, sheet, false).await?).await
}

/// A day outside the period is kept, for the validator to find.
fn days(sheet: &Timesheet, input: &ReceivePaperTimesheetInput, today: Date) -> Result<Vec<Day>> {
    let mut problems = Problems::default();
    if input
        .received_on
        .is_some_and(|received| received > today || received < sheet.period.days().first)
    {
        problems.invalid("receivedOn", "give a date from the start of the period to today");
    }
    if input.days.len() > MOST_DAYS {
        problems.invalid("days", format!("a timesheet has at most {MOST_DAYS} days"));
    }
    let empty = |date| Day { entered_minutes: Some(Minutes::ZERO), ..Day::blank(date) };
    let mut days: std::collections::BTreeMap<_, _> =
        sheet.period.days().iter().map(|date| (date, empty(date))).collect();
    for (index, entry) in input.days.iter().enumerate().take(MOST_DAYS) {
        if input.days[..index].iter().any(|earlier| earlier.date == entry.date) {
            problems.invalid(&format!("days.{index}.date"), "this day is listed twice; keep one");
        }
        entry.apply(days.entry(entry.date).or_insert_with(|| empty(entry.date)));
    }
    problems.finish()?;
    Ok(days.into_values().collect())
}
