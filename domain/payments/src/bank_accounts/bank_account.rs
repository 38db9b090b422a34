use almoner_core::prelude::*;
use almoner_core::vault::{Sealed, Vault};
use almoner_registry::people::{TieKind, tie};

pub use Model as BankAccount;

id!(BankAccountId, "BankAccount");

code_enum! {
    /// A kind of bank account.
    pub enum AccountType {
        /// Checking.
        Checking,
        /// Savings.
        Savings,
    }
}

code_enum! {
    /// Whether an account takes deposits. Unless it is active, its holder is paid by warrant.
    pub enum BankAccountStatus {
        /// Being proved by a zero-dollar entry.
        Prenote,
        /// Takes deposits.
        Active,
        /// The bank returned an entry.
        Hold,
        /// Withdrawn or replaced.
        Cancelled,
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, DeriveEntityModel, SimpleObject)]
#[sea_orm(table_name = "bank_accounts")]
#[graphql(name = "BankAccountFields")]
pub struct Model {
    #[sea_orm(primary_key)]
    #[graphql(skip)]
    pub id: BankAccountId,
    /// Where its audit events and holds go.
    #[graphql(skip)]
    pub organization_id: OrganizationId,
    #[graphql(skip)]
    pub person_id: PersonId,
    /// Identifies the holder in a bank file.
    #[graphql(skip)]
    pub payee_number: String,
    /// The bank's nine-digit routing number.
    pub routing_number: String,
    #[graphql(skip)]
    pub account_number: Sealed,
    /// Checking or savings.
    pub account_type: AccountType,
    /// Whether it takes deposits.
    pub status: BankAccountStatus,
    /// The day from which it takes deposits. Null until its prenote has been sent.
    pub active_from: Option<Date>,
    /// When it was entered.
    pub created_at: Instant,
}

record!(BankAccountId);

impl Guarded for BankAccount {
    const READ: Permission = Permission::ReadPaySettings;

    fn within(scope: &Scope) -> Condition {
        Condition::any()
            .add(tie::condition(scope, Column::PersonId, Some(TieKind::Provider)))
            .add(scope.reach().condition(Column::OrganizationId))
    }

    fn parties(&self) -> Parties {
        Parties {
            organization: Some(self.organization_id),
            provider: Some(self.person_id),
            recipient: None,
        }
    }
}

impl BankAccount {
    /// Shows at most the last four characters, and at most half of them all.
    pub fn masked_number(&self, vault: &Vault) -> Result<String> {
        let number = vault.open(&self.account_number)?;
        Ok(format!("****{}", &number[number.len() - (number.len() / 2).min(4)..]))
    }
}
