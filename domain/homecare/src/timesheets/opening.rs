//! Opening sheets, and filling them from visits.

use std::collections::{BTreeMap, HashMap, HashSet};

use almoner_core::prelude::*;
use almoner_evv::visits::{Visit, VisitStatus, visit};
use almoner_registry::events::{self, CaseEvent, CaseEventKind};

use super::timesheet::Column;
use super::{Timesheet, TimesheetStatus as Status};
use crate::assignments::{self, Assignment, AssignmentId};
use crate::period::PayPeriod;

/// A sheet that has not opened by itself, such as one from before the assignment was entered.
#[derive(Clone, Debug, InputObject)]
pub struct OpenTimesheetInput {
    /// The assignment.
    pub assignment_id: AssignmentId,
    /// A period that has started. If it has a sheet already, that one is returned.
    pub period: PayPeriod,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

pub async fn open(tx: &Tx, input: OpenTimesheetInput) -> Result<Timesheet> {
    let scope =
        tx.may(Permission::ReviewTimesheets).or_else(|_| tx.may(Permission::SignTimesheets))?;
    let assignment = assignments::locked(tx, scope, input.assignment_id).await?;
    let days = input.period.days();
    if !days.overlaps(assignment.days()) {
        return Err(refuse(
            ErrorCode::OutsideAssignment,
            "period",
            "the assignment has no day in this period; choose another",
        ));
    }
    if days.first > tx.today() {
        return Err(refuse(
            ErrorCode::FutureTime,
            "period",
            format!("the period starts on {}; its sheet opens then", days.first),
        ));
    }
    open_all(tx, &[(assignment, input.period)])
        .await?
        .pop()
        .ok_or_else(|| Error::fault("no timesheet was opened"))
}

/// The periods that have started and have no sheet yet. Each assignment is marked as opened.
pub(crate) fn due_to_open(
    assignments: &mut [Assignment],
    today: Date,
) -> Vec<(Assignment, PayPeriod)> {
    let mut due = Vec::new();
    for assignment in assignments {
        while assignment.next_period.days().first <= today.min(assignment.days().last) {
            due.push((assignment.clone(), assignment.next_period));
            assignment.next_period = assignment.next_period.next();
        }
    }
    due
}

/// The current sheet of each assignment and period, opened if need be. Providers must be locked.
pub(crate) async fn open_all(
    tx: &Tx,
    wanted: &[(Assignment, PayPeriod)],
) -> Result<Vec<Timesheet>> {
    let ids: Vec<_> = wanted.iter().map(|(assignment, _)| assignment.id).collect();
    let periods: HashSet<_> = wanted.iter().map(|(_, period)| *period).collect();
    let current = unscoped::<Timesheet>()
        .filter(Column::IsCurrent.eq(true))
        .filter(Column::Period.is_in(periods));
    let existing = tx.db().matching(current, Column::AssignmentId, &ids).await?;
    let mut existing: HashMap<_, _> =
        existing.into_iter().map(|sheet| ((sheet.assignment_id, sheet.period), sheet)).collect();

    let (mut sheets, mut missing) = (Vec::new(), Vec::new());
    for (assignment, period) in wanted {
        match existing.remove(&(assignment.id, *period)) {
            Some(sheet) => sheets.push(sheet),
            None => missing.push((assignment, *period)),
        }
    }
    let ids = tx.reserve::<Timesheet>(missing.len()).await?;
    let opened: Vec<_> = ids
        .into_iter()
        .zip(missing)
        .map(|(id, (assignment, period))| Timesheet::blank(tx, id, assignment, period))
        .collect();
    tx.insert_all(&opened).await?;
    opened.iter().for_each(|sheet| tx.audit("openTimesheet", sheet));
    sheets.extend(opened);
    Ok(sheets)
}

/// The same sheets with each day's visit minutes brought up to date.
pub(super) async fn filled(db: &Connection, mut sheets: Vec<Timesheet>) -> Result<Vec<Timesheet>> {
    let periods = || sheets.iter().map(|sheet| sheet.period);
    let Some((first, last)) = periods().min().zip(periods().max()) else { return Ok(sheets) };
    // A visit that began in the period before may run into this one.
    let started =
        visit::Column::ServiceDate.between(first.previous().days().first, last.days().last);
    let complete =
        unscoped::<Visit>().filter(visit::Column::Status.eq(VisitStatus::Verified)).filter(started);
    let ids: Vec<_> = sheets.iter().map(|sheet| sheet.assignment_id).collect();

    let mut worked: HashMap<_, Minutes> = HashMap::new();
    for visit in db.matching(complete, visit::Column::AssignmentId, &ids).await? {
        for (date, minutes) in visit.payable_minutes()? {
            *worked.entry((visit.assignment_id, date)).or_default() += minutes;
        }
    }
    for sheet in &mut sheets {
        for day in sheet.days.iter_mut() {
            day.visit_minutes =
                worked.get(&(Some(sheet.assignment_id), day.date)).copied().unwrap_or_default();
        }
    }
    Ok(sheets)
}

/// Brings the sheets that these visits touch into line with them. A signed sheet is reopened, so
/// that no time is lost or overpaid; an accepted one stands, and the county is told.
pub(crate) async fn refill(
    tx: &Tx,
    assignments: &HashMap<AssignmentId, Assignment>,
    visits: &[&Visit],
) -> Result<()> {
    let mut touched = BTreeMap::new();
    for visit in visits {
        let Some(assignment) = visit.assignment_id.and_then(|id| assignments.get(&id)) else {
            continue;
        };
        let dates =
            visit.payable_minutes()?.into_iter().map(|(date, _)| date).chain([visit.service_date]);
        touched.extend(dates.map(|date| ((assignment.id, PayPeriod::of(date)), assignment)));
    }
    let wanted: Vec<_> =
        touched.into_iter().map(|((_, period), assignment)| (assignment.clone(), period)).collect();
    let sheets = open_all(tx, &wanted).await?;

    let (mut changed, mut alerts) = (Vec::new(), Vec::new());
    for (before, mut sheet) in sheets.iter().zip(filled(tx.db(), sheets.clone()).await?) {
        let differing = before.days.iter().zip(sheet.days.iter()).filter(|(old, new)| old != new);
        let differing: Vec<_> =
            differing.map(|(old, new)| (new.date, old.visit_minutes, new.visit_minutes)).collect();
        if differing.is_empty() {
            continue;
        }
        if sheet.is_accepted() {
            alerts.extend(differing.into_iter().map(|(date, was, now)| {
                let note = format!(
                    "Visits on {date} now come to {now}, but timesheet {} was accepted with {was}.",
                    sheet.number
                );
                CaseEvent::new(
                    CaseEventKind::VisitAfterTimesheet,
                    sheet.organization_id,
                    sheet.provider_id.person(),
                    date,
                    note,
                )
            }));
            continue;
        }
        // Paper claims what is written on it, whatever the visits say.
        if !sheet.is_editable() && sheet.paper.is_none() {
            sheet = sheet.unsigned().moved(
                tx,
                Status::Open,
                Some("A visit changed after signing.".into()),
            );
            tx.audit_change("reopenTimesheet", before, &sheet);
        }
        sheet.version += 1;
        changed.push(sheet);
    }
    tx.save_all(&changed).await?;
    events::raise(tx, alerts).await
}
