//! Providers' shares of a recipient's month, which together stay within it.

use std::cmp::Reverse;

use almoner_core::db::timeline::{Span, Timelines};
use almoner_core::prelude::*;
use almoner_registry::cases::{Case, CaseId};
use almoner_registry::events::{self, CaseEvent, CaseEventKind};

use super::assignment::Column;
use super::{Assignment, AssignmentId, AssignmentProgram, AssignmentTerms, oldest_first};
use crate::authorizations::{Authorization, runs};

/// A provider's claim on the month, over a run of days on which they are not on leave.
#[derive(Clone, Copy)]
pub(crate) struct Share {
    pub assignment_id: AssignmentId,
    pub program: AssignmentProgram,
    pub days: Days,
    /// None draws on the shared total.
    pub minutes: Option<Minutes>,
}

pub(crate) fn of(assignment: &Assignment, terms: &[AssignmentTerms]) -> Vec<Share> {
    let share = |terms: &AssignmentTerms| {
        let days = terms.days().overlap(assignment.days()).filter(|_| !terms.on_leave)?;
        Some(Share {
            assignment_id: assignment.id,
            program: assignment.program,
            days,
            minutes: terms.monthly_minutes,
        })
    };
    terms.iter().filter_map(share).collect()
}

/// Scales shares to a total, rounding down. Spare minutes go to the largest remainders, and among
/// equals to the first.
pub fn split(shares: &[Minutes], total: Minutes) -> Vec<Minutes> {
    let sum = shares.iter().map(|share| share.0).sum::<i64>();
    if sum == 0 {
        return shares.to_vec();
    }
    let mut scaled: Vec<_> = shares.iter().map(|share| Minutes(share.0 * total.0 / sum)).collect();
    let spare = total - scaled.iter().copied().sum();
    let mut order: Vec<_> = (0..shares.len()).collect();
    order.sort_by_key(|index| Reverse(shares[*index].0 * total.0 % sum));
    for index in order.into_iter().take(spare.0 as usize) {
        scaled[index] += Minutes(1);
    }
    scaled
}

fn total_on(hours: &[Authorization], program: AssignmentProgram, day: Date) -> Option<Minutes> {
    hours.iter().find(|span| span.days().contains(day))?.minutes_for(program)
}

fn fixed_on(
    shares: &[Share],
    program: AssignmentProgram,
    day: Date,
) -> (Vec<AssignmentId>, Vec<Minutes>) {
    let current =
        shares.iter().filter(|share| share.program == program && share.days.contains(day));
    current.filter_map(|share| Some((share.assignment_id, share.minutes?))).unzip()
}

/// Refuses shares that come to more than the month on any of some days.
pub(super) fn check(
    hours: &[Authorization],
    shares: &[Share],
    program: AssignmentProgram,
    days: Days,
) -> Result<()> {
    for Days { first, .. } in
        runs(days, hours.iter().map(Span::days).chain(shares.iter().map(|share| share.days)))
    {
        let assigned: Minutes = fixed_on(shares, program, first).1.into_iter().sum();
        if let Some(total) = total_on(hours, program, first).filter(|total| *total < assigned) {
            let message = format!(
                "from {first} the providers would have {assigned} of a month of {total}; lower a share"
            );
            return Err(refuse(ErrorCode::OverAssigned, "monthlyMinutes", message));
        }
    }
    Ok(())
}

struct Staff {
    assignments: Vec<Assignment>,
    terms: Timelines<AssignmentTerms>,
    hours: Vec<Authorization>,
    shares: Vec<Share>,
}

impl Staff {
    async fn load(db: &Connection, case: CaseId) -> Result<Self> {
        let assignments = oldest_first().filter(Column::CaseId.eq(case)).all(db).await?;
        let ids: Vec<_> = assignments.iter().map(Record::id).collect();
        let terms = Timelines::<AssignmentTerms>::load(db, &ids).await?;
        let hours = Timelines::<Authorization>::load(db, &[case]).await?.of(case).to_vec();
        Ok(Self {
            shares: assignments.iter().flat_map(|it| of(it, terms.of(it.id))).collect(),
            assignments,
            terms,
            hours,
        })
    }
}

/// Checks a locked case as it has just been saved.
pub(super) async fn check_saved(tx: &Tx, assignment: &Assignment, days: Days) -> Result<()> {
    let staff = Staff::load(tx.db(), assignment.case_id).await?;
    days.overlap(assignment.days())
        .map_or(Ok(()), |days| check(&staff.hours, &staff.shares, assignment.program, days))
}

/// Scales a locked case's shares on the days whose total is no longer what it was in `before`.
pub(crate) async fn rescale(tx: &Tx, case: &Case, before: &[Authorization]) -> Result<()> {
    let Staff { assignments, mut terms, hours, shares } = Staff::load(tx.db(), case.id).await?;
    let Some(first) = hours.first().map(|span| span.starts_on) else { return Ok(()) };
    let facts: Vec<_> = before
        .iter()
        .chain(&hours)
        .map(Span::days)
        .chain(shares.iter().map(|share| share.days))
        .collect();
    let (mut changed, mut since) = (Vec::new(), None);
    for run in runs(Days::new(first, None), facts) {
        for program in [AssignmentProgram::Ihss, AssignmentProgram::Wpcs] {
            let (ids, old) = fixed_on(&shares, program, run.first);
            let total = match (
                total_on(before, program, run.first),
                total_on(&hours, program, run.first),
            ) {
                (Some(was), Some(total)) if was != total => total,
                (None, Some(total)) if total < old.iter().copied().sum() => total,
                _ => continue,
            };
            for (id, minutes) in ids.into_iter().zip(split(&old, total)) {
                let Some(assignment) = assignments.iter().find(|it| it.id == id) else { continue };
                if terms.amend(tx, "rescaleShare", assignment, (id, run), |terms| {
                    terms.monthly_minutes = Some(minutes)
                }) != Outcome::Unchanged
                {
                    changed.push(id);
                    since = since.or(Some(run.first));
                }
            }
        }
    }
    let Some(since) = since else { return Ok(()) };
    terms.save(tx).await?;
    let changed: Vec<_> = assignments
        .into_iter()
        .filter(|it| changed.contains(&it.id))
        .map(|it| Assignment { version: it.version + 1, ..it })
        .collect();
    tx.save_all(&changed).await?;
    let note = format!(
        "The hours change on {since}, and the providers' shares were scaled to them. Check them with the recipient."
    );
    events::raise(
        tx,
        vec![CaseEvent::new(
            CaseEventKind::SharesNeedChecking,
            case.organization_id,
            case.person_id,
            since,
            note,
        )],
    )
    .await
}
