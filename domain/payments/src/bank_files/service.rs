use almoner_core::access::Reach;
use almoner_core::calendar::Calendar;
use almoner_core::db::by_id;
use almoner_core::exports::{self, Clearance, Label};
use almoner_core::organizations;
use almoner_core::prelude::*;
use almoner_registry::people::{self, TieKind, tie};

use super::nacha::{Entry, File, Originator};
use super::{BankFile, bank_file};
use crate::bank_accounts::{BankAccount, BankAccountStatus, bank_account};
use crate::disbursements::{self, Disbursement, DisbursementStatus};
use crate::policy::*;

const SEQUENCES: usize = 10_000_000;
const MODIFIERS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";

fn originator(policy: &Policy, day: Date) -> Result<Originator> {
    let mut problems = Problems::default();
    let bank = problems.keep(policy.get(&ACH_BANK_ROUTING, day))?;
    let bank_name = problems.keep(policy.get(&ACH_BANK_NAME, day))?;
    let company_id = problems.keep(policy.get(&ACH_COMPANY_ID, day))?;
    let company_name = problems.keep(policy.get(&ACH_COMPANY_NAME, day))?;
    let all = || {
        Some(Originator {
            bank: bank?.value,
            bank_name: bank_name?.value,
            company_id: company_id?.value,
            company_name: company_name?.value,
        })
    };
    problems.finish_with(all())
}

/// The first banking day on or after the pay date, and the day when its prenotes will be proved.
fn dates(policy: &Policy, pay_date: Date, today: Date) -> Result<(Date, Date)> {
    let effective = Calendar::Banking.on_or_after(policy, pay_date)?;
    let wait = policy.get(&PRENOTE_DAYS, effective)?.value;
    Ok((effective, Calendar::Banking.days_after(policy, effective.max(today), wait)?))
}

/// Refuses, before anyone is paid, a run whose file could not be written at its end.
pub async fn check_ready(tx: &Tx, pay_date: Date) -> Result<()> {
    let usable = [BankAccountStatus::Prenote, BankAccountStatus::Active];
    if unscoped::<BankAccount>()
        .filter(bank_account::Column::Status.is_in(usable))
        .one(tx.db())
        .await?
        .is_some()
    {
        originator(tx.policy().await?, tx.today())?;
        dates(tx.policy().await?, pay_date, tx.today())?;
    }
    Ok(())
}

/// Writes a run's file and marks its deposits issued. With nothing to send there is no file.
pub async fn write(
    tx: &Tx,
    (batch, purpose): (Reference, &'static str),
    organization_id: Option<OrganizationId>,
    pay_date: Date,
) -> Result<Option<BankFile>> {
    tx.take_turn("bank_files").await?;
    let reach = organizations::reach_of(tx.db(), organization_id).await?;
    let mut deposits = unscoped::<Disbursement>()
        .filter(disbursements::Column::Batch.eq(batch.clone()))
        .filter(disbursements::Column::Status.eq(DisbursementStatus::Calculated))
        .order_by_asc(disbursements::Column::Id)
        .all(tx.db())
        .await?;
    let mut unproved = awaiting_prenote(tx, &reach).await?;
    if deposits.is_empty() && unproved.is_empty() {
        return Ok(None);
    }

    let policy = tx.policy().await?;
    let (effective, proved_on) = dates(policy, pay_date, tx.today())?;
    let earlier_today = unscoped::<BankFile>()
        .filter(bank_file::Column::CreatedOn.eq(tx.today()))
        .count(tx.db())
        .await?;
    let entries = entries(tx, &deposits, &unproved).await?;
    // Trace numbers run on from file to file, so that a bank's return names one deposit.
    let previous = unscoped::<BankFile>().order_by_desc(bank_file::Column::Id).one(tx.db()).await?;
    let next = previous.map_or(1, |previous| previous.next_sequence as usize);
    let file = File {
        purpose,
        originator: originator(policy, tx.today())?,
        created: tx.now().0.with_timezone(&tx.app().zone).naive_local(),
        modifier: MODIFIERS[earlier_today as usize % MODIFIERS.len()].into(),
        effective,
        first_sequence: if next + entries.len() <= SEQUENCES { next } else { 1 },
        entries,
    };
    let id = tx.next_id::<BankFile>().await?;
    let label = Label {
        organization_id,
        file_name: format!("{}-{effective}-{}.ach", purpose.to_lowercase(), id.0),
        media_type: "text/plain; charset=us-ascii",
        clearances: vec![Clearance { permission: Permission::RevealBankAccounts, reach }],
    };
    let export =
        exports::keep_encrypted(tx, label, (file.records()?.join("\n") + "\n").as_bytes()).await?;

    for (index, deposit) in deposits.iter_mut().enumerate() {
        (deposit.status, deposit.trace_number) =
            (DisbursementStatus::Issued, Some(file.trace_number(index)));
    }
    tx.save_all(&deposits).await?;
    for account in &mut unproved {
        account.active_from = Some(proved_on);
        tx.audit("sendPrenote", account);
    }
    tx.save_all(&unproved).await?;
    let record = BankFile {
        id,
        organization_id,
        batch,
        export_id: export.id,
        created_on: tx.today(),
        effective_on: effective,
        deposits: deposits.len() as i32,
        prenotes: unproved.len() as i32,
        total: file.total(),
        next_sequence: (file.first_sequence + file.entries.len()) as i32,
    };
    tx.insert(&record).await?;
    tx.audit("writeBankFile", &record);
    Ok(Some(record))
}

async fn awaiting_prenote(tx: &Tx, reach: &Reach) -> Result<Vec<BankAccount>> {
    use bank_account::Column;
    let waiting = unscoped::<BankAccount>()
        .filter(Column::Status.eq(BankAccountStatus::Prenote))
        .filter(Column::ActiveFrom.is_null())
        .filter(
            Condition::any()
                .add(Column::PersonId.in_subquery(tie::people_of(reach, Some(TieKind::Provider))))
                .add(reach.condition(Column::OrganizationId)),
        );
    Ok(waiting.order_by_asc(Column::Id).lock_exclusive().all(tx.db()).await?)
}

/// Deposits first and in their order, so that an entry's index gives its deposit's trace number.
async fn entries(
    tx: &Tx,
    deposits: &[Disbursement],
    unproved: &[BankAccount],
) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    let credits = deposits
        .iter()
        .filter_map(|deposit| Some((deposit.bank_account_id?, Some(deposit.amount))));
    let wanted: Vec<_> = credits.chain(unproved.iter().map(|account| (account.id, None))).collect();
    for wanted in wanted.chunks(5000) {
        let ids: Vec<_> = wanted.iter().map(|(id, _)| *id).collect();
        let accounts = by_id(
            tx.db().matching(unscoped::<BankAccount>(), BankAccount::id_column(), &ids).await?,
        );
        let names = people::names(
            tx.db(),
            &accounts.values().map(|account| account.person_id).collect::<Vec<_>>(),
        )
        .await?;
        for (id, amount) in wanted {
            let account = &accounts[id];
            entries.push(Entry {
                routing: account.routing_number.parse().map_err(Error::fault)?,
                account: tx.vault().open(&account.account_number)?,
                account_type: account.account_type,
                amount: *amount,
                payee_number: account.payee_number.clone(),
                name: names[&account.person_id].clone(),
            });
        }
    }
    Ok(entries)
}
