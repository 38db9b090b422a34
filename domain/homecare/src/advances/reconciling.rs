use almoner_core::db::{BULK_WORK, group_by};
use almoner_core::prelude::*;
use almoner_payments::ledger::{self, Account};
use almoner_registry::events::{self, CaseEvent, CaseEventKind};

use super::advance::Column;
use super::{Advance, AdvanceId, AdvanceStatus as Status};
use crate::period::PayPeriod;
use crate::policy::ADVANCE_OVERDUE_DAYS;
use crate::records::refuse_own;
use crate::timesheets::{Timesheet, TimesheetStatus, timesheet};

/// Closes an advance that its timesheets do not account for. What is not repaid is written off.
#[derive(Clone, Debug, InputObject)]
pub struct ForceAdvanceBalanceInput {
    /// The advance.
    pub advance_id: AdvanceId,
    /// What the recipient has handed back.
    #[graphql(default)]
    pub repaid: Cents,
    /// Why.
    pub reason: String,
}

/// Judges the advances of the months that have ended.
pub(crate) async fn reconcile(tx: &Tx) -> Result<()> {
    tx.take_turn(BULK_WORK).await?;
    let (db, today) = (tx.db(), tx.today());
    let unsettled = unscoped::<Advance>()
        .filter(Column::Status.is_in([Status::Open, Status::Overpaid]))
        .filter(Column::Month.lt(today.month()));
    let advances = unsettled.order_by_asc(Column::Id).all(db).await?;
    let Some(first) = advances.iter().map(|advance| advance.month).min() else { return Ok(()) };
    let current = unscoped::<Timesheet>()
        .filter(timesheet::Column::IsCurrent.eq(true))
        .filter(timesheet::Column::Period.gte(PayPeriod::of(first.first_day())));
    let sheets = db
        .matching(
            current,
            timesheet::Column::RecipientId,
            &advances.iter().map(|it| it.recipient_id).collect::<Vec<_>>(),
        )
        .await?;
    let (sheets, days) = (
        group_by(sheets, |sheet| (sheet.recipient_id, sheet.period.month())),
        tx.policy().await?.get(&ADVANCE_OVERDUE_DAYS, today)?.value,
    );
    for before in advances {
        let are_in = sheets
            .get(&(before.recipient_id, before.month))
            .is_some_and(|sheets| sheets.iter().all(|sheet| sheet.status == TimesheetStatus::Paid));
        let due_on = before.pay_date.plus_days(days.into());
        let status = match (are_in, today >= due_on) {
            // Rounding each sheet's taxes may leave a cent or two.
            _ if before.worked_gross >= before.amounts.gross => Status::Reconciled,
            (false, false) => Status::Open,
            _ => Status::Overpaid,
        };
        if status == Status::Overpaid && !are_in {
            let note = format!(
                "Timesheets for the advance of {} are missing, so it is presumed overpaid.",
                before.month
            );
            events::raise(
                tx,
                vec![CaseEvent::new(
                    CaseEventKind::AdvanceTimesheetOverdue,
                    before.organization_id,
                    before.recipient_id,
                    due_on,
                    note,
                )],
            )
            .await?;
        }
        tx.change("reconcileAdvance", &before, Advance { status, ..before.clone() }).await?;
    }
    Ok(())
}

pub async fn force_balance(tx: &Tx, input: ForceAdvanceBalanceInput) -> Result<Advance> {
    let (scope, mut problems) = (tx.may(Permission::ManagePayments)?, Problems::default());
    tx.take_turn(BULK_WORK).await?;
    let before: Advance = tx.edit(scope, input.advance_id, "advanceId").await?;
    refuse_own(tx, before.recipient_id, "advanceId")?;
    if before.status == Status::Forced || before.month >= tx.today().month() {
        problems.add(
            ErrorCode::InvalidTransition,
            "advanceId",
            "it is already closed, or its month has not ended",
        );
    } else if !(Cents::ZERO..=before.outstanding).contains(&input.repaid) {
        problems.invalid(
            "repaid",
            format!("give up to the {} that is outstanding", before.outstanding),
        );
    }
    let waiting = unscoped::<Timesheet>()
        .filter(timesheet::Column::RecipientId.eq(before.recipient_id))
        .filter(timesheet::Column::Period.is_in(PayPeriod::covering(before.month.days())))
        .filter(timesheet::Column::Status.is_in([
            TimesheetStatus::Submitted,
            TimesheetStatus::Approved,
            TimesheetStatus::Held,
            TimesheetStatus::Accepted,
        ]));
    if let Some(sheet) = waiting.one(tx.db()).await? {
        problems.add(
            ErrorCode::InvalidTransition,
            "advanceId",
            format!(
                "timesheet {} may still account for it; settle and pay that first",
                sheet.number
            ),
        );
    }
    let reason = problems.note("reason", &input.reason);
    problems.finish()?;
    let mut entry = before.entry(
        tx.today(),
        (Account::CashReceived, Account::AdvancesClosed),
        before.outstanding,
    );
    entry.debits = vec![
        (Account::CashReceived, input.repaid),
        (Account::AdvancesWrittenOff, before.outstanding - input.repaid),
    ];
    ledger::post(tx, vec![entry]).await?;
    let after = Advance { status: Status::Forced, outstanding: Cents::ZERO, ..before.clone() };
    tx.save(&after).await?;
    tx.log(tx.event("forceAdvanceBalance").about(&after).changing(&before, &after).noting(reason));
    Ok(after)
}
