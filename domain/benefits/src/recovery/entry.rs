use almoner_payments::ledger::{self, Account, Entry};

use super::{RecoveryAccount, RecoveryAccountId};
use crate::prelude::*;

code_enum! {
    /// What moved a recovery account's balance.
    pub enum RecoveryEntryKind {
        /// A month was paid too much.
        Overissuance,
        /// It was kept back from an allotment, or given back when that was voided.
        BenefitReduction,
        /// It was handed back, or its receipt was voided.
        Repayment,
        /// The account was discharged, terminated or voided.
        WriteOff,
    }
}

pub use Model as RecoveryEntry;

id!(RecoveryEntryId, "RecoveryEntry");

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "recovery_entries")]
#[graphql(name = "RecoveryEntryFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: RecoveryEntryId,
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub recovery_account_id: RecoveryAccountId,
    #[graphql(skip)]
    pub source: Option<Reference>,
    /// What it is.
    pub kind: RecoveryEntryKind,
    /// The benefit month.
    pub month: Option<Month>,
    /// What an overissued month had been paid.
    pub paid: Option<Cents>,
    /// What it should have been.
    pub correct: Option<Cents>,
    /// What it adds to the balance, or if negative takes off.
    pub amount: Cents,
    /// When.
    pub posted_on: Date,
}

record!(RecoveryEntryId);
guarded!(ReadBenefits, own: []);

impl RecoveryAccount {
    pub(crate) fn entry(&self, tx: &Tx, kind: RecoveryEntryKind, amount: Cents) -> RecoveryEntry {
        RecoveryEntry {
            id: Default::default(),
            organization_id: self.organization_id,
            recovery_account_id: self.id,
            source: None,
            kind,
            month: None,
            paid: None,
            correct: None,
            amount,
            posted_on: tx.today(),
        }
    }

    /// Adds an entry, and gives the account with its new balance. The case is locked.
    pub(crate) async fn post(&self, tx: &Tx, entry: RecoveryEntry) -> Result<Self> {
        if entry.amount == Cents::ZERO {
            return Ok(self.clone());
        }
        let entry = RecoveryEntry { id: tx.next_id::<RecoveryEntry>().await?, ..entry };
        tx.insert(&entry).await?;
        let mut after = Self { balance: self.balance + entry.amount, ..self.clone() };
        let against = match entry.kind {
            RecoveryEntryKind::Overissuance => {
                (after.original_balance, after.last_overissuance_on) =
                    (self.original_balance + entry.amount, Some(tx.today()));
                Some(Account::BenefitsOverissued)
            }
            RecoveryEntryKind::WriteOff => Some(Account::BenefitsOverissued),
            RecoveryEntryKind::Repayment => Some(Account::CashReceived),
            // The issuance's own ledger entry has it.
            RecoveryEntryKind::BenefitReduction => None,
        };
        let moved = |against| {
            Entry::transfer(
                entry.id.reference(),
                (self.organization_id, self.county_id),
                tx.today(),
                (Account::BenefitsReceivable, against),
                entry.amount,
            )
        };
        ledger::post(
            tx,
            Vec::from_iter(
                against
                    .map(|against| Entry { program: self.program.to_string(), ..moved(against) }),
            ),
        )
        .await?;
        tx.change("postRecovery", self, after).await
    }
}
