use almoner_benefits::recovery::account::Column;
use almoner_benefits::recovery::{
    self, ChangeRecoveryAccountInput, OpenRecoveryAccountInput, RecoveryStatus,
    RepayOverissuanceInput, entry,
};

use super::prelude::*;
use crate::graphql::support::SupportPayment;

object! {
    /// Benefits that a household was paid and not owed.
    RecoveryAccount: recovery::RecoveryAccount [
        /// The case.
        case: Case = case_id;
        /// Its latest demand.
        notice: Document = notice_id;
        /// The supportive service that was overpaid.
        support_payment: SupportPayment = support_payment_id;
    ] {
        /// Who owes it.
        async fn responsible(&self, ctx: &Context<'_>) -> Result<Vec<Person>> {
            ctx.links(&self.0.responsible_ids).await
        }

        /// All that has moved its balance, oldest first.
        async fn entries(&self, ctx: &Context<'_>) -> Result<Vec<RecoveryEntry>> {
            let link = entry::Column::RecoveryAccountId;
            ctx.few::<recovery::RecoveryEntry>(link, self.0.id).await.map(show_all)
        }
    }
}

object! {
    /// One move of a recovery account's balance.
    RecoveryEntry: recovery::RecoveryEntry [
        /// The account.
        recovery_account: RecoveryAccount = recovery_account_id;
    ] {}
}

filter! {
    /// Which to list.
    RecoveryAccountFilter {
        /// On this case.
        case_id: CaseId => |it| Column::CaseId.eq(it),
        /// Of this program.
        program: Program => |it| Column::Program.eq(it),
        /// At this status.
        status: RecoveryStatus => |it| Column::Status.eq(it),
    }
}

orders!(RecoveryAccountOrder for recovery::RecoveryAccount {
    /// Latest first.
    Newest => descending(Column::Id),
    /// Earliest first.
    Oldest => ascending(Column::Id),
});

lists! {
    RecoveryQuery {
        /// The recovery accounts in your scope.
        recovery_accounts: RecoveryAccount, RecoveryAccountFilter, RecoveryAccountOrder;
    }
}

payloads!(recovery_account: RecoveryAccount =>
    OpenRecoveryAccountPayload, ChangeRecoveryAccountPayload, RepayOverissuancePayload,
);

mutations! {
    RecoveryMutation {
        /// Opens an account for a program's overissuances.
        open_recovery_account(OpenRecoveryAccountInput) -> OpenRecoveryAccountPayload
            = recovery::open;
        /// Sends an account's demand, or suspends, ends or corrects it.
        change_recovery_account(ChangeRecoveryAccountInput) -> ChangeRecoveryAccountPayload
            = recovery::change;
        /// Records money that a household has handed back.
        repay_overissuance(RepayOverissuanceInput) -> RepayOverissuancePayload = recovery::repay;
    }
}
