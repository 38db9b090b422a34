//! Paying one batch of timesheets in one transaction.

use almoner_core::db::by_id;
use almoner_core::prelude::*;
use almoner_payments::disbursements::{self, Due};
use almoner_payments::ledger;

use super::statement::{Calculated, Payroll};
use super::{ControlTotals, LeftOut, PayRun, Payment};
use crate::providers::{Provider, ProviderId};
use crate::timesheets::{Timesheet, TimesheetId, TimesheetStatus, timesheet};

/// Pays those of `wanted` that are still payable, in that order, and gives back the ones that
/// could not be calculated. The caller holds the bulk-work turn.
pub(super) async fn pay(
    tx: &Tx,
    run: &mut PayRun,
    wanted: &[(TimesheetId, ProviderId)],
) -> Result<Vec<LeftOut>> {
    let (ids, providers): (Vec<_>, Vec<_>) = wanted.iter().copied().unzip();
    tx.lock::<Provider>(&providers).await?;
    // Since they were listed, another run may have paid them or a clerk suspended them.
    let mut payable =
        by_id(tx.db().matching(unscoped::<Timesheet>(), timesheet::Column::Id, &ids).await?);
    payable.retain(|_, sheet| {
        sheet.status == TimesheetStatus::Accepted && sheet.suspension_reason.is_none()
    });
    let sheets: Vec<_> = ids.iter().filter_map(|id| payable.remove(id)).collect();

    let mut payroll = Payroll::load(tx, &sheets, run.pay_date).await?;
    let policy = tx.policy().await?;
    let (mut paid, mut payments, mut entries, mut sums, mut left_out) =
        (vec![], vec![], vec![], vec![], vec![]);
    for (id, sheet) in tx.reserve::<Payment>(sheets.len()).await?.into_iter().zip(sheets) {
        let calculated = match payroll.calculate(policy, run, id, &sheet) {
            Ok(calculated) => calculated,
            // One sheet's problem must not keep everyone else from being paid.
            Err(error @ Error::Refused(_)) => {
                left_out.push(LeftOut { timesheet_number: sheet.number, reason: error.message() });
                continue;
            }
            Err(fault) => return Err(fault),
        };
        count(&mut run.totals, &calculated);
        let Calculated { payment, entry, account, .. } = calculated;
        tx.audit("pay", &payment);
        sums.push(Due {
            organization_id: payment.organization_id,
            payee_id: payment.provider_id.person(),
            source: id.reference(),
            batch: run.id.reference(),
            amount: payment.net,
            on: run.pay_date,
            account,
        });
        let settled = Timesheet {
            share_of_cost: Some(payment.share_of_cost),
            version: sheet.version + 1,
            ..sheet
        };
        paid.push(settled.moved(tx, TimesheetStatus::Paid, None));
        entries.push(entry);
        payments.push(payment);
    }

    if !payments.is_empty() {
        tx.insert_all(&payments).await?;
        tx.save_all(&paid).await?;
        payroll.totals.save(tx).await?;
        ledger::post(tx, entries).await?;
        disbursements::issue(tx, sums).await?;
        tx.save(run).await?;
    }
    Ok(left_out)
}

fn count(totals: &mut ControlTotals, calculated: &Calculated) {
    totals.payments += 1;
    totals.amounts = [totals.amounts, calculated.amounts].into_iter().sum();
    totals.employer_taxes += calculated.payment.employer_taxes;
    let sent =
        if calculated.account.is_some() { &mut totals.by_deposit } else { &mut totals.by_warrant };
    *sent += calculated.amounts.net;
}
