//! What determinations and issuances do to recovery accounts. The case is locked.

use super::policy::CLAIM_MONTHS;
use super::{
    RecoveryAccount, RecoveryCause, RecoveryEntry, RecoveryEntryKind as Kind,
    RecoveryStatus as Status, account, entry, rules,
};
use crate::determinations::Determination;
use crate::issuances::Issuance;
use crate::prelude::*;

fn on_case(case: CaseId, program: Program) -> Select<account::Entity> {
    unscoped::<RecoveryAccount>()
        .filter(account::Column::CaseId.eq(case))
        .filter(account::Column::Program.eq(program))
}

/// The overissuances on record for a program, by month.
pub(crate) async fn claimed(
    db: &Connection,
    case: &Case,
    program: Program,
) -> Result<Vec<(Month, Cents)>> {
    let accounts = on_case(case.id, program)
        .filter(account::Column::Status.ne(Status::Void))
        .select_only()
        .column(account::Column::Id);
    let entries = unscoped::<RecoveryEntry>()
        .filter(entry::Column::Kind.eq(Kind::Overissuance))
        .filter(entry::Column::RecoveryAccountId.in_subquery(accounts.into_query()));
    Ok(entries.all(db).await?.into_iter().filter_map(|it| Some((it.month?, it.amount))).collect())
}

/// The account that takes a determination's overissuance, if it has one.
pub(crate) async fn account_for(
    db: &Connection,
    it: &Determination,
) -> Result<Option<RecoveryAccount>> {
    if !it.overissuance.is_positive() {
        return Ok(None);
    }
    let found = on_case(it.case_id, it.program)
        .filter(account::Column::Id.is_in(it.recovery_account_id))
        .filter(account::Column::Status.eq(Status::Pending))
        .one(db)
        .await?;
    let message = format!(
        "{} was overissued; give a pending account of this case and program, from openRecoveryAccount",
        it.overissuance
    );
    let account = found
        .ok_or_else(|| refuse(ErrorCode::RecoveryAccountRequired, "recoveryAccountId", message))?;
    if account.cause == RecoveryCause::Ae
        && it
            .budget
            .calfresh
            .as_ref()
            .is_some_and(|budget| budget.unreported_earnings.is_positive())
    {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "recoveryAccountId",
            "its earnings are marked unreported, which is no agency error; correct the income or the account's cause",
        ));
    }
    Ok(Some(account))
}

pub(crate) async fn claim(tx: &Tx, it: &Determination) -> Result<()> {
    let Some(account) = account_for(tx.db(), it).await? else { return Ok(()) };
    let months = tx.policy().await?.get(&CLAIM_MONTHS, account.discovered_on)?.value;
    if account.cause != RecoveryCause::Ipv
        && account.discovered_on.month().since(it.month) > months.into()
    {
        let message = format!(
            "a claim reaches back only {months} months from its discovery; reject this determination"
        );
        return Err(refuse(ErrorCode::RangeTooLong, "recoveryAccountId", message));
    }
    let line = RecoveryEntry {
        source: Some(it.id.reference()),
        month: Some(it.month),
        paid: Some(it.previous),
        correct: Some(it.decision.amount),
        ..account.entry(tx, Kind::Overissuance, it.overissuance)
    };
    account.post(tx, line).await.map(drop)
}

/// Keeps back part of an ongoing allotment for the oldest active account, and says how much.
pub(crate) async fn reduce(tx: &Tx, it: &Issuance) -> Result<Cents> {
    use account::Column;
    let active = on_case(it.case_id, it.program)
        .filter(Column::Status.eq(Status::Active))
        .filter(Column::Balance.gt(Cents::ZERO))
        .filter(Column::CollectsFrom.lte(it.month));
    let Some(account) =
        active.order_by_asc(Column::DiscoveredOn).order_by_asc(Column::Id).one(tx.db()).await?
    else {
        return Ok(Cents::ZERO);
    };
    let amount = rules::reduction(
        tx.policy().await?,
        it.month,
        (it.kind, false, it.authorized),
        (account.cause, account.balance),
    )?;
    let line = RecoveryEntry {
        source: Some(it.id.reference()),
        month: Some(it.month),
        ..account.entry(tx, Kind::BenefitReduction, Cents::ZERO - amount)
    };
    account.post(tx, line).await.map(|_| amount)
}

/// What a voided issuance had kept back is owed again, unless its account has since been closed.
pub(crate) async fn give_back(tx: &Tx, it: &Issuance) -> Result<()> {
    for taken in unscoped::<RecoveryEntry>()
        .filter(entry::Column::Source.eq(it.id.reference()))
        .all(tx.db())
        .await?
    {
        let account: RecoveryAccount = read(tx.db(), taken.recovery_account_id).await?;
        let account = account
            .post(
                tx,
                RecoveryEntry {
                    amount: Cents::ZERO - taken.amount,
                    posted_on: tx.today(),
                    ..taken
                },
            )
            .await?;
        if account.status >= Status::Terminated {
            account
                .post(tx, account.entry(tx, Kind::WriteOff, Cents::ZERO - account.balance))
                .await?;
        }
    }
    Ok(())
}
