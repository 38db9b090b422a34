//! One transaction of a pay run.

use almoner_core::db::by_id;
use almoner_core::prelude::*;
use almoner_payments::disbursements::{self, Due};
use almoner_payments::ledger;

use super::payable::Payable;
use super::statement::Payroll;
use super::{ControlTotals, LeftOut, PayRun, Payment, postings};
use crate::pay_items::{PayItem, PayItemId, PayItemStatus};
use crate::providers::{Provider, ProviderId};
use crate::timesheets::{Timesheet, TimesheetId, TimesheetStatus};

#[derive(Clone, Copy)]
pub(super) enum Wanted {
    Sheet(TimesheetId),
    Item(PayItemId),
}

/// Since they were listed, another run may have paid them or a clerk suspended them.
async fn still_payable(tx: &Tx, wanted: &[(Wanted, ProviderId)]) -> Result<Vec<Payable>> {
    tx.lock::<Provider>(&wanted.iter().map(|(_, provider)| *provider).collect::<Vec<_>>()).await?;
    let (mut sheets, mut items) = (Vec::new(), Vec::new());
    for (wanted, _) in wanted {
        match wanted {
            Wanted::Sheet(id) => sheets.push(*id),
            Wanted::Item(id) => items.push(*id),
        }
    }
    let mut sheets =
        by_id(tx.db().matching(unscoped::<Timesheet>(), Timesheet::id_column(), &sheets).await?);
    let mut items =
        by_id(tx.db().matching(unscoped::<PayItem>(), PayItem::id_column(), &items).await?);
    let payable = |(wanted, _): &(Wanted, _)| match wanted {
        Wanted::Sheet(id) => sheets
            .remove(id)
            .filter(|it| it.status == TimesheetStatus::Accepted && it.suspension_reason.is_none())
            .map(|it| Payable::Sheet(Box::new(it))),
        Wanted::Item(id) => items
            .remove(id)
            .filter(|it| it.status == PayItemStatus::Due)
            .map(|it| Payable::Item(Box::new(it))),
    };
    Ok(wanted.iter().filter_map(payable).collect())
}

/// Pays what it can, and gives what could not be calculated. The caller holds the bulk-work turn.
pub(super) async fn pay(
    tx: &Tx,
    run: &mut PayRun,
    wanted: &[(Wanted, ProviderId)],
) -> Result<Vec<LeftOut>> {
    let payables = still_payable(tx, wanted).await?;
    let (mut payroll, policy) =
        (Payroll::load(tx, &payables, run.pay_date).await?, tx.policy().await?);
    let (mut sheets, mut items, mut payments, mut sums, mut left_out) =
        (vec![], vec![], vec![], vec![], vec![]);
    for (id, payable) in tx.reserve::<Payment>(payables.len()).await?.into_iter().zip(payables) {
        let (payment, account) = match payroll.calculate(policy, run, id, &payable) {
            Ok(calculated) => calculated,
            // One provider's problem must not keep everyone else from being paid.
            Err(error @ Error::Refused(_)) => {
                left_out
                    .push(LeftOut { timesheet_number: payable.name(), reason: error.message() });
                continue;
            }
            Err(fault) => return Err(fault),
        };
        count(&mut run.totals, &payment, account.is_some());
        tx.audit("pay", &payment);
        sums.push(Due {
            organization_id: payment.organization_id,
            payee_id: payment.provider_id.person(),
            made_out_to: None,
            source: id.reference(),
            batch: run.id.reference(),
            amount: payment.net,
            on: run.pay_date,
            account,
        });
        match payable {
            Payable::Sheet(sheet) => sheets.push(
                Timesheet {
                    share_of_cost: Some(payment.share_of_cost),
                    version: sheet.version + 1,
                    ..*sheet
                }
                .moved(tx, TimesheetStatus::Paid, None),
            ),
            Payable::Item(item) => items.push(PayItem { status: PayItemStatus::Paid, ..*item }),
        }
        payments.push(payment);
    }
    if !payments.is_empty() {
        tx.insert_all(&payments).await?;
        tx.save_all(&sheets).await?;
        tx.save_all(&items).await?;
        payroll.balances.save(tx).await?;
        ledger::post(tx, payments.iter().map(postings::entry).collect()).await?;
        disbursements::issue(tx, sums).await?;
        tx.save(run).await?;
    }
    Ok(left_out)
}

fn count(totals: &mut ControlTotals, payment: &Payment, is_deposit: bool) {
    totals.payments += 1;
    totals.amounts = [totals.amounts, payment.statement.amounts].into_iter().sum();
    totals.employer_taxes += payment.employer_taxes;
    let sent = if is_deposit { &mut totals.by_deposit } else { &mut totals.by_warrant };
    *sent += payment.net;
}
