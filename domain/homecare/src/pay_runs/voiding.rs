//! Undoing a payment whose money has not gone.

use almoner_core::db::BULK_WORK;
use almoner_core::prelude::*;
use almoner_payments::disbursements::warrants;
use almoner_payments::ledger;

use super::payment::{Column, Statement};
use super::{PayKind, Payment, PaymentId, postings};
use crate::advances::{Advance, AdvanceStatus, advance};
use crate::assignments::Assignment;
use crate::deductions::{self, overpayments};
use crate::pay_items::{self, PayItem, PayItemStatus, pay_item};
use crate::providers::Provider;
use crate::records::{read, refuse_own};
use crate::taxes::totals::{Quarter, WageTotals};
use crate::taxes::{PayLine, PayLineKind};
use crate::timesheets::{self, Earning, EarningKind, TimesheetId};

/// A payment that should not have been made, and whose warrant has not been cashed. Its taxes,
/// deductions, share of cost and hours are all given back, and its timesheet is opened again.
#[derive(Clone, Debug, InputObject)]
pub struct VoidPaymentInput {
    /// The payment.
    pub payment_id: PaymentId,
    /// Why. The provider sees it.
    pub reason: String,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

fn cannot(message: &str) -> Error {
    refuse(ErrorCode::InvalidTransition, "paymentId", message)
}

/// Gives the new payment, which is the old one's negative.
pub async fn void(tx: &Tx, input: VoidPaymentInput) -> Result<Payment> {
    let (db, mut problems) = (tx.db(), Problems::default());
    let paid: Payment =
        tx.may(Permission::ManagePayments)?.get(db, input.payment_id, "paymentId").await?;
    refuse_own(tx, paid.provider_id.person(), "paymentId")?;
    let reason = problems.text("reason", &input.reason);
    problems.finish()?;
    tx.take_turn(BULK_WORK).await?;
    tx.lock::<Provider>(&[paid.provider_id]).await?;
    if paid.kind == PayKind::Void
        || unscoped::<Payment>().filter(Column::VoidsId.eq(paid.id)).one(db).await?.is_some()
    {
        return Err(cannot("it is a void, or has been voided"));
    }
    if paid.kind != PayKind::FicaRefund && is_refunded(db, &paid).await? {
        return Err(cannot(
            "its year's FICA has been refunded; void the refund first, or correct the timesheet",
        ));
    }
    warrants::stop(tx, paid.id.reference(), "paymentId", &reason).await?;

    let job: Assignment = read(db, paid.assignment_id).await?;
    let mut wages = WageTotals::load(tx, &[&job], paid.tax_year..=paid.tax_year).await?;
    let mut void = negative(tx, &paid, &reason).await?;
    wages.update(
        &job,
        Quarter { year: paid.tax_year, quarter: paid.tax_quarter, carried_over: false },
        |before| [before, void.statement.amounts].into_iter().sum(),
    );
    void.statement.year_to_date = wages.year_to_date(&job, paid.tax_year);
    wages.save(tx).await?;
    tx.insert(&void).await?;
    tx.log(tx.event("voidPayment").about(&paid).noting(&reason));
    ledger::post(tx, vec![postings::entry(&void)]).await?;
    deductions::give_back(tx, paid.id, void.id).await?;

    if let Some(sheet) = paid.timesheet_id {
        drop_differences(tx, sheet, &reason).await?;
        restore_advance(tx, &paid).await?;
        timesheets::void(tx, sheet, &reason).await?;
    } else if let Some(id) = paid.pay_item_id {
        let item = pay_items::call_off(tx, read(db, id).await?, &reason).await?;
        if item.kind == PayKind::Adjustment {
            // The timesheet still comes to the same, so the difference is still owed.
            tx.put(
                "bookAdjustment",
                None,
                PayItem { id: tx.next_id::<PayItem>().await?, status: PayItemStatus::Due, ..item },
            )
            .await?;
        }
    }
    Ok(void)
}

async fn is_refunded(db: &Connection, paid: &Payment) -> Result<bool> {
    let refunds = unscoped::<PayItem>()
        .filter(pay_item::Column::ProviderId.eq(paid.provider_id))
        .filter(pay_item::Column::RecipientId.eq(paid.recipient_id))
        .filter(pay_item::Column::Kind.eq(PayKind::FicaRefund))
        .filter(pay_item::Column::Status.eq(PayItemStatus::Paid));
    Ok(refunds
        .all(db)
        .await?
        .iter()
        .any(|refund| refund.period.days().last.year() == paid.tax_year))
}

async fn negative(tx: &Tx, paid: &Payment, reason: &str) -> Result<Payment> {
    let (less, was) = (|amount: Cents| Cents::ZERO - amount, &*paid.statement);
    let lines = |lines: &[PayLine]| {
        lines.iter().map(|line| PayLine { amount: less(line.amount), ..line.clone() }).collect()
    };
    let earning = |it: &Earning| Earning {
        minutes: Minutes::ZERO - it.minutes,
        amount: less(it.amount),
        ..it.clone()
    };
    let statement = Statement {
        note: Some(format!("This voids the payment of {}: {reason}", paid.pay_date)),
        earnings: was.earnings.iter().map(earning).collect(),
        cutbacks: Vec::new(),
        deductions: lines(&was.deductions),
        employer_taxes: lines(&was.employer_taxes),
        amounts: was.amounts.negated(),
        ..was.clone()
    };
    Ok(Payment {
        id: tx.next_id::<Payment>().await?,
        pay_run_id: None,
        timesheet_id: None,
        pay_item_id: None,
        voids_id: Some(paid.id),
        kind: PayKind::Void,
        pay_date: tx.today().max(paid.pay_date),
        gross: less(paid.gross),
        taxes: less(paid.taxes),
        share_of_cost: less(paid.share_of_cost),
        deductions: less(paid.deductions),
        net: less(paid.net),
        employer_taxes: less(paid.employer_taxes),
        federal_share: less(paid.federal_share),
        state_share: less(paid.state_share),
        county_share: less(paid.county_share),
        statement: Document(statement),
        ..paid.clone()
    })
}

/// A sheet's later differences go with it, so none of them may have changed hands.
async fn drop_differences(tx: &Tx, sheet: TimesheetId, reason: &str) -> Result<()> {
    overpayments::withdraw_untouched(tx, &[sheet]).await?;
    if overpayments::is_partly_recovered(tx.db(), sheet).await? {
        return Err(cannot(
            "part of its overpayment has been recovered; correct the timesheet instead",
        ));
    }
    for item in
        unscoped::<PayItem>().filter(pay_item::Column::TimesheetId.eq(sheet)).all(tx.db()).await?
    {
        match item.status {
            PayItemStatus::Paid => {
                return Err(cannot("its timesheet has had an adjustment paid; void that first"));
            }
            PayItemStatus::Due => drop(pay_items::call_off(tx, item, reason).await?),
            _ => {}
        }
    }
    Ok(())
}

async fn restore_advance(tx: &Tx, paid: &Payment) -> Result<()> {
    if paid.statement.deductions.iter().all(|line| line.kind != PayLineKind::AdvancePay) {
        return Ok(());
    }
    let found = unscoped::<Advance>()
        .filter(advance::Column::RecipientId.eq(paid.recipient_id))
        .filter(advance::Column::Month.eq(paid.period.month()));
    let before =
        found.one(tx.db()).await?.filter(|it| it.status != AdvanceStatus::Forced).ok_or_else(
            || cannot("its month's advance has been closed; correct the timesheet instead"),
        )?;
    let service: Minutes = paid
        .statement
        .earnings
        .iter()
        .filter(|it| it.kind == EarningKind::Service)
        .map(|it| it.minutes)
        .sum();
    let after = Advance {
        outstanding: before.outstanding + paid.statement.amount(PayLineKind::AdvancePay),
        worked_minutes: before.worked_minutes - service,
        worked_gross: before.worked_gross - paid.gross,
        status: AdvanceStatus::Open,
        ..before.clone()
    };
    tx.change("reconcileAdvance", &before, after).await.map(drop)
}
