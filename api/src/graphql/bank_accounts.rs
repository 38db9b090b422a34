use almoner_homecare::providers::{self, AddBankAccountInput};
use almoner_payments::bank_accounts::{
    self, BankAccountId, BankAccountInput, RecordPrenoteReturnInput,
};

use super::kit::*;

shown!(BankAccount, bank_accounts::BankAccount);

/// An account for direct deposit.
#[Object]
impl BankAccount {
    /// Its id.
    pub async fn id(&self) -> ID {
        self.0.id.global()
    }

    #[graphql(flatten)]
    async fn fields(&self) -> &bank_accounts::BankAccount {
        &self.0
    }

    /// Its number, masked, like `****1234`. `revealBankAccountNumber` gives the whole of it.
    async fn account_number(&self, ctx: &Context<'_>) -> Result<String> {
        self.0.masked_number(&ctx.app().vault)
    }
}

#[derive(Default)]
pub struct BankAccountQuery;

#[Object]
impl BankAccountQuery {
    /// An account's whole number. Each look is audited.
    async fn reveal_bank_account_number(
        &self,
        ctx: &Context<'_>,
        #[graphql(desc = "The account.")] bank_account_id: BankAccountId,
        #[graphql(desc = "Why you need it.")] reason: String,
    ) -> Result<Option<String>> {
        bank_accounts::reveal(ctx.app(), ctx.actor(), bank_account_id, &reason).await.map(Some)
    }
}

payloads!(bank_account: BankAccount => AddBankAccountPayload, CancelBankAccountPayload, RecordPrenoteReturnPayload,
    ReleaseBankAccountPayload);

#[derive(Default)]
pub struct BankAccountMutation;

#[Object]
impl BankAccountMutation {
    /// Starts direct deposit. The next bank file carries a prenote, and pay goes by warrant until it is proved.
    async fn add_bank_account(
        &self,
        ctx: &Context<'_>,
        input: AddBankAccountInput,
    ) -> Result<Option<AddBankAccountPayload>> {
        mutate(ctx, input, providers::add_bank_account).await
    }

    /// Stops direct deposit.
    async fn cancel_bank_account(
        &self,
        ctx: &Context<'_>,
        input: BankAccountInput,
    ) -> Result<Option<CancelBankAccountPayload>> {
        mutate(ctx, input, bank_accounts::cancel).await
    }

    /// Records that the bank sent a prenote back, and puts the account on hold.
    async fn record_prenote_return(
        &self,
        ctx: &Context<'_>,
        input: RecordPrenoteReturnInput,
    ) -> Result<Option<RecordPrenoteReturnPayload>> {
        mutate(ctx, input, bank_accounts::record_prenote_return).await
    }

    /// Takes an account off hold. One whose prenote came back is proved again.
    async fn release_bank_account(
        &self,
        ctx: &Context<'_>,
        input: BankAccountInput,
    ) -> Result<Option<ReleaseBankAccountPayload>> {
        mutate(ctx, input, bank_accounts::release).await
    }
}
