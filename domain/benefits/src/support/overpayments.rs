//! An advance that is owed back. Nothing is ever kept back for it.

use super::{SupportLine, SupportLineId, correcting};
use crate::prelude::*;
use crate::recovery::{
    self, RecoveryAccount, RecoveryCause, RecoveryEntry, RecoveryEntryKind, RecoveryStatus,
    account, entry,
};
use crate::sites::{Duty, Site};

/// An advance for an activity that the participant did not attend as required. They are sent a
/// repayment notice.
#[derive(Clone, Debug, InputObject)]
pub struct RaiseSupportOverpaymentInput {
    /// The line that was paid.
    pub support_line_id: SupportLineId,
    /// How much is owed, up to what was paid.
    pub amount: Cents,
    /// Repeating a key returns the first result.
    pub idempotency_key: Option<String>,
}

async fn accounts(db: &Connection, line: &SupportLine) -> Result<Vec<RecoveryAccount>> {
    let entries = unscoped::<RecoveryEntry>()
        .filter(entry::Column::Source.eq(line.id.reference()))
        .all(db)
        .await?;
    let standing = unscoped::<RecoveryAccount>()
        .filter(account::Column::Status.ne(RecoveryStatus::Void))
        .order_by_asc(account::Column::Id);
    db.matching(
        standing,
        account::Column::Id,
        &entries.iter().map(|it| it.recovery_account_id).collect::<Vec<_>>(),
    )
    .await
}

/// What is on record as overpaid on a line.
pub(super) async fn claimed(db: &Connection, line: &SupportLine) -> Result<Cents> {
    Ok(accounts(db, line).await?.iter().map(|it| it.original_balance).sum())
}

/// A line's oldest account that has a balance.
pub(super) async fn owing(db: &Connection, line: &SupportLine) -> Result<Option<RecoveryAccount>> {
    Ok(accounts(db, line).await?.into_iter().find(|it| it.balance.is_positive()))
}

pub async fn raise(tx: &Tx, input: RaiseSupportOverpaymentInput) -> Result<RecoveryAccount> {
    let (case, line, payment) =
        correcting::posted(tx, Permission::WorkSupport, input.support_line_id).await?;
    Site::for_duty(tx, line.site_id, Duty::Authorize).await?;
    let paid = payment.paid(tx.db(), &line).await? - claimed(tx.db(), &line).await?;
    if !(Cents(1)..=paid).contains(&input.amount) {
        return Err(refuse(
            ErrorCode::InvalidInput,
            "amount",
            format!("give an amount above zero, and up to the {paid} that was paid"),
        ));
    }
    let new =
        RecoveryAccount::new(tx, &case, Program::Wtw, (RecoveryCause::Ihe, tx.today())).await?;
    let new = RecoveryAccount {
        person_id: line.person_id,
        support_payment_id: Some(payment.id),
        responsible_ids: Document(vec![line.person_id]),
        ..new
    };
    let account = add(tx, "raiseSupportOverpayment", new).await?;
    let owed = RecoveryEntry {
        source: Some(line.id.reference()),
        month: Some(line.starts_on.month()),
        paid: Some(paid),
        correct: Some(paid - input.amount),
        ..account.entry(tx, RecoveryEntryKind::Overissuance, input.amount)
    };
    recovery::send_notice(tx, &case, &account.post(tx, owed).await?).await
}
