//! Moving a recipient's hours to another county's case.

use crate::case_management::rules::deadlines;
use crate::interfaces::{NewsKind, outbox};
use almoner_core::db::timeline::{Span, Timelines};
use almoner_core::prelude::*;
use almoner_registry::cases::{Case, ProgramSpan, ProgramStatus};

use crate::authorizations::Authorization;
use crate::case_management::moving;
use crate::period::PayPeriod;
use crate::timesheets::{self, timesheet};

const ACTION: &str = "completeTransfer";

/// A case is not transferred before it has hours.
pub async fn require_authorized(tx: &Tx, case: &Case) -> Result<()> {
    let hours = Timelines::<Authorization>::load(tx.db(), &[case.id]).await?;
    let message = "the case has no hours authorized; authorize them before it is transferred";
    let found = hours.on(case.id, tx.today()).map(drop);
    found.ok_or_else(|| refuse(ErrorCode::TransferNotAuthorized, "caseId", message))
}

/// Closes one case on the eve of `starts_on`, and carries its standing and hours to the other.
/// Hours that the receiving county has already authorized stand. Both cases are locked.
pub async fn hand_over(tx: &Tx, (from, to): (&Case, &Case), starts_on: Date) -> Result<()> {
    moving::refuse_if_heard(tx.db(), from).await?;
    refuse_if_claimed(tx.db(), from, starts_on).await?;
    let onward = Days::new(starts_on, None);
    let mut statuses = Timelines::<ProgramSpan>::load(tx.db(), &[from.id, to.id]).await?;
    let mut hours = Timelines::<Authorization>::load(tx.db(), &[from.id, to.id]).await?;
    let eve = starts_on.plus_days(-1);
    let is_open = |case: &Case| {
        statuses.on(case.id, eve).is_some_and(|span| span.status == ProgramStatus::Eligible)
    };
    if is_open(from) && is_open(to) {
        let message = format!(
            "both cases are open on {eve}; close the receiving one until the handover, or agree an earlier one"
        );
        return Err(refuse(ErrorCode::BenefitOverlap, "", message));
    }
    let gap = |what: &str| {
        let message = format!(
            "the sending case {what} on {starts_on}; put that right, or agree an earlier handover"
        );
        refuse(ErrorCode::BenefitGap, "", message)
    };
    let standing =
        statuses.on(from.id, starts_on).filter(|span| span.status != ProgramStatus::Terminated);
    let standing = standing.cloned().ok_or_else(|| gap("is closed"))?;
    // Hours from before the receiving case last closed are not a new authorization.
    let closed_on = statuses
        .on(to.id, eve)
        .filter(|span| span.status == ProgramStatus::Terminated)
        .map(|span| span.starts_on);
    let has_own_hours =
        hours.on(to.id, starts_on).is_some_and(|span| Some(span.starts_on) >= closed_on);
    if has_own_hours {
        require_notice(tx, (hours.on(from.id, starts_on), hours.on(to.id, starts_on)), starts_on)
            .await?;
    } else {
        hours.on(from.id, starts_on).ok_or_else(|| gap("has no hours"))?;
        for span in
            hours.of(from.id).to_vec().into_iter().filter(|span| span.days().overlaps(onward))
        {
            let moved =
                Authorization { case_id: to.id, starts_on: span.starts_on.max(starts_on), ..span };
            hours.put(tx, ACTION, to, hours.until_next(moved));
        }
    }
    for span in
        statuses.of(from.id).to_vec().into_iter().filter(|span| span.days().overlaps(onward))
    {
        let moved =
            ProgramSpan { case_id: to.id, starts_on: span.starts_on.max(starts_on), ..span };
        statuses.put(tx, ACTION, to, moved);
    }
    let reason = Some("Inter-county transfer".to_owned());
    let closed = ProgramSpan {
        status: ProgramStatus::Terminated,
        reason,
        starts_on,
        ends_on: None,
        ..standing
    };
    statuses.put(tx, ACTION, from, closed);
    statuses.save(tx).await?;
    hours.cut(from.id, onward);
    hours.save(tx).await?;
    if !has_own_hours {
        Box::pin(moving::carry_over(tx, (from, to), starts_on)).await?;
    }
    Box::pin(crate::case_management::profile::carry_over(tx, (from, to))).await?;
    Box::pin(outbox::tell(tx, from, NewsKind::Closed, starts_on, None)).await?;
    Box::pin(outbox::tell(tx, to, NewsKind::Reopened, starts_on, None)).await?;
    Box::pin(moving::end_assignments(tx, from, starts_on)).await
}

/// The new county's own hours can be a cut, whose notice was the one that approved them.
async fn require_notice(
    tx: &Tx,
    hours: (Option<&Authorization>, Option<&Authorization>),
    starts_on: Date,
) -> Result<()> {
    let (Some(old), Some(new)) = hours else { return Ok(()) };
    let earliest =
        deadlines::earliest_adverse(tx.policy().await?, new.recorded_at.date_in(tx.app().zone))?;
    if new.basis.is_some() && new.is_worse_than(old) && starts_on < earliest {
        let message = format!(
            "the new county's hours are a cut, whose notice allows {earliest} at the earliest; agree a later handover"
        );
        return Err(refuse(ErrorCode::NoticeTooLate, "", message));
    }
    Ok(())
}

async fn refuse_if_claimed(db: &Connection, from: &Case, starts_on: Date) -> Result<()> {
    let accepted = timesheets::accepted()
        .filter(timesheet::Column::CaseId.eq(from.id))
        .filter(timesheet::Column::Period.gte(PayPeriod::of(starts_on)));
    let last = accepted.all(db).await?.iter().map(|sheet| sheet.period.days().last).max();
    last.map_or(Ok(()), |last| {
        let message = format!(
            "the sending county has accepted timesheets through {last}; agree a handover after that"
        );
        Err(refuse(ErrorCode::BenefitOverlap, "", message))
    })
}
