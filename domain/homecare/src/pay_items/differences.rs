//! Booking what a paid timesheet turns out to be short of, or over.

use std::collections::BTreeMap;

use almoner_casework::documents::{Form, issue_form};
use almoner_core::db::group_by;
use almoner_core::prelude::*;
use almoner_registry::cases::{Case, Program};
use almoner_registry::people::Person;

use super::pay_item::Column;
use super::{PayItem, PayItemStatus};
use crate::deductions::overpayments;
use crate::pay_runs::PayKind;
use crate::records::read;
use crate::timesheets::{Earning, EarningKind, Timesheet};

pub(crate) struct Difference {
    /// The earnings that had been booked for it.
    pub was: Vec<Earning>,
    pub sheet: Timesheet,
}

/// A difference that is still waiting, either way, is taken into the new one. Gives what is to be paid.
pub(crate) async fn book(
    tx: &Tx,
    differences: Vec<Difference>,
    reason: &str,
) -> Result<Vec<PayItem>> {
    let sheets: Vec<_> = differences.iter().map(|it| it.sheet.id).collect();
    let waiting = tx
        .db()
        .matching(
            unscoped::<PayItem>().filter(Column::Status.eq(PayItemStatus::Due)),
            Column::TimesheetId,
            &sheets,
        )
        .await?;
    let (mut waiting, overpaid) = (
        group_by(waiting, |item| item.timesheet_id),
        overpayments::withdraw_untouched(tx, &sheets).await?,
    );
    let (mut ids, mut cancelled, mut due) =
        (tx.reserve::<PayItem>(sheets.len()).await?.into_iter(), Vec::new(), Vec::new());
    let mut written_off = overpayments::WrittenOff::load(tx.db(), &sheets).await?;
    for (Difference { was, sheet }, id) in differences.into_iter().zip(&mut ids) {
        let unpaid = waiting.remove(&Some(sheet.id)).unwrap_or_default();
        let overpaid = overpaid.get(&sheet.id).copied().unwrap_or_default();
        let short = lines(&was, &unpaid, overpaid, &sheet.earnings)
            .iter()
            .map(|earning| earning.amount)
            .sum();
        let kept = written_off.set_against(tx, sheet.id, short).await?;
        let earnings = lines(&was, &unpaid, overpaid + kept, &sheet.earnings);
        cancelled.extend(
            unpaid.into_iter().map(|item| PayItem { status: PayItemStatus::Cancelled, ..item }),
        );
        let gross: Cents = earnings.iter().map(|earning| earning.amount).sum();
        if gross < Cents::ZERO {
            overpayments::open(tx, &sheet, Cents::ZERO - gross, reason).await?;
        } else if gross.is_positive() {
            due.push(PayItem {
                id,
                organization_id: sheet.organization_id,
                assignment_id: sheet.assignment_id,
                case_id: sheet.case_id,
                recipient_id: sheet.recipient_id,
                provider_id: sheet.provider_id,
                timesheet_id: Some(sheet.id),
                kind: PayKind::Adjustment,
                period: sheet.period,
                program: sheet.funded_by()?,
                earnings: Document(earnings),
                gross,
                sick_on: None,
                cut_minutes: Minutes::ZERO,
                reason: reason.to_owned(),
                status: PayItemStatus::Due,
                created_on: tx.today(),
                due_on: None,
            });
        }
    }
    cancelled.iter().for_each(|item| tx.audit("cancelPayItem", item));
    due.iter().for_each(|item| tx.audit("bookAdjustment", item));
    tx.save_all(&cancelled).await?;
    tx.insert_all(&due).await.map(|()| due)
}

/// For each kind of pay, what is right less what has been paid.
fn lines(
    booked: &[Earning],
    unpaid: &[PayItem],
    overpaid: Cents,
    right: &[Earning],
) -> Vec<Earning> {
    let total = |earnings: &mut dyn Iterator<Item = &Earning>| {
        let mut sums: BTreeMap<EarningKind, (Minutes, Cents)> = BTreeMap::new();
        for earning in earnings {
            let sum = sums.entry(earning.kind).or_default();
            *sum = (sum.0 + earning.minutes, sum.1 + earning.amount);
        }
        sums
    };
    let (booked, unpaid, now) = (
        total(&mut booked.iter()),
        total(&mut unpaid.iter().flat_map(|item| item.earnings.iter())),
        total(&mut right.iter()),
    );
    let line = |kind| {
        let [booked, unpaid, now] =
            [&booked, &unpaid, &now].map(|sums| sums.get(&kind).copied().unwrap_or_default());
        let paid =
            booked.1 - unpaid.1 + if kind == EarningKind::Service { overpaid } else { Cents::ZERO };
        let (minutes, amount, mut why) =
            (now.0 - booked.0 + unpaid.0, now.1 - paid, Explanation::default());
        for source in right.iter().filter(|earning| earning.kind == kind) {
            why.steps.extend(source.explanation.steps.iter().cloned());
            source.explanation.rules.iter().for_each(|rule| why.cite(rule));
        }
        why.step(format!("{} is right, less {paid} already paid = {amount}", now.1));
        (amount != Cents::ZERO || minutes != Minutes::ZERO).then_some(Earning {
            kind,
            minutes,
            hourly_wage: None,
            week_of: None,
            amount,
            explanation: why,
        })
    };
    [EarningKind::Service, EarningKind::Travel, EarningKind::OvertimePremium]
        .into_iter()
        .filter_map(line)
        .collect()
}

pub(crate) async fn tell_of_underpayment(tx: &Tx, item: &PayItem) -> Result<()> {
    tx.lock::<Case>(&[item.case_id]).await?;
    let provider: Person = read(tx.db(), item.provider_id.person()).await?;
    let values = vec![
        ("payeeName", provider.full_name()),
        ("amount", format!("${}", item.gross)),
        ("period", item.period.dates()),
        ("reason", item.reason.clone()),
    ];
    let form = Form {
        form_number: "IHSS UNDERPAYMENT",
        program: Program::Ihss,
        outsider: Some(provider.id),
        record: item.id.reference(),
        values,
    };
    issue_form(tx, &read(tx.db(), item.case_id).await?, form).await.map(drop)
}
