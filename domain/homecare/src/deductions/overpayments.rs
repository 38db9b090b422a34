//! Wages that were paid and not owed. They stay taxable as paid, and are recovered after taxes.

use super::DeductionLine;
use std::collections::HashMap;

use almoner_casework::documents::{Form, issue_form};
use almoner_core::organizations::Counties;
use almoner_core::prelude::*;
use almoner_payments::ledger::{self, Account, Entry};
use almoner_registry::cases::{Case, Program};
use almoner_registry::people::Person;

use super::deduction::Column;
use super::line::{self, DeductionSource};
use super::{Deduction, DeductionId, DeductionKind, DeductionStatus};
use crate::records::read;
use crate::timesheets::{Timesheet, TimesheetId};

/// Money that a provider has handed back.
#[derive(Clone, Debug, InputObject)]
pub struct RecordRepaymentInput {
    /// The overpayment.
    pub deduction_id: DeductionId,
    /// How much.
    pub amount: Cents,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

/// It is held until the county decides how to recover it.
pub(crate) async fn open(tx: &Tx, sheet: &Timesheet, amount: Cents, reason: &str) -> Result<()> {
    let usual = Deduction::new(
        sheet.organization_id,
        sheet.provider_id,
        DeductionKind::Overpayment,
        sheet.period.days().first,
    );
    let owed = Deduction {
        id: tx.next_id::<Deduction>().await?,
        timesheet_id: Some(sheet.id),
        payee: "IHSS".into(),
        note: Some(reason.to_owned()),
        total: Some(amount),
        balance: Some(amount),
        status: DeductionStatus::Held,
        ..usual
    };
    post_owed(tx, &tx.put("bookOverpayment", None, owed).await?.record).await
}

pub(super) async fn post_owed(tx: &Tx, owed: &Deduction) -> Result<()> {
    post(
        tx,
        owed,
        owed.id.reference(),
        (Account::OverpaymentsReceivable, Account::OverpaidWages),
        owed.total.unwrap_or_default(),
    )
    .await
}

async fn post(
    tx: &Tx,
    owed: &Deduction,
    source: Reference,
    accounts: (Account, Account),
    amount: Cents,
) -> Result<()> {
    let county = Counties::load(tx.db())
        .await?
        .of(owed.organization_id)
        .map_or(owed.organization_id, Record::id);
    let mut entry =
        Entry::transfer(source, (owed.organization_id, county), tx.today(), accounts, amount);
    if let Some(id) = owed.timesheet_id {
        let sheet: Timesheet = read(tx.db(), id).await?;
        (entry.program, entry.fiscal_year) =
            (sheet.funded_by()?.to_string(), ledger::fiscal_year(sheet.period.days().last));
    }
    ledger::post(tx, vec![entry]).await
}

async fn lower(
    tx: &Tx,
    owed: &mut Deduction,
    source: DeductionSource,
    amount: Cents,
) -> Result<()> {
    owed.balance = owed.balance.map(|balance| balance - amount);
    let debit = if source == DeductionSource::Cash {
        Account::CashReceived
    } else {
        Account::OverpaidWages
    };
    for line in line::store(
        tx,
        Vec::from_iter(amount.is_positive().then(|| owed.line(source, tx.today(), amount))),
    )
    .await?
    {
        post(tx, owed, line.id.reference(), (debit, Account::OverpaymentsReceivable), amount)
            .await?;
    }
    Ok(())
}

pub(super) async fn write_off(tx: &Tx, owed: &mut Deduction) -> Result<()> {
    owed.status = DeductionStatus::Closed;
    lower(tx, owed, DeductionSource::WriteOff, owed.balance.unwrap_or_default()).await
}

/// Withdraws these sheets' overpayments of which nothing has been recovered, and gives their sums.
pub(crate) async fn withdraw_untouched(
    tx: &Tx,
    sheets: &[TimesheetId],
) -> Result<HashMap<TimesheetId, Cents>> {
    let (open, mut sums) = (
        unscoped::<Deduction>().filter(Column::Status.ne(DeductionStatus::Closed)),
        HashMap::new(),
    );
    for before in tx.db().matching(open, Column::TimesheetId, sheets).await? {
        let Some((sheet, total)) =
            before.timesheet_id.zip(before.total).filter(|_| before.balance == before.total)
        else {
            continue;
        };
        let mut after = Deduction { status: DeductionStatus::Closed, ..before.clone() };
        lower(tx, &mut after, DeductionSource::Withdrawn, total).await?;
        tx.change("withdrawOverpayment", &before, after).await?;
        *sums.entry(sheet).or_default() += total;
    }
    Ok(sums)
}

async fn lines_of(
    db: &Connection,
    owed: &[Deduction],
    sources: &[DeductionSource],
) -> Result<Vec<DeductionLine>> {
    let lines =
        unscoped::<DeductionLine>().filter(line::Column::Source.is_in(sources.iter().copied()));
    db.matching(lines, line::Column::DeductionId, &owed.iter().map(Record::id).collect::<Vec<_>>())
        .await
}

pub(crate) async fn is_partly_recovered(db: &Connection, sheet: TimesheetId) -> Result<bool> {
    let owed = unscoped::<Deduction>().filter(Column::TimesheetId.eq(sheet)).all(db).await?;
    let lines = lines_of(db, &owed, &[DeductionSource::Pay, DeductionSource::Cash]).await?;
    Ok(lines.iter().map(|line| line.amount).sum::<Cents>().is_positive())
}

/// Overpaid wages that providers were allowed to keep, by timesheet.
pub(crate) struct WrittenOff(HashMap<Option<TimesheetId>, Vec<(Deduction, Cents)>>);

impl WrittenOff {
    pub async fn load(db: &Connection, sheets: &[TimesheetId]) -> Result<Self> {
        let owed = db.matching(unscoped::<Deduction>(), Column::TimesheetId, sheets).await?;
        let lines = lines_of(db, &owed, &[DeductionSource::WriteOff]).await?;
        let sum =
            |id| lines.iter().filter(|line| line.deduction_id == id).map(|line| line.amount).sum();
        let sums =
            owed.into_iter().map(|it| (sum(it.id), it)).map(|(amount, it)| (it, amount)).collect();
        Ok(Self(almoner_core::db::group_by(sums, |(it, _): &(Deduction, Cents)| it.timesheet_id)))
    }

