use almoner_core::intake::{Cell, Field, Importer, Row, Unreadable, Verdict, code, in_order};
use almoner_core::prelude::*;
use almoner_payments::bank_accounts::{self, AccountDetails};

use super::lookup::{PROVIDER, ProvidersByNumber};
use crate::providers::{Provider, provider};

pub(super) struct BankAccounts;

#[async_trait::async_trait]
impl Importer for BankAccounts {
    const KIND: &str = "bank-accounts";
    const ABOUT: &str = "Accounts that are already taking deposits. They need no prenote.";
    const PERMISSION: Permission = Permission::ManagePayments;
    const FIELDS: &[Field] = &[
        PROVIDER,
        Field::required("routing_number", "The bank's nine digits."),
        Field::required(
            "account_number",
            "As text: its length is not fixed, so lost leading zeros cannot be put back.",
        ),
        Field::required("account_type", "Checking or savings."),
    ];
    type Input = (String, AccountDetails);

    fn read(row: &mut Row<'_>) -> Option<Self::Input> {
        let (provider, routing) =
            (row.digits(PROVIDER.name, provider::NUMBER_LENGTH), row.digits("routing_number", 9));
        let (number, kind) =
            (row.read("account_number", account_number), row.read("account_type", code));
        Some((
            provider?,
            AccountDetails {
                routing_number: routing?,
                account_number: number?,
                account_type: kind?,
            },
        ))
    }

    fn subject((provider, _): &Self::Input) -> Option<(String, Days)> {
        Some((provider.clone(), Days::UNDATED))
    }

    async fn load(tx: &Tx, inputs: Vec<Self::Input>) -> Result<Vec<Verdict>> {
        let numbers: Vec<_> = inputs.iter().map(|(provider, _)| provider.clone()).collect();
        let scope = tx.may(Permission::EditPaySettings)?;
        let providers =
            ProvidersByNumber::load(tx.db(), scope.select::<Provider>(), &numbers).await?;
        let found = inputs.into_iter().map(|(number, details)| {
            let provider = providers.find(&number)?;
            provider.check_home(scope, "providerNumber").map(|()| provider.account(details, true))
        });
        in_order(found.collect(), |accounts| bank_accounts::add_all(tx, accounts)).await
    }
}

/// These accounts skip the prenote, so a wrong number would send real pay to a stranger.
fn account_number(cell: &Cell) -> Result<String, Unreadable> {
    if cell.is_number {
        let message = "the workbook holds this as a number, which drops leading zeros; format the column as text and enter it again";
        return Err(Unreadable { code: ErrorCode::Ambiguous, message: message.into() });
    }
    cell.identifier().map(str::to_owned)
}