    /// How much of what a sheet is now short of the provider already has. Each cent counts once.
    pub async fn set_against(
        &mut self,
        tx: &Tx,
        sheet: TimesheetId,
        short: Cents,
    ) -> Result<Cents> {
        let (mut kept, mut lines) = (Cents::ZERO, Vec::new());
        for (owed, amount) in self.0.remove(&Some(sheet)).unwrap_or_default() {
            let amount = amount.min(short.above(kept));
            if amount.is_positive() {
                kept += amount;
                lines.push(owed.line(DeductionSource::WriteOff, tx.today(), Cents::ZERO - amount));
                lines.push(owed.line(DeductionSource::Withdrawn, tx.today(), amount));
                tx.audit("withdrawOverpayment", &owed);
            }
        }
        line::store(tx, lines).await.map(|_| kept)
    }
}

pub async fn record_repayment(tx: &Tx, input: RecordRepaymentInput) -> Result<Deduction> {
    let before = super::service::locked(tx, input.deduction_id).await?;
    let balance = before.balance.filter(|_| before.kind == DeductionKind::Overpayment);
    let balance = balance.ok_or_else(|| not_found("deductionId", "overpayment"))?;
    if !(Cents(1)..=balance).contains(&input.amount) {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "amount",
            format!("give an amount above zero, and no more than the {balance} that is owed"),
        ));
    }
    let mut after = before.clone();
    lower(tx, &mut after, DeductionSource::Cash, input.amount).await?;
    tx.change("recordRepayment", &before, after).await
}

pub(super) async fn tell(tx: &Tx, owed: &Deduction) -> Result<()> {
    let Some(id) = owed.timesheet_id else { return Ok(()) };
    let (sheet, provider) = (
        read::<Timesheet>(tx.db(), id).await?,
        read::<Person>(tx.db(), owed.provider_id.person()).await?,
    );
    tx.lock::<Case>(&[sheet.case_id]).await?;
    let values = vec![
        ("payeeName", provider.full_name()),
        ("amount", format!("${}", owed.total.unwrap_or_default())),
        ("period", sheet.period.dates()),
        ("reason", owed.note.clone().unwrap_or_default()),
    ];
    let form = Form {
        form_number: "IHSS OVERPAYMENT",
        program: Program::Ihss,
        outsider: Some(provider.id),
        record: owed.id.reference(),
        values,
    };
    issue_form(tx, &read(tx.db(), sheet.case_id).await?, form).await.map(drop)
}
